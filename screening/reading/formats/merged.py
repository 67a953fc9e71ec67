"""Refuses counts in merged cells. A year may hold for several rows, but a count cannot stand for two."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from screening.messages.reading.sheets import MergedCount
from screening.problems import Problem
from screening.reading.cells import synonyms, values
from screening.reading.layout import kinds
from screening.reading.layout.search import FoundTable
from screening.reading.table import Grid

_CELLS = {"tp", "fp", "fn", "tn", "count", "positive", "negative", "tested", "confirmed", "unverified"}
_CELLS |= {*kinds.PAIRED_CELLS, *kinds.EXPOSURE_CELLS}
# In other kinds of table these are a study's totals, which do hold for each of its tests.
_CROSS_TABLE_CELLS = {"diseased", "healthy"}
_LABELS = {*kinds.NAMES, "year", "cutoff", "total"}


class Merge(NamedTuple):
    rows: range  # as the editor numbers them
    columns: range  # from 0


def merged_counts(grid: Grid, merges: Sequence[Merge], found: FoundTable) -> Iterator[Problem]:
    """An error for each number that is merged over the places of two counts."""
    by_number = dict(zip(grid.numbers, grid.rows, strict=True))
    data_rows = set(found.table.numbers.tolist())
    roles = _CELLS | _CROSS_TABLE_CELLS if found.kind == "cross table" else _CELLS
    count_columns = kinds.columns_in({role: at for role, at in found.roles.items() if role in roles})
    for merge in merges:
        row = by_number.get(merge.rows[0])
        if row is None or not values.looks_numeric(row[merge.columns[0]]):
            continue
        heading = None
        if found.rearranged:
            is_count = _is_among_counts(grid, merge, row)
        else:
            columns = sorted(count_columns.intersection(merge.columns))
            is_count = len(columns) * len(data_rows.intersection(merge.rows)) > 1
            heading = found.table.columns[columns[0]].heading if columns else None
        if is_count:
            yield Problem(MergedCount(), row=merge.rows[0], column=heading)


def _is_among_counts(grid: Grid, merge: Merge, row: list[str]) -> bool:
    """Whether a merged number is beside other numbers and is no label. For layouts that rearrange columns."""
    left = merge.columns[0]
    above = [
        cells[left] for number, cells in zip(grid.numbers, grid.rows, strict=True) if number < merge.rows[0]
    ]
    if left == 0 or not any(above) or any(_LABELS & synonyms.roles(cell).keys() for cell in above):
        return False
    is_block_of_numbers = values.looks_numeric(above[-1]) or len(merge.rows) > 1
    beside = [cell for place, cell in enumerate(row) if place not in merge.columns]
    return is_block_of_numbers or any(map(values.looks_numeric, beside))
