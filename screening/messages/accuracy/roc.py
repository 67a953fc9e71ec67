"""Messages about graded and measured tests: their ROC curves, their areas and their cut-offs."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, Note, WarningMessage
from screening.messages.grammar import listed_in_full


def curve_name(marker: str, study: str) -> str:
    """The subject of a warning about one curve."""
    return f"ROC curve of {marker} in {study}"


class AreaNeedsBothStatuses(Note):
    """The study has only diseased or only healthy people, so it has no ROC curve.

    Add the other group, or use the sensitivity or the specificity at a cut-off.
    """

    code = "auc-needs-diseased-and-healthy"

    def text(self) -> str:
        return "The area needs both diseased and healthy people."


class AreaWithoutVariance(Note):
    """The area has no classical limits, since its variance is 0 or cannot be estimated here.

    Use the posterior's limits.
    """

    code = "auc-without-limits"

    def text(self) -> str:
        return "There is no variance to go by; see the posterior."


class AreaBelowHalf(WarningMessage):
    """The healthy tend to score higher than the diseased, so the test may be read the wrong way round.

    Reverse the grades, write the cut-off with `<=`, or name the test in `low_is_positive`.
    """

    code = "auc-below-half"

    def text(self) -> str:
        return (
            "The area is below 0.5, so the direction may be wrong: "
            'reverse the grades, use a cut-off such as "<= 35", or name the test in low_is_positive.'
        )


class CurveCorrectedForVerification(Note):
    """The curve is corrected for partial verification, assuming that only this test decided who was verified.

    If other tests or symptoms decided it too, some bias remains: stratify by them with `by`.
    """

    code = "roc-corrected-for-verification"

    def text(self) -> str:
        return "Verification is assumed to depend only on this test's result."


class CurveFromVerifiedOnly(WarningMessage):
    """At some grade or value nobody was verified, so the curve cannot be corrected for partial verification.

    Merge grades so that each has verified people, or treat the curve as biased.
    """

    code = "roc-from-verified-only"

    def text(self) -> str:
        return "From the verified alone, so it is biased if the result decided who was verified."


class CorrectedAreaTruncated(WarningMessage):
    """The classical correction for the reference gave an area outside [0, 1], which was set to the bound.

    Use the posterior, and check the reference's stated accuracy.
    """

    code = "corrected-auc-truncated"

    def text(self) -> str:
        return "The corrected area lies outside [0, 1] and is cut back to it; see the posterior."


class CurveNotCorrectedForReference(WarningMessage):
    """The reference is imperfect, but this ROC curve could not be corrected for that.

    Read it as the curve against the reference, and check the reference's stated accuracy.
    """

    code = "roc-not-corrected-for-reference"

    def text(self) -> str:
        return (
            "The curve and its area are not corrected for the imperfect reference, since some people went "
            "unverified or the table contradicts its stated accuracy. "
            "If the two err independently, the true area is further from 0.5."
        )


class CorrectionNeedsStatedCutoff(ErrorMessage):
    """A marker is corrected for an imperfect reference only if it has a stated cut-off. This one has none, or
    one that is to be chosen from the data.

    State one as a number under `cutoffs`.
    """

    code = "imperfect-reference-needs-stated-cutoff"

    def text(self) -> str:
        return (
            "A marker is corrected for an imperfect reference only with cut-offs that are stated. "
            "State one as a number; the curve and its area are then corrected too."
        )


class MarkerNotInScenarios(WarningMessage):
    """A marker without a cut-off has a ROC curve but no positive result, so no scenario can use it.

    Give it a number, `youden` or `best` under `cutoffs`.
    """

    code = "marker-not-in-scenarios"
    merged_by = "markers"
    markers: Sequence[str]

    def text(self) -> str:
        has, it = ("has", "it") if len(self.markers) == 1 else ("have", "them")
        return (
            f"{listed_in_full(self.markers)} {has} no cut-off, so no scenario uses {it}. "
            "Give one, or youden, or best."
        )
