"""The ranges of numbers, and how those of one row must relate."""

import numpy as np
import pytest
from source_tables import cases, reported, source

from screening.messages.private import Private
from screening.messages.reading import checks as said
from screening.reading.layout.kinds import EXPOSURE_CELLS, PAIRED_CELLS
from screening.reading.records.checks import schemas


def problems(kind, **row):
    table = source(",".join(row) + "|" + ",".join(map(str, row.values())), kind)
    schemas.validate(table, {role: np.array([value], float) for role, value in row.items()})
    return reported(table)


@pytest.mark.parametrize(
    "value, possible",
    [(0, True), (-1, False), (2.5, False), (0.4, False), (1e12, True), (1e12 + 1, False), (np.nan, True)],
)
def test_a_count_is_a_whole_number_from_nought_to_a_trillion(value, possible):
    found = [type(cause) for cause, *_ in problems("counts", tp=value)]
    assert found == ([] if possible else [said.CountImpossible])


@pytest.mark.parametrize("role", ["sensitivity", "specificity", "sensitivity_lower", "specificity_upper"])
def test_a_proportion_is_from_nought_to_one(role):
    for value in (0, 0.5, 1):
        assert problems("reported", **{role: value}) == []
    for value in ("-0.01", "1.01"):
        assert problems("reported", **{role: value}) == [(said.ProportionImpossible(Private(value)), 2, role)]


@pytest.mark.parametrize(
    "kind, part, whole",
    [
        ("counts", "tp", "diseased"),
        ("counts", "fn", "diseased"),
        ("counts", "fp", "healthy"),
        ("counts", "tn", "healthy"),
        ("survey", "positive", "tested"),
        ("survey", "confirmed", "positive"),
        ("survey", "confirmed", "tested"),
        ("reported", "sensitivity_lower", "sensitivity"),
        ("reported", "sensitivity", "sensitivity_upper"),
        ("reported", "specificity_lower", "specificity"),
        ("reported", "specificity", "specificity_upper"),
    ],
)
def test_a_number_may_equal_its_bound_but_not_exceed_it(kind, part, whole):
    assert problems(kind, **{part: 1, whole: 1}) == problems(kind, **{part: 0, whole: 1}) == []
    error = said.ValueExceedsBound(part, Private("1"), whole, Private("0"))
    assert problems(kind, **{part: 1, whole: 0}) == [(error, 2, part)]


@cases(
    "kind, total, parts",
    {
        "diseased": ("counts", "diseased", ("tp", "fn")),
        "healthy": ("counts", "healthy", ("fp", "tn")),
        "everybody": ("counts", "total", ("tp", "fp", "fn", "tn")),
        "paired diseased": ("paired counts", "diseased", PAIRED_CELLS[:4]),
        "paired healthy": ("paired counts", "healthy", PAIRED_CELLS[4:]),
        "paired": ("paired counts", "total", PAIRED_CELLS),
        "exposure": ("exposure", "total", EXPOSURE_CELLS),
        "survey": ("survey", "tested", ("positive", "negative")),
        "cross table": ("cross table", "total", ("diseased", "healthy", "unverified")),
    },
)
def test_a_total_must_be_the_sum_of_its_parts(kind, total, parts):
    cells = {part: i + 2 for i, part in enumerate(parts)}
    right = sum(cells.values())
    assert problems(kind, **cells, **{total: right}) == []
    for stated in (right - 1, right + 1):
        error = said.TotalColumnWrong(Private(str(stated)), [Private(str(n)) for n in cells.values()])
        assert problems(kind, **cells, **{total: stated}) == [(error, 2, total)]


def test_each_bad_row_gets_the_error_nearest_its_cause():
    table = source("tp,fn,diseased|1,1,2|-1,1,5|9,1,5|1,1,5|,1,5|-2,-3,5")
    rows = [[1, 1, 2], [-1, 1, 5], [9, 1, 5], [1, 1, 5], [np.nan, 1, 5], [-2, -3, 5]]
    schemas.validate(table, dict(zip(table.headings, np.array(rows).T, strict=True)))
    assert sorted(reported(table), key=lambda found: found[1]) == [
        (said.CountImpossible(Private("-1")), 3, "tp"),
        (said.ValueExceedsBound("tp", Private("9"), "diseased", Private("5")), 4, "tp"),
        (said.TotalColumnWrong(Private("5"), [Private("1")] * 2), 5, "diseased"),
        (said.CountImpossible(Private("-2")), 7, "tp"),
        (said.CountImpossible(Private("-3")), 7, "fn"),
    ]


def test_a_limit_without_a_column_is_blamed_on_its_measure_and_a_derived_count_on_nothing():
    table = source("Sens|0.5 (0.6-0.9)", "reported")
    schemas.validate(table, {"sensitivity": np.array([0.5]), "sensitivity_lower": np.array([0.6])})
    assert [column for *_, column in reported(table)] == ["Sens"]
    table = source("TP|1")
    schemas.validate(table, {"fn": np.array([-1.0])})
    assert reported(table) == []
