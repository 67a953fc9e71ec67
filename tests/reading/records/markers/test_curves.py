"""The curves, the pairs of curves and the chosen cut-offs that are made while a list is read."""

from unittest import mock

import pytest
from diagnostics import causes
from tiny_tables import accepted, cases, cells, errors, take, uses

from screening.measurements import CutoffChoice, Measurements
from screening.messages.reading import account
from screening.messages.reading import markers as messages
from screening.pipeline import load
from screening.reading import size_limits

CURVE, CHOICE = "cutoffs: {M: []}", "cutoffs: {M: [youden]}"
FOUR = "M,reference|7,1|8,1|2,0|3,0"
STUDY = "study,M,reference|x,7,1|x,8,1|x,2,0|x,3,0"


def test_a_curve_counts_each_status_at_each_score_that_somebody_had():
    reading = take("M,diseased,healthy,unverified|9,5,1,2|4,0,0,0|2,3,20,0|6,0,0,7|NA,1,1,1", CURVE)
    assert reading.evidence.grades[0][:7] == ("t", "", "M", [1, 2, 3], [3, 0, 5], [20, 0, 1], [0, 7, 2])
    assert uses(reading, "M") == (account.MarkerWithoutCutoff("M"),)
    assert not reading.refused and not reading.evidence.samples


@pytest.mark.parametrize("heading, settings", [("study", ""), ("sex", "|by: [sex]")])
def test_each_study_or_stratum_with_values_has_a_curve(heading, settings):
    evidence = accepted(f"{heading},M,reference,n|a,7,1,5|a,2,0,6|b,9,1,3|b,2,0,8|c,,1,4", CURVE + settings)
    assert [(curve.ranks, curve.diseased) for curve in evidence.grades] == [
        ([1, 2], [0, 5]),
        ([1, 3], [0, 3]),
    ]


@pytest.mark.parametrize(
    "table", ["M,reference|7,1|8,1", "M,reference|7,0|8,0", "M,diseased,healthy|7,1,|8,1,"]
)
def test_one_status_is_enough_for_a_curve(table):
    (curve,) = accepted(table, CURVE).grades
    assert sorted([curve.diseased, curve.healthy]) == [[0, 0], [1, 1]]


@cases(
    "tables, settings, kind",
    {
        "weights": ("M,reference,w|7,1,1|2,0,2", CURVE + "|columns: {weight: w}", messages.CurveWithSampling),
        "named tests": (
            "test,M,reference|A,7,1|A,2,0",
            CURVE + "|columns: {test: test}",
            messages.CurveOfSeveralTests,
        ),
        "no values": (
            "M,reference|NA,1|NA,0",
            CURVE + "|columns: {tests: [M]}",
            messages.MarkerWithoutValues,
        ),
        "no reference": ("M,reference|7,|2,|,1", CURVE, messages.CurveWithoutReference),
        "no reference for a choice": ("M,reference|7,|2,|,1", CHOICE, messages.CurveWithoutReference),
        "two files": ({"a": STUDY, "b": STUDY + "|x,4,0"}, CURVE, messages.CurveInSeveralFiles),
        "two studies": (STUDY + "|y,7,1|y,8,1|y,2,0|y,3,0", CHOICE, messages.ChoiceInSeveralStudies),
        "a choice in two files": ({"a": FOUR, "b": FOUR + "|4,0"}, CHOICE, messages.ChoiceInSeveralStudies),
        "unverified": (FOUR + "|5,", CHOICE, messages.ChoiceWithUnverified),
        "one diseased": ("M,reference|7,1|2,0|3,0", CHOICE, messages.ChoiceWithTooFew),
        "one healthy": ("M,reference|7,1|8,1|3,0", CHOICE, messages.ChoiceWithTooFew),
    },
)
def test_a_marker_that_can_have_no_curve_or_choice_is_refused(tables, settings, kind):
    assert errors(take(tables, settings)) == [(kind, None, "M")]


@cases(
    "other, settings",
    {
        "another study": (STUDY.replace("x", "y"), CURVE),
        "another marker": (STUDY.replace("M", "K"), "cutoffs: {M: [], K: []}"),
        "another marker's choice": (
            STUDY.replace("M", "K").replace("x", "y"),
            "cutoffs: {M: [youden], K: [youden]}",
        ),
    },
)
def test_another_file_may_have_another_curve(other, settings):
    assert len(accepted({"a": STUDY, "b": other}, settings).grades) == 2


def test_no_cutoff_of_a_curve_lies_where_a_bound_gives_no_result():
    (curve,) = accepted("M,reference|neg,0|<2,0|5,0|7,1", CURVE + "|low_is_positive: [M]").grades
    assert curve.cutoffs[1] == 6


def test_a_pair_of_markers_is_compared_in_the_people_who_had_both():
    rows = ["9,9,1", "8,1,1", "2,2,0", "3,3,0", "4,4,0", "5,5,", "6,,1", ",6,0", "7,,", ",,1"]
    table = "study,sex,M,K,reference" + "".join(f"|pooled,f,{row}" for row in rows)
    (pair,) = accepted(table, "cutoffs: {M: [], K: []}|by: [sex]").area_pairs
    # M has an area of 1, and K of 1/2. The diseased differ by 0 and 1, and each healthy person by 1/2.
    assert pair == ("pooled (own)", "sex=f", "M", "K", [2, 3, 1], 2, 0.5, [0.5, 0])


@pytest.mark.parametrize("rows", ["9,9,1|2,,0|,3,0", "2,2,0|9,,1|,8,1"])
def test_a_pair_needs_both_statuses(rows):
    assert accepted(f"M,K,reference|{rows}", "cutoffs: {M: [], K: []}").area_pairs == []


def test_a_weighted_list_has_no_pairs():
    table = "M,K,reference,w|9,9,1,1|8,1,1,2|2,2,0,1|3,3,0,3"
    assert accepted(table, "cutoffs: {M: [5], K: [5]}|columns: {weight: w}").area_pairs == []


@pytest.mark.parametrize("value, refused", [("", False), ("4", True)])
def test_only_the_markers_of_a_study_count_towards_its_limit(value, refused, monkeypatch):
    monkeypatch.setattr(size_limits, "TESTS_TOGETHER", 1)
    reading = take(f"study,M,K,reference|x,9,,1|x,2,{value},0|y,,8,1|y,,3,0", "cutoffs: {M: [], K: []}")
    assert [type(cause).__name__ for cause in causes(reading) if cause.severity == "error"] == [
        "TooManyTestsInStudy"
    ] * refused


def test_the_chooser_gets_the_measurements_and_its_choices_become_tests():
    choices = [
        CutoffChoice(-7.0, "one", "clinic", [0.5, 0.6]),
        CutoffChoice(-5.0, "two", "clinic", [0.7, 0.8]),
    ]
    rows = ["2,1", "7,1", "8,0", "9,0", "9,0", ",1"]
    table = "study,sex,M,reference" + "".join(f"|pooled,f,{row}" for row in rows) + "|y,f,,0|y,f,,0"
    with mock.patch.object(load, "choose_cutoffs", return_value=choices) as chooser:
        reading = take(table, "cutoffs: {M: [5, youden]}|low_is_positive: [M]|by: [sex]")
    measurements = Measurements("M", "pooled", [-9, -8, -7, -2], [0, 0, 1, 1], [2, 1, 0, 0], 3, 3)
    assert chooser.call_args.args[0] == measurements
    assert reading.evidence.chosen == [
        ("pooled (own)", "sex=f", "M", "M <= 7", "one", "clinic", [0.5, 0.6]),
        (
            "pooled (own)",
            "sex=f",
            "M",
            "M <= 5",
            "two",
            "",
            [0.7, 0.8],
        ),  # it is stated, so for every scenario
    ]
    assert uses(reading, "M") == (account.MarkerTests(["M <= 7", "M <= 5"]),)
    expected = {"++": (1, 0, 0), "+-": (1, 0, 0), "--": (0, 3, 0), "??": (1, 0, 0)}
    assert cells(reading.evidence.samples[0]) == expected


def test_an_excluded_result_is_no_blank_at_a_chosen_cutoff():
    (sample,) = accepted(FOUR + "|equivocal,1", CHOICE + "|indeterminate: exclude").samples
    assert cells(sample) == {"+": (2, 0, 0), "-": (0, 2, 0)}


def test_a_curve_with_no_shared_score_has_a_reference():
    (curve,) = accepted("M,A,reference|7,pos,1|2,neg,0", CURVE).grades
    assert (curve.diseased, curve.healthy, len(curve.cutoffs)) == ([0, 1], [1, 0], 1)


def test_grades_have_no_cutoffs_between_them():
    assert accepted("M,reference|b,1|a,0", "grades: {M: [a, b]}").grades[0].cutoffs == []
