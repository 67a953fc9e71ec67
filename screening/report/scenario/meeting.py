"""The page for a meeting: today's strategy beside the recommended one, in whole numbers of people."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from screening.labels import (
    FALSE_NEGATIVES,
    FALSE_POSITIVES,
    TESTING_COST,
    TRUE_NEGATIVES,
    TRUE_POSITIVES,
    tests_of,
)
from screening.messages import numbers
from screening.messages.grammar import capital
from screening.messages.numbers import WholeMoney
from screening.messages.terminology import DO_NOT_TREAT, TREAT
from screening.report.scenario import headcounts, scorecard
from screening.report.scenario.scorecard import MeetingCell, MeetingRow
from screening.report.scenario.view import ScenarioView
from screening.storage.database import Record

_OUTCOMES = {
    TRUE_POSITIVES: ("Cases found", "have the condition: {treat}"),
    FALSE_NEGATIVES: ("Cases missed", "have the condition: {do_not_treat}"),
    FALSE_POSITIVES: ("False alarms", "do not have it: {treat}"),
    TRUE_NEGATIVES: ("Rightly cleared", "do not have it: {do_not_treat}"),
}


class Meeting(NamedTuple):
    verdict: str
    lead: str
    headings: list[MeetingCell]
    groups: list[tuple[str, list[MeetingRow]]]  # a title, and its lines
    footnote: str
    other_headings: list[str]
    others: list[MeetingRow]  # the user's strategies that have no column


def build(scenario: ScenarioView) -> Meeting:
    compared, terminology, row = scenario.compared, scenario.terminology, scenario.row
    has_change = len(compared) == 2 and compared[0]["strategy"] == scenario.baseline
    counts = [headcounts.count_people(scenario, one["strategy"]) for one in compared]
    groups = {
        "What happens": list(_people(scenario, counts, has_change)),
        "What it takes": [*_kits(scenario, counts, has_change), *_money(scenario, has_change)],
        "What is required": list(scorecard.lines(scenario)),
    }
    headings = [MeetingCell(scenario.role_of(one), scenario.description(one["strategy"])) for one in compared]
    prevalence = numbers.proportion.interval(row["prevalence"], row["lower"], row["upper"])
    cases = round(scenario.people * row["prevalence"])
    return Meeting(
        " ".join(_verdict(scenario)),
        f"Of every {terminology.number_of(scenario.people)}, expect {numbers.count(cases)} to have the "
        f"condition: a prevalence of {prevalence}.",
        headings + [MeetingCell("Change")] * has_change,
        [(title, lines) for title, lines in groups.items() if lines],
        " ".join(_footnote(scenario)),
        *_others(scenario),
    )


def _outcome(scenario: ScenarioView, ranked: Record, item: str) -> Record:
    (row,) = scenario.rows("outcomes", strategy=ranked["strategy"], item=item)[:1]
    return row


def _change(before: int, after: int) -> MeetingCell:
    if before == after:
        return MeetingCell("the same")
    return MeetingCell(f"{numbers.count(abs(after - before))} {'more' if after > before else 'fewer'}")


def _counted(
    scenario: ScenarioView, counts: list[headcounts.Headcount], item: str, has_change: bool
) -> list[MeetingCell]:
    cells = []
    for ranked, count in zip(scenario.compared, counts, strict=True):
        row, whole, limits = _outcome(scenario, ranked, item), count.items[item], ""
        if row["lower"] is not None:
            lower, upper = min(round(row["lower"]), whole), max(round(row["upper"]), whole)
            limits = f"{numbers.count(lower)} to {numbers.count(upper)}" if lower < upper else ""
        cells.append(MeetingCell(numbers.count(whole), limits))
    return cells + [_change(counts[0].items[item], counts[-1].items[item])] * has_change


def _people(
    scenario: ScenarioView, counts: list[headcounts.Headcount], has_change: bool
) -> Iterator[MeetingRow]:
    terminology = scenario.terminology
    if scenario.binary:
        actions = {"treat": terminology.action(TREAT), "do_not_treat": terminology.action(DO_NOT_TREAT)}
        for item, (name, meaning) in _OUTCOMES.items():
            yield MeetingRow(
                MeetingCell(name, meaning.format(**actions)), _counted(scenario, counts, item, has_change)
            )
        return
    for action in (row["action"] for row in scenario.rows("actions")):
        cells = []
        for count in counts:
            cases = sum(step["cases"] for step in count.steps if step["action"] == action)
            known = MeetingCell(
                numbers.count(count.actions.get(action, 0)), f"{numbers.count(cases)} with the condition"
            )
            cells.append(known if count.steps else MeetingCell(numbers.DASH))
        if has_change and all(count.steps for count in counts):
            cells.append(_change(*(count.actions.get(action, 0) for count in counts)))
        yield MeetingRow(MeetingCell(action), cells)


def _kits(
    scenario: ScenarioView, counts: list[headcounts.Headcount], has_change: bool
) -> Iterator[MeetingRow]:
    markers = scenario.view.subjects.markers
    for test in dict.fromkeys([*markers.values(), *markers]):
        item = tests_of(test)
        if any(scenario.rows("outcomes", strategy=one["strategy"], item=item) for one in scenario.compared):
            cells = _counted(scenario, counts, item, has_change)
            if any(_outcome(scenario, one, item)["count"] for one in scenario.compared):
                yield MeetingRow(MeetingCell(f"Kits of {test}"), cells)


def _cost_heading(scenario: ScenarioView) -> str:
    """The heading of the testing cost. With harms that is more than the programme pays, and it says so."""
    return "Cost and harm of testing" if scenario.asked.harms else "Cost of testing"


def _money(scenario: ScenarioView, has_change: bool) -> Iterator[MeetingRow]:
    money = WholeMoney(scenario.terminology.unit)

    def line(name: MeetingCell, amounts: list[float], limits: list[str]) -> MeetingRow:
        cells = [MeetingCell(money(amount), text) for amount, text in zip(amounts, limits, strict=True)]
        before, after = money.rounded(amounts[0]), money.rounded(amounts[-1])
        change = f"{money(abs(after - before))} {'more' if after > before else 'less'}"
        return MeetingRow(
            name, cells + [MeetingCell("the same" if math.isclose(before, after) else change)] * has_change
        )

    costs = [_outcome(scenario, one, TESTING_COST) for one in scenario.compared]
    limits = [
        "" if cost["lower"] is None else f"{money(cost['lower'])} to {money(cost['upper'])}" for cost in costs
    ]
    yield line(MeetingCell(_cost_heading(scenario)), [cost["count"] for cost in costs], limits)
    if scenario.has_losses:
        totals = [scenario.people * one["total_loss"] for one in scenario.compared]
        name = MeetingCell("Total loss", "testing, plus what the outcomes are taken to cost")
        yield line(name, totals, [""] * len(totals))


def _verdict(scenario: ScenarioView) -> Iterator[str]:
    """The difference from today, and the chance that the change is for the better."""
    if scenario.asked.compare_with is None or not scenario.recommends:
        return
    today, best, terminology = scenario.compared[0], scenario.best, scenario.terminology
    name = f"“{terminology.strategy(today['strategy'])}”"
    if today is best:
        yield f"Keep {name}: no change is recommended."
        return
    if scenario.lacks_test(today):
        yield f"{name} gives no test, and without losses only strategies that test are candidates."
    elif today.get("meets_targets") is False:
        yield f"{name} misses the targets, and the recommended strategy meets them."
    if not today["within_budget"]:
        yield f"{name} is over the budget."
    measure = "total loss" if scenario.has_losses else "cost of testing"
    if not best["difference"]:
        yield f"Changing from {name} leaves the {measure} the same."
    else:
        sign, verb = (1, "raises") if best["difference"] > 0 else (-1, "lowers")
        text = f"Changing from {name} {verb} the {measure} by "
        text += terminology.money(scenario.people * abs(best["difference"]))
        text += f" for every {terminology.number_of(scenario.people)}"
        if best["difference_lower"] is not None:
            ends = [sign * scenario.people * best[key] for key in ("difference_lower", "difference_upper")]
            text += f" ({_range(scenario, min(ends), max(ends), sign)})"
        yield f"{text}."
    if best["difference_lower"] is not None:
        # With targets, better also means meeting them, of which this chance says nothing.
        claim = f"lowers the {measure}" if scenario.asked.targets else "is for the better"
        yield f"The chance that the change {claim} is {numbers.probability(best['p_better'])}."


def _range(scenario: ScenarioView, least: float, most: float, sign: int) -> str:
    money = scenario.terminology.money
    if least >= 0:
        return f"likely between {money(least)} and {money(most)}"
    way, other_way = ("higher", "lower") if sign > 0 else ("lower", "higher")
    return f"it could be from {money(-least)} {other_way} to {money(most)} {way}"


def _footnote(scenario: ScenarioView) -> Iterator[str]:
    rows = [row for one in scenario.compared for row in scenario.rows("outcomes", strategy=one["strategy"])]
    yield "These are averages, rounded so that they add up; real counts will vary by chance around them."
    if any(row["lower"] is not None for row in rows):
        yield f"Under a number is the range in which that average lies, with a chance of {scenario.level}."
    if any(0 < row["count"] < 1 for row in rows if row["item"] != TESTING_COST):
        yield f"Some are less than one {scenario.terminology.person}, so 0 does not mean never."


def _others(scenario: ScenarioView) -> tuple[list[str], list[MeetingRow]]:
    items = list(_OUTCOMES)[:3] if scenario.binary else []
    headings = [*(_OUTCOMES[item][0] for item in items), _cost_heading(scenario)]
    headings += ["Total loss"] * scenario.has_losses
    money, lines = WholeMoney(scenario.terminology.unit), []
    for ranked in scenario.ranking:
        if ranked["strategy"] not in scenario.asked.strategies or ranked in scenario.compared:
            continue
        count = headcounts.count_people(scenario, ranked["strategy"])
        cells = [MeetingCell(numbers.count(count.items[item])) for item in items]
        cells.append(MeetingCell(money(_outcome(scenario, ranked, TESTING_COST)["count"])))
        if scenario.has_losses:
            cells.append(MeetingCell(money(scenario.people * ranked["total_loss"])))
        remark = capital(", ".join(scenario.breaches(ranked)))
        lines.append(MeetingRow(MeetingCell(scenario.description(ranked["strategy"]), remark), cells))
    return headings, lines
