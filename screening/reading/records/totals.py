"""Rows of totals are checked against the rows that they sum, and are never counted as people."""

from collections.abc import Sequence

import numpy as np

from screening.reading.cells.total_words import is_total, may_be_total, stated_size
from screening.reading.layout.kinds import NAMES
from screening.reading.records.sheet import Sheet
from screening.stats.distributions.beta import Array


def drop(sheet: Sheet, counts: dict[str, Array], labels: Sequence[int] = ()) -> dict[str, Array]:
    """The counts without the rows of totals, which also leave the sheet. `labels` are further columns that
    say what a row is about, beside the names and strata."""
    columns = sheet.table.columns
    numeric = {sheet.roles[role][0] for role in counts if role in sheet.roles}
    marking = [
        i
        for i, column in enumerate(columns)
        if i not in numeric and i not in sheet.filters and any(map(may_be_total, column.values))
    ]
    named = [i for role in (*NAMES, "reference", "round") for i in sheet.roles.get(role, [])]
    if not marking:
        return _unlabelled(sheet, counts, [*labels, *named])
    keys = list(dict.fromkeys([*marking, *labels, *named, *sheet.by.values()]))
    marks = np.array([columns[i].map(may_be_total, bool) & (i in marking) for i in keys])
    blanks = np.array([columns[i].map(lambda text: not text, bool) for i in keys])
    keep = np.ones(len(sheet.table), bool)
    for row in np.flatnonzero(marks.any(axis=0)).tolist():
        parts = ~marks[marks[:, row]].any(axis=0) & ~(marks & blanks[:, [row]]).any(axis=0)
        for k in np.flatnonzero(~marks[:, row] & ~blanks[:, row]):
            parts &= columns[keys[k]].codes == columns[keys[k]].codes[row]
        marked = [columns[keys[k]] for k in np.flatnonzero(marks[:, row])]
        strict = any(is_total(column[row]) for column in marked)
        if parts.sum() < (1 if strict else 2):
            continue  # nothing is summed here, so the word is a name
        wrong = _mismatches(counts, row, parts)
        since = np.arange(len(keep)) > np.flatnonzero(marks[:, :row].any(axis=0)).max(initial=-1)
        since[row:] = False
        if wrong and (parts & since).any() and not _mismatches(counts, row, parts & since):
            wrong = {}  # a subtotal of the rows since the last one
        keep[row] = bool(wrong) and not strict
        if keep[row]:
            sheet.report(
                f'"{marked[0][row]}" is not the sum of the other rows, so it is kept as data.',
                row,
                severity="warning",
            )
        choice = f"{marked[0].heading or 'HEADING'}: [VALUE, VALUE]"
        for role, total in wrong.items() if strict else ():
            sheet.report(
                f"The total {counts[role][row]:.12g} is not the sum of its rows, which is {total:.12g}. "
                "If this row is "
                "not their total, choose the rows to use: `where: "
                f"{{{choice}}}`.",
                row,
                sheet.heading(role),
            )
    if not keep.all():
        sheet.account.form.append(f"{(~keep).sum()} row(s) of totals checked and left out")
    sheet.keep(keep)
    return {role: numbers[keep] for role, numbers in counts.items()}


def _mismatches(counts: dict[str, Array], row: int, parts: Array) -> dict[str, float]:
    sums = {role: np.nansum(numbers[parts]) for role, numbers in counts.items() if not np.isnan(numbers[row])}
    return {role: total for role, total in sums.items() if total != counts[role][row]}


def _unlabelled(sheet: Sheet, counts: dict[str, Array], labels: Sequence[int]) -> dict[str, Array]:
    """A row that sums all others is a total if it has no label, and is warned about if it has one."""
    given = np.array([numbers for numbers in counts.values() if not np.isnan(numbers).any()])
    summing = (given.sum(axis=1) == 2 * given.T).all(axis=1) if len(given) else np.zeros(0, bool)
    if not labels or summing.sum() != 1 or len(summing) < 3:
        return counts
    if not any(sheet.table.columns[i][int(summing.argmax())] for i in labels):
        sheet.account.form.append("a row of totals with no label checked and left out")
        sheet.keep(~summing)
        return {role: numbers[~summing] for role, numbers in counts.items()}
    if sheet.kind not in ("patterns", "cross table"):
        message = (
            "This row is the sum of all the others, but is kept as data. If it is their total, call it Total."
        )
        sheet.flag(summing, None, message, "warning")
    return counts


def check_headings(sheet: Sheet, counts: dict[str, Array]) -> None:
    for role, numbers in counts.items() if not sheet.filters else ():
        if (size := stated_size(sheet.heading(role) or "")) and size != np.nansum(numbers):
            sheet.report(
                f"The heading says {size:.0f} people, but the column adds up to {np.nansum(numbers):.12g}.",
                heading=sheet.heading(role),
            )


def skip_empty(sheet: Sheet, counts: dict[str, Array], gives: Array) -> dict[str, Array]:
    """Drop, with a warning, the rows that give nothing."""
    sheet.flag(~gives, None, "This row gives no usable numbers, and is skipped.", "warning")
    sheet.keep(gives)
    if not gives.any():
        sheet.report("No row gives usable numbers.")
        sheet.stop_on_errors()
    return {role: numbers[gives] for role, numbers in counts.items()}
