"""The parts of the numerical methods, each by itself. In the whole, a later step may hide a fault."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats

from screening.stats import joint_posterior, newton
from screening.stats.accuracy import comparison, measures, reference, reference_roc, roc
from screening.stats.accuracy import predictive_values as predictive
from screening.stats.distributions import margins, probit, smoothing, sums
from screening.stats.distributions.beta import Beta, Observed, RootScale, size_of_interval
from screening.stats.distributions.terms import LOG, LOGIT, PLAIN, Term
from screening.stats.meta_analysis import bivariate, one_study
from screening.stats.mixture import chains
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

Z = stats.norm.ppf(0.975)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize("weight", [2, -1])
@pytest.mark.parametrize(("a", "b"), [(3.0, 7.0), (9.0, 2.0)])
@pytest.mark.parametrize("form", [PLAIN, LOG, LOGIT])
def test_a_terms_cumulants_quantiles_and_distribution(form, a, b, weight):
    term, transform = (
        Term.from_beta(form, Beta.from_shapes(a, b), weight),
        {LOG: np.log, LOGIT: special.logit},
    )
    logits = np.linspace(-30, 30, 3001)
    p = special.expit(logits)
    mass = special.softmax(a * special.log_expit(logits) + b * special.log_expit(-logits))
    values = weight * transform.get(form, np.array)(p)
    m2, m3, m4, m5 = (mass @ (values - mass @ values) ** k for k in range(2, 6))
    assert term.cumulants()[:, 0] == approx([mass @ values, m2, m3, m4 - 3 * m2**2, m5 - 10 * m3 * m2])
    quantiles = term.quantiles(np.array([0.1, 0.7]))
    assert [mass[values < limit].sum() for limit in quantiles[0]] == approx([0.1, 0.7], abs=0.01)
    assert term.cdf(quantiles)[0] == approx([0.1, 0.7])


def test_the_expansion_of_a_gammas_quantiles_is_right_to_the_third_order():
    shape, z = 400, np.array([-2.5, 0.5, 2])
    exact = (stats.gamma.ppf(special.ndtr(z), shape) - shape) / np.sqrt(shape)
    assert sums._cornish_fisher(z, 2 / shape**0.5, 6 / shape, 24 / shape**1.5) == approx(exact, abs=1.5e-6)


def test_the_root_scale_is_the_signed_root_of_the_deviance():
    scale, p = RootScale(3, 7), np.array([0.01, 0.2, 0.5, 0.99])
    roots = np.sign(p - 0.3) * np.sqrt(2 * (3 * np.log(0.3 / p) + 7 * np.log(0.7 / (1 - p))))
    assert scale.root(p) == approx(roots, rel=1e-3) and scale.value(roots) == approx(p, rel=1e-2)
    assert scale.log_slope(roots) == approx(np.log(roots / (10 * (p - 0.3))), abs=2e-3)


@pytest.mark.parametrize(("value", "limits"), [(0.9, (0.895, 0.905)), (1, (0.995, 1)), (0, (0, 0.005))])
def test_limits_printed_alike_are_a_rounding_step_apart(value, limits):
    alike = size_of_interval(*np.array([[value], [value], [value], [0.01]]))
    assert alike == approx(size_of_interval(*np.array([[value], [limits[0]], [limits[1]], [1e-3]])))


def test_newtons_method_on_a_normal_density():
    centre, covariance = np.array([3.0, -8.0]), np.array([[2, 0.6], [0.6, 0.5]])
    density = stats.multivariate_normal(centre, covariance).logpdf
    assert newton.gradient(density, np.zeros(2)) == approx(np.linalg.solve(covariance, centre))
    assert newton.covariance(density, centre) == approx(covariance, rel=1e-5)
    assert newton.mode(density, np.zeros(2)) == approx(centre, abs=1e-5)
    assert bivariate._polished(density, centre + 0.5, covariance) == approx(centre, abs=0.01)


def test_laplaces_approximation_is_near_the_integral():
    right, size = np.array([[160.0], [270.0]]), np.array([[200.0], [300.0]])
    u, v = np.meshgrid(*[np.linspace(-5, 5, 201)] * 2)
    se, sp = special.expit(1 + 0.8 * u), special.expit(2 - 0.4 * u + 0.5 * v)
    log_terms = 160 * np.log(se) + 40 * np.log1p(-se) + 270 * np.log(sp) + 30 * np.log1p(-sp)
    exact = special.logsumexp(log_terms - (u**2 + v**2) / 2) + np.log(0.05**2 / (2 * np.pi))
    found = bivariate.Studies.from_counts(right, size).log_likelihood(np.array([[1, 2, 0.8, -0.4, 0.5]]))
    assert found == approx(exact, abs=0.01)


def test_the_proposal_is_students_t():
    t, log_density = bivariate._student_points(3000)
    assert np.ptp(log_density - stats.multivariate_t(np.zeros(5), df=6).logpdf(t)) < 1e-9
    assert np.quantile(t, 0.9) == approx(stats.t.ppf(0.9, 6), abs=0.03)


def test_the_normal_posterior_adds_the_precisions(rng):
    best = bivariate.RandomEffects(np.full(5, 2.0), 0.5 * np.eye(5), np.ones(5, bool))
    draws, variance = bivariate.normal_posterior(best, 2, 0.5, rng), 1 / (2 + np.array([0.25, 0.25, 4, 4, 4]))
    assert draws.mean(axis=0) == approx(4 * variance, abs=0.02)
    assert draws.var(axis=0) == approx(variance, rel=0.04)


def test_a_subsample_stands_for_as_many_studies():
    few = bivariate._subsample(bivariate.Studies(np.eye(2), np.ones((2, 2)), np.array([6000, 2000])))
    assert few.right @ few.times == approx([6000, 2000], abs=5)


def test_the_spread_of_twins_has_its_stated_density():
    variance = special.polygamma(1, [8, 2]).sum()
    quantiles = one_study.sd_if_replicated(Beta.from_shapes(8, 2), 0.7, 2)[:, 0]
    mass = [
        integrate.quad(lambda tau: np.exp(-((tau / 0.7) ** 2) / 2) / np.hypot(tau, variance**0.5), 0, end)[0]
        for end in (*quantiles, 9)
    ]
    assert np.divide(mass[:2], mass[2]) == approx([0.25, 0.75], abs=1e-4)


def test_correlated_measures_get_the_delta_methods_limits():
    point, covariance = np.array([0.8, 0.7]), np.array([[4, 3], [3, 9]]) * 1e-4
    reach = Z * np.sqrt(covariance.diagonal())
    both = Observed(point, point - reach, point + reach, covariance.diagonal())
    observed = measures.Classical(both.pick([0]), both.pick([1]), covariance[0, [1]])
    found = measures.classical(observed, 0.95) | predictive.classical(0.1, observed, 0.95)
    for name, slopes, scale in (
        ("lr_positive", [1 / 0.8, 1 / 0.3], np.log),
        ("lr_negative", [-1 / 0.2, -1 / 0.7], np.log),
        ("diagnostic_odds_ratio", [1 / 0.16, 1 / 0.21], np.log),
        ("youden", [1, 1], np.array),
        ("positive_rate", [0.1, -0.9], np.array),
    ):
        estimate, lower, upper = scale(np.ravel(found[name]))
        assert [estimate - lower, upper - estimate] == approx([Z * np.sqrt(slopes @ covariance @ slopes)] * 2)


def test_the_rate_of_positives_has_the_moments_of_simulation(rng):
    betas = Beta.from_shapes(2, 3), Beta.from_shapes(4, 1), Beta.from_shapes(1, 5)
    p, se, false_rate = (beta.draw(rng, 200_000) for beta in betas)
    rate = p * se + (1 - p) * false_rate
    size = rate.mean() * (1 - rate.mean()) / rate.var() - 1
    limits = stats.beta.interval(0.95, rate.mean() * size, (1 - rate.mean()) * size)
    assert predictive._rate_limits(*betas, 0.95).ravel() == approx(limits, abs=0.002)


def test_the_area_has_the_moments_of_simulation_in_a_tiny_study(rng):
    counts = np.array([[0, 1], [1, 0]])
    cases, healthy = (rng.dirichlet(side + 0.5, 200_000) for side in counts)
    areas = cases[:, 1] * healthy[:, 0] + (cases * healthy).sum(axis=1) / 2
    found = roc.area_distribution(counts)
    assert [*found.mean, *found.variance] == approx([areas.mean(), areas.var()], rel=0.01)


def test_a_long_curve_is_thinned_evenly_and_keeps_its_ends():
    sensitivity, specificity, _ = roc.curve_points(np.ones((2, 64)), 5)
    assert list(sensitivity) == list(1 - specificity) == [0, 0.25, 0.5, 0.75, 1]


def test_tables_without_variation_have_no_statistic():
    assert comparison.chi_square(np.array([3, 4]), np.array([3, 4])) == 0
    assert comparison.kruskal_wallis(np.array([[3], [4]])) == 0
    assert comparison.mcnemar(3, 3) == 1
    assert comparison.paired_difference(2, 0, 2, 0.95).upper == 1
    assert comparison.paired_difference(0, 2, 2, 0.95).lower == -1


def test_a_corrected_proportion_keeps_a_standard_error_from_its_bounds():
    raw, variance = np.array([0.8, 1.1, -0.1, 0.5, 0.5]), np.array([0.01, 0.01, 0.01, 1e-4, 1])
    found, size = reference.proportion(raw, variance, np.full(5, 100), 0.95)
    assert found.estimate == approx([0.8, 1, 0, 0.5, 0.5]) and size == approx([16, 9, 9, 100, 0.25])


def test_weights_that_few_points_carry_are_refused():
    assert reference._weights(np.log([1, 1, 1] + [1e-9] * 7))[:3] == approx(1 / 3)
    assert reference._weights(np.log([1] + [1e-9] * 9)) is None


def test_the_bins_of_a_risk_hold_its_whole_posterior():
    counts, prior = np.array([[300.0], [700.0]]), np.array([[2.0], [3.0]])
    edges, log_mass = reference._risk_bins(counts, prior, np.array([[0.9, 0.8]]))
    risk = np.linspace(0, 1, 4001)[1:-1]
    chance = 0.9 * risk + 0.2 * (1 - risk)
    exact = stats.beta.logpdf(risk, 2, 3) + 300 * np.log(chance) + 700 * np.log1p(-chance)
    assert special.logsumexp(log_mass) == approx(special.logsumexp(exact) - np.log(4000), abs=0.005)
    assert np.ptp(edges) < 0.3


def test_the_dilution_is_that_of_the_references_predictive_values():
    dilution = reference_roc._dilution(np.array([0.41, 0.19, 0.91]), 0.9, 0.8)  # a prevalence of 0.3
    assert dilution == approx([0.27 / 0.41 + 0.56 / 0.59 - 1, np.nan, np.nan], nan_ok=True)


def test_a_corrected_curve_that_would_fall_is_levelled_half_way():
    shares = reference_roc.shares(np.array([[30, 0, 70], [50, 20, 30]]), np.array([0.9, 0.9]))
    assert shares[0] == approx([0.2625, 0, 0.7375])  # Staquet's are 0.275, −0.025 and 0.75


def test_a_block_from_dirichlet_draws_gets_back_its_size(rng):
    draws = rng.dirichlet([1, 2, 3], (20_000, 2))
    draws[:, 1] = [0.2, 0.3, 0.5]
    assert joint_posterior.Block.sampled(("A", "B"), np.eye(3, 2), draws).size == approx(
        [6, np.inf], rel=0.03
    )


def test_maxima_may_differ_more_with_more_than_two_tests():
    values = np.array([[0, 0, 0], [0.001, 0.04, 0.06]])
    assert [list(joint_posterior.are_identified(values, tests)) for tests in (2, 3)] == [[1, 0, 0], [1, 1, 0]]


def test_many_tables_are_each_scaled_to_their_own_margins(rng):
    tables, wanted = rng.dirichlet(np.ones(12), 30), [rng.dirichlet(np.full(n, 5), 30) for n in (2, 3, 2)]
    scaled = margins.scaled(tables, wanted, 1e-10)
    assert np.hstack(margins.from_tables(scaled, (2, 3, 2))) == approx(np.hstack(wanted), abs=1e-8)


def test_the_probit_follows_a_steep_correlation():
    cells = probit.cells([np.array([0.5, 0.5])] * 2, 0.97)
    assert cells[0] == approx(0.25 + np.arcsin(0.97) / (2 * np.pi), abs=1e-9)


def test_a_regression_is_shrunk_by_what_noise_would_explain(rng):
    x, noise = rng.normal(size=(2, 50, 1))
    line = stats.linregress(x.ravel(), (x + noise).ravel())
    kept = 1 - (1 - line.rvalue**2) / 49 / line.rvalue**2
    found = smoothing.additive_fit(x + noise, x, np.hstack([2 * x, np.ones((50, 1))]), 50)
    assert found == approx(kept * line.slope * (x - x.mean()))
    assert [smoothing._hinges(np.hstack([x, x]), n).shape[1] for n in (399, 400, 1000, 2000)] == [
        0,
        4,
        10,
        20,
    ]


@pytest.fixture
def sampler():
    """For one test in 10 people, of whom 3 were positive."""
    seen = Observations(np.zeros(2, int), np.array([[1], [0]]), np.ones((2, 2), bool), np.array([3.0, 7.0]))
    return chains.Chains(Mixture([np.array([[True], [False]])], seen), np.array([[4.0, 1], [2, 6]]), (2, 3))


def state_of(prevalence, se, false_rate):
    return Parameters(prevalence[None], np.array([[se, false_rate], [1 - se, 1 - false_rate]]))


@pytest.mark.parametrize("move", ["_gibbs", "_move_prevalence", "_evolve"])
def test_each_move_of_the_chains_leaves_the_posterior_as_it_is(sampler, move, rng):
    p, se, false_rate = rng.beta([2, 4, 1], [3, 2, 6], (40_000, 3)).T
    start = state_of(p, se, false_rate).pick(rng.binomial(10, p * se + (1 - p) * false_rate) == 3)
    archive = sampler._to_ridge(start)
    assert sampler._from_ridge(archive).flat == approx(start.flat, abs=1e-7)
    state, arguments = start, {"_gibbs": [], "_move_prevalence": [archive[:1]], "_evolve": [archive]}[move]
    for _ in range(12):
        state = getattr(sampler, move)(rng, state, *arguments)
    assert np.corrcoef(state.prevalence[0], start.prevalence[0])[0, 1] < 0.6
    assert state.flat.mean(axis=1) == approx(start.flat.mean(axis=1), abs=0.008)
    assert state.flat.std(axis=1) == approx(start.flat.std(axis=1), abs=0.008)


def test_only_a_chain_on_a_far_lower_peak_is_restarted(sampler, rng):
    se = np.array([0.7] * 8 + [0.1, 1e-9])
    kept = sampler._restart_stuck_chains(rng, state_of(np.full(10, 0.3), se, np.full(10, 0.1))).cells[0, 0]
    assert list(kept[:9]) == list(se[:9]) and kept[9] >= 0.1
