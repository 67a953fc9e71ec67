"""Finds the columns of test results, and reads the result in each row."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from screening.messages.base import Message
from screening.messages.private import Private, Public
from screening.messages.reading import account
from screening.messages.reading import results as messages
from screening.messages.reading.suggestions import Line
from screening.messages.reading.unread import Reason
from screening.reading import size_limits
from screening.reading.cells import synonyms, total_words, values
from screening.reading.cells.values import INDETERMINATE, MISSING, NEGATIVE, POSITIVE
from screening.reading.layout import kinds
from screening.reading.records.across_files import panel_size
from screening.reading.records.markers import scales
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array

BLANK, INCONCLUSIVE = -1, 2
_SIGNS = {POSITIVE: 1, NEGATIVE: 0, MISSING: BLANK, INDETERMINATE: INCONCLUSIVE, None: BLANK}
MOST_STRAY_NUMBERS = 3  # with more numbers that are no results, a column is not taken for a test
_MOST_CODES = 8
_USUAL_CODES = ("0", "1", "2", "3", "9", "99", "-1")


class Marker(NamedTuple):
    """One column: a plain test, or a graded or measured one with a test for each cut."""

    name: str
    heading: str
    tests: list[str]
    signs: Array  # rows × tests: 1, 0, BLANK or INCONCLUSIVE
    scores: Array | None = None  # by row; higher is more suspicious, NaN is no result
    scale: scales.ResultScale | None = None
    unscored: Array | int = BLANK  # by row: the sign where there is no score

    @property
    def has_result(self) -> Array:
        """Whether each row has a result or a score."""
        has_sign = (self.signs != BLANK).any(axis=1)
        return has_sign if self.scores is None else has_sign | ~np.isnan(self.scores)


def meaning_of(
    source: SourceTable, column: TextColumn, reference: bool = False
) -> Callable[[str], str | None]:
    return values.ResultWords(*source.codes(column), reference=reference)


def test_name(source: SourceTable, index: int, alone: bool) -> str:
    """The key in `grades` or `cutoffs` if the column has one; else its heading, if that names a test."""
    heading = source.headings[index]
    markers = [*source.dataset.grades, *source.dataset.cutoffs]
    if named := [marker for marker in markers if kinds.find(marker, [heading])]:
        return named[0]
    unnamed = not heading or (alone and synonyms.is_one_of(heading, synonyms.UNNAMED_TEST))
    return source.default_test if unnamed else heading


def test_columns(source: SourceTable) -> list[int]:
    """The tests' columns: as the settings name them, or else all that hold results and are no covariate."""
    if _test_column_is_results(source):
        del source.roles["test"]
    if "tests" not in source.roles:
        source.roles["tests"] = _guess_tests(source)
    tests = source.roles["tests"]
    alone = [test_name(source, tests[0], alone=True)] if len(tests) == 1 else []
    panel_size.check_cut_offs(source, alone or [source.headings[index] for index in tests])
    return tests


def _test_column_is_results(source: SourceTable) -> bool:
    """Whether a column such as "Test" holds the results of one test, and not the names of several."""
    column = source.column("test")
    if column is None or "test" in source.settings.columns:
        return False
    unnamed = [heading for heading in source.headings if synonyms.is_one_of(heading, synonyms.UNNAMED_TEST)]
    return _holds_results(source, column) or (len(unnamed) == 1 and "tests" not in source.roles)


def _labels_cross_table(source: SourceTable, index: int, free: list[int]) -> bool:
    """Whether this is the column with no heading that says which results a cross table's row is for."""
    column = source.table.columns[index]
    if column.heading or source.kind != "cross table" or index != free[0]:
        return False
    return len(free) == 1 or (not any(map(str.isdigit, column.values)) and _holds_results(source, column))


def _guess_tests(source: SourceTable) -> list[int]:
    columns = source.table.columns
    taken = {*kinds.columns_in(source.roles), *source.by.values(), *source.filters}
    untaken = [i for i in range(len(columns)) if i not in taken]
    free = [i for i in untaken if not all(map(values.is_blank, columns[i].values))]
    markers = [*source.dataset.grades, *source.dataset.cutoffs]
    tests = []
    for i in free:
        column = columns[i]
        if test_name(source, i, alone=True) in markers or _labels_cross_table(source, i, free):
            tests.append(i)
        elif synonyms.is_covariate(column.heading):
            source.meanings[i] = account.IgnoredAsCovariate()
            if any(values.code(value) in ("+", "pos", "positive") for value in column.values):
                _warn_not_read(source, i, "covariate")
        elif _holds_results(source, column):
            tests.append(i)
        else:
            source.meanings[i] = account.IgnoredWithoutResults()
            _warn_not_read(source, i, "no results")
    if not tests:
        source.report(messages.NoTestColumn())
    if len(tests) > size_limits.TESTS_IN_A_TABLE:
        source.report(messages.TooManyTestColumns(len(tests), size_limits.TESTS_IN_A_TABLE))
    return tests


def _warn_not_read(source: SourceTable, index: int, reason: Reason) -> None:
    source.report_unread(index, reason)
    source.account.tests_uncertain = True


def _holds_results(source: SourceTable, column: TextColumn) -> bool:
    """Whether a column is a test's. One with mistyped values is, so that it is refused and not dropped."""
    meaning = meaning_of(source, column)
    filled = [
        value for value in column.values if meaning(value) != MISSING and not total_words.is_total(value)
    ]
    known = {value for value in filled if meaning(value)}
    numbers = [value for value in filled if value not in known and values.as_number(value) is not None]
    if 0 < len(filled) <= 4 and all(values.code(value) in _USUAL_CODES for value in filled):
        return True
    if len(numbers) > MOST_STRAY_NUMBERS or not known:
        return False
    rows = np.bincount(column.codes, source.table.weights)
    shares = {value: rows[code] for code, value in enumerate(column.values)}
    return sum(shares[value] for value in known) >= 0.25 * sum(shares[value] for value in filled)


def signs(source: SourceTable, index: int, reference: bool = False) -> Array:
    """By row: 1, 0, BLANK or INCONCLUSIVE. Values that are unknown or ambiguous are reported."""
    column = source.table.columns[index]
    meanings = list(map(meaning_of(source, column, reference), column.values))
    unknown = [code for code, found in enumerate(meanings) if found is None]
    for code in unknown[:_MOST_CODES]:
        _report_unknown(source, column, code)
    _check_usual_meanings(source, column, meanings)

    by_meaning: dict[Any, list[Private]] = {kind: [] for kind in synonyms.RESULTS if kind in meanings}
    for value, meaning in zip(column.values, meanings, strict=True):
        if meaning:
            by_meaning[meaning].append(Private(value))
    source.meanings[index] = account.ResultCodes(by_meaning, reference)
    return np.array([_SIGNS[found] for found in meanings], np.int8)[column.codes]


def _check_usual_meanings(source: SourceTable, column: TextColumn, meanings: list[str | None]) -> None:
    """Refuse a value whose usual meaning the column itself contradicts, unless the settings decide it."""
    stated: set[str] = set()
    for codes in source.codes(column):
        for meaning in synonyms.RESULTS:
            stated.update(map(values.code, getattr(codes, meaning)))
    found = {values.code(value): meaning for value, meaning in zip(column.values, meanings, strict=True)}
    for code, word in re.findall(r"\b([01]) ?[=:] ?([^,;/)\]\d]+)", column.heading):
        legend = values.ResultWords(reference=True)(word.strip())
        if legend and code not in stated and found.get(code, legend) != legend:
            cause = messages.HeadingContradictsCodes(int(code), Public(word.strip()))
            reversed_codes = {"values": {"positive": [0], "negative": [1]}}
            source.report(cause, heading=column.heading, suggestions=[reversed_codes])
            return
    has_plus = any("+" in code for code in found)
    if "-" in found.keys() - stated and not has_plus and list(found.values()).count(NEGATIVE) > 1:
        lines = [{"values": {meaning: ["-"]}} for meaning in (NEGATIVE, MISSING)]
        source.report(messages.AmbiguousDash(), heading=column.heading, suggestions=lines)


def _report_unknown(source: SourceTable, column: TextColumn, code: int) -> None:
    """Report a value at its first row, and suggest what it may mean."""
    value, first_row = column.values[code], int(np.argmax(column.codes == code))
    cause: Message = messages.UnknownResult(Private(value))
    codings: list[Line] = []
    if values.code(value) == "2":
        cause = messages.AmbiguousCodeTwo()
        codings = [{POSITIVE: [1], NEGATIVE: [2]}, {POSITIVE: [2], NEGATIVE: [1]}]
        coded = [*source.roles.get("tests", []), *source.roles.get("reference", [])]
        if any("0" in source.table.columns[i].values for i in coded):  # the others are coded otherwise
            codings = [{"columns": {Private(column.heading): coding}} for coding in codings]
    elif value.isalnum() and len(column.values) <= _MOST_CODES:
        meanings = (MISSING, NEGATIVE) if values.code(value) in ("nd", "nr") else (MISSING,)
        codings = [{meaning: [Private(value)]} for meaning in meanings]
    source.report(cause, first_row, column.heading, suggestions=[{"values": coding} for coding in codings])


def marker(source: SourceTable, index: int, alone: bool) -> Marker:
    """Read one test's column. `alone` says that the table has no other."""
    name, column = test_name(source, index, alone), source.table.columns[index]
    if name not in source.dataset.grades and name not in source.dataset.cutoffs:
        found = Marker(name, column.heading, [name], signs(source, index)[:, None])
        codes = source.meanings[index]
        assert isinstance(codes, account.ResultCodes)
        source.meanings[index] = account.PlainTest(Private(name), codes)
        return found
    if name in source.dataset.grades:
        scale = scales.graded(name, source.dataset.grades[name], column, source.codes(column))
    else:
        scale = scales.measured(source, column, name)
    meaning = meaning_of(source, column)
    scores = np.array(source.parse(column, scale.score, np.nan), float)
    unscored = np.array([INCONCLUSIVE if meaning(v) == INDETERMINATE else BLANK for v in column.values])
    by_value = (scores[:, None] >= scale.cuts).astype(np.int8)
    by_value[np.isnan(scores)] = unscored[np.isnan(scores), None]
    source.meanings[index] = account.MarkerTests(scale.tests)
    by_row = by_value[column.codes]
    return Marker(
        name, column.heading, scale.tests, by_row, scores[column.codes], scale, unscored[column.codes]
    )
