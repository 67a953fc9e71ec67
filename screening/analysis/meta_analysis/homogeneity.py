"""The table `homogeneity`: tests of whether a test's accuracy is the same in all its studies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis.meta_analysis.pooled_accuracy import StudyCounts
from screening.analysis.notes import MEASURES
from screening.analysis.rows import Rows, rows
from screening.evidence import Grades
from screening.messages.accuracy.meta_analysis import KruskalWallis, SmallExpectedCounts
from screening.messages.base import NO_NOTES, Notes
from screening.stats.accuracy import comparison


class Homogeneity(NamedTuple):
    test: str
    stratum: str
    measure: str
    statistic_name: str
    statistic: float
    df: int | None
    p_value: float
    note: Notes = NO_NOTES


def chi_square_tests(gathered: Mapping[tuple[str, str], StudyCounts]) -> Iterator[Homogeneity]:
    """Pearson's χ² test of each sensitivity and specificity."""
    for (stratum, test), counts in gathered.items():
        for measure, right, size in zip(MEASURES, counts.right, counts.size, strict=True):
            right, size = right[size > 0], size[size > 0]
            if len(size) < 2:
                continue
            statistic, freedom = comparison.chi_square(right, size), len(size) - 1
            share = right.sum() / size.sum()
            note = SmallExpectedCounts() if size.min() * min(share, 1 - share) < 5 else None
            p_value = special.chdtrc(freedom, statistic)
            yield Homogeneity(test, stratum, measure, "chi_square", statistic, freedom, p_value, Notes(note))


def kruskal_wallis_tests(tables: Sequence[Grades]) -> Iterator[Homogeneity]:
    """The Kruskal–Wallis test of each marker's grades, which for two studies is given as a rank-sum z."""
    by_marker: dict[tuple[str, str], list[Grades]] = defaultdict(list)
    for grades in tables:
        by_marker[grades.stratum, grades.marker].append(grades)
    for (stratum, marker), studies in by_marker.items():
        for status, measure in enumerate(MEASURES if len(studies) > 1 else ()):
            counts = _by_level(studies, status)
            if len(counts) < 2:
                continue
            statistic, freedom = comparison.kruskal_wallis(counts), len(counts) - 1
            p_value = special.chdtrc(freedom, statistic)
            if freedom == 1:
                yield Homogeneity(marker, stratum, measure, "rank_z", np.sqrt(statistic), None, p_value)
            else:
                note = Notes(KruskalWallis())
                yield Homogeneity(marker, stratum, measure, "chi_square", statistic, freedom, p_value, note)


def _by_level(studies: Sequence[Grades], status: int) -> np.ndarray:
    """Studies × levels, for the studies that have people of this status."""
    levels = np.unique(np.concatenate([grades.ranks for grades in studies]))
    counts = np.zeros((len(studies), len(levels)))
    for row, grades in zip(counts, studies, strict=True):
        row[np.searchsorted(levels, grades.ranks)] = (grades.diseased, grades.healthy)[status]
    return counts[counts.any(axis=1)]


def table(results: Iterable[Homogeneity]) -> Iterator[Rows]:
    return (rows("homogeneity", **result._asdict()) for result in results)
