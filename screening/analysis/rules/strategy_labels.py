"""The labels of a strategy, and of the tests and results at a tree's steps."""

from collections.abc import Sequence

from screening import labels
from screening.stats.decision.problem import Decision, OwnRule, Rule, Strategy, Tree, Untested
from screening.stats.decision.steps import Branch, Step


def quoted_name(decision: Decision, test: str) -> str:
    """A test's name as it stands in a label or a sentence: in quotes if it looks like a strategy's."""
    return labels.quoted(test, () if decision.losses.binary else decision.losses.actions)


def label(decision: Decision, strategy: Strategy) -> str:
    """The strategy's key in the result tables. `strategies` says what it stands for."""
    match strategy.plan:
        case Tree():
            return labels.ADAPTIVE
        case Untested(action) if decision.losses.binary:
            return (labels.TREAT_NONE, labels.TREAT_ALL)[action]
        case Untested(action):
            return labels.without_test(decision.losses.actions, decision.marker_names, decision.own_names)[
                action
            ]
        case OwnRule(name):
            return name
        case Rule(kind, tests, simultaneous):
            return labels.rule(
                kind, [quoted_name(decision, decision.tests[test]) for test in tests], simultaneous
            )


def _only_cut_off(decision: Decision, step: Step) -> int | None:
    """The yes/no test that this step amounts to, if there is one."""
    assert step.test is not None
    cut = step.branches[0][0].reached
    if cut is None or len(step.branches) > 2:
        return None
    return cut if decision.prices.for_test(cut) == decision.prices.for_test(step.test) else None


def step_test(decision: Decision, step: Step) -> str:
    """The name of a step's test: a yes/no test, or a marker whose grades matter."""
    assert step.test is not None
    cut = _only_cut_off(decision, step)
    if cut is not None:
        return decision.tests[cut]
    paid_for = decision.tests[step.test]
    return decision.marker_names.get(paid_for, paid_for)


def step_results(decision: Decision, step: Step) -> list[str]:
    """The result that leads down each branch."""
    if step.branches and _only_cut_off(decision, step) is not None:
        return [labels.POSITIVE, labels.NEGATIVE]
    return [_grades(decision.tests, branch) for branch, _ in step.branches]


def _grades(tests: Sequence[str], branch: Branch) -> str:
    reached, missed = (None if cut is None else tests[cut] for cut in branch)
    return labels.grades_between(reached, missed)
