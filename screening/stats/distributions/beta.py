"""Beta posteriors and classical estimates of proportions, vectorised."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from screening.stats import threads

Array = NDArray[Any]
_FEW = 50


def floats(values: ArrayLike) -> Array:
    return np.array(values, dtype=float, ndmin=1, copy=None)


def tails(level: float) -> tuple[float, float]:
    """The probabilities at the two limits of an equal-tailed interval."""
    return (1 - level) / 2, (1 + level) / 2


def z_score(level: float) -> float:
    """The normal quantile of a two-sided interval: Φ⁻¹((1 + level) / 2)."""
    return float(special.ndtri(tails(level)[1]))


def inverse(a: Array, b: Array, probabilities: Array) -> Array:
    """The quantiles of Beta(a, b), of shape (distributions, probabilities).

    Counts recur among many tables, so each distinct Beta is inverted once.
    """
    if len(a) < _FEW:
        return special.betaincinv(a[:, None], b[:, None], probabilities)
    distinct, index = np.unique(a + 1j * b, return_inverse=True)
    return special.betaincinv(distinct.real[:, None], distinct.imag[:, None], probabilities)[index]


def _limits(lower: tuple[Array, Array], upper: tuple[Array, Array], level: float) -> list[Array]:
    """The lower tail's quantile of the first Betas, and the upper tail's of the second."""
    sides = list(zip((lower, upper), tails(level), strict=True))

    def limit(side: tuple[tuple[Array, Array], float]) -> Array:
        (a, b), tail = side
        return inverse(a.ravel(), b.ravel(), np.array([tail])).reshape(a.shape)

    return threads.each(limit, sides, lower[0].size > 5000)


class Intervals(NamedTuple):
    """Point estimates with their limits. A value that is undefined is NaN."""

    estimate: Array
    lower: Array
    upper: Array

    @classmethod
    def from_limits(cls, estimate: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Self:
        """Intervals in which limits of zero width are dropped, since they would claim certainty."""
        estimate, lower, upper = floats(estimate), floats(lower), floats(upper)
        wide = (lower < upper * (1 - 1e-14 * np.sign(upper))) & ~np.isnan(estimate)
        return cls(estimate, np.where(wide, lower, np.nan), np.where(wide, upper, np.nan))

    @classmethod
    def around(cls, estimate: ArrayLike, draws: Array, level: float) -> Self:
        """Equal-tailed limits from draws, which lie along the first axis."""
        ordered = np.array(draws.T, order="C")
        ordered.sort()  # along contiguous rows, this is several times as fast as np.quantile's selection
        ordered = ordered.T
        nearest = np.around((len(draws) - 1) * np.array(tails(level))).astype(int)
        return cls.from_limits(estimate, *np.where(np.isnan(ordered[-1]), np.nan, ordered[nearest]))

    def complement(self) -> "Intervals":
        return Intervals(1 - self.estimate, 1 - self.upper, 1 - self.lower)


@dataclass(frozen=True)
class Beta:
    """Beta distributions by mean and total weight. An infinite weight is a value taken as known."""

    mean: Array
    size: Array

    @classmethod
    def from_shapes(cls, a: ArrayLike, b: ArrayLike) -> Self:
        """Beta(a, b), whose mean is a / (a + b)."""
        a, b = floats(a), floats(b)
        size = a + b
        return cls(a / np.where(size > 0, size, np.nan), size)

    @classmethod
    def known(cls, value: ArrayLike) -> Self:
        """Values that are taken as exact."""
        return cls(floats(value), np.full_like(floats(value), np.inf))

    @property
    def certain(self) -> Array:
        return np.isinf(self.size) | (self.mean == 0) | (self.mean == 1)

    @property
    def shapes(self) -> tuple[Array, Array]:
        """a and b, which are NaN for a value that is certain."""
        size = np.where(self.certain, np.nan, self.size)
        return self.mean * size, (1 - self.mean) * size

    @property
    def variance(self) -> Array:
        return self.mean * (1 - self.mean) / (self.size + 1)

    def __getitem__(self, index: Any) -> "Beta":
        return Beta(floats(self.mean[index]), floats(self.size[index]))

    def complement(self) -> "Beta":
        return Beta(1 - self.mean, self.size)

    def interval(self, level: float) -> Intervals:
        """The means, with equal-tailed limits."""
        return Intervals.from_limits(self.mean, *_limits(self.shapes, self.shapes, level))

    def draw(self, rng: np.random.Generator, n: int) -> Array:
        """Draws of shape (n, distributions)."""
        a, b = (np.nan_to_num(shape, nan=1.0) for shape in self.shapes)
        return np.where(self.certain | np.isnan(self.mean), self.mean, rng.beta(a, b, (n, len(a))))


class Observed(NamedTuple):
    """Classical estimates of proportions."""

    estimate: Array
    lower: Array
    upper: Array
    variance: Array

    @classmethod
    def binomial(cls, successes: ArrayLike, trials: ArrayLike, level: float) -> Self:
        """The proportions x / n, with Clopper–Pearson limits.

        The lower limit is a quantile of Beta(x, n − x + 1), and the upper one of Beta(x + 1, n − x).

        >>> Observed.binomial(56, 70, 0.95).lower.round(4)
        array([0.6873])
        """
        x, n = floats(successes), floats(trials)
        n = np.where(n > 0, n, np.nan)
        lower, upper = _limits((x, n - x + 1), (x + 1, n - x), level)
        lower, upper = np.where(x > 0, lower, 0), np.where(x < n, upper, 1)
        return cls(*Intervals.from_limits(x / n, lower, upper), x * (n - x) / n**3)

    @property
    def interval(self) -> Intervals:
        return Intervals(*self[:3])

    def pick(self, index: Any) -> "Observed":
        return Observed(*(part[index] for part in self))

    def complement(self) -> "Observed":
        return Observed(*self.interval.complement(), self.variance)


def _jeffreys_width(rarer: Array, size: Array) -> Array:
    """The width of the 95% Jeffreys interval, which starts at 0 if nothing was seen.

    As in Brown, Cai and DasGupta (2001).
    """
    shapes = rarer * size + 0.5, (1 - rarer) * size + 0.5
    lower, upper = _limits(shapes, shapes, 0.95)
    return upper - np.where(rarer > 0, lower, 0)


def size_of_interval(value: Array, lower: Array, upper: Array, rounding: Array) -> Array:
    """The sample sizes whose 95% Jeffreys intervals, at these values, are as wide as the printed ones.

    Limits that are printed alike are taken to be a rounding step apart. No size is less than one person.

    Parameters
    ----------
    value, lower, upper : (reports,)
        The printed proportions and their limits.
    rounding : (reports,)
        The unit of the limits' last digit.

    >>> size_of_interval(*np.array([[0.85], [0.78], [0.91], [0.01]])).round()
    array([115.])
    """
    alike = upper - lower < rounding / 2
    widest_alike = np.minimum(upper + rounding / 2, 1) - np.maximum(lower - rounding / 2, 0)
    width = np.maximum(np.where(alike, widest_alike, upper - lower), 1e-12)
    rarer = np.minimum(value, 1 - value)

    # The log of the width is nearly linear in the log of the size, so the secant method needs few steps.
    bounds = 0, np.log(1e12)
    log_size = np.log(rarer * (1 - rarer) * (3.92 / width) ** 2 + 1 / width).clip(*bounds)
    excess = np.log(_jeffreys_width(rarer, np.exp(log_size)) / width)
    slope = np.full(len(width), -0.5)
    for _ in range(30):
        step = (log_size - excess / slope).clip(*bounds) - log_size
        moving = np.abs(step) > 1e-9
        if not moving.any():
            break
        log_size[moving] += step[moving]
        now = np.log(_jeffreys_width(rarer[moving], np.exp(log_size[moving])) / width[moving])
        slope[moving] = ((now - excess[moving]) / step[moving]).clip(-1.5, -0.05)
        excess[moving] = now
    return np.exp(log_size)


class RootScale:
    """One Beta distribution on the scale of its signed root deviance r, where it is nearly standard normal.

    The map is accurate hundreds of standard deviations out, where Beta quantiles underflow. That is where a
    large survey puts the posterior when it contradicts a validation study.
    """

    _UNIT = np.linspace(-1, 1, 600)

    def __init__(self, a: float, b: float) -> None:
        mode = a / (a + b)  # of the density on the logit scale
        centre = np.log(a / b)
        sd = np.sqrt(1 / a + 1 / b)
        half_width = 45 / min(a, b, 1) + abs(centre)
        # The grid is dense near the centre, and sparse in the tails.
        self._logits = centre + sd * np.sinh(np.arcsinh(half_width / sd) * self._UNIT)
        log_p = special.log_expit(self._logits)
        half_deviance = a * (np.log(mode) - log_p) + b * (np.log1p(-mode) - log_p + self._logits)
        self._roots = np.sign(self._UNIT) * np.sqrt(2 * half_deviance)
        logit_per_root = self._roots / ((a + b) * (np.exp(log_p) - mode))
        self._log_slopes = np.log(logit_per_root)

    def root(self, p: Array) -> Array:
        return np.interp(special.logit(p), self._logits, self._roots)

    def value(self, root: Array) -> Array:
        return special.expit(np.interp(root, self._roots, self._logits))

    def log_slope(self, root: Array) -> Array:
        """The log of the factor by which the density of r differs from a normal one, up to a constant."""
        return np.interp(root, self._roots, self._log_slopes)
