"""Messages about weights, pools, standards, markers and latent classes. `|` is a line break."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from diagnostics import causes, notes, only, refused
from helpers import analyse, row
from pytest import approx

from screening.messages.accuracy.joint import AssumesConditionalIndependence
from screening.messages.accuracy.sampling import LatentClassWithDesign
from screening.messages.prevalence.scenarios import (
    CutoffNeeded,
    IncompleteTableNotShrunk,
    LatentClassNotShrunk,
)
from screening.messages.private import Private
from screening.messages.reading.people import StudyWithoutResults
from screening.messages.reading.pooled_specimens import PoolsOrSpecimens
from screening.messages.reading.surveys import PossibleStratumSizes
from screening.messages.reading.unread import ColumnNotRead
from screening.messages.reading.weights import PossibleSamplingClusters

PEOPLE = pd.DataFrame({"A": [1, 0, 0, 1, 0, 0] * 4, "B": [1, 0, 1, 0] * 6})
GROUPS = np.arange(24) // 4


def analyse_table(table, **settings):
    return analyse(table.replace("|", "\n") if isinstance(table, str) else table, **settings)


@pytest.mark.parametrize("heading", ["cluster", "PSU", "Cluster number", "hv001"])
def test_clusters_get_a_warning_until_they_are_named(heading):
    table = PEOPLE.assign(**{heading: GROUPS})
    assert PossibleSamplingClusters([heading]) in causes(analyse_table(table, columns={"tests": ["A"]}))
    assert not causes(analyse_table(table, columns={"tests": ["A"], "cluster": heading}))
    assert not causes(analyse_table(table, columns={"tests": ["A"], "ignore": [heading]}))


@pytest.mark.parametrize(
    ("heading", "reason"), [("population_size", "population size"), ("confirmed", "confirmed")]
)
def test_a_list_does_not_drop_a_survey_s_column_in_silence(heading, reason):
    table = PEOPLE.assign(**{heading: GROUPS % 2})
    (column,) = only(analyse_table(table, columns={"tests": ["A"]}), ColumnNotRead).cause.columns
    assert (column.heading, column.reason) == (heading, reason)
    assert not causes(analyse_table(table, columns={"tests": ["A"], "ignore": [heading]}))


@pytest.mark.parametrize(
    ("positive", "tested"), [("Positive pools", "Number tested"), ("pos", "Samples tested")]
)
def test_specimens_are_not_taken_for_pools(positive, tested):
    head = f"pool_size,{positive},{tested}|"
    with refused(PoolsOrSpecimens, heading=tested):
        analyse_table(head + "10,30,1200")
    named = analyse_table(head + "10,30,1200", columns={"tested": tested})
    assert row(named["prevalence"], method="classical").apparent == approx(1 - 0.975**0.1)
    too_few_for_specimens = analyse_table(head + "10,30,120")
    assert row(too_few_for_specimens["prevalence"], method="classical").apparent == approx(1 - 0.75**0.1)


def test_sizes_under_the_heading_population_get_a_warning_whose_line_standardises():
    table = "age,positive,tested,population|young,30,600,{}|old,140,700,{}"
    assert PossibleStratumSizes("population") in causes(analyse_table(table.format(70000, 30000), by=["age"]))
    assert not causes(analyse_table(table.format(1, 2), by=["age"]))
    found = analyse_table(table.format(70000, 30000), by=["age"], columns={"population_size": "population"})
    assert row(found["prevalence"], population="study", method="classical").apparent == approx(0.095)


def test_a_study_with_only_a_curve_is_not_called_skipped():
    table = "study,A,M,reference|a,1,5,1|a,0,2,0|a,0,3,0|b,,6,1|b,,1,0|b,,2,0|c,,,1"
    found = analyse_table(table, columns={"tests": ["A", "M"]}, cutoffs={"M": []})
    assert causes(found) == [StudyWithoutResults([Private("c")])] and list(found["problems"].row) == [7]
    assert row(found["accuracy"], study="b", measure="auc", method="classical").estimate == 1


def test_a_scenario_with_only_a_curve_asks_for_a_cut_off():
    with refused(CutoffNeeded):
        analyse_table("M,reference|5,1|4,1|2,0|3,0", cutoffs={"M": []}, scenarios={"s": {"prevalence": 0.1}})


def test_a_weighted_list_is_offered_agreement_which_names_no_limits():
    table, columns = PEOPLE.assign(w=GROUPS + 1), {"tests": ["A", "B"], "weight": "w"}
    with refused(LatentClassWithDesign, survey="study"):
        analyse_table(table, columns=columns)
    assert set(analyse_table(table, columns=columns, latent_class=False)["agreement"].model) == {
        "Cohen",
        "Share",
    }


def test_a_latent_group_s_note_does_not_blame_the_table():
    patterns = np.array(list(product([1, 0], repeat=5)))
    diseased, healthy = (np.where(patterns, rate, 1 - rate).prod(axis=1) for rate in (0.9, 0.1))
    table = pd.DataFrame(patterns, columns=list("ABCDE")).assign(
        count=(800 * diseased + 1200 * healthy).round()
    )
    found = analyse_table(
        table, latent_class={"dependent": [list("ABC")]}, scenarios={"s": {"prevalence": 0.1}}
    )
    assert notes(found, "scenarios", LatentClassNotShrunk) == [LatentClassNotShrunk(["A", "B", "C"])]
    assert not notes(found, "scenarios", IncompleteTableNotShrunk)


@pytest.mark.parametrize("label", ["All ages", "Both sexes", "All regions"])
def test_a_row_for_everybody_is_no_stratum_of_a_standard(label):
    table = (
        "population,test,group,positive,tested,population_size|town,A,young,12,600,70000|"
        f"town,A,old,85,700,30000|town,A,{label},97,1300,100000"
    )
    whole = row(analyse_table(table, by=["group"])["prevalence"], population="town", method="classical")
    assert whole.apparent == approx(0.7 * 12 / 600 + 0.3 * 85 / 700)


def test_a_marker_s_cut_offs_are_not_called_independent_of_each_other():
    table = "study,test,cutoff,tp,fp,fn,tn|s,PSA,4,85,300,15,600|s,PSA,10,40,45,60,855|s,MRI,,90,270,10,630"
    scenario = {"prevalence": 0.1, "losses": {"false_negative": 100, "false_positive": 30}}
    found = analyse_table(table, scenarios={"s": scenario})
    (note,) = notes(found, "scenarios", AssumesConditionalIndependence)
    assert len(found["scenarios"]) == 1 and note.groups == (("PSA at 4", "PSA at 10"), ("MRI",))
