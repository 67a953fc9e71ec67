"""Messages about a scenario's tests, their joint results, and its ranges."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.accuracy.joint import groups_of_tests
from screening.messages.base import ErrorMessage, Note, WarningMessage
from screening.messages.grammar import listed, listed_in_full
from screening.messages.keys import Key


def _nothing_gives(
    tests: Sequence[str], study: str | None, strata: Sequence[str], latent_class_off: bool = False
) -> str:
    in_study = f' in the study "{study}"' if study else ""
    in_strata = f" for {listed(strata, 100)}" if strata else ""
    lacking = listed(tests) or "any test"
    text = f"Nothing{in_study}{in_strata} gives both the sensitivity and the specificity of {lacking}."
    if latent_class_off:
        text += " With `latent_class: false` no model estimates them, and agreement is not accuracy."
    return text


class CutoffNeeded(ErrorMessage):
    """The data hold only measured markers, and a scenario needs tests that are positive or negative.

    Under `cutoffs`, give each marker a value, or `youden`, or `best`.
    """

    code = "scenario-needs-cutoff"
    study: str | None
    strata: Sequence[str]

    def text(self) -> str:
        return (
            f"{_nothing_gives((), self.study, self.strata)} "
            "A marker needs a cut-off: under `cutoffs`, give one, or youden, or best."
        )


class AccuracyNeeded(ErrorMessage):
    """The sensitivity or the specificity is unknown for a test that the scenario names, or for all of them.

    Add a study of the test, or informative priors, or take it out of the scenario's `tests`.
    """

    code = "scenario-needs-accuracy"
    tests: Sequence[str]
    study: str | None
    strata: Sequence[str]
    latent_class_off: bool

    def text(self) -> str:
        lacking = _nothing_gives(self.tests, self.study, self.strata, self.latent_class_off)
        return f"{lacking} Add a study, or informative priors."


class TestsLeftOut(WarningMessage):
    """The sensitivity or the specificity of some tests is unknown, so the scenario does without them.

    Add a study of them, or informative priors, or list the others in the scenario's `tests`.
    """

    code = "test-left-out-of-scenario"
    tests: Sequence[str]
    study: str | None
    strata: Sequence[str]
    latent_class_off: bool

    def text(self) -> str:
        lacking = _nothing_gives(self.tests, self.study, self.strata, self.latent_class_off)
        return f"{lacking} It is left out of this scenario."


class TestsNotIdentified(ErrorMessage):
    """The studies leave the accuracy of some of the scenario's tests undetermined.

    List the other tests in the scenario's `tests`, or add a study.
    """

    code = "scenario-tests-not-identified"
    tests: Sequence[str]

    def text(self) -> str:
        return (
            f"The studies do not identify {listed(self.tests)}. "
            "Leave it out with this scenario's `tests` key."
        )


class NoTestIdentified(ErrorMessage):
    """People with some results were never verified, so no test of the scenario has a known accuracy.

    Verify a random sample of those people, or add another study.
    """

    code = "scenario-study-partly-verified"
    study: str

    def text(self) -> str:
        return (
            f'"{self.study}" does not identify the accuracy of any test, since some results were '
            "never verified. Verify a sample of them, or add another study."
        )


class DependenceAssumed(Note):
    """Nobody had these tests together, so their correlation is the scenario's `dependence`, not an estimate.

    Try other values to see whether the advice changes, or add a study that gives the tests together.
    """

    code = "assumes-stated-dependence"
    groups: Sequence[Sequence[str]]  # of tests; nobody had tests of two
    correlation: float

    def text(self) -> str:
        names = groups_of_tests(self.groups, if_many="Tests that were never given together")
        correlation = numbers.stated(self.correlation)
        return f"{names} are assumed to have a dependence of {correlation}, given true status."


class DependenceNotCrossValidated(Note):
    """Cross-validation needs people who had all the tests, and `dependence` joins tests that nobody had.

    Prefer a simple strategy where a complex one is only a little better.
    """

    code = "dependence-not-cross-validated"

    def text(self) -> str:
        return "With a dependence there is no cross-validation, since nobody had all the tests."


class DependenceUnused(WarningMessage):
    """`dependence` applies only to tests that were never given together, and the scenario has none.

    Take the key out. For tests of a latent class model, name the dependent ones under `latent_class`.
    """

    code = "dependence-not-used"
    latent_class: bool  # whether any of the tests is from a latent class model

    def text(self) -> str:
        text = (
            "This has no effect here. It joins tests that were never given together, directly or through "
            "other tests, and this scenario has no two such."
        )
        if self.latent_class:
            text += (
                " For tests of a latent class model, name those that may err together, as in "
                "`latent_class: {dependent: [[A, B]]}`."
            )
        return text


class TooManyTestsForDependence(ErrorMessage):
    """`dependence` needs every pattern of the tests' results, and there are too many.

    List fewer tests in the scenario's `tests`.
    """

    code = "too-many-tests-for-dependence"
    limit: int

    def text(self) -> str:
        limit = numbers.count(self.limit)
        return f"It can join at most {limit} tests. Choose some with this scenario's `tests` key."


class IncompleteTableNotShrunk(Note):
    """No table has every pattern of these tests, so their joint results are not shrunk towards independence.

    Prefer a short combination of tests where a long one is only a little better.
    """

    code = "incomplete-table-not-shrunk"

    def text(self) -> str:
        return (
            "No table gives every pattern of these tests, so they keep the even prior, under which long "
            "combinations can look better than they are."
        )


class LatentClassNotShrunk(Note):
    """Joint results from a latent class model are not shrunk towards independence.

    Prefer a short combination of tests where a long one is only a little better.
    """

    code = "latent-class-not-shrunk"
    markers: Sequence[str]

    def text(self) -> str:
        return (
            f"The joint results of {listed_in_full(self.markers)} come from the latent class model, and are "
            "not shrunk towards independence, so long combinations can look better than they are."
        )


class IdenticalTestsCountOnce(Note):
    """Some tests agreed in every person, so the shrunk prior takes them to agree always.

    Check that they are not one column given twice.
    """

    code = "identical-tests-count-once"
    markers: Sequence[str]

    def text(self) -> str:
        names = listed_in_full(self.markers)
        return f"{names} had the same result for everybody, so a second of them is taken to add nothing."


class ShrunkPriorUnused(WarningMessage):
    """The settings ask for the shrunk prior, but no scenario has a joint table to which it applies.

    Take `joint: shrunk` out of `priors`.
    """

    code = "shrunk-prior-not-used"
    diseased_key: Key = Key("priors.diseased")
    healthy_key: Key = Key("priors.healthy")

    def text(self) -> str:
        return (
            "This has no effect. It applies in scenarios, to tests that one table gives in full "
            f"and that have no weights in {self.diseased_key} and {self.healthy_key}."
        )


class RangeFitsNoGamma(WarningMessage):
    """An uncertain amount is drawn from a Gamma distribution, and none has this mean and these limits.

    Check that `value` is the mean, and that `low` and `high` are 95% limits.
    """

    code = "range-fits-no-gamma"
    mean: float
    low: float
    high: float
    closest_low: float
    closest_high: float

    def text(self) -> str:
        return (
            f"No Gamma distribution with a mean of {numbers.stated(self.mean)} has 95% limits near "
            f"{numbers.stated(self.low)} and {numbers.stated(self.high)}. The closest, which is used, has "
            f"{numbers.estimate(self.closest_low)} and {numbers.estimate(self.closest_high)}. "
            "Check that value is the mean, and not the likeliest amount."
        )
