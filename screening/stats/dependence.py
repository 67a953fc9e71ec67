"""Dependence between groups of tests that nobody had together, by a one-factor probit.

Each group is one ordered result: how many of its tests are positive. For a single test that is its result,
and for a graded one its grade. The probit joins those, and within each of them a group's patterns keep their
shares. So every group keeps its own table, and every test its sensitivity and specificity.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from screening.stats.distributions import probit
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import Block, JointPosterior, add_up, product

Groups = Sequence[Sequence[str]]


def levels_of(posterior: JointPosterior, groups: Groups) -> Array:
    """Each cell's level in each group, of shape (groups, cells): how many of its tests are negative."""
    members = np.array([np.isin(posterior.tests, group) for group in groups], int)
    return members @ ~posterior.results.T


def correlated(cells: Array, levels: Array, correlation: float) -> Array:
    """The cells' probabilities once the groups are correlated: P(cell | levels) · P_probit(levels).

    Parameters
    ----------
    cells : (..., cells)
        The probabilities if the groups are independent.
    levels : (groups, cells)
        From `levels_of`.
    """
    counts = levels.max(axis=1) + 1
    shares = [cells @ np.eye(count)[level] for level, count in zip(levels, counts, strict=True)]
    combination = np.ravel_multi_index(tuple(levels), counts)
    if_independent = add_up(cells, combination, counts.prod())[..., combination]
    given_levels = cells / np.maximum(if_independent, 1e-300)
    joint = given_levels * probit.cells(shares, correlation)[..., combination]
    return joint / joint.sum(axis=-1, keepdims=True)


@dataclass(frozen=True, kw_only=True)
class DependentBlock(Block):
    """A block of correlated groups. It draws on demand: fifteen tests' draws would not fit in memory."""

    parts: tuple[Block, ...]
    levels: Array
    correlation: float

    def draw(self, rng: np.random.Generator, index: Array) -> Array:
        independent = product([part.draw(rng, index) for part in self.parts])
        return correlated(independent, self.levels, self.correlation)


class DependentPosterior(JointPosterior):
    @property
    def conjugate(self) -> bool:
        """Never: the joint cells are not a Dirichlet, whatever those of the parts are."""
        return False


def joined(posterior: JointPosterior, groups: Groups, correlation: float) -> JointPosterior:
    """The posterior with its groups correlated: one block, with its cells in the same order.

    Its mean is the probit at the posterior means, so that no seed moves it.
    """
    levels = levels_of(posterior, groups)
    maxima = posterior.maxima
    block = DependentBlock(
        posterior.tests,
        posterior.results,
        mean=correlated(posterior.cells, levels, correlation),
        size=np.min([part.size for part in posterior.blocks], axis=0),
        maxima=None if maxima is None else correlated(maxima, levels, correlation),
        parts=posterior.blocks,
        levels=levels,
        correlation=correlation,
    )
    return DependentPosterior((block,), posterior.prevalence)
