"""The ways in which numbers, results, accuracies and dates are written in a cell."""

import math

import pytest
from diagnostics import refused
from pytest import approx

from screening.messages.private import Private
from screening.messages.reading import cells as messages
from screening.reading.cells import values
from screening.reading.cells.calendar_dates import spans
from screening.reading.cells.values import Marks
from screening.settings import Codes

NAN = math.nan


@pytest.mark.parametrize("text", ["", "NA", "n/a", "NaN", ".", "#N/A"])
def test_a_blank_is_never_a_zero(text):
    assert math.isnan(values.count(text, Marks()))
    for parse in (values.interval, values.reported):
        assert tuple(parse(text)) == approx((NAN, NAN, NAN, NAN, NAN, False), nan_ok=True)
    assert values.ResultWords()(text) == "missing" and not values.is_data(text)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *(
            (f"5{mark}", 5)
            for mark in (
                "*",
                "†",
                "‡",
                "§",
                "¶",
                "ᵃ",
                "²",
                "**",
                " *",
                " (TP)",
                "(FP)",
                "(FN)",
                "(TN)",
                " (d)",
            )
        ),
        *((text, 0.5) for text in ("0·5", "0,5", ".5", "+0.5", "5E-1")),
        ("−5.", -5),
        ("110²", 110),
        *((text, None) for text in ("10²", "10⁻³", "5 (e)", "5x", "1.2.3", "*5", "")),
    ],
)
def test_a_number_may_have_a_footnote_mark_but_no_power(text, number):
    assert values.as_number(text) == number


@pytest.mark.parametrize(
    ("text", "code"),
    [("1.0", "1"), ("-1,00", "-1"), ("1.000", "1.000"), ("1.05", "1.05"), (" Not  Seen ", "not seen")],
)
def test_codes_are_compared_without_zero_decimals_case_or_padding(text, code):
    assert values.code(text) == code


def test_what_looks_like_a_number():
    numbers = ["<5", "≥.5", "−3", "5*", "1'256", "56/70 (80%)", "5 ± 1", "1e-3", "5 [4; 6]", "85 (78 to 91)"]
    assert list(filter(values.looks_numeric, [*numbers, "5 mg", "CA125", "-", "", "to 5"])) == numbers


def test_a_result_is_a_known_word_that_is_not_missing():
    results = ["POS", "0.0", "equivocal"]
    assert list(filter(values.is_result, [*results, "not done", "2", "cases"])) == results


MEANINGS = {
    "the column's codes before the file's": ([{"positive": ["a"]}, {"negative": ["a"]}], "A", "positive"),
    "the file's codes beside the column's": ([{"positive": ["a"]}, {"negative": ["b"]}], "b", "negative"),
    "a code before the usual word": ([{"negative": ["Yes"]}], "yes", "negative"),
    "a code with a full stop": ([{"negative": ["pos."]}], "pos.", "negative"),
    "a full stop after two letters": ([], "no.", None),
    "an inconclusive code": ([{"indeterminate": ["9"]}], "9.0", "indeterminate"),
    "the file's numbers yield to the column's": ([{"positive": ["3"]}, {"negative": ["2"]}], "2", None),
    "but not its missing number": ([{"positive": ["3"]}, {"missing": ["9"]}], "9", "missing"),
    "one number among words": ([{"positive": ["2"], "negative": ["none"]}], "0", None),
    "a missing number leaves the usual ones": ([{"positive": ["a"], "missing": ["9"]}], "1", "positive"),
}


@pytest.mark.parametrize(("stated", "text", "meaning"), MEANINGS.values(), ids=MEANINGS)
def test_whose_codes_decide(stated, text, meaning):
    assert values.ResultWords(*(Codes(**codes) for codes in stated))(text) == meaning


def test_a_reference_also_knows_the_words_for_true_status():
    meaning = values.ResultWords(Codes(positive=["benign"]), reference=True)
    texts = ("benign", "ill", "well", "yes", "ill (not)", "well (not)")
    assert list(map(meaning, texts)) == ["positive", "positive", "negative", "positive", None, None]


@pytest.mark.parametrize(
    ("text", "marks", "number"),
    [
        ("1'256", Marks(), 1256),
        ("1’256", Marks(), 1256),
        ("-1 256", Marks(), -1256),
        ("1,256.00", Marks(), 1256),
        ("1,256 (80.5 %)", Marks(","), 1256),
        ("56(80)†", Marks(), 56),
        ("0.256", Marks("."), 0.256),
        ("1256.000", Marks("."), 1256),
        ("55.99999999999", Marks(), 56),
        ("55.9999999", Marks(), 55.9999999),
        ("5²", Marks(), 5),
    ],
)
def test_a_count_may_be_grouped_or_followed_by_its_percentage(text, marks, number):
    assert values.count(text, marks) == number


@pytest.mark.parametrize(
    ("text", "is_dash"),
    [("–", True), ("(80%)", False), ("1,256,0", False), ("1 256 people", False), ("²", False)],
)
def test_other_text_is_no_count(text, is_dash):
    with refused(messages.CountNotANumber, cell=Private(text), is_dash=is_dash):
        values.count(text, Marks(","))


@pytest.mark.parametrize(
    ("cells", "separator", "marks"),
    [
        ("12.000 NA 3.000", ",", Marks(zero_decimals=True)),
        ("12.000 3.000", "\t", Marks()),
        ("12.000 3.000", ";", Marks()),
        ("12,000 1234,000", ",", Marks(zero_decimals=True)),
        ("12,000 123,000", ",", Marks(",")),
        ("12.000 0.000", ";", Marks(zero_decimals=True)),
        ("12.000 3,000", ",", Marks(",")),
        ("1,256 3", ";", Marks(",")),
        ("1,256 1.256", ";", Marks(".,")),
        ("0.256 1.2567 1234.567", ";", Marks()),
    ],
)
def test_thousands_marks_are_inferred_from_all_the_counts(cells, separator, marks):
    assert values.thousands_marks(cells.split(), separator) == marks


@pytest.mark.parametrize(
    ("cells", "separator", "mark"),
    [
        ("0,256", ",", ","),
        ("1,2567", ",", ","),
        ("1234,567", ",", ","),
        ("1,256.5", ";", "."),
        ("<1.256 ≥1.256 -1.256.000", ";", None),
        ("3 1,256", None, None),
        ("3", None, "."),
    ],
)
def test_only_a_value_that_cannot_be_grouped_settles_the_decimal_mark(cells, separator, mark):
    assert values.decimal_mark(cells.split(), separator) == mark


@pytest.mark.parametrize(
    ("text", "decimal", "found"),
    [
        ("≥5", ".", (5, ">=")),
        ("> 5*", ".", (5, ">")),
        ("<=0,256", None, (0.256, "<=")),
        ("−1,256.5", ".", (-1256.5, "")),
        ("1.256.000,5", ",", (1256000.5, "")),
        ("1,256", ",", (1.256, "")),
        ("1.2567", None, (1.2567, "")),
        ("0", None, (0, "")),
    ],
)
def test_a_measurement_and_its_bound(text, decimal, found):
    assert values.measured(text, decimal) == found


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("78 to 91", (78, 91, 1, False)),
        ("[0,78; 0,915]", (0.78, 0.915, 0.001, False)),
        ("(.78, .9)", (0.78, 0.9, 0.01, False)),
        ("95% CI: 0.78–0.91", (0.78, 0.91, 0.01, False)),
        ("(95%CrI 78-91% )", (78, 91, 1, True)),
        ("78%-91%", (78, 91, 1, True)),
    ],
)
def test_an_interval(text, fields):
    assert values.interval(text)[2:] == approx(fields)


@pytest.mark.parametrize("text", ["78", "78-91-95", "about 78-91"])
def test_an_interval_has_two_limits_and_nothing_else(text):
    with refused(messages.IntervalUnreadable, cell=Private(text)):
        values.interval(text)


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("0,85", (0.85, NAN, NAN, NAN, 0.01, False)),
        ("5e-1", (0.5, NAN, NAN, NAN, 1, False)),
        ("85%[78-91]", (85, NAN, 78, 91, 1, True)),
        ("85; 78-91", (85, NAN, 78, 91, 1, False)),
        ("0.85 (95% CI 0.8-0.9)", (0.85, NAN, 0.8, 0.9, 0.1, False)),
    ],
)
def test_a_reported_value_with_or_without_limits(text, fields):
    assert tuple(values.reported(text)) == approx(fields, nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        "56 of 70",
        "56 / 70†",
        "56/70 (81%)",
        "56/70 (79%)",
        "80,0% (56/70)",
        "56/70 (95% CI 69 to 89)",
        "56/70  (69-89)",
    ],
)
def test_a_fraction_outranks_what_agrees_with_it(text):
    assert values.reported(text)[:2] == (0.8, 70)


def test_a_fraction_may_be_grouped_or_zero():
    assert values.reported("1,000/2,000")[:2] == (0.5, 2000)
    assert values.reported("0/1")[:2] == (0, 1)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        *(
            (text, messages.FractionDisagrees)
            for text in ("56/70 (78%)", "56/70 (80.2%)", "0.7 (56/70)", "56/70 70 (69-89)")
        ),
        *(
            (text, messages.AccuracyUnreadable)
            for text in ("56/70 (3/4)", "50-56/70", "0,56/70", "high", "85x")
        ),
    ],
)
def test_a_fraction_must_stand_alone_or_agree(text, kind):
    with refused(kind, cell=Private(text)):
        values.reported(text)


@pytest.mark.parametrize(
    "cell",
    [
        *("2021.5.22", "22-5-2021", "22nd May, 2021", "May 22nd 2021", "22/May/2021", "22.MAY.2021"),
        *(f"2021-05-22{time}" for time in ("T09:30:00.5+01:00", " 9:30-0500", " 9:30am")),
    ],
)
def test_a_day_in_other_spellings(cell):
    assert list(map(str, spans([cell])[cell])) == ["2021-05-22"] * 2


def test_ordinals_and_short_weeks():
    found = spans(["1st May 2021", "4th May 2021", "2021w5"])
    assert {cell: span.last.day for cell, span in found.items()} == {
        "1st May 2021": 1,
        "4th May 2021": 4,
        "2021w5": 7,
    }


@pytest.mark.parametrize("cell", ["2021-W05 or so", "25/04/20211", "2021-04-03 or so", "2021-4"])
def test_a_date_is_the_whole_cell(cell):
    assert spans([cell]) == {}


def test_data_are_numbers_and_results():
    assert list(filter(values.is_data, ["57", "pos", "Smith"])) == ["57", "pos"]
