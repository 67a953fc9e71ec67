"""A strategy's label, and what to do in words. Each kind of plan has a case here."""

from collections.abc import Sequence

from screening import labels
from screening.messages.grammar import listed_in_full, with_article
from screening.settings import Words
from screening.stats.decision.prices import LossTable
from screening.stats.decision.problem import Decision, OwnRule, Rule, Strategy, Tree, Untested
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
        case OwnRule(name):
            return name
        case Rule(kind, tests, simultaneous):
            return labels.rule(kind, _names(decision, tests), simultaneous)


def advice(decision: Decision, strategy: Strategy, words: Words) -> str:
    losses = decision.losses
    match strategy.plan:
        case Tree():
            return _following(decision, first_step(decision, strategy), words)
        case Untested(action):
            if losses.binary:
                return f"Do not test, and {_for_everybody(action, words)}."
            return f"Do not test. For everybody: {losses.actions[action]}."
        case OwnRule(name, text, _, tests):
            order = ", from left to right until the verdict is certain" if len(tests) > 1 else ""
            giving = f"Follow “{name}”: {text}{order}."
            return f"{giving} {_acting('it is positive', strategy.actions, losses, words)}"
        case Rule() as rule:
            giving = _giving(rule, _names(decision, rule.tests))
            return f"{giving} {_acting(_condition(rule), strategy.actions, losses, words)}"


def price(cost: float, unit: str | None, words: Words) -> str:
    """
    >>> price(1.4, "€", Words(person="donation"))
    '€1.40 a donation'
    """
    rounded = float(f"{cost:.3g}")
    digits = f"{cost:.2f}" if unit and 0.1 <= abs(cost) < 100 else f"{rounded:,.15g}"
    return f"{labels.money(digits, unit)} {with_article(words.person)}"


def _doing(words: Words) -> tuple[str, str]:
    """What is done after a negative verdict, and after a positive one."""
    whom = "" if words.person == Words().person else f" the {words.person}"
    positive = words.positive or "treat"
    return (words.negative or f"do not {positive}") + whom, positive + whom


def _for_everybody(action: int, words: Words) -> str:
    is_person = words.person == Words().person
    every, none = ("everybody", "nobody") if is_person else (f"every {words.person}", f"no {words.person}")
    if action == 0 and words.negative:
        return f"{words.negative} {every}"
    return f"{words.positive or 'treat'} {(none, every)[action]}"


def _only_cut_off(decision: Decision, step: Step) -> int | None:
    """The yes/no test that this step amounts to, if there is one."""
    assert step.test is not None
    cut = step.branches[0][0].reached
    if cut is None or len(step.branches) > 2:
        return None
    return cut if decision.prices.for_test(cut) == decision.prices.for_test(step.test) else None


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


def _following(decision: Decision, first: Step, words: Words) -> str:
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
        sentences.append(
            f"{condition}: {_doing(words)[then.action] if decision.losses.binary else actions[then.action]}."
        )
    return " ".join(sentences)


def _giving(rule: Rule, tests: Sequence[str]) -> str:
    going_on = "positive" if rule.kind == "AND" else "negative"
    if len(tests) == 1:
        return f"Give {tests[0]}."
    if rule.simultaneous:
        return f"Give {listed_in_full(tests)} together."
    if rule.kind == "MAJORITY":
        return f"Give {listed_in_full(tests[:2])}, and {tests[2]} only if they disagree."
    if len(tests) == 2:
        return f"Give {tests[0]}, and {tests[1]} only if {tests[0]} is {going_on}."
    return f"Give {listed_in_full(tests)} in that order, going on only while the results are {going_on}."


def _condition(rule: Rule) -> str:
    if len(rule.tests) == 1:
        return "it is positive"
    if len(rule.tests) == 2:
        return {"AND": "both are positive", "OR": "either is positive"}[rule.kind]
    return {"AND": "all are positive", "OR": "any is positive", "MAJORITY": "two are positive"}[rule.kind]


def _acting(condition: str, actions: Sequence[int], losses: LossTable, words: Words) -> str:
    if not losses.binary:
        otherwise, then = (losses.actions[action] for action in actions)
        return f"If {condition}: {then}. Otherwise: {otherwise}."
    otherwise, then = _doing(words)
    sentence = f"{then[0].upper()}{then[1:]} if {condition}"
    return f"{sentence}; otherwise {otherwise}." if words.negative else f"{sentence}."
