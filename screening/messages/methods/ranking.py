"""The methods of stages 4 and 5: how strategies were valued, found and ranked, and how sure that is."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from screening.labels import TARGET_NAMES
from screening.messages import literature, numbers
from screening.messages.decisions.robustness import Outcome, outcome_name
from screening.messages.decisions.targets import Target
from screening.messages.grammar import counted, listed_in_full
from screening.messages.methods.base import Parts, Statement, listed_briefly

PriceKey = Literal["costs", "follow_up_costs", "simultaneous_costs"]
_OCCASIONS = {"costs": "", "follow_up_costs": " as a follow-up", "simultaneous_costs": " together"}
_INFORMATION = {
    "evpi": "perfect information",
    "evppi": "partial perfect information",
    "evsi": "sample information",
}


class Ranged(NamedTuple):
    value: float
    low: float
    high: float


Amount: TypeAlias = float | Ranged


class Price(NamedTuple):
    key: PriceKey
    item: str
    amount: Amount


def _stated(amount: Amount, unit: str | None = None) -> str:
    if isinstance(amount, Ranged):
        value, low, high = (_stated(one, unit) for one in amount)
        return f"{value} (95% range {low} to {high})"
    return numbers.Money(unit)(amount, numbers.stated.digits)


def _with_threshold(threshold: float | None) -> str:
    return "" if threshold is None else f", with a treatment threshold of {numbers.stated(100 * threshold)}%"


class RankedByLoss(Statement):
    topic = "ranking"

    def parts(self) -> Parts:
        yield "strategies were ranked by their expected loss per person plus the cost of the tests given"
        yield literature.BOTTCHER_FELDER


class RankedByCost(Statement):
    topic = "ranking"

    def parts(self) -> Parts:
        yield "strategies were ranked by the expected cost of the tests given"


class ActionLosses(Statement):
    topic = "losses"
    losses: Mapping[str, tuple[Amount, Amount]]  # by action: for a case, and for a healthy person
    unit: str | None

    def parts(self) -> Parts:
        each = "; ".join(
            f"{_stated(diseased, self.unit)} and {_stated(healthy, self.unit)} for “{action}”"
            for action, (diseased, healthy) in self.losses.items()
        )
        yield f"the losses with and without the condition were {each}"


class OutcomeLosses(Statement):
    topic = "losses"
    losses: Mapping[Outcome, Amount]  # those that are not 0
    threshold: float | None
    unit: str | None

    def parts(self) -> Parts:
        each = [f"{_stated(loss, self.unit)} for {outcome_name(key)}" for key, loss in self.losses.items()]
        yield f"the {'losses were' if len(each) > 1 else 'loss was'} {listed_in_full(each or ['0'])}"
        yield _with_threshold(self.threshold)


class TreatmentLosses(Statement):
    topic = "losses"
    qaly_gain: Amount
    qaly_loss: Amount | None
    cost: Amount
    willingness_to_pay: Amount
    threshold: float | None
    unit: str | None

    def parts(self) -> Parts:
        effects = [f"gain a case {_stated(self.qaly_gain)} QALYs"]
        if self.qaly_loss:
            effects.append(f"lose a healthy person {_stated(self.qaly_loss)} QALYs")
        effects.append(f"cost {_stated(self.cost, self.unit)}")
        yield f"treatment was taken to {listed_in_full(effects)}"
        yield f", at {_stated(self.willingness_to_pay, self.unit)} per QALY"
        yield _with_threshold(self.threshold)


class Costs(Statement):
    topic = "costs"
    prices: Sequence[Price]
    harms: Mapping[str, Amount]  # in QALYs, by test
    unit: str | None

    def parts(self) -> Parts:
        prices = [
            f"{_stated(one.amount, self.unit)} for {one.item}{_OCCASIONS[one.key]}" for one in self.prices
        ]
        yield f"testing cost {listed_briefly(prices)}" if prices else "tests were taken to cost nothing"
        if harms := [f"{_stated(harm)} QALYs for {test}" for test, harm in self.harms.items()]:
            yield f", with harms of {listed_briefly(harms)}"


class Candidates(Statement):
    topic = "search"
    own_strategies: int
    rules: Literal["single test", "combinations"] | None  # what the search covered, if there was one
    tree: Literal["exact", "approximate"] | None
    no_test: bool

    def parts(self) -> Parts:
        kinds = ["giving no test"] if self.no_test else []
        if self.own_strategies:
            kinds.append(counted(self.own_strategies, "stated strategy", "stated strategies"))
        if self.rules == "combinations":
            kinds += ["each test alone", "fixed combinations of tests"]
        elif self.rules:
            kinds.append("the test alone")
        if self.tree:
            kinds.append(f"the best decision tree, found by an {self.tree} search")
        yield f"the candidates were {listed_in_full(kinds)}"


class Budget(Statement):
    topic = "budget"
    budget: float
    unit: str | None

    def parts(self) -> Parts:
        yield f"the tests' expected price was limited to {_stated(self.budget, self.unit)}"


class Targets(Statement):
    topic = "targets"
    minimums: Mapping[Target, float]
    assurance: float | None

    def parts(self) -> Parts:
        least = [
            f"{numbers.stated(100 * minimum)}% for the {TARGET_NAMES[target]}"
            for target, minimum in self.minimums.items()
        ]
        yield f"a strategy was eligible only if its expected values reached {listed_in_full(least)}"
        if self.assurance:
            yield f", with a posterior probability of at least {numbers.stated(100 * self.assurance)}%"


class CrossValidation(Statement):
    topic = "validation"
    folds: int

    def parts(self) -> Parts:
        yield f"the choice of strategy was checked by {self.folds}-fold cross-validation"


class RangesDrawn(Statement):
    topic = "ranges"

    def parts(self) -> Parts:
        yield "amounts with a range were drawn independently from Gamma distributions"


class Simulation(Statement):
    topic = "simulation"
    simulated = True
    draws: int
    measures: Sequence[Literal["evpi", "evppi", "evsi"]]  # of the value of information; there may be none

    def parts(self) -> Parts:
        if self.measures:
            values = listed_in_full([_INFORMATION[measure] for measure in self.measures])
            yield f"the probability of being best and the expected values of {values} were found"
        else:
            yield "the uncertainty of the outcomes was found"
        yield f" from {numbers.count(self.draws)} posterior draws"


class OneWaySensitivity(Statement):
    topic = "robustness"

    def parts(self) -> Parts:
        yield "the recommendation was sought again with one assumption changed at a time"
