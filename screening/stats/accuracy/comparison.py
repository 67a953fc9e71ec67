"""Whether two tests differ in the same people, and whether studies of one test differ."""

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Intervals, z_score


def mcnemar(only_first: float, only_second: float) -> float:
    """The exact two-sided p-value, from the people in whom just one test was right.

    >>> round(mcnemar(46, 44), 4)
    0.9161
    """
    fewer, more = sorted((only_first, only_second))
    return 1.0 if fewer == more else min(2 * float(special.betainc(more, fewer + 1, 0.5)), 1.0)


def paired_difference(only_first: float, only_second: float, people: float, level: float) -> Intervals:
    """The observed difference, with the adjusted Wald limits of Bonett and Price (2012)."""
    first, second = (only_first + 1) / (people + 2), (only_second + 1) / (people + 2)
    reach = z_score(level) * np.sqrt((first + second - (first - second) ** 2) / (people + 2))
    return Intervals.of(
        (only_first - only_second) / people, max(first - second - reach, -1), min(first - second + reach, 1)
    )


def chi_square(successes: Array, trials: Array) -> float:
    """Pearson's statistic for equal proportions, without a continuity correction."""
    common = successes.sum() / trials.sum()
    if not 0 < common < 1:
        return 0.0
    return float(((successes - common * trials) ** 2 / trials).sum() / (common * (1 - common)))


def kruskal_wallis(counts: Array) -> float:
    """The tie-corrected statistic of studies × ordered levels. For two studies it is the rank test's z²."""
    ties = counts.sum(axis=0)
    centred = np.cumsum(ties) - ties / 2 - ties.sum() / 2
    spread = ties @ centred**2
    return (
        float((ties.sum() - 1) * ((counts @ centred) ** 2 / counts.sum(axis=1)).sum() / spread)
        if spread
        else 0.0
    )
