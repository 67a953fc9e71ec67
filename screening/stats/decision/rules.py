"""Fixed strategies: single tests, AND and OR in sequence or at once, and the majority of three."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from screening.stats.decision.problem import Decision, Protocol, Rule, Strategy
from screening.stats.distributions.beta import Array

MOST_TESTS_LISTED = 4
_MOST_RULES_LISTED = 1000


def name_of(rule: Rule, tests: Sequence[str]) -> str:
    """
    >>> name_of(Rule("OR", (0, 2), simultaneous=True), "ABC")
    'A OR C (simultaneous)'
    """
    names = [tests[i] for i in rule.tests]
    name = f"MAJORITY({', '.join(names)})" if rule.kind == "MAJORITY" else f" {rule.kind} ".join(names)
    return name + (" (simultaneous)" if rule.simultaneous else "")


def follow(decision: Decision, rule: Rule) -> Protocol:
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
    """Treat after a positive verdict; with named actions, take the best one after each verdict."""
    assert protocol.rule
    actions = (0, 1)
    if not decision.losses.binary:
        actions = tuple(
            (decision.losses.table @ (decision.mix[:, None] * protocol.reach)).argmin(axis=0).tolist()
        )
    return Strategy(name_of(protocol.rule, decision.tests), protocol, actions)


class Candidates(NamedTuple):
    """Many rules at one prevalence, as arrays, so that the best are found without following them all."""

    positive: Array  # rules × status: the chance of a positive verdict
    cost: Array
    money: Array
    protocol: Callable[[int], Protocol]

    def decision_loss(self, decision: Decision) -> Array:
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
    sizes = range(1, len(cuts) + 1)
    chains = sum(math.prod(chosen) * math.factorial(n) for n in sizes for chosen in combinations(cuts, n))
    return 2 * chains <= _MOST_RULES_LISTED


def _every_rule(decision: Decision) -> Iterator[Rule]:
    groups = decision.cut_offs
    yield from (Rule("AND", (test,)) for test in range(len(decision.tests)))
    for size in range(2, len(groups) + 1):
        for tests in (tuple(sorted(t)) for chosen in combinations(groups, size) for t in product(*chosen)):
            for kind in ("AND", "OR"):
                yield from (Rule(kind, order) for order in permutations(tests))
                yield Rule(kind, tests, simultaneous=True)
            if size == 3:
                yield from majorities(decision, tests)


def majorities(decision: Decision, tests: tuple[int, ...]) -> Iterator[Rule]:
    """Each of the three as the tie-breaker. All at once can pay only by a joint price or a dear follow-up."""
    for last in tests:
        yield Rule("MAJORITY", (*(test for test in tests if test != last), last))
    if (
        tests in decision.prices.together
        or (decision.prices.later > decision.prices.first)[list(tests)].any()
    ):
        yield Rule("MAJORITY", tests, simultaneous=True)


def listing(decision: Decision) -> Callable[[Decision], Candidates]:
    """Every rule that the data identify, in every order, as a candidates for any prevalence."""
    protocols = [
        p for p in (follow(decision, rule) for rule in _every_rule(decision)) if decision.identifies(p)
    ]
    numbers = np.array([(p.reach[:, 1], p.cost, p.money) for p in protocols]).reshape(-1, 3, 2)
    return lambda at: Candidates(
        numbers[:, 0], numbers[:, 1] @ at.mix, numbers[:, 2] @ at.mix, protocols.__getitem__
    )
