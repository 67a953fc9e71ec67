"""Which of the ranked strategies is recommended, and whether a simpler one is nearly as good."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from screening.analysis.rules.stage import StrategySearch
from screening.analysis.seeds import generator
from screening.stats.decision import information
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior

NEARLY_AS_GOOD = 0.02  # of the loss that could be avoided
_EFFECTIVE_DRAWS = 4000  # that a sampled posterior can be relied on to hold
_MOST_COMPARED = 20


class Choice(NamedTuple):
    strategies: list[Strategy]  # the ranked ones, and then those that are best elsewhere
    admitted: Array  # false for a tree that did not hold up under validation
    eligible: Array  # admitted, and within the constraints
    candidates: Array  # eligible, and ranked
    leader: Strategy  # the candidate with the least total loss
    best: Strategy  # the leader, or a simpler one that simulation cannot tell from it
    simpler: Strategy | None  # nearly as good, with fewer different tests

    @property
    def recommends(self) -> bool:
        """Whether any strategy meets the constraints. If none does, `best` is the nearest to doing so."""
        return bool(self.candidates.any())


def choose(search: StrategySearch, posterior: JointPosterior) -> Choice:
    strategies = [*search.ranked, *search.elsewhere]
    admitted = np.array([search.validation.tree_admitted or not strategy.is_tree for strategy in strategies])
    eligible = admitted & np.array([search.allows(strategy) for strategy in strategies])
    candidates = eligible & (np.arange(len(strategies)) < len(search.ranked))
    in_order = [strategies[place] for place in np.flatnonzero(candidates)]
    if not in_order:
        nearest = _nearest(search, [one for one, ok in zip(search.ranked, admitted, strict=False) if ok])
        return Choice(strategies, admitted, eligible, candidates, nearest, nearest, None)
    best = in_order[0] if posterior.exact else _simplest_of_tied(search.decision, posterior, in_order)
    simpler = _simpler(search.decision, in_order[[one is best for one in in_order].index(True) :])
    return Choice(strategies, admitted, eligible, candidates, in_order[0], best, simpler)


def _nearest(search: StrategySearch, strategies: Sequence[Strategy]) -> Strategy:
    """The strategy nearest to the targets.

    Within the budget if any is; then by the worst shortfall, the excess spending, and `p_meets_targets`.
    """
    targets, decision = search.targets, search.decision
    assert targets

    def distance(one: Strategy) -> tuple[bool, float, float, float]:
        shortfall, excess = round(targets.worst_shortfall(one), 12), excess_spending(decision, one)
        return not decision.affords(one), shortfall, excess, -targets.probability(one)

    return min((one for one in strategies if one.protocol.outset), key=distance, default=strategies[0])


def excess_spending(decision: Decision, strategy: Strategy) -> float:
    """By how much the strategy's spending on tests is over the budget, or 0."""
    return max(decision.spending(strategy) - decision.budget, 0)


def _simplest_of_tied(
    decision: Decision, posterior: JointPosterior, in_order: Sequence[Strategy]
) -> Strategy:
    """The simplest strategy within two Monte Carlo errors of the least loss; of equals, by tests' order."""
    close = in_order[:_MOST_COMPARED]
    draws = information.simulate(decision, posterior, close, [], generator(0, decision.cells)).truth.total
    errors = (draws - draws[:, :1]).std(axis=0) / np.sqrt(min(len(draws), _EFFECTIVE_DRAWS))
    gaps = np.array([decision.total(strategy) for strategy in close]) - decision.total(close[0])
    tied = [
        close[0],
        *(strategy for strategy, within in zip(close, gaps < 2 * errors, strict=True) if within),
    ]
    return min(tied, key=lambda one: (_complexity(one), one.protocol.rule.tests if one.protocol.rule else ()))


def _complexity(strategy: Strategy) -> float:
    rule = strategy.protocol.rule
    if strategy.is_tree:
        return np.inf
    return len(rule.tests) if rule else 0


def _simpler(decision: Decision, in_order: Sequence[Strategy]) -> Strategy | None:
    least = decision.total(in_order[0])
    unavoidable = decision.losses.table.min(axis=0) @ decision.mix
    margin = max(NEARLY_AS_GOOD * (least - unavoidable), 0)
    near = [strategy for strategy in in_order if decision.total(strategy) <= least + margin]
    simplest = min(near, key=_complexity)
    return None if simplest is in_order[0] else simplest
