"""Limits on the tests of a study. Every two are combined and compared, so the work grows as their square."""

import math
from collections import Counter
from collections.abc import Sequence

from screening.messages.base import Message
from screening.messages.private import Private, Public
from screening.messages.reading import across_files as messages
from screening.problems import Problem
from screening.reading import size_limits
from screening.reading.layout import kinds
from screening.reading.records.collection import Collection
from screening.reading.records.source import SourceTable


def check_cut_offs(source: SourceTable, headings: Sequence[str]) -> None:
    """Refuse too many cut-offs of these columns, before each is applied to every row."""
    settings = source.dataset
    stated = {("cutoffs", name): len(entries) for name, entries in settings.cutoffs.items()}
    stated |= {("grades", name): len(grades) - 1 for name, grades in settings.grades.items()}
    cuts = {(key, name): number for (key, name), number in stated.items() if kinds.find(name, headings)}
    if sum(cuts.values()) > size_limits.CUT_OFFS_IN_A_TABLE:
        key, name = max(cuts, key=cuts.__getitem__)
        limit = size_limits.CUT_OFFS_IN_A_TABLE
        source.report(messages.TooManyCutoffs(sum(cuts.values()), limit, key, name))
        source.stop_on_errors()


def check_markers(source: SourceTable, study: str, markers: int) -> None:
    """Refuse too many graded or measured tests, before the curves of every two are compared."""
    if markers > size_limits.TESTS_TOGETHER:
        source.report(messages.TooManyTestsInStudy(Private(study), markers, size_limits.TESTS_TOGETHER))
        source.stop_on_errors()


def check(collection: Collection) -> None:
    """Refuse a study with too many tests or pairs of tests, once its parts are added up."""
    refused = set()
    for table, place in (*collection.studies, *collection.surveys):
        if len(table.tests) > size_limits.TESTS_TOGETHER and place.file not in refused:
            cuts = Counter(collection.tests.get(test, test) for test in table.tests)
            if cause := _exceeded_limit(table.name, cuts):
                collection.problems.append(Problem(cause, place.file))
                refused.add(place.file)


def _exceeded_limit(study: str, cuts: Counter[str]) -> Message | None:
    """The error for too many tests or pairs, if any. `cuts` counts each marker's cut-offs, or 1."""
    if len(cuts) > size_limits.TESTS_TOGETHER:
        return messages.TooManyTestsInStudy(Public(study), len(cuts), size_limits.TESTS_TOGETHER)
    pairs = math.comb(cuts.total(), 2) - sum(math.comb(own, 2) for own in cuts.values())
    if pairs <= size_limits.PAIRS_TOGETHER:
        return None
    ((marker, most),) = cuts.most_common(1)
    return messages.TooManyTestPairs(study, pairs, size_limits.PAIRS_TOGETHER, marker, most)
