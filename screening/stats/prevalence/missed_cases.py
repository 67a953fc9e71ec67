"""The cases that screening missed (Cornell 1980)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta, RootScale, floats


@dataclass(frozen=True)
class MissedDistribution:
    """The distribution of missed cases: a mixture of negative binomials over the sensitivity.

    Attributes
    ----------
    alpha : float
        The shape, which all the components share.
    odds : ndarray, shape (components,)
        1/β, which is 0 for a perfect test.
    sensitivity, weights : ndarray, shape (components,)
        The weights sum to 1.
    finite_moments : float
        Moments of this order and above are infinite.

    Notes
    -----
    A component has the mean α·odds and the variance α·odds·(1 + odds).

    References
    ----------
    Cornell (1980).
    """

    alpha: float
    odds: Array
    sensitivity: Array
    weights: Array
    finite_moments: float
    _at_most: dict[int, float] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def mean(self) -> float:
        return float(self.weights @ (self.alpha * self.odds)) if self.finite_moments > 1 else np.inf

    @property
    def variance(self) -> float:
        if self.finite_moments <= 2:
            return np.inf
        means = self.alpha * self.odds
        within = means * (1 + self.odds)
        between = (means - self.mean) ** 2
        return float(self.weights @ (within + between))

    @property
    def found_next(self) -> float:
        """The number of cases that one more round is expected to find."""
        return float(self.weights @ (self.sensitivity * self.alpha * self.odds))

    def at_least(self, count: Array) -> Array:
        """P(missed ≥ k) = I_q(k, α), the incomplete beta function at q = odds / (1 + odds)."""
        q = self.odds / (1 + self.odds)
        tail = special.betainc(np.maximum(count, 1)[:, None], self.alpha, q)
        return np.where(count > 0, tail @ self.weights, 1.0)

    def quantile(self, probability: float) -> float:
        """The least number whose distribution function reaches the probability."""

        def reached(count: int) -> bool:
            if count not in self._at_most:  # the searches for all the quantiles take the same first steps
                self._at_most[count] = 1 - self.at_least(floats(count + 1))[0]
            return bool(self._at_most[count] >= probability)

        low, high = -1, 1
        while not reached(high):
            if high > 10**15:
                return np.inf
            low, high = high, high * 4
        while high - low > 1:
            middle = (low + high) // 2
            if reached(middle):
                high = middle
            else:
                low = middle
        return float(high)


def after_each_round(
    confirmed: Sequence[float], sensitivity: Beta | Array, alpha: float, beta: float
) -> Iterator[MissedDistribution | None]:
    """Cornell's negative binomial posterior of the cases missed, after each round of screening.

    Parameters
    ----------
    confirmed : sequence of float, shape (rounds,)
        The cases that each round found.
    sensitivity : Beta, shape (1,), or ndarray, shape (draws,)
    alpha, beta : float
        The prior: the number of cases is negative binomial with mean α/β. Both are 0 if there is none.

    Yields
    ------
    Missed or None
        None while the posterior is improper, as with no prior and no case found.

    Notes
    -----
    A round that finds a cases with sensitivity p turns α into α + a, and β into (p + β)/(1 − p). An
    uncertain p is reweighted by the chance of finding what was found.

    References
    ----------
    Cornell (1980), for a known sensitivity.

    Examples
    --------
    >>> round(next(after_each_round([20], Beta.known(0.74), 13.5, 0.5)).mean, 2)
    7.02
    """
    sensitivities, log_weights, lower_tail = _nodes(sensitivity)
    # With β = 0 the count grows as 1/p, so it has only the moments that 1/p has.
    finite_moments = lower_tail - alpha if beta == 0 else np.inf
    missed_share = np.ones_like(sensitivities)
    found_share = np.zeros_like(sensitivities)
    for found in confirmed:
        found_now = sensitivities * missed_share
        found_share = found_share + found_now
        missed_share = missed_share * (1 - sensitivities)
        alpha = alpha + found
        # The likelihood of p, with the number of cases summed out: Π found_now^found / (β + found_share)^α.
        log_weights = log_weights + special.xlogy(found, found_now)
        log_posterior = log_weights - alpha * np.log(beta + found_share)
        if alpha == 0 or finite_moments <= 0 or not np.isfinite(log_posterior.max()):
            yield None
        else:
            odds = missed_share / (beta + found_share)
            yield MissedDistribution(
                alpha, odds, sensitivities, special.softmax(log_posterior), finite_moments
            )


def _nodes(sensitivity: Beta | Array) -> tuple[Array, Array, float]:
    """Values of the sensitivity p, their log weights, and the order at which E[1/pᵏ] turns infinite."""
    if not isinstance(sensitivity, Beta):
        nodes = np.quantile(sensitivity, (np.arange(2000) + 0.5) / 2000)
        return np.maximum(nodes, 1e-12), np.zeros(len(nodes)), np.inf
    if sensitivity.certain[0]:
        return np.maximum(sensitivity.mean, 1e-12), np.zeros(1), np.inf
    a, b = (float(shape[0]) for shape in sensitivity.shapes)
    scale = RootScale(a, b)
    roots = np.linspace(-20, 20, 2001)
    log_density = scale.log_slope(roots) - roots**2 / 2
    return scale.value(roots), log_density, a
