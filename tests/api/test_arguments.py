"""How the library's functions take their arguments, and pick one answer from several."""

import math
import re

import pandas as pd
import pytest
from diagnostics import refused
from helpers import PAIR, frame
from pytest import approx

import screening
from screening import InputError
from screening.messages import arguments as messages
from screening.messages.checks import UnknownTest
from screening.messages.grammar import suggestion
from screening.messages.library import NotAmongResults, SeveralAnswers
from screening.messages.missed_cases import SensitivityNeeded
from screening.messages.reading.cells import CountNotANumber
from screening.messages.reading.checks import CountImpossible
from screening.messages.reading.settings_file import MissingKey, OutOfRange, UnknownKey
from screening.messages.settings import KeysOfOneForm, ThresholdOrHarm

LOSSES = {"prevalence": 0.1, "losses": {"false_negative": 9, "false_positive": 1}}


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (screening.accuracy, {"tp": 1, "fp": 2, "fn": 3}),
        (screening.accuracy, {"table": frame(PAIR), "tp": 1, "fp": 2, "fn": 3, "tn": 4}),
        (screening.ranking, LOSSES),
        (screening.ranking, {"table": frame(PAIR), "accuracies": {"A": (0.9, 0.8)}, **LOSSES}),
        (screening.ranking, {"table": frame(PAIR), "prevalence": 0.1}),
    ],
)
def test_too_much_or_too_little_is_a_type_error(function, arguments):
    with pytest.raises(TypeError, match="Give "):
        function(**arguments)


def test_one_of_several_tests_must_be_named():
    assert screening.accuracy(frame(PAIR), test="B").sensitivity.classical.estimate == 0.89
    choices = ("A", "B", "A AND B", "A OR B")
    with refused(SeveralAnswers, what="test", choices=choices):
        screening.accuracy(frame(PAIR))
    with refused(NotAmongResults, what="test", wanted="C", choices=choices):
        screening.accuracy(frame(PAIR), test="C")


def test_a_named_study_is_not_pooled():
    table = frame("study,tp,fp,fn,tn\na,8,1,2,9\nb,6,1,4,9")
    assert screening.accuracy(table, study="b").sensitivity.classical.estimate == 0.6
    assert screening.accuracy(table).sensitivity.classical.estimate == approx(0.7, abs=0.01)


@pytest.mark.parametrize("value", [-0.1, 95])
def test_an_accuracy_is_a_proportion(value):
    with refused(messages.ArgumentNotProportion, value=value, quantity="accuracy"):
        screening.predictive_values(prevalence=0.1, sensitivity=value, specificity=0.9)


def test_a_survey_takes_both_accuracies_or_neither():
    survey = frame("positive,tested\n200,1000")
    found = screening.prevalence(survey, sensitivity=0.8, specificity=0.95)
    assert found.classical.estimate == approx(0.2) and 0.16 < found.posterior.lower < 0.2
    assert math.isnan(screening.prevalence(survey).posterior.estimate)
    with pytest.raises(TypeError, match="all of: sensitivity, specificity"):
        screening.prevalence(survey, sensitivity=0.8)


def test_targets_need_no_losses_and_may_leave_nothing_to_recommend():
    asked = {"accuracies": {"A": (0.9, 0.8), "B": (0.8, 0.95)}, "prevalence": 0.1, "costs": {"A": 1, "B": 5}}
    found = screening.ranking(**asked, targets={"specificity": 0.98}, people=200)
    assert found.recommended == "A AND B" and math.isnan(found.total_loss)
    counts = found.outcomes.set_index("item")["count"]
    assert counts["false positives"] == approx(200 * 0.9 * 0.2 * 0.05)
    assert counts["tests of B"] == approx(200 * (0.1 * 0.9 + 0.9 * 0.2))
    assert list(found.pathways.test.dropna()) == ["A", "B"]
    assert screening.rules(**asked, targets={"specificity": 0.98}).regions.empty

    untested = screening.ranking(**asked, targets={"specificity": 0.999}, losses=LOSSES["losses"], budget=0.5)
    assert untested.recommended == "treat none"
    none = screening.ranking(**asked, targets={"ppv": 0.999}, losses=LOSSES["losses"])
    assert none.recommended is None and math.isnan(none.total_loss)
    assert none.advice.startswith("No strategy meets the targets")  # the result holds only its words


COUNTS = {"tp": 5, "fp": 4, "fn": 3, "tn": 20}
SURVEY = {"positive": 5, "tested": 50, "sensitivity": 0.9, "specificity": 0.95}
PROGRAMME = {"tested": 50, "confirmed": 5, "sensitivity": 0.9}
ONE_TEST = {"accuracies": {"A": (0.9, 0.8)}, **LOSSES}
PERFECT = {"sensitivity": 1, "specificity": 1}
# By function: its arguments, the one that is at fault, and why.
MISTAKES = {
    screening.accuracy: [
        (COUNTS | {"fp": -1}, "fp", messages.ArgumentNotCount(-1)),
        (COUNTS | {"fp": math.inf}, "fp", messages.ArgumentNotCount(math.inf)),
        (COUNTS | {"tp": [True, False]}, "tp", messages.ArgumentNotNumeric("[True, False]", False)),
        (COUNTS | {"tp": "many"}, "tp", CountNotANumber("many", is_dash=False)),
        (COUNTS | {"tp": []}, "tp", messages.ArgumentEmpty()),
        (COUNTS | {"tp": [1, 2], "tn": [1, 2, 3]}, "tn", messages.ShapesDiffer([("tp", (2,)), ("tn", (3,))])),
        (
            COUNTS | {"tp": pd.Series([1, 2]), "fp": pd.Series([1, 2], [1, 0])},
            "fp",
            messages.IndexesDiffer("tp"),
        ),
        (COUNTS | {"level": 95}, "level", OutOfRange("95", "le", 0.999, proportion=0.95)),
    ],
    screening.prevalence: [
        (SURVEY | {"positive": 51}, "positive", messages.ArgumentAboveTotal(51, "tested")),
        (SURVEY | {"specificity": (11, 10)}, "specificity", messages.ArgumentAboveTotal(11, None)),
        (SURVEY | {"sensitivity": (0.9, 0.95)}, "sensitivity", messages.ArgumentNotCount(0.9, in_tuple=True)),
    ],
    screening.predictive_values: [
        (PERFECT | {"prevalence": 5}, "prevalence", messages.ArgumentNotProportion(5, "prevalence")),
        (
            PERFECT | {"prevalence": {"of": 5}},
            "prevalence",
            KeysOfOneForm([("cases", "of"), ("population",)]),
        ),
        (PERFECT | {"prevalence": {"cases": -1, "of": 5}}, "prevalence.cases", OutOfRange("-1", "ge", 0)),
    ],
    screening.missed_cases: [
        (PROGRAMME | {"positive": 4}, "confirmed", messages.ArgumentAboveTotal(5, "positive")),
        (PROGRAMME | {"sensitivity": None}, "sensitivity", messages.SensitivityArgumentNeeded()),
        (PROGRAMME | {"sensitivity": 0}, "sensitivity", messages.ArgumentZero()),
        (
            PROGRAMME | {"expected_cases": {"mean": 3}},
            "expected_cases",
            KeysOfOneForm([("mean", "variance"), ("alpha", "beta"), ("dispersion", "prevalence")]),
        ),
        (
            {"table": frame("tested,confirmed\n50,5")},
            "sensitivity",
            SensitivityNeeded("study", "test", key="sensitivity"),
        ),
    ],
    screening.ranking: [
        (ONE_TEST | {"losses": {"false_positive": 1}}, "losses.false_negative", MissingKey("false_negative")),
        (ONE_TEST | {"threshold": 0.1}, None, ThresholdOrHarm("losses")),
        (ONE_TEST | {"prevalence": None}, "prevalence", messages.PrevalenceArgumentNeeded()),
        (ONE_TEST | {"prevalence": {"cases": -1, "of": 5}}, "prevalence.cases", OutOfRange("-1", "ge", 0)),
    ],
    screening.rules: [
        (
            ONE_TEST | {"accuracies": {"A": (90, 0.8)}},
            "accuracies['A'], sensitivity",
            messages.ArgumentNotProportion(90, "accuracy"),
        ),
        (ONE_TEST | {"accuracies": {"A": 0.9}}, "accuracies['A']", messages.AccuracyNotPair()),
    ],
}


def error_from(function, arguments):
    """The one error of a call. It must not show the keys or tables that the arguments were turned into."""
    with pytest.raises(InputError) as raised:
        function(**arguments)
    assert not re.search(r"scenarios\.|missed_cases\.|validation|study, row", str(raised.value))
    (error,) = raised.value.problems
    return error


def assert_starts_with_argument(error, argument):
    assert (error.file, error.row, error.column) == (None, None, argument)
    assert str(error) == (f"{argument}: {error.message}" if argument else error.message)


@pytest.mark.parametrize(
    ("function", "arguments", "argument", "cause"),
    [(function, *mistake) for function, own in MISTAKES.items() for mistake in own],
    ids=lambda value: getattr(value, "code", None),
)
def test_an_error_starts_with_what_the_caller_wrote(function, arguments, argument, cause):
    error = error_from(function, arguments)
    assert error.cause == cause
    assert_starts_with_argument(error, argument)


@pytest.mark.parametrize(
    ("function", "arguments", "argument", "cause", "element", "others"),
    [
        (screening.accuracy, COUNTS | {"fn": [1, 2.5, 0.5]}, "fn", messages.ArgumentNotCount(2.5), [1], 1),
        (
            screening.accuracy,
            COUNTS | {"tn": pd.Series([1, -2], ["a", "b"])},
            "tn",
            messages.ArgumentNotCount(-2),
            "b",
            0,
        ),
        (
            screening.missed_cases,
            PROGRAMME | {"confirmed": [1, None]},
            "confirmed",
            messages.ArgumentMissingValue(),
            [1],
            0,
        ),
    ],
)
def test_an_error_in_an_array_names_its_element(function, arguments, argument, cause, element, others):
    error = error_from(function, arguments)
    assert (error.cause, error.remarks) == (cause, (messages.AtElement(element, others),))
    assert_starts_with_argument(error, argument)


@pytest.mark.parametrize(
    ("function", "arguments", "argument", "kind", "name", "meant"),
    [
        (screening.accuracy, COUNTS | {"levle": 0.9}, "levle", UnknownKey, "levle", "level"),
        (screening.ranking, ONE_TEST | {"cost": {"A": 1}}, "cost", UnknownKey, "cost", "costs"),
        (screening.ranking, ONE_TEST | {"costs": {"B": 1}}, "costs", UnknownTest, "B", "A"),
    ],
)
def test_an_unknown_name_comes_with_the_known(function, arguments, argument, kind, name, meant):
    error = error_from(function, arguments)
    assert isinstance(error.cause, kind) and error.cause.name == name and meant in error.cause.known
    assert error.message.endswith(suggestion(name, [meant]))  # the nearest is chosen only as it is printed
    assert_starts_with_argument(error, argument)


@pytest.mark.parametrize(
    ("function", "argument"), [(screening.accuracy, "table"), (screening.analyse, "tables")]
)
def test_an_error_in_a_table_has_its_argument_row_and_column(function, argument):
    error = error_from(function, {argument: frame("tp,fp,fn,tn\n1,-2,3,4")})
    assert error.cause == CountImpossible("-2")
    assert str(error) == f"{argument}, row 1, column fp: {error.message}"


def test_a_stated_accuracy_is_that_of_the_surveys_test_whatever_its_name():
    stated = {"sensitivity": 0.8, "specificity": 0.95}
    found = screening.prevalence(frame("test,positive,tested\nrdt,200,1000"), **stated)
    assert found.classical.estimate == approx(0.2)
    with refused(messages.OneAccuracyForSeveralTests, tests=("A", "B")) as raised:
        screening.prevalence(frame("test,positive,tested\nA,200,1000\nB,100,900"), **stated)
    assert_starts_with_argument(raised.value.problems[0], "sensitivity")


@pytest.mark.parametrize("codes", [(1, 0), ("pos", "neg"), (True, False)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_crosstab_is_read_either_way_round(codes, order):
    yes, no = codes
    pairs = [(yes, yes)] * 8 + [(no, yes)] * 2 + [(yes, no)] * 3 + [(no, no)] * 27
    people = pd.DataFrame(pairs, columns=["rdt", "reference"])
    found = screening.accuracy(pd.crosstab(*[people.rdt, people.reference][::order], margins=order == 1))
    assert (found.sensitivity.classical.estimate, found.specificity.classical.estimate) == (0.8, 0.9)
