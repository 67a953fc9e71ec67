"""Notes and warnings on one study's accuracy: from counts, from reported values, or with gaps."""

from collections.abc import Sequence
from typing import Literal

from screening.messages import numbers
from screening.messages.base import Note, WarningMessage
from screening.messages.grammar import listed_in_full, quoted
from screening.messages.notes import Measure, Status


class NoBetterThanChance(Note):
    """The sensitivity and the specificity add up to 1 or less, so a positive is no sign of disease.

    Check that positives and negatives, or the diseased and the healthy, have not been swapped.
    """

    code = "test-no-better-than-chance"

    def text(self) -> str:
        return "No better than chance here; check which result is positive."


class NoResultsForStatus(Note):
    """The study has no results from the diseased, or from the healthy, and the measure needs them.

    Add those people, or use only the measures of the other group.
    """

    code = "no-diseased-or-no-healthy"
    status: Status

    def text(self) -> str:
        return f"No results from {self.status} people."


class CountsRebuilt(Note):
    """The 2×2 table was worked out from a reported accuracy and its sample sizes, so rounding may show.

    Give the study's own counts if you have them.
    """

    code = "counts-reconstructed"

    def text(self) -> str:
        return "Counts rebuilt from reported values and sizes."


class AccuracyTakenAsKnown(Note):
    """A reported value came with no sample size or interval, so it is treated as having no uncertainty.

    Give its sample size or its 95% interval, if the source has one.
    """

    code = "accuracy-taken-as-known"
    measure: Measure | None  # None for both

    def text(self) -> str:
        return f"The {self.measure} is taken as known." if self.measure else "Taken as known."


class CutoffChosenOnData(Note):
    """A cut-off was chosen and evaluated on the same data, so its observed accuracy is optimistic.

    Quote the posterior or the cross-validated values, and confirm the cut-off in new people.
    """

    code = "cutoff-chosen-on-data"
    test: str
    rule: str  # as the evidence stores it
    sensitivity: float
    specificity: float

    def text(self) -> str:
        return (
            f"{self.test} was chosen on these data for {self.rule}, which flatters it: cross-validated, "
            f"its sensitivity is {numbers.proportion(self.sensitivity, 3)} "
            f"and its specificity {numbers.proportion(self.specificity, 3)}, "
            "and posteriors and decisions allow for that."
        )


class IdenticalTests(WarningMessage):
    """Three or more tests have the same result for every person, which real tests hardly ever do.

    Check whether one column was copied, and name the real tests in `columns.tests`.
    """

    code = "identical-tests"
    merged_by = "tables"
    tables: Sequence[str]
    tests: Sequence[str]

    def text(self) -> str:
        return (
            f"In {listed_in_full(quoted(self.tables))}, {listed_in_full(self.tests)} have the same result "
            "for everybody: they may be one column, copied."
        )


class AssumesMissingAtRandom(Note):
    """Some people lack a test or the reference. Who does is assumed to depend only on their other results.

    If symptoms or a clinician's judgement decided it too, add them as a test or stratify by them with `by`.
    """

    code = "assumes-missing-at-random"
    missing: Literal["reference", "tests"]

    def text(self) -> str:
        what = "Verification" if self.missing == "reference" else "Who had which test"
        return f"{what} is assumed to depend only on the results that were seen."


class FittedWithoutOtherTests(Note):
    """The table has too many patterns of results for one model, so the test's blanks were handled alone.

    If other tests decided who had this one, name only those and this one in `columns.tests`.
    """

    code = "fitted-without-other-tests"

    def text(self) -> str:
        return (
            "The table has too many tests to fit jointly, so the others were not used to fill this one's "
            "blanks."
        )


class NoNegativeVerified(Note):
    """Only positives had the reference standard, so the data say nothing of the cases among the negatives.

    Verify a random sample of the negatives, or take the sensitivity from another study.
    """

    code = "no-negative-verified"

    def text(self) -> str:
        return (
            "Not identified: no negative was verified. To estimate the missed cases, give a survey table "
            "with a confirmed column, and the sensitivity from elsewhere."
        )


class PatternNotFollowedUp(Note):
    """After some pattern of results nobody had the next test or the reference, so the measure is left empty.

    Follow up a random sample of those people, or use only the strategies that were observed.
    """

    code = "pattern-not-followed-up"

    def text(self) -> str:
        return "Not identified: after some results, nobody had the next test or the reference."


class ChainsNotConverged(WarningMessage):
    """The Markov chains still disagreed when sampling stopped, usually because the data identify little.

    Do not rely on this posterior. Give informative priors or more data, or fit fewer tests.
    """

    code = "chains-not-converged"

    def text(self) -> str:
        return "The chains did not converge, so the posterior is rough; do not rely on it."
