"""The rule that nothing is passed over: each column and row is used, means nothing, or is warned of."""

import json
import re
from collections.abc import Iterable, Iterator

import numpy as np

from screening.messages.grammar import listed
from screening.problems import errors
from screening.reading.cells import synonyms, values
from screening.reading.layout import kinds
from screening.reading.records.checks import derived
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn

IN_A_WARNING = "not used: see the warning"


def in_yaml(heading: str) -> str:
    """A heading as it can be pasted into the settings."""
    plain = re.fullmatch(r"[A-Za-z][\w -]*", heading) and not values.is_result(heading)
    return heading if plain and heading.lower() not in ("on", "off", "null") else json.dumps(heading)


def columns(source: SourceTable) -> list[int]:
    """Those that hold something, and that neither a role nor a setting speaks for."""
    spoken_for = {*kinds.columns_in(source.roles), *source.by.values(), *source.filters, *source.ignored}
    others = [i for i in range(len(source.headings)) if i not in spoken_for]
    return [i for i in others if not all(map(values.is_blank, source.table.columns[i].values))]


def settle(source: SourceTable) -> None:
    """Once a table is read, give a verdict on whatever its reader left."""
    if errors(source.account.problems):
        return
    warned_of = {problem.column for problem in source.account.problems}
    unexplained = []
    for i in columns(source):
        if i in source.meanings:
            continue
        if source.headings[i] in warned_of:
            source.meanings[i] = IN_A_WARNING
        elif reason := _why_it_means_nothing(source, source.table.columns[i]):
            source.meanings[i] = f"ignored: {reason}"
        else:
            source.meanings[i] = IN_A_WARNING
            unexplained.append(i)
    if unexplained:
        source.report(" ".join(_about_columns(source, unexplained)), severity="warning")
    _warn_of_rows(source)


def is_remark(heading: str) -> bool:
    return synonyms.is_one_of(heading, synonyms.REMARKS) or _has_word(heading, synonyms.REMARK_WORDS)


def _has_word(heading: str, words: Iterable[str]) -> bool:
    return not set(synonyms.words(heading)).isdisjoint(words)


def _why_it_means_nothing(source: SourceTable, column: TextColumn) -> str | None:
    if "tests" in source.settings.columns and "tests" in source.roles:
        return "not among columns.tests"
    if is_remark(column.heading):
        return "a remark or a citation"
    if derived.agrees(source, column):
        return "it follows from the counts"
    if derived.is_statistic(column) and not derived.is_checked(source, column.heading):
        return "a statistic, which is worked out afresh"
    if set(column.values) <= {"", "0"}:
        return "it counts nobody"
    if len(column.values) == 1 and not values.looks_numeric(column.values[0]):
        return "the same on every row"
    all_differ = len(column.values) == len(column.codes)
    if synonyms.is_identifier(column.heading) or (all_differ and _numbers_the_rows(column)):
        return "an identifier"
    return None


def _numbers_the_rows(column: TextColumn) -> bool:
    return not column.heading or synonyms.key(column.heading) in ("no", "nr", "row", "index", "unnamed0")


def _about_columns(source: SourceTable, unexplained: list[int]) -> Iterator[str]:
    headings = [source.headings[i] for i in unexplained]
    names = [source.headings[i] or f"column {i + 1}" for i in unexplained]
    yield f"Not used: {listed(names, len(names))}."
    if differing := [heading for heading in headings if derived.is_checked(source, heading)]:
        yield f"The counts are read, and they do not give the values under {listed(differing)}."
    if all(headings):
        line = ", ".join(map(in_yaml, [*source.settings.ignored, *headings]))
        yield "If that matters, name the column under `columns`, `by` or `where`."
        yield f"If not, say `columns: {{ignore: [{line}]}}`."
    else:
        yield "A column needs a heading before the settings can name it."


def _warn_of_rows(source: SourceTable) -> None:
    """A reader that drops rows gives its reason, or reports them. This catches any that did neither."""
    reported = [problem.row for problem in source.account.problems if problem.row]
    for numbers in source.dropped_without_reason:
        if not np.isin(numbers, reported).any():
            source.report(f"These rows are not used: {listed(numbers)}.", severity="warning")
