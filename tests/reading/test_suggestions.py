"""A suggested line does what its message says, and advice from guessed tests says so."""

import pytest
from diagnostics import notes, only
from helpers import analyse, read

from screening.messages.notes import GuessedTests
from screening.messages.reading.people import CountOrPerson
from screening.messages.reading.suggestions import LineGives, as_setting
from screening.problems import errors

ROWS = [("pos", 1), ("neg", 0), ("pos", 0), ("neg", 1)] * 10


def listing(heading, cell):
    return f"id,rapid,reference,{heading}\n" + "".join(
        f"p{i},{a},{b},{cell(i)}\n" for i, (a, b) in enumerate(ROWS)
    )


@pytest.mark.parametrize(
    "text",
    [
        listing("n", lambda i: 4 + i % 5),
        listing("B", lambda i: 1 + i % 2),
        listing("B", lambda i: ["pos", "neg", "ND"][i % 3]),
        listing("B", lambda i: ["pos", "neg", "equivocal"][i % 3]),
    ],
    ids=["count", "codes", "unknown", "inconclusive"],
)
def test_a_pasted_line_gives_the_people_that_it_promised(text, tmp_path):
    refusals = errors(read(tmp_path, {"t.csv": text}).problems)
    offered = [remark for problem in refusals for remark in problem.remarks if isinstance(remark, LineGives)]
    assert len(offered) > 1
    for remark in offered:
        reading = read(tmp_path, {"dataset.yaml": as_setting(remark.line).strip("`")})
        (sample,) = reading.evidence.samples
        assert not reading.refused and sum(sample.diseased) + sum(sample.healthy) == remark.contents.people


def test_the_size_of_the_study_is_not_offered_as_a_count(tmp_path):
    (remark,) = only(read(tmp_path, {"t.csv": listing("N_Total", lambda i: 40)}), CountOrPerson).remarks
    assert remark.line == {"columns": {"count": []}} and remark.contents.people == 40


@pytest.mark.parametrize(
    ("columns", "tests", "expected"),
    [({}, [], True), ({}, ["rapid"], False), ({"tests": ["rapid"]}, [], False)],
)
def test_a_scenario_says_when_its_tests_were_guessed(columns, tests, expected):
    text = listing("itching", lambda i: ["yes", "no"][i % 3 > 0])
    found = analyse(text, columns=columns, scenarios={"clinic": {"prevalence": 0.1, "tests": tests}})
    assert bool(notes(found, "scenarios", GuessedTests)) == expected
