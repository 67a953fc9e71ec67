"""Many tests: each rule in its best order, by dynamic programming over sets of tests.

In a chain, the chance that a test is reached depends on which tests came before, but not on their order. So a
set's cheapest order is the cheapest order of all but one of its tests, followed by that one.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Literal, NamedTuple

import numpy as np

from screening.stats.decision import lattice, rules
from screening.stats.decision.problem import Decision, Protocol, Rule
from screening.stats.distributions.beta import Array

_Chain = Literal["AND", "OR"]
_CHAINS: tuple[_Chain, ...] = ("AND", "OR")
_UNUSED = -1
_ALL_AT_ONCE = 3  # a majority's options are each of its three tests as the tie-breaker, and then this


class _Family(NamedTuple):
    """The rules of one kind, each in its best order."""

    positive: Array  # rules × status: the chance of a positive verdict
    cost: Array
    money: Array
    rule: Callable[[int], Rule]


def _chain_states(kind: _Chain, positive: Array) -> Array:
    """A marker's states in a chain: not used, or used at one cut-off with the result that goes on."""
    goes_on = positive if kind == "AND" else ~positive
    return np.vstack([np.ones(positive.shape[1]), goes_on])


class _Sets(NamedTuple):
    """Sets of tests, each numbered by a digit for each marker: 0 if it is not used, else its cut-off."""

    steps: Array  # sets × markers: what each marker adds to the set's number
    tests: Array  # and the test that it stands for
    sizes: Array
    of_size: list[Array]


@lru_cache(maxsize=1)
def _sets(groups: tuple[tuple[int, ...], ...]) -> _Sets:
    """Every set of tests with one cut-off at most of each marker. Cached, as all folds have the same."""
    shape = [len(cuts) + 1 for cuts in groups]
    digits = np.indices(shape).reshape(len(shape), -1).T
    place_values = np.array([math.prod(shape[marker + 1 :]) for marker in range(len(shape))])
    sizes = (digits > 0).sum(axis=1)
    tests_by_digit = [np.array([_UNUSED, *cuts]) for cuts in groups]
    tests = np.column_stack([own[digits[:, i]] for i, own in enumerate(tests_by_digit)])
    of_size = [np.flatnonzero(sizes == size) for size in range(len(groups) + 1)]
    return _Sets(digits * place_values, tests, sizes, of_size)


class Orders:
    """Every AND, OR and majority rule in its cheapest order, by dynamic programming over sets of tests.

    cost(set) = min over its tests t of cost(set − t) + P(undecided after set − t) · cost(t)

    It is made for one set of cells. Calling it with a decision gives the candidates at that prevalence.
    """

    def __init__(self, decision: Decision) -> None:
        self._steps, self._tests, set_sizes, self._of_size = _sets(tuple(map(tuple, decision.cut_offs)))

        # By set: the chance, by status, that a chain is undecided after it, and whether the data say so.
        self._undecided, self._identified = {}, {}
        for kind in _CHAINS:
            states = partial(_chain_states, kind)
            self._undecided[kind] = lattice.sums(decision, decision.cells, states).reshape(2, -1).T
            identified = lattice.identified(decision, states)
            self._identified[kind] = (
                np.ones(len(set_sizes), bool) if identified is None else identified.ravel()
            )

        self._price_at_once = self._summed(decision.prices.first)
        for tests, price in decision.prices.together.items():
            holds_them = np.isin(self._tests, tests).sum(axis=1) == len(tests)
            self._price_at_once[holds_them & (set_sizes == len(tests))] = price

    def __call__(self, decision: Decision) -> rules.Candidates:
        families = [self._chains(decision, kind) for kind in _CHAINS]
        if len(decision.cut_offs) >= 3:
            families.append(self._majorities(decision))
        sizes = [len(family.cost) for family in families]
        ends = np.cumsum(sizes)
        starts = ends - sizes

        def protocol(number: int) -> Protocol:
            which = int(np.searchsorted(ends, number, side="right"))
            rule = families[which].rule(number - starts[which])
            return rules.follow(decision, rule)

        positive = np.concatenate([family.positive for family in families])
        cost = np.concatenate([family.cost for family in families])
        money = np.concatenate([family.money for family in families])
        return rules.Candidates(positive, cost, money, protocol)

    def _summed(self, by_test: Array) -> Array:
        """For each set, the sum over its tests."""
        if not by_test.any():
            return np.zeros(len(self._tests))
        with_unused = np.append(by_test, 0)
        return with_unused[self._tests].sum(axis=1)

    def _members(self, number: int) -> tuple[int, ...]:
        return tuple(sorted(int(test) for test in self._tests[number] if test != _UNUSED))

    def _cheapest_orders(self, decision: Decision, kind: _Chain) -> tuple[Array, Array, Array, Array]:
        """By set: the marker that comes last, the cost, the money, and whether no order is identified.

        cost(set) = min over its tests t of cost(set − t) + P(undecided after set − t) · cost(t).
        """
        prices, identified = decision.prices, self._identified[kind]
        reached = self._undecided[kind] @ decision.mix
        # Among orders that cost the same, the one with fewer tests wins.
        tie_break = 1e-11 * (prices.later + prices.harm).max() or 1e-100
        cost, money, score = np.zeros((3, len(identified)))
        last = np.zeros(len(identified), int)
        for size, sets in enumerate(self._of_size[1:], 1):
            price = prices.first if size == 1 else prices.later
            test_cost = price + prices.harm
            tests = self._tests[sets]
            subsets = sets[:, None] - self._steps[sets]
            options = score[subsets] + reached[subsets] * (test_cost + tie_break)[tests]
            options[(tests == _UNUSED) | ~identified[subsets]] = np.inf

            last[sets] = markers = _last_argmin(options)
            best = np.arange(len(sets)), markers
            test, before = tests[best], subsets[best]
            score[sets] = options[best]
            money[sets] = money[before] + reached[before] * price[test]
            cost[sets] = cost[before] + reached[before] * test_cost[test]
        return last, cost, money, np.isinf(score)

    def _chains(self, decision: Decision, kind: _Chain) -> _Family:
        last, cost, money, no_order = self._cheapest_orders(decision, kind)
        cost_at_once = self._price_at_once + self._summed(decision.prices.harm)
        at_once = no_order | (cost_at_once < cost * (1 - 1e-9))
        cost = np.where(at_once, cost_at_once, cost)
        money = np.where(at_once, self._price_at_once, money)

        smallest = 1 if kind == "AND" else 2  # a single test is an AND of one
        sets = np.concatenate([np.zeros(0, int), *self._of_size[smallest:]])
        sets = sets[self._identified[kind][sets]]

        def rule(i: int) -> Rule:
            number = sets[i]
            if at_once[number]:
                return Rule(kind, self._members(number), simultaneous=True)
            last_first = []
            while number:
                marker = last[number]
                last_first.append(int(self._tests[number, marker]))
                number -= self._steps[number, marker]
            return Rule(kind, tuple(reversed(last_first)))

        undecided = self._undecided[kind][sets]
        positive = undecided if kind == "AND" else 1 - undecided
        return _Family(positive, cost[sets], money[sets], rule)

    def _majorities(self, decision: Decision) -> _Family:
        """Every majority rule, with its cheapest tie-breaker C.

        P(majority) = P(AB) + P(AC) + P(BC) − 2·P(ABC), and C is needed with P(A) + P(B) − 2·P(AB).
        """
        prices = decision.prices
        all_positive, identified = self._undecided["AND"], self._identified["AND"]
        triples = self._of_size[3]

        # Triples × 3, a column for each choice of the tie-breaker.
        used = self._tests[triples] != _UNUSED
        tests = self._tests[triples][used].reshape(-1, 3)
        singles = self._steps[triples][used].reshape(-1, 3)
        pairs = triples[:, None] - singles
        keep = identified[triples] & identified[pairs].all(axis=1) & identified[singles].all(axis=1)
        triples, singles, tests, pairs = triples[keep], singles[keep], tests[keep], pairs[keep]
        rates = all_positive[singles] @ decision.mix
        rates_of_pair = rates.sum(axis=1, keepdims=True) - rates
        disagree = rates_of_pair - 2 * all_positive[pairs] @ decision.mix

        harm = self._summed(prices.harm)
        money_in_turn = self._price_at_once[pairs] + disagree * prices.later[tests]
        harm_in_turn = harm[pairs] + disagree * prices.harm[tests]
        money = np.column_stack([money_in_turn, self._price_at_once[triples]])
        cost = money + np.column_stack([harm_in_turn, harm[triples]])
        # Among options that cost the same, the one with fewer tests wins.
        third_tests = np.column_stack([disagree, np.ones(len(triples))])
        tie_break = 1e-11 * (cost.max(initial=0) or 1)
        option = (cost + tie_break * third_tests).argmin(axis=1)

        def rule(i: int) -> Rule:
            if option[i] == _ALL_AT_ONCE:
                return Rule("MAJORITY", self._members(triples[i]), simultaneous=True)
            first_two = self._members(pairs[i, option[i]])
            return Rule("MAJORITY", (*first_two, int(tests[i, option[i]])))

        positive = all_positive[pairs].sum(axis=1) - 2 * all_positive[triples]
        chosen = np.arange(len(triples)), option
        return _Family(positive, cost[chosen], money[chosen], rule)


def _last_argmin(rows: Array) -> Array:
    """The column of each row's least value; of equal ones the last, so that tests keep their given order."""
    from_the_end = rows[:, ::-1].argmin(axis=1)
    return rows.shape[1] - 1 - from_the_end
