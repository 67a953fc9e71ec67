"""Correction for an imperfect reference that errs independently of the tests, given true status.

Counts are by the reference's result, positive first, and by cell. `reference` is its Se and its Sp.
"""

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array, Beta, Observed
from screening.stats.joint_posterior import DISEASED, HEALTHY, dirichlet
from screening.stats.mixture.likelihood import ERROR_STEP, Parameters

_BINS, _REFERENCES = 80, 400
_MOST_BINS = 2**22
_LEAST_EFFECTIVE_SHARE = 0.2


def observed(counts: Array) -> Parameters:
    """The observed proportions of a complete table, with the points that the delta method needs.

    The first point is the table itself. Each other point moves one count by a small share of its standard
    error.

    Parameters
    ----------
    counts : (2, cells)
        People by the reference's result and by cell.
    """
    flat = counts.T.ravel()
    seen = np.flatnonzero(flat)
    if len(seen) * len(flat) > _MOST_BINS:
        seen = seen[:0]
    points = np.tile(flat[:, None], len(seen) + 1).astype(float)
    points[seen, np.arange(1, len(seen) + 1)] += ERROR_STEP * np.sqrt(flat[seen])
    people = points.reshape(-1, 2, len(seen) + 1)
    totals = people.sum(axis=0)
    return Parameters(totals[:1] / totals.sum(axis=0), people / np.maximum(totals, 1e-300))


@np.errstate(all="ignore")
def staquet(apparent: Parameters, reference: Array) -> Parameters:
    """The correction of Staquet and others (1981), cell by cell. Its proportions may leave [0, 1].

    P(cell, diseased) = (Sp·P(cell, R+) − (1 − Sp)·P(cell, R−)) / (Se + Sp − 1), and the rest are healthy.

    Parameters
    ----------
    apparent : Parameters
        The proportions with the reference taken for the truth.
    reference : (2,) or (2, points)
        The reference's Se and Sp.
    """
    sensitivity, specificity = reference
    positive = apparent.prevalence * apparent.cells[:, DISEASED]
    negative = (1 - apparent.prevalence) * apparent.cells[:, HEALTHY]
    diseased = (specificity * positive - (1 - specificity) * negative) / (sensitivity + specificity - 1)
    healthy = positive + negative - diseased
    joint = np.stack([diseased, healthy], axis=1)
    shares = joint.sum(axis=0)
    return Parameters(shares[:1], joint / shares)


def staquet_with_errors(apparent: Parameters, reference: Array, variance: Array) -> Parameters:
    """Staquet's correction, with two more points of the delta method for the reference's Se and Sp.

    A status that the correction leaves nobody in has no proportions.

    Parameters
    ----------
    apparent : Parameters
        A fit, followed by its own points for the delta method.
    reference, variance : (2,)
        The reference's Se and Sp, and their variances.
    """
    points = apparent.prevalence.shape[1]
    if points > 1:
        apparent = apparent.pick(np.append(np.arange(points), [0, 0]))
        steps = np.hstack([np.zeros((2, points)), np.diag(ERROR_STEP * np.sqrt(variance))])
        reference = reference[:, None] + steps
    prevalence, cells = staquet(apparent, reference)
    empty = np.array([prevalence[0, 0] < 1e-9, prevalence[0, 0] > 1 - 1e-9])
    return Parameters(prevalence.clip(0, 1), np.where(empty[:, None], np.nan, cells))


@np.errstate(all="ignore")
def proportion(raw: Array, variance: Array, people: Array, level: float) -> tuple[Observed, Array]:
    """A corrected proportion cut back to [0, 1], with Clopper–Pearson limits; and its effective size.

    The effective size is p·(1 − p) / variance, and at most `people`. Here p is kept a standard error from 0
    and 1, where a corrected proportion still has a variance.

    Parameters
    ----------
    raw, variance, people : (tests,)
        The corrected proportions, their variances, and the people behind them.
    """
    estimate = raw.round(12).clip(0, 1)
    error = np.minimum(np.sqrt(variance), 0.5)
    p = estimate.clip(error, 1 - error)
    effective = np.where(variance < 1e-18, np.inf, p * (1 - p) / variance)
    size = np.minimum(effective, people)
    binomial = Observed.binomial(estimate * size, size, level)
    return binomial._replace(estimate=estimate, variance=variance), size


def posterior(
    people: Array,
    prior: Array,
    prevalence: tuple[float, float],
    reference: Beta,
    draws: int,
    rng: np.random.Generator,
) -> Parameters | None:
    """Independent posterior draws by importance sampling, or None where that is too slow or too rough.

    Under one Dirichlet over status × cells, everybody's cells are a Dirichlet. Given the reference's
    accuracy, each cell's risk of disease then has a posterior of its own, in one dimension. Weights put the
    stated prior of the prevalence in place of that Dirichlet's.

    Parameters
    ----------
    people : (3, cells)
        Those whom the reference called positive, those it called negative, and the unverified.
    prior : (2, cells)
        The Dirichlet weights by true status.
    prevalence : (float, float)
        The Beta prior of the prevalence.
    reference : Beta of (2,)
        The reference's Se and Sp.
    """
    references = _reference_points(reference, rng)
    if len(references) * people.shape[1] * _BINS > _MOST_BINS:
        return None
    edges, log_mass = _risk_bins(people[:2], prior, references)
    log_cell = special.logsumexp(log_mass, axis=2, keepdims=True)
    support = _weights(log_cell.sum(axis=(1, 2)))
    if support is None:
        return None
    which = rng.choice(len(references), draws, p=support)
    risk = _draw_from_bins(edges, np.exp(log_mass - log_cell), which, rng)
    everybody = dirichlet(rng, np.tile(people.sum(axis=0) + prior.sum(axis=0), (draws, 1)))
    joint = np.stack([everybody * risk, everybody * (1 - risk)]) + 1e-300  # status × draws × cells
    shares = joint.sum(axis=2)
    found = Parameters(shares[:1], (joint / shares[:, :, None]).transpose(2, 0, 1))

    surplus = np.subtract(prevalence, prior.sum(axis=1))
    if np.allclose(surplus, 0):
        return found
    weights = _weights(surplus @ np.log(shares))
    return None if weights is None else found.pick(rng.choice(draws, draws, p=weights))


def _weights(logs: Array) -> Array | None:
    """Importance weights from their logs, or None if the effective sample is too small."""
    weights = special.softmax(logs)
    effective = 1 / (weights**2).sum()
    return weights if effective >= _LEAST_EFFECTIVE_SHARE * len(weights) else None


def _reference_points(reference: Beta, rng: np.random.Generator) -> Array:
    """A Latin hypercube of the reference's Se and Sp, of shape (points, 2), where it beats chance."""
    if reference.certain.all():
        return reference.mean[None]
    middles = (np.arange(_REFERENCES) + 0.5) / _REFERENCES
    quantiles = special.betaincinv(*reference.shapes, np.column_stack([middles, rng.permutation(middles)]))
    points = np.where(reference.certain, reference.mean, quantiles)
    return points[points.sum(axis=1) > 1]


@np.errstate(all="ignore")
def _risk_bins(counts: Array, prior: Array, references: Array) -> tuple[Array, Array]:
    """References × cells × bins: the edges of bins of the risk r, and the log of prior mass × likelihood.

    The reference is positive with the chance 1 − Sp + r·(Se + Sp − 1). The bins span the risks that the
    likelihood leaves possible, and are narrowest at the ends, where the prior may be steep.
    """
    positive, negative = counts[:, :, None]
    sensitivity, specificity = references.T[:, :, None, None]
    youden = sensitivity + specificity - 1
    size = positive + negative + 2
    rate = (positive + 1) / size
    likeliest = ((rate - (1 - specificity)) / youden).clip(0, 1)
    half_width = (6 * np.sqrt(rate * (1 - rate) / size) + 12 / size) / youden
    low, high = (likeliest - half_width).clip(0, 1), (likeliest + half_width).clip(0, 1)
    edges = (low + (high - low) * np.sin(np.linspace(0, np.pi / 2, _BINS + 1)) ** 2).clip(0, 1)

    prior_mass = np.diff(special.betainc(*prior[:, :, None], edges), axis=2).clip(1e-300)
    chance = 1 - specificity + youden * (edges[:, :, 1:] + edges[:, :, :-1]) / 2
    log_likelihood = special.xlogy(positive, chance) + special.xlog1py(negative, -chance)
    return edges, np.log(prior_mass) + log_likelihood


def _draw_from_bins(edges: Array, mass: Array, which: Array, rng: np.random.Generator) -> Array:
    """Draws × cells, by inverting the distribution function under each draw's reference."""
    references, cells, _ = mass.shape
    # Each distribution function is raised above the one before, so that one interpolation serves them all.
    floors = 2 * np.arange(references * cells).reshape(references, cells)
    cumulative = np.insert(mass.cumsum(axis=2), 0, 0, axis=2) + floors[:, :, None]
    return np.interp(floors[which] + rng.random((len(which), cells)), cumulative.ravel(), edges.ravel())
