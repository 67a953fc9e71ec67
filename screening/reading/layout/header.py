"""Finds the header among the first rows of a grid."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from screening.reading.cells import values
from screening.reading.layout import kinds
from screening.reading.layout.kinds import ColumnRoles
from screening.reading.table import Grid, filled, tidy
from screening.settings import FileSettings

_ROWS_ABOVE = 60


class Header(NamedTuple):
    last: int  # the index of its last row in the grid
    headings: list[str]
    columns: ColumnRoles


def top(grid: Grid) -> list[list[str]]:
    """The rows among which the header is sought, tidied."""
    return [[tidy(cell) for cell in row] for row in grid.rows[: _ROWS_ABOVE + 1]]


def spread(row: Sequence[str], width: int) -> list[str]:
    """A row of merged cells, with each heading repeated over the blanks to its right."""
    cells, heading = [], ""
    for cell in [*row, *[""] * (width - len(row))]:
        heading = cell or heading
        cells.append(heading)
    return cells


def possible_headers(rows: list[list[str]], headed: bool) -> Iterator[tuple[int, list[str]]]:
    """Each row as a header: with a second tier of headings beneath it, if there is one, and alone.

    The index is that of the header's last row. If `headed`, only the first row can be the header.
    """
    if headed:
        yield from enumerate(rows[:1])
        return
    for i, row in enumerate(rows[:_ROWS_ABOVE]):
        below = rows[i + 1] if i + 1 < len(rows) else []
        has_gaps = "" in row or len(row) < len(below)
        if has_gaps and filled(below) > 1 and not any(map(values.looks_numeric, below)):
            yield i + 1, [lower or upper for upper, lower in zip_longest(row, below, fillvalue="")]
            yield i + 1, _joined(row, below)
        yield i, row


def _joined(row: list[str], below: list[str]) -> list[str]:
    """Each lower heading after the merged one above it."""
    merged = spread(row, len(below))
    return [
        upper if lower in ("", upper) else f"{over} {lower}".strip()
        for over, upper, lower in zip_longest(merged, row, below, fillvalue="")
    ]


def _is_a_person(headings: list[str], columns: ColumnRoles, below: list[str]) -> bool:
    """Whether a row such as "Positive, Negative" is a person's. It heads a survey only above numbers."""
    results = [found[0] for found in columns.roles.values() if values.is_result(headings[found[0]])]
    beneath = [below[i] for i in results if i < len(below)]
    counts = [cell for cell in beneath if values.looks_numeric(cell)]
    words = [cell for cell in beneath if values.is_result(cell) and cell.isalpha()]
    return columns.kind == "survey" and bool(results) and (bool(words) or not counts)


def _quality(columns: ColumnRoles) -> tuple[int, int]:
    return len(columns.roles), -len(columns.clashes)


def by_columns(rows: list[list[str]], headed: bool, settings: FileSettings) -> Header | None:
    """The first header that holds the columns of a kind; of several that end on that row, the best."""
    best = None
    for index, headings in possible_headers(rows, headed):
        if best and index != best.last:
            break
        columns = kinds.recognise(headings, settings)
        below = rows[index + 1] if index + 1 < len(rows) else []
        if columns is None or (index and _is_a_person(headings, columns, below)):
            continue
        if best is None or _quality(columns) > _quality(best.columns):
            best = Header(index, headings, columns)
    return best


def above_label(rows: list[list[str]], settings: FileSettings) -> Header | None:
    """A header between titles and a section's label, where `by_columns` sees no numbers beneath it.

    It must have a known heading that is no result, since "Positive, Negative" alone may be a person's.
    """
    index = next((i for i, row in enumerate(rows[:-2]) if filled(row) > 1), None)
    if index is None or filled(rows[index + 1]) != 1:
        return None
    headings = rows[index]
    columns = kinds.recognise(headings, settings)
    if columns is None or _is_a_person(headings, columns, rows[index + 2]):
        return None
    only_results = all(values.is_result(headings[i]) for i in kinds.columns_in(columns.roles))
    return None if only_results else Header(index, headings, columns)


def above_results(
    rows: list[list[str]], headed: bool, settings: FileSettings, markers: Sequence[str]
) -> Header | None:
    """The header of a table of results that has no known heading: the row of names above the results."""
    if "patterns" not in kinds.candidates(settings):
        return None
    stated = [name for names in settings.columns.values() for name in names]
    meaning = values.ResultWords(settings.values, *settings.values.columns.values(), reference=True)
    index = None
    for i, (row, below) in enumerate(pairwise(rows[:2] if headed else rows)):
        if not _heads_results(row, below, stated, markers, meaning):
            continue
        may_be_title = filled(row) == 1 and filled(below) > 1
        if index is None or not may_be_title:
            index = i
        if not may_be_title:
            break
    if index is None:
        return None
    # In a list with several text columns, a row of data can pass for names. The header is above all results.
    while (
        index
        and not stated
        and filled(rows[index - 1]) >= filled(rows[index])
        and any(map(values.is_data, rows[index]))
    ):
        index -= 1
    return Header(index, rows[index], kinds.assign("patterns", rows[index], settings))


def _heads_results(
    row: list[str],
    below: list[str],
    stated: Sequence[str],
    markers: Sequence[str],
    meaning: values.ResultWords,
) -> bool:
    """Whether `row` holds the names of the results in the row `below`."""
    if stated:
        return all(kinds.find(name, row) for name in stated)
    names = [cell for cell in row if cell]
    if any(kinds.find(marker, row) for marker in markers):
        return len(names) > 1 or filled(below) == 1
    if not any(meaning(cell) not in (None, values.MISSING) or cell == "2" for cell in below):
        return False
    mostly_words = 2 * sum(map(values.is_data, names)) < len(names)
    room = len(row) + 1 if len(names) > 1 else len(row)  # R gives its row names no heading
    return mostly_words and filled(below) <= room
