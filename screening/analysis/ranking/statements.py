"""How a scenario's strategies were found, ranked and doubted, said from what was done."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from screening import labels
from screening.analysis.methods import Statement, exactly, said, some
from screening.analysis.ranking.robustness import WhatIf
from screening.analysis.ranking.uncertainty import Uncertainty
from screening.analysis.rules.stage import StrategySearch
from screening.messages import literature
from screening.messages.grammar import counted, listed_in_full
from screening.settings import Range, Scenario

_PRICES = {"costs": "", "follow_up_costs": " as a follow-up", "simultaneous_costs": " together"}
_WORTH = {
    "evpi": "perfect information",
    "evppi": "partial perfect information",
    "evsi": "sample information",
}


def describe(
    asked: Scenario, search: StrategySearch, doubt: Uncertainty, what_ifs: Sequence[WhatIf]
) -> Iterator[Statement]:
    if asked.has_losses:
        text = "strategies were ranked by their expected loss per person plus the cost of the tests given"
        yield said("ranking", text, literature.BOTTCHER_FELDER)
        yield said("losses", _losses(asked))
    else:
        yield said("ranking", "strategies were ranked by the expected cost of the tests given")
    yield said("costs", _costs(asked, search.decision.tests, search.decision.marker_names))
    yield said("search", _searched(asked, search))
    yield from _constraints(asked)
    if np.isfinite(search.validation.losses).any():
        folds = search.validation.folds
        yield said("validation", f"the choice of strategy was checked by {folds}-fold cross-validation")
    yield from _doubts(asked, doubt)
    if what_ifs:
        yield said("robustness", "the recommendation was sought again with one assumption changed at a time")


def _amount(amount: float | Range, unit: str | None) -> str:
    if isinstance(amount, Range):
        value, low, high = (_amount(one, unit) for one in (amount.value, amount.low, amount.high))
        return f"{value} (95% range {low} to {high})"
    return labels.money(exactly(amount), unit)


def _losses(asked: Scenario) -> str:
    unit = asked.unit
    if asked.actions:
        each = "; ".join(
            f"{_amount(one.diseased, unit)} and {_amount(one.healthy, unit)} for “{name}”"
            for name, one in asked.actions.items()
        )
        return f"the losses with and without the condition were {each}"
    if asked.losses:
        outcomes = dict(asked.losses).items()
        parts = [f"{_amount(loss, unit)} for a {key.replace('_', ' ')}" for key, loss in outcomes if loss]
        text = f"the {'losses were' if len(parts) > 1 else 'loss was'} {listed_in_full(parts or ['0'])}"
    else:
        assert asked.treatment
        given = asked.treatment
        parts = [f"gain a case {_amount(given.qaly_gain, None)} QALYs"]
        if given.qaly_loss:
            parts.append(f"lose a healthy person {_amount(given.qaly_loss, None)} QALYs")
        parts.append(f"cost {_amount(given.cost, unit)}")
        worth = _amount(given.willingness_to_pay, unit)
        text = f"treatment was taken to {listed_in_full(parts)}, at {worth} per QALY"
    if asked.threshold is not None:
        text += f", with a treatment threshold of {exactly(100 * asked.threshold)}%"
    return text


def _costs(asked: Scenario, tests: Sequence[str], markers: Mapping[str, str]) -> str:
    """A price that was stated for a test that the scenario does not offer played no part."""
    every = {*markers, *markers.values()}
    absent = every - {*tests, *(markers[test] for test in tests)}
    parts = [
        f"{_amount(price, asked.unit)} for {item}{when}"
        for key, when in _PRICES.items()
        for item, price in getattr(asked, key).items()
        if item not in absent
    ]
    harms = [
        f"{_amount(harm, None)} QALYs for {item}" for item, harm in asked.harms.items() if item not in absent
    ]
    text = f"testing cost {some(parts)}" if parts else "tests were taken to cost nothing"
    return text + (f", with harms of {some(harms)}" if harms else "")


def _searched(asked: Scenario, search: StrategySearch) -> str:
    several = len(set(search.decision.markers)) > 1
    parts = ["giving no test"] * asked.has_losses
    if asked.strategies:
        parts.append(counted(len(asked.strategies), "stated strategy", "stated strategies"))
    if asked.search:
        parts += ["each test alone", "fixed combinations of tests"] if several else ["the test alone"]
    if search.tree and len(search.decision.tests) > 1:
        how = "an approximate search" if search.tree.approximate else "an exact search"
        parts.append(f"the best decision tree, found by {how}")
    return f"the candidates were {listed_in_full(parts)}"


def _constraints(asked: Scenario) -> Iterator[Statement]:
    if asked.budget is not None:
        yield said("budget", f"the tests' expected price was limited to {_amount(asked.budget, asked.unit)}")
    if targets := asked.targets:
        least = [
            f"{exactly(100 * value)}% for the {labels.TARGET_NAMES[key]}"
            for key, value in targets.minimums.items()
        ]
        text = f"a strategy was eligible only if its expected values reached {listed_in_full(least)}"
        if targets.assurance:
            text += f", with a posterior probability of at least {exactly(100 * targets.assurance)}%"
        yield said("targets", text)


def _doubts(asked: Scenario, doubt: Uncertainty) -> Iterator[Statement]:
    if doubt.ranged:
        yield said("ranges", "amounts with a range were drawn independently from Gamma distributions")
    if not doubt.draws:
        return
    found = "the uncertainty of the outcomes was found"
    if doubt.information:
        values = listed_in_full(list(dict.fromkeys(_WORTH[one.measure] for one in doubt.information)))
        found = f"the probability of being best and the expected values of {values} were found"
    yield said("simulation", f"{found} from {doubt.draws:,} posterior draws", simulated=True)
