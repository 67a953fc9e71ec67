"""A scenario's targets and budget in plain words, and whether the strategies compared meet each."""

from collections.abc import Iterator
from typing import NamedTuple

from screening.labels import TARGET_NAMES
from screening.messages.numbers import DASH, chance
from screening.report.scenario import ScenarioView
from screening.storage.database import Record

_MEANINGS = {
    "sensitivity": "Cases that are found",
    "specificity": "Those without it who are cleared",
    "ppv": "Positive verdicts that are right",
    "npv": "Negative verdicts that are right",
}
_ROUNDING = 1e-12  # what the analysis lets pass


class Shown(NamedTuple):
    text: str
    below: str = ""
    met: bool | None = None


class ShownRow(NamedTuple):
    name: Shown
    cells: list[Shown]


def _judged(text: str, met: bool) -> Shown:
    return Shown(text, "✓ met" if met else "✗ not met", met)


def against(value: float | None, least: float) -> Shown:
    """With as many digits as it takes for the value to be seen on its own side of the target.

    >>> against(0.94996, 0.95).text, against(0.9703, 0.95).text
    ('94.996%', '97%')
    """
    if value is None:
        return _judged("undefined", False)
    met, places = value >= least - _ROUNDING, 1
    while places < 10:
        shown = round(100 * value, places)
        if (shown >= round(100 * least, 10)) == met and (shown < 100 or value > 1 - _ROUNDING):
            break
        places += 1
    return _judged(f"{100 * value:.{places}f}".rstrip("0").rstrip(".") + "%", met)


def _assured(scenario: ScenarioView, ranked: Record, assurance: float | None) -> Shown:
    probability = ranked["p_meets_targets"]
    if scenario.lacks_test(ranked):
        return Shown(DASH)
    if assurance is None:
        return Shown(chance(probability))
    cell = against(probability, assurance)
    only_in_simulation = probability in (0, 1) and not scenario.certain
    return cell._replace(text=chance(probability)) if only_in_simulation else cell


def lines(scenario: ScenarioView) -> Iterator[ShownRow]:
    targets, compared, terminology = scenario.asked.targets, scenario.compared, scenario.terminology
    for measure, least in targets.minimums.items() if targets else ():
        meaning, name = _MEANINGS[measure], TARGET_NAMES[measure]
        cells = [against(one[measure], least) for one in compared]
        yield ShownRow(Shown(meaning, f"{name}: at least {100 * least:.10g}%"), cells)
    if targets and (targets.assurance or not scenario.certain):
        wanted = f"assurance: at least {100 * targets.assurance:.10g}%" if targets.assurance else ""
        cells = [_assured(scenario, one, targets.assurance) for one in compared]
        yield ShownRow(Shown("Chance that every target truly holds", wanted), cells)
    if (budget := scenario.row["budget"]) is not None:
        cells = [_judged("", one["within_budget"]) for one in compared]
        yield ShownRow(Shown("Budget", f"at most {terminology.money(budget)} {terminology.each}"), cells)
