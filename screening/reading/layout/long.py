"""The usual layout: a header, and beneath it a row for each study, pattern of results or person."""

from screening.messages.private import Private, Public
from screening.messages.reading import layout as messages
from screening.problems import Problem
from screening.reading.account import NeedsSettings, UnknownHeadings
from screening.reading.cells import values
from screening.reading.layout import header, kinds
from screening.reading.layout.search import FoundTable, Search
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
    return FoundTable(table, kind, roles, messages.HeaderOnRow(header_row), problems)


def _header_of_results(search: Search) -> header.Header:
    """The header above a table of results, the last possibility. Anything else is refused with a reason."""
    _refuse_absent_headings(search)
    _refuse_incomplete_header(search)
    if found := header.above_results(search.top, search.grid.headed, search.settings, search.markers):
        return found
    row, headings = _widest_row(search)
    raise UnknownHeadings(
        Problem(messages.HeaderNotRecognised(headings), row=row), rectangular=search.grid.rectangular
    )


def _widest_row(search: Search) -> tuple[int, list[Private]]:
    """The number and the cells of the row that is most likely the header, but may be a person's."""
    widths = [filled(row) for row in search.top]
    index = widths.index(max(widths))
    return search.grid.numbers[index], [Private(cell) for cell in search.top[index] if cell]


def _refuse_absent_headings(search: Search) -> None:
    """Refuse any heading that `columns` names and the file does not have."""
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
                cause = messages.NamedColumnAbsent(role, name, likely)
                problems.append(Problem(cause, row=row, column=name))
    if problems:
        raise UnknownHeadings(*problems, rectangular=search.grid.rectangular)


def _refuse_incomplete_header(search: Search) -> None:
    for index, headings in header.possible_headers(search.top, search.grid.headed):
        if any(map(values.looks_numeric, headings)):
            continue
        if nearest := kinds.nearest(headings, search.settings):
            kind, lacking = nearest
            cause = messages.IncompleteHeader(kind, lacking)
            raise NeedsSettings(Problem(cause, row=search.grid.numbers[index], column=lacking[0]))


def _refuse_clashes(found: header.Header, row: int) -> None:
    problems = []
    for role, columns in found.columns.clashes.items():
        headings = [found.headings[i] for i in columns]
        lines = [{"columns": {role: name}} for name in dict.fromkeys(headings)]
        # A heading can clash only if it is a word that we know, or one that the settings name.
        cause = messages.SeveralColumnsForRole(role, list(map(Public, headings)))
        problems.append(Problem(cause, row=row, column=headings[1], suggestions=lines))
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
            refusal = Problem(
                messages.CrossTableOrSurvey(), row=int(table.numbers[0]), column=column.heading or None
            )
            raise NeedsSettings(*others, refusal)
