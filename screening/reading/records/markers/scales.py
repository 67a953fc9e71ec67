"""Graded and measured results: a score that rises with suspicion, and a test for each cut."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from screening import labels
from screening.messages import numbers
from screening.messages.private import Private
from screening.messages.reading import markers as messages
from screening.problems import InputError, Problem
from screening.reading.cells import values
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.settings import Codes
from screening.settings.cutoff_rules import is_rule

_NO_RESULT = (values.MISSING, values.INDETERMINATE)


class ResultScale(NamedTuple):
    """How the cells of a graded or measured column become scores, and the scores become results."""

    tests: list[str]  # from lenient to strict
    cuts: list[float]  # a test is positive from this score up
    score: Callable[[str], float]  # NaN for no result
    direction: int = 0  # a score is the measurement times this, 1 or -1; 0 for grades
    decided: tuple[float, float] = (-math.inf, math.inf)  # the cuts for which every bound gives a result
    lacks_fixed_cutoff: bool = False  # it has no cut-off, or one is yet to be chosen


def graded(name: str, grades: list[str], column: TextColumn, codes: list[Codes]) -> ResultScale:
    """The score is the grade's rank, and each grade but the lowest starts a test."""
    meaning = values.ResultWords(*codes)

    def key(text: str) -> str:
        return values.code(text).replace(" ", "")

    ranks = {key(grade): rank for rank, grade in enumerate(grades)}
    if len(ranks) < len(grades):
        raise InputError(Problem(messages.RepeatedGrade(name), column=column.heading))

    def score(text: str) -> float:
        if key(text) not in ranks and meaning(text) not in _NO_RESULT:
            raise InputError(messages.UnknownGrade(Private(text), grades))
        return ranks.get(key(text), math.nan)

    return ResultScale(
        [labels.from_grade(name, grade) for grade in grades[1:]], list(range(1, len(grades))), score
    )


def measured(source: SourceTable, column: TextColumn, name: str) -> ResultScale:
    """The score is the measurement, negated if low values are positive. Each stated cut-off gives a test."""
    entries = source.dataset.cutoffs[name]
    stated = [text for text in entries if not is_rule(text)]
    lacks_fixed_cutoff = not entries or len(stated) < len(entries)
    direction, tests = _tests_by_cut(name, stated, name in source.dataset.low_is_positive, column)
    cuts = sorted(tests)
    decimal = values.decimal_mark(column.values, source.table.separator)
    meaning = values.ResultWords(*source.codes(column))
    coded: set[str] = set()
    for codes in source.own_codes(column):
        coded.update(map(values.code, (*codes.positive, *codes.negative, *codes.missing)))

    missing_anywhere = set(map(values.code, source.settings.values.missing))
    present = set(map(values.code, column.values))
    for value in filter(values.looks_numeric, sorted(missing_anywhere & (present - coded))):
        source.report(messages.MissingCodeOrMeasurement(value), heading=column.heading)

    bounds = _bounds(column, decimal, direction)
    floor = max((score for score, above in bounds if not above), default=-math.inf)
    ceiling = min((score for score, above in bounds if above), default=math.inf)

    def score(text: str) -> float:
        found = unchecked_score(text)
        if (
            lacks_fixed_cutoff
            and meaning(text) == values.INDETERMINATE
            and source.dataset.indeterminate != "exclude"
        ):
            raise InputError(messages.InconclusiveOnCurve(Private(text)))
        if lacks_fixed_cutoff and math.isfinite(found) and not floor <= found <= ceiling:
            raise InputError(messages.MeasurementBeyondBound(Private(text)))
        return found

    def unchecked_score(text: str) -> float:
        if meaning(text) in _NO_RESULT:
            return math.nan
        if meaning(text) and (values.code(text) in coded or any(map(str.isalpha, text))):
            return math.inf if meaning(text) == values.POSITIVE else -math.inf
        number, bound = values.measured(text, decimal)
        if not bound:
            return direction * number
        beyond = direction * math.inf * (1 if bound[0] == ">" else -1)
        nearest = _nearest(direction * number, bound, beyond)
        if undecided := [tests[cut] for cut in cuts if (nearest >= cut) != (beyond >= cut)]:
            raise InputError(messages.BoundSpansCutoff(Private(text), undecided[0]))
        return nearest

    return ResultScale(
        [tests[cut] for cut in cuts], cuts, score, direction, (floor, ceiling), lacks_fixed_cutoff
    )


def _nearest(score: float, bound: str, beyond: float) -> float:
    """The score closest to a bound that the bound allows: itself after `<=`, and the next float after `<`."""
    return score if "=" in bound else math.nextafter(score, beyond)


def _bounds(column: TextColumn, decimal: str | None, direction: int) -> list[tuple[float, bool]]:
    """For each result such as `<0.1`: its nearest score, and whether the true one may be above that."""
    found = []
    for text in column.values:
        if text.lstrip().startswith(("<", ">", "≤", "≥")):
            with suppress(InputError):  # it is reported with its row, when the column is scored
                number, bound = values.measured(text, decimal)
                beyond = direction * math.inf * (1 if bound[0] == ">" else -1)
                found.append((_nearest(direction * number, bound, beyond), beyond > 0))
    return found


def _tests_by_cut(
    name: str, cutoffs: list[str], is_low: bool, column: TextColumn
) -> tuple[int, dict[float, str]]:
    """1 if high values are positive and -1 if low ones are; and by its least positive score, each test."""
    stated = [_cutoff(text, name, is_low, column) for text in cutoffs]
    directions = {1 if operator.startswith(">") else -1 for operator, _ in stated}
    if is_low and 1 in directions:
        raise InputError(Problem(messages.CutoffContradictsDirection(name), column=column.heading))
    if len(directions) > 1:
        raise InputError(Problem(messages.CutoffsPointBothWays(name), column=column.heading))
    direction = -1 if is_low or -1 in directions else 1
    tests = {}
    for operator, number in stated:
        cut = direction * number
        if "=" not in operator:
            cut = math.nextafter(cut, math.inf)
        tests[cut] = f"{name} {operator} {numbers.typed(number)}"
    return direction, tests


def _cutoff(text: str, name: str, is_low: bool, column: TextColumn) -> tuple[str, float]:
    """The operator and the number of one entry under `cutoffs`."""
    found = re.fullmatch(r"\s*([<>]=?)?\s*([^,]*)", text.replace("≤", "<=").replace("≥", ">="))
    number = values.as_number(found[2]) if found else None
    if not found or number is None or not math.isfinite(number):
        raise InputError(Problem(messages.InvalidCutoff(name, text), column=column.heading))
    return found[1] or ("<=" if is_low else ">="), number
