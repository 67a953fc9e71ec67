"""One look for all figures, and a page on which text has the room that it measures.

Layout is computed in inches from the widths of the labels. That is several times faster than matplotlib's
layout engines, and cannot collapse when a name is long.
"""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, MaxNLocator

from screening.messages import numbers

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#F0E442",
)
COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, RED)
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
PALE_ORANGE, PALE_BLUE = "#F3C463", "#9CCBE8"
INK, GREY, LIGHT = "#1a1a1a", "#666666", "#dddddd"
WIDTH, SIZE, LINE = 7.0, 9.0, 0.155  # inches, points, inches
MARGIN, BELOW_AXES = 0.12, 0.52

RC: dict[Any, Any] = {
    "font.family": ["sans-serif"],
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": SIZE,
    "text.color": INK,
    "text.parse_math": False,  # a $ in a user's name is a $
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#ececec",
    "legend.frameon": False,
    "legend.handlelength": 2.8,  # enough to tell the dashes apart
    "hatch.linewidth": 0.9,
    "axes.titley": 1.0,  # or each drawing measures the axes to place a title that they do not have
}
_FILE_RC: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": "screening", "pdf.fonttype": 42}
_OF_FILES = ("pdf.", "pgf.", "ps.", "savefig.", "svg.")
_OF_THE_SESSION = ("backend", "interactive", "toolbar", "timezone", "webagg.", "figure.raise_window")
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}
_PRINT_DPI, _SCREEN_DPI = 300, 110
_DEFAULTS = {
    key: mpl.rcParamsDefault[key] for key in mpl.rcParamsDefault if not key.startswith(_OF_THE_SESSION)
}
_LOOK = {key: value for key, value in _DEFAULTS.items() if not key.startswith(_OF_FILES)} | RC
_FILES = {key: value for key, value in _DEFAULTS.items() if key.startswith(_OF_FILES)} | _FILE_RC


def _with_settings(wanted: dict[Any, Any]) -> AbstractContextManager[None]:
    changes = {key: value for key, value in wanted.items() if mpl.rcParams[key] != value}
    return mpl.rc_context(changes) if changes else nullcontext()


@contextmanager
def styled() -> Iterator[None]:
    """Applies our style to what is drawn inside, and then restores the user's matplotlib settings."""
    with _with_settings(_LOOK), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        yield


class StyledFigure(Figure):
    """A figure that keeps its style: matplotlib makes ticks and finds fonts only when it draws."""

    def draw(self, renderer: RendererBase) -> None:
        with _with_settings(_LOOK):
            super().draw(renderer)

    def get_tightbbox(self, *args: Any, **kwargs: Any) -> Any:
        with _with_settings(_LOOK):
            return super().get_tightbbox(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        """The PNG by which a notebook shows a figure that was not made by pyplot."""
        return save(self, "png", _SCREEN_DPI)


def save(figure: Figure, format: str, dpi: float = _PRINT_DPI) -> bytes:
    """The figure as `svg`, `png` or `pdf`. The same figure always gives the same bytes."""
    if format not in _UNDATED:
        raise ValueError(f"format must be one of {', '.join(_UNDATED)}, not {format!r}.")
    file = io.BytesIO()
    with styled(), _with_settings(_FILES):
        figure.savefig(file, format=format, dpi=dpi, metadata=_UNDATED[format])
    return file.getvalue()


def lacking_letters(figure: Figure) -> set[str]:
    """The letters that the font lacks. PNG and PDF show them as boxes; an SVG viewer has its own fonts."""
    known = get_font(findfont(FontProperties(family="DejaVu Sans"))).get_charmap()
    letters = {letter for text in figure.findobj(Text) for letter in text.get_text()}
    return {letter for letter in letters if letter.isprintable() and ord(letter) not in known}


class Drawing(NamedTuple):
    name: str  # of its file
    title: str
    description: str  # what it shows, for those who cannot see it
    figure: Figure
    place: tuple[str, str] = ("", "")  # its scenario and study
    kind: str = ""  # one of `gallery.KINDS`


@lru_cache(maxsize=20_000)
def _width_of_letter(letter: str) -> float:
    """A letter's width in ems. One that the font lacks is drawn in the viewer's own, and given a full em."""
    if ord(letter) >= 0x2E00:
        return 1
    font = FontProperties(family="DejaVu Sans", size=1)
    between, around = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    return between - around


def width_of(text: str, size: float = SIZE) -> float:
    """A text's width in inches, with a little to spare."""
    return max(sum(map(_width_of_letter, line)) for line in text.split("\n")) * 1.04 * size / 72


def fitted(text: str, width: float, lines: int = 2, size: float = SIZE) -> str:
    """The text wrapped to a width. If too long it is cut in the middle, as names often differ at the end."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    if width_of(text, size) <= width:
        return text
    letters = max(int(len(text) * width / width_of(text, size)), 4)
    while True:
        wrapped = textwrap.wrap(text, letters, break_on_hyphens=False)
        if len(wrapped) > lines:
            head = textwrap.wrap(text, letters)[: lines - 1]
            if head and len(head[-1]) < letters / 2:  # a long word would leave the line nearly empty
                start = len(" ".join(head)) - len(head[-1])
                head[-1] = text[start : start + letters].strip()
            tail = (
                "…" + text[-(letters - 1) :]
                if head
                else f"{text[: letters // 2]}…{text[-((letters - 1) // 2) :]}"
            )
            wrapped = [*head, tail]
        if width_of("\n".join(wrapped), size) <= width or letters <= 4:
            return "\n".join(wrapped)
        letters -= 1


class Fill(NamedTuple):
    """A colour with any hatching. Fills that stand together must differ in more than hue."""

    colour: str
    hatch: str | None = None

    def paint(self) -> dict[str, Any]:
        return {"facecolor": self.colour, "hatch": self.hatch, "edgecolor": "white", "linewidth": 0}


class Page:
    """A figure with its title above and its legend below a body of the given height."""

    def __init__(self, title: str, body: float, legend: Sequence[str] = (), width: float = WIDTH) -> None:
        self.title, self.width = title, width
        heading = fitted(title, (width - 2 * MARGIN) / 1.15, lines=3, size=SIZE + 1)
        self._labels = [fitted(label, width - 1.0, lines=3) for label in legend]
        column_width = max(map(width_of, self._labels), default=1) + 0.7
        self._columns = max(min(int((width - 0.2) // column_width), len(legend)), 1)
        lines = np.array([label.count("\n") + 1.35 for label in self._labels])
        foot = LINE * max(float(column.sum()) for column in np.array_split(lines, self._columns))
        self._top = MARGIN + (heading.count("\n") + 1) * 0.18 + 0.1
        self.height = self._top + body + foot + MARGIN
        self.figure = StyledFigure(figsize=(width, self.height))
        self.text(MARGIN, MARGIN - self._top, heading, va="top", size=SIZE + 1, weight="bold")

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        """Writes text at inches from the left edge, and down from the top of the body."""
        # Line by line, so that each is anchored by the reader's font and not placed by ours.
        lines, step = text.split("\n"), 1.2 * style.get("size", SIZE) / 72
        top = y - step * (len(lines) - 1) / 2 * (style.get("va") == "center")
        for i, line in enumerate(lines):
            self.figure.text(x / self.width, 1 - (self._top + top + i * step) / self.height, line, **style)

    def line(self, xs: Sequence[float], ys: Sequence[float]) -> None:
        across, up = np.divide(xs, self.width), 1 - np.add(ys, self._top) / self.height
        self.figure.add_artist(Line2D(across, up, color=GREY, lw=0.8))

    def box(self, left: float, top: float, width: float, height: float, colour: str, filled: bool) -> None:
        corner = left / self.width, 1 - (self._top + top + height) / self.height
        fill = to_rgba(colour, 0.16) if filled else "white"
        self.figure.add_artist(
            Rectangle(corner, width / self.width, height / self.height, fc=fill, ec=colour, lw=1.1)
        )

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        bottom = 1 - (self._top + top + height) / self.height
        axes = self.figure.add_axes((left / self.width, bottom, width / self.width, height / self.height))
        axes.xaxis.set_label_coords(0.5, -0.28 / height)
        return axes

    def stripes(self, edges: Sequence[float] | np.ndarray) -> None:
        """Shades every other row, to lead the eye across the page."""
        left, right = MARGIN / 2 / self.width, 1 - MARGIN / 2 / self.width
        up = 1 - np.add(edges, self._top) / self.height
        rows = [_corners(left, right, top, bottom) for top, bottom in zip(up[::2], up[1::2], strict=False)]
        self.figure.add_artist(PolyCollection(rows, facecolors="#f5f5f5", lw=0, zorder=-1))

    def finish(self, name: str, description: str, handles: Sequence[Artist] = ()) -> Drawing:
        if handles:
            self.figure.legend(
                handles,
                self._labels,
                loc="lower center",
                ncols=self._columns,
                borderaxespad=0.3,
                columnspacing=1.4,
            )
        return Drawing(name, self.title, description, self.figure)


def _corners(left: float, right: float, top: float, bottom: float) -> list[tuple[float, float]]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def bars(axes: Axes, spans: Sequence[tuple[float, float, float]], half: float, fill: Fill) -> None:
    """Draws horizontal bars, each from its place, start and end. `half` is half their thickness."""
    shapes = [_corners(start, end, place - half, place + half) for place, start, end in spans]
    axes.add_collection(PolyCollection(shapes, **fill.paint()), autolim=False)


def percent_axis(axis: Axis, ticks: int = 5) -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: numbers.proportion(round(value, 12), 4)))


def number_axis(axis: Axis, ticks: int = 5) -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: numbers.estimate(round(value, 14), 4)))


class Scale(NamedTuple):
    """An axis of probabilities: linear, or on the logit scale if the values of interest are near 0 or 1."""

    low: float
    high: float
    logit: bool

    @classmethod
    def around(cls, *values: float) -> "Scale":
        inside = [value for value in values if 0 < value < 1] or [0.5]
        if min(inside) >= 0.04 and max(inside) <= 0.97:
            return cls(0, 1, False)
        low = 10 ** np.floor(np.log10(min(*inside, 0.01)) - 0.7)
        high = 0.5
        if max(inside) > 0.05:
            high = 1 - 10 ** np.floor(np.log10(min(1 - max(inside), 0.2)) - 0.3)
        return cls(float(low), float(high), True)

    def place(self, p: object) -> np.ndarray:
        p = np.clip(np.asarray(p, float), self.low, self.high)
        return np.log(p / (1 - p)) if self.logit else p

    def share(self, p: object) -> np.ndarray:
        """The position along the axis, from 0 to 1."""
        return (self.place(p) - self.place(self.low)) / (self.place(self.high) - self.place(self.low))

    def grid(self, points: int) -> np.ndarray:
        spaced = np.linspace(self.place(self.low), self.place(self.high), points)
        return 1 / (1 + np.exp(-spaced)) if self.logit else spaced.clip(1e-6, 1 - 1e-6)

    def apply(self, axis: Axis, label: str, most: int = 7) -> None:
        ticks = list(np.linspace(0, 1, 6))
        if self.logit:
            decades = [10.0**-k for k in range(15, 0, -1)]
            ticks = [
                p
                for p in (*decades, 0.5, *(1 - p for p in reversed(decades)))
                if self.low * 0.999 <= p <= self.high + 1e-13
            ]
            ticks = ticks[:: -(-len(ticks) // most)]
        axis.set_ticks(self.place(ticks), [numbers.proportion(round(p, 15), 3) for p in ticks])
        axis.set_label_text(label + (" (logit scale)" if self.logit else ""))
        axis.axes.set(**{"xlim" if axis is axis.axes.xaxis else "ylim": self.place([self.low, self.high])})
