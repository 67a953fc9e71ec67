"""Tables with one study a row: counts, paired counts and exposure."""

import pytest
from diagnostics import causes, only
from tiny_tables import accepted, cases, cells, errors, places, take

from screening.messages.reading.source import BlankNameReplaced
from screening.messages.reading.studies import CountsIncomplete, PairedTestsOneName

FULL = "study,tp,fn,diseased,fp,tn,healthy"
PAIRED = "study,test 1,test 2," + ",".join(
    f"{status} {signs}" for status in ("diseased", "healthy") for signs in ("pp", "pn", "np", "nn")
)
EXPOSURE = "exposed cases,exposed controls,unexposed cases,unexposed controls"


@cases(
    "row, tp, fn, fp, tn",
    {
        "tp": (",2,11,3,40,43", 9, 2, 3, 40),
        "fn": ("9,,11,3,40,43", 9, 2, 3, 40),
        "fp": ("9,2,11,,40,43", 9, 2, 3, 40),
        "tn": ("9,2,11,3,,43", 9, 2, 3, 40),
        "nobody left": ("9,,9,,40,40", 9, 0, 0, 40),
    },
)
def test_a_blank_cell_is_the_total_less_the_other(row, tp, fn, fp, tn):
    (sample,) = accepted(f"{FULL}|x,{row}").samples
    assert cells(sample) == {"+": (tp, fp, 0), "-": (fn, tn, 0)}


@cases(
    "row, column",
    {"half a total": ("9,,11.5,3,40,43", "diseased"), "half a cell": ("9.5,,11,3,40,43", "tp")},
)
def test_no_remainder_is_blamed_for_another_cell(row, column):
    assert [error[1:] for error in errors(take(f"{FULL}|x,{row}"))] == [(2, column)]


@cases(
    "table",
    {
        "a cell above its total": f"{FULL}|x,12,,11,3,40,43",
        "a wrong sum of diseased": f"{FULL}|x,9,2,12,3,40,43",
        "a wrong sum of healthy": f"{FULL}|x,9,2,11,3,40,44",
        "a wrong total": "study,tp,fn,fp,tn,total|x,9,2,3,40,55",
        "paired, diseased": f"{PAIRED},diseased|x,A,B,1,2,3,4,5,6,7,8,11",
        "paired, healthy": f"{PAIRED},healthy|x,A,B,1,2,3,4,5,6,7,8,27",
        "paired, total": f"{PAIRED},total|x,A,B,1,2,3,4,5,6,7,8,37",
        "exposure": f"{EXPOSURE},total|1,2,3,4,11",
    },
)
def test_totals_must_agree_with_their_cells(table):
    assert [row for _, row, _ in errors(take(table))] == [2]


@cases(
    "row, expected, design, incomplete",
    {
        "complete": ("9,2,3,40", [9, 2, 3, 40], "cohort", []),
        "no healthy": ("9,2,,", [9, 2, 0, 0], "case-control", []),
        "one person": ("1,0,,", [1, 0, 0, 0], "case-control", []),
        "half the healthy": ("9,2,3,", [9, 2, 0, 0], "case-control", [("fp", "tn")]),
        "half the diseased": (",2,3,40", [0, 0, 3, 40], "case-control", [("tp", "fn")]),
    },
)
def test_a_side_counts_only_if_it_is_all_there(row, expected, design, incomplete):
    reading = take(f"study,tp,fn,fp,tn|a,0,0,0,0|b,5,,,|x,{row}", "design: cohort")
    (sample,) = reading.evidence.samples
    assert (sample.study, [*sample.diseased, *sample.healthy], sample.design) == ("x", expected, design)
    assert [cause.roles for cause in causes(reading, CountsIncomplete)] == incomplete


def test_paired_counts_keep_the_order_of_their_tests():
    evidence = accepted(f"{PAIRED}|x,B,A,1,2,3,4,5,6,7,8|y,C,A,2,2,3,4,5,6,7,9")
    assert cells(evidence.samples[0]) == {"++": (1, 5, 0), "+-": (2, 6, 0), "-+": (3, 7, 0), "--": (4, 8, 0)}
    assert [sample.tests for sample in evidence.samples] == [("B", "A"), ("C", "A")]
    assert [test.name for test in evidence.tests] == ["B", "A", "C"]


def test_paired_tests_need_two_names_but_blanks_are_not_one_name():
    problem = only(take(f"{PAIRED}|x,,,1,2,3,4,5,6,7,8|y,A,A,2,2,3,4,5,6,7,9"), PairedTestsOneName)
    assert (problem.cause.test, problem.row, problem.column) == ("A", 3, "test 2")


def test_an_exposure_has_its_stratum_design_and_cells():
    evidence = accepted(f"study,sex,{EXPOSURE}|x,f,1,2,3,4", "by: [sex]|design: cohort")
    assert evidence.exposures == [("x", "sex=f", "cohort", 1, 2, 3, 4)]


@pytest.mark.parametrize("role, default", [("study", "t"), ("test", "set")])
@pytest.mark.parametrize("header, row", [("tp,fn,fp,tn", "9,2,3,40"), ("sensitivity,specificity", "0.9,0.8")])
def test_a_blank_name_is_replaced_with_a_warning(role, default, header, row):
    reading = take(f"{role},{header}|,{row}")
    assert causes(reading, BlankNameReplaced) == [BlankNameReplaced(role, default)]
    assert places(reading, BlankNameReplaced) == [(2, role)]


def names(header, first, second, settings=""):
    samples = accepted(f"{header},tp,fn,fp,tn|{first},9,2,3,40|{second},7,4,5,30", settings).samples
    return [sample.study for sample in samples]


@cases(
    "header, first, second, settings, expected",
    {
        "one author twice": ("author,year", "Li,2001", "Li,2002", "", ["Li / 2001", "Li / 2002"]),
        "a blank year": ("author,year", "Li,2001", "Li,", "", ["Li / 2001", "Li"]),
        "two authors": ("author,year", "Li,2001", "Wu,2002", "", ["Li", "Wu"]),
        "two tests": ("author,year,test", "Li,2001,A", "Li,2002,B", "", ["Li", "Li"]),
        "two cut-offs": ("author,year,cutoff", "Li,2001,5", "Li,2002,9", "", ["Li", "Li"]),
        "years are strata": ("author,year", "Li,2001", "Li,2002", "by: [year]", ["Li", "Li"]),
        "years alone": ("year", "2001", "2002", "", ["2001", "2002"]),
        "row names": ("", "Li", "Wu", "", ["Li", "Wu"]),
        "identifiers": ("id", "Li", "Wu", "", ["Li", "Wu"]),
        "identifiers beside studies": ("id,study", "a,Li", "b,Wu", "", ["Li", "Wu"]),
        "identifiers beside years": ("id,year", "a,2001", "b,2002", "", ["2001", "2002"]),
        "identifiers beside strata": ("id,sex", "a,f", "b,m", "by: [sex]", ["t", "t"]),
        "identifiers beside tests": ("id,test", "a,A", "b,B", "", ["t", "t"]),
    },
)
def test_a_year_or_a_row_name_is_used_only_to_tell_studies_apart(header, first, second, settings, expected):
    assert names(header, first, second, settings) == expected


@cases(
    "header, first, second, settings",
    {
        "the study is named": ("author,year", "Li,2001", "Li,2002", "columns: {study: author}"),
        "equal identifiers": ("id", "2001", "2001", ""),
        "another heading": ("colour", "2001", "2002", ""),
    },
)
def test_other_columns_stay_out_of_the_name(header, first, second, settings):
    assert ["200" in name for name in names(header, first, second, settings)] == [False, False]


def test_a_cell_above_its_total_is_blamed_and_not_the_blank():
    assert "fn" not in [column for *_, column in errors(take(f"{FULL}|x,12,,11,3,40,43"))]


def test_a_cutoff_may_be_blank_in_some_rows():
    assert names("author,year,cutoff", "Li,2001,5", "Li,2002,") == ["Li", "Li"]
