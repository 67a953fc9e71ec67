"""The measures that follow from a sensitivity and a specificity. Each array has a value for each test."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta, Intervals, Observed, tails, z_score
from screening.stats.distributions.sums import quantiles_of_each
from screening.stats.distributions.terms import LOG, LOGIT, PLAIN, Term

RATIOS = ("lr_positive", "lr_negative", "diagnostic_odds_ratio")


class Classical(NamedTuple):
    """Classical estimates of Se and Sp, with their covariance, which is 0 for a plain 2×2 table."""

    sensitivity: Observed
    specificity: Observed
    covariance: Array

    def pick(self, index: Array) -> "Classical":
        return Classical(self.sensitivity.pick(index), self.specificity.pick(index), self.covariance[index])

    @classmethod
    def joined(cls, parts: Sequence["Classical"]) -> "Classical":
        sensitivity = Observed(*np.hstack([part.sensitivity for part in parts]))
        specificity = Observed(*np.hstack([part.specificity for part in parts]))
        covariance = np.hstack([part.covariance for part in parts])
        return cls(sensitivity, specificity, covariance)


def _measures(
    *,
    sensitivity: Intervals,
    specificity: Intervals,
    lr_positive: Intervals,
    lr_negative: Intervals,
    odds_ratio: Intervals,
    youden: Intervals,
) -> dict[str, Intervals]:
    return {
        "sensitivity": sensitivity,
        "specificity": specificity,
        "false_negative_rate": sensitivity.complement(),
        "false_positive_rate": specificity.complement(),
        "lr_positive": lr_positive,
        "lr_negative": lr_negative,
        "diagnostic_odds_ratio": odds_ratio,
        "youden": youden,
    }


@np.errstate(all="ignore")
def classical(observed: Classical, level: float) -> dict[str, Intervals]:
    """Likelihood ratios, the diagnostic odds ratio and Youden's index, with classical limits.

    LR+ = Se / (1 − Sp), LR− = (1 − Se) / Sp, DOR = LR+ / LR− and J = Se + Sp − 1.
    Ratios get limits on the log scale by the delta method (Simel, Samsa and Matchar 1991), and none if a zero
    cell makes them 0 or infinite.

    Parameters
    ----------
    observed : Classical of (tests,)
        The estimates of Se and Sp.
    """
    sensitivity, specificity, covariance = observed
    se, sp = sensitivity.estimate, specificity.estimate

    def ratio(estimate: Array, slope_se: Array, slope_sp: Array) -> Intervals:
        """A ratio's delta-method limits. The slopes are those of its logarithm, up to a shared sign."""
        from_sensitivity = slope_se**2 * sensitivity.variance
        from_specificity = slope_sp**2 * specificity.variance
        from_both = 2 * slope_se * slope_sp * covariance
        standard_error = np.sqrt(from_sensitivity + from_specificity + from_both)
        factor = np.exp(z_score(level) * standard_error)
        return Intervals.from_limits(estimate, estimate / factor, estimate * factor)

    odds_ratio = se * sp / ((1 - se) * (1 - sp))
    total = weighted_sum(sensitivity, 1, specificity, 1, covariance)
    return _measures(
        sensitivity=sensitivity.interval,
        specificity=specificity.interval,
        lr_positive=ratio(se / (1 - sp), slope_se=1 / se, slope_sp=1 / (1 - sp)),
        lr_negative=ratio((1 - se) / sp, slope_se=1 / (1 - se), slope_sp=1 / sp),
        odds_ratio=ratio(odds_ratio, slope_se=1 / (se * (1 - se)), slope_sp=1 / (sp * (1 - sp))),
        youden=Intervals(total.estimate - 1, total.lower - 1, total.upper - 1),
    )


@np.errstate(all="ignore")
def weighted_sum(
    first: Observed, u: float | Array, second: Observed, v: float | Array, covariance: Array
) -> Intervals:
    """MOVER limits (Zou and Donner 2008) for u·first + v·second, with positive weights u and v.

    Each limit lies √(x² + y² + 2·correlation·x·y) from the sum, where x and y are the weighted distances
    from the two estimates to their own limits on that side.

    Parameters
    ----------
    first, second : Observed of (tests,)
        Two proportions with their own limits.
    covariance : (tests,)
        That of the two estimates.
    """
    correlation = covariance / np.sqrt(first.variance * second.variance)
    correlation = _or_zero(correlation)

    def margin(first_limit: Array, second_limit: Array) -> Array:
        x = u * _or_zero(first_limit - first.estimate)
        y = v * _or_zero(second_limit - second.estimate)
        return np.sqrt(x**2 + y**2 + 2 * correlation * x * y)

    total = u * first.estimate + v * second.estimate
    lower = total - margin(first.lower, second.lower)
    upper = total + margin(first.upper, second.upper)
    return Intervals.from_limits(total, lower, upper)


def _or_zero(values: Array) -> Array:
    return np.where(np.isfinite(values), values, 0)


@np.errstate(all="ignore")
def posterior(sensitivity: Beta, specificity: Beta, level: float) -> dict[str, Intervals]:
    """The posterior of every measure, from independent Beta posteriors of Se and Sp.

    The log of each ratio is a sum of two transformed Betas, whose quantiles are found without simulation.
    Ratios are given by their median, since their mean may be infinite.

    Parameters
    ----------
    sensitivity, specificity : Beta of (tests,)
        The posteriors.
    """
    low, high = tails(level)
    false_negative_rate = sensitivity.complement()
    false_positive_rate = specificity.complement()
    log_lr_positive = Term.from_beta(LOG, sensitivity), Term.from_beta(LOG, false_positive_rate, weight=-1)
    log_lr_negative = Term.from_beta(LOG, false_negative_rate), Term.from_beta(LOG, specificity, weight=-1)
    log_odds_ratio = Term.from_beta(LOGIT, sensitivity), Term.from_beta(LOGIT, specificity)
    total = Term.from_beta(PLAIN, sensitivity), Term.from_beta(PLAIN, specificity)
    sums = [log_lr_positive, log_lr_negative, log_odds_ratio, total]
    *log_ratios, (_, total_lower, total_upper) = quantiles_of_each(sums, [0.5, low, high])
    lr_positive, lr_negative, odds_ratio = (Intervals.from_limits(*np.exp(logs)) for logs in log_ratios)
    youden = sensitivity.mean + specificity.mean - 1
    return _measures(
        sensitivity=sensitivity.interval(level),
        specificity=specificity.interval(level),
        lr_positive=lr_positive,
        lr_negative=lr_negative,
        odds_ratio=odds_ratio,
        youden=Intervals.from_limits(youden, total_lower - 1, total_upper - 1),
    )


@np.errstate(all="ignore")
def from_draws(se: Array, sp: Array, level: float) -> dict[str, Intervals]:
    """The posterior of every measure, from joint draws: medians for ratios, and otherwise means.

    Parameters
    ----------
    se, sp : (draws, tests)
        Draws of the sensitivity and the specificity.
    """

    def by_mean(draws: Array) -> Intervals:
        return Intervals.around(draws.mean(axis=0), draws, level)

    def by_median(draws: Array) -> Intervals:
        return Intervals.around(np.median(draws, axis=0), draws, level)

    return _measures(
        sensitivity=by_mean(se),
        specificity=by_mean(sp),
        lr_positive=by_median(se / (1 - sp)),
        lr_negative=by_median((1 - se) / sp),
        odds_ratio=by_median(np.exp(special.logit(se) + special.logit(sp))),
        youden=by_mean(se + sp - 1),
    )
