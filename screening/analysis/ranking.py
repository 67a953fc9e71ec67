"""Stage 5: the strategies ranked by total loss, and the recommendation."""

from typing import Any

import numpy as np

from screening.analysis import rules, scenarios, terms
from screening.analysis.dataset import Dataset
from screening.analysis.names import advice
from screening.analysis.rows import sentences
from screening.analysis.scenarios import Setting
from screening.stats.beta import Beta, Interval


def run(dataset: Dataset) -> None:
    for number, setting in enumerate(scenarios.settings(dataset)):
        answer: dict[str, Any] = {"note": sentences(*setting.notes)}
        if dataset.settings.scenarios[setting.scenario].wants_decision:
            answer |= _rank(dataset, setting, rules.solved(dataset, number))
        belief = setting.belief
        if isinstance(belief.prevalence, Beta):
            _, lower, upper = belief.prevalence.interval(dataset.level)
        else:
            _, lower, upper = Interval.around(belief.mean_prevalence, belief.prevalence, dataset.level)
        dataset.rows.add(
            "scenarios", **setting.keys, prevalence=belief.mean_prevalence, lower=lower, upper=upper, **answer
        )


def _rank(dataset: Dataset, setting: Setting, solved: rules.Solved) -> dict[str, Any]:
    decision, strategies = solved.decision, solved.strategies
    mix, losses = decision.mix, decision.losses
    best = next(strategy for strategy in strategies if decision.affords(strategy))
    se, sp = np.array([strategy.accuracy(losses) for strategy in strategies]).T
    loss, cost, count = (
        np.array([(s.loss(losses), s.protocol.cost, s.protocol.count) for s in strategies]) @ mix
    ).T
    information = (losses.table @ mix).min() - loss
    dataset.rows.add(
        "ranking",
        **setting.keys,
        strategy=[strategy.name for strategy in strategies],
        rank=list(range(1, len(strategies) + 1)),
        recommended=[strategy is best for strategy in strategies],
        sensitivity=se,
        specificity=sp,
        tests_per_person=count,
        testing_cost=cost,
        decision_loss=loss,
        total_loss=loss + cost,
        information_value=information,
        inb=information - cost,
        within_budget=[bool(decision.affords(strategy)) for strategy in strategies],
        note=sentences(*setting.notes),
    )
    terms.publish(dataset, setting, decision, strategies, best, rejected=None)
    return {
        "threshold": losses.threshold,
        "budget": dataset.settings.scenarios[setting.scenario].budget,
        "strategy": best.name,
        "advice": advice(decision, best),
    }
