"""Graded results, paired comparisons and homogeneity, against scipy."""

import numpy as np
import pandas as pd
import pytest
from diagnostics import kinds, only, refused
from helpers import PAIR, analyse, limits, row, rows
from pytest import approx
from scipy import stats

from screening.messages.accuracy.roc import AreaBelowHalf
from screening.messages.private import Private
from screening.messages.reading.markers import BoundSpansCutoff


@pytest.fixture
def people():
    rng = np.random.default_rng(0)
    diseased = rng.random(300) < 0.4
    return pd.DataFrame(
        {
            "study": rng.choice(list("abc"), 300),
            "PSA": (4 + 2 * diseased + rng.normal(0, 2, 300)).round(),
            "reference": diseased,
        }
    )


def test_a_measured_test_has_a_test_for_each_cutoff_and_an_area(people):
    found = rows(
        analyse(people.drop(columns="study"), cutoffs={"PSA": [6, "> 4"]})["accuracy"], method="classical"
    )
    cases, others = people.PSA[people.reference], people.PSA[~people.reference]
    assert row(found, test="PSA >= 6", measure="sensitivity").estimate == approx((cases >= 6).mean())
    assert row(found, test="PSA > 4", measure="specificity").estimate == approx((others <= 4).mean())
    assert row(found, measure="auc").estimate == approx(
        stats.mannwhitneyu(cases, others).statistic / len(cases) / len(others)
    )


def test_the_posterior_area_agrees_with_simulation():
    found = analyse("X,diseased,healthy\nlow,2,20\nmid,6,9\nhigh,12,3", grades={"X": ["low", "mid", "high"]})[
        "accuracy"
    ]
    rng = np.random.default_rng(1)
    cases, others = (rng.dirichlet(np.array(n) + 1 / 3, 100_000) for n in ([2, 6, 12], [20, 9, 3]))
    area = (cases * (others.cumsum(axis=1) - others / 2)).sum(axis=1)
    assert limits(row(found, measure="auc", method="posterior")) == approx(
        [area.mean(), *np.quantile(area, [0.025, 0.975])], abs=0.004
    )


def test_the_wrong_direction_is_warned_about(people):
    assert AreaBelowHalf in kinds(analyse(people, cutoffs={"PSA": ["<= 5"]}))


def test_a_bound_is_used_only_where_it_settles_the_cutoff():
    table = "PSA,reference\n<0.1,0\n>100,1\n<5,0\n"
    assert rows(analyse(table, cutoffs={"PSA": [5]})["accuracy"], method="classical").estimate.iloc[1] == 1
    with refused(BoundSpansCutoff, value=Private("<5"), test="PSA >= 4") as raised:
        analyse(table, cutoffs={"PSA": [4]})
    assert only(raised, BoundSpansCutoff).column == "PSA"


def test_homogeneity(people):
    found = rows(analyse(people, cutoffs={"PSA": [5]})["homogeneity"], measure="sensitivity")
    cases = people[people.reference]
    assert row(found, test="PSA").p_value == approx(
        stats.kruskal(*(s.PSA for _, s in cases.groupby("study"))).pvalue
    )
    wanted = stats.chi2_contingency(pd.crosstab(cases.study, cases.PSA >= 5), correction=False)
    assert row(found, test="PSA >= 5").statistic == approx(wanted.statistic)


def test_the_paired_comparison():
    found = row(analyse(PAIR)["comparison"], measure="specificity")
    assert (found.difference, found.p_value) == approx(((23 - 19) / 400, stats.binomtest(19, 42).pvalue))
    assert found.p_better == approx(stats.beta(23.25, 19.25).sf(0.5))


def test_a_case_control_design_gives_the_odds_ratio_alone():
    table = "exposed_cases,exposed_noncases,unexposed_cases,unexposed_noncases\n32,0,45,17"
    found = analyse(table, design="case-control")["association"]
    assert set(found.measure) == {"odds_ratio"} and row(found, method="classical").estimate == np.inf
