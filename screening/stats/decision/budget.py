"""The best tree whose tests cost no more than a budget on average."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from screening.stats.decision import trees
from screening.stats.decision.problem import TIE, Decision, Strategy, beats
from screening.stats.decision.trees import Lattice
from screening.stats.distributions.beta import Array

_MOST_MARKERS, _MOST_STATES = 4, 81 * 50
_MOST_PAIRS = 300_000  # of plans; four yes/no tests never need as many
_MOST_SOLVES = 14
# A plan is a row: its money and total loss, the option to take, and the number of the plan on each branch.
_MONEY, _LOSS, _OPTION, _BRANCHES = range(4)
_STOP = -1


class _TooManyPlansError(Exception):
    pass


class AffordableTree(NamedTuple):
    """A tree within the budget."""

    tree: Strategy
    # Set if the tree comes from a Lagrangian search, and so may not be the best.
    surcharge: float | None = None


def best_tree(decision: Decision, lattice: Lattice) -> AffordableTree:
    """The decision tree with the least total loss whose expected spending is within the budget.

    Up to four markers it is exact: backward induction keeps each state's Pareto set of spending and loss.
    Beyond, a Lagrangian search minimises total loss + surcharge × spending (Everett 1963).

    Parameters
    ----------
    lattice : made from the same cells as `decision`
    """
    tree = lattice.solve(decision)
    if decision.affords(tree):
        return AffordableTree(tree)
    if lattice.markers <= _MOST_MARKERS and lattice.size <= _MOST_STATES:
        with suppress(_TooManyPlansError):
            return AffordableTree(_Fronts(decision, lattice).best_tree())
    return _lagrangian(decision, lattice, tree)


def _pareto(plans: Array, budget: float) -> Array:
    """The affordable plans that no cheaper one matches in loss, the cheapest first."""
    affordable = plans[:, _MONEY] <= budget * (1 + TIE)
    plans = plans[affordable & np.isfinite(plans[:, _LOSS])]
    plans = plans[np.lexsort((plans[:, _LOSS], plans[:, _MONEY]))]
    loss = plans[:, _LOSS]
    least_before = np.minimum.accumulate(np.append(np.inf, loss))[:-1]
    return plans[loss + 1e-12 * np.abs(loss) < least_before]


class _Fronts:
    """Backward induction that keeps, in each state, every plan on the Pareto front of money and loss."""

    def __init__(self, decision: Decision, lattice: Lattice) -> None:
        self.decision, self.options = decision, lattice.options
        self.stopping = lattice.stopping(decision)
        self.mass = lattice.weighted(*decision.mix)
        self.untried = lattice.untried(np.arange(lattice.size))
        self.root = lattice.size - 1
        self.width = _BRANCHES + max(len(option.moves) for option in self.options)
        self.fronts: dict[int, Array] = {}
        self.pairs = 0

    def plans(self, state: int) -> Array:
        if state not in self.fronts:
            stop = np.zeros((1, self.width))
            stop[0, [_LOSS, _OPTION]] = self.stopping[state], _STOP
            found = [stop]
            for number, option in enumerate(self.options):
                if self.untried[state, option.marker]:
                    found.append(self._taking(number, state))
            self.fronts[state] = _pareto(np.vstack(found), self.decision.budget)
        return self.fronts[state]

    def _taking(self, number: int, state: int) -> Array:
        """The plans that start with this option, by combining those of its branches one at a time."""
        option, prices = self.options[number], self.decision.prices
        plans = np.zeros((1, self.width))
        for branch, move in enumerate(option.moves):
            if branch > 1:  # the plans of a single branch are a front already
                plans = _pareto(plans, self.decision.budget)
            onward = self.plans(state + move)
            self.pairs += len(plans) * len(onward)
            if self.pairs > _MOST_PAIRS:
                raise _TooManyPlansError
            before, own = np.indices((len(plans), len(onward))).reshape(2, -1)  # every pair of them
            plans = plans[before]
            plans[:, :_OPTION] += onward[own, :_OPTION]
            plans[:, _BRANCHES + branch] = own
        price = (prices.first if state == self.root else prices.later)[option.test]
        plans[:, _MONEY] += self.mass[state] * price
        plans[:, _LOSS] += self.mass[state] * (price + prices.harm[option.test])
        plans[:, _OPTION] = number
        return plans

    def best_tree(self) -> Strategy:
        path, seen = trees.no_tests(self.decision)

        def follow(state: int, plan: int, cells: Array, step: int) -> None:
            number, *onward = self.plans(state)[plan, _OPTION:].astype(int)
            if number == _STOP:
                return
            marker, test, moves, lowest = self.options[number]
            branches = np.searchsorted(lowest, self.decision.levels[marker, cells], side="right") - 1
            path[cells, step] = test
            seen[cells, marker] = np.take(lowest, branches)
            for branch, move in enumerate(moves):
                follow(state + move, onward[branch], cells[branches == branch], step + 1)

        least_loss = len(self.plans(self.root)) - 1
        follow(self.root, least_loss, np.arange(len(path)), 0)
        return trees.from_paths(self.decision, path, seen)


def _lagrangian(decision: Decision, lattice: Lattice, costly: Strategy) -> AffordableTree:
    """Walk the lower hull of (money, total loss) towards the budget, from both sides (Everett 1963)."""

    def penalised(tree: Strategy, surcharge: float) -> float:
        return decision.total(tree) + surcharge * decision.spending(tree)

    cheap = AffordableTree(trees.from_paths(decision, *trees.no_tests(decision)), surcharge=1e12)
    for _ in range(_MOST_SOLVES):
        # At this surcharge the two tie, so a tree that beats them lies between them on the hull.
        loss_avoided = max(decision.total(cheap.tree) - decision.total(costly), 0)
        surcharge = loss_avoided / (decision.spending(costly) - decision.spending(cheap.tree))
        tree = lattice.solve(decision, surcharge)
        if not beats(penalised(tree, surcharge), penalised(costly, surcharge)):
            break
        if decision.affords(tree):
            cheap = AffordableTree(tree, surcharge)
        else:
            costly = tree
    return cheap


def as_tree(decision: Decision, fixed: Strategy) -> Strategy:
    """A fixed strategy as a tree: its tests one at a time, and the best action on what they showed."""
    protocol = fixed.protocol
    path, seen = trees.no_tests(decision)
    tests = protocol.rule.tests if protocol.rule else ()
    for step, test in enumerate(tests):
        given = protocol.later[:, test] | (test in protocol.outset)
        marker = decision.marker_of(test)
        positive_from = decision.cut_offs[marker].index(test) + 1
        path[given, step] = test
        seen[given, marker] = decision.results[given, test] * positive_from
    return trees.from_paths(decision, path, seen)
