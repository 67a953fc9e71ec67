"""The shrunk prior of the joint results of several tests, among people of one true status.

An even Dirichlet gives a pattern that nobody showed almost no probability, so among many patterns a search
finds combinations that "never" err. This prior is a mixture of Dirichlet(M·q(ρ)), where q(ρ) is a one-factor
probit with the tests' own rates. The counts weigh the components, and so decide how much to smooth.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from screening.stats.distributions import margins, probit
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import batches, dirichlet

CORRELATIONS = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97])
STRENGTHS = np.array([8, 32, 128, 512, 4096.0])


class ShrunkPosterior(NamedTuple):
    """The posterior under the shrunk prior: a mixture of Dirichlet(M·q(ρ) + counts)."""

    counts: Array  # by cell
    centres: Array  # correlations × cells: q(ρ)
    weights: Array  # correlations × strengths: each component's posterior probability
    shares: Sequence[Array]  # each marker's posterior mean, which is kept

    @classmethod
    def from_counts(cls, counts: Array, shares: Sequence[Array]) -> Self:
        """Weights each component by its Dirichlet-multinomial likelihood.

        Parameters
        ----------
        counts : (cells,)
            People by their pattern of results.
        shares : list of (levels,)
            Each marker's own posterior mean.
        """
        centres = probit.cells(shares, CORRELATIONS).clip(1e-200)
        seen = counts > 0
        prior = centres[:, None, seen] * STRENGTHS[:, None]
        by_cell = special.gammaln(prior + counts[seen]) - special.gammaln(prior)
        in_all = special.gammaln(STRENGTHS) - special.gammaln(STRENGTHS + counts.sum())
        return cls(counts, centres, special.softmax(by_cell.sum(axis=2) + in_all), shares)

    def mean(self) -> Array:
        """The posterior mean, Σ weight · (M·q + counts) / (M + n), scaled to the markers' own means."""
        per_person = self.weights / (STRENGTHS + self.counts.sum())
        mixed = (per_person @ STRENGTHS) @ self.centres + per_person.sum() * self.counts
        return margins.scaled(mixed, self.shares, tolerance=1e-12)

    def draw(self, drawn_shares: Sequence[Array], rng: np.random.Generator) -> Array:
        """Posterior draws of shape (draws, cells), each scaled to one draw of the markers' shares.

        The centres were made from the same counts, so the mixture alone is too sure of each marker.
        """
        components = rng.choice(self.weights.size, len(drawn_shares[0]), p=self.weights.ravel())
        correlation, strength = np.unravel_index(components, self.weights.shape)
        tables = np.empty((len(components), len(self.counts)))
        for some in batches(*tables.shape):
            prior = self.centres[correlation[some]] * STRENGTHS[strength[some], None]
            tables[some] = dirichlet(rng, prior + self.counts)
        return margins.scaled(tables, drawn_shares, tolerance=1e-4)
