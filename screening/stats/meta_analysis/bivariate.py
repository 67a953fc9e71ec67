"""The bivariate binomial random-effects model (Reitsma and others 2005; Chu and Cole 2006).

A study's logit Se is mean_se + a·u, and its logit Sp is mean_sp + b·u + c·v, with u and v standard normal.
A point is (mean_se, mean_sp, a, b, c), so a variance of 0 or a correlation of ±1 is an ordinary point.
"""

from functools import lru_cache, partial
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from screening.stats import newton, threads
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DISEASED, DRAWS, HEALTHY
from screening.stats.prevalence.correction import resample

FEWEST_FOR_CORRELATION = 4
MOST_FOR_SAMPLING = 300  # with more studies the posterior is normal
_MOST_FOR_SEARCH = 2000
_LARGEST_LOGIT = 30  # beyond it a proportion rounds to 1
_PROPOSAL_DF = 6


class Studies(NamedTuple):
    """The studies' counts. Studies with the same counts share a column, for speed."""

    right: Array  # (2, tables): the true positives and the true negatives
    size: Array  # (2, tables): the diseased and the healthy
    times: Array  # (tables,): how many studies had each

    @classmethod
    def from_counts(cls, right: Array, size: Array) -> Self:
        """From the correct results and the people, each of shape (2, studies), the diseased first."""
        distinct, times = np.unique(np.vstack([right, size]), axis=1, return_counts=True)
        return cls(distinct[:2], distinct[2:], times)

    @property
    def number(self) -> Array:
        """How many studies have diseased people, and how many have healthy ones."""
        return (self.size > 0) @ self.times

    @property
    def logits(self) -> tuple[Array, Array]:
        """The empirical logits, with ½ added to each cell, and their precisions n·p·(1 − p)."""
        p = (self.right + 0.5) / (self.size + 1)
        return special.logit(p), self.size * p * (1 - p)

    def log_likelihood(self, points: Array) -> Array:
        """The marginal log likelihood by Laplace's approximation, at points of shape (points, 5)."""
        step = max(2**15 // len(self.times), 1)
        chunks = [points[i : i + step] for i in range(0, len(points), step)]
        laplace = partial(self._laplace, rough=self.logits)
        return np.concatenate(threads.each(laplace, chunks, len(self.times) > _MOST_FOR_SEARCH))

    def _laplace(self, points: Array, rough: tuple[Array, Array]) -> Array:
        """Each study adds log p(data | u, v) − (u² + v² + log det H) / 2, at the mode of its u and v.

        H = I + Lᵀ·W·L, where L = [[a, 0], [b, c]] and W holds the binomial weights n·p·(1 − p).
        """
        mean_se, mean_sp, a, b, c = points.T[:, :, None]
        true_positives, true_negatives = self.right
        cases, healthy = self.size

        def solve(weight_se: Array, weight_sp: Array, by_u: Array, by_v: Array) -> tuple[Array, Array, Array]:
            """H⁻¹ times a gradient, and det H."""
            h_uu = 1 + a * a * weight_se + b * b * weight_sp
            h_uv = b * c * weight_sp
            h_vv = 1 + c * c * weight_sp
            determinant = h_uu * h_vv - h_uv * h_uv
            step_u = (h_vv * by_u - h_uv * by_v) / determinant
            step_v = (h_uu * by_v - h_uv * by_u) / determinant
            return step_u, step_v, determinant

        # Newton's method starts from the mode that normal logits would have.
        (rough_se, rough_sp), (weight_se, weight_sp) = rough
        residual_se = weight_se * (rough_se - mean_se)
        residual_sp = weight_sp * (rough_sp - mean_sp)
        u, v, _ = solve(weight_se, weight_sp, a * residual_se + b * residual_sp, c * residual_sp)
        for _ in range(60):
            logit_se = mean_se + a * u
            logit_sp = mean_sp + b * u + c * v
            se, sp = special.expit(logit_se), special.expit(logit_sp)
            residual_se = true_positives - cases * se
            residual_sp = true_negatives - healthy * sp
            by_u = a * residual_se + b * residual_sp - u
            by_v = c * residual_sp - v
            step_u, step_v, determinant = solve(cases * se * (1 - se), healthy * sp * (1 - sp), by_u, by_v)
            logit_change = np.maximum(np.abs(a * step_u), np.abs(b * step_u + c * step_v))
            if logit_change.max() < 1e-8:
                break
            damping = np.maximum(logit_change, 1)
            u = u + step_u / damping
            v = v + step_v / damping

        binomial = true_positives * logit_se - cases * np.logaddexp(0, logit_se)
        binomial = binomial + true_negatives * logit_sp - healthy * np.logaddexp(0, logit_sp)
        by_study = binomial - (u * u + v * v + np.log(determinant)) / 2
        # Not a matrix product, whose last digits depend on the number of threads; differences magnify them.
        return (by_study * self.times).sum(axis=1)


class RandomEffects(NamedTuple):
    """The maximum likelihood estimate of the five parameters, with its covariance."""

    point: Array
    covariance: Array
    free: Array  # which of the five were estimated; the others are 0


def spreads(points: Array) -> tuple[Array, Array, Array]:
    """The between-study standard deviations of logit Se and logit Sp, and their correlation."""
    a, b, c = points[..., 2], points[..., 3], points[..., 4]
    sd_se = np.abs(a)
    sd_sp = np.hypot(b, c)
    correlation = np.sign(a) * b / (sd_sp + 1e-300)
    both_vary = np.minimum(sd_se, sd_sp) > 1e-4
    return sd_se, sd_sp, np.where(both_vary, correlation, np.nan)


def maximum_likelihood(studies: Studies) -> RandomEffects:
    """The maximum likelihood fit, with the covariance from the observed information.

    A mean is not estimated if every result was right, or every one wrong, since it would be infinite. A
    deviation needs two studies, and the correlation FEWEST_FOR_CORRELATION.
    """
    right = studies.right @ studies.times
    size = studies.size @ studies.times
    has_mean = (right > 1e-9) & (right < size - 1e-9)
    has_spread = has_mean & (studies.number > 1)
    paired = (studies.size > 0).all(axis=0) @ studies.times
    has_correlation = has_spread.all() and paired >= FEWEST_FOR_CORRELATION
    free = np.array([*has_mean, has_spread[DISEASED], has_correlation, has_spread[HEALTHY]])
    point, covariance = np.zeros(5), np.zeros((5, 5))
    if not free.any():
        return RandomEffects(point, covariance, free)

    def likelihood(counts: Studies) -> newton.Function:
        return lambda x: counts.log_likelihood(x @ np.eye(5)[free])

    every = Studies(studies.right * has_mean[:, None], studies.size * has_mean[:, None], studies.times)
    too_many = len(every.times) > _MOST_FOR_SEARCH
    searched = _subsample(every) if too_many else every
    rough_means = special.logit((right + 0.5) / (size + 1))
    start = np.array([*rough_means, 0.7, 0, 0.7])[free]
    estimate = newton.mode(likelihood(searched), start)
    free_covariance = newton.covariance(likelihood(searched), estimate)
    if too_many:
        estimate = _polished(likelihood(every), estimate, free_covariance)
    point[free] = estimate
    covariance[np.ix_(free, free)] = free_covariance
    return RandomEffects(point, covariance, free)


def _subsample(studies: Studies) -> Studies:
    """A weighted subsample of the studies, on which the search for the maximum is quick."""
    total = studies.times.sum()
    picks = resample(studies.times / total, _MOST_FOR_SEARCH, np.random.default_rng(0))
    times = np.full(len(picks), total / len(picks))
    return Studies(studies.right[:, picks], studies.size[:, picks], times)


def _polished(likelihood: newton.Function, estimate: Array, covariance: Array) -> Array:
    """Newton's steps at a fixed curvature, until they are under a tenth of a standard error."""
    for _ in range(20):
        step = covariance @ newton.gradient(likelihood, estimate)
        estimate = estimate + step.clip(-0.1, 0.1)
        if (step**2 < 0.01 * covariance.diagonal()).all():
            break
    return estimate


def richtmyer_points(n: int, dimensions: int) -> Array:
    """Evenly spread points of the unit cube: Richtmyer's sequence, from the square roots of primes."""
    primes = [2, 3, 5, 7, 11, 13][:dimensions]
    multiples = np.arange(1, n + 1)[:, None] * np.sqrt(primes)
    return (multiples % 1).clip(1e-9, 1 - 1e-9)


@lru_cache(maxsize=8)
def _student_points(n: int) -> tuple[Array, Array]:
    """Evenly spread points of a five-variate Student's t, and their log density up to a constant."""
    cube = richtmyer_points(n, 6)
    normal = special.ndtri(cube[:, :5])
    chi_square = special.chdtri(_PROPOSAL_DF, cube[:, 5:])
    t = normal / np.sqrt(chi_square / _PROPOSAL_DF)
    return t, -(_PROPOSAL_DF + 5) / 2 * np.log1p((t * t).sum(axis=1) / _PROPOSAL_DF)


def posterior(
    studies: Studies, mean_sd: float, spread: float, rng: np.random.Generator
) -> tuple[Array, float]:
    """Posterior draws of shape (draws, 5) by adaptive importance sampling, and their effective number.

    The priors are Normal(0, mean_sd²) for the means, half-normal(spread) for the deviations and a uniform
    correlation. The proposal is a multivariate t.
    """
    logits, precisions = studies.logits

    def unpack(x: Array) -> tuple[Array, Array]:
        """From unbounded coordinates: the points, and their log prior with the Jacobian."""
        standardised_mean, log_sd, fisher_z = x[:, :2], x[:, 2:4], x[:, 4]
        sd = np.exp(log_sd.clip(-30, 6))

        # Means are measured in rough standard errors, which straightens the funnel near a spread of 0.
        weights = studies.times * precisions / (1 + precisions * sd[:, :, None] ** 2)
        precision = weights.sum(axis=2) + mean_sd**-2
        weighted_mean = (weights * logits).sum(axis=2) / precision
        mean = weighted_mean + standardised_mean / np.sqrt(precision)

        by_status = log_sd - ((sd / spread) ** 2 + (mean / mean_sd) ** 2 + np.log(precision)) / 2
        log_prior = by_status.sum(axis=1) - 2 * np.logaddexp(fisher_z, -fisher_z)

        sd_se, sd_sp = sd.T
        bounded_z = fisher_z.clip(-15, 15)
        b = sd_sp * np.tanh(bounded_z)
        c = sd_sp / np.cosh(bounded_z)
        return np.column_stack([mean, sd_se, b, c]), log_prior

    def log_posterior(x: Array) -> Array:
        points, log_prior = unpack(x)
        return log_prior + studies.log_likelihood(points)

    start = np.log(min(spread, 1)) - 0.5
    centre = newton.mode(log_posterior, np.array([0, 0, start, start, 0]))
    scale = newton.covariance(log_posterior, centre)
    most = int(np.clip(300_000 // len(studies.times), 4000, 12_000))
    # Small rounds adapt the proposal. Studies without an error leave a mean a long tail, which takes several.
    for n in (most // 6, most // 6, most // 6, most):
        t, log_proposal = _student_points(n)
        x = centre + t @ np.linalg.cholesky(scale).T
        weights = special.softmax(log_posterior(x) - log_proposal)
        centre = weights @ x
        scale = 0.85 * np.cov(x.T, aweights=weights, bias=True) + 0.05 * scale
    points, _ = unpack(x)
    effective = float(1 / (weights @ weights))
    return points[resample(weights, DRAWS, rng)], effective


def normal_posterior(best: RandomEffects, mean_sd: float, spread: float, rng: np.random.Generator) -> Array:
    """Posterior draws of shape (draws, 5) by the normal approximation, for very many studies.

    With V the likelihood's covariance and P the prior's, the gain is K = V·(V + P)⁻¹. The mean is
    (I − K)·point, and the covariance (I − K)·V.
    """
    prior = np.diag(np.array([mean_sd, mean_sd, spread, spread, spread]) ** 2.0)
    kept = np.eye(5) - best.covariance @ np.linalg.inv(best.covariance + prior)
    return rng.multivariate_normal(kept @ best.point, kept @ best.covariance, DRAWS)


def accuracy(logits: Array) -> Array:
    """The inverse logit, kept from exactly 0 and 1 so that no ratio is infinite."""
    return special.expit(logits.clip(-_LARGEST_LOGIT, _LARGEST_LOGIT))


def new_setting(points: Array, rng: np.random.Generator) -> Array:
    """Draws of Se and Sp in a new study, of shape (draws, 2): the posterior predictive distribution."""
    uniform = rng.permutation(richtmyer_points(len(points), 2))
    u, v = special.ndtri(uniform).T
    mean_se, mean_sp, a, b, c = points.T
    logit_se = mean_se + a * u
    logit_sp = mean_sp + b * u + c * v
    return accuracy(np.column_stack([logit_se, logit_sp]))
