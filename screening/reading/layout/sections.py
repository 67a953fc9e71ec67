"""A table whose rows stand in blocks, each under a label on a line of its own."""

import re
from dataclasses import replace

from screening.messages.private import Private
from screening.messages.reading.layout import SectionLabels
from screening.problems import Problem
from screening.reading.cells import total_words, values
from screening.reading.layout import header, kinds, long
from screening.reading.layout.search import FoundTable, Search
from screening.reading.table import filled, tidy

HEADING = "block"  # of the labels, where they have no column to themselves
_YEAR = re.compile(r"[^\W\d].*\b(19|20)\d\d[a-z]?\b")


def read(search: Search) -> FoundTable | None:
    grid, settings = search.grid, search.settings
    if grid.headed:
        return None
    in_file = {role: names for role, names in settings.columns.items() if HEADING not in names}
    found = search.known_header
    if found is None:
        own = settings.model_copy(update={"columns": in_file})
        if in_file != settings.columns:
            found = header.by_columns(search.top, False, own)
        found = found or header.above_label(search.top, own)
    elif (earlier := header.above_label(search.top, settings)) and earlier.last < found.last:
        found = earlier  # the known header only repeats this one, in a later section
    if found is None or found.columns.kind == "cross table":
        return None
    first = found.last + 1
    if first >= len(search.top) or filled(search.top[first]) != 1:
        return None
    rows = [[tidy(cell) for cell in row] for row in grid.rows[first:]]
    column = next(i for i, cell in enumerate(rows[0]) if cell)
    labels = {i: rows[i][column] for i in range(len(rows) - 1) if _is_label(rows[i], rows[i + 1], column)}
    if 0 not in labels or len(set(labels.values())) < 2:
        return None

    width = len(found.headings)
    is_shared = any(filled(row) > 1 and any(row[column : column + 1]) for row in rows)
    if is_shared and kinds.find(HEADING, found.headings):
        return None
    has_own_column = not is_shared and any(found.headings[column : column + 1])
    new_rows = [found.headings if has_own_column else [*found.headings, HEADING]]
    numbers = [grid.numbers[found.last]]
    label = ""
    for i, row in enumerate(rows):
        label = labels.get(i, label)
        if i in labels or row == search.top[found.last]:
            continue
        cells = [*row, *[""] * (width - len(row))]
        cell = label if filled(row) > 1 and not total_words.is_total(row[0]) else ""
        if has_own_column:
            cells[column] = cells[column] or cell
        else:
            cells.insert(width, cell)
        new_rows.append(cells)
        numbers.append(grid.numbers[first + i])

    table = long.read(replace(search, grid=grid._replace(rows=new_rows, numbers=numbers)))
    heading = found.headings[column] if has_own_column else HEADING
    cause = SectionLabels([Private(label) for label in dict.fromkeys(labels.values())], heading)
    return table._replace(problems=[*table.problems, Problem(cause, row=grid.numbers[first])])


def _is_label(row: list[str], below: list[str], column: int) -> bool:
    """Whether a row labels those beneath it. A study that gives no numbers, as "Smith 2004", does not."""
    if filled(row) != 1 or filled(below) < 2 or not any(row[column : column + 1]):
        return False
    return not values.is_result(row[column]) and not _YEAR.match(row[column])
