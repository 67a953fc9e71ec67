"""Rows of totals are checked against the rows that they sum, and are never counted as people."""

from collections.abc import Sequence

import numpy as np

from screening.reading.cells.total_words import is_total, may_be_total, stated_size
from screening.reading.layout.kinds import NAMES
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array

_TOTALS = "of totals, checked and left out"


def drop(source: SourceTable, counts: dict[str, Array], labels: Sequence[int] = ()) -> dict[str, Array]:
    """The counts without the rows of totals, which also leave the table. `labels` are further columns that
    say what a row is about, beside the names and strata."""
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
        return _unlabelled(source, counts, [*labels, *named])
    keys = list(dict.fromkeys([*marking, *labels, *named, *source.by.values()]))
    key_columns = [columns[i] for i in keys]
    marks = np.array([columns[i].map(may_be_total, bool) & (i in marking) for i in keys])
    blanks = np.array([column.map(lambda text: not text, bool) for column in key_columns])
    is_marked = np.any(marks, axis=0)
    keep = np.ones(len(source.table), bool)
    for row in np.flatnonzero(is_marked).tolist():
        parts = _summed_rows(row, key_columns, marks, blanks)
        marked = [key_columns[k] for k in np.flatnonzero(marks[:, row])]
        certain = any(is_total(column[row]) for column in marked)  # "Total" is, and "All" may be a name
        if parts.sum() < (1 if certain else 2):
            continue  # nothing is summed here, so the word is a name
        wrong = _mismatches(counts, row, parts)
        if wrong and _is_subtotal(counts, row, parts, is_marked):
            wrong = {}
        if wrong and not certain:
            message = f'"{marked[0][row]}" is not the sum of the other rows, so it is kept as data.'
            source.report(message, row, severity="warning")
            continue
        keep[row] = False
        for role, total in wrong.items():
            message = (
                f"The total {counts[role][row]:.12g} is not the sum of its rows, which is {total:.12g}. "
                "If this row is not their total, choose the rows to use: "
                f"`where: {{{marked[0].heading or 'HEADING'}: [VALUE, VALUE]}}`."
            )
            source.report(message, row, source.heading(role))
    source.keep(keep, _TOTALS)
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
    sums = {role: np.nansum(numbers[parts]) for role, numbers in counts.items() if not np.isnan(numbers[row])}
    return {role: total for role, total in sums.items() if total != counts[role][row]}


def _unlabelled(source: SourceTable, counts: dict[str, Array], labels: Sequence[int]) -> dict[str, Array]:
    """A row that sums all others is a total if it has no label, and is warned about if it has one."""
    given = np.array([numbers for numbers in counts.values() if not np.isnan(numbers).any()])
    summing = (given.sum(axis=1) == 2 * given.T).all(axis=1) if len(given) else np.zeros(0, bool)
    if summing.sum() != 1 or len(summing) < 3:
        return counts
    if not labels:
        if source.kind not in ("counts", "paired counts"):
            return counts
        message = "This row is the sum of all the others, so it is taken as their total and left out."
        source.flag(summing, None, message, "warning")
    if not any(source.table.columns[i][int(summing.argmax())] for i in labels):
        source.keep(~summing, _TOTALS)
        return {role: numbers[~summing] for role, numbers in counts.items()}
    if source.kind not in ("patterns", "cross table"):
        message = (
            "This row is the sum of all the others, but is kept as data. If it is their total, call it Total."
        )
        source.flag(summing, None, message, "warning")
    return counts


def check_headings(source: SourceTable, counts: dict[str, Array]) -> None:
    """A heading such as "Cases (n = 70)" is a total too, unless `where` has dropped rows."""
    if source.filters:
        return
    for role, numbers in counts.items():
        size = stated_size(source.heading(role) or "")
        if size and size != np.nansum(numbers):
            source.report(
                f"The heading says {size:.0f} people, but the column adds up to {np.nansum(numbers):.12g}.",
                heading=source.heading(role),
            )


def skip_empty(source: SourceTable, counts: dict[str, Array], usable: Array) -> dict[str, Array]:
    """Drop, with a warning, the rows that give nothing."""
    source.flag(~usable, None, "This row gives no usable numbers, and is skipped.", "warning")
    source.keep(usable, "with no usable numbers")
    if not usable.any():
        source.report("No row gives usable numbers.")
        source.stop_on_errors()
    return {role: numbers[usable] for role, numbers in counts.items()}
