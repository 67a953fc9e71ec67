"""Shortens a long list of people to a few rows of each group of equal rows, with frequency weights.

Nothing here says what a row means. The shortened list goes through the same rules as any short one, so it
keeps all that those rules look at: the first and last rows, the first rows of each group, and the first
row with each of a column's first values.
"""

import gc
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import compress, islice, repeat, zip_longest
from pathlib import Path

import numpy as np

from screening.messages.reading import formats as messages
from screening.problems import InputError
from screening.reading import size_limits
from screening.reading.cells import identifiers, synonyms, values
from screening.reading.formats import delimited
from screening.reading.formats.long_persons import Identifiers, Record
from screening.reading.formats.long_sampling import SamplingCells
from screening.reading.layout import kinds, layouts
from screening.reading.layout.search import FoundTable
from screening.reading.records.people.person_rows import drop_identifiers
from screening.reading.records.people.results import MOST_STRAY_NUMBERS
from screening.reading.table import HEAD_ROWS, DesignColumns, Grid
from screening.settings import DatasetSettings, FileSettings

_CHUNK_ROWS = 200
_ROWS_PER_GROUP = 26  # more than the rows that are named for any one fault
_MOST_WHOLE_ROWS = 20_000  # once so many are kept, one row of a group is kept, and only the cells that matter
_FIRST_VALUES = 30
_MOST_SPELLINGS = 2000


def can_reduce(head: FoundTable) -> bool:
    """Whether these are the first rows of a list of people, with the columns as the file has them."""
    return head.kind == "patterns" and not head.rearranged


def needed_columns(head: FoundTable, dataset: DatasetSettings, settings: FileSettings) -> list[int]:
    """The columns that have a role, or that the settings name. Rows that differ in one are kept apart."""
    roles = {role: found for role, found in head.roles.items() if role not in kinds.SAMPLING}
    drop_identifiers(head.table, roles, settings)
    needed = kinds.columns_in(roles)
    headings = [column.heading for column in head.table.columns]
    for name in (*dataset.by, *settings.where, *dataset.grades, *dataset.cutoffs, *settings.values.columns):
        needed.update(kinds.find(name, headings))
    return sorted(needed)


@dataclass
class _OtherColumn:
    """A column with no role so far. If it may be a test, its results tell rows apart."""

    meaning: values.ResultWords
    may_be_test: bool
    seen: set[str] = field(default_factory=set)
    results: dict[str, str] = field(default_factory=dict)

    def observe(self, cells: Sequence[str]) -> list[int]:
        """Record new values, and give the positions at which the column's first values first occur."""
        if len(self.seen) >= (_MOST_SPELLINGS if self.may_be_test else _FIRST_VALUES):
            return []
        places = []
        for value in [value for value in dict.fromkeys(cells) if value not in self.seen]:
            self.seen.add(value)
            if len(self.seen) <= _FIRST_VALUES:
                places.append(cells.index(value))
            if self.meaning(value.strip()):
                self.results[value] = value
        strays = {value.strip() for value in self.seen - self.results.keys()}
        if sum(values.as_number(value) is not None for value in strays) > MOST_STRAY_NUMBERS + 1:
            self.may_be_test = False
        return places


@dataclass
class Shortened:
    """The rows that are kept, each with its number in the file and how many rows it stands for."""

    rows: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    weights: list[int] = field(default_factory=list)
    design_columns: DesignColumns | None = None

    def add(self, number: int, row: Sequence[str]) -> None:
        if len(self.rows) == size_limits.TABLE_ROWS:
            raise InputError(messages.TooManyDifferentRows(size_limits.TABLE_ROWS))
        self.rows.append(list(row))
        self.numbers.append(number)
        self.weights.append(1)


def _chunks(records: Iterator[Record]) -> Iterator[tuple[list[Record], bool]]:
    """The records a few at a time, and whether they are the last ones, where totals and footnotes stand."""
    chunk = list(islice(records, _CHUNK_ROWS))
    while len(following := list(islice(records, _CHUNK_ROWS))) == _CHUNK_ROWS:
        yield chunk, False
        chunk = following
    yield chunk + following, True


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pause the garbage collector. Rows hold no cycles, and searching millions of them for any is slow."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_garbage_collection()
def shorten(
    records: Callable[[], Iterable[Record]],
    head: FoundTable,
    dataset: DatasetSettings,
    settings: FileSettings,
    header: Sequence[str] = (),
) -> Shortened:
    """Shorten the list by rows, or by whole people if an identifier repeats.

    `head` is the table that the first rows make, and `header` its header as the file has it.
    """
    needed = needed_columns(head, dataset, settings)
    meaning = values.ResultWords(settings.values)
    sampling = {role: head.roles[role][0] for role in kinds.SAMPLING if role in head.roles}
    others = {
        i: _OtherColumn(meaning, "tests" not in head.roles and not synonyms.is_covariate(column.heading))
        for i, column in enumerate(head.table.columns)
        if i not in needed and i not in sampling.values()
    }
    headings = [column.heading for column in head.table.columns]
    person = identifiers.person([text if i in others else "" for i, text in enumerate(headings)])
    cells = SamplingCells(sampling, headings) if sampling else None
    if person is None or "count" in head.roles or "cluster" in settings.columns:
        return _by_rows(records(), needed, others, header, cells)
    person_ids = Identifiers(person)
    short = _by_rows(person_ids.recording(records()), needed, others, header, cells)
    if not person_ids.any_repeats():
        return short
    if sampling:  # people whose weights differ cannot stand for each other
        whole = Shortened()
        for record in records():
            whole.add(*record)
        return whole
    tests = {i: other.results for i, other in others.items() if other.may_be_test and any(other.results)}
    return _by_people(records, person_ids, [*needed, *identifiers.sites(headings)], tests, short.numbers)


def _by_people(
    records: Callable[[], Iterable[Record]],
    person_ids: Identifiers,
    needed: list[int],
    tests: dict[int, dict[str, str]],
    kept: list[int],
) -> Shortened:
    """Keep one person of each group whose rows are alike.

    `tests` has the results of each column that may be a test, and `kept` the rows that `_by_rows` kept.
    """
    padding = [""] * (max([*needed, *tests], default=0) + 1)

    def meaning(row: Sequence[str]) -> str:
        cells = [*row, *padding]
        results = [known.get(cells[i], "?") for i, known in tests.items()]
        return "\0".join([str(len(row)), *(cells[i] for i in needed), *results])

    weights = person_ids.weights(records(), meaning, {*kept[: 2 * HEAD_ROWS], *kept[-2 * _CHUNK_ROWS :]})
    short = Shortened()
    for number, row in compress(records(), weights):
        short.add(number, row)
    short.weights = weights[weights > 0].tolist()
    return short


def _by_rows(
    records: Iterable[Record],
    needed: list[int],
    others: dict[int, _OtherColumn],
    header: Sequence[str],
    sampling: SamplingCells | None,
) -> Shortened:
    """Keep the first rows of each group of equal rows. The last of them stands for all later ones."""
    width = 1 + max([*needed, *others, *(sampling.columns.values() if sampling else ())], default=-1)
    short = Shortened()
    kept_in_group: Counter[Hashable] = Counter()
    stands_for: dict[Hashable, int] = {}  # by group, the kept row that takes the weight of all later ones
    for chunk, is_last in _chunks(iter(records)):
        numbers, rows = zip(*chunk, strict=True)
        columns = list(zip_longest(*rows, fillvalue=""))
        columns += [("",) * len(rows)] * (width - len(columns))
        groups = _group_keys(rows, columns, width, needed, others, header)
        kept_rows: list[int] = []
        if is_last or len(short.rows) < HEAD_ROWS + _CHUNK_ROWS:
            groups = [None] * len(rows)
        for place, group in enumerate(groups):
            if (index := stands_for.get(group)) is not None:
                short.weights[index] += 1
                kept_rows.append(index)
                continue
            row, has_room = rows[place], len(short.rows) < _MOST_WHOLE_ROWS
            if not has_room and group is not None and row != header:
                row = ["" if i in others and not others[i].may_be_test else c for i, c in enumerate(row)]
            kept_rows.append(len(short.rows))
            short.add(numbers[place], row)
            if group is None:
                continue
            if has_room:
                kept_in_group[group] += 1
            if not has_room or kept_in_group[group] == _ROWS_PER_GROUP:
                stands_for[group] = len(short.rows) - 1
        if sampling:
            sampling.add(numbers, kept_rows, columns)
    short.design_columns = sampling.design_columns(short.numbers) if sampling else None
    return short


def _group_keys(
    rows: Sequence[Sequence[str]],
    columns: Sequence[Sequence[str]],
    width: int,
    needed: list[int],
    others: dict[int, _OtherColumn],
    header: Sequence[str],
) -> list[Hashable]:
    """For each row, a key that it shares with all rows that mean the same; None if it must be kept itself."""
    first_occurrences = []
    for i, other in others.items():
        first_occurrences += other.observe(columns[i])

    parts: list[Iterable[Hashable]] = [map(len, rows), map(any, rows), [row == header for row in rows]]
    parts += [columns[i] for i in needed]
    parts += [map(o.results.get, columns[i]) if o.may_be_test else repeat(None) for i, o in others.items()]
    parts += [map(bool, map(str.strip, beyond)) for beyond in columns[width:]]
    groups: list[Hashable] = list(map(hash, zip(*parts, strict=False)))  # quicker to look up
    for place in first_occurrences:
        groups[place] = None
    return groups


def in_text(
    path: Path, encoding: str, top: Grid, dataset: DatasetSettings, settings: FileSettings
) -> FoundTable | None:
    """The list that starts with the rows `top`; None if the file is something else, to be read whole."""
    head = layouts.in_grid(top, dataset, settings)
    has_row_names = len(top.rows[-1]) > len(head.table.columns) and top.rows[-1][-1]
    if not can_reduce(head) or not len(head.table) or has_row_names:
        return None
    separator = top.separator or ","
    header = top.rows[top.numbers.index(head.table.numbers[0]) - 1]

    def records() -> Iterator[Record]:
        return delimited.records(delimited.lines_of(path, encoding), separator)

    short = shorten(records, head, dataset, settings, header)

    grid = delimited.grid_of(list(zip(short.numbers, short.rows, strict=True)), separator)
    found = layouts.in_grid(grid, dataset, settings)
    if not can_reduce(found):
        return None
    weights = np.array(short.weights, float)[np.searchsorted(short.numbers, found.table.numbers)]
    return found._replace(table=replace(found.table, weights=weights, design_columns=short.design_columns))
