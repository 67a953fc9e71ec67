"""Messages about settings that do not suit the data: unknown names, priors, and scenarios too large."""

from collections.abc import Sequence
from typing import NamedTuple

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed, suggestion
from screening.messages.keys import Key
from screening.messages.strategies import Position


class UnknownTest(ErrorMessage):
    """The settings name a test that the data do not hold.

    Correct the name. `screening check` lists the tests that were read.
    """

    code = "unknown-test"
    name: str
    known: Sequence[str]
    at: Position | None = None  # if the name is part of a strategy

    def text(self) -> str:
        place = f"{self.at}: " if self.at else ""
        return f'{place}There is no test "{self.name}". {suggestion(self.name, self.known)}'


class UnknownStudy(ErrorMessage):
    """A scenario's `study` names neither a study of the data nor a model such as `pooled`.

    Correct the name, or leave the key out to use all the studies.
    """

    code = "unknown-study"
    name: str
    known: Sequence[str]

    def text(self) -> str:
        return f'There is no study "{self.name}". {suggestion(self.name, self.known)}'


class UnknownPopulation(ErrorMessage):
    """A scenario takes its prevalence from a population that the data do not hold.

    Correct the name. It may be that of a survey's population, or of a study.
    """

    code = "unknown-population"
    name: str
    known: Sequence[str]

    def text(self) -> str:
        return f'There is no population "{self.name}". {suggestion(self.name, self.known)}'


class MissedCasesWithoutData(ErrorMessage):
    """The settings have `missed_cases`, but no table counts the cases that were confirmed.

    Add a column `confirmed` to the survey, or take the key out.
    """

    code = "missed-cases-need-confirmed"

    def text(self) -> str:
        return "Missed cases need a survey table with a confirmed column."


class PrecisionWithoutData(ErrorMessage):
    """The settings have `precision`, but no table gives the accuracy of a test.

    Add a study of a test, or take the key out.
    """

    code = "precision-needs-accuracy"

    def text(self) -> str:
        return "Precision needs a table that gives a test's accuracy."


class InvalidSimultaneousCost(ErrorMessage):
    """A key of `simultaneous_costs` has one test only, or a test twice, or the tests of another key.

    Give each set of two or more tests one price, as in `A + B: 12`.
    """

    code = "simultaneous-cost-invalid"
    name: str

    def text(self) -> str:
        return (
            f'"{self.name}" must be a set of two or more different tests, such as "A + B", '
            "and be priced once."
        )


class ImproperPrevalencePrior(ErrorMessage):
    """The prior of the prevalence has a weight of 0, so a survey's prevalence has no proper posterior.

    Use two positive weights, such as [1, 1] or [0.5, 0.5].
    """

    code = "prevalence-prior-improper"

    def text(self) -> str:
        return (
            "A weight of 0 leaves a survey's prevalence without a proper posterior. Use [1, 1] or [0.5, 0.5]."
        )


class JointPriorAmbiguous(ErrorMessage):
    """A prior gives weights to patterns such as `+-`, and the data do not show which tests are meant.

    List the tests under `tests` in `priors`, in the order of the signs.
    """

    code = "joint-prior-needs-tests"
    key: Key = Key("priors.tests")

    def text(self) -> str:
        return f"Say with {self.key} which tests the signs stand for, in order."


class JointPriorRepeatsMarker(ErrorMessage):
    """The tests of a joint prior include one test twice, or two cut-offs of one marker.

    Name each test once, at one cut-off.
    """

    code = "joint-prior-repeats-test"
    key: Key = Key("priors.tests")

    def text(self) -> str:
        return f"{self.key} must name different tests, each at one cut-off."


class JointPriorPatternsWrong(ErrorMessage):
    """A joint prior does not have exactly one weight for each pattern of its tests' results.

    Give every pattern a weight, with one sign for each test.
    """

    code = "joint-prior-patterns-mismatch"
    tests: Sequence[str]
    needed: Sequence[str]
    given: Sequence[str]

    def text(self) -> str:
        return (
            f"For {listed(self.tests)}, give a weight for each of {listed(self.needed)}, "
            f"not {listed(self.given)}."
        )


class SharedPrior(NamedTuple):
    tests: Sequence[str]  # that were given together
    weight: float  # of the weakest of their priors


class PriorsWeakened(WarningMessage):
    """Tests that were given together share one Dirichlet prior, so their priors have one common weight and
    not each its own.

    To keep a stronger prior, give each pattern of results a weight, with `diseased` or `healthy` in `priors`.
    """

    code = "priors-share-one-weight"
    merged_by = "groups"
    groups: Sequence[SharedPrior]
    key: Key  # under which the patterns would be given weights

    def text(self) -> str:
        first, *others = (" and ".join(group.tests) for group in self.groups)
        together = f"{first} were given together" + "".join(f", as were {tests}" for tests in others)
        weights = "; ".join(numbers.stated(group.weight) for group in self.groups)
        return (
            f"{together}, so their priors share one Dirichlet. "
            f"It keeps their means, but has the weight of the weakest ({weights}). "
            f"Give {self.key} to say more."
        )


class TooManyTests(ErrorMessage):
    """A scenario works on every pattern of its tests' results, and it has more tests than the limit.

    List fewer in the scenario's `tests`.
    """

    code = "too-many-tests-in-scenario"
    tests: int
    limit: int

    def text(self) -> str:
        return (
            f"{numbers.count(self.tests)} tests are more than the {numbers.count(self.limit)} that can be "
            "searched. Choose some with this scenario's `tests` key."
        )


class TooManyPatterns(ErrorMessage):
    """The grades and cut-offs of a scenario's tests give more patterns of results than the limit.

    List fewer tests or cut-offs in the scenario's `tests`, or give fewer under `cutoffs` or `grades`.
    """

    code = "too-many-patterns-in-scenario"
    patterns: int
    limit: int
    marker: str  # the one with the most cut-offs
    cutoffs: int

    def text(self) -> str:
        return (
            f"With their cut-offs, these tests have {numbers.count(self.patterns)} patterns of results, and "
            f"at most {numbers.count(self.limit)} can be searched. {self.marker} has "
            f"{numbers.count(self.cutoffs)} cut-offs. Choose some tests or cut-offs with this scenario's "
            "`tests` key, or give fewer under `cutoffs` or `grades`."
        )


class TooManyStrategies(ErrorMessage):
    """A scenario lists more `strategies` than the limit.

    Keep fewer, or split them among several scenarios.
    """

    code = "too-many-strategies"
    strategies: int
    limit: int

    def text(self) -> str:
        return (
            f"There are {numbers.count(self.strategies)} strategies, and the limit is "
            f"{numbers.count(self.limit)}. Keep fewer, or split them among several scenarios."
        )
