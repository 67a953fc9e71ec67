"""The optimal decision tree, by backward induction over every state of knowledge.

A state has a digit for each marker: negative, positive or untried. Values are weighted by the chance of
reaching the state, so that the value of a test is a plain sum over its two results.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from screening.stats.decision import lattice
from screening.stats.decision.problem import ADAPTIVE, TIE, Decision, Strategy
from screening.stats.distributions.beta import Array

UNTRIED = 2


def _states(positive: Array) -> Array:
    return np.vstack([~positive, positive, np.ones_like(positive)])


class Lattice:
    """Arrays of states × choices of cut-offs, since a tree uses each marker at one cut-off throughout."""

    def __init__(self, decision: Decision) -> None:
        groups = decision.cut_offs
        self.markers = len(groups)
        self.strides = 3 ** np.arange(self.markers)[::-1]
        self.choices = np.stack(np.meshgrid(*groups, indexing="ij")).reshape(self.markers, -1)

        def arranged(table: Array) -> Array:
            split = table.reshape([n for cuts in groups for n in (3, len(cuts))])
            order = [*range(0, split.ndim, 2), *range(1, split.ndim, 2)]
            return split.transpose(order).reshape(3**self.markers, -1)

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
        first, later = (
            (1 + surcharge) * price[self.choices] + prices.harm[self.choices]
            for price in (prices.first, prices.later)
        )
        value, mass = self.stopping(decision), self.weighted(*decision.mix)
        shape = (3,) * self.markers + (-1,)
        _induce(value.reshape(shape), mass.reshape(shape), later, ())
        root = len(value) - 1
        choice = int(
            (first + value[root - self.strides] + value[root - 2 * self.strides]).min(axis=0).argmin()
        )

        tests, value, mass = self.choices[:, choice], value[:, choice], mass[:, choice]
        path = np.full((len(decision.results), self.markers), -1, np.int8)
        going, state = np.arange(len(path)), np.full(len(path), root)
        for step in range(self.markers):
            here, which = np.unique(state, return_inverse=True)
            untried = here[:, None] // self.strides % 3 == UNTRIED
            down = self.strides * untried
            options = mass[here, None] * (later if step else first)[:, choice]
            options = np.where(
                untried, options + value[here[:, None] - down] + value[here[:, None] - 2 * down], np.inf
            )
            people = np.column_stack([side[here, choice] for side in self.by_status]) * decision.mix
            options = np.column_stack([(people @ decision.losses.table.T).min(axis=1), options])
            least = options.min(axis=1, keepdims=True)
            marker = (options <= least + TIE / 100 * np.abs(least)).argmax(axis=1)[which] - 1
            going, state, marker = going[marker >= 0], state[marker >= 0], marker[marker >= 0]
            path[going, step] = tests[marker]
            state = state - self.strides[marker] * (UNTRIED - decision.results[going, tests[marker]])
        return along(decision, path)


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
    leaf = np.unique(
        np.where(path >= 0, results + 1, 0) @ 3 ** np.arange(path.shape[1]), return_inverse=True
    )[1]
    people = np.column_stack([np.bincount(leaf, cells) for cells in decision.cells]) * decision.mix
    actions = (people @ decision.losses.table.T).argmin(axis=1).astype(np.int8)[leaf]
    outset = [int(test) for test in path[0, :1] if test >= 0]
    given[:, outset] = False
    protocol = decision.protocol(None, outset, given, actions, path)
    return Strategy(ADAPTIVE, protocol, tuple(range(len(decision.losses.actions))))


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
        chances = cases + others, cases / (cases + others) if cases + others else np.nan
        test = int(path[cells[0], step]) if step < path.shape[1] else -1
        if test < 0:
            yield Node(parent, positive, None, int(outcome[cells[0]]), *chances)
        else:
            yield Node(parent, positive, test, None, *chances)
            queue += [
                (number, sign, cells[decision.results[cells, test] == sign], step + 1)
                for sign in (True, False)
            ]
