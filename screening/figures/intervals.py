"""Estimates with their intervals, a row for each: accuracy, prevalence, and forest plots."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from screening.figures import style
from screening.figures.style import BLUE, GREY, RED, Drawing, Page
from screening.labels import within
from screening.report.numbers import interval
from screening.storage.database import Record
from screening.storage.versions import slug
from screening.storage.views import View

MOST_ROWS, _MOST_POOLED = 120, 8
MEASURES = ("sensitivity", "specificity")


class Row(NamedTuple):
    label: str
    cells: list[dict[str, Record]]  # for each panel, by method
    summary: bool = False


def accuracy_cells(view: View) -> dict[tuple[str, str], list[dict[str, Record]]]:
    """By study and test: the rows of its sensitivity and of its specificity, by method."""
    found: dict[tuple[str, str], list[dict[str, Record]]] = defaultdict(lambda: [{}, {}])
    for row in view.tables["accuracy"]:
        if row["measure"] in MEASURES and row["estimate"] is not None:
            found[row["study"], row["test"]][MEASURES.index(row["measure"])][row["method"]] = row
    return dict(found)


def headline(view: View) -> dict[tuple[str, str], list[dict[str, Record]]]:
    """Pooled tests are represented by their summaries, and single tests come before pairs."""
    cells = accuracy_cells(view)
    pooled = {test for study, test in cells if view.is_summary(study)}
    kept = [key for key in cells if view.is_summary(key[0]) or key[1] not in pooled]
    if len(kept) > 24:
        kept = [key for key in kept if view.is_single(key[1])] or kept
    return {key: cells[key] for key in sorted(kept, key=lambda key: not view.is_summary(key[0]))}


def label_of(study: str, test: str, keys: Sequence[tuple[str, str]]) -> str:
    """Without the part that all the keys share."""
    if len({study for study, _ in keys}) == 1:
        return test
    if len({test for _, test in keys}) == 1:
        return study
    return f"{test}, {study}"


def accuracy(view: View) -> Iterator[Drawing]:
    if cells := headline(view):
        rows = [
            Row(label_of(*key, list(cells)), found, view.is_summary(key[0])) for key, found in cells.items()
        ]
        yield plot(view, "accuracy", "Sensitivity and specificity", ["Sensitivity", "Specificity"], rows)


def pooled_tests(view: View) -> list[tuple[Record, dict[str, list[dict[str, Record]]]]]:
    """The tests with the most studies: a row of `pooling`, and the cells of each of its studies."""
    cells, found = accuracy_cells(view), []
    fits = sorted(view.rows("pooling", method="posterior"), key=lambda row: -row["studies"])
    for fit in fits[:_MOST_POOLED]:
        stratum = view.stratum_of(fit["study"])
        studies = {
            study: own
            for (study, test), own in cells.items()
            if test == fit["test"] and view.stratum_of(study) == stratum
        }
        found.append((fit, studies))
    return found


def pooled_label(view: View, fit: Record) -> str:
    return within(fit["test"], view.stratum_of(fit["study"]))


def forests(view: View) -> Iterator[Drawing]:
    for fit, studies in pooled_tests(view):
        rows = [Row(study, cells, view.is_summary(study)) for study, cells in studies.items()]
        label = pooled_label(view, fit)
        yield plot(
            view, f"forest-{slug(label)}", f"The studies of {label}", ["Sensitivity", "Specificity"], rows
        )


def prevalence(view: View) -> Iterator[Drawing]:
    found: dict[str, dict[str, Record]] = defaultdict(dict)
    for row in view.tables["prevalence"]:
        if row["estimate"] is not None:
            found[row["population"]].setdefault(row["method"], row)
    if found and (view.corrected_prevalences() or 1 < len(found) <= 30):
        rows = [Row(name, [cell]) for name, cell in found.items()]
        yield plot(view, "prevalence", "Prevalence", ["Prevalence"], rows)


def _best(cell: dict[str, Record]) -> str:
    row = cell.get("posterior") or cell.get("classical")
    return interval(row["estimate"], row["lower"], row["upper"]) if row else "not known"


def plot(view: View, name: str, title: str, panels: Sequence[str], rows: list[Row]) -> Drawing:
    if len(rows) > MOST_ROWS:
        summaries = [row for row in rows if row.summary][: MOST_ROWS // 2]
        rows = [row for row in rows if not row.summary][: MOST_ROWS - len(summaries)] + summaries
        title += f" (the first {MOST_ROWS} rows; the table has all)"
    labels = [style.fitted(row.label, 2.3) for row in rows]
    step = 0.34 if len(rows) <= 12 or any("\n" in label for label in labels) else 0.22
    left, height = max(map(style.width_of, labels)) + 0.3, step * len(rows) + 0.1
    level = f"{100 * view.level:g}%"
    page = Page(
        title,
        height + style.BELOW_AXES,
        [f"Posterior mean, {level} interval", f"Classical estimate, {level} interval"],
    )
    width = (style.WIDTH - left - 0.35 - 0.5 * (len(panels) - 1)) / len(panels)
    for i, label in enumerate(labels):
        page.text(
            left - 0.12,
            0.05 + step * (i + 0.5),
            label,
            ha="right",
            va="center",
            color=RED if rows[i].summary else style.INK,
        )
    for j, panel in enumerate(panels):
        axes = page.axes(left + j * (width + 0.5), 0, width, height)
        _panel(axes, [row.cells[j] for row in rows], np.array([row.summary for row in rows]))
        axes.set(xlabel=panel, ylim=(len(rows) - 0.5 + 0.05 / step, -0.5 - 0.05 / step))
    handles = [
        Line2D([], [], color=BLUE, marker="o"),
        Line2D([], [], color=GREY, marker="s", mfc="white", ms=4, lw=1),
    ]
    return page.finish(name, _described(panels, rows), handles)


def _described(panels: Sequence[str], rows: list[Row]) -> str:
    said = []
    for row in sorted(rows, key=lambda row: not row.summary)[:4]:
        values = [f"{panel.lower()} {_best(cell)}" for panel, cell in zip(panels, row.cells, strict=True)]
        said.append(f"{row.label}: {', '.join(values)}")
    if len(rows) > 4:
        said.append("and others")
    return "; ".join(said) + "."


def _estimates(cells: list[dict[str, Record]], method: str) -> np.ndarray:
    """Rows × (estimate, lower, upper), with NaN for what is not known."""
    rows = [cell.get(method, {}) for cell in cells]
    return np.array([(row.get("estimate"), row.get("lower"), row.get("upper")) for row in rows], float)


def _whiskers(axes: Axes, values: np.ndarray, y: np.ndarray, color: str, lw: float, **marker: Any) -> None:
    """All the intervals are one line with gaps, which is much faster than a line for each."""
    if len(values):
        limits = np.column_stack([values[:, 1:], np.full(len(values), np.nan)])
        axes.plot(limits.ravel(), np.repeat(y, 3), color=color, lw=lw)
        axes.plot(values[:, 0], y, ls="", color=color, clip_on=False, **marker)


def _panel(axes: Axes, cells: list[dict[str, Record]], summary: np.ndarray) -> None:
    posterior, classical = _estimates(cells, "posterior"), _estimates(cells, "classical")
    y = np.arange(len(cells))
    _whiskers(axes, posterior[~summary], y[~summary] - 0.14, BLUE, 1.6, marker="o", ms=4.5)
    _whiskers(axes, posterior[summary], y[summary] - 0.14, RED, 1.6, marker="D", ms=4.5)
    for chosen in (~summary, summary):
        _whiskers(axes, classical[chosen], y[chosen] + 0.2, GREY, 0.9, marker="s", ms=3.2, mfc="white")
    known = np.concatenate([posterior, classical]).ravel()
    known = known[~np.isnan(known)] if not np.isnan(known).all() else np.array([0.0, 1.0])
    pad = 0.06 * np.ptp(known) or 0.1 * min(known[0], 1 - known[0]) or 0.02
    low, high = max(known.min() - pad, 0), min(known.max() + pad, 1)
    axes.set_xlim(0 if high < 0.5 and low < high / 2 else low, 1 if low > 0.5 else high)
    style.percent_axis(axes.xaxis, 4 if np.ptp(axes.get_xlim()) > 0.01 else 3)
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")
