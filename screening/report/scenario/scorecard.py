"""A scenario's targets and budget in plain words, and whether the strategies compared meet each."""

from collections.abc import Iterator
from typing import NamedTuple

from screening.labels import TARGET_NAMES
from screening.messages import numbers
from screening.messages.numbers import ProportionAgainst, stated_proportion
from screening.report.scenario.view import ScenarioView
from screening.storage.database import Record

_MEANINGS = {
    "sensitivity": "Cases that are found",
    "specificity": "Those without it who are cleared",
    "ppv": "Positive verdicts that are right",
    "npv": "Negative verdicts that are right",
}


class MeetingCell(NamedTuple):
    text: str
    below: str = ""  # in small type
    met: bool | None = None  # None if it is judged against no requirement


class MeetingRow(NamedTuple):
    name: MeetingCell
    cells: list[MeetingCell]


def _judged(text: str, met: bool) -> MeetingCell:
    return MeetingCell(text, "✓ met" if met else "✗ not met", met)


def against(value: float | None, least: float) -> MeetingCell:
    """The cell that says whether a value reaches its target."""
    if value is None:
        return _judged("undefined", False)
    kind = ProportionAgainst(least)
    return _judged(kind(value), kind.is_met_by(value))


def _assured(scenario: ScenarioView, ranked: Record, assurance: float | None) -> MeetingCell:
    probability = ranked["p_meets_targets"]
    if scenario.lacks_test(ranked):
        return MeetingCell(numbers.DASH)
    if assurance is None:
        return MeetingCell(numbers.probability(probability))
    cell = against(probability, assurance)
    only_in_simulation = probability in (0, 1) and not scenario.certain
    return cell._replace(text=numbers.probability(probability)) if only_in_simulation else cell


def lines(scenario: ScenarioView) -> Iterator[MeetingRow]:
    targets, compared, terminology = scenario.asked.targets, scenario.compared, scenario.terminology
    for measure, least in targets.minimums.items() if targets else ():
        meaning, name = _MEANINGS[measure], TARGET_NAMES[measure]
        cells = [against(one[measure], least) for one in compared]
        yield MeetingRow(MeetingCell(meaning, f"{name}: at least {stated_proportion(least)}"), cells)
    if targets and (targets.assurance or not scenario.certain):
        wanted = f"assurance: at least {stated_proportion(targets.assurance)}" if targets.assurance else ""
        cells = [_assured(scenario, one, targets.assurance) for one in compared]
        yield MeetingRow(MeetingCell("Chance that every target truly holds", wanted), cells)
    if (budget := scenario.row["budget"]) is not None:
        cells = [_judged("", one["within_budget"]) for one in compared]
        yield MeetingRow(
            MeetingCell("Budget", f"at most {terminology.money(budget)} {terminology.each}"), cells
        )
