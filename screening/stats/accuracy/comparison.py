"""Paired comparisons of two tests, and tests of homogeneity between studies."""

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Intervals, z_score


def mcnemar(only_first: float, only_second: float) -> float:
    """The two-sided p-value of the exact McNemar test: 2·P(Binomial(b + c, ½) ≤ min(b, c)).

    Parameters
    ----------
    only_first, only_second : float
        The discordant pairs b and c: the people in whom just that test was right.

    >>> round(mcnemar(46, 44), 4)
    0.9161
    """
    fewer, more = sorted((only_first, only_second))
    if fewer == more:
        return 1.0
    one_sided = float(special.betainc(more, fewer + 1, 0.5))  # P(Binomial(fewer + more, ½) ≤ fewer)
    return min(2 * one_sided, 1.0)


def paired_difference(only_first: float, only_second: float, people: float, level: float) -> Intervals:
    """The difference of two paired proportions, with the adjusted Wald limits of Bonett and Price (2012).

    With one person added to each discordant cell: p₁ − p₂ ± z·√((p₁ + p₂ − (p₁ − p₂)²) / (n + 2)).

    Parameters
    ----------
    only_first, only_second : float
        The people in whom just that test was right.
    people : float
        All the n people, concordant or not.
    """
    observed = (only_first - only_second) / people
    first = (only_first + 1) / (people + 2)
    second = (only_second + 1) / (people + 2)
    centre = first - second
    variance = (first + second - centre**2) / (people + 2)
    margin = z_score(level) * np.sqrt(variance)
    return Intervals.from_limits(observed, max(centre - margin, -1), min(centre + margin, 1))


def chi_square(successes: Array, trials: Array) -> float:
    """Pearson's χ² statistic for equal proportions, without continuity correction.

    χ² = Σ (x − n·p)² / (n·p·(1 − p)), where p is the overall proportion.

    Parameters
    ----------
    successes, trials : (studies,)
        The counts x and n.
    """
    pooled = successes.sum() / trials.sum()
    if not 0 < pooled < 1:
        return 0.0
    residuals = successes - pooled * trials
    return float((residuals**2 / trials).sum() / (pooled * (1 - pooled)))


def kruskal_wallis(counts: Array) -> float:
    """The Kruskal–Wallis statistic, corrected for ties. For two studies it is the rank-sum test's z².

    H = (N − 1) · (the ranks' sum of squares between studies) / (their total sum of squares).

    Parameters
    ----------
    counts : (studies, levels)
        People by their grade, in order.
    """
    ties = counts.sum(axis=0)
    people = ties.sum()
    centred_ranks = np.cumsum(ties) - ties / 2 - people / 2
    total_squares = ties @ centred_ranks**2
    if not total_squares:
        return 0.0
    rank_sums = counts @ centred_ranks
    between_squares = (rank_sums**2 / counts.sum(axis=1)).sum()
    return float((people - 1) * between_squares / total_squares)
