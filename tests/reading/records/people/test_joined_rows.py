"""Which rows are one person's, and what happens when they disagree."""

import pytest
from diagnostics import causes, only
from tiny_tables import accepted, cases, cells, errors, places, take, uses

from screening.messages.reading import account
from screening.messages.reading import repeated_people as messages
from screening.messages.reading.source import BlankName

LONG = "id,test,result,reference|1,A,pos,1|1,B,neg,1|2,A,neg,0|2,B,neg,0"
PARTS = "id,A,reference|1,pos,|1,,1|2,neg,0"


def joined(reading):
    return [(one.rows, one.people) for one in reading.accounts[0].form if isinstance(one, account.RowsJoined)]


@cases(
    "heading, second, settings, is_joined",
    {
        "one site": ("site", "x", "", True),
        "another case": ("site", "X", "", True),
        "a blank site": ("site", "", "", True),
        "two sites": ("site", "y", "", False),
        "two studies": ("study", "y", "", False),
        "two populations": ("population", "y", "", False),
        "two strata": ("lot", "y", "by: [lot]", False),
        "two of something else": ("lot", "y", "", True),
        "clusters": ("lot", "x", "columns: {cluster: lot}", False),
    },
)
def test_an_identifier_means_one_person_within_a_place(heading, second, settings, is_joined):
    reading = take(f"id,{heading},A,reference|1,x,pos,|1,{second},,1|2,x,neg,0|3,y,neg,0", settings)
    assert joined(reading) == [(4, 3)] * is_joined
    assert (account.PersonIdentifier() in uses(reading, "id")) == is_joined


@cases(
    "table, settings",
    {
        "blank identifiers": ("id,A,reference|NA,pos,|NA,,1|2,neg,0", ""),
        "counted rows": ("id,A,reference,n|1,pos,,5|1,,1,6|2,neg,0,9", ""),
        "the identifier makes strata": (PARTS, "by: [id]"),
        "the identifier names studies": (PARTS, "columns: {study: id}"),
        "nobody twice": ("id,A,reference|1,pos,|2,,1|3,neg,0", ""),
        "the same test twice": ("id,A,reference|1,pos,1|1,neg,1|2,neg,0", ""),
    },
)
def test_other_rows_are_not_joined(table, settings):
    reading = take(table, settings)
    assert not joined(reading) and not reading.refused


@cases(
    "rows, repeated, unjoined",
    {
        "parts": ("1,pos,,1|1,,neg,1", False, []),
        "twice in full": ("1,pos,neg,1|1,pos,neg,1", True, []),
        "a blank in both": ("1,pos,,1|1,pos,,1", True, []),
        "twice and a blank": ("1,pos,neg,1|1,pos,,1", True, [4]),
        "twice and no status": ("1,pos,neg,|1,pos,neg,1", True, [3]),
        "twice and an empty row": ("1,pos,neg,1|1,pos,neg,1|1,,,", True, []),
        "two statuses": ("1,pos,,1|1,,neg,0", False, [3]),
    },
)
def test_rows_that_stay_apart_are_warned_of(rows, repeated, unjoined):
    reading = take(f"id,A,B,reference|2,neg,neg,0|{rows}")
    assert places(reading, messages.RepeatedIdentifier) == [(None, "id")] * repeated
    assert places(reading, messages.RowsNotJoined) == [(row, "id") for row in unjoined]
    assert all(cause.tests == ("A", "B") for cause in causes(reading, messages.RowsNotJoined))


def test_a_measurement_without_a_cutoff_is_a_result_too():
    reading = take("id,M,reference|1,7.5,1|1,6.5,1|2,1.5,0|3,,0|3,2.5,", "cutoffs: {M: []}")
    assert places(reading, messages.RepeatedIdentifier) == [(None, "id")]
    assert reading.evidence.grades[0][4:7] == ([0, 0, 1, 1], [1, 1, 0, 0], [0] * 4)


@pytest.mark.parametrize("role", ["weight", "stratum"])
@pytest.mark.parametrize("second, conflicts", [("2", False), ("", False), ("3", True)])
def test_one_person_has_one_weight_and_one_stratum(role, second, conflicts):
    reading = take(f"id,w,A,reference|1,2,pos,|1,{second},,1|2,2,neg,0", f"columns: {{{role}: w}}")
    assert causes(reading, messages.ConflictingSampling) == [messages.ConflictingSampling(role)] * conflicts


def test_a_filter_applies_to_all_the_rows_of_a_person():
    table = "id,lot,A,reference|1,x,pos,|1,,,1|2,y,neg,|2,,,0|3,x,neg,0"
    assert cells(accepted(table, "where: {lot: x}").samples[0]) == {"+": (1, 0, 0), "-": (0, 1, 0)}


@cases(
    "table, settings",
    {
        "two values": (
            "id,lot,A,reference|1,x,pos,1|1,y,neg,1|1,,neg,|2,y,neg,0|3,x,neg,0",
            "where: {lot: [x, y]}",
        ),
        "complete rows": ("id,lot,A,reference|1,x,pos,1|1,,neg,1|2,x,neg,0", "where: {lot: x}"),
        "a blank remark": ("id,lot,A,reference,note|1,x,pos,1,ok|1,,neg,1,|2,x,neg,0,", "where: {lot: x}"),
        "a reference": ("id,A,reference|1,pos,1|1,neg,|2,neg,0|3,,0", "where: {reference: [0, 1]}"),
        "a test": ("id,A,reference|1,pos,|1,,1|2,neg,0", "where: {A: [pos, neg]}|columns: {tests: [A]}"),
    },
)
def test_some_blanks_are_not_filled_in(table, settings):
    reading = take(table, settings)
    assert reading.accounts[0].rows[account.RowsFilteredOut()] == 1


def test_a_label_is_filled_in_within_its_own_site():
    table = "id,site,sex,A,reference|1,n,f,pos,|1,n,,,1|1,s,m,neg,|1,s,,,0"
    found = [(one.stratum, cells(one)) for one in accepted(table, "by: [sex]").samples]
    assert found == [("sex=f", {"+": (1, 0, 0)}), ("sex=m", {"-": (0, 1, 0)})]


def test_a_long_form_has_its_labels_filled_in_without_other_blanks():
    table = "id,sex,test,result,reference|1,f,A,pos,1|1,,B,neg,1|2,f,A,neg,0|2,,B,neg,0"
    assert [(one.stratum, one.patterns) for one in accepted(table, "by: [sex]").samples] == [
        ("sex=f", ["+-", "--"])
    ]


@cases(
    "table, settings, tests",
    {
        "people repeat": (LONG, "", [["A", "B"]]),
        "nobody repeats": (
            "id,test,result,reference|1,A,pos,1|2,B,neg,1|3,A,neg,0|4,B,neg,0",
            "",
            [["A"], ["B"]],
        ),
        "chosen": (LONG, "columns: {tests: [b]}", [["B"]]),
        "the results are named": (LONG, "columns: {tests: [result]}", [["A", "B"]]),
        "a reference among them": ("id,test,result|1,A,pos|1,gold,pos|2,A,neg|2,gold,neg", "", [["A"]]),
        "the first of two": ("id,test,result|1,gold,pos|1,truth,pos|2,gold,neg|2,truth,neg", "", [["truth"]]),
        "a reference beside them": (LONG.replace("B", "gold"), "", [["A", "gold"]]),
        "a named reference": (
            "id,test,result|1,A,pos|1,B,pos|2,A,neg|2,B,neg",
            "columns: {reference: b}",
            [["A"]],
        ),
        "one measured test": ("id,test,result,reference|1,M,7,1|2,M,2,0", "cutoffs: {M: [5]}", [["M >= 5"]]),
        "one graded test": ("id,test,result,reference|1,M,b,1|2,M,a,0", "grades: {M: [a, b]}", [["M >= b"]]),
    },
)
def test_the_tests_of_a_long_form(table, settings, tests):
    assert [sample.tests for sample in accepted(table, settings).samples] == tests


def test_tests_on_one_scale_keep_their_column_of_names():
    reading = take("id,test,result,reference|1,A,7,1|1,B,2,1|2,A,1,0|2,B,3,0", "cutoffs: {result: [5]}")
    assert reading.accounts[0].roles["test"] == ["test"] and not joined(reading)


def test_one_test_twice_is_no_long_form():
    (sample,) = accepted("id,test,result,reference|1,A,pos,1|1,A,neg,1|2,A,neg,0").samples
    assert cells(sample) == {"+": (1, 0, 0), "-": (1, 1, 0)}


def test_the_account_names_the_columns_of_a_long_form():
    reading = take(LONG)
    assert uses(reading, "test") == (account.LongFormTestNames(),)
    assert uses(reading, "result") == (account.LongFormResults(),)


@cases(
    "rows, settings, expected",
    {
        "no test": ("|3,,pos,1|4,,,0", "", [(BlankName, 6, "test")]),
        "no identifier": ("|,A,pos,1|,A,,0", "", [(messages.BlankIdentifier, 6, "id")]),
        "a result twice": ("|2,B,pos,0", "", [(messages.RepeatedResult, 6, "id")]),
        "a blank is no second result": ("|2,B,,", "", []),
        "two statuses": ("|1,C,pos,0", "", [(messages.ConflictingReference, 6, "reference")]),
        "an unknown test": ("", "columns: {tests: [A, Z]}", [(messages.UnknownLongFormTest, None, "test")]),
    },
)
def test_mistakes_in_a_long_form_are_errors_alone(rows, settings, expected):
    reading = take(LONG + rows, settings)
    assert errors(reading) == expected
    assert not places(reading, (messages.RepeatedIdentifier, messages.RowsNotJoined))


@pytest.mark.parametrize("number", [0, 40, 41])
def test_a_long_form_has_from_one_to_forty_tests(number):
    reading = take("id,test,result|1,gold,pos|2,gold,neg" + "".join(f"|1,q{i},pos" for i in range(number)))
    assert causes(reading, messages.LongFormTestCount) == [messages.LongFormTestCount(number, 40)] * (
        number != 40
    )


def test_an_unknown_reference_is_refused():
    reading = take("id,test,result|1,A,pos|1,B,pos|2,A,neg|2,B,neg", "columns: {reference: Z}")
    assert only(reading, messages.UnknownLongFormTest).cause == messages.UnknownLongFormTest("Z", ["A", "B"])


def test_the_codes_of_the_results_apply_to_each_test_without_its_own():
    codes = "{result: {positive: [u], negative: [v]}, B: {positive: [v], negative: [u]}}"
    table = "id,test,result|1,A,u|1,B,u|1,gold,u|2,A,v|2,B,v|2,gold,v"
    (sample,) = accepted(table, f"values: {{columns: {codes}}}").samples
    assert cells(sample) == {"+-": (1, 0, 0), "-+": (0, 1, 0)}


@cases(
    "table",
    {
        "a survey": "id,lot,tested,positive,confirmed|1,5,9,1,|1,,8,2,1",
        "counted patterns": "id,lot,A,reference,n|1,5,pos,,5|1,,neg,1,6|2,5,neg,0,9|2,5,pos,0,8",
        "the only blank is the filter's": "id,lot,A,reference|1,5,pos,1|1,,neg,1|2,5,neg,0",
        "nobody knows it": "id,lot,A,reference|1,,pos,1|2,5,neg,|2,5,,0",
    },
)
def test_a_blank_filter_stays_blank(table):
    assert take(table, "where: {lot: 5}").accounts[0].rows[account.RowsFilteredOut()] == 1


def test_only_the_blank_between_two_sites_is_ambiguous():
    reading = take("id,site,A,reference|1,n,pos,|1,s,neg,|1,,,1|2,n,neg,|2,,,0")
    assert errors(reading) == [(messages.AmbiguousBlankLabel, 4, "site")]


@cases(
    "table, expected",
    {
        "no identifier": (
            "id,A,reference|1,pos,|,,1|2,neg,0",
            {"+": (0, 0, 1), "-": (0, 1, 0), "?": (1, 0, 0)},
        ),
        "tested twice": ("id,A,reference|1,neg,0|2,pos,1|2,pos,1", {"+": (2, 0, 0), "-": (0, 1, 0)}),
        "one named test": ("id,test,result,reference|1,A,pos,|1,A,neg,1", {"+": (0, 0, 1), "-": (1, 0, 0)}),
        "no identifiers": ("test,result,reference|A,pos,1|A,neg,0", {"+": (1, 0, 0), "-": (0, 1, 0)}),
    },
)
def test_a_row_that_stays_apart_joins_nobody_else(table, expected):
    reading = take(table)
    assert cells(reading.evidence.samples[0]) == expected and not reading.refused


def test_parts_under_a_column_of_names_are_not_joined():
    assert not joined(take("id,test,result,reference|1,A,pos,|1,A,,1|2,A,neg,0"))


@cases(
    "table, settings, tests",
    {
        "an empty row": (LONG + "|2,,,0", "", ["A", "B"]),
        "a named column of statuses": (LONG, "columns: {reference: reference}", ["A", "B"]),
        "nobody repeats": (
            "id,test,result,truth|1,A,pos,1|2,B,neg,1|3,A,neg,0",
            "columns: {tests: [A]}",
            ["A"],
        ),
    },
)
def test_a_long_form_has_no_other_tests(table, settings, tests):
    reading = take(table, settings)
    assert reading.accounts[0].roles["tests"] == tests and not reading.refused


def test_two_columns_of_results_are_no_long_form():
    table = "id,test,u,v,reference|1,A,pos,pos,1|1,B,neg,pos,1|2,A,neg,neg,0"
    assert take(table, "columns: {test: test, tests: [u, v]}").accounts[0].roles["tests"] == ["u", "v"]


def test_an_inconclusive_measurement_is_a_result_too():
    reading = take("id,M,reference|1,7,1|1,equivocal,1|2,1,0", "cutoffs: {M: [5]}|indeterminate: negative")
    assert places(reading, messages.RepeatedIdentifier) == [(None, "id")]
