"""Weighted and transformed Beta variables, many at once: the terms of the sums in `sums.py`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta, inverse

PLAIN, LOG, LOGIT = range(3)
_ORDERS = np.arange(1, 6)[:, None]
_LOGIT_SIGNS = np.array([-1, 1, -1, 1, -1])[:, None]


class Term(NamedTuple):
    """weight · form(p), where p is Beta(a, b). Each field has a value for each variable."""

    form: Array
    weight: Array
    mean: Array  # of p
    a: Array  # NaN where p is certain
    b: Array

    @classmethod
    def from_beta(cls, form: int, p: Beta, weight: float | Array = 1.0) -> "Term":
        ones = np.ones(len(p.mean))
        return cls(form * ones, weight * ones, p.mean, *p.shapes)

    @classmethod
    def joined(cls, terms: Sequence["Term"]) -> "Term":
        return cls(*map(np.concatenate, zip(*terms, strict=True)))

    def pick(self, index: Array) -> "Term":
        return Term(*(field[index] for field in self))

    def cumulants(self) -> Array:
        """The first five cumulants, of shape (5, variables).

        Those of the log and the logit follow from Beta = G(a) / (G(a) + G(b)), for two Gamma variables.
        """
        of_a, of_b, of_total = _log_gamma_cumulants(np.array([self.a, self.b, self.a + self.b]))
        of_logs = np.where(self.form == LOG, of_a - of_total, of_a + of_b * _LOGIT_SIGNS)
        unweighted = np.where(self.form == PLAIN, _beta_cumulants(self.mean, self.a + self.b), of_logs)
        cumulants = unweighted * self.weight**_ORDERS
        certain = np.isnan(self.a) & ~np.isnan(self.mean)
        cumulants[1:, certain] = 0
        cumulants[0] = np.where(certain, self._transform(self.mean[:, None])[:, 0], cumulants[0])
        return cumulants

    def quantiles(self, probabilities: Array) -> Array:
        """The quantiles, of shape (variables, probabilities)."""
        flip = (self.form == LOGIT) & (self.a > self.b)  # work from the nearer end, where floats are dense
        a, b = np.where(flip, [self.b, self.a], [self.a, self.b])
        falling = flip ^ (self.weight < 0)
        p = np.empty((len(a), len(probabilities)))
        p[~falling] = inverse(a[~falling], b[~falling], probabilities)
        p[falling] = inverse(a[falling], b[falling], 1 - probabilities)
        highest = np.where(self.form == LOGIT, 1 - 1e-16, 1)[:, None]
        values = np.where(flip, -1, 1)[:, None] * self._transform(p.clip(1e-300, highest))
        return np.where(np.isnan(a)[:, None], self._transform(self.mean[:, None]), values)

    def cdf(self, values: Array) -> Array:
        """The distribution function, at values of shape (variables, points)."""
        form, weight, _, a, b = (field[:, None] for field in self)
        x = values / weight
        flip = (form == LOGIT) & (x > 0)
        exponential = np.exp(np.where(flip, -x, np.minimum(x, 0)))
        p = np.where(form == PLAIN, x.clip(0, 1), exponential / (1 + exponential * (form == LOGIT)))
        tail = special.betainc(np.where(flip, b, a), np.where(flip, a, b), p)
        return np.where(flip ^ (weight < 0), 1 - tail, tail)

    @np.errstate(divide="ignore")
    def _transform(self, p: Array) -> Array:
        form, weight = self.form[:, None], self.weight[:, None]
        return weight * np.where(form == PLAIN, p, np.where(form == LOG, np.log(p), special.logit(p)))


def _beta_cumulants(mean: Array, size: Array) -> Array:
    """The Beta's cumulants, from its central moments m.

    m(k+1) = k / (a + b + k) · ((1 − 2μ)·m(k) + μ·(1 − μ)·m(k−1)).
    """
    moments = [np.ones_like(mean), np.zeros_like(mean)]
    for k in range(1, 5):
        combined = (1 - 2 * mean) * moments[k] + mean * (1 - mean) * moments[k - 1]
        moments.append(k / (size + k) * combined)
    m2, m3, m4, m5 = moments[2:]
    return np.array([mean, m2, m3, m4 - 3 * m2**2, m5 - 10 * m3 * m2])


def _log_gamma_cumulants(shapes: Array) -> Array:
    """For each row of shapes, the polygamma functions of orders 0 to 4."""
    distinct, index = np.unique(shapes, return_inverse=True)
    higher = special.zeta(_ORDERS[1:], distinct) * np.array([1, -2, 6, -24])[:, None]
    return np.vstack([special.digamma(distinct), higher])[:, index].swapaxes(0, 1)
