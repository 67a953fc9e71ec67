"""A survey's rows are added up over their dates, unless they look like running totals."""

import numpy as np
import pytest
from diagnostics import only
from tiny_tables import accepted, cases, errors, take

from screening.messages.reading.collection import RepeatedSurveyRow
from screening.messages.reading.surveys import DatesAddedUp, RunningTotals

HEADER = "date,tested,positive"


@cases(
    "rows, never_fall",
    {
        "three rise": ("a,10,1|b,20,2|c,30,3", True),
        "two rise": ("a,10,1|b,20,2", True),
        "positives stay level": ("a,10,1|b,20,1|c,30,1", True),
        "positives fall once": ("a,10,1|b,20,3|c,30,2|d,40,4", False),
        "tested fall once": ("a,10,1|b,30,2|c,20,3|d,40,4", False),
        "equally many tested": ("a,10,1|b,10,2|c,10,3|d,10,4", False),
    },
)
def test_rows_that_are_no_running_totals_are_added_up(rows, never_fall):
    reading = take(f"{HEADER}|{rows}")
    tested, positive = np.array([row.split(",")[1:] for row in rows.split("|")], int).sum(axis=0)
    assert list(reading.evidence.surveys[0].counts) == [positive, tested - positive]
    problem = only(reading, DatesAddedUp)
    assert (problem.cause, problem.column) == (DatesAddedUp("date", never_fall), "date")
    assert problem.suggestions == [{"by": ["date"]}]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("order", ["oldest first", "newest first", "shuffled"])
def test_running_totals_are_refused_in_any_order(order, seed):
    random = np.random.default_rng(seed)
    size = 4 + seed
    tested, positive = random.integers(10, 50, size).cumsum(), random.integers(0, 5, size).cumsum()
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug"]
    dates = [f"2021-0{i + 1}-01" if order == "shuffled" else f"{months[i]} 2021" for i in range(size)]
    rows = [f"{date},{n},{k}" for date, n, k in zip(dates, tested, positive, strict=True)]
    if order == "shuffled":
        rows = rows[2:] + rows[:2]
    reading = take("|".join([HEADER, *(rows[::-1] if order == "newest first" else rows)]))
    assert errors(reading) == [(RunningTotals, None, "date")]
    assert only(reading, RunningTotals).suggestions == [{"columns": {"date": "date"}}]


@cases(
    "table",
    {
        "the longest of two series": "population,date,tested,positive|x,a,5,1|x,b,6,1|"
        "y,a,10,1|y,b,20,2|y,c,30,3|y,d,40,4",
        "confirmed alone": "date,tested,confirmed|a,10,1|b,20,2|c,30,3|d,40,4",
    },
)
def test_one_long_rise_is_enough(table):
    assert errors(take(table)) == [(RunningTotals, None, "date")]


def test_confirmed_counts_that_fall_are_no_running_totals():
    (one,) = accepted("date,tested,positive,confirmed|a,10,3,1|b,20,4,3|c,30,5,2|d,40,6,4").rounds
    assert (one.tested, one.positive, one.confirmed) == (100, 18, 10)


def test_naming_the_date_column_allows_rising_counts():
    reading = take(f"{HEADER}|a,10,1|b,20,2|c,30,3|d,40,4", "columns: {date: date}")
    assert list(reading.evidence.surveys[0].counts) == [10, 90]
    assert only(reading, DatesAddedUp).cause.never_fall


@pytest.mark.parametrize("role", ["positive", "negative", "tested", "confirmed"])
@pytest.mark.parametrize("word", ["Cumulative", "cum", "x_cum_y", "running", "to date", "so far", "cucumber"])
def test_a_heading_may_say_that_counts_are_cumulative(role, word):
    header = "date,positive,negative,tested,confirmed".replace(role, f"{role} ({word})")
    reading = take(f"{header}|a,5,15,20,1|b,3,27,30,2")
    assert errors(reading) == ([] if word == "cucumber" else [(RunningTotals, None, "date")])


@cases(
    "table",
    {
        "one date twice": f"{HEADER}|a,10,3|a,20,2",
        "a blank date": f"{HEADER}|a,10,3|,20,2",
        "confirmed on one date only": f"{HEADER},confirmed|a,10,3,1|b,20,2,",
    },
)
def test_rows_that_cannot_be_added_are_repeats(table):
    assert errors(take(table)) == [(RepeatedSurveyRow, 3, None)]


@cases(
    "column, first, second, settings",
    {
        "population": ("population", "x", "y", ""),
        "test": ("test", "A", "B", ""),
        "round": ("round", "1", "2", ""),
        "stratum": ("sex", "f", "m", "by: [sex]"),
    },
)
def test_different_series_are_not_added_to_each_other(column, first, second, settings):
    reading = take(f"{column},{HEADER},confirmed|{first},a,50,3,1|{second},b,20,4,2", settings)
    assert [one.tested for one in reading.evidence.rounds] == [50, 20]
    assert not any(isinstance(problem.cause, DatesAddedUp) for problem in reading.problems)


def test_pools_are_added_up_by_size():
    (pools,) = accepted("date,pool size,pools,positive|a,5,10,3|b,5,20,2|c,8,7,1").pools
    assert (pools.sizes, pools.positive, pools.tested) == ([5, 8], [5, 1], [30, 7])


def test_a_sum_has_the_place_of_its_first_row():
    reading = take({"a": "population,tested,positive|x,9,1", "b": f"population,{HEADER}|x,a,10,3|x,b,20,2"})
    assert errors(reading) == [(RepeatedSurveyRow, 2, None)]
