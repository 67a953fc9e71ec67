"""Graded and measured results: a score that rises with suspicion, and a test for each cut."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from screening.problems import InputError, Problem, listed
from screening.reading.cells import values
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.settings import Codes

_NO_RESULT = (values.MISSING, values.INDETERMINATE)


class ResultScale(NamedTuple):
    tests: list[str]  # from lenient to strict
    cuts: list[float]  # a test is positive from this score up
    score: Callable[[str], float]  # NaN for no result


def graded(name: str, grades: list[str], column: TextColumn, codes: list[Codes]) -> ResultScale:
    meaning = values.ResultWords(*codes)

    def key(text: str) -> str:
        return values.code(text).replace(" ", "")

    ranks = {key(grade): rank for rank, grade in enumerate(grades)}
    if len(ranks) < len(grades):
        raise InputError(Problem(f"grades.{name} lists a grade twice.", column=column.heading))

    def score(text: str) -> float:
        if key(text) not in ranks and meaning(text) not in _NO_RESULT:
            raise ValueError(
                f'"{text}" is not one of the grades {listed(grades)}. Correct it, or add it to grades.'
            )
        return ranks.get(key(text), math.nan)

    return ResultScale([f"{name} >= {grade}" for grade in grades[1:]], list(range(1, len(grades))), score)


def measured(source: SourceTable, column: TextColumn, name: str) -> ResultScale:
    direction, tests = _tests_by_cut(name, source.dataset.cutoffs[name], column)
    cuts = sorted(tests)
    decimal = values.decimal_mark(column.values, source.table.separator)
    meaning = values.ResultWords(*source.codes(column))
    coded: set[str] = set()
    for codes in source.own_codes(column):
        coded.update(map(values.code, (*codes.positive, *codes.negative, *codes.missing)))

    missing_anywhere = set(map(values.code, source.settings.values.missing))
    present = set(map(values.code, column.values))
    for value in filter(values.looks_numeric, sorted(missing_anywhere & (present - coded))):
        message = (
            f"Is {value} a measurement here, or missing? "
            "Give `missing` for each column, under values.columns."
        )
        source.report(message, heading=column.heading)

    def score(text: str) -> float:
        if meaning(text) in _NO_RESULT:
            return math.nan
        if meaning(text) and (values.code(text) in coded or any(map(str.isalpha, text))):
            return math.inf if meaning(text) == values.POSITIVE else -math.inf
        number, bound = values.measured(text, decimal)
        if not bound:
            return direction * number
        beyond = direction * math.inf * (1 if bound[0] == ">" else -1)
        nearest = direction * number if "=" in bound else math.nextafter(direction * number, beyond)
        if undecided := [tests[cut] for cut in cuts if (nearest >= cut) != (beyond >= cut)]:
            raise ValueError(
                f'"{text}" does not say whether {undecided[0]}. '
                "Give the value, or list it under values.missing."
            )
        return nearest

    return ResultScale([tests[cut] for cut in cuts], cuts, score)


def _tests_by_cut(name: str, cutoffs: list[str], column: TextColumn) -> tuple[int, dict[float, str]]:
    """1 if high values are positive and -1 if low ones are; and by its least positive score, each test."""
    stated = [_cutoff(text, name, column) for text in cutoffs]
    directions = {1 if operator.startswith(">") else -1 for operator, _ in stated}
    if len(directions) != 1:
        message = f"cutoffs.{name} needs one or more cut-offs that all point one way, high or low."
        raise InputError(Problem(message, column=column.heading))
    direction = directions.pop()
    tests = {}
    for operator, number in stated:
        cut = direction * number
        if "=" not in operator:
            cut = math.nextafter(cut, math.inf)
        tests[cut] = f"{name} {operator} {number:.12g}"
    return direction, tests


def _cutoff(text: str, name: str, column: TextColumn) -> tuple[str, float]:
    found = re.fullmatch(r"\s*([<>]=?)?\s*([^,]*)", text.replace("≤", "<=").replace("≥", ">="))
    number = values.as_number(found[2]) if found else None
    if not found or number is None or not math.isfinite(number):
        message = f'cutoffs.{name} has "{text}", which is not a cut-off such as 4, 0.35 or "<= 35".'
        raise InputError(Problem(message, column=column.heading))
    return found[1] or ">=", number
