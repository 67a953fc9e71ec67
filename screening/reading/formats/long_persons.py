"""Shortens a long list in which an identifier repeats, by whole people and not by rows.

One identifier stands for all whose rows are alike, so joining its rows gives what joining everybody's would.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from screening.reading.cells import values
from screening.reading.table import tidy
from screening.stats.distributions.beta import Array

Record = tuple[int, Sequence[str]]  # a row's number, and its cells


class Identifiers:
    """Records each row's identifier as the rows go by, as a hash."""

    def __init__(self, column: int) -> None:
        self.column = column
        self.hashes = array("q")

    def recording(self, records: Iterable[Record]) -> Iterator[Record]:
        column, append = self.column, self.hashes.append
        for record in records:
            number, row = record
            name = row[column] if column < len(row) else ""
            if len(name) < 5 or not name.isalnum():  # most need no tidying, and there may be millions
                name = tidy(name)
                name = f" {number}" if values.is_blank(name) else name  # a person of its own
            append(hash(name))
            yield record

    def any_repeats(self) -> bool:
        ordered = np.sort(np.frombuffer(self.hashes, np.int64))
        return bool((ordered[1:] == ordered[:-1]).any())

    def weights(
        self, records: Iterable[Record], meaning: Callable[[Sequence[str]], str], kept: set[int]
    ) -> Array:
        """How many rows each stands for; 0 for most. A person with a row numbered in `kept` stands alone."""
        texts = (str(number) if number in kept else f"\0{meaning(row)}" for number, row in records)
        by_row = np.fromiter(map(hash, texts), np.int64)
        _, first_row, person = np.unique(self.hashes, return_index=True, return_inverse=True)
        # A sum, so that the order of a person's rows does not matter.
        by_person = np.zeros(len(first_row), np.int64)
        np.add.at(by_person, person, by_row)
        in_order = np.argsort(first_row)
        _, first_alike, alike = np.unique(by_person[in_order], return_index=True, return_counts=True)
        weights = np.zeros(len(first_row), np.int64)
        weights[in_order[first_alike]] = alike
        return weights[person]
