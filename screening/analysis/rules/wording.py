"""A strategy's label, and what to do in words. Each kind of plan has a case here."""

from collections.abc import Sequence

from screening import labels
from screening.labels import spoken
from screening.stats.decision.problem import Decision, LossTable, Rule, Strategy, Tree, Untested


def _names(decision: Decision, tests: Sequence[int]) -> list[str]:
    actions = () if decision.losses.binary else decision.losses.actions
    return [labels.quoted(decision.tests[test], actions) for test in tests]


def label(decision: Decision, strategy: Strategy) -> str:
    match strategy.plan:
        case Tree():
            return labels.ADAPTIVE
        case Untested(action):
            losses = decision.losses
            return (labels.TREAT_NONE, labels.TREAT_ALL)[action] if losses.binary else losses.actions[action]
        case Rule(kind, tests, simultaneous):
            return labels.rule(kind, _names(decision, tests), simultaneous)


def advice(decision: Decision, strategy: Strategy) -> str:
    losses = decision.losses
    match strategy.plan:
        case Tree():
            (first,) = _names(decision, strategy.protocol.outset)
            return (
                f"Give {first} first, and let each result choose the next step, as the decision tree shows."
            )
        case Untested(action):
            if losses.binary:
                return f"Do not test, and treat {('nobody', 'everybody')[action]}."
            return f"Do not test. For everybody: {losses.actions[action]}."
        case Rule() as rule:
            return f"{_giving(rule, _names(decision, rule.tests))} {_acting(rule, strategy.actions, losses)}"


def _giving(rule: Rule, tests: Sequence[str]) -> str:
    going_on = "positive" if rule.kind == "AND" else "negative"
    if len(tests) == 1:
        return f"Give {tests[0]}."
    if rule.simultaneous:
        return f"Give {spoken(tests)} together."
    if rule.kind == "MAJORITY":
        return f"Give {spoken(tests[:2])}, and {tests[2]} only if they disagree."
    if len(tests) == 2:
        return f"Give {tests[0]}, and {tests[1]} only if {tests[0]} is {going_on}."
    return f"Give {spoken(tests)} in that order, going on only while the results are {going_on}."


def _acting(rule: Rule, actions: Sequence[int], losses: LossTable) -> str:
    if len(rule.tests) == 1:
        condition = "it is positive"
    elif len(rule.tests) == 2:
        condition = {"AND": "both are positive", "OR": "either is positive"}[rule.kind]
    else:
        condition = {"AND": "all are positive", "OR": "any is positive", "MAJORITY": "two are positive"}[
            rule.kind
        ]
    if losses.binary:
        return f"Treat if {condition}."
    otherwise, then = (losses.actions[action] for action in actions)
    return f"If {condition}: {then}. Otherwise: {otherwise}."
