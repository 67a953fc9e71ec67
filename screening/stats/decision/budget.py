"""The best tree whose tests cost no more than a budget on average."""

from functools import cache
from typing import NamedTuple

import numpy as np

from screening.stats.decision import trees
from screening.stats.decision.problem import TIE, Decision, Strategy, beats
from screening.stats.decision.trees import UNTRIED, Lattice
from screening.stats.distributions.beta import Array

_MOST_MARKERS, _MOST_STATES = 4, 81 * 50
_MOST_SOLVES = 14


class AffordableTree(NamedTuple):
    tree: Strategy
    surcharge: float | None = (
        None  # set if the tree comes from a Lagrangian search, and so may not be the best
    )


def best_tree(decision: Decision, lattice: Lattice) -> AffordableTree:
    tree = lattice.solve(decision)
    if decision.affords(tree):
        return AffordableTree(tree)
    if lattice.markers > _MOST_MARKERS or lattice.size > _MOST_STATES:
        return _lagrangian(decision, lattice, tree)
    stopping, mass = lattice.stopping(decision), lattice.weighted(*decision.mix)
    each = [
        _exactly(decision, tests, stopping[:, i], mass[:, i]) for i, tests in enumerate(lattice.choices.T)
    ]
    return AffordableTree(min(each, key=decision.total))


def _exactly(decision: Decision, tests: Array, stopping: Array, mass: Array) -> Strategy:
    prices, strides, root = decision.prices, 3 ** np.arange(len(tests))[::-1], len(mass) - 1

    @cache
    def plans(state: int) -> Array:
        """The Pareto set, cheapest first: money, loss, the marker to test, and the plan after each result."""
        found = [np.array([[0, stopping[state], -1, 0, 0]])]
        for marker in np.flatnonzero(state // strides % 3 == UNTRIED):
            negative, positive = (plans(int(state - strides[marker] * (UNTRIED - sign))) for sign in (0, 1))
            i, j = np.indices((len(negative), len(positive))).reshape(2, -1)
            price = (prices.first if state == root else prices.later)[tests[marker]]
            own = mass[state] * np.array([price, price + prices.harm[tests[marker]]])
            found.append(
                np.column_stack([negative[i, :2] + positive[j, :2] + own, np.full(len(i), marker), i, j])
            )
        every = np.vstack(found)
        every = every[(every[:, 0] <= decision.budget * (1 + TIE)) & np.isfinite(every[:, 1])]
        every = every[np.lexsort((every[:, 1], every[:, 0]))]
        least_before = np.minimum.accumulate(np.append(np.inf, every[:, 1]))[:-1]
        return every[every[:, 1] + 1e-12 * np.abs(every[:, 1]) < least_before]

    path = np.full((len(decision.results), len(tests)), -1, np.int8)

    def lay(state: int, plan: int, cells: Array, step: int) -> None:
        marker, *after = plans(state)[plan, 2:].astype(int)
        if marker >= 0:
            path[cells, step] = tests[marker]
            for sign, then in enumerate(after):
                theirs = cells[decision.results[cells, tests[marker]] == sign]
                lay(int(state - strides[marker] * (UNTRIED - sign)), then, theirs, step + 1)

    lay(root, -1, np.arange(len(path)), 0)
    return trees.along(decision, path)


def _lagrangian(decision: Decision, lattice: Lattice, dear: Strategy) -> AffordableTree:
    """Walk the lower hull of (money, total loss) towards the budget, from both sides."""

    def money(tree: Strategy) -> float:
        return float(decision.mix @ tree.protocol.money)

    cheap = AffordableTree(
        trees.along(decision, np.full((len(decision.results), lattice.markers), -1, np.int8)), 1e12
    )
    for _ in range(_MOST_SOLVES):
        slope = max(decision.total(cheap.tree) - decision.total(dear), 0) / (money(dear) - money(cheap.tree))
        tree = lattice.solve(decision, slope)
        if not beats(*(decision.total(one) + slope * money(one) for one in (tree, dear))):
            break
        cheap, dear = (AffordableTree(tree, slope), dear) if decision.affords(tree) else (cheap, tree)
    return cheap


def as_tree(decision: Decision, fixed: Strategy) -> Strategy:
    """A fixed strategy's tests, one at a time."""
    protocol = fixed.protocol
    path = np.full((len(decision.results), len(decision.cut_offs)), -1, np.int8)
    for step, test in enumerate(protocol.rule.tests if protocol.rule else ()):
        path[protocol.later[:, test] | (test in protocol.outset), step] = test
    return trees.along(decision, path)
