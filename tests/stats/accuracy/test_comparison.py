"""Comparisons of tests and of studies, against scipy and simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from screening.stats.accuracy import comparison


@pytest.mark.parametrize(("first", "second"), [(12, 3), (0, 7), (5, 5), (20, 21)])
def test_mcnemar_is_the_exact_binomial_test(first, second):
    assert comparison.mcnemar(first, second) == approx(stats.binomtest(first, first + second).pvalue)


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_a_paired_difference_has_the_wald_limits_of_its_people_and_two_more(level):
    differences = np.repeat([1, -1, 0], [12 + 1, 3 + 1, 45])
    lower, upper = stats.norm.interval(level, differences.mean(), stats.sem(differences, ddof=0))
    assert np.ravel(comparison.paired_difference(12, 3, 60, level)) == approx([9 / 60, lower, upper])


def test_a_paired_difference_covers_the_truth_as_often_as_it_says():
    samples = np.random.default_rng(0).multinomial(150, [0.2, 0.08, 0.72], 1500)
    intervals = [comparison.paired_difference(first, second, 150, 0.9) for first, second, _ in samples]
    assert np.mean([one.lower <= 0.12 <= one.upper for one in intervals]) == approx(0.9, abs=0.025)


def test_a_paired_difference_stays_between_minus_one_and_one():
    assert comparison.paired_difference(4, 0, 4, 0.95).upper == 1
    assert comparison.paired_difference(0, 4, 4, 0.95).lower == -1


def test_chi_square_is_pearsons():
    successes, trials = np.array([30, 12, 45]), np.array([40, 25, 50])
    reference = stats.chi2_contingency([successes, trials - successes], correction=False)
    assert comparison.chi_square(successes, trials) == approx(reference.statistic)
    assert comparison.chi_square(trials, trials) == 0


def test_kruskal_wallis_is_that_of_the_people_one_by_one():
    counts = np.array([[5, 9, 2, 1], [1, 4, 8, 6], [3, 3, 3, 0]])
    studies = [np.repeat(range(4), study) for study in counts]
    assert comparison.kruskal_wallis(counts) == approx(stats.kruskal(*studies).statistic)
    assert comparison.kruskal_wallis(np.array([[4, 0], [7, 0]])) == 0
