"""Accounts for every column and row: each is used, cannot change a number, or is named in a warning."""

from collections.abc import Iterable

import numpy as np

from screening.messages.base import Phrase
from screening.messages.reading import checks as messages
from screening.messages.reading.totals import RowsNotRead
from screening.messages.reading.unread import SeeTheWarning
from screening.problems import errors
from screening.reading.cells import synonyms, values
from screening.reading.layout import kinds
from screening.reading.records.checks import derived
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn


def columns(source: SourceTable) -> list[int]:
    """The columns that are not blank, have no role, and are named by no setting."""
    in_use = {*kinds.columns_in(source.roles), *source.by.values(), *source.filters, *source.ignored}
    others = [i for i in range(len(source.headings)) if i not in in_use]
    return [i for i in others if not all(map(values.is_blank, source.table.columns[i].values))]


def account_for_rest(source: SourceTable) -> None:
    """Once a table is read, explain or warn of each column and row that its reader left."""
    if errors(source.account.problems):
        return
    warned_of = {problem.column for problem in source.account.problems}
    for i in columns(source):
        if i in source.meanings:
            continue
        if source.headings[i] in warned_of:
            source.meanings[i] = SeeTheWarning()
        elif reason := _why_ignored(source, source.table.columns[i]):
            source.meanings[i] = reason
        else:
            source.meanings[i] = SeeTheWarning()
            disagrees = derived.must_match_counts(source, source.headings[i])
            source.report_unread(i, "disagrees" if disagrees else "no role")
    _warn_of_rows(source)


def is_remark(heading: str) -> bool:
    return synonyms.is_one_of(heading, synonyms.REMARKS) or _has_word(heading, synonyms.REMARK_WORDS)


def _has_word(heading: str, words: Iterable[str]) -> bool:
    return not set(synonyms.words(heading)).isdisjoint(words)


def _why_ignored(source: SourceTable, column: TextColumn) -> Phrase | None:
    if "tests" in source.settings.columns and "tests" in source.roles:
        return messages.IgnoredAsUnlisted()
    if is_remark(column.heading):
        return messages.IgnoredAsRemark()
    if derived.matches_counts(source, column):
        return messages.IgnoredAsDerived()
    if derived.is_statistic(column) and not derived.must_match_counts(source, column.heading):
        return messages.IgnoredAsStatistic()
    if set(column.values) <= {"", "0"}:
        return messages.IgnoredAsZeros()
    if len(column.values) == 1 and not values.looks_numeric(column.values[0]):
        return messages.IgnoredAsConstant()
    all_differ = len(column.values) == len(column.codes)
    if synonyms.is_identifier(column.heading) or (all_differ and _numbers_the_rows(column)):
        return messages.IgnoredAsIdentifier()
    return None


def _numbers_the_rows(column: TextColumn) -> bool:
    return not column.heading or synonyms.key(column.heading) in ("no", "nr", "row", "index", "unnamed0")


def _warn_of_rows(source: SourceTable) -> None:
    """Warn of any rows that a reader dropped without a reason or a message."""
    reported = [problem.row for problem in source.account.problems if problem.row]
    for numbers in source.dropped_without_reason:
        if not np.isin(numbers, reported).any():
            source.report(RowsNotRead(numbers.tolist()))
