"""The strategies that a user states in a scenario: those of `strategies`, and the baseline `compare_with`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from screening import labels
from screening.analysis.panel import Panel
from screening.analysis.strategies import parser
from screening.analysis.strategies.parser import Clause, Mention, ParseError
from screening.messages import strategies as messages
from screening.problems import Problem, at_key
from screening.settings import Scenario
from screening.stats.decision.problem import AtLeast, OwnRule, Plan, Rule, Tree, Untested


class StatedStrategies(NamedTuple):
    rules: Sequence[OwnRule | Rule]  # ranked whatever the search finds
    baseline: Plan | None
    search: bool
    has_losses: bool


def from_scenario(scenario: Scenario, tests: Sequence[str], panel: Panel) -> StatedStrategies:
    """Parses the strategies of a scenario in which `errors` finds nothing wrong."""

    def numbered(part: Mention | Clause) -> AtLeast | int:
        if isinstance(part, Mention):
            return tests.index(part.test)
        return AtLeast(part.needed, tuple(map(numbered, part.parts)))

    own = {}
    for name, text in scenario.strategies.items():
        clause = parser.parse(text, panel)
        used = dict.fromkeys(tests.index(mention.test) for mention in parser.mentions(clause))
        own[name] = OwnRule(
            name, text.strip(), AtLeast(clause.needed, tuple(map(numbered, clause.parts))), tuple(used)
        )
    rules: list[OwnRule | Rule] = list(own.values())
    baseline: Plan | None = None
    if scenario.compare_with is not None:
        baseline = own.get(scenario.compare_with) or _standard_strategy(
            scenario.compare_with, scenario, tests, panel
        )
    if isinstance(baseline, Rule):
        rules.append(baseline)
    return StatedStrategies(rules, baseline, scenario.search, scenario.has_losses)


def _without_test(scenario: Scenario, panel: Panel) -> list[str]:
    """By action, the label of taking it for everybody."""
    if not scenario.actions:
        return [labels.TREAT_NONE, labels.TREAT_ALL]
    return labels.without_test(list(scenario.actions), panel.markers, scenario.strategies)


def _standard_strategy(name: str, scenario: Scenario, tests: Sequence[str], panel: Panel) -> Plan | None:
    """The strategy to which the search would give this name, if there is one.

    `name` is text that the user wrote, in `compare_with` or as a key of `strategies`; it is never a label
    that we made. It is parsed only to learn which tests it mentions. The label of each fixed rule over those
    tests is then made and compared with it.
    """
    # An action's bare name stands for it too, so one called `adaptive` comes before the tree.
    for names in (_without_test(scenario, panel), list(scenario.actions)):
        if name in names:
            return Untested(names.index(name))
    if name == labels.ADAPTIVE:
        return Tree()
    try:
        named = [one.test for one in parser.mentions(parser.parse(name.removesuffix(labels.AT_ONCE), panel))]
    except ParseError:
        return None
    if not set(named) <= set(tests) or len({panel.markers[test] for test in named}) < len(named):
        return None
    places = tuple(map(tests.index, named))
    written = [labels.quoted(test, list(scenario.actions)) for test in named]
    for kind in ("AND", "OR", "MAJORITY"):
        for at_once in (False, True) if len(named) > 1 else (False,):
            if labels.rule(kind, written, at_once) == name and (kind != "MAJORITY" or len(named) == 3):
                return Rule(kind, places, at_once)
    return None


def errors(key: str, scenario: Scenario, available: Sequence[str], panel: Panel) -> Iterator[Problem]:
    """The errors in a scenario's `strategies` and `compare_with`. `available` has the tests it can use."""
    for name, text in scenario.strategies.items():
        place = f"{key}.strategies.{name}"
        try:
            used = {mention.test for mention in parser.mentions(parser.parse(text, panel))}
        except ParseError as error:
            yield at_key(error.cause, place)
            continue
        if lacking := panel.in_order(used - set(available)):
            yield at_key(messages.TestsUnavailable(lacking), place)
        elif name != text.strip() and _standard_strategy(name, scenario, available, panel) is not None:
            yield at_key(messages.NameTaken(name), place)

    baseline = scenario.compare_with
    if baseline is None or baseline in scenario.strategies:
        return
    plan = _standard_strategy(baseline, scenario, available, panel)
    if plan is None:
        known = [*scenario.strategies, *_without_test(scenario, panel), *available]
        yield at_key(messages.UnknownStrategy(baseline, known), f"{key}.compare_with")
    elif isinstance(plan, Tree) and not scenario.wants_tree:
        yield at_key(messages.NoTreeToCompare(), f"{key}.compare_with")
