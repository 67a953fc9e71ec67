"""The ways in which a tree can read a marker, and what it may know of the marker afterwards.

A marker's level is the number of its cut-offs that are positive. It is given once and paid for once, and
then shows its level. Only where cut-offs have prices of their own is there a choice: paying for one shows it
and every cut-off that is no dearer.
"""

from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from screening.stats.decision.problem import Decision
from screening.stats.distributions.beta import Array

_MOST_CUT_OFFS_COMBINED = 4


class MarkerReading(NamedTuple):
    """One way to measure a marker: what is paid for, and what it shows."""

    test: int  # the cut-off whose prices are paid
    digits: tuple[int, ...]  # the spans that it tells apart, the lowest first


class MarkerStates(NamedTuple):
    """A marker's states: a digit for each span of levels that it can show, and a last one for untried."""

    spans: tuple[range, ...]
    readings: tuple[MarkerReading, ...]

    @property
    def untried(self) -> int:
        """The digit of the marker before it is given."""
        return len(self.spans) - 1

    @property
    def matrix(self) -> Array:
        """Digits × levels: whether the level lies in the span."""
        inside = np.zeros((len(self.spans), len(self.spans[-1])))
        for digit, span in enumerate(self.spans):
            inside[digit, span.start : span.stop] = 1
        return inside


def marker_states(decision: Decision) -> list[MarkerStates]:
    """For each marker, the states that a tree may know it to be in, at this decision's prices."""
    incomplete = decision.maxima is not None
    markers = []
    for tests in decision.cut_offs:
        prices = tuple(decision.prices.for_test(test) for test in tests)
        markers.append(_states(tuple(tests), prices, incomplete))
    return markers


@lru_cache(maxsize=64)
def _states(tests: tuple[int, ...], prices: tuple[tuple[float, ...], ...], incomplete: bool) -> MarkerStates:
    levels = len(tests) + 1
    digits: dict[range, int] = {}
    readings = []
    for paid in dict.fromkeys(prices):
        # Each cut-off is known by the lowest level at which it is positive.
        no_dearer = (np.array(prices) <= paid).all(axis=1)
        shown = tuple((np.flatnonzero(no_dearer) + 1).tolist())
        for cuts in _coarsenings(shown) if incomplete else [shown]:
            spans = [range(start, stop) for start, stop in pairwise([0, *cuts, levels])]
            own = tuple(digits.setdefault(span, len(digits)) for span in spans)
            readings.append(MarkerReading(tests[prices.index(paid)], own))
    return MarkerStates((*digits, range(levels)), tuple(readings))


def _coarsenings(cuts: tuple[int, ...]) -> list[tuple[int, ...]]:
    """These cut-offs and their subsets: incomplete data may identify merged grades but not each one."""
    sizes = range(1, len(cuts)) if len(cuts) <= _MOST_CUT_OFFS_COMBINED else [1]
    found = [cuts]
    for size in sizes:
        found += combinations(cuts, size)
    return found
