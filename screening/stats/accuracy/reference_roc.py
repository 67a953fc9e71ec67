"""The ROC curve against an imperfect reference. Counts are the reference's result × levels.

The reference's positives and negatives are both mixtures of cases and healthy people. If it errs
independently of the test, then  apparent area − ½ = (area − ½)·(PPV + NPV − 1),  with the reference's own
predictive values.
"""

import numpy as np

from screening.stats.accuracy import reference as correction
from screening.stats.accuracy import roc
from screening.stats.distributions.beta import Array, Beta, Intervals, z_score
from screening.stats.joint_posterior import DRAWS
from screening.stats.mixture import likelihood
from screening.stats.mixture.likelihood import ERROR_STEP, Parameters

_FEWEST_DRAWS = 1000


@np.errstate(all="ignore")
def _dilution(rate: Array, sensitivity: Array, specificity: Array) -> Array:
    """PPV + NPV − 1, from the reference's rate of positives; NaN if no prevalence would give that rate."""
    prevalence = (rate + specificity - 1) / (sensitivity + specificity - 1)
    ppv = prevalence * sensitivity / rate
    npv = (1 - prevalence) * specificity / (1 - rate)
    possible = (rate > 1 - specificity) & (rate < sensitivity)
    return np.where(possible, ppv + npv - 1, np.nan)


def classical_area(counts: Array, reference: Array, variance: Array, level: float) -> Intervals:
    """The AUC corrected for the reference: ½ + (apparent AUC − ½) / (PPV + NPV − 1).

    Each of DeLong's margins is combined, in quadrature, with the delta method's margin for the divisor.

    Parameters
    ----------
    counts : (2, levels)
        People by the reference's result, positive first, and by level.
    reference, variance : (2,)
        The reference's Se and Sp, and their variances.
    """
    people = counts.sum()
    rate = counts[0].sum() / people
    errors = np.sqrt([rate * (1 - rate) / people, *variance])
    points = np.array([rate, *reference])[:, None] + np.insert(np.diag(ERROR_STEP * errors), 0, 0, axis=1)
    dilution = _dilution(*points)[:, None]
    apparent = roc.classical_area(counts, level)
    areas = 0.5 + (apparent.estimate - 0.5) / dilution
    from_dilution = z_score(level) * np.sqrt(likelihood.covariance(areas, areas))
    below = np.hypot((apparent.estimate - apparent.lower) / dilution[0], from_dilution)
    above = np.hypot((apparent.upper - apparent.estimate) / dilution[0], from_dilution)
    return Intervals.from_limits(*np.clip([areas[0], areas[0] - below, areas[0] + above], 0, 1))


def posterior_area(counts: Array, reference: Beta, level: float, rng: np.random.Generator) -> Intervals:
    """The posterior of the corrected AUC, restricted to [0, 1]; NaN if too few draws lie there.

    Parameters
    ----------
    counts : (2, levels)
        People by the reference's result, positive first, and by level.
    reference : Beta of (2,)
        The reference's Se and Sp.
    """
    positive, negative = counts.sum(axis=1)
    rate = rng.beta(positive + 1, negative + 1, DRAWS)
    apparent = roc.area_distribution(counts).draw(rng, DRAWS)[:, 0]
    areas = 0.5 + (apparent - 0.5) / _dilution(rate, *reference.draw(rng, DRAWS).T)
    areas = areas[(areas >= 0) & (areas <= 1)]
    if len(areas) < _FEWEST_DRAWS:
        return Intervals.from_limits(np.nan, np.nan, np.nan)
    return Intervals.around(areas.mean(), areas, level)


def shares(counts: Array, reference: Array) -> Array:
    """Each level's share by true status, of shape (2, levels), by Staquet's correction.

    The shares are adjusted so that their running sums never fall, and stay within [0, 1].
    """
    totals = counts.sum(axis=1, keepdims=True)
    apparent = Parameters(totals[:1] / totals.sum(), (counts / totals).T[:, :, None])
    running = correction.staquet(apparent, reference).cells[:, :, 0].cumsum(axis=0).clip(0, 1)
    highest_before = np.maximum.accumulate(running)
    lowest_after = np.minimum.accumulate(running[::-1])[::-1]
    return np.diff((highest_before + lowest_after) / 2, axis=0, prepend=0).T
