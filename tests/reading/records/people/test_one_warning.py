"""One cause gives one warning, which lists every column or study that it is about."""

import pytest
from diagnostics import causes, only
from helpers import analyse, counts, read, row

from screening.messages.reading.collection import RepeatedStudy
from screening.messages.reading.people import StudyTakenAsSurvey, StudyWithoutResults
from screening.messages.reading.suggestions import as_setting
from screening.messages.reading.unread import ColumnNotRead

FORTY = [f"q{i}" for i in range(40)]


def people(headings):
    rows = [f"{i % 2},{int(i % 3 == 0)}" + f",{i}.5" * len(headings) for i in range(12)]
    return "\n".join([",".join(["rapid", "reference", *headings]), *rows])


def test_forty_unread_columns_are_one_warning_that_lists_them_all(tmp_path):
    reading = read(tmp_path, {"t.csv": people(FORTY)})
    problem = only(reading, ColumnNotRead)
    assert [column.heading for column in problem.cause.columns] == FORTY
    assert (problem.code, problem.column, problem.silenced) == ("column-not-read", None, False)
    assert len(reading.problems) == 2  # the other says that the test was guessed


def test_each_file_has_its_own_warning(tmp_path):
    reading = read(tmp_path, {"a.csv": people(FORTY[:2]), "b.csv": people(FORTY[2:5])})
    assert [len(cause.columns) for cause in causes(reading, ColumnNotRead)] == [2, 3]


def test_columns_that_are_unread_for_different_reasons_share_the_warning(tmp_path):
    text = "rapid,reference,colour,age\npos,1,red,pos\nneg,0,blue,neg"
    cause = only(read(tmp_path, {"t.csv": text}), ColumnNotRead).cause
    assert cause.columns == (("colour", 2, "no results"), ("age", 3, "covariate"))


def test_columns_that_only_a_survey_can_have_share_the_warning(tmp_path):
    text = "rapid,population_size,confirmed\npos,900,1\nneg,900,0\nneg,900,0"
    reading = read(tmp_path, {"t.csv": text, "dataset.yaml": "columns: {tests: [rapid]}"})
    reasons = [column.reason for column in only(reading, ColumnNotRead).cause.columns]
    assert reasons == ["population size", "confirmed"]


def test_ignoring_the_listed_columns_ends_the_warning_and_changes_no_count(tmp_path):
    before = read(tmp_path, {"t.csv": people(FORTY), "dataset.yaml": "columns: {ignore: [q0]}"})
    cause = only(before, ColumnNotRead).cause
    line = {"columns": {"ignore": [*cause.ignored, *(column.heading for column in cause.columns)]}}
    after = read(tmp_path, {"dataset.yaml": as_setting(line).strip("`")})
    assert not causes(after, ColumnNotRead) and counts(after) == counts(before)


@pytest.mark.parametrize("silence", [[], ["column-not-read"]])
def test_a_silenced_warning_stays_in_the_table(silence):
    problems = analyse(people(FORTY), silence=silence)["problems"]
    assert row(problems, code="column-not-read").silenced == bool(silence)
    assert not row(problems, code="columns-taken-as-tests").silenced


def test_studies_without_results_or_without_a_reference_are_one_warning_each(tmp_path):
    rows = ["a,pos,1", "a,neg,0", "b,,1", "c,,0", "d,pos,", "e,neg,"] * 5
    reading = read(tmp_path, {"t.csv": "\n".join(["study,rapid,reference", *rows])})
    assert only(reading, StudyWithoutResults).cause.studies == ("b", "c")
    assert only(reading, StudyTakenAsSurvey).cause.studies == ("d", "e")


def test_repeated_studies_are_one_warning(tmp_path):
    header = "study,tp,fp,fn,tn\n"
    files = {
        "a.csv": header + "x,9,2,3,40\ny,5,6,7,80\nz,3,1,1,9",
        "b.csv": header + "x,8,1,2,30\ny,4,5,6,70",
    }
    repeats = only(read(tmp_path, files), RepeatedStudy).cause.repeats
    assert repeats == (("x", ("set",), "x (2)"), ("y", ("set",), "y (2)"))
