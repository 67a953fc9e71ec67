"""Numbers beside points, which a legend explains."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from screening.figures.style import GREY, INK
from screening.stats.distributions.beta import Array


def number(axes: Axes, points: Array, side: int, others: Array | None = None) -> None:
    """Numbers the points, each at the first place nearby where it covers no number and no point."""
    places = [
        (r * dx, side * r * dy) for r in (12, 23, 34) for dx, dy in ((0.8, 0.8), (1.1, 0), (0, 1.1), (1, 0.4))
    ]
    every = points if others is None else np.vstack([points, others])
    anchors = axes.transData.transform(every) * 72 / axes.figure.dpi
    taken: list[Bbox] = []
    for count, (point, (x, y)) in enumerate(zip(points, anchors, strict=False), 1):
        boxes = [Bbox.from_bounds(x + dx - 5, y + dy - 4.5, 10, 9) for dx, dy in places]
        covered = [(box.count_overlaps(taken), box.padded(2).count_contains(anchors)) for box in boxes]
        pick = covered.index(min(covered))
        taken.append(boxes[pick])
        leader = {"arrowstyle": "-", "lw": 0.4, "color": GREY, "shrinkA": 0} if pick > 3 else None
        axes.annotate(
            str(count),
            point,
            places[pick],
            textcoords="offset points",
            ha="center",
            va="center",
            color=INK,
            size=8,
            arrowprops=leader,
        )
