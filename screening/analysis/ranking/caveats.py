"""The notes on each ranked strategy and on the recommendation, or why there is no recommendation."""

from collections.abc import Iterator

import numpy as np

from screening.analysis.ranking.advice import name_in_sentence
from screening.analysis.ranking.choice import NEARLY_AS_GOOD, Choice, excess_spending
from screening.analysis.rules.constraints import allow
from screening.analysis.rules.stage import StrategySearch
from screening.analysis.rules.strategy_labels import label
from screening.messages.base import Note
from screening.messages.decisions import recommendation, strategies, targets
from screening.settings import Words
from screening.stats.decision.fixed import MOST_RULES
from screening.stats.decision.problem import Decision, Strategy, beats

_ASSURED = 0.9  # a lower probability of meeting the targets gets a note


def on_strategy(search: StrategySearch, choice: Choice, strategy: Strategy) -> Iterator[Note]:
    """The notes on one row of the ranking."""
    yield from _weaknesses(search, strategy)
    if strategy is choice.best and choice.simpler:
        yield strategies.SimplerStrategy(label(search.decision, choice.simpler), NEARLY_AS_GOOD)


def on_recommendation(search: StrategySearch, choice: Choice, words: Words) -> Iterator[Note]:
    """The notes on the scenario's row."""
    yield from _weaknesses(search, choice.best)
    leader = next(strategy for strategy in search.ranked if search.allows(strategy))
    if leader is not choice.leader:
        yield recommendation.TreeNotRecommended()
    yield from _against_validation(search, choice)
    if choice.best is not choice.leader:
        yield recommendation.LeadWithinSimulationError(label(search.decision, choice.leader))
    if search.stated.has_losses:
        yield from _binding_constraints(search, words)
    if search.targets and (chance := search.targets.probability(choice.best)) < _ASSURED:
        yield recommendation.TargetsUncertain(chance)
    if not search.stated.has_losses:
        yield from _unpriced_tests(search.decision)
    if not search.complete:
        yield recommendation.RankingTruncated(MOST_RULES, has_targets=bool(search.targets))
    if search.decision.maxima is not None:
        yield recommendation.UnidentifiedStrategiesLeftOut()


def no_recommendation(search: StrategySearch, nearest: Strategy) -> Note:
    """What stands in place of the advice when no strategy meets the targets."""
    assert search.targets
    decision = search.decision
    shortfalls = list(search.targets.failures(nearest))
    if not decision.affords(nearest):
        shortfalls.append(targets.AboveBudget(excess_spending(decision, nearest)))
    has_budget = bool(np.isfinite(decision.budget))
    return targets.NoStrategyMeetsTargets(label(decision, nearest), shortfalls, has_budget)


def _weaknesses(search: StrategySearch, strategy: Strategy) -> Iterator[Note]:
    for constraint in search.constraints:
        if not constraint.allows(strategy):
            yield constraint.breach
    if not strategy.is_tree:
        return
    if not search.validation.tree_admitted:
        yield strategies.TreeFailsValidation()
    if np.isnan(search.validation.losses).all():
        yield strategies.TreeNotValidated()
    if search.tree and search.tree.approximate:
        yield strategies.TreeApproximate(has_targets=bool(search.targets))


def _against_validation(search: StrategySearch, choice: Choice) -> Iterator[Note]:
    """A note if cross-validation favours a rule: under the shrunk prior it does not overrule a tree."""
    fixed = [int(place) for place in np.flatnonzero(choice.candidates) if not search.ranked[place].is_tree]
    if not choice.best.is_tree or not fixed:
        return
    tree = next(place for place, strategy in enumerate(search.ranked) if strategy.is_tree)
    tree_loss, rule_loss = search.validation.losses[[tree, fixed[0]]].tolist()
    if beats(rule_loss, tree_loss):
        rule = label(search.decision, search.ranked[fixed[0]])
        yield recommendation.RuleValidatesBetter(rule, tree_loss, rule_loss)


def _binding_constraints(search: StrategySearch, words: Words) -> Iterator[Note]:
    """A note on each constraint that alone keeps out a better strategy."""
    for constraint in search.constraints:
        others = [other for other in search.constraints if other is not constraint]
        unconstrained = next(strategy for strategy in search.ranked if allow(others, strategy))
        if not constraint.allows(unconstrained):
            better = name_in_sentence(search.decision, unconstrained, words)
            yield recommendation.ConstraintBinds(constraint.name, better)


def _unpriced_tests(decision: Decision) -> Iterator[Note]:
    """A note on tests without a price: where cost alone decides, a forgotten price decides too."""
    free = [test for test, price in zip(decision.tests, decision.prices.first, strict=True) if price == 0]
    if free and len(decision.tests) > 1:
        yield recommendation.UnpricedTests(free)
