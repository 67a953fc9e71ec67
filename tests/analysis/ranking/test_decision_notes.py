"""Each note and warning about a scenario stands where it is due, and in no other of these datasets."""

import pytest
from diagnostics import causes, notes
from helpers import PAIR, analyse, checks, texts

from screening.messages.accuracy import estimates, joint
from screening.messages.decisions import post_test, recommendation, strategies
from screening.messages.notes import AssumesRepresentativeSample
from screening.messages.prevalence import scenario_prevalence, scenarios

# By name: the table, the class, and parameters that it must have.
MESSAGES = {
    "own": ("scenarios", AssumesRepresentativeSample, {}),
    "verification": ("scenarios", estimates.AssumesMissingAtRandom, {}),
    "survey": ("scenarios", scenario_prevalence.PrevalenceFromSurvey, {"population": "s"}),
    "priors": ("scenarios", joint.AccuracyFromPriors, {"tests": ("A",)}),
    "independent": ("scenarios", joint.AssumesConditionalIndependence, {}),
    "linked": ("scenarios", joint.IndependentGivenLinkingTests, {}),
    "borrowed": ("scenarios", joint.DependenceFromOtherStudies, {}),
    "predicted": ("scenarios", joint.PredictedAccuracyUsed, {}),
    "summary": ("scenarios", joint.SummaryAccuracyUsed, {}),
    "no_budget": ("scenarios", recommendation.ConstraintBinds, {"constraint": "budget"}),
    "hundred": ("scenarios", recommendation.RankingTruncated, {"rules": 100}),
    "incomplete": ("scenarios", recommendation.UnidentifiedStrategiesLeftOut, {}),
    "left_out": ("problems", scenarios.TestsLeftOut, {"tests": ("B",)}),
    "over": ("ranking", strategies.OverBudget, {}),
    "unvalidated": ("ranking", strategies.TreeNotValidated, {}),
    "lagrangian": ("ranking", strategies.TreeApproximate, {"has_targets": False}),
    "approximate": ("regions", strategies.RegionsApproximate, {}),
    "open": ("post_test", post_test.PatternNotIdentified, {}),
    "nobody": ("post_test", post_test.PatternNotSeen, {}),
    "impossible": ("post_test", post_test.PatternImpossible, {}),
    "few": ("post_test", post_test.PatternRare, {}),
}
NO_TREE = {"losses": {"false_negative": 100, "false_positive": 30}, "adaptive": False}
PLAIN = NO_TREE | {"prevalence": 0.2}
A, REPORT = "test,tp,fp,fn,tn\nA,90,50,10,950", "test,sensitivity,specificity\n"
FIVE = REPORT + "A,0.9,0.8\nB,0.8,0.9\nC,0.7,0.95\nD,0.95,0.6\nE,0.85,0.85"
BC, AC = PAIR.replace("A,B", "B,C"), PAIR.replace("A,B", "A,C")
BUDGET = {"costs": dict.fromkeys("ABCDE", 0.5), "budget": 0.7}
THIRTEEN = REPORT + "".join(f"T{i},{0.7 + i / 50},{0.92 - i / 60}\n" for i in range(13))
CHEAP = {"costs": {f"T{i}": 0.01 + i / 300 for i in range(13)}, "adaptive": True}
CASES = [
    ("", PAIR, PLAIN, {}),
    ("", PAIR, NO_TREE, {"design": "cohort"}),
    ("own", PAIR, NO_TREE, {}),
    ("own verification incomplete", "A,diseased,healthy,unverified\n+,40,10,5\n-,5,60,90", NO_TREE, {}),
    ("survey", {"v": A, "s": "test,positive,tested\nA,20,100"}, {"prevalence": {"population": "s"}}, {}),
    (
        "priors",
        "test,positive,tested\nA,20,100",
        PLAIN,
        {"priors": {"sensitivity": [18, 2], "specificity": [18, 2]}},
    ),
    ("independent", A + "\nB,80,9,20,91", PLAIN, {}),
    ("predicted", {"a": A, "b": A.replace("90", "70")}, PLAIN, {}),
    ("summary", {"a": A, "b": A.replace("90", "70")}, PLAIN | {"study": "pooled"}, {}),
    ("predicted linked", {"a": PAIR, "b": BC}, {"prevalence": 0.2}, {}),
    ("predicted linked borrowed", {"a": PAIR, "b": BC, "c": AC}, {"prevalence": 0.2}, {}),
    ("no_budget over", PAIR, PLAIN | {"costs": {"A": 1, "B": 1}, "budget": 0.5}, {}),
    ("over", PAIR, PLAIN | {"costs": {"A": 1, "B": 50}, "budget": 2}, {}),
    ("left_out", A + "\nB,80,,20,", PLAIN, {}),
    ("independent impossible", REPORT + "A,1,1\nB,1,1", PLAIN, {}),
    ("independent unvalidated", REPORT + "A,0.9,0.8\nB,0.8,0.9", PLAIN | {"adaptive": True}, {}),
    ("independent hundred", FIVE + "\nF,0.7,0.7\nG,0.6,0.8", PLAIN, {}),
    (
        "independent unvalidated hundred lagrangian over no_budget",
        FIVE,
        PLAIN | BUDGET | {"adaptive": True},
        {},
    ),
    ("independent unvalidated hundred approximate", THIRTEEN, PLAIN | CHEAP, {}),
    ("incomplete open", "A,B,diseased,healthy\n+,+,30,4\n+,-,6,10\n-,,9,150", PLAIN, {}),
]


@pytest.mark.parametrize(("due", "tables", "scenario", "settings"), CASES, ids=[case[0] for case in CASES])
@pytest.mark.slow
def test_just_what_is_due_is_said(due, tables, scenario, settings):
    found, shown = analyse(tables, scenarios={"s": scenario}, **settings), set()
    for name, (table, kind, parameters) in MESSAGES.items():
        for message in causes(found, kind) if table == "problems" else notes(found, table, kind):
            assert parameters.items() <= message.parameters.items()
            shown.add(name)
    assert shown == set(due.split())
    assert "own" not in shown or notes(found, "scenarios", scenario_prevalence.PrevalenceFromStudy)


@pytest.fixture
def sparse():
    return analyse("A,B,diseased,healthy\n+,+,4,1\n+,-,1,3\n-,-,2,50", scenarios={"s": PLAIN})


@checks("post_test", "note")
def test_a_pattern_seen_in_under_five_people_is_flagged(sparse):
    assert texts(sparse["post_test"].note) == [
        "",
        str(post_test.PatternRare()),
        str(post_test.PatternNotSeen()),
        "",
    ]
