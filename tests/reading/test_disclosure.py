"""The rules by which a value is taken for one person's, each on both sides of its limit."""

import numpy as np
import pytest
from diagnostics import kinds, refused
from helpers import read

from screening import evidence
from screening.evidence import Evidence, Exposure, Report, Sample, Survey
from screening.messages.private import Private
from screening.messages.reading.formats import EncodingGuessed
from screening.messages.reading.source import FirstRowIsAPerson
from screening.problems import Problem
from screening.reading import privacy
from screening.reading.table import TextColumn, TextTable

ROWS = "pos,1\nneg,0\n" * 10


def quoting(*texts):
    return [Problem(EncodingGuessed(list(map(Private, texts))))]


def shown(problems):
    return [text for text in problems[0].cause.examples if isinstance(text, str)]


@pytest.fixture
def disclosure(tmp_path, monkeypatch):
    """The rule that the reader makes for the file ward.csv."""
    made, make = [], privacy.disclosure_for
    monkeypatch.setattr(privacy, "disclosure_for", lambda *given: made.append(make(*given)) or made[-1])

    def of(text, settings=""):
        read(tmp_path, {"ward.csv": text, "dataset.yaml": settings})
        return made[0]

    return of


def with_column(heading, cells):
    return f"A,reference,{heading}\n" + "".join(
        f"{['pos', 'neg'][i % 2]},1,{cell}\n" for i, cell in enumerate(cells)
    )


def test_words_for_results_are_nobodys_own(disclosure):
    results = [
        "n/a",
        "yes",
        "2.0",
        "ND",
        "nr",
        "POSTIVE",
        "negatve",
        "reactve",
        "nonreactiv",
        "detectd",
        "equivocl",
        "indeterminat",
    ]
    others = ["3", "positive7", "Peter", "Posit"]
    rule = disclosure(with_column("remark", results + others))
    assert [text for text in results + others if rule.is_public(text)] == results
    assert [text for text in results + others if rule.is_personal(text)] == others


@pytest.mark.parametrize(("values", "is_code"), [(12, True), (13, False)])
def test_a_column_of_codes_has_at_most_twelve(values, is_code, disclosure):
    rule = disclosure(with_column("remark", [f"c{i}" for i in range(values)] * 5))
    assert (rule.is_public("c0"), rule.is_personal("c0")) == (is_code, not is_code)


def test_a_name_is_public_from_two_rows_and_another_value_is_not(disclosure):
    cells = ["north"] * 9 + ["south"] * 2 + ["Ada"]
    assert shown(disclosure(with_column("study", cells)).apply(quoting("south", "Ada"))) == ["south"]


def test_names_that_tell_people_apart_are_withheld_even_if_they_recur(disclosure):
    rule = disclosure(with_column("visitor", [f"P{i}" for i in range(11)] * 2), "by: visitor")
    assert not rule.is_public("P0")


def test_a_number_is_personal_as_typed_and_as_printed(disclosure):
    rule = disclosure(with_column("age", ['"71,50"', "8", "9"]))
    assert [rule.is_personal(text) for text in ("71,50", "71.5", "72")] == [True, True, False]


def test_names_from_the_settings_and_the_file_are_public(disclosure):
    rule = disclosure("A,reference\n" + ROWS, "grades: {G: [a, b]}\ncutoffs: {C: 1}")
    assert shown(rule.apply(quoting("ward", "set", "G", "C", "other"))) == ["ward", "set", "G", "C"]


def test_a_files_name_is_withheld_if_it_is_also_a_persons_cell(disclosure):
    assert not disclosure(with_column("remark", ["ward", "x"])).is_public("ward")


@pytest.mark.parametrize("role", ["study", "population"])
def test_a_name_made_of_public_cells_is_public(role, disclosure):
    text = "A,reference,a,b,sex\n" + "pos,1,N,E,F\nneg,0,N,E,F\n" * 5 + "pos,1,N,Ada,F"
    rule = disclosure(text, f"columns: {{{role}: [a, b]}}\nby: sex")
    public = ["N / E", "sex=F", "N / E / sex=F"]
    assert shown(rule.apply(quoting(*public, "N / Ada"))) == public


@pytest.mark.parametrize(
    ("header", "settings", "is_public"),
    [
        ("A,B,Ada", "", True),
        ("A,71,Ada", "", False),
        ("A,71,Ada", "columns: {count: []}", False),
        ("A,positive,Ada", "", False),
        ("reference,71,Ada", "", True),
        ("mrn,71,Ada", "", True),
        ("A,71,Ada", "columns: {tests: A}", True),
        ("A,71,Ada", "columns: {reference: A}", True),
    ],
)
def test_a_header_that_may_be_a_person_is_withheld(header, settings, is_public, disclosure, monkeypatch):
    monkeypatch.setattr(privacy, "require_header", lambda table: None)
    rule = disclosure(f"{header}\n" + "pos,neg,x\nneg,pos,x\n" * 3, settings)
    assert (rule.is_public("Ada"), rule.is_personal("Ada")) == (is_public, not is_public)


@pytest.mark.parametrize(
    ("rows", "public"),
    [
        ([["Town", ""], ["Ada", "7"], ["Bob", "x"]], ["Town"]),
        ([["Town", "Ada"], ["Bob", "x"]], []),
        ([["Town", "x"], ["Ada", "postive"], ["Bob", "7"]], ["Town"]),
        ([["Ada", "7"], ["Bob", "tp"]], ["tp"]),
    ],
)
def test_in_an_unknown_table_only_headings_are_quoted(rows, public):
    assert shown(privacy.in_unknown_table(quoting("Town", "Ada", "Bob", "tp"), rows)) == public


def test_across_tables_one_must_vouch_for_a_value_and_none_object(disclosure):
    people = disclosure(with_column("remark", ["Ada", "Bob"]))
    problems = quoting("Ada", "remark", "Lee")
    assert shown(privacy.across_tables(problems, [people], None)) == ["remark"]
    assert shown(privacy.across_tables(problems, [people, privacy.Disclosure()], None)) == ["remark", "Lee"]


def test_the_names_in_stored_evidence_are_public():
    stored = Evidence(
        tests=[evidence.Test("T", "marker")],
        samples=[Sample("a", "x", "cohort", *[()] * 5)],
        reports=[Report("b", "x", "T", *[()] * 5)],
        exposures=[Exposure("c", "x", "cohort", 1, 2, 3, 4)],
        surveys=[Survey("d", "x", (), (), ())],
    )
    names = ["T", *"abcd", *(f"{name} / x" for name in "abcd")]
    assert shown(privacy.across_tables(quoting(*names, "Ada"), [], stored)) == names


def table(text):
    """Rows are parted by spaces, and cells by commas."""
    rows = [row.split(",") for row in text.split()]
    columns = [TextColumn.from_cells(heading, cells) for heading, *cells in zip(*rows, strict=True)]
    return TextTable(columns, np.arange(2, len(rows) + 1), np.ones(len(rows) - 1))


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Ada,yes Bob,pos Cy,neg", id="a result above results"),
        pytest.param("Ada,NA Bob,1 Cy,0", id="a blank above results"),
        pytest.param("Ada,yes Bob,pos Cy,NA Di,", id="blanks do not count against results"),
        pytest.param("Ada,yes Bob,pos Cy,neg Di,x", id="mostly results"),
        pytest.param("Ada,pos,x Bob,pos,neg", id="a word that recurs below"),
        pytest.param("id,pos,neg Bob,pos,neg", id="two that recur outweigh a known heading"),
        pytest.param("71,x 72,pos 73,pos 74,pos old,pos", id="a number above three numbers"),
        pytest.param("Ada,positive Bob,pos", id="a result that is also a heading"),
        pytest.param("Ada,71,x Bob,72,pos", id="a number beside a name"),
    ],
)
def test_a_first_row_like_the_others_is_refused(text):
    with refused(FirstRowIsAPerson) as raised:
        privacy.require_header(table(text))
    assert raised.value.problems[0].row == 2


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Ada,x Bob,y", id="no results"),
        pytest.param("71,x 72,z", id="numbers without results"),
        pytest.param("Ada,yes Bob,pos Cy,x", id="only half are results"),
        pytest.param("Ada,yes Bob,1 Cy,0", id="a word above codes"),
        pytest.param("Ada,1,x Bob,1,neg", id="a code that recurs below"),
        pytest.param("Ada,yes,x Bob,pos,neg", id="only one of two is alike"),
        pytest.param("mrn,Ada,pos 71,Bob,pos", id="an identifier's heading"),
        pytest.param("study,pos Bob,pos", id="a known heading"),
        pytest.param(",pos,neg Bob,pos,neg", id="no other heading"),
        pytest.param("71,x 72,pos 73,pos old,pos", id="a number above a word"),
        pytest.param("Ada,x 72,pos", id="a word above numbers"),
    ],
)
def test_a_header_unlike_the_rows_passes(text):
    assert privacy.require_header(table(text)) is None


@pytest.mark.parametrize(
    ("settings", "is_refused"),
    [
        ("", True),
        ("columns: {count: []}", True),
        ("columns: {tests: pos}", False),
        ("columns: {reference: pos}", False),
    ],
)
def test_a_header_that_the_settings_name_is_no_person(settings, is_refused, tmp_path):
    text = "Ada,pos,B\n" + "x,pos,neg\nx,neg,pos\n" * 3
    reading = read(tmp_path, {"t.csv": text, "dataset.yaml": settings})
    assert (FirstRowIsAPerson in kinds(reading)) == is_refused


@pytest.mark.parametrize(("in_a_file", "across_files"), [(False, False), (True, False), (False, True)])
def test_names_count_as_stored_only_if_nothing_is_refused(in_a_file, across_files, tmp_path, monkeypatch):
    given = []
    monkeypatch.setattr(
        privacy, "across_tables", lambda problems, _, stored: given.append(stored) or problems
    )
    contents = {"a.csv": "tp,fp,fn,tn\n5,1,2,9", "dataset.yaml": "by: x" * across_files}
    reading = read(tmp_path, contents | ({"b.csv": ""} if in_a_file else {}))
    assert given == [None if in_a_file or across_files else reading.evidence]
