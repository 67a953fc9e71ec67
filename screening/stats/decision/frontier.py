"""The efficient frontier of two things to be kept low, with simple and extended dominance."""

import numpy as np

from screening.stats.decision.problem import TIE
from screening.stats.distributions.beta import Array


def corners(x: Array, y: Array) -> list[int]:
    """The lower convex hull, from the least x to the least y."""
    slack_x, slack_y = (TIE * np.abs(values).max() for values in (x, y))
    order = np.lexsort((y, x))
    order = order[y[order] < np.minimum.accumulate(np.append(np.inf, y[order]))[:-1] - slack_y]
    hull: list[int] = []
    for i in order.tolist():
        while hull and (
            x[i] - x[hull[-1]] <= slack_x
            or (
                len(hull) > 1
                and y[hull[-1]] >= np.interp(x[hull[-1]], x[[hull[-2], i]], y[[hull[-2], i]]) - slack_y
            )
        ):
            hull.pop()
        hull.append(i)
    return hull


def frontier(x: Array, y: Array) -> tuple[Array, Array]:
    """Which points lie on it, ties included, and for those the extra x per unit of y avoided.

    >>> frontier(np.array([0, 1, 1, 2, 3.0]), np.array([10, 6, 6, 5.5, 4]))
    (array([ True,  True,  True, False,  True]), array([ nan, 0.25, 0.25,  nan, 1.  ]))
    """
    hull = corners(x, y)
    slack_x, slack_y = (2 * TIE * np.abs(values).max() for values in (x, y))
    on = (y <= np.interp(x, x[hull], y[hull]) + slack_y) & (x <= x[hull[-1]] + slack_x)
    ratios = np.array([np.nan, *-np.diff(x[hull]) / np.diff(y[hull]), np.nan])
    return on, np.where(on, ratios[np.searchsorted(x[hull] + slack_x, x)], np.nan)
