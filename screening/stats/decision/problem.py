"""One decision problem, and what it costs to follow a strategy in it.

Geisser and Johnson's expected loss and Böttcher and Felder's net benefit are the same quantity. Both are
linear in the cells, so each strategy is described by what it does in every cell and then averaged.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np

from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import settled

TIE = 1e-9


def beats(loss: float, other: float) -> bool:
    return loss < other - TIE * max(abs(loss), abs(other))


@dataclass(frozen=True)
class LossTable:
    actions: tuple[str, ...]
    table: Array  # actions × status
    binary: bool = False  # whether the actions are "do not treat" and "treat"

    @classmethod
    def treating(
        cls, benefit: float, harm: float, true_positive: float = 0, true_negative: float = 0
    ) -> Self:
        """From what treatment saves a case (b) and what it costs a healthy person (l)."""
        table = np.array(
            [[true_positive + benefit, true_negative], [true_positive, true_negative + harm]], float
        )
        return cls(("do not treat", "treat"), table, binary=True)

    @property
    def benefit(self) -> float:
        return float(self.table[0, 0] - self.table[1, 0])

    @property
    def harm(self) -> float:
        return float(self.table[1, 1] - self.table[0, 1])

    @cached_property
    def origin(self) -> float:
        """A healthy person's least loss. Counted from here, losses ignore a constant added to them all."""
        return float(self.table[:, 1].min())

    @property
    def threshold(self) -> float:
        return self.harm / (self.benefit + self.harm) if self.binary and self.benefit else np.nan

    def at_threshold(self, threshold: float) -> "LossTable":
        harm = self.benefit * threshold / (1 - threshold)
        return LossTable.treating(self.benefit, harm, self.table[1, 0], self.table[0, 1])


@dataclass(frozen=True)
class Prices:
    """By test. Only money counts against a budget; harm is in the same unit and counts in the loss."""

    first: Array
    later: Array
    harm: Array
    together: Mapping[tuple[int, ...], float] = field(default_factory=dict)

    def for_test(self, test: int) -> tuple[float, float, float]:
        return self.first[test], self.later[test], self.harm[test]

    def at_outset(self, tests: Sequence[int]) -> float:
        apart = self.first[tests[0]] if len(tests) == 1 else self.first[list(tests)].sum()
        return self.together.get(tuple(sorted(tests)), float(apart))


class Rule(NamedTuple):
    """A fixed strategy. A single test is an AND of one."""

    kind: Literal["AND", "OR", "MAJORITY"]
    tests: tuple[int, ...]
    simultaneous: bool = False


class AtLeast(NamedTuple):
    """Positive if at least so many of its parts are. A part is a test, or another such."""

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
    """One action for everybody."""

    action: int


@dataclass(frozen=True)
class Tree:
    """The best decision tree, whatever its steps."""


Plan = Untested | Rule | OwnRule | Tree


@dataclass(frozen=True)
class Protocol:
    """Which tests each cell is given and where it ends up. Pairs of numbers are by status."""

    rule: Rule | OwnRule | None
    outset: tuple[int, ...]  # the tests that everybody gets
    later: Array  # cells × tests: the follow-up tests
    outcome: Array  # by cell: a rule's verdict, or a tree's action
    reach: Array  # status × outcomes
    use: Array  # status × tests: how often each follow-up test is given
    money: Array
    cost: Array
    count: Array
    path: Array | None = None  # for a tree, cells × steps: the test given at each step, or -1
    seen: Array | None = None  # for a tree, cells × markers: the lowest level of the branch taken, or -1


@dataclass(frozen=True)
class Strategy:
    """A strategy of any kind is known to the sums only by what it does in each cell."""

    protocol: Protocol
    actions: tuple[int, ...]  # by outcome

    @property
    def plan(self) -> Plan:
        """What tells it from the other strategies of a decision, at any prevalence and losses."""
        if self.is_tree:
            return Tree()
        return self.protocol.rule or Untested(self.actions[0])

    @property
    def is_tree(self) -> bool:
        return self.protocol.path is not None

    def shares(self, losses: LossTable) -> Array:
        """Status × actions: how often each action is taken."""
        return self.protocol.reach @ np.eye(len(losses.actions))[list(self.actions)]

    def loss(self, losses: LossTable) -> Array:
        """The decision loss by status."""
        return (self.protocol.reach * losses.table.take(self.actions, axis=0).T).sum(axis=1)

    def verdicts(self, losses: LossTable) -> Array | None:
        """By cell, whether it is called positive. With named actions, only a rule calls."""
        if losses.binary:
            return np.array(self.actions)[self.protocol.outcome] == 1
        return self.protocol.outcome == 1 if self.protocol.rule else None

    def accuracy(self, losses: LossTable) -> tuple[float, float]:
        """Sensitivity and specificity. With named actions, only a rule has a verdict to be right about."""
        if not losses.binary and self.protocol.rule is None:
            return np.nan, np.nan
        verdicts = self.shares(losses) if losses.binary else self.protocol.reach
        right, wrong = verdicts[[0, 1], [1, 0]], verdicts[[0, 1], [0, 1]]
        sensitivity, specificity = np.where(wrong == 0, 1, np.minimum(right, 1)).tolist()  # 1 exactly
        return sensitivity, specificity


@dataclass(frozen=True)
class Decision:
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

    @cached_property
    def mix(self) -> Array:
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
        """Its place in `cut_offs`."""
        return next(marker for marker, cuts in enumerate(self.cut_offs) if test in cuts)

    def protocol(
        self,
        rule: Rule | OwnRule | None,
        outset: Sequence[int],
        later: Array,
        outcome: Array,
        path: Array | None = None,
        seen: Array | None = None,
    ) -> Protocol:
        if path is not None:
            outcomes = len(self.losses.actions)  # a tree ends in an action
        elif rule:
            outcomes = 2  # a rule ends in a verdict
        else:
            outcomes = 1
        reach = self.cells @ (outcome[:, None] == np.arange(outcomes))
        use = self.cells @ later
        money = self.prices.at_outset(outset) + use @ self.prices.later
        cost = money + self.prices.harm[list(outset)].sum() + use @ self.prices.harm
        count = len(outset) + use.sum(axis=1)
        return Protocol(rule, tuple(outset), later, outcome, reach, use, money, cost, count, path, seen)

    def identifies(self, protocol: Protocol) -> bool:
        """Whether incomplete data say how this protocol would fare."""
        if self.maxima is None:
            return True
        events = np.column_stack([protocol.outcome == 1, protocol.later])
        return bool(settled(self.maxima @ events, len(self.cut_offs)).all())

    def total(self, strategy: Strategy) -> float:
        return float(self.mix @ (strategy.loss(self.losses) + strategy.protocol.cost))

    def affords(self, strategy: Strategy) -> bool:
        return self.budget == np.inf or not beats(self.budget, float(self.mix @ strategy.protocol.money))

    def by_cell(self, strategy: Strategy) -> Array:
        """Status × cells: the total loss of a person with those results."""
        actions = np.array(strategy.actions)[strategy.protocol.outcome]
        return self.losses.table[actions].T + self.cost_by_cell(strategy.protocol)

    def cost_by_cell(self, protocol: Protocol) -> Array:
        prices = self.prices
        at_outset = prices.at_outset(protocol.outset) + prices.harm[list(protocol.outset)].sum()
        return at_outset + protocol.later @ (prices.later + prices.harm)

    def untested(self) -> list[Strategy]:
        """Each action, taken for everybody."""
        nothing = self.protocol(None, (), np.zeros_like(self.results), np.zeros(len(self.results), np.int8))
        return [Strategy(nothing, (action,)) for action in range(len(self.losses.actions))]

    def in_order(self, strategies: Sequence[Strategy]) -> list[Strategy]:
        """Best first. Ties go to a fixed strategy, then to fewer tests, then to the order of the tests."""

        def preference(strategy: Strategy) -> tuple[object, ...]:
            rule = strategy.protocol.rule
            tests = (rule.tests, rule.simultaneous, rule.kind) if rule else ((), False, "")
            return (
                strategy.is_tree,
                round(float(self.mix @ strategy.protocol.count), 9),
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
