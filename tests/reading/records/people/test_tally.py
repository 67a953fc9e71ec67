"""How rows of results add up to the patterns of each study."""

from collections import Counter

import numpy as np
import pytest
from diagnostics import only
from tiny_tables import accepted, cases, cells, errors, places, take

from screening.messages.reading import people, results

WORDS = {"+": "pos", "-": "neg", "?": "", "i": "equivocal"}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", ["positive", "negative", "error", "exclude"])
def test_an_inconclusive_result_changes_only_its_own_test(rule, seed):
    random = np.random.default_rng(seed)
    statuses = "+-" if rule == "error" else "+-?"
    rows = [(*random.choice(list(WORDS), 2), random.choice(list(statuses))) for _ in range(90)]
    expected = Counter()
    for *signs, status in rows:
        wrong = "-" if status == "+" else "+"
        sign = {"positive": "+", "negative": "-", "error": wrong, "exclude": "?"}[rule]
        pattern = "".join(signs).replace("i", sign)
        if pattern != "??" or (status != "?" and "i" not in signs):
            expected[pattern, status] += 1
    table = "|".join(["A,B,reference", *(",".join(map(WORDS.get, row)) for row in rows)])
    (sample,) = accepted(table, f"indeterminate: {rule}").samples
    patterns = sorted({pattern for pattern, _ in expected})
    assert list(cells(sample).items()) == [(p, tuple(expected[p, s] for s in "+-?")) for p in patterns]


def test_an_inconclusive_result_needs_a_rule():
    problem = only(take("A,reference|pos,1|equivocal,0|equivocal,1"), results.InconclusiveResult)
    assert (problem.row, problem.column) == (3, "A")
    assert {line["indeterminate"] for line in problem.suggestions} == {
        "positive",
        "negative",
        "error",
        "exclude",
    }


@cases(
    "table, expected",
    {
        "unverified": (
            "A,reference|pos,1|equivocal,0|equivocal,",
            [(results.InconclusiveAndUnverified, 3, "A")],
        ),
        "another is unverified": ("A,reference|pos,|equivocal,0|neg,1", []),
        "no column of unverified": ("A,diseased,healthy|pos,9,1|equivocal,2,3|neg,1,20", []),
    },
)
def test_only_a_verified_result_can_be_an_error(table, expected):
    assert errors(take(table, "indeterminate: error")) == expected


def test_a_row_without_a_result_keeps_a_side_unsampled():
    table = "A,diseased,healthy|pos,9,|neg,1,|equivocal,2,"
    (sample,) = accepted(table, "indeterminate: exclude|design: cohort").samples
    assert (sample.design, sample.diseased) == ("case-control", [9, 1])


def test_each_study_has_the_tests_that_somebody_had():
    evidence = accepted(
        "study,A,B,reference,n|x,,pos,1,4|x,,neg,0,5|x,pos,pos,1,0|y,pos,neg,1,3|y,neg,neg,0,2"
    )
    assert [(one.tests, one.patterns) for one in evidence.samples] == [
        (["B"], ["+", "-"]),
        (["A", "B"], ["+-", "--"]),
    ]
    assert [test.name for test in evidence.tests] == ["A", "B"]


def test_a_column_of_names_gives_a_sample_for_each_test():
    evidence = accepted("test,result,reference,n|A,pos,1,4|A,neg,0,5|B,pos,1,3|B,neg,0,2")
    assert [(one.tests, one.healthy) for one in evidence.samples] == [(["A"], [0, 5]), (["B"], [0, 2])]
    assert [test[:2] for test in evidence.tests] == [("A", "A"), ("B", "B")]


def test_named_tests_need_one_column_of_results():
    reading = take("test,u,v,reference,n|A,pos,neg,1,4|A,neg,neg,0,5", "columns: {test: test}")
    assert errors(reading) == [(results.NamedTestsNeedOneColumn, None, "test")]


def test_two_columns_may_not_give_one_test():
    reading = take("CRP,CRP >= 5,reference|7,pos,1|2,neg,0", "cutoffs: {CRP: [5]}")
    assert only(reading, results.RepeatedTestHeading).cause.tests == ("CRP >= 5",)


def test_a_stratum_without_results_or_a_reference_is_named_at_its_first_row():
    reading = take("sex,A,reference,n|f,pos,1,4|f,neg,0,5|m,,1,3|m,,0,2|u,pos,,6|u,neg,,7|u,,,1", "by: [sex]")
    empty, survey = only(reading, people.StudyWithoutResults), only(reading, people.StudyTakenAsSurvey)
    assert [(one.row, *one.cause.studies) for one in (empty, survey)] == [(4, "t / sex=m"), (6, "t / sex=u")]
    assert reading.evidence.surveys[0][:5] == ("t", "sex=u", ["A"], ["+", "-"], [6, 7])


def test_a_list_without_a_reference_is_a_survey_without_a_warning():
    reading = take("A,B|pos,|neg,neg|neg,neg")
    assert reading.evidence.surveys[0][3:5] == (["+?", "--"], [1, 2])
    assert not places(reading, people.StudyTakenAsSurvey)


def test_somebody_must_have_a_result():
    assert errors(take("A,reference|NA,1|NA,0", "columns: {tests: [A]}")) == [
        (people.NobodyWithResult, None, None)
    ]


@pytest.mark.parametrize("others", ["", "|y,,pos,1|y,,neg,0"])
def test_a_study_with_only_a_curve_has_results(others):
    table = f"study,CRP,A,reference|x,7.5,,1|x,2.5,,0{others}"
    reading = take(table, "cutoffs: {CRP: []}|columns: {tests: [CRP, A]}")
    assert not reading.refused and not places(reading, people.StudyWithoutResults)
    assert [curve.study for curve in reading.evidence.grades] == ["x"]


@cases(
    "rows, curves",
    {
        "diseased": ("7,pos,1|,neg,0", 1),
        "healthy": (",pos,1|2,neg,0", 1),
        "unverified": (",pos,1|,neg,0|7,pos,", 0),
    },
)
def test_a_curve_needs_a_verified_score(rows, curves):
    assert len(accepted(f"CRP,A,reference|{rows}", "cutoffs: {CRP: [5]}").grades) == curves


def test_a_study_with_a_curve_keeps_its_other_tests():
    evidence = accepted("CRP,A,reference|7.5,pos,1|2.5,neg,0", "cutoffs: {CRP: []}")
    assert cells(evidence.samples[0]) == {"+": (1, 0, 0), "-": (0, 1, 0)} and len(evidence.grades) == 1
