"""Two-class mixture models of test results: their fits, their priors, and their deviance."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from screening.analysis.panel import Combination, signs
from screening.evidence import Survey
from screening.messages.accuracy import models
from screening.messages.accuracy.estimates import ChainsNotConverged
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import Block, are_identified
from screening.stats.mixture import likelihood
from screening.stats.mixture.chains import Draws
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

_KNOWN = 1e9  # the Dirichlet weight that stands for a value taken as known


@dataclass(frozen=True)
class MixtureFit:
    """A fitted mixture of the diseased and the healthy. It gives the accuracy of any test or pair."""

    tests: Sequence[tuple[str, ...]]  # by block
    results: Sequence[Array]
    draws: Draws
    best: Parameters | None = None  # the maximum likelihood fit, with a step along each axis of its error
    maxima: Parameters | None = None  # of the likelihood, from very different starts

    @property
    def note(self) -> ChainsNotConverged | None:
        return None if self.draws.converged else ChainsNotConverged()

    @property
    def sampler(self) -> str:
        """The sampler's description in the column `model`."""
        return models.mcmc(self.draws.effective)

    def tables(self, points: Parameters) -> list[Array]:
        """Each block's cell probabilities, as points × status × cells."""
        ends = np.cumsum([len(results) for results in self.results])
        return np.split(points.cells.T, ends[:-1], axis=2)

    def blocks(self) -> tuple[Block, ...]:
        return tuple(map(Block.sampled, self.tests, self.results, self.tables(self.draws.state)))

    def identifies(self, at_maxima: Array) -> Array:
        """Whether the data identify a quantity, given its values at the likelihood's maxima."""
        return are_identified(at_maxima, len(self.tests[0]))

    @property
    def identifies_prevalence(self) -> bool:
        """Whether the maxima agree on the log prevalence: a low one varies little even if unidentified."""
        assert self.maxima
        return bool(self.identifies(np.log(self.maxima.prevalence[0] + 1e-9)))

    def rates(self, points: Parameters, combinations: Sequence[Combination]) -> tuple[Array, Array]:
        """Points × combinations: sensitivity and specificity."""
        either = np.array([combination.either for combination in combinations])
        unanimous = np.ones(1)  # that an AND's tests are all positive, or an OR's all negative
        for tests, results, table in zip(self.tests, self.results, self.tables(points), strict=True):
            agree = [
                (results[:, np.isin(tests, one.tests)] != one.either).all(axis=1) for one in combinations
            ]
            unanimous = unanimous * (table @ np.column_stack(agree))
        positive = np.where(either, 1 - unanimous, unanimous).clip(0, 1)
        return positive[:, 0], 1 - positive[:, 1]

    def classical(
        self, combinations: Sequence[Combination], known: Array, people: Array, level: float
    ) -> tuple[Classical, Array]:
        """The maximum likelihood estimates, and their effective sample sizes.

        `known` says which are identified. It and `people` are combinations × status.
        """
        assert self.best
        sensitivity, specificity = self.rates(self.best, combinations)
        sensitivity = np.where(known[:, 0], sensitivity, np.nan)
        specificity = np.where(known[:, 1], specificity, np.nan)
        first, diseased = likelihood.proportion(sensitivity, people[:, 0], level)
        second, healthy = likelihood.proportion(specificity, people[:, 1], level)
        covariance = np.nan_to_num(likelihood.covariance(sensitivity, specificity))
        sizes = np.column_stack([diseased, healthy])
        return Classical(first, second, covariance), np.where(sizes > 0, sizes, people)


def proper(weights: Array) -> Array:
    """Makes a Dirichlet prior proper, with a little weight on empty cells, which no sampler could enter."""
    return np.where(weights > 0, weights, min(weights[weights > 0].min() / 5, 0.1))


def as_prior(blocks: Sequence[Block]) -> Array:
    """Cells × status: the blocks' Dirichlet weights, end to end."""
    return np.hstack([proper(block.mean * np.minimum(block.size, _KNOWN)[:, None]) for block in blocks]).T


def with_known(draws: Draws, blocks: Sequence[Block]) -> Draws:
    """The draws, with each value that is taken as known restored exactly, so that it gets no interval."""
    by_block = [np.where(np.isinf(block.size)[:, None], block.mean, np.nan) for block in blocks]
    known = np.hstack(by_block).T[:, :, None]
    cells = np.where(np.isnan(known), draws.state.cells, known)
    return draws._replace(state=draws.state._replace(cells=cells))


def from_surveys(surveys: Sequence[Survey], blocks: Sequence[Block]) -> Mixture:
    """The mixture in which each survey is a population, and nobody's true status is seen."""
    tests = [test for block in blocks for test in block.tests]
    rows = []
    for population, survey in enumerate(surveys):
        by_test = dict(zip(survey.tests, signs(survey.patterns).T, strict=True))
        not_done = np.full(len(survey.counts), -1)
        results = [by_test.get(test, not_done) for test in tests]
        rows.append(np.column_stack([np.full(len(not_done), population), *results]))
    distinct, which = np.unique(np.vstack(rows), axis=0, return_inverse=True)
    people = np.bincount(which, np.concatenate([survey.counts for survey in surveys]))
    distinct, people = distinct[people > 0], people[people > 0]
    seen = Observations(distinct[:, 0], distinct[:, 1:], np.ones((len(people), 2), bool), people)
    return Mixture([block.results for block in blocks], seen)


class Arm(NamedTuple):
    """The people of one population who had the same tests."""

    population: int
    done: Array  # by test
    people: Array  # by the patterns that were seen
    patterns: int  # how many could have been


def arms(model: Mixture) -> list[Arm]:
    seen, done = model.rows, model.rows.signs >= 0
    ends = np.cumsum([results.shape[1] for results in model.results])
    _, firsts, which = np.unique(np.column_stack([seen.population, done]), True, True, axis=0)
    by_arm = np.split(seen.people[np.argsort(which, kind="stable")], np.cumsum(np.bincount(which))[:-1])

    @cache  # many populations had the same tests
    def count_patterns(given: tuple[bool, ...]) -> int:
        patterns = 1
        for results, own in zip(model.results, np.split(np.array(given), ends[:-1]), strict=True):
            patterns *= len(np.unique(results[:, own], axis=0)) if own.any() else 1
        return patterns

    return [
        Arm(int(seen.population[row]), done[row], people, count_patterns(tuple(done[row])))
        for row, people in zip(firsts, by_arm, strict=True)
    ]


def deviance(model: Mixture, points: Parameters) -> tuple[float, int] | None:
    """The least G² among these points, and the degrees of freedom; None if arms overlap in their tests."""
    times_done = np.zeros((model.populations, model.rows.signs.shape[1]))
    saturated, freedom = 0.0, 0
    for arm in arms(model):
        times_done[arm.population] += arm.done
        saturated += arm.people @ np.log(arm.people / arm.people.sum())
        freedom += arm.patterns - 1
    if times_done.max() > 1:
        return None
    return max(2 * (saturated - model.log_likelihood(points).max()), 0), freedom
