"""Sums of cells over every partial pattern of results, by one small matrix for each marker."""

from collections.abc import Callable

import numpy as np

from screening.stats.belief import add_up, settled
from screening.stats.decision.problem import Decision
from screening.stats.distributions.beta import Array

# From cuts × levels, true where the cut is positive, to states × levels, true where the state holds.
States = Callable[[Array], Array]


def sums(decision: Decision, values: Array, states: States) -> Array:
    """The cells on the last axis become an axis of states for each marker."""
    groups = decision.cut_offs
    shape = [len(cuts) + 1 for cuts in groups]
    index = np.ravel_multi_index([decision.results[:, cuts].sum(axis=1) for cuts in groups], shape)
    table, done = add_up(values, index, int(np.prod(shape))), list(values.shape[:-1])
    for levels in shape:
        matrix = states(np.arange(levels) > np.arange(levels - 1)[:, None]).astype(float)
        table = matrix @ table.reshape(int(np.prod(done)), levels, -1)
        done.append(len(matrix))
    return table.reshape(done)


def identified(decision: Decision, states: States) -> Array | None:
    """For each state, whether incomplete data say how often it occurs. None if the data are complete."""
    if decision.maxima is None:
        return None
    known = [settled(sums(decision, decision.maxima[:, s], states), len(decision.cut_offs)) for s in (0, 1)]
    return known[0] & known[1]
