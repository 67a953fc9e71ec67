"""Whether a table of results has one person a row, or a count of people."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from screening.reading.cells import synonyms, values
from screening.reading.records.sheet import Sheet
from screening.reading.table import TextColumn, TextTable
from screening.settings import FileSettings
from screening.stats.distributions.beta import Array

_PLAINLY_COUNTS = ("count", "counts", "freq", "n")
_MAY_COUNT = ("no", "nr", "number", "weight")  # usually covariates or identifiers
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


def drop_identifiers(table: TextTable, roles: dict[str, list[int]], settings: FileSettings) -> None:
    """In a list of people, "study ID" is apt to number the people."""
    if "count" in roles:
        return
    for role in ("study", "population"):
        guessed = role in roles and role not in settings.columns
        if guessed and table.columns[roles[role][0]].is_identifier(table.weights.sum()):
            del roles[role]


def _numbers_rows(column: TextColumn) -> bool:
    whole = [int(value) for value in column.values if value.isascii() and value.isdigit()]
    return (
        len(whole) == len(column.codes) and whole == sorted(whole) and whole[-1] - whole[0] < 1.5 * len(whole)
    )


def check_count(sheet: Sheet) -> None:
    """Taking people for counts, or counts for people, changes every number; so a doubt is a refusal."""
    if "count" in sheet.settings.columns:
        return
    roles, columns = sheet.roles, sheet.table.columns
    used = {i for role, found in roles.items() if role != "count" for i in found} | set(sheet.by.values())
    repeated = (
        group([columns[i].codes for i in used] or [sheet.table.numbers]).max() + 1 < sheet.table.weights.sum()
    )
    others = [column for i, column in enumerate(columns) if i not in used and i not in sheet.filters]
    if counter := sheet.column("count"):
        identified = any(
            synonyms.is_identifier(c.heading) and len(c.values) == len(sheet.table) for c in others
        )
        unusual = repeated and synonyms.key(counter.heading) not in _PLAINLY_COUNTS
        doubtful = [counter] * (identified or unusual or (len(sheet.table) > 4 and _numbers_rows(counter)))
    elif repeated or len(sheet.table) > _MOST_PATTERNS or sheet.dataset.cutoffs:
        doubtful = []
    else:
        doubtful = [
            column
            for column in others
            if (synonyms.key(column.heading) in _MAY_COUNT or not synonyms.is_covariate(column.heading))
            and all((values.as_number(value) or 0.5).is_integer() or value == "0" for value in column.values)
            and not _numbers_rows(column)
        ]
    for column in doubtful[:1]:
        sheet.report(
            f'Does this column count people? If so, say `columns: {{count: "{column.heading}"}}`. '
            "If each row is one person, say `columns: {count: []}`.",
            heading=column.heading,
        )


def check_outline(sheet: Sheet, labels: Sequence[int]) -> None:
    """A pivot table leaves a repeated label blank, which would be read as a test not done."""
    for column in (sheet.table.columns[i] for i in sorted(labels)[:-1]):
        blank = column.map(lambda text: not text, bool)
        filled = column.codes[~blank]
        if blank.sum() >= len(filled) > 1 and blank[1] and not blank[0] and len(set(filled)) == len(filled):
            message = (
                "Does this blank repeat the value above? If so, fill it in. If it means not done, write NA."
            )
            sheet.report(message, 1, column.heading)
