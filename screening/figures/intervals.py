"""Accuracy and prevalence with their intervals, a row for each."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from screening.figures import abbreviations, panels
from screening.figures.panels import IntervalPanel, IntervalTable, Mark, MarkStyle, Row
from screening.figures.style import BLUE, GREY, Drawing
from screening.labels import within
from screening.messages import numbers
from screening.messages.numbers import stated_proportion
from screening.storage.database import Record
from screening.storage.views import View

MOST_ROWS, _MOST_POOLED = 120, 8
MEASURES = ("sensitivity", "specificity")
_KNOWN = MarkStyle("Taken as known", BLUE, "o", thickness=0)


def accuracy_cells(view: View) -> dict[tuple[str, str], list[dict[str, Record]]]:
    """By study and test: the rows of its sensitivity and of its specificity, by method."""
    found: dict[tuple[str, str], list[dict[str, Record]]] = defaultdict(lambda: [{}, {}])
    for row in view.tables["accuracy"]:
        if row["measure"] in MEASURES and row["estimate"] is not None:
            found[row["study"], row["test"]][MEASURES.index(row["measure"])][row["method"]] = row
    return dict(found)


def main_estimates(view: View) -> dict[tuple[str, str], list[dict[str, Record]]]:
    """The estimates to draw: a pooled test's summaries in place of its studies, and no pairs among many."""
    cells = accuracy_cells(view)
    pooled = {test for study, test in cells if view.is_summary(study)}
    kept = [key for key in cells if view.is_summary(key[0]) or key[1] not in pooled]
    if len(kept) > 24:
        kept = [key for key in kept if view.is_single(key[1])] or kept
    return {key: cells[key] for key in sorted(kept, key=lambda key: not view.is_summary(key[0]))}


def label_of(view: View, key: tuple[str, str], keys: Sequence[tuple[str, str]]) -> str:
    """A study and a test as a label, less the part that all the keys share."""
    study, test = view.shown(key[0]), abbreviations.abridged_test(view, key[1])
    if len({study for study, _ in keys}) == 1:
        return test
    if len({test for _, test in keys}) == 1:
        return study
    return f"{test}, {study}"


def accuracy(view: View) -> Iterator[Drawing]:
    if not (cells := main_estimates(view)):
        return
    keys, title = list(cells), "Sensitivity and specificity"
    if len(keys) > 1 and len({test for _, test in keys}) == 1:
        title += f" of {view.test_called(keys[0][1])}"
    rows = [(label_of(view, key, keys), cells[key]) for key in keys[:MOST_ROWS]]
    yield _plot(view, "accuracy", title, MEASURES, rows, len(keys))


def pooled_tests(view: View) -> list[Record]:
    """The rows of `pooling` of the tests with the most studies."""
    return sorted(view.rows("pooling", method="posterior"), key=lambda row: -row["studies"])[:_MOST_POOLED]


def pooled_label(view: View, fit: Record) -> str:
    return within(fit["test"], view.stratum_of(fit["study"]))


def prevalence(view: View) -> Iterator[Drawing]:
    found: dict[tuple[str, str], dict[str, Record]] = defaultdict(dict)
    for row in view.tables["prevalence"]:
        if row["estimate"] is not None:
            found[row["population"], row["test"]][row["method"]] = row
    estimates = Counter(population for population, _ in found)
    if found and (view.corrected_prevalences() or 1 < len(estimates) <= 30):
        rows = [
            (view.shown(population) + (f", by {test}" if test and estimates[population] > 1 else ""), [cell])
            for (population, test), cell in found.items()
        ]
        yield _plot(view, "prevalence", "Prevalence", ["prevalence"], rows[:MOST_ROWS], len(rows))


def _marks(cell: dict[str, Record], level: float) -> list[Mark]:
    looks = {
        "posterior": MarkStyle(
            f"Posterior mean, {stated_proportion(level)} interval", BLUE, "o", thickness=1.6
        ),
        "classical": MarkStyle(
            f"Classical estimate, {stated_proportion(level)} interval", GREY, "s", False, 0.9
        ),
    }
    rows = list(cell.values())
    if len(rows) == len(looks) and all(
        row["lower"] is None and row["estimate"] == rows[0]["estimate"] for row in rows
    ):
        return [Mark.from_row(rows[0], _KNOWN, numbers.proportion.interval)]
    marks = [
        Mark.from_row(cell[method], look, numbers.proportion.interval)
        for method, look in looks.items()
        if method in cell
    ]
    return marks or [Mark.from_row({}, looks["posterior"], lambda *_: "not known")]


def _plot(
    view: View,
    name: str,
    title: str,
    measures: Sequence[str],
    rows: list[tuple[str, list[dict[str, Record]]]],
    total: int,
) -> Drawing:
    """An interval plot of these rows. Each has its label, and for each measure its estimates by method."""
    if total > len(rows):
        title += f" (the first {len(rows)} rows; the table has all)"
    shown = [
        IntervalPanel(measure.capitalize(), measure.capitalize(), partial(numbers.proportion, digits=4))
        for measure in measures
    ]
    marked = [Row(label, [_marks(cell, view.level) for cell in cells]) for label, cells in rows]
    return panels.draw(name, title, IntervalTable(shown, marked))
