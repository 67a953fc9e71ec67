"""The ROC curve of a graded or measured test. Counts are status × levels, the most suspicious level last."""

import numpy as np
from scipy import special

from screening.stats.beta import Array, Beta, Interval, z_score


def _area(counts: Array) -> tuple[float, Array, float]:
    """The Mann–Whitney probability, the variance of each status's placements, and that of one comparison."""
    cases, others = counts / counts.sum(axis=1, keepdims=True)
    above, below = np.cumsum(others) - others / 2, 1 - np.cumsum(cases) + cases / 2
    area = float(np.clip(cases @ above, 0, 1))
    spreads = np.array([cases @ (above - area) ** 2, others @ (below - area) ** 2])
    return area, spreads, area * (1 - area) - cases @ others / 4


@np.errstate(all="ignore")
def classical_area(counts: Array, level: float) -> Interval:
    """With DeLong's variance, on the logit scale.

    >>> classical_area(np.array([[1, 1, 2], [2, 2, 0]]), 0.95).estimate
    array([0.75])
    """
    area, spreads, _ = _area(counts)
    error = np.sqrt((np.where(spreads > 1e-24, spreads, 0) / (counts.sum(axis=1) - 1)).sum())
    reach = z_score(level) * error / (area * (1 - area))
    return Interval.of(area, *special.expit(special.logit(area) + np.array([-reach, reach])))


@np.errstate(all="ignore")
def posterior_area(counts: Array, level: float) -> Interval:
    """Under Dirichlet priors of total weight 1: the exact mean, and the Beta with the exact variance."""
    weights = counts + 1 / counts.shape[1]
    area, spreads, single = _area(weights)
    sizes = weights.sum(axis=1) + 1
    variance = (spreads / sizes).sum() + (single - spreads.sum()) / sizes.prod()
    return Beta(np.array([area]), np.array([area * (1 - area) / variance - 1])).interval(level)


def curve(counts: Array, most: int) -> tuple[Array, Array]:
    """Sensitivity and specificity from the strictest cut to the most lenient, thinned evenly if need be."""
    positive = np.cumsum(np.pad(counts[:, ::-1], ((0, 0), (1, 0))), axis=1) / counts.sum(
        axis=1, keepdims=True
    )
    if positive.shape[1] > most:
        along = positive.sum(axis=0)
        positive = positive[:, np.unique(np.searchsorted(along, np.linspace(0, along[-1], most)))]
    return positive[0].clip(0, 1), (1 - positive[1]).clip(0, 1)
