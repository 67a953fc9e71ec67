"""Many tests: each rule in its best order, by dynamic programming over sets of tests.

In a chain, the chance that a test is reached depends on which tests came before, but not on their order. So a
set's cheapest order is the cheapest order of all but one of its tests, followed by that one.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from screening.stats.decision import lattice, rules
from screening.stats.decision.problem import Decision, Protocol, Rule
from screening.stats.distributions.beta import Array

_KINDS: tuple[Literal["AND"], Literal["OR"]] = ("AND", "OR")
Part = tuple[Array, Array, Array, Callable[[int], Rule]]  # positive, cost, money, and each one's rule


class Orders:
    """A set is numbered by a digit for each marker: 0 if it is not used, else which cut-off is."""

    def __init__(self, decision: Decision) -> None:
        groups = decision.cut_offs
        shape = [len(cuts) + 1 for cuts in groups]
        digits = np.indices(shape).reshape(len(shape), -1).T
        self._steps = digits * np.cumprod([1, *shape[:0:-1]])[::-1]  # what each marker adds to the number
        self._tests = np.column_stack([np.array([-1, *cuts])[digits[:, i]] for i, cuts in enumerate(groups)])
        size = (digits > 0).sum(axis=1)
        self._layers = [np.flatnonzero(size == n) for n in range(len(groups) + 1)]
        self._undecided, self._known = {}, {}
        for kind in _KINDS:

            def states(positive: Array, going_on: bool = kind == "AND") -> Array:
                return np.vstack([np.ones(positive.shape[1]), positive == going_on])

            self._undecided[kind] = lattice.sums(decision, decision.cells, states).reshape(2, -1).T
            known = lattice.identified(decision, states)
            self._known[kind] = np.ones(len(size), bool) if known is None else known.ravel()
        self._at_once = np.append(decision.prices.first, 0)[self._tests].sum(axis=1)
        for tests, price in decision.prices.together.items():
            self._at_once[np.isin(self._tests, tests).sum(axis=1) * (size == len(tests)) == len(tests)] = (
                price
            )

    def __call__(self, decision: Decision) -> rules.Candidates:
        parts = [self._chains(decision, kind) for kind in _KINDS]
        parts += [self._majorities(decision)] if len(self._layers) > 3 else []
        ends = np.cumsum([len(part[1]) for part in parts])

        def protocol(number: int) -> Protocol:
            which = int(np.searchsorted(ends, number, side="right"))
            return rules.follow(decision, parts[which][3](number - ends[which] + len(parts[which][1])))

        positive, cost, money = (np.concatenate([part[i] for part in parts]) for i in range(3))
        return rules.Candidates(positive, cost, money, protocol)

    def _harm(self, decision: Decision) -> Array:
        return (
            np.append(decision.prices.harm, 0)[self._tests].sum(axis=1)
            if decision.prices.harm.any()
            else 0 * self._at_once
        )

    def _members(self, number: int) -> tuple[int, ...]:
        return tuple(sorted(int(test) for test in self._tests[number] if test >= 0))

    def _chains(self, decision: Decision, kind: Literal["AND", "OR"]) -> Part:
        prices, known = decision.prices, self._known[kind]
        reached = self._undecided[kind] @ decision.mix
        # Among orders that cost the same, the one with fewer tests wins.
        nudge = 1e-11 * (prices.later + prices.harm).max() or 1e-100
        cost, money, score = np.zeros((3, len(known)))
        last = np.zeros(len(known), int)
        for size, sets in enumerate(self._layers[1:], 1):
            price, tests = prices.first if size == 1 else prices.later, self._tests[sets]
            before = sets[:, None] - self._steps[sets]
            options = score[before] + reached[before] * (price + prices.harm + nudge)[tests]
            options[(tests < 0) | ~known[before]] = np.inf
            last[sets] = pick = tests.shape[1] - 1 - options[:, ::-1].argmin(axis=1)
            test, before, score[sets] = (x[np.arange(len(sets)), pick] for x in (tests, before, options))
            money[sets] = money[before] + reached[before] * price[test]
            cost[sets] = cost[before] + reached[before] * (price + prices.harm)[test]
        harm = self._harm(decision)
        at_once = np.isinf(score) | (self._at_once + harm < cost * (1 - 1e-9))
        sets = np.concatenate(self._layers[1 if kind == "AND" else 2 :] or [np.zeros(0, int)])
        sets = sets[known[sets]]

        def rule(i: int) -> Rule:
            number, order = sets[i], []
            if at_once[number]:
                return Rule(kind, self._members(number), simultaneous=True)
            while number:
                order.append(int(self._tests[number, last[number]]))
                number -= self._steps[number, last[number]]
            return Rule(kind, tuple(order[::-1]))

        positive = self._undecided[kind] if kind == "AND" else 1 - self._undecided[kind]
        cost, money = np.where(at_once, [self._at_once + harm, self._at_once], [cost, money])
        return positive[sets], cost[sets], money[sets], rule

    def _majorities(self, decision: Decision) -> Part:
        prices, both, known, sets = (
            decision.prices,
            self._undecided["AND"],
            self._known["AND"],
            self._layers[3],
        )
        used = self._tests[sets] >= 0
        singles, tests = self._steps[sets][used].reshape(-1, 3), self._tests[sets][used].reshape(-1, 3)
        pairs = sets[:, None] - singles  # each without its tie-breaker
        keep = known[sets] & known[pairs].all(axis=1) & known[singles].all(axis=1)
        sets, singles, tests, pairs = sets[keep], singles[keep], tests[keep], pairs[keep]
        rates = both[singles] @ decision.mix
        disagree = rates.sum(axis=1, keepdims=True) - rates - 2 * both[pairs] @ decision.mix
        money = np.column_stack([self._at_once[pairs] + disagree * prices.later[tests], self._at_once[sets]])
        harm = self._harm(decision)
        cost = money + np.column_stack([harm[pairs] + disagree * prices.harm[tests], harm[sets]])
        pick = (cost + 1e-11 * (cost.max(initial=0) or 1) * np.column_stack([disagree, sets * 0 + 1])).argmin(
            axis=1
        )

        def rule(i: int) -> Rule:
            if pick[i] == 3:
                return Rule("MAJORITY", self._members(sets[i]), simultaneous=True)
            return Rule("MAJORITY", (*self._members(pairs[i, pick[i]]), int(tests[i, pick[i]])))

        chosen = np.arange(len(sets)), pick
        return both[pairs].sum(axis=1) - 2 * both[sets], cost[chosen], money[chosen], rule
