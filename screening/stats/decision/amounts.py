"""Losses and costs that are not known exactly.

Total loss is linear in each amount. With d = amount / mean − 1, it is therefore exactly its value at the
means, plus d × a slope for each amount, plus d × d′ × a slope for each two that multiply each other, as a
QALY and its worth do. The amounts are independent, so every such term has a mean of 0.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from screening.stats.decision.prices import Prices
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array

AMOUNT_DRAWS = 20_000


class AmountTerm(NamedTuple):
    """One term of the total loss's expansion in the uncertain amounts: deviation × slope."""

    subjects: frozenset[str]  # all of which must be learned to know it
    deviations: Array  # by draw: d, or d × d′
    slope: Decision  # whose losses and prices are what a deviation of 1 adds


def difference(after: Decision, before: Decision) -> Decision:
    """The slope between two decisions: `before`, with the losses and prices of `after` less its own."""
    new, old = after.prices, before.prices
    together = {tests: price - old.together[tests] for tests, price in new.together.items()}
    prices = Prices(new.first - old.first, new.later - old.later, new.harm - old.harm, together)
    losses = before.losses.with_table(after.losses.table - before.losses.table)
    return replace(before, losses=losses, prices=prices)


def moves_prices(slope: Decision) -> bool:
    """Whether a slope changes any price or harm of a test."""
    prices = slope.prices
    return bool(np.any([*prices.first, *prices.later, *prices.harm, *prices.together.values()]))


def slopes_by_cell(terms: Sequence[AmountTerm], strategies: Sequence[Strategy]) -> list[Array]:
    """For each term, (status and cell) × strategies: the total loss that a deviation of 1 adds."""
    slopes = []
    for term in terms:
        slopes.append(np.column_stack([term.slope.by_cell(strategy).ravel() for strategy in strategies]))
    return slopes


def population_shares(prevalence: Array, cells: Array) -> Array:
    """The joint probability of status and cell: π·P(cell | diseased), then (1 − π)·P(cell | healthy).

    Parameters
    ----------
    prevalence : by draw
    cells : draws × status × cells

    Returns
    -------
    Draws × (status and cell).
    """
    mix = np.column_stack([prevalence, 1 - prevalence])
    return (cells * mix[:, :, None]).reshape(len(cells), -1)


def shift(terms: Sequence[AmountTerm], slopes: Sequence[Array], shares: Array, draws: Array) -> Array:
    """What draws of the amounts add to the total loss: Σ over terms of deviation × (shares · slope).

    Parameters
    ----------
    slopes : from `slopes_by_cell`
    shares : draws × (status and cell), from `population_shares`; one row may serve all draws
    draws : the numbers of the draws

    Returns
    -------
    Draws × strategies.
    """
    added = np.zeros((len(draws), slopes[0].shape[1]))
    for term, slope in zip(terms, slopes, strict=True):
        added += term.deviations[draws % AMOUNT_DRAWS, None] * (shares @ slope)
    return added


def shift_at_means(terms: Sequence[AmountTerm], strategies: Sequence[Strategy]) -> Array:
    """`shift` for every draw of the amounts, with the prevalence and the accuracies at their means."""
    decision = terms[0].slope
    shares = population_shares(np.array([decision.prevalence]), decision.cells[None])
    return shift(terms, slopes_by_cell(terms, strategies), shares, np.arange(AMOUNT_DRAWS))


def shifts_on_learning(terms: Sequence[AmountTerm], strategies: Sequence[Strategy]) -> dict[str, Array]:
    """By subject, draws × strategies: how the expected losses move once its amounts alone are known."""
    by_subject: dict[str, list[AmountTerm]] = {}
    for term in terms:
        if len(term.subjects) == 1:
            by_subject.setdefault(min(term.subjects), []).append(term)
    return {subject: shift_at_means(own, strategies) for subject, own in by_subject.items()}


def relative_harm(terms: Sequence[AmountTerm], decision: Decision, draws: int) -> Array:
    """By draw: the harm of treating a healthy person, as a multiple of its mean."""
    multiple = np.ones(draws)
    if decision.losses.harm:
        for term in terms:
            multiple += np.resize(term.deviations, draws) * term.slope.losses.harm / decision.losses.harm
    return multiple
