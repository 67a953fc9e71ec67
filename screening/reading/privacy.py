"""Decides which of the values that a message quotes may be stored.

A message holds whatever it quotes from a file as `Private`, which prints as a gap. Here a value is disclosed
if it cannot be one person's: it comes from a table that lists no people, or it is a heading, a code that many
rows share, or a word for a result. Only `Problem.in_full`, which `screening check` prints, shows the rest.
"""

import difflib
from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain

import numpy as np

from screening import labels
from screening.evidence import Evidence, Exposure, Report, Sample
from screening.messages import numbers
from screening.messages.private import disclosed
from screening.messages.reading.source import FirstRowIsAPerson
from screening.problems import InputError, Problem
from screening.reading.cells import synonyms, values
from screening.reading.records.people.person_rows import lists_people, name_columns
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn, TextTable

SHARED_BY = 5  # rows, from which a value is a code and no longer one person's
_MOST_CODES = 12  # a column with more values holds measurements, dates or names
_USUAL_CODES = ("2", "nd", "nr")
_LONG_RESULTS = ("positive", "negative", "reactive", "nonreactive", "detected", "equivocal", "indeterminate")


def _is_result(text: str) -> bool:
    """Whether the text is a word or code for a result, even if misspelt."""
    if values.is_blank(text) or values.is_result(text) or values.code(text) in _USUAL_CODES:
        return True
    return text.isalpha() and bool(difflib.get_close_matches(text.casefold(), _LONG_RESULTS, 1, 0.8))


class Disclosure:
    """Which values of one table may be stored. This class is for a table that lists no people: all may."""

    def is_public(self, text: str) -> bool:
        return True

    def is_personal(self, text: str) -> bool:
        """Whether this table has the value in a cell that may be one person's."""
        return False

    def apply(self, problems: Sequence[Problem]) -> list[Problem]:
        return disclosed(list(problems))


class _SomeWithheld(Disclosure):
    """Withholds personal values, for a table that lists people or may."""

    cells: Collection[str]  # every one, in each spelling that a message may give it
    shared: Collection[str]  # those that are nobody's own

    def is_public(self, text: str) -> bool:
        return text in self.shared or _is_result(text)

    def is_personal(self, text: str) -> bool:
        return text not in self.shared and text in self.cells and not _is_result(text)

    def apply(self, problems: Sequence[Problem]) -> list[Problem]:
        is_public = cache(self.is_public)
        screened = []
        for problem in problems:
            # A list with a row for each person and test gets its headings from cells.
            column = None if problem.column and self.is_personal(problem.column) else problem.column
            screened.append(disclosed(problem._replace(column=column), is_public))
        return screened


class _ListOfPeople(_SomeWithheld):
    """For a list of people. The cells are examined only when a message needs it, as lists are long."""

    def __init__(self, table: TextTable, source: SourceTable) -> None:
        self._table, self._source = table, source

    @cached_property
    def cells(self) -> set[str]:  # type: ignore[override]
        cells = (value for column in self._table.columns for value in (column.heading, *column.values))
        return set(chain.from_iterable(map(_spellings, cells)))

    @cached_property
    def shared(self) -> set[str]:  # type: ignore[override]
        """The headings, the codes that many rows share, and the names of studies, tests and strata."""
        names = name_columns(self._source)
        is_named = self._source.settings.columns.keys() & {"tests", "reference"}
        may_be_person = not is_named and _header_may_be_person(self._table)
        shared = set() if may_be_person else {column.heading for column in self._table.columns}
        for i, column in enumerate(self._table.columns):
            rows = np.bincount(column.codes, self._table.weights, len(column.values))
            if i in names and not column.tells_people_apart(rows.sum()):
                shared.update(column.values[code] for code in np.flatnonzero(rows > 1))
            elif len(column.values) <= _MOST_CODES:
                shared.update(column.values[code] for code in np.flatnonzero(rows >= SHARED_BY))
        return shared

    def is_public(self, text: str) -> bool:
        return super().is_public(text) or (text in self._own_names and text not in self.cells)

    @cached_property
    def _own_names(self) -> set[str]:
        """The names that the reader takes from the settings and the file's name, or makes of public cells."""
        source = self._source
        names = {source.stem, source.default_test, *source.dataset.grades, *source.dataset.cutoffs}
        names.update(heading for heading, _ in source.account.columns)
        is_public_row = np.ones(len(source.table), bool)
        for i in name_columns(source):
            is_public_row &= source.table.columns[i].map(super().is_public, bool)
        strata = source.strata()[is_public_row]
        for role in ("study", "population", "test"):
            in_rows = source.names(role, source.stem, blank="allowed")[is_public_row]
            for name, stratum in set(zip(in_rows, strata, strict=True)):
                names |= {name, stratum, labels.within(name, stratum)}
        return names


class _UnknownTable(_SomeWithheld):
    """For rows that were not understood. Only words above the first number or result are headings."""

    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        first_data = next((i for i, row in enumerate(rows) if any(map(values.is_data, row))), 0)
        headings = {
            cell for row in rows[:first_data] if not any(map(_is_result, filter(None, row))) for cell in row
        }
        self.cells = {cell for row in rows for cell in row}
        self.shared = headings | {cell for cell in self.cells if synonyms.roles(cell)}


def _spellings(cell: str) -> tuple[str, ...]:
    """The cell as it is typed, and as a message would print its number."""
    try:
        return cell, numbers.typed(float(cell.replace(",", ".")))
    except ValueError:
        return (cell,)


def disclosure_for(table: TextTable, source: SourceTable) -> Disclosure:
    """The disclosure rule of a table that was read or refused. `table` has all the rows as found."""
    return _ListOfPeople(table, source) if lists_people(source) else Disclosure()


def in_unknown_table(problems: Sequence[Problem], rows: Sequence[Sequence[str]]) -> list[Problem]:
    """Disclose what is safe in the problems of rows that were not understood, and may be people's."""
    return _UnknownTable(rows).apply(problems)


def across_tables(
    problems: Sequence[Problem], tables: Sequence[Disclosure], stored: Evidence | None
) -> list[Problem]:
    """Disclose what is safe in the problems that span tables. `stored` is None for a refused dataset."""
    stored_names = set(_names_in(stored)) if stored and problems else set()

    @cache
    def is_public(text: str) -> bool:
        if text in stored_names:
            return True
        return any(one.is_public(text) for one in tables) and not any(one.is_personal(text) for one in tables)

    return disclosed(list(problems), is_public)


def _names_in(evidence: Evidence) -> Iterator[str]:
    for test in evidence.tests:
        yield test.name
    studies: list[Sample | Report | Exposure] = [*evidence.samples, *evidence.reports, *evidence.exposures]
    for study in studies:
        yield from (study.study, study.name)
    for survey in evidence.surveys:
        yield from (survey.population, survey.name)


def _is_word(text: str) -> bool:
    return not values.looks_numeric(text)


def _result_words(column: TextColumn) -> list[str]:
    """The column's results, if it holds little else."""
    given = [value for value in column.values[: _MOST_CODES + 1] if not values.is_blank(value)]
    results = [value for value in given if values.is_result(value)]
    return results if 2 * len(results) > len(given) else []


def _could_be_a_result(heading: str, results: list[str]) -> bool:
    """Whether the heading could be one more of the column's results."""
    if values.is_blank(heading):
        return True
    return _is_result(heading) and _is_word(heading) == _is_word(results[0])


def _is_number_above_numbers(column: TextColumn) -> bool:
    return not any(map(_is_word, [column.heading, *column.values[:3]]))


def _is_known_heading(text: str) -> bool:
    return bool(synonyms.roles(text)) or synonyms.is_identifier(text)


def _header_may_be_person(table: TextTable) -> bool:
    """Whether the header may be a person's row: it has a number or result, and no known heading.

    That is too little to refuse the file for, but enough not to quote its headings.
    """
    headings = [column.heading for column in table.columns]
    has_known_heading = any(_is_known_heading(text) and not _is_result(text) for text in headings)
    return any(map(values.is_data, headings)) and not has_known_heading


def require_header(table: TextTable) -> None:
    """Refuse a list whose first person stands where the headings should be."""
    with_results = [(column.heading, words) for column in table.columns if (words := _result_words(column))]
    headings = [column.heading for column in table.columns]
    others = set(filter(None, headings)) - {heading for heading, _ in with_results}
    all_alike = bool(with_results) and all(_could_be_a_result(*pair) for pair in with_results)
    repeats_below = [heading for heading, words in with_results if heading in words and _is_word(heading)]
    has_number = any(_is_number_above_numbers(column) for column in table.columns if column.heading in others)
    looks_like_person = all_alike or bool(repeats_below) or (has_number and bool(with_results))
    has_known_heading = any(map(_is_known_heading, others))
    if others and (len(repeats_below) > 1 or (looks_like_person and not has_known_heading)):
        raise InputError(Problem(FirstRowIsAPerson(), row=int(table.numbers[0])))
