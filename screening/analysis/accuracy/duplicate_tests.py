"""A warning about tests with identical results, which may be copies of one column."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from screening.analysis.panel import Panel, signs
from screening.evidence import Sample, Survey
from screening.messages.accuracy.estimates import IdenticalTests
from screening.problems import Problem

_FEWEST = 3  # two good tests may well agree on everybody


def warnings(tables: Iterable[Sample | Survey], panel: Panel) -> Iterator[Problem]:
    for table in tables:
        if len(table.tests) < _FEWEST:
            continue
        counts = (
            [table.counts] if isinstance(table, Survey) else [table.diseased, table.healthy, table.unverified]
        )
        seen = signs(table.patterns)[np.any(counts, axis=0)]
        by_results: dict[bytes, dict[str, str]] = defaultdict(dict)
        for test, results in zip(table.tests, seen.T, strict=True):
            by_results[results.tobytes()].setdefault(panel.markers[test], test)
        for alike in by_results.values():
            if len(alike) >= _FEWEST:
                yield Problem(IdenticalTests([table.name], list(alike.values())))
