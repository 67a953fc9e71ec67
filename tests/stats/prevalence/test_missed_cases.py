"""The cases that screening missed, against scipy's negative binomial and simulated screening."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from screening.stats.distributions.beta import Beta
from screening.stats.prevalence.missed_cases import after_each_round


def test_a_known_sensitivity_leaves_a_negative_binomial():
    (missed,) = after_each_round([20], Beta.known(0.7), 6, 0.25)
    reference, counts = stats.nbinom(26, (0.7 + 0.25) / 1.25), np.arange(25)
    assert [missed.mean, missed.variance] == approx([reference.mean(), reference.var()])
    assert missed.found_next == approx(0.7 * reference.mean())
    assert missed.at_least(counts) == approx(reference.sf(counts - 1))
    assert [missed.quantile(p) for p in (0.025, 0.5, 0.975)] == reference.ppf([0.025, 0.5, 0.975]).tolist()


@pytest.mark.parametrize("as_draws", [False, True])
def test_an_uncertain_sensitivity_agrees_with_simulated_rounds(as_draws):
    rng, n = np.random.default_rng(0), 600_000
    sensitivity, cases = rng.beta(4, 4, n), rng.poisson(rng.gamma(3, 1 / 0.5, n))
    first = rng.binomial(cases, sensitivity)
    second = rng.binomial(cases - first, sensitivity)
    kept = (first == 3) & (second == 1)
    left = (cases - first - second)[kept]
    _, missed = after_each_round([3, 1], sensitivity[:20_000] if as_draws else Beta.from_shapes(4, 4), 3, 0.5)
    assert missed.mean == approx(left.mean(), rel=0.03)
    assert missed.variance == approx(left.var(), rel=0.06)
    assert missed.found_next == approx((left * sensitivity[kept]).mean(), rel=0.03)
    assert missed.at_least(np.array([1, 4])) == approx([np.mean(left >= 1), np.mean(left >= 4)], abs=0.01)
