"""The likelihood of incomplete data, against the closed forms of partial verification."""

import numpy as np
from pytest import approx
from scipy import stats

from screening.stats.mixture.likelihood import Mixture, Observations, Parameters, covariance, proportion

ONE_TEST = [np.array([[True], [False]])]


def verification(people):
    """Cases, healthy people and the unverified, each first positive and then negative."""
    possible = np.repeat([[True, False], [False, True], [True, True]], 2, axis=0)
    signs = np.tile([[1], [0]], (3, 1))
    return Mixture(ONE_TEST, Observations(np.zeros(6, int), signs, possible, np.array(people, float)))


def test_each_rows_probability_and_risk_follow_bayes_rule():
    state = Parameters(np.array([[0.2]]), np.array([[0.9, 0.3], [0.1, 0.7]])[:, :, None])
    log_probability, risk = verification(np.ones(6)).evaluate(state)
    assert np.exp(log_probability).ravel() == approx([0.18, 0.02, 0.24, 0.56, 0.42, 0.58])
    assert risk.ravel() == approx([1, 1, 0, 0, 0.18 / 0.42, 0.02 / 0.58])


def test_the_maximum_and_its_variance_are_those_of_begg_and_greenes():
    model = verification([80, 6, 40, 54, 30, 290])
    steps, identified = model.with_error_steps(model.maxima().pick(slice(1)))
    rate, ppv, missed = 150 / 500, 80 / 120, 6 / 60
    expected = rate * ppv / (rate * ppv + (1 - rate) * missed)
    logit_variance = 1 / (500 * rate * (1 - rate)) + (1 - ppv) / 80 + (1 - missed) / 6
    sensitivity = steps.cells[0, 0]
    assert identified
    assert sensitivity[0] == approx(expected)
    variance = (expected * (1 - expected)) ** 2 * logit_variance
    assert covariance(sensitivity, sensitivity) == approx(variance, rel=1e-4)


def test_complete_data_give_the_exact_binomial_limits():
    model = verification([17, 3, 8, 52, 0, 0])
    steps, _ = model.with_error_steps(model.maxima().pick(slice(1)))
    observed, size = proportion(steps.cells[0, 0][:, None], np.array([999]), 0.9)
    assert size == approx(20, rel=1e-4)
    assert np.ravel(observed.interval) == approx(
        [0.85, *stats.binomtest(17, 20).proportion_ci(0.9)], rel=1e-4
    )


def test_the_maxima_disagree_on_sensitivity_if_no_negative_was_verified():
    model = verification([80, 0, 40, 0, 0, 300])
    maxima = model.maxima()
    assert np.ptp(model.log_likelihood(maxima)) < 1e-6
    assert np.ptp(maxima.cells[0, 0]) > 0.3
