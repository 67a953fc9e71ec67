"""Tables as journals print them."""

import pytest
from diagnostics import only
from helpers import counts, read, xlsx

from screening.messages.reading import printed as messages
from screening.messages.reading.layout import CrossTableOrSurvey

ONE = {"+": (56, 49), "-": (14, 461)}
TWO = {"++": (139, 7), "+-": (4, 0), "-+": (1, 23), "--": (0, 51)}


def lines(text):
    return {"t.csv": text.replace(" | ", "\n")}


@pytest.mark.parametrize(
    "text",
    [
        "Test result,Diseased,Not diseased,Total | Positive,56,49,105 | Negative,14,461,475 | "
        "Total,70,510,580",
        ",Test negative,Test positive | Disease absent,461,49 | Disease present,14,56",
        "Status,Positive,Negative,Total | Diseased,56,14,70 | Healthy,49,461,510 | Total,105,475,580",
        "Table 1. The results | ,Gold standard,, | ELISA,Positive,Negative,Total | Positive,56,49,105 | "
        "Negative,14,461,475",
        ",,Disease,,Total | ,,Present,Absent, | Screening,+,56,49,105 | ,−,14,461,475 | ,Total,70,510,580",
        ",ELISA, | Reference standard,+,- | +,56,14 | -,49,461 | Note: counts of people",
        ",Cancer (n=70),No cancer (n=510) | Positive test,56 (80%),49 (10%) | Negative test,14 (20%),461 "
        "(90%)",
        "Test \\ Disease,Yes,No | Yes,56,49 | No,14,461",
        ",D+,D- | T+,56,49 | T-,14,461",
        ",D+,D-,Notes | T+,56,49,checked | T-,14,461,",
        "Disease,Test+,Test- | Present,56,14 | Absent,49,461",
        ",Cases,Controls | RDT positive,56,49 | RDT negative,14,461",
        ",PCR+,PCR- | Test+,56,49 | Test-,14,461",
    ],
)
def test_a_2x2_table(text, tmp_path):
    assert counts(read(tmp_path, lines(text))) == ONE


@pytest.mark.parametrize(
    "text",
    [
        ",Diseased,,Healthy, | ,B +,B -,B +,B - | A +,139,4,7,0 | A -,1,0,23,51",
        ",Diseased,,,Healthy,, | ,B,,,B,, | A,+,-,Total,+,-,Total | +,139,4,143,7,0,7 | -,1,0,1,23,51,74 | "
        "Total,140,4,144,30,51,81",
        ",,B+,B- | Diseased,A+,139,4 | ,A-,1,0 | Healthy,A+,7,0 | ,A-,23,51",
        ",B+,B- | Diseased,, | A+,139,4 | A-,1,0 | Healthy,, | A+,7,0 | A-,23,51",
        "Diseased,B+,B- | A+,139,4 | A-,1,0 | ,, | Healthy,B+,B- | A+,7,0 | A-,23,51",
        "A,B,Diseased,Healthy | +,+,139,7 | ,-,4,0 | -,+,1,23 | ,-,0,51",
        ",Diseased,Healthy | A+ B+,139,7 | A+ B-,4,0 | A-/B+,1,23 | A- B-,0,51",
        ",A+,,A-,,Total | ,B+,B-,B+,B-, | Cases,139,4,1,0,144 | Controls,7,0,23,51,81",
    ],
)
def test_a_2x2x2_table(text, tmp_path):
    reading = read(tmp_path, lines(text))
    assert counts(reading) == TWO and [test.name for test in reading.evidence.tests] == ["A", "B"]


def test_merged_cells(tmp_path):
    cells = [
        ["Result", "Diseased", "", "Healthy", ""],
        ["", "B +", "B -", "B +", "B -"],
        ["A +", 139, 4, 7, 0],
        ["A -", 1, 0, 23, 51],
    ]
    assert counts(read(tmp_path, {"t.xlsx": xlsx(["A1:A2", "B1:C1", "D1:E1"], S=cells)})) == TWO


@pytest.mark.parametrize(
    ("text", "cause", "row", "column"),
    [
        (
            ",Test+,Test-,Total | Diseased,56,14,71 | Healthy,49,461,510",
            messages.PrintedTotalWrong(71, 70),
            2,
            "Total",
        ),
        (",Test+,Test- | Diseased,56, | Healthy,49,461", messages.PrintedCellNotCount(""), 2, "Test-"),
        (
            ",Test+,Test- | Diseased,0.8,0.2 | Healthy,0.1,0.9",
            messages.PrintedCellNotCount("0.8"),
            2,
            "Test+",
        ),
        (
            ",Positive,Negative,Total | Positive,56,49,105 | Negative,14,461,475",
            messages.PrintedReferenceUnclear([]),
            2,
            None,
        ),
        (
            ",Blot+,Blot- | ELISA+,56,49 | ELISA-,14,461",
            messages.PrintedReferenceUnclear(["ELISA", "Blot"]),
            2,
            None,
        ),
        (
            "Group,Positive,Negative,Rate | Diseased,56,14,80% | Healthy,49,461,10%",
            CrossTableOrSurvey(),
            2,
            "Group",
        ),
        (
            ",Diseased,,Healthy, | ,+,-,+,- | +,139,4,7,0 | -,1,0,23,51",
            messages.PrintedTestUnnamed(),
            3,
            None,
        ),
    ],
)
def test_what_is_unclear_or_wrong_is_refused(text, cause, row, column, tmp_path):
    reading = read(tmp_path, lines(text))
    assert reading.refused and (cause, row, column) in [
        (one.cause, one.row, one.column) for one in reading.problems
    ]


def test_each_side_is_suggested_as_the_reference(tmp_path):
    reading = read(tmp_path, lines(",Blot+,Blot- | ELISA+,56,49 | ELISA-,14,461"))
    remarks = only(reading, messages.PrintedReferenceUnclear).remarks
    assert [remark.line["columns"]["reference"] for remark in remarks] == ["ELISA", "Blot"]


def test_the_settings_settle_which_side_is_the_reference(tmp_path):
    files = lines(",ELISA+,ELISA- | Blot+,56,14 | Blot-,49,461") | {
        "dataset.yaml": "columns: {reference: Blot}"
    }
    assert counts(read(tmp_path, files)) == ONE
