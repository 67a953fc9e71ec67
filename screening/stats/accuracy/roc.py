"""The ROC curve of a graded or measured test. Counts are status × levels, the most suspicious level last."""

import numpy as np
from scipy import special

from screening.stats.belief import dirichlet, draws_for
from screening.stats.distributions.beta import Array, Beta, Intervals, z_score


def _area(counts: Array) -> tuple[float, Array, float]:
    """The Mann–Whitney probability, the variance of each status's placements, and that of one comparison."""
    cases, others = counts / counts.sum(axis=1, keepdims=True)
    above, below = np.cumsum(others) - others / 2, 1 - np.cumsum(cases) + cases / 2
    area = float(np.clip(cases @ above, 0, 1))
    spreads = np.array([cases @ (above - area) ** 2, others @ (below - area) ** 2])
    return area, spreads, area * (1 - area) - cases @ others / 4


@np.errstate(all="ignore")
def classical_area(counts: Array, level: float) -> Intervals:
    """With DeLong's variance, on the logit scale.

    >>> classical_area(np.array([[1, 1, 2], [2, 2, 0]]), 0.95).estimate
    array([0.75])
    """
    area, spreads, _ = _area(counts)
    error = np.sqrt((np.where(spreads > 1e-24, spreads, 0) / (counts.sum(axis=1) - 1)).sum())
    reach = z_score(level) * error / (area * (1 - area))
    return Intervals.of(area, *special.expit(special.logit(area) + np.array([-reach, reach])))


@np.errstate(all="ignore")
def posterior_area(counts: Array, level: float) -> Intervals:
    """Under Dirichlet priors of total weight 1: the exact mean, and the Beta with the exact variance."""
    weights = counts + 1 / counts.shape[1]
    area, spreads, single = _area(weights)
    sizes = weights.sum(axis=1) + 1
    variance = (spreads / sizes).sum() + (single - spreads.sum()) / sizes.prod()
    return Beta(np.array([area]), np.array([area * (1 - area) / variance - 1])).interval(level)


def verified_area(counts: Array, unverified: Array, level: float, rng: np.random.Generator) -> Intervals:
    """The posterior under partial verification: everybody's levels, times disease given each level."""
    weights, n = counts + 1 / counts.shape[1], draws_for(counts.shape[1])
    diseased = rng.beta(weights[0], weights[1], (n, len(unverified)))
    everybody = dirichlet(rng, np.tile(weights.sum(axis=0) + unverified, (n, 1)))
    cases, others = (
        side / side.sum(axis=1, keepdims=True) for side in (everybody * diseased, everybody * (1 - diseased))
    )
    areas = (cases * (others.cumsum(axis=1) - others / 2)).sum(axis=1)
    return Intervals.around(areas.mean(), areas, level)


def curve(counts: Array, most: int) -> tuple[Array, Array]:
    """Sensitivity and specificity from the strictest cut to the most lenient, thinned evenly if need be."""
    positive = np.cumsum(np.pad(counts[:, ::-1], ((0, 0), (1, 0))), axis=1) / counts.sum(
        axis=1, keepdims=True
    )
    if positive.shape[1] > most:
        along = positive.sum(axis=0)
        positive = positive[:, np.unique(np.searchsorted(along, np.linspace(0, along[-1], most)))]
    return positive[0].clip(0, 1), (1 - positive[1]).clip(0, 1)
