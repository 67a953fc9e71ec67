"""What one cell, or one column of them, means: each rule on both sides of its boundary."""

import math

import pytest
from diagnostics import refused
from pytest import approx

from screening.messages.private import Private
from screening.messages.reading import cells as messages
from screening.reading.cells import total_words, values
from screening.reading.cells.values import Marks
from screening.reading.table import Grid, TextColumn, cell_text
from screening.settings import Codes

NAN = math.nan


@pytest.mark.parametrize(
    ("text", "marks", "number"),
    [
        ("1 256", Marks(""), 1256),
        ("1.256", Marks("."), 1256),
        ("1.256.000", Marks(""), 1_256_000),
        ("1.256,0", Marks(""), 1256),
        ("12.000", Marks(zero_decimals=True), 12),
        ("56.00000000001", Marks(""), 56),
        ("56.5", Marks(""), 56.5),
        ("1e999", Marks(""), math.inf),
    ],
)
def test_a_count(text, marks, number):
    assert values.count(text, marks) == number


@pytest.mark.parametrize(
    ("text", "kind", "parameters"),
    [
        ("1.256", messages.AmbiguousThousandsMark, {"is_count": True}),
        ("-", messages.CountNotANumber, {"is_dash": True}),
        ("x", messages.CountNotANumber, {"is_dash": False}),
    ],
)
def test_what_is_no_count(text, kind, parameters):
    with refused(kind, cell=Private(text), **parameters):
        values.count(text, Marks(","))


@pytest.mark.parametrize(
    ("cells", "separator", "marks"),
    [
        (["12.000", "3.000"], ",", Marks(zero_decimals=True)),
        (["12.000"], ",", Marks(",")),
        (["12.000", "3"], ",", Marks(",")),
        (["12,000", "0,000"], ";", Marks(zero_decimals=True)),
        (["12,000", "3,000"], ",", Marks(",")),
        (["12,000", "3,000"], ";", Marks("")),
        (["1.256", "3"], ";", Marks(".")),
        (["1.256", "3"], "\t", Marks(",")),
        (["1.000", "3"], ";", Marks("")),
    ],
)
def test_the_thousands_marks_of_a_table(cells, separator, marks):
    assert values.thousands_marks(cells, separator) == marks


@pytest.mark.parametrize(
    ("cells", "separator", "mark"),
    [
        (["1,256", "3,5"], ";", ","),
        (["1.256", "3"], ";", None),
        (["1,256", "3"], "\t", None),
        (["1,256", "3"], ",", "."),
        (["1.256", "3"], "\t", "."),
    ],
)
def test_the_decimal_mark_of_a_column(cells, separator, mark):
    assert values.decimal_mark(cells, separator) == mark


def test_a_measurement_follows_its_columns_decimal_mark():
    assert values.measured("≤ 1.256", ",") == (1256, "<=")
    assert values.measured("1.256", ".") == (1.256, "")
    with refused(messages.AmbiguousThousandsMark, cell=Private("1.256"), is_count=False):
        values.measured("1.256", None)
    for text in ("1e999", "high"):
        with refused(messages.MeasurementNotANumber, cell=Private(text)):
            values.measured(text, ".")


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("0.85", (0.85, NAN, NAN, NAN, 0.01, False)),
        ("85.5 %", (85.5, NAN, NAN, NAN, 0.1, True)),
        ("85 (78.5-91%)", (85, NAN, 78.5, 91, 0.1, True)),
        ("85 (78-91)", (85, NAN, 78, 91, 1, False)),
        ("56/70 (80%)", (0.8, 70, NAN, NAN, NAN, False)),
        ("0.80 (56/70)", (0.8, 70, NAN, NAN, NAN, False)),
        ("56/70 (69-89)", (0.8, 70, NAN, NAN, NAN, False)),
        ("70/70", (1, 70, NAN, NAN, NAN, False)),
    ],
)
def test_a_reported_value(text, fields):
    assert tuple(values.reported(text)) == approx(fields, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("0/0", messages.FractionImpossible),
        ("71/70", messages.FractionImpossible),
        ("56/70 (82%)", messages.FractionDisagrees),
        ("56/70 women", messages.AccuracyUnreadable),
        ("0.56/70", messages.AccuracyUnreadable),
    ],
)
def test_what_is_no_reported_value(text, kind):
    with refused(kind, cell=Private(text)):
        values.reported(text)


@pytest.mark.parametrize(
    ("codes", "meanings"),
    [
        ({"positive": ["2"]}, ["negative", None, "positive"]),
        ({"negative": ["2"]}, [None, "positive", "negative"]),
        ({"positive": ["seen"]}, ["negative", "positive", None]),
        ({"missing": ["2"]}, ["negative", "positive", "missing"]),
    ],
)
def test_coding_a_number_unsettles_only_the_usual_one_of_its_meaning(codes, meanings):
    meaning = values.ResultWords(Codes(**codes))
    assert [meaning(text) for text in "012"] == meanings
    assert (meaning("pos."), meaning("yes"), meaning("diseased")) == ("positive", "positive", None)


def test_a_total_may_have_a_remark_and_a_label_a_size():
    assert total_words.is_total("Total (n)") and not total_words.is_total("(Total)")
    assert total_words.stated_size("Cases (n = 1,070)") == 1070


@pytest.mark.parametrize(
    ("distinct", "people", "apart"),
    [
        (2, 2, False),
        (3, 5, True),
        (5, 10, False),
        (6, 10, True),
        (10, 30, False),
        (11, 30, True),
        (20, 100, False),
        (21, 100, True),
    ],
)
def test_a_column_tells_people_apart_if_it_has_many_values_for_its_rows(distinct, people, apart):
    assert TextColumn.from_cells("x", map(str, range(distinct))).is_identifier(people) == apart


@pytest.mark.parametrize(
    ("widths", "separator", "rectangular"),
    [
        ((1, 3, 3), ",", True),
        ((2, 2), ",", False),
        ((4, 3), ",", False),
        ((3,), ",", False),
        ((3, 3), " ", False),
    ],
)
def test_a_grid_is_rectangular_if_it_ends_in_two_wide_rows(widths, separator, rectangular):
    assert (
        Grid.from_rows(enumerate(["x"] * n for n in widths), separator=separator).rectangular == rectangular
    )


def test_a_typed_cell_is_shown_without_binary_noise():
    assert [cell_text(value) for value in (0.1 + 0.2, 3.0, None)] == ["0.3", "3", ""]
