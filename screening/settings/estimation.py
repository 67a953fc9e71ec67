"""The keys that bear on the estimates: priors, the reference, latent classes, missed cases and precision."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from screening.messages import settings as messages
from screening.problems import InputError
from screening.settings.fields import (
    MAPPING,
    PLAIN,
    Amount,
    Chance,
    Keys,
    Name,
    Names,
    Positive,
    Sensitivity,
    Several,
    Size,
    shape_of,
)

JEFFREYS = (0.5, 0.5)


def _proper(prior: tuple[float, float]) -> tuple[float, float]:
    if min(prior) <= 0:
        raise InputError(messages.ImproperAccuracyPrior())
    return prior


def _part_of_whole(counts: tuple[int, int]) -> tuple[int, int]:
    if counts[0] > counts[1]:
        raise InputError(messages.StatedPartAboveWhole(*counts, "correct"))
    return counts


BetaPrior = Annotated[tuple[Amount, Amount], AfterValidator(_proper)]
ByTest = Annotated[
    Annotated[BetaPrior, Tag(PLAIN)] | Annotated[dict[Name, BetaPrior], Tag(MAPPING)],
    Discriminator(shape_of),
]
KnownOrCounted = Annotated[
    Annotated[Sensitivity, Tag(PLAIN)]
    | Annotated[tuple[Size, Size], AfterValidator(_part_of_whole), Tag(MAPPING)],
    Discriminator(lambda value: MAPPING if isinstance(value, list | tuple) else PLAIN),
]


class PoolingPrior(Keys):
    mean_sd: Annotated[float, Field(ge=0.1, le=100)] = 10
    """The standard deviation of the normal prior of the mean logit sensitivity and specificity."""
    spread: Annotated[float, Field(ge=0.01, le=10)] = 1
    """The scale of the half-normal prior of their standard deviations between studies."""


class Priors(Keys):
    prevalence: tuple[Amount, Amount] = (1, 1)
    """Beta(a, b). A 0 is refused if the dataset has a survey."""
    sensitivity: ByTest = JEFFREYS
    """Beta(a, b), for all tests or by test."""
    specificity: ByTest = JEFFREYS
    """Beta(a, b), for all tests or by test."""
    tests: Names = []
    """The order of the signs in `diseased` and `healthy`; needed if several tables have joint results."""
    diseased: dict[str, Positive] = {}
    """Dirichlet weights by pattern, such as `"+-": 0.5`. Left out: a total weight of 1, spread evenly."""
    healthy: dict[str, Positive] = {}
    """The same among the healthy."""
    joint: Literal["shrunk", "even"] | None = None
    """The prior of joint results in a scenario. Left out: `shrunk` for three or more tests given together,
    `even` for two. Weights in `diseased` and `healthy` win over it."""
    pooling: PoolingPrior = PoolingPrior()
    """For tests with several studies."""


class ReferenceAccuracy(Keys):
    sensitivity: KnownOrCounted
    """A value taken as known, or [correct, of]."""
    specificity: KnownOrCounted
    """The same."""


def _in_groups(groups: Any) -> Any:
    if isinstance(groups, list | tuple) and not all(isinstance(group, list | tuple) for group in groups):
        raise InputError(messages.DependentGroupsMisplaced("brackets"))
    return groups


class LatentClass(Keys):
    dependent: Annotated[list[Annotated[list[Name], Field(min_length=2)]], BeforeValidator(_in_groups)] = []
    """Groups of tests that may err together, such as `[[A, B]]`. Left out: all are independent."""


class ExpectedCases(Keys):
    mean: Positive | None = None
    """The number of cases expected among those screened; with `variance`."""
    variance: Positive | None = None
    """Its variance, above the mean."""
    alpha: Amount | None = None
    """Cornell's α; with `beta`."""
    beta: Amount | None = None
    """Cornell's β."""
    prevalence: Chance | None = None
    """The mean per person tested, for several populations; with `dispersion`."""
    dispersion: Annotated[float, Field(gt=1)] | None = None
    """The variance divided by the mean."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.mean and self.variance and self.variance <= self.mean:
            raise InputError(messages.VarianceNotAboveMean(self.variance, self.mean))
        return self._one_of({"mean", "variance"}, {"alpha", "beta"}, {"prevalence", "dispersion"})


class Rescreen(Keys):
    benefit: Amount
    """Per case found."""
    cost: Amount
    """Per person screened again."""


class MissedCasesSettings(Keys):
    sensitivity: Several[Sensitivity] | None = None
    """One or several. Left out: the test's posterior."""
    expected_cases: ExpectedCases | None = None
    """What was expected before screening. Left out: nothing (α = β = 0)."""
    rescreen: Rescreen | None = None
    """Asks whether screening the negatives again pays."""


class Precision(Keys):
    prevalence: Several[Chance]
    """The prevalences to plan for."""
    screened: Several[Size]
    """The numbers of people screened."""
    validation: list[tuple[Size, Size]] = []
    """Planned [diseased, healthy] sizes. Left out: the sizes at hand."""
