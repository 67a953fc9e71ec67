"""Transport to a new setting: a second study never counts against its test."""

import numpy as np
import pytest
from diagnostics import notes
from helpers import analyse, row, rows
from pytest import approx
from scipy import special, stats

from screening.messages.accuracy.joint import AccuracyTransported
from screening.stats.distributions.beta import Beta
from screening.stats.meta_analysis import bivariate, one_study

CLINIC = {"prevalence": 0.1, "losses": {"false_negative": 100, "false_positive": 20}, "adaptive": False}
TWICE = "study,test,tp,fp,fn,tn\nS1,A,180,50,20,950\nS2,A,180,50,20,950\n"
ONCE = "study,test,tp,fp,fn,tn\nS3,B,88,12,12,188\n"


def ranking(studies):
    lines = [f"S{i},{test},{tp},{fp},{fn},{tn}" for i, (test, tp, fp, fn, tn) in enumerate(studies)]
    table = "\n".join(["study,test,tp,fp,fn,tn", *lines])
    found = analyse(table, design="case-control", scenarios={"s": CLINIC})["ranking"]
    return found.set_index("strategy").total_loss


def study(test, se, sp, rng):
    cases, healthy = (10 ** rng.uniform([1.5, 2], [3, 4])).astype(int)
    tp, tn = round(se * cases), round(sp * healthy)
    return test, tp, healthy - tn, cases - tp, tn


@pytest.mark.parametrize("seed", range(3))
def test_a_second_study_never_lets_a_worse_test_pass(seed):
    rng = np.random.default_rng(seed)
    se, sp = rng.uniform([0.7, 0.8], [0.95, 0.98])
    studies = [study("A", se, sp, rng), study("B", se - 0.02, sp - 0.005, rng)]
    before, after = ranking(studies), ranking([*studies, studies[0]])
    assert before["A"] < before["B"] and after["A"] < after["B"]


@pytest.mark.parametrize(("seed", "spread"), [(0, 0), (1, 0), (2, 0.7)])
def test_beside_a_pooled_test_a_second_study_helps_its_own_test_and_no_other(seed, spread):
    rng = np.random.default_rng(seed)
    studies = [study(test, *rng.uniform([0.6, 0.7], [0.99, 0.999]), rng) for test in "AB"]
    studies += [study("C", *special.expit(rng.normal([2, 3], spread)), rng) for _ in range(6)]
    change = ranking([*studies, studies[0]]) - ranking(studies)
    assert change["A"] < 0 and change["B"] > -1e-3 and change["C"] == approx(0, abs=1e-9)


def test_the_spread_of_twins_is_that_of_the_full_model():
    twins = bivariate.Studies.from_counts(
        np.array([[180, 180], [950, 950]]), np.array([[200, 200], [1000, 1000]])
    )
    points, _ = bivariate.posterior(twins, 10, 1, np.random.default_rng(0))
    spreads = one_study.sd_if_replicated(Beta.from_shapes([180.5, 950.5], [20.5, 50.5]), 1, 1000)
    assert spreads.mean(axis=0) == approx(np.mean(bivariate.spreads(points)[:2], axis=1), rel=0.07)


def test_the_study_and_the_new_setting_both_deviate_by_the_spread():
    shifts = one_study.shifts(np.tile([0.5, 0.2], (20_000, 1)))
    wanted = stats.norm.ppf(0.9, scale=np.hypot([0.5, 0.2], [0.5, 0.2]))
    assert np.quantile(shifts, 0.9, axis=0) == approx(wanted, rel=0.01)


def test_known_values_and_summary_points_are_not_transported():
    reported = "study,test,sensitivity,specificity,n_diseased\nS4,K,0.8,0.9,\nS5,H,0.9,0.95,100"
    found = analyse(
        {"a": TWICE, "b": ONCE, "c": reported}, scenarios={"s": CLINIC, "point": CLINIC | {"study": "pooled"}}
    )
    transported = rows(found["ranking"], scenario="s").set_index("strategy")
    assert [transported.sensitivity["K"], transported.specificity["H"]] == approx([0.8, 0.95])
    assert transported.sensitivity["H"] < 90.5 / 101 - 0.01
    assert row(found["ranking"], scenario="point", strategy="B").sensitivity == approx(88.5 / 101)
    assert notes(found, "scenarios", AccuracyTransported, scenario="s") == [
        AccuracyTransported(["B", "H"], ["A"])
    ]
    assert not notes(found, "scenarios", AccuracyTransported, scenario="point")


def test_a_joint_table_is_transported_like_its_margins_and_keeps_its_people():
    joint = "B,C,diseased,healthy\n+,+,80,8\n+,-,8,4\n-,+,4,6\n-,-,8,182"
    together, alone = (analyse({"a": TWICE, "b": b}, scenarios={"s": CLINIC}) for b in (joint, ONCE))
    se = together["ranking"].set_index("strategy").sensitivity
    assert se["B"] == approx(row(alone["ranking"], strategy="B").sensitivity, abs=0.002)
    assert se["B"] < 88.5 / 101 - 0.01 and se["B AND C"] > se["B"] * se["C"] + 0.03
    assert together["ranking"].validated_loss.notna().any()


@pytest.mark.slow
def test_a_survey_by_both_tests_takes_their_accuracy_as_measured():
    survey = "A,B,count\n+,+,80\n+,-,50\n-,+,60\n-,-,810"
    found = analyse({"a": TWICE, "b": ONCE, "survey": survey}, design="case-control")
    assert not notes(found, "prevalence", AccuracyTransported, method="posterior")
