"""Kappa with its interval, for each two tests that were given together without a reference."""

from collections.abc import Iterator

import numpy as np
from matplotlib.lines import Line2D

from screening.figures import style
from screening.figures.style import BLUE, Drawing, Page
from screening.report.numbers import interval
from screening.storage.views import View

_MOST_ROWS, _STEP = 30, 0.34


def kappas(view: View) -> Iterator[Drawing]:
    every = [row for row in view.rows("agreement", measure="kappa") if row["estimate"] is not None]
    if not every:
        return
    rows, title = every[:_MOST_ROWS], "Agreement beyond chance"
    if len(every) > len(rows):
        title += f" (the first {_MOST_ROWS} rows; the table has all)"
    names = [f"{row['test']} and {row['versus']}" for row in rows]
    if len({row["population"] for row in every}) > 1:
        names = [f"{name}, {row['population']}" for name, row in zip(names, rows, strict=True)]
    labels = [style.fitted(name, 2.3) for name in names]
    left, height = max(map(style.width_of, labels)) + 0.3, _STEP * len(rows) + 0.1

    page = Page(title, height + style.BELOW_AXES, [f"Estimate, {100 * view.level:g}% interval"])
    for place, label in enumerate(labels):
        page.text(left - 0.12, 0.05 + _STEP * (place + 0.5), label, ha="right", va="center")
    axes = page.axes(left, 0, style.WIDTH - left - 0.35, height)
    values = np.array([(row["estimate"], row["lower"], row["upper"]) for row in rows], float)
    y = np.arange(len(rows))
    with_gaps = np.column_stack([values[:, 1:], np.full(len(rows), np.nan)])
    axes.plot(with_gaps.ravel(), np.repeat(y, 3), color=BLUE, lw=1.6)
    axes.plot(values[:, 0], y, ls="", color=BLUE, marker="o", ms=4.5, clip_on=False)
    axes.set(xlabel="Kappa (0 is chance, 1 is perfect)", xlim=(min(np.nanmin(values), 0), 1), yticks=[])
    axes.set_ylim(len(rows) - 0.5 + 0.05 / _STEP, -0.5 - 0.05 / _STEP)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")

    said = [
        f"{name}: kappa {interval(row['estimate'], row['lower'], row['upper'], False)}"
        for name, row in zip(names[:4], rows, strict=False)
    ]
    described = "; ".join(said) + ("; and others." if len(rows) > 4 else ".")
    yield page.finish("agreement", described, [Line2D([], [], color=BLUE, marker="o")])
