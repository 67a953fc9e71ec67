"""Rows of the result tables, held column by column, since a dataset may give millions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from screening.analysis.notes import NoteColumn, objects
from screening.messages.base import Message, Notes, Phrase
from screening.problems import Problem
from screening.stats.distributions.beta import Array, Intervals
from screening.tables import TABLES

LONG = 20_000  # rows, past which it pays to convert each text once
_NAMES = {name: {column.name for column in table.columns} for name, table in TABLES.items()}


class Rows(NamedTuple):
    table: str
    length: int
    columns: Mapping[str, Any]
    notes: Sequence[NoteColumn] = ()  # the messages behind the columns that hold notes

    def notes_by_row(self) -> list[Notes]:
        columns = [objects(column.distinct)[column.codes] for column in self.notes]
        return [Notes(*(column[row] for column in columns)) for row in range(self.length)]


def rows(table: str, /, **columns: Any) -> Rows:
    """Rows of a table from its columns. A single value stands for all rows; a column left out is empty.

    A phrase is put into words here. So are the column `note` and any other `Notes`, which also go into the
    table `notes`.
    """
    assert columns.keys() <= _NAMES[table], columns.keys() - _NAMES[table]
    lengths = {len(value) for value in columns.values() if isinstance(value, list | np.ndarray | pa.Array)}
    assert len(lengths) <= 1, table
    length = lengths.pop() if lengths else 1
    notes = []
    for name, value in columns.items():
        if isinstance(value, Notes) or (name == "note" and value is not None):
            coded = value if isinstance(value, NoteColumn) else NoteColumn.from_value(value, length)
            columns[name] = _spread(list(map(str, coded.distinct)), coded.codes)
            notes += [coded] if any(coded.distinct) else []
        elif isinstance(value, Phrase):
            columns[name] = str(value)
    return Rows(table, length, columns, notes)


def problem_rows(problems: Iterable[Problem]) -> Iterator[Rows]:
    return (rows("problems", **problem.as_row()) for problem in problems)


class Estimated(NamedTuple):
    """One measure by one method, for each of several subjects, such as the tests of a study."""

    method: str
    intervals: Intervals
    model: str | Array
    note: Message | Notes | Array
    measure: str | None = None
    prevalence: float | Array | None = None  # at which it holds


def undefined(subjects: int) -> Intervals:
    return Intervals(*np.full((3, subjects), np.nan))


def estimate_rows(table: str, subjects: Mapping[str, Any], estimates: Sequence[Estimated]) -> Rows:
    """For each subject, a row from each estimate. `subjects` holds the columns that say who they are."""
    shape = len(estimates[0].intervals.estimate), len(estimates)
    subject, which = np.indices(shape, np.int32).reshape(2, -1)
    columns: dict[str, Any] = {"note": NoteColumn.interleaved([one.note for one in estimates], shape[0])}
    for name in Intervals._fields:
        columns[name] = np.column_stack([getattr(one.intervals, name) for one in estimates]).ravel()
    for name in ("method", "model", "measure", "prevalence"):
        values = [getattr(one, name) for one in estimates]
        if all(isinstance(value, str) for value in values):
            columns[name] = _spread(values, which)
        elif values[0] is not None:
            grid = np.empty(shape, dtype=float if name == "prevalence" else object)
            for place, value in enumerate(values):
                grid[:, place] = value
            columns[name] = grid.ravel()
    for name, value in subjects.items():
        if isinstance(value, np.ndarray) and value.dtype != object:
            columns[name] = value[subject]
        else:
            columns[name] = value if isinstance(value, str) else _spread(value, subject)
    return rows(table, **columns)


def _spread(values: Sequence[str], index: Array) -> Array | pa.DictionaryArray:
    if len(index) > LONG:
        return pa.DictionaryArray.from_arrays(index, pa.array(values, pa.large_string()))
    return objects(values)[index]
