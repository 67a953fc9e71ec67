"""Files that could pass for something that they are not. `|` is a line break."""

import pytest
from diagnostics import causes
from helpers import counts, read, xlsx

from screening.messages.private import Private
from screening.messages.reading import (
    cells,
    checks,
    layout,
    markers,
    people,
    printed,
    reported,
    results,
    totals,
)

TABLE = {"+": (45, 10), "-": (5, 90)}
STUDIES = "Study,TP,FP,FN,TN|A,10,2,3,40|B,20,3,4,50|"


@pytest.fixture
def reading(tmp_path):
    return lambda text, settings="": read(
        tmp_path, {"t.csv": text.replace("|", "\n"), "dataset.yaml": settings}
    )


@pytest.mark.parametrize(
    ("text", "settings", "error"),
    [
        (
            ",Culture +,Culture -|Uni-Gold +,45,10|Uni-Gold -,5,90",
            "",
            printed.PrintedReferenceUnclear(["Uni-Gold", "Culture"]),
        ),
        (
            ",Biopsy +,Biopsy -|Fever,45,10|No fever,5,90",
            "",
            printed.PrintedReferenceUnclear(["fever", "Biopsy"]),
        ),
        (
            ",Cancer,No cancer|RDT +,45,10|RDT -,5,90",
            "columns: {reference: Histology}",
            printed.PrintedReferenceUnclear(["RDT", "cancer"]),
        ),
        ("id,elisa,reference,total|1,1,1,12|2,0,0,7|3,1,0,3|4,0,1,9", "", people.CountOrPerson(rows=4)),
        ("elisa,reference,Count (eggs/g)|1,1,12|1,1,70|0,0,0", "", people.CountOrPerson(rows=3)),
        (
            "elisa,disease,weight|1,1,45|1,0,10|0,1,5|0,0,90",
            "columns: {tests: elisa}",
            people.CountOrPerson(rows=4),
        ),
        (",Diseased (%),Healthy (%)|Positive,90,5|Negative,10,95", "", printed.PrintedPercentages()),
        (
            "Result,Cases % (n),Controls % (n)|Positive,90 (45),5 (10)|Negative,10 (5),95 (190)",
            "",
            printed.PrintedPercentages(),
        ),
        (
            "Result,Cases (n=50),Controls (n=200)|Positive,90,5|Negative,10,95",
            "",
            totals.HeadingTotalWrong(50, 100),
        ),
        (
            ",Cases (n=50),Controls (n=200)|RDT +,90,5|RDT -,10,95",
            "",
            printed.PrintedSizeWrong("Cases (n=50)", 50, 100),
        ),
        ("Site,Positive (per 1000),Tested|A,12,5000", "", layout.IncompleteHeader("survey", ["positive"])),
        (
            "elisa,status|+,Case|-,Disease (excluded)",
            "",
            results.UnknownResult(Private("Disease (excluded)")),
        ),
        ('elisa,"Disease (1=no, 0=yes)"|1,0|0,1', "", results.HeadingContradictsCodes(1, "no")),
        ("elisa,disease,n|pos,yes,45|,no,10|neg,yes,5|,no,90", "", people.BlankMayRepeat()),
        ("elisa,reference|Positive,1|Negative,0|-,1", "", results.AmbiguousDash()),
        (
            "Test,Sensitivity,Specificity,N positive,N negative|A,0.8,0.9,50,100",
            "",
            checks.SurveyOrReported(),
        ),
        ("Test,Sensitivity % (90% CI),Specificity|A,80 (70-88),0.9", "", reported.IntervalLevelNot95()),
        (
            "OD\treference|1,234\t1|2,105\t0",
            "cutoffs: {OD: 1.5}",
            cells.AmbiguousThousandsMark(Private("1,234"), is_count=False),
        ),
        ("load,reference|10³,1|5,0", "cutoffs: {load: 100}", cells.MeasurementNotANumber(Private("10³"))),
        (
            "PSA,reference|9,1|3,0|5,9",
            "cutoffs: {PSA: 4}\nvalues: {missing: [9]}",
            markers.MissingCodeOrMeasurement("9"),
        ),
        ("tp,fp,fn,tn|1,256,49,14,461", "", layout.RowTooWide()),
        ("id,Result,Control,Disease|1,+,1,1|2,+,1,0|3,-,1,0", "", people.RepeatedPattern()),
    ],
)
def test_a_doubt_is_a_refusal(reading, text, settings, error):
    found = reading(text, settings)
    assert found.refused and error in causes(found)


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("elisa,disease,No. of patients|1,1,45|1,0,10|0,1,5|0,0,90", ""),
        ("elisa,disease,weight|1,1,45|1,0,10|0,1,5|0,0,90", "columns: {count: weight}"),
        ("Result,Cases,No cases|+,45,10|-,5,90", ""),
        ("elisa,status,n|+,Case,45|+,No case,10|-,Case,5|-,No case,90", ""),
        ("Result,Diseased,Healthy|+,45,10|-,5,90|,50,100", ""),
        (",Malignant,Benign,PPV|Positive,45 (TP),10 (FP),82%|Negative,5 (FN),90 (TN),", ""),
        (",Disease (+ve),Disease (-ve)|Uni-Gold positive,45,10|Uni-Gold negative,5,90", ""),
        (",Cancer,No cancer|RDT +,45,10|RDT -,5,90", ""),
        (
            "Ct,reference,n|20,1,45|30,0,10|Undetermined,1,5|0,0,90",
            'cutoffs: {Ct: "<= 35"}\nvalues: {columns: {Ct: {negative: [0, Undetermined]}}}',
        ),
        ('"tp"\t"fp"\t"fn"\t"tn"|"Lee"\t45\t10\t5\t90', ""),
    ],
)
def test_what_is_plain_is_read(reading, text, settings):
    assert counts(reading(text, settings)) == TABLE


def test_an_empty_count_says_that_each_row_is_a_person(reading):
    assert counts(reading("id,elisa,reference,total|1,1,1,12|2,0,0,7", "columns: {count: []}")) == {
        "+": (1, 0),
        "-": (0, 1),
    }


@pytest.mark.parametrize(
    ("text", "studies"),
    [
        *(
            (f"{STUDIES}{word},30,5,7,90", "AB")
            for word in ("Pooled", "Sub-total", "All patients", "Total.", "")
        ),
        (f"{STUDIES}Subtotal,30,5,7,90|C,1,1,1,1|D,2,2,2,2|Subtotal,3,3,3,3|Total,33,8,10,93", "ABCD"),
        ("Study,Sensitivity,Specificity|A,8/10,9/10|B,7/10,9/10|Overall,15/20,18/20", "AB"),
        ("Study,Sensitivity,Specificity|A,8/10,9/10||B,8 of 10,9 of 10", "AB"),
        ('"","TP","FN","FP","TN"|"1",5,1,2,9|"2",6,1,2,9', "12"),
    ],
)
def test_which_rows_are_studies(reading, text, studies):
    assert [sample.study for sample in reading(text).evidence.samples] == list(studies)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"{STUDIES}National,30,5,7,90", totals.SumKeptAsData()),
        (f"{STUDIES}Overall,31,5,7,90", totals.LabelNotATotal("Overall")),
        ("Site,Tested,Positive,Inconclusive|A,100,10,25", checks.InconclusiveCountsNotRead(["Inconclusive"])),
        ("Test,Sensitivity,Specificity,N|A,0.8,0.9,200", reported.PrecisionNotRead(["N"])),
        (
            "Test,Sensitivity (%),Specificity (%)|A,85,90|B,0.91,80",
            reported.ReadAsPercentage("sensitivity", ["0.91"]),
        ),
    ],
)
def test_what_is_kept_or_left_out_on_a_guess_is_warned_about(reading, text, warning):
    found = reading(text)
    assert not found.refused and warning in causes(found)


@pytest.mark.parametrize(
    "text",
    [
        "Sensitivity,Specificity,Sensitivity 95% CI,Specificity 95% CI|0.8,0.9,0.7-0.88,0.85-0.95",
        "sens,sens_lci,sens_uci,spec,LCI,UCI|0.8,0.7,0.88,0.9,0.85,0.95",
        "Sensitivity,n,95% CI,Specificity,n,95% CI|0.8,50,0.7-0.88,0.9,99,0.85-0.95",
    ],
)
def test_intervals_are_found_wherever_they_stand(reading, text):
    assert reading(text).evidence.reports[0].lower == [0.7, 0.85]


def test_a_printed_exposure_table(reading):
    assert reading(",Controls,Cases|Exposed,47,32|Not exposed,17,45").evidence.exposures[0][3:] == (
        32,
        47,
        45,
        17,
    )


def test_a_census_is_neither_the_name_nor_the_number_tested(reading):
    (survey,) = reading(
        "District,Population,Total,Number sampled,Positive|North,20000,900,100,7"
    ).evidence.surveys
    assert (survey.population, survey.counts) == ("North", (7, 93))


def test_a_table_that_is_passed_over_is_named(tmp_path):
    other = [["x", "y", "z"], ["up", 45, 10], ["down", 5, 90]]
    book = xlsx(One=[["tp", "fp", "fn", "tn"], [5, 1, 2, 9]], Two=other)
    found = read(tmp_path, {"a.xlsx": book, "b.txt": "\n".join("\t".join(map(str, row)) for row in other)})
    assert [problem.file for problem in found.problems] == ["set/a.xlsx", "set/b.txt"] and not found.refused
