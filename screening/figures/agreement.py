"""Kappa with its interval, for each two tests that were given together without a reference."""

from collections.abc import Iterator

from screening.figures import panels
from screening.figures.panels import IntervalPanel, IntervalTable, Mark, MarkStyle, Row
from screening.figures.style import BLUE, Drawing
from screening.messages import numbers
from screening.messages.numbers import stated_proportion
from screening.storage.views import View

_MOST_ROWS = 30


def kappas(view: View) -> Iterator[Drawing]:
    every = [row for row in view.rows("agreement", measure="kappa") if row["estimate"] is not None]
    if not every:
        return
    rows, title = every[:_MOST_ROWS], "Agreement beyond chance"
    if len(every) > len(rows):
        title += f" (the first {_MOST_ROWS} rows; the table has all)"
    names = [f"{row['test']} and {row['versus']}" for row in rows]
    if len({row["population"] for row in every}) > 1:
        names = [f"{name}, {view.shown(row['population'])}" for name, row in zip(names, rows, strict=True)]

    look = MarkStyle(f"Estimate, {stated_proportion(view.level)} interval", BLUE, "o", thickness=1.6)
    marks = [Mark.from_row(row, look, numbers.estimate.interval) for row in rows]
    least = min(value for row in rows for value in (0, row["estimate"], row["lower"] or 0))
    panel = IntervalPanel("Kappa", "Kappa (0 is chance, 1 is perfect)", numbers.estimate, (least, 1))
    marked = [Row(name, [[mark]]) for name, mark in zip(names, marks, strict=True)]
    yield panels.draw("agreement", title, IntervalTable([panel], marked))
