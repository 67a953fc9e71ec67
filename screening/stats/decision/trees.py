"""The optimal decision tree, by backward induction over every state of knowledge.

A state has a digit for each marker: what it showed, or that it is untried. Values are weighted by the chance
of reaching the state, so that the value of a test is a plain sum over its results.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from screening.stats.decision import lattice, readings
from screening.stats.decision.problem import TIE, Decision, Strategy
from screening.stats.distributions.beta import Array

_STATES_UNSPLIT, _STATES_AT_ONCE = 3**6, 2**18


def worth_threads(states: int) -> bool:
    """Whether threads pay. Smaller lattices spend their time in Python, and larger ones take much memory."""
    return 3**11 <= states <= 3**13


class Option(NamedTuple):
    """One reading of one marker. Its branches run from the lowest levels to the highest."""

    marker: int
    test: int  # whose prices are paid
    moves: list[int]  # by branch: what it adds to the number of the state
    lowest: list[int]  # by branch: its lowest level


class Lattice:
    """Backward induction over the states of knowledge, of which k yes/no tests have 3ᵏ.

    value(state) = min(the best action's loss, over tests: P(state)·cost + Σ value(state with each result))

    It holds each state's probability by status, so it serves at any prevalence and losses. The last state is
    the root, where nothing is tried.
    """

    def __init__(self, decision: Decision) -> None:
        self.digits = readings.marker_states(decision)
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
        """The number of states."""
        return self.by_status[0].size

    def untried(self, states: Array) -> Array:
        """States × markers: whether the marker has not been given yet."""
        return states[:, None] // self.strides % self.shape == self.shape - 1

    def weighted(self, diseased: float, healthy: float) -> Array:
        """By state: its probability among the diseased and among the healthy, summed with these weights."""
        return _weighted(self.by_status, (diseased, healthy))

    def stopping(self, decision: Decision) -> Array:
        """By state: the loss of the best action; infinite where the data do not identify the state."""
        loss = _stopping(decision, self.by_status)
        if self.unknown is not None:
            loss[self.unknown] = np.inf
        return loss

    def solve(self, decision: Decision, surcharge: float = 0) -> Strategy:
        """The tree with the least total loss, if each unit of money counts 1 + `surcharge`."""
        # Other prices may have changed what each payment shows.
        if readings.marker_states(decision) != self.digits:
            return Lattice(decision).solve(decision, surcharge)
        prices = decision.prices
        first = (1 + surcharge) * prices.first + prices.harm
        later = (1 + surcharge) * prices.later + prices.harm
        return self._descend(decision, self._values(decision, later.tolist()), first, later)

    def _values(self, decision: Decision, costs: list[float]) -> Array:
        """The least loss from each state on.

        The states form a matrix, with a row for each state of the leading markers. Rows with as many markers
        untried do not need each other, so they are solved together, in long runs of memory.
        """
        if self.size <= _STATES_UNSPLIT:
            least, mass = self.stopping(decision), self.weighted(*decision.mix)
            shape = (*self.shape, 1)  # the last axis keeps a single state an array, to be written in place
            _induce(least.reshape(shape), mass.reshape(shape), self.digits, costs, ())
            return least
        leading = self.markers // 2
        width = int(self.shape[leading:].prod())
        value = np.empty((self.size // width, width))
        untried = self.untried(np.arange(len(value)) * width)[:, :leading]
        options = [option for option in self.options if option.marker < leading]
        for rows in _layers(untried.sum(axis=1), max(_STATES_AT_ONCE // width, 1)):
            chances = [side.reshape(value.shape)[rows] for side in self.by_status]
            least, mass = _stopping(decision, chances), _weighted(chances, decision.mix)
            if self.unknown is not None:  # nobody may be led where the data leave it open
                least[self.unknown.reshape(value.shape)[rows]] = np.inf
            for option in options:
                able = np.flatnonzero(untried[rows, option.marker])
                testing = mass[able] * costs[option.test]
                for move in option.moves:
                    testing += value[rows[able] + move // width]
                least[able] = np.minimum(least[able], testing, out=testing)
            shape = (*self.shape[leading:], len(rows))
            least, mass = (np.ascontiguousarray(one.T).reshape(shape) for one in (least, mass))
            _induce(least, mass, self.digits[leading:], costs, ())
            value[rows] = least.reshape(width, -1).T
        return value.ravel()

    def _descend(self, decision: Decision, value: Array, first: Array, later: Array) -> Strategy:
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
            chances = [side[states] for side in self.by_status]
            cost = _weighted(chances, decision.mix)[:, None] * (later if step else first)[tests]
            testing = np.where(available, cost + np.add.reduceat(after, starts, axis=1), np.inf)
            people = np.column_stack(chances) * decision.mix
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
        return from_paths(decision, path, seen)


def _layers(untried: Array, at_once: int) -> Iterator[Array]:
    """Batches of rows with equally many untried markers, the fewest first."""
    for number in range(untried.max() + 1):
        rows = np.flatnonzero(untried == number)
        yield from np.array_split(rows, -(-len(rows) // at_once))


def _weighted(chances: Sequence[Array], by_status: Array | Sequence[float]) -> Array:
    total = chances[0] * by_status[0]
    total += chances[1] * by_status[1]
    return total


def _stopping(decision: Decision, chances: Sequence[Array]) -> Array:
    """The loss of the best action, in states that have these chances by status."""
    first, *others = decision.losses.table * decision.mix
    loss = _weighted(chances, first)
    for action in others:
        np.minimum(loss, _weighted(chances, action), out=loss)
    return loss


def _induce(
    value: Array,
    mass: Array,
    markers: Sequence[readings.MarkerStates],
    costs: list[float],
    place: tuple[slice | int, ...],
) -> None:
    """Backward induction in place: first the states in which the next marker is tried, then the rest."""
    if len(place) == len(markers):
        return
    marker = markers[len(place)]
    last = marker.untried
    _induce(value, mass, markers, costs, (*place, slice(last)))
    untried = value[*place, last]
    for test, digits in marker.readings:
        testing = mass[*place, last] * costs[test]
        for digit in digits:
            testing += value[*place, digit]
        np.minimum(untried, testing, out=untried)
    _induce(value, mass, markers, costs, (*place, last))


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


def from_paths(decision: Decision, path: Array, seen: Array) -> Strategy:
    """The tree that gives each cell these tests in turn, and then takes the best action on what was seen.

    Parameters
    ----------
    path : cells × steps, the test given at each, or -1
    seen : cells × markers, the lowest level of the branch taken, or -1
    """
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
