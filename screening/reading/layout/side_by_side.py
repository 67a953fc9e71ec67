"""Tests side by side: a block of columns for each, as in `TP_CT … TP_MRI …` or under a merged name."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, zip_longest
from typing import NamedTuple

import numpy as np

from screening.messages.reading import layout as messages
from screening.messages.reading.suggestions import Line
from screening.problems import Problem
from screening.reading.account import NeedsSettings
from screening.reading.cells import synonyms, values
from screening.reading.layout import header, kinds
from screening.reading.layout.search import FoundTable, Search
from screening.reading.table import TextColumn, TextTable, filled
from screening.settings import FileSettings

# By kind, the roles whose headings show a block. Counts come first, since they say more.
_CELLS = {"counts": ("tp", "fp", "fn", "tn"), "reported": ("sensitivity", "specificity")}
_SHARED = {"study", "year", "test"}
_STATISTIC = re.compile(
    r"\b(95|ci|cri|lower|upper|low|high|lo|hi|[lu](cl|ci|l|b)|se|sd|n|mean|median|min|max|pct|rate)\b"
)
_BOUNDARY = re.compile(r"[\W_]|(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")
_UNIT = re.compile(r"[(\[][^)\]]*%[^)\]]*[)\]]|\(n\)|%")
_MOST_WORDS = 12  # that are tried as a name within a heading
_NOT_REPORTED = ("-", "nr", "nd")


class Heading(NamedTuple):
    whole: str
    block: str  # the name of its test; empty for a column that all tests share
    own: str  # the heading without that name


def read(search: Search) -> FoundTable | None:
    settings, known = search.settings, search.known_header
    if settings.columns.keys() & {*_CELLS["counts"], *_CELLS["reported"], "tests", "reference"}:
        return None
    is_plain = known is not None and not known.columns.clashes
    for kind in _CELLS:
        if kind not in kinds.candidates(settings):
            continue
        if kind == "reported" and known and known.columns.kind != "reported":
            continue
        for last, headings in _possible_headers(search, kind):
            if known and last > known.last + 1:
                break
            names = _block_names(headings, kind)
            roles = {name: _roles_of(name, headings, kind, settings) for name in names}
            complete = [name for name in names if not kinds.KINDS[kind].lacks(list(roles[name].roles))]
            if known and known.last == last:
                complete = _without_limits(complete, headings, known.columns)
            if kind == "reported" and list(map(kinds.is_limit, complete)) == [False, True, True]:
                return None  # an estimate and its two limits, under each measure
            if len(complete) < (2 if known else 1):
                if complete and is_plain and kind == "counts":
                    _refuse_unnamed(search, last, headings, kind)
                continue
            _refuse_unnamed(search, last, headings, kind)
            _refuse_faulty(roles, headings, kind, search.grid.numbers[last])
            table, problems = search.table_under(last, [heading.whole for heading in headings])
            stacked, stacked_roles = _stack(table, headings, roles)
            form = messages.SideBySide(search.grid.numbers[last], names)
            return FoundTable(stacked, kind, stacked_roles, form, problems, rearranged=True)
    return None


def _possible_headers(search: Search, kind: str) -> Iterator[tuple[int, list[Heading]]]:
    """Each row that could be the header or its lower tier, with its index."""
    rows = search.top[:1] if search.grid.headed else search.top
    for index, row in enumerate(rows):
        if sum(map(values.is_data, row)) > filled(row) / 2:
            continue
        above = rows[index - 1] if index else []
        if filled(above) > 1:
            yield index, _in_two_rows(above, row, kind)
        yield index, _in_one_row(row, kind)


def _cell_role(text: str, kind: str) -> str | None:
    if kind == "counts" and kinds.is_rate(text):
        return None
    return next((role for role in _CELLS[kind] if role in synonyms.roles(text)), None)


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to take a name off the start or the end of a heading: the name, and the rest."""
    unit = " ".join(_UNIT.findall(heading))
    text = _UNIT.sub("", heading)
    for boundary in _BOUNDARY.finditer(text):
        left, right = _bare(text[: boundary.start()]), _bare(text[boundary.start() :])
        if left and right:
            yield right, f"{left} {unit}".strip()
            yield left, f"{right} {unit}".strip()


def _inner_splits(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to take a name out of the middle of a heading, as in "sens_CT_lower"."""
    places = [boundary.start() for boundary in _BOUNDARY.finditer(heading)][:_MOST_WORDS]
    for start, end in combinations(places, 2):
        yield _bare(heading[start:end]), f"{_bare(heading[:start])} {_bare(heading[end:])}"


def _bare(text: str) -> str:
    text = text.strip(" _.:,/").lstrip("-–— ")
    is_bracketed = text[:1] in ("(", "[") and text[-1:] in (")", "]")
    return text[1:-1] if is_bracketed else text.removesuffix(" -")


def _name_in(heading: str, kind: str) -> str | None:
    """The test's name in a heading such as "TP_CT"."""
    for name, rest in _splits(heading):
        role = _cell_role(rest, kind)
        if not role or not synonyms.is_exactly(_UNIT.sub("", rest), synonyms.HEADINGS[role]):
            continue
        words = " ".join(synonyms.words(name))
        if not _STATISTIC.fullmatch(words) and words not in ("no", "no of", "number of", "95 ci"):
            return name
    return None


def _in_one_row(row: list[str], kind: str) -> list[Heading]:
    found = [name for cell in row if (name := _name_in(cell, kind))]
    names: dict[str, str] = {}
    for name in sorted(found, key=len):
        # "CT lower" is a limit of the test CT, and no test of its own.
        without_statistic = _STATISTIC.sub("", " ".join(synonyms.words(name))).replace(" ", "")
        if kind == "counts" or without_statistic not in names:
            names.setdefault(synonyms.key(name), name)
    if not names:
        return []
    times = Counter(row)
    headings: list[Heading] = []
    for cell in row:
        splits = [(name, rest) for name, rest in _splits(cell) if synonyms.key(name) in names]
        splits = splits or [(name, rest) for name, rest in _inner_splits(cell) if synonyms.key(name) in names]
        if splits:
            name, rest = max(splits, key=lambda split: len(split[0]))
            headings.append(Heading(cell, names[synonyms.key(name)], rest))
        elif cell and times[cell] > 1 and headings and not _cell_role(cell, kind):
            headings.append(Heading(cell, headings[-1].block, cell))  # such as a bare "95% CI"
        else:
            headings.append(Heading(cell, "", cell))
    return headings


def _in_two_rows(above: list[str], row: list[str], kind: str) -> list[Heading]:
    """Parse a header of two rows, either of which may name the tests. An upper name holds until the next."""
    times = Counter(row)
    headings = []
    for over, upper, lower in zip_longest(header.spread(above, len(row)), above, row, fillvalue=""):
        is_of_a_block = times[lower] > 1 or synonyms.roles(lower).keys() - _SHARED - {"population"}
        if lower in ("", upper) or not over or not is_of_a_block:
            headings.append(Heading(lower or upper, "", lower or upper))
        elif _cell_role(over, kind) and not _cell_role(lower, kind):
            headings.append(Heading(f"{over} {lower}", lower, over))
        else:
            headings.append(Heading(f"{over} {lower}", over, lower))
    # A name above columns with no counts among them, such as "Patients", names no test.
    names = _block_names(headings, kind)
    return [one if one.block in names else Heading(one.own, "", one.own) for one in headings]


def _block_names(headings: list[Heading], kind: str) -> list[str]:
    return list(dict.fromkeys(one.block for one in headings if one.block and _cell_role(one.own, kind)))


def _without_limits(names: list[str], headings: list[Heading], plain: kinds.ColumnRoles) -> list[str]:
    """The names, less those such as "lower 95% CI", whose columns are the limits of an unnamed test."""
    if not any(not one.block and _cell_role(one.own, "reported") for one in headings):
        return names
    limits = kinds.single_limits(plain.roles)
    with_other_columns = {one.block for i, one in enumerate(headings) if i not in limits}
    return [name for name in names if name in with_other_columns]


def _roles_of(name: str, headings: list[Heading], kind: str, settings: FileSettings) -> kinds.ColumnRoles:
    """The roles in the table that one block makes with the shared columns. Its own columns come first."""
    own = [one.own if one.block == name else "" for one in headings]
    shared = ["" if one.block or _cell_role(one.own, kind) else one.own for one in headings]
    in_block = kinds.assign(kind, own, FileSettings())
    in_shared = kinds.assign(kind, shared, settings)
    clashes = {role: found for role, found in in_shared.clashes.items() if role not in in_block.roles}
    return kinds.ColumnRoles(kind, in_shared.roles | in_block.roles, clashes | in_block.clashes)


def _line_for_first_test(headings: list[Heading], kind: str) -> Line:
    """The line of settings that reads the first block alone."""
    first: dict[str, str] = {}
    for heading in headings:
        if role := _cell_role(heading.own, kind):
            first.setdefault(role, heading.whole)
    return {"columns": first}


def _refuse_unnamed(search: Search, last: int, headings: list[Heading], kind: str) -> None:
    if unnamed := [one.whole for one in headings if not one.block and _cell_role(one.own, kind)]:
        cause = messages.SideBySideUnnamed(unnamed)
        lines = [_line_for_first_test(headings, kind)]
        raise NeedsSettings(
            Problem(cause, row=search.grid.numbers[last], column=unnamed[0], suggestions=lines)
        )


def _refuse_faulty(
    blocks: dict[str, kinds.ColumnRoles], headings: list[Heading], kind: str, row: int
) -> None:
    faults: list[messages.BlockFault] = []
    for name, columns in blocks.items():
        if lacking := kinds.KINDS[kind].lacks(list(columns.roles)):
            faults.append(messages.IncompleteBlock(name, tuple(lacking)))
        for role, found in columns.clashes.items():
            faults.append(messages.RoleInSeveralColumns(role, tuple(headings[i].whole for i in found)))
    in_percent = {"%" in one.own for one in headings if _cell_role(one.own, kind)}
    if kind == "reported" and len(in_percent) > 1:
        faults.append(messages.MixedPercentSigns())
    if faults:
        cause = messages.SideBySideInconsistent(faults[0])
        raise NeedsSettings(Problem(cause, row=row, suggestions=[_line_for_first_test(headings, kind)]))


class _Stacked(NamedTuple):
    """A column of the stacked table, which has a row for each study and test."""

    places: dict[str, int]  # by block, the column of the file that it is taken from
    is_read: bool = True


def _stack(
    table: TextTable, headings: list[Heading], blocks: dict[str, kinds.ColumnRoles]
) -> tuple[TextTable, dict[str, list[int]]]:
    """Stack the blocks into a table with a row for each study and test. Gives its roles too."""
    shared = [i for i, heading in enumerate(headings) if not heading.block]
    stacked = [_Stacked(dict.fromkeys(blocks, i)) for i in shared]
    roles: dict[str, list[int]] = {}
    blocks_name_tests = False
    for role in dict.fromkeys(role for columns in blocks.values() for role in columns.roles):
        by_block = {name: columns.roles[role] for name, columns in blocks.items() if role in columns.roles}
        if any(headings[found[0]].block for found in by_block.values()):
            roles[role] = [len(stacked)]
            stacked.append(_Stacked({name: found[0] for name, found in by_block.items()}))
            blocks_name_tests |= role == "test"
        else:
            roles[role] = [shared.index(i) for i in next(iter(by_block.values()))]
    stacked += _unread(headings, stacked)

    rows = _rows_with_numbers(table, headings, blocks)
    columns = []
    for column in stacked:
        places = column.places
        cells = (table.columns[places[name]][row] if name in places else "" for row, name in rows)
        columns.append(TextColumn.from_cells(_title(column, headings, len(blocks)), cells))
    if not blocks_name_tests:
        roles["test"] = [*roles.get("test", []), len(columns)]
        columns.append(TextColumn.from_cells("test", (name for _, name in rows)))
    kept = np.array([row for row, _ in rows], int)
    return TextTable(columns, table.numbers[kept], table.weights[kept], table.separator), roles


def _unread(headings: list[Heading], read: list[_Stacked]) -> list[_Stacked]:
    """The blocks' other columns, each stacked with those that have the same heading."""
    used = {i for column in read for i in column.places.values()}
    by_heading: dict[str, dict[str, int]] = {}
    for i, heading in enumerate(headings):
        if i not in used:
            by_heading.setdefault(heading.own, {})[heading.block] = i
    return [_Stacked(places, is_read=False) for places in by_heading.values()]


def _title(column: _Stacked, headings: list[Heading], blocks: int) -> str:
    """A stacked column's heading, as in the file. Unread columns share one heading, for `ignore`."""
    parts = [headings[i] for i in column.places.values()]
    if not column.is_read and len(parts) == blocks:
        return parts[0].own
    return " / ".join(dict.fromkeys(part.whole for part in parts))


def _rows_with_numbers(
    table: TextTable, headings: list[Heading], blocks: dict[str, kinds.ColumnRoles]
) -> list[tuple[int, str]]:
    """Each row with each test that it reports. A row with none stays once, to be warned about."""
    numbers = {}
    for name, columns in blocks.items():
        own = [i for i in kinds.columns_in(columns.roles) if headings[i].block]
        numbers[name] = np.any([table.columns[i].map(_is_given, bool) for i in own], axis=0)
    rows = []
    for row in range(len(table)):
        reported = [name for name in blocks if numbers[name][row]]
        rows += [(row, name) for name in reported or list(blocks)[:1]]
    return rows


def _is_given(text: str) -> bool:
    return not values.is_blank(text) and values.code(text) not in _NOT_REPORTED
