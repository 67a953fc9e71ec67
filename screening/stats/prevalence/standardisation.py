"""A survey's rate of positives, weighted to the strata of its population."""

import numpy as np

from screening.stats.distributions.beta import Array


def effective_counts(positive: Array, tested: Array, sizes: Array) -> tuple[float, float]:
    """Direct standardisation of a rate, as the counts of a simple sample that is as precise.

    Parameters
    ----------
    positive, tested : ndarray, shape (strata,)
    sizes : ndarray, shape (strata,)
        The strata's sizes in the population, whose shares are the weights wₕ.

    Returns
    -------
    positive, tested : float
        The effective counts.

    Notes
    -----
    The rate is p = Σ wₕ pₕ, and its variance Σ wₕ² pₕ(1 − pₕ) / (nₕ − 1). The effective size is
    p(1 − p) / variance.

    References
    ----------
    Korn and Graubard (1998), for the effective size.

    Examples
    --------
    >>> positive, tested = effective_counts(np.array([10, 60]), np.array([200, 200]), np.array([3, 1]))
    >>> round(positive / tested, 4)
    0.1125
    """
    weights = sizes / sizes.sum()
    rate = weights @ (positive / tested)

    # A stratum with no positives is not known exactly. So for the variance alone, the strata share one more
    # person, half positive, by how far one of their people can move the rate.
    influence = (weights / tested) ** 2
    added = influence / influence.sum()
    rates = (positive + added / 2) / (tested + added)
    overall = weights @ rates
    spread = overall * (1 - overall)

    within = rates * (1 - rates) / np.maximum(tested - 1, 1)
    variances = np.where(tested > 1, within, spread)  # one person shows no spread
    effective = spread / (weights**2 @ variances)
    return float(min(rate, 1) * effective), float(effective)
