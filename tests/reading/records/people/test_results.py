"""Which columns hold results, and what their values mean."""

import pytest
from diagnostics import causes, only
from tiny_tables import accepted, cases, cells, errors, places, take, uses

from screening.messages.private import disclosed
from screening.messages.reading import account
from screening.messages.reading import results as messages
from screening.messages.reading.unread import ColumnNotRead
from screening.reading import size_limits


def with_column(printed, heading="B", settings=""):
    """Beside a test A and a reference. An underscore is a blank."""
    rows = [f"pos,{cell.strip('_')},pos" for cell in printed.split()]
    return take("|".join([f"A,{heading},reference", *rows, "neg,,neg", "neg,,neg"]), settings)


@cases(
    "printed, is_test",
    {
        "a quarter known": ("pos x x z", True),
        "a fifth known": ("pos x x z z", False),
        "rows count and not values": ("pos pos u v w x q z", True),
        "blanks do not count": ("pos x NA NA _ _", True),
        "three stray numbers": ("1 0 1 5 6 7", True),
        "four stray numbers": ("1 0 1 5 6 7 8", False),
        "four usual codes": ("2 3 9 99", True),
        "minus one": ("-1 2", True),
        "zero among codes": ("0 2 2 2 2", True),
        "one among codes": ("1 2 2 2 2", True),
        "five usual codes": ("2 3 9 99 -1", False),
        "an unusual code": ("2 3 4", False),
        "only not done": ("missing", False),
    },
)
def test_a_column_is_a_test_if_enough_of_it_is_results(printed, is_test):
    reading = with_column(printed)
    assert reading.accounts[0].roles["tests"] == ["A", "B"][: 1 + is_test]
    assert (account.IgnoredWithoutResults() in uses(reading, "B")) != is_test


@pytest.mark.parametrize("value, warned", [("+", True), ("Pos", True), ("positive", True), ("yes", False)])
def test_a_covariate_with_results_is_warned_of(value, warned):
    reading = with_column(f"{value} no", "smoker")
    assert places(reading, ColumnNotRead) == [(None, "smoker")] * warned
    assert uses(reading, "smoker") == (account.IgnoredAsCovariate(),)


def test_an_unread_column_makes_the_tests_uncertain():
    assert take("A,lot,diseased,healthy|+,x,9,1|-,z,2,30", "kind: cross table").accounts[0].tests_uncertain


@pytest.mark.parametrize("settings", ["by: [B]", "where: {B: [pos, neg]}"])
def test_strata_and_filters_are_no_tests(settings):
    assert with_column("pos neg pos neg", settings=settings).accounts[0].roles["tests"] == ["A"]


def test_an_empty_column_is_passed_over_in_silence():
    reading = with_column("NA _")
    assert uses(reading, "B") == (account.EmptyColumn(),) and not places(reading, ColumnNotRead)


@pytest.mark.parametrize("number", [40, 41])
def test_at_most_forty_tests_are_guessed(number):
    header = "".join(f"q{i}," for i in range(number))
    reading = take(f"{header}reference|{'1,' * number}1|{'0,' * number}0")
    assert causes(reading, messages.TooManyTestColumns) == [messages.TooManyTestColumns(41, 40)] * (
        number > 40
    )


@cases(
    "table, settings, names",
    {
        "a result alone": ("result,reference|pos,1|neg,0", "", ["set"]),
        "a result beside another": ("result,B,reference|pos,pos,1|neg,pos,0", "", ["result", "B"]),
        "results under test": ("test,B,reference|pos,pos,1|neg,pos,0", "", ["test", "B"]),
        "results under assay": ("assay,reference|pos,1|neg,0", "", ["assay"]),
        "names that look like results": (
            "test,B,reference,n|P,pos,1,5|P,neg,0,9",
            "columns: {test: test}",
            ["P"],
        ),
        "names beside a named column": (
            "test,B,reference,n|X,pos,1,5|X,neg,0,9",
            "columns: {tests: [B]}",
            ["X"],
        ),
        "the setting's spelling": ("crp,reference|7,1|2,0", "cutoffs: {CRP: [5]}", ["CRP >= 5"]),
        "the dataset's name": ("result,reference|7,1|2,0", "cutoffs: {set: [5]}", ["set >= 5"]),
        "grades": ("SMEAR,reference|few,1|none,0", "grades: {smear: [none, few]}", ["smear >= few"]),
        "a measured covariate": ("age,reference|70,1|20,0", "cutoffs: {age: [50]}", ["age >= 50"]),
        "a cross table": (",diseased,healthy|+,9,1|-,2,30", "", ["set"]),
        "a cross table with a note": (",note,diseased,healthy|+,x,9,1|-,y,2,30", "", ["set"]),
        "row numbers": (",A,diseased,healthy|0,+,9,1|1,-,2,30", "", ["A"]),
        "row names": (",A,diseased,healthy|u,+,9,1|v,-,2,30", "", ["A"]),
        "no heading further right": ("A,,diseased,healthy|+,+,9,1|-,-,2,30", "", ["A"]),
        "no heading in a list": (",A,reference,n|+,+,1,9|-,-,0,30", "", ["A"]),
    },
)
def test_the_names_of_the_tests(table, settings, names):
    assert [test.name for test in accepted(table, settings).tests] == names


def test_a_table_needs_a_test():
    assert (messages.NoTestColumn, None, None) in errors(take("age,reference|5,1|7,0|7,0", "kind: patterns"))


def test_the_account_lists_the_codes_of_each_column():
    reading = take("A,reference|pos,sick|P,sick|neg,well|NA,well")
    codes = {"positive": ["pos", "P"], "negative": ["neg"], "missing": ["NA"]}
    assert uses(reading, "A") == (account.PlainTest("A", account.ResultCodes(codes, False)),)
    assert uses(reading, "reference")[-1] == account.ResultCodes(
        {"positive": ["sick"], "negative": ["well"]}, True
    )


@cases(
    "heading, printed, settings, expected",
    {
        "zero is positive": ("B (0 = pos)", "0 1", "", [(0, "pos")]),
        "one is negative": ("B (1: neg)", "0 1", "", [(1, "neg")]),
        "only the first": ("B (0=pos; 1=neg)", "0 1", "", [(0, "pos")]),
        "a word for a status": ("B (1 = healthy)", "0 1", "", [(1, "healthy")]),
        "as usual": ("B (1 = pos)", "0 1", "", []),
        "an unknown word": ("B (1 = blue)", "0 1", "", []),
        "an absent code": ("B (0 = pos)", "1 1", "", []),
        "stated": ("B (0 = pos)", "0 1", "values: {positive: [1], negative: [0]}", []),
    },
)
def test_a_heading_may_contradict_the_usual_codes(heading, printed, settings, expected):
    found = causes(with_column(printed, heading, settings), messages.HeadingContradictsCodes)
    assert [(cause.digit, cause.meaning) for cause in found] == expected


@cases(
    "printed, settings, refused",
    {
        "beside another negative": ("pos neg -", "", True),
        "the only negative": ("pos -", "", False),
        "beside a plus": ("+ neg -", "", False),
        "beside a plus in a word": ("+ve neg -", "", False),
        "no dash": ("pos neg no", "", False),
        "stated": ("pos neg -", "values: {negative: ['-']}", False),
        "stated for the column": ("pos neg no -", "values: {columns: {B: {missing: ['-']}}}", False),
    },
)
def test_a_dash_may_be_negative_or_missing(printed, settings, refused):
    assert errors(with_column(printed, settings=settings)) == [(messages.AmbiguousDash, None, "B")] * refused


def test_both_meanings_of_a_dash_are_suggested():
    lines = only(with_column("pos neg -"), messages.AmbiguousDash).suggestions
    assert lines == [{"values": {"negative": ["-"]}}, {"values": {"missing": ["-"]}}]


@cases(
    "value, others, meanings",
    {
        "a word": ("x", "", ["missing"]),
        "nd": ("ND", "", ["missing", "negative"]),
        "nr": ("NR", "", ["missing", "negative"]),
        "no word": ("x!", "", []),
        "eight values": ("x", "neg yes no p n", ["missing"]),
        "nine values": ("x", "neg yes no p n y", []),
    },
)
def test_an_unknown_value_is_reported_at_its_first_row(value, others, meanings):
    problem = only(with_column(f"pos {value} {value} {others}"), messages.UnknownResult)
    assert (disclosed(problem.cause).value, problem.row, problem.column) == (value, 3, "B")
    assert disclosed(problem.suggestions) == [{"values": {meaning: [value]}} for meaning in meanings]


def test_at_most_eight_unknown_values_are_reported():
    assert len(errors(with_column("pos " * 5 + "a b c d e g h i j"))) == 8


@pytest.mark.parametrize("other, reference", [("1", "1"), ("0", "1"), ("1", "0")])
def test_a_two_is_recoded_for_its_own_column_if_another_has_zeros(other, reference):
    problem = only(take(f"A,B,reference|1,1,1|{other},2,{reference}"), messages.AmbiguousCodeTwo)
    codings = [{"positive": [1], "negative": [2]}, {"positive": [2], "negative": [1]}]
    own = "0" in (other, reference)
    assert problem.suggestions == [{"values": {"columns": {"B": one}} if own else one} for one in codings]


@pytest.mark.parametrize("rule, expected", [("positive", (2, 0, 0)), ("negative", (1, 0, 0))])
def test_an_inconclusive_measurement_is_no_blank(rule, expected):
    table = "M,reference|5,1|4.9,0|equivocal,1|,0"
    found = cells(accepted(table, f"cutoffs: {{M: [5]}}|indeterminate: {rule}").samples[0])
    assert (found["+"], found["?"]) == (expected, (0, 1, 0))


def test_the_word_total_does_not_count_against_a_test():
    assert with_column("pos x x z Total").accounts[0].roles["tests"] == ["A", "B"]


@cases(
    "table, tests",
    {
        "digits alone": (",diseased,healthy|1,9,1|0,2,30", [""]),
        "a digit beside another test": (",A,diseased,healthy|1,+,9,1|neg,-,2,30", ["A"]),
        "a covariate first": ("smoker,A,diseased,healthy|yes,+,9,1|no,-,2,30", ["A"]),
        "unknown results under test": ("test,diseased,healthy|u,9,1|v,2,30", []),
    },
)
def test_the_labels_of_a_cross_table(table, tests):
    roles = take(table, "kind: cross table").accounts[0].roles
    assert roles["tests"] == tests and "test" not in roles


@pytest.mark.parametrize("table, name", [("result,truth|7,1|2,0", "set"), ("M,A,truth|7,+,1|2,-,0", "M")])
def test_the_cutoffs_of_a_table_are_limited(table, name, monkeypatch):
    monkeypatch.setattr(size_limits, "CUT_OFFS_IN_A_TABLE", 1)
    assert not take(table, f"cutoffs: {{{name}: [5]}}").refused
    assert take(table, f"cutoffs: {{{name}: [5, 6]}}").refused
