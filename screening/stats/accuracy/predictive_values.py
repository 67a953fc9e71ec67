"""Predictive values and the rate of positives.

A posterior estimate is the predictive probability E[π·Se] / E[positive rate], which is what the next patient
faces. It is not the mean of the ratio, although the interval is the ratio's.
"""

import numpy as np
from scipy import special

from screening.stats.accuracy import measures
from screening.stats.distributions.beta import Array, Beta, Intervals, Observed, tails
from screening.stats.distributions.sums import Term, quantiles

MEASURES = ("ppv", "npv", "positive_rate")


def _named(*intervals: Intervals) -> dict[str, Intervals]:
    return dict(zip(MEASURES, intervals, strict=True))


@np.errstate(all="ignore")
def _of_cells(tp: Array, fn: Array, fp: Array, tn: Array) -> tuple[Array, Array, Array]:
    return tp / (tp + fp), tn / (tn + fn), (tp + fp) / (tp + fp + fn + tn)


def _cells(prevalence: Array | float, se: Array, sp: Array) -> tuple[Array, Array, Array, Array]:
    return prevalence * se, prevalence * (1 - se), (1 - prevalence) * (1 - sp), (1 - prevalence) * sp


def at(prevalence: Array | float, sensitivity: Array, specificity: Array) -> tuple[Array, Array, Array]:
    """Bayes' rule: PPV, NPV and the rate of positives.

    >>> at(0.004, np.array(0.997), np.array(0.985))[0].round(3)
    np.float64(0.211)
    """
    return _of_cells(*_cells(prevalence, sensitivity, specificity))


def in_sample(cells: Array, level: float) -> dict[str, Intervals]:
    """As plain proportions of a representative sample."""
    tp, fn, fp, tn = cells
    parts = ((tp, tp + fp), (tn, tn + fn), (tp + fp, tp + fp + fn + tn))
    return _named(*(Observed.binomial(x, n, level).interval for x, n in parts))


@np.errstate(all="ignore")
def classical(prevalence: float, observed: measures.Classical, level: float) -> dict[str, Intervals]:
    """At a prevalence taken as known, with limits on the logit scale (Mercaldo, Lau and Zhou 2007)."""
    se, sp, covariance = observed
    ratios = measures.classical(observed, level)
    ppv, npv, _ = at(prevalence, se.estimate, sp.estimate)
    after_positive, after_negative = (
        special.expit(special.logit(prevalence) + np.log(ratios[name][1:])) for name in measures.RATIOS[:2]
    )
    return _named(
        Intervals.of(ppv, *after_positive),
        Intervals.of(npv, *(1 - after_negative[::-1])),
        measures.weighted_sum(se, prevalence, sp.complement(), 1 - prevalence, -covariance),
    )


@np.errstate(all="ignore")
def posterior(prevalence: Beta, se: Beta, sp: Beta, level: float) -> dict[str, Intervals]:
    """From three independent Betas, with one prevalence for all tests or one for each."""
    prevalence = Beta(*(np.broadcast_to(part, se.mean.shape) for part in (prevalence.mean, prevalence.size)))
    ppv, npv, rate = at(prevalence.mean, se.mean, sp.mean)
    limits = np.empty((3, 2, len(rate)))

    # If the weights agree, the four cells are one Dirichlet and each measure is exactly Beta.
    a, b = prevalence.shapes
    exact = np.isclose(a, se.size, rtol=1e-12) & np.isclose(b, sp.size, rtol=1e-12)
    for i, (mean, share) in enumerate(((ppv, rate), (npv, 1 - rate), (rate, 1))):
        limits[i][:, exact] = Beta(mean, prevalence.size * share)[exact].interval(level)[1:]
    if not exact.all():
        limits[:, :, ~exact] = _limits(prevalence[~exact], se[~exact], sp[~exact], level)
    return _named(*(Intervals.of(mean, *pair) for mean, pair in zip((ppv, npv, rate), limits, strict=True)))


def _limits(prevalence: Beta, se: Beta, sp: Beta, level: float) -> Array:
    def chance(prior: Beta, right: Beta, wrong: Beta) -> Array:
        terms = [Term("logit", prior), Term("log", right), Term("log", wrong.complement(), -1)]
        return special.expit(quantiles(terms, tails(level)))

    ppv, npv = chance(prevalence, se, sp), chance(prevalence.complement(), sp, se)
    return np.array([ppv, npv, _rate_limits(prevalence, se, sp.complement(), level)])


def _rate_limits(prevalence: Beta, se: Beta, fp: Beta, level: float) -> Array:
    """Limits of π·Se + (1 − π)·(1 − Sp); for an uncertain π, by the Beta with the same mean and variance."""
    p = prevalence.mean
    if prevalence.certain.all() and np.ptp(p) == 0:
        return quantiles([Term("plain", se, p[0]), Term("plain", fp, 1 - p[0])], tails(level))
    mean, spread = p * se.mean + (1 - p) * fp.mean, prevalence.variance
    variance = (
        spread * (se.mean - fp.mean) ** 2
        + (p**2 + spread) * se.variance
        + ((1 - p) ** 2 + spread) * fp.variance
    )
    return np.array(Beta(mean, mean * (1 - mean) / variance - 1).interval(level)[1:])


def from_draws(prevalence: Array, se: Array, sp: Array, level: float) -> dict[str, Intervals]:
    """From joint draws along the first axis, which keeps the dependence between prevalence and accuracy."""
    cells = _cells(prevalence[:, None], se, sp)
    estimates = _of_cells(*(cell.mean(axis=0) for cell in cells))
    return _named(*(Intervals.around(e, d, level) for e, d in zip(estimates, _of_cells(*cells), strict=True)))
