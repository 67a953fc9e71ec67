"""Results that are correlated through one shared factor: the one-factor probit model.

A marker shows a level at least as suspicious as the j-th if √ρ·z + √(1 − ρ)·e > −Φ⁻¹(cⱼ), where z is shared,
e is the marker's own, both are standard normal, and cⱼ is the share of people with such a level.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import product


def factor_nodes(correlation: float) -> tuple[Array, Array]:
    """Quadrature nodes and weights for the shared factor.

    An even grid, unlike Gauss–Hermite's, can follow the steep steps of a high correlation.
    """
    if correlation == 0:
        return np.zeros(1), np.ones(1)
    step = 0.5 * np.sqrt(1 - correlation)
    half = np.arange(step / 2, 7, step)
    nodes = np.concatenate([-half[::-1], half])
    return nodes, special.softmax(-(nodes**2) / 2)


def given_factor(shares: Array, correlation: float | Array, nodes: Array) -> Array:
    """A marker's level probabilities at each value z of the factor, of shape (..., nodes, levels).

    P(level j or more suspicious | z) = Φ((Φ⁻¹(cⱼ) + √ρ·z) / √(1 − ρ)).
    """
    thresholds = special.ndtri(np.cumsum(shares[..., None, :-1], axis=-1).clip(0, 1))
    rho = np.asarray(correlation)[..., None, None]
    at_least = special.ndtr((thresholds + np.sqrt(rho) * nodes[:, None]) / np.sqrt(1 - rho))
    return np.diff(at_least, axis=-1, prepend=0, append=1)


def cells(shares: Sequence[Array], correlation: float | Array) -> Array:
    """The joint probabilities of several markers' levels, in the order of `product`.

    Parameters
    ----------
    shares : list of (..., levels)
        Each marker's shares, the most suspicious level first.
    correlation : float or (...)
        The correlation ρ, which is broadcast with the leading axes.

    >>> cells([np.array([0.5, 0.5])] * 2, 0.5).round(4)  # 1/4 + arcsin(ρ)/2π
    array([0.3333, 0.1667, 0.1667, 0.3333])
    """
    if len(shares) == 1:
        return shares[0] * np.ones_like(correlation, float)[..., None]
    nodes, weights = factor_nodes(float(np.max(correlation)))
    given = [given_factor(marker, correlation, nodes) for marker in shares]
    # Given the factor the markers are independent. Two halves keep the arrays over nodes small.
    first, second = product(given[: len(given) // 2]), product(given[len(given) // 2 :])
    joint = np.swapaxes(first * weights[:, None], -1, -2) @ second
    return joint.reshape(*joint.shape[:-2], -1)
