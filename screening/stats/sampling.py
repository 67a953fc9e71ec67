"""Proportions from a sample with weights, clusters and strata.

A cell is a kind of person, such as the diseased who tested positive. Every estimate is the weighted mean of a
score over some cells, its domain, so the cells' totals and their covariance are all that is kept.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from screening.stats.distributions.beta import Array, Observed, tails

_NO_VARIANCE = 1e-9  # a design effect below this is rounding error


def covariance_of_totals(
    weight: Array, cell: Array, cluster: Array, stratum_of: Array, clusters_in: Array, cells: int
) -> Array:
    """The design-based covariance of the cells' weighted totals (Lumley 2010, chapter 3).

    It is Σₕ nₕ/(nₕ − 1) Σᵢ (tₕᵢ − t̄ₕ)(tₕᵢ − t̄ₕ)ᵀ, where tₕᵢ holds the totals of cluster i in stratum h.
    Clusters are taken as drawn with replacement.

    Parameters
    ----------
    weight, cell, cluster : (people,)
        Each person's weight, and the indices of their cell and cluster.
    stratum_of : (clusters,)
        Each cluster's stratum.
    clusters_in : (strata,)
        The numbers nₕ, with the clusters that hold none of these people.
    """
    present, own_cluster = np.unique(cluster, return_inverse=True)
    by_cluster = sparse.csr_array((weight, (own_cluster, cell)), (len(present), cells))
    by_stratum = sparse.csr_array((weight, (stratum_of[cluster], cell)), (len(clusters_in), cells))
    factor = clusters_in / (clusters_in - 1)
    squares = by_cluster.T @ by_cluster.multiply(factor[stratum_of[present], None])
    of_means = by_stratum.T @ by_stratum.multiply((factor / clusters_in)[:, None])
    return (squares - of_means).toarray()


def degrees_of_freedom(cluster: Array, stratum_of: Array) -> int:
    """The design's degrees of freedom: the clusters that hold any of these people, less their strata."""
    present = np.unique(cluster)
    return len(present) - len(np.unique(stratum_of[present]))


class WeightedMean(NamedTuple):
    """A weighted mean, with its effective sample size."""

    mean: float
    size: float
    people: float  # how many there really are

    @property
    def capped(self) -> float:
        """The size, but no more than the real one."""
        return min(self.size, self.people)

    @property
    def counts(self) -> Array:
        """For a proportion, the successes and the failures at the capped size."""
        return np.nan_to_num([self.mean, 1 - self.mean]) * self.capped


class CellTotals(NamedTuple):
    """The sufficient statistics of a weighted sample. Each field runs over the cells."""

    totals: Array  # of the weights
    squares: Array  # the sums of the squared weights
    people: Array
    covariance: Array  # of the totals

    def slopes(self, score: Array, domain: Array) -> Array:
        """The derivatives of the domain's mean score by each total: its linearisation."""
        weight = self.totals @ domain
        if not weight:
            return np.zeros(len(domain))
        mean = (self.totals * domain) @ score / weight
        return domain * (score - mean) / weight

    def effective(self, score: Array, domain: Array, freedom: float, level: float) -> WeightedMean:
        """A domain's mean score, with the effective sample size of Korn and Graubard (1998).

        n* = s²/v · (t(n − 1) / t(freedom))², where v is the design's variance, and s² is p(1 − p) for a
        proportion. Where the design shows no variance, as at 0 and 1, Kish's (Σw)²/Σw² stands for s²/v.

        Parameters
        ----------
        score, domain : (cells,)
            Each cell's score, and whether the cell counts.
        """
        totals, people = self.totals * domain, self.people @ domain
        if not people:
            return WeightedMean(np.nan, 0, 0)
        scores = score[totals > 0].astype(float)
        mean = np.average(scores, weights=totals[totals > 0]) if np.ptp(scores) else scores[0]
        spread = totals @ (score - mean) ** 2 / totals.sum()
        slopes = self.slopes(score, domain)
        variance = slopes @ self.covariance @ slopes
        if spread and variance > _NO_VARIANCE * spread / people:
            size = spread / variance
        else:
            size = totals.sum() ** 2 / (self.squares @ domain)
        simple_freedom = max(people - 1, 1)
        t_simple, t_design = special.stdtrit([simple_freedom, np.clip(freedom, 1, None)], tails(level)[1])
        return WeightedMean(float(mean), float(size * (t_simple / t_design) ** 2), float(people))

    def correlation(self, first: Array, second: Array) -> float:
        """The correlation of two means, from their `slopes`."""
        variances = (first @ self.covariance @ first) * (second @ self.covariance @ second)
        if variances <= 0:
            return 0.0
        return float(np.clip(first @ self.covariance @ second / np.sqrt(variances), -1, 1))


def korn_graubard(proportions: list[WeightedMean], level: float) -> Observed:
    """Clopper–Pearson limits at the effective size, as R's `svyciprop(method = "beta")` gives them."""
    mean, size, _ = np.array(proportions, float).reshape(-1, 3).T
    return Observed.binomial(mean * size, size, level)
