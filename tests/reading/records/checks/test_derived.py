"""The numbers that are worked out from a row, to recognise a column or to order cut-offs."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from screening.evidence import Report, Sample
from screening.reading.records.checks import derived
from screening.reading.records.studies import cutoff_column, repeated_rows
from screening.reading.table import TextColumn


def source(kind, **counts):
    return SimpleNamespace(kind=kind, numbers={role: np.array([float(n)]) for role, n in counts.items()})


COUNTS = source("counts", tp=30, fp=20, fn=10, tn=140)


def test_the_sums_and_shares_that_are_printed_beside_counts():
    sums, shares = derived._sums_and_shares(COUNTS)
    assert np.ravel(sums) == approx([40, 160, 50, 150, 200])
    rates = [0.75, 0.875, 0.25, 0.125, 0.6, 14 / 15, 0.2, 0.85]
    assert np.ravel(list(shares.values())) == approx([*rates, 0.15, 0.1, 0.05, 0.7])
    sums, shares = derived._sums_and_shares(source("survey", positive=30, tested=200))
    assert np.ravel([*sums, *shares.values()]) == approx([200, 170, 0.15, 0.85])


@pytest.mark.parametrize(
    ("text", "printed"), [("3/4", (0.75, 0)), ("87,5 (80-90)", (87.5, 0.1)), ("x", (math.nan, math.nan))]
)
def test_the_number_that_a_cell_starts_with(text, printed):
    assert derived._printed(text) == approx(printed, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "agrees"),
    [
        ("160", True),
        ("161", False),
        ("93.3", True),
        ("93.1", False),
        ("0.93", True),
        ("0.96", False),
        ("93%", True),
        ("93", False),
        ("0.4", False),
    ],
)
def test_a_column_agrees_with_the_counts_within_its_rounding(text, agrees):
    assert derived.matches_counts(COUNTS, TextColumn.from_cells("other", [text])) == agrees


def test_how_a_cutoff_is_spelt_and_how_large_it_is():
    assert [cutoff_column._standard_spelling(text) for text in ("4.0", "1,000", "high", "NA")] == [
        "4",
        "1,000",
        "high",
        "",
    ]
    assert [cutoff_column._numeric_value(text) for text in ("1:80", "> 1,500", "0,5", "high")] == [
        80,
        1500,
        0.5,
        math.inf,
    ]


def test_positivity_is_the_mean_rate_of_positives_from_counts_or_a_report():
    sample = Sample("s", "", "", ["A"], "+-", [8, 2], [1, 9], [0, 0])
    report = Report("s", "", "A", [0.8, 0.9], *[None] * 4)
    assert [cutoff_column._positivity(table) for table in (sample, report)] == approx([0.45, 0.45])


@pytest.mark.parametrize(
    ("rates", "order"),
    [
        ({"10": 0.2, "4": 0.6}, ["4", "10"]),
        ({"10": 0.6, "4": 0.2}, ["10", "4"]),
        ({"4": 0.2, "any": 0.6, "strong": 0.1}, ["any", "4", "strong"]),
        ({"4 a": 0.2, "4 b": 0.6, "5": 0.1}, ["4 b", "4 a", "5"]),
    ],
)
def test_the_lenient_cutoff_comes_first(rates, order):
    rows = [cutoff_column._Row(0, "s", cutoff, rate) for cutoff, rate in rates.items()]
    assert cutoff_column._lenient_first(rows, [rates]) == order


def test_the_column_that_tells_most_repeats_apart_with_the_fewest_values_is_named():
    columns = [TextColumn.from_cells(cells, cells) for cells in ("aabb", "abcc", "abcd", "abab")]
    repeated = [np.array([0, 1]), np.array([2, 3])]
    assert repeated_rows._most_distinguishing(columns, repeated).heading == "abab"
    assert repeated_rows._most_distinguishing(columns[:1], repeated) is None
