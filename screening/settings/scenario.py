"""A scenario's keys: its prevalence, losses, costs, strategies and targets."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from screening.messages import settings as messages
from screening.problems import InputError
from screening.settings.fields import (
    MAPPING,
    PLAIN,
    Amount,
    Chance,
    Keys,
    Money,
    Name,
    Names,
    Positive,
    Sensitivity,
    Size,
    Word,
    as_list,
    shape_of,
)
from screening.settings.words import Words

KeyPath = tuple[str, ...]  # such as ("costs", "ELISA")


class PrevalenceSource(Keys):
    cases: Annotated[int, Field(ge=0)] | None = None
    """Cases seen; with `of`."""
    of: Size | None = None
    """People examined."""
    population: Name | None = None
    """A population or study of this dataset."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.cases and self.of and self.cases > self.of:
            raise InputError(messages.StatedPartAboveWhole(self.cases, self.of, "cases"))
        return self._one_of({"cases", "of"}, {"population"})


class Range(Keys):
    value: Positive
    """The mean, by which strategies are ranked."""
    low: Amount
    """The lower 95% limit."""
    high: Amount
    """The upper 95% limit."""

    def __float__(self) -> float:
        return self.value

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.low > self.value:
            raise InputError(messages.ValueOutsideItsRange(self.value, "low", self.low))
        if self.high < self.value:
            raise InputError(messages.ValueOutsideItsRange(self.value, "high", self.high))
        if self.low == self.high:
            raise InputError(messages.RangeWithoutWidth())
        return self


_Ranged = Annotated[Range, Tag(MAPPING)]
MoneyOrRange = Annotated[Annotated[Money, Tag(PLAIN)] | _Ranged, Discriminator(shape_of)]
AmountOrRange = Annotated[Annotated[Amount, Tag(PLAIN)] | _Ranged, Discriminator(shape_of)]
PositiveOrRange = Annotated[Annotated[Positive, Tag(PLAIN)] | _Ranged, Discriminator(shape_of)]


def _ranges_in(keys: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Range]]:
    if isinstance(keys, Range):
        yield path, keys
    elif isinstance(keys, dict | BaseModel):
        for key, value in dict(keys).items():
            yield from _ranges_in(value, (*path, key))


def _with_amount(keys: Any, path: KeyPath, amount: float) -> Any:
    if not path:
        return amount
    changed = {path[0]: _with_amount(dict(keys)[path[0]], path[1:], amount)}
    return keys | changed if isinstance(keys, dict) else keys.model_copy(update=changed)


class Losses(Keys):
    false_negative: MoneyOrRange
    """The loss when a case is not treated."""
    false_positive: MoneyOrRange | None = None
    """The loss when a healthy person is treated."""
    true_positive: MoneyOrRange = 0
    """The loss when a case is treated."""
    true_negative: MoneyOrRange = 0
    """The loss when a healthy person is not treated."""

    @property
    def benefit(self) -> float:
        """What treating saves a case. A range counts as its mean."""
        return float(self.false_negative) - float(self.true_positive)

    @property
    def harm(self) -> float:
        """What treating costs a healthy person, unless a threshold stands for that."""
        return float(self.false_positive or 0) - float(self.true_negative)

    @model_validator(mode="after")
    def _errors_cost_more(self) -> Self:
        if self.benefit <= 0:
            raise InputError(messages.TreatingNeverHelps("losses"))
        if self.false_positive is not None and self.harm < 0:
            raise InputError(messages.TreatingHelpsHealthy())
        return self


class Treatment(Keys):
    qaly_gain: PositiveOrRange
    """QALYs that a treated case gains."""
    qaly_loss: AmountOrRange | None = None
    """QALYs that a treated healthy person loses."""
    cost: AmountOrRange = 0
    """The cost of treating one person."""
    willingness_to_pay: PositiveOrRange
    """The worth of one QALY."""

    @property
    def benefit(self) -> float:
        """What treating saves a case, in money. A range counts as its mean."""
        return float(self.willingness_to_pay) * float(self.qaly_gain) - float(self.cost)

    @property
    def harm(self) -> float:
        """What treating costs a healthy person, in money."""
        return float(self.willingness_to_pay) * float(self.qaly_loss or 0) + float(self.cost)

    @model_validator(mode="after")
    def _worth_giving(self) -> Self:
        if self.benefit <= 0:
            raise InputError(messages.TreatingNeverHelps("treatment"))
        return self


class Action(Keys):
    diseased: MoneyOrRange
    """The loss when this is done for a case."""
    healthy: MoneyOrRange
    """The loss when this is done for a healthy person."""


class Targets(Keys):
    sensitivity: Sensitivity | None = None
    """The least that the strategy's posterior mean may be."""
    specificity: Sensitivity | None = None
    """The same."""
    ppv: Sensitivity | None = None
    """The same, at the scenario's prevalence."""
    npv: Sensitivity | None = None
    """The same."""
    assurance: Chance | None = None
    """The probability with which all of them must hold too."""

    @property
    def minimums(self) -> dict[str, float]:
        return self.model_dump(exclude={"assurance"}, exclude_none=True)

    @model_validator(mode="after")
    def _at_least_one(self) -> Self:
        if not self.minimums:
            raise InputError(messages.EmptyTargets())
        return self


class Scenario(Keys):
    prevalence: (
        Annotated[
            Annotated[Chance, Tag(PLAIN)] | Annotated[PrevalenceSource, Tag(MAPPING)],
            Discriminator(shape_of),
        ]
        | None
    ) = None
    """A proportion, or where its posterior comes from. Left out: the study's own."""
    study: Name | None = None
    """Whose accuracy. Left out: the only study, else all of them pooled."""
    tests: Names = []
    """The tests on offer. Left out: all."""
    losses: Losses | None = None
    """The loss of each outcome, in the unit of the costs."""
    treatment: Treatment | None = None
    """In place of `losses`."""
    threshold: Chance | None = None
    """In place of `false_positive` or `qaly_loss`: the probability at which treating breaks even."""
    actions: dict[Name, Action] = {}
    """In place of `losses`: two or more actions, by name."""
    costs: dict[Name, AmountOrRange] = {}
    """By test. Left out: 0."""
    follow_up_costs: dict[Name, AmountOrRange] = {}
    """A test's cost when it is not the first. Left out: as in `costs`."""
    simultaneous_costs: dict[Name, AmountOrRange] = {}
    """By set of tests, such as `A + B`. Left out: the sum."""
    harms: dict[Name, AmountOrRange] = {}
    """QALYs lost per test; needs `treatment`."""
    budget: Amount | None = None
    """The most that testing may cost per person, on average. `regions` ignores it."""
    dependence: Annotated[float, Field(ge=0, le=0.99)] = 0
    """The correlation, given true status, between tests that were never given together."""
    adaptive: bool = True
    """Whether to search for the best decision tree too."""
    further_study: Annotated[list[Size], BeforeValidator(as_list)] = []
    """Sample sizes for which the value of a further study is wanted."""

    strategies: dict[Word, Name] = {}
    """Your own, by name, such as `A AND (B OR C)` or `AT LEAST 2 OF (A, B, C)`."""
    search: bool = True
    """If false, only your own strategies and the actions without a test are ranked."""
    compare_with: Name | None = None
    """The strategy against which every other's difference is given, such as today's."""
    targets: Targets | None = None
    """Only a strategy that meets them is recommended; without losses, the cheapest."""
    people: Size = 1000
    """Among how many the outcomes are counted."""
    unit: Word | None = None
    """Of losses and costs, such as `€`, for sentences and figures."""
    words: Words = Words()
    """For sentences and figures. No table's key changes."""

    @property
    def ranges(self) -> dict[KeyPath, Range]:
        return dict(_ranges_in(self, ()))

    def with_amount(self, path: KeyPath, amount: float) -> "Scenario":
        changed: Scenario = _with_amount(self, path, amount)
        return changed

    @property
    def has_losses(self) -> bool:
        return bool(self.losses or self.treatment or self.actions)

    @property
    def wants_decision(self) -> bool:
        return self.has_losses or self.targets is not None

    @property
    def wants_tree(self) -> bool:
        return self.adaptive and self.search and self.has_losses

    @model_validator(mode="after")
    def _every_key_has_an_effect(self) -> Self:
        prices = ("costs", "follow_up_costs", "simultaneous_costs", "budget")
        for key in (*prices, "strategies", "compare_with", "unit"):
            if getattr(self, key) and not self.wants_decision:
                raise InputError(messages.KeyNeedsLosses(key, targets_suffice=True))
        if self.further_study and not self.has_losses:
            raise InputError(messages.KeyNeedsLosses("further_study", targets_suffice=False))
        if not self.search and not self.strategies:
            raise InputError(messages.KeyNeedsAnother("search"))
        if self.wants_decision and "adaptive" in self.model_fields_set and self.adaptive != self.wants_tree:
            raise InputError(messages.KeyNeedsAnother("adaptive"))
        if self.actions and (self.words.positive or self.words.negative):
            raise InputError(messages.WordsBesideActions())
        return self

    @model_validator(mode="after")
    def _one_way_to_value_outcomes(self) -> Self:
        if sum(map(bool, (self.losses, self.treatment, self.actions))) > 1:
            raise InputError(messages.OutcomesValuedTwice())
        if self.losses:
            self._threshold_or("losses", self.losses.false_positive)
        elif self.treatment:
            self._threshold_or("treatment", self.treatment.qaly_loss)
        elif self.threshold is not None:
            raise InputError(messages.KeyNeedsAnother("threshold"))
        if len(self.actions) == 1:
            raise InputError(messages.SingleAction())
        if self.harms and not self.treatment:
            raise InputError(messages.KeyNeedsAnother("harms"))
        return self

    def _threshold_or(self, stated_as: Literal["losses", "treatment"], harm: float | Range | None) -> None:
        if (harm is None) == (self.threshold is None):
            raise InputError(messages.ThresholdOrHarm(stated_as))
