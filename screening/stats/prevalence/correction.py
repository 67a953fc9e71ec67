"""Prevalence from a survey with one imperfect test."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.stats.distributions.beta import (
    Array,
    Beta,
    Intervals,
    Observed,
    RootScale,
    floats,
    tails,
    z_score,
)

_POINTS = (2**11, 2**14, 2**17, 2**20)
_ENOUGH = 0.5  # effective points wanted, as a share of the first try's
FEWEST_EFFECTIVE = 300
_ROOTS = np.linspace(-40, 40, 801)


@np.errstate(all="ignore")
def rogan_gladen(positive: Array, tested: Array, accuracy: Array, sizes: Array, level: float) -> Intervals:
    """The Rogan–Gladen estimate of prevalence, with Lang–Reiczigel limits.

    Parameters
    ----------
    positive, tested : ndarray, shape (surveys,)
    accuracy : ndarray, shape (2,)
        Se and Sp.
    sizes : ndarray, shape (2,)
        The numbers of people behind Se and Sp. If both are infinite, the limits are the Clopper–Pearson
        ones of p, corrected like the estimate.
    level : float

    Notes
    -----
    π = (p + Sp − 1) / (Se + Sp − 1), cut to [0, 1], where p = positive / tested. It is NaN unless
    Se + Sp > 1.

    References
    ----------
    Rogan and Gladen (1978); Lang and Reiczigel (2014).

    Examples
    --------
    >>> polygraph = floats([0.88, 0.86]), floats([120, 120])
    >>> rogan_gladen(floats(193), floats(292), *polygraph, 0.95).estimate.round(3)
    array([0.704])
    """
    estimate = _corrected(positive / tested, *accuracy)
    if np.isinf(sizes).all():
        apparent = Observed.binomial(positive, tested, level)
        lower = _corrected(apparent.lower, *accuracy)
        upper = _corrected(apparent.upper, *accuracy)
    else:
        lower, upper = _lang_reiczigel(positive, tested, accuracy, sizes, level)
    return Intervals.from_limits(*np.clip([estimate, lower, upper], 0, 1))


def _corrected(apparent: Array, sensitivity: float, specificity: float) -> Array:
    better_than_chance = sensitivity + specificity > 1 + 1e-12
    youden = sensitivity + specificity - 1 if better_than_chance else np.nan
    return (apparent + specificity - 1) / youden


def _lang_reiczigel(
    positive: Array, tested: Array, accuracy: Array, sizes: Array, level: float
) -> tuple[Array, Array]:
    """Wald limits around a shifted centre, with z² people added to the survey and 2 to each validation."""
    z = z_score(level)
    surveyed = tested + z**2
    apparent = (positive + z**2 / 2) / surveyed
    adjusted = accuracy + (1 - 2 * accuracy) / (sizes + 2)
    sensitivity, specificity = adjusted
    sensitivity_variance, specificity_variance = adjusted * (1 - adjusted) / (sizes + 2)
    prevalence = _corrected(apparent, sensitivity, specificity)

    from_survey = apparent * (1 - apparent) / surveyed
    from_sensitivity = prevalence**2 * sensitivity_variance
    from_specificity = (1 - prevalence) ** 2 * specificity_variance
    youden = sensitivity + specificity - 1
    standard_error = np.sqrt(from_survey + from_sensitivity + from_specificity) / youden

    shift = 2 * z**2 * (prevalence * sensitivity_variance - (1 - prevalence) * specificity_variance)
    centre = prevalence + shift
    return centre - z * standard_error, centre + z * standard_error


class Posterior(NamedTuple):
    """A weighted sample from the joint posterior of prevalence, sensitivity and specificity.

    Attributes
    ----------
    prevalence, sensitivity, specificity, weights : ndarray, shape (points,)
        The weights sum to 1.
    source : ndarray of int, shape (points,), or None
        The draw of the accuracy that each point started from, if the accuracy came as draws.
    """

    prevalence: Array
    sensitivity: Array
    specificity: Array
    weights: Array
    source: Array | None

    @property
    def effective(self) -> float:
        """Kish's effective number, 1 / Σ weight². Points from one draw count as one."""
        weights = self.weights if self.source is None else np.bincount(self.source, self.weights)
        return float(1 / (weights @ weights))

    def interval(self, level: float) -> Intervals:
        """The posterior mean of the prevalence, with equal-tailed limits from the weighted quantiles."""
        order = np.argsort(self.prevalence)
        weights = self.weights[order]
        cumulative = np.cumsum(weights) - weights / 2
        limits = np.interp(tails(level), cumulative, self.prevalence[order])
        return Intervals.from_limits(self.weights @ self.prevalence, *limits)


def resample(weights: Array, n: int, rng: np.random.Generator) -> Array:
    """Systematic resampling: the indices of n equally weighted points, in random order.

    Parameters
    ----------
    weights : ndarray, shape (points,)
        They sum to 1.
    n : int
    rng : Generator

    Notes
    -----
    Pick i is the point at which the cumulative weight passes (i + u) / n, for one uniform u.
    """
    positions = (np.arange(n) + rng.random()) / n
    picks = np.searchsorted(np.cumsum(weights), positions)
    return rng.permutation(np.minimum(picks, len(weights) - 1))


@cache
def _lattice(n: int) -> Array:
    """n evenly spread points in the unit cube, from Sobol's sequence, moved to the middle of their cells."""
    from scipy.stats import qmc

    return np.ascontiguousarray(qmc.Sobol(3, scramble=False).random(n).T) + 0.5 / n


class _Rate:
    """The distribution of the sensitivity or the false-positive rate before the survey, on a grid."""

    def __init__(self, distribution: Beta) -> None:
        self.scale: RootScale | None = None
        self.values = distribution.mean
        self.log_mass = np.zeros(1)
        if not distribution.certain[0]:
            a, b = distribution.shapes
            self.scale = RootScale(a[0], b[0])
            middles = (_ROOTS[1:] + _ROOTS[:-1]) / 2
            self.values = self.scale.value(_ROOTS)
            self.log_mass = special.log_softmax(self.scale.log_slope(middles) - middles**2 / 2)

    def sides(self, apparent: RootScale) -> Array:
        """For each cell of the grid, at most how likely the apparent rate is to lie below it and above it."""
        roots = apparent.root(self.values)
        if self.scale is None:
            return special.log_ndtr([roots, -roots])
        lower_edges, upper_edges = roots[:-1], roots[1:]
        return special.log_ndtr([upper_edges, -lower_edges])

    def points(self, tilt: Array, uniform: Array) -> tuple[Array, Array]:
        """Importance sampling: values that favour the cells where the survey fits, and their log weights."""
        if self.scale is None:
            return np.full(len(uniform), self.values[0]), np.zeros(len(uniform))
        log_proposal = self.log_mass + tilt
        proposal = np.exp(log_proposal - log_proposal.max())
        cumulative = np.concatenate([[0], np.cumsum(proposal)])
        place = np.interp(uniform * cumulative[-1], cumulative, np.arange(len(cumulative)))
        roots = _ROOTS[0] + place * (_ROOTS[1] - _ROOTS[0])
        log_density = self.scale.log_slope(roots) - roots**2 / 2
        return self.scale.value(roots), log_density - log_proposal[place.astype(int)]


class _AccuracyPoints(NamedTuple):
    sensitivity: Array
    false_positive_rate: Array
    log_weight: Array
    source: Array | None = None


def _between(apparent: RootScale, start: Array, youden: Array, uniform: Array) -> tuple[Array, Array]:
    """Roots of apparent rates between 1 − Sp (`start`) and Se, and the log probability of that range.

    On the root scale this is a truncated normal. It is mirrored into the lower tail, where floats are dense.
    """
    ends = apparent.root(np.array([start, start + youden]))
    mirror = np.where(ends.sum(axis=0) > 0, -1.0, 1.0)
    log_near = special.log_ndtr((mirror * ends).max(axis=0))
    log_far = special.log_ndtr((mirror * ends).min(axis=0))
    share_inside = -np.expm1(log_far - log_near)
    from_near_end = np.where(mirror * youden > 0, 1 - uniform, uniform)
    roots = mirror * special.ndtri_exp(log_near + np.log1p(-from_near_end * share_inside))
    return roots, log_near + np.log(share_inside)


class Correction:
    """The posterior of prevalence with an uncertain Se and Sp, by quasi-Monte Carlo quadrature.

    One object serves any number of surveys with the same test.

    Parameters
    ----------
    accuracy : Beta, shape (2,)
        Se and Sp, before the survey is seen.
    prior : (float, float)
        The shapes of the Beta prior of π.
    draws : ndarray, shape (draws, 2), optional
        Joint draws of Se and Sp. They are used in place of `accuracy`, unless too few of them fit a survey.

    Notes
    -----
    positive ~ Binomial(tested, π·Se + (1 − π)(1 − Sp)). The apparent rate, Se and Sp are placed on a lattice
    and weighted by the Jacobian. A Gibbs sampler would crawl along the ridge that a large survey leaves.

    References
    ----------
    Joseph, Gyorkos and Coupal (1995), for the model.
    """

    def __init__(self, accuracy: Beta, prior: tuple[float, float], draws: Array | None = None) -> None:
        self._prior = prior
        self._draws = draws
        self._sensitivity = _Rate(accuracy[0])
        self._false_positive_rate = _Rate(accuracy[1].complement())

    @np.errstate(all="ignore")
    def posterior(self, positive: float, tested: float, least: int = 0) -> Posterior:
        """The posterior after one survey.

        Parameters
        ----------
        positive, tested : float
        least : int
            The fewest points of the lattice, which is refined until enough of them have weight.
        """
        apparent = RootScale(positive + 1, tested - positive + 1)
        if self._draws is not None:
            result = self._from_draws(apparent, self._draws)
            if result.effective >= min(FEWEST_EFFECTIVE, len(self._draws) / 4):
                return result
        for size in _POINTS:
            if size < least:
                continue
            cube = _lattice(size)
            result = self._weigh(apparent, cube[0], self._accuracy_points(apparent, cube))
            if result.effective >= _ENOUGH * max(_POINTS[0], least):
                break
        return result

    def _from_draws(self, apparent: RootScale, draws: Array) -> Posterior:
        size = 1 << (len(draws) - 1).bit_length()  # Sobol's points are balanced at powers of two
        source = np.arange(size) % len(draws)
        sensitivity, specificity = draws[source].T
        times_used = np.bincount(source)[source]
        points = _AccuracyPoints(sensitivity, 1 - specificity, -np.log(times_used), source)
        return self._weigh(apparent, _lattice(size)[0], points)

    def _accuracy_points(self, apparent: RootScale, cube: Array) -> _AccuracyPoints:
        se_sides = self._sensitivity.sides(apparent)
        fp_sides = self._false_positive_rate.sides(apparent)
        below_se, above_se = np.logaddexp.reduce(se_sides + self._sensitivity.log_mass, axis=1)
        below_fp, above_fp = np.logaddexp.reduce(fp_sides + self._false_positive_rate.log_mass, axis=1)
        # One rate must lie on each side of the apparent rate, so each is tilted by the other's opposite side.
        se_tilt = np.logaddexp(se_sides[0] + above_fp, se_sides[1] + below_fp)
        fp_tilt = np.logaddexp(fp_sides[0] + above_se, fp_sides[1] + below_se)
        sensitivity, se_log_weight = self._sensitivity.points(se_tilt, cube[2])
        false_positive_rate, fp_log_weight = self._false_positive_rate.points(fp_tilt, cube[1])
        return _AccuracyPoints(sensitivity, false_positive_rate, se_log_weight + fp_log_weight)

    def _weigh(self, apparent: RootScale, uniform: Array, points: _AccuracyPoints) -> Posterior:
        """Give each point a prevalence, π = (apparent rate − (1 − Sp)) / Youden's index, and a weight."""
        sensitivity, false_positive_rate, log_weight, source = points
        youden = sensitivity - false_positive_rate
        youden = np.where(np.abs(youden) < 1e-7, 1e-7, youden)
        roots, log_range = _between(apparent, false_positive_rate, youden, uniform)
        prevalence = np.clip((apparent.value(roots) - false_positive_rate) / youden, 1e-300, 1 - 1e-16)
        log_mass = log_range - np.log(np.abs(youden))  # with the Jacobian

        if self._prior == (1, 1):
            log_weight = log_weight + log_mass + apparent.log_slope(roots)
        else:
            # As many points again come from the prior, so that weights stay bounded however sharp it is.
            from_prior = np.clip(special.betaincinv(*self._prior, uniform), 1e-300, 1 - 1e-16)
            prevalence = np.concatenate([prevalence, from_prior])
            sensitivity = np.tile(sensitivity, 2)
            false_positive_rate = np.tile(false_positive_rate, 2)
            source = None if source is None else np.tile(source, 2)
            rate = false_positive_rate + prevalence * np.tile(youden, 2)
            log_ratio = self._log_importance(apparent, prevalence, rate, np.tile(log_mass, 2))
            log_weight = np.tile(log_weight, 2) + log_ratio
        weights = special.softmax(np.nan_to_num(log_weight, nan=-np.inf))
        return Posterior(prevalence, sensitivity, 1 - false_positive_rate, weights, source)

    def _log_importance(self, apparent: RootScale, prevalence: Array, rate: Array, log_mass: Array) -> Array:
        """Prior × likelihood / proposal, where the proposal mixes the prior and the truncated normal."""
        a, b = self._prior
        rate = np.clip(rate, 1e-19, 1 - 1e-16)
        roots = apparent.root(rate)
        log_likelihood = -(roots**2) / 2 - np.log(np.sqrt(2 * np.pi) * rate * (1 - rate))
        log_prior = (a - 1) * np.log(prevalence) + (b - 1) * np.log1p(-prevalence) - special.betaln(a, b)
        log_truncated_normal = log_likelihood - apparent.log_slope(roots) - log_mass
        log_proposal = np.logaddexp(log_prior, log_truncated_normal)
        return log_prior + log_likelihood - log_proposal


def conjugate_posterior(cases: Array | float, others: Array | float, prior: tuple[float, float]) -> Beta:
    """The conjugate Beta posterior of prevalence, from people whose true status is known.

    Parameters
    ----------
    cases, others : float or ndarray, shape (samples,)
    prior : (float, float)
        The shapes a and b of the Beta prior.

    Notes
    -----
    π ~ Beta(a + cases, b + others).
    """
    return Beta.from_shapes(floats(cases) + prior[0], floats(others) + prior[1])
