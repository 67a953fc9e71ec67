"""Predictive values and the rate of positives.

A posterior estimate is the predictive probability E[π·Se] / E[positive rate], which is what the next patient
faces. It is not the mean of the ratio, although the interval is the ratio's.
"""

import numpy as np
from scipy import special

from screening.stats.accuracy import measures
from screening.stats.distributions.beta import Array, Beta, Intervals, Observed, tails
from screening.stats.distributions.sums import quantiles
from screening.stats.distributions.terms import LOG, LOGIT, PLAIN, Term

MEASURES = ("ppv", "npv", "positive_rate")


def _named(ppv: Intervals, npv: Intervals, positive_rate: Intervals) -> dict[str, Intervals]:
    return dict(zip(MEASURES, (ppv, npv, positive_rate), strict=True))


def _cells(prevalence: Array | float, se: Array, sp: Array) -> tuple[Array, Array, Array, Array]:
    tp = prevalence * se
    fn = prevalence * (1 - se)
    fp = (1 - prevalence) * (1 - sp)
    tn = (1 - prevalence) * sp
    return tp, fn, fp, tn


@np.errstate(all="ignore")
def _from_cells(tp: Array, fn: Array, fp: Array, tn: Array) -> tuple[Array, Array, Array]:
    ppv = tp / (tp + fp)
    npv = tn / (tn + fn)
    positive_rate = (tp + fp) / (tp + fp + fn + tn)
    return ppv, npv, positive_rate


def at(prevalence: Array | float, sensitivity: Array, specificity: Array) -> tuple[Array, Array, Array]:
    """The PPV, the NPV and the rate of positives, by Bayes' rule.

    PPV = π·Se / (π·Se + (1 − π)·(1 − Sp)), and NPV = (1 − π)·Sp / ((1 − π)·Sp + π·(1 − Se)).

    >>> at(0.004, np.array(0.997), np.array(0.985))[0].round(3)
    np.float64(0.211)
    """
    return _from_cells(*_cells(prevalence, sensitivity, specificity))


def in_sample(cells: Array, level: float) -> dict[str, Intervals]:
    """Predictive values as proportions of a representative sample, with Clopper–Pearson limits.

    Parameters
    ----------
    cells : (4, tests)
        The true positives, false negatives, false positives and true negatives.
    """
    tp, fn, fp, tn = cells
    return _named(
        ppv=Observed.binomial(tp, tp + fp, level).interval,
        npv=Observed.binomial(tn, tn + fn, level).interval,
        positive_rate=Observed.binomial(tp + fp, tp + fp + fn + tn, level).interval,
    )


@np.errstate(all="ignore")
def classical(prevalence: float | Array, observed: measures.Classical, level: float) -> dict[str, Intervals]:
    """Predictive values at a known prevalence, with logit limits (Mercaldo, Lau and Zhou 2007).

    logit PPV = logit π + log LR+, and logit(1 − NPV) = logit π + log LR−.

    Parameters
    ----------
    prevalence : float or (tests,)
        The prevalence π.
    observed : Classical of (tests,)
        The estimates of Se and Sp.
    """
    sensitivity, specificity, covariance = observed
    ppv, npv, _ = at(prevalence, sensitivity.estimate, specificity.estimate)
    ratios = measures.classical(observed, level)

    def post_test_limits(ratio: Intervals) -> Array:
        return special.expit(special.logit(prevalence) + np.log([ratio.lower, ratio.upper]))

    ppv_lower, ppv_upper = post_test_limits(ratios["lr_positive"])
    missed_lower, missed_upper = post_test_limits(ratios["lr_negative"])
    false_positive_rate = specificity.complement()
    rate = measures.weighted_sum(sensitivity, prevalence, false_positive_rate, 1 - prevalence, -covariance)
    return _named(
        ppv=Intervals.from_limits(ppv, ppv_lower, ppv_upper),
        npv=Intervals.from_limits(npv, 1 - missed_upper, 1 - missed_lower),
        positive_rate=rate,
    )


@np.errstate(all="ignore")
def posterior(prevalence: Beta, se: Beta, sp: Beta, level: float) -> dict[str, Intervals]:
    """Predictive values from independent Beta posteriors of the prevalence, Se and Sp.

    Parameters
    ----------
    prevalence : Beta of (1,) or (tests,)
        One prevalence for all tests, or one for each.
    se, sp : Beta of (tests,)
        The posteriors of the accuracy.
    """
    shape = se.mean.shape
    prevalence = Beta(np.broadcast_to(prevalence.mean, shape), np.broadcast_to(prevalence.size, shape))
    ppv, npv, rate = at(prevalence.mean, se.mean, sp.mean)

    # If the weights agree, the four cells are one Dirichlet and each measure is exactly Beta.
    diseased, healthy = prevalence.shapes
    exact = np.isclose(diseased, se.size, rtol=1e-12) & np.isclose(healthy, sp.size, rtol=1e-12)
    people = prevalence.size
    betas = Beta(ppv, people * rate), Beta(npv, people * (1 - rate)), Beta(rate, people)

    limits = np.empty((len(MEASURES), 2, len(rate)))
    for measure_limits, beta in zip(limits, betas, strict=True):
        interval = beta[exact].interval(level)
        measure_limits[:, exact] = interval.lower, interval.upper
    if not exact.all():
        limits[:, :, ~exact] = _limits(prevalence[~exact], se[~exact], sp[~exact], level)
    ppv_limits, npv_limits, rate_limits = limits
    return _named(
        ppv=Intervals.from_limits(ppv, *ppv_limits),
        npv=Intervals.from_limits(npv, *npv_limits),
        positive_rate=Intervals.from_limits(rate, *rate_limits),
    )


def _limits(prevalence: Beta, sensitivity: Beta, specificity: Beta, level: float) -> Array:
    """The limits of each measure, of shape (measures, 2, tests)."""
    false_positive_rate = specificity.complement()
    false_negative_rate = sensitivity.complement()
    ppv = _post_test_limits(prevalence, sensitivity, false_positive_rate, level)
    npv = _post_test_limits(prevalence.complement(), specificity, false_negative_rate, level)
    rate = _rate_limits(prevalence, sensitivity, false_positive_rate, level)
    return np.array([ppv, npv, rate])


def _post_test_limits(pre_test: Beta, true_rate: Beta, false_rate: Beta, level: float) -> Array:
    """logit(post-test probability) = logit(pre-test probability) + log(true rate) − log(false rate)."""
    log_odds = [
        Term.from_beta(LOGIT, pre_test),
        Term.from_beta(LOG, true_rate),
        Term.from_beta(LOG, false_rate, weight=-1),
    ]
    return special.expit(quantiles(log_odds, tails(level)))


def _rate_limits(prevalence: Beta, sensitivity: Beta, false_positive_rate: Beta, level: float) -> Array:
    """Limits of π·Se + (1 − π)·(1 − Sp); for an uncertain π, by the Beta with the same mean and variance."""
    diseased, healthy = prevalence.mean, 1 - prevalence.mean
    if prevalence.certain.all():
        terms = [
            Term.from_beta(PLAIN, sensitivity, diseased),
            Term.from_beta(PLAIN, false_positive_rate, healthy),
        ]
        return quantiles(terms, tails(level))
    mean = diseased * sensitivity.mean + healthy * false_positive_rate.mean
    from_prevalence = prevalence.variance * (sensitivity.mean - false_positive_rate.mean) ** 2
    from_sensitivity = (diseased**2 + prevalence.variance) * sensitivity.variance
    from_specificity = (healthy**2 + prevalence.variance) * false_positive_rate.variance
    variance = from_prevalence + from_sensitivity + from_specificity
    size = mean * (1 - mean) / variance - 1
    interval = Beta(mean, size).interval(level)
    return np.array([interval.lower, interval.upper])


def from_draws(prevalence: Array, se: Array, sp: Array, level: float) -> dict[str, Intervals]:
    """Predictive values from joint draws, which keep the dependence between prevalence and accuracy.

    Parameters
    ----------
    prevalence : (draws,)
        Draws of the prevalence.
    se, sp : (draws, tests)
        The matching draws of the accuracy.
    """
    cells = _cells(prevalence[:, None], se, sp)
    mean_cells = [cell.mean(axis=0) for cell in cells]
    ppv, npv, rate = _from_cells(*mean_cells)
    ppv_draws, npv_draws, rate_draws = _from_cells(*cells)
    return _named(
        ppv=Intervals.around(ppv, ppv_draws, level),
        npv=Intervals.around(npv, npv_draws, level),
        positive_rate=Intervals.around(rate, rate_draws, level),
    )
