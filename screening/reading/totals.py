"""Rows of totals are checked against the rows that they sum, and are never counted as people."""

from collections.abc import Sequence

import numpy as np

from screening.reading import synonyms
from screening.reading.kinds import NAMES
from screening.reading.sheet import Sheet
from screening.reading.synonyms import fold
from screening.stats.beta import Array

_STRICT = frozenset(synonyms.TOTALS)
_ANY = _STRICT | frozenset(synonyms.LOOSE_TOTALS)


def _word(text: str) -> str:
    return fold(text).split("(")[0].strip(" :*") if text[:1].isalpha() else ""


def is_total(text: str) -> bool:
    return _word(text) in _STRICT


def may_be_total(text: str) -> bool:
    return _word(text) in _ANY


def drop(sheet: Sheet, counts: dict[str, Array], labels: Sequence[int] = ()) -> dict[str, Array]:
    """The counts without the rows of totals, which also leave the sheet. `labels` are further columns that
    say what a row is about, beside the names and strata."""
    columns = sheet.table.columns
    numeric = {sheet.layout.roles[role][0] for role in counts if role in sheet.layout.roles}
    marking = [
        i
        for i, column in enumerate(columns)
        if i not in numeric and i not in sheet.filters and any(map(may_be_total, column.values))
    ]
    if not marking:
        return counts
    named = [i for role in (*NAMES, "reference", "round") for i in sheet.layout.roles.get(role, [])]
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
        wrong = {
            role: total
            for role, numbers in counts.items()
            if not np.isnan(numbers[row]) and (total := np.nansum(numbers[parts])) != numbers[row]
        }
        keep[row] = bool(wrong) and not strict
        for role, total in wrong.items() if strict else ():
            sheet.report(
                f"The total {counts[role][row]:.12g} is not the sum of its rows, which is {total:.12g}. "
                "If this row is "
                "not their total, choose the rows to use: `where: "
                f"{{{marked[0].heading}: [{marked[0][row]}]}}`.",
                row,
                sheet.heading(role),
            )
    if not keep.all():
        sheet.account.form.append(f"{(~keep).sum()} row(s) of totals checked and left out")
    sheet.keep(keep)
    return {role: numbers[keep] for role, numbers in counts.items()}


def skip_empty(sheet: Sheet, counts: dict[str, Array], gives: Array) -> dict[str, Array]:
    """Drop, with a warning, the rows that give nothing."""
    sheet.flag(~gives, None, "This row gives no usable numbers, and is skipped.", "warning")
    sheet.keep(gives)
    if not gives.any():
        sheet.report("No row gives usable numbers.")
        sheet.stop_on_errors()
    return {role: numbers[gives] for role, numbers in counts.items()}
