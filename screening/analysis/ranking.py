"""Stage 5: the strategies ranked by total loss, and the recommendation."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from screening.analysis import post_test, rules, scenarios, terms, uncertainty
from screening.analysis.dataset import Dataset
from screening.analysis.names import advice
from screening.analysis.rows import sentences
from screening.analysis.rules import Solved
from screening.analysis.scenarios import Setting
from screening.stats.decision.fixed import MOST_RULES
from screening.stats.decision.frontier import frontier
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array, Beta, Intervals

_HAIR = 0.02  # of the loss that could be avoided


def run(dataset: Dataset) -> None:
    for number, setting in enumerate(scenarios.settings(dataset)):
        answer: dict[str, Any] = {"stratum": setting.stratum, "note": sentences(*setting.notes)}
        solved = (
            rules.solved(dataset, number)
            if dataset.settings.scenarios[setting.scenario].wants_decision
            else None
        )
        if solved:
            answer |= _rank(dataset, setting, solved)
        post_test.publish(dataset, setting, solved.decision.losses if solved else None)
        belief = setting.belief
        if isinstance(belief.prevalence, Beta):
            _, lower, upper = belief.prevalence.interval(dataset.level)
        else:
            _, lower, upper = Intervals.around(belief.mean_prevalence, belief.prevalence, dataset.level)
        dataset.rows.add(
            "scenarios", **setting.keys, prevalence=belief.mean_prevalence, lower=lower, upper=upper, **answer
        )


def _rank(dataset: Dataset, setting: Setting, solved: Solved) -> dict[str, Any]:
    decision, ranked = solved.decision, len(solved.strategies)
    every, losses = [*solved.strategies, *solved.elsewhere], decision.losses
    admitted = np.array([solved.trusted or not strategy.is_tree for strategy in every])
    affordable = np.array([decision.affords(strategy) for strategy in every])
    eligible = [
        strategy for strategy, ok in zip(solved.strategies, admitted & affordable, strict=False) if ok
    ]
    best, simpler = eligible[0], _simpler(decision, eligible)

    se, sp = np.array([strategy.accuracy(losses) for strategy in every]).T
    loss, cost, count = (
        np.array([(s.loss(losses), s.protocol.cost, s.protocol.count) for s in every]) @ decision.mix
    ).T
    information = (losses.table @ decision.mix).min() - loss
    on_cost, icer = _frontier(cost, loss, admitted)
    # Whatever the actions, calling everybody negative or everybody positive are the ends of the ROC frontier.
    on_roc, _ = _frontier(
        np.append(1 - sp, [0, 1]), np.append(1 - se, [1, 0]), np.append(admitted & ~np.isnan(se), [True] * 2)
    )
    numbers = {
        "sensitivity": se,
        "specificity": sp,
        "tests_per_person": count,
        "testing_cost": cost,
        "decision_loss": loss,
        "total_loss": loss + cost,
        "information_value": information,
        "inb": information - cost,
        "within_budget": affordable,
        "roc_frontier": on_roc,
        "cost_frontier": on_cost,
        "icer": icer,
        **uncertainty.publish(dataset, setting, decision, every, admitted & affordable, ranked),
    }
    dataset.rows.add(
        "ranking",
        **setting.keys,
        strategy=[strategy.name for strategy in solved.strategies],
        rank=list(range(1, ranked + 1)),
        recommended=[strategy is best for strategy in solved.strategies],
        **{name: values[:ranked] for name, values in numbers.items()},
        validated_loss=solved.validated,
        note=[
            sentences(
                *_remarks(solved, strategy), _nearly(simpler) if strategy is best else None, *setting.notes
            )
            for strategy in solved.strategies
        ],
    )
    terms.publish(dataset, setting, decision, every, best, admitted)
    return {
        "threshold": losses.threshold,
        "budget": dataset.settings.scenarios[setting.scenario].budget,
        "strategy": best.name,
        "advice": advice(decision, best),
        "alternative": simpler and simpler.name,
        "note": sentences(*_caveats(solved, best), *setting.notes),
    }


def _frontier(x: Array, y: Array, among: Array) -> tuple[Array, Array]:
    on, ratio = np.zeros(len(x), bool), np.full(len(x), np.nan)
    on[among], ratio[among] = frontier(x[among], y[among])
    return on, ratio


def _simpler(decision: Decision, eligible: list[Strategy]) -> Strategy | None:
    """The strategy with the fewest different tests within a hair of the best, if it is not the best."""

    def intricacy(strategy: Strategy) -> float:
        rule = strategy.protocol.rule
        return np.inf if strategy.is_tree else len(rule.tests) if rule else 0

    least = decision.total(eligible[0])
    hair = _HAIR * (least - decision.losses.table.min(axis=0) @ decision.mix)
    simplest = min((s for s in eligible if decision.total(s) <= least + max(hair, 0)), key=intricacy)
    return None if simplest is eligible[0] else simplest


def _nearly(simpler: Strategy | None) -> str | None:
    return f"The simpler {simpler.name} comes within {_HAIR:.0%} of this loss." if simpler else None


def _remarks(solved: Solved, strategy: Strategy) -> Iterator[str]:
    if not solved.decision.affords(strategy):
        yield "Over the budget."
    if strategy.is_tree and not solved.trusted:
        yield "On people left out of its fit, the tree does not beat the fixed strategies."
    if strategy.is_tree and np.isnan(solved.validated).all():
        yield "The tree is not cross-validated, since there are no people's results to do it on."
    if strategy.is_tree and solved.approximate:
        yield "From a Lagrangian search, so a slightly better tree within the budget may exist."


def _caveats(solved: Solved, best: Strategy) -> Iterator[str]:
    yield from _remarks(solved, best)
    leader = next(strategy for strategy in solved.strategies if solved.decision.affords(strategy))
    if leader is not best:
        yield "A decision tree looks better in these data, but not on people left out of its fit."
    if not solved.decision.affords(solved.strategies[0]):
        yield f"With no budget, {solved.strategies[0].name} would do better."
    if not solved.complete:
        yield (
            f"The ranking and the chance of being best cover the best {MOST_RULES} rules, each in its best "
            "order."
        )
    if solved.decision.maxima is not None:
        yield "Any strategy that the incomplete data do not identify is left out."
