"""What a user of weights, pools, standards, markers and latent classes is told. `|` is a line break."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from helpers import analyse, row
from pytest import approx

from screening import InputError

PEOPLE = pd.DataFrame({"A": [1, 0, 0, 1, 0, 0] * 4, "B": [1, 0, 1, 0] * 6})
GROUPS = np.arange(24) // 4


def of(table, **settings):
    return analyse(table.replace("|", "\n") if isinstance(table, str) else table, **settings)


def warned(found):
    return " ".join(found["problems"].message)


@pytest.mark.parametrize("heading", ["cluster", "PSU", "Cluster number", "hv001"])
def test_clusters_get_a_warning_until_they_are_named(heading):
    table = PEOPLE.assign(**{heading: GROUPS})
    assert "columns.cluster" in warned(of(table, columns={"tests": ["A"]}))
    assert not warned(of(table, columns={"tests": ["A"], "cluster": heading}))
    assert not warned(of(table, columns={"tests": ["A"], "ignore": [heading]}))


@pytest.mark.parametrize(("heading", "words"), [("population_size", "standardise"), ("confirmed", "missed")])
def test_a_list_does_not_drop_a_survey_s_column_in_silence(heading, words):
    table = PEOPLE.assign(**{heading: GROUPS % 2})
    assert words in warned(of(table, columns={"tests": ["A"]}))
    assert not warned(of(table, columns={"tests": ["A"], "ignore": [heading]}))


@pytest.mark.parametrize(
    ("positive", "tested"), [("Positive pools", "Number tested"), ("pos", "Samples tested")]
)
def test_specimens_are_not_taken_for_pools(positive, tested):
    head = f"pool_size,{positive},{tested}|"
    with pytest.raises(InputError, match="pools, or the specimens"):
        of(head + "10,30,1200")
    named = of(head + "10,30,1200", columns={"tested": tested})
    assert row(named["prevalence"], method="classical").apparent == approx(1 - 0.975**0.1)
    too_few_for_specimens = of(head + "10,30,120")
    assert row(too_few_for_specimens["prevalence"], method="classical").apparent == approx(1 - 0.75**0.1)


def test_sizes_under_the_heading_population_get_a_warning_whose_line_standardises():
    table = "age,positive,tested,population|young,30,600,{}|old,140,700,{}"
    assert "population_size: population" in warned(of(table.format(70000, 30000), by=["age"]))
    assert not warned(of(table.format(1, 2), by=["age"]))
    found = of(table.format(70000, 30000), by=["age"], columns={"population_size": "population"})
    assert row(found["prevalence"], population="study", method="classical").apparent == approx(0.095)


def test_a_study_with_only_a_curve_is_not_called_skipped():
    table = "study,A,M,reference|a,1,5,1|a,0,2,0|a,0,3,0|b,,6,1|b,,1,0|b,,2,0|c,,,1"
    found = of(table, columns={"tests": ["A", "M"]}, cutoffs={"M": []})
    assert "skipped" in warned(found) and list(found["problems"].row) == [7]
    assert row(found["accuracy"], study="b", measure="auc", method="classical").estimate == 1


def test_a_scenario_with_only_a_curve_asks_for_a_cut_off():
    with pytest.raises(InputError, match="needs a cut-off"):
        of("M,reference|5,1|4,1|2,0|3,0", cutoffs={"M": []}, scenarios={"s": {"prevalence": 0.1}})


def test_a_weighted_list_is_offered_agreement_which_names_no_limits():
    table, columns = PEOPLE.assign(w=GROUPS + 1), {"tests": ["A", "B"], "weight": "w"}
    with pytest.raises(InputError, match=r"do not allow for.*latent_class: false"):
        of(table, columns=columns)
    assert set(of(table, columns=columns, latent_class=False)["agreement"].model) == {"Cohen", "Share"}


def test_a_latent_group_s_note_does_not_blame_the_table():
    patterns = np.array(list(product([1, 0], repeat=5)))
    diseased, healthy = (np.where(patterns, rate, 1 - rate).prod(axis=1) for rate in (0.9, 0.1))
    table = pd.DataFrame(patterns, columns=list("ABCDE")).assign(
        count=(800 * diseased + 1200 * healthy).round()
    )
    found = of(table, latent_class={"dependent": [list("ABC")]}, scenarios={"s": {"prevalence": 0.1}})
    note = row(found["scenarios"]).note
    assert "A, B and C come from the latent class model" in note and "No table" not in note


@pytest.mark.parametrize("label", ["All ages", "Both sexes", "All regions"])
def test_a_row_for_everybody_is_no_stratum_of_a_standard(label):
    table = (
        "population,test,group,positive,tested,population_size|town,A,young,12,600,70000|"
        f"town,A,old,85,700,30000|town,A,{label},97,1300,100000"
    )
    whole = row(of(table, by=["group"])["prevalence"], population="town", method="classical")
    assert whole.apparent == approx(0.7 * 12 / 600 + 0.3 * 85 / 700)


def test_a_marker_s_cut_offs_are_not_called_independent_of_each_other():
    table = "study,test,cutoff,tp,fp,fn,tn|s,PSA,4,85,300,15,600|s,PSA,10,40,45,60,855|s,MRI,,90,270,10,630"
    scenario = {"prevalence": 0.1, "losses": {"false_negative": 100, "false_positive": 30}}
    (note,) = of(table, scenarios={"s": scenario})["scenarios"].note
    assert "PSA at 4 + PSA at 10 and MRI are assumed independent" in note
