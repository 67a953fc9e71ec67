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
# A plan is a row: its money and total loss, the marker to test, and the number of the plan after each result.
_MONEY, _LOSS, _MARKER, _IF_NEGATIVE, _IF_POSITIVE = range(5)
_STOP = -1


class AffordableTree(NamedTuple):
    tree: Strategy
    # Set if the tree comes from a Lagrangian search, and so may not be the best.
    surcharge: float | None = None


def best_tree(decision: Decision, lattice: Lattice) -> AffordableTree:
    tree = lattice.solve(decision)
    if decision.affords(tree):
        return AffordableTree(tree)
    if lattice.markers > _MOST_MARKERS or lattice.size > _MOST_STATES:
        return _lagrangian(decision, lattice, tree)
    stopping = lattice.stopping(decision)
    mass = lattice.weighted(*decision.mix)
    best_by_cut_offs = []
    for choice, tests in enumerate(lattice.choices.T):
        best_by_cut_offs.append(_exactly(decision, tests, stopping[:, choice], mass[:, choice]))
    return AffordableTree(min(best_by_cut_offs, key=decision.total))


def _pareto(plans: Array, budget: float) -> Array:
    """The affordable plans that no cheaper one matches in loss, the cheapest first."""
    affordable = plans[:, _MONEY] <= budget * (1 + TIE)
    plans = plans[affordable & np.isfinite(plans[:, _LOSS])]
    plans = plans[np.lexsort((plans[:, _LOSS], plans[:, _MONEY]))]
    loss = plans[:, _LOSS]
    least_before = np.minimum.accumulate(np.append(np.inf, loss))[:-1]
    return plans[loss + 1e-12 * np.abs(loss) < least_before]


def _exactly(decision: Decision, tests: Array, stopping: Array, mass: Array) -> Strategy:
    """Backward induction that keeps, in each state, every plan on the Pareto front of money and loss."""
    prices = decision.prices
    strides = np.flip(3 ** np.arange(len(tests)))
    root = len(mass) - 1

    def after(state: int, marker: int, result: int) -> int:
        return int(state - strides[marker] * (UNTRIED - result))

    @cache
    def plans(state: int) -> Array:
        options = [np.array([[0, stopping[state], _STOP, 0, 0]])]
        price = prices.first if state == root else prices.later
        digits = state // strides % 3
        for marker in np.flatnonzero(digits == UNTRIED).tolist():
            test = tests[marker]
            negative = plans(after(state, marker, 0))
            positive = plans(after(state, marker, 1))
            i, j = np.indices((len(negative), len(positive))).reshape(2, -1)  # every pair of them
            money = negative[i, _MONEY] + positive[j, _MONEY] + mass[state] * price[test]
            loss = negative[i, _LOSS] + positive[j, _LOSS] + mass[state] * (price[test] + prices.harm[test])
            options.append(np.column_stack([money, loss, np.full(len(i), marker), i, j]))
        return _pareto(np.vstack(options), decision.budget)

    path = _no_tests(decision)

    def follow(state: int, plan: int, cells: Array, step: int) -> None:
        marker, if_negative, if_positive = plans(state)[plan, _MARKER:].astype(int)
        if marker == _STOP:
            return
        path[cells, step] = tests[marker]
        positive = decision.results[cells, tests[marker]]
        follow(after(state, marker, 0), if_negative, cells[~positive], step + 1)
        follow(after(state, marker, 1), if_positive, cells[positive], step + 1)

    least_loss = len(plans(root)) - 1
    follow(root, least_loss, np.arange(len(path)), 0)
    return trees.along(decision, path)


def _no_tests(decision: Decision) -> Array:
    """The path of the tree that tests nobody."""
    return np.full((len(decision.results), len(decision.cut_offs)), -1, np.int8)


def _lagrangian(decision: Decision, lattice: Lattice, dear: Strategy) -> AffordableTree:
    """Walk the lower hull of (money, total loss) towards the budget, from both sides (Everett 1963)."""

    def money(tree: Strategy) -> float:
        return float(decision.mix @ tree.protocol.money)

    def penalised(tree: Strategy, surcharge: float) -> float:
        return decision.total(tree) + surcharge * money(tree)

    cheap = AffordableTree(trees.along(decision, _no_tests(decision)), surcharge=1e12)
    for _ in range(_MOST_SOLVES):
        # At this surcharge the two tie, so a tree that beats them lies between them on the hull.
        loss_avoided = max(decision.total(cheap.tree) - decision.total(dear), 0)
        surcharge = loss_avoided / (money(dear) - money(cheap.tree))
        tree = lattice.solve(decision, surcharge)
        if not beats(penalised(tree, surcharge), penalised(dear, surcharge)):
            break
        if decision.affords(tree):
            cheap = AffordableTree(tree, surcharge)
        else:
            dear = tree
    return cheap


def as_tree(decision: Decision, fixed: Strategy) -> Strategy:
    """A fixed strategy's tests, one at a time."""
    protocol = fixed.protocol
    path = _no_tests(decision)
    tests = protocol.rule.tests if protocol.rule else ()
    for step, test in enumerate(tests):
        given = protocol.later[:, test] | (test in protocol.outset)
        path[given, step] = test
    return trees.along(decision, path)
