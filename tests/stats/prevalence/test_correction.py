"""Prevalence from an imperfect test, against scipy, simulation and rejection sampling."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from screening.stats.distributions.beta import Beta, floats
from screening.stats.prevalence.correction import Correction, resample, rogan_gladen


def test_known_accuracy_corrects_the_exact_binomial_limits():
    apparent = np.array([0.3, *stats.binomtest(60, 200).proportion_ci(0.9)])
    found = rogan_gladen(floats(60), floats(200), floats([0.9, 0.85]), np.full(2, np.inf), 0.9)
    assert np.ravel(found) == approx((apparent - 0.15) / 0.75)


def test_a_test_no_better_than_chance_gives_no_prevalence():
    assert np.isnan(rogan_gladen(floats(60), floats(200), floats([0.4, 0.6]), floats([50, 50]), 0.9)).all()


@pytest.mark.parametrize("prevalence", [0.15, 0.8])
def test_limits_from_estimated_accuracy_miss_equally_often_on_each_side(prevalence):
    rng, sizes = np.random.default_rng(0), floats([150, 200])
    positives = rng.binomial(2000, prevalence * 0.85 + (1 - prevalence) * 0.2, 2000)
    accuracies = rng.binomial([150, 200], [0.85, 0.8], (2000, 2)) / sizes
    intervals = [
        rogan_gladen(floats(positive), floats(2000), accuracy, sizes, 0.8)
        for positive, accuracy in zip(positives, accuracies, strict=True)
    ]
    assert np.mean([one.lower > prevalence for one in intervals]) == approx(0.1, abs=0.025)
    assert np.mean([one.upper < prevalence for one in intervals]) == approx(0.1, abs=0.025)


def test_the_limits_shift_up_for_an_uncertain_sensitivity_and_down_for_specificity():
    survey, accuracy = (floats(50_000), floats(100_000)), floats([0.8, 0.8])
    for sizes, direction in (([100, np.inf], 1), ([np.inf, 100], -1)):
        found = rogan_gladen(*survey, accuracy, floats(sizes), 0.95)
        adjusted = 81 / 102
        centre = 0.5 + direction * (0.3 / (adjusted - 0.2) - 0.5)
        shift = 2 * 1.959964**2 * 0.3 / (adjusted - 0.2) * adjusted * (1 - adjusted) / 102
        assert (found.lower + found.upper) / 2 == approx(centre + direction * shift)


@pytest.mark.parametrize("prior", [(1, 1), (2, 9)])
@pytest.mark.parametrize("as_draws", [False, True])
def test_the_posterior_agrees_with_rejection_sampling(prior, as_draws):
    rng, accuracy = np.random.default_rng(1), Beta.from_shapes([18, 27], [4, 3])
    prevalence, se, sp = rng.beta([prior[0], 18, 27], [prior[1], 4, 3], (600_000, 3)).T
    kept = rng.binomial(30, prevalence * se + (1 - prevalence) * (1 - sp)) == 9
    found = Correction(accuracy, prior, accuracy.draw(rng, 20_000) if as_draws else None).posterior(9, 30)
    expected = [prevalence[kept].mean(), *np.quantile(prevalence[kept], [0.1, 0.9])]
    assert np.ravel(found.interval(0.8)) == approx(expected, abs=0.005)
    assert found.weights @ found.sensitivity == approx(se[kept].mean(), abs=0.003)
    assert found.weights @ found.specificity == approx(sp[kept].mean(), abs=0.003)


def test_resampling_takes_each_point_in_proportion_to_its_weight():
    picks = resample(np.array([0.5, 0, 0.2, 0.3]), 100, np.random.default_rng(0))
    assert np.bincount(picks).tolist() == [50, 0, 20, 30]


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    ("right", "wrong", "positive"), [([90, 900], [10, 100], 20), ([18, 270], [4, 30], 10)]
)
def test_a_survey_far_outside_what_the_accuracy_allows_agrees_with_a_grid(right, wrong, positive, mirrored):
    """Fewer are positive than the false positives alone should be; mirrored, the same of the negatives."""
    prevalence = (np.arange(200) + 0.5)[:, None, None] / 10_000
    false_positive_rate = (np.arange(120) + 0.5)[:, None] / 1500
    sensitivity = stats.beta.ppf((np.arange(15) + 0.5) / 15, right[0], wrong[0])
    apparent = prevalence * sensitivity + (1 - prevalence) * false_positive_rate
    weight = stats.binom.pmf(positive, 2000, apparent) * stats.beta.pdf(
        false_positive_rate, wrong[1], right[1]
    )
    expected = (prevalence * weight).sum() / weight.sum()

    if mirrored:
        right, wrong, positive = right[::-1], wrong[::-1], 2000 - positive
    found = Correction(Beta.from_shapes(right, wrong), (1, 1)).posterior(positive, 2000)
    mean = found.weights @ found.prevalence
    assert (1 - mean if mirrored else mean) == approx(expected, rel=0.03)
