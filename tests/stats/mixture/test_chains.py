"""Markov chains against known posteriors, and their own verdict on whether they converged."""

import numpy as np
from pytest import approx
from scipy import stats

from screening.stats.mixture import chains
from screening.stats.mixture.chains import Chains
from screening.stats.mixture.likelihood import Mixture, Observations

ONE_TEST = [np.array([[True], [False]])]


def surveys(positive, tested):
    """One test in several populations, with nobody's true status known."""
    n = len(positive)
    people = np.column_stack([positive, tested - np.array(positive)]).ravel().astype(float)
    signs = np.tile([[1], [0]], (n, 1))
    return Mixture(ONE_TEST, Observations(np.repeat(range(n), 2), signs, np.ones((2 * n, 2), bool), people))


def test_chains_on_complete_data_converge_to_the_conjugate_posterior():
    possible = np.repeat(np.eye(2, dtype=bool), 2, axis=0)
    seen = Observations(
        np.zeros(4, int), np.array([[1], [0], [1], [0]]), possible, np.array([17.0, 3, 8, 52])
    )
    draws = Chains(Mixture(ONE_TEST, seen), np.full((2, 2), 0.5), (2, 5)).draw(np.random.default_rng(0))
    assert draws.converged
    assert draws.effective == approx(draws.state.prevalence.size, rel=0.25)
    assert stats.kstest(draws.state.prevalence[0], stats.beta(22, 65).cdf).pvalue > 0.001
    assert stats.kstest(draws.state.cells[0, 0], stats.beta(17.5, 3.5).cdf).pvalue > 0.001
    assert stats.kstest(draws.state.cells[1, 1], stats.beta(52.5, 8.5).cdf).pvalue > 0.001


def test_chains_travel_the_ridge_that_a_huge_survey_leaves(monkeypatch):
    monkeypatch.setattr(chains, "_LONGEST", 320)
    rng = np.random.default_rng(1)
    draws = Chains(surveys([300_000], 10**6), np.array([[18.0, 3], [4, 27]]), (1, 1), True).draw(rng)
    # With the apparent rate pinned, Se and 1 − Sp keep their priors, weighted by 1 / Youden's index.
    se, false_positive_rate = rng.beta([18, 3], [4, 27], (200_000, 2)).T
    prevalence = (0.3 - false_positive_rate) / (se - false_positive_rate)
    weights = ((prevalence > 0) & (prevalence < 1)) / np.abs(se - false_positive_rate)
    assert draws.converged
    assert draws.state.prevalence.mean() == approx(np.average(prevalence, weights=weights), abs=0.003)
    assert draws.state.prevalence.var() == approx(np.cov(prevalence, aweights=weights), rel=0.08)


def test_chains_that_stay_where_they_started_are_flagged(monkeypatch):
    monkeypatch.setattr(chains, "_CHAINS", 20)
    monkeypatch.setattr(chains, "_LONGEST", 160)
    # A hundred huge surveys leave a ridge of too many dimensions for any of the moves.
    model = surveys(np.linspace(3e6, 5e6, 100).round(), 10**7)
    draws = Chains(model, np.ones((2, 2)), (1, 1), True).draw(np.random.default_rng(2))
    sensitivity = draws.state.cells[0, 0].reshape(-1, 20)
    gelman_rubin = np.sqrt(sensitivity.var() / sensitivity.var(axis=0).mean())
    assert gelman_rubin > 2
    assert not draws.converged
    assert draws.effective == approx(20, rel=0.1)
