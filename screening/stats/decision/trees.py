"""The optimal decision tree, by backward induction over every state of knowledge.

A state has a digit for each marker: what it showed, or that it is untried. Values are weighted by the chance
of reaching the state, so that the value of a test is a plain sum over its results.
"""

from typing import NamedTuple

import numpy as np

from screening.stats.decision import lattice, readings
from screening.stats.decision.problem import TIE, Decision, Strategy
from screening.stats.distributions.beta import Array


class Option(NamedTuple):
    """One reading of one marker. Its branches run from the lowest levels to the highest."""

    marker: int
    test: int  # whose prices are paid
    moves: list[int]  # by branch: what it adds to the number of the state
    lowest: list[int]  # by branch: its lowest level


class Lattice:
    """The chance of every state, by status. The last state is the root, where nothing is tried."""

    def __init__(self, decision: Decision) -> None:
        self.digits = readings.of(decision)
        self.markers = len(self.digits)
        self.shape = np.array([len(marker.spans) for marker in self.digits])
        self.strides = self.shape.prod() // self.shape.cumprod()
        self.options = []
        for number, (marker, stride) in enumerate(zip(self.digits, self.strides.tolist(), strict=True)):
            for test, digits in marker.readings:
                moves = [(digit - marker.untried) * stride for digit in digits]
                lowest = [marker.spans[digit].start for digit in digits]
                self.options.append(Option(number, test, moves, lowest))

        matrices = [marker.matrix for marker in self.digits]
        self.by_status = [lattice.sums_by(decision, cells, matrices).ravel() for cells in decision.cells]
        known = lattice.identified_by(decision, matrices)
        self.unknown = None if known is None else ~known.ravel()

    @property
    def size(self) -> int:
        return self.by_status[0].size

    def untried(self, states: Array) -> Array:
        """States × markers."""
        return states[:, None] // self.strides % self.shape == self.shape - 1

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
        if readings.of(decision) != self.digits:  # other prices have changed what each payment shows
            return Lattice(decision).solve(decision, surcharge)
        prices = decision.prices
        first = (1 + surcharge) * prices.first + prices.harm
        later = (1 + surcharge) * prices.later + prices.harm
        value = self.stopping(decision)
        mass = self.weighted(*decision.mix)
        shape = (*self.shape, 1)  # the last axis keeps a single state an array, to be written in place
        self._induce(value.reshape(shape), mass.reshape(shape), later.tolist(), ())
        return self._descend(decision, value, mass, first, later)

    def _induce(self, value: Array, mass: Array, costs: list[float], place: tuple[slice | int, ...]) -> None:
        """Settle the states in which the next marker is tried; in the rest, trying it is one more option."""
        if len(place) == self.markers:
            return
        marker = self.digits[len(place)]
        last = marker.untried
        self._induce(value, mass, costs, (*place, slice(last)))
        untried = value[*place, last]
        for test, digits in marker.readings:
            testing = mass[*place, last] * costs[test]
            for digit in digits:
                testing += value[*place, digit]
            np.minimum(untried, testing, out=untried)
        self._induce(value, mass, costs, (*place, last))

    def _descend(self, decision: Decision, value: Array, mass: Array, first: Array, later: Array) -> Strategy:
        """Lead every cell down from the root, by the best option in each state."""
        markers = np.array([option.marker for option in self.options])
        tests = np.array([option.test for option in self.options])
        # The branches of all options in one row, in which each option's own follow each other.
        branches = np.array([len(option.moves) for option in self.options])
        starts = branches.cumsum() - branches
        owner = np.repeat(np.arange(len(branches)), branches)
        moves = np.concatenate([option.moves for option in self.options])
        lowest = np.concatenate([option.lowest for option in self.options])
        most_levels = len(decision.tests) + 1
        thresholds = owner * most_levels + lowest

        path, seen = no_tests(decision)
        cells = np.arange(len(path))
        state = np.full(len(path), self.size - 1)
        for step in range(self.markers):
            states, which = np.unique(state, return_inverse=True)
            available = self.untried(states)[:, markers]
            after = value[states[:, None] + moves * available[:, owner]]
            cost = mass[states, None] * (later if step else first)[tests]
            testing = np.where(available, cost + np.add.reduceat(after, starts, axis=1), np.inf)
            people = np.column_stack([side[states] for side in self.by_status]) * decision.mix
            stopping = (people @ decision.losses.table.T).min(axis=1)

            option = _best_option(stopping, testing)[which]
            tested = option >= 0
            if not tested.any():
                break
            cells, state, option = cells[tested], state[tested], option[tested]
            level = decision.levels[markers[option], cells]
            branch = thresholds.searchsorted(option * most_levels + level, side="right") - 1
            path[cells, step] = tests[option]
            seen[cells, markers[option]] = lowest[branch]
            state = state + moves[branch]
        return along(decision, path, seen)


def _best_option(stopping: Array, testing: Array) -> Array:
    """For each state, the option to take, or -1 to stop. A tie goes to stopping, then to the first option."""
    options = np.column_stack([stopping, testing])
    least = options.min(axis=1, keepdims=True)
    tied_for_best = options <= least + TIE / 100 * np.abs(least)
    return tied_for_best.argmax(axis=1) - 1


def no_tests(decision: Decision) -> tuple[Array, Array]:
    """The `path` and the `seen` of the tree that tests nobody."""
    path = np.full((len(decision.results), len(decision.cut_offs)), -1, np.int16)
    return path, path.copy()


def along(decision: Decision, path: Array, seen: Array) -> Strategy:
    """The tree that gives each cell these tests in turn, and then takes the best action on what was seen."""
    given = np.zeros((len(path), len(decision.tests) + 1), bool)
    np.put_along_axis(given, path.astype(int), True, axis=1)
    given = given[:, :-1]
    # Cells share a leaf if every marker showed the same in them, or was not given.
    outcomes = [len(cuts) + 2 for cuts in decision.cut_offs]
    _, leaf = np.unique(np.ravel_multi_index(tuple(seen.T + 1), outcomes), return_inverse=True)
    people = np.column_stack([np.bincount(leaf, cells) for cells in decision.cells]) * decision.mix
    actions = (people @ decision.losses.table.T).argmin(axis=1).astype(np.int8)[leaf]
    outset = [int(test) for test in path[0, :1] if test >= 0]
    given[:, outset] = False
    protocol = decision.protocol(None, outset, given, actions, path, seen)
    return Strategy(protocol, tuple(range(len(decision.losses.actions))))
