"""Pooled specimens and standardisation, against closed forms and brute force."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from screening.stats.distributions.beta import Beta, floats
from screening.stats.prevalence import pooled_specimens
from screening.stats.prevalence.pooled_specimens import AccuracyPoints, PoolCounts
from screening.stats.prevalence.standardisation import effective_counts

PERFECT = AccuracyPoints.from_betas(Beta.known([1, 1]))


def counts(*columns):
    return PoolCounts(*map(floats, columns))


def log_likelihood(found, prevalence, se, sp):
    terms = zip(*found, strict=True)
    return sum(stats.binom.logpmf(x, n, se - (se + sp - 1) * (1 - prevalence) ** m) for m, x, n in terms)


@pytest.mark.parametrize(("positive", "tested"), [(0, 40), (12, 80), (40, 40), (300_000, 1_000_000)])
def test_a_perfect_test_of_one_size_has_a_transformed_beta_posterior(positive, tested):
    # A uniform prevalence makes the chance of a clean pool Beta(1/m, 1).
    clean = stats.beta(tested - positive + 1 / 10, positive + 1)
    found = pooled_specimens.posterior(counts(10, positive, tested), PERFECT, (1, 1)).interval(0.95)
    expected = 1 - clean.ppf([0.975, 0.025]) ** (1 / 10)
    assert np.ravel(found[1:]) == approx(expected, rel=5e-3)
    assert np.diff(np.ravel(found[1:])) == approx(np.diff(expected), rel=0.01)


@pytest.mark.parametrize("prior", [(1, 1), (0.5, 0.5), (0.02, 3), (30, 2000)])
def test_pools_of_one_are_people(prior):
    found = pooled_specimens.posterior(counts(1, 3, 200), PERFECT, prior).interval(0.95)
    exact = stats.beta(prior[0] + 3, prior[1] + 197)
    assert np.ravel(found) == approx([exact.mean(), *exact.interval(0.95)], rel=5e-3)


@pytest.mark.parametrize("seed", range(6))
def test_profile_limits_agree_with_a_grid(seed):
    rng = np.random.default_rng(seed)
    sizes, tested = np.array([2, 10, 40]), rng.integers(3, 60, 3)
    found = counts(sizes, rng.binomial(tested, rng.random(3) ** 2), tested)
    grid = np.linspace(0, 1, 100_001)
    heights = log_likelihood(found, grid, 0.9, 0.98)
    inside = grid[heights >= heights.max() - stats.chi2.ppf(0.95, 1) / 2]
    expected = [grid[heights.argmax()], inside[0], inside[-1]]
    assert np.ravel(pooled_specimens.maximum_likelihood(found, 0.9, 0.98, 0.95)) == approx(expected, abs=2e-5)


def test_an_uncertain_accuracy_agrees_with_weighting_draws_from_the_prior():
    rng, n, found = np.random.default_rng(0), 300_000, counts([5, 20], [6, 14], [60, 50])
    prevalence = rng.random(n) * 0.15
    weights = np.exp(log_likelihood(found, prevalence, rng.beta(40, 6, n), rng.beta(50, 2, n)))
    limits = np.quantile(prevalence, [0.025, 0.975], weights=weights, method="inverted_cdf")
    posterior = pooled_specimens.posterior(
        found, AccuracyPoints.from_betas(Beta.from_shapes([40, 50], [6, 2])), (1, 1)
    )
    expected = [np.average(prevalence, weights=weights), *limits]
    assert np.ravel(posterior.interval(0.95)) == approx(expected, abs=3e-4)


def test_the_effective_sample_has_the_simulated_variance():
    rates, tested, sizes = floats([0.1, 0.3, 0.6]), np.array([400, 900, 300]), floats([7, 2, 1])
    simulated = np.random.default_rng(0).binomial(tested, rates, (100_000, 3)) / tested @ sizes / 10
    positive, effective = effective_counts(rates * tested, tested, sizes)
    assert positive / effective == approx(0.19)
    assert 0.19 * 0.81 / effective == approx(simulated.var(), rel=0.02)


def test_a_large_stratum_with_a_few_negatives_is_not_taken_as_known():
    assert effective_counts(floats([0, 200]), floats([10, 1000]), floats([9, 1]))[1] < 20
