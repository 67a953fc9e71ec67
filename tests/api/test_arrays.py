"""Numbers and arrays skip the reader, and must give what the pipeline gives for a table of each element."""

import dataclasses
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx
from scipy import stats

import screening
from screening.messages.arguments import AmbiguousPair, AtElement, CheckAccuracy, ElementCountsNobody
from screening.messages.prevalence.surveys import AccuracyFrom, SurveyContradictsAccuracy

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PRIORS = {"level": 0.9, "priors": {"sensitivity": [3, 1], "specificity": [1, 1], "prevalence": [0.5, 2]}}
ACCURACIES = [((86, 88), (9, 10)), (0.9, (400, 400)), (0.9, 0.8), ((5, 20), 0.6), (1, 1)]


def assert_rows(found, wanted, keys, skip=()):
    found, wanted = (
        rows.drop(columns=list(skip)).sort_values(keys, ignore_index=True) for rows in (found, wanted)
    )
    assert_frame_equal(found, wanted, rtol=1e-9)


def reported(sensitivity, specificity):
    cells = ["{}/{}".format(*one) if isinstance(one, tuple) else one for one in (sensitivity, specificity)]
    return pd.DataFrame([cells], columns=["sensitivity", "specificity"])


@pytest.mark.parametrize("settings", [{}, PRIORS])
def test_accuracy_of_arrays_is_that_of_a_table_of_tests(settings):
    rng = np.random.default_rng(0)
    counts = pd.DataFrame(
        rng.poisson([30, 3, 1.5, 60], (120, 4)), columns=["tp", "fp", "fn", "tn"], dtype=float
    )
    counts.loc[0, ["tp", "fn"]], counts.loc[1, "fp"], counts.loc[2, ["tp", "tn"]] = 0, np.nan, 0
    counts.loc[2, "fn"] = 4
    counts.index = [f"t{number:03}" for number in counts.index]
    found = screening.accuracy(**counts, **settings).to_frame()
    wanted = screening.analyse(counts.rename_axis("test"), **settings)["accuracy"]
    assert_rows(found.assign(test=found.study, study="study"), wanted, ["test", "measure", "method"])


def test_arrays_broadcast_and_each_element_is_its_own_table():
    tp, fn = np.array([[56], [3]]), np.array([14, 0, 200])
    found = screening.accuracy(tp=tp, fp=49, fn=fn, tn=461)
    assert found.sensitivity.classical.estimate == approx(tp / (tp + fn))
    assert found.sensitivity.posterior.lower == approx(stats.beta.ppf(0.025, tp + 0.5, fn + 0.5))
    for row, column in np.ndindex(2, 3):
        alone = screening.accuracy(tp=tp[row, 0], fp=49, fn=fn[column], tn=461).lr_negative
        assert found.lr_negative.posterior.upper[row, column] == alone.posterior.upper
        assert found.lr_negative.note[row, column] == alone.note
    rows = found.sensitivity.to_frame().set_index(["study", "method"])
    assert rows.estimate["1, 2", "classical"] == approx(3 / 203)


@pytest.mark.parametrize("settings", [{}, PRIORS])
@pytest.mark.parametrize(("sensitivity", "specificity"), ACCURACIES)
def test_predictive_values_are_those_of_scenarios(sensitivity, specificity, settings):
    prevalences = [0.001, 0.3]
    stated = {"sensitivity": sensitivity, "specificity": specificity}
    found = screening.predictive_values(prevalence=prevalences, **stated, **settings).to_frame()
    scenarios = {str(place): {"prevalence": value} for place, value in enumerate(prevalences)}
    wanted = screening.analyse(reported(**stated), scenarios=scenarios, design="case-control", **settings)
    assert_rows(found, wanted["predictive_values"], ["scenario", "measure", "method"])


@pytest.mark.parametrize("settings", [{}, PRIORS])
@pytest.mark.parametrize(("sensitivity", "specificity"), ACCURACIES)
def test_prevalences_are_those_of_a_survey(sensitivity, specificity, settings):
    survey = pd.DataFrame({"positive": [0, 300], "tested": 1000}, pd.Index(["a", "b"], name="population"))
    found = screening.prevalence(
        **survey, sensitivity=sensitivity, specificity=specificity, **settings
    ).to_frame()
    tables = {"survey": survey, "v": reported(sensitivity, specificity)}
    wanted = screening.analyse(tables, design="case-control", **settings)["prevalence"]
    assert_rows(found, wanted, ["population", "method"], skip=["note"])
    notes = (
        wanted.sort_values(["population", "method"]).note.str.removeprefix(str(AccuracyFrom("v"))).str.strip()
    )
    assert list(found.note.fillna("")) == list(notes)


def test_each_survey_has_its_own_accuracy_and_a_blank_stays_blank():
    found = screening.prevalence(
        positive=[200, 200, None, 200],
        tested=1000,
        sensitivity=[0.8, 1, 0.8, 0.8],
        specificity=[0.95, 1, 1, 0.9],
    )
    assert found.classical.estimate == approx([0.2, 0.2, np.nan, 1 / 7], nan_ok=True)
    assert list(found.note) == ["", "", str(ElementCountsNobody()), ""]
    assert np.isnan(found.posterior.estimate[2])
    assert found.posterior.upper[0] > found.posterior.upper[1]


def test_missed_cases_are_those_of_a_survey():
    index = pd.Index(["a", "b"], name="population")
    survey = pd.DataFrame({"tested": [547, 90], "positive": [60, 9], "confirmed": [20, 0]}, index)
    asked = {"sensitivity": 0.74, "expected_cases": {"prevalence": 0.04, "dispersion": 3}}
    asked["rescreen"] = {"benefit": 100, "cost": 1}
    found = screening.missed_cases(**survey, **asked)
    wanted = screening.analyse(survey, missed_cases=asked)["missed_cases"]
    assert_rows(found.to_frame(), wanted, ["population"])
    assert list(found.mean) == list(wanted["mean"])


def test_arrays_beside_a_table_or_other_settings_take_the_stages_for_each():
    study = pd.DataFrame({"tp": [90], "fp": 20, "fn": 10, "tn": 80})
    found = screening.predictive_values(study, prevalence=[0.1, 0.5])
    assert found.ppv.classical.estimate == approx([1 / 3, 9 / 11])
    assert list(found.to_frame().scenario.unique()) == ["0", "1"]
    reference = {"sensitivity": 1, "specificity": 0.95}
    corrected = screening.accuracy(tp=[90, 80], fp=20, fn=30, tn=300, reference_accuracy=reference)
    assert all(corrected.sensitivity.classical.estimate > [90 / 120 + 0.02, 80 / 110 + 0.02])
    survey = pd.DataFrame({"positive": [200], "tested": 1000, "confirmed": 20})
    found = screening.prevalence(survey.drop(columns="confirmed"), sensitivity=[0.8, 1], specificity=1)
    assert found.classical.estimate == approx([0.25, 0.2])
    assert screening.missed_cases(survey, sensitivity=[0.5, 0.8]).mean == approx([20, 5])


@pytest.mark.parametrize(
    ("given", "means"),
    [
        ([0.9, 0.95], [0.9, 0.95]),
        ([0.9, 1], [0.9, 1]),
        ([9, 10], 0.9),
        (([9, 19], [10, 20]), [0.9, 0.95]),
        ([(9, 10), (19, 20)], [0.9, 0.95]),
    ],
)
def test_counts_are_told_from_known_values(given, means):
    found = screening.predictive_values(prevalence=0.5, sensitivity=given, specificity=1).positive_rate
    assert 2 * found.classical.estimate == approx(means)


def test_plain_numbers_give_what_they_always_did():
    found = screening.accuracy(tp=np.int64(56), fp="49", fn=14.0, tn=461)
    assert type(found.youden.posterior.lower) is float and type(found.youden.note) is str
    assert list(vars(found)) == list(dataclasses.asdict(found)) and len(dataclasses.astuple(found)) == 8
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and hash(copy) == hash(found) and copy.to_frame().equals(found.to_frame())
    assert type(screening.missed_cases(tested=100, confirmed=15, sensitivity=[0.7]).mean) is float


def test_a_warning_is_given_once_and_at_the_callers_line():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        screening.prevalence(positive=[500, 0, 0], tested=1000, sensitivity=0.9, specificity=0.9)
    (only,) = caught
    assert only.filename == __file__
    assert str(only.message) == f"{SurveyContradictsAccuracy()} {CheckAccuracy()} {AtElement([1], others=1)}"


def test_two_perfect_tests_are_not_taken_for_one_person():
    found = screening.prevalence(positive=[50, 120], tested=1000, sensitivity=[1, 1], specificity=[1.0, 1.0])
    assert found.classical.estimate == approx([0.05, 0.12]) and found.posterior.upper[0] < 0.07
    found = screening.predictive_values(prevalence=0.02, sensitivity=[0.9, 0.95], specificity=[1, 1])
    assert list(found.ppv.posterior.estimate) == [1, 1]
    with pytest.warns(UserWarning) as caught:
        screening.predictive_values(prevalence=0.02, sensitivity=0.9, specificity=[1, 1])
    assert f"specificity: {AmbiguousPair(correct=1)}" in [str(one.message) for one in caught]
