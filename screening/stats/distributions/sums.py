"""Quantiles of sums of transformed, independent Beta variables.

The log of a likelihood ratio, the logit of a predictive value and Youden's index are all such sums. Their
cumulants are exact, so a Cornish–Fisher expansion serves wherever the sum is nearly normal. The rest, which
are tables with a small cell, are integrated numerically.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from screening.stats import threads
from screening.stats.distributions.beta import Array
from screening.stats.distributions.terms import PLAIN, Term

# Within these standardised cumulants (orders 3 to 5) the expansion is as good as the integration.
_FLATTEST = -0.25
_NEARLY_NORMAL = np.array([0.55, 0.7, 1.3])[:, None]
_HIGHER_ORDERS = np.arange(3, 6)[:, None]
_CHUNK = 10_000  # sums, which are expanded together
_NODES_AT_ONCE = 200_000


def quantiles_of_each(sums: Sequence[Sequence[Term]], probabilities: Sequence[float]) -> list[Array]:
    """`quantiles` of several sums with equally many terms, in one pass, which is quicker."""
    terms = [Term.joined(same_place) for same_place in zip(*sums, strict=True)]
    found = quantiles(terms, probabilities)
    return list(found.reshape(len(probabilities), len(sums), -1).swapaxes(0, 1))


def quantiles(terms: Sequence[Term], probabilities: Sequence[float]) -> Array:
    """The quantiles of the sum of the terms, of shape (probabilities, sums).

    >>> from screening.stats.distributions.beta import Beta
    >>> uniform = Term.from_beta(PLAIN, Beta.from_shapes(1, 1))
    >>> quantiles([uniform, uniform], [0.125, 0.5]).round(2).ravel()
    array([0.5, 1. ])
    """
    z = special.ndtri(np.asarray(probabilities))
    stacked: Array = np.array(terms)  # terms × fields × sums
    chunks = [stacked[..., start : start + _CHUNK] for start in range(0, stacked.shape[2] or 1, _CHUNK)]
    return np.hstack(threads.each(lambda chunk: _quantiles(chunk, z), chunks, len(chunks) > 1))


@np.errstate(all="ignore")
def _quantiles(stacked: Array, z: Array) -> Array:
    count, _, sums = stacked.shape
    every = Term(*np.hstack(list(stacked)))
    by_term = every.cumulants().reshape(5, count, sums)
    cumulants = by_term.sum(axis=1)
    mean, sd = cumulants[0], np.sqrt(cumulants[1])
    standardised = cumulants[2:] / sd**_HIGHER_ORDERS
    random = (sd > 0) & np.isfinite(mean)
    found = np.where(random, mean + sd * _cornish_fisher(z[:, None], *standardised), mean)

    kurtosis = standardised[1]
    skewed = (np.abs(standardised) > _NEARLY_NORMAL).any(axis=0) | (kurtosis < _FLATTEST)
    near_a_bound = (every.form == PLAIN) & (np.minimum(every.a, every.b) < 2)  # which cumulants do not see
    skewed |= near_a_bound.reshape(count, sums).any(axis=0)

    variances = by_term[1]
    widest_first = np.argsort(np.arange(count)[:, None] != variances.argmax(axis=0), axis=0, kind="stable")
    to_integrate = np.flatnonzero(skewed & random)
    at_once = _NODES_AT_ONCE // len(_scores(count - 1)) ** (count - 1)
    for start in range(0, len(to_integrate), at_once):
        rows = to_integrate[start : start + at_once]
        widest, *others = (every.pick(places * sums + rows) for places in widest_first[:, rows])
        found[:, rows] = _integrate(widest, others, z, found[:, rows], sd[rows])
    return found


def _cornish_fisher(z: Array, g1: Array, g2: Array, g3: Array) -> Array:
    """The Cornish–Fisher expansion (Abramowitz and Stegun 26.2.49).

    The g are standardised cumulants, and the h Hermite polynomials.
    """
    h2 = z**2 - 1
    h3 = z**3 - 3 * z
    h4 = z**4 - 6 * z**2 + 3
    first = g1 * h2 / 6
    second = g2 * h3 / 24 - g1**2 * (2 * h3 + z) / 36
    third = g3 * h4 / 120 - g1 * g2 * (h4 + h2) / 24 + g1**3 * (12 * h4 + 19 * h2) / 324
    return z + first + second + third


def _scores(terms: int) -> Array:
    """The grid of normal scores for each of so many terms."""
    return np.linspace(-4, 4, 41 if terms == 1 else 29)


def _nodes(terms: list[Term], sums: int) -> tuple[Array, Array]:
    """Sums × nodes: values of the terms' total on a grid of normal scores; and the nodes' weights."""
    scores = _scores(len(terms))
    score_weights = np.exp(-(scores**2) / 2)
    nodes, weights = np.zeros((sums, 1)), np.ones(1)
    for term in terms:
        values = term.quantiles(special.ndtr(scores))
        nodes = (nodes[:, :, None] + values[:, None, :]).reshape(sums, -1)
        weights = np.outer(weights, score_weights).ravel()
    return nodes, weights / weights.sum()


def _integrate(widest: Term, others: list[Term], z: Array, start: Array, sd: Array) -> Array:
    """Average the widest term's distribution function over nodes of the others, and invert that."""
    nodes, weights = _nodes(others, len(sd))
    alone = widest.quantiles(special.ndtr(z)).T
    low = (alone + nodes.min(axis=1)).ravel()
    high = (alone + nodes.max(axis=1)).ravel()

    # One equation for each probability and sum, end to end.
    row = np.tile(np.arange(len(sd)), len(z))
    target = np.repeat(z, len(sd))
    found = np.clip(start.ravel(), low, high)
    active = np.arange(len(row))
    x = found.copy()
    slope = 1 / sd[row]
    previous = None
    for _ in range(60):  # secant steps on the normal scale, kept inside a shrinking bracket
        rows = row[active]
        below = (widest.pick(rows).cdf(x[:, None] - nodes[rows]) * weights).sum(axis=1)
        gap = special.ndtri(np.clip(below, 1e-15, 1 - 1e-15)) - target[active]
        low = np.where(gap < 0, x, low)
        high = np.where(gap < 0, high, x)
        if previous is not None:
            previous_x, previous_gap = previous
            slope = (gap - previous_gap) / (x - previous_x)
        secant = x - gap / slope
        next_x = np.where((secant >= low) & (secant <= high), secant, (low + high) / 2)
        found[active] = np.where(np.isfinite(slope), next_x, x)
        unsolved = (np.abs(gap) > 1e-3) & (high - low > 1e-12 * sd[rows])
        if not unsolved.any():
            break
        previous = x[unsolved], gap[unsolved]
        active, x = active[unsolved], next_x[unsolved]
        low, high = low[unsolved], high[unsolved]
    return found.reshape(len(z), -1)
