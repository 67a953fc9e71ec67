"""Each test's accuracy under other assumptions, for sensitivity analyses, without a refit.

It is given as rates of positives by status: the sensitivity, and one less the specificity. A test that is
missing from a result keeps its rates.
"""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from scipy import special

from screening.analysis.accuracy.single_study.sources.base import TwoByTwos
from screening.analysis.catalogue import Study
from screening.analysis.panel import Combination
from screening.analysis.priors import Prior
from screening.labels import POOLED, PREDICTED, PRIOR
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import Block, JointPosterior

SPREAD = 0.5  # between studies, on the logit scale
_NODES = 20


def current(posterior: JointPosterior) -> dict[str, Array]:
    """By test, the posterior mean rates."""
    rates = (posterior.cells @ posterior.results).clip(0, 1)
    return dict(zip(posterior.tests, rates.T, strict=True))


def under_uniform_prior(
    posterior: JointPosterior, origins: Mapping[str, Study], counted: Sequence[TwoByTwos], prior: Prior
) -> dict[str, Array]:
    """The rates under a uniform prior, (positives + 1) / (people + 2).

    A meta-analysis has priors of its own, and a known value has none, so neither changes. The change is
    added to the posterior mean on the logit scale, since a survey may have moved that mean.
    """
    now, moved = current(posterior), {}
    for block in posterior.blocks:
        for test in block.tests:
            if origins[test].is_model(POOLED, PREDICTED):
                continue
            people, weights = _counts(test, origins[test], counted) or _implied_counts(test, block, prior)
            uncertain = np.isfinite(people).all(axis=1)
            if uncertain.any():
                with np.errstate(all="ignore"):
                    step = _log_odds(people + 1) - _log_odds(people + weights)
                    rates = special.expit(special.logit(now[test]) + step)
                    # An improper prior can leave a rate at 0 or 1, from where no step leads.
                    rates = np.where(np.isfinite(step), rates, special.expit(_log_odds(people + 1)))
                moved[test] = np.where(uncertain, rates, now[test])
    return moved


def in_another_setting(posterior: JointPosterior, origins: Mapping[str, Study]) -> dict[str, Array]:
    """The mean rates in a new setting, E[expit(logit(rate) + SPREAD·Z)], unless they are predictions."""
    if any(origin.is_model(PREDICTED) for origin in origins.values()):
        return {}
    nodes, weights = _normal_nodes()
    moved = {}
    for test, rates in current(posterior).items():
        if not origins[test].is_model(POOLED, PRIOR):
            by_setting = special.expit(special.logit(rates)[:, None] + SPREAD * nodes)
            moved[test] = by_setting @ weights / weights.sum()
    return moved


@cache
def _normal_nodes() -> tuple[Array, Array]:
    return special.roots_hermitenorm(_NODES)


def _log_odds(weights: Array) -> Array:
    return np.log(weights[:, 0] / weights[:, 1])


def _counts(test: str, origin: Study, counted: Sequence[TwoByTwos]) -> tuple[Array, Array] | None:
    """Status × result: the people, and the prior's weights, if the test has a plain 2×2 table."""
    for tables in counted:
        places = np.flatnonzero((tables.study == origin.label) & (tables.test == test))
        if len(places):
            return tables.cells[:, places[0]].reshape(2, 2), tables.prior[:, places[0]].reshape(2, 2)
    return None


def _implied_counts(test: str, block: Block, prior: Prior) -> tuple[Array, Array]:
    """The counts of the Beta with the posterior's mean and variance, and the prior's; infinite if known."""
    own = block.only([test])
    if own.draws is not None:
        own = Block.sampled(own.tests, own.results, own.draws)
    weights = np.reshape(prior.two_by_two(Combination((test,)), block.tests), (2, 2))
    with np.errstate(invalid="ignore"):
        people = own.mean * own.size[:, None] - weights
    return people.clip(0), weights
