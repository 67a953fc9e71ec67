"""Columns of results: which columns they are, and the sign of each row."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from screening.problems import listed
from screening.reading import limits
from screening.reading.cells import synonyms, total_words, values
from screening.reading.cells.values import INDETERMINATE, MISSING, NEGATIVE, POSITIVE
from screening.reading.layout import kinds
from screening.reading.records import scales
from screening.reading.records.sheet import Sheet
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array

BLANK, INCONCLUSIVE = -1, 2
_SIGNS = {POSITIVE: 1, NEGATIVE: 0, MISSING: BLANK, INDETERMINATE: INCONCLUSIVE, None: BLANK}


class Marker(NamedTuple):
    """One column: a plain test, or a graded or measured one with a test for each cut."""

    name: str
    heading: str
    tests: list[str]
    signs: Array  # rows × tests: 1, 0, BLANK or INCONCLUSIVE
    scores: Array | None = None  # by row; higher is more suspicious, NaN is no result


def meaning_of(sheet: Sheet, column: TextColumn, reference: bool = False) -> Callable[[str], str | None]:
    return values.ResultWords(*sheet.codes(column), reference=reference)


def test_name(sheet: Sheet, index: int, alone: bool) -> str:
    """The key in `grades` or `cutoffs` if the column has one; else its heading, if that names a test."""
    heading = sheet.headings[index]
    markers = [*sheet.dataset.grades, *sheet.dataset.cutoffs]
    if named := [marker for marker in markers if kinds.find(marker, [heading])]:
        return named[0]
    unnamed = not heading or (alone and synonyms.is_one_of(heading, synonyms.UNNAMED_TEST))
    return sheet.default_test if unnamed else heading


def test_columns(sheet: Sheet) -> list[int]:
    """Those that the settings name; else those that hold results and are no identifier or usual covariate."""
    roles, columns = sheet.roles, sheet.table.columns
    if "test" in roles and "test" not in sheet.settings.columns:
        others = [
            i for i in range(len(columns)) if synonyms.is_one_of(sheet.headings[i], synonyms.UNNAMED_TEST)
        ]
        if _holds_results(sheet, columns[roles["test"][0]]) or (len(others) == 1 and "tests" not in roles):
            del roles["test"]  # not the names of tests, but the results of one
    if "tests" in roles:
        return roles["tests"]
    taken = {*(i for found in roles.values() for i in found), *sheet.by.values(), *sheet.filters}
    markers = [*sheet.dataset.grades, *sheet.dataset.cutoffs]
    free = [
        i
        for i, column in enumerate(columns)
        if i not in taken and not all(map(values.is_blank, column.values))
    ]
    tests = []
    for i in free:
        column = columns[i]
        if test_name(sheet, i, alone=True) in markers or (
            not column.heading
            and sheet.kind == "cross table"
            and (
                len(free) == 1
                or (
                    i == free[0]
                    and not any(map(str.isdigit, column.values))
                    and _holds_results(sheet, column)
                )
            )
        ):
            tests.append(i)
        elif synonyms.is_covariate(column.heading):
            sheet.meanings[i] = "ignored: an identifier or a covariate"
            if any(values.code(value) in ("+", "pos", "positive") for value in column.values):
                _passed_over(sheet, column, "looks like a covariate by its heading, but holds results")
        elif _holds_results(sheet, column):
            tests.append(i)
        else:
            sheet.meanings[i] = "ignored: it does not hold results"
            _passed_over(sheet, column, "holds no known results")
    if not tests:
        sheet.report(
            "No column holds test results. Name them with `columns: {tests: "
            "[HEADING]}`, and if need be say what "
            "their values mean with `values`, `grades` or `cutoffs`."
        )
    if len(tests) > limits.TESTS_IN_A_TABLE:
        sheet.report(
            f"{len(tests)} columns look like tests; the limit is {limits.TESTS_IN_A_TABLE}. "
            "Choose with columns.tests."
        )
    roles["tests"] = tests
    return tests


def _passed_over(sheet: Sheet, column: TextColumn, why: str) -> None:
    message = (
        f"This column {why}, and is ignored. If it is a test, name it in columns.tests, grades or cutoffs."
    )
    sheet.report(message, heading=column.heading, severity="warning")
    sheet.account.tests_in_doubt = True


def _holds_results(sheet: Sheet, column: TextColumn) -> bool:
    """Generous, so that a test with a few mistyped values is refused for them instead of being dropped."""
    meaning = meaning_of(sheet, column)
    filled = [
        value for value in column.values if meaning(value) != MISSING and not total_words.is_total(value)
    ]
    known = {value for value in filled if meaning(value)}
    numbers = [value for value in filled if value not in known and values.as_number(value) is not None]
    if (
        len(filled) <= 4
        and filled
        and all(values.code(value) in ("0", "1", "2", "3", "9", "99", "-1") for value in filled)
    ):
        return True
    if len(numbers) > 3 or not known:
        return False
    rows = np.bincount(column.codes, sheet.table.weights)
    shares = {value: rows[code] for code, value in enumerate(column.values)}
    return sum(shares[value] for value in known) >= 0.25 * sum(shares[value] for value in filled)


def signs(sheet: Sheet, index: int, reference: bool = False) -> Array:
    column = sheet.table.columns[index]
    meaning = meaning_of(sheet, column, reference)
    meanings = [meaning(value) for value in column.values]
    unknown = [code for code, found in enumerate(meanings) if found is None]
    for code in unknown[:8]:
        sheet.report(
            _unknown(column, column.values[code]), int(np.argmax(column.codes == code)), column.heading
        )
    if doubt := _doubt(sheet, column, meanings):
        sheet.report(doubt, heading=column.heading)
    words = (
        {POSITIVE: "diseased", NEGATIVE: "healthy", MISSING: "unverified"}
        if reference
        else {MISSING: "not done"}
    )
    shown = [(repr(value) if value else "blank", m) for value, m in zip(column.values, meanings, strict=True)]
    sheet.meanings[index] = ", ".join(
        f"{words.get(kind, kind)} = {listed(value for value, m in shown if m == kind)}"
        for kind in synonyms.RESULTS
        if kind in meanings
    )
    return np.array([_SIGNS[found] for found in meanings], np.int8)[column.codes]


def _doubt(sheet: Sheet, column: TextColumn, meanings: list[str | None]) -> str | None:
    """Where the column itself speaks against the usual meaning of a value, and the settings do not decide."""
    stated = {
        values.code(v)
        for codes in sheet.codes(column)
        for kind in synonyms.RESULTS
        for v in getattr(codes, kind)
    }
    found = {values.code(value): meaning for value, meaning in zip(column.values, meanings, strict=True)}
    for code, word in re.findall(r"\b([01]) ?[=:] ?([^,;/)\]\d]+)", column.heading):
        said = values.ResultWords(reference=True)(word.strip())
        if said and code not in stated and found.get(code, said) != said:
            return (
                f"The heading says that {code} is {word.strip()}. Say what the codes mean: `values: "
                f"{{positive: [0], negative: [1]}}`."
            )
    if (
        "-" in found.keys() - stated
        and not any("+" in code for code in found)
        and list(found.values()).count(NEGATIVE) > 1
    ):
        return (
            'A "-" here may be negative or not done. Say which: `values: {negative: ["-"]}` or `values: '
            '{missing: ["-"]}`.'
        )
    return None


def _unknown(column: TextColumn, value: str) -> str:
    if values.code(value) == "2":
        return (
            'The code "2" is not guessed: files use 1 and 2 both ways round. Say which it is: '
            "`values: {positive: [1], negative: [2]}` or `values: {positive: [2], negative: [1]}`. "
            "If this column is not a test, list those that are: `columns: {tests: [HEADING]}`."
        )
    meaning = "negative" if values.code(value) in ("nd", "nr") else "positive"
    return (
        f'"{value}" is not a known result. Correct it, or say what it means: `values: '
        f'{{missing: ["{value}"]}}`, '
        f'`values: {{{meaning}: ["{value}"]}}` and so on. Ordered results go under `grades: '
        f"{{{column.heading}: [LOW, HIGH]}}`, "
        f"and measurements under `cutoffs: {{{column.heading}: [NUMBER]}}`."
    )


def marker(sheet: Sheet, index: int, alone: bool) -> Marker:
    name, column = test_name(sheet, index, alone), sheet.table.columns[index]
    if name not in sheet.dataset.grades and name not in sheet.dataset.cutoffs:
        found = Marker(name, column.heading, [name], signs(sheet, index)[:, None])
        sheet.meanings[index] = f'the test "{name}": {sheet.meanings[index]}'
        return found
    scale = (scales.graded if name in sheet.dataset.grades else scales.measured)(sheet, column, name)
    meaning = meaning_of(sheet, column)
    scores = np.array(sheet.parse(column, scale.score, np.nan), float)
    unscored = np.array([INCONCLUSIVE if meaning(v) == INDETERMINATE else BLANK for v in column.values])
    by_value = np.where(np.isnan(scores)[:, None], unscored[:, None], scores[:, None] >= scale.cuts)
    sheet.meanings[index] = f"the tests {listed(scale.tests)}"
    return Marker(
        name, column.heading, scale.tests, by_value.astype(np.int8)[column.codes], scores[column.codes]
    )
