"""Accuracies as papers report them."""

import re

import numpy as np

from screening.evidence import Report, Sample
from screening.labels import POOLED
from screening.reading.cells import total_words, values
from screening.reading.cells.values import Reported
from screening.reading.records import schemas, totals
from screening.reading.records.collection import Collection
from screening.reading.records.counts import places, study_names
from screening.reading.records.sheet import Sheet
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array

_MEASURES = {"sensitivity": "n_diseased", "specificity": "n_healthy"}


def read(sheet: Sheet, found: Collection) -> None:
    summary = np.any([column.map(total_words.is_total, bool) for column in sheet.table.columns], axis=0)
    if (studies := sheet.column("study")) and len(studies.values) > 2:
        summary |= studies.map(lambda name: total_words.may_be_total(name) and name != POOLED, bool)
    if not summary.all() and not sheet.filters:
        sheet.flag(summary, None, "This row of totals is not a study, and is skipped.", "warning")
        sheet.keep(~summary)
    n = sheet.counts(list(_MEASURES.values()))
    steps = []
    for measure, size in _MEASURES.items():
        n[measure], in_fraction, n[f"{measure}_lower"], n[f"{measure}_upper"], step = _measure(sheet, measure)
        sheet.flag(
            abs(in_fraction - n[size]) > 0,
            sheet.heading(size),
            "This size is not the fraction's denominator.",
        )
        n[size] = np.where(np.isnan(in_fraction), n[size], in_fraction)
        n[measure] = np.where(n[size] == 0, np.nan, n[measure])
        steps.append(step)
    schemas.validate(sheet, n)
    sheet.stop_on_errors()
    gives = ~(np.isnan(n["sensitivity"]) & np.isnan(n["specificity"]))
    n = totals.skip_empty(sheet, n, gives)

    tests = sheet.names("test", sheet.default_test, np.ones(len(sheet.table), bool))
    found.name_tests(tests)
    pairs = [
        np.column_stack([n[role] for role in roles]).tolist()
        for roles in (
            _MEASURES,
            _MEASURES.values(),
            *([f"{m}_{end}" for m in _MEASURES] for end in ("lower", "upper")),
        )
    ]
    rows = zip(
        study_names(sheet, tests),
        sheet.strata(),
        tests,
        *pairs,
        np.column_stack(steps)[gives].tolist(),
        strict=True,
    )
    for row, place in zip(rows, places(sheet), strict=True):
        found.studies.append((_as_counts(Report(*row), sheet.design), place))


def _as_counts(report: Report, design: str) -> Sample | Report:
    """With both sizes, a report is a 2×2 table of Se·n successes of n."""
    if np.isnan([*report.value, *report.size]).any():
        return report
    (tp, tn), (cases, others) = np.round(np.multiply(report.value, report.size), 9).tolist(), report.size
    cells = (tp, cases - tp), (others - tn, tn), (0.0, 0.0)
    return Sample(report.study, report.stratum, design, report.tests, ("+", "-"), *cells, reported=True)


def _cells(sheet: Sheet, role: str) -> tuple[TextColumn | None, Array]:
    """Rows × the fields of `Reported`."""
    column = sheet.column(role)
    if column is None:
        return None, np.tile(np.array(Reported(), float), (len(sheet.table), 1))
    parser = values.interval if role.endswith("interval") else values.reported
    return column, np.array(sheet.parse(column, parser, Reported()), float)[column.codes]


def _measure(sheet: Sheet, measure: str) -> Array:
    """The value, size, limits and rounding of each row, as proportions."""
    parts = [_cells(sheet, measure + suffix) for suffix in ("", "_lower", "_upper", "_interval")]
    (column, main), (_, low), (_, high), (_, span) = parts
    assert column
    value, size, lower, upper, step, _ = main.T
    step = np.where(np.isnan(lower), np.fmin(np.fmin(low[:, 4], high[:, 4]), span[:, 4]), step)
    lower = np.where(np.isnan(lower), np.fmin(low[:, 0], span[:, 2]), lower)
    upper = np.where(np.isnan(upper), np.fmin(high[:, 0], span[:, 3]), upper)
    sheet.flag(np.isnan(lower) != np.isnan(upper), column.heading, f"The {measure} has only one limit.")

    typed = np.isnan(size) & ~np.isnan(value)  # a fraction needs no scale
    scale = 100 if _in_percent(sheet, column, value, typed, main[:, 5] == 1) else 1
    sheet.meanings[sheet.roles[measure][0]] = (
        "fractions" if not typed.any() else "percentages" if scale == 100 else "proportions"
    )
    if not typed.any():
        lower, upper = np.full((2, len(value)), np.nan)
    # A proportion printed as 1 was rounded to at least two decimals.
    step = np.minimum(step / scale, 0.01)
    return np.round(
        np.array(
            [
                np.where(typed, value / scale, value),
                size,
                *np.where(typed, [lower, upper], np.nan) / scale,
                step,
            ]
        ),
        14,
    )


def _in_percent(sheet: Sheet, column: TextColumn, value: Array, typed: Array, signed: Array) -> bool:
    """Decided for the whole column: by the settings, % signs, the heading, or all values being above 2."""
    stated = next((codes.percent for codes in sheet.codes(column) if codes.percent is not None), None)
    bare = typed & ~signed & (value > 0)
    small, large = bare & (value <= 1), bare & (value > 2)
    if stated is not None:
        if not stated:
            sheet.flag(signed, column.heading, "This is a percentage, but values.percent is false.")
        return stated
    headed = bool(re.search(r"(?<!95)(?<!95 )%|percent", column.heading, re.IGNORECASE))
    if not (headed or signed.any() or (bare & ~small).any()):
        return False
    if headed and large.any():
        sheet.flag(
            small,
            column.heading,
            lambda i: f'"{column[i]}" is read as a percentage, like its column.',
            "warning",
        )
    doubtful = (small if not large.any() else small & False) if headed else bare & ~large
    sheet.flag(
        doubtful,
        column.heading,
        lambda i: (
            f'"{column[i]}" may be a percentage or a proportion. '
            "Write the whole column one way, or say which "
            "it is: `values: {percent: true}` or `values: {percent: false}`."
        ),
    )
    return True
