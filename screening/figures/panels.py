"""A table whose rows have their intervals both written and drawn, as in a forest plot."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from screening.figures import style
from screening.figures.style import GREY, INK, MARGIN, Drawing, Page
from screening.stats.distributions.beta import Array
from screening.storage.database import Record

DIAMOND = "D"  # as a marker: the interval itself is drawn as one
_SIZE, _LINE, _PADDING, _HEADING_HEIGHT = 8, 0.135, 0.06, 0.24  # points, then inches
_WIDEST_LABEL, _NARROWEST_PLOT, _GAP = 1.9, 1.1, 0.13
_BEFORE_NUMBERS, _BEFORE_PLOT, _AFTER_PLOTS = 0.25, 0.15, 0.24
_MOST_DESCRIBED = 4


class MarkStyle(NamedTuple):
    meaning: str  # for the legend, which leaves out a look without one
    colour: str
    marker: str
    filled: bool = True
    thickness: float = 1.2

    def line(self) -> dict[str, Any]:
        return {"color": self.colour, "lw": self.thickness, "solid_capstyle": "butt"}

    def point(self) -> dict[str, Any]:
        size = 8 if self.marker == "|" else 4
        return {"marker": self.marker, "ms": size, "mfc": self.colour if self.filled else "white"}


class Mark(NamedTuple):
    look: MarkStyle
    values: tuple[float, float, float]  # the estimate and its limits; NaN is not known
    text: str

    @classmethod
    def from_row(cls, row: Record, look: MarkStyle, write: Callable[..., str]) -> "Mark":
        """A mark whose interval and text come from one row, so that they cannot disagree."""
        values = row.get("estimate"), row.get("lower"), row.get("upper")
        estimate, lower, upper = np.array(values, float)
        return cls(look, (estimate, lower, upper), write(*values))


class Row(NamedTuple):
    label: str
    marks: Sequence[Sequence[Mark]]  # for each panel, from the top down
    cells: Sequence[str] = ()  # one under each of the table's headings
    remark: str = ""  # in place of the cells
    summary: bool = False  # its label may run on under the headings


class IntervalPanel(NamedTuple):
    heading: str
    axis: str
    tick: Callable[[float], str]
    limits: tuple[float, float] | None = None  # left out: around the marks, which are proportions


class IntervalTable(NamedTuple):
    panels: Sequence[IntervalPanel]
    rows: Sequence[Row]
    headings: Sequence[str] = ("",)  # of the labels, and of each column of cells
    footnote: str = ""
    heading_suffix: str = ""  # follows the heading of each panel


def draw(name: str, title: str, table: IntervalTable) -> Drawing:
    rows, count = table.rows, len(table.panels)
    labels, rights = _columns(table)
    written = [_widest([mark.text for row in rows for mark in row.marks[j]]) for j in range(count)]
    taken = rights[-1] + sum(written) + count * (_BEFORE_NUMBERS + _BEFORE_PLOT) + _AFTER_PLOTS
    plot_width = max((style.WIDTH - taken) / count, _NARROWEST_PLOT)

    lines = [
        max(label.count("\n") + 1, *map(len, row.marks)) for label, row in zip(labels, rows, strict=True)
    ]
    edges = _HEADING_HEIGHT + np.cumsum([0, *np.multiply(lines, _LINE) + _PADDING])
    body = edges[-1] + style.BELOW_AXES + 0.15 * bool(table.footnote)
    every_look = dict.fromkeys(mark.look for row in rows for marks in row.marks for mark in marks)
    looks = [look for look in every_look if look.meaning]
    page = Page(title, body, [look.meaning for look in looks], taken + plot_width * count)

    _write_columns(page, table, labels, rights, edges)
    left = rights[-1]
    for j, (panel, width) in enumerate(zip(table.panels, written, strict=True)):
        left += _BEFORE_NUMBERS
        placed = _placed([row.marks[j] for row in rows], edges)
        _write(page, left, _HEADING_HEIGHT / 2, panel.heading + table.heading_suffix, weight="bold")
        for mark, y in placed:
            _write(page, left, y, mark.text, color=INK if mark.look.filled else GREY)
        left += width + _BEFORE_PLOT
        axes = page.axes(left, _HEADING_HEIGHT, plot_width, edges[-1] - _HEADING_HEIGHT)
        axes.set_ylim(edges[-1], _HEADING_HEIGHT)
        _plot(axes, placed)
        _scale(axes, panel, [mark for mark, _ in placed], plot_width)
        left += plot_width
    _write(page, MARGIN, body - 0.09, table.footnote, color=GREY)
    return page.finish(name, _described(table), [_key(look) for look in looks])


def _columns(table: IntervalTable) -> tuple[list[str], Array]:
    """The labels as they fit, and where their column and each column of cells ends."""
    first, *headings = table.headings
    cells = zip(headings, *(row.cells for row in table.rows if row.cells), strict=True)
    widths = [_widest(column) + _GAP for column in cells]
    labels, widest = [], _widest([first])
    for row in table.rows:
        run_on = sum(widths) if row.summary else 0
        labels.append(style.fitted(row.label, _WIDEST_LABEL + run_on, 3, _SIZE))
        widest = max(widest, _widest(labels[-1:]) - run_on)
    return labels, MARGIN + widest + np.cumsum([0, *widths])


def _placed(stacks: Sequence[Sequence[Mark]], edges: Array) -> list[tuple[Mark, float]]:
    """Each mark with its height. A row's marks stand under each other, about its middle."""
    return [
        (mark, (top + bottom) / 2 + _LINE * (k - (len(marks) - 1) / 2))
        for marks, (top, bottom) in zip(stacks, pairwise(edges), strict=True)
        for k, mark in enumerate(marks)
    ]


def _widest(texts: Sequence[str]) -> float:
    return max(style.width_of(text, _SIZE) for text in texts)


def _write(page: Page, x: float, y: float, text: str, **font: Any) -> None:
    if text:
        page.text(x, y, text, size=_SIZE, va="center", **font)


def _write_columns(page: Page, table: IntervalTable, labels: list[str], rights: Array, edges: Array) -> None:
    page.stripes(edges)
    _write(page, MARGIN, _HEADING_HEIGHT / 2, table.headings[0], weight="bold")
    for heading, right in zip(table.headings[1:], rights[1:], strict=True):
        _write(page, right, _HEADING_HEIGHT / 2, heading, ha="right", weight="bold")
    for row, label, middle in zip(table.rows, labels, (edges[:-1] + edges[1:]) / 2, strict=True):
        _write(page, MARGIN, middle, label)
        for cell, right in zip(row.cells, rights[1:], strict=False):
            _write(page, right, middle, cell, ha="right")
        _write(page, rights[-1], middle, row.remark, ha="right", color=GREY)
    for top in [top for top, row in zip(edges, table.rows, strict=False) if row.summary][:1]:
        page.line([MARGIN / 2, page.width - MARGIN / 2], [top, top])


def _plot(axes: Axes, placed: list[tuple[Mark, float]]) -> None:
    """Draws the marks. Those of one style are one line with gaps, which is much faster than many lines."""
    by_look = defaultdict(list)
    for mark, y in placed:
        look, (estimate, lower, upper) = mark.look, mark.values
        if look.marker == DIAMOND and lower < upper:
            corners = [(lower, y), (estimate, y - 0.06), (upper, y), (estimate, y + 0.06)]
            fill = look.point()["mfc"]
            axes.add_artist(Polygon(corners, ec=look.colour, fc=fill, lw=0.9, joinstyle="round", zorder=3))
        else:
            by_look[look].append((estimate, lower, upper, np.nan, y))
    for look, marks in by_look.items():
        values = np.array(marks)
        axes.add_line(Line2D(values[:, 1:4].ravel(), np.repeat(values[:, 4], 3), **look.line()))
        axes.add_line(
            Line2D(values[:, 0], values[:, 4], ls="", color=look.colour, clip_on=False, **look.point())
        )


def _key(look: MarkStyle) -> Line2D:
    shape = [(-2, 0), (0, 0.8), (2, 0), (0, -0.8), (-2, 0)]
    diamond = {"marker": shape, "ms": 16, "ls": ""} if look.marker == DIAMOND else {}
    drawn: dict[str, Any] = look.line() | look.point() | diamond
    return Line2D([], [], **drawn)


def _around(marks: list[Mark]) -> tuple[float, float]:
    known = np.array([mark.values for mark in marks]).ravel()
    known = known[~np.isnan(known)] if not np.isnan(known).all() else np.array([0.0, 1.0])
    pad = 0.06 * np.ptp(known) or 0.1 * min(known[0], 1 - known[0]) or 0.02
    low, high = max(known.min() - pad, 0), min(known.max() + pad, 1)
    return 0 if high < 0.5 and low < high / 2 else low, 1 if low > 0.5 else high


def _ticks(low: float, high: float, write: Callable[[float], str], width: float) -> list[float]:
    """As many ticks as have room, and never fewer than two."""
    found: list[float] = []
    for most in range(1, 7):
        values = np.round(MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high), 12)
        ticks = [float(value) + 0.0 for value in values if low <= value <= high]
        room = width * (values[1] - values[0]) / (high - low)
        if len(found) < 2 or _widest([write(tick) for tick in ticks]) + 0.1 < room:
            found = ticks
    return found


def _scale(axes: Axes, panel: IntervalPanel, marks: list[Mark], width: float) -> None:
    low, high = panel.limits or _around(marks)
    ticks = _ticks(low, high, panel.tick, width)
    if _widest([panel.tick(tick) for tick in ticks]) > width * (ticks[1] - ticks[0]) / (high - low):
        ticks = ticks[-1:]
    axes.tick_params(axis="x", labelsize=_SIZE, gridOn=True, grid_color=style.LIGHT)
    axes.set_xticks(ticks, [panel.tick(tick) for tick in ticks])
    axes.set_xlim(low, high)
    axes.set_xlabel(panel.axis, size=_SIZE)
    for unwanted in (axes.yaxis, axes.spines["left"], axes.patch):
        unwanted.set_visible(False)


def _described(table: IntervalTable) -> str:
    described = []
    for row in sorted(table.rows, key=lambda row: not row.summary)[:_MOST_DESCRIBED]:
        values = [
            f"{panel.heading.lower()} {marks[0].text}"
            for panel, marks in zip(table.panels, row.marks, strict=True)
        ]
        described.append(f"{row.label}: {', '.join(values)}")
    if len(table.rows) > _MOST_DESCRIBED:
        described.append("and others")
    return "; ".join(described) + "."
