"""Stage 4: the strategies of each scenario, and the regions in which each is best."""

from typing import NamedTuple

import numpy as np

from screening.analysis import scenarios
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.decisions import decision_of
from screening.analysis.scenarios import Setting
from screening.stats.decision import Decision, Strategy
from screening.stats.ranking import Fixed
from screening.stats.regions import Axis, Region, regions


class Solved(NamedTuple):
    decision: Decision
    strategies: list[Strategy]  # best first


def run(dataset: Dataset) -> None:
    for number, setting in enumerate(scenarios.settings(dataset)):
        if dataset.settings.scenarios[setting.scenario].wants_decision:
            solved(dataset, number)


@fitted
def solved(dataset: Dataset, number: int) -> Solved:
    setting = scenarios.settings(dataset)[number]
    decision = decision_of(dataset, setting)
    fixed = Fixed(decision)
    axes: tuple[Axis, ...] = ("prevalence", "threshold") if decision.losses.binary else ("prevalence",)
    for axis in axes:
        _publish(dataset, setting, decision, axis, regions(decision, axis, fixed.best)[0], "")
    return Solved(decision, decision.in_order(fixed.contenders(decision)))


def _publish(
    dataset: Dataset, setting: Setting, decision: Decision, axis: Axis, found: list[Region], note: str
) -> None:
    start, end = np.array([region[:2] for region in found]).T
    shared = {**setting.keys, "strategy": [region.strategy.name for region in found], "note": note}
    dataset.rows.add("regions", **shared, axis=axis, start=start, end=end)
    if axis == "threshold":
        true_negative = decision.losses.table[0, 1]
        with np.errstate(divide="ignore"):
            start, end = (true_negative + decision.losses.benefit * t / (1 - t) for t in (start, end))
        dataset.rows.add("regions", **shared, axis="false_positive_loss", start=start, end=end)
