"""The recommended strategy as instructions: which tests to give, and what to do after their results."""

from collections.abc import Iterator, Sequence

from screening.analysis.rules.strategy_labels import label, quoted_name, step_test
from screening.messages.base import Notes
from screening.messages.decisions import advice as messages
from screening.messages.decisions.advice import Instruction, Verdict
from screening.messages.decisions.strategies import WithoutTest
from screening.settings import Scenario, Words
from screening.stats.decision.prices import TREAT, LossTable
from screening.stats.decision.problem import Decision, OwnRule, Rule, Strategy, Tree, Untested
from screening.stats.decision.steps import Step, first_step


def advice(decision: Decision, strategy: Strategy, asked: Scenario, warnings: Notes) -> messages.Advice:
    """The instructions for a strategy, with the cost of testing if the scenario has a unit."""
    testing = None
    if asked.unit and strategy.protocol.outset:
        cost = float(decision.mix @ decision.loss(strategy).testing)
        testing = messages.CostOfTesting(messages.PerPerson(cost, asked.unit, asked.words), bool(asked.harms))
    return messages.Advice(list(_instructions(decision, strategy, asked.words)), testing, warnings)


def name_in_sentence(decision: Decision, strategy: Strategy, words: Words) -> str | WithoutTest:
    """A strategy's name in a sentence: its label, or the scenario's words for treating all or none."""
    if isinstance(strategy.plan, Untested) and decision.losses.binary:
        return WithoutTest(strategy.plan.action == TREAT, words)
    return label(decision, strategy)


def _instructions(decision: Decision, strategy: Strategy, words: Words) -> Iterator[Instruction]:
    losses = decision.losses
    match strategy.plan:
        case Tree():
            yield from _tree(decision, first_step(decision, strategy), words)
        case Untested(action) if losses.binary:
            yield messages.SameForEverybody(action == TREAT, words)
        case Untested(action):
            yield messages.ActionForEverybody(losses.actions[action])
        case OwnRule(name, text, _, tests):
            yield messages.FollowOwnStrategy(name, text, several_tests=len(tests) > 1)
            yield from _actions(messages.IsPositive(), strategy.actions, losses, words)
        case Rule() as rule:
            yield _tests_to_give(rule, [quoted_name(decision, decision.tests[test]) for test in rule.tests])
            yield from _actions(_verdict(rule), strategy.actions, losses, words)


def _tests_to_give(rule: Rule, names: Sequence[str]) -> Instruction:
    if len(names) == 1:
        return messages.GiveTest(names[0])
    if rule.simultaneous:
        return messages.GiveTogether(names)
    if rule.kind == "MAJORITY":
        return messages.GiveWithTieBreaker(*names)
    return messages.GiveInTurn(rule.kind, names)


def _verdict(rule: Rule) -> Verdict:
    if len(rule.tests) == 1:
        return messages.IsPositive()
    if rule.kind == "MAJORITY":
        return messages.TwoArePositive()
    return messages.ChainIsPositive(rule.kind, len(rule.tests))


def _actions(verdict: Verdict, actions: Sequence[int], losses: LossTable, words: Words) -> list[Instruction]:
    if losses.binary:
        return [messages.TreatIf(verdict, words)]
    if_negative, if_positive = (losses.actions[action] for action in actions)
    return [messages.ActIf(verdict, if_positive), messages.ActOtherwise(if_negative)]


def _tree(decision: Decision, first: Step, words: Words) -> Iterator[Instruction]:
    """The instructions for a tree of one test. A deeper one is left to the table `trees`."""
    test = quoted_name(decision, step_test(decision, first))
    if any(then.branches for _, then in first.branches):
        yield messages.FollowTree(test)
        return
    yield messages.GiveTest(test)
    losses = decision.losses
    for branch, then in first.branches:
        assert then.action is not None
        action = (
            messages.Treating(then.action == TREAT, words) if losses.binary else losses.actions[then.action]
        )
        if branch.reached is None:
            yield messages.ActOtherwise(action)
        elif len(decision.cut_offs[decision.marker_of(branch.reached)]) == 1:
            yield messages.ActIf(messages.IsPositive(), action)
        else:
            cut_off = quoted_name(decision, decision.tests[branch.reached])
            yield messages.ActFromGrade(cut_off, is_highest=branch.missed is None, action=action)
