"""Tells a list of people from a table of counts, and groups equal rows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from screening.messages.private import Private
from screening.messages.reading import people as messages
from screening.messages.reading.suggestions import Line
from screening.reading.cells import synonyms, values
from screening.reading.layout import kinds
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn, TextTable
from screening.settings import FileSettings
from screening.stats.distributions.beta import Array

_PLAINLY_COUNTS = ("count", "counts", "freq", "n")
_MAY_COUNT = ("no", "nr", "number", "weight")  # usually covariates or identifiers
_FEW_NAMES = 4
_MOST_PATTERNS = 256


def group(columns: Sequence[Array]) -> Array:
    """A number for each distinct row of these columns, in order of appearance."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        codes, distinct = pd.factorize(column)
        if key.max(initial=0) > 2**30:
            key = pd.factorize(key)[0]
        key = key * len(distinct) + codes
    return pd.factorize(key)[0]


def rows_of_groups(key: Array) -> list[Array]:
    """The indices of the rows with the key 0, of those with 1, and so on."""
    ends = np.cumsum(np.bincount(key))
    return np.split(np.argsort(key, kind="stable"), ends[:-1])


def is_first_in_group(key: Array) -> Array:
    """Whether each row is the first with its key."""
    first = np.zeros(len(key), bool)
    first[np.unique(key, return_index=True)[1]] = True
    return first


def drop_identifiers(table: TextTable, roles: dict[str, list[int]], settings: FileSettings) -> None:
    """Remove the role of a column such as "study ID" that numbers the people, and not their studies."""
    if "count" in roles:
        return
    for role in ("study", "population"):
        guessed = role in roles and role not in settings.columns
        if guessed and table.columns[roles[role][0]].is_identifier(table.weights.sum()):
            del roles[role]


def name_columns(source: SourceTable) -> set[int]:
    """The columns whose values become the names of studies, populations, tests and strata."""
    return kinds.columns_in({role: source.roles.get(role, []) for role in kinds.NAMES}) | {
        *source.by.values()
    }


def lists_people(source: SourceTable) -> bool:
    """Whether a row may be one person's. A table of counts with identifiers may be a mistaken list."""
    used = kinds.columns_in(source.roles)
    unused = [column for i, column in enumerate(source.table.columns) if i not in used]
    if source.kind == "patterns":
        people = source.table.weights.sum()
        return "count" not in source.roles or any(column.tells_people_apart(people) for column in unused)
    return any(synonyms.is_identifier(column.heading) for column in unused)


def check_names(source: SourceTable) -> None:
    """Refuse names that are people's identifiers or measurements, since names are published."""
    people = source.table.weights.sum()
    for i in sorted(name_columns(source) - {*source.roles.get("test", [])}):
        column = source.table.columns[i]
        if len(column.values) > max(people / 2, _FEW_NAMES):
            source.report(messages.NamesIdentifyPeople(), heading=column.heading)
    source.stop_on_errors()


def _is_row_number(column: TextColumn) -> bool:
    whole = [int(value) for value in column.values if value.isascii() and value.isdigit()]
    return (
        len(whole) == len(column.codes) and whole == sorted(whole) and whole[-1] - whole[0] < 1.5 * len(whole)
    )


def check_count(source: SourceTable) -> None:
    """Refuse a table in which a column may or may not count people: a wrong guess changes every number."""
    if "count" in source.settings.columns:
        return
    table = source.table
    roles = {role: found for role, found in source.roles.items() if role != "count"}
    used = kinds.columns_in(roles) | set(source.by.values())
    others = [column for i, column in enumerate(table.columns) if i not in used and i not in source.filters]
    sampling = kinds.columns_in({role: roles.get(role, []) for role in kinds.SAMPLING})
    distinct_rows = group([table.columns[i].codes for i in used - sampling] or [table.numbers]).max() + 1
    rows_repeat = distinct_rows < table.weights.sum()

    ambiguous = None
    if count := source.column("count"):
        has_identifier = any(
            synonyms.is_identifier(column.heading) and len(column.values) == len(table) for column in others
        )
        unusual = rows_repeat and synonyms.key(count.heading) not in _PLAINLY_COUNTS
        if has_identifier or unusual or (len(table) > 4 and _is_row_number(count)):
            ambiguous = count
    elif not rows_repeat and len(table) <= _MOST_PATTERNS and not source.dataset.cutoffs:
        ambiguous = next(filter(_may_count_people, others), None)
    if ambiguous:
        lines: list[Line] = [{"columns": {"count": []}}]
        is_constant = len(ambiguous.values) == 1 and rows_repeat  # such as the size of the study
        if not is_constant:
            lines.append({"columns": {"count": Private(ambiguous.heading)}})
        cause = messages.CountOrPerson(int(table.weights.sum()))
        source.report(cause, heading=ambiguous.heading, suggestions=lines)


def _is_whole(text: str) -> bool:
    number = values.as_number(text)
    return number.is_integer() if number else text == "0"


def _may_count_people(column: TextColumn) -> bool:
    if synonyms.is_covariate(column.heading) and synonyms.key(column.heading) not in _MAY_COUNT:
        return False
    return all(map(_is_whole, column.values)) and not _is_row_number(column)


def check_blank_labels(source: SourceTable, labels: Sequence[int]) -> None:
    """Refuse a pivot table that leaves a repeated label blank, which would be read as a test not done."""
    for column in (source.table.columns[i] for i in sorted(labels)[:-1]):
        blank = column.map(lambda text: not text, bool)
        filled = column.codes[~blank]
        mostly_blank = blank.sum() >= len(filled) > 1
        if mostly_blank and blank[1] and not blank[0] and len(set(filled)) == len(filled):
            source.report(messages.BlankMayRepeat(), 1, column.heading)
