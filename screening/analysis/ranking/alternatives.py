"""The alternatives of a one-way sensitivity analysis: the decision problem with one assumption changed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, get_args

import numpy as np

from screening import labels
from screening.analysis.panel import Panel, columns
from screening.analysis.prevalence.alternative_accuracy import SPREAD, current
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.rules.problem import losses_of, prices_of
from screening.messages.base import NO_NOTES, Notes
from screening.messages.decisions import robustness as messages
from screening.messages.notes import Status
from screening.settings import Range, Scenario
from screening.stats import dependence
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array
from screening.stats.distributions.margins import scaled_by_level

DEPENDENCE = 0.5
_OUTCOMES: dict[tuple[int, int], messages.Outcome] = {  # by action and status
    (0, 0): "false_negative",
    (1, 1): "false_positive",
    (1, 0): "true_positive",
    (0, 1): "true_negative",
}


class Alternative(NamedTuple):
    assumption: str
    name: str
    change: messages.Change
    decision: Decision
    note: Notes = NO_NOTES


def ends(amount: float | Range, origin: float = 0) -> dict[str, float]:
    """The low and high values to try: a range's limits, or else half and twice as far from the origin."""
    if isinstance(amount, Range):
        return {"low": amount.low, "high": amount.high}
    low, high = sorted(origin + factor * (amount - origin) for factor in (0.5, 2))
    return {"low": low, "high": high}


def generate(
    scenario: ScenarioFit, asked: Scenario, decision: Decision, recommended: Strategy, panel: Panel
) -> Iterator[Alternative]:
    """Every alternative. The many prices come last, since the search for trees may not reach to the end."""
    yield from _prevalences(decision)
    if asked.treatment:
        yield from _treatments(asked, decision, panel)
    elif asked.actions:
        yield from _action_losses(asked, decision)
    elif asked.losses:
        yield from _losses(asked, decision)
    yield from _dependence(scenario, decision, recommended)
    yield from _accuracies(scenario, decision, panel)
    yield from _costs(asked, decision, panel)
    yield from _harms(asked, decision, panel)


def _prevalences(decision: Decision) -> Iterator[Alternative]:
    for name, odds in ends(decision.prevalence / (1 - decision.prevalence)).items():
        prevalence = odds / (1 + odds)
        change = messages.OtherPrevalence(float(prevalence))
        yield Alternative("prevalence", name, change, replace(decision, prevalence=prevalence))


def _losses(asked: Scenario, decision: Decision) -> Iterator[Alternative]:
    """The losses of the two errors, and any other that has a range."""
    for place, outcome in _OUTCOMES.items():
        stated = asked.ranges.get(("losses", outcome))
        if stated or outcome in ("false_negative", "false_positive"):
            for name, amount, changed in _with_other_loss(decision, place, stated):
                yield Alternative(outcome, name, messages.OtherLoss(outcome, amount, asked.unit), changed)


def _action_losses(asked: Scenario, decision: Decision) -> Iterator[Alternative]:
    losses, ranges = decision.losses, asked.ranges
    for row, action in enumerate(losses.actions):
        for column, status in enumerate(get_args(Status)):
            stated = ranges.get(("actions", action, status))
            if stated or losses.table[row, column] != losses.origin:
                for name, amount, changed in _with_other_loss(decision, (row, column), stated):
                    change = messages.OtherActionLoss(action, status, amount, asked.unit)
                    yield Alternative(labels.loss_of(action, status), name, change, changed)


def _with_other_loss(
    decision: Decision, place: tuple[int, int], stated: Range | None
) -> Iterator[tuple[str, float, Decision]]:
    """The decision with one loss low, then high. Losses count from `origin`, so a constant has no effect."""
    losses = decision.losses
    for name, amount in ends(stated or float(losses.table[place]), losses.origin).items():
        table = losses.table.copy()
        table[place] = amount
        yield name, amount, replace(decision, losses=losses.with_table(table))


def _treatments(asked: Scenario, decision: Decision, panel: Panel) -> Iterator[Alternative]:
    treatment = asked.treatment
    assert treatment
    if asked.threshold is not None:  # the amount that it stands for is held while the others move
        qaly_loss = (decision.losses.harm - float(treatment.cost)) / float(treatment.willingness_to_pay)
        if qaly_loss >= 0:  # otherwise treatment would do the healthy good, so the threshold itself is held
            treatment = treatment.model_copy(update={"qaly_loss": qaly_loss})
            asked = asked.model_copy(update={"threshold": None})
    for key in get_args(messages.TreatmentKey):
        stated = getattr(treatment, key)
        if not stated:
            continue
        for name, amount in ends(stated).items():
            other_treatment = treatment.model_copy(update={key: amount})
            other = asked.model_copy(update={"treatment": other_treatment})
            prices = prices_of(other, decision.tests, panel)
            changed = replace(decision, losses=losses_of(other), prices=prices)
            yield Alternative(key, name, messages.OtherTreatment(key, amount, asked.unit), changed)


def _costs(asked: Scenario, decision: Decision, panel: Panel) -> Iterator[Alternative]:
    """Each price low and high. A test's first and follow-up prices move together, a joint price alone."""
    stated = {key: getattr(asked, key) for key in ("costs", "follow_up_costs", "simultaneous_costs")}
    for item in asked.costs | asked.follow_up_costs | asked.simultaneous_costs:
        own = {key: prices[item] for key, prices in stated.items() if prices.get(item)}
        is_offered = all(set(panel.named(name)) & set(decision.tests) for name in panel.bundle(item))
        if not own or not is_offered:
            continue
        for name in ("low", "high"):
            amounts = {key: ends(price)[name] for key, price in own.items()}
            other = asked.model_copy(update={key: stated[key] | {item: amounts[key]} for key in own})
            changed = replace(decision, prices=prices_of(other, decision.tests, panel))
            change = messages.OtherCost(item, next(iter(amounts.values())), asked.unit)
            yield Alternative(labels.cost_of(item), name, change, changed)


def _harms(asked: Scenario, decision: Decision, panel: Panel) -> Iterator[Alternative]:
    for item, stated in asked.harms.items():
        if not isinstance(stated, Range) or not set(panel.named(item)) & set(decision.tests):
            continue
        for name, amount in ends(stated).items():
            prices = prices_of(asked.with_amount(("harms", item), amount), decision.tests, panel)
            change = messages.OtherHarm(item, amount)
            yield Alternative(labels.harm_of(item), name, change, replace(decision, prices=prices))


def _dependence(scenario: ScenarioFit, decision: Decision, recommended: Strategy) -> Iterator[Alternative]:
    protocol = recommended.protocol
    given = {decision.tests[test] for test in (*protocol.outset, *np.flatnonzero(protocol.later.any(axis=0)))}
    if sum(bool(given & set(group)) for group in scenario.groups) > 1:
        posterior = dependence.joined(scenario.independent, scenario.groups, DEPENDENCE)
        change = messages.OtherDependence(DEPENDENCE)
        yield Alternative("dependence", str(DEPENDENCE), change, replace(decision, cells=posterior.cells))


def _accuracies(scenario: ScenarioFit, decision: Decision, panel: Panel) -> Iterator[Alternative]:
    uniform = _with_rates(decision, scenario, scenario.uniform_rates, panel)
    note = NO_NOTES if scenario.uniform_rates else Notes(messages.UniformPriorMovesNothing())
    yield Alternative("prior", "uniform", messages.UniformPrior(), uniform, note)
    if scenario.rates_elsewhere:
        elsewhere = _with_rates(decision, scenario, scenario.rates_elsewhere, panel)
        note = Notes(messages.AssumedSpread(SPREAD))
        yield Alternative("setting", "another", messages.OtherSetting(), elsewhere, note)


def _with_rates(
    decision: Decision, scenario: ScenarioFit, moved: Mapping[str, Array], panel: Panel
) -> Decision:
    """The cells scaled to other rates of positives, with the odds ratios between tests kept."""
    if not moved:
        return decision
    rates = current(scenario.posterior) | dict(moved)
    levels, margins = [], []
    for block in scenario.independent.blocks:
        for places in panel.by_marker(block.tests):
            cuts = [block.tests[place] for place in places]
            strictest_first = np.sort([rates[cut] for cut in cuts], axis=0).T
            levels.append((~decision.results[:, columns(cuts, decision.tests)]).sum(axis=1))
            margins.append(np.diff(strictest_first, prepend=0, append=1)[None])
    return replace(decision, cells=scaled_by_level(decision.cells[None], levels, margins)[0])
