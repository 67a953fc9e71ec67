"""The accuracy to expect in a new setting, for a test that has only one study.

On the logit scale the study lies τ·z₁ from the test's mean, and a new setting τ·z₂. With a flat prior on the
mean, the new setting is the study's own logit plus √2·τ·z. Arrays here are draws × status.
"""

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta
from screening.stats.meta_analysis import bivariate

_GRID = np.concatenate([[0], np.geomspace(1e-5, 6, 2000)])  # in units of the prior's scale


def sd_if_replicated(own: Beta, scale: float, draws: int) -> Array:
    """Evenly spaced quantiles of the between-study deviation τ, of shape (draws, 2).

    They are those of its posterior had a second study given just the same counts.
    The logits of two studies differ by Normal(0, 2·(τ² + v)), where v is the sampling variance of each. A
    difference of 0 multiplies the half-normal prior by (τ² + v)^−½.
    """
    a, b = (np.nan_to_num(shape, nan=1.0) for shape in own.shapes)
    variances = special.polygamma(1, a) + special.polygamma(1, b)
    shares = (np.arange(draws) + 0.5) / draws
    spread = scale * _GRID
    middle = (spread[1:] + spread[:-1]) / 2
    by_status = []
    for variance in variances:
        density = np.exp(-((middle / scale) ** 2) / 2) / np.sqrt(middle**2 + variance)
        cumulative = np.concatenate([[0], np.cumsum(density * np.diff(spread))])
        by_status.append(np.interp(shares, cumulative / cumulative[-1], spread))
    return np.column_stack(by_status)


def shifts(spreads: Array) -> Array:
    """The shifts √2·τ·z from the study's logits to a new setting's, from sorted draws of τ.

    They are quasi-random, and any first part of them is evenly spread, so their means hardly vary.
    """
    cube = bivariate.richtmyer_points(len(spreads), 4)
    places = (cube[:, :2] * len(spreads)).astype(int)
    spread = np.take_along_axis(spreads, places, axis=0)
    return np.sqrt(2) * spread * special.ndtri(cube[:, 2:])


def shifted(accuracy: Array, logit_shifts: Array) -> Array:
    """Se and Sp after these shifts on the logit scale."""
    return bivariate.accuracy(special.logit(accuracy) + logit_shifts)
