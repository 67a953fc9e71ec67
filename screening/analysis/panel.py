"""A dataset's tests, and the cells that a set of them can show.

A cell is one pattern of results. A marker is a graded or measured test; each of its cut-offs is a test.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from screening import labels
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import cross


def signs(patterns: Sequence[str]) -> Array:
    """Patterns × tests: 1 for positive, 0 for negative, -1 for not done."""
    letters = np.frombuffer("".join(patterns).encode(), np.uint8).reshape(len(patterns), -1)
    return (letters == ord("+")).astype(np.int8) - (letters == ord("?"))


def columns(some: Sequence[str], among: Sequence[str]) -> list[int]:
    """The index of each of some tests in a list of tests."""
    return [list(among).index(test) for test in some]


class Combination(NamedTuple):
    """A test, or the AND or the OR of two."""

    tests: tuple[str, ...]
    either: bool = False

    @property
    def label(self) -> str:
        if len(self.tests) == 1:
            return self.tests[0]
        return labels.rule("OR" if self.either else "AND", [labels.quoted(test) for test in self.tests])

    def positive(self, tests: Sequence[str], results: Array) -> Array:
        """Whether it is positive in each row of `results`, whose columns are `tests`."""
        own = results[:, columns(self.tests, tests)]
        return own.sum(axis=1) >= (1 if self.either else len(self.tests))


@dataclass(frozen=True)
class Panel:
    markers: dict[str, str]  # by test, in the dataset's order; a plain test is its own marker

    @cached_property
    def _places(self) -> dict[str, int]:
        return {test: place for place, test in enumerate(self.markers)}

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for test, marker in self.markers.items():
            for name in {test, marker}:
                found.setdefault(name, []).append(test)
        return found

    def in_order(self, tests: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(set(tests), key=self._places.__getitem__))

    def named(self, name: str) -> list[str]:
        """The test of this name, or every cut-off of the marker of this name."""
        return list(self._by_name.get(name, ()))

    def bundle(self, key: str) -> list[str]:
        """Splits a key that the user wrote, such as `A + B`, into names. A name may itself hold a plus."""
        names = {*self.markers, *self.markers.values()}

        def split(text: str) -> list[str] | None:
            if text.strip() in names:
                return [text.strip()]
            for place, letter in enumerate(text):
                first = text[:place].strip()
                if letter == "+" and first in names and (rest := split(text[place + 1 :])):
                    return [first, *rest]
            return None

        return split(key) or [part.strip() for part in key.split("+")]

    def markers_of(self, tests: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(self.markers[test] for test in tests))

    def by_marker(self, tests: Sequence[str]) -> list[list[int]]:
        """The places of the tests, grouped by marker."""
        groups = groupby(range(len(tests)), lambda place: self.markers[tests[place]])
        return [list(group) for _, group in groups]

    def pairs(self, tests: Iterable[str]) -> list[tuple[str, str]]:
        """Every two tests that are not cut-offs of one marker."""
        every = combinations(self.in_order(tests), 2)
        return [(first, second) for first, second in every if self.markers[first] != self.markers[second]]

    def combinations(self, tests: Sequence[str]) -> list[Combination]:
        """Each test, and then the AND and the OR of each pair."""
        found = [Combination((test,)) for test in self.in_order(tests)]
        for pair in self.pairs(tests):
            found += [Combination(pair, either=False), Combination(pair, either=True)]
        return found

    def cells(self, tests: Sequence[str]) -> Array:
        """Cells × tests. A marker's cut-offs run from lenient to strict, so m of them give m + 1 cells."""
        cuts = [len(group) for group in self.by_marker(tests)]
        return cross([np.tri(m + 1, m, -1, dtype=bool)[::-1] for m in cuts])

    def count_cells(self, tests: Sequence[str]) -> int:
        return math.prod(len(group) + 1 for group in self.by_marker(tests))

    def cell_index(self, tests: Sequence[str], positive: Array) -> Array:
        """The cell of each row of results."""
        groups = self.by_marker(tests)
        negatives = [(~positive[:, group]).sum(axis=1) for group in groups]
        return np.ravel_multi_index(negatives, [len(group) + 1 for group in groups])
