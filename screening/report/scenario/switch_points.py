"""The prevalences and thresholds at which another of the strategies in the figures becomes the best.

Along either axis every loss, price and target is a straight line, held here as its values at 0 and at 1.
"""

from typing import NamedTuple

import numpy as np

from screening.report.scenario.view import ScenarioView
from screening.stats.distributions.beta import Array

_ROUNDING = 1e-10  # relative; the tables hold twelve digits


class Limit(NamedTuple):
    side: str  # below or above
    value: float
    successor: str | None = None  # the strategy that is best just beyond it, unless it breaches something
    breach: str | None = None  # a key of `ScenarioView.requirements` that it no longer meets there


def along(scenario: ScenarioView, axis: str) -> list[Limit] | None:
    """The nearest limit on each side. None if the tables cannot tell, or if the recommendation is tied."""
    if scenario.asked.targets and scenario.asked.targets.assurance:
        return None
    here, own, losses = scenario.row[axis], scenario.place_of_best, _losses(scenario, axis)
    requirements = scenario.requirements
    if axis == "threshold":
        mix = [1 - scenario.row["prevalence"], scenario.row["prevalence"]]
        requirements = {name: np.outer(lines @ mix, [1, 1]) for name, lines in requirements.items()}

    leads = losses[own] - losses
    leads[np.abs(leads) <= _ROUNDING * np.maximum(np.abs(losses), np.abs(losses[own]))] = 0
    spans = np.array([_positive(lines) for lines in (leads, *requirements.values())])
    starts, ends = spans[:, 0].max(axis=0), spans[:, 1].min(axis=0)  # where each is allowed, and better
    rivals = np.flatnonzero(starts < ends)
    if ((starts[rivals] < here - _ROUNDING * here) & (here + _ROUNDING * here < ends[rivals])).any():
        return None

    found = []
    for side, way, edges in (("below", -1, ends), ("above", 1, starts)):
        beyond = [i for i in rivals if way * ((starts[i] + ends[i]) / 2 - here) > 0]
        # Of those that cross at one point, the steepest is the best after it.
        beyond.sort(key=lambda i: (way * _rounded(edges[i]), -way * (leads[i, 1] - leads[i, 0])))
        limits = [Limit(side, float(edges[i]), scenario.names[i]) for i in beyond[:1]]
        for name, span in zip(requirements, spans[1:, int(way > 0), own], strict=True):
            limits += [Limit(side, float(span), breach=name)] * bool(0 < span < 1)
        found += sorted(limits, key=lambda limit: way * limit.value)[:1]
    return found


def _rounded(edge: float) -> float:
    """Rounds to nine significant digits, so that crossings which differ only by rounding count as one."""
    return float(np.format_float_scientific(edge, precision=8))


def _losses(scenario: ScenarioView, axis: str) -> Array:
    """Each strategy's loss at 0 and at 1. Along the threshold t it is scaled by 1 − t, which keeps order."""
    if axis == "threshold":
        (gain,), (alarm,) = scenario.net_benefit_lines(np.array([scenario.row["prevalence"]]))
        return np.column_stack([1 - gain, alarm])
    by_status = np.array([(term["loss_diseased"], term["loss_healthy"]) for term in scenario.terms])
    return (by_status + scenario.costs)[:, ::-1]


def _positive(lines: Array) -> tuple[Array, Array]:
    """For each line, the start and end of the part of [0, 1] in which it is above 0."""
    at_0, at_1 = lines.T
    with np.errstate(all="ignore"):
        root = at_0 / (at_0 - at_1)
    start = np.select([at_0 > 0, at_1 > 0], [0, root], 1)
    end = np.select([at_1 > 0, at_0 > 0], [1, root], 0)
    return start, end
