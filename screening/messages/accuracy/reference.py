"""Messages about a reference standard of stated accuracy, and the correction for it."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, Note, WarningMessage
from screening.messages.grammar import listed


class ReferenceNoBetterThanChance(ErrorMessage):
    """The reference's stated sensitivity and specificity add up to 1 or less, so nothing can be corrected.

    Check the two values, in `reference_accuracy` or in the reference's reported row.
    """

    code = "reference-no-better-than-chance"
    reference: str | None = None  # its name, if a reported row gives its accuracy

    def text(self) -> str:
        subject = "The reference"
        if self.reference is not None:
            subject = f'"{self.reference}" is the reference of another table, so it'
        return f"{subject} must be better than chance: sensitivity + specificity > 1."


class ReferenceAccuracyConflict(ErrorMessage):
    """Both `reference_accuracy` and a reported row give the reference's accuracy, and they differ.

    Keep one of the two.
    """

    code = "reference-accuracy-conflict"
    references: Sequence[str]

    def text(self) -> str:
        return f"The reported row for {listed(self.references)} gives another accuracy. Keep one."


class CaseControlNotCorrectable(ErrorMessage):
    """The correction for an imperfect reference needs its rate of positives, which case-control data lack.

    Analyse these studies in a dataset that does not state the reference's accuracy.
    """

    code = "imperfect-reference-with-case-control"
    studies: Sequence[str]

    def text(self) -> str:
        return (
            f"{listed(self.studies)} cannot be corrected for an imperfect reference. In a "
            "case-control sample, or a table with only one side, nothing says how common the reference's "
            "positives are, and so how many of them are false. Analyse such studies in a dataset "
            "that does not state the reference's accuracy."
        )


class ReportsNotCorrected(WarningMessage):
    """The correction for an imperfect reference needs counts, and some studies only report their accuracy.

    Give those studies' counts to have them corrected.
    """

    code = "reported-accuracy-not-corrected-for-reference"
    studies: Sequence[str]

    def text(self) -> str:
        return (
            f"Reported accuracies cannot be corrected for the reference, so those of {listed(self.studies)} "
            "are used as they stand. Give the study's counts to have them corrected."
        )


class ReferenceAccuracyNotUsed(WarningMessage):
    """`reference_accuracy` changes nothing: it is perfect, or no table counts a test against a reference.

    Take the key out, or check its values and the tables.
    """

    code = "reference-accuracy-not-used"
    is_perfect: bool

    def text(self) -> str:
        why = "it is perfect" if self.is_perfect else "no table counts a test against a reference"
        return f"The reference's accuracy has no effect, since {why}."


class ConfirmedCasesNotCorrected(WarningMessage):
    """Accuracy is corrected for the imperfect reference, but exposure tables and confirmed cases are not.

    Read `association` and `missed_cases` as being about the reference's positives.
    """

    code = "cases-not-corrected-for-reference"

    def text(self) -> str:
        return "Exposure tables and confirmed cases are not corrected for the reference."


class CorrectedForReference(Note):
    """The number is corrected for the reference's errors, which are assumed independent of the test's.

    If the two work alike and so may miss the same cases, take the corrected accuracy as optimistic.
    """

    code = "corrected-for-reference"

    def text(self) -> str:
        return (
            "Corrected for an imperfect reference; the test and the reference are assumed to err "
            "independently."
        )


class CorrectionAssumesCohort(Note):
    """The correction needs a sample that was not chosen by the reference's result, and no `design` is set.

    Set `design: cohort` if people were enrolled without knowing the reference's result.
    """

    code = "reference-correction-assumes-cohort"

    def text(self) -> str:
        return "The correction does not hold if people were sampled by the reference's result."


class CorrectedEstimateTruncated(WarningMessage):
    """The classical correction for the reference gave a value outside [0, 1], which was set to the bound.

    Use the posterior, which always lies within the bounds.
    """

    code = "corrected-estimate-truncated"

    def text(self) -> str:
        return "Staquet's estimate lies outside [0, 1] and is cut back to it; see the posterior."


class TableContradictsReference(WarningMessage):
    """The test agrees with the reference more often than the reference's stated errors would allow.

    Check the stated accuracy. If the test and the reference err together, the correction does not hold.
    """

    code = "agreement-contradicts-reference-accuracy"

    def text(self) -> str:
        return (
            "The table contradicts the stated accuracy of the reference, or the test and the reference "
            "err together."
        )


class ReferenceErrorsExplainAll(WarningMessage):
    """At its stated accuracy, the reference's errors alone would give as many positives, or as many
    negatives, as were seen.

    Check the stated accuracy: the reference is probably better than that in these people.
    """

    code = "reference-rate-contradicts-accuracy"

    def text(self) -> str:
        return (
            "The table contradicts the stated accuracy of the reference, whose errors alone would give as "
            "many positives, or negatives, as were seen. The posterior rests largely on the prior."
        )


class CorrectionDependsOnPrior(WarningMessage):
    """The posterior and the classical correction for the reference are far apart, so the prior matters.

    Check the priors, and see how far the result moves under others.
    """

    code = "reference-correction-depends-on-prior"

    def text(self) -> str:
        return "The posterior is far from Staquet's estimate, so the prior matters."


class SharedReferenceError(WarningMessage):
    """Studies share one uncertain reference, which the meta-analysis treats as a separate error in each.

    To see how much wider the intervals should be, state the accuracy as known at each of its limits.
    """

    code = "meta-analysis-shares-reference-error"
    tests: Sequence[str]

    def text(self) -> str:
        return (
            "The reference's accuracy is uncertain, and its error is the same in every study. Pooling takes "
            f"the studies' errors as independent, so the pooled intervals of {listed(self.tests)} are too "
            "narrow. To see by how much, state the accuracy as known at each of its limits."
        )
