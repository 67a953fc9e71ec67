"""The cases that screening missed (Cornell 1980).

Before screening, the number of cases is negative binomial with mean α/β. After a are found with sensitivity
p, those left are negative binomial with α + a and (p + β)/(1 − p), which is where the next round starts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta, RootScale, floats


@dataclass(frozen=True)
class Missed:
    """A mixture of negative binomials, one for each value that the sensitivity may have."""

    alpha: float
    odds: Array  # 1/β, which is 0 for a perfect test
    sensitivity: Array
    weights: Array
    finite_moments: float  # moments of this order and above are infinite

    @property
    def mean(self) -> float:
        return float(self.weights @ (self.alpha * self.odds)) if self.finite_moments > 1 else np.inf

    @property
    def variance(self) -> float:
        if self.finite_moments <= 2:
            return np.inf
        means = self.alpha * self.odds
        return float(self.weights @ (means * (1 + self.odds) + (means - self.mean) ** 2))

    @property
    def found_next(self) -> float:
        """The number of cases that one more round is expected to find."""
        return float(self.weights @ (self.sensitivity * self.alpha * self.odds))

    def at_least(self, count: Array) -> Array:
        tail = special.betainc(np.maximum(count, 1)[:, None], self.alpha, self.odds / (1 + self.odds))
        return np.where(count > 0, tail @ self.weights, 1.0)

    def quantile(self, probability: float) -> float:
        """The least number whose distribution function reaches the probability."""

        def reached(count: int) -> bool:
            return bool(1 - self.at_least(floats(count + 1))[0] >= probability)

        low, high = -1, 1
        while not reached(high):
            if high > 10**15:
                return np.inf
            low, high = high, high * 4
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if reached(middle) else (middle, high)
        return float(high)


def after_each_round(
    confirmed: Sequence[float], sensitivity: Beta | Array, alpha: float, beta: float
) -> Iterator[Missed | None]:
    """What is left after each round, or None while neither the prior nor the data say anything.

    An uncertain sensitivity, as a Beta or as draws, is reweighted by the chance of finding what was found.

    >>> round(next(after_each_round([20], Beta.known(0.74), 13.5, 0.5)).mean, 2)
    7.02
    """
    p, log_weights, lower_tail = _nodes(sensitivity)
    # With β = 0 the count grows as 1/p, so it has only the moments that 1/p has.
    finite_moments = lower_tail - alpha if beta == 0 else np.inf
    left, found_share = np.ones_like(p), np.zeros_like(p)
    for found in confirmed:
        log_weights = log_weights + special.xlogy(found, p * left)
        alpha, found_share, left = alpha + found, found_share + p * left, left * (1 - p)
        posterior = log_weights - alpha * np.log(beta + found_share)
        if alpha == 0 or finite_moments <= 0 or not np.isfinite(posterior.max()):
            yield None
        else:
            yield Missed(alpha, left / (beta + found_share), p, special.softmax(posterior), finite_moments)


def _nodes(sensitivity: Beta | Array) -> tuple[Array, Array, float]:
    if not isinstance(sensitivity, Beta):
        nodes = np.quantile(sensitivity, (np.arange(2000) + 0.5) / 2000)
        return np.maximum(nodes, 1e-12), np.zeros(len(nodes)), np.inf
    if sensitivity.certain[0]:
        return np.maximum(sensitivity.mean, 1e-12), np.zeros(1), np.inf
    a, b = (float(shape[0]) for shape in sensitivity.shapes)
    scale, roots = RootScale(a, b), np.linspace(-20, 20, 2001)
    return scale.value(roots), scale.log_slope(roots) - roots**2 / 2, a
