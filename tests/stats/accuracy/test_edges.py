"""The guards and the bounds of the formulas for accuracy."""

import numpy as np
import pytest
from pytest import approx
from tiny import cases

from screening.stats.accuracy import cutoffs, predictive_values, reference, reference_roc, roc
from screening.stats.distributions.beta import Beta
from screening.stats.meta_analysis import bivariate

KNOWN = np.full(2, np.inf)


@cases(
    "counts, rule, cuts",
    a_tie_goes_to_specificity=([[0, 1, 1], [1, 1, 0]], cutoffs.WeightedSum(), [1]),
    and_then_to_sensitivity=([[1, 1, 1], [1, 0, 0]], cutoffs.WeightedSum(0, 1), [0]),
    tiny_weights=([[0, 1, 1], [1, 1, 0]], cutoffs.WeightedSum(2e-14, 1e-14), [0]),
    beyond_a_target_for_free=([[0, 1, 9], [1, 0, 0]], cutoffs.AccuracyTarget(0, 0.5), [0]),
    nobody_between=([[0, 0, 1], [1, 0, 0]], cutoffs.WeightedSum(), [0, 1]),
)
def test_ties_between_cuts(counts, rule, cuts):
    assert list(cutoffs.preferred(np.array(counts), rule, np.ones(2, bool))) == cuts


def test_a_target_is_met_despite_rounding():
    target = cutoffs.AccuracyTarget(1, 0.1 + 0.2)
    assert [target.is_met(np.array([1, value])) for value in (0.3, 0.2999)] == [True, False]


def test_a_cut_that_cannot_change_has_hardly_any_optimism():
    counts, allowed = np.array([[30.0, 30, 30, 30]] * 2), np.array([False, True, False])
    found = cutoffs.optimism(counts, cutoffs.WeightedSum(), allowed, np.random.default_rng(0))
    assert found == approx([0, 0], abs=0.005) and found.min() >= 0


@cases(
    "positives, possible",
    no_more_than_its_false_positives=(25, False),
    one_more=(26, True),
    as_many_as_if_all_were_cases=(75, False),
    one_fewer=(74, True),
)
def test_an_area_is_corrected_only_if_some_prevalence_gives_the_references_rate(positives, possible):
    counts = np.array([[positives - 10, 10], [90 - positives, 10]])
    found = reference_roc.classical_area(counts, np.array([0.75, 0.75]), np.zeros(2), 0.95)
    assert np.isfinite(found.estimate[0]) == possible


@pytest.mark.parametrize("order", [1, -1], ids=["above one", "below zero"])
def test_a_posterior_area_stays_within_its_bounds_or_is_not_given(order):
    stated, rng = Beta(np.array([0.9, 0.9]), KNOWN), np.random.default_rng(0)
    near = reference_roc.posterior_area(np.array([[10, 90], [90, 10]])[::order], stated, 0.95, rng)
    assert 0 <= near.lower[0] < near.upper[0] <= 1
    far = reference_roc.posterior_area(np.array([[1, 99], [99, 1]])[::order], stated, 0.95, rng)
    assert np.isnan(far).all()


def test_corrected_shares_never_run_backwards():
    found = reference_roc.shares(np.array([[20, 0, 30, 50], [50, 30, 0, 20]]), np.array([0.9, 0.9]))
    assert found[0] == approx([0.14375, 0, 0.31875, 0.5375]) and found[1] == approx(found[0, ::-1])


@cases(
    "positives, empty",
    no_cases=(10, [True, False]),
    both=(50, [False, False]),
    no_healthy=(90, [False, True]),
    fewer=(4, [True, False]),
)
def test_a_status_that_the_correction_empties_has_no_proportions(positives, empty):
    apparent = reference.observed(np.array([[positives - 1.0, 1], [1, 99 - positives]]))
    found = reference.staquet_with_errors(apparent, np.array([0.9, 0.9]), np.zeros(2))
    assert list(np.isnan(found.cells[0, :, 0])) == empty
    assert found.prevalence[0, 0] == approx(max(positives - 10, 0) / 80)


@cases(
    "raw, variance, estimate, size",
    inside=(0.8, 0.004, 0.8, 40),
    no_more_than_the_people=(0.8, 0.0004, 0.8, 100),
    above_one=(1.1, 0.01, 1, 9),
    below_zero=(-0.1, 0.01, 0, 9),
    no_variance=(1, 0, 1, 100),
    a_huge_error=(0.9, 1, 0.9, 0.25),
)
def test_a_corrected_proportion_has_an_effective_size(raw, variance, estimate, size):
    found, sizes = reference.proportion(*np.array([[raw], [variance], [100]]), 0.95)
    assert (found.estimate[0], found.variance[0], sizes[0]) == approx((estimate, variance, size))


def test_a_reference_is_drawn_only_where_it_is_uncertain_and_beats_chance():
    points = reference._reference_points(
        Beta(np.array([0.7, 0.5]), np.array([np.inf, 2])), np.random.default_rng(0)
    )
    assert (points[:, 0] == 0.7).all() and [points[:, 1].min(), points[:, 1].max()] == approx(
        [0.3, 1], abs=0.002
    )


@pytest.mark.parametrize("sizes", [(4, 60), (60, 6)], ids=["the diseased agree", "the healthy agree"])
def test_predictive_values_are_one_dirichlet_only_if_both_weights_agree(sizes):
    betas = [
        Beta(np.array([mean]), np.array([float(size)]))
        for mean, size in zip((0.4, 0.8, 0.7), (10, *sizes), strict=True)
    ]
    p, se, sp = (np.random.default_rng(seed).beta(*one.shapes, 100_000) for seed, one in enumerate(betas))
    found = predictive_values.posterior(*betas, 0.9)["ppv"]
    expected = np.quantile(p * se / (p * se + (1 - p) * (1 - sp)), [0.05, 0.95])
    assert [found.lower[0], found.upper[0]] == approx(expected, abs=0.005)


def test_a_curve_of_just_the_most_points_is_not_thinned():
    assert list(roc.curve_points(np.array([[90, 1, 1], [90, 1, 1]]), 4)[2]) == [0, 1, 2, 3]


@cases(
    "right, size, free",
    four_pairs=([[8, 3, 9, 5], [7, 9, 2, 6]], [[10] * 4] * 2, "11111"),
    three_pairs=([[8, 3, 9, 5], [7, 9, 2, 0]], [[10] * 4, [10, 10, 10, 0]], "11101"),
    equal_studies_count_apart=([[8, 8, 3, 3], [7, 7, 2, 2]], [[10] * 4] * 2, "11111"),
    one_sensitivity=([[8, 0], [7, 2]], [[10, 0], [10, 10]], "11001"),
    all_right=([[8, 3, 9, 5], [10] * 4], [[10] * 4] * 2, "10100"),
    all_wrong=([[0] * 4, [7, 9, 2, 6]], [[10] * 4] * 2, "01001"),
    nothing=([[0, 0], [10, 10]], [[10] * 2] * 2, "00000"),
)
def test_a_parameter_is_fitted_only_where_the_studies_can_tell_it(right, size, free):
    found = bivariate.maximum_likelihood(bivariate.Studies.from_counts(np.array(right), np.array(size)))
    assert list(found.free) == [digit == "1" for digit in free] and not found.point[~found.free].any()


@cases(
    "point, expected",
    positive=([2, 3, 4], [2, 5, 0.6]),
    a_negative_factor=([-2, 3, 4], [2, 5, -0.6]),
    constant_sensitivity=([1e-5, 3, 4], [1e-5, 5, np.nan]),
    constant_specificity=([2, 1e-5, 0], [2, 1e-5, np.nan]),
)
def test_a_correlation_needs_both_measures_to_vary(point, expected):
    assert list(map(float, bivariate.spreads(np.array([0, 0, *point])))) == approx(expected, nan_ok=True)
