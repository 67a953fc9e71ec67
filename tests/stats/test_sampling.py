"""Weighted means and their effective sizes, on samples small enough to work out by hand."""

import numpy as np
import pytest
from scipy import stats

from screening.stats import sampling
from screening.stats.sampling import CellTotals, WeightedMean

SCORE, DOMAIN = np.array([1, 0, 1]), np.array([True, True, False])


def totals(variance, weights=(20.0, 60.0, 500.0), people=(4, 6, 50)):
    return CellTotals(
        np.array(weights),
        np.array([200, 600, 9000]) * np.sign(weights),
        np.array(people),
        variance * np.eye(3),
    )


def test_clusters_without_these_people_count_in_the_covariance_but_not_in_the_freedom():
    weight, cell, cluster = np.array([1.0, 2, 3, 4, 5]), np.array([0, 1, 0, 1, 0]), np.array([1, 1, 2, 4, 3])
    stratum_of = np.array([0, 1, 1, 2, 2, 2, 0])
    found = sampling.covariance_of_totals(weight, cell, cluster, stratum_of, np.array([2, 2, 3]), 2)
    assert found == pytest.approx(2 * np.cov([[1, 3], [2, 0]]) + 3 * np.cov([[5, 0, 0], [0, 4, 0]]))
    assert sampling.degrees_of_freedom(cluster, stratum_of) == 4 - 2


# The mean is 1/4, and its slopes are 3/320 and −1/320. So s²/v is 1920 over the totals' variance.
@pytest.mark.parametrize(
    ("cells", "freedom", "mean", "size", "freedoms"),
    [
        pytest.param(totals(96), 9, 0.25, 20, (9, 9), id="as many degrees as a simple sample"),
        pytest.param(totals(96), 3, 0.25, 20, (9, 3), id="few clusters"),
        pytest.param(totals(96), 0, 0.25, 20, (9, 1), id="one cluster"),
        pytest.param(totals(1e-20), 9, 0.25, 8, (9, 9), id="only rounding error"),
        pytest.param(totals(96, (0, 60, 500), (0, 6, 50)), 5, 0, 6, (5, 5), id="no positives"),
        pytest.param(totals(96, (20, 0, 500), (1, 0, 50)), 5, 1, 2, (1, 5), id="one person"),
    ],
)
def test_the_effective_size(cells, freedom, mean, size, freedoms):
    simple, design = stats.t.ppf(0.9, freedoms)
    expected = mean, size * (simple / design) ** 2, cells.people[:2].sum()
    assert cells.effective(SCORE, DOMAIN, freedom, 0.8) == pytest.approx(expected)


def test_an_empty_domain_has_no_mean_no_counts_and_no_correlation():
    cells = totals(96, (0, 0, 500), (0, 0, 50))
    found, slopes = cells.effective(SCORE, DOMAIN, 9, 0.95), cells.slopes(SCORE, DOMAIN)
    assert np.isnan(found.mean) and found.counts.tolist() == [0, 0]
    assert slopes.tolist() == [0, 0, 0] and cells.correlation(slopes, np.ones(3)) == 0


def test_a_correlation_keeps_its_sign():
    assert totals(5).correlation(np.array([1, 0, 0]), np.array([-3, 4, 0])) == pytest.approx(-0.6)


@pytest.mark.parametrize(("size", "counts"), [(8, [2, 6]), (20, [3, 9])])
def test_counts_are_capped_at_the_real_size_and_limits_are_not(size, counts):
    mean = WeightedMean(0.25, size, 12)
    found, exact = sampling.korn_graubard([mean], 0.8), stats.binomtest(size // 4, size).proportion_ci(0.8)
    assert mean.counts.tolist() == counts
    assert [*found.lower, *found.upper] == pytest.approx(list(exact))
