"""Each guard on an argument, from both sides, and the warnings that come with a call."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest
from diagnostics import refused
from helpers import frame
from pytest import approx

import screening
from screening import accuracy, missed_cases, predictive_values, prevalence, ranking
from screening.api import arguments
from screening.api.argument_errors import InArgument, Renaming
from screening.api.arguments import Elements, ProportionArgument
from screening.messages import arguments as m
from screening.messages import library
from screening.problems import InputError, Problem

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COUNTS = {"tp": 6, "fp": 4, "fn": 2, "tn": 16}
SURVEY = {"positive": 10, "tested": 50, "sensitivity": 0.9, "specificity": 0.95}
PROGRAMME = {"tested": 50, "confirmed": 5, "sensitivity": 0.5}
STATED = {"prevalence": 0.5, "sensitivity": 0.9, "specificity": 0.8}
LOSSES = {"prevalence": 0.1, "losses": {"false_negative": 9, "false_positive": 1}}


def warned(function, **given):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = function(**given)
    return found, [str(one.message) for one in caught if one.category is UserWarning]


def counted(pair):
    return STATED | {"sensitivity": pair}


def decided(pair):
    return LOSSES | {"accuracies": {"A": pair}}


MISTAKES = {
    "too many people": (accuracy, COUNTS | {"tn": 10**12 + 1}, "tn", m.ArgumentNotCount),
    "a frame": (accuracy, COUNTS | {"tp": pd.DataFrame([1])}, "tp", m.ArgumentIsFrame),
    "a truth value": (accuracy, COUNTS | {"tp": True}, "tp", m.ArgumentNotNumeric),
    "complex": (accuracy, COUNTS | {"tp": [1j]}, "tp", m.ArgumentNotNumeric),
    "dates": (accuracy, COUNTS | {"tp": np.array([5], "M8[D]")}, "tp", m.ArgumentNotNumeric),
    "durations": (accuracy, COUNTS | {"tp": np.array([5], "m8[D]")}, "tp", m.ArgumentNotNumeric),
    "words": (accuracy, COUNTS | {"tp": ["a"]}, "tp", m.ArgumentNotNumeric),
    "nobody": (accuracy, dict.fromkeys(COUNTS, 0), "tp, fp, fn and tn", m.ArgumentsCountNobody),
    "two halves": (
        accuracy,
        COUNTS | {"tp": math.nan, "tn": math.nan},
        "tp, fp, fn and tn",
        m.ArgumentsCountNobody,
    ),
    "negative correct": (predictive_values, counted((-1, 5)), "sensitivity", m.ArgumentNotCount),
    "huge total": (predictive_values, counted((1, 10**12 + 1)), "sensitivity", m.ArgumentNotCount),
    "fractional total": (predictive_values, counted((1, 2.5)), "sensitivity", m.ArgumentNotCount),
    "of nobody": (predictive_values, counted((0, 0)), "sensitivity", m.ArgumentZero),
    "uneven tuple": (predictive_values, counted(([1, 2], [3, 4, 5])), "sensitivity", m.ShapesDiffer),
    "missing share": (predictive_values, counted(math.nan), "sensitivity", m.ArgumentNotProportion),
    "nobody tested": (
        prevalence,
        SURVEY | {"positive": 0, "tested": 0},
        "positive and tested",
        m.ArgumentsCountNobody,
    ),
    "no positives given": (
        prevalence,
        SURVEY | {"positive": math.nan},
        "positive and tested",
        m.ArgumentsCountNobody,
    ),
    "uneven survey": (
        prevalence,
        SURVEY | {"positive": [1, 2], "tested": [5, 6, 7]},
        "tested",
        m.ShapesDiffer,
    ),
    "nobody screened": (missed_cases, PROGRAMME | {"tested": 0, "confirmed": 0}, "tested", m.ArgumentZero),
    "screened missing": (missed_cases, PROGRAMME | {"tested": math.nan}, "tested", m.ArgumentMissingValue),
    "more cases than people": (
        missed_cases,
        PROGRAMME | {"confirmed": 51},
        "confirmed",
        m.ArgumentAboveTotal,
    ),
    "more positives than people": (
        missed_cases,
        PROGRAMME | {"positive": 51},
        "positive",
        m.ArgumentAboveTotal,
    ),
    "cases without positives": (missed_cases, PROGRAMME | {"positive": 0}, "confirmed", m.ArgumentAboveTotal),
    "three accuracies": (ranking, decided((0.9, 0.8, 0.7)), "accuracies['A']", m.AccuracyNotPair),
    "one accuracy": (ranking, decided((0.9,)), "accuracies['A']", m.AccuracyNotPair),
    "array of values": (
        ranking,
        decided((0.9, [0.8, 0.7])),
        "accuracies['A'], specificity",
        m.ArrayInDecision,
    ),
    "array of totals": (
        ranking,
        decided(((5, [8, 9]), 0.9)),
        "accuracies['A'], sensitivity",
        m.ArrayInDecision,
    ),
    "other test": (accuracy, COUNTS | {"test": "X"}, None, library.NotAmongResults),
    "other study": (accuracy, COUNTS | {"study": "X"}, None, library.NotAmongResults),
    "other test's values": (predictive_values, STATED | {"test": "X"}, None, library.NotAmongResults),
    "other survey": (prevalence, SURVEY | {"population": "X"}, None, library.NotAmongResults),
    "other programme": (missed_cases, PROGRAMME | {"population": "X"}, None, library.NotAmongResults),
    "no table": (screening.analyse, {"tables": {}}, None, library.NoTableGiven),
    "wrong kind": (accuracy, {"table": frame("positive,tested\n1,9")}, None, library.QuestionNotAnswered),
}


@pytest.mark.parametrize(("function", "given", "argument", "kind"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_refused_at_its_argument(function, given, argument, kind):
    with refused(kind) as raised:
        function(**given)
    assert raised.value.problems[0].column == argument


@pytest.mark.parametrize("more", [{"study": "X"}, {"prevalence": None}])
def test_stated_accuracy_has_no_other_study_and_no_prevalence_of_its_own(more):
    with pytest.raises(InputError):
        predictive_values(**STATED | more)


@pytest.mark.parametrize(
    ("function", "given"),
    [
        (screening.analyse, {"tables": [1, 2]}),
        (screening.analyse, {"tables": {"a": 5}}),
        (accuracy, {"table": frame("tp,fp,fn,tn\n1,2,3,4"), "tp": 0}),
        (accuracy, {}),
        (prevalence, {"positive": 1, "tested": 5}),
        (prevalence, {"table": frame("positive,tested\n1,9"), "specificity": 0.9}),
        (missed_cases, {"table": frame("confirmed,tested\n1,9"), "positive": 2}),
    ],
)
def test_the_wrong_sort_of_arguments_is_a_type_error(function, given):
    with pytest.raises(TypeError, match=r"Give either|DataFrame or a path"):
        function(**given)


def test_a_type_error_lists_what_lacks_only_if_some_numbers_were_given():
    said = []
    for table, given in ((None, (1, None)), (None, (None, None)), ("t.csv", (1, None))):
        with pytest.raises(TypeError) as raised:
            arguments.numbers_given(table, dict(zip("ab", given, strict=True)))
        said.append(str(raised.value).partition(". ")[2])
    assert said == ["There is no b.", "", ""]


@pytest.mark.parametrize(
    ("given", "values"),
    [
        (10**12, 1e12),
        (0, 0),
        (" 1,200 ", 1200),
        (np.ma.array([1, 2], mask=[False, True]), [1, np.nan]),
        ([1, pd.NA], [1, np.nan]),
        (pd.Series([None, 2], dtype="Int64"), [np.nan, 2]),
    ],
)
def test_counts_come_in_many_forms_and_a_blank_is_no_zero(given, values):
    np.testing.assert_array_equal(arguments.counts("n", given).values, values)


def test_a_series_that_is_not_numeric_is_named_by_its_type():
    with refused(m.ArgumentNotNumeric, given="bool", is_series=True):
        arguments.numbers("n", pd.Series([True]))


@pytest.mark.parametrize(
    ("given", "cells"),
    [
        (0, [0]),
        ((0, 1), ["0/1"]),
        ((10**12, 10**12), ["1000000000000/1000000000000"]),
        ((1234567, 1234568), ["1234567/1234568"]),
        ([1, 0], [1, 0]),
        ([0, 0], [0, 0]),
        ([1, 0.5], [1, 0.5]),
        ([1, 1, 1], [1, 1, 1]),
        ((0.1, 0.2, 0.3), [0.1, 0.2, 0.3]),
        ([9.0, 10.0], ["9/10"]),
        (pd.Series([(1, 2), (3, 4), (5, 6)]), ["1/2", "3/4", "5/6"]),
        ([(0.1, 0.2, 0.3)], [0.1, 0.2, 0.3]),
        ([[0.1, 0.2], [0.3, 0.4]], [0.1, 0.2, 0.3, 0.4]),
    ],
)
def test_a_proportion_is_counted_or_known(given, cells):
    stated = ProportionArgument.from_argument("p", given)
    assert stated.cells(Elements.broadcast(*stated)) == cells


@pytest.mark.parametrize(
    ("given", "correct"), [([0, 1], 0), ([1, 1], 1), ((1, 1), None), ([1, 2], None), ([1, 0], None)]
)
def test_only_a_list_of_one_person_is_ambiguous(given, correct):
    _, said = warned(predictive_values, **counted(given))
    assert said == ([] if correct is None else [f"sensitivity: {m.AmbiguousPair(correct)}"])


def test_two_ones_beside_an_array_of_prevalences_are_known_values():
    found, said = warned(predictive_values, prevalence=[0.1, 0.2], sensitivity=[1, 1], specificity=0.9)
    assert list(found.npv.posterior.estimate) == [1, 1] and not said
    found, said = warned(prevalence, positive=[5, 10], tested=50, sensitivity=[1, 1], specificity=1)
    assert found.classical.estimate == approx([0.1, 0.2]) and not said


@pytest.mark.parametrize("seed", range(8))
def test_a_blank_count_takes_its_status_out_and_only_half_a_pair_is_warned_of(seed):
    rng = np.random.default_rng(seed)
    cells = rng.integers(1, 50, (2, 2, 6)).astype(float)
    cells[..., 1:][rng.random((2, 2, 5)) < 0.4] = np.nan
    cells[seed % 2, :, 1] = np.nan
    (tp, fn), (fp, tn) = cells
    found, said = warned(accuracy, tp=tp, fn=fn, fp=fp, tn=tn)
    wanted = []
    for names, side in zip((("tp", "fn"), ("fp", "tn")), cells, strict=True):
        if halves := np.flatnonzero(np.isnan(side).sum(axis=0) == 1).tolist():
            wanted.append(f"{m.HalfOfPair(names)} {m.AtElement(halves[:1], len(halves) - 1)}")
    assert said == wanted
    assert found.sensitivity.classical.estimate == approx(tp / (tp + fn), nan_ok=True)
    assert found.specificity.classical.estimate == approx(tn / (tn + fp), nan_ok=True)


def test_counts_at_their_bounds_are_taken():
    assert prevalence(positive=1, tested=1, sensitivity=1, specificity=1).classical.estimate == 1
    found = prevalence(positive=[0, 0, 5], tested=[0, 1, 5], sensitivity=1, specificity=1)
    assert found.apparent == approx([np.nan, 0, 1], nan_ok=True)
    assert found.note[0] == str(m.ElementCountsNobody())
    assert missed_cases(tested=1, positive=1, confirmed=1, sensitivity=(1,)).mean == 0
    assert np.shape(missed_cases(**PROGRAMME | {"sensitivity": (0.5,)}).mean) == ()


def test_a_programme_that_found_nobody_asks_for_what_was_expected():
    found, said = warned(missed_cases, **PROGRAMME | {"confirmed": [5, 0]})
    assert found.mean == approx([5, np.nan], nan_ok=True)
    assert said == [f"{found.note[1]} {m.GiveExpectedCases()} {m.AtElement([1], 0)}"]


@pytest.mark.parametrize(
    ("measure", "value", "warnings_"),
    [
        ("sensitivity", 0.9, 1),
        ("specificity", 0.9, 1),
        ("sensitivity", (9, 10), 0),
        ("specificity", (9, 10), 0),
    ],
)
def test_a_prior_for_a_known_value_is_warned_of(measure, value, warnings_):
    given = STATED | {"sensitivity": 0.7, "specificity": 0.7, measure: value}
    _, said = warned(predictive_values, **given, priors={measure: [8, 2]})
    assert len(said) == warnings_ and all(one.startswith("priors") for one in said)


def test_labels_name_the_elements_only_where_they_fit_the_shape():
    series = arguments.numbers("s", pd.Series([1, 5], ["a", "b"]))
    grid = arguments.numbers("g", [[9], [2]])
    alone, both = Elements.broadcast(series), Elements.broadcast(series, grid)
    assert (alone.names(), alone.name(1)) == (["a", "b"], "b")
    assert (both.names(), both.name(2)) == (["0, 0", "0, 1", "1, 0", "1, 1"], "1, 0")
    with refused(m.ArgumentAboveTotal, value=5, total="g") as raised:
        arguments.require_within(series, grid)
    assert raised.value.problems[0].remarks == (m.AtElement([1, 1], 0),)
    cause = m.ArgumentZero()
    assert [one.remarks for one in alone.warnings(np.array([False, True]), cause)] == [(m.AtElement("b", 0),)]
    assert [one.remarks for one in Elements().warnings(np.array([True]), cause)] == [()]
    with refused(m.ArgumentNotCount) as raised:
        arguments.counts("n", -1)
    assert raised.value.problems[0].remarks == ()
    with refused(m.IndexesDiffer, other="s"):
        Elements.broadcast(series, series, arguments.numbers("t", pd.Series([1, 5])))


@pytest.mark.parametrize(
    ("place", "renamed"),
    [
        (("made", 2, "tp"), (None, None, "tp")),
        (("frame", 2, "a.b.tp"), ("table", 2, "a.b.tp")),
        (("own.csv", 2, "tp"), ("own.csv", 2, "tp")),
        ((None, None, "a.b"), (None, None, None)),
        ((None, None, "a.b.costs"), (None, None, "costs")),
        ((None, None, "a.bc"), (None, None, "a.bc")),
        ((None, None, None), (None, None, None)),
    ],
)
def test_a_problem_is_placed_at_the_callers_argument(place, renamed):
    found = Renaming(("made",), {"frame": "table"}, "a.b").apply(Problem(m.ArgumentZero(), *place))
    assert found[1:4] == renamed and isinstance(found, InArgument) == (renamed[0] is None)


@pytest.mark.parametrize("named", [True, False])
def test_an_error_in_a_survey_beside_stated_accuracy_names_the_table(named):
    table = frame("positive,tested\n-1,9")
    with pytest.raises(InputError) as raised:
        prevalence({"survey": table} if named else table, sensitivity=0.9, specificity=0.9)
    assert raised.value.problems[0][1:3] == ("survey" if named else "table", 1)


def test_a_list_of_one_is_a_known_value_and_an_empty_list_is_refused():
    assert predictive_values(**counted([1])).npv.posterior.estimate == approx([1])
    with refused(m.ArgumentEmpty):
        predictive_values(**counted([]))


def test_an_array_beside_a_series_takes_its_labels():
    found = accuracy(**COUNTS | {"tp": [1, 2], "tn": pd.Series([8, 9], ["a", "b"])})
    assert list(found.to_frame().study.unique()) == ["a", "b"]
