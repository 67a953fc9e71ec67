"""The draws behind a ranking's intervals, split into the loss of the decisions and the cost of the tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from screening.analysis.seeds import generator
from screening.stats.decision import information
from screening.stats.decision.amounts import AmountTerm
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior


class StrategyDraws(NamedTuple):
    """Draws × strategies of each amount, per person."""

    loss: Array
    cost: Array
    total_loss: Array


def simulate(
    decision: Decision,
    posterior: JointPosterior,
    strategies: Sequence[Strategy],
    terms: Sequence[AmountTerm],
    seed: int,
) -> StrategyDraws:
    """Posterior draws for these strategies. The cost is the total loss when no action has a loss."""

    def total_loss(decision: Decision, terms: Sequence[AmountTerm]) -> Array:
        rng = generator(seed, decision.cells, decision.prevalence)
        return information.simulate(decision, posterior, strategies, [], rng, terms).total

    total = total_loss(decision, terms)
    cost = total_loss(_lossless(decision), [term._replace(slope=_lossless(term.slope)) for term in terms])
    return StrategyDraws(total - cost, cost, total)


def _lossless(decision: Decision) -> Decision:
    return replace(decision, losses=decision.losses.with_table(0 * decision.losses.table))
