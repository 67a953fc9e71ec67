"""Agreement between two tests when nobody's true status is known."""

import numpy as np

from screening.stats.distributions.beta import Array, Intervals, Observed, z_score


@np.errstate(all="ignore")
def kappa(counts: Array, level: float) -> Intervals:
    """Cohen's kappa, with the large-sample limits of Fleiss, Cohen and Everitt (1969).

    κ = (pₒ − pₑ) / (1 − pₑ), where pₒ is the observed agreement and pₑ that expected from the margins. It is
    undefined if everybody is in one agreeing cell, and has no limits where its variance is 0.

    Parameters
    ----------
    counts : (tables, 2, 2)
        People by the result of each test, positive first.

    >>> kappa(np.array([[[20, 5], [10, 15]]]), 0.95).estimate.round(3)
    array([0.4])
    """
    people = counts.sum(axis=(1, 2))
    shares = counts / people[:, None, None]
    first, second = shares.sum(axis=2), shares.sum(axis=1)
    observed = np.trace(counts, axis1=1, axis2=2) / people
    by_chance = (first * second).sum(axis=1)
    estimate = (observed - by_chance) / (1 - by_chance)

    # Their formula is the variance over people of δᵢⱼ − (p.ᵢ + pⱼ.)·(1 − κ), divided by n·(1 − pₑ)².
    margins = second[:, :, None] + first[:, None, :]
    influence = np.eye(2) - margins * (1 - estimate)[:, None, None]
    mean_influence = (shares * influence).sum(axis=(1, 2), keepdims=True)
    spread = (shares * (influence - mean_influence) ** 2).sum(axis=(1, 2))
    variance = np.where(spread > 1e-24, spread, np.nan) / (people * (1 - by_chance) ** 2)
    margin = z_score(level) * np.sqrt(variance)
    return Intervals(estimate.clip(-1, 1), (estimate - margin).clip(-1, 1), (estimate + margin).clip(-1, 1))


def measures(counts: Array, level: float) -> dict[str, Intervals]:
    """Kappa, and the overall, positive and negative agreement with Clopper–Pearson limits.

    Positive agreement is the share of the other test's positives that the test calls positive too.

    Parameters
    ----------
    counts : (tables, 2, 2)
        People by the test's result and then the other test's, positive first.
    """
    both_positive, both_negative = counts[:, 0, 0], counts[:, 1, 1]
    other_positive, other_negative = counts.sum(axis=1).T
    people = other_positive + other_negative
    return {
        "kappa": kappa(counts, level),
        "overall": Observed.binomial(both_positive + both_negative, people, level).interval,
        "positive": Observed.binomial(both_positive, other_positive, level).interval,
        "negative": Observed.binomial(both_negative, other_negative, level).interval,
    }
