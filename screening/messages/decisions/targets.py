"""What the advice says when targets cannot be met, or are met in a way that a reader would not expect."""

import math
from collections.abc import Sequence
from typing import Literal

from screening.labels import TARGET_NAMES
from screening.messages import numbers
from screening.messages.base import Note, Phrase
from screening.messages.decisions.advice import PerPerson

Target = Literal["sensitivity", "specificity", "ppv", "npv"]
_HOW_TO_RANK = "Put such an algorithm forward in `strategies`, or give losses to get the best tree."


class Shortfall(Phrase):
    """One way in which a strategy fails the targets or the budget."""


class BelowTarget(Shortfall):
    """
    >>> print(BelowTarget("ppv", 0.899987, 0.9))
    its PPV is 89.9987%, 0.0013 points short of 90%
    """

    target: Target
    value: float
    minimum: float

    def text(self) -> str:
        # The value gets as many decimals as the gap, so that it is never rounded up to the minimum.
        value, gap = 100 * self.value, 100 * abs(self.minimum - self.value)
        places = max(1 - math.floor(math.log10(gap)), 0) if gap else 0
        points = f"{numbers.stated(round(gap, places))} {'point' if round(gap, places) == 1 else 'points'}"
        short = f"{points} short of {numbers.stated(100 * self.minimum)}%"
        name = TARGET_NAMES.get(self.target, self.target)
        return f"its {name} is {numbers.stated(round(value, places))}%, {short}"


class UndefinedTarget(Shortfall):
    target: Target

    def text(self) -> str:
        return f"its {TARGET_NAMES.get(self.target, self.target)} is undefined"


class BelowAssurance(Shortfall):
    probability: float
    assurance: float

    def text(self) -> str:
        chance, wanted = numbers.proportion(self.probability, 3), numbers.stated(100 * self.assurance)
        return f"it meets them with a probability of {chance}, short of {wanted}%"


class AboveBudget(Shortfall):
    excess: float

    def text(self) -> str:
        return f"it is over the budget by {numbers.estimate(self.excess)}"


class NoStrategyMeetsTargets(Note):
    """No ranked strategy meets the `targets` within any `budget`, so none is recommended.

    Ease a target or the budget, offer more tests, or add a strategy of your own to `strategies`.
    """

    code = "no-strategy-meets-targets"
    nearest: str
    shortfalls: Sequence[Shortfall]
    has_budget: bool

    def text(self) -> str:
        within = " within the budget" if self.has_budget else ""
        shortfalls = "; ".join(map(str, self.shortfalls))
        return f"No strategy meets the targets{within}. The nearest is {self.nearest}: {shortfalls}."


class NestedRulesNotSearched(Note):
    """With targets, no losses and more than four tests, rules such as A AND (B OR C) are not searched.

    Add such rules to `strategies`, or give losses to get the best tree.
    """

    code = "nested-rules-not-searched"

    def text(self) -> str:
        return f"Algorithms that mix AND and OR were not searched, and one may do better. {_HOW_TO_RANK}"


class BranchingMeetsTargets(Note):
    """Without losses no tree is ranked, but one meets the targets, and for less than any ranked strategy.

    Add such an algorithm to `strategies`, or give losses to get the best tree.
    """

    code = "unranked-tree-meets-targets"
    first_test: str
    cost: PerPerson

    def text(self) -> str:
        return (
            f"But a branching algorithm that starts with {self.first_test}, and is not among those ranked, "
            f"meets the targets for {self.cost}. {_HOW_TO_RANK}"
        )


class RiskInversion(Note):
    """To meet the targets, the tree calls some people positive whose risk is lower than that of some whom it
    calls negative.

    Ease a target or the budget.
    """

    code = "tree-not-ordered-by-risk"
    lowest_positive: float  # the least risk among those called positive
    highest_negative: float

    def text(self) -> str:
        positive, negative = (
            numbers.proportion(self.lowest_positive),
            numbers.proportion(self.highest_negative),
        )
        return (
            f"Beware: to meet the targets it calls some positive at a risk of {positive}, and others "
            f"negative at {negative}. Consider easing a target or the budget."
        )
