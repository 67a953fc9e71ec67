"""Which kind of table a header shows, and which column has which role."""

import pytest
from grids import cases, settings

from screening.reading.layout import kinds

PAIRED = "test 1,test 2," + ",".join(
    f"{s} {p}" for s in ("diseased", "healthy") for p in ("++", "+-", "-+", "--")
)
EXPOSURE = "exposed cases,exposed controls,unexposed cases,unexposed controls"


def assign(kind, text, **keys):
    return kinds.assign(kind, text.split(","), settings(**keys))


@pytest.mark.parametrize(
    ("kind", "headings"),
    [
        ("paired counts", "test_1,test_2,diseased_pn,healthy_np,study,year,diseased,healthy,total"),
        ("counts", "tp,fn,fp,tn,diseased,healthy,study,year,test,cutoff,total"),
        ("exposure", "exposed_cases,unexposed_noncases,study,year,total"),
        ("survey", "positive,confirmed,tested,negative,population,test,round,date,pool_size,population_size"),
        ("reported", "sensitivity,specificity,study,year,test,cutoff,n_diseased,n_healthy"),
        ("reported", "sensitivity_lower,sensitivity_upper,specificity_lower,specificity_upper"),
        ("reported", "sensitivity_interval,specificity_interval"),
        ("cross table", "diseased,healthy,study,unverified,total,test"),
        ("patterns", "reference,count,study,population,test"),
    ],
)
def test_our_own_names_have_their_roles(kind, headings):
    assert assign(kind, headings).roles == {role: [i] for i, role in enumerate(headings.split(","))}


STATED = {
    "tests": ({"columns": {"tests": "x"}}, ["cross table", "patterns"]),
    **{role: ({"columns": {role: "x"}}, ["patterns"]) for role in ("weight", "cluster", "stratum")},
    "a kind": ({"kind": "survey"}, ["survey"]),
    "a kind without the role": ({"kind": "survey", "columns": {"tp": "x"}}, []),
    "every role of a kind": ({"columns": dict.fromkeys(kinds.KINDS["exposure"].roles, "x")}, ["exposure"]),
}


@pytest.mark.parametrize(("keys", "possible"), **cases(STATED))
def test_the_settings_narrow_the_kinds(keys, possible):
    assert kinds.candidates(settings(**keys)) == possible


RECOGNISED = {
    "paired counts before a cross table": (f"{PAIRED},diseased,healthy", {}, "paired counts"),
    "counts before accuracies": ("sensitivity,specificity,tp,fp,fn,tn", {}, "counts"),
    "counts from the margins": ("tp,diseased,tn,healthy", {}, "counts"),
    "three cells": ("tp,fp,fn", {}, None),
    "exposure": (EXPOSURE, {}, "exposure"),
    "confirmed and negative": ("confirmed,negative", {}, "survey"),
    "positive alone": ("positive,x", {}, None),
    "accuracies before a cross table": ("sens,spec,diseased,healthy", {}, "reported"),
    "patterns are left to the caller": ("reference,count", {}, None),
    "only stated headings": ("a,b", {"columns": {"positive": "a", "tested": "b"}}, "survey"),
    "a stated heading is absent": ("tp,fp,fn,tn", {"columns": {"study": "a"}}, None),
}


@pytest.mark.parametrize(("text", "keys", "kind"), **cases(RECOGNISED))
def test_the_first_complete_kind_is_recognised(text, keys, kind):
    found = kinds.recognise(text.split(","), settings(**keys))
    assert (found and found.kind) == kind


NEAREST = {
    "two cells": ("tp,fp", {}, ("counts", ["fn", "tn"])),
    "more than enough of one status": ("tp,fn,diseased", {}, ("counts", ["fp", "tn"])),
    "one cell": ("tp,x", {}, None),
    "one cell of a stated kind": ("tp,x", {"kind": "counts"}, ("counts", ["fn", "fp", "tn"])),
    "one cell and the diseased": ("tp,diseased", {}, None),
    "one cell and the healthy": ("tp,healthy", {}, None),
    "one cell and a study": ("tp,study", {}, None),
    "sensitivity": ("Sensitivity,x", {}, ("reported", ["specificity"])),
    "specificity": ("Specificity,x", {}, ("reported", ["sensitivity"])),
    "tested": ("Tested,x", {}, ("survey", ["positive"])),
    "an abbreviation": ("se,x", {}, None),
    "a first test and one cell": ("test 1,diseased ++", {}, None),
    "a second test and one cell": ("test 2,diseased ++", {}, None),
    "a complete header": ("tp,fp,fn,tn", {}, None),
}


@pytest.mark.parametrize(("text", "keys", "nearest"), **cases(NEAREST))
def test_what_an_incomplete_header_lacks(text, keys, nearest):
    assert kinds.nearest(text.split(","), settings(**keys)) == nearest


@pytest.mark.parametrize(
    ("name", "found"), [("a b", [1]), ("A_B", [0, 1, 2]), ("aB", [0, 1, 2]), ("", []), ("a", [])]
)
def test_a_name_is_found_exactly_or_else_up_to_case_and_spacing(name, found):
    assert kinds.find(name, ["A B", "a b", "a_b", ""]) == found


def test_a_rate_is_no_number_of_people():
    rates = ["TP %", "Percentage", "TP Rate", "cases per 100", "in thousands", "in millions", "Proportion"]
    assert [text for text in rates if not kinds.is_rate(text)] == []
    assert [
        text for text in ("TP", "TP N (%)", "No. (%)", "operated", "persons") if kinds.is_rate(text)
    ] == []


@pytest.mark.parametrize(
    ("kind", "role"),
    [
        *(("reported", role) for role in ("study", "test", "year", "cutoff", "sensitivity", "specificity")),
        *(("reported", f"{m}_{end}") for m in ("sensitivity", "specificity") for end in ("lower", "upper")),
        *(("survey", role) for role in ("population", "pool_size", "date")),
        *(("paired counts", role) for role in ("test_1", "test_2")),
        ("patterns", "reference"),
    ],
)
def test_a_percent_sign_rules_out_only_a_count(kind, role):
    assert assign(kind, f"{role} (%),total (%)").roles == {role: [0]}


CHOICES = {
    "our own word decides": ("counts", "true positive,tp", "tp", [1], None),
    "two other words clash": ("counts", "true pos,true positive", "tp", [1], [1, 0]),
    "our own word twice": ("counts", "tp,TP", "tp", [0], [0, 1]),
    "studies go by preference": ("counts", "paper,author", "study", [1], None),
    "tests go by preference": ("counts", "assay,test name", "test", [1], None),
    "years go by preference": ("counts", "year (x),publication year", "year", [1], None),
    "cut-offs go by preference": ("counts", "cut point,threshold", "cutoff", [1], None),
    "totals go by preference": ("counts", "sum,totals", "total", [1], None),
    "dates go by preference": ("survey", "month,week", "date", [1], None),
    "counts go by preference": ("patterns", "n,freq", "count", [1], None),
    "a total yields to the number tested": ("survey", "Total,No. screened", "tested", [1], None),
    "a literal heading comes first": ("counts", "study (x),author", "study", [1], None),
    "a survey's site": ("survey", "site", "population", [0], None),
    "a person's site": ("patterns", "site", "population", None, None),
    "a person's pop": ("patterns", "pop", "population", [0], None),
    "a person's author": ("patterns", "author", "study", [0], None),
    "a column has one role": ("patterns", "study,study (x)", "population", None, None),
    "a fraction before a percentage": ("reported", "sensitivity,sensitivity (n/N)", "sensitivity", [1], None),
    "also for specificity": ("reported", "specificity,spec (n / N)", "specificity", [1], None),
    "two fractions": ("reported", "sens (n/N),se (n/N),sensitivity", "sensitivity", [2], None),
    "a fraction of a count": ("counts", "tp,tp (n/N)", "tp", [0], None),
    "another word for the test": ("counts", "method,kit,kit", "test", [1], None),
    "for accuracies": ("reported", "method", "test", [0], None),
    "for a survey": ("survey", "method", "test", [0], None),
    "not for a cross table": ("cross table", "method", "test", None, None),
    "not beside a test": ("counts", "method,test", "test", [1], None),
    "not for the study": ("counts", "method", "study", None, None),
    "a cut-off in percent": ("counts", "HbA1c cut-off (%)", "cutoff", [0], None),
    "a marker's threshold": ("counts", "PSA_threshold", "cutoff", [0], None),
    "two cut-offs": ("counts", "PSA cutoff,CRP cutoff", "cutoff", None, None),
    "a rate within a heading": ("counts", "rate (TP)", "tp", None, None),
}


@pytest.mark.parametrize(("kind", "text", "role", "columns", "clash"), **cases(CHOICES))
def test_the_column_that_a_role_goes_to(kind, text, role, columns, clash):
    found = assign(kind, text)
    assert (found.roles.get(role), found.clashes.get(role)) == (columns, clash)


@pytest.mark.parametrize(
    "text",
    [
        "a (TP),b (FN),c (FP),d (TN),e (TP+FN),f (TN + FP)",
        "Diseased test +,Diseased test -,Healthy test +,Healthy test -,TP+FN,FP+TN",
        "Cases test pos,Cases test neg,Controls test pos,Controls test neg,n_diseased,f (FP+TN)",
        "Disease present test+,Reference+ test-,Disease absent test+,Reference- test-,N diseased,TN+FP",
        "Gold standard positive test positive,Disease+ test negative,Gold standard- test+,Disease- test-,"
        "TP + FN,n_healthy",
    ],
)
def test_a_cell_may_be_named_within_a_heading(text):
    order = ("tp", "fn", "fp", "tn", "diseased", "healthy")
    assert assign("counts", text).roles == {role: [i] for i, role in enumerate(order)}


SETTINGS = {
    "a stated heading wins": ("tp,x", {"tp": "x"}, {"tp": [1]}, {}),
    "a stated column has no other role": ("tp,fp", {"tp": "fp"}, {"tp": [1]}, {}),
    "nor one within its heading": ("a (TP)", {"study": "a (TP)"}, {"study": [0]}, {}),
    "an absent heading is not replaced": ("tp,a (TP)", {"tp": "x"}, {}, {}),
    "no heading is stated": ("study,method", {"study": [], "test": []}, {}, {}),
    "one of two is absent": ("a,b", {"study": ["a", "x"]}, {}, {}),
    "one of two is there twice": ("a,b,b", {"study": ["a", "b"]}, {"study": [0, 1]}, {"study": [1, 2]}),
    "ignored headings": ("tp,tp,method,fp", {"ignore": ["tp", "method"]}, {"fp": [3]}, {}),
    "a cut-off with a cell in brackets": ("PSA cutoff (TP)", {}, {"tp": [0]}, {}),
}


@pytest.mark.parametrize(("text", "columns", "roles", "clashes"), **cases(SETTINGS))
def test_the_settings_come_before_the_headings(text, columns, roles, clashes):
    found = assign("counts", text, columns=columns)
    assert (found.roles, found.clashes) == (roles, clashes)


LIMITS = {
    **{
        f"{low} and {high}": (f"sens,{low},{high}", {"lower": [1], "upper": [2]})
        for low, high in [
            ("lower", "upper"),
            ("low", "high"),
            ("LCL", "UCL"),
            ("LCI", "UCI"),
            ("LL", "UL"),
            ("95% CI lower", "Upper 95% CI"),
            ("lower limit", "upper bound"),
            ("lower.1", "upper.1"),
        ]
    },
    **{
        text: (f"sens,{text}", {"interval": [1]})
        for text in ("95% CI", "95CI", "CRI", "CI.1", "Confidence interval")
    },
    "a word that starts as a limit": ("sens,lower lobe", {}),
    "past a size": ("sens,n,lower", {"lower": [2]}),
    "past a fraction": ("sens,n/N,lower", {"lower": [2]}),
    "not past another column": ("sens,x,lower", {}),
    "not on the left": ("lower,sens", {}),
    "not the other measure's": ("sens,spec 95% CI,lower", {}),
    "a named interval anywhere": ("sens 95% CI,x,sens", {"interval": [0]}),
    "two named intervals elsewhere": ("sens 95% CI,se CI,x,sensitivity", {}),
    "two named intervals beside it": ("sensitivity,sens 95% CI,se CI", {"interval": [1]}),
    "a value with its interval": ("sens (95% CI)", {}),
    "a named limit comes first": ("sens,lower,sens lower", {"lower": [2]}),
    "limits beside an abbreviation are no rivals": ("sens,sens 95% CI,se CI", {"interval": [1]}),
}


@pytest.mark.parametrize(("text", "limits"), **cases(LIMITS))
def test_a_bare_limit_belongs_to_the_measure_on_its_left(text, limits):
    found = assign("reported", text)
    assert {end: found.roles.get(f"sensitivity_{end}") for end in ("lower", "upper", "interval")} == {
        end: limits.get(end) for end in ("lower", "upper", "interval")
    }
    assert found.clashes == {}


def test_specificity_has_its_limits_without_a_sensitivity_and_rivals_still_clash():
    found = assign("reported", "spec,lower,sp")
    assert found.roles == {"specificity": [0], "specificity_lower": [1]}
    assert found.clashes == {"specificity": [0, 2]}
    assert assign("counts", "x,lower", columns={"sensitivity": "x"}).roles == {"sensitivity": [0]}
