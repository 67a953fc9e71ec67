"""The table `strategies`: what each strategy's label stands for."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from screening import labels
from screening.analysis.rows import Rows, rows
from screening.analysis.rules.strategy_labels import label
from screening.stats.decision import expressions
from screening.stats.decision.problem import AtLeast, Decision, OwnRule, Rule, Strategy, Tree, Untested


class StrategyRow(NamedTuple):
    """One row of `strategies`, less its keys."""

    kind: str
    simultaneous: bool
    tests: str
    expression: str | None
    action_if_positive: str | None
    action_if_negative: str | None


def table(keys: Mapping[str, str], decision: Decision, strategies: Iterable[Strategy]) -> Rows:
    """A row for each label. Of strategies that share one, with other steps or actions, the first stands."""
    by_label: dict[str, Strategy] = {}
    for strategy in strategies:
        by_label.setdefault(label(decision, strategy), strategy)
    described = [_describe(decision, strategy) for strategy in by_label.values()]
    by_column = {name: [getattr(row, name) for row in described] for name in StrategyRow._fields}
    return rows("strategies", **keys, strategy=list(by_label), **by_column)


def _describe(decision: Decision, strategy: Strategy) -> StrategyRow:
    actions = [decision.losses.actions[action] for action in strategy.actions]
    match strategy.plan:
        case Tree():
            return StrategyRow(
                labels.TREE, False, _as_json(_tests_in_tree(decision, strategy)), None, None, None
            )
        case Untested():
            return StrategyRow(labels.NO_TEST, False, _as_json([]), None, actions[0], actions[0])
        case Rule() | OwnRule() as rule:
            tests = _as_json([decision.tests[test] for test in rule.tests])
            expression = normal_form(expressions.as_expression(rule), decision.tests)
            if_negative, if_positive = actions
            return StrategyRow(_kind(rule), rule.simultaneous, tests, expression, if_positive, if_negative)


def _kind(rule: Rule | OwnRule) -> str:
    if isinstance(rule, OwnRule):
        return labels.OWN
    return labels.SINGLE_TEST if len(rule.tests) == 1 else rule.kind


def _as_json(names: Sequence[str]) -> str:
    return json.dumps(names, ensure_ascii=False)


def _tests_in_tree(decision: Decision, tree: Strategy) -> list[str]:
    """A tree's tests, by the earliest step at which each is given. A marker stands for its cut-offs."""
    assert tree.protocol.path is not None
    names = []
    for step in tree.protocol.path.T:
        for test in np.unique(step[step >= 0]).tolist():
            is_graded = len(decision.cut_offs[decision.marker_of(test)]) > 1
            names.append(decision.marker_names[decision.tests[test]] if is_graded else decision.tests[test])
    return list(dict.fromkeys(names))


def normal_form(expression: AtLeast | int, tests: Sequence[str], outer: str | None = None) -> str:
    """The expression as text: with AND, OR or MAJORITY, and only the brackets needed inside `outer`.

    >>> normal_form(AtLeast(2, (0, AtLeast(2, (1, AtLeast(1, (2, 3)))))), "ABCD")
    'A AND B AND (C OR D)'
    """
    if not isinstance(expression, AtLeast):
        return labels.quoted(tests[expression])
    needed, parts = expression
    if len(parts) == 1:
        return normal_form(parts[0], tests, outer)
    operator = {len(parts): "AND", 1: "OR"}.get(needed)
    written = [normal_form(part, tests, operator) for part in parts]
    if operator is None:
        return labels.rule("MAJORITY", written) if len(parts) == 3 else labels.at_least(needed, written)
    chain = labels.rule(operator, written)
    return chain if outer in (None, operator) else f"({chain})"
