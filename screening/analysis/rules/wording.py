"""A strategy's label, and what to do in words. Each kind of plan has a case here."""

from collections.abc import Sequence

from screening import labels
from screening.labels import spoken
from screening.stats.decision.problem import Decision, LossTable, Rule, Strategy, Tree, Untested
from screening.stats.decision.steps import Branch, Step, first_step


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
            return _following(decision, first_step(decision, strategy))
        case Untested(action):
            if losses.binary:
                return f"Do not test, and treat {('nobody', 'everybody')[action]}."
            return f"Do not test. For everybody: {losses.actions[action]}."
        case Rule() as rule:
            return f"{_giving(rule, _names(decision, rule.tests))} {_acting(rule, strategy.actions, losses)}"


def _only_cut_off(decision: Decision, step: Step) -> int | None:
    """The yes/no test that this step amounts to, if there is one."""
    assert step.test is not None
    cut = step.branches[0][0].reached
    if cut is None or len(step.branches) > 2:
        return None
    return cut if decision.prices.of(cut) == decision.prices.of(step.test) else None


def step_test(decision: Decision, step: Step) -> str:
    """What to give at a step of a tree: a yes/no test, or a marker whose grades matter."""
    assert step.test is not None
    cut = _only_cut_off(decision, step)
    if cut is not None:
        return decision.tests[cut]
    paid_for = decision.tests[step.test]
    return decision.marker_names.get(paid_for, paid_for)


def step_results(decision: Decision, step: Step) -> list[str]:
    """The result that leads down each branch."""
    if step.branches and _only_cut_off(decision, step) is not None:
        return ["positive", "negative"]
    return [_grades(decision.tests, branch) for branch, _ in step.branches]


def _grades(tests: Sequence[str], branch: Branch) -> str:
    conditions = []
    if branch.reached is not None:
        conditions.append(tests[branch.reached])
    if branch.missed is not None:
        conditions.append(f"not {tests[branch.missed]}")
    return " but ".join(conditions) or "any result"


def _following(decision: Decision, first: Step) -> str:
    actions = decision.losses.actions
    test = labels.quoted(step_test(decision, first), () if decision.losses.binary else actions)
    if any(then.branches for _, then in first.branches):
        return f"Give {test} first, and let each result choose the next step, as the decision tree shows."
    sentences = [f"Give {test}."]
    for branch, then in first.branches:
        assert then.action is not None
        if branch.reached is None:
            condition = "Otherwise"
        else:
            opening = "If" if branch.missed is None else "Otherwise, if"
            condition = f"{opening} {_names(decision, [branch.reached])[0]}"
            if len(decision.cut_offs[decision.marker_of(branch.reached)]) == 1:
                condition = "If it is positive"
        sentences.append(f"{condition}: {actions[then.action]}.")
    return " ".join(sentences)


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
