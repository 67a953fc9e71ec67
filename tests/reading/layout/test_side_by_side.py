"""Tests side by side give what the same numbers give one beneath the other."""

import pytest
from helpers import read, xlsx

from screening.messages.reading import layout as messages

BODY = "A,45,10,5,90,30,4,20,96\nB,20,3,2,50,,,,\nC,NR,NR,NR,NR,9,1,3,40\n"
STACKED = "study,test,tp,fp,fn,tn\nA,{0},45,10,5,90\nA,{1},30,4,20,96\nB,{0},20,3,2,50\nC,{1},9,1,3,40\n"
CELLS = ("TP", "FP", "FN", "TN")


def evidence(folder, text, settings="{}"):
    reading = read(folder, {"t.csv": text, "dataset.yaml": settings})
    assert not reading.refused, reading.problems
    return reading.evidence


@pytest.mark.parametrize(
    ("form", "names"),
    [
        ("{cell}{test}", ("1", "2")),
        ("{cell}_{test}", ("CT", "MRI")),
        ("{test} {cell}", ("PET-CT", "CT")),
        ("{cell}.{test}", ("x", "y")),
        ("{cell} ({test})", ("CT", "Xpert Ultra")),
    ],
)
def test_names_in_the_headings(form, names, tmp_path):
    headings = ",".join(form.format(cell=cell, test=test) for test in names for cell in CELLS)
    wide = evidence(tmp_path / "wide", f"study,{headings}\n{BODY}")
    assert wide == evidence(tmp_path / "long", STACKED.format(*names))


@pytest.mark.parametrize("upper", [",CT,,,,MRI,,,", "study,CT,CT,CT,CT,MRI,MRI,MRI,MRI"])
def test_names_above_the_headings(upper, tmp_path):
    wide = evidence(tmp_path / "wide", f"{upper}\nstudy,TP,FP,FN,TN,TP,FP,FN,TN\n{BODY}")
    assert wide == evidence(tmp_path / "long", STACKED.format("CT", "MRI"))


def test_merged_names_in_a_workbook(tmp_path):
    rows = [["Study", "CT", "", "", "", "MRI"], ["", *CELLS, *CELLS], ["A", 45, 10, 5, 90, 30, 4, 20, 96]]
    reading = read(tmp_path, {"t.xlsx": xlsx(merged=["A1:A2", "B1:E1", "F1:I1"], Data=rows)})
    assert [(s.tests, s.diseased) for s in reading.evidence.samples] == [
        (("CT",), [45, 5]),
        (("MRI",), [30, 20]),
    ]


@pytest.mark.parametrize(
    "header",
    [
        "study,sens_CT,95% CI,spec_CT,95% CI,sens_MRI,95% CI,spec_MRI,95% CI",
        "study,sens_CT,sens_CT_ci,spec_CT,spec_CT_ci,sens_MRI,sens_MRI_ci,spec_MRI,spec_MRI_ci",
        ",CT,,,,MRI,,,\nstudy,Sensitivity,95% CI,Specificity,95% CI,Sensitivity,95% CI,Specificity,95% CI",
    ],
)
def test_reported_accuracies_keep_their_intervals(header, tmp_path):
    ct, mri = "0.9,0.8-0.95,0.7,0.6-0.8", "0.6,0.5-0.7,0.8,0.7-0.9"
    wide = evidence(tmp_path / "wide", f"{header}\nA,{ct},{mri}")
    stacked = f"study,test,sensitivity,95% CI,specificity,95% CI\nA,CT,{ct}\nA,MRI,{mri}"
    assert repr(wide) == repr(evidence(tmp_path / "long", stacked))


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("study,tp,fp,fn,tn,tp2,fp2,fn2,tn2", messages.SideBySideUnnamed(["tp", "fp", "fn", "tn"])),
        (
            "study,tp1,fp1,fn1,tn1,tp2,fp2,fn2,other",
            messages.SideBySideInconsistent(messages.IncompleteBlock("2", ("tn",))),
        ),
        (",,CT,,,,MRI,,\nstudy,TP,FP,FN,TN,TP,FP,FN,TN", messages.SeveralColumnsForRole("tp", ["TP", "TP"])),
    ],
)
def test_unclear_blocks_are_refused(header, cause, tmp_path):
    problem = read(tmp_path, {"t.csv": f"{header}\n{BODY}"}).problems[0]
    assert problem.cause == cause


def test_reading_one_block_alone_is_suggested(tmp_path):
    (problem,) = read(tmp_path, {"t.csv": f"study,tp,fp,fn,tn,tp2,fp2,fn2,tn2\n{BODY}"}).problems
    (remark,) = problem.remarks
    assert remark.line == {"columns": {"tp": "tp", "fp": "fp", "fn": "fn", "tn": "tn"}}


def test_named_columns_choose_one_block(tmp_path):
    text = f"study,tp,fp,fn,tn,tp2,fp2,fn2,tn2\n{BODY.splitlines()[0]}"
    (sample,) = evidence(tmp_path, text, "columns: {tp: tp2, fp: fp2, fn: fn2, tn: tn2}").samples
    assert sample.diseased == [30, 20]
