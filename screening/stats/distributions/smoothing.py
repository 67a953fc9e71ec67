"""Conditional means from draws, by an additive regression (Hastie and Tibshirani 1990).

Each curve is piecewise linear with knots at quantiles. A polynomial would spend itself on the few draws in a
long tail, and pooled accuracies have long tails.
"""

import numpy as np

from screening.stats.distributions.beta import Array

_KNOTS = ([0.005, 0.02, 0.07, 0.2, 0.4, 0.6, 0.8, 0.93, 0.98, 0.995], [0.03, 0.2, 0.5, 0.8, 0.97], [0.2, 0.8])
_DRAWS_PER_KNOT = 100


def _hinges(values: Array, distinct: int) -> Array:
    """The terms max(x − knot, 0), with as many knots for each column as the draws can support."""
    affordable = distinct / _DRAWS_PER_KNOT / max(values.shape[1], 1)
    shares = next((knots for knots in _KNOTS if len(knots) <= affordable), [])
    knots = np.quantile(values, shares, axis=0)
    return np.maximum(values[:, None, :] - knots, 0).reshape(len(values), -1)


def _orthonormal(design: Array) -> Array:
    """A basis of the centred columns, without those that are constant or repeat others."""
    spread = design.std(axis=0)
    varies = spread > 1e-10 * np.abs(design).max(axis=0)
    standard = (design - design.mean(axis=0))[:, varies] / spread[varies]
    squares, directions = np.linalg.eigh(standard.T @ standard)
    real = squares > 1e-9 * len(design)
    return standard @ (directions[:, real] / np.sqrt(squares[real]))


def additive_fit(targets: Array, curved: Array, straight: Array, distinct: int) -> Array:
    """The fitted values of an additive regression, centred: E[targets | predictors] − E[targets].

    Any regression explains a share of pure noise: its terms over its draws. The fit is shrunk by that much
    (James and Stein 1961), so that noise does not pass for information.

    Parameters
    ----------
    targets : (draws, targets)
        What is to be explained.
    curved, straight : (draws, predictors)
        The predictors with a piecewise linear effect, and those with a linear one.
    distinct : int
        How many of the draws are not repeats.
    """
    basis = _orthonormal(np.hstack([curved, _hinges(curved, distinct), straight]))
    centred = targets - targets.mean(axis=0)
    coefficients = basis.T @ centred
    fitted_squares = np.sum(coefficients**2)
    terms = basis.shape[1]
    by_chance = (np.sum(centred**2) - fitted_squares) * terms / max(distinct - terms, 1)
    if fitted_squares <= max(by_chance, 0):
        return np.zeros_like(targets)
    return basis @ coefficients * (1 - by_chance / fitted_squares)
