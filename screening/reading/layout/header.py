"""Grid to table: where the header is, and which rows beneath it are data."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from screening.problems import InputError, Problem, listed, suggestion
from screening.reading.cells import values
from screening.reading.formats.text import TOO_WIDE
from screening.reading.layout import kinds
from screening.reading.layout.kinds import Layout
from screening.reading.table import Column, Grid, Table, tidy
from screening.settings import FileSettings

_ROWS_ABOVE = 60
_FOOTNOTE = re.compile(
    r"[*†‡§¶#]|(notes?|sources?|abbreviations?|key|legend|footnotes?)\s*[:.]", re.IGNORECASE
)


class Header(NamedTuple):
    last: int  # the index of its last row in the grid
    headings: list[str]
    layout: Layout


def top(grid: Grid) -> list[list[str]]:
    return [[tidy(cell) for cell in row] for row in grid.rows[: _ROWS_ABOVE + 1]]


def spread(row: Sequence[str], width: int) -> list[str]:
    """A row of merged cells, with each heading repeated over the blanks to its right."""
    filled: list[str] = []
    for cell in [*row, *[""] * (width - len(row))]:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def _is_data(cell: str) -> bool:
    return values.looks_numeric(cell) or values.is_result(cell)


def _readings(rows: list[list[str]], headed: bool) -> Iterator[tuple[int, list[str]]]:
    """Each row as a header: with a second tier of headings beneath it, if there is one, and alone."""
    for i, row in enumerate(rows[: 1 if headed else _ROWS_ABOVE]):
        below = rows[i + 1] if i + 1 < len(rows) and not headed else []
        if (
            sum(map(bool, below)) > 1
            and not any(map(values.looks_numeric, below))
            and ("" in row or len(row) < len(below))
        ):
            pairs = list(zip_longest(row, below, fillvalue=""))
            yield i + 1, [lower or upper for upper, lower in pairs]
            above = spread(row, len(pairs))
            yield (
                i + 1,
                [
                    f"{over} {lower}".strip() if lower not in ("", upper) else upper
                    for over, (upper, lower) in zip(above, pairs, strict=True)
                ],
            )
        yield i, row


def _is_a_person(headings: list[str], layout: Layout, below: list[list[str]]) -> bool:
    """A row such as "Positive, Negative" heads a survey only if there are numbers beneath it."""
    columns = [found[0] for found in layout.roles.values() if values.is_result(headings[found[0]])]
    cells = [row[i] for row in below for i in columns if i < len(row)]
    return layout.kind == "survey" and bool(columns) and not any(map(values.looks_numeric, cells))


def by_columns(grid: Grid, settings: FileSettings) -> Header | None:
    """The first header that holds the columns of a kind."""
    found, rows = None, top(grid)
    for index, headings in _readings(rows, grid.headed):
        if found and index != found.last:
            break
        layout = kinds.recognise(headings, settings)
        if layout and index and _is_a_person(headings, layout, rows[index + 1 : index + 2]):
            continue
        if layout and not (
            found
            and (len(layout.roles), -len(layout.clashes))
            <= (len(found.layout.roles), -len(found.layout.clashes))
        ):
            found = Header(index, headings, layout)
    return found


def of_patterns(grid: Grid, settings: FileSettings, markers: Sequence[str]) -> Header | None:
    """A table of results may have no known heading. Its header is the row of names above the results."""
    if "patterns" not in kinds.candidates(settings):
        return None
    rows = top(grid)
    stated = [name for names in settings.columns.values() for name in names]
    results = values.Results(settings.values, *settings.values.columns.values(), reference=True)
    fitting = []
    for i, (row, below) in enumerate(pairwise(rows[:2] if grid.headed else rows)):
        names = [cell for cell in row if cell]
        if stated:
            fits = all(kinds.find(name, row) for name in stated)
        elif any(kinds.find(marker, row) for marker in markers):
            fits = len(names) > 1 or sum(map(bool, below)) == 1
        else:
            has_results = any(results(cell) not in (None, values.MISSING) or cell == "2" for cell in below)
            fits = has_results and sum(map(_is_data, names)) <= (len(names) - 1) // 2
            fits = fits and sum(map(bool, below)) <= len(names) + (len(names) > 1) + row.count("")
        if fits:
            fitting.append((len(names) == 1 and sum(map(bool, below)) > 1, i))
            if not fitting[-1][0]:
                break
    if not fitting:
        return None
    index = min(fitting)[1]
    # In a list with several text columns, a row of data can pass for names. The header is above all results.
    while (
        index
        and not stated
        and sum(map(bool, rows[index - 1])) >= sum(map(bool, rows[index]))
        and any(map(_is_data, rows[index]))
    ):
        index -= 1
    return Header(index, rows[index], kinds.lay_out("patterns", rows[index], settings))


def near_miss(grid: Grid, settings: FileSettings) -> Problem | None:
    for index, headings in _readings(top(grid), grid.headed):
        if not any(map(values.looks_numeric, headings)) and (near := kinds.nearest(headings, settings)):
            kind, lacking = near
            example = ", ".join(f"{role}: YOUR HEADING" for role in lacking[:4])
            message = (
                f"This looks like a table of the kind {kind}, but there is no column for {listed(lacking)}. "
                f"Add it, or name it in the settings: `columns: {{{example}}}`."
            )
            return Problem(message, row=grid.numbers[index], column=lacking[0])
    return None


def likely_header(grid: Grid) -> tuple[int, list[str]]:
    """The first of the widest rows."""
    rows = top(grid)
    index = max(range(len(rows)), key=lambda i: sum(map(bool, rows[i])))
    return grid.numbers[index], [cell for cell in rows[index] if cell]


def unknown_headings(grid: Grid, settings: FileSettings) -> list[Problem]:
    """The headings that `columns` names and the file does not have."""
    number, headings = likely_header(grid)
    every = [heading for _, row in _readings(top(grid), grid.headed) for heading in row]
    return [
        Problem(
            f'columns.{role} names "{name}", but there is no such heading. {suggestion(name, headings)} '
            "If it is meant for another file, put it under `files`.",
            row=number,
            column=name,
        )
        for role, names in settings.columns.items()
        for name in names
        if not kinds.find(name, every)
    ]


def footnotes(grid: Grid, first: int, width: int, coded: Collection[str]) -> int:
    """The index of the first of the rows at the end that are remarks and not data."""
    end = len(grid.rows)
    for index in range(len(grid.rows) - 1, first, -1):
        cells = [cell for cell in map(tidy, grid.rows[index]) if cell]
        if len(cells) >= width and any(cell[0].isdigit() or values.code(cell) in coded for cell in cells[1:]):
            break
        wordy = not any(_is_data(cell) or values.is_blank(cell) for cell in cells)
        apart = grid.numbers[index] > grid.numbers[index - 1] + 1
        marked = (
            bool(_FOOTNOTE.match(cells[0]))
            and not values.is_blank(cells[0])
            and (len(cells) < width or wordy)
        )
        # A sentence in a CSV file falls apart at its commas.
        prose = (
            " " in cells[0]
            and len(cells) < width
            and sum(map(_is_data, cells)) < len(cells) - 1 + (len(cells) == 2)
        )
        if (
            (marked and sum(map(_is_data, cells)) <= 1)
            or (wordy and width > 1 and (len(cells) == 1 or apart or prose))
            or (apart and prose and not values.is_result(cells[-1]))
        ):
            end = index
        else:
            break
    return end


def table_under(grid: Grid, header: Header, settings: FileSettings) -> tuple[Table, list[Problem]]:
    headings, first = header.headings, header.last + 1
    stated = (settings.values, *settings.values.columns.values())
    coded = {values.code(value) for codes in stated for value in (*codes.positive, *codes.negative)}
    end = footnotes(grid, first, full := sum(map(bool, headings)), coded)
    problems = []
    for index in range(end, len(grid.rows)):
        text = tidy(" ".join(grid.rows[index]))
        set_apart = grid.numbers[end] > grid.numbers[end - 1] + 1 and sum(map(bool, grid.rows[index])) < full
        if not (_FOOTNOTE.match(text) or set_apart):
            problems.append(
                Problem(
                    "This row holds no data, and is skipped as a footnote.",
                    "warning",
                    row=grid.numbers[index],
                )
            )
    own = grid.rows[header.last]
    body = [
        (n, row) for n, row in zip(grid.numbers[first:end], grid.rows[first:end], strict=True) if row != own
    ]
    rows, numbers = [row for _, row in body], [number for number, _ in body]
    if _has_row_names(rows, len(headings), grid.separator):
        rows = [row[1:] for row in rows]
    wide = [
        n
        for n, row in zip(numbers, rows, strict=True)
        if len(row) > len(headings) and tidy("".join(row[len(headings) :]))
    ]
    problems += [Problem(TOO_WIDE, row=number) for number in wide[:20]]
    width = max((i + 1 for i, heading in enumerate(headings) if heading), default=0)
    short = [n for n, row in zip(numbers, rows, strict=True) if len(row) < width and len(row) > 1]
    message = (
        "This row has fewer cells than the header. "
        "The last ones are taken as blank; check that none is skipped."
    )
    problems += [Problem(message, "warning", row=number) for number in short[:20]]
    cells = list(zip_longest(headings, *rows, fillvalue=""))[: len(headings)]
    columns = [Column.of(column[0], column[1:]) for column in cells]
    return Table(columns, np.array(numbers, dtype=int), np.ones(len(rows)), grid.separator), problems


def _has_row_names(rows: list[list[str]], width: int, separator: str | None) -> bool:
    """R's write.table names the rows, and gives that column no heading. With commas, "1,256" looks alike."""
    if {len(row) for row in rows} != {width + 1} or not any(row[-1] for row in rows):
        return False
    names = [row[0] for row in rows]
    if separator == ",":
        return len(rows) > 3 and names == [str(i + 1) for i in range(len(rows))]
    return len(set(names)) == len(names) and (separator != " " or all(row[-1] for row in rows))


def check_clashes(header: Header, row: int) -> None:
    problems = [
        Problem(
            f"{len(columns)} columns could be {role}: {listed(header.headings[i] for i in columns)}. "
            "Give them different headings, and say which it is: `columns: "
            f"{{{role}: {header.headings[columns[0]]}}}`.",
            row=row,
            column=header.headings[columns[1]],
        )
        for role, columns in header.layout.clashes.items()
    ]
    if problems:
        raise InputError(*problems)
