"""The studies of one test with their counts, above the pooled estimate and that for a new setting."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from screening.evidence import Report, Sample
from screening.figures import counts, intervals, panels
from screening.figures.intervals import MEASURES
from screening.figures.panels import DIAMOND, IntervalPanel, IntervalTable, Look, Mark, Row
from screening.figures.style import BLUE, GREY, RED, Drawing
from screening.labels import POOLED, PREDICTED, within
from screening.messages.grammar import counted
from screening.messages.numbers import significant
from screening.storage.database import Record
from screening.storage.versions import slug
from screening.storage.views import View

MOST_STUDIES = 250
_APART = "† Not pooled: it may repeat another row's people, or has no size or interval."
Measures = Sequence[Record]  # the rows of a sensitivity and of a specificity


def written(estimate: float | None, lower: float | None, upper: float | None, places: int = 2) -> str:
    """With more places if the limits would look alike, or the estimate would be rounded into 0 or 1.

    >>> written(0.8421, 0.7213, 0.9249), written(0.998, 0.98, 1), written(0.8, None, None)
    ('0.84 (0.72 to 0.92)', '0.998 (0.980 to 1.000)', '0.80')
    """
    if estimate is None:
        return "not estimable"
    limits = [] if lower is None or upper is None else [lower, upper]
    needed = [_places_for(limits[1] - limits[0])] if limits else []
    needed += [_places_for(2 * min(estimate, 1 - estimate))]
    value, *ends = (f"{value:.{max(places, *needed)}f}" for value in (estimate, *limits))
    return f"{value} ({' to '.join(ends)})" if ends else value


def _places_for(difference: float) -> int:
    """The decimal places that show it."""
    return min(math.ceil(-math.log10(difference) + 1e-9), 8) if difference > 0 else 0


def _usual_places(rows: Sequence[Record]) -> int:
    """For a whole column, so that its numbers stand under each other."""
    widths = [row["upper"] - row["lower"] for row in rows if None not in (row["lower"], row["upper"])]
    return max(_places_for(float(np.median(widths)) / 3), 2) if widths else 2


def _estimates(view: View, test: str) -> dict[tuple[str, str], Measures]:
    """By study and method."""
    found: dict[tuple[str, str], dict[str, Record]] = defaultdict(dict)
    for row in view.rows("accuracy", test=test):
        found[row["study"], row["method"]][row["measure"]] = row
    return {
        key: [own[measure] for measure in MEASURES] for key, own in found.items() if own.keys() >= {*MEASURES}
    }


def _marks(measures: Measures, look: Look, places: Sequence[int]) -> list[list[Mark]]:
    return [
        [Mark.from_row(row, look, partial(written, places=own))]
        for row, own in zip(measures, places, strict=True)
    ]


def _is_pooled(table: Sample | Report, test: str, measures: Measures) -> bool:
    return test not in table.repeats and any(None not in (row["estimate"], row["lower"]) for row in measures)


def _summaries(
    stratum: str, estimates: dict[tuple[str, str], Measures], places: Sequence[int]
) -> Iterator[Row]:
    kinds = {
        POOLED: ("Pooled", Look("Pooled", RED, DIAMOND)),
        PREDICTED: ("A new setting", Look("Prediction interval", RED, "|", thickness=2.4)),
    }
    for kind, (label, look) in kinds.items():
        looks = {"posterior": look, "classical": look._replace(meaning="", colour=GREY, filled=False)}
        for method, own in looks.items():
            if measures := estimates.get((within(kind, stratum), method)):
                yield Row(f"{label}, {method}", _marks(measures, own, places), summary=True)


def _forest(view: View, fit: Record) -> Drawing:
    test, stratum = fit["test"], view.stratum_of(fit["study"])
    estimates = _estimates(view, test)
    studies = [
        (table, estimates[table.name, "classical"])
        for table in view.studies
        if table.stratum == stratum and test in table.tests and (table.name, "classical") in estimates
    ][:MOST_STUDIES]
    places = [_usual_places([measures[j] for _, measures in studies]) for j in range(len(MEASURES))]
    look = Look("A study (classical)", BLUE, "s")
    rows, pooled = [], 0
    for table, measures in studies:
        cells = [f"{cell:,}" for cell in counts.behind(table, test, measures, view.level) or ()]
        pooled += (is_pooled := _is_pooled(table, test, measures))
        label = view.shown(table.name) + ("" if is_pooled else " †")
        rows.append(
            Row(label, _marks(measures, look, places), cells, "" if cells else counts.why_none(table))
        )
    rows += _summaries(stratum, estimates, places)

    title = f"The studies of {within(view.test_called(test), stratum)}"
    if pooled < fit["studies"]:
        title += f" ({pooled:,} of {counted(fit['studies'], 'study', 'studies')}; the table has all)"
    shown = [
        IntervalPanel(measure.capitalize(), measure.capitalize(), partial(significant, digits=9))
        for measure in MEASURES
    ]
    layout = IntervalTable(
        shown,
        rows,
        ("Study", *counts.HEADS),
        _APART if pooled < len(studies) else "",
        f" ({100 * view.level:g}% interval)",
    )
    return panels.draw(f"forest-{slug(intervals.pooled_label(view, fit))}", title, layout)


def forests(view: View) -> Iterator[Drawing]:
    for fit in intervals.pooled_tests(view):
        yield _forest(view, fit)
