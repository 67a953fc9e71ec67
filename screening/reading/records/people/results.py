"""Columns of results: which columns they are, and the sign of each row."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from screening.messages.grammar import listed
from screening.messages.reading.suggestions import Line
from screening.messages.reading.unread import Reason
from screening.reading import size_limits
from screening.reading.cells import synonyms, total_words, values
from screening.reading.cells.values import INDETERMINATE, MISSING, NEGATIVE, POSITIVE
from screening.reading.layout import kinds
from screening.reading.records.across_files import panel_size
from screening.reading.records.markers import scales
from screening.reading.records.source import SourceTable
from screening.reading.suggestions import Offer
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
        """By row."""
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
    """Those that the settings name; else those that hold results and are no identifier or usual covariate."""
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
            source.meanings[i] = "ignored: an identifier or a covariate"
            if any(values.code(value) in ("+", "pos", "positive") for value in column.values):
                _warn_not_read(source, i, "covariate")
        elif _holds_results(source, column):
            tests.append(i)
        else:
            source.meanings[i] = "ignored: it does not hold results"
            _warn_not_read(source, i, "no results")
    if not tests:
        source.report(
            "No column holds test results. Name them with `columns: {tests: [HEADING]}`, "
            "and if need be say what their values mean with `values`, `grades` or `cutoffs`."
        )
    if len(tests) > size_limits.TESTS_IN_A_TABLE:
        source.report(
            f"{len(tests)} columns look like tests; the limit is {size_limits.TESTS_IN_A_TABLE}. "
            "Choose with columns.tests."
        )
    return tests


def _warn_not_read(source: SourceTable, index: int, reason: Reason) -> None:
    source.report_unread(index, reason)
    source.account.tests_in_doubt = True


def _holds_results(source: SourceTable, column: TextColumn) -> bool:
    """Generous, so that a test with a few mistyped values is refused for them instead of being dropped."""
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
    column = source.table.columns[index]
    meaning = meaning_of(source, column, reference)
    meanings = [meaning(value) for value in column.values]
    unknown = [code for code, found in enumerate(meanings) if found is None]
    for code in unknown[:8]:
        source.report(
            _unknown(source, column, column.values[code]),
            int(np.argmax(column.codes == code)),
            column.heading,
        )
    if doubt := _doubt(source, column, meanings):
        source.report(doubt, heading=column.heading)
    words = (
        {POSITIVE: "diseased", NEGATIVE: "healthy", MISSING: "unverified"}
        if reference
        else {MISSING: "not done"}
    )
    shown = [(repr(value) if value else "blank", m) for value, m in zip(column.values, meanings, strict=True)]
    source.meanings[index] = ", ".join(
        f"{words.get(kind, kind)} = {listed(value for value, m in shown if m == kind)}"
        for kind in synonyms.RESULTS
        if kind in meanings
    )
    return np.array([_SIGNS[found] for found in meanings], np.int8)[column.codes]


def _doubt(source: SourceTable, column: TextColumn, meanings: list[str | None]) -> str | None:
    """Where the column itself speaks against the usual meaning of a value, and the settings do not decide."""
    stated: set[str] = set()
    for codes in source.codes(column):
        for meaning in synonyms.RESULTS:
            stated.update(map(values.code, getattr(codes, meaning)))
    found = {values.code(value): meaning for value, meaning in zip(column.values, meanings, strict=True)}
    for code, word in re.findall(r"\b([01]) ?[=:] ?([^,;/)\]\d]+)", column.heading):
        said = values.ResultWords(reference=True)(word.strip())
        if said and code not in stated and found.get(code, said) != said:
            return Offer.of(
                f"The heading says that {code} is {word.strip()}. Say what the codes mean, under `values`.",
                {"values": {"positive": [0], "negative": [1]}},
            )
    if (
        "-" in found.keys() - stated
        and not any("+" in code for code in found)
        and list(found.values()).count(NEGATIVE) > 1
    ):
        return Offer.of(
            'A "-" here may be negative or not done. Say which, under `values`.',
            {"values": {"negative": ["-"]}},
            {"values": {"missing": ["-"]}},
        )
    return None


def _unknown(source: SourceTable, column: TextColumn, value: str) -> str:
    if values.code(value) == "2":
        ways: list[Line] = [{"positive": [1], "negative": [2]}, {"positive": [2], "negative": [1]}]
        coded = [*source.roles.get("tests", []), *source.roles.get("reference", [])]
        if any("0" in source.table.columns[i].values for i in coded):  # the others are coded otherwise
            ways = [{"columns": {column.heading: way}} for way in ways]
        return Offer.of(
            'The code "2" is not guessed: files use 1 and 2 both ways round. Say which it is, under '
            "`values`. If this column is not a test, list those that are in columns.tests.",
            *({"values": way} for way in ways),
        )
    message = (
        f'"{value}" is not a known result. Correct it, or say what it means under `values`. '
        "Ordered results go under `grades`, and measurements under `cutoffs`."
    )
    if not value.isalnum() or len(column.values) > _MOST_CODES:
        return message
    meanings = ("missing", "negative") if values.code(value) in ("nd", "nr") else ("missing",)
    return Offer.of(message, *({"values": {meaning: [value]}} for meaning in meanings))


def marker(source: SourceTable, index: int, alone: bool) -> Marker:
    name, column = test_name(source, index, alone), source.table.columns[index]
    if name not in source.dataset.grades and name not in source.dataset.cutoffs:
        found = Marker(name, column.heading, [name], signs(source, index)[:, None])
        source.meanings[index] = f'the test "{name}": {source.meanings[index]}'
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
    source.meanings[index] = f"the tests {listed(scale.tests)}"
    by_row = by_value[column.codes]
    return Marker(
        name, column.heading, scale.tests, by_row, scores[column.codes], scale, unscored[column.codes]
    )
