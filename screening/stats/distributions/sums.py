"""Quantiles of sums of transformed, independent Beta variables.

The log of a likelihood ratio, the logit of a predictive value and Youden's index are all such sums. Their
cumulants are exact, so a Cornish–Fisher expansion serves wherever the sum is nearly normal. The rest, which
are tables with a small cell, are integrated numerically.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from screening.stats import threads
from screening.stats.distributions.beta import Array, Beta

# Within these standardised cumulants (orders 3 to 5) the expansion is as good as the integration.
_FLATTEST = -0.25
_NEARLY_NORMAL = np.array([0.55, 0.7, 1.3])[:, None]
_ORDERS = np.arange(2, 6)[:, None]
_CHUNK = 2000


class Term(NamedTuple):
    form: Literal["plain", "log", "logit"]
    of: Beta
    weight: float = 1.0

    def pick(self, index: Array) -> "Term":
        return self._replace(of=self.of[index])

    def transform(self, p: Array) -> Array:
        if self.form == "plain":
            return self.weight * p
        if self.form == "log":
            return self.weight * np.log(p)
        return self.weight * special.logit(p)

    def cumulants(self) -> Array:
        """The first five, along the first axis. A Beta variable is G(a) / (G(a) + G(b)), for two Gammas."""
        a, b = self.of.shapes
        if self.form == "plain":
            unweighted = _beta_cumulants(self.of)
        elif self.form == "log":
            unweighted = _log_gamma_cumulants(a) - _log_gamma_cumulants(a + b)
        else:
            signs = np.array([-1, 1, -1, 1, -1])[:, None]
            unweighted = _log_gamma_cumulants(a) + _log_gamma_cumulants(b) * signs
        cumulants = unweighted * self.weight ** np.arange(1, 6)[:, None]
        cumulants[1:, self.of.certain] = 0
        cumulants[0] = np.where(self.of.certain, self.transform(self.of.mean), cumulants[0])
        return cumulants

    def quantiles(self, probabilities: Array) -> Array:
        """A row for each variable, a column for each probability."""
        a, b = (shape[:, None] for shape in self.of.shapes)
        below = probabilities if self.weight > 0 else 1 - probabilities
        if self.form == "logit":  # work from the nearer end, where floats are dense
            flip = a > b
            p = special.betaincinv(np.minimum(a, b), np.maximum(a, b), np.where(flip, 1 - below, below))
            values = np.where(flip, -1, 1) * self.transform(np.clip(p, 1e-300, 1 - 1e-16))
        else:
            p = special.betaincinv(a, b, below)
            values = self.transform(np.maximum(p, 1e-300))
        if_certain = self.transform(self.of.mean)
        return np.where(self.of.certain[:, None], if_certain[:, None], values)

    def cdf(self, values: Array) -> Array:
        a, b = (shape[:, None] for shape in self.of.shapes)
        x = values / self.weight
        if self.form == "plain":
            below = special.betainc(a, b, np.clip(x, 0, 1))
        elif self.form == "log":
            below = special.betainc(a, b, np.exp(np.minimum(x, 0)))
        else:
            flip = x > 0
            tail = special.betainc(np.where(flip, b, a), np.where(flip, a, b), special.expit(-np.abs(x)))
            below = np.where(flip, 1 - tail, tail)
        return below if self.weight > 0 else 1 - below


def _beta_cumulants(beta: Beta) -> Array:
    """From the central moments: m(k+1) = k / (a + b + k) · ((1 − 2μ)·m(k) + μ·(1 − μ)·m(k−1))."""
    a, b = beta.shapes
    mean = beta.mean
    moments = [np.ones_like(a), np.zeros_like(a)]
    for k in range(1, 5):
        combined = (1 - 2 * mean) * moments[k] + mean * (1 - mean) * moments[k - 1]
        moments.append(k / (a + b + k) * combined)
    m2, m3, m4, m5 = moments[2:]
    return np.array([mean, m2, m3, m4 - 3 * m2**2, m5 - 10 * m3 * m2])


def _log_gamma_cumulants(shape: Array) -> Array:
    """The polygamma functions of orders 0 to 4."""
    distinct, index = np.unique(shape, return_inverse=True)
    higher = special.zeta(_ORDERS, distinct) * np.array([1, -2, 6, -24])[:, None]
    return np.vstack([special.digamma(distinct), higher])[:, index]


@np.errstate(all="ignore")
def quantiles(terms: Sequence[Term], probabilities: Sequence[float]) -> Array:
    """A row for each probability, a column for each sum.

    >>> uniform = Beta.of(1, 1)
    >>> quantiles([Term("plain", uniform), Term("plain", uniform)], [0.125, 0.5]).round(2).ravel()
    array([0.5, 1. ])
    """
    by_term = np.array([term.cumulants() for term in terms])
    cumulants = by_term.sum(axis=0)
    mean, sd = cumulants[0], np.sqrt(cumulants[1])
    standardised = cumulants[2:] / sd ** _ORDERS[1:]
    z = special.ndtri(np.asarray(probabilities))[:, None]
    random = (sd > 0) & np.isfinite(mean)
    result = np.where(random, mean + sd * _cornish_fisher(z, *standardised), mean)

    kurtosis = standardised[1]
    skewed = (np.abs(standardised) > _NEARLY_NORMAL).any(axis=0) | (kurtosis < _FLATTEST)
    for term in terms:
        if term.form == "plain":  # cumulants do not see a nearby bound
            skewed |= np.minimum(*term.of.shapes) < 2
    skewed &= random

    @np.errstate(all="ignore")
    def refine(i: int, rows: Array) -> None:
        others = [other.pick(rows) for j, other in enumerate(terms) if j != i]
        result[:, rows] = _integrate(terms[i].pick(rows), others, z.ravel(), result[:, rows], sd[rows])

    variances = by_term[:, 1]
    widest = variances.argmax(axis=0)
    chunks = []
    for i in range(len(terms)):
        rows = np.flatnonzero(skewed & (widest == i))
        chunks += [(i, rows[start : start + _CHUNK]) for start in range(0, len(rows), _CHUNK)]
    threads.each(lambda chunk: refine(*chunk), chunks, skewed.sum() > _CHUNK)
    return result


def _cornish_fisher(z: Array, g1: Array, g2: Array, g3: Array) -> Array:
    """Abramowitz and Stegun 26.2.49, from standardised cumulants g and Hermite polynomials h."""
    h2 = z**2 - 1
    h3 = z**3 - 3 * z
    h4 = z**4 - 6 * z**2 + 3
    first = g1 * h2 / 6
    second = g2 * h3 / 24 - g1**2 * (2 * h3 + z) / 36
    third = g3 * h4 / 120 - g1 * g2 * (h4 + h2) / 24 + g1**3 * (12 * h4 + 19 * h2) / 324
    return z + first + second + third


def _nodes(terms: list[Term], sums: int) -> tuple[Array, Array]:
    """Sums × nodes: values of the terms' total on a grid of normal scores; and the nodes' weights."""
    scores = np.linspace(-4, 4, 41 if len(terms) == 1 else 29)
    score_weights = special.softmax(-(scores**2) / 2)
    nodes, weights = np.zeros((sums, 1)), np.ones(1)
    for term in terms:
        values = term.quantiles(special.ndtr(scores))
        nodes = (nodes[:, :, None] + values[:, None, :]).reshape(sums, -1)
        weights = np.outer(weights, score_weights).ravel()
    return nodes, weights


def _integrate(widest: Term, others: list[Term], z: Array, start: Array, sd: Array) -> Array:
    """Average the widest term's distribution function over nodes of the others, and invert that."""
    nodes, weights = _nodes(others, len(sd))
    alone = widest.quantiles(special.ndtr(z)).T
    low = (alone + nodes.min(axis=1)).ravel()
    high = (alone + nodes.max(axis=1)).ravel()

    # One equation for each probability and sum, end to end.
    row = np.tile(np.arange(len(sd)), len(z))
    target = np.repeat(z, len(sd))
    found = np.clip(start.ravel(), low, high)
    active = np.arange(len(row))
    x = found.copy()
    slope = 1 / sd[row]
    previous = None
    for _ in range(60):  # secant steps on the normal scale, kept inside a shrinking bracket
        rows = row[active]
        below = (widest.pick(rows).cdf(x[:, None] - nodes[rows]) * weights).sum(axis=1)
        gap = special.ndtri(np.clip(below, 1e-15, 1 - 1e-15)) - target[active]
        low = np.where(gap < 0, x, low)
        high = np.where(gap < 0, high, x)
        if previous is not None:
            previous_x, previous_gap = previous
            slope = (gap - previous_gap) / (x - previous_x)
        secant = x - gap / slope
        next_x = np.where((secant >= low) & (secant <= high), secant, (low + high) / 2)
        found[active] = np.where(np.isfinite(slope), next_x, x)
        unsolved = (np.abs(gap) > 1e-3) & (high - low > 1e-12 * sd[rows])
        if not unsolved.any():
            break
        previous = x[unsolved], gap[unsolved]
        active, x = active[unsolved], next_x[unsolved]
        low, high = low[unsolved], high[unsolved]
    return found.reshape(len(z), -1)
