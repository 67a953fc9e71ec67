"""What every format is turned into: a grid of text, and then a table of headed columns."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from screening.reading.cells import synonyms
from screening.stats.distributions.beta import Array

HEAD_ROWS = 5000  # the first rows of a list, which are kept whole however long it is
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff\ufffe\uffff]")


def tidy(cell: str) -> str:
    """The cell without padding or invisible characters, and with one plain space for any run of them."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def _has_text(cell: str) -> bool:
    return cell.isalnum() or bool(tidy(cell))


def filled(row: Iterable[str]) -> int:
    """How many of the cells are not empty."""
    return sum(map(bool, row))


class Grid(NamedTuple):
    """The rows that are not blank, each with the number that the user's editor shows."""

    rows: list[list[str]]
    numbers: list[int]
    hidden: bool = False  # a hidden sheet is read only if the settings name it
    separator: str | None = None  # of a text file; it hints at the decimal mark
    headed: bool = False  # whether the format says that the first row is the header

    @classmethod
    def from_rows(cls, numbered: Iterable[tuple[int, list[str]]], **facts: Any) -> Self:
        kept = [(number, row) for number, row in numbered if _has_text("".join(row))]
        return cls([row for _, row in kept], [number for number, _ in kept], **facts)

    @property
    def rectangular(self) -> bool:
        """Whether it ends as a table does, in two rows with equally many cells, three or more."""
        widths = [filled(row) for row in self.rows[-2:]]
        return self.separator != " " and len(widths) == 2 and widths[0] == widths[1] > 2


@dataclass(frozen=True)
class TextColumn:
    """A column of text, held as its distinct values and a code for each row, so that each is parsed once."""

    heading: str
    values: list[str]  # the distinct ones
    codes: Array  # for each row, the index of its value

    @classmethod
    def from_cells(cls, heading: str, cells: Iterable[str]) -> Self:
        seen: dict[str, int] = {}
        codes = np.array([seen.setdefault(cell, len(seen)) for cell in cells], dtype=np.int32)
        return cls.coded(heading, list(seen), codes)

    @classmethod
    def coded(cls, heading: str, values: Sequence[str], codes: Array) -> Self:
        """From values and their codes by row. Values that are equal once they are tidied become one."""
        tidied: dict[str, int] = {}
        recode = np.array([tidied.setdefault(tidy(value), len(tidied)) for value in values], dtype=np.int32)
        return cls(heading, list(tidied), recode[codes])

    def map(self, function: Callable[[str], Any], dtype: Any = object) -> Array:
        return np.array([function(value) for value in self.values], dtype=dtype)[self.codes]

    def __getitem__(self, index: int) -> str:
        return self.values[self.codes[index]]

    def is_identifier(self, people: float) -> bool:
        """Whether this is an identifier, although its heading may be "study ID"."""
        return "id" in synonyms.words(self.heading) or self.tells_people_apart(people)

    def tells_people_apart(self, people: float) -> bool:
        """Whether the first rows have a value for each person, or many values with a few visits each."""
        rows = min(people, HEAD_ROWS)
        distinct = len(np.unique(self.codes[:HEAD_ROWS]))
        return distinct > max(rows / 2, 2) or distinct > max(rows / 5, 10)

    def keep(self, rows: Array) -> "TextColumn":
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return TextColumn(self.heading, [self.values[i] for i in used], codes)


class DesignColumns(NamedTuple):
    """The sampling weight, cluster and stratum of every row of a list, also of rows that were merged."""

    numbers: Array
    kept_as: Array  # the number of the table's row that stands for each
    columns: dict[str, TextColumn]  # by role

    def keep(self, rows: Array) -> "DesignColumns":
        columns = {role: replace(column, codes=column.codes[rows]) for role, column in self.columns.items()}
        return DesignColumns(self.numbers[rows], self.kept_as[rows], columns)


@dataclass(frozen=True)
class TextTable:
    """Headed columns of equal length. In a long list, one row may stand for many identical ones."""

    columns: list[TextColumn]
    numbers: Array  # the row that the editor shows
    weights: Array  # how many identical rows each stands for
    separator: str | None = None
    design_columns: DesignColumns | None = None

    def __len__(self) -> int:
        return len(self.numbers)

    def top(self) -> Grid:
        """The headings and the first rows, for a format that has no other place for its header."""
        rows = ([column[i] for column in self.columns] for i in range(min(len(self), 50)))
        return Grid.from_rows(enumerate([[column.heading for column in self.columns], *rows]), headed=True)

    def keep(self, rows: Array) -> "TextTable":
        if rows.all():
            return self
        columns = [column.keep(rows) for column in self.columns]
        return replace(self, columns=columns, numbers=self.numbers[rows], weights=self.weights[rows])


def cell_text(value: object) -> str:
    """A typed cell of a workbook or a frame, as it would be typed."""
    if isinstance(value, float | np.floating):
        return f"{value:.15g}" if value.is_integer() or not isinstance(value, np.float32) else str(value)
    return "" if value is None else str(value)
