"""The table `notes`: the notes of all the other tables, once for each subject and code."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from screening.analysis.notes import objects
from screening.analysis.rows import Rows, rows
from screening.stats.distributions.beta import Array
from screening.tables import TABLES

Subject = tuple[str | None, ...]  # the values of a table's `subject` columns
# The columns of `notes` that repeat a part of the subject, by the column that they come from.
_REPEATED = {
    "scenario": "scenario",
    "study": "study",
    "population": "study",
    "test": "test",
    "strategy": "strategy",
}


def table(parts: Iterable[Rows]) -> Iterator[Rows]:
    """The rows of `notes`. Notes with one code but different words, as for the two statuses, share one."""
    found: dict[str, dict[tuple[Subject, str], dict[str, None]]] = {}
    for part in parts:
        for subject, code, text in _notes_of(part):
            found.setdefault(part.table, {}).setdefault((subject, code), {})[text] = None
    for name, texts in found.items():
        subjects = [subject for subject, _ in texts]
        by_column = zip(TABLES[name].subject, zip(*subjects, strict=True), strict=True)
        yield rows(
            "notes",
            table=name,
            subject=[", ".join(filter(None, subject)) for subject in subjects],
            code=[code for _, code in texts],
            text=[" ".join(own) for own in texts.values()],
            **{_REPEATED[column]: list(values) for column, values in by_column if column in _REPEATED},
        )


def _notes_of(part: Rows) -> Iterator[tuple[Subject, str, str]]:
    for column in part.notes:
        worded = [[(note.code, str(note)) for note in notes] for notes in column.distinct]
        places = np.flatnonzero(np.array(list(map(bool, worded)))[column.codes])
        keys = [_values(part.columns.get(name), places) for name in TABLES[part.table].subject]
        for *subject, index in dict.fromkeys(zip(*keys, column.codes[places].tolist(), strict=True)):
            yield from ((tuple(subject), code, text) for code, text in worded[index])


def _values(column: Any, places: Array) -> Iterable[str | None]:
    """The cells of a column of `Rows` at some places."""
    if isinstance(column, pa.DictionaryArray):
        return objects(column.dictionary.to_pylist())[column.indices.to_numpy()[places]]
    if isinstance(column, pa.Array):
        return column.take(places).to_pylist()
    if isinstance(column, list | np.ndarray):
        return objects(column)[places]
    return [column] * len(places)
