"""What a scenario puts forward itself: its own strategies, and the one to compare the others with."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from screening import labels
from screening.analysis.panel import Panel
from screening.analysis.strategies import parser
from screening.analysis.strategies.parser import Clause, Mention, Mistake
from screening.messages.grammar import listed, suggestion
from screening.problems import Problem, error
from screening.settings import Scenario
from screening.stats.decision.problem import AtLeast, OwnRule, Plan, Rule, Tree, Untested


class StatedStrategies(NamedTuple):
    rules: Sequence[OwnRule | Rule]  # ranked whatever the search finds
    baseline: Plan | None
    search: bool
    has_losses: bool


def from_scenario(scenario: Scenario, tests: Sequence[str], panel: Panel) -> StatedStrategies:
    """For a scenario in which `problems` finds none."""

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
        baseline = own.get(scenario.compare_with) or _ours(scenario.compare_with, scenario, tests, panel)
    if isinstance(baseline, Rule):
        rules.append(baseline)
    return StatedStrategies(rules, baseline, scenario.search, scenario.has_losses)


def _without_test(scenario: Scenario) -> list[str]:
    return list(scenario.actions) or [labels.TREAT_NONE, labels.TREAT_ALL]


def _ours(name: str, scenario: Scenario, tests: Sequence[str], panel: Panel) -> Plan | None:
    """The strategy that the search would give this name, if there is one."""
    if name in _without_test(scenario):
        return Untested(_without_test(scenario).index(name))
    if name == labels.ADAPTIVE:
        return Tree()
    try:
        named = [one.test for one in parser.mentions(parser.parse(name.removesuffix(labels.AT_ONCE), panel))]
    except Mistake:
        return None
    if not set(named) <= set(tests) or len({panel.markers[test] for test in named}) < len(named):
        return None
    places, written = (
        tuple(map(tests.index, named)),
        [labels.quoted(test, list(scenario.actions)) for test in named],
    )
    for kind in ("AND", "OR", "MAJORITY"):
        for at_once in (False, True) if len(named) > 1 else (False,):
            if labels.rule(kind, written, at_once) == name and (kind != "MAJORITY" or len(named) == 3):
                return Rule(kind, places, at_once)
    return None


def problems(key: str, scenario: Scenario, offered: Sequence[str], panel: Panel) -> Iterator[Problem]:
    """`offered` holds the tests that the scenario can use."""
    for name, text in scenario.strategies.items():
        place = f"{key}.strategies.{name}"
        try:
            used = {mention.test for mention in parser.mentions(parser.parse(text, panel))}
        except Mistake as mistake:
            yield error(str(mistake), place)
            continue
        if lacking := panel.in_order(used - set(offered)):
            message = (
                f"This scenario does not offer {listed(lacking)}: its `tests` must, and a study must give"
            )
            yield error(f"{message} both the sensitivity and the specificity.", place)
        elif name != text.strip() and _ours(name, scenario, offered, panel) is not None:
            yield error(f'"{name}" is already the name of another strategy. Choose another.', place)

    baseline = scenario.compare_with
    if baseline is None or baseline in scenario.strategies:
        return
    plan = _ours(baseline, scenario, offered, panel)
    if plan is None:
        known = [*scenario.strategies, *_without_test(scenario), *offered]
        yield error(
            f'There is no strategy "{baseline}". {suggestion(baseline, known)}', f"{key}.compare_with"
        )
    elif isinstance(plan, Tree) and not scenario.wants_tree:
        yield error("This scenario searches for no tree.", f"{key}.compare_with")
