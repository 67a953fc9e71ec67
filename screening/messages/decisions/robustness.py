"""The sensitivity analysis: each changed assumption, the notes of `robustness`, and `scenarios.caution`."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from screening.messages import numbers
from screening.messages.base import Note, Phrase
from screening.messages.decisions.advice import PerPerson
from screening.messages.decisions.strategies import DecisionTree, WithOtherActions, WithoutTest
from screening.messages.grammar import listed_in_full
from screening.messages.notes import Status

Outcome = Literal["false_negative", "false_positive", "true_positive", "true_negative"]
TreatmentKey = Literal["qaly_gain", "qaly_loss", "cost", "willingness_to_pay"]
Challenger: TypeAlias = str | WithoutTest | DecisionTree | WithOtherActions
_MOST_NAMED = 3  # in one sentence; `robustness` has them all


def outcome_name(outcome: Outcome) -> str:
    """
    >>> outcome_name("false_negative")
    'a false negative'
    """
    return f"a {outcome.replace('_', ' ')}"


class Change(Phrase):
    """One assumption at another value, in words that can follow "with": the column `robustness.change`."""


class OtherPrevalence(Change):
    prevalence: float

    def text(self) -> str:
        return f"a prevalence of {numbers.proportion(self.prevalence, 3)}"


class OtherLoss(Change):
    outcome: Outcome
    amount: float
    unit: str | None

    def text(self) -> str:
        return f"a loss of {numbers.Money(self.unit)(self.amount)} for {outcome_name(self.outcome)}"


class OtherActionLoss(Change):
    action: str
    status: Status
    amount: float
    unit: str | None

    def text(self) -> str:
        return f"a loss of {numbers.Money(self.unit)(self.amount)} for “{self.action} if {self.status}”"


class OtherTreatment(Change):
    key: TreatmentKey
    amount: float
    unit: str | None

    def text(self) -> str:
        if self.key in ("qaly_gain", "qaly_loss"):
            return (
                f"a QALY {'gain' if self.key == 'qaly_gain' else 'loss'} of {numbers.estimate(self.amount)}"
            )
        name = "a treatment cost" if self.key == "cost" else "a willingness to pay"
        return f"{name} of {numbers.Money(self.unit)(self.amount)}"


class OtherCost(Change):
    item: str  # a test, or tests given together
    amount: float
    unit: str | None

    def text(self) -> str:
        return f"the cost of {self.item} at {numbers.Money(self.unit)(self.amount)}"


class OtherHarm(Change):
    test: str
    qalys: float

    def text(self) -> str:
        return f"the harm of {self.test} at {numbers.estimate(self.qalys)} QALYs"


class OtherDependence(Change):
    correlation: float

    def text(self) -> str:
        return f"a dependence of {numbers.stated(self.correlation)} between tests"


class UniformPrior(Change):
    def text(self) -> str:
        return "a uniform prior"


class OtherSetting(Change):
    def text(self) -> str:
        return "the accuracy of another setting"


class UniformPriorMovesNothing(Note):
    """The scenario's accuracies are stated as known or are pooled, so a uniform prior changes none of them.

    Nothing needs doing, but this row is no evidence that the advice is robust.
    """

    code = "uniform-prior-not-used"

    def text(self) -> str:
        return "The accuracies are known or pooled, so this prior moves none."


class AssumedSpread(Note):
    """The accuracy in another setting comes from an assumed spread between studies, not a measured one.

    To measure the spread, add studies from other settings.
    """

    code = "assumes-spread-between-settings"
    spread: float

    def text(self) -> str:
        return f"A spread of {numbers.stated(self.spread)} between studies is assumed, on the logit scale."


class BestHasOtherSteps(Note):
    """Under this assumption the best strategy has the recommended one's name, but other steps or actions.

    To see them, add a scenario with this assumption.
    """

    code = "best-strategy-has-other-steps"
    best: DecisionTree | WithOtherActions

    def text(self) -> str:
        return f"The best is {self.best}."


class WouldExceedBudget(Note):
    """Under this assumption the recommended strategy costs more than the `budget`.

    Check the assumption, or leave room in the budget.
    """

    code = "would-exceed-budget"

    def text(self) -> str:
        return "The recommended strategy would be over the budget."


class WouldMissTargets(Note):
    """Under this assumption the recommended strategy misses the `targets`.

    Check the assumption. The column `strategy` names one that would meet them, if there is any.
    """

    code = "would-miss-targets"
    another_meets_them: bool

    def text(self) -> str:
        if self.another_meets_them:
            return "The recommended strategy would miss the targets."
        return "No strategy would meet the targets."


class NoNewTree(Note):
    """With many tests, the search for the best tree is repeated for only the first few changes of assumption.
    The others reuse the trees that were found.

    Take the regret as a lower limit, or add a scenario with this assumption.
    """

    code = "tree-search-not-repeated"

    def text(self) -> str:
        return "With so many tests no new tree was sought here, so the regret may be larger."


class Reversal(NamedTuple):
    change: Change
    challenger: Challenger
    regret: PerPerson


class AdviceWouldChange(Note):
    """If one assumption were otherwise, another strategy would be clearly better. The worst come first.

    Check those assumptions first. The table `robustness` has all that were tried.
    """

    code = "recommendation-not-robust"
    reversals: Sequence[Reversal]

    def text(self) -> str:
        clauses = [f"{change} ({challenger} saves {regret})" for change, challenger, regret in self.reversals]
        return f"The advice would change with {_any_of(clauses)}."


class BudgetAtRisk(Note):
    """If one assumption were otherwise, the recommended strategy would cost more than the `budget`.

    Check those assumptions, or leave room in the budget.
    """

    code = "budget-not-robust"
    changes: Sequence[Change]

    def text(self) -> str:
        return f"It would be over the budget with {_any_of(self.changes)}."


class TargetsAtRisk(Note):
    """If one assumption were otherwise, the recommended strategy would miss the `targets`.

    Check those assumptions. The table `robustness` names the best strategy under each.
    """

    code = "targets-not-robust"
    changes: Sequence[Change]

    def text(self) -> str:
        return f"It would miss the targets with {_any_of(self.changes)}."


def _any_of(clauses: Sequence[object]) -> str:
    if len(clauses) > _MOST_NAMED + 1:
        more = numbers.count(len(clauses) - _MOST_NAMED)
        clauses = [*clauses[:_MOST_NAMED], f"{more} more of the changes that were tried"]
    return listed_in_full(clauses, "or")
