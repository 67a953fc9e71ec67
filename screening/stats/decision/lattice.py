"""Sums of cells over every partial pattern of results, by one small matrix for each marker."""

from collections.abc import Callable

import numpy as np

from screening.stats.belief import DISEASED, HEALTHY, add_up, settled
from screening.stats.decision.problem import Decision
from screening.stats.distributions.beta import Array

# From cuts × levels, true where the cut is positive, to states × levels, true where the state holds.
States = Callable[[Array], Array]


def sums(decision: Decision, values: Array, states: States) -> Array:
    """The cells on the last axis become an axis of states for each marker."""
    groups = decision.cut_offs
    shape = [len(cuts) + 1 for cuts in groups]
    # A marker's level is the number of its cut-offs that are positive.
    cell_levels = [decision.results[:, cuts].sum(axis=1) for cuts in groups]
    table = add_up(values, np.ravel_multi_index(cell_levels, shape), int(np.prod(shape)))
    axes_done = list(values.shape[:-1])
    for levels in shape:
        positive = np.arange(levels) > np.arange(levels - 1)[:, None]
        matrix = states(positive).astype(float)
        table = matrix @ table.reshape(int(np.prod(axes_done)), levels, -1)
        axes_done.append(len(matrix))
    return table.reshape(axes_done)


def identified(decision: Decision, states: States) -> Array | None:
    """For each state, whether incomplete data say how often it occurs. None if the data are complete."""
    if decision.maxima is None:
        return None
    markers = len(decision.cut_offs)
    among_diseased = sums(decision, decision.maxima[:, DISEASED], states)
    among_healthy = sums(decision, decision.maxima[:, HEALTHY], states)
    return settled(among_diseased, markers) & settled(among_healthy, markers)
