"""2×2 and 2×2×2 tables as a journal prints them, turned into a table of patterns.

Each number is described by the labels above it and beside it. The table is understood only if those labels
name true status and one or more tests, and every combination of them has exactly one cell.
"""

import math
from itertools import product, zip_longest

import numpy as np

from screening.messages.base import Message
from screening.messages.private import disclosed
from screening.messages.reading import printed as messages
from screening.problems import InputError, Problem
from screening.reading.account import NeedsSettings
from screening.reading.cells import synonyms, total_words, values
from screening.reading.layout import header, kinds
from screening.reading.layout.printed_cells import Cell, NotPrinted, labelled_cells
from screening.reading.layout.printed_labels import (
    EXPOSURE,
    REFERENCE,
    LabelReader,
    names_reference,
)
from screening.reading.layout.search import FoundTable, Search
from screening.reading.table import TextColumn, TextTable

_FORM = messages.PrintedTable()
_MOST_ROWS, _MOST_COLUMNS = 60, 30


def read(search: Search) -> FoundTable | None:
    grid, settings = search.grid, search.settings
    if len(grid.rows) > _MOST_ROWS or grid.headed or settings.kind or settings.columns.keys() - {"reference"}:
        return None
    if _is_plainly_long(search.known_header, search.top):
        return None
    rows = _without_empty_columns(search.top)
    if len(rows[0]) > _MOST_COLUMNS:
        return None
    labels = LabelReader(values.ResultWords(settings.values), [cell for row in rows for cell in row])
    try:
        cells = list(labelled_cells(rows, grid.numbers, labels))
    except NotPrinted:
        return None
    inner = [cell for cell in cells if not cell.total]
    names = list(dict.fromkeys(name for cell in inner for name in cell.levels))
    if not _is_complete(inner, names):
        return None

    stated = settings.columns.get("reference", [""])[0]
    reference, problems = _reference(names, stated, labels.conditions, inner[0].row)
    tests = [name for name in names if name != reference]
    if len(tests) > 1 and any(map(_is_untitled, tests)):
        raise InputError(Problem(messages.PrintedTestUnnamed(), row=inner[0].row))

    counts = _counts(cells, grid.separator)
    people = [(cell, count) for cell, count in zip(cells, counts, strict=True) if not cell.total]
    _check_totals(cells, counts, people)
    _check_stated_sizes(cells, people)
    if [name.casefold() for name in tests] == [EXPOSURE]:
        return _as_exposure(people, tests[0], reference, problems)
    return _as_patterns(people, tests, reference, problems)


def _is_plainly_long(found: header.Header | None, rows: list[list[str]]) -> bool:
    """Whether the header is plainly that of a kind. "Positive, Negative, Total" may be a printed table's."""
    if found is None or found.columns.clashes or found.columns.kind == "survey":
        return False
    if found.columns.kind != "cross table":
        return True
    roles = {role: columns for role, columns in found.columns.roles.items() if role not in ("test", "tests")}
    others = set(range(len(found.headings))) - kinds.columns_in(roles)
    body = [row for row in rows[found.last + 1 :] if not any(map(total_words.is_total, row))]
    for i in others:
        cells = [row[i] for row in body if i < len(row)]
        if any(cells) and not all(map(values.is_result, cells)):
            return False
    return True


def _without_empty_columns(rows: list[list[str]]) -> list[list[str]]:
    """The rows without the empty columns, and all equally long."""
    columns = [column for column in zip_longest(*rows, fillvalue="") if any(column)]
    return [list(row) for row in zip(*columns, strict=True)]


def _is_untitled(name: str) -> bool:
    """Whether a side has no title: its name is then a placeholder in brackets, or a bracketed remark."""
    return name.startswith("(")


def _is_complete(inner: list[Cell], names: list[str]) -> bool:
    """Whether every combination of the labels has a cell."""
    if len(names) < 2 or any(len(cell.levels) < len(names) for cell in inner):
        return False
    sizes = [len({cell.levels[name] for cell in inner}) for name in names]
    combinations = {frozenset(cell.levels.items()) for cell in inner}
    if min(sizes) < 2 or len(combinations) != math.prod(sizes):
        return False
    if len(inner) > len(combinations):
        raise InputError(Problem(messages.SeveralPrintedTables(), row=inner[-1].row))
    return True


def _as_exposure(
    people: list[tuple[Cell, float]], exposure: str, reference: str, problems: list[Problem]
) -> FoundTable:
    counts = {(cell.levels[exposure], cell.levels[reference]): f"{count:.0f}" for cell, count in people}
    order = product((values.POSITIVE, values.NEGATIVE), (values.POSITIVE, values.NEGATIVE))
    columns = [
        TextColumn.from_cells(role, [counts.get(signs, "")])
        for role, signs in zip(kinds.EXPOSURE_CELLS, order, strict=True)
    ]
    first_cell, _ = people[0]
    table = TextTable(columns, np.array([first_cell.row]), np.ones(1))
    roles = {role: [i] for i, role in enumerate(kinds.EXPOSURE_CELLS)}
    return FoundTable(table, "exposure", roles, _FORM, problems, rearranged=True)


def _as_patterns(
    people: list[tuple[Cell, float]], tests: list[str], reference: str, problems: list[Problem]
) -> FoundTable:
    columns = []
    for name in (*tests, reference):
        heading = "test" if _is_untitled(name) else name
        columns.append(TextColumn.from_cells(heading, (cell.levels[name] for cell, _ in people)))
    columns.append(TextColumn.from_cells("count", (f"{count:.0f}" for _, count in people)))
    table = TextTable(columns, np.array([cell.row for cell, _ in people]), np.ones(len(people)))
    roles = {"tests": list(range(len(tests))), "reference": [len(tests)], "count": [len(tests) + 1]}
    return FoundTable(table, "patterns", roles, _FORM, problems, rearranged=True)


def _reference(names: list[str], stated: str, conditions: set[str], row: int) -> tuple[str, list[Problem]]:
    """Which of the names is the true status, with a warning if that is a guess."""
    if found := kinds.find(stated, names):
        return names[found[0]], []
    if REFERENCE in names and (not stated or names_reference(stated) or values.status(stated)):
        return REFERENCE, []
    likely = _likely_references(names, conditions)
    if len(likely) == 1 and not stated:
        lines = [{"columns": {"reference": likely[0]}}]
        return likely[0], [Problem(messages.PrintedReferenceGuessed(likely[0]), row=row, suggestions=lines)]
    titled = [name for name in names if not _is_untitled(name)]
    lines = [{"columns": {"reference": name}} for name in titled]
    unclear = Problem(messages.PrintedReferenceUnclear(titled), row=row, suggestions=lines)
    raise NeedsSettings(unclear) if titled else InputError(unclear)


def _likely_references(names: list[str], conditions: set[str]) -> list[str]:
    """The sides that may be the true status: not one called "Test", and of several, one such as "Cancer"."""

    def is_the_test(name: str) -> bool:
        return synonyms.is_one_of(name, synonyms.UNNAMED_TEST) and not name.casefold().startswith("result")

    likely = [name for name in names if not is_the_test(name)]
    words = {word for name in names for word in synonyms.words(name)}
    if len(likely) > 1 and words.isdisjoint(synonyms.USUAL_REFERENCES):
        return [name for name in names if name in conditions]
    return likely


def _at(cell: Cell, cause: Message) -> Problem:
    return Problem(cause, row=cell.row, column=cell.sides[1].text)


def _counts(cells: list[Cell], separator: str | None) -> list[float]:
    """Each cell's number of people; NaN for a total that is left blank."""
    marks = values.thousands_marks([cell.text for cell in cells], separator)
    counts, problems = [], []
    for cell in cells:
        if any(kinds.is_rate(side.text) for side in cell.sides):
            problems.append(_at(cell, messages.PrintedPercentages()))
            break
        try:
            count = values.count(cell.text, marks)
        except InputError as error:  # a cell of a printed table is no one person's
            problems += [_at(cell, disclosed(problem.cause)) for problem in error.problems]
            continue
        whole = 0 <= count <= 1e12 and count.is_integer()
        blank_total = cell.total and not cell.text
        if not (whole or blank_total):
            problems.append(_at(cell, messages.PrintedCellNotCount(cell.text)))
        counts.append(count)
    if problems:
        raise InputError(*problems)
    return counts


def _having(levels: dict[str, str], people: list[tuple[Cell, float]]) -> list[tuple[Cell, float]]:
    return [(cell, count) for cell, count in people if levels.items() <= cell.levels.items()]


def _check_totals(cells: list[Cell], counts: list[float], people: list[tuple[Cell, float]]) -> None:
    problems = []
    for cell, stated in zip(cells, counts, strict=True):
        if not (cell.total and cell.text):
            continue
        # A "Total" at the end may close its own group or the whole table.
        scopes = [(side.levels, side.own) if side.total else (side.levels,) for side in cell.sides]
        sums = []
        for by_row, by_column in product(*scopes):
            sums.append(sum(count for _, count in _having(by_row | by_column, people)))
        if stated not in sums:
            problems.append(_at(cell, messages.PrintedTotalWrong(stated, sums[0])))
    if problems:
        raise InputError(*problems)


def _check_stated_sizes(cells: list[Cell], people: list[tuple[Cell, float]]) -> None:
    """Compare the sizes in labels such as "Cases (n = 70)" with the sums of their cells."""
    sides = {side.text: side for cell in cells for side in cell.sides}
    problems = []
    for side in sides.values():
        size = total_words.stated_size(side.text)
        if len(side.levels) != 1 or not size:
            continue
        parts = _having(side.levels, people)
        total = sum(count for _, count in parts)
        if size != total:
            problems.append(_at(parts[0][0], messages.PrintedSizeWrong(side.text, size, total)))
    if problems:
        raise InputError(*problems)
