"""Limits from draws, against numpy."""

import numpy as np
import pytest

from screening.stats.distributions.beta import Intervals


@pytest.mark.parametrize("shape", [(1,), (2,), (21,), (61, 3), (500, 2, 3), (20_000, 4)])
@pytest.mark.parametrize("level", [0.5, 0.9, 0.95])
def test_limits_of_draws_are_numpys_nearest_quantiles(shape, level):
    draws = np.random.default_rng(0).normal(size=shape)
    if len(shape) > 1:
        draws[5, 0] = np.nan
    before = draws.copy()
    quantiles = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0, method="nearest")
    found = Intervals.around(np.zeros(shape[1:]), draws, level)
    np.testing.assert_array_equal(found, Intervals.from_limits(np.zeros(shape[1:]), *quantiles))
    np.testing.assert_array_equal(draws, before)
