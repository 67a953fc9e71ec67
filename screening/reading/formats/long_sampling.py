"""Everybody's weight, cluster and stratum, recorded while a long list is shortened."""

from array import array
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from screening.reading.table import DesignColumns, TextColumn

_BATCH_ROWS = 100_000


class SamplingCells:
    """The cells of those columns in every row, packed into Arrow arrays a batch at a time."""

    def __init__(self, columns: Mapping[str, int], headings: Sequence[str]) -> None:
        self.columns, self.headings = columns, headings
        self.numbers, self.kept_rows = array("q"), array("q")
        self.waiting: dict[str, list[str]] = {role: [] for role in columns}
        self.packed: dict[str, list[pa.Array]] = {role: [] for role in columns}

    def add(self, numbers: Sequence[int], kept_rows: list[int], columns: Sequence[Sequence[str]]) -> None:
        """Record some rows, each with the index of the kept row that stands for it."""
        self.numbers.extend(numbers)
        self.kept_rows.fromlist(kept_rows)
        for role, cells in self.waiting.items():
            cells += columns[self.columns[role]]
            if len(cells) >= _BATCH_ROWS:
                self._pack(role)

    def _pack(self, role: str) -> None:
        self.packed[role].append(pa.array(self.waiting[role], pa.large_string()))
        self.waiting[role].clear()

    def design_columns(self, kept_numbers: Sequence[int]) -> DesignColumns:
        columns = {}
        for role, index in self.columns.items():
            self._pack(role)
            coded = pa.concat_arrays(self.packed.pop(role)).dictionary_encode()
            distinct = coded.dictionary.to_numpy(zero_copy_only=False).tolist()
            make = TextColumn if role == "weight" else TextColumn.coded  # weights are tidied only if need be
            columns[role] = make(self.headings[index], distinct, coded.indices.to_numpy())
        return DesignColumns(np.array(self.numbers), np.array(kept_numbers)[self.kept_rows], columns)
