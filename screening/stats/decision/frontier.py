"""The efficient frontier of two things to be kept low, with simple and extended dominance."""

import numpy as np

from screening.stats.decision.problem import TIE
from screening.stats.distributions.beta import Array


def _slack(values: Array) -> float:
    return TIE * np.abs(values).max()


def corners(x: Array, y: Array) -> list[int]:
    """The lower convex hull, from the least x to the least y, by Andrew's (1979) monotone chain.

    Parameters
    ----------
    x, y : by point

    Returns
    -------
    The places of its corners, by rising x.
    """
    slack_x, slack_y = _slack(x), _slack(y)

    # Simple dominance: a point must have a lower y than every point with a lower x.
    order = np.lexsort((y, x))
    least_before = np.minimum.accumulate(np.append(np.inf, y[order]))[:-1]
    undominated = order[y[order] < least_before - slack_y]

    hull: list[int] = []

    def displaces_last(point: int) -> bool:
        last = hull[-1]
        if x[point] - x[last] <= slack_x:
            return True
        if len(hull) == 1:
            return False
        # Extended dominance: a mix of its two neighbours does as well.
        neighbours = [hull[-2], point]
        mixed = np.interp(x[last], x[neighbours], y[neighbours])
        return bool(y[last] >= mixed - slack_y)

    for point in undominated.tolist():
        while hull and displaces_last(point):
            hull.pop()
        hull.append(point)
    return hull


def frontier(x: Array, y: Array) -> tuple[Array, Array]:
    """The efficient frontier, ties included, and its incremental ratios Δx / −Δy.

    Parameters
    ----------
    x, y : by point, such as each strategy's testing cost and decision loss

    Returns
    -------
    efficient : by point, whether it lies on the frontier
    ratio : by point, against the corner before it; NaN for the first, and off the frontier

    >>> frontier(np.array([0, 1, 1, 2, 3.0]), np.array([10, 6, 6, 5.5, 4]))
    (array([ True,  True,  True, False,  True]), array([ nan, 0.25, 0.25,  nan, 1.  ]))
    """
    hull = corners(x, y)
    hull_x, hull_y = x[hull], y[hull]
    slack_x, slack_y = 2 * _slack(x), 2 * _slack(y)
    touches_hull = y <= np.interp(x, hull_x, hull_y) + slack_y
    efficient = touches_hull & (x <= hull_x[-1] + slack_x)

    # A point has the ratio of the segment that leads to it. None leads to the first, or beyond the last.
    segment_ratios = -np.diff(hull_x) / np.diff(hull_y)
    ratios = np.array([np.nan, *segment_ratios, np.nan])
    segment = np.searchsorted(hull_x + slack_x, x)
    return efficient, np.where(efficient, ratios[segment], np.nan)
