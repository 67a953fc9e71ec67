"""Cross tables: a row for each pattern of results, and a count for each true status."""

import numpy as np

from screening.messages.private import Private
from screening.messages.reading import people as messages
from screening.messages.reading.suggestions import Line
from screening.reading.cells import synonyms
from screening.reading.layout import kinds
from screening.reading.records.checks import schemas, totals
from screening.reading.records.collection import Collection
from screening.reading.records.people import results, tally
from screening.reading.records.people.person_rows import check_blank_labels, group, is_first_in_group
from screening.reading.records.source import SourceTable
from screening.stats.distributions.beta import Array

_STATUSES = ("diseased", "healthy", "unverified")


def read(source: SourceTable, collection: Collection) -> None:
    tests = results.test_columns(source)
    counts = totals.drop(source, source.counts((*_STATUSES, "total")), tests)
    check_blank_labels(source, tests)
    totals.check_headings(source, counts)
    if "total" in source.roles:  # so that the total is checked
        counts["unverified"] = np.nan_to_num(counts["unverified"])
    schemas.validate(source, counts)
    source.stop_on_errors()
    usable = ~np.isnan(counts["diseased"]) | ~np.isnan(counts["healthy"]) | (counts["unverified"] > 0)
    counts = totals.skip_empty(source, counts, usable)

    markers = [results.marker(source, index, alone=len(tests) == 1) for index in tests]
    names = source.names("study", source.stem)
    studies = group([names, source.strata()])
    for status in ("diseased", "healthy"):
        blank = np.isnan(counts[status])
        given_in_study = np.bincount(studies, ~blank) > 0
        source.flag(blank & given_in_study[studies], source.heading(status), messages.CrossTableCountBlank())
    _check_repeats(source, tests, studies)
    people = np.array([counts[status] for status in _STATUSES])
    tally.collect(source, collection, markers, names, people, has_reference=True)


def _is_named_covariate(heading: str) -> bool:
    return bool(heading) and synonyms.is_covariate(heading) and not synonyms.is_identifier(heading)


def _check_repeats(source: SourceTable, tests: list[int], studies: Array) -> None:
    """Report rows with the same results. Strata may be added up, but not more tests of the same people."""
    columns = source.table.columns
    pattern = group(
        [studies, *(columns[i].codes for i in (*tests, *source.roles.get("test", []), *source.ignored))]
    )
    repeated = ~is_first_in_group(pattern)
    if not repeated.any():
        return
    first_repeat = int(np.argmax(repeated))

    used = kinds.columns_in(source.roles)
    unused = [column for i, column in enumerate(columns) if i not in used]
    differing = [column for column in unused if group([pattern, column.codes]).max() > pattern.max()]
    covariates = [column for column in differing if _is_named_covariate(column.heading)]
    covariates += [columns[i] for i in source.filters]
    distinct_rows = group([pattern, *(column.codes for column in covariates)]).max() + 1
    if distinct_rows == len(pattern):
        heading = covariates[0].heading
        cause, line = messages.PatternsAddedUp(Private(heading)), {"by": [Private(heading)]}
        source.report(cause, first_repeat, heading, suggestions=[line])
    else:
        lines: list[Line] = []
        for column in differing[:1]:
            lines += [{"columns": {"study": Private(column.heading)}}, {"by": [Private(column.heading)]}]
        source.report(messages.RepeatedPattern(), first_repeat, suggestions=lines)
