"""The statistics of prevalence at their edges: infinite moments, useless tests and empty counts."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from screening.stats.distributions.beta import Beta, floats
from screening.stats.prevalence import correction, pooled_specimens
from screening.stats.prevalence.missed_cases import after_each_round
from screening.stats.prevalence.pooled_specimens import AccuracyPoints, PoolCounts, PooledSpecimenPosterior
from screening.stats.prevalence.standardisation import effective_counts


@pytest.mark.parametrize(
    ("shape", "alpha", "beta", "finite"),
    [
        pytest.param(1, 0, 0, [False, False], id="no mean at 1"),
        pytest.param(1.5, 0, 0, [True, False], id="a mean only"),
        pytest.param(2, 0, 0, [True, False], id="no variance at 2"),
        pytest.param(2.5, 0, 0, [True, True], id="both"),
        pytest.param(4, 2, 0, [True, False], id="alpha uses up moments"),
        pytest.param(0.5, 2, 0.1, [True, True], id="a proper prior"),
    ],
)
def test_the_missed_cases_have_the_moments_of_one_over_the_sensitivity(shape, alpha, beta, finite):
    for missed in after_each_round([5, 2], Beta.from_shapes(shape, shape), alpha, beta):
        assert list(np.isfinite([missed.mean, missed.variance])) == finite


@pytest.mark.parametrize("seed", range(12))
def test_without_a_prior_the_moments_are_a_beta_negative_binomials(seed):
    rng = np.random.default_rng(seed)
    a, b, found = [0, 1, 5][seed % 3] + rng.uniform(0.7, 0.95), rng.uniform(1, 9), int(rng.integers(1, 30))
    (missed,) = after_each_round([found], Beta.from_shapes(a, b), 0, 0)
    assert [missed.mean, missed.variance] == approx(stats.betanbinom(found, a, b).stats(), rel=1e-3)


@pytest.mark.parametrize(
    ("confirmed", "sensitivity", "alpha", "proper"),
    [
        pytest.param([0, 3], Beta.known(0.5), 0, [False, True], id="until a case is found"),
        pytest.param([3], Beta.from_shapes(2, 2), 2, [False], id="alpha as large as the shape"),
        pytest.param([3], Beta.from_shapes(2, 2), 1.5, [True], id="alpha below the shape"),
        pytest.param([3, 1], Beta.known(1), 0, [True, False], id="a perfect test cannot find more later"),
        pytest.param([3], Beta.known(0), 0, [True], id="a blind test"),
        pytest.param([3], np.zeros(5), 0, [True], id="draws of a blind test"),
    ],
)
def test_an_improper_posterior_gives_nothing(confirmed, sensitivity, alpha, proper):
    assert [one is not None for one in after_each_round(confirmed, sensitivity, alpha, 0)] == proper


def test_a_quantile_is_the_least_count_that_reaches_it():
    (missed,) = after_each_round([1], Beta.known(0.5), 0, 0)
    assert [missed.quantile(p) for p in (0.1, 0.5, 0.51, 0.75, 0.76)] == [0, 0, 1, 1, 2]
    (unbounded,) = after_each_round([10**6], Beta.known(0), 0, 0)
    assert unbounded.quantile(0.5) == np.inf


@pytest.mark.parametrize("sizes", [[20, np.inf], [np.inf, 20]], ids=["sensitivity", "specificity"])
def test_one_uncertain_measure_widens_the_limits(sizes):
    def width(people):
        found = correction.rogan_gladen(floats(500), floats(1000), floats([0.9, 0.9]), floats(people), 0.95)
        return found.upper - found.lower

    assert width(sizes) > 1.5 * width([np.inf, np.inf])


def test_points_from_one_draw_count_as_one():
    points = correction.Posterior(*[np.full(4, 0.25)] * 4, None)
    assert [points.effective, points._replace(source=np.array([0, 0, 1, 1])).effective] == [4, 2]


@pytest.mark.parametrize(("least", "points"), [(0, 2**11), (2**11, 2**11), (2**11 + 1, 2**14)])
def test_the_lattice_has_at_least_the_points_asked_for(least, points):
    found = correction.Correction(Beta.from_shapes(floats([90, 95]), floats([10, 5])), (1, 1))
    assert len(found.posterior(30, 100, least).weights) == points


@pytest.mark.parametrize(("fitting", "used"), [(200, True), (60, True), (40, False)])
def test_draws_are_used_while_a_quarter_of_a_small_set_fit_the_survey(fitting, used):
    draws = np.where(np.arange(200)[:, None] < fitting, [0.9, 0.95], [0.9, 0.2])
    found = correction.Correction(Beta.known(floats([0.9, 0.95])), (1, 1), draws).posterior(300, 1000)
    assert (found.source is not None) == used


def test_each_shape_of_the_prior_joins_its_own_count():
    assert np.ravel(correction.conjugate_posterior(3, 10, (2, 5)).shapes) == approx([5, 15])


def pools(*by_size):
    return PoolCounts(*np.array(by_size, float).T)


@pytest.mark.parametrize("counts", [pools((5, 3, 9)), pools((5, 3, 9), (9, 4, 9))], ids=["one size", "two"])
def test_pools_need_a_test_better_than_chance(counts):
    assert np.isnan(pooled_specimens.maximum_likelihood(counts, 0.3, 0.7, 0.95)).all()


@pytest.mark.parametrize(("positive", "estimate"), [(0, 0), (20, 1)])
def test_a_share_of_pools_beyond_the_accuracy_is_cut_back(positive, estimate):
    found = pooled_specimens.maximum_likelihood(pools((5, positive, 20)), 0.9, 0.9, 0.95)
    assert found.estimate[0] == estimate


@pytest.mark.parametrize(
    ("counts", "p"),
    [
        pytest.param(pools((1, 0, 5)), 2 / 32, id="none positive"),
        pytest.param(pools((1, 5, 5)), 2 / 32, id="all positive"),
        pytest.param(pools((1, 1, 5)), 12 / 32, id="the lower tail"),
        pytest.param(pools((1, 4, 5)), 12 / 32, id="the upper tail"),
        pytest.param(pools((1, 2, 4)), 1, id="at most 1"),
        pytest.param(pools((1, 2, 4), (2, 0, 3)), 4 / 64, id="the worse of two sizes"),
    ],
)
def test_the_fit_is_an_exact_test_for_each_size(counts, p):
    assert pooled_specimens.fit_p_value(counts, 0.5, 1, 1) == approx(p)


@pytest.mark.parametrize("sizes", [(np.inf, 50), (50, np.inf), (np.inf, np.inf)])
def test_points_of_accuracy_vary_only_where_it_is_uncertain(sizes):
    points = AccuracyPoints.from_betas(Beta(floats([0.8, 0.9]), floats(sizes)))
    weights = np.exp(points.log_weight)
    for values, mean, size in zip(points[:2], (0.8, 0.9), sizes, strict=True):
        variance = np.average((values - mean) ** 2, weights=weights)
        assert variance == approx(mean * (1 - mean) / (size + 1), rel=0.01)


def test_a_grid_counts_its_points_and_its_cells_apart():
    grid = PooledSpecimenPosterior(floats([-3, -1, 1, 3]), np.array([[0.1, 0.1, 0.3], [0.1, 0.4, 0]]))
    assert [grid.effective, grid.above(0.5), grid.above(0.4)] == approx([2, 0.3, 0.8])


@pytest.mark.parametrize("prior", [(0.02, 3), (3, 0.02)])
def test_without_pools_the_posterior_is_the_prior_with_its_tails(prior):
    known = AccuracyPoints.from_betas(Beta.known(floats([1, 1])))
    found = pooled_specimens.posterior(pools((5, 0, 0)), known, prior).interval(0.95).estimate[0]
    assert min(found, 1 - found) == approx(0.02 / 3.02, rel=0.02)


@pytest.mark.parametrize(
    ("positive", "tested", "size"),
    [
        pytest.param([10], [50], 49, id="one stratum"),
        pytest.param([0], [2], 1, id="two people"),
        pytest.param([0, 1], [1, 1], 2, id="one person in each"),
    ],
)
def test_the_effective_size_of_the_smallest_surveys(positive, tested, size):
    found = effective_counts(floats(positive), floats(tested), np.ones(len(tested)))
    assert found == approx((size * sum(positive) / sum(tested), size))
