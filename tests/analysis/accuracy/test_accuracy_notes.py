"""Each note and warning of the first stage stands where it is due, and in no other of these datasets."""

import pytest
from diagnostics import causes, notes, only
from helpers import PAIR, analyse

from screening.messages.accuracy import association, comparison, estimates, meta_analysis, precision, roc
from screening.messages.checks import PriorsWeakened
from screening.messages.notes import ZeroCell

# By a short name: the table, and the message or, where any parameters will do, its class.
MESSAGES = {
    "chance": ("accuracy", estimates.NoBetterThanChance),
    "no_cases": ("accuracy", estimates.NoResultsForStatus("diseased")),
    "no_healthy": ("accuracy", estimates.NoResultsForStatus("healthy")),
    "zero": ("accuracy", ZeroCell),
    "rebuilt": ("accuracy", estimates.CountsRebuilt),
    "known": ("accuracy", estimates.AccuracyTakenAsKnown(None)),
    "known_se": ("accuracy", estimates.AccuracyTakenAsKnown("sensitivity")),
    "known_sp": ("accuracy", estimates.AccuracyTakenAsKnown("specificity")),
    "verification": ("accuracy", estimates.AssumesMissingAtRandom("reference")),
    "gaps": ("accuracy", estimates.AssumesMissingAtRandom("tests")),
    "no_negative": ("accuracy", estimates.NoNegativeVerified),
    "no_next": ("accuracy", estimates.PatternNotFollowedUp),
    "alone": ("accuracy", estimates.FittedWithoutOtherTests),
    "unconverged": ("accuracy", estimates.ChainsNotConverged),
    "two_studies": ("accuracy", meta_analysis.PooledFromStudies(2)),
    "side_by_side": ("accuracy", meta_analysis.NothingToPool),
    "unpoolable": ("problems", meta_analysis.KnownValuesNotPooled([("T", 1)])),
    "no_area": ("accuracy", roc.AreaNeedsBothStatuses),
    "no_variance": ("accuracy", roc.AreaWithoutVariance),
    "backwards": ("roc", roc.AreaBelowHalf),
    "corrected": ("roc", roc.CurveCorrectedForVerification),
    "biased": ("roc", roc.CurveFromVerifiedOnly),
    "backwards_warning": ("problems", roc.AreaBelowHalf),
    "biased_warning": ("problems", roc.CurveFromVerifiedOnly),
    "kruskal": ("homogeneity", meta_analysis.KruskalWallis),
    "agreed": ("comparison", comparison.NoDiscordantPairs),
    "pair_no_cases": ("comparison", estimates.NoResultsForStatus("diseased")),
    "pair_no_healthy": ("comparison", estimates.NoResultsForStatus("healthy")),
    "pair_open": ("comparison", estimates.PatternNotFollowedUp),
    "pair_no_negative": ("comparison", estimates.NoNegativeVerified),
    "pair_gaps": ("comparison", estimates.AssumesMissingAtRandom("tests")),
    "weakest": ("problems", PriorsWeakened),
    "plan_chance": ("precision", precision.PrecisionNeedsInformativeTest),
    "plan_perfect": ("precision", precision.StandardErrorUnderstated),
    "empty_group": ("association", association.EmptyExposureGroup),
    "by_outcome": ("association", association.RisksAssumeCohort),
    "zero_risk": ("association", ZeroCell),
}
COUNTS, REPORT = "tp,fp,fn,tn\n", "study,test,sensitivity,specificity\n"
TWO, PARTLY = "A,B,diseased,healthy\n", "X,diseased,healthy,unverified\n"
SCAN = "scan,diseased,healthy,unverified\n"
EXPOSURE = "exposed_cases,exposed_noncases,unexposed_cases,unexposed_noncases\n"
PLAN = {"precision": {"prevalence": 0.1, "screened": 100}}
GRADES = {"grades": {"X": ["a", "b", "c"]}}
ELEVEN = ",".join("ABCDEFGHIJK") + ",diseased,healthy\n" + "+," * 11 + "30,4\n" + "-," * 11 + "5,50\n"


def graded(studies):
    lines = [f"{s},a,2,{20 + i}\n{s},b,{5 + i},6\n{s},c,15,3\n" for i, s in enumerate(studies)]
    return "study,X,diseased,healthy\n" + "".join(lines)


def shown(found):
    """The short names of the messages that the results hold."""
    names = set()
    for name, (table, wanted) in MESSAGES.items():
        given = causes(found) if table == "problems" else notes(found, table)
        if wanted in (*given, *map(type, given)):
            names.add(name)
    return names


CASES = [
    ("", PAIR, PLAN),
    ("chance plan_chance", COUNTS + "10,20,10,20", PLAN),
    ("", COUNTS + "11,20,10,20", PLAN),
    ("zero plan_perfect", COUNTS + "10,0,3,20", PLAN),
    ("no_cases pair_no_cases", TWO + "+,+,0,3\n+,-,0,4\n-,-,0,30", {}),
    ("no_healthy pair_no_healthy", TWO + "+,+,30,0\n+,-,4,0\n-,-,3,0", {}),
    ("agreed", TWO + "+,+,30,4\n-,-,5,50", {}),
    ("rebuilt", "sensitivity,specificity,n_diseased,n_healthy\n0.9,0.8,50,50", {}),
    ("known", REPORT + "a,T,0.9,0.8", {}),
    ("known_se", REPORT + "a,T,0.9,0.8 (0.7-0.88)", {}),
    ("known_sp", REPORT + "a,T,0.8 (0.7-0.88),0.9", {}),
    ("known side_by_side unpoolable", {"a": REPORT + "a,T,0.9,0.8", "b": "test," + COUNTS + "T,9,2,1,8"}, {}),
    ("verification", SCAN + "+,40,10,5\n-,5,60,90", {}),
    ("verification no_negative", SCAN + "+,40,60,0\n-,0,0,900", {}),
    ("gaps pair_gaps", PAIR + "-,,3,30", {}),
    ("gaps no_next pair_open", TWO + "+,+,30,4\n+,-,6,10\n-,,9,150", {}),
    ("gaps alone agreed", ELEVEN + "+," * 10 + ",2,1", {}),
    ("weakest", PAIR, {"priors": {"sensitivity": {"A": [8, 2]}}}),
    ("", PAIR, {"priors": {"sensitivity": [8, 2]}}),
    ("no_area no_healthy", PARTLY + "a,2,0,0\nb,5,0,0\nc,9,0,0", GRADES),
    ("no_variance zero", PARTLY + "a,0,9,0\nb,0,4,0\nc,9,0,0", GRADES),
    ("backwards backwards_warning chance", PARTLY + "a,20,2,0\nb,5,5,0\nc,2,20,0", GRADES),
    ("corrected verification no_variance", PARTLY + "a,2,20,30\nb,5,5,4\nc,20,2,0", GRADES),
    ("biased biased_warning verification no_negative", PARTLY + "a,0,0,300\nb,5,9,0\nc,20,2,0", GRADES),
    ("two_studies", graded("pq"), GRADES),
    ("kruskal", graded("pqr"), GRADES),
    ("", EXPOSURE + "3,4,5,6", {"design": "cohort"}),
    ("by_outcome", EXPOSURE + "3,4,5,6", {}),
    ("empty_group", EXPOSURE + "0,0,5,6", {"design": "cohort"}),
    ("zero_risk", EXPOSURE + "0,4,5,6", {"design": "cohort"}),
]


@pytest.mark.parametrize(("due", "tables", "settings"), CASES, ids=[case[0] for case in CASES])
def test_just_what_is_due_is_said(due, tables, settings):
    assert shown(analyse(tables, **settings)) == set(due.split())


def test_what_is_not_identified_is_not_blamed_on_a_zero_cell():
    found = analyse(TWO + "+,+,30,4\n+,-,6,10\n-,,9,150")
    assert "zero" not in shown(found)


def test_priors_of_different_weights_are_said_of_the_tests_that_share_them():
    problem = only(analyse(PAIR, priors={"sensitivity": {"A": [8, 2]}}), PriorsWeakened)
    assert [list(group.tests) for group in problem.cause.groups] == [["A", "B"]]


def test_one_warning_names_every_curve_that_runs_backwards():
    lines = [f"{study},a,20,2\n{study},b,5,5\n{study},c,2,20\n" for study in "pq"]
    found = analyse("study,X,diseased,healthy\n" + "".join(lines), **GRADES)
    assert only(found, roc.AreaBelowHalf).subjects == (roc.curve_name("X", "p"), roc.curve_name("X", "q"))


def test_one_warning_names_every_test_with_values_that_cannot_be_pooled():
    found = analyse(REPORT + "a,T,0.9,0.8\nb,T,0.7,0.8\na,U,0.9,0.8\nb,U,0.8 (0.7-0.88),0.8 (0.7-0.88)")
    assert only(found, meta_analysis.KnownValuesNotPooled).cause.left_out == (("T", 2), ("U", 1))


def test_one_warning_names_every_study_with_copied_columns():
    lines = [f"{study},+,+,+,{cases},4\n{study},-,-,-,5,50\n" for study, cases in (("p", 30), ("q", 35))]
    found = analyse("study,A,B,C,diseased,healthy\n" + "".join(lines))
    assert causes(found, estimates.IdenticalTests) == [estimates.IdenticalTests(["p", "q"], ["A", "B", "C"])]
