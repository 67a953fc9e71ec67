"""Reads a column of cut-offs beside counts or reported accuracies, whatever the order of the rows."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from screening import labels
from screening.evidence import Report, Sample
from screening.messages import numbers
from screening.messages.reading import studies as messages
from screening.problems import Problem
from screening.reading.cells import values
from screening.reading.records.collection import Collection
from screening.reading.records.source import SourceTable
from screening.stats.distributions.beta import Array

_NUMBER = re.compile(r"(?:(?<![\w.])-)?\d*[.,]?\d+")


class _Row(NamedTuple):
    place: int  # among the collection's studies
    study: str
    cutoff: str  # empty if it is not stated
    positivity: float  # the mean of the sensitivity and one less the specificity


def row_cutoffs(source: SourceTable) -> Array:
    """Each row's cut-off as text, which is empty if none is stated or if the cut-offs are strata."""
    column = source.column("cutoff")
    if column is None or source.roles["cutoff"][0] in source.by.values():
        return np.full(len(source.table), "", object)
    return column.map(_standard_spelling)


def _standard_spelling(text: str) -> str:
    """A number in its shortest form, so that 4.0 and 4 are one cut-off."""
    if values.is_blank(text):
        return ""
    number = values.as_number(text)
    may_be_thousands = re.fullmatch(r"[1-9]\d*,\d{3}", text)
    return text if number is None or may_be_thousands else numbers.typed(number)


def split(collection: Collection) -> None:
    """If any study gives a test at several cut-offs, make each cut-off a test, with that test as marker."""
    stated = {test for (_, test), cutoff in collection.cutoffs.items() if cutoff}
    if not stated:
        return
    uses = _tables_per_test(collection)
    made: dict[str, list[str]] = {}  # by marker, its tests
    by_test = defaultdict(list)
    for i, (table, place) in enumerate(collection.studies):
        if len(table.tests) == 1 and table.tests[0] in stated:
            cutoff = collection.cutoffs.get((place, table.tests[0]), "")
            by_test[table.tests[0]].append(_Row(i, table.name, cutoff, _positivity(table)))
    for test, rows in by_test.items():
        rows = _spelt_alike(rows)
        by_study: dict[str, dict[str, float]] = defaultdict(dict)
        for row in rows:
            by_study[row.study][row.cutoff] = row.positivity
        cutoffs = sorted(
            {row.cutoff for row in rows if row.cutoff}, key=lambda text: (_numeric_value(text), text)
        )
        if any(len(own) > 1 for own in by_study.values()):
            in_order = _lenient_first(rows, list(by_study.values()))
            made[test] = _make_tests(collection, test, rows, in_order, uses)
        elif len(cutoffs) > 1:
            cause = messages.CutoffsDiffer([messages.CutoffsOfTest(test, tuple(cutoffs))])
            file = collection.studies[rows[0].place][1].file
            collection.problems.append(Problem(cause, file))
    collection.tests = _with_cutoffs(collection.tests, made)


def _tables_per_test(collection: Collection) -> Counter[str]:
    """How many tables have each test."""
    given = [table.tests for table, _ in collection.studies]
    given += [one.tests for one, _ in collection.surveys]
    given += [(one.test,) for one, _ in collection.rounds]
    given += [(one.test,) for one, _ in collection.pools]
    return Counter(test for tests in given for test in tests)


def _spelt_alike(rows: Sequence[_Row]) -> list[_Row]:
    """Give one spelling to cut-offs that differ only in case, spaces or the form of ≥ and ≤."""

    def key(cutoff: str) -> str:
        return values.code(cutoff).replace(" ", "").replace("≥", ">=").replace("≤", "<=")

    spellings = {key(cutoff): cutoff for cutoff in sorted(row.cutoff for row in rows)}
    return [row._replace(cutoff=spellings[key(row.cutoff)]) for row in rows]


def _numeric_value(cutoff: str) -> float:
    """The cut-off's first number, or a titre's dilution. Infinite if it has none."""
    number = _NUMBER.search(re.sub(r"(?<=[1-9]),(?=\d{3})|^1[:/]", "", cutoff))
    return float(number[0].replace(",", ".")) if number else np.inf


def _positivity(table: Sample | Report) -> float:
    if isinstance(table, Report):
        rates = [table.value[0], 1 - table.value[1]]
    else:
        rates = [side[0] / sum(side) for side in (table.diseased, table.healthy) if sum(side)]
    given = [rate for rate in rates if not math.isnan(rate)]
    return float(sum(given) / len(given)) if given else math.nan


def _lenient_first(rows: Sequence[_Row], by_study: Sequence[Mapping[str, float]]) -> list[str]:
    """The cut-offs, from the one that calls most people positive to the one that calls fewest.

    Numbers go by their value, in the direction that the studies show. Words go by their rates of positives.
    """
    cutoffs = sorted({row.cutoff for row in rows}, key=lambda text: (_numeric_value(text), text))
    sizes = [_numeric_value(cutoff) for cutoff in cutoffs]
    if np.isinf(sizes).any() or len(set(sizes)) < len(sizes):
        rates = {cutoff: [row.positivity for row in rows if row.cutoff == cutoff] for cutoff in cutoffs}
        return sorted(cutoffs, key=lambda cutoff: -round(np.mean(rates[cutoff]), 12))
    rise = sum(own[max(own, key=_numeric_value)] - own[min(own, key=_numeric_value)] for own in by_study)
    return cutoffs[::-1] if rise > 1e-12 else cutoffs


def _make_tests(
    collection: Collection, marker: str, rows: Sequence[_Row], cutoffs: Sequence[str], uses: Counter[str]
) -> list[str]:
    """Give each row the test of its cut-off, keep `uses` up to date, and name the new tests."""
    names = {cutoff: labels.at_cutoff(marker, cutoff) for cutoff in cutoffs}
    for row in rows:
        table, place = collection.studies[row.place]
        name = names[row.cutoff]
        table = table._replace(test=name) if isinstance(table, Report) else table._replace(tests=(name,))
        collection.studies[row.place] = table._replace(repeats=[name] if table.repeats else ()), place
        uses[marker] -= 1
        uses[name] += 1

    if uses[marker]:
        cause = messages.CutoffNotStated(marker, list(names.values()))
        collection.problems.append(Problem(cause, collection.studies[rows[0].place][1].file))
    return list(names.values())


def _with_cutoffs(markers: Mapping[str, str], made: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Each test's marker, with the tests that were made of a marker in its place."""
    new = {name for names in made.values() for name in names}
    tests: dict[str, str] = {}
    for test, marker in markers.items():
        if test in made:
            tests |= dict.fromkeys(made[test], test)
        elif test not in new:
            tests[test] = marker
    return tests
