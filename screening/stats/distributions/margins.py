"""The margins of joint tables, and tables scaled to other margins.

A table's cells lie along the last axis, in the order of `product` over markers with `shape` levels.
"""

import math
from collections.abc import Sequence

import numpy as np

from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import add_up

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


def scaled(
    tables: Array, margins: Sequence[Array], tolerance: float, most_sweeps: int = 300, stop_each: bool = False
) -> Array:
    """Tables scaled to other margins by iterative proportional fitting (Deming and Stephan 1940).

    Every odds ratio is kept. The markers are split into the rows and the columns of a matrix. The result is
    that matrix with a factor on each row and each column, so a sweep over all markers reads it only twice.

    Parameters
    ----------
    tables : (..., cells)
        The tables to start from.
    margins : list of (..., levels)
        What each marker's margin is to be.
    stop_each : bool
        Whether each table stops as soon as it is within the tolerance, whatever the others do.

    >>> scaled(np.full(4, 0.25), [np.array([0.9, 0.1]), np.array([0.2, 0.8])], 1e-9).round(2)
    array([0.18, 0.72, 0.02, 0.08])
    """
    targets = [margin.reshape(-1, margin.shape[-1]).T for margin in margins]  # levels × tables
    half = len(targets) // 2
    rows = math.prod(len(target) for target in targets[:half])
    matrices = np.maximum(tables, _FLOOR).reshape(-1, rows, tables.shape[-1] // rows)
    by_row, by_column = np.ones(matrices.shape[:2]).T, np.ones(matrices.shape[::2]).T

    unfinished, own = np.arange(len(matrices)), matrices
    for _ in range(most_sweeps):
        wanted = [target[:, unfinished] for target in targets]
        row_sums = np.einsum("nrc,cn->rn", own, by_column[:, unfinished])
        by_row[:, unfinished], row_gap = _sweep(row_sums, by_row[:, unfinished], wanted[:half])
        column_sums = np.einsum("nrc,rn->cn", own, by_row[:, unfinished])
        by_column[:, unfinished], column_gap = _sweep(column_sums, by_column[:, unfinished], wanted[half:])
        going = np.maximum(row_gap, column_gap) > tolerance
        if not going.any():
            break
        if stop_each or going.mean() < 0.7:  # dropping the finished tables costs a copy of the others
            unfinished, own = unfinished[going], own[going]
    matrices *= by_row.T[:, :, None]
    matrices *= by_column.T[:, None, :]
    return matrices.reshape(tables.shape)


def scaled_by_level(tables: Array, levels: Sequence[Array], margins: Sequence[Array]) -> Array:
    """As `scaled`, for cells in any order, and for the margins of only some of the markers.

    The cells that share all their levels are added up and scaled together.

    Parameters
    ----------
    tables : (..., cells)
        The tables to start from.
    levels : list of (cells,)
        For each marker that has a margin, every cell's level.
    margins : list of (..., levels)
        What those margins are to be.
    """
    cells = np.maximum(tables, 1e-12)
    if not margins:
        return cells
    shape = [margin.shape[-1] for margin in margins]
    combination = np.ravel_multi_index(tuple(levels), shape)
    before = add_up(cells, combination, math.prod(shape))
    after = scaled(before, margins, tolerance=1e-7, most_sweeps=500, stop_each=True)
    return cells / before[..., combination] * after[..., combination]


def _sweep(sums: Array, factors: Array, targets: Sequence[Array]) -> tuple[Array, Array]:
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
