"""The optimal decision tree, by backward induction over every state of knowledge.

A state has a digit for each marker: negative, positive or untried. Values are weighted by the chance of
reaching the state, so that the value of a test is a plain sum over its two results.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from screening.stats.decision import lattice
from screening.stats.decision.problem import TIE, Decision, Strategy
from screening.stats.distributions.beta import Array

UNTRIED = 2


def _states(positive: Array) -> Array:
    return np.vstack([~positive, positive, np.ones_like(positive)])


class Lattice:
    """Arrays of states × choices of cut-offs, since a tree uses each marker at one cut-off throughout."""

    def __init__(self, decision: Decision) -> None:
        groups = decision.cut_offs
        self.markers = len(groups)
        self.strides = np.flip(3 ** np.arange(self.markers))
        self.choices = np.stack(np.meshgrid(*groups, indexing="ij")).reshape(self.markers, -1)

        def arranged(table: Array) -> Array:
            """Each marker's axis holds digit × cut-off; bring all digits before all cut-offs."""
            shape = []
            for cuts in groups:
                shape += [3, len(cuts)]
            digit_axes = range(0, len(shape), 2)
            cut_off_axes = range(1, len(shape), 2)
            return table.reshape(shape).transpose(*digit_axes, *cut_off_axes).reshape(3**self.markers, -1)

        self.by_status = [arranged(lattice.sums(decision, cells, _states)) for cells in decision.cells]
        known = lattice.identified(decision, _states)
        self.unknown = None if known is None else ~arranged(known)

    @property
    def size(self) -> int:
        return self.by_status[0].size

    def weighted(self, diseased: float, healthy: float) -> Array:
        total = self.by_status[0] * diseased
        total += self.by_status[1] * healthy
        return total

    def stopping(self, decision: Decision) -> Array:
        """The loss of the best action in each state. Nobody may be led where the data leave it open."""
        first, *others = decision.losses.table * decision.mix
        loss = self.weighted(*first)
        for action in others:
            np.minimum(loss, self.weighted(*action), out=loss)
        if self.unknown is not None:
            loss[self.unknown] = np.inf
        return loss

    def solve(self, decision: Decision, surcharge: float = 0) -> Strategy:
        """The tree with the least total loss, if each unit of money counts 1 + `surcharge`."""
        prices = decision.prices
        harm = prices.harm[self.choices]
        first = (1 + surcharge) * prices.first[self.choices] + harm
        later = (1 + surcharge) * prices.later[self.choices] + harm
        value = self.stopping(decision)
        mass = self.weighted(*decision.mix)
        shape = (3,) * self.markers + (-1,)
        _induce(value.reshape(shape), mass.reshape(shape), later, ())

        root = len(value) - 1
        by_first_test = first + value[root - self.strides] + value[root - 2 * self.strides]
        choice = int(by_first_test.min(axis=0).argmin())

        # Lead every cell down from the root, by the best option in each state.
        tests, value, mass = self.choices[:, choice], value[:, choice], mass[:, choice]
        path = np.full((len(decision.results), self.markers), -1, np.int8)
        cells = np.arange(len(path))
        state = np.full(len(path), root)
        for step in range(self.markers):
            states, which = np.unique(state, return_inverse=True)
            untried = states[:, None] // self.strides % 3 == UNTRIED
            if_positive = states[:, None] - self.strides * untried
            if_negative = states[:, None] - 2 * self.strides * untried
            cost = mass[states, None] * (later if step else first)[:, choice]
            testing = np.where(untried, cost + value[if_positive] + value[if_negative], np.inf)
            people = np.column_stack([side[states, choice] for side in self.by_status]) * decision.mix
            stopping = (people @ decision.losses.table.T).min(axis=1)

            marker = _best_marker(stopping, testing)[which]
            tested = marker >= 0
            cells, state, marker = cells[tested], state[tested], marker[tested]
            path[cells, step] = tests[marker]
            result = decision.results[cells, tests[marker]]
            state = state - self.strides[marker] * (UNTRIED - result)
        return along(decision, path)


def _best_marker(stopping: Array, testing: Array) -> Array:
    """For each state, the marker to test, or -1 to stop. A tie goes to stopping, then to the first marker."""
    options = np.column_stack([stopping, testing])
    least = options.min(axis=1, keepdims=True)
    tied_for_best = options <= least + TIE / 100 * np.abs(least)
    return tied_for_best.argmax(axis=1) - 1


def _induce(value: Array, mass: Array, costs: Array, place: tuple[slice | int, ...]) -> None:
    """Settle the states in which the next marker is tried; in the rest, trying it is one more option."""
    if len(place) == len(costs):
        return
    _induce(value, mass, costs, (*place, slice(UNTRIED)))
    untried = value[*place, UNTRIED]
    testing = mass[*place, UNTRIED] * costs[len(place)]
    testing += value[*place, 0]
    testing += value[*place, 1]
    np.minimum(untried, testing, out=untried)
    _induce(value, mass, costs, (*place, UNTRIED))


def along(decision: Decision, path: Array) -> Strategy:
    """The tree that gives each cell these tests in turn, and then takes the best action."""
    given = np.zeros((len(path), len(decision.tests) + 1), bool)
    np.put_along_axis(given, path.astype(int), True, axis=1)
    given = given[:, :-1]
    results = np.take_along_axis(decision.results, path.astype(int), axis=1)
    # Cells share a leaf if they show the same at every step: not tested, negative or positive.
    shown = np.where(path >= 0, results + 1, 0)
    _, leaf = np.unique(shown @ 3 ** np.arange(path.shape[1]), return_inverse=True)
    people = np.column_stack([np.bincount(leaf, cells) for cells in decision.cells]) * decision.mix
    actions = (people @ decision.losses.table.T).argmin(axis=1).astype(np.int8)[leaf]
    outset = [int(test) for test in path[0, :1] if test >= 0]
    given[:, outset] = False
    protocol = decision.protocol(None, outset, given, actions, path)
    return Strategy(protocol, tuple(range(len(decision.losses.actions))))


class Node(NamedTuple):
    parent: int | None
    positive: bool | None
    test: int | None
    action: int | None
    share: float
    probability: float


def nodes(decision: Decision, tree: Strategy) -> Iterator[Node]:
    """Breadth first, the positive branch before the negative; a parent is a place in this order."""
    path, outcome = tree.protocol.path, tree.protocol.outcome
    assert path is not None
    queue: list[tuple[int | None, bool | None, Array, int]] = [(None, None, np.arange(len(path)), 0)]
    for number, (parent, positive, cells, step) in enumerate(queue):
        cases, others = decision.cells[:, cells].sum(axis=1) * decision.mix
        share = cases + others
        probability = cases / share if share else np.nan
        test = int(path[cells[0], step]) if step < path.shape[1] else -1
        if test < 0:
            yield Node(parent, positive, None, int(outcome[cells[0]]), share, probability)
            continue
        yield Node(parent, positive, test, None, share, probability)
        results = decision.results[cells, test]
        queue.append((number, True, cells[results], step + 1))
        queue.append((number, False, cells[~results], step + 1))
