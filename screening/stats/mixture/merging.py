"""Likelihood ratio statistics for conditional dependence between two blocks of a mixture."""

from collections.abc import Sequence

import numpy as np

from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import cross
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

Pair = tuple[int, int]  # two blocks, by their places
_MOST_BANDS, _ROWS_WANTED = 8, 1000
_ROWS_IN_ALL, _FEWEST_REFITTED = 150_000, 6


def deviance_reductions(model: Mixture, best: Parameters, pairs: Sequence[Pair]) -> dict[Pair, float]:
    """The fall in G² when each pair becomes one block. Of very many pairs, only the likeliest are tried."""
    banded, start = _banded(model, best)
    apart = _peak(banded, start)
    affordable = max(_ROWS_IN_ALL // len(banded.rows.people), _FEWEST_REFITTED)
    if len(pairs) > affordable:
        left_over = _residual_association(banded, start)
        pairs = sorted(pairs, key=lambda pair: -left_over[pair])[:affordable]
    return {pair: 2 * (_peak(*_merged(banded, start, pair)) - apart) for pair in pairs}


def _banded(model: Mixture, best: Parameters) -> tuple[Mixture, Parameters]:
    """The model with its many populations added up into a few bands of similar prevalence.

    That is quick to fit, and the model still holds: a band is a population with the mean prevalence.
    """
    seen = model.rows
    if model.populations <= _MOST_BANDS and len(seen.people) <= _ROWS_WANTED:
        return model, best
    patterns, pattern = np.unique(seen.signs, axis=0, return_inverse=True)
    bands = min(max(_ROWS_WANTED // len(patterns), 2), _MOST_BANDS, model.populations)
    rank = best.prevalence[:, 0].argsort(kind="stable").argsort()
    band = rank * bands // model.populations
    cells, cell = np.unique(band[seen.population] * len(patterns) + pattern, return_inverse=True)
    people = np.bincount(cell, seen.people)
    either_status = np.ones((len(people), 2), bool)
    rows = Observations(cells // len(patterns), patterns[cells % len(patterns)], either_status, people)
    prevalence = np.bincount(band, best.prevalence[:, 0]) / np.bincount(band)
    return Mixture(model.results, rows), best._replace(prevalence=prevalence[:, None])


def _columns(model: Mixture) -> list[Array]:
    """By block, its columns of signs."""
    ends = np.cumsum([results.shape[1] for results in model.results])
    return np.split(np.arange(ends[-1]), ends[:-1])


def _residual_association(model: Mixture, best: Parameters) -> Array:
    """Blocks × blocks: the squared correlation of their numbers of positives, summed over the classes."""
    _, risk = model.evaluate(best)
    positives = np.array([(model.rows.signs[:, own] > 0).sum(axis=1) for own in _columns(model)])
    total = np.zeros((len(positives), len(positives)))
    for chance in (risk[:, 0], 1 - risk[:, 0]):
        people = model.rows.people * chance + 1e-12
        covariance = np.cov(positives, aweights=people, ddof=0)
        variance = covariance.diagonal() + 1e-12
        total += people.sum() * covariance**2 / np.outer(variance, variance)
    return total


def _merged(model: Mixture, best: Parameters, pair: Pair) -> tuple[Mixture, Parameters]:
    """The model in which the pair is one block, and two points to start from.

    One is the fit so far. But tests that err together can pass for the classes themselves, so in the other
    the pair says nothing, and the remaining tests define the classes.
    """
    others = [block for block in range(len(model.results)) if block not in pair]
    columns, cells = _columns(model), np.split(best.cells, model.starts[1:])
    results = [cross([model.results[block] for block in pair]), *(model.results[block] for block in others)]
    order = np.concatenate([columns[block] for block in (*pair, *others)])
    merged = Mixture(results, model.rows._replace(signs=model.rows.signs[:, order]))

    joint = (cells[pair[0]][:, None] * cells[pair[1]][None, :]).reshape(-1, 2, 1)
    so_far = np.concatenate([joint, *(cells[block] for block in others)])
    without_pair = so_far.copy()
    without_pair[: len(joint)] = joint.mean(axis=1, keepdims=True)
    off_the_boundary = merged.normalised(np.concatenate([so_far, without_pair], axis=2) + 0.01)
    return merged, Parameters(np.tile(best.prevalence.clip(0.01, 0.99), 2), off_the_boundary)


def _peak(model: Mixture, state: Parameters) -> float:
    """The maximised log likelihood, near enough to compare models."""
    heights = model.log_likelihood(state)
    for _ in range(30):
        state = model.maximise(state, cycles=6)
        before, heights = heights, model.log_likelihood(state)
        if (heights - before).max() < 0.01:
            break
    return float(heights.max())
