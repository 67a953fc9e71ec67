"""The grammar of the advice and its caution, whose branches no other test reads."""

import pytest

from screening.messages.decisions import advice, robustness
from screening.messages.decisions.targets import BelowTarget
from screening.settings import Words

PLAIN, DONATIONS = Words(), Words(person="donation", positive="discard")
POSITIVE = advice.IsPositive()
IN_ORDER = "Give B, A and C in that order, going on only while the results are"


@pytest.mark.parametrize(
    ("phrase", "words"),
    [
        (advice.GiveInTurn("AND", ["B", "A"]), "Give B, and A only if B is positive."),
        (advice.GiveInTurn("OR", ["B", "A"]), "Give B, and A only if B is negative."),
        (advice.GiveInTurn("AND", ["B", "A", "C"]), f"{IN_ORDER} positive."),
        (advice.GiveInTurn("OR", ["B", "A", "C"]), f"{IN_ORDER} negative."),
        (advice.GiveWithTieBreaker("A", "B", "C"), "Give A and B, and C only if they disagree."),
        (advice.TreatIf(advice.ChainIsPositive("AND", 2), PLAIN), "Treat if both are positive."),
        (advice.TreatIf(advice.ChainIsPositive("OR", 2), PLAIN), "Treat if either is positive."),
        (advice.ActIf(advice.ChainIsPositive("AND", 3), "refer"), "If all are positive: refer."),
        (advice.ActIf(advice.ChainIsPositive("OR", 3), "refer"), "If any is positive: refer."),
        (advice.TreatIf(POSITIVE, DONATIONS), "Discard the donation if it is positive."),
        (
            advice.TreatIf(POSITIVE, Words(positive="refer", negative="reassure")),
            "Refer if it is positive; otherwise reassure.",
        ),
        (advice.ActFromGrade("T >= 2", True, "operate"), "If T >= 2: operate."),
        (advice.ActFromGrade("T >= 1", False, "watch"), "Otherwise, if T >= 1: watch."),
        (advice.ActOtherwise(advice.Treating(False, DONATIONS)), "Otherwise: do not discard the donation."),
        (advice.SameForEverybody(True, PLAIN), "Do not test, and treat everybody."),
        (advice.SameForEverybody(False, PLAIN), "Do not test, and treat nobody."),
        (advice.SameForEverybody(False, DONATIONS), "Do not test, and discard no donation."),
        (
            advice.SameForEverybody(False, Words(person="unit", negative="release")),
            "Do not test, and release every unit.",
        ),
        (
            advice.Advice(
                [advice.GiveTest("A")], advice.CostOfTesting(advice.PerPerson(3, "$", PLAIN), True)
            ),
            "Give A. Testing costs $3.00 a person, harms included.",
        ),
        (BelowTarget("sensitivity", 0.9, 0.92), "its sensitivity is 90%, 2 points short of 92%"),
        (BelowTarget("npv", 0.98, 0.99), "its NPV is 98%, 1 point short of 99%"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_in_words(phrase, words):
    assert str(phrase) == words


@pytest.mark.parametrize(("changes", "named"), [(4, 4), (5, 3)])
def test_a_caution_names_the_first_few_changes_and_counts_the_rest(changes, named):
    each = [robustness.OtherCost(f"T{number}", 1, None) for number in range(changes)]
    text = str(robustness.BudgetAtRisk(each))
    assert [str(change) in text for change in each] == [number < named for number in range(changes)]
    assert (f"{changes - named} more" in text) == (named < changes)
