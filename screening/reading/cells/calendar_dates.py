"""Parses a column of dates, if they are unambiguous."""

import calendar
import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from screening.reading.cells.synonyms import fold

# Not from `calendar`, whose names follow the locale.
_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_TIME = re.compile(r"[t ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$")
_YEAR, _NAME, _DAY = r"(?P<year>\d{4})", "(?P<month>[a-z]+)", r"(?P<day>\d\d?)(st|nd|rd|th)?"
_GAP = "[-/., ]+"
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.]{_YEAR}")
_ISO_WEEK = re.compile(rf"{_YEAR}-?w(?P<week>\d\d?)")
_UNAMBIGUOUS = [
    re.compile(rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.]{_DAY}"),
    re.compile(f"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}"),
    re.compile(f"{_NAME}{_GAP}{_DAY}{_GAP}{_YEAR}"),
    re.compile(rf"{_YEAR}-(?P<month>\d\d)"),
    re.compile(f"{_NAME}{_GAP}{_YEAR}"),
]


class Span(NamedTuple):
    """The days that a date stands for: one day, or all those of a week or a month."""

    first: date
    last: date


def spans(cells: Iterable[str]) -> dict[str, Span]:
    """Each cell's days. Empty if a cell is no date with a full year, or if day and month may be swapped.

    >>> spans(["03/04/2021", "25/04/2021"])["03/04/2021"].first
    datetime.date(2021, 4, 3)
    >>> spans(["03/04/2021", "05/04/2021"])
    {}
    """
    distinct = set(cells)
    readings = []
    for day_first in (True, False):
        try:
            readings.append({cell: _span(cell, day_first) for cell in distinct})
        except ValueError:
            continue
    return readings[0] if readings and readings[0] == readings[-1] else {}


def _span(cell: str, day_first: bool) -> Span:
    """Raises ValueError if the cell is no date."""
    text = _TIME.sub("", fold(cell))
    if found := _ISO_WEEK.fullmatch(text):
        year, week = int(found["year"]), int(found["week"])
        return Span(date.fromisocalendar(year, week, 1), date.fromisocalendar(year, week, 7))
    if found := _YEAR_LAST.fullmatch(text):
        day, month = found.group(1, 2) if day_first else found.group(2, 1)
        return _days(found["year"], month, day)
    for pattern in _UNAMBIGUOUS:
        if found := pattern.fullmatch(text):
            return _days(found["year"], found["month"], found.groupdict().get("day"))
    raise ValueError(cell)


def _days(year: str, month: str, day: str | None) -> Span:
    """One day, or without it the whole month. The month is a number or an English name."""
    first = date(int(year), _MONTHS.get(month) or int(month), int(day or 1))
    if day:
        return Span(first, first)
    _, days_in_month = calendar.monthrange(first.year, first.month)
    return Span(first, first.replace(day=days_in_month))
