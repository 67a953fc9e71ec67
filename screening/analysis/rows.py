"""Collects rows for the result tables, column by column, since a dataset may give millions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from screening.problems import Problem
from screening.stats.distributions.beta import Array, Intervals
from screening.tables import FLAG, NUMBER, TABLES, TEXT, WHOLE

_DIGITS = 12
_LONG = 20_000


def texts(values: Sequence[str]) -> Array:
    return np.array(values, dtype=object)


def sentences(*parts: str | None) -> str:
    return " ".join(dict.fromkeys(part for part in parts if part))


def noted(notes: Array, where: Array, text: str) -> Array:
    """The notes, with a sentence added to some."""
    if where.any():
        notes = notes.copy()
        notes[where] = [f"{note} {text}" if note else text for note in notes[where]]
    return notes


class Rows:
    def __init__(self, dataset: str) -> None:
        self.dataset = dataset
        self.chunks: dict[str, list[tuple[int, dict[str, Any]]]] = defaultdict(list)

    def add(self, table: str, **columns: Any) -> None:
        """Add rows. A single value stands for all of them, and a column left out is empty."""
        assert columns.keys() <= _NAMES[table], columns.keys() - _NAMES[table]
        lengths = {
            len(value) for value in columns.values() if isinstance(value, list | np.ndarray | pa.Array)
        }
        assert len(lengths) <= 1, table
        self.chunks[table].append((lengths.pop() if lengths else 1, {"dataset": self.dataset, **columns}))

    def add_problem(self, problem: Problem) -> None:
        self.add("problems", **problem._asdict())

    def problems(self) -> list[Problem]:
        return [Problem(**row) for row in to_arrow("problems", [self]).drop_columns("dataset").to_pylist()]

    def add_intervals(
        self, table: str, items: Mapping[str, Any], lines: Sequence[tuple[Intervals, dict]]
    ) -> None:
        """For each item, such as a study's test, a row from each line, such as a measure by one method."""
        count = len(lines[0][0].estimate)
        columns: dict[str, Any] = {
            name: np.stack([interval[i] for interval, _ in lines], axis=1).ravel()
            for i, name in enumerate(Intervals._fields)
        }
        item, line = np.divmod(np.arange(count * len(lines)), len(lines))
        for name in lines[0][1]:
            if all(isinstance(extra[name], str) for _, extra in lines):
                columns[name] = _spread([extra[name] for _, extra in lines], line)
                continue
            grid = np.empty(
                (count, len(lines)), dtype=float if name in ("prevalence", "apparent") else object
            )
            for j, (_, extra) in enumerate(lines):
                grid[:, j] = extra[name]
            columns[name] = grid.ravel()
        for name, value in items.items():
            columns[name] = value if isinstance(value, str) else _spread(value, item)
        self.add(table, **columns)


def _spread(values: Sequence[str], index: Array) -> Array | pa.Array:
    """For a long column, each text is converted once and not once a row."""
    return pa.array(values, pa.large_string()).take(index) if len(index) > _LONG else texts(values)[index]


_NAMES = {name: {column.name for column in table.columns} for name, table in TABLES.items()}


def to_arrow(table: str, collected: Sequence[Rows]) -> pa.Table:
    chunks = [chunk for rows in collected for chunk in rows.chunks.get(table, ())]
    # Short chunks are converted together, and each long one by itself.
    runs = [list(run) for _, run in groupby(chunks, lambda chunk: id(chunk) if chunk[0] > _LONG else None)]
    return pa.concat_tables(_converted(table, run) for run in runs or [[]])


def _converted(table: str, chunks: Sequence[tuple[int, dict[str, Any]]]) -> pa.Table:
    total = sum(count for count, _ in chunks)
    arrays = {}
    for name, kind, _ in TABLES[table].columns:
        if total > _LONG and len(chunks) == 1 and isinstance(whole := chunks[0][1].get(name), str | pa.Array):
            arrays[name] = _text(pa.repeat(whole, total) if isinstance(whole, str) else whole)
            continue
        values = np.full(total, np.nan if kind == NUMBER else None, dtype=float if kind == NUMBER else object)
        start = 0
        for count, columns in chunks:
            if columns.get(name) is not None:
                values[start : start + count] = columns[name]
            start += count
        if kind == NUMBER:
            arrays[name] = pa.array(_rounded(values), mask=np.isnan(values))
        elif kind == TEXT:
            arrays[name] = _text(pa.array(values, pa.large_string()))
        else:
            arrays[name] = pa.array(values.tolist(), {WHOLE: pa.int64(), FLAG: pa.bool_()}[kind])
    return pa.table(arrays)


def _text(values: pa.Array) -> pa.Array:
    return pc.if_else(pc.equal(values, ""), None, values).cast(pa.large_string())


@np.errstate(all="ignore")
def _rounded(values: Array) -> Array:
    """Drop the last digits, which are floating-point noise and differ between machines."""
    places = _DIGITS - 1 - np.floor(np.log10(np.abs(values)))
    scale = 10.0 ** np.abs(places)
    rounded = np.where(places >= 0, np.round(values * scale) / scale, np.round(values / scale) * scale)
    return np.where(np.isfinite(rounded), rounded, values) + 0.0
