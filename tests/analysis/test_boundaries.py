"""The stages' small rules, each by itself, on both sides of its boundary."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from screening.analysis import assembly, priors
from screening.analysis.accuracy import mixtures
from screening.analysis.accuracy.joint import measured, overlapping_tables
from screening.analysis.accuracy.latent_class import goodness_of_fit, latent
from screening.analysis.accuracy.single_study import references
from screening.analysis.accuracy.tables import comparison
from screening.analysis.catalogue import Catalogue, Study
from screening.analysis.meta_analysis import homogeneity, pooled_accuracy
from screening.analysis.missed_cases import rounds
from screening.analysis.panel import Panel
from screening.analysis.prevalence import dependence, shrunk_prior, survey_counts, survey_posterior
from screening.analysis.prevalence.sources.base import apparent_rate
from screening.analysis.ranking import choice, robustness
from screening.evidence import Evidence, Round, Sample, Survey
from screening.messages import missed_cases
from screening.messages.accuracy import latent_class, meta_analysis, models
from screening.messages.prevalence.scenarios import DependenceAssumed
from screening.messages.prevalence.surveys import SurveyContradictsAccuracy
from screening.settings import ExpectedCases, Priors, ReferenceAccuracy
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block, JointPosterior
from screening.stats.meta_analysis.bivariate import RandomEffects
from screening.stats.mixture.likelihood import Parameters

PANEL = Panel({test: test for test in "ABCDE"})


def single(test, se=0.8, sp=0.9, size=10):
    return Block.single(test, Beta(np.array([se, sp]), np.full(2, float(size))))


def mixture(**counts):
    """Of one population. A pattern is written with p, n and x for +, - and ?."""
    patterns = [name.translate(str.maketrans("pnx", "+-?")) for name in counts]
    tests = "ABCDE"[: len(patterns[0])]
    survey = Survey("town", "", tests, patterns, list(counts.values()))
    return mixtures.from_surveys([survey], [single(test) for test in tests])


def coins(tests):
    """The point at which every pattern is as likely."""
    return Parameters(np.array([[0.3]]), np.full((2 * tests, 2, 1), 0.5))


@pytest.mark.parametrize(
    ("counts", "freedom"),
    [({"pp": 1}, 3), ({"pp": 1, "px": 1}, 3), ({"xp": 1, "px": 1}, 2), ({"ppx": 1, "xpp": 1, "xpx": 1}, 6)],
)
def test_people_with_some_of_the_others_tests_add_no_degree_of_freedom(counts, freedom):
    assert goodness_of_fit.degrees_of_freedom(mixture(**counts)) == freedom


@pytest.mark.parametrize(
    ("first", "estimated", "unknowns", "kind", "freedom", "needs_warning"),
    [
        (30, 1, 2, latent_class.AdequateFit, 2, False),
        (30, 1, 3, latent_class.FitTestsOnlyPriors, 2, True),
        (30, 3, 3, latent_class.FitNotChecked, 0, True),
        (40, 3, 3, latent_class.PoorFit, 0, True),
        (40, 1, 2, latent_class.PoorFit, 2, True),
        (90, 1, 2, latent_class.PoorFit, 2, True),
    ],
)
def test_the_verdict_on_a_latent_class_fit(first, estimated, unknowns, kind, freedom, needs_warning):
    deviance = stats.power_divergence([first, 20, 20, 20], lambda_="log-likelihood").statistic
    p = stats.chi2.sf(deviance, max(freedom, 1))
    found = goodness_of_fit.check(mixture(pp=first, pn=20, np=20, nn=20), coins(2), estimated, unknowns)
    assert type(found.verdict) is kind and found.needs_warning == needs_warning
    if kind is latent_class.FitNotChecked:
        assert found.verdict.reason == "no degrees of freedom"
    else:
        assert found.verdict.test == latent_class.DevianceTest(approx(deviance), freedom, approx(p))


def test_a_sparse_table_is_judged_by_its_worst_pair():
    point = Parameters(np.array([[0.25]]), np.tile([[[0.9], [0.3]], [[0.1], [0.7]]], (4, 1, 1)))
    cells = 0.25 * np.outer([0.9, 0.1], [0.9, 0.1]) + 0.75 * np.outer([0.3, 0.7], [0.3, 0.7])
    pairs = [stats.chisquare(seen, 20 * cells.ravel()) for seen in ([9, 0, 0, 11], [5, 4, 4, 7])]
    model = mixture(pppp=5, ppnn=4, nnpp=4, nnnn=7)
    assert goodness_of_fit._pair_misfits(model, point) == approx([pairs[i][0] for i in (0, 1, 1, 1, 1, 0)])
    verdict = goodness_of_fit.check(model, point, 9, 9).verdict
    worst = pairs[0].statistic
    assert verdict.test == latent_class.WorstPairTest(approx(worst), 6, approx(6 * stats.chi2.sf(worst, 1)))
    full = goodness_of_fit.check(mixture(pppp=40, nnnn=35), point, 9, 9).verdict
    assert isinstance(full.test, latent_class.DevianceTest)
    unchecked = goodness_of_fit.check(mixture(pp=5, px=4), coins(2), 1, 1).verdict
    assert unchecked == latent_class.FitNotChecked("different tests")


def test_informative_priors_are_counted_by_their_free_cells():
    pair = Block.counted("AB", PANEL.cells("AB"), np.array([[5] * 4, [0] * 4]), np.full((2, 4), 0.25))
    blocks = [pair, single("C", size=2), single("D", size=3)]
    assert [latent._informative_priors(blocks, prior, 4) for prior in ((1, 1), (1, 2))] == [5, 9]


def test_a_measure_that_a_report_leaves_out_starts_from_the_prior():
    prior = priors.Prior.from_settings(Priors(specificity=(3, 1)), PANEL, Evidence())
    block = latent._with_prior_where_missing(single("A", sp=np.nan), prior)
    assert block.mean.diagonal() == approx([0.8, 0.75]) and block.size == approx([10, 4])


def test_a_cell_without_weight_gets_less_than_any_other():
    assert mixtures.proper(np.array([0, 0.25, 9])) == approx([0.05, 0.25, 9])
    assert mixtures.proper(np.array([0, 2, 9])) == approx([0.1, 2, 9])


@pytest.mark.parametrize(("effective", "rounded"), [(1234, "1,200"), (12, "100")])
def test_effective_draws_are_given_in_hundreds(effective, rounded):
    fit = mixtures.MixtureFit([], [], SimpleNamespace(effective=effective))
    assert fit.sampler == models.mcmc(effective) and rounded in fit.sampler.split()


@pytest.mark.parametrize(
    ("patterns", "unverified", "holds"),
    [
        (["++", "+-"], [5, 0], True),
        (["++", "+-"], [0, 5], False),
        (["++", "+?"], [5, 0], False),
        (["++", "?+"], [5, 0], False),
    ],
)
def test_mcnemar_needs_both_tests_of_all_and_the_status_of_the_discordant(patterns, unverified, holds):
    sample = Sample("s", "", "cohort", "AB", patterns, [1, 1], [1, 1], unverified)
    assert comparison._PairedResults(sample).discordant_all_verified(("A", "B")) == holds


def counts_of(right, size, fallback=(np.nan, np.nan)):
    return pooled_accuracy.StudyCounts(np.array(right, float), np.array(size, float), Beta.known(fallback))


@pytest.mark.parametrize(("right", "few"), [([15, 30], False), ([16, 30], True), ([4, 10], True)])
def test_homogeneity_is_approximate_below_five_expected(right, few):
    counts = counts_of([right, [5, 0]], [[20, 40], [9, 0]])
    (found,) = homogeneity.chi_square_tests({("", "A"): counts})
    assert list(found.note) == ([meta_analysis.SmallExpectedCounts()] if few else [])


@pytest.mark.parametrize(
    ("studies", "point", "free", "expected"),
    [
        (4, [1, 1, 0.5, 0.3, 0.4], [1, 1, 1, 1, 1], []),
        (4, [1, 1, 0.5, -0.3, 0], [1, 1, 1, 1, 1], [meta_analysis.CorrelationAtBound(-1)]),
        (3, [1, 1, 0.5, 0, 0.4], [1, 1, 1, 0, 1], [meta_analysis.CorrelationTakenAsZero(4)]),
        (4, [1, 1, 0, 0.3, 0.4], [1, 1, 1, 1, 1], [meta_analysis.NoHeterogeneityFound("sensitivity")]),
        (1, [1, 1, 0, 0, 0.4], [1, 1, 0, 0, 1], [meta_analysis.MeasureFromOneStudy("sensitivity")]),
        (
            4,
            [0, 1, 0, 0, 0.4],
            [0, 1, 0, 0, 1],
            [meta_analysis.BoundaryInEveryStudy("sensitivity"), meta_analysis.PosteriorRestsOnPoolingPrior()],
        ),
        (0, [0, 1, 0, 0, 0.4], [0, 1, 0, 0, 1], []),
    ],
)
def test_each_simplification_of_the_classical_pooled_fit_has_a_note(studies, point, free, expected):
    size = [np.arange(4) < studies, np.ones(4)]
    best = RandomEffects(np.array(point), np.eye(5), np.array(free, bool))
    assert list(pooled_accuracy._simplifications(counts_of(size, size), best)) == expected


def test_the_pooled_variances_follow_from_the_logits_by_the_delta_method():
    covariance = np.full((5, 5), 0.01) + 0.03 * np.eye(5)
    best = RandomEffects(np.array([*special.logit([0.8, 0.9]), 0.5, 0.3, 0.4]), covariance, np.ones(5, bool))
    found, people = pooled_accuracy._classical(counts_of(np.ones((2, 5)), np.full((2, 5), 9)), best, 0.95)
    widening = np.array([1, 3.182446 / 1.959964]) ** 2  # t with 3 degrees of freedom, for a new setting
    assert found.sensitivity.variance == approx(0.16**2 * np.array([0.04, 0.29]) * widening)
    assert found.covariance == approx(0.16 * 0.09 * np.array([0.01, 0.16]) * widening)
    assert people[:, 1] == approx(0.09 / found.specificity.variance * widening)


def test_two_studies_of_one_measure_each_stand_side_by_side():
    prior = Beta.from_shapes([2, 2], [1, 1])
    both = pooled_accuracy._without_pooling(
        "", "A", counts_of([[8, 0], [0, 18]], [[10, 0], [0, 20]]), prior, 0.95
    )
    summary = both.draws.summary
    assert summary.mean == approx([10 / 13, 20 / 23]) and summary.size == approx([13, 23])
    counts = counts_of([[8, 0], [0, 0]], [[10, 0], [0, 0]], [0.5, 0.99])
    known = pooled_accuracy._without_pooling("", "A", counts, prior, 0.95).estimates
    se, sp, _ = known.classical
    assert [*se.estimate, *sp.estimate, *sp.variance, *known.sizes[0]] == [0.8, 0.99, 0, 10, np.inf]
    assert [side.mean[0] for side in known.posterior] == approx([10 / 13, 0.99])


def test_an_uncounted_measure_takes_its_one_known_value_or_an_informative_prior():
    values, prior = np.array([[0.8, 0.8], [0.9, 0.7]]), Beta.from_shapes([3, 1], [1, 1])
    for known, mean, size in ((True, [0.8, np.nan], [np.inf] * 2), (False, [0.75, np.nan], [4, 2])):
        found = pooled_accuracy._fallback(values, np.full((2, 2), known), prior)
        assert found.mean == approx(mean, nan_ok=True) and list(found.size) == size


def test_a_counted_reference_has_a_binomial_variance_and_the_less_certain_statement_stands():
    first = references._from_key(ReferenceAccuracy(sensitivity=(8, 10), specificity=1))
    second = references._from_key(ReferenceAccuracy(sensitivity=(80, 100), specificity=(20, 20)))
    assert first.variance == approx([0.016, 0]) and not first.perfect
    assert references._less_certain(first, second).posterior.mean == approx([8.5 / 11, 20.5 / 21])


def test_overlapping_tables_are_chained_by_the_tests_that_they_share():
    whole = np.random.default_rng(0).dirichlet(np.ones(8), 2)
    block = Block(tuple("ABC"), PANEL.cells("ABC"), whole, np.ones(2), maxima=np.array([whole, whole[::-1]]))
    parts = {tuple(tests): block.only(tests) for tests in ("AB", "BC", "AC")}
    found, unused = overlapping_tables._chained(PANEL, "ABC", parts)
    table = whole.reshape(2, 2, 2, 2)
    chain = np.einsum("sab,sbc,sb->sabc", table.sum(3), table.sum(1), 1 / table.sum((1, 3))).reshape(2, 8)
    assert found.mean == approx(chain) and found.maxima == approx(np.array([chain, chain[::-1]]))
    assert unused == [("A", "C")]


@pytest.mark.parametrize(
    ("origins", "overall"),
    [(["s", "prior"], "s"), (["prior"], "prior"), (["s", "t"], "pooled"), (["s", "predicted"], "predicted")],
)
def test_the_study_that_several_tests_come_from(origins, overall):
    studies = {name: Study(name, fitted=len(name) > 1) for name in origins}
    assert measured.overall_study(studies, "").name == overall


def test_equal_draws_of_independent_tests_are_untied():
    draws = np.random.default_rng(0).random((2, 2000))
    first, other = Block.sampled_single("A", *draws), Block.sampled_single("B", *draws[::-1])
    assert measured.independent_of([first], other) is other
    twin = measured.independent_of([single("C"), other, first], first)
    assert abs(np.corrcoef(twin.draws[:, 0, 0], draws[0])[0, 1]) < 0.1


def test_a_markers_prior_gives_every_grade_a_share_of_its_first_unit():
    panel = Panel({"G >= 1": "G", "G >= 2": "G"})
    prior = priors.Prior.from_settings(Priors(sensitivity=(8, 2), specificity=(0.4, 0.1)), panel, Evidence())
    weights = prior.weights(list(panel.markers), list(panel.markers))
    assert weights == approx(np.array([[7.5, 0, 1.5], [0, 0, 0.3]]) + np.array([[1], [0.2]]) / 3)


@pytest.mark.parametrize(
    "stated",
    [{"mean": 20, "variance": 100}, {"prevalence": 0.04, "dispersion": 5}, {"alpha": 5, "beta": 0.25}],
)
def test_three_ways_to_state_the_expected_cases_agree(stated):
    assert rounds._prior(ExpectedCases(**stated), 500) == approx((5, 0.25))


@pytest.mark.parametrize(
    ("distribution", "first", "last", "width"),
    [
        (stats.poisson(0.01), 0, 3, 1),
        (stats.poisson(20), 0, 34, 1),
        (stats.poisson(100), 69, 130, 2),
        (stats.zipf(2), 0, 3 * 24 + 3, 2),
    ],
)
def test_the_histogram_spans_the_bulk_in_at_most_sixty_bins(distribution, first, last, width):
    found = rounds._histogram(SimpleNamespace(quantile=distribution.ppf, at_least=lambda n: -n))
    assert (found.start[0], found.end[-1], found.probability[0]) == (first, last, width)


def test_each_remark_on_a_round_has_its_own_cause():
    def remarks(number=1, positive=5, mean=1, upper=1):
        one = Round("p", "", "A", number, 100, positive, 2)
        summary = SimpleNamespace(mean=mean, underreferral_upper=upper)
        return list(rounds._remarks(one, summary))

    found = [remarks(), remarks(2), remarks(positive=np.nan), remarks(mean=np.inf), remarks(upper=1.1)]
    assert found == [
        [],
        [missed_cases.AssumesIndependentRounds()],
        [missed_cases.UnderreferralNeedsPositives()],
        [missed_cases.NoFiniteMean()],
        [missed_cases.LimitExceedsNegatives()],
    ]


def test_the_apparent_rate_is_among_those_who_had_the_only_test():
    sample = Sample("s", "", "cohort", "A", "+-?", [5, 2, 9], [1, 9, 9], [2, 1, 9])
    assert apparent_rate(sample) == 0.4 and np.isnan(apparent_rate(sample._replace(tests="AB")))
    assert survey_counts.apparent_rate(Survey("p", "", "A", "+-?", [2, 8, 5])) == 0.2
    assert np.isnan(survey_counts.apparent_rate(Survey("p", "", "AB", ["++"], [2])))


def test_tests_of_one_sample_or_one_latent_fit_are_one_group():
    sample = Sample("s", "", "cohort", "AC", [], [], [], [])
    fitted = Study.model("latent")
    origins = {"A": Study("s"), "B": fitted, "C": Study("s"), "D": fitted, "E": Study("latent")}
    posterior = JointPosterior(tuple(map(single, "ABCDE")), Beta.known(0.1))
    groups = dependence.groups(posterior, origins, Catalogue(Evidence(samples=[sample])), PANEL)
    assert groups == [("A", "C"), ("B", "D"), ("E",)]
    assert list(dependence.notes(posterior, groups, 0.5)) == [DependenceAssumed(groups, 0.5)]


@pytest.mark.parametrize(("tests", "named"), [("WXYZ", True), ("VWXYZ", False)])
def test_the_note_on_a_dependence_names_at_most_four_groups(tests, named):
    note = DependenceAssumed([(f"test-{test}",) for test in tests], 0.5)
    assert {f"test-{test}" in str(note) for test in tests} == {named}


def test_copies_have_the_same_levels_in_every_cell_that_was_seen():
    levels = np.array([[0, 0, 1, 0, 0], [1, 1, 1, 1, 1], [0, 1, 0, 0, 2]])
    assert shrunk_prior._same_results(levels, np.array([True, True, False])) == [[0, 1, 3]]


def test_expected_counts_are_at_most_the_people_who_were_seen():
    block = Block.counted("A", PANEL.cells("A"), np.array([[7, 1], [1, 17]]), np.ones((2, 2)))
    fitted = replace(block, size=np.array([50, 10]), maxima=block.mean[None])
    assert shrunk_prior._counts(fitted) == approx(np.array([[7, 1], [0, 8]]))
    assert [shrunk_prior._draws(2**n) for n in (3, 6, 10, 15)] == [20_000, 4096, 2000, 256]


@pytest.mark.parametrize(("gap", "best"), [(0.19, 1), (0.21, 0)])
def test_a_lead_counts_from_twice_its_simulation_error(gap, best, monkeypatch):
    def strategy(loss, *tests):
        return SimpleNamespace(
            loss=loss, is_tree=False, protocol=SimpleNamespace(rule=SimpleNamespace(tests=tests))
        )

    draws = np.array([[5, 6], [9, 8]] * 50)  # the difference has a standard error of 0.1
    monkeypatch.setattr(
        choice.information, "simulate", lambda *_: SimpleNamespace(truth=SimpleNamespace(total=draws))
    )
    in_order = [strategy(7, 0, 1), strategy(7 + gap, 1)]
    decision = SimpleNamespace(cells=np.ones(2), total=lambda one: one.loss)
    assert choice._simplest_of_tied(decision, None, in_order) is in_order[best]


def test_a_search_under_a_budget_uses_more_of_the_allowance():
    visited = [robustness._states_visited(SimpleNamespace(states=9, approximate=flag)) for flag in (0, 1)]
    assert visited == [9, 9 * robustness._SEARCHES_UNDER_A_BUDGET]


def test_results_keep_twelve_digits_at_any_size():
    found = assembly.without_noise(np.array([1 / 3, 1e15 / 3, -2e-9 / 3, -0.0, np.inf]))
    assert list(map(str, found)) == [
        "0.333333333333",
        "333333333333000.0",
        "-6.66666666667e-10",
        "0.0",
        "inf",
    ]


@pytest.mark.parametrize(("counts", "contradicts"), [([2, 140, 2, 156], True), ([75, 27, 27, 171], False)])
def test_a_survey_contradicts_an_accuracy_that_it_has_to_drag_far(counts, contradicts):
    survey = Survey("town", "", "AB", ["++", "+-", "-+", "--"], counts)
    blocks = [single(test, 0.9, 0.9, size=60) for test in "AB"]
    found = survey_posterior.fit(survey, "AB", blocks, (1, 1), seed=0)
    assert (SurveyContradictsAccuracy() in found.note) == contradicts
