"""Each form of the advice, in a scenario whose best strategy is plain, and the simpler alternative."""

import pytest
from diagnostics import notes
from helpers import analyse, checks, row

from screening.messages.decisions import advice
from screening.messages.decisions.advice import ChainIsPositive, GiveInTurn, GiveTogether
from screening.messages.decisions.recommendation import InformationModel
from screening.messages.decisions.strategies import SimplerStrategy
from screening.settings import Words

TREAT = {"losses": {"false_negative": 100, "false_positive": 100}}
NAMED = {"actions": {"wait": {"diseased": 100, "healthy": 0}, "refer": {"diseased": 0, "healthy": 100}}}
# False positives alone call for AND, and false negatives alone for OR. The cheapest test goes first.
SENSITIVE, SPECIFIC, EVEN = (1, 0.6), (0.6, 1), (0.8, 0.8)
COSTS = {"A": 0.3, "B": 0.1, "C": 0.5}
TOGETHER = {"follow_up_costs": {"A": 9, "B": 9, "C": 9}}


def decided(accuracies, **scenario):
    lines = [f"{test},{se},{sp}\n" for test, (se, sp) in zip("ABC", accuracies, strict=False)]
    for key in ("costs", "follow_up_costs"):
        prices = scenario.get(key, COSTS)
        scenario[key] = {test: prices[test] for test in "ABC"[: len(lines)]}
    return analyse(
        "test,sensitivity,specificity\n" + "".join(lines),
        scenarios={"s": {"prevalence": 0.5, "adaptive": False} | scenario},
    )


def worded(*instructions):
    return str(advice.Advice(instructions))


BOTH, EITHER = ChainIsPositive("AND", 2), ChainIsPositive("OR", 2)
ALL, ANY, TWO = ChainIsPositive("AND", 3), ChainIsPositive("OR", 3), advice.TwoArePositive()


@pytest.mark.parametrize(
    ("accuracies", "more", "strategy", "give", "verdict"),
    [
        ([EVEN], {}, "A", advice.GiveTest("A"), advice.IsPositive()),
        ([SENSITIVE] * 2, {}, "B AND A", GiveInTurn("AND", list("BA")), BOTH),
        ([SPECIFIC] * 2, {}, "B OR A", GiveInTurn("OR", list("BA")), EITHER),
        ([SENSITIVE] * 3, {}, "B AND A AND C", GiveInTurn("AND", list("BAC")), ALL),
        ([SPECIFIC] * 3, {}, "B OR A OR C", GiveInTurn("OR", list("BAC")), ANY),
        ([SENSITIVE] * 2, TOGETHER, "A AND B (simultaneous)", GiveTogether(list("AB")), BOTH),
        ([SPECIFIC] * 2, TOGETHER, "A OR B (simultaneous)", GiveTogether(list("AB")), EITHER),
        ([SENSITIVE] * 3, TOGETHER, "A AND B AND C (simultaneous)", GiveTogether(list("ABC")), ALL),
        ([SPECIFIC] * 3, TOGETHER, "A OR B OR C (simultaneous)", GiveTogether(list("ABC")), ANY),
        ([EVEN] * 3, {}, "MAJORITY(A, B, C)", advice.GiveWithTieBreaker("A", "B", "C"), TWO),
        ([EVEN] * 3, TOGETHER, "MAJORITY(A, B, C) (simultaneous)", GiveTogether(list("ABC")), TWO),
    ],
)
def test_a_rule_in_words(accuracies, more, strategy, give, verdict):
    treating, named = (row(decided(accuracies, **more, **losses)["scenarios"]) for losses in (TREAT, NAMED))
    assert treating.strategy == named.strategy == strategy
    assert treating.advice == worded(give, advice.TreatIf(verdict, Words()))
    assert named.advice == worded(give, advice.ActIf(verdict, "refer"), advice.ActOtherwise("wait"))


@pytest.mark.parametrize(
    ("losses", "prevalence", "strategy", "instruction"),
    [
        (TREAT, 0.01, "treat none", advice.SameForEverybody(False, Words())),
        (TREAT, 0.99, "treat all", advice.SameForEverybody(True, Words())),
        (NAMED, 0.01, "wait", advice.ActionForEverybody("wait")),
        (NAMED, 0.99, "refer", advice.ActionForEverybody("refer")),
    ],
)
def test_no_test_in_words(losses, prevalence, strategy, instruction):
    answer = row(decided([EVEN], prevalence=prevalence, **losses)["scenarios"])
    assert (answer.strategy, answer.advice) == (strategy, worded(instruction))


def test_a_tree_in_words():
    """B for everybody, a positive confirmed by A and a negative by C: no fixed rule does that."""
    found = decided([SENSITIVE, EVEN, SPECIFIC], adaptive=True, costs={"A": 4, "B": 0.1, "C": 4}, **TREAT)
    answer, first = row(found["scenarios"]), row(found["trees"], node=1).test
    assert answer.strategy == "adaptive"
    assert answer.advice == worded(advice.FollowTree(first))


def confirming(gain):
    """A alone loses 20 + 0.3. B spares a tenth of those 20, and its price eats all but `gain` of that."""
    price = (2 - gain) / 0.7
    return decided(
        [SENSITIVE, (1, 0.1)], costs={"A": 0.3, "B": price}, follow_up_costs={"A": 9, "B": price}, **TREAT
    )


@pytest.fixture
def close():
    return confirming(0.39)  # 2% of the best loss is 0.398


@checks("scenarios", "advice alternative")
def test_a_simpler_strategy_within_two_percent_is_named(close):
    answer = row(close["scenarios"])
    assert answer.advice == worded(GiveInTurn("AND", ["A", "B"]), advice.TreatIf(BOTH, Words()))
    assert answer.alternative == "A"
    named = close["ranking"].note.str.contains(str(SimplerStrategy("A", 0.02)), regex=False)
    assert list(named) == list(close["ranking"].recommended)


def test_one_just_beyond_is_not():
    found = confirming(0.41)
    assert row(found["scenarios"]).strategy == "A AND B" and found["scenarios"].alternative.isna().all()
    assert not notes(found, "ranking", SimplerStrategy)


def test_with_everything_known_no_information_is_worth_anything():
    found = decided([EVEN], **TREAT)
    evpi = row(found["information"], measure="evpi")
    assert (evpi.estimate, evpi.model) == (0, str(InformationModel(draws=None, regressed=False)))
    assert found["acceptability"].empty and found["ranking"].inb_lower.isna().all()
