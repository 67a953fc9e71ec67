"""Lays out rows of a result table for a reader: rounded, under headings, and cut if there are many."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from screening.labels import SAMPLE
from screening.messages.numbers import DASH, Quantity
from screening.storage.database import Record
from screening.storage.views import View

MOST_ROWS = 30
_HOLD_IDENTIFIERS = ("measure", "axis", "statistic_name")  # the columns with values such as `chi_square`
CellFormat = Callable[[Record], str]
NumberColumns = Mapping[str, CellFormat]  # by heading


class DisplayTable(NamedTuple):
    title: str
    source: str  # the result table that has all the rows
    name_columns: int  # how many of the first columns hold names and not numbers
    headings: list[str]
    rows: list[list[str]]
    is_cut: bool
    legend: str = ""  # what its signs mean


def value(kind: Callable[[Any], str], column: str) -> CellFormat:
    """A cell with the number in one column, written as this kind of quantity."""
    return lambda row: DASH if row.get(column) is None else kind(row[column])


def interval(kind: Quantity, column: str, lower: str = "lower", upper: str = "upper") -> CellFormat:
    """A cell with an estimate and its limits."""
    return lambda row: kind.interval(row[column], row[lower], row[upper])


def measure(kind: Quantity, name: str) -> CellFormat:
    """A cell of `by_measure`, with the estimate and limits of one measure."""
    return value(interval(kind, "estimate"), name)


def by_row(
    view: View, title: str, table: str, names: Sequence[str], columns: NumberColumns
) -> Iterator[DisplayTable]:
    """A line for each of a dataset's rows. `names` are the columns that say what a line is about."""
    return from_rows(title, table, _with_shown_names(view, view.tables[table]), names, columns)


def by_measure(
    view: View, title: str, table: str, names: Sequence[str], columns: NumberColumns
) -> Iterator[DisplayTable]:
    """A line for each subject, with its measures side by side. Scenarios and pooled results come first."""
    subjects: dict[tuple[Any, ...], Record] = {}
    for row in view.tables[table]:
        subjects.setdefault(tuple(row[name] for name in names), dict(row))[row["measure"]] = row
    rows = sorted(
        subjects.values(),
        key=lambda row: (row.get("scenario") == SAMPLE, not view.is_summary(row.get("study", ""))),
    )
    return from_rows(title, table, _with_shown_names(view, rows), names, columns)


def from_rows(
    title: str, table: str, rows: Sequence[Record], names: Sequence[str], columns: NumberColumns
) -> Iterator[DisplayTable]:
    """One table, or none without rows. An empty column is left out, and so is the name of an only study."""
    shown = rows[:MOST_ROWS]
    names = [name for name in names if name != "study" or len({row[name] for row in rows}) > 1]
    formats = {**{_spaced(name).capitalize(): _name(name) for name in names}, **columns}
    filled = {}
    for heading, cell_format in formats.items():
        cells = [cell_format(row) for row in shown]
        if set(cells) - {DASH}:
            filled[heading] = cells
    if filled:
        name_columns = len(filled.keys() - columns.keys())
        lines = [list(line) for line in zip(*filled.values(), strict=True)]
        yield DisplayTable(title, table, name_columns, list(filled), lines, is_cut=len(rows) > len(shown))


def _name(column: str) -> CellFormat:
    return value(_spaced if column in _HOLD_IDENTIFIERS else str, column)


def _spaced(identifier: str) -> str:
    return identifier.replace("_", " ")


def _with_shown_names(view: View, rows: Sequence[Record]) -> list[Record]:
    """The rows with display names: an unnamed study goes by its file, and an unnamed test is "the test"."""
    naming = {"study": view.shown, "population": view.shown, "test": view.test_called}
    return [row | {key: name(row[key]) for key, name in naming.items() if row.get(key)} for row in rows]
