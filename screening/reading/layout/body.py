"""Makes a table of the data rows beneath a header, leaving out footnotes."""

import re
from collections.abc import Collection, Iterator
from itertools import zip_longest

import numpy as np

from screening.messages.reading import layout as messages
from screening.problems import Problem
from screening.reading.cells import values
from screening.reading.table import Grid, TextColumn, TextTable, filled, tidy
from screening.settings import Values

_MOST_ROWS_NAMED = 20
_FOOTNOTE = re.compile(
    r"[*†‡§¶#]|(notes?|sources?|abbreviations?|key|legend|footnotes?)\s*[:.]", re.IGNORECASE
)


def table_under(
    grid: Grid, last: int, headings: list[str], stated: Values
) -> tuple[TextTable, list[Problem]]:
    """The data beneath a header that ends on the grid's row `last`, and any faults in its shape."""
    first = last + 1
    result_codes: set[str] = set()
    for codes in (stated, *stated.columns.values()):
        result_codes.update(map(values.code, (*codes.positive, *codes.negative)))
    end = _start_of_footnotes(grid, first, filled(headings), result_codes)

    header_row = grid.rows[last]  # pasted tables repeat it
    kept = [i for i in range(first, end) if grid.rows[i] != header_row]
    rows = [grid.rows[i] for i in kept]
    numbers = [grid.numbers[i] for i in kept]
    if _has_row_names(rows, len(headings), grid.separator):
        rows = [row[1:] for row in rows]

    problems = [*_unmarked_footnotes(grid, end, filled(headings)), *_uneven_rows(rows, numbers, headings)]
    by_column = list(zip_longest(headings, *rows, fillvalue=""))[: len(headings)]
    columns = [TextColumn.from_cells(cells[0], cells[1:]) for cells in by_column]
    return TextTable(columns, np.array(numbers, dtype=int), np.ones(len(rows)), grid.separator), problems


def _follows_gap(grid: Grid, index: int) -> bool:
    return grid.numbers[index] > grid.numbers[index - 1] + 1


def _start_of_footnotes(grid: Grid, first: int, width: int, result_codes: Collection[str]) -> int:
    """The index of the first of the rows at the end that are remarks and not data."""
    end = len(grid.rows)
    while end - 1 > first:
        cells = [cell for cell in map(tidy, grid.rows[end - 1]) if cell]
        if not _is_footnote(cells, width, _follows_gap(grid, end - 1), result_codes):
            break
        end -= 1
    return end


def _is_footnote(cells: list[str], width: int, follows_gap: bool, result_codes: Collection[str]) -> bool:
    """Whether a row at the end of a table is a footnote.

    `cells` are those of the row that are not empty, and `width` is how many headings there are.
    """
    short = len(cells) < width
    if not short and any(cell[0].isdigit() or values.code(cell) in result_codes for cell in cells[1:]):
        return False
    data_cells = sum(map(values.is_data, cells))
    only_words = not data_cells and not any(map(values.is_blank, cells))
    marked = bool(_FOOTNOTE.match(cells[0])) and not values.is_blank(cells[0])
    if marked and (short or only_words) and data_cells <= 1:
        return True
    # A sentence in a CSV file falls apart at its commas.
    words_needed = 1 if len(cells) == 2 else 2
    sentence = short and " " in cells[0] and len(cells) - data_cells >= words_needed
    if only_words and width > 1 and (len(cells) == 1 or follows_gap or sentence):
        return True
    return follows_gap and sentence and not values.is_result(cells[-1])


def _unmarked_footnotes(grid: Grid, end: int, width: int) -> Iterator[Problem]:
    """A warning for each skipped row that neither a mark nor a gap shows to be a footnote."""
    for row, number in zip(grid.rows[end:], grid.numbers[end:], strict=True):
        marked = _FOOTNOTE.match(tidy(" ".join(row)))
        set_apart = _follows_gap(grid, end) and filled(row) < width
        if not (marked or set_apart):
            yield Problem(messages.RowSkippedAsFootnote(), row=number)


def _uneven_rows(rows: list[list[str]], numbers: list[int], headings: list[str]) -> Iterator[Problem]:
    width = len(headings)
    last_heading = max((i + 1 for i, heading in enumerate(headings) if heading), default=0)
    wide, short = [], []
    for number, row in zip(numbers, rows, strict=True):
        if len(row) > width and tidy("".join(row[width:])):
            wide.append(number)
        elif 1 < len(row) < last_heading:
            short.append(number)
    yield from (Problem(messages.RowTooWide(), row=number) for number in wide[:_MOST_ROWS_NAMED])
    yield from (Problem(messages.RowTooShort(), row=number) for number in short[:_MOST_ROWS_NAMED])


def _has_row_names(rows: list[list[str]], width: int, separator: str | None) -> bool:
    """Whether each row starts with a name that has no heading, as R's write.table writes it.

    With commas as separators, a count such as "1,256" looks alike.
    """
    if {len(row) for row in rows} != {width + 1} or not any(row[-1] for row in rows):
        return False
    names = [row[0] for row in rows]
    if separator == ",":
        return len(rows) > 3 and names == [str(i + 1) for i in range(len(rows))]
    return len(set(names)) == len(names) and (separator != " " or all(row[-1] for row in rows))
