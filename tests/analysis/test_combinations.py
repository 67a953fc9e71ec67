"""Methods that meet, such as gaps with pooling, or budgets with harms. `|` is a line break."""

from itertools import product

import numpy as np
import pytest
from diagnostics import notes, refused
from helpers import PAIR, analyse, row, rows
from pytest import approx

import screening
from screening.messages.accuracy.joint import IndependentGivenLinkingTests
from screening.messages.prevalence.scenario_prevalence import SurveyAccuracyNeeded
from screening.messages.prevalence.surveys import SurveyInTailsOfAccuracy

LOSSES = {"losses": {"false_negative": 100, "false_positive": 20}}
CLINIC = {"s": {"prevalence": 0.1, **LOSSES, "costs": {"A": 1, "B": 0.5}}}
TWO_STAGE = "A,B,diseased,healthy|+,+,80,8|+,-,7,19|-,,13,373"


def analyse_tables(*tables, **settings):
    return analyse({f"t{i}": table.replace("|", "\n") for i, table in enumerate(tables)}, **settings)


def test_many_unverified_negatives_are_a_gap_however_many_tests_there_are():
    lines = [f"{','.join(p)},{'60,60,0' if '+' in p else '0,0,50000'}" for p in product("+-", repeat=4)]
    found = analyse_tables("|".join(["A,B,C,D,diseased,healthy,unverified", *lines]))
    assert (
        found["prevalence"].estimate.isna().all()
        and rows(found["accuracy"], measure="sensitivity").estimate.isna().all()
    )


def test_one_stray_person_is_no_gap_and_millions_unverified_are_none():
    stray = analyse_tables(
        "A,B,diseased,healthy,unverified|+,+,8000,800,0|+,-,700,1900,0|-,+,0,0,1|-,-,400,35000,0"
    )
    assert row(stray["accuracy"], test="A", measure="sensitivity", method="classical").estimate == approx(
        8700 / 9100, abs=2e-4
    )
    many = analyse_tables("A,diseased,healthy,unverified|+,231,32,0|-,2,198,5000000")
    assert row(many["accuracy"], measure="sensitivity", method="classical").estimate == approx(
        231 / (231 + 50_002)
    )


def test_a_prevalence_never_comes_from_a_follow_up_test_alone():
    tables = (
        "test,tp,fn,fp,tn|A,900,100,50,950",
        "test,tp,fn,fp,tn|B,900,100,20,980",
        "A,B,count|+,+,819|+,-,531|-,,8650",
    )
    scenario = {"prevalence": {"population": "t2"}, "tests": "B"}
    assert row(analyse_tables(*tables, scenarios={"s": scenario})["scenarios"]).prevalence == approx(
        0.1, abs=0.002
    )
    with refused(SurveyAccuracyNeeded, population="t2", study="t1", test=None):
        analyse_tables(*tables, scenarios={"s": scenario | {"study": "t1"}})


def test_validation_keeps_those_who_stopped_after_the_first_test():
    table = analyse_tables(TWO_STAGE, scenarios=CLINIC)["ranking"].query("strategy != 'adaptive'").iloc[1:]
    assert list(table.validated_loss) == approx(list(table.total_loss), rel=0.03)


@pytest.mark.parametrize(
    "other", ["test,tp,fp,fn,tn|A,90,30,10,370", "A,B,diseased,healthy|+,+,85,9|+,-,5,21|-,,10,370"]
)
def test_pooling_ranks_only_what_two_stage_studies_identify(other):
    table = analyse_tables(TWO_STAGE, other, scenarios=CLINIC)["ranking"].set_index("strategy")
    assert not {"B", "B AND A", "A OR B"} & set(table.index)
    assert table.sensitivity["A AND B"] / table.sensitivity["A"] == approx(0.925, abs=0.015)


def test_a_two_stage_study_does_not_bend_the_pooled_odds_ratio():
    first = "A,B,diseased,healthy|+,+,85,20|+,-,5,5|-,+,5,5|-,-,5,370"
    seconds = (
        "A,B,diseased,healthy|+,+,850,200|+,-,50,50|-,,100,3750",
        "A,diseased,healthy|+,900,250|-,100,3750",
    )
    found = [
        row(analyse_tables(first, second, scenarios=CLINIC)["ranking"], strategy="A AND B").specificity
        for second in seconds
    ]
    assert found[0] == approx(found[1], abs=0.002)


def test_overlapping_tables_keep_each_measured_dependence():
    other = "B,C,diseased,healthy|+,+,88,30|+,-,1,1|-,+,1,1|-,-,10,368"
    every, two = (
        analyse_tables(PAIR, other, scenarios={"s": CLINIC["s"] | {"tests": list(t)}}) for t in ("ABC", "BC")
    )
    chained, direct = (row(found["ranking"], strategy="B AND C") for found in (every, two))
    assert chained.specificity == approx(direct.specificity, abs=0.005)
    assert notes(every, "ranking", IndependentGivenLinkingTests, strategy="B AND C")


def test_a_huge_survey_against_pooled_studies_is_stable_and_flagged():
    tables = (
        "study,test,tp,fn,fp,tn|a,A,90,10,20,980|b,A,80,20,30,970|c,A,85,15,25,975",
        "test,positive,tested|A,100,1000000",
    )
    scenarios = {"s": {"prevalence": {"population": "t1"}}}
    first, second = (analyse_tables(*tables, seed=seed, scenarios=scenarios) for seed in (0, 2))
    assert row(first["scenarios"]).prevalence == approx(row(second["scenarios"]).prevalence, rel=0.2)
    assert notes(first, "scenarios", SurveyInTailsOfAccuracy)


def test_with_harms_the_order_that_fits_the_budget_is_found():
    accuracies = {**dict.fromkeys("AB", (0.95, 0.9)), **dict.fromkeys("CDE", (0.5, 0.5))}
    treatment, costs = (
        {"qaly_gain": 2, "qaly_loss": 1, "willingness_to_pay": 100},
        {"A": 2, "B": 0.1, **dict.fromkeys("CDE", 9)},
    )
    found = screening.ranking(
        accuracies=accuracies,
        prevalence=0.1,
        treatment=treatment,
        costs=costs,
        harms={"B": 0.03},
        budget=1,
        adaptive=False,
    )
    assert found.recommended == "B AND A"


def test_dear_follow_ups_make_a_simultaneous_majority_best():
    prices = {"costs": dict.fromkeys("ABC", 0.1), "follow_up_costs": dict.fromkeys("ABC", 5)}
    found = screening.ranking(accuracies=dict.fromkeys("ABC", (0.9, 0.9)), prevalence=0.2, **LOSSES, **prices)
    assert found.recommended == "MAJORITY(A, B, C) (simultaneous)"


def test_the_roc_curve_is_corrected_for_verification():
    found = analyse_tables(
        "E,diseased,healthy,unverified|lo,1,60,244|mid,15,60,0|hi,80,10,0", grades={"E": ["lo", "mid", "hi"]}
    )
    assert list(found["roc"].sensitivity) == approx([0, 0.8, 0.95, 1])
    assert np.ptp(rows(found["accuracy"], measure="auc").estimate) < 0.02


def test_a_known_value_gets_no_interval_from_a_sampler():
    found = analyse_tables("test,sensitivity,specificity|A,0.9,1", "A,B,count|+,+,80|+,-,10|-,+,99|-,-,811")[
        "accuracy"
    ]
    known = row(found, study="latent", test="A", measure="sensitivity", method="posterior")
    assert known.estimate == approx(0.9) and np.isnan(known.lower)
