"""The Gamma distribution of an amount of which a mean and 95% limits were stated."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from screening.stats.distributions.beta import Array

_TAILS = np.array([0.025, 0.975])
_SHAPES = (0.05, 1e14)  # below the first, a longer tail no longer raises the upper limit


class Gamma(NamedTuple):
    """A Gamma distribution, by its mean and its shape."""

    mean: float
    shape: float

    @classmethod
    def closest(cls, mean: float, low: float, high: float) -> Self:
        """The Gamma with this mean whose 95% limits are closest to these, by least squares.

        >>> round(Gamma.closest(60, 22.0, 116.7).shape, 1)
        6.0
        """
        wanted = np.array([low, high]) / mean
        least, most = _SHAPES
        for _ in range(5):  # each grid spans the neighbours of the last one's best point
            shapes = np.geomspace(least, most, 101)
            best = ((_relative_limits(shapes) - wanted) ** 2).sum(axis=1).argmin()
            least, most = shapes[max(best - 1, 0)], shapes[min(best + 1, 100)]
        return cls(mean, float(shapes[best]))

    @property
    def limits(self) -> Array:
        return self.mean * _relative_limits(self.shape)

    def deviations(self, rng: np.random.Generator, draws: int) -> Array:
        """Draws of the relative deviation from the mean: amount / mean − 1."""
        return rng.standard_gamma(self.shape, draws) / self.shape - 1


def _relative_limits(shapes: ArrayLike) -> Array:
    """Shapes × 2: the 95% limits where the mean is 1."""
    shape = np.asarray(shapes)[..., None]
    return special.gammaincinv(shape, _TAILS) / shape
