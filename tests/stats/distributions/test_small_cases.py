"""The distributions at their edges, and on cases small enough to work out by hand."""

import numpy as np
import pytest
from scipy import special, stats

from screening.stats.distributions import beta, margins, probit, smoothing, sums
from screening.stats.distributions.beta import Beta, Intervals, Observed
from screening.stats.distributions.gamma import Gamma
from screening.stats.distributions.terms import LOG, LOGIT, PLAIN, Term

NAN = np.nan


def near(expected, tolerance=1e-9):
    return pytest.approx(np.array(expected, float), abs=tolerance, nan_ok=True)


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        pytest.param((0.5, 0.5, 0.5), False, id="no width"),
        pytest.param((0, 0, 0), False, id="no width at zero"),
        pytest.param((-2, -2, -2), False, id="no width below zero"),
        pytest.param((0.3, 0.3, 0.1 + 0.2), False, id="rounding"),
        pytest.param((NAN, 0.1, 0.9), False, id="no estimate"),
        pytest.param((1e-20, 0, 2e-20), True, id="tiny"),
        pytest.param((5, 1, np.inf), True, id="unbounded"),
    ],
)
def test_limits_need_a_width_and_an_estimate(given, kept):
    assert np.ravel(Intervals.from_limits(*given)[1:]) == near(given[1:] if kept else [NAN, NAN])


def test_one_undefined_draw_leaves_only_its_own_limits_undefined():
    draws = np.tile(np.arange(101.0), (2, 1)).T
    draws[0, 1] = NAN
    assert np.array(Intervals.around([50, 50], draws, 0.8)[1:]) == near([[10, NAN], [90, NAN]])


def test_a_beta_is_certain_if_known_or_at_either_bound():
    p = Beta(np.array([0.3, 0, 1, NAN, 0.25]), np.array([np.inf, 5, 5, 0, 4]))
    assert p.certain.tolist() == [True, True, True, False, False]
    assert p.draw(np.random.default_rng(0), 3)[:, :4] == near([[0.3, 0, 1, NAN]] * 3)
    assert p.variance == near([0, 0, 0, NAN, 0.0375])
    assert np.ravel(p[4].complement().shapes) == near([3, 1])
    assert Beta.from_shapes([0, 0.1], [0, 0.3]).mean == near([NAN, 0.25])


@pytest.mark.parametrize("count", [49, 50, 200])
def test_many_betas_have_the_quantiles_of_each_alone(count):
    a, b = np.random.default_rng(count).integers(1, 5, (2, count)).astype(float)
    assert np.array(Beta.from_shapes(a, b).interval(0.8)[1:]) == near(stats.beta.interval(0.8, a, b))


@pytest.mark.parametrize(
    ("x", "n", "expected"),
    [
        pytest.param(0, 2, [0, 0, 1 - 0.1**0.5, 0], id="none"),
        pytest.param(2, 2, [1, 0.1**0.5, 1, 0], id="all"),
        pytest.param(1, 2, [0.5, 1 - 0.9**0.5, 0.9**0.5, 1 / 8], id="half"),
        pytest.param(0, 0.5, [0, 0, 0.99, 0], id="less than one person"),
        pytest.param(0, 0, [NAN] * 4, id="nobody"),
    ],
)
def test_clopper_and_pearsons_limits(x, n, expected):
    assert np.ravel(Observed.binomial(x, n, 0.8)) == near(expected)
    assert np.ravel(Observed.binomial(n - x, n, 0.8).complement()) == near(expected)


@pytest.mark.parametrize(("x", "n"), [(0, 10), (10, 10), (1, 10), (99, 100), (500, 1000)])
def test_a_jeffreys_interval_gives_back_its_size(x, n):
    lower, upper = stats.beta.interval(0.95, x + 0.5, n - x + 0.5)
    printed = np.array([[x / n], [lower if x else 0], [upper if x < n else 1], [1e-6]])
    assert beta.size_of_interval(*printed) == near([n], 1e-4)


def test_limits_one_step_apart_are_taken_as_printed_and_no_size_is_below_one():
    rows = [
        (0.5, 0.5, 0.51, 0.01),
        (0.5, 0.5, 0.51, 1e-6),
        (0.5, 0, 1, 0.01),
        (0, 0, 0, 0.01),
        (1, 1, 1, 0.01),
    ]
    coarse, fine, widest, none, every = beta.size_of_interval(*np.array(rows).T)
    assert [coarse, widest, none] == pytest.approx([fine, 1, every])
    assert stats.beta.ppf(0.975, 0.5, none + 0.5) == pytest.approx(0.005)


@pytest.mark.parametrize(("a", "b"), [(0.1, 30), (30, 0.1), (400, 7)])
def test_the_root_scale_turns_a_normal_density_into_the_beta(a, b):
    scale, roots = beta.RootScale(a, b), np.linspace(-7, 7, 2801)
    weights = special.softmax(scale.log_slope(roots) - roots**2 / 2)
    assert weights @ scale.value(roots) == pytest.approx(a / (a + b), rel=0.01)


@pytest.mark.parametrize("shape", [0.06, 1, 7.3, 1e6])
def test_a_gammas_limits_give_back_its_shape_and_its_spread(shape):
    limits = stats.gamma.interval(0.95, shape, scale=40 / shape)
    found = Gamma.closest(40, *limits)
    assert [found.shape, *found.limits] == pytest.approx([shape, *limits], rel=1e-3)
    standard = found.deviations(np.random.default_rng(0), 40_000) * shape**0.5
    assert [standard.mean(), standard.std()] == near([0, 1], 0.06)


@pytest.mark.parametrize(("limits", "shape"), [((1, 1), 1e14), ((0, 1000), 0.05)])
def test_limits_that_no_gamma_has_get_the_nearest_shape(limits, shape):
    assert Gamma.closest(1, *limits).shape == pytest.approx(shape)


def test_cut_offs_in_any_order_give_the_same_margin():
    assert margins.from_cutoffs(np.array([[0.7, 0.2], [0.2, 0.7]])) == near([[0.2, 0.5, 0.3]] * 2)


@pytest.mark.parametrize(("cut", "expected"), [(0, [[2, 5], [3, 6], [1, 4]]), (1, [[3, 6], [1, 4], [2, 5]])])
def test_draws_take_the_ranks_of_the_chosen_cut_off(cut, expected):
    assert margins.matched_by_rank(np.array([[[2, 6]], [[3, 4]], [[1, 5]]]), cut)[:, 0].tolist() == expected


@pytest.mark.parametrize("shape", [(3,), (2, 3), (2, 3, 2), (3, 2, 2, 3)])
def test_both_ways_of_scaling_reach_any_margins_and_agree(shape):
    rng = np.random.default_rng(len(shape))
    tables = rng.dirichlet(np.ones(np.prod(shape)), 12)
    wanted = [rng.dirichlet(np.full(levels, 3), 12) for levels in shape]
    found = margins.scaled(tables, wanted, 1e-9)
    assert np.hstack(margins.from_tables(found, shape)) == near(np.hstack(wanted), 1e-8)
    levels = np.indices(shape).reshape(len(shape), -1)
    assert margins.scaled_by_level(tables, levels, wanted) == near(found, 1e-6)


@pytest.mark.parametrize(("start", "first"), [([0.5, 0.5, 0, 0], [0.6, 0.4]), ([0.25] * 4, [1.0, 0.0])])
def test_an_empty_level_can_be_filled_or_made(start, first):
    wanted, expected = [np.array(first), np.array([0.3, 0.7])], np.outer(first, [0.3, 0.7]).ravel()
    assert margins.scaled(np.array(start), wanted, 1e-9) == near(expected)
    assert margins.scaled_by_level(np.array(start), np.indices((2, 2)).reshape(2, -1), wanted) == near(
        expected
    )


def test_each_of_several_correlations_has_sheppards_probability():
    rho, half = np.array([0, 0.3, 0.99]), np.array([0.5, 0.5])
    assert probit.cells([half] * 2, rho)[:, 0] == near(1 / 4 + np.arcsin(rho) / (2 * np.pi), 1e-6)
    assert probit.cells([half] * 3, rho)[:, 0] == near(1 / 8 + 3 * np.arcsin(rho) / (4 * np.pi), 1e-6)
    assert probit.cells([half], rho) == near([half] * 3)


def test_shares_that_add_up_to_just_over_one_keep_their_margins():
    shares = [np.array([0.4, 0.6 + 1e-15, 0]), np.array([0.1, 0.9])]
    assert np.hstack(margins.from_tables(probit.cells(shares, 0.6), (3, 2))) == near(np.hstack(shares), 1e-8)


@pytest.mark.parametrize(
    ("distinct", "columns", "knots"),
    [(199, 1, 0), (200, 1, 2), (499, 1, 2), (500, 1, 5), (1000, 1, 10), (1000, 2, 5), (1000, 0, 0)],
)
def test_each_knot_needs_a_hundred_distinct_draws(distinct, columns, knots):
    values = np.random.default_rng(0).random((50, columns))
    assert smoothing._hinges(values, distinct).shape == (50, knots * columns)


@pytest.mark.parametrize(("distinct", "kept"), [(4, 1 - 1 / 12), (2, 1 - 1 / 4), (1, 1 - 1 / 4)])
def test_constant_and_repeated_predictors_cost_nothing_in_shrinkage(distinct, kept):
    x, noise = np.array([[-1.0, -1, 1, 1], [-1, 1, -1, 1]])[:, :, None]
    idle = np.hstack([3 * x + 1, np.zeros((4, 1)), np.full((4, 1), 0.1)])
    assert smoothing.additive_fit(7 + 2 * x + noise, x, idle, distinct) == near(2 * x * kept)
    assert smoothing.additive_fit(np.ones((4, 1)), x, idle, distinct) == near(0 * x)
    assert smoothing.additive_fit(0.1 * x + noise, x, idle, distinct) == near(0 * x)


FORMS = {PLAIN: lambda p: p, LOG: np.log, LOGIT: special.logit}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("weight", [0.5, -2])
@pytest.mark.parametrize("shapes", [(0.5, 40), (40, 0.5), (1.5, 1.5), (2.5, 2.5), (4, 60), (90, 30)])
def test_a_known_term_only_shifts_the_quantiles_of_another(form, weight, shapes):
    chances = np.array([0.025, 0.5, 0.975])
    known, random = (Term.from_beta(form, p, weight) for p in (Beta.known(0.3), Beta.from_shapes(*shapes)))
    exact = np.sort(weight * (FORMS[form](stats.beta.ppf(chances, *shapes)) + FORMS[form](0.3)))
    assert sums.quantiles([known, random], chances).ravel() == near(exact, 0.002 * np.ptp(exact))
    assert known.cumulants().ravel() == near([weight * FORMS[form](0.3), 0, 0, 0, 0])


@pytest.mark.parametrize(("value", "expected"), [(0, -np.inf), (NAN, NAN)])
def test_an_infinite_or_undefined_term_makes_the_sum_so(value, expected):
    terms = [Term.from_beta(LOG, p) for p in (Beta.known(value), Beta.from_shapes(0.5, 3))]
    assert sums.quantiles(terms, [0.1, 0.9]).ravel() == near([expected] * 2)


def test_sums_in_chunks_and_batches_equal_each_alone(monkeypatch):
    rng = np.random.default_rng(1)
    several = [
        [Term.from_beta(form, Beta.from_shapes(*rng.uniform(0.5, 9, (2, 5)))) for _ in "ab"] for form in FORMS
    ]
    alone = [sums.quantiles(terms, [0.1, 0.9]) for terms in several]
    monkeypatch.setattr(sums, "_CHUNK", 4)
    monkeypatch.setattr(sums, "_NODES_AT_ONCE", 82)
    assert np.array(sums.quantiles_of_each(several, [0.1, 0.9])) == near(alone)
    assert sums.quantiles([Term.from_beta(LOG, Beta.known([]))], [0.1, 0.9]).shape == (2, 0)


def test_a_bend_at_a_knot_is_fitted_exactly():
    x = np.linspace(0, 1, 501)[:, None]
    bent = np.abs(x - 0.5)
    assert smoothing.additive_fit(bent, x, x[:, :0], 501) == near(bent - bent.mean())


def test_a_skewed_betas_cumulants():
    mean, variance, skewness, kurtosis = stats.beta.stats(2, 9, moments="mvsk")
    found = Term.from_beta(PLAIN, Beta.from_shapes(2, 9)).cumulants()[:4, 0]
    assert found == near([mean, variance, skewness * variance**1.5, kurtosis * variance**2])


@pytest.mark.parametrize(
    ("shapes", "integrated"), [((1.9, 900), True), ((900, 1.9), True), ((2, 900), False)]
)
def test_a_plain_term_near_a_bound_is_always_integrated(shapes, integrated, monkeypatch):
    monkeypatch.setattr(sums, "_integrate", lambda *_: -1)
    terms = [Term.from_beta(PLAIN, Beta.from_shapes(*own)) for own in (shapes, (50, 50))]
    assert (sums.quantiles(terms, [0.5]).item() == -1) == integrated
