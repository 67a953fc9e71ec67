"""A fitted mixture, from which the accuracy of any test or pair is read off."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from screening.analysis import priors
from screening.analysis.estimates import Item
from screening.evidence import Survey
from screening.stats.accuracy.measures import Classical
from screening.stats.belief import Block
from screening.stats.distributions.beta import Array
from screening.stats.mixture import likelihood as mixture
from screening.stats.mixture.chains import Draws
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

_KNOWN = 1e9  # the Dirichlet weight that stands for a value taken as known


@dataclass(frozen=True)
class Fit:
    tests: Sequence[tuple[str, ...]]  # by block
    results: Sequence[Array]
    draws: Draws
    best: Parameters | None = None  # the maximum likelihood fit, with_error_steps
    maxima: Parameters | None = None

    @property
    def note(self) -> str:
        if self.draws.converged:
            return ""
        return "The chains did not converge, so the posterior is rough; do not rely on it."

    @property
    def sampler(self) -> str:
        return f"MCMC, about {max(round(self.draws.effective, -2), 100):,.0f} effective draws"

    def tables(self, state: Parameters) -> list[Array]:
        """For each block, points × status × cells."""
        return np.split(state.cells.T, np.cumsum([len(results) for results in self.results])[:-1], axis=2)

    def blocks(self) -> tuple[Block, ...]:
        return tuple(map(Block.sampled, self.tests, self.results, self.tables(self.draws.state)))

    def rates(self, state: Parameters, items: Sequence[Item]) -> tuple[Array, Array]:
        """Points × items: sensitivity and specificity."""
        either = np.array([item.either for item in items])
        unanimous = np.ones(1)  # that an AND's tests are all positive, or an OR's all negative
        for tests, results, table in zip(self.tests, self.results, self.tables(state), strict=True):
            agree = [(results[:, np.isin(tests, item.tests)] != item.either).all(axis=1) for item in items]
            unanimous = unanimous * (table @ np.column_stack(agree))
        positive = np.where(either, 1 - unanimous, unanimous).clip(0, 1)
        return positive[:, 0], 1 - positive[:, 1]

    def classical(
        self, items: Sequence[Item], known: Array, people: Array, level: float
    ) -> tuple[Classical, Array]:
        """With the sample sizes that would be as precise. `known` and `people` are items × status."""
        assert self.best
        se, sp = (np.where(known[:, i], rate, np.nan) for i, rate in enumerate(self.rates(self.best, items)))
        (first, cases), (second, others) = (
            mixture.proportion(x, n, level) for x, n in zip((se, sp), people.T, strict=True)
        )
        sizes = np.column_stack([cases, others])
        return Classical(first, second, np.nan_to_num(mixture.covariance(se, sp))), np.where(
            sizes > 0, sizes, people
        )


def proper(weights: Array) -> Array:
    """Status × cells, with a little weight for cells that have none, which a sampler could never enter."""
    return np.where(weights > 0, weights, min(weights[weights > 0].min() / 5, 0.1))


def as_prior(blocks: Sequence[Block]) -> Array:
    """Cells × status: the blocks' Dirichlet weights, end to end."""
    return np.hstack([proper(block.mean * np.minimum(block.size, _KNOWN)[:, None]) for block in blocks]).T


def with_known(draws: Draws, blocks: Sequence[Block]) -> Draws:
    """With the values that are taken as known put back exactly, so that they get no interval."""
    known = np.hstack([np.where(np.isinf(block.size)[:, None], block.mean, np.nan) for block in blocks]).T[
        :, :, None
    ]
    return draws._replace(
        state=draws.state._replace(cells=np.where(np.isnan(known), draws.state.cells, known))
    )


def of_surveys(surveys: Sequence[Survey], blocks: Sequence[Block]) -> Mixture:
    tests = [test for block in blocks for test in block.tests]
    parts = []
    for number, survey in enumerate(surveys):
        own = np.column_stack([priors.signs(survey.patterns), np.full(len(survey.counts), -1)])
        signs = own[:, [list(survey.tests).index(test) if test in survey.tests else -1 for test in tests]]
        parts.append(np.column_stack([np.full(len(signs), number), signs]))
    distinct, which = np.unique(np.vstack(parts), axis=0, return_inverse=True)
    counts = np.bincount(which, np.concatenate([survey.counts for survey in surveys]))
    distinct, counts = distinct[counts > 0], counts[counts > 0]
    rows = Observations(distinct[:, 0], distinct[:, 1:], np.ones((len(counts), 2), bool), counts)
    return Mixture([block.results for block in blocks], rows)


def designs(model: Mixture) -> list[tuple[Array, int]]:
    """Each group of rows that had the same tests in one population, and how many patterns it could show."""
    rows, cells = (
        model.rows,
        np.split(model.rows.signs >= 0, np.cumsum([r.shape[1] for r in model.results])[:-1], 1),
    )
    _, first, which = np.unique(np.column_stack([rows.population, *cells]), True, True, axis=0)
    sizes = [
        np.prod(
            [
                float(len(np.unique(results[:, done[row]], axis=0)))
                for results, done in zip(model.results, cells, strict=True)
                if done[row].any()
            ]
        )
        for row in first
    ]
    return [(np.flatnonzero(which == i), int(size)) for i, size in enumerate(sizes)]


def deviance(model: Mixture, state: Parameters) -> tuple[float, int] | None:
    """The least G² among these points, and the degrees of freedom; None if groups overlap in tests."""
    rows, groups = model.rows, designs(model)
    done = np.zeros((model.populations, rows.signs.shape[1]))
    saturated = 0.0
    for members, _ in groups:
        done[rows.population[members[0]]] += rows.signs[members[0]] >= 0
        saturated += rows.people[members] @ np.log(rows.people[members] / rows.people[members].sum())
    if done.max() > 1:
        return None
    return max(2 * (saturated - model.log_likelihood(state).max()), 0), sum(size - 1 for _, size in groups)
