"""How a sentence names a strategy, and the notes on one strategy or on the search for strategies."""

from screening.labels import TREAT_ALL, TREAT_NONE
from screening.messages import numbers
from screening.messages.base import ErrorMessage, Note, Phrase
from screening.messages.terminology import Terminology
from screening.settings.words import Words


class WithoutTest(Phrase):
    """Treating all or none, in the scenario's words."""

    treat: bool
    words: Words

    def text(self) -> str:
        return Terminology(words=self.words).strategy(TREAT_ALL if self.treat else TREAT_NONE)


class DecisionTree(Phrase):
    another: bool  # whether the strategy that it is compared with is a tree too

    def text(self) -> str:
        return "another decision tree" if self.another else "a decision tree"


class WithOtherActions(Phrase):
    strategy: str

    def text(self) -> str:
        return f"{self.strategy} with other actions"


class StrategyNotIdentified(ErrorMessage):
    """One of your own strategies needs a combination of results that the incomplete data do not identify.

    Give its tests in the order in which the study gave them, or take it out of `strategies`.
    """

    code = "strategy-not-identified"
    strategy: str

    def text(self) -> str:
        return f"The incomplete data do not say how {self.strategy} would fare."


class OverBudget(Note):
    """The expected price of the strategy's tests is above the scenario's `budget`, so it is not recommended.

    Raise the `budget` if it should be a candidate.
    """

    code = "strategy-over-budget"

    def text(self) -> str:
        return "Over the budget."


class MissesTargets(Note):
    """The strategy does not meet the scenario's `targets`, so it is not recommended.

    Compare its sensitivity, specificity, predictive values and `p_meets_targets` with the targets.
    """

    code = "strategy-misses-targets"

    def text(self) -> str:
        return "Misses the targets."


class TreeFailsValidation(Note):
    """In cross-validation the decision tree did not beat the fixed strategies, so its lead may be noise.

    Follow the recommended fixed strategy, or study more people.
    """

    code = "tree-fails-cross-validation"

    def text(self) -> str:
        return "On people left out of its fit, the tree does not beat the fixed strategies."


class TreeNotValidated(Note):
    """The decision tree rests on accuracies alone, so there are no people to cross-validate it on.

    Give the results of people who had all the tests, if you have them.
    """

    code = "tree-not-cross-validated"

    def text(self) -> str:
        return "The tree is not cross-validated, since there are no people's results to do it on."


class TreeApproximate(Note):
    """With many tests, the tree under a budget or targets comes from a Lagrangian search, which is not exact.

    For an exact search, offer at most four tests in the scenario's `tests`.
    """

    code = "tree-approximate"
    has_targets: bool

    def text(self) -> str:
        within = "that meets the targets" if self.has_targets else "within the budget"
        return f"From a Lagrangian search, so a slightly better tree {within} may exist."


class SimplerStrategy(Note):
    """A strategy with fewer different tests is nearly as good as the recommended one.

    Consider it, if simplicity is worth that small loss. It is in the column `alternative` of `scenarios`.
    """

    code = "simpler-strategy-nearly-as-good"
    strategy: str
    margin: float  # a share of the avoidable loss

    def text(self) -> str:
        return f"The simpler {self.strategy} comes within {numbers.proportion(self.margin)} of this loss."


class RegionsWithoutTrees(Note):
    """The best decision tree failed cross-validation, so the regions compare the fixed strategies alone.

    Nothing needs doing. With more people, a tree may hold up.
    """

    code = "regions-without-trees"

    def text(self) -> str:
        return "Trees are left out, since the best one did not hold up under validation."


class RegionsApproximate(Note):
    """With many tests, the search for the best tree at each value is stopped early, so the region in which a
    tree is best may be wider than shown.

    For exact regions, offer fewer tests in the scenario's `tests`.
    """

    code = "regions-approximate"
    trees: int

    def text(self) -> str:
        trees = numbers.count(self.trees)
        return f"Approximate: the search stopped after {trees} trees, so `adaptive` may reach further."
