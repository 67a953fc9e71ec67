"""Decides whether several rows of one test are different studies, or one split by an unread column."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from screening import labels
from screening.messages.private import Private
from screening.messages.reading import studies as messages
from screening.messages.reading.suggestions import Line
from screening.reading.layout import kinds
from screening.reading.records.checks import derived, unread
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array


def rows_by(keys: Iterable[Hashable]) -> list[list[int]]:
    """The rows that share each key."""
    found = defaultdict(list)
    for row, key in enumerate(keys):
        found[key].append(row)
    return list(found.values())


def assign_studies(source: SourceTable, studies: Array, tests: Array, cutoffs: Array) -> tuple[Array, Array]:
    """The study of each row, and whether the row must stay out of every meta-analysis."""
    studies, not_pooled = studies.copy(), np.zeros(len(studies), bool)
    strata = source.strata()
    has_studies = "study" in source.roles
    read = kinds.columns_in(source.roles)
    unused = [source.table.columns[i] for i in (*unread.columns(source), *source.filters) if i not in read]
    unused = [column for column in unused if not _is_derived(source, column)]
    if not has_studies:
        unused = [column for column in unused if len(column.values) < len(column.codes)]

    if len(set(zip(tests, studies, strata, cutoffs, strict=True))) == len(tests):
        return studies, not_pooled

    # The rows that are not pooled, by the heading of the column that tells them apart, or "" if none does.
    split_by: dict[str, list[int]] = defaultdict(list)
    own_studies = []
    for rows in rows_by(tests):
        tables = rows_by((studies[row], strata[row], cutoffs[row]) for row in rows)
        repeated = [np.take(rows, table) for table in tables if len(table) > 1]
        if not repeated:
            continue
        column = _most_distinguishing(unused, repeated)
        repeating_studies = {studies[table[0]] for table in repeated}
        if column and 2 * len(repeating_studies) > len(set(studies[rows])):
            split_by[column.heading] += rows
        elif not has_studies and len(set(cutoffs[rows])) > 1:
            split_by[""] += rows
        elif not has_studies:
            own_studies += np.concatenate(repeated).tolist()

    for heading, rows in split_by.items():
        not_pooled[rows] = True
        _warn_not_pooled(source, heading, tests[rows], has_studies)
    for row in own_studies:
        studies[row] = labels.row_of(source.stem, int(source.table.numbers[row]))
    if own_studies:
        source.report(messages.RowsTakenAsStudies(_distinct(tests[own_studies])))
    return studies, not_pooled


def _distinct(tests: Array) -> list[Private]:
    return [Private(test) for test in dict.fromkeys(tests)]


def _is_derived(source: SourceTable, column: TextColumn) -> bool:
    return derived.is_statistic(column) or derived.matches_counts(source, column)


def _most_distinguishing(columns: Sequence[TextColumn], repeated: Sequence[Array]) -> TextColumn | None:
    """The column that tells most of the repeats apart; of equals, the one with the fewest values."""

    def rows_separated(column: TextColumn) -> int:
        return sum(len(set(column.codes[rows])) - 1 for rows in repeated)

    distinguishing = [column for column in columns if rows_separated(column)]
    return max(distinguishing, key=lambda column: (rows_separated(column), -len(column.values)), default=None)


def _warn_not_pooled(source: SourceTable, heading: str, tests: Array, has_studies: bool) -> None:
    lines: list[Line] = []
    if heading:
        for role in ("test", "study"):
            named = [source.headings[i] for i in source.roles.get(role, [])]
            lines.append({"columns": {role: [*named, heading]}})
        lines += [{"by": [heading]}, {"columns": {"ignore": [heading]}}]
    cause = messages.RepeatedRowsNotPooled(_distinct(tests), heading or None, has_studies)
    source.report(cause, heading=heading, suggestions=lines)
