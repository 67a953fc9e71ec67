"""Messages about the key `latent_class`, and its groups of tests that may err together."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed, listed_in_full


class GroupTooSmall(ErrorMessage):
    """A group in `latent_class.dependent` has fewer than two different tests.

    Add the test that errs together with it, or take the group out.
    """

    code = "dependent-group-too-small"
    group: Sequence[str]

    def text(self) -> str:
        return (
            f"The group [{listed(self.group)}] must name two or more different tests. "
            "The cut-offs of one test are always dependent."
        )


class GroupsOverlap(ErrorMessage):
    """A test stands in two groups of `latent_class.dependent`, but groups are independent of each other.

    Join those groups into one.
    """

    code = "dependent-groups-overlap"
    test: str

    def text(self) -> str:
        return (
            f'"{self.test}" is in two groups. Groups are independent of each other, so join those that '
            "share a test into one."
        )


class GroupTooLarge(ErrorMessage):
    """A group in `latent_class.dependent` has more patterns of results than can be fitted.

    Put fewer tests in it, or give them fewer grades or cut-offs.
    """

    code = "dependent-group-too-large"
    group: Sequence[str]
    most_patterns: int

    def text(self) -> str:
        most = numbers.count(self.most_patterns)
        return f"The group [{listed(self.group)}] has more than {most} patterns of results."


class GroupTiedByPriors(ErrorMessage):
    """`priors.tests` gives a joint prior to tests of which only some are in a dependent group.

    Put them all in one group, or name only the group's tests in `priors.tests`.
    """

    code = "dependent-group-tied-by-priors"
    group: Sequence[str]
    others: Sequence[str]

    def text(self) -> str:
        return (
            f"The priors of joint results tie the group [{listed(self.group)}] to {listed(self.others)}. "
            "Put them all in one group, or name only the group's tests in priors.tests."
        )


class StudiedTestInGroup(ErrorMessage):
    """A test in a dependent group also has a study against a reference, and the model cannot use both.

    Take the test out of its group, or leave the study out.
    """

    code = "dependent-group-has-studied-test"
    tests: Sequence[str]

    def text(self) -> str:
        return (
            f"A study measured {listed(self.tests)}, and a group's joint accuracy has no place for that. "
            "Take it out of its group, or leave the study out."
        )


class LatentStudySwitchedOff(ErrorMessage):
    """A scenario asks for `study: latent`, but `latent_class: false` switches that model off.

    Take out one of the two keys.
    """

    code = "latent-class-switched-off"

    def text(self) -> str:
        return "With `latent_class: false` no such model is fitted."


class NoLatentModelToSwitchOff(WarningMessage):
    """`latent_class: false` is set, but the dataset would have no latent class model anyway.

    Take the key out.
    """

    code = "latent-class-setting-not-used"

    def text(self) -> str:
        return (
            "This has no effect. It applies where a test that no study measured was given with another, "
            "without a reference."
        )


class GroupNotUsed(WarningMessage):
    """No latent class model holds these tests together with another of their dependent group.

    Take them out of `latent_class.dependent`, or check that they were given together without a reference.
    """

    code = "dependent-group-not-used"
    merged_by = "tests"
    tests: Sequence[str]

    def text(self) -> str:
        return (
            f"This has no effect on {listed_in_full(self.tests)}. "
            "A latent class model holds only tests that were given together without a reference."
        )


class PriorsFavourIndependence(WarningMessage):
    """Informative priors on the single tests of a dependent group also make their independence more likely.

    To expect a dependence, give a joint prior with `priors.tests`, `priors.diseased` and `priors.healthy`.
    """

    code = "priors-favour-independence"
    tests: Sequence[str]
    weight: float

    def text(self) -> str:
        return (
            f"The priors of {listed_in_full(self.tests)} also pull them towards "
            f"independence, with the weight of {numbers.stated(self.weight, 6)} people. "
            "To expect a dependence, give priors.tests, priors.diseased and priors.healthy."
        )
