"""Limits that could pass for tests side by side, and a survey's header that could pass for a person."""

import pytest
from diagnostics import only
from helpers import read

from screening.messages.reading.layout import SectionLabels, SideBySideUnnamed

ESTIMATES = "\na,0.8,0.7,0.88,0.9,0.82,0.95"
SECTIONS = "\nNorth\na,3,9\nSouth\nb,4,9"


def with_limits(form):
    parts = (
        f"{measure},{form.format(measure, 'lower')},{form.format(measure, 'upper')}"
        for measure in ("sensitivity", "specificity")
    )
    return ",".join(["study", *parts])


@pytest.mark.parametrize(
    "form",
    ["{} {} 95% CI", "{} 95% CI {}", "{} ({} 95% CI)", "{}_ci_{}", "{} {} limit", "{1} bound {0}"],
)
def test_limits_named_in_several_words_belong_to_one_test(form, tmp_path):
    reading = read(tmp_path, {"t.csv": with_limits(form) + ESTIMATES})
    assert not reading.problems
    (report,) = reading.evidence.reports
    assert (report.value, report.lower, report.upper) == ([0.8, 0.9], [0.7, 0.82], [0.88, 0.95])


@pytest.mark.parametrize("form", ["{} {} dose", "{} {} 90% CI"])
def test_other_words_are_not_taken_for_limits(form, tmp_path):
    reading = read(tmp_path, {"t.csv": with_limits(form) + ESTIMATES})
    assert only(reading, SideBySideUnnamed).cause.headings == ("sensitivity", "specificity")


def test_tests_may_be_named_in_the_words_of_limits(tmp_path):
    header = "study,sens low limit,spec low limit,sens high limit,spec high limit"
    reading = read(tmp_path, {"t.csv": header + "\na,40/50,45/50,30/50,48/50"})
    assert [test.name for test in reading.evidence.tests] == ["low limit", "high limit"]


@pytest.mark.parametrize("title", ["Survey results", "Survey results,,", "Survey results\n\nBy region"])
@pytest.mark.parametrize("header", ["study,positive,tested", "site,pos,neg"])
@pytest.mark.parametrize("body", [SECTIONS, SECTIONS.replace("th", "th,,")], ids=["bare", "padded"])
def test_a_title_does_not_change_a_survey_in_sections(title, header, body, tmp_path):
    reading = read(tmp_path, {"t.csv": f"{title}\n{header}{body}"})
    assert not reading.refused
    labels = only(reading, SectionLabels)
    assert (labels.cause.labels, labels.row) == (("North", "South"), title.count("\n") + 3)
    assert [survey.population for survey in reading.evidence.surveys] == ["a", "b"]
    assert reading.evidence == read(tmp_path, {"t.csv": header + body}).evidence


@pytest.mark.parametrize(
    "rows",
    [
        "Zebedee,Positive,Negative\nZelda\nZack,1,0\nZoe\nZara,0,1",
        "Zebedee,Positive,tested\nZelda\nZack,Negative,tested\nZoe\nZara,Positive,tested",
    ],
)
def test_people_under_a_title_are_no_survey(rows, tmp_path):
    reading = read(tmp_path, {"t.csv": f"Results\n{rows}"})
    assert reading.refused
    assert "Z" not in str([problem.as_row() for problem in reading.problems])


def test_a_list_with_people_who_have_no_results_stays_a_list(tmp_path):
    text = "id,RDT,notes\np1,Positive,tested\npb\np3,1,x\npd\np5,0,y"
    assert read(tmp_path, {"t.csv": text}).accounts[0].kind == "patterns"


@pytest.mark.parametrize("title", ["", "Survey results\n"])
def test_a_header_that_is_repeated_in_a_later_section_loses_no_row(title, tmp_path):
    header = "study,positive,tested"
    reading = read(tmp_path, {"t.csv": f"{title}{header}\nNorth\na,3,9\nSouth\n{header}\nb,4,9"})
    assert [survey.population for survey in reading.evidence.surveys] == ["a", "b"]


@pytest.mark.parametrize("form", ["{} 95% CI", "{} limit", "95% CI {}", "{}"])
@pytest.mark.parametrize("first", ["estimate", "%", "value"])
def test_limits_in_a_second_tier_of_headings_are_never_tests(first, form, tmp_path):
    tier = f",{first},{form.format('lower')},{form.format('upper')}"
    reading = read(tmp_path, {"t.csv": f"study,Sensitivity,,,Specificity,,\n{tier}{tier}{ESTIMATES}"})
    assert reading.refused or [tuple(one.lower) for one in reading.evidence.reports] == [(0.7, 0.82)]


@pytest.mark.parametrize("names", ["lower,middle,upper", "usual,low,high", "A,B,upper"])
def test_tests_with_names_like_limits_may_stand_side_by_side(names, tmp_path):
    text = f"study,Sensitivity,,,Specificity,,\n,{names},{names}{ESTIMATES}"
    assert [test.name for test in read(tmp_path, {"t.csv": text}).evidence.tests] == names.split(",")
