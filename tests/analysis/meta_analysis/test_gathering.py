"""What goes into a meta-analysis and a test of homogeneity, and what is left out."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from tiny import NAN, cases, classes, grades, inputs, placed, report, sample

from screening.analysis.accuracy import stage
from screening.analysis.accuracy.single_study import studies
from screening.analysis.catalogue import Study
from screening.analysis.meta_analysis import homogeneity, pooled_accuracy
from screening.messages.accuracy import meta_analysis as messages
from screening.messages.accuracy.priors import PriorNotUsed
from screening.stats.joint_posterior import DRAWS
from screening.stats.meta_analysis import bivariate

CASES = sample("A", {"+": (8, 0), "-": (2, 0)}, study="cases")
HEALTHY = sample("A", {"+": (0, 3), "-": (0, 27)}, study="healthy")
STRONG = {"sensitivity": [8, 2], "specificity": [9, 1]}


def gather(*tables, **settings):
    given = inputs(*tables, **settings)
    return pooled_accuracy.gather(given.catalogue, studies.fit(given).estimates, given.prior)


@cases(
    "other, right, size, known",
    sizes=(report(size=(10, 30)), [8, 27], [10, 30], 0),
    known=(report(), [0, 0], [0, 0], 1),
    half_known=(report(size=(10, NAN)), [8, 0], [10, 0], 1),
    a_size_without_its_value=(report(value=(0.8, NAN), size=(10, 30)), [8, 0], [10, 0], 0),
    cases_only=(CASES, [8, 0], [10, 0], 0),
)
def test_only_counted_values_are_pooled(other, right, size, known):
    gathered, warnings = gather(sample(), other, sample(stratum="men"))
    assert list(gathered) == [("", "A")]
    counts = gathered["", "A"]
    assert (counts.right.T.tolist(), counts.size.T.tolist()) == ([[16, 36], right], [[20, 40], size])
    assert (counts.studies, counts.poolable) == (1 + any(size), any(size))
    assert [one.cause for one in warnings] == [
        messages.KnownValuesNotPooled([messages.StudiesOfTest("A", 1)])
    ] * known


@cases(
    "tables, priors, expected",
    both_pooled=(
        [sample(), CASES],
        STRONG,
        [(PriorNotUsed, "priors.sensitivity"), (PriorNotUsed, "priors.specificity")],
    ),
    a_prior_for_the_uncounted=(
        [CASES, CASES._replace(study="t")],
        STRONG,
        [(PriorNotUsed, "priors.sensitivity")],
    ),
    nothing_to_pool=(
        [CASES, HEALTHY],
        STRONG | {"pooling": {"spread": 2}},
        [(messages.PoolingPriorNotUsed, "priors.pooling")],
    ),
    a_pooling_prior_in_use=([sample(), CASES], {"pooling": {"spread": 2}}, []),
)
def test_a_prior_is_warned_about_only_where_pooling_ignores_it(tables, priors, expected):
    assert placed(gather(*tables, priors=priors)[1]) == expected


def test_without_pooling_each_measure_is_its_one_studys_and_nothing_is_predicted():
    tables = [table._replace(stratum="men") for table in (CASES, HEALTHY)]
    found = stage.fit(inputs(*tables, priors=STRONG, level=0.8))
    pooled = found.pooled["men", "A"]
    assert found.models == [Study.model("pooled", "men")] and not found.homogeneity
    assert [*pooled.draws.summary.mean, *pooled.draws.summary.size] == approx([16 / 20, 36 / 40, 20, 40])
    assert pooled.estimates.classical.specificity.lower == approx(
        stats.binomtest(27, 30).proportion_ci(0.8).low
    )


@cases(
    "tables, methods, varies",
    cases_only=([CASES, CASES._replace(study="t")], [], [True, False]),
    one_specificity=([CASES, sample()], ["posterior", "classical"], [True, False]),
    no_false_positive=(
        [sample("A", {"+": (8, 0), "-": (2, 9)}, study=name) for name in "st"],
        ["posterior"],
        [True, True],
    ),
)
def test_parameters_are_given_for_the_measures_that_were_fitted(tables, methods, varies):
    found = stage.fit(inputs(*tables, priors=STRONG))
    pooled = found.pooled["", "A"]
    assert [one.method for one in pooled.hyperparameters] == methods
    assert (
        list(pooled.draws.spreads.any(axis=0)) == varies
        and (np.diff(pooled.draws.spreads, axis=0) >= 0).all()
    )
    assert found.models == [Study.model("pooled"), Study.model("predicted")]
    if not methods:
        means = pooled.draws.summary[:, 1].mean(), pooled.draws.new_setting[:, 1].mean()
        assert means == approx((0.9, 0.9), abs=0.005)


def test_a_study_without_a_status_is_left_out_of_its_test_of_homogeneity():
    gathered, _ = gather(sample(), CASES._replace(diseased=[4, 6]), HEALTHY)
    first, second = homogeneity.chi_square_tests(gathered)
    for found, table in ((first, [[16, 4], [4, 6]]), (second, [[36, 4], [27, 3]])):
        expected = stats.chi2_contingency(table, correction=False)
        assert (found.statistic, found.df, found.p_value) == approx((expected.statistic, 1, expected.pvalue))


@pytest.mark.parametrize("count", [2, 3])
def test_grades_are_compared_by_rank_within_one_stratum_and_marker(count):
    tables = [
        grades([2, 3, 5], [4, 4, 1]),
        grades([6, 1], [0, 0], ranks=[1, 3]),
        grades([1, 4], [0, 0], ranks=[0, 2]),
    ][:count]
    others = [tables[0]._replace(stratum="men"), tables[0]._replace(marker="N")]
    (found,) = homogeneity.kruskal_wallis_tests([*tables, *others])
    expected = stats.kruskal(*(np.repeat(table.ranks, table.diseased) for table in tables))
    assert found[:4] == ("M", "", "sensitivity", "rank_z" if count == 2 else "chi_square")
    assert (found.statistic ** (2 if count == 2 else 1), found.p_value) == approx(tuple(expected))
    assert (found.df, classes(found.note)) == ((None, []) if count == 2 else (2, [messages.KruskalWallis]))


@cases(
    "most, false_positives, effective, sampler",
    few_studies=(2, 3, pooled_accuracy.FEWEST_EFFECTIVE, "importance sampling"),
    a_rough_sample=(2, 3, pooled_accuracy.FEWEST_EFFECTIVE - 1, "importance sampling"),
    many_studies=(1, 3, np.inf, "normal approximation"),
    many_without_an_error=(1, 0, np.inf, "importance sampling"),
)
def test_the_posterior_is_normal_for_many_studies_that_all_means_fit(
    monkeypatch, most, false_positives, effective, sampler
):
    points, asked = np.random.default_rng(0).normal(1, 0.1, (DRAWS, 5)), []
    monkeypatch.setattr(bivariate, "MOST_FOR_SAMPLING", most)
    monkeypatch.setattr(
        bivariate, "posterior", lambda *given: asked.append(given[1:3]) or (points, effective)
    )
    monkeypatch.setattr(bivariate, "normal_posterior", lambda *given: asked.append(given[1:3]) or points)
    tables = CASES, sample("A", {"+": (8, false_positives), "-": (5, 9)})
    found = stage.fit(inputs(*tables, priors={"pooling": {"mean_sd": 5, "spread": 2}}))
    pooled, rough = found.pooled["", "A"], effective < pooled_accuracy.FEWEST_EFFECTIVE
    assert (pooled.sampler, asked) == (sampler, [(5, 2)])
    assert [(one.cause, one.subjects) for one in found.warnings] == [
        (messages.RoughPooledPosterior(), ("A",))
    ] * rough
    assert (messages.RoughPooledPosterior() in pooled.estimates.note[0]) == rough
    assert messages.PooledFromStudies(2) in pooled.estimates.note[1]
