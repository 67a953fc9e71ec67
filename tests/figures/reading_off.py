"""What a figure shows, read from its artists as a reader would from the page."""

from collections import defaultdict
from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import Bbox


def inches(artist):
    """The room that it takes, with any ticks and labels."""
    figure = artist.figure
    if not isinstance(figure.canvas, FigureCanvasAgg):
        FigureCanvasAgg(figure)
    return artist.get_tightbbox(figure.canvas.get_renderer()).transformed(figure.dpi_scale_trans.inverted())


def anchor(text):
    return np.multiply(text.get_position(), text.figure.get_size_inches())


def on_page(axes, points):
    return axes.transData.transform(points) / axes.figure.dpi


def within(inner, outer):
    return np.all(inner.min >= outer.min - 0.005) and np.all(inner.max <= outer.max + 0.005)


def check_page(drawing):
    figure = drawing.figure
    texts = [inches(text).padded(-0.015) for text in figure.texts]
    blocks = [inches(block).padded(-0.03) for block in (*figure.axes, *figure.legends)]
    used, (width, height) = Bbox.union([*texts, *blocks]), figure.get_size_inches()
    assert within(used, Bbox.from_bounds(0, 0, width, height)), drawing.name
    assert used.y0 < 0.3 and 0.1 < height - used.y1 < 0.2, drawing.name
    for group in (texts, [texts[0], *blocks]):
        assert not any(one.overlaps(other) for one, other in combinations(group, 2)), drawing.name
    if figure.legends:
        gap = min(block.y0 for block in (*texts, *blocks[:-1])) - blocks[-1].y1
        assert 0 < gap < 0.35, drawing.name


def spans(bars):
    """The place, start and end of each."""
    corners = [path.vertices for path in bars.get_paths()]
    return np.array([(own[:4, 1].mean(), own[0, 0], own[1, 0]) for own in corners])


def lines_of(drawing):
    """From the top down: the words of a line, and the estimate and limits beside them in each panel."""
    drawn = defaultdict(list)
    for axes in drawing.figure.axes:
        marks = [(own[0, 1], own[[1, 0, 2], 0]) for own in (diamond.get_xy() for diamond in axes.patches)]
        for limits, points in zip(axes.lines[::2], axes.lines[1::2], strict=True):
            assert np.array_equal(limits.get_ydata()[::3], points.get_ydata())
            values = np.column_stack([points.get_xdata(), limits.get_xdata().reshape(-1, 3)[:, :2]])
            marks += zip(points.get_ydata(), values, strict=True)
        for y, values in marks:
            drawn[round(on_page(axes, (0, y))[1], 5)].append(values)
    texts = sorted((*anchor(text), text.get_text()) for text in drawing.figure.texts)
    return [
        ([text for _, y, text in texts if abs(y - height) < 0.01], np.array(drawn[height]))
        for height in sorted(drawn, reverse=True)
    ]


def legend(drawing):
    return [text.get_text() for key in drawing.figure.legends for text in key.texts]


def texts(drawing):
    return [text.get_text() for text in drawing.figure.texts]


def named_lines(drawing, panel=0):
    """By their entries in the legend, which must look like them."""
    lines = drawing.figure.axes[panel].lines
    for line, handle in zip(lines, drawing.figure.legends[0].legend_handles, strict=False):
        assert line.get_color() == handle.get_color()
    return {name: line.get_xydata().T for name, line in zip(legend(drawing), lines, strict=False)}
