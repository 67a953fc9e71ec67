"""A person on several rows, or a study in several files, gives what one row for each person gives."""

import numpy as np
import pytest
from diagnostics import only
from helpers import counts, read

from screening.messages.reading import repeated_people as messages
from screening.messages.reading.across_files import StudyInSeveralFiles
from screening.messages.reading.results import UnknownResult
from screening.messages.reading.unread import ColumnNotRead, UnreadColumn
from screening.reading.formats import text as text_format

SCALES = "cutoffs: {CRP: [5]}\ngrades: {smear: [none, few, many]}\n"
TESTS = ("RDT", "CRP", "smear", "culture")
SETTINGS = SCALES + "columns: {reference: culture}\nby: [sex]\n"


def people(number=60):
    random = np.random.default_rng(1)
    choices = (["F", "M"], ["pos", "neg", ""], ["1.5", "4", "12"], ["none", "few", "many"], ["pos", "neg"])
    columns = [random.choice(options, number) for options in choices]
    return [(f"P{i}", *row) for i, row in enumerate(zip(*columns, strict=True))]


def text(header, rows):
    return "\n".join([header, *map(",".join, rows)])


def wide(rows):
    return text("id,sex," + ",".join(TESTS), rows)


def long_form(rows):
    return text("id,sex,test,result", [(*p[:2], t, p[2 + i]) for i, t in enumerate(TESTS) for p in rows])


def events(rows):
    visits = [(p[0], "visit", p[1], p[2], "", "", "") for p in rows]
    laboratory = [(p[0], "lab", "", "", *p[3:]) for p in rows]
    return text("record_id,redcap_event_name,sex," + ",".join(TESTS), visits + laboratory)


def evidence(folder, files, settings=SETTINGS):
    reading = read(folder, {**files, "dataset.yaml": settings})
    assert not reading.refused, reading.problems
    found = reading.evidence
    return sorted(map(repr, found.samples)), sorted(map(repr, found.grades)), found.tests


@pytest.mark.parametrize("shape", [long_form, events])
@pytest.mark.parametrize("where", ["", "where: {sex: F}"])
def test_every_shape_gives_the_same_people(shape, where, tmp_path):
    settings = SETTINGS + where
    if shape is events:
        settings = settings.replace("culture}", "culture, tests: [RDT, CRP, smear]}")
    found = evidence(tmp_path / "a", {"t.csv": shape(people())}, settings)
    assert found == evidence(tmp_path / "b", {"t.csv": wide(people())}, settings)


@pytest.mark.parametrize(
    ("last", "kind"),
    [("Ann,A,neg,pos", messages.RepeatedResult), ("Ann,C,neg,neg", messages.ConflictingReference)],
)
def test_conflicts_in_a_long_form_are_placed_and_name_nobody(last, kind, tmp_path):
    reading = read(tmp_path, {"t.csv": f"id,test,result,reference\nAnn,A,pos,pos\nAnn,B,pos,pos\n{last}"})
    assert only(reading, kind).row == 4
    assert "Ann" not in str([one.in_full() for one in reading.problems])


def test_a_misspelt_result_keeps_its_own_row(tmp_path):
    rows = "id,test,result,reference\n1,A,pos,pos\n2,A,neg,neg\n1,B,posiitve,pos\n2,B,neg,neg"
    assert only(read(tmp_path, {"t.csv": rows}), UnknownResult).row == 4


def test_sites_number_their_people_afresh(tmp_path):
    rows = "id,site,rdt,reference\n1,N,1,\n1,S,0,\n1,N,,1\n1,S,,0"
    assert counts(read(tmp_path, {"t.csv": rows})) == {"+": (1, 0), "-": (0, 1)}


def test_rows_with_the_same_test_stay_apart(tmp_path):
    rows = "id,rdt,reference\n1,1,1\n1,1,1\n2,0,\n2,,0"
    assert counts(read(tmp_path, {"t.csv": rows})) == {"+": (2, 0), "-": (0, 1)}


def test_lists_of_one_study_are_added_up(tmp_path):
    rows, header = [("ward", *person) for person in people()], "study,id,sex," + ",".join(TESTS)
    parts = {"a.csv": text(header, rows[:25]), "b.csv": text(header, rows[25:])}
    assert evidence(tmp_path / "a", parts) == evidence(tmp_path / "b", {"t.csv": text(header, rows)})


def test_no_part_of_a_table_of_counts_speaks_for_the_study(tmp_path):
    header = "study,tp,fp,fn,tn\n"
    reading = read(tmp_path, {"a.csv": header + "w,45,10,5,90", "b.csv": header + "w,35,10,15,90"})
    assert [list(sample.repeats) for sample in reading.evidence.samples] == [["set"], ["set"]]
    assert only(reading, StudyInSeveralFiles).cause.study == "w"


@pytest.mark.parametrize("shape", [long_form, events])
def test_a_long_list_gives_the_same_people(shape, tmp_path, monkeypatch):
    monkeypatch.setattr(text_format, "LONG_FILE", 200_000)
    everybody = people(14_000)
    settings = SETTINGS.replace("culture}", "culture, tests: [RDT, CRP, smear]}")
    found = evidence(tmp_path / "a", {"t.csv": shape(everybody)}, settings)
    assert found == evidence(tmp_path / "b", {"t.csv": wide(everybody)}, settings)


def test_a_blank_site_that_could_be_either_is_refused(tmp_path):
    rows = "id,site,rdt,reference\n1,N,1,\n1,,,1\n1,S,0,\n1,,,0"
    problem = only(read(tmp_path, {"t.csv": rows}), messages.AmbiguousBlankLabel)
    assert (problem.row, problem.column) == (3, "site")


def test_a_part_with_nobody_verified_is_added_too(tmp_path):
    header, first, second = (
        "study,id,rdt,reference\n",
        "x,1,1,1\nx,2,0,0\nx,3,0,0\n",
        "x,4,1,\nx,5,0,\nx,6,0,\n",
    )
    parts = evidence(tmp_path / "a", {"a.csv": header + first, "b.csv": header + second}, "{}")
    assert parts == evidence(tmp_path / "b", {"t.csv": header + first + second}, "{}")


def test_a_long_form_may_name_its_tests_under_another_heading(tmp_path):
    rows = "id,Method,result,reference\n1,A,pos,1\n1,B,neg,1\n2,A,neg,0\n2,B,neg,0"
    assert counts(read(tmp_path, {"t.csv": rows})) == {"+-": (1, 0), "--": (0, 1)}


def test_a_further_column_of_results_is_named(tmp_path):
    rows = "id,test,result,ELISA,reference\n1,A,pos,pos,1\n1,B,neg,pos,1\n2,A,neg,neg,0\n2,B,neg,neg,0"
    problem = only(read(tmp_path, {"t.csv": rows}), ColumnNotRead)
    assert problem.column == "ELISA" and problem.cause.columns == (UnreadColumn("ELISA", 3, "long form"),)
