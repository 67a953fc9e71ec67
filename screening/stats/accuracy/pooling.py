"""The bivariate binomial random-effects model (Reitsma and others 2005; Chu and Cole 2006).

A study's logit Se and Sp are mean + L·u, with u standard normal and L lower triangular. A point is the two
means and L's three entries, so a variance of 0 or a correlation of ±1 is an ordinary point.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from screening.stats import threads
from screening.stats.belief import DRAWS
from screening.stats.distributions.beta import Array
from screening.stats.prevalence.correction import resample

FEWEST_FOR_CORRELATION = 4
MOST_FOR_SAMPLING = 300  # with more studies the posterior is normal, and the prior does not matter
_MOST_FOR_SEARCH = 2000
_MEAN_PRIOR_SD = 2.5
_STEP = 1e-3
Function = Callable[[Array], Array]


class Studies(NamedTuple):
    """Status × distinct tables, and how many studies had each."""

    right: Array
    size: Array
    times: Array

    @classmethod
    def of(cls, right: Array, size: Array) -> Self:
        distinct, times = np.unique(np.vstack([right, size]), axis=1, return_counts=True)
        return cls(distinct[:2], distinct[2:], times)

    @property
    def number(self) -> Array:
        return (self.size > 0) @ self.times

    @property
    def logits(self) -> tuple[Array, Array]:
        """A rough logit of each table, and its precision."""
        p = (self.right + 0.5) / (self.size + 1)
        return special.logit(p), self.size * p * (1 - p)

    def log_likelihood(self, points: Array) -> Array:
        """By Laplace's approximation, for each row of points."""
        step = max(2**15 // len(self.times), 1)
        chunks = [points[i : i + step] for i in range(0, len(points), step)]
        return np.concatenate(threads.each(self._laplace, chunks, len(self.times) > _MOST_FOR_SEARCH))

    def _laplace(self, points: Array) -> Array:
        mean_1, mean_2, a, b, c = points.T[:, :, None]
        (x1, x2), (n1, n2) = self.right, self.size

        def solve(w1: Array, w2: Array, g1: Array, g2: Array) -> tuple[Array, Array, Array]:
            h11, h12, h22 = 1 + a * a * w1 + b * b * w2, b * c * w2, 1 + c * c * w2
            determinant = h11 * h22 - h12 * h12
            return (h22 * g1 - h12 * g2) / determinant, (h11 * g2 - h12 * g1) / determinant, determinant

        (y1, y2), (w1, w2) = self.logits
        r1, r2 = w1 * (y1 - mean_1), w2 * (y2 - mean_2)
        u, v, _ = solve(w1, w2, a * r1 + b * r2, c * r2)
        for _ in range(60):
            e1, e2 = mean_1 + a * u, mean_2 + b * u + c * v
            p1, p2 = special.expit(e1), special.expit(e2)
            r1, r2 = x1 - n1 * p1, x2 - n2 * p2
            du, dv, determinant = solve(
                n1 * p1 * (1 - p1), n2 * p2 * (1 - p2), a * r1 + b * r2 - u, c * r2 - v
            )
            move = np.maximum(np.abs(a * du), np.abs(b * du + c * dv))
            if move.max() < 1e-8:
                break
            u, v = u + du / np.maximum(move, 1), v + dv / np.maximum(move, 1)
        fit = x1 * e1 - n1 * np.logaddexp(0, e1) + x2 * e2 - n2 * np.logaddexp(0, e2)
        # Not a matrix product, whose last digits depend on the number of threads; differences magnify them.
        return ((fit - (u * u + v * v + np.log(determinant)) / 2) * self.times).sum(axis=1)


def _gradient(function: Function, x: Array, step: float = _STEP / 10) -> Array:
    up, down = function(x + step * np.vstack([np.eye(len(x)), -np.eye(len(x))])).reshape(2, -1)
    return (up - down) / (2 * step)


def _covariance(function: Function, x: Array) -> Array:
    """The inverse curvature at a peak. A flat direction gets a variance that is large but finite."""
    unit = _STEP * np.eye(len(x))
    corners = np.array([x + s * unit[:, None] + t * unit[None, :] for s in (1, -1) for t in (1, -1)])
    pp, pm, mp, mm = function(corners.reshape(-1, len(x))).reshape(corners.shape[:-1])
    values, vectors = np.linalg.eigh((pm + mp - pp - mm) / (4 * _STEP**2))
    return (vectors / np.maximum(np.abs(values), 1e-3)) @ vectors.T


def _peak(function: Function, start: Array) -> Array:
    """Newton's method with the curvature taken as downward, and the best of several step lengths."""
    x, lengths = start, np.array([0, *2.0 ** np.arange(-10, 2)])[:, None]
    for _ in range(100):
        step = _covariance(function, x) @ _gradient(function, x)
        tries = x + lengths * step / max(np.abs(step).max(), 1)
        values = function(tries)
        x = tries[values.argmax()]
        if values.max() - values[0] < 1e-9:
            break
    return x


class RandomEffects(NamedTuple):
    point: Array
    covariance: Array
    free: Array  # which of the five were estimated; the others are 0


def spreads(points: Array) -> tuple[Array, Array, Array]:
    """The two standard deviations and the correlation."""
    a, b, c = points[..., 2], points[..., 3], points[..., 4]
    first, second = np.abs(a), np.hypot(b, c)
    return (
        first,
        second,
        np.where(np.minimum(first, second) > 1e-4, np.sign(a) * b / (second + 1e-300), np.nan),
    )


def maximum_likelihood(studies: Studies) -> RandomEffects:
    """A mean is not estimated if every result was right, or every one wrong, since it would be infinite."""
    right, size = studies.right @ studies.times, studies.size @ studies.times
    mixed = (right > 1e-9) & (right < size - 1e-9)
    varied = mixed & (studies.number > 1)
    paired = (studies.size > 0).all(axis=0) @ studies.times
    free = np.array([*mixed, varied[0], varied.all() and paired >= FEWEST_FOR_CORRELATION, varied[1]])
    point, covariance = np.zeros(5), np.zeros((5, 5))
    if not free.any():
        return RandomEffects(point, covariance, free)
    every = Studies(studies.right * mixed[:, None], studies.size * mixed[:, None], studies.times)

    def likelihood(of: Studies) -> Function:
        return lambda x: of.log_likelihood(x @ np.eye(5)[free])

    some = every
    if len(every.times) > _MOST_FOR_SEARCH:
        picks = resample(every.times / every.times.sum(), _MOST_FOR_SEARCH, np.random.default_rng(0))
        some = Studies(
            every.right[:, picks], every.size[:, picks], np.full(len(picks), every.times.sum() / len(picks))
        )
    start = np.array([*special.logit((right + 0.5) / (size + 1)), 0.7, 0, 0.7])[free]
    x = _peak(likelihood(some), start)
    inverse = _covariance(likelihood(some), x)
    for _ in range(20 if some is not every else 0):
        step = inverse @ _gradient(likelihood(every), x)
        x = x + step.clip(-0.1, 0.1)
        if (step**2 < 0.01 * inverse.diagonal()).all():
            break
    point[free], covariance[np.ix_(free, free)] = x, inverse
    return RandomEffects(point, covariance, free)


def _scores(n: int, dimensions: int) -> Array:
    """Evenly spread points of the unit cube, by the square roots of primes."""
    return (np.arange(1, n + 1)[:, None] * np.sqrt([2, 3, 5, 7, 11, 13][:dimensions]) % 1).clip(
        1e-9, 1 - 1e-9
    )


def posterior(studies: Studies, rng: np.random.Generator) -> tuple[Array, float]:
    """Draws of the point by importance sampling, and their effective number.

    The priors are Normal(0, 2.5²) for the means, half-normal(1) for the deviations and a uniform correlation.
    """
    logits, precisions = studies.logits

    def unpack(x: Array) -> tuple[Array, Array]:
        # Means are measured in rough standard errors, which straightens the funnel near a spread of 0.
        log_sd, angle = x[:, 2:4].clip(-30, 3), x[:, 4].clip(-15, 15)
        sd = np.exp(log_sd)
        weights = studies.times * precisions / (1 + precisions * sd[:, :, None] ** 2)
        total = weights.sum(axis=2) + _MEAN_PRIOR_SD**-2
        mean = ((weights * logits).sum(axis=2) / total + x[:, :2] / np.sqrt(total)).clip(-25, 25)
        prior = x[:, 2:4] - (sd**2 + (mean / _MEAN_PRIOR_SD) ** 2 + np.log(total)) / 2
        prior = prior.sum(axis=1) - 2 * np.logaddexp(x[:, 4], -x[:, 4])
        return np.column_stack([mean, sd[:, 0], sd[:, 1] * np.tanh(angle), sd[:, 1] / np.cosh(angle)]), prior

    def density(x: Array) -> Array:
        points, prior = unpack(x)
        return prior + studies.log_likelihood(points)

    centre = _peak(density, np.array([0, 0, -0.5, -0.5, 0]))
    scale = _covariance(density, centre)
    most = int(np.clip(300_000 // len(studies.times), 4000, 12_000))
    for n in (most // 6, most):
        cube = _scores(n, 6)
        z = special.ndtri(cube[:, :5]) / np.sqrt(special.chdtri(6, cube[:, 5:]) / 6)  # Student's t
        x = centre + z @ np.linalg.cholesky(scale).T
        weights = special.softmax(density(x) + 5.5 * np.log1p((z * z).sum(axis=1) / 6))
        centre, scale = weights @ x, 0.85 * np.cov(x.T, aweights=weights, bias=True) + 0.05 * scale
    return unpack(x)[0][resample(weights, DRAWS, rng)], float(1 / (weights @ weights))


def new_setting(points: Array, rng: np.random.Generator) -> Array:
    """Draws × status: the accuracy of one more study for each point."""
    u, v = special.ndtri(rng.permutation(_scores(len(points), 2))).T
    mean_1, mean_2, a, b, c = points.T
    return special.expit(np.column_stack([mean_1 + a * u, mean_2 + b * u + c * v]))


def scale_to_margins(tables: Array, levels: list[Array], margins: list[Array]) -> Array:
    """Draws × status × cells, by iterative proportional fitting, which keeps each table's odds ratios.

    For each marker, `levels` gives every cell's level, and `margins` is draws × status × levels.
    """
    cells = np.maximum(tables, 1e-12).reshape(-1, tables.shape[2])
    targets = [margin.reshape(len(cells), -1) for margin in margins]
    open_ = np.arange(len(cells))
    for _ in range(500):
        part, gap = cells[open_], np.zeros(len(open_))
        for level, target in zip(levels, targets, strict=True):
            now = part @ np.eye(target.shape[1])[level]
            gap = np.maximum(gap, np.abs(now - target[open_]).max(axis=1))
            part *= (target[open_] / (now + 1e-300))[:, level]
        cells[open_] = part
        if not len(open_ := open_[gap > 1e-7]):
            break
    return cells.reshape(tables.shape)
