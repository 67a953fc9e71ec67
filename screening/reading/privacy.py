"""Keeps the values in people's rows out of whatever is stored.

A reader quotes what it likes. `withhold` then takes out of each message every cell that may be one person's,
so no message has to remember the rule. What is left is safe wherever it goes; only `Problem.in_full`, which
`screening check` prints, has the value.
"""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import chain

import numpy as np

from screening.messages.private import disclosed
from screening.problems import InputError, Problem, Withheld, loose
from screening.reading.cells import synonyms, values
from screening.reading.table import TextColumn, TextTable

SHARED_BY = 5  # rows, from which a value is a code and no longer one person's
_MOST_CODES = 12  # a column with more values holds measurements, dates or names
_USUAL_CODES = ("2", "nd", "nr")
_LONG_RESULTS = ("positive", "negative", "reactive", "nonreactive", "detected", "equivocal", "indeterminate")
_GAP = "…"
_WHERE_TO_LOOK = "`screening check` shows what is left out here."


def _is_result(text: str) -> bool:
    """A result, however it is spelt."""
    if values.is_blank(text) or values.is_result(text) or values.code(text) in _USUAL_CODES:
        return True
    return text.isalpha() and bool(difflib.get_close_matches(text.casefold(), _LONG_RESULTS, 1, 0.8))


def _shared(table: TextTable, names: Collection[int]) -> set[str]:
    """The headings, the codes that many rows share, and the names of studies, tests and strata."""
    shared = {column.heading for column in table.columns}
    for i, column in enumerate(table.columns):
        rows = np.bincount(column.codes, table.weights, len(column.values))
        if i in names and not column.tells_people_apart(rows.sum()):
            shared.update(column.values[code] for code in np.flatnonzero(rows > 1))
        elif len(column.values) <= _MOST_CODES:
            shared.update(column.values[code] for code in np.flatnonzero(rows >= SHARED_BY))
    return shared


def in_list(problems: Sequence[Problem], table: TextTable, names: Collection[int]) -> list[Problem]:
    """The problems of a list of people. `names` are the columns of studies, tests and strata."""
    if not problems:
        return []
    cells = (value for column in table.columns for value in column.values)
    return withhold(problems, chain.from_iterable(map(_spellings, cells)), _shared(table, names))


def _spellings(cell: str) -> tuple[str, ...]:
    """As it is typed, and as a message would print its number."""
    try:
        return cell, f"{float(cell.replace(',', '.')):.12g}"
    except ValueError:
        return (cell,)


def in_unknown_table(problems: Sequence[Problem], rows: Sequence[Sequence[str]]) -> list[Problem]:
    """The problems of rows that were not understood, and so may be people's.

    Only a row of words above the first number or result is taken to hold headings.
    """
    first_data = next((i for i, row in enumerate(rows) if any(map(values.is_data, row))), 0)
    headings = {
        cell for row in rows[:first_data] if not any(map(_is_result, filter(None, row))) for cell in row
    }
    cells = {cell for row in rows for cell in row}
    known = {cell for cell in cells if synonyms.roles(cell)}
    return withhold(problems, cells | {cell[:40] for cell in cells - headings}, headings | known)


def withhold(problems: Sequence[Problem], cells: Iterable[str], shared: Collection[str]) -> list[Problem]:
    problems = [disclosed(problem, lambda text: text in shared or _is_result(text)) for problem in problems]
    # TRANSITIONAL: from here on, the search in sentences that have no class yet.
    said = "\n".join({f"{problem.message}\n{problem.column}" for problem in problems})
    quoted = {cell for cell in cells if cell in said and cell not in shared}
    private = sorted((cell for cell in quoted if not _is_result(cell)), key=len, reverse=True)
    if not private:
        return list(problems)
    any_of = "|".join(map(re.escape, private))
    in_quotes = rf"""(?<=["'])(?:{any_of})(?=["'])"""
    in_a_list = rf"(?:(?<=[:,] )|(?<=[\[(])|(?<=headings ))(?:{any_of})(?=[,.;](?: |$)|[\]}})]| and \d|$)"
    mention = re.compile(f"{in_quotes}|{in_a_list}|^(?:{any_of})(?= is )")
    screened = []
    for problem in problems:
        message, gaps = mention.subn(_GAP, problem.message)
        if gaps and problem.code == "uncoded":
            problem = problem._replace(
                cause=loose(Withheld.of(f"{message} {_WHERE_TO_LOOK}", problem.message), problem.severity)
            )
        screened.append(problem._replace(column=None) if problem.column in private else problem)
    return screened


def _is_word(text: str) -> bool:
    return not values.looks_numeric(text)


def _result_words(column: TextColumn) -> list[str]:
    """The column's results, if it holds little else."""
    given = [value for value in column.values[: _MOST_CODES + 1] if not values.is_blank(value)]
    results = [value for value in given if values.is_result(value)]
    return results if 2 * len(results) > len(given) else []


def _is_like(heading: str, results: list[str]) -> bool:
    if values.is_blank(heading):
        return True
    return _is_result(heading) and _is_word(heading) == _is_word(results[0])


def _heads_its_like(column: TextColumn) -> bool:
    """Whether a number stands above numbers."""
    return not any(map(_is_word, [column.heading, *column.values[:3]]))


def require_header(table: TextTable) -> None:
    """Refuse a list whose first person stands where the headings should be."""
    with_results = [(column.heading, words) for column in table.columns if (words := _result_words(column))]
    headings = [column.heading for column in table.columns]
    others = set(filter(None, headings)) - {heading for heading, _ in with_results}
    has_known_heading = any(synonyms.roles(text) or synonyms.is_identifier(text) for text in others)
    all_alike = bool(with_results) and all(_is_like(*pair) for pair in with_results)
    repeats_below = [heading for heading, words in with_results if heading in words and _is_word(heading)]
    has_number = any(_heads_its_like(column) for column in table.columns if column.heading in others)
    looks_like_person = all_alike or bool(repeats_below) or (has_number and bool(with_results))
    if others and (len(repeats_below) > 1 or (looks_like_person and not has_known_heading)):
        message = (
            "The row above this one holds results, not headings. Add a first row that names each column."
        )
        raise InputError(Problem(message, row=int(table.numbers[0])))
