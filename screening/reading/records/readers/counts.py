"""Readers of the tables with one study a row: counts, paired counts and exposure."""

import numpy as np

from screening import labels
from screening.evidence import Exposure, Sample
from screening.messages.private import Private
from screening.messages.reading import studies as messages
from screening.reading.cells import synonyms
from screening.reading.layout.kinds import EXPOSURE_CELLS, PAIRED_CELLS
from screening.reading.records.checks import schemas, totals
from screening.reading.records.collection import Collection
from screening.reading.records.source import SourceTable
from screening.reading.records.studies import cutoff_column, repeated_rows
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array


def read_counts(source: SourceTable, collection: Collection) -> None:
    counts = totals.drop(source, source.counts(("tp", "fn", "fp", "tn", "diseased", "healthy", "total")))
    for total, first, second in (("diseased", "tp", "fn"), ("healthy", "fp", "tn")):
        counts[first] = _or_remainder(counts[first], counts[total], counts[second])
        counts[second] = _or_remainder(counts[second], counts[total], counts[first])
    cells, complete = _cells(source, counts, ("tp", "fn"), ("fp", "tn"))
    source.numbers = dict(zip(("tp", "fn", "fp", "tn"), cells.reshape(-1, 4).T, strict=True))
    tests = source.names("test", source.default_test, blank="warning")
    _add_samples(source, collection, [tests], ("+", "-"), cells, complete)


def read_paired(source: SourceTable, collection: Collection) -> None:
    counts = totals.drop(source, source.counts((*PAIRED_CELLS, "diseased", "healthy", "total")))
    cells, complete = _cells(source, counts, PAIRED_CELLS[:4], PAIRED_CELLS[4:])
    first, second = source.names("test_1", ""), source.names("test_2", "")
    same = (first == second) & (first != "")
    source.flag(same, source.heading("test_2"), lambda i: messages.PairedTestsOneName(Private(first[i])))
    _add_samples(source, collection, [first, second], ("++", "+-", "-+", "--"), cells, complete)


def read_exposure(source: SourceTable, collection: Collection) -> None:
    counts = totals.drop(source, source.counts((*EXPOSURE_CELLS, "total")))
    cells, _ = _cells(source, counts, EXPOSURE_CELLS[:2], EXPOSURE_CELLS[2:])
    studies = study_names(source, tests=np.zeros(len(cells)))
    rows = zip(studies, source.strata(), cells.reshape(-1, 4).tolist(), source.places(), strict=True)
    for study, stratum, four_cells, place in rows:
        collection.exposures.append((Exposure(study, stratum, source.design, *four_cells), place))


def row_studies(source: SourceTable, collection: Collection, tests: list[Array]) -> tuple[Array, Array]:
    """Each row's study, and whether it stays out of meta-analyses. Its cut-off goes to the collection."""
    row_cutoffs = cutoff_column.row_cutoffs(source)
    at_cutoffs = tests[0]
    if any(row_cutoffs):
        collection.cutoffs |= zip(zip(source.places(), tests[0], strict=True), row_cutoffs, strict=True)
        at_cutoffs = np.array(list(map(labels.at_cutoff, tests[0], row_cutoffs)), object)
    together = np.array([labels.together(names) for names in zip(*tests, strict=True)], object)
    return repeated_rows.assign_studies(source, study_names(source, at_cutoffs), together, row_cutoffs)


def study_names(source: SourceTable, tests: Array) -> Array:
    """The studies' names, with the year added if one author stands for several years."""
    roles = source.roles
    year = roles.pop("year", None)
    nothing_else_names_rows = "study" not in roles and not year and not source.by
    if nothing_else_names_rows and _holds_row_names(source.table.columns[0]) and len(set(tests)) < len(tests):
        roles["study"] = [0]
    names = source.names("study", source.stem, blank="warning")
    if not year or "study" in source.settings.columns or year[0] in source.by.values():
        return names
    years = source.table.columns[year[0]].codes
    without_year = set(zip(names, tests, strict=True))
    with_year = set(zip(names, tests, years, strict=True))
    if len(with_year) == len(without_year):
        return names
    roles["study"] = [*roles.get("study", []), *year]
    return source.names("study", source.stem, blank="allowed")


def _holds_row_names(column: TextColumn) -> bool:
    """Whether it holds row names as R writes them: all different, under no heading or an identifier's."""
    all_differ = len(column.values) == len(column.codes)
    return all_differ and (not column.heading or synonyms.is_identifier(column.heading))


def _or_remainder(cell: Array, total: Array, other: Array) -> Array:
    """The cell, or where it is blank, the total less the other cell."""
    # Where the remainder would be no count, the schema reports the cell that is at fault.
    possible = (total >= other) & (total % 1 == 0) & (other % 1 == 0)
    return np.where(np.isnan(cell) & possible, total - other, cell)


def _cells(
    source: SourceTable, counts: dict[str, Array], diseased: tuple[str, ...], healthy: tuple[str, ...]
) -> tuple[Array, Array]:
    """Rows × status × cells, with zeros for a side that is not all there, and whether each row has both.

    Rows with nobody in them are dropped.
    """
    schemas.validate(source, counts)
    source.stop_on_errors()
    sides = [np.column_stack([counts[role] for role in side]) for side in (diseased, healthy)]
    cells = np.stack(sides, axis=1)
    blank = np.isnan(cells)
    all_given = ~blank.any(axis=2)
    some_given = ~blank.all(axis=2)
    cells = np.where(all_given[:, :, None], cells, 0)
    usable = cells.sum(axis=(1, 2)) > 0
    for status, side in enumerate((diseased, healthy)):
        partly = usable & some_given[:, status] & ~all_given[:, status]
        source.flag(partly, None, messages.CountsIncomplete(side))
    totals.skip_empty(source, {}, usable)
    return cells[usable], all_given[usable].all(axis=1)


def _add_samples(
    source: SourceTable,
    collection: Collection,
    tests: list[Array],
    patterns: tuple[str, ...],
    cells: Array,
    complete: Array,
) -> None:
    """Add a sample for each row. `tests` has, for each test of a pattern, its name in each row."""
    studies, not_pooled = row_studies(source, collection, tests)
    unverified = (0.0,) * len(patterns)
    # With one side missing a row says nothing about prevalence, as in a case-control sample.
    designs = [source.design if both else "case-control" for both in complete.tolist()]
    names = zip(*tests, strict=True)
    rows = zip(studies, source.strata(), designs, names, *cells.swapaxes(0, 1).tolist(), strict=True)
    samples = [
        Sample(study, stratum, design, own, patterns, diseased, healthy, unverified)
        for study, stratum, design, own, diseased, healthy in rows
    ]
    for i in np.flatnonzero(not_pooled):
        samples[i] = samples[i]._replace(repeats=samples[i].tests)
    collection.studies += zip(samples, source.places(), strict=True)
    collection.name_tests(np.column_stack(tests).ravel())
