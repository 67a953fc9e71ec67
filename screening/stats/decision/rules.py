"""Fixed strategies: single tests, AND and OR in sequence or at once, and the majority of three."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from screening.stats.decision.outcomes import testing_cost
from screening.stats.decision.problem import Decision, Protocol, Rule, Strategy
from screening.stats.distributions.beta import Array

MOST_TESTS_LISTED = 4
_MOST_RULES_LISTED = 1000


def follow(decision: Decision, rule: Rule) -> Protocol:
    """The protocol of a fixed rule (Böttcher and Felder 2025).

    AND goes on while the results are positive, and OR while they are negative. A majority gives its third
    test only if the first two disagree. A simultaneous rule gives all its tests to everybody.
    """
    results = decision.results[:, rule.tests]
    later = np.zeros_like(decision.results)
    if rule.kind == "MAJORITY":
        outset, verdict = rule.tests[:2], results.sum(axis=1) >= 2
        later[:, rule.tests[2]] = results[:, 0] != results[:, 1]
    else:
        undecided = np.logical_and.accumulate(results == (rule.kind == "AND"), axis=1)
        outset, verdict = rule.tests[:1], undecided[:, -1] == (rule.kind == "AND")
        later[:, rule.tests[1:]] = undecided[:, :-1]
    if rule.simultaneous:
        outset, later = rule.tests, np.zeros_like(later)
    return decision.protocol(rule, outset, later, verdict.astype(np.int8))


def act_on(decision: Decision, protocol: Protocol) -> Strategy:
    """The strategy of a rule: treat after a positive verdict, or take the best named action after each."""
    assert protocol.rule
    actions = (0, 1)
    if not decision.losses.binary:
        people = decision.mix[:, None] * protocol.ends  # status × verdicts
        losses = decision.losses.table @ people  # actions × verdicts
        actions = tuple(losses.argmin(axis=0).tolist())
    return Strategy(protocol, actions)


class Candidates(NamedTuple):
    """Many rules at one prevalence, as arrays, so that the best are found without following them all."""

    positive: Array  # rules × status: the chance of a positive verdict
    cost: Array
    money: Array
    protocol: Callable[[int], Protocol]

    def decision_loss(self, decision: Decision) -> Array:
        """By rule: the sum over both verdicts of P(status, verdict) · the loss of the action taken."""
        after_positive = (self.positive * decision.mix) @ decision.losses.table.T
        after_negative = ((1 - self.positive) * decision.mix) @ decision.losses.table.T
        if decision.losses.binary:
            return after_positive[:, 1] + after_negative[:, 0]
        return after_positive.min(axis=1) + after_negative.min(axis=1)


def can_list(decision: Decision) -> bool:
    """Whether every rule can be listed in every order."""
    cuts = [len(group) for group in decision.cut_offs]
    if len(cuts) > MOST_TESTS_LISTED:
        return False
    chains = 0
    for size in range(1, len(cuts) + 1):
        cut_off_choices = sum(math.prod(chosen) for chosen in combinations(cuts, size))
        chains += cut_off_choices * math.factorial(size)
    return 2 * chains <= _MOST_RULES_LISTED


def _sets_of_tests(groups: list[list[int]], size: int) -> Iterator[tuple[int, ...]]:
    """Every choice of this many markers, each at one of its cut-offs."""
    for markers in combinations(groups, size):
        for tests in product(*markers):
            yield tuple(sorted(tests))


def _every_rule(decision: Decision) -> Iterator[Rule]:
    groups = decision.cut_offs
    yield from (Rule("AND", (test,)) for test in range(len(decision.tests)))
    for size in range(2, len(groups) + 1):
        for tests in _sets_of_tests(groups, size):
            for kind in ("AND", "OR"):
                yield from (Rule(kind, order) for order in permutations(tests))
                yield Rule(kind, tests, simultaneous=True)
            if size == 3:
                yield from majorities(decision, tests)


def majorities(decision: Decision, tests: tuple[int, ...]) -> Iterator[Rule]:
    """The majority rules of three tests, with each as the tie-breaker.

    Giving all three at once is included only where it can pay: by a joint price, or a costlier follow-up.
    """
    for last in tests:
        yield Rule("MAJORITY", (*(test for test in tests if test != last), last))
    prices = decision.prices
    dearer_later = prices.later > prices.first
    if tests in prices.together or dearer_later[list(tests)].any():
        yield Rule("MAJORITY", tests, simultaneous=True)


def listing(decision: Decision) -> Callable[[Decision], Candidates]:
    """Every rule that the data identify, in every order, as candidates at any prevalence."""
    every = [follow(decision, rule) for rule in _every_rule(decision)]
    protocols = [protocol for protocol in every if decision.identifies(protocol)]
    by_rule = [
        (one.ends[:, 1], testing_cost(one.runs, decision.prices), one.runs.spending) for one in protocols
    ]
    by_status: Array = np.array(by_rule).reshape(-1, 3, 2)
    positive, cost, money = by_status.swapaxes(0, 1)

    def candidates(at: Decision) -> Candidates:
        return Candidates(positive, cost @ at.mix, money @ at.mix, protocols.__getitem__)

    return candidates
