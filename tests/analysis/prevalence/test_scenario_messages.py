"""The errors and warnings that a scenario's tests and prevalence can give."""

import pytest
from diagnostics import causes, only, problems, refused
from helpers import PAIR, analyse

from screening.messages.checks import PriorsWeakened, SharedPrior
from screening.messages.prevalence import scenario_prevalence, scenarios
from screening.messages.prevalence.surveys import SurveyContradictsAccuracy

STUDY = "test,tp,fp,fn,tn\nA,90,50,10,950"
BY_AGE = "test,age,tp,fp,fn,tn\nA,young,9,5,1,95\nB,young,8,5,2,95\nA,mid,9,5,1,95\nA,old,9,5,1,95"


def test_strata_that_lack_the_same_test_share_one_warning_in_each_scenario():
    found = analyse(BY_AGE, by=["age"], scenarios={name: {"prevalence": 0.1} for name in "st"})
    cause = scenarios.TestsLeftOut(["B"], None, ["age=mid", "age=old"], latent_class_off=False)
    left_out = [(one.column, one.cause) for one in problems(found, scenarios.TestsLeftOut)]
    assert left_out == [("scenarios.s", cause), ("scenarios.t", cause)]


def test_one_warning_names_every_survey_that_contradicts_the_accuracy():
    survey = "population,test,positive,tested\na,A,10,1000\nb,A,200,1000\nc,A,5,1000"
    problem = only(analyse({"v": STUDY, "s": survey}), SurveyContradictsAccuracy)
    assert (problem.subjects, problem.cause.test) == (("a", "c"), "A")


def test_one_warning_lists_every_set_of_tests_whose_priors_were_weakened():
    tables = {"v": PAIR, "w": PAIR.replace("A,B", "C,D")}
    found = analyse(tables, priors={"sensitivity": {"A": [9, 1], "C": [8, 2], "D": [3, 1]}})
    groups = [SharedPrior(("A", "B"), 1), SharedPrior(("C", "D"), 4)]
    assert causes(found, PriorsWeakened) == [PriorsWeakened(groups, "priors.diseased")]


@pytest.mark.parametrize(
    ("survey", "test"),
    [("test,positive,tested\nB,20,100", None), ("test,pool_size,positive,tested\nB,5,2,9", "B")],
)
def test_a_scenario_cannot_take_the_prevalence_of_a_survey_without_an_accuracy(survey, test):
    with refused(scenario_prevalence.SurveyAccuracyNeeded, population="s", study=None, test=test):
        analyse(
            {"v": STUDY, "s": survey}, scenarios={"own": {"tests": "A", "prevalence": {"population": "s"}}}
        )


def test_a_test_that_a_scenario_names_must_have_an_accuracy():
    tables = {"v": STUDY, "s": "test,positive,tested\nB,20,100"}
    with refused(scenarios.AccuracyNeeded, tests=("B",), strata=(), latent_class_off=False):
        analyse(tables, scenarios={"own": {"tests": ["A", "B"], "prevalence": 0.1}})
