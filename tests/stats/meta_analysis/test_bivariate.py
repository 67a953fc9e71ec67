"""The bivariate model's parts, against quadrature, closed forms and sampling from the prior."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from screening.stats import newton
from screening.stats.distributions.margins import scaled_by_level
from screening.stats.meta_analysis import bivariate

RIGHT = np.array([[80, 60, 93, 80], [170, 190, 150, 170]])
SIZE = np.array([[100, 90, 100, 100], [200, 200, 210, 200]])
POINT = np.array([1.3, 1.7, 0.6, -0.3, 0.4])


def test_the_laplace_likelihood_is_close_to_quadrature():
    grid = np.linspace(-6, 6, 241)
    u, v = np.meshgrid(grid, grid)
    weights = stats.norm.pdf(u) * stats.norm.pdf(v) * 0.05**2
    se, sp = special.expit(1.3 + 0.6 * u), special.expit(1.7 - 0.3 * u + 0.4 * v)
    expected = -np.log(special.comb(SIZE, RIGHT)).sum()
    for (tp, tn), (cases, healthy) in zip(RIGHT.T, SIZE.T, strict=True):
        expected += np.log(
            (weights * stats.binom.pmf(tp, cases, se) * stats.binom.pmf(tn, healthy, sp)).sum()
        )
    assert bivariate.Studies.from_counts(RIGHT, SIZE).log_likelihood(POINT[None]) == approx(
        expected, abs=0.02
    )


def test_new_settings_have_the_points_means_spreads_and_correlation():
    logits = special.logit(bivariate.new_setting(np.tile(POINT, (20_000, 1)), np.random.default_rng(0)))
    assert logits.mean(axis=0) == approx([1.3, 1.7], abs=0.005)
    assert [*logits.std(axis=0), np.corrcoef(logits.T)[0, 1]] == approx([0.6, 0.5, -0.6], abs=0.005)
    assert np.array(bivariate.spreads(POINT)) == approx([0.6, 0.5, -0.6])


def test_the_posterior_is_the_stated_prior_weighted_by_the_likelihood():
    rng, n = np.random.default_rng(0), 60_000
    studies = bivariate.Studies.from_counts(np.array([[3, 1], [2, 4]]), np.array([[4, 3], [4, 5]]))
    sd_se, sd_sp = np.abs(rng.normal(size=(2, n)))
    correlation = rng.uniform(-1, 1, n)
    factor = [sd_se, sd_sp * correlation, sd_sp * np.sqrt(1 - correlation**2)]
    prior = np.column_stack([*rng.normal(0, 2.5, (2, n)), *factor])
    weights = special.softmax(studies.log_likelihood(prior))
    draws, _ = bivariate.posterior(studies, 2.5, 1, rng)
    assert draws.mean(axis=0) == approx(weights @ prior, abs=0.03)
    assert (draws**2).mean(axis=0) == approx(weights @ prior**2, rel=0.06)


def test_newton_finds_the_mean_and_covariance_of_a_normal_density():
    normal = stats.multivariate_normal([2, -3], [[1.5, -0.4], [-0.4, 0.5]])
    assert newton.mode(normal.logpdf, np.zeros(2)) == approx(normal.mean, abs=1e-5)
    assert newton.covariance(normal.logpdf, normal.mean) == approx(normal.cov, rel=1e-5)


def test_scaling_to_margins_keeps_the_odds_ratio():
    levels = [np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])]
    margins = [np.array([[[0.7, 0.3]]]), np.array([[[0.2, 0.8]]])]
    a, b, c, d = scaled_by_level(np.array([[[0.4, 0.1, 0.2, 0.3]]]), levels, margins).ravel()
    assert [a + b, a + c, a + b + c + d, a * d / (b * c)] == approx([0.7, 0.2, 1, 6], abs=1e-6)


def by_quadrature(right, size, mean_sd, spread):
    """One measure's mean error rate at the summary point and in a new setting, with no approximation."""
    means = np.sinh(np.linspace(-1, 1, 500) * np.arcsinh(5 * mean_sd + 10))
    spreads = spread * np.linspace(0, 2.2, 41)[1:] ** 2
    logits = np.linspace(-20, 24, 1101)
    edges = np.concatenate([[-np.inf], (logits[1:] + logits[:-1]) / 2, [np.inf]])
    likelihoods = stats.binom.pmf(np.c_[right], np.c_[size], special.expit(logits))
    total = np.zeros(3)
    for sd in spreads:
        study = np.diff(special.ndtr((edges - means[:, None]) / sd))
        prior = (
            stats.norm.pdf(means, 0, mean_sd) * np.gradient(means) * stats.norm.pdf(sd, 0, spread) * sd**0.5
        )
        weights = prior * (study @ likelihoods.T).prod(axis=1)
        total += weights.sum(), weights @ special.expit(-means), weights @ study @ special.expit(-logits)
    return total[1:] / total[0]


@pytest.mark.parametrize(
    ("right", "size", "mean_sd", "spread"),
    [
        ([99_990, 99_990], [100_000, 100_000], 10, 1),
        ([100_000, 50_000], [100_000, 50_000], 10, 1),
        ([5, 3, 8], [5, 3, 8], 10, 1),
        ([0, 0], [20, 30], 10, 1),
        ([2, 999_900, 40], [3, 1_000_000, 40], 10, 1),
        ([50, 80], [50, 80], 100, 1),
        ([45, 70], [50, 80], 100, 10),
        ([45, 70], [50, 80], 0.1, 1),
    ],
)
def test_extreme_studies_and_priors_agree_with_quadrature(right, size, mean_sd, spread):
    rng, nobody = np.random.default_rng(0), np.zeros(len(size))
    studies = bivariate.Studies.from_counts(np.array([right, nobody]), np.array([size, nobody]))
    points, effective = bivariate.posterior(studies, mean_sd, spread, rng)
    errors = [special.expit(-points[:, 0]).mean(), 1 - bivariate.new_setting(points, rng)[:, 0].mean()]
    assert effective > 1000
    assert errors == approx(by_quadrature(right, size, mean_sd, spread), rel=0.05, abs=6e-5)


def test_many_studies_weigh_their_estimate_against_the_prior():
    best = bivariate.RandomEffects(POINT, 0.01 * np.eye(5), np.ones(5, bool))
    draws = bivariate.normal_posterior(best, 0.1, 10, np.random.default_rng(0))
    assert draws.mean(axis=0) == approx(POINT * [0.5, 0.5, 1, 1, 1], abs=0.003)
