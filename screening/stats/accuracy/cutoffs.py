"""Choosing a cut-off on the data, and the optimism of its accuracy.

Counts are status × levels, the most suspicious level last. Cut k lies between the levels k and k + 1.
"""

from typing import NamedTuple, Protocol

import numpy as np

from screening.stats.distributions.beta import Array

_TIE = 1e-12
_FOLDS, _MOST_REPEATS, _LEVELS_AFFORDED = 10, 10, 100_000


class CutoffRule(Protocol):
    """A criterion by which a cut-off is chosen."""

    def preferences(self, accuracy: Array) -> list[Array]:
        """From Se and Sp, of shape (2, cuts): the value to maximise, and then those that break ties."""


class WeightedSum(NamedTuple):
    """Maximises a weighted sum of Se and Sp. Equal weights give the index of Youden (1950)."""

    sensitivity: float = 0.5
    specificity: float = 0.5

    def preferences(self, accuracy: Array) -> list[Array]:
        weights = np.array(self) / sum(self)
        return [weights @ accuracy, accuracy[1], accuracy[0]]


class AccuracyTarget(NamedTuple):
    """Maximises one of Se and Sp among the cuts at which the other meets its target, or comes closest."""

    status: int  # 0 for the sensitivity, 1 for the specificity
    least: float

    def preferences(self, accuracy: Array) -> list[Array]:
        targeted, other = accuracy[self.status], accuracy[1 - self.status]
        return [np.minimum(targeted, self.least), other, targeted]

    def is_met(self, accuracy: Array) -> bool:
        return bool(accuracy[self.status] >= self.least - _TIE)


def right_by_cut(counts: Array) -> Array:
    """The true positives and the true negatives at each cut, of shape (2, cuts)."""
    below = np.cumsum(counts, axis=1)[:, :-1]
    return np.array([counts[0].sum() - below[0], below[1]])


def accuracy_by_cut(counts: Array) -> Array:
    """Se and Sp at each cut, of shape (2, cuts)."""
    return right_by_cut(counts) / counts.sum(axis=1, keepdims=True)


def preferred(counts: Array, rule: CutoffRule, allowed: Array) -> Array:
    """The indices of the cuts that the rule chooses. There are several only if nobody lies between them.

    Parameters
    ----------
    counts : (2, levels)
        People by true status and level.
    allowed : (cuts,) of bool
        The cuts that may be chosen.

    >>> preferred(np.array([[0, 1, 3], [3, 1, 0]]), WeightedSum(), np.array([True, True]))
    array([1])
    """
    cuts = np.flatnonzero(allowed)
    for merit in rule.preferences(accuracy_by_cut(counts)):
        cuts = cuts[merit[cuts] >= merit[cuts].max() - _TIE]
    return cuts


def optimism(counts: Array, rule: CutoffRule, allowed: Array, rng: np.random.Generator) -> Array:
    """The optimism of Se and Sp at a chosen cut, by repeated ten-fold cross-validation.

    Each fold makes the choice afresh. The optimism is the accuracy in those who chose the cut, less that in
    those who were left out, and at least 0.

    Parameters
    ----------
    counts : (2, levels)
        People by true status and level.
    allowed : (cuts,) of bool
        The cuts that may be chosen.
    """
    repeats = np.clip(_LEVELS_AFFORDED // counts.shape[1], 1, _MOST_REPEATS)
    excess, scored = np.zeros((2, 2))
    for _ in range(repeats):
        undealt = counts.round().astype(np.int64)
        for folds_left in range(_FOLDS, 0, -1):
            left_out = rng.binomial(undealt, 1 / folds_left)
            undealt -= left_out
            training = counts - left_out
            if not training.any(axis=1).all():
                continue
            cut = rng.choice(preferred(training, rule, allowed))
            people = left_out.sum(axis=1)
            promised = people * accuracy_by_cut(training)[:, cut]
            excess += promised - right_by_cut(left_out)[:, cut]
            scored += people
    return np.maximum(excess / scored, 0)


@np.errstate(all="ignore")
def shortest_between(lower: Array, upper: Array) -> Array:
    """The roundest decimal strictly between each pair, and of several the nearest to the middle.

    NaN if there is none. An infinite end stands for a result in words, such as "not detected".

    >>> shortest_between(np.array([12.4, 8, 0.31, 38.4]), np.array([12.5, 13, 0.47, np.inf])).tolist()
    [12.45, 10.0, 0.4, 40.0]
    """

    def margin(value: Array) -> Array:
        return np.where(value == 0, 1, np.abs(value) / 10)

    lower, upper = (
        np.where(np.isinf(lower), upper - margin(upper), lower),
        np.where(np.isinf(upper), lower + margin(lower), upper),
    )
    middle = lower / 2 + upper / 2
    # With a step above the gap, at most one multiple lies inside, and any rounder decimal is that one.
    places = -np.floor(np.log10(upper - lower)) - 1
    found = np.full(len(lower), np.nan)
    for _ in range(3):
        scale = 10.0 ** np.abs(places)
        nearest = np.where(places >= 0, np.round(middle * scale) / scale, np.round(middle / scale) * scale)
        is_first = np.isnan(found) & (lower < nearest) & (nearest < upper)
        found[is_first] = nearest[is_first]
        places += 1
    return found + 0.0  # never a negative zero
