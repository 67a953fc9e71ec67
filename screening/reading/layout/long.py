"""The usual layout: a header, and beneath it a row for each study, pattern of results or person."""

from screening.messages.grammar import listed, suggestion
from screening.problems import Problem
from screening.reading.account import NeedsSettings, UnknownHeadings
from screening.reading.cells import values
from screening.reading.layout import header, kinds
from screening.reading.layout.search import FoundTable, Search
from screening.reading.suggestions import Offer
from screening.reading.table import TextTable, filled


def read(search: Search) -> FoundTable:
    grid = search.grid
    found = search.known_header or _header_of_results(search)
    header_row = grid.numbers[found.last]
    _refuse_clashes(found, header_row)
    table, problems = search.table_under(found.last, found.headings)
    kind, roles = found.columns.kind, found.columns.roles
    if grid.headed:
        return FoundTable(table, kind, roles, problems=problems)
    if kind == "survey" and not search.settings.kind:
        _refuse_results_as_populations(table, problems)
    return FoundTable(table, kind, roles, f"header on row {header_row}", problems)


def _header_of_results(search: Search) -> header.Header:
    """With no known header, only a table of results is left; anything else is refused with a reason."""
    _refuse_absent_headings(search)
    _refuse_incomplete_header(search)
    if found := header.above_results(search.top, search.grid.headed, search.settings, search.markers):
        return found
    row, headings = _widest_row(search)
    message = (
        f"No kind of table has the headings {listed(heading[:40] for heading in headings)}. "
        "Say what they are, as in `columns: {tp: HEADING, fp: HEADING, fn: HEADING, tn: HEADING}`, "
        "`columns: {positive: HEADING, tested: HEADING}` or "
        "`columns: {reference: HEADING, tests: [HEADING]}`."
    )
    raise UnknownHeadings(Problem(message, row=row), rectangular=search.grid.rectangular)


def _widest_row(search: Search) -> tuple[int, list[str]]:
    """The number and the cells of the row that is most likely the header."""
    widths = [filled(row) for row in search.top]
    index = widths.index(max(widths))
    return search.grid.numbers[index], [cell for cell in search.top[index] if cell]


def _refuse_absent_headings(search: Search) -> None:
    """Those that `columns` names and the file does not have."""
    if not search.settings.columns:
        return
    row, likely = _widest_row(search)
    present = []
    for _, headings in header.possible_headers(search.top, search.grid.headed):
        present += headings
    problems = []
    for role, names in search.settings.columns.items():
        for name in names:
            if not kinds.find(name, present):
                message = (
                    f'columns.{role} names "{name}", but there is no such heading. '
                    f"{suggestion(name, likely)} If it is meant for another file, put it under `files`."
                )
                problems.append(Problem(message, row=row, column=name))
    if problems:
        raise UnknownHeadings(*problems, rectangular=search.grid.rectangular)


def _refuse_incomplete_header(search: Search) -> None:
    for index, headings in header.possible_headers(search.top, search.grid.headed):
        if any(map(values.looks_numeric, headings)):
            continue
        if nearest := kinds.nearest(headings, search.settings):
            kind, lacking = nearest
            example = ", ".join(f"{role}: YOUR HEADING" for role in lacking[:4])
            message = (
                f"This looks like a table of the kind {kind}, but there is no column for {listed(lacking)}. "
                f"Add it, or name it in the settings: `columns: {{{example}}}`."
            )
            raise NeedsSettings(Problem(message, row=search.grid.numbers[index], column=lacking[0]))


def _refuse_clashes(found: header.Header, row: int) -> None:
    problems = [
        Problem(
            Offer.of(
                f"{len(columns)} columns could be {role}: {listed(found.headings[i] for i in columns)}. "
                f"Give them different headings, and say which it is with columns.{role}.",
                *({"columns": {role: name}} for name in dict.fromkeys(found.headings[i] for i in columns)),
            ),
            row=row,
            column=found.headings[columns[1]],
        )
        for role, columns in found.columns.clashes.items()
    ]
    if problems:
        raise NeedsSettings(*problems)


def _names_a_side(text: str) -> bool:
    """Whether the text could label a row of a 2×2 table."""
    if text.casefold() in ("+", "-", "positive", "negative"):
        return True
    return len(text) > 1 and not values.looks_numeric(text) and bool(values.status(text))


def _refuse_results_as_populations(table: TextTable, others: list[Problem]) -> None:
    if len(table) > 6:
        return
    for column in table.columns:
        if sum(map(_names_a_side, column.values)) >= 2:
            message = (
                "These rows look like the sides of a 2×2 table, but its layout is not understood. "
                "Keep only the labels, counts and totals; "
                "or if they are surveyed populations, say `kind: survey`."
            )
            refusal = Problem(message, row=int(table.numbers[0]), column=column.heading or None)
            raise NeedsSettings(*others, refusal)
