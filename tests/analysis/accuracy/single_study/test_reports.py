"""A reported interval is counts of the same precision."""

import numpy as np
import pytest
from diagnostics import causes
from helpers import analyse, limits, row
from pytest import approx
from scipy import stats

from screening.messages.accuracy.priors import PriorNotUsed
from screening.stats.distributions.beta import size_of_interval


def sensitivity(cell, **settings):
    found = analyse(f'test,sensitivity,specificity\nT,"{cell}",0.9', **settings)
    return row(found["accuracy"], measure="sensitivity", method="posterior"), causes(found)


def test_a_jeffreys_interval_gives_back_its_size():
    rng = np.random.default_rng(0)
    size = np.round(10 ** rng.uniform(0, 7, 600))
    value = rng.binomial(size.astype(int), rng.beta(0.3, 0.3, 600)) / size
    lower, upper = stats.beta.interval(0.95, value * size + 0.5, (1 - value) * size + 0.5)
    lower[value == 0], upper[value == 1] = 0, 1
    assert (value == 0).any() and (value == 1).any()
    assert size_of_interval(value, lower, upper, np.full(600, 1e-12)) == approx(size, rel=1e-5)


@pytest.mark.parametrize(
    ("cell", "value", "width"),
    [
        ("0.99 (0.90-1.00)", 0.99, 0.1),
        ("1.00 (0.93-1.00)", 1, 0.07),
        ("0.00 (0.00-0.05)", 0, 0.05),
        ("0.80 (0.70-1.00)", 0.8, 0.3),
        ("0.90 (0.60-0.91)", 0.9, 0.31),
        ("0.97 (0.97-0.97)", 0.97, 0.01),
        ("1.00 (1.00-1.00)", 1, 0.005),
    ],
)
def test_the_posterior_is_as_wide_and_stays_near_the_value(cell, value, width):
    found, _ = sensitivity(cell)
    assert found.upper - found.lower == approx(width, rel=0.002)
    assert found.estimate == approx(value, abs=width / 4)


def test_priors_apply_as_they_do_to_counts():
    lower, upper = stats.beta.interval(0.95, 85.5, 15.5)
    found, warnings = sensitivity(f"0.85 ({lower:.7f}-{upper:.7f})", priors={"sensitivity": [50, 50]})
    assert limits(found) == approx([135 / 200, *stats.beta.interval(0.95, 135, 65)], abs=1e-5)
    assert not warnings


def test_a_prior_for_a_known_value_gets_a_warning():
    found, warnings = sensitivity("0.85", priors={"sensitivity": {"T": [50, 50]}})
    assert found.estimate == 0.85
    assert warnings == [PriorNotUsed(["T"], "sensitivity", "known value")]
