"""A decision problem, and the strategies that can be followed in it.

Geisser and Johnson's expected loss and Böttcher and Felder's (2025) net benefit are the same quantity. Both
are linear in the cells, so each strategy is described by what it does in every cell and then averaged.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from screening.stats.decision.outcomes import Actions, HealthOutcomes, Loss, Outcomes, Runs, loss
from screening.stats.decision.prices import TREAT, LossTable, Prices
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import are_identified

TIE = 1e-9


def beats(first: float, second: float) -> bool:
    """Whether the first loss is below the second by more than a tie, which is a relative 10⁻⁹."""
    return first < second - TIE * max(abs(first), abs(second))


class Rule(NamedTuple):
    """A fixed strategy that the search can find. A single test is an AND of one."""

    kind: Literal["AND", "OR", "MAJORITY"]
    tests: tuple[int, ...]
    simultaneous: bool = False


class AtLeast(NamedTuple):
    """A k-of-n expression: positive if at least `needed` of its parts are. Parts may be nested."""

    needed: int
    parts: tuple["AtLeast | int", ...]


@dataclass(frozen=True)
class OwnRule:
    """A fixed strategy that the user wrote."""

    name: str
    text: str
    expression: AtLeast
    tests: tuple[int, ...]  # in the order in which it names them
    kind = ""  # which wins a tie with the same rule from the search
    simultaneous = False


@dataclass(frozen=True)
class Untested:
    """No test, and one action for everybody."""

    action: int


@dataclass(frozen=True)
class Tree:
    """The best decision tree, whatever its steps."""


Plan = Untested | Rule | OwnRule | Tree


@dataclass(frozen=True)
class Protocol:
    """The testing part of a strategy: which tests each cell is given, and the end that it comes to."""

    rule: Rule | OwnRule | None
    later: Array  # cells × tests: the follow-up tests
    end_by_cell: Array  # the end that each cell comes to: a rule's verdict, or a tree's action
    ends: Array  # status × ends: the chance of each
    runs: Runs  # by status
    path: Array | None = None  # for a tree, cells × steps: the test given at each step, or -1
    seen: Array | None = None  # for a tree, cells × markers: the lowest level of the branch taken, or -1

    @property
    def outset(self) -> tuple[int, ...]:
        """The tests that everybody gets."""
        return self.runs.outset


@dataclass(frozen=True)
class Strategy:
    """A protocol, and the action at each of its ends. Strategies of all kinds are valued in this form."""

    protocol: Protocol
    actions: tuple[int, ...]  # by end

    @property
    def plan(self) -> Plan:
        """Its identity among a decision's strategies, which is the same at any prevalence and losses."""
        if self.is_tree:
            return Tree()
        return self.protocol.rule or Untested(self.actions[0])

    @property
    def is_tree(self) -> bool:
        """Whether it comes from the search for trees."""
        return self.protocol.path is not None

    def shares(self, losses: LossTable) -> Array:
        """Status × actions: how often each action is taken."""
        return Actions(self.protocol.ends, self.actions).shares(len(losses.actions))

    def verdicts(self, losses: LossTable) -> Array | None:
        """By cell, whether the verdict is positive. With named actions, only a rule has a verdict."""
        if losses.binary:
            return np.array(self.actions)[self.protocol.end_by_cell] == TREAT
        return self.protocol.end_by_cell == 1 if self.protocol.rule else None

    def accuracy(self, losses: LossTable) -> tuple[float, float]:
        """Its sensitivity and specificity; NaN if it has no verdict."""
        if not losses.binary and self.protocol.rule is None:
            return np.nan, np.nan
        verdicts = self.shares(losses) if losses.binary else self.protocol.ends
        right, wrong = verdicts[[0, 1], [1, 0]], verdicts[[0, 1], [0, 1]]
        sensitivity, specificity = np.where(wrong == 0, 1, np.minimum(right, 1)).tolist()  # 1 exactly
        return sensitivity, specificity


@dataclass(frozen=True)
class Decision:
    """A decision problem: the tests on offer, their joint results, the prevalence, losses and prices.

    Attributes
    ----------
    results : cells × tests, true where the test is positive
    cells : status × cells, the probability of each pattern of results; each row sums to 1
    budget : the most that may be spent on tests per person, on average
    maxima : fits × status × cells, which explain incomplete data equally well; None for complete data
    """

    tests: tuple[str, ...]
    markers: tuple[int, ...]  # tests that share one are cut-offs of it, and a strategy uses one at most
    results: Array  # cells × tests
    cells: Array  # status × cells
    prevalence: float
    losses: LossTable
    prices: Prices
    budget: float = np.inf
    maxima: Array | None = None
    marker_names: Mapping[str, str] = field(default_factory=dict)  # by test
    own_names: tuple[str, ...] = ()  # of the user's strategies, which no other's label may repeat

    @cached_property
    def mix(self) -> Array:
        """By status, the share of people: π and 1 − π."""
        return np.array([self.prevalence, 1 - self.prevalence])

    @cached_property
    def cut_offs(self) -> list[list[int]]:
        """The tests, grouped by marker."""
        by_marker: dict[int, list[int]] = {}
        for test, marker in enumerate(self.markers):
            by_marker.setdefault(marker, []).append(test)
        return list(by_marker.values())

    @cached_property
    def levels(self) -> Array:
        """Markers × cells: how many of the marker's cut-offs are positive."""
        return np.array([self.results[:, cuts].sum(axis=1) for cuts in self.cut_offs])

    def marker_of(self, test: int) -> int:
        """The place of the test's marker in `cut_offs`."""
        return next(marker for marker, cuts in enumerate(self.cut_offs) if test in cuts)

    def protocol(
        self,
        rule: Rule | OwnRule | None,
        outset: Sequence[int],
        later: Array,
        end_by_cell: Array,
        path: Array | None = None,
        seen: Array | None = None,
    ) -> Protocol:
        """A protocol from what it does in each cell, averaged over this decision's cells. See `Protocol`."""
        if path is not None:
            ends = len(self.losses.actions)  # a tree ends in an action
        elif rule:
            ends = 2  # a rule ends in a verdict
        else:
            ends = 1
        chances = self.cells @ _one_hot(end_by_cell, ends)
        runs = Runs.priced(outset, self.cells @ later, self.prices)
        return Protocol(rule, later, end_by_cell, chances, runs, path, seen)

    def identifies(self, protocol: Protocol) -> bool:
        """Whether incomplete data identify this protocol's accuracy and its use of tests."""
        if self.maxima is None:
            return True
        events = np.column_stack([protocol.end_by_cell == 1, protocol.later])
        return bool(are_identified(self.maxima @ events, len(self.cut_offs)).all())

    def outcomes(self, strategy: Strategy) -> Outcomes:
        """The strategy's vector of outcomes, for a case and for a healthy person."""
        return self._with_health(Actions(strategy.protocol.ends, strategy.actions), strategy.protocol.runs)

    def outcomes_by_cell(self, strategy: Strategy) -> Outcomes:
        """The strategy's vector of outcomes, for a person with each pattern of results."""
        protocol = strategy.protocol
        actions = Actions(_one_hot(protocol.end_by_cell, len(strategy.actions)), strategy.actions)
        return self._with_health(actions, Runs.priced(protocol.outset, protocol.later, self.prices))

    def _with_health(self, actions: Actions, runs: Runs) -> Outcomes:
        treatment, harms = self.losses.treatment, self.prices.harm_in_qalys
        health = HealthOutcomes.from_actions(actions, runs, treatment, harms) if treatment else None
        return Outcomes(actions, runs, health)

    def loss(self, strategy: Strategy) -> Loss:
        """The decision loss and the testing cost, each by status."""
        return loss(self.outcomes(strategy), self.losses, self.prices)

    def total(self, strategy: Strategy) -> float:
        """The expected total loss per person: π·(a case's) + (1 − π)·(a healthy person's)."""
        return float(self.mix @ self.loss(strategy).total)

    def by_cell(self, strategy: Strategy) -> Array:
        """Status × cells: the total loss of a person with those results."""
        return loss(self.outcomes_by_cell(strategy), self.losses, self.prices).total

    def spending(self, strategy: Strategy) -> float:
        """The expected money spent on tests per person, without their harms."""
        return float(self.mix @ strategy.protocol.runs.spending)

    def affords(self, strategy: Strategy) -> bool:
        """Whether the spending is within the budget, up to a tie."""
        return self.budget == np.inf or not beats(self.budget, self.spending(strategy))

    def untested(self) -> list[Strategy]:
        """The strategies without a test: each action, taken for everybody."""
        nothing = self.protocol(None, (), np.zeros_like(self.results), np.zeros(len(self.results), np.int8))
        return [Strategy(nothing, (action,)) for action in range(len(self.losses.actions))]

    def in_order(self, strategies: Sequence[Strategy]) -> list[Strategy]:
        """Sorts by total loss. Ties go to a fixed strategy, then to fewer tests, then to the tests' order."""

        def preference(strategy: Strategy) -> tuple[object, ...]:
            rule = strategy.protocol.rule
            tests = (rule.tests, rule.simultaneous, rule.kind) if rule else ((), False, "")
            return (
                strategy.is_tree,
                round(float(self.mix @ strategy.protocol.runs.total), 9),
                tests,
                strategy.actions,
            )

        if len(strategies) == 1:
            return list(strategies)
        totals = [self.total(strategy) - self.losses.origin for strategy in strategies]
        ties: list[list[Strategy]] = []
        leader = np.nan
        for i in np.argsort(totals):
            if not ties or beats(leader, totals[i]):
                ties.append([])
                leader = totals[i]
            ties[-1].append(strategies[i])
        ordered = []
        for tied in ties:
            ordered += sorted(tied, key=preference) if len(tied) > 1 else tied
        return ordered


def _one_hot(end_by_cell: Array, ends: int) -> Array:
    """Cells × ends: whether the cell comes to that end."""
    return end_by_cell[:, None] == np.arange(ends)
