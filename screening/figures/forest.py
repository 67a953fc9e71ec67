"""The studies of one test with their counts, above the pooled estimate and that for a new setting."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from screening.evidence import Report, Sample
from screening.figures import counts, intervals, panels
from screening.figures.intervals import MEASURES
from screening.figures.panels import DIAMOND, IntervalPanel, IntervalTable, Mark, MarkStyle, Row
from screening.figures.style import BLUE, GREY, RED, Drawing
from screening.labels import POOLED, PREDICTED, within
from screening.messages import numbers
from screening.messages.grammar import counted
from screening.messages.numbers import DecimalProportion, stated_proportion
from screening.storage.database import Record
from screening.storage.versions import slug
from screening.storage.views import View

MOST_STUDIES = 250
_NOT_POOLED = "† Not pooled: it may repeat another row's people, or has no size or interval."
Measures = Sequence[Record]  # the rows of a sensitivity and of a specificity


def _column_format(rows: Sequence[Record]) -> DecimalProportion:
    widths = [row["upper"] - row["lower"] for row in rows if None not in (row["lower"], row["upper"])]
    return DecimalProportion.for_column(widths)


def _estimates(view: View, test: str) -> dict[tuple[str, str], Measures]:
    """The sensitivity and specificity of one test, by study and method."""
    found: dict[tuple[str, str], dict[str, Record]] = defaultdict(dict)
    for row in view.rows("accuracy", test=test):
        found[row["study"], row["method"]][row["measure"]] = row
    return {
        key: [own[measure] for measure in MEASURES] for key, own in found.items() if own.keys() >= {*MEASURES}
    }


def _marks(measures: Measures, look: MarkStyle, formats: Sequence[DecimalProportion]) -> list[list[Mark]]:
    return [[_mark(row, look, kind)] for row, kind in zip(measures, formats, strict=True)]


def _mark(row: Record, look: MarkStyle, kind: DecimalProportion) -> Mark:
    mark = Mark.from_row(row, look, kind.interval)
    return mark._replace(text="not estimable") if row["estimate"] is None else mark


def _is_pooled(table: Sample | Report, test: str, measures: Measures) -> bool:
    return test not in table.repeats and any(None not in (row["estimate"], row["lower"]) for row in measures)


def _summaries(
    stratum: str, estimates: dict[tuple[str, str], Measures], formats: Sequence[DecimalProportion]
) -> Iterator[Row]:
    kinds = {
        POOLED: ("Pooled", MarkStyle("Pooled", RED, DIAMOND)),
        PREDICTED: ("A new setting", MarkStyle("Prediction interval", RED, "|", thickness=2.4)),
    }
    for kind, (label, look) in kinds.items():
        looks = {"posterior": look, "classical": look._replace(meaning="", colour=GREY, filled=False)}
        for method, own in looks.items():
            if measures := estimates.get((within(kind, stratum), method)):
                yield Row(f"{label}, {method}", _marks(measures, own, formats), summary=True)


def _forest(view: View, fit: Record) -> Drawing:
    test, stratum = fit["test"], view.stratum_of(fit["study"])
    estimates = _estimates(view, test)
    studies = [
        (table, estimates[table.name, "classical"])
        for table in view.studies
        if table.stratum == stratum and test in table.tests and (table.name, "classical") in estimates
    ][:MOST_STUDIES]
    formats = [_column_format([measures[j] for _, measures in studies]) for j in range(len(MEASURES))]
    look = MarkStyle("A study (classical)", BLUE, "s")
    rows, pooled = [], 0
    for table, measures in studies:
        cells = [numbers.count(cell) for cell in counts.two_by_two(table, test, measures, view.level) or ()]
        pooled += (is_pooled := _is_pooled(table, test, measures))
        label = view.shown(table.name) + ("" if is_pooled else " †")
        rows.append(
            Row(label, _marks(measures, look, formats), cells, "" if cells else counts.why_none(table))
        )
    rows += _summaries(stratum, estimates, formats)

    title = f"The studies of {within(view.test_called(test), stratum)}"
    if pooled < fit["studies"]:
        title += (
            f" ({numbers.count(pooled)} of {counted(fit['studies'], 'study', 'studies')}; the table has all)"
        )
    shown = [
        IntervalPanel(measure.capitalize(), measure.capitalize(), partial(numbers.estimate, digits=9))
        for measure in MEASURES
    ]
    layout = IntervalTable(
        shown,
        rows,
        ("Study", *counts.HEADINGS),
        _NOT_POOLED if pooled < len(studies) else "",
        f" ({stated_proportion(view.level)} interval)",
    )
    return panels.draw(f"forest-{slug(intervals.pooled_label(view, fit))}", title, layout)


def forests(view: View) -> Iterator[Drawing]:
    for fit in intervals.pooled_tests(view):
        yield _forest(view, fit)
