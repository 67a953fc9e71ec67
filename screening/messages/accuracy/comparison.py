"""Notes in the tables `comparison` and `agreement`, which are about two tests on the same people."""

from typing import Literal

from screening.messages import numbers
from screening.messages.base import Note


class CountsNotComparable(Note):
    """The study's accuracy is not taken straight from its counts, and the method that is used instead has no
    paired comparison of two tests.

    Compare the tests' own estimates in `accuracy`.
    """

    code = "tests-not-compared"

    def text(self) -> str:
        return "Not compared, since these counts cannot be taken as they stand."


class NoDiscordantPairs(Note):
    """The two tests gave the same result for all these people, so nothing tells them apart.

    Read the limits for how large a difference the data still allow.
    """

    code = "no-discordant-pairs"

    def text(self) -> str:
        return "The two tests agreed on everybody."


class ComparisonOfChosenCutoff(Note):
    """One test's cut-off was chosen on the same data, so the comparison favours that test.

    Compare the areas under the curves, or state the cut-off beforehand.
    """

    code = "comparison-of-chosen-cutoff"

    def text(self) -> str:
        return "A cut-off was chosen on these data, which this comparison does not allow for."


class AreasNotCompared(Note):
    """DeLong's test needs one table in which everybody has a true status, and this study is not like that.

    Compare the tests at stated cut-offs; or, if the people are in several tables, put them in one.
    """

    code = "auc-not-compared"
    reason: Literal["several tables", "partial verification", "imperfect reference"]

    def text(self) -> str:
        if self.reason == "several tables":
            return "Not compared, since the study's people are in several tables."
        if self.reason == "partial verification":
            return "Not compared, since some people were not verified."
        return "Not compared, since the reference is imperfect."


class AreasFromCompletePairs(Note):
    """Two areas are compared only in the people who had both markers.

    Expect the difference not to equal that of the two areas in `accuracy`, which use everybody.
    """

    code = "auc-difference-from-complete-pairs"
    with_both: int
    with_one: int

    def text(self) -> str:
        return (
            f"From the {numbers.count(self.with_both)} people with both markers; "
            f"{numbers.count(self.with_one)} had only one."
        )


class AreaDifferenceWithoutVariance(Note):
    """The difference of two areas has no limits: the markers rank people alike, or a group has one person.

    Use the difference as a description only.
    """

    code = "auc-difference-without-limits"

    def text(self) -> str:
        return "There is no variance to go by."


class KappaUndefined(Note):
    """Everybody was positive on both tests, or negative on both, so chance alone would give full agreement.

    Use the overall agreement, and include people with the other result.
    """

    code = "kappa-undefined"

    def text(self) -> str:
        return "Everybody had the same result on both tests, so kappa is undefined."


class AgreementUndefined(Note):
    """Positive or negative agreement is among those with that result on the second test, and nobody had it.

    Include people with that result.
    """

    code = "agreement-undefined"
    result: Literal["positive", "negative"]

    def text(self) -> str:
        return f"Nobody was {self.result} on the second test, so {self.result} agreement is undefined."


class KappaWithoutLimits(Note):
    """Kappa's large-sample variance is 0, as when the tests always agree or one has a single result.

    Use the limits of the overall, positive and negative agreement.
    """

    code = "kappa-without-limits"

    def text(self) -> str:
        return "Kappa has no limits, since its large-sample variance is 0 in this table."


class KappaLimitsApproximate(Note):
    """Kappa's limits assume a large sample, and a cell of the table has fewer than 5 people.

    Prefer the exact limits of the overall, positive and negative agreement.
    """

    code = "kappa-limits-approximate"

    def text(self) -> str:
        return "A cell has fewer than 5 people, so kappa's limits are rough."


class AgreementWithDesign(Note):
    """The survey has weights, clusters or strata. Agreement is weighted, but has no limits.

    Use the estimate as a description, or get its limits from survey software.
    """

    code = "agreement-with-sampling-design"

    def text(self) -> str:
        return "Agreement has no limits here, since they would not allow for weights, clusters or strata."


class AgreementFromCompletePairs(Note):
    """Some people had only one of the two tests, and are left out of their agreement.

    Do not use it if the first result decided who had the second test.
    """

    code = "agreement-from-complete-pairs"

    def text(self) -> str:
        return (
            "Agreement counts only those who had both tests, and is biased if one result decided who had "
            "the other."
        )
