"""The margins of joint tables, and iterative proportional fitting (Deming and Stephan 1940).

That scales a table to other margins, and keeps every odds ratio.
A table's cells lie along the last axis, in the order of `product` over markers with `shape` levels.
"""

import math
from collections.abc import Sequence

import numpy as np

from screening.stats.distributions.beta import Array

_FLOOR = 1e-14  # of a cell, so that any margins can be reached


def from_tables(tables: Array, shape: Sequence[int]) -> list[Array]:
    """Each marker's margin, of shape (..., levels)."""
    leading, found = tables.shape[:-1], []
    rest = tables
    for levels in shape:
        split = rest.reshape(*leading, levels, -1)
        found.append(split.sum(axis=-1))
        rest = split.sum(axis=-2)
    return found


def from_cutoffs(rates: Array) -> Array:
    """A marker's margin, the highest level first, from its cut-offs' rates of positives on the last axis."""
    return np.diff(np.sort(rates, axis=-1), prepend=0, append=1)


def matched_by_rank(rates: Array, cut: int) -> Array:
    """Draws × status × cut-offs, with each cut-off's draws reordered to have the ranks of one cut-off's.

    This comonotone coupling keeps each cut-off's distribution, and lets their rates cross least.
    """
    ranks = rates[:, :, cut].argsort(axis=0).argsort(axis=0)
    return np.take_along_axis(np.sort(rates, axis=0), ranks[:, :, None], axis=0)


def scaled(tables: Array, margins: Sequence[Array], tolerance: float) -> Array:
    """Tables scaled to other margins of all their markers.

    Parameters
    ----------
    tables : (..., cells)
        The tables to start from, with their cells in the order of `product`.
    margins : list of (..., levels)
        What each marker's margin is to be.

    >>> scaled(np.full(4, 0.25), [np.array([0.9, 0.1]), np.array([0.2, 0.8])], 1e-9).round(2)
    array([0.18, 0.72, 0.02, 0.08])
    """
    # Dropping the finished tables costs a copy of the others, so it waits until they are many.
    return _fit(_Factored(tables, margins), tolerance, most_sweeps=300, drop_below=0.7).reshape(tables.shape)


def scaled_by_level(tables: Array, levels: Sequence[Array], margins: Sequence[Array]) -> Array:
    """As `scaled`, for cells in any order, and for the margins of only some of the markers.

    `levels` holds every cell's level, of shape (cells,), for each marker that has a margin.
    """
    return _fit(_ByCell(tables, levels, margins), 1e-7, most_sweeps=500, drop_below=1).reshape(tables.shape)


def _fit(tables: "_Factored | _ByCell", tolerance: float, most_sweeps: int, drop_below: float) -> Array:
    """Fits each margin in turn, again and again, until all are within the tolerance."""
    for _ in range(most_sweeps):
        going = tables.sweep() > tolerance
        if not going.any():
            break
        if going.mean() < drop_below:
            tables.keep(going)
    return tables.cells()


class _ByCell:
    """Tables whose cells are scaled one by one."""

    def __init__(self, tables: Array, levels: Sequence[Array], margins: Sequence[Array]) -> None:
        self._cells = np.maximum(tables, 1e-12).reshape(-1, tables.shape[-1])
        self._levels = levels
        self._targets = [margin.reshape(len(self._cells), -1) for margin in margins]
        self._unfinished = np.arange(len(self._cells))

    def sweep(self) -> Array:
        """Fits each margin once, and gives each unfinished table's largest misfit."""
        cells, gap = self._cells[self._unfinished], np.zeros(len(self._unfinished))
        for level, target in zip(self._levels, self._targets, strict=True):
            wanted = target[self._unfinished]
            margin = cells @ np.eye(target.shape[1])[level]
            gap = np.maximum(gap, np.abs(margin - wanted).max(axis=1))
            cells *= (wanted / (margin + 1e-300))[:, level]
        self._cells[self._unfinished] = cells
        return gap

    def keep(self, going: Array) -> None:
        self._unfinished = self._unfinished[going]

    def cells(self) -> Array:
        return self._cells


class _Factored:
    """Tables as matrices, with half of the markers along each side and a factor on each row and column.

    A sweep over all the markers then reads the cells only twice, which matters for a dozen tests.
    """

    def __init__(self, tables: Array, margins: Sequence[Array]) -> None:
        self._targets = [margin.reshape(-1, margin.shape[-1]).T for margin in margins]  # levels × tables
        self._half = len(margins) // 2
        rows = math.prod(len(target) for target in self._targets[: self._half])
        self._matrices = np.maximum(tables, _FLOOR).reshape(-1, rows, tables.shape[-1] // rows)
        self._by_row = np.ones(self._matrices.shape[:2]).T
        self._by_column = np.ones(self._matrices.shape[::2]).T
        self._unfinished, self._unfinished_matrices = np.arange(len(self._matrices)), self._matrices

    def sweep(self) -> Array:
        """Fits each margin once, and gives each unfinished table's largest misfit."""
        some, matrices = self._unfinished, self._unfinished_matrices
        by_row, by_column = self._by_row, self._by_column
        wanted = [target[:, some] for target in self._targets]
        row_sums = np.einsum("nrc,cn->rn", matrices, by_column[:, some])
        by_row[:, some], row_gap = _one_side(row_sums, by_row[:, some], wanted[: self._half])
        column_sums = np.einsum("nrc,rn->cn", matrices, by_row[:, some])
        by_column[:, some], column_gap = _one_side(column_sums, by_column[:, some], wanted[self._half :])
        return np.maximum(row_gap, column_gap)

    def keep(self, going: Array) -> None:
        self._unfinished = self._unfinished[going]
        self._unfinished_matrices = self._unfinished_matrices[going]

    def cells(self) -> Array:
        self._matrices *= self._by_row.T[:, :, None]
        self._matrices *= self._by_column.T[:, None, :]
        return self._matrices


def _one_side(sums: Array, factors: Array, targets: Sequence[Array]) -> tuple[Array, Array]:
    """Cells × tables: the factors after fitting each of these margins in turn; and the largest misfit."""
    sums, factors, gap = np.ascontiguousarray(sums), np.ascontiguousarray(factors), np.zeros(sums.shape[1])
    before = 1
    for target in targets:
        split = (before, len(target), -1, sums.shape[1])
        margin = (sums * factors).reshape(split).sum(axis=(0, 2))
        gap = np.maximum(gap, np.abs(margin - target).max(axis=0))
        factors = (factors.reshape(split) * (target / (margin + 1e-300))[:, None, :]).reshape(sums.shape)
        before *= len(target)
    return factors, gap
