"""The notes beside numbers: arrays of `Notes` with one for each row, and their codes within a column."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from screening.messages.base import Message, Notes
from screening.messages.notes import Measure, Status
from screening.stats.distributions.beta import Array

MEASURES: tuple[Measure, Measure] = ("sensitivity", "specificity")  # by status
STATUSES: tuple[Status, Status] = ("diseased", "healthy")


def objects(values: Sequence[object] | Array) -> Array:
    """Texts or `Notes` as an array."""
    return np.array(values, dtype=object)


def for_each(rows: int, *notes: Message | Notes | None) -> Array:
    """The same notes, or none, on each of so many rows."""
    return np.full(rows, Notes(*notes), dtype=object)


def noted(notes: Array, where: Array | np.bool_, note: Message | Notes | None) -> Array:
    """The notes, with one more on some rows."""
    if not where.any():
        return notes
    before = NoteColumn.from_array(notes[where].ravel())
    notes = notes.copy()
    notes[where] = objects([Notes(one, note) for one in before.distinct])[before.codes]
    return notes


class NoteColumn(NamedTuple):
    """A column of notes. It may have millions of rows, but few different ones."""

    distinct: list[Notes]
    codes: Array  # by row, the place of its notes in `distinct`

    @classmethod
    def from_array(cls, notes: Array) -> Self:
        # Rows with the same notes nearly always share one object, and an identity is quick to compare.
        places: dict[int, int] = {}
        index = np.array([places.setdefault(identity, len(places)) for identity in map(id, notes)], np.int32)
        distinct = dict(zip(map(id, notes), notes, strict=True)).values()
        return cls([Notes(one) for one in distinct], index)

    @classmethod
    def from_value(cls, notes: Message | Notes | Sequence[Notes] | Array, rows: int) -> Self:
        """The column from each row's notes, or from notes that all the rows share."""
        if isinstance(notes, Message | Notes):
            return cls([Notes(notes)], np.zeros(rows, np.int32))
        return cls.from_array(np.asarray(notes, dtype=object))

    @classmethod
    def interleaved(cls, columns: Sequence[Message | Notes | Array], rows: int) -> Self:
        """The first row of each column, then the second of each, and so on. Columns often recur."""
        distinct: list[Notes] = []
        indices = {}
        for identity, notes in {id(notes): notes for notes in columns}.items():
            own = cls.from_value(notes, rows)
            indices[identity] = own.codes + len(distinct)
            distinct += own.distinct
        return cls(distinct, np.column_stack([indices[id(notes)] for notes in columns]).ravel())
