"""A column of dates is read only if it has one reading."""

from datetime import date, timedelta

import numpy as np
import pytest

from screening.reading.cells.calendar_dates import spans

FORMS = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y-%m-%d 00:00:00",
    "%Y-%m-%dT09:30:00Z",
    "%d %b %Y",
    "%d-%b-%Y",
    "%B %d, %Y",
]


@pytest.mark.parametrize("form", [*FORMS, "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m/%d/%Y 1:05 PM"])
def test_days_are_read_back_from_any_form(form):
    steps = np.random.default_rng(0).integers(0, 9000, 60).tolist()
    days = {day.strftime(form): (day, day) for day in (date(2000, 1, 1) + timedelta(step) for step in steps)}
    assert spans(days) == days


@pytest.mark.parametrize(
    ("cell", "first", "last"),
    [
        ("2025-W01", "2024-12-30", "2025-01-05"),
        ("2024-02", "2024-02-01", "2024-02-29"),
        ("Sept 2021", "2021-09-01", "2021-09-30"),
        ("3rd May 2021", "2021-05-03", "2021-05-03"),
        ("04/04/2021", "2021-04-04", "2021-04-04"),
    ],
)
def test_a_date_stands_for_all_its_days(cell, first, last):
    assert list(map(str, spans([cell])[cell])) == [first, last]


@pytest.mark.parametrize(
    "cells",
    [
        ["03/04/2021", "05/04/2021"],
        ["13/04/2021", "04/13/2021"],
        ["25/04/21"],
        ["1 May"],
        ["17"],
        ["2021-02-30"],
        ["2021-W53"],
        ["2021-04-00"],
        ["2019-20"],
        ["Spring 2021"],
        ["2021-04-03", "later"],
    ],
)
def test_a_column_with_no_single_reading_gives_no_dates(cells):
    assert spans(cells) == {}
