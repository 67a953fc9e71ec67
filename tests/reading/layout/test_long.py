"""The usual layout, the long form, and rows in labelled blocks."""

import pytest
from grids import cases, grid, placed, search, settings, written

from screening.messages.private import Private, Public
from screening.messages.reading import layout as messages
from screening.messages.reading.formats import EmptyFile
from screening.messages.reading.printed import PrintedTable
from screening.messages.reading.unread import ColumnNotRead, UnreadColumn
from screening.problems import InputError
from screening.reading.account import NeedsSettings, NoTable, UnknownHeadings
from screening.reading.layout import body, layouts, long, long_form, sections
from screening.settings import DatasetSettings, Values


def refusal(text, error=NeedsSettings, **keys):
    with pytest.raises(error) as raised:
        long.read(search(text, **keys))
    return raised.value


@pytest.mark.parametrize(("headed", "form"), [(False, messages.HeaderOnRow(2)), (True, None)])
def test_a_long_table_keeps_its_faults_and_says_where_its_header_is(headed, form):
    found = long.read(search("|tp,fp,fn,tn|1,2,3", headed=headed))
    assert (found.kind, found.form, found.rearranged) == ("counts", form, False)
    assert placed(found.problems) == [(messages.RowTooShort(), 3, None)]


def test_the_users_codes_keep_a_last_row():
    found = long.read(search("a,b|v,seen||k,seen", values={"positive": ["seen"]}))
    assert written(found.table) == "a,b|v,seen|k,seen"


@pytest.mark.parametrize(("rows", "rectangular"), [("v,k,z", True), ("v,k", False)])
def test_unknown_headings_are_quoted_from_the_first_widest_row(rows, rectangular):
    text, cells = f"Title||a,,b,c|{rows}", [Private(cell) for cell in "abc"]
    error = refusal(text, UnknownHeadings)
    assert placed(error.problems) == [(messages.HeaderNotRecognised(cells), 3, None)]
    absent = refusal(text, UnknownHeadings, columns={"tests": ["Title", "a", "q"], "reference": "r"})
    assert placed(absent.problems) == [
        (messages.NamedColumnAbsent("tests", "q", cells), 3, "q"),
        (messages.NamedColumnAbsent("reference", "r", cells), 3, "r"),
    ]
    assert error.rectangular == absent.rectangular == rectangular


REFUSED = {
    "an incomplete header": ("tp,fp|1,1", {}, messages.IncompleteHeader),
    "a row with a number is no header": ("tp,fp,7|v,k,z", {}, messages.HeaderNotRecognised),
    "a header beneath such a row": ("v,7|tp,fp|3,4", {}, messages.IncompleteHeader),
    "one cell of a stated kind": ("tp,v|3,4", {"kind": "counts"}, messages.IncompleteHeader),
    "headings lower down": ("a,b|tp,fp|3,4", {"headed": True}, messages.HeaderNotRecognised),
    "results lower down": ("a,b|c,d|+,-", {"headed": True}, messages.HeaderNotRecognised),
    "a name lower down": ("a,b|c,d", {"headed": True, "columns": {"tests": "c"}}, messages.NamedColumnAbsent),
    "an absent name comes first": ("tp,fp|3,4", {"columns": {"fn": "q"}}, messages.NamedColumnAbsent),
}


@pytest.mark.parametrize(("text", "keys", "cause"), **cases(REFUSED))
def test_why_no_header_is_found(text, keys, cause):
    assert [type(problem.cause) for problem in refusal(text, **keys).problems] == [cause]


def test_an_incomplete_header_is_refused_at_the_first_role_that_it_lacks():
    assert placed(refusal("|tp,fp|3,4").problems) == [
        (messages.IncompleteHeader("counts", ["fn", "tn"]), 2, "fn")
    ]


@pytest.mark.parametrize(("second", "names"), [("TP", ["tp", "TP"]), ("tp", ["tp"])])
def test_two_columns_for_a_role_are_refused_and_each_is_suggested_once(second, names):
    (problem,) = refusal(f"|tp,fp,fn,tn,{second}|1,2,3,4,5").problems
    assert placed([problem]) == [
        (messages.SeveralColumnsForRole("tp", [Public("tp"), Public(second)]), 2, second)
    ]
    assert problem.suggestions == [{"columns": {"tp": name}} for name in names]


def survey(names, heading="group"):
    return "|".join([f"{heading},positive,negative", *(f"{name},30,40" for name in names.split())])


@pytest.mark.parametrize("names", ["+ -", "Positive NEGATIVE", "cases controls", "D+ D-", "+ - a b c d"])
@pytest.mark.parametrize("heading", ["group", ""])
def test_a_small_survey_of_results_may_be_a_2x2_table(names, heading):
    assert placed(refusal(survey(names, heading)).problems) == [
        (messages.CrossTableOrSurvey(), 2, heading or None)
    ]


def test_that_refusal_keeps_the_faults_of_shape():
    found = [problem.cause for problem in refusal(survey("+ -") + ",5").problems]
    assert found == [messages.RowTooWide(), messages.CrossTableOrSurvey()]


SURVEYS = {
    "one result": ("+ a", {}),
    "seven rows": ("+ - a b c d e", {}),
    "the kind is stated": ("+ -", {"kind": "survey"}),
    "a format with headings": ("+ -", {"headed": True}),
    "places": ("York Hull", {}),
}


@pytest.mark.parametrize(("names", "keys"), **cases(SURVEYS))
def test_what_is_a_survey_all_the_same(names, keys):
    assert long.read(search(survey(names), **keys)).kind == "survey"


@pytest.mark.parametrize("keys", [{"grades": {"a": ["5", "6"]}}, {"cutoffs": {"a": [">= 5"]}}], ids=str)
def test_graded_and_measured_columns_show_the_header_in_any_format(keys):
    dataset, rows = DatasetSettings(**keys), grid("a,b|5,6")
    table, _ = body.table_under(rows, 0, rows.rows[0], Values())
    assert layouts.in_grid(rows, dataset, settings()).kind == "patterns"
    assert layouts.in_columns(table, dataset, settings()).table is table


def test_an_empty_grid_is_no_table():
    with pytest.raises(NoTable) as raised:
        layouts.in_grid(grid(""), DatasetSettings(), settings())
    assert placed(raised.value.problems) == [(EmptyFile(), None, None)]


def test_the_text_of_a_refusal_shows_what_its_problems_disclose():
    with pytest.raises(InputError) as raised:
        layouts.in_grid(grid("alpha,beta|5,6|7,8"), DatasetSettings(), settings())
    assert str(raised.value) == str(raised.value.problems[0]) and "alpha" in str(raised.value)


RESULTS = (
    "result",
    "results",
    "test result",
    "interpretation",
    "value",
    "result value",
    "measurement",
    "outcome",
)
LONG_FORMS = {
    **{f"under {name}": (f"id,test,{name}|1,A,+", {}, (1, 2)) for name in RESULTS},
    "a result before a value": ("id,test,value,result|1,A,5,+", {}, (1, 3)),
    "two results": ("id,test,result,Result,value|1,A,+,+,5", {}, None),
    "no result": ("id,test,v|1,A,+", {}, None),
    "no person": ("v,test,result|1,A,+", {}, None),
    "no test": ("id,v,result|1,A,+", {}, None),
    "a count": ("id,test,result,count|1,A,+,5", {}, None),
    "a known header": ("id,test,result,positive,tested|1,A,+,5,6", {}, None),
    "another kind is stated": ("id,test,result|1,A,+", {"kind": "counts"}, None),
    "beneath a title": ("Title|id,test,result|1,A,+", {}, (1, 2)),
    "beneath a format's headings": ("a,b,c|id,test,result|1,A,+", {"headed": True}, None),
    "a method": ("id,method,result|1,A,+", {}, (1, 2)),
    "a method beside a test": ("id,method,test,result|1,A,B,+", {}, (2, 3)),
    "an ignored method": ("id,method,kit,result|1,A,B,+", {"columns": {"ignore": ["v", "method"]}}, (2, 3)),
    "a method beside stated tests": ("id,method,v|1,A,+", {"columns": {"tests": "v"}}, None),
    "a method beside another test": ("id,method,result,v|1,A,+,+", {}, None),
    "a stated result": ("id,test,v,result|1,A,+,5", {"columns": {"tests": "v"}}, (1, 2)),
    "two stated results": ("id,test,v,k|1,A,+,+", {"columns": {"tests": ["v", "k"]}}, None),
    "the test as its own result": ("id,test,v|1,A,+", {"columns": {"tests": "test"}}, None),
    "a result taken as the reference": (
        "id,test,result,value|1,A,+,5",
        {"columns": {"reference": "result"}},
        (1, 3),
    ),
    "two references": ("id,test,result,gold,truth|1,A,+,+,+", {}, None),
    "a test named as the reference": ("id,test,result|1,A,+", {"columns": {"reference": "A"}}, (1, 2)),
    "tests named in the settings": ("id,test,result|1,A,+", {"columns": {"tests": "A"}}, (1, 2)),
    "an absent column": ("id,test,result|1,A,+", {"columns": {"study": "A"}}, None),
    "no count is stated": ("id,test,result|1,A,+", {"columns": {"count": []}}, (1, 2)),
    "results under test": ("id,test,result|1,+,+|2,,-", {}, None),
    "the user's codes under test": ("id,test,result|1,A,+", {"values": {"positive": ["A"]}}, None),
    "one test is called like a result": ("id,test,result|1,P,+|1,A,-", {}, (1, 2)),
    "a stated test called like a result": ("id,test,result|1,P,+", {"columns": {"test": "test"}}, (1, 2)),
    "one column stated as both": ("id,u,v|1,A,+", {"columns": {"test": "u", "tests": "u"}}, None),
    "a test of two columns": ("id,u,v,result,w|1,A,B,+,5", {"columns": {"test": ["u", "v"]}}, (1, 2, 3)),
    "a second column of results": ("id,method,result,v|1,A,+,+", {"columns": {"test": "method"}}, (1, 2)),
}


@pytest.mark.parametrize(("text", "keys", "columns"), **cases(LONG_FORMS))
def test_the_long_form_has_a_person_a_test_and_a_result(text, keys, columns):
    found = long_form.read(search(text, **keys))
    assert (found and (*found.roles["test"], *found.roles["tests"])) == columns


BESIDE = {
    "results": ("v", "+ - +", {}, True),
    "more results than words": ("v", "+ - a", {}, True),
    "as many words as results": ("v", "+ a a", {}, False),
    "missing values": ("v", "NA NA NA", {}, False),
    "the user's codes": ("v", "q q q", {"values": {"positive": ["q"]}}, True),
    "a marker": ("v", "5 6 7", {"markers": ["k", "v"]}, True),
    "an ignored column": ("v", "+ - +", {"columns": {"ignore": ["k", "v"]}}, False),
    "a column that selects rows": ("v", "+ - +", {"where": {"v": "+"}}, False),
    "a covariate": ("smoker", "+ - +", {}, False),
    "the reference": ("reference", "+ - +", {}, False),
    "the tests are stated": ("v", "+ - +", {"columns": {"tests": "result"}}, False),
}


@pytest.mark.parametrize(("heading", "cells", "keys", "warned"), **cases(BESIDE))
def test_a_possible_test_beside_the_long_form_is_warned_about(heading, cells, keys, warned):
    text = f"|id,test,result,{heading}|" + "|".join(f"7,A,+,{cell}" for cell in cells.split())
    found = long_form.read(search(text, **keys))
    cause = ColumnNotRead([UnreadColumn(Private(heading), 3, "long form")], [])
    assert (found.form, placed(found.problems)) == (messages.LongForm(2), [(cause, None, heading)] * warned)


def test_the_long_form_keeps_its_faults_and_what_is_already_ignored():
    found = long_form.read(search("id,test,result,v|7,A,+,+|7,B,+", columns={"ignore": "k"}))
    assert [problem.cause for problem in found.problems] == [
        messages.RowTooShort(),
        ColumnNotRead([UnreadColumn(Private("v"), 3, "long form")], ["k"]),
    ]


H = "study,confirmed,tested"
BLOCKS = {
    "among the studies": (f"{H}|X|a,3,9|K|b,4,9", {}, f"{H},block|a,3,9,X|b,4,9,K"),
    "in a column of their own": (f"test,{H}|X|,a,3,9|K|,b,4,9", {}, f"test,{H}|X,a,3,9|K,b,4,9"),
    "in a last column": (f"{H},test|,,,X|a,3,9|,,,K|b,4,9", {}, f"{H},test|a,3,9,X|b,4,9,K"),
    "under no heading": (f",{H}|X|,a,3,9|K|,b,4,9", {}, f",{H},block|,a,3,9,X|,b,4,9,K"),
    "padded labels": (f"{H}|X , |a,3,9|K|b,4,9", {}, f"{H},block|a,3,9,X|b,4,9,K"),
    "a short row": (f"{H}|X|a,3|K|b,4,9", {}, f"{H},block|a,3,,X|b,4,9,K"),
    "a wide row": (f"{H}|X|a,3,9,7|K|b,4,9", {}, f"{H},block|a,3,9,X|b,4,9,K"),
    "a repeated header": (f"T|{H}|X|a,3,9|K|{H}|b,4,9", {}, f"{H},block|a,3,9,X|b,4,9,K"),
    "a total": (f"{H}|X|a,3,9|K|b,4,9|Total,7,18", {}, f"{H},block|a,3,9,X|b,4,9,K|Total,7,18,"),
    "a study without numbers": (
        f"{H}|X|a,3,9|K|b,4,9|Li 2004a|c,5,9",
        {},
        f"{H},block|a,3,9,X|b,4,9,K|Li 2004a,,,|c,5,9,K",
    ),
    "years": (f"{H}|2004|a,3,9|2005|b,4,9", {}, f"{H},block|a,3,9,2004|b,4,9,2005"),
    "labels named in the settings": (
        f"{H}|X|a,3,9|K|b,4,9",
        {"columns": {"test": "block"}},
        f"{H},block|a,3,9,X|b,4,9,K",
    ),
    "a column called block": (f"block,{H}|X|,a,3,9|K|,b,4,9", {}, f"block,{H}|X,a,3,9|K,b,4,9"),
    "another column called block": (f"{H},block|X|a,3,9,1|K|b,4,9,1", {}, None),
    "a format with headings": (f"{H}|X|a,3,9|K|b,4,9", {"headed": True}, None),
    "no known header": ("p,q,r|X|a,3,9|K|b,4,9", {}, None),
    "a cross table": ("study,diseased,healthy|X|a,3,9|K|b,4,9", {}, None),
    "a header alone": (H, {}, None),
    "no label first": (f"{H}|c,5,9|X|a,3,9|K|b,4,9", {}, None),
    "two labels first": (f"{H}|W|X|a,3,9|K|b,4,9", {}, None),
    "one label twice": (f"{H}|X|a,3,9|X|b,4,9", {}, None),
    "a label in another column": (f"{H}|X|a,3,9|,K|b,4,9", {}, None),
    "a result": (f"{H}|X|a,3,9|pos|b,4,9", {}, None),
    "a study of the last century": (f"{H}|X|a,3,9|Li 1998|b,4,9", {}, None),
    "years with a word": (f"{H}|X|a,3,9|1990 to 1998|b,4,9", {}, f"{H},block|a,3,9,X|b,4,9,1990 to 1998"),
    "beyond the headings": (
        f"{H}|,,,X|a,3,9|c|d,5,9|,,,K|b,4,9",
        {},
        f"{H},block|a,3,9,X|c,,,|d,5,9,X|b,4,9,K",
    ),
    "a study in the labels' column": (
        f"test,{H}|X|,a,3,9|Li 2004|K|,b,4,9",
        {},
        f"test,{H}|X,a,3,9|Li 2004,,,|K,b,4,9",
    ),
    "a role that is stated too": (
        "s,p,q|X|a,3,9|K|b,4,9",
        {"columns": {"test": "block", "positive": "p", "tested": "q"}},
        "s,p,q,block|a,3,9,X|b,4,9,K",
    ),
}


@pytest.mark.parametrize(("text", "keys", "table"), **cases(BLOCKS))
def test_each_row_takes_the_label_of_its_block(text, keys, table):
    found = sections.read(search(text, **keys))
    assert (found and written(found.table)) == table


@pytest.mark.parametrize(("before", "margin", "heading"), [("", "", "block"), ("test,", ",", "test")])
def test_blocks_keep_the_files_row_numbers_and_are_announced(before, margin, heading):
    row = f"{margin}a,3,9"
    found = sections.read(search(f"T||{before}{H}||X|{row}|K|{row},7|X|{row}"))
    assert (found.form, list(found.table.numbers)) == (messages.HeaderOnRow(3), [6, 8, 10])
    assert placed(found.problems) == [
        (messages.RowTooWide(), 8, None),
        (messages.SectionLabels([Private("X"), Private("K")], heading), 5, None),
    ]


def test_results_are_no_reason_to_refuse_another_kind():
    assert long.read(search("A,diseased,healthy|+,5,6|-,7,8")).kind == "cross table"


@pytest.mark.parametrize(
    ("text", "form"),
    [
        (",D+,D-|A+,5,6|A-,7,8", PrintedTable()),
        ("tp_A,fp_A,fn_A,tn_A|5,6,7,8", messages.SideBySide(1, ["A"])),
        ("id,test,result|1,A,+", messages.LongForm(1)),
    ],
)
def test_the_other_layouts_are_tried_before_the_usual_one(text, form):
    assert layouts.in_grid(grid(text), DatasetSettings(), settings()).form == form
