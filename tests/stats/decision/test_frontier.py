"""The efficient frontier, against linear programming."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from screening.stats.decision.frontier import frontier


@pytest.mark.parametrize("seed", range(4))
def test_a_point_is_efficient_if_no_mix_of_points_beats_it(seed):
    rng = np.random.default_rng(seed)
    cost = np.sort(rng.random(15))
    loss = (1 - cost) ** 2 + 0.2 * rng.random(15)
    least = [linprog(loss, [cost], [limit], [np.ones(15)], [1]).fun for limit in cost]
    efficient, ratio = frontier(cost, loss)
    assert efficient.tolist() == np.isclose(least, loss).tolist()
    assert ratio[efficient][1:] == approx(np.diff(cost[efficient]) / -np.diff(loss[efficient]))
    assert np.isnan(ratio[0]) and np.isnan(ratio[~efficient]).all()
