"""Newton's method for the mode of a smooth log density, with derivatives by finite differences.

A function takes points in rows and gives a value for each, so that a whole stencil is one call.
"""

from collections.abc import Callable

import numpy as np

from screening.stats.distributions.beta import Array

Function = Callable[[Array], Array]
_STEP = 1e-3


def gradient(function: Function, x: Array) -> Array:
    """The gradient at x, of shape (parameters,), by central differences."""
    step = _STEP / 10
    axes = np.eye(len(x))
    up, down = function(x + step * np.vstack([axes, -axes])).reshape(2, -1)
    return (up - down) / (2 * step)


def covariance(function: Function, x: Array) -> Array:
    """The inverse of the observed information at a mode.

    A flat direction gets a variance that is large but finite.
    """
    steps = _STEP * np.eye(len(x))
    first, second = steps[:, None], steps[None, :]
    corners = np.array([x + first + second, x + first - second, x - first + second, x - first - second])
    values = function(corners.reshape(-1, len(x)))
    up_up, up_down, down_up, down_down = values.reshape(corners.shape[:-1])
    information = (up_down + down_up - up_up - down_down) / (4 * _STEP**2)
    eigenvalues, eigenvectors = np.linalg.eigh(information)
    curvatures = np.maximum(np.abs(eigenvalues), 1e-3)
    return (eigenvectors / curvatures) @ eigenvectors.T


def mode(function: Function, start: Array) -> Array:
    """The mode, by Newton's method with a line search.

    The curvature is always taken as downward, so that every step climbs.
    """
    x = start
    lengths = np.array([0, *2.0 ** np.arange(-10, 2)])[:, None]
    for _ in range(100):
        step = covariance(function, x) @ gradient(function, x)
        tries = x + lengths * step / max(np.abs(step).max(), 1)
        values = function(tries)
        x = tries[values.argmax()]
        gain = values.max() - values[0]
        if gain < 1e-9:
            break
    return x
