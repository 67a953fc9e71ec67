"""The reader of sensitivities and specificities as papers report them."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from screening.evidence import Report, Sample
from screening.labels import POOLED
from screening.messages.notes import Measure
from screening.messages.private import Private
from screening.messages.reading import reported as messages
from screening.reading.cells import total_words, values
from screening.reading.cells.values import Reported
from screening.reading.records.checks import schemas, totals
from screening.reading.records.collection import Collection
from screening.reading.records.readers.counts import row_studies
from screening.reading.records.source import SourceTable
from screening.stats.distributions.beta import Array

_MEASURES: dict[Measure, str] = {"sensitivity": "n_diseased", "specificity": "n_healthy"}


class _Measure(NamedTuple):
    """The sensitivity or the specificity of each row. NaN where it is not given."""

    value: Array
    size: Array  # the denominator, if the cell is a fraction
    lower: Array
    upper: Array
    rounding: Array  # the unit of the last printed digit


def read(source: SourceTable, collection: Collection) -> None:
    _skip_summaries(source)
    numbers = source.counts(list(_MEASURES.values()))
    roundings = []
    for name, size in _MEASURES.items():
        measure = _measure(source, name)
        disagree = abs(measure.size - numbers[size]) > 0
        source.flag(disagree, source.heading(size), messages.DenominatorDisagrees())
        numbers[size] = np.where(np.isnan(measure.size), numbers[size], measure.size)
        numbers[name] = np.where(numbers[size] == 0, np.nan, measure.value)
        numbers[f"{name}_lower"] = measure.lower
        numbers[f"{name}_upper"] = measure.upper
        roundings.append(measure.rounding)
    schemas.validate(source, numbers)
    source.stop_on_errors()
    usable = ~np.isnan(numbers["sensitivity"]) | ~np.isnan(numbers["specificity"])
    numbers = totals.skip_empty(source, numbers, usable)

    def pairs(first: str, second: str) -> list[list[float]]:
        return np.column_stack([numbers[first], numbers[second]]).tolist()

    tests = source.names("test", source.default_test, blank="warning")
    collection.name_tests(tests)
    studies, not_pooled = row_studies(source, collection, [tests])
    rows = zip(
        studies,
        source.strata(),
        tests,
        pairs("sensitivity", "specificity"),
        pairs("n_diseased", "n_healthy"),
        pairs("sensitivity_lower", "specificity_lower"),
        pairs("sensitivity_upper", "specificity_upper"),
        np.column_stack(roundings)[usable].tolist(),
        strict=True,
    )
    for row, place, is_repeat in zip(rows, source.places(), not_pooled, strict=True):
        table = _as_counts(Report(*row), source.design)
        collection.studies.append((table._replace(repeats=table.tests) if is_repeat else table, place))


def _skip_summaries(source: SourceTable) -> None:
    summary = np.any([column.map(total_words.is_total, bool) for column in source.table.columns], axis=0)
    studies = source.column("study")
    if studies and len(studies.values) > 2:
        summary |= studies.map(lambda name: total_words.may_be_total(name) and name != POOLED, bool)
    if not summary.all() and not source.filters:
        source.flag(summary, None, messages.SummaryRowSkipped())
        source.keep(~summary, messages.SummaryRowsLeftOut())


def _as_counts(report: Report, design: str) -> Sample | Report:
    """The report as a 2×2 table if it gives both sample sizes, and otherwise as it is."""
    if np.isnan([*report.value, *report.size]).any():
        return report
    n_diseased, n_healthy = report.size
    tp, tn = np.round(np.multiply(report.value, report.size), 9).tolist()
    diseased, healthy, unverified = (tp, n_diseased - tp), (n_healthy - tn, tn), (0.0, 0.0)
    return Sample(
        report.study,
        report.stratum,
        design,
        report.tests,
        ("+", "-"),
        diseased,
        healthy,
        unverified,
        reported=True,
    )


def _parsed(source: SourceTable, role: str, parser: Callable[[str], Reported]) -> tuple[_Measure, Array]:
    """A column as it is printed, and whether each cell has a % sign. An absent column is all NaN."""
    column = source.column(role)
    if column is None:
        cells = np.tile(np.array(Reported(), float), (len(source.table), 1))
    else:
        cells = np.array(source.parse(column, parser, Reported()), float)[column.codes]
    value, size, lower, upper, rounding, percent = cells.T
    return _Measure(value, size, lower, upper, rounding), percent == 1


def _measure(source: SourceTable, name: Measure) -> _Measure:
    """One measure, as proportions. Limits in its own cell come before those in other columns."""
    column = source.column(name)
    assert column
    main, has_percent_sign = _parsed(source, name, values.reported)
    low, _ = _parsed(source, f"{name}_lower", values.reported)
    high, _ = _parsed(source, f"{name}_upper", values.reported)
    interval, _ = _parsed(source, f"{name}_interval", values.interval)
    finest_rounding = np.fmin(np.fmin(low.rounding, high.rounding), interval.rounding)
    rounding = np.where(np.isnan(main.lower), finest_rounding, main.rounding)
    lower = np.where(np.isnan(main.lower), np.fmin(low.value, interval.lower), main.lower)
    upper = np.where(np.isnan(main.upper), np.fmin(high.value, interval.upper), main.upper)
    source.flag(np.isnan(lower) != np.isnan(upper), column.heading, messages.OnlyOneLimit(name))

    decimal = np.isnan(main.size) & ~np.isnan(main.value)  # a fraction needs no scale
    in_percent = _in_percent(source, name, main.value, decimal, has_percent_sign)
    scale = 100 if in_percent else 1
    unit = messages.Scale("percentages" if in_percent else "proportions")
    source.meanings[source.roles[name][0]] = unit if decimal.any() else messages.Scale("fractions")

    value = np.where(decimal, main.value / scale, main.value)
    lower = np.where(decimal, lower / scale, np.nan)
    upper = np.where(decimal, upper / scale, np.nan)
    rounding = np.minimum(rounding / scale, 0.01)  # a proportion printed as 1 had at least two decimals
    return _Measure(*np.round([value, main.size, lower, upper, rounding], 14))


def _in_percent(source: SourceTable, name: Measure, value: Array, decimal: Array, signed: Array) -> bool:
    """Whether a column is in percent, by the settings, % signs, its heading, or all values being above 2."""
    column = source.table.columns[source.roles[name][0]]
    stated = next((codes.percent for codes in source.codes(column) if codes.percent is not None), None)
    bare = decimal & ~signed & (value > 0)
    small, large = bare & (value <= 1), bare & (value > 2)
    if stated is not None:
        if not stated:
            source.flag(signed, column.heading, messages.PercentageContradictsSetting())
        return stated
    headed = bool(re.search(r"(?<!95)(?<!95 )%|percent", column.heading, re.IGNORECASE))
    if not (headed or signed.any() or (bare & ~small).any()):
        return False
    if headed and large.any():
        source.flag(small, column.heading, lambda i: messages.ReadAsPercentage(name, [Private(column[i])]))
        return True
    ambiguous = small if headed else bare & ~large
    source.flag(ambiguous, column.heading, lambda i: messages.PercentageOrProportion(Private(column[i])))
    return True
