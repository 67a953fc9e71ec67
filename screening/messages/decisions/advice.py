"""The column `scenarios.advice`: what to do under the recommended strategy, and what testing costs."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from screening.messages.base import Notes, Phrase
from screening.messages.grammar import capital, listed_in_full
from screening.messages.terminology import DO_NOT_TREAT, TREAT, Terminology
from screening.settings.words import Words


class PerPerson(Phrase):
    """An amount for each one who is tested.

    >>> print(PerPerson(1.4, "€", Words(person="donation")))
    €1.40 a donation
    """

    amount: float
    unit: str | None
    words: Words

    def text(self) -> str:
        terminology = Terminology(self.unit, self.words)
        return f"{terminology.money(self.amount)} {terminology.each}"


class Treating(Phrase):
    """One of the two usual actions, in the scenario's words."""

    treat: bool
    words: Words

    def text(self) -> str:
        action = Terminology(words=self.words).action(TREAT if self.treat else DO_NOT_TREAT)
        return action if self.words.person == Words().person else f"{action} the {self.words.person}"


class Verdict(Phrase):
    """When a rule is positive."""


class IsPositive(Verdict):
    def text(self) -> str:
        return "it is positive"


class ChainIsPositive(Verdict):
    kind: Literal["AND", "OR"]
    tests: int

    def text(self) -> str:
        if self.tests == 2:
            return "both are positive" if self.kind == "AND" else "either is positive"
        return "all are positive" if self.kind == "AND" else "any is positive"


class TwoArePositive(Verdict):
    def text(self) -> str:
        return "two are positive"


class Instruction(Phrase):
    """Whole sentences that say what to do."""


class SameForEverybody(Instruction):
    treat: bool
    words: Words

    def text(self) -> str:
        return f"Do not test, and {Terminology(words=self.words).for_everybody(self.treat)}."


class ActionForEverybody(Instruction):
    action: str

    def text(self) -> str:
        return f"Do not test. For everybody: {self.action}."


class GiveTest(Instruction):
    test: str

    def text(self) -> str:
        return f"Give {self.test}."


class GiveTogether(Instruction):
    tests: Sequence[str]

    def text(self) -> str:
        return f"Give {listed_in_full(self.tests)} together."


class GiveInTurn(Instruction):
    kind: Literal["AND", "OR"]
    tests: Sequence[str]

    def text(self) -> str:
        going_on = "positive" if self.kind == "AND" else "negative"
        if len(self.tests) == 2:
            first, second = self.tests
            return f"Give {first}, and {second} only if {first} is {going_on}."
        tests = listed_in_full(self.tests)
        return f"Give {tests} in that order, going on only while the results are {going_on}."


class GiveWithTieBreaker(Instruction):
    first: str
    second: str
    tie_breaker: str

    def text(self) -> str:
        return f"Give {self.first} and {self.second}, and {self.tie_breaker} only if they disagree."


class FollowOwnStrategy(Instruction):
    name: str
    expression: str  # as the user typed it
    several_tests: bool

    def text(self) -> str:
        order = ", from left to right until the verdict is certain" if self.several_tests else ""
        return f"Follow “{self.name}”: {self.expression}{order}."


class FollowTree(Instruction):
    first_test: str

    def text(self) -> str:
        then = "let each result choose the next step, as the decision tree shows"
        return f"Give {self.first_test} first, and {then}."


class TreatIf(Instruction):
    verdict: Verdict
    words: Words

    def text(self) -> str:
        sentence = f"{capital(str(Treating(True, self.words)))} if {self.verdict}"
        if self.words.negative:
            return f"{sentence}; otherwise {Treating(False, self.words)}."
        return f"{sentence}."


class ActIf(Instruction):
    verdict: Verdict
    action: str | Treating

    def text(self) -> str:
        return f"If {self.verdict}: {self.action}."


class ActFromGrade(Instruction):
    cut_off: str
    is_highest: bool  # whether no sentence on a higher grade comes before
    action: str | Treating

    def text(self) -> str:
        return f"{'If' if self.is_highest else 'Otherwise, if'} {self.cut_off}: {self.action}."


class ActOtherwise(Instruction):
    action: str | Treating

    def text(self) -> str:
        return f"Otherwise: {self.action}."


class CostOfTesting(NamedTuple):
    cost: PerPerson
    with_harms: bool


class Advice(Phrase):
    instructions: Sequence[Instruction]
    testing: CostOfTesting | None = None
    warnings: Notes | None = None

    def text(self) -> str:
        sentences = list(map(str, self.instructions))
        if self.testing:
            harms = ", harms included" if self.testing.with_harms else ""
            sentences.append(f"Testing costs {self.testing.cost}{harms}.")
        if self.warnings:
            sentences.append(str(self.warnings))
        return " ".join(sentences)
