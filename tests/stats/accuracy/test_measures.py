"""What follows from a sensitivity and a specificity, against scipy, textbook formulas and simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats
from scipy.stats.contingency import relative_risk

from screening.stats.accuracy import measures, predictive_values
from screening.stats.accuracy.precision import by_source
from screening.stats.distributions.beta import Beta, Observed

TP, FN, FP, TN = 56, 14, 24, 176
LEVEL, TAILS, Z = 0.9, [0.05, 0.95], stats.norm.ppf(0.95)
OBSERVED = measures.Classical(
    Observed.binomial(TP, TP + FN, LEVEL), Observed.binomial(TN, TN + FP, LEVEL), np.zeros(1)
)
SE, SP = np.random.default_rng(0).beta([TP, TN], [FN, FP], (200_000, 2)).T


def test_classical_ratios_have_the_limits_of_katz_and_woolf():
    found = measures.classical(OBSERVED, LEVEL)
    for name, cases, healthy in (("lr_positive", TP, FP), ("lr_negative", FN, TN)):
        risk = relative_risk(cases, TP + FN, healthy, FP + TN)
        assert np.ravel(found[name]) == approx([risk.relative_risk, *risk.confidence_interval(LEVEL)])
    error = np.sqrt(1 / TP + 1 / FN + 1 / FP + 1 / TN)
    woolf = TP * TN / (FN * FP) * np.exp([0, -Z * error, Z * error])
    assert np.ravel(found["diagnostic_odds_ratio"]) == approx(woolf)


@pytest.mark.parametrize("correlation", [-0.6, 0, 0.6])
def test_correlated_estimates_have_the_limits_that_simulation_gives(correlation):
    means, errors = np.array([0.8, 0.7]), np.array([0.004, 0.006])
    covariance = np.outer(errors, errors) * [[1, correlation], [correlation, 1]]
    se, sp = np.random.default_rng(1).multivariate_normal(means, covariance, 100_000).T
    both = Observed(means, means - Z * errors, means + Z * errors, errors**2)
    observed = measures.Classical(both.pick([0]), both.pick([1]), covariance[0, 1:])
    found = measures.classical(observed, LEVEL) | predictive_values.classical(0.3, observed, LEVEL)
    simulated = {
        "lr_positive": se / (1 - sp),
        "lr_negative": (1 - se) / sp,
        "youden": se + sp - 1,
        "positive_rate": 0.3 * se + 0.7 * (1 - sp),
    }
    for name, draws in simulated.items():
        assert np.ravel(found[name])[1:] == approx(np.quantile(draws, TAILS), abs=0.05 * draws.std())


def test_posterior_measures_agree_with_simulation():
    exact = measures.posterior(Beta.from_shapes(TP, FN), Beta.from_shapes(TN, FP), LEVEL)
    sampled = measures.from_draws(SE[:, None], SP[:, None], LEVEL)
    simulated = {
        "sensitivity": (SE, np.mean),
        "specificity": (SP, np.mean),
        "false_negative_rate": (1 - SE, np.mean),
        "false_positive_rate": (1 - SP, np.mean),
        "lr_positive": (SE / (1 - SP), np.median),
        "lr_negative": ((1 - SE) / SP, np.median),
        "diagnostic_odds_ratio": (SE / (1 - SE) * SP / (1 - SP), np.median),
        "youden": (SE + SP - 1, np.mean),
    }
    for name, (draws, centre) in simulated.items():
        expected = [centre(draws), *np.quantile(draws, TAILS)]
        assert np.ravel(exact[name]) == approx(expected, rel=0.006)
        assert np.ravel(sampled[name]) == approx(expected, rel=1e-4)


def test_predictive_values_in_a_sample_are_exact_binomial():
    found = predictive_values.in_sample(np.array([TP, FN, FP, TN]), LEVEL)
    for name, x, n in (("ppv", TP, TP + FP), ("npv", TN, TN + FN), ("positive_rate", TP + FP, 270)):
        assert np.ravel(found[name]) == approx([x / n, *stats.binomtest(x, n).proportion_ci(LEVEL)])


def test_classical_predictive_values_are_mercaldos():
    se, sp, prevalence = 0.8, 0.88, 0.1
    found = predictive_values.classical(prevalence, OBSERVED, LEVEL)
    positive = se * prevalence / ((1 - sp) * (1 - prevalence)), (1 - se) / se / 70 + sp / (1 - sp) / 200
    negative = sp * (1 - prevalence) / ((1 - se) * prevalence), se / (1 - se) / 70 + (1 - sp) / sp / 200
    for name, (odds, variance) in (("ppv", positive), ("npv", negative)):
        logits = np.log(odds) + np.sqrt(variance) * np.array([0, -Z, Z])
        assert np.ravel(found[name]) == approx(special.expit(logits))


@pytest.mark.parametrize(
    "prevalence", [Beta.known(0.2), Beta.from_shapes(20, 130), Beta.from_shapes(TP + FN, FP + TN)]
)
def test_posterior_predictive_values_agree_with_simulation(prevalence):
    drawn = prevalence.draw(np.random.default_rng(2), len(SE))[:, 0]
    exact = predictive_values.posterior(prevalence, Beta.from_shapes(TP, FN), Beta.from_shapes(TN, FP), LEVEL)
    sampled = predictive_values.from_draws(drawn, SE[:, None], SP[:, None], LEVEL)
    rate = drawn * SE + (1 - drawn) * (1 - SP)
    fractions = {
        "ppv": (drawn * SE, rate),
        "npv": ((1 - drawn) * SP, 1 - rate),
        "positive_rate": (rate, np.ones(1)),
    }
    for name, (part, whole) in fractions.items():
        expected = [part.mean() / whole.mean(), *np.quantile(part / whole, TAILS)]
        assert np.ravel(exact[name]) == approx(expected, abs=0.001)
        assert np.ravel(sampled[name]) == approx(expected, abs=1e-5)


@pytest.mark.parametrize("measure", ["prevalence", "ppv", "npv"])
def test_precision_is_the_delta_method_with_numerical_slopes(measure):
    def estimate(apparent, se, sp):
        prevalence = (apparent + sp - 1) / (se + sp - 1)
        ppv, npv = prevalence * se / apparent, (1 - prevalence) * sp / (1 - apparent)
        return {"prevalence": prevalence, "ppv": ppv, "npv": npv}[measure]

    point, sizes = np.array([0.2 * 0.9 + 0.8 * 0.15, 0.9, 0.85]), np.array([500, 80, 300])
    slopes = np.array([estimate(*point + h) - estimate(*point - h) for h in 1e-6 * np.eye(3)]) / 2e-6
    variances = slopes**2 * point * (1 - point) / sizes
    found = by_source(np.array([0.2]), np.array([0.9]), np.array([0.85]), sizes[:, None])[measure]
    assert {name: value[0] for name, value in found.items()} == approx(
        {
            "estimate": estimate(*point),
            "se_known": variances[0] ** 0.5,
            "se": variances.sum() ** 0.5,
            "share_screened": variances[0] / variances.sum(),
            "share_sensitivity": variances[1] / variances.sum(),
            "share_specificity": variances[2] / variances.sum(),
            "allocation": (variances[1] * 80 / (variances[2] * 300)) ** 0.5,
        }
    )
