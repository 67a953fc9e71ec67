"""Strategies written with shorter names for their tests, so that a long one keeps its AND and OR."""

from collections import defaultdict
from itertools import islice, permutations, product

from screening import labels
from screening.figures import style
from screening.report.scenario import ScenarioView
from screening.storage.views import View

_WIDEST, _LONGEST_TEST = 5, 16  # inches, letters
_MOST_TRIED = 1000


def abridged(scenario: ScenarioView, strategies: list[str]) -> list[str]:
    if max(map(style.width_of, strategies)) <= _WIDEST:
        return strategies
    short = _short_names(list(scenario.view.subjects.markers))
    return [_rewritten(scenario, strategy, short) for strategy in strategies]


def of_test(view: View, test: str) -> str:
    """A label of the column `test`, which may be a rule over two tests."""
    if view.is_single(test) or style.width_of(test) <= _WIDEST:
        return view.test_called(test)
    short = _short_names(list(view.subjects.markers))
    for pair, kind in product(islice(permutations(short, 2), _MOST_TRIED), ("AND", "OR")):
        if labels.rule(kind, [labels.quoted(one) for one in pair]) == test:
            return labels.rule(kind, [labels.quoted(short[one]) for one in pair])
    return test


def _short_names(tests: list[str]) -> dict[str, str]:
    """By their start, or else by both ends, or whole if only that tells the tests apart."""
    starts = {test: f"{test[:14]}…" for test in tests}
    both_ends = {test: f"{test[:7]}…{test[-7:]}" for test in tests}
    for short in (starts, both_ends):
        if len(set(short.values())) == len(tests):
            return {test: short[test] if len(test) > _LONGEST_TEST else test for test in tests}
    return {test: test for test in tests}


def _steps(scenario: ScenarioView, strategy: str) -> list[list[str]]:
    """For each step of a rule, the tests it may be: a later step is paid for less often."""
    use: dict[str, float] = {}
    for term in scenario.rows("cost_terms", strategy=strategy):
        use[term["item"]] = term["use_diseased"] + term["use_healthy"]
    tests_of = defaultdict(list)
    for test, marker in scenario.view.subjects.markers.items():
        for item in {test, marker}:
            tests_of[item].append(test)
    return [tests_of[item] for item in sorted(use, key=lambda item: -use[item])]


def _rewritten(scenario: ScenarioView, strategy: str, short: dict[str, str]) -> str:
    """The rule whose label this is, in short names. Any other strategy stays as it is."""
    actions = [row["action"] for row in scenario.rows("actions")] if not scenario.binary else []
    for tests in islice(product(*_steps(scenario, strategy)), _MOST_TRIED):
        whole = [labels.quoted(test, actions) for test in tests]
        cut = [labels.quoted(short[test], actions) for test in tests]
        for kind, simultaneous in product(("AND", "OR", "MAJORITY"), (False, True)):
            if labels.rule(kind, whole, simultaneous) == strategy:
                return labels.rule(kind, cut, simultaneous)
    return strategy
