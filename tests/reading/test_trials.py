"""How a suggested line of settings is tried on a file, and what is said of the result."""

import pytest

from screening import evidence
from screening.evidence import Evidence, Exposure, Report, Sample, Survey
from screening.messages.private import Private
from screening.messages.reading.formats import EmptyFile, NotText
from screening.messages.reading.programs import SpssWeightNotRead
from screening.messages.reading.suggestions import Contents, LineGives, LineLeavesErrors
from screening.problems import InputError, Problem
from screening.reading import suggestions
from screening.reading.suggestions import Trial
from screening.settings import DatasetSettings

LINE = {"sheet": "A"}
NOTHING = Contents(0, None, 0, 0, 0, [])


@pytest.mark.parametrize(
    ("stated", "line", "expected"),
    [
        ({"by": ["a"]}, {"by": ["b", "a"]}, {"by": ["a", "b"]}),
        ({"by": ["a"]}, {"by": "b"}, {"by": ["b"]}),
        ({"by": ["1"]}, {"by": [1]}, {"by": ["1"]}),
        (
            {"columns": {"count": "n", "study": "s"}},
            {"columns": {"count": []}},
            {"columns": {"count": [], "study": "s"}},
        ),
        ({"sheet": "B", "design": "cohort"}, LINE, LINE | {"design": "cohort"}),
        ({"sheet": "B", "files": {"t": LINE, "u": {"sheet": "C"}}}, {"by": "a"}, LINE | {"by": "a"}),
        ({"files": {"t": {"sheet": "B"}}}, LINE, LINE),
        ({"scenarios": {"s": {"prevalence": 0.1}}, "priors": {"prevalence": [2, 3]}}, LINE, LINE),
    ],
)
def test_a_line_is_added_to_the_settings_of_its_file(stated, line, expected):
    changed = suggestions.with_line(DatasetSettings.model_validate(stated), "t", line)
    assert changed == DatasetSettings.model_validate(expected)


def test_the_contents_count_everybody_and_every_table():
    sample = Sample("s", "", "cohort", ["A"], ["+", "-"], [1, 0.9], [4, 8], [16, 32])
    found = Evidence(
        tests=[evidence.Test("A > 1", "A")],
        samples=[sample, sample._replace(stratum="F"), sample._replace(stratum="F", repeats=["A", "B"])],
        surveys=[Survey("p", "M", ["A"], ["+", "-"], [100, 200])],
        reports=[Report("s", "", "A", *[()] * 5)],
        exposures=[Exposure("s", "", "cohort", 1, 2, 3, 4)],
    )
    assert suggestions.contents(found) == Contents(486, 6, 6, 1, 1, ["A > 1"])


@pytest.mark.parametrize(
    ("left", "remarks"),
    [
        pytest.param([], [LineGives(LINE, NOTHING)], id="settled"),
        pytest.param([SpssWeightNotRead()], [LineGives(LINE, NOTHING)], id="only a warning is left"),
        pytest.param(
            [SpssWeightNotRead(), EmptyFile(), EmptyFile()], [LineLeavesErrors(LINE, 2)], id="other errors"
        ),
        pytest.param([EmptyFile(), NotText()], [], id="not settled"),
    ],
)
def test_a_line_is_offered_first_if_it_settles_the_problem(left, remarks):
    problem = Problem(NotText(), remarks=(NOTHING,), suggestions=[LINE])
    found = suggestions.with_trial_remarks(
        [problem], lambda line: Trial(Evidence(), list(map(Problem, left)))
    )
    assert found == [Problem(NotText(), remarks=(*remarks, NOTHING))]


def test_a_line_that_contradicts_the_settings_is_not_offered():
    def attempt(line):
        raise InputError(EmptyFile())

    assert suggestions.with_trial_remarks([Problem(NotText(), suggestions=[LINE])], attempt) == [
        Problem(NotText())
    ]


def test_six_different_lines_are_tried_once_each_with_their_real_values():
    tried = []

    def attempt(line):
        tried.append(line["sheet"])
        return Trial(Evidence(), [])

    problem = Problem(NotText(), suggestions=[{"sheet": Private(name)} for name in "aabcdefga"])
    (found,) = suggestions.with_trial_remarks([problem], attempt)
    assert tried == list("abcdef")
    assert [remark.line["sheet"] for remark in found.remarks] == list(map(Private, "aabcdefa"))


def test_a_remark_withholds_a_test_that_may_be_named_after_a_cell():
    tests = [evidence.Test("A", "A"), evidence.Test("Ada", "Ada"), evidence.Test("B > 1", "B")]
    trial = Trial(Evidence(tests), [], lambda text: text == "A")
    (found,) = suggestions.with_trial_remarks([Problem(NotText(), suggestions=[LINE])], lambda line: trial)
    assert found.remarks[0].contents.tests == ("A", Private("Ada"), "B > 1")
