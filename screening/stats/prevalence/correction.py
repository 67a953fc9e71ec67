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
    """(p + Sp − 1) / (Se + Sp − 1), cut to [0, 1], with the limits of Lang and Reiczigel (2014).

    `accuracy` holds Se and Sp, and `sizes` the numbers of people behind them. If both are infinite, the
    limits are the corrected Clopper–Pearson ones.

    >>> polygraph = floats([0.88, 0.86]), floats([120, 120])
    >>> rogan_gladen(floats(193), floats(292), *polygraph, 0.95).estimate.round(3)
    array([0.704])
    """

    def corrected(p: Array, se: float, sp: float) -> Array:
        return (p + sp - 1) / (se + sp - 1 if se + sp > 1 + 1e-12 else np.nan)

    estimate = corrected(positive / tested, *accuracy)
    if np.isinf(sizes).all():
        apparent = Observed.binomial(positive, tested, level)
        lower, upper = corrected(apparent.lower, *accuracy), corrected(apparent.upper, *accuracy)
    else:
        z = z_score(level)
        n = tested + z**2
        p = (positive + z**2 / 2) / n
        se, sp = accuracy + (1 - 2 * accuracy) / (sizes + 2)
        var_se, var_sp = se * (1 - se) / (sizes[0] + 2), sp * (1 - sp) / (sizes[1] + 2)
        centre = corrected(p, se, sp)
        error = np.sqrt(p * (1 - p) / n + centre**2 * var_se + (1 - centre) ** 2 * var_sp) / (se + sp - 1)
        centre = centre + 2 * z**2 * (centre * var_se - (1 - centre) * var_sp)
        lower, upper = centre - z * error, centre + z * error
    return Intervals.of(*np.clip([estimate, lower, upper], 0, 1))


class Posterior(NamedTuple):
    """Weighted points from the joint posterior of prevalence, sensitivity and specificity."""

    prevalence: Array
    sensitivity: Array
    specificity: Array
    weights: Array
    source: Array | None  # which draw of the accuracy each point started from, if it came as draws

    @property
    def effective(self) -> float:
        weights = self.weights if self.source is None else np.bincount(self.source, self.weights)
        return float(1 / (weights @ weights))

    def interval(self, level: float) -> Intervals:
        order = np.argsort(self.prevalence)
        weights = self.weights[order]
        limits = np.interp(tails(level), np.cumsum(weights) - weights / 2, self.prevalence[order])
        return Intervals.of(self.weights @ self.prevalence, *limits)


def resample(weights: Array, n: int, rng: np.random.Generator) -> Array:
    """Indices of n equally weighted points, by systematic resampling, in random order."""
    picks = np.searchsorted(np.cumsum(weights), (np.arange(n) + rng.random()) / n)
    return rng.permutation(np.minimum(picks, len(weights) - 1))


@cache
def _lattice(n: int) -> Array:
    """n evenly spread points in the unit cube, from Sobol's sequence, moved to the middle of their cells."""
    from scipy.stats import qmc

    return np.ascontiguousarray(qmc.Sobol(3, scramble=False).random(n).T) + 0.5 / n


class _Rate:
    """Sensitivity or the false-positive rate, before the survey is seen."""

    def __init__(self, belief: Beta) -> None:
        self.scale = None if belief.certain[0] else RootScale(*(shape[0] for shape in belief.shapes))
        self.values, self.log_mass = belief.mean, np.zeros(1)
        if self.scale:
            middles = (_ROOTS[1:] + _ROOTS[:-1]) / 2
            self.values = self.scale.value(_ROOTS)
            self.log_mass = special.log_softmax(self.scale.log_slope(middles) - middles**2 / 2)

    def sides(self, apparent: RootScale) -> Array:
        """For each cell of the grid, at most how likely the apparent rate is to lie below it and above it."""
        roots = apparent.root(self.values)
        return special.log_ndtr([roots[1:], -roots[:-1]] if self.scale else [roots, -roots])

    def points(self, tilt: Array, u: Array) -> tuple[Array, Array]:
        """Values that favour the cells where the survey fits, and the log weights that undo that."""
        if self.scale is None:
            return np.full(len(u), self.values[0]), np.zeros(len(u))
        log_mass = self.log_mass + tilt
        mass = np.exp(log_mass - log_mass.max())
        edges = np.concatenate([[0], np.cumsum(mass)])
        place = np.interp(u * edges[-1], edges, np.arange(len(edges)))
        roots = _ROOTS[0] + place * (_ROOTS[1] - _ROOTS[0])
        return self.scale.value(roots), self.scale.log_slope(roots) - roots**2 / 2 - log_mass[
            place.astype(int)
        ]


class Correction:
    """The posterior of prevalence when positives ~ Binomial(n, π·Se + (1 − π)(1 − Sp)).

    The apparent rate, Se and Sp are placed on a lattice and weighted by the Jacobian. A Gibbs sampler would
    crawl along the ridge that a large survey leaves. One object serves any number of populations.
    """

    def __init__(self, accuracy: Beta, prior: tuple[float, float], draws: Array | None = None) -> None:
        """`accuracy` is Se and Sp. Their joint `draws`, in two columns, serve unless too few fit a survey."""
        self._prior, self._draws = prior, draws
        self._rates = _Rate(accuracy[0]), _Rate(accuracy[1].complement())

    @np.errstate(all="ignore")
    def posterior(self, positive: float, tested: float, least: int = 0) -> Posterior:
        apparent = RootScale(positive + 1, tested - positive + 1)
        if self._draws is not None:
            u = _lattice(1 << (len(self._draws) - 1).bit_length())
            source = np.arange(u.shape[1]) % len(self._draws)
            se, sp = self._draws[source].T
            result = self._weigh(apparent, u, (se, 1 - sp, -np.log(np.bincount(source)[source])), source)
            if result.effective >= min(FEWEST_EFFECTIVE, len(self._draws) / 4):
                return result
        for u in (_lattice(n) for n in _POINTS if n >= least):
            result = self._weigh(apparent, u, self._accuracy_points(apparent, u), None)
            if result.effective >= _ENOUGH * max(_POINTS[0], least):
                break
        return result

    def _weigh(
        self, apparent: RootScale, u: Array, points: tuple[Array, Array, Array], source: Array | None
    ) -> Posterior:
        se, fp, log_weight = points
        youden = np.where(np.abs(se - fp) < 1e-7, 1e-7, se - fp)

        # The apparent rate lies between the two: a truncated normal on the root scale, from its near tail.
        ends = apparent.root(np.array([fp, fp + youden]))
        side = np.where(ends.sum(axis=0) > 0, -1.0, 1.0)
        near, far = special.log_ndtr((side * ends).max(axis=0)), special.log_ndtr((side * ends).min(axis=0))
        inside = -np.expm1(far - near)
        along = np.where(side * youden > 0, 1 - u[0], u[0])
        roots = side * special.ndtri_exp(near + np.log1p(-along * inside))
        prevalence = np.clip((apparent.value(roots) - fp) / youden, 1e-300, 1 - 1e-16)
        log_mass = near + np.log(inside) - np.log(np.abs(youden))

        if self._prior == (1, 1):
            log_weight = log_weight + log_mass + apparent.log_slope(roots)
        else:
            prevalence, by_prior = self._with_prior(apparent, u[0], prevalence, fp, youden, log_mass)
            se, fp, log_weight = np.tile(se, 2), np.tile(fp, 2), np.tile(log_weight, 2) + by_prior
            source = None if source is None else np.tile(source, 2)
        weights = special.softmax(np.nan_to_num(log_weight, nan=-np.inf))
        return Posterior(prevalence, se, 1 - fp, weights, source)

    def _accuracy_points(self, apparent: RootScale, u: Array) -> tuple[Array, Array, Array]:
        sides = [rate.sides(apparent) for rate in self._rates]
        totals = [
            np.logaddexp.reduce(s + r.log_mass, axis=1) for s, r in zip(sides, self._rates, strict=True)
        ]
        # One rate must lie on each side of the apparent rate, so each is tilted by the other's opposite side.
        se, se_weight = self._rates[0].points(np.logaddexp(*(sides[0] + totals[1][::-1, None])), u[2])
        fp, fp_weight = self._rates[1].points(np.logaddexp(*(sides[1] + totals[0][::-1, None])), u[1])
        return se, fp, se_weight + fp_weight

    def _with_prior(
        self, apparent: RootScale, u: Array, prevalence: Array, fp: Array, youden: Array, log_mass: Array
    ) -> tuple[Array, Array]:
        """Add as many points from the prior, so that weights stay bounded however sharp the prior is."""
        a, b = self._prior
        prevalence = np.concatenate([prevalence, np.clip(special.betaincinv(a, b, u), 1e-300, 1 - 1e-16)])
        rate = np.clip(np.tile(fp, 2) + prevalence * np.tile(youden, 2), 1e-19, 1 - 1e-16)
        roots = apparent.root(rate)
        log_likelihood = -(roots**2) / 2 - np.log(np.sqrt(2 * np.pi) * rate * (1 - rate))
        log_prior = (a - 1) * np.log(prevalence) + (b - 1) * np.log1p(-prevalence) - special.betaln(a, b)
        log_proposal = np.logaddexp(
            log_prior, log_likelihood - apparent.log_slope(roots) - np.tile(log_mass, 2)
        )
        return prevalence, log_prior + log_likelihood - log_proposal


def direct(cases: Array | float, others: Array | float, prior: tuple[float, float]) -> Beta:
    """The posterior from people whose true status is known."""
    return Beta.of(floats(cases) + prior[0], floats(others) + prior[1])
