"""Graded and measured results: a score that rises with suspicion, and a test for each cut."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from screening.problems import InputError, Problem, listed
from screening.reading.cells import values
from screening.reading.records.sheet import Sheet
from screening.reading.table import TextColumn


class ResultScale(NamedTuple):
    tests: list[str]  # from lenient to strict
    cuts: list[float]  # a test is positive from this score up
    score: Callable[[str], float]  # NaN for no result


def _no_result(sheet: Sheet, column: TextColumn) -> Callable[[str], bool]:
    meaning = values.ResultWords(*sheet.codes(column))
    return lambda text: meaning(text) in (values.MISSING, values.INDETERMINATE)


def graded(sheet: Sheet, column: TextColumn, name: str) -> ResultScale:
    grades, no_result = sheet.dataset.grades[name], _no_result(sheet, column)

    def key(text: str) -> str:
        return values.code(text).replace(" ", "")

    ranks = {key(grade): rank for rank, grade in enumerate(grades)}
    if len(ranks) < len(grades):
        raise InputError(Problem(f"grades.{name} lists a grade twice.", column=column.heading))

    def score(text: str) -> float:
        if key(text) not in ranks and not no_result(text):
            raise ValueError(
                f'"{text}" is not one of the grades {listed(grades)}. Correct it, or add it to grades.'
            )
        return ranks.get(key(text), math.nan)

    return ResultScale([f"{name} >= {grade}" for grade in grades[1:]], list(range(1, len(grades))), score)


def measured(sheet: Sheet, column: TextColumn, name: str) -> ResultScale:
    stated = [_cutoff(text, name, column) for text in sheet.dataset.cutoffs[name]]
    if len({operator[0] for operator, _ in stated}) != 1:
        message = f"cutoffs.{name} needs one or more cut-offs that all point one way, high or low."
        raise InputError(Problem(message, column=column.heading))
    side = 1 if stated[0][0][0] == ">" else -1
    tests = {
        side * number
        if "=" in operator
        else math.nextafter(side * number, math.inf): f"{name} {operator} {number:.12g}"
        for operator, number in stated
    }
    cuts, no_result = sorted(tests), _no_result(sheet, column)
    decimal = values.decimal_mark(column.values, sheet.table.separator)

    *own, shared = sheet.codes(column)
    meaning = values.ResultWords(*own, shared)
    coded = {
        values.code(value) for codes in own for value in (*codes.positive, *codes.negative, *codes.missing)
    }
    for value in {values.code(value) for value in shared.missing} & {
        *map(values.code, column.values)
    } - coded:
        if values.looks_numeric(value):
            message = (
                f"Is {value} a measurement here, or missing? Give `missing` for each column, under "
                "values.columns."
            )
            sheet.report(message, heading=column.heading)

    def score(text: str) -> float:
        if no_result(text):
            return math.nan
        if meaning(text) and (values.code(text) in coded or any(map(str.isalpha, text))):
            return math.inf if meaning(text) == values.POSITIVE else -math.inf
        number, bound = values.measured(text, decimal)
        if not bound:
            return side * number
        beyond = side * math.inf * (1 if bound[0] == ">" else -1)
        nearest = side * number if "=" in bound else math.nextafter(side * number, beyond)
        if open_ := [tests[cut] for cut in cuts if (nearest >= cut) != (beyond >= cut)]:
            raise ValueError(
                f'"{text}" does not say whether {open_[0]}. Give the value, or list it under values.missing.'
            )
        return nearest

    return ResultScale([tests[cut] for cut in cuts], cuts, score)


def _cutoff(text: str, name: str, column: TextColumn) -> tuple[str, float]:
    found = re.fullmatch(r"\s*([<>]=?)?\s*([^,]*)", text.replace("≤", "<=").replace("≥", ">="))
    number = values.as_number(found[2]) if found else None
    if not found or number is None or not math.isfinite(number):
        message = f'cutoffs.{name} has "{text}", which is not a cut-off such as 4, 0.35 or "<= 35".'
        raise InputError(Problem(message, column=column.heading))
    return found[1] or ">=", number
