"""A label written once holds for its block."""

import pytest
from diagnostics import causes
from helpers import read

from screening.messages.reading.checks import LabelsFilledDown
from screening.messages.reading.layout import SectionLabels

A, B, C, D = "a,45,10,5,90", "b,20,3,2,50", "c,9,1,3,40", "d,30,4,20,96"
HEADER = "study,tp,fp,fn,tn"
LABELS = ["ward", "clinic"]


def studies(folder, text, settings):
    reading = read(folder, {"t.csv": text, "dataset.yaml": settings})
    assert not reading.refused, reading.problems
    return [sample.study for sample in reading.evidence.samples], causes(reading)


@pytest.mark.parametrize(
    ("text", "heading", "warning"),
    [
        (f"setting,{HEADER}\nward,{A}\n,{B}\nclinic,{C}\n,{D}", "setting", LabelsFilledDown(["setting"])),
        (
            f"setting,{HEADER}\nward,,,,,\n,{A}\n,{B}\nclinic,,,,,\n,{C}\n,{D}",
            "setting",
            SectionLabels(LABELS, "setting"),
        ),
        (f"{HEADER}\nward,,,,\n{A}\n{B}\nclinic,,,,\n{C}\n{D}", "block", SectionLabels(LABELS, "block")),
    ],
)
def test_where_keeps_the_whole_block(text, heading, warning, tmp_path):
    found, warnings = studies(tmp_path, text, f"where: {{{heading}: clinic}}")
    assert found == ["c", "d"]
    assert warning in warnings


def test_a_column_with_one_label_is_left_alone(tmp_path):
    text = f"blinded,{HEADER}\nblind,{A}\n,{B}\n,{C}"
    assert studies(tmp_path, text, "where: {blinded: blind}")[0] == ["a"]


def test_a_study_written_once_above_its_tests(tmp_path):
    text = "study,test,tp,fp,fn,tn\nA,CT,4,1,2,9\n,MRI,5,1,1,9\nB,CT,7,2,2,8\n,MRI,6,3,3,7"
    assert studies(tmp_path, text, "{}")[0] == ["A", "A", "B", "B"]


def test_a_list_of_people_is_left_alone(tmp_path):
    text = "ward,rdt,reference\neast,1,1\n,1,1\nwest,0,0\n,0,0"
    reading = read(tmp_path, {"t.csv": text, "dataset.yaml": "where: {ward: [east, west]}"})
    assert sum(reading.evidence.samples[0].diseased) == 1


def test_several_such_columns_get_one_warning(tmp_path):
    text = f"setting,kit,{HEADER}\nward,x,{A}\n,,{B}\nclinic,y,{C}\n,,{D}"
    assert LabelsFilledDown(["setting", "kit"]) in studies(tmp_path, text, "by: [setting, kit]")[1]
