"""A strategy's expected outcomes as whole numbers of people, which add up in the table and the flow chart."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from screening.labels import (
    FALSE_NEGATIVES,
    FALSE_POSITIVES,
    TESTING_COST,
    TRUE_NEGATIVES,
    TRUE_POSITIVES,
    tests_of,
)
from screening.messages.terminology import DO_NOT_TREAT, TREAT
from screening.report.scenario.view import ScenarioView
from screening.storage.database import Record

# The items of `outcomes`, by action and then for cases and for the healthy.
_VERDICTS = {TREAT: (TRUE_POSITIVES, FALSE_POSITIVES), DO_NOT_TREAT: (FALSE_NEGATIVES, TRUE_NEGATIVES)}


class Headcount(NamedTuple):
    steps: list[Record]  # those of `pathways` or `trees`, with whole `people` and `cases`
    actions: dict[str, int]  # how many end with each
    items: dict[str, int]  # those of `outcomes`, but for the cost


def apportion(expected: Sequence[float], total: int) -> list[int]:
    """Round by the method of largest remainders. `total` is their sum, rounded down or up.

    >>> apportion([1.4, 2.3, 6.3], 10)
    [2, 2, 6]
    """
    whole = [math.floor(value) for value in expected]
    by_remainder = sorted(range(len(whole)), key=lambda i: whole[i] - expected[i])
    for i in by_remainder[: total - sum(whole)]:
        whole[i] += 1
    return whole


def count_people(scenario: ScenarioView, strategy: str) -> Headcount:
    expected = {row["item"]: row["count"] for row in scenario.rows("outcomes", strategy=strategy)}
    steps = scenario.rows("pathways", strategy=strategy)
    if scenario.is_tree(strategy):
        steps = scenario.rows("trees")
    steps = [step | _expected_at(step, scenario.people) for step in steps]
    ends = [step for step in steps if not step["test"]]
    if not steps and scenario.binary:  # too many to be stored
        for action, (of_cases, of_healthy) in _VERDICTS.items():
            ends.append({"action": action, "cases": expected[of_cases], "healthy": expected[of_healthy]})

    by_action = defaultdict(list)
    for end in ends:
        by_action[end["action"]].append(end)
    cases = round(scenario.people * scenario.row["prevalence"])
    for status, total in (("cases", cases), ("healthy", scenario.people - cases)):
        _round(list(by_action.values()), status, total)
    _add_up(steps)

    items = {item: round(count) for item, count in expected.items() if item != TESTING_COST}
    items |= _kits(steps, expected, scenario.people)
    for action, (of_cases, of_healthy) in _VERDICTS.items() if scenario.binary else ():
        items[of_cases] = sum(end["cases"] for end in by_action[action])
        items[of_healthy] = sum(end["healthy"] for end in by_action[action])
    actions = {name: sum(end["cases"] + end["healthy"] for end in own) for name, own in by_action.items()}
    return Headcount(steps, actions, items)


def _expected_at(step: Record, people: int) -> Record:
    there, probability = people * (step["share"] or 0), step["probability"] or 0
    return {"cases": there * probability, "healthy": there * (1 - probability)}


def _round(groups: list[list[Record]], status: str, total: int) -> None:
    """Apportion among the actions first, so that the table is nearest, and then among each one's ends."""
    sums = [sum(end[status] for end in ends) for ends in groups]
    for ends, subtotal in zip(groups, apportion(sums, total), strict=True):
        for end, whole in zip(ends, apportion([end[status] for end in ends], subtotal), strict=True):
            end[status] = whole


def _add_up(steps: list[Record]) -> None:
    """Give each step with a test the sum of its branches. A step is listed after its parent."""
    branches: dict[int | None, list[Record]] = defaultdict(list)
    for step in reversed(steps):
        for status in ("cases", "healthy") if step["test"] else ():
            step[status] = sum(branch[status] for branch in branches[step["node"]])
        step["people"] = step["cases"] + step["healthy"]
        branches[step["parent"]].append(step)


def _kits(steps: list[Record], expected: dict[str, float], people: int) -> dict[str, int]:
    """The kits as the flow chart counts them, for each test that it always shows under that name."""
    giving = defaultdict(list)
    for step in steps:
        if step["test"]:
            giving[tests_of(step["test"])].append(step)
    kits = {}
    for item, own in giving.items():
        charted = people * sum(step["share"] or 0 for step in own)
        if math.isclose(charted, expected.get(item, -1), rel_tol=1e-6):
            kits[item] = sum(step["people"] for step in own)
    return kits
