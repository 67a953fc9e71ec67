"""The rows of `methods` for a scenario: how its strategies were valued, found and ranked."""

from collections.abc import Iterator, Sequence
from typing import Literal, cast, get_args

import numpy as np

from screening.analysis.ranking.robustness import WhatIf
from screening.analysis.ranking.uncertainty import Uncertainty
from screening.analysis.rules.stage import StrategySearch
from screening.messages.decisions.robustness import Outcome
from screening.messages.methods import ranking as sentences
from screening.messages.methods.base import Statement
from screening.settings import Range, Scenario
from screening.stats.decision.problem import Decision


def describe(
    asked: Scenario, search: StrategySearch, uncertainty: Uncertainty, what_ifs: Sequence[WhatIf]
) -> Iterator[Statement]:
    if asked.has_losses:
        yield sentences.RankedByLoss()
        yield _losses(asked)
    else:
        yield sentences.RankedByCost()
    yield _costs(asked, search.decision)
    yield _candidates(asked, search)
    if asked.budget is not None:
        yield sentences.Budget(asked.budget, asked.unit)
    if search.targets:
        yield sentences.Targets(search.targets.by_target, search.targets.assurance)
    if np.isfinite(search.validation.losses).any():
        yield sentences.CrossValidation(search.validation.folds)
    if uncertainty.ranged:
        yield sentences.RangesDrawn()
    if uncertainty.draws:
        measures = dict.fromkeys(value.measure for value in uncertainty.information)
        yield sentences.Simulation(uncertainty.draws, list(measures))
    if what_ifs:
        yield sentences.OneWaySensitivity()


def _amount(amount: float | Range) -> sentences.Amount:
    return sentences.Ranged(amount.value, amount.low, amount.high) if isinstance(amount, Range) else amount


def _losses(asked: Scenario) -> Statement:
    if asked.actions:
        by_action = {
            name: (_amount(one.diseased), _amount(one.healthy)) for name, one in asked.actions.items()
        }
        return sentences.ActionLosses(by_action, asked.unit)
    if asked.losses:
        by_outcome = {cast(Outcome, key): _amount(loss) for key, loss in asked.losses if loss}
        return sentences.OutcomeLosses(by_outcome, asked.threshold, asked.unit)
    treatment = asked.treatment
    assert treatment
    return sentences.TreatmentLosses(
        qaly_gain=_amount(treatment.qaly_gain),
        qaly_loss=_amount(treatment.qaly_loss) if treatment.qaly_loss else None,
        cost=_amount(treatment.cost),
        willingness_to_pay=_amount(treatment.willingness_to_pay),
        threshold=asked.threshold,
        unit=asked.unit,
    )


def _costs(asked: Scenario, decision: Decision) -> Statement:
    """The sentence on prices and harms, without those of tests that the scenario does not offer."""
    markers = decision.marker_names
    offered = {*decision.tests, *(markers[test] for test in decision.tests)}
    absent = {*markers, *markers.values()} - offered
    prices = [
        sentences.Price(key, item, _amount(price))
        for key in get_args(sentences.PriceKey)
        for item, price in getattr(asked, key).items()
        if item not in absent
    ]
    harms = {item: _amount(harm) for item, harm in asked.harms.items() if item not in absent}
    return sentences.Costs(prices, harms, asked.unit)


def _candidates(asked: Scenario, search: StrategySearch) -> Statement:
    rules: Literal["single test", "combinations"] | None = None
    if asked.search:
        rules = "combinations" if len(search.decision.cut_offs) > 1 else "single test"
    tree: Literal["exact", "approximate"] | None = None
    if search.tree and len(search.decision.tests) > 1:
        tree = "approximate" if search.tree.approximate else "exact"
    return sentences.Candidates(len(asked.strategies), rules, tree, no_test=asked.has_losses)
