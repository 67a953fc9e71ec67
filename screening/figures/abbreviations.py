"""Strategies written with shorter names for their tests, so that a long one keeps its AND and OR."""

import json
from itertools import islice, permutations, product

from screening import labels
from screening.figures import style
from screening.report.scenario.view import ScenarioView
from screening.storage.database import Record
from screening.storage.views import View

_WIDEST, _LONGEST_TEST = 5, 16  # inches, letters
_MOST_TRIED = 1000
_NAMED_AFTER_THEIR_TESTS = (labels.SINGLE_TEST, "AND", "OR", "MAJORITY")


def abridged(scenario: ScenarioView, strategies: list[str]) -> list[str]:
    """The strategies in the scenario's words. If one is too wide, every rule has its tests cut short."""
    names = list(map(scenario.terminology.strategy, strategies))
    if max(map(style.width_of, names)) <= _WIDEST or _is_before_format_4(scenario):
        return names
    short = _short_names(list(scenario.view.subjects.markers))
    actions = list(scenario.asked.actions)
    quoted = {test: labels.quoted(name, actions) for test, name in short.items()}
    rows = [row for row in scenario.rows("strategies") if row["kind"] in _NAMED_AFTER_THEIR_TESTS]
    rules = {row["strategy"]: _label(row, quoted) for row in rows if row["strategy"] in strategies}
    return [rules.get(strategy, name) for strategy, name in zip(strategies, names, strict=True)]


def _is_before_format_4(scenario: ScenarioView) -> bool:
    """Formats 1 to 3 have no table `strategies`, so their labels stay unabridged."""
    return not scenario.rows("strategies")


def _label(strategy: Record, names: dict[str, str]) -> str:
    """The label of a row of `strategies`, with these names for its tests."""
    tests = [names[test] for test in json.loads(strategy["tests"])]
    if strategy["kind"] == labels.SINGLE_TEST:
        return tests[0]
    return labels.rule(strategy["kind"], tests, strategy["simultaneous"])


def abridged_test(view: View, test: str) -> str:
    """A label of the column `test`, shortened if it is a wide rule over two tests."""
    if view.is_single(test) or style.width_of(test) <= _WIDEST:
        return view.test_called(test)
    short = _short_names(list(view.subjects.markers))
    for pair, kind in product(islice(permutations(short, 2), _MOST_TRIED), ("AND", "OR")):
        if labels.rule(kind, [labels.quoted(one) for one in pair]) == test:
            return labels.rule(kind, [labels.quoted(short[one]) for one in pair])
    return test


def _short_names(tests: list[str]) -> dict[str, str]:
    """Each test cut to its start, or to both its ends, or left whole: the first that tells them apart."""
    starts = {test: f"{test[:14]}…" for test in tests}
    both_ends = {test: f"{test[:7]}…{test[-7:]}" for test in tests}
    for short in (starts, both_ends):
        if len(set(short.values())) == len(tests):
            return {test: short[test] if len(test) > _LONGEST_TEST else test for test in tests}
    return {test: test for test in tests}
