"""Which strategy is recommended, and what a reader must know about that choice."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from screening.analysis.rules.constraints import allow
from screening.analysis.rules.stage import StrategySearch
from screening.analysis.rules.wording import label
from screening.analysis.seeds import generator
from screening.labels import in_words
from screening.messages.grammar import listed
from screening.settings import Words
from screening.stats.decision import information
from screening.stats.decision.fixed import MOST_RULES
from screening.stats.decision.problem import Decision, Strategy, beats
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior

_NEARLY = 0.02  # of the loss that could be avoided
_EFFECTIVE_DRAWS = 4000  # that a sampled posterior can be relied on to hold
_MOST_COMPARED = 20
_ASSURED = 0.9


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
        """If not, nothing meets the constraints, and `best` is the nearest to doing so."""
        return bool(self.candidates.any())


def choose(search: StrategySearch, posterior: JointPosterior) -> Choice:
    strategies = [*search.ranked, *search.elsewhere]
    admitted = np.array([search.validation.tree_holds_up or not strategy.is_tree for strategy in strategies])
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
    """Within the budget if any is; then by the worst shortfall, the money beyond it, and the chance."""
    targets, decision = search.targets, search.decision
    assert targets

    def distance(one: Strategy) -> tuple[bool, float, float, float]:
        shortfall, excess = round(targets.shortfall_of(one), 12), _excess(decision, one)
        return not decision.affords(one), shortfall, excess, -targets.probability(one)

    return min((one for one in strategies if one.protocol.outset), key=distance, default=strategies[0])


def _excess(decision: Decision, strategy: Strategy) -> float:
    return max(decision.spending(strategy) - decision.budget, 0)


def none_meets(search: StrategySearch, nearest: Strategy) -> str:
    """The advice when nothing can be recommended."""
    assert search.targets
    failures = list(search.targets.failures(nearest))
    if not search.decision.affords(nearest):
        failures.append(f"it is over the budget by {_excess(search.decision, nearest):,.3g}")
    within = " within the budget" if np.isfinite(search.decision.budget) else ""
    name = label(search.decision, nearest)
    return f"No strategy meets the targets{within}. The nearest is {name}: {'; '.join(failures)}."


def _simplest_of_tied(
    decision: Decision, posterior: JointPosterior, in_order: Sequence[Strategy]
) -> Strategy:
    """Of those within twice their simulation error of the least loss. Then the tests' order decides."""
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
    margin = max(_NEARLY * (least - unavoidable), 0)
    near = [strategy for strategy in in_order if decision.total(strategy) <= least + margin]
    simplest = min(near, key=_complexity)
    return None if simplest is in_order[0] else simplest


def _doubts(search: StrategySearch, strategy: Strategy) -> Iterator[str]:
    for constraint in search.constraints:
        if not constraint.allows(strategy):
            yield constraint.breach
    if not strategy.is_tree:
        return
    if not search.validation.tree_holds_up:
        yield "On people left out of its fit, the tree does not beat the fixed strategies."
    if np.isnan(search.validation.losses).all():
        yield "The tree is not cross-validated, since there are no people's results to do it on."
    if search.tree and search.tree.approximate:
        within = "that meets the targets" if search.targets else "within the budget"
        yield f"From a Lagrangian search, so a slightly better tree {within} may exist."


def remarks(search: StrategySearch, choice: Choice, strategy: Strategy) -> Iterator[str]:
    """On one row of the ranking."""
    yield from _doubts(search, strategy)
    if strategy is choice.best and choice.simpler:
        yield f"The simpler {label(search.decision, choice.simpler)} comes within {_NEARLY:.0%} of this loss."


def _against_validation(search: StrategySearch, choice: Choice) -> Iterator[str]:
    """Under the shrunk prior the folds do not overrule a tree, but the reader hears when they disagree."""
    fixed = [int(place) for place in np.flatnonzero(choice.candidates) if not search.ranked[place].is_tree]
    if not choice.best.is_tree or not fixed:
        return
    tree = next(place for place, strategy in enumerate(search.ranked) if strategy.is_tree)
    of_tree, of_rule = search.validation.losses[[tree, fixed[0]]]
    if beats(of_rule, of_tree):
        rule = label(search.decision, search.ranked[fixed[0]])
        yield (
            f"On people left out of the fit, the tree lost {of_tree:,.4g} a person and the best fixed "
            f"strategy {of_rule:,.4g}, so {rule} may serve as well."
        )


def _free_tests(decision: Decision) -> Iterator[str]:
    """Where cost alone decides, a price that was forgotten decides too."""
    free = [test for test, price in zip(decision.tests, decision.prices.first, strict=True) if price == 0]
    if free and len(decision.tests) > 1:
        yield f"The cheapest strategy is chosen, and `costs` puts no price on {listed(free)}."


def caveats(search: StrategySearch, choice: Choice, words: Words) -> Iterator[str]:
    """On the recommendation."""
    yield from _doubts(search, choice.best)
    leader = next(strategy for strategy in search.ranked if search.allows(strategy))
    if leader is not choice.leader:
        yield "A decision tree looks better in these data, but not on people left out of its fit."
    yield from _against_validation(search, choice)
    if choice.best is not choice.leader:
        other = label(search.decision, choice.leader)
        yield f"{other} leads by less than its simulation error, so it is not preferred."
    for constraint in search.constraints:
        others = [other for other in search.constraints if other is not constraint]
        unconstrained = next(strategy for strategy in search.ranked if allow(others, strategy))
        if search.stated.has_losses and not constraint.allows(unconstrained):
            other = in_words(label(search.decision, unconstrained), words.positive, words.negative)
            yield f"With no {constraint.name}, {other} would do better."
    if search.targets and (chance := search.targets.probability(choice.best)) < _ASSURED:
        yield f"The probability that it truly meets the targets is only {chance:.0%}."
    if not search.stated.has_losses:
        yield from _free_tests(search.decision)
    if not search.complete:
        scope = f"the best {MOST_RULES} rules, each in its best order"
        scope += ", and the best few that meet the targets" if search.targets else ""
        yield f"The ranking and the chance of being best cover {scope}."
    if search.decision.maxima is not None:
        yield "Any strategy that the incomplete data do not identify is left out."
