"""Sums of cells over every partial pattern of results, by one small matrix for each marker."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from screening.stats.decision.problem import Decision
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DISEASED, HEALTHY, add_up, are_identified

# From cuts × levels, true where the cut is positive, to states × levels, true where the state holds.
States = Callable[[Array], Array]
# Very many tiny products are done as one. A sum of two levels is the same in any order, to the last bit.
_SHORT_RUN, _FEW_PRODUCTS = 8, 500


def _matrices(decision: Decision, states: States) -> list[Array]:
    matrices = []
    for cuts in decision.cut_offs:
        positive = np.arange(len(cuts) + 1) > np.arange(len(cuts))[:, None]
        matrices.append(states(positive).astype(float))
    return matrices


def sums(decision: Decision, values: Array, states: States) -> Array:
    """Marginal sums of cells over every combination of the markers' states.

    Parameters
    ----------
    values : … × cells
    states : from a marker's cut-offs × levels to its states × levels

    Returns
    -------
    … × the states of the first marker × those of the second, and so on.
    """
    return sums_by(decision, values, _matrices(decision, states))


def sums_by(decision: Decision, values: Array, matrices: Sequence[Array]) -> Array:
    """As `sums`, from each marker's matrix of states × levels: their Kronecker product times the cells."""
    shape = [matrix.shape[1] for matrix in matrices]
    table = add_up(values, np.ravel_multi_index(tuple(decision.levels), shape), math.prod(shape))
    axes_done = list(values.shape[:-1])
    for levels, matrix in zip(shape, matrices, strict=True):
        table = table.reshape(math.prod(axes_done), levels, -1)
        rest = table.shape[2]
        if levels == 2 and rest <= _SHORT_RUN and len(table) > _FEW_PRODUCTS:
            table = table.reshape(len(table), -1) @ np.kron(matrix.T, np.eye(rest))
        else:
            table = matrix @ table
        axes_done.append(len(matrix))
    return table.reshape(axes_done)


def identified(decision: Decision, states: States) -> Array | None:
    """For each state, whether incomplete data identify its probability. None if the data are complete."""
    return identified_by(decision, _matrices(decision, states))


def identified_by(decision: Decision, matrices: Sequence[Array]) -> Array | None:
    """As `identified`, from each marker's own matrix of states × levels."""
    if decision.maxima is None:
        return None
    among_diseased = sums_by(decision, decision.maxima[:, DISEASED], matrices)
    among_healthy = sums_by(decision, decision.maxima[:, HEALTHY], matrices)
    return are_identified(among_diseased, len(matrices)) & are_identified(among_healthy, len(matrices))
