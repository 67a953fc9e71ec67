"""Limits on the tests of a study. Every two are combined and compared, so the work grows as their square."""

import math
from collections import Counter
from collections.abc import Sequence

from screening.problems import Problem
from screening.reading import size_limits
from screening.reading.layout import kinds
from screening.reading.records.collection import Collection
from screening.reading.records.source import SourceTable

_FEWER = "Give fewer: a ROC curve has every value of a marker whatever its cut-offs, and `best` chooses one."


def check_cut_offs(source: SourceTable, headings: Sequence[str]) -> None:
    """Before each cut-off of these columns is applied to every row."""
    settings = source.dataset
    stated = {("cutoffs", name): len(entries) for name, entries in settings.cutoffs.items()}
    stated |= {("grades", name): len(grades) - 1 for name, grades in settings.grades.items()}
    cuts = {(key, name): number for (key, name), number in stated.items() if kinds.find(name, headings)}
    if sum(cuts.values()) > size_limits.CUT_OFFS_IN_A_TABLE:
        key, name = max(cuts, key=cuts.__getitem__)
        source.report(
            f"The table's tests have {sum(cuts.values()):,} cut-offs, and the limit is "
            f"{size_limits.CUT_OFFS_IN_A_TABLE:,}. The most are under {key}.{name}. {_FEWER}"
        )
        source.stop_on_errors()


def check_markers(source: SourceTable, study: str, markers: int) -> None:
    """Before the curves of every two graded or measured tests are compared."""
    if markers > size_limits.TESTS_TOGETHER:
        source.report(_too_many_tests(study, markers))
        source.stop_on_errors()


def check(collection: Collection) -> None:
    """Once the parts of each study are added up."""
    refused = set()
    for table, place in (*collection.studies, *collection.surveys):
        if len(table.tests) > size_limits.TESTS_TOGETHER and place.file not in refused:
            cuts = Counter(collection.tests.get(test, test) for test in table.tests)
            if message := _excess(table.name, cuts):
                collection.problems.append(Problem(message, "error", place.file))
                refused.add(place.file)


def _excess(study: str, cuts: Counter[str]) -> str | None:
    """`cuts` has each marker's number of cut-offs, which is 1 for a plain test."""
    if len(cuts) > size_limits.TESTS_TOGETHER:
        return _too_many_tests(study, len(cuts))
    pairs = math.comb(cuts.total(), 2) - sum(math.comb(own, 2) for own in cuts.values())
    if pairs <= size_limits.PAIRS_TOGETHER:
        return None
    ((marker, most),) = cuts.most_common(1)
    return (
        f'With their cut-offs, the tests of "{study}" make {pairs:,} pairs, and the limit is '
        f"{size_limits.PAIRS_TOGETHER:,}. {marker} has {most:,} under `cutoffs` or `grades`. {_FEWER}"
    )


def _too_many_tests(study: str, tests: int) -> str:
    return (
        f'"{study}" has {tests:,} tests on the same people, and the limit is {size_limits.TESTS_TOGETHER}. '
        "Name fewer in columns.tests, or split them among several datasets."
    )
