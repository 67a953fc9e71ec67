"""The figures of the library's own results. A panel's values are its estimates, lower and upper limits."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from screening.figures import style
from screening.figures.style import BELOW_AXES, BLUE, COLOURS, DASHES, MARGIN, WIDTH, Page, Scale
from screening.messages import numbers
from screening.stats.distributions.beta import Array

_MOST_ROWS, _MOST_POINTS = 40, 1000
_ROW, _GAP, _HEIGHT = 0.3, 0.25, 2.6  # inches


def by_element(
    title: str, names: Sequence[str], panels: Mapping[str, Array], kind: numbers.Quantity
) -> Figure:
    """A row for each element; or, if there are too many, a caterpillar plot in order of estimate."""
    with style.styled():
        if len(names) > _MOST_ROWS:
            return _in_order(title, panels, kind)
        return _in_rows(title, names, panels, kind)


def _in_rows(title: str, names: Sequence[str], panels: Mapping[str, Array], kind: numbers.Quantity) -> Figure:
    labels = [style.fitted(name, 1.6, lines=1) for name in names]
    printed = [[kind.interval(one, low, high) for one, low, high in values.T] for values in panels.values()]
    beside = [max(map(style.width_of, column)) + _GAP + 0.1 for column in printed]
    left, height = MARGIN + max(map(style.width_of, labels)) + 0.15, _ROW * len(names) + 0.1
    width = max((WIDTH - left - sum(beside)) / len(panels), 1.5)
    page = Page(title, height + BELOW_AXES, width=left + sum(beside) + width * len(panels))
    rows = np.arange(len(names))
    middles = height * (rows + 0.5) / len(names)
    for label, middle in zip(labels, middles, strict=True):
        page.text(MARGIN, middle, label, va="center")
    for (measure, values), column, room in zip(panels.items(), printed, beside, strict=True):
        estimate, lower, upper = np.where(np.isfinite(values), values, np.nan)
        axes = page.axes(left, 0, width, height)
        axes.hlines(rows, lower, upper, color=BLUE, lw=1.5)
        axes.plot(estimate, rows, "o", color=BLUE, ms=5, clip_on=False)
        axes.set(ylim=(len(names) - 0.5, -0.5), yticks=[], xlabel=measure)
        axes.spines.left.set_visible(False)
        _finish(axes, "x", kind)
        for text, middle in zip(column, middles, strict=True):
            page.text(left + width + 0.1, middle, text, va="center")
        left += width + room
    return page.figure


def _in_order(title: str, panels: Mapping[str, Array], kind: numbers.Quantity) -> Figure:
    page = Page(title, _HEIGHT + BELOW_AXES)
    room = (WIDTH - MARGIN) / len(panels)
    for place, (measure, values) in enumerate(panels.items()):
        defined = values[:, np.isfinite(values[0])]
        count = defined.shape[1]
        ranks = np.linspace(0, count - 1, min(count, _MOST_POINTS)).round().astype(int)
        estimate, lower, upper = defined[:, np.argsort(defined[0])[ranks]]
        axes = page.axes(place * room + 0.75, 0, room - 0.85, _HEIGHT)
        axes.vlines(ranks + 1, lower, upper, color=BLUE, lw=0.6, alpha=0.35)
        axes.plot(ranks + 1, estimate, color=style.INK, lw=1.2)
        some = f" ({numbers.count(len(ranks))} of {numbers.count(count)} shown)" if len(ranks) < count else ""
        axes.set(xlabel=f"Rank{some}", ylabel=measure)
        style.number_axis(axes.xaxis, 3)
        _finish(axes, "y", kind)
    return page.figure


def _finish(axes: Axes, along: str, kind: numbers.Quantity) -> None:
    low, high = axes.get_xlim() if along == "x" else axes.get_ylim()
    is_proportion = isinstance(kind, numbers.Proportion)
    if is_proportion:
        axes.set(**{f"{along}lim": (max(low, 0), min(high, 1))})
    axis = axes.xaxis if along == "x" else axes.yaxis
    (style.percent_axis if is_proportion else style.number_axis)(axis, 3 if along == "x" else 6)
    axis.grid(True)


def against_prevalence(title: str, prevalence: Array, curves: Mapping[str, Array]) -> Figure:
    order, scale = np.argsort(prevalence), Scale.around(prevalence.min(), prevalence.max())
    across = scale.place(prevalence[order])
    with style.styled():
        page = Page(title, _HEIGHT + BELOW_AXES, list(curves))
        axes = page.axes(0.7, 0, WIDTH - 1, _HEIGHT)
        lines: list[Line2D] = []
        for values, colour, dashes in zip(curves.values(), COLOURS, DASHES, strict=False):
            estimate, lower, upper = values[:, order]
            axes.fill_between(across, lower, upper, color=colour, alpha=0.2, lw=0)
            lines += axes.plot(
                across, estimate, color=colour, ls=dashes, marker="o" if len(order) < 30 else ""
            )
        scale.apply(axes.xaxis, "Prevalence")
        axes.set(ylim=(0, 1.01))
        style.percent_axis(axes.yaxis)
        axes.grid(True)
        return page.finish("predictive-values", title, lines).figure
