"""The prior weights of the cells of a set of tests, from the key `priors`."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from screening.analysis.notes import MEASURES, STATUSES
from screening.analysis.panel import Combination, Panel, signs
from screening.evidence import Evidence
from screening.messages.checks import PriorsWeakened, SharedPrior
from screening.messages.keys import Key
from screening.problems import Problem, at_key
from screening.settings import JEFFREYS, Priors
from screening.stats.distributions.beta import Array, Beta


def informative(weight: Array | float) -> Array:
    """Whether a prior has more weight than the uniform one."""
    return np.asarray(weight) > 2 + 1e-9


def joint_candidates(stated: Priors, panel: Panel, evidence: Evidence) -> list[tuple[str, ...]]:
    """The sets of tests that `priors.diseased` and `priors.healthy` might describe."""
    if stated.tests:
        return [tuple(stated.tests)]
    tables = evidence.samples or evidence.surveys
    together = dict.fromkeys(tuple(table.tests) for table in tables if len(table.tests) > 1)
    return list(together) or [tuple(panel.markers)]


@dataclass(frozen=True)
class Prior:
    """The Beta and Dirichlet priors of a dataset's tests."""

    stated: Priors
    panel: Panel
    joint_tests: tuple[str, ...]  # those whose patterns were given weights of their own

    @classmethod
    def from_settings(cls, stated: Priors, panel: Panel, evidence: Evidence) -> Self:
        has_weights = stated.diseased or stated.healthy
        return cls(stated, panel, joint_candidates(stated, panel, evidence)[0] if has_weights else ())

    @property
    def prevalence(self) -> tuple[float, float]:
        return self.stated.prevalence

    def weights(self, tests: Sequence[str], among: Sequence[str]) -> Array:
        """Status × cells: the Dirichlet prior of some tests of a table that holds the tests `among`."""
        if len(tests) > 2 or self.joint_tests:
            return self._weights(tests, among)
        # A large panel has very many pairs, and few different priors among them.
        betas = tuple(tuple(self._beta(test, status)) for test in tests for status in (0, 1))
        totals = tuple(min(self._totals(among, status)) for status in (0, 1))
        key = betas, totals, self.panel.count_cells(tests)
        if key not in self._known_weights:
            self._known_weights[key] = self._weights(tests, among)
        return self._known_weights[key].copy()

    @cached_property
    def _known_weights(self) -> dict[Hashable, Array]:
        return {}

    @cached_property
    def _known_totals(self) -> dict[Hashable, set[float]]:
        return {}

    def _weights(self, tests: Sequence[str], among: Sequence[str]) -> Array:
        results = self.panel.cells(tests)
        prior = np.ones((2, len(results)))
        for status in (0, 1):
            covered, by_pattern = self._dirichlet(status)
            shared = [place for place, test in enumerate(tests) if test in covered]
            if shared:
                patterns = signs(list(by_pattern))[:, [covered.index(tests[place]) for place in shared]]
                agrees = (results[:, None, shared] == patterns).all(axis=2)
                prior[status] = agrees @ np.array(list(by_pattern.values()))
            for cuts in self.panel.by_marker(tests):
                if tests[cuts[0]] not in covered:
                    prior[status] *= self._marker_weights(tests[cuts[0]], results[:, cuts], status)
            prior[status] *= min(self._totals(among, status)) / prior[status].sum()
        return prior

    def two_by_two(self, combination: Combination, among: Sequence[str]) -> Sequence[float]:
        """The prior weights of tp, fn, fp and tn."""
        if len(among) == 1 and among[0] not in self.joint_tests:
            tn, fp = self._beta(among[0], 1)
            return (*self._beta(among[0], 0), fp, tn)
        positive = combination.positive(combination.tests, self.panel.cells(combination.tests))
        by_result = self.weights(combination.tests, among) @ np.column_stack([positive, ~positive])
        return by_result.ravel().tolist()

    def one_test_weights(self, test: str, among: Sequence[str]) -> Sequence[float]:
        """The prior weights of one test's tp, fn, fp and tn: a quick `two_by_two`, for 100,000 tests."""
        if len(among) == 1 and self._shared and test not in self.joint_tests:
            return self._shared
        return self.two_by_two(Combination((test,)), among)

    @cached_property
    def _shared(self) -> tuple[float, ...] | None:
        """The weights of tp, fn, fp and tn, unless they are stated test by test."""
        sensitivity, specificity = self.stated.sensitivity, self.stated.specificity
        if isinstance(sensitivity, dict) or isinstance(specificity, dict):
            return None
        return (*sensitivity, *reversed(specificity))

    def beta_priors(self, test: str) -> Beta:
        """The priors of a test's sensitivity and specificity."""
        tp, fn, fp, tn = self.two_by_two(Combination((test,)), (test,))
        return Beta.from_shapes([tp, tn], [fn, fp])

    def unequal_weight_warnings(self, among: Sequence[str]) -> Iterator[Problem]:
        """Warnings where tests that were given together have priors of different weights."""
        for status in (0, 1):
            totals = self._totals(among, status)
            if len(totals) > 1:
                cause = PriorsWeakened(
                    [SharedPrior(tuple(among), min(totals))], Key(f"priors.{STATUSES[status]}")
                )
                yield at_key(cause, f"priors.{MEASURES[status]}")

    def _marker_weights(self, test: str, results: Array, status: int) -> Array:
        """A marker's Dirichlet weights, by cell.

        The first unit of its weight is spread over its grades, so that none is ruled out. The rest stays on
        the end grades, where it is the stated prior of every cut-off.
        """
        right, wrong = self._beta(test, status)
        highest, lowest = (right, wrong) if status == 0 else (wrong, right)
        spread, grades = min(1, 2 * right, 2 * wrong), results.shape[1] + 1
        ends = np.select([results.all(axis=1), ~results.any(axis=1)], [highest, lowest], spread / 2)
        return ends - (spread / 2 - spread / grades)

    def _beta(self, test: str, status: int) -> tuple[float, float]:
        """The weights of a right and of a wrong result."""
        stated = getattr(self.stated, MEASURES[status])
        if not isinstance(stated, dict):
            return stated
        return stated.get(test) or stated.get(self.panel.markers[test]) or JEFFREYS

    def _dirichlet(self, status: int) -> tuple[tuple[str, ...], dict[str, float]]:
        by_pattern = (self.stated.diseased, self.stated.healthy)[status]
        return (self.joint_tests, by_pattern) if by_pattern else ((), {})

    def _totals(self, among: Sequence[str], status: int) -> set[float]:
        """The different total weights of these tests' priors."""
        covered, by_pattern = self._dirichlet(status)
        if any(test in among for test in covered):
            return {sum(by_pattern.values())}
        stated = getattr(self.stated, MEASURES[status])
        if not isinstance(stated, dict):
            return {sum(stated)} if among else set()
        key = tuple(among), status
        if key not in self._known_totals:
            self._known_totals[key] = {sum(self._beta(test, status)) for test in among}
        return self._known_totals[key]
