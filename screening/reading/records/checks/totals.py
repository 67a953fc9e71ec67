"""Checks rows of totals against the rows that they sum, and drops them."""

from collections.abc import Sequence

import numpy as np

from screening.messages.numbers import typed
from screening.messages.private import Private
from screening.messages.reading import totals as messages
from screening.reading.cells.total_words import is_total, may_be_total, stated_size
from screening.reading.layout.kinds import NAMES
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array


def drop(source: SourceTable, counts: dict[str, Array], labels: Sequence[int] = ()) -> dict[str, Array]:
    """The counts without the rows of totals, which also leave the table.

    `labels` are further columns that say what a row is about, beside the names and strata.
    """
    columns = source.table.columns
    numeric = {source.roles[role][0] for role in counts if role in source.roles}
    marking = [
        i
        for i, column in enumerate(columns)
        if i not in numeric and i not in source.filters and any(map(may_be_total, column.values))
    ]
    named = [
        i for role in (*NAMES, "reference", "round", "date", "cutoff") for i in source.roles.get(role, [])
    ]
    if not marking:
        return _drop_unlabelled(source, counts, [*labels, *named])
    keys = list(dict.fromkeys([*marking, *labels, *named, *source.by.values()]))
    key_columns = [columns[i] for i in keys]
    marks = np.array([columns[i].map(may_be_total, bool) & (i in marking) for i in keys])
    blanks = np.array([column.map(lambda text: not text, bool) for column in key_columns])
    is_marked = np.any(marks, axis=0)
    keep = np.ones(len(source.table), bool)
    for row in np.flatnonzero(is_marked).tolist():
        parts = _summed_rows(row, key_columns, marks, blanks)
        marked = [key_columns[k] for k in np.flatnonzero(marks[:, row])]
        certain = any(is_total(column[row]) for column in marked)  # "All" may be a name, "Total" not
        if parts.sum() < (1 if certain else 2):
            continue  # nothing is summed here, so the word is a name
        mismatches = _mismatches(counts, row, parts)
        if mismatches and _is_subtotal(counts, row, parts, is_marked):
            mismatches = {}
        if mismatches and not certain:
            source.report(messages.LabelNotATotal(Private(marked[0][row])), row)
            continue
        keep[row] = False
        for role, total in mismatches.items():
            stated = Private(typed(counts[role][row]))
            label_heading = Private(marked[0].heading) if marked[0].heading else None
            cause = messages.TotalRowWrong(stated, total, label_heading)
            source.report(cause, row, source.heading(role))
    source.keep(keep, messages.TotalsLeftOut())
    return {role: numbers[keep] for role, numbers in counts.items()}


def _summed_rows(row: int, keys: list[TextColumn], marks: Array, blanks: Array) -> Array:
    """The rows that a total stands for: no totals of its own level, and alike in whatever it names.

    `marks` and `blanks` are keys × rows: whether the cell says "total", and whether it is empty.
    """
    summed_over = marks[:, row] | blanks[:, row]
    parts = ~np.any(marks[summed_over], axis=0)
    for k in np.flatnonzero(~summed_over):
        parts &= keys[k].codes == keys[k].codes[row]
    return parts


def _is_subtotal(counts: dict[str, Array], row: int, parts: Array, is_marked: Array) -> bool:
    """Whether the row sums those since the total before it."""
    previous = np.flatnonzero(is_marked[:row]).max(initial=-1)
    rows = np.arange(len(parts))
    block = parts & (previous < rows) & (rows < row)
    return bool(block.any()) and not _mismatches(counts, row, block)


def _mismatches(counts: dict[str, Array], row: int, parts: Array) -> dict[str, float]:
    """By role, the sum of the parts, where the total in this row differs from it."""
    sums = {role: np.nansum(numbers[parts]) for role, numbers in counts.items() if not np.isnan(numbers[row])}
    return {role: float(total) for role, total in sums.items() if total != counts[role][row]}


def _drop_unlabelled(
    source: SourceTable, counts: dict[str, Array], labels: Sequence[int]
) -> dict[str, Array]:
    """Drop an unlabelled row that sums all the others. If it has a label, keep it and warn."""
    given = np.array([numbers for numbers in counts.values() if not np.isnan(numbers).any()])
    summing = (given.sum(axis=1) == 2 * given.T).all(axis=1) if len(given) else np.zeros(0, bool)
    if summing.sum() != 1 or len(summing) < 3:
        return counts
    if not labels:
        if source.kind not in ("counts", "paired counts"):
            return counts
        source.flag(summing, None, messages.SumTakenAsTotal())
    if not any(source.table.columns[i][int(summing.argmax())] for i in labels):
        source.keep(~summing, messages.TotalsLeftOut())
        return {role: numbers[~summing] for role, numbers in counts.items()}
    if source.kind not in ("patterns", "cross table"):
        source.flag(summing, None, messages.SumKeptAsData())
    return counts


def check_headings(source: SourceTable, counts: dict[str, Array]) -> None:
    """Check a heading such as "Cases (n = 70)" against its column's sum, unless `where` has dropped rows."""
    if source.filters:
        return
    for role, numbers in counts.items():
        size = stated_size(source.heading(role) or "")
        if size and size != np.nansum(numbers):
            cause = messages.HeadingTotalWrong(size, float(np.nansum(numbers)))
            source.report(cause, heading=source.heading(role))


def skip_empty(source: SourceTable, counts: dict[str, Array], usable: Array) -> dict[str, Array]:
    """Drop, with a warning, the rows that give nothing."""
    source.flag(~usable, None, messages.RowWithoutNumbers())
    source.keep(usable, messages.EmptyRowsLeftOut())
    if not usable.any():
        source.report(messages.NoUsableRows())
        source.stop_on_errors()
    return {role: numbers[usable] for role, numbers in counts.items()}
