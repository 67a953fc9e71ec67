"""Minimums for a strategy's accuracy and predictive values, and the best tree that meets them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from screening.stats.accuracy import predictive_values
from screening.stats.decision.prices import LossTable
from screening.stats.decision.problem import TIE, Decision, Strategy
from screening.stats.distributions.beta import Array

MOST_TESTS_EXACTLY = 4
_MOST_TRIED = 300  # of the trees that meet the targets on average
_SEARCHES = 16
Minimums = Mapping[str, float]


def measures(prevalence: Array | float, sensitivity: Array, specificity: Array) -> dict[str, Array]:
    """By name, the four measures that may have a target. PPV and NPV follow by Bayes' theorem."""
    ppv, npv, _ = predictive_values.at(prevalence, np.asarray(sensitivity), np.asarray(specificity))
    return {"sensitivity": sensitivity, "specificity": specificity, "ppv": ppv, "npv": npv}


def shortfall(minimums: Minimums, prevalence: Array | float, sensitivity: Array, specificity: Array) -> Array:
    """The largest shortfall from the targets: the maximum of minimum − measure.

    Parameters
    ----------
    minimums : by the name of the measure
    prevalence, sensitivity, specificity : of shapes that broadcast, such as by rule or by draw

    Returns
    -------
    0 where every target is met, and infinity where a target's measure is undefined.
    """
    found = measures(prevalence, sensitivity, specificity)
    worst = np.max([least - found[name] for name, least in minimums.items()], axis=0)
    return np.where(np.isnan(worst), np.inf, np.where(worst > 1e-12, worst, 0))


class _Subtrees(NamedTuple):
    """Trees for the people in one state."""

    amounts: Array  # trees × (money, cost, false negatives, false positives), per person of the population
    test: Array  # the first to give, or -1
    after: Array  # trees × results: the subtree that follows; for no test, the action twice


def every_efficient_tree(decision: Decision, minimums: Minimums) -> Iterator[Strategy]:
    """The Pareto-efficient trees within the budget that meet the targets on average, least loss first.

    By backward induction: a subtree that another beats in money, cost and both kinds of error can be part of
    no best tree. It needs the two actions of treating or not, and few tests.
    """
    people = decision.cells * decision.mix[:, None]

    def cells_of(state: frozenset[tuple[int, int]]) -> Array:
        return np.all(
            [np.ones(people.shape[1], bool), *(decision.results[:, t] == s for t, s in state)], axis=0
        )

    @cache
    def subtrees(state: frozenset[tuple[int, int]]) -> _Subtrees:
        cases, others = people[:, cells_of(state)].sum(axis=1)
        found = [
            _Subtrees(
                np.array([[0, 0, cases, 0], [0, 0, 0, others]]), np.full(2, -1), np.array([[0, 0], [1, 1]])
            )
        ]
        used = {decision.markers[test] for test, _ in state}
        for test in (test for test, marker in enumerate(decision.markers) if marker not in used):
            negative, positive = (subtrees(state | {(test, sign)}).amounts for sign in (0, 1))
            after = np.indices((len(negative), len(positive))).reshape(2, -1).T
            price = (decision.prices.later if state else decision.prices.first)[test]
            own = (cases + others) * np.array([price, price + decision.prices.harm[test], 0, 0])
            found.append(
                _Subtrees(
                    negative[after[:, 0]] + positive[after[:, 1]] + own, np.full(len(after), test), after
                )
            )
        every = _Subtrees(*map(np.concatenate, zip(*found, strict=True)))
        kept = _undominated(every.amounts) if state else slice(None)
        return _Subtrees(*(part[kept] for part in every))

    def lay(state: frozenset[tuple[int, int]], number: int, path: Array, seen: Array, action: Array) -> None:
        cells, test, after = cells_of(state), int(subtrees(state).test[number]), subtrees(state).after[number]
        if test < 0:
            action[cells] = after[0]
            return
        marker = decision.marker_of(test)
        path[cells, len(state)] = test
        seen[cells, marker] = decision.results[cells, test] * (decision.cut_offs[marker].index(test) + 1)
        for sign in (0, 1):
            lay(state | {(test, sign)}, after[sign], path, seen, action)

    money, cost, missed, alarms = subtrees(frozenset()).amounts.T
    misses = shortfall(
        minimums, decision.prevalence, 1 - missed / decision.mix[0], 1 - alarms / decision.mix[1]
    )
    meeting = np.flatnonzero((misses == 0) & (money <= decision.budget * (1 + TIE)))
    total = (cost + decision.losses.benefit * missed + decision.losses.harm * alarms)[meeting]
    for number in meeting[np.argsort(total, kind="stable")][:_MOST_TRIED]:
        path, seen = np.full((2, len(decision.results), len(decision.cut_offs)), -1)
        action = np.zeros(len(path), np.int8)
        lay(frozenset(), number, path, seen, action)
        later = (path[:, 1:, None] == np.arange(len(decision.tests))).any(axis=1)
        outset = [int(test) for test in path[0, :1] if test >= 0]
        yield Strategy(decision.protocol(None, outset, later, action, path, seen), (0, 1))


def _undominated(amounts: Array) -> Array:
    """The rows that no other row matches or beats in every column; of equal rows, the first."""
    order = np.argsort(amounts.sum(axis=1), kind="stable")
    kept = []
    while len(order):
        kept.append(order[0])
        order = order[(amounts[order] < amounts[order[0]] - 1e-15).any(axis=1)]
    return np.array(kept)


def lagrangian_search(
    decision: Decision, best_tree: Callable[[Decision], Strategy], needs: Callable[[Strategy], Array]
) -> Iterator[Strategy]:
    """A Lagrangian search for a tree that meets the targets: the best trees when errors count for more.

    Every target is linear in the two kinds of error. A multiplier rises while it must, and then falls back by
    halves.

    Parameters
    ----------
    best_tree : solves a decision
    needs : two flags for a tree: whether it makes too many false negatives, and too many false positives
    """
    losses = decision.losses
    amounts = np.array([losses.benefit, losses.harm or losses.benefit * decision.prevalence])
    logs, steps, rose = np.zeros(2), np.full(2, np.log(4)), np.ones(2, bool)
    for _ in range(_SEARCHES):
        tree = best_tree(replace(decision, losses=LossTable.treating(*amounts * np.exp(logs))))
        yield tree
        rises = needs(tree)
        steps[(rises != rose) & (logs > 0)] /= 2
        logs, rose = np.maximum(logs + np.where(rises, steps, -steps), 0), rises
