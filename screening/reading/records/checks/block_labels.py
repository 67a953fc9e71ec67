"""Fills a label on a block's first row down into the blank cells beneath it."""

from dataclasses import replace

import numpy as np

from screening.messages.private import Private
from screening.messages.reading import checks as messages
from screening.reading.cells import synonyms, total_words, values
from screening.reading.layout import kinds
from screening.reading.records.people.person_rows import group
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array

_LABEL_ROLES = (*kinds.NAMES, "year", "cutoff")
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks"}


def fill_labels(source: SourceTable) -> None:
    is_list_of_people = source.kind == "patterns" and "count" not in source.roles
    if is_list_of_people or len(source.table) < 3:
        return
    numeric = kinds.columns_in({r: found for r, found in source.roles.items() if r not in _LABEL_ROLES})
    starts_outer_block = np.zeros(len(source.table), bool)
    for i in _label_columns(source, numeric):
        column = source.table.columns[i]
        written = column.map(bool, bool)
        if written.all() or not _is_written_once(column, source.table.numbers, starts_outer_block):
            continue
        heads_blocks = not (written & np.append(written[1:], True)).any()
        if i in source.roles.get("cutoff", []) and not heads_blocks:  # a stray blank is one not reported
            continue
        above = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
        outer = np.cumsum(starts_outer_block)
        blank = ~written & (outer == outer[above]) & ~_is_total(source, numeric)
        codes = np.where(blank, column.codes[above], column.codes)
        if not blank.any() or not _rows_differ(source, i, codes, numeric):
            continue
        columns = list(source.table.columns)
        columns[i] = replace(column, codes=codes).keep(np.ones(len(codes), bool))
        source.table = replace(source.table, columns=columns)
        starts_outer_block |= written & (np.diff(source.table.numbers, prepend=-1) > 0)
        source.report(
            messages.LabelsFilledDown([Private(column.heading)]), int(blank.argmax()), column.heading
        )


def _label_columns(source: SourceTable, numeric: set[int]) -> list[int]:
    """The columns that name or choose rows, and any other columns of words to the left of the numbers."""
    named = kinds.columns_in(source.roles) | set(source.by.values()) | set(source.filters)
    if source.kind not in ("patterns", "cross table"):  # there, another column may hold results
        for i in range(min(numeric, default=0)):
            column = source.table.columns[i]
            is_remark = not _REMARKS.isdisjoint(synonyms.words(column.heading))
            if i not in named and not is_remark and not any(map(values.looks_numeric, column.values)):
                named.add(i)
    return sorted(named - numeric)


def _is_written_once(column: TextColumn, numbers: Array, starts_outer_block: Array) -> bool:
    """Whether there are several labels, the first on the first row, and none twice in an outer block."""
    labels = [value for value in column.values if value and not total_words.may_be_total(value)]
    if len(labels) < 2 or not column[0] or all(map(values.is_result, labels)):
        return False
    new_line = np.diff(numbers, prepend=-1) > 0  # tests side by side make several rows of one line
    written = column.map(lambda text: bool(text) and not total_words.may_be_total(text), bool) & new_line
    within = group([np.cumsum(starts_outer_block)[written], column.codes[written]])
    return bool(within.max() + 1 == written.sum())


def _is_total(source: SourceTable, numeric: set[int]) -> Array:
    """The rows that are called a total, and a last row that sums the others."""
    columns = source.table.columns
    is_total = np.any([column.map(total_words.is_total, bool) for column in columns], axis=0)
    numbers = np.array([columns[i].map(lambda text: values.as_number(text) or 0, float) for i in numeric])
    is_total[-1] |= bool(numbers.any() and (numbers.sum(axis=1) == 2 * numbers[:, -1]).all())
    return is_total


def _rows_differ(source: SourceTable, index: int, codes: Array, numeric: set[int]) -> bool:
    """Whether the rows would all differ once a study's name is filled down. If not, a name was left out."""
    if index not in (*source.roles.get("study", []), *source.roles.get("population", [])):
        return True
    counted = numeric - kinds.columns_in(
        {r: source.roles.get(r, []) for r in ("round", "reference", "tests")}
    )
    others = [c.codes for i, c in enumerate(source.table.columns) if i != index and i not in counted]
    return bool(group([codes, *others]).max() + 1 == len(codes))
