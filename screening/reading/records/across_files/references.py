"""Takes a reported row whose test is a reference column's heading as that reference's accuracy."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from screening.evidence import Report, Sample
from screening.messages.accuracy.reference import ReferenceNoBetterThanChance
from screening.messages.reading import across_files as messages
from screening.problems import Problem
from screening.reading.cells.synonyms import fold
from screening.reading.records.collection import Collection, Place

Placed = tuple[Sample | Report, Place]


def link(collection: Collection) -> None:
    """Move such rows from the studies to the samples that they correct."""
    headings = {fold(heading) for heading in collection.reference_headings.values()}
    named = {test for test in collection.tests if fold(test) in headings}
    if not named:
        return
    rows: dict[str, list[tuple[Report, Place]]] = defaultdict(list)
    others: list[Placed] = []
    for table, place in collection.studies:
        if table.tests[0] in named and (isinstance(table, Report) or table.reported):
            row = _as_report(table)
            rows[fold(row.test)].append((row, place))
            collection.reference_rows[place] = row.test
            collection.problems += _row_errors(row, place)
        else:
            others.append((table, place))

    for table, place in others:
        heading = collection.reference_headings.get(place.file)
        if heading is None or not isinstance(table, Sample):
            continue
        found = _rows_for(table, rows[fold(heading)])
        if len(found) == 1:
            collection.references[place] = found[0][0]._replace(test=heading)
        elif found:
            collection.problems.append(Problem(messages.ReferenceRowRepeated(heading), *found[1][1]))
        elif any(fold(test) == fold(heading) for test in named):
            cause = messages.ReferenceRowMissing(heading, [table.name])
            collection.problems.append(Problem(cause, *place))
    collection.problems = list(dict.fromkeys(collection.problems))

    # Where other tables hold its results as a test's, they need the row too.
    as_tests = {test for table, _ in (*others, *collection.surveys) for test in table.tests}
    as_tests |= {one.test for one, _ in collection.rounds}
    as_tests |= {one.test for one, _ in collection.pools}
    only_references = named - as_tests
    collection.studies = [pair for pair in collection.studies if pair[0].tests[0] not in only_references]
    collection.tests = {
        test: marker for test, marker in collection.tests.items() if test not in only_references
    }


def _rows_for(sample: Sample, rows: Sequence[tuple[Report, Place]]) -> list[tuple[Report, Place]]:
    """The rows that apply to a sample: those of its stratum, or else those with no stratum.

    If any of them name its study, only those apply.
    """
    own = [pair for pair in rows if pair[0].stratum == sample.stratum]
    candidates = own or [pair for pair in rows if not pair[0].stratum]
    return [pair for pair in candidates if pair[0].study == sample.study] or candidates


def _as_report(table: Sample | Report) -> Report:
    if isinstance(table, Report):
        return table
    sizes = [sum(table.diseased), sum(table.healthy)]
    values = [table.diseased[0] / sizes[0], table.healthy[1] / sizes[1]]
    blank = [np.nan, np.nan]
    return Report(table.study, table.stratum, table.tests[0], values, sizes, blank, blank, blank)


def _row_errors(row: Report, place: Place) -> Iterator[Problem]:
    if np.isnan(row.value).any():
        yield Problem(messages.ReferenceRowIncomplete(row.test), *place)
    elif sum(row.value) <= 1:
        yield Problem(ReferenceNoBetterThanChance(row.test), *place)
