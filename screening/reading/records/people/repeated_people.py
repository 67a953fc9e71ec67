"""Joins the rows of one person in a list that has a row for each test, visit or form."""

from dataclasses import replace
from typing import Literal

import numpy as np

from screening.messages.private import Private
from screening.messages.reading import account
from screening.messages.reading import repeated_people as messages
from screening.messages.reading.source import BlankName
from screening.reading import size_limits
from screening.reading.cells import identifiers, synonyms, values
from screening.reading.layout import kinds
from screening.reading.records.people.person_rows import drop_identifiers, group, is_first_in_group
from screening.reading.records.people.results import BLANK, Marker
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array

_PERSONS_SAMPLING: tuple[Literal["weight", "stratum"], ...] = ("weight", "stratum")


def _identifier(source: SourceTable) -> int | None:
    """The column that shows which rows are one person's, unless rows are not to be joined."""
    if source.kind != "patterns" or "count" in source.roles or "cluster" in source.settings.columns:
        return None
    drop_identifiers(source.table, source.roles, source.settings)
    taken = kinds.columns_in(source.roles) | set(source.by.values())
    return identifiers.person(["" if i in taken else text for i, text in enumerate(source.headings)])


def _scope(source: SourceTable) -> list[int]:
    """The columns within which an identifier means one person."""
    names = [*source.roles.get("study", []), *source.roles.get("population", [])]
    return list(dict.fromkeys([*names, *identifiers.sites(source.headings), *source.by.values()]))


def _keys(column: TextColumn) -> Array:
    """A number for each row's value, whatever its case; -1 for a blank."""
    seen: dict[str, int] = {}
    return column.map(
        lambda text: -1 if values.is_blank(text) else seen.setdefault(values.code(text), len(seen)), int
    )


def _person_numbers(source: SourceTable, identifier: int, scope: list[int]) -> Array:
    """A number for each row's person. A row with no identifier is a person of its own."""
    column = source.table.columns[identifier]
    own = np.where(column.map(values.is_blank, bool), -1 - np.arange(len(column.codes)), column.codes)
    return group([own, *(_keys(source.table.columns[i]) for i in scope)])


def _highest_by_person(person: Array, by_row: Array) -> Array:
    """For each row, the highest value among its person's rows."""
    highest = by_row[np.unique(person, return_index=True)[1]]
    np.fmax.at(highest, person, by_row)
    return highest[person]


def _has_earlier_result(person: Array, has_result: Array) -> Array:
    """Whether an earlier row of the same person has a result too."""
    again = np.zeros(len(person), bool)
    again[has_result] = ~is_first_in_group(person[has_result])
    return again


def fill_labels_by_person(source: SourceTable) -> None:
    """Copy a site, stratum or filter value that only one of a person's rows has to their other rows."""
    identifier = _identifier(source)
    if identifier is None or len(source.table.columns[identifier].values) == len(source.table):
        return
    scope = _scope(source)
    results = kinds.columns_in({role: source.roles.get(role, []) for role in ("reference", "tests", "test")})
    complete = [i for i in scope if "" not in source.table.columns[i].values]
    person = _person_numbers(source, identifier, complete)
    if "test" not in source.roles:
        # Rows that are each complete are not one person's parts, and a blank in them is only a blank.
        others = [
            column for i, column in enumerate(source.table.columns) if i not in {*scope, *source.filters}
        ]
        if not any(_keys(column).min() < 0 and any(map(values.is_data, column.values)) for column in others):
            return
    columns = list(source.table.columns)
    for i in {*scope, *source.filters} - results:
        column, keys = columns[i], _keys(columns[i])
        has_several = _highest_by_person(person, (keys >= 0) & (keys != _highest_by_person(person, keys)))
        if i in scope:
            source.flag((keys < 0) & has_several, column.heading, messages.AmbiguousBlankLabel())
        given = _highest_by_person(person, np.where(keys >= 0, column.codes, -1))
        codes = np.where((keys < 0) & (given >= 0) & ~has_several, given, column.codes)
        columns[i] = replace(column, codes=codes).keep(np.ones(len(codes), bool))
    source.table = replace(source.table, columns=columns)


def spread_tests(source: SourceTable) -> bool:
    """Give each test of a long form a column of its own. Says whether the table is one."""
    roles, stated = source.roles, source.settings.columns
    if "test" not in roles or len(roles.get("tests", [])) != 1:
        return False
    result = source.table.columns[roles["tests"][0]]
    markers = [*source.dataset.grades, *source.dataset.cutoffs]
    name_of_row = source.names("test", "", blank="allowed")
    names = [name for name in dict.fromkeys(name_of_row) if name]
    chosen = [name for name in stated.get("tests", []) if not kinds.find(name, [result.heading])]
    reference = [] if "reference" in roles else stated.get("reference", [])
    if "reference" not in roles and not reference:
        reference = [name for name in names if "reference" in synonyms.roles(name)][:1]

    identifier = _identifier(source)
    is_named = bool(chosen or reference) or any(kinds.find(marker, names) for marker in markers)
    repeats = (
        identifier is not None
        and not is_first_in_group(_person_numbers(source, identifier, _scope(source))).all()
    )
    has_one_scale = any(kinds.find(marker, [result.heading]) for marker in markers)
    if not is_named and (not repeats or len(names) < 2 or has_one_scale):
        return False

    for name in (*reference, *chosen):
        if not kinds.find(name, names):
            cause = messages.UnknownLongFormTest(name, list(map(Private, names)))
            source.report(cause, heading=source.heading("test"))
    unnamed = (name_of_row == "") & ~result.map(values.is_blank, bool)
    source.flag(unnamed, source.heading("test"), BlankName("test"))
    source.stop_on_errors()
    reference = [names[kinds.find(name, names)[0]] for name in reference]
    tests = [names[kinds.find(name, names)[0]] for name in chosen]
    tests = tests or [name for name in names if name not in reference]
    if not 0 < len(tests) <= size_limits.TESTS_IN_A_TABLE:
        wrong_number = messages.LongFormTestCount(len(tests), size_limits.TESTS_IN_A_TABLE)
        source.report(wrong_number, heading=source.heading("test"))
        source.stop_on_errors()
    _add_columns(source, result, name_of_row, tests, reference)
    return True


def _add_columns(
    source: SourceTable, result: TextColumn, name_of_row: Array, tests: list[str], reference: list[str]
) -> None:
    """A column for each of these tests, with the results on its own rows and blanks on the others."""
    roles, columns = source.roles, list(source.table.columns)
    source.meanings[roles["tests"][0]] = account.LongFormResults()
    source.meanings |= dict.fromkeys(roles.pop("test"), account.LongFormTestNames())
    roles["tests"] = list(range(len(columns), len(columns) + len(tests)))
    if reference:
        roles["reference"] = [len(columns) + len(tests)]
    for name in (*tests, *reference):
        codes = np.where(name_of_row == name, result.codes, len(result.values))
        columns.append(TextColumn.coded(name, [*result.values, ""], codes).keep(np.ones(len(codes), bool)))
    for codes_of_result in source.own_codes(result):
        stated = source.settings.values
        by_column = dict.fromkeys((*tests, *reference), codes_of_result) | stated.columns
        stated = stated.model_copy(update={"columns": by_column})
        source.settings = source.settings.model_copy(update={"values": stated})
    source.table = replace(source.table, columns=columns)
    source.headings = [column.heading for column in columns]


def join(
    source: SourceTable, markers: list[Marker], status: Array, count: Array, is_long_form: bool
) -> tuple[list[Marker], Array, Array]:
    """Join each person's rows: all get their results and status, and only the first keeps its count."""
    identifier = _identifier(source)
    if identifier is None or "test" in source.roles or not markers:
        return markers, status, count
    person = _person_numbers(source, identifier, _scope(source))
    heading = source.headings[identifier]
    has_result = np.array([marker.has_result for marker in markers])
    if is_long_form:
        unidentified = source.table.columns[identifier].map(values.is_blank, bool) & has_result.any(axis=0)
        source.flag(unidentified, heading, messages.BlankIdentifier())
    if is_first_in_group(person).all():
        return markers, status, count

    again = np.array([_has_earlier_result(person, rows) for rows in has_result])
    disagrees = (status != BLANK) & (status != _highest_by_person(person, status))
    if is_long_form:
        for marker, rows in zip(markers, again, strict=True):
            source.flag(rows, heading, messages.RepeatedResult(Private(marker.name)))
        source.flag(disagrees, source.heading("reference"), messages.ConflictingReference())
    apart = _highest_by_person(person, again.any(axis=0) | disagrees)
    _warn_of_unjoined_rows(
        source, heading, person, apart, np.vstack([has_result, status != BLANK]), is_long_form
    )

    if again.any() and not is_long_form:
        source.report(messages.RepeatedIdentifier(), heading=heading)

    person = group([np.where(apart, -1 - np.arange(len(person)), person)])
    first = is_first_in_group(person)
    if first.all():
        return markers, status, count
    for role in _PERSONS_SAMPLING:
        if column := source.column(role):
            keys = _keys(column)
            differs = (keys >= 0) & (keys != _highest_by_person(person, keys))
            source.flag(differs, column.heading, messages.ConflictingSampling(role))
    source.meanings[identifier] = account.PersonIdentifier()
    source.account.form.append(account.RowsJoined(int(count.sum()), int(count[first].sum())))
    joined = []
    for marker in markers:
        scores = None if marker.scores is None else _highest_by_person(person, marker.scores)
        joined.append(
            marker._replace(signs=_highest_by_person(person, marker.signs), scores=scores)
        )  # BLANK is lowest
    return joined, _highest_by_person(person, status), count * first


def _warn_of_unjoined_rows(
    source: SourceTable, heading: str, person: Array, apart: Array, given: Array, is_long_form: bool
) -> None:
    """Warn of rows that stay apart, although another would fill their blanks. `given` is columns × rows."""
    lacks = (_highest_by_person(person, given.T) & ~given.T).any(axis=1)
    unjoined = np.flatnonzero(apart & lacks & given.any(axis=0))
    if len(unjoined) and not is_long_form:
        tests = [Private(source.headings[i]) for i in source.roles["tests"]]
        source.report(messages.RowsNotJoined(tests), int(unjoined[0]), heading)
