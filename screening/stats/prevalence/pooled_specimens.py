"""Prevalence per individual from specimens that were tested in pools. Se and Sp are those of a pool."""

from typing import NamedTuple

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta, Intervals, Observed, floats, tails, z_score
from screening.stats.prevalence.correction import resample

_LOGITS = np.linspace(-30, 30, 121)
_FINE_LOGITS = np.linspace(-40, 40, 4001)
_CELLS = 250  # placed where the posterior lies, beside those of _LOGITS
_POINTS = 2**11
_POINTS_TO_PLACE_CELLS = 2**7
_WIDENING = 2.5


class PoolCounts(NamedTuple):
    """The results of a survey of pooled specimens, by size of pool.

    Attributes
    ----------
    sizes : ndarray, shape (sizes,)
        The specimens in a pool.
    positive, tested : ndarray, shape (sizes,)
        Numbers of pools.
    """

    sizes: Array
    positive: Array
    tested: Array


def chance_positive(
    prevalence: Array, size: Array | float, sensitivity: Array | float, specificity: Array | float
) -> Array:
    """The probability that a pool of specimens tests positive.

    Parameters
    ----------
    prevalence, size, sensitivity, specificity : float or ndarray
        They broadcast together.

    Notes
    -----
    Se − (Se + Sp − 1)(1 − π)^m, for a pool of m.

    References
    ----------
    Tu, Litvak and Pagano (1994).
    """
    with np.errstate(divide="ignore"):
        holds_a_case = -np.expm1(size * np.log1p(-prevalence))
    return sensitivity * holds_a_case + (1 - specificity) * (1 - holds_a_case)


def log_likelihood(
    prevalence: Array, counts: PoolCounts, sensitivity: Array | float, specificity: Array | float
) -> Array:
    """The binomial log-likelihood of pooled specimens, less its constant.

    Parameters
    ----------
    prevalence, sensitivity, specificity : float or ndarray
        They broadcast together, to the shape of the result.
    counts : PoolCounts

    Notes
    -----
    Σ x·log q + (n − x)·log(1 − q) over the sizes, for x positive pools of n, where q is `chance_positive`.
    """
    total = np.zeros(())
    for size, positive, tested in zip(*counts, strict=True):
        chance = chance_positive(prevalence, size, sensitivity, specificity).clip(1e-300, 1 - 1e-16)
        total = total + positive * np.log(chance) + (tested - positive) * np.log(1 - chance)
    return total


def maximum_likelihood(counts: PoolCounts, sensitivity: float, specificity: float, level: float) -> Intervals:
    """The maximum likelihood estimate of prevalence from pooled specimens, with Se and Sp known.

    Parameters
    ----------
    counts : PoolCounts
    sensitivity, specificity, level : float

    Notes
    -----
    For one size m, π = 1 − (1 − (p + Sp − 1) / (Se + Sp − 1))^(1/m), where p is the share of positive pools,
    and the Clopper–Pearson limits of p are transformed likewise. For several sizes the limits are those of
    the profile likelihood. All are NaN unless Se + Sp > 1.

    References
    ----------
    Tu, Litvak and Pagano (1994).

    Examples
    --------
    >>> counts = PoolCounts(floats(25), floats(12), floats(80))
    >>> maximum_likelihood(counts, 1, 1, 0.95).estimate.round(4)
    array([0.0065])
    """
    if not sensitivity + specificity > 1 + 1e-12:
        return Intervals.from_limits(np.nan, np.nan, np.nan)
    if len(counts.sizes) > 1:
        return _profile(counts, sensitivity, specificity, level)
    positive_share = np.array(Observed.binomial(counts.positive, counts.tested, level).interval)
    holds_a_case = ((positive_share + specificity - 1) / (sensitivity + specificity - 1)).clip(0, 1)
    return Intervals.from_limits(*(1 - (1 - holds_a_case) ** (1 / counts.sizes)))


def _profile(counts: PoolCounts, sensitivity: float, specificity: float, level: float) -> Intervals:
    """The outermost prevalences whose deviance is at most z². There may be several peaks, hence the grid."""
    from scipy import optimize

    def height(logit: Array | float) -> Array:
        return log_likelihood(special.expit(logit), counts, sensitivity, specificity)

    heights = height(_FINE_LOGITS)
    if heights[0] >= heights.max() - 1e-9:
        peak = -np.inf
    elif heights[-1] >= heights.max() - 1e-9:
        peak = np.inf
    else:
        bounds = _FINE_LOGITS[heights.argmax() + np.array([-1, 1])]
        peak = optimize.minimize_scalar(lambda x: -height(x), bounds=bounds, options={"xatol": 1e-10}).x

    floor = height(peak) - z_score(level) ** 2 / 2
    logits = np.sort(np.append(_FINE_LOGITS, np.clip(peak, -41, 41)))
    first, last = np.flatnonzero(height(logits) >= floor)[[0, -1]]
    lower, upper = -np.inf, np.inf
    if first > 0:
        lower = optimize.brentq(lambda x: height(x) - floor, logits[first - 1], logits[first])
    if last < len(logits) - 1:
        upper = optimize.brentq(lambda x: height(x) - floor, logits[last], logits[last + 1])
    return Intervals.from_limits(*special.expit([peak, lower, upper]))


def fit_p_value(counts: PoolCounts, prevalence: float, sensitivity: float, specificity: float) -> float:
    """An exact binomial test of fit for each size of pool, with Bonferroni's correction.

    Parameters
    ----------
    counts : PoolCounts
    prevalence, sensitivity, specificity : float

    Notes
    -----
    min(1, 2k·t), where t is the smallest tail probability of the positive pools among the k sizes.
    """
    chance = chance_positive(floats(prevalence), counts.sizes, sensitivity, specificity)
    negative = counts.tested - counts.positive
    at_most = np.where(negative > 0, special.betainc(negative, counts.positive + 1, 1 - chance), 1)
    at_least = np.where(counts.positive > 0, special.betainc(counts.positive, negative + 1, chance), 1)
    return float(min(1, 2 * len(counts.sizes) * np.minimum(at_most, at_least).min()))


class AccuracyPoints(NamedTuple):
    """Quadrature points for Se and Sp, before the survey is seen.

    Attributes
    ----------
    sensitivity, specificity, log_weight : ndarray, shape (points,)
        The weights are not normalised.
    """

    sensitivity: Array
    specificity: Array
    log_weight: Array

    @classmethod
    def from_betas(cls, accuracy: Beta) -> "AccuracyPoints":
        """Sobol points for two Betas, spread more widely than they are, since a survey may favour a tail."""
        from scipy.stats import qmc

        if accuracy.certain.all():
            return cls(accuracy.mean[:1], accuracy.mean[1:], np.zeros(1))
        uniform = qmc.Sobol(2, scramble=False).random(_POINTS) + 0.5 / _POINTS
        scores = _WIDENING * special.ndtri(uniform)
        log_weights = (scores / _WIDENING) ** 2 / 2 - scores**2 / 2
        values = special.betaincinv(*accuracy.shapes, special.ndtr(scores))
        sensitivity, specificity = np.where(accuracy.certain, accuracy.mean, values).T
        return cls(sensitivity, specificity, log_weights[:, ~accuracy.certain].sum(axis=1))

    @classmethod
    def from_draws(cls, draws: Array) -> "AccuracyPoints":
        """The first draws of Se and Sp from an array of shape (draws, 2), in order and equally weighted."""
        sensitivity, specificity = draws[: 2 * _POINTS].T
        return cls(sensitivity, specificity, np.zeros(len(sensitivity)))


class PooledSpecimenPosterior(NamedTuple):
    """The joint posterior of prevalence and accuracy from pooled specimens, on a grid.

    Attributes
    ----------
    edges : ndarray, shape (cells + 1,)
        The edges of the cells of prevalence, as logits.
    weights : ndarray, shape (points of accuracy, cells)
        They sum to 1.
    """

    edges: Array
    weights: Array

    @property
    def effective(self) -> float:
        """Kish's effective number of the points of accuracy."""
        by_point = self.weights.sum(axis=1)
        return float(1 / (by_point @ by_point))

    def above(self, prevalence: float) -> float:
        """The probability that the prevalence is higher than this."""
        return float(self.weights[:, special.expit(_middles(self.edges)) > prevalence].sum())

    def interval(self, level: float) -> Intervals:
        """The posterior mean of the prevalence, with equal-tailed limits."""
        mass = self.weights.sum(axis=0)
        mean = mass @ special.expit(_middles(self.edges))
        limits = np.interp(tails(level), np.append(0, np.cumsum(mass)), self.edges)
        return Intervals.from_limits(mean, *special.expit(limits))

    def draw(self, rng: np.random.Generator, n: int) -> tuple[Array, Array]:
        """n draws of the prevalence, and for each the index of its point of accuracy."""
        # Cell by cell, so that systematic resampling spreads the draws evenly over the prevalence.
        cell, point = np.divmod(resample(self.weights.T.ravel(), n, rng), len(self.weights))
        return special.expit(rng.uniform(self.edges[cell], self.edges[cell + 1])), point


def posterior(
    counts: PoolCounts, accuracy: AccuracyPoints, prior: tuple[float, float]
) -> PooledSpecimenPosterior:
    """The posterior of prevalence from pooled specimens, by quadrature on an adaptive grid.

    Parameters
    ----------
    counts : PoolCounts
    accuracy : AccuracyPoints
    prior : (float, float)
        The shapes of the Beta prior of π.

    Notes
    -----
    Each cell of π and point of accuracy has the weight prior × exp(`log_likelihood`). The grid is refined
    three times where the posterior lies.
    """
    few = AccuracyPoints(*(values[:_POINTS_TO_PLACE_CELLS] for values in accuracy))
    edges = _LOGITS
    for _ in range(3):
        edges = _finer(edges, _weights(edges, counts, few, prior).sum(axis=0))
    return PooledSpecimenPosterior(edges, _weights(edges, counts, accuracy, prior))


def _middles(edges: Array) -> Array:
    return (edges[1:] + edges[:-1]) / 2


def _weights(edges: Array, counts: PoolCounts, accuracy: AccuracyPoints, prior: tuple[float, float]) -> Array:
    logits = _middles(edges)
    log_density = prior[0] * special.log_expit(logits) + prior[1] * special.log_expit(-logits)
    log_prior = log_density + np.log(np.diff(edges))
    # The end cells also take the prior's tails, which are exponential on this scale.
    log_tails = prior[0] * edges[0] - np.log(prior[0]), -prior[1] * edges[-1] - np.log(prior[1])
    log_prior[[0, -1]] = np.logaddexp(log_prior[[0, -1]], log_tails)
    sensitivity, specificity, log_weight = (values[:, None] for values in accuracy)
    fit = log_likelihood(special.expit(logits), counts, sensitivity, specificity)
    return special.softmax(log_weight + log_prior + fit)


def _finer(edges: Array, mass: Array) -> Array:
    """New edges, placed by the square root of the mass so that the tails get their share of cells.

    Each cell's share is spread to its neighbours, into which a peak may extend.
    """
    share = np.convolve(np.sqrt(mass), np.ones(3), mode="same")
    cumulative = np.append(0, np.cumsum(share)) / share.sum()
    placed = np.interp((np.arange(_CELLS) + 0.5) / _CELLS, cumulative, edges)
    return np.union1d(_LOGITS, placed)
