"""The ROC curve of a graded or measured test. Counts are status × levels, the most suspicious level last."""

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta, Intervals, z_score
from screening.stats.joint_posterior import DISEASED, HEALTHY, dirichlet, draws_for


def _placements_by_level(cases: Array, healthy: Array) -> Array:
    """The placement values, of shape (2, levels), from each status's shares.

    A placement is the share of the other status that a person is rightly ordered against, ties counting half.
    """
    return np.array([np.cumsum(healthy) - healthy / 2, 1 - np.cumsum(cases) + cases / 2])


def _area(counts: Array) -> tuple[float, Array, float]:
    """The Mann–Whitney probability, the variance of each status's placements, and that of one comparison."""
    cases, healthy = _shares(counts)
    case_placements, healthy_placements = _placements_by_level(cases, healthy)
    area = float(np.clip(cases @ case_placements, 0, 1))
    case_variance = cases @ (case_placements - area) ** 2
    healthy_variance = healthy @ (healthy_placements - area) ** 2
    tied = cases @ healthy
    comparison_variance = area * (1 - area) - tied / 4
    return area, np.array([case_variance, healthy_variance]), comparison_variance


@np.errstate(all="ignore")
def classical_area(counts: Array, level: float) -> Intervals:
    """The AUC, with logit limits from the variance of DeLong, DeLong and Clarke-Pearson (1988).

    The AUC is P(case > healthy) + P(tie) / 2. Its variance is Σ var(placements) / n over the two statuses.

    Parameters
    ----------
    counts : (2, levels)
        People by true status and level.

    >>> classical_area(np.array([[1, 1, 2], [2, 2, 0]]), 0.95).estimate
    array([0.75])
    """
    area, placement_variances, _ = _area(counts)
    placement_variances = np.where(placement_variances > 1e-24, placement_variances, 0)
    people = counts.sum(axis=1)
    standard_error = np.sqrt((placement_variances / (people - 1)).sum())
    margin = z_score(level) * standard_error / (area * (1 - area))
    lower = special.expit(special.logit(area) - margin)
    upper = special.expit(special.logit(area) + margin)
    return Intervals.from_limits(area, lower, upper)


def posterior_area(counts: Array, level: float) -> Intervals:
    """The posterior mean of the AUC and its equal-tailed limits, from `area_distribution`."""
    return area_distribution(counts).interval(level)


@np.errstate(all="ignore")
def area_distribution(counts: Array) -> Beta:
    """The Beta with the exact posterior mean and variance of the AUC.

    Each status's levels have a Dirichlet prior of total weight 1.

    Parameters
    ----------
    counts : (2, levels)
        People by true status and level.
    """
    weights = counts + 1 / counts.shape[1]
    area, placement_variances, comparison_variance = _area(weights)
    sizes = weights.sum(axis=1) + 1
    main_effects = (placement_variances / sizes).sum()
    interaction = (comparison_variance - placement_variances.sum()) / sizes.prod()
    variance = main_effects + interaction
    size = area * (1 - area) / variance - 1
    return Beta(np.array([area]), np.array([size]))


def verified_area(counts: Array, unverified: Array, level: float, rng: np.random.Generator) -> Intervals:
    """The posterior of the AUC under partial verification that depends only on the level.

    P(level, diseased) = P(level)·P(diseased | level), where everybody informs the first factor and only the
    verified inform the second.

    Parameters
    ----------
    counts : (2, levels)
        The verified people by true status and level.
    unverified : (levels,)
        The others.
    """
    levels = counts.shape[1]
    draws = draws_for(levels)
    weights = counts + 1 / levels
    risk = rng.beta(weights[DISEASED], weights[HEALTHY], (draws, levels))
    everybody = dirichlet(rng, np.tile(weights.sum(axis=0) + unverified, (draws, 1)))
    cases = _shares(everybody * risk)
    healthy = _shares(everybody * (1 - risk))
    case_placements = healthy.cumsum(axis=1) - healthy / 2
    areas = (cases * case_placements).sum(axis=1)
    return Intervals.around(areas.mean(), areas, level)


def _shares(rows: Array) -> Array:
    return rows / rows.sum(axis=1, keepdims=True)


def curve_points(counts: Array, most: int) -> tuple[Array, Array, Array]:
    """Sensitivity and specificity from the strictest cut to the most lenient, thinned evenly if need be.

    The third array says how many levels each point calls positive.
    """
    most_suspicious_first = np.flip(counts, axis=1)
    newly_positive = np.insert(most_suspicious_first, 0, 0, axis=1)  # the strictest cut calls nobody positive
    positive_rates = np.cumsum(newly_positive, axis=1) / counts.sum(axis=1, keepdims=True)
    kept = np.arange(positive_rates.shape[1])
    if len(kept) > most:
        distance = positive_rates.sum(axis=0)
        evenly_spaced = np.linspace(0, distance[-1], most)
        kept = np.unique(np.searchsorted(distance, evenly_spaced))
        positive_rates = positive_rates[:, kept]
    sensitivity = positive_rates[DISEASED]
    specificity = 1 - positive_rates[HEALTHY]
    return sensitivity.clip(0, 1), specificity.clip(0, 1), kept


def _placements(scores: Array, people: Array) -> Array:
    """Status × rows: the placement that a diseased and a healthy person with each row's score has."""
    _, level = np.unique(scores, return_inverse=True)
    cases, healthy = (np.bincount(level, side) / side.sum() for side in people)
    return _placements_by_level(cases, healthy).take(level, axis=1)


def paired_placements(first: Array, second: Array, people: Array) -> tuple[float, Array]:
    """The difference of two paired AUCs, and the sums of squares that DeLong's test needs.

    By status, the sum of squares is that of the differences between the two markers' placement values.

    Parameters
    ----------
    first, second : (rows,)
        Each marker's score.
    people : (2, rows)
        The people of each row, by true status.
    """
    differences = _placements(first, people) - _placements(second, people)
    difference = people[DISEASED] @ differences[DISEASED] / people[DISEASED].sum()
    return float(difference), (people * (differences - difference) ** 2).sum(axis=1)


def difference_error(squares: Array, people: Array) -> float:
    """The standard error of a difference of two areas (DeLong, DeLong and Clarke-Pearson 1988)."""
    return float(np.sqrt((squares / (people - 1) / people).sum()))
