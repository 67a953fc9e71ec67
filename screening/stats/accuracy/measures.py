"""Everything that follows from a sensitivity and a specificity."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta, Intervals, Observed, tails, z_score
from screening.stats.distributions.sums import Term, quantiles

RATIOS = ("lr_positive", "lr_negative", "diagnostic_odds_ratio")


class Classical(NamedTuple):
    sensitivity: Observed
    specificity: Observed
    covariance: Array

    def pick(self, index: Array) -> "Classical":
        return Classical(self.sensitivity.pick(index), self.specificity.pick(index), self.covariance[index])

    @classmethod
    def joined(cls, parts: Sequence["Classical"]) -> "Classical":
        se, sp, covariance = zip(*parts, strict=True)
        return cls(Observed(*np.hstack(se)), Observed(*np.hstack(sp)), np.hstack(covariance))


def _measures(sensitivity: Intervals, specificity: Intervals, *rest: Intervals) -> dict[str, Intervals]:
    return {
        "sensitivity": sensitivity,
        "specificity": specificity,
        "false_negative_rate": sensitivity.complement(),
        "false_positive_rate": specificity.complement(),
        **dict(zip((*RATIOS, "youden"), rest, strict=True)),
    }


@np.errstate(all="ignore")
def classical(observed: Classical, level: float) -> dict[str, Intervals]:
    """Ratios get limits on the log scale, and none if a zero cell makes them 0 or infinite."""
    first, second, covariance = observed
    se, sp = first.estimate, second.estimate

    def ratio(estimate: Array, by_se: Array, by_sp: Array) -> Intervals:
        variance = by_se**2 * first.variance + by_sp**2 * second.variance + 2 * by_se * by_sp * covariance
        factor = np.exp(z_score(level) * np.sqrt(variance))
        return Intervals.of(estimate, estimate / factor, estimate * factor)

    return _measures(
        first.interval,
        second.interval,
        ratio(se / (1 - sp), 1 / se, 1 / (1 - sp)),
        ratio((1 - se) / sp, 1 / (1 - se), 1 / sp),
        ratio(se * sp / ((1 - se) * (1 - sp)), 1 / (se * (1 - se)), 1 / (sp * (1 - sp))),
        Intervals(*(part - 1 for part in weighted_sum(first, 1, second, 1, covariance))),
    )


@np.errstate(all="ignore")
def weighted_sum(first: Observed, u: float, second: Observed, v: float, covariance: Array) -> Intervals:
    """u·first + v·second for positive weights, by squaring and adding the distances to their limits."""
    correlation = np.nan_to_num(covariance / np.sqrt(first.variance * second.variance), posinf=0, neginf=0)

    def reach(limit_1: Array, limit_2: Array) -> Array:
        x, y = u * np.nan_to_num(limit_1 - first.estimate), v * np.nan_to_num(limit_2 - second.estimate)
        return np.sqrt(x**2 + y**2 + 2 * correlation * x * y)

    total = u * first.estimate + v * second.estimate
    return Intervals.of(
        total, total - reach(first.lower, second.lower), total + reach(first.upper, second.upper)
    )


@np.errstate(all="ignore")
def posterior(sensitivity: Beta, specificity: Beta, level: float) -> dict[str, Intervals]:
    """From independent Betas. Ratios are given by their median, since their mean may be infinite."""
    low, high = tails(level)

    def ratio(*terms: Term) -> Intervals:
        return Intervals.of(*np.exp(quantiles(terms, [0.5, low, high])))

    youden = quantiles([Term("plain", sensitivity), Term("plain", specificity)], [low, high]) - 1
    return _measures(
        sensitivity.interval(level),
        specificity.interval(level),
        ratio(Term("log", sensitivity), Term("log", specificity.complement(), -1)),
        ratio(Term("log", sensitivity.complement()), Term("log", specificity, -1)),
        ratio(Term("logit", sensitivity), Term("logit", specificity)),
        Intervals.of(sensitivity.mean + specificity.mean - 1, *youden),
    )


@np.errstate(all="ignore")
def from_draws(se: Array, sp: Array, level: float) -> dict[str, Intervals]:
    """From joint draws, which lie along the first axis."""
    ratios = (se / (1 - sp), (1 - se) / sp, np.exp(special.logit(se) + special.logit(sp)))
    return _measures(
        Intervals.around(se.mean(axis=0), se, level),
        Intervals.around(sp.mean(axis=0), sp, level),
        *(Intervals.around(np.median(ratio, axis=0), ratio, level) for ratio in ratios),
        Intervals.around((se + sp - 1).mean(axis=0), se + sp - 1, level),
    )
