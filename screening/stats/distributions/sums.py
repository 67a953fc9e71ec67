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
        return self.weight * (
            p if self.form == "plain" else np.log(p) if self.form == "log" else special.logit(p)
        )

    def cumulants(self) -> Array:
        """The first five, along the first axis."""
        a, b = self.of.shapes
        if self.form == "plain":
            mean, central = self.of.mean, [np.ones_like(a), np.zeros_like(a)]
            for k in range(1, 5):
                central.append(
                    k / (a + b + k) * ((1 - 2 * mean) * central[k] + mean * (1 - mean) * central[k - 1])
                )
            m2, m3, m4, m5 = central[2:]
            raw = np.array([mean, m2, m3, m4 - 3 * m2**2, m5 - 10 * m3 * m2])
        elif self.form == "log":
            raw = _log_gamma_cumulants(a) - _log_gamma_cumulants(a + b)
        else:
            raw = _log_gamma_cumulants(a) + _log_gamma_cumulants(b) * np.array([-1, 1, -1, 1, -1])[:, None]
        raw = raw * self.weight ** np.arange(1, 6)[:, None]
        raw[1:, self.of.certain] = 0
        raw[0] = np.where(self.of.certain, self.transform(self.of.mean), raw[0])
        return raw

    def quantiles(self, probabilities: Array) -> Array:
        """A row for each variable, a column for each probability."""
        a, b = (shape[:, None] for shape in self.of.shapes)
        u = probabilities if self.weight > 0 else 1 - probabilities
        if self.form == "logit":  # work from the nearer end, where floats are dense
            flip = a > b
            p = special.betaincinv(np.minimum(a, b), np.maximum(a, b), np.where(flip, 1 - u, u))
            values = np.where(flip, -1, 1) * self.transform(np.clip(p, 1e-300, 1 - 1e-16))
        else:
            values = self.transform(np.maximum(special.betaincinv(a, b, u), 1e-300))
        return np.where(self.of.certain[:, None], self.transform(self.of.mean)[:, None], values)

    def cdf(self, values: Array) -> Array:
        a, b = (shape[:, None] for shape in self.of.shapes)
        x = values / self.weight
        if self.form == "logit":
            flip = x > 0
            tail = special.betainc(np.where(flip, b, a), np.where(flip, a, b), special.expit(-np.abs(x)))
            below = np.where(flip, 1 - tail, tail)
        else:
            below = special.betainc(
                a, b, np.clip(x, 0, 1) if self.form == "plain" else np.exp(np.minimum(x, 0))
            )
        return below if self.weight > 0 else 1 - below


def _log_gamma_cumulants(shape: Array) -> Array:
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
    each = np.array([term.cumulants() for term in terms])
    total = each.sum(axis=0)
    spread = np.sqrt(total[1])
    shape = total[2:] / spread ** _ORDERS[1:]
    z = special.ndtri(np.asarray(probabilities))[:, None]
    random = (spread > 0) & np.isfinite(total[0])
    result = np.where(random, total[0] + spread * _cornish_fisher(z, *shape), total[0])

    skewed = random & ((np.abs(shape) > _NEARLY_NORMAL).any(axis=0) | (shape[1] < _FLATTEST))
    for term in (term for term in terms if term.form == "plain"):  # cumulants do not see a nearby bound
        skewed |= random & (np.minimum(*term.of.shapes) < 2)
    widest = each[:, 1].argmax(axis=0)

    @np.errstate(all="ignore")
    def refine(i: int, rows: Array) -> None:
        others = [other.pick(rows) for j, other in enumerate(terms) if j != i]
        result[:, rows] = _integrate(terms[i].pick(rows), others, z.ravel(), result[:, rows], spread[rows])

    chosen = [np.flatnonzero(skewed & (widest == i)) for i in range(len(terms))]
    chunks = [
        (i, rows[at : at + _CHUNK]) for i, rows in enumerate(chosen) for at in range(0, len(rows), _CHUNK)
    ]
    threads.each(lambda chunk: refine(*chunk), chunks, skewed.sum() > _CHUNK)
    return result


def _cornish_fisher(z: Array, g1: Array, g2: Array, g3: Array) -> Array:
    h2, h3, h4 = z**2 - 1, z**3 - 3 * z, z**4 - 6 * z**2 + 3
    second = g2 * h3 / 24 - g1**2 * (2 * h3 + z) / 36
    third = g3 * h4 / 120 - g1 * g2 * (h4 + h2) / 24 + g1**3 * (12 * h4 + 19 * h2) / 324
    return z + g1 * h2 / 6 + second + third


def _integrate(widest: Term, others: list[Term], z: Array, start: Array, spread: Array) -> Array:
    """Average the widest term's distribution function over nodes of the others, and invert that."""
    scores = np.linspace(-4, 4, 41 if len(others) == 1 else 29)
    unit_weights = special.softmax(-(scores**2) / 2)
    nodes, weights = np.zeros((len(spread), 1)), np.ones(1)
    for term in others:
        nodes = (nodes[:, :, None] + term.quantiles(special.ndtr(scores))[:, None, :]).reshape(
            len(spread), -1
        )
        weights = np.outer(weights, unit_weights).ravel()

    alone = widest.quantiles(special.ndtr(z)).T
    low, high = (alone + nodes.min(axis=1)).ravel(), (alone + nodes.max(axis=1)).ravel()
    row, target = np.tile(np.arange(len(spread)), len(z)), np.repeat(z, len(spread))
    found = np.clip(start.ravel(), low, high)
    active, x, slope = np.arange(len(row)), found.copy(), 1 / spread[row]
    before = None
    for _ in range(60):  # secant steps on the normal scale, kept inside a shrinking bracket
        rows = row[active]
        below = (widest.pick(rows).cdf(x[:, None] - nodes[rows]) * weights).sum(axis=1)
        gap = special.ndtri(np.clip(below, 1e-15, 1 - 1e-15)) - target[active]
        low, high = np.where(gap < 0, x, low), np.where(gap < 0, high, x)
        if before is not None:
            slope = (gap - before[1]) / (x - before[0])
        step = x - gap / slope
        step = np.where((step >= low) & (step <= high), step, (low + high) / 2)
        found[active] = np.where(np.isfinite(slope), step, x)
        go = (np.abs(gap) > 1e-3) & (high - low > 1e-12 * spread[rows])
        if not go.any():
            break
        active, low, high, before, x = active[go], low[go], high[go], (x[go], gap[go]), step[go]
    return found.reshape(len(z), -1)
