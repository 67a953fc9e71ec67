"""Messages about the joint accuracy of several tests, as a scenario or a survey takes it."""

from collections.abc import Sequence

from screening import labels
from screening.messages import numbers
from screening.messages.base import ErrorMessage, Note, WarningMessage
from screening.messages.grammar import listed_in_full

_MOST_GROUPS_NAMED = 4


def groups_of_tests(groups: Sequence[Sequence[str]], if_many: str) -> str:
    if len(groups) > _MOST_GROUPS_NAMED:
        return if_many
    return listed_in_full([labels.together(group) for group in groups])


class AssumesConditionalIndependence(Note):
    """No study gave these tests together, so they are assumed independent given true status.

    If they work alike, combining them gains less than is shown: set the scenario's `dependence`.
    """

    code = "assumes-conditional-independence"
    groups: Sequence[Sequence[str]]  # the joint results within each are known

    def text(self) -> str:
        tests = groups_of_tests(self.groups, if_many="The tests")
        return f"{tests} are assumed independent given true status."


class IndependentGivenLinkingTests(Note):
    """No study gave all these tests together. Their joint results are chained through shared tests.

    Add a study that gave them all, if the choice rests on tests that were never seen together.
    """

    code = "assumes-independence-given-linking-tests"

    def text(self) -> str:
        return (
            "Tests never given together are assumed independent, given true status and the tests that "
            "link them."
        )


class DependenceFromOtherStudies(Note):
    """Other studies already link this study's tests, so it adds to their accuracy but not their dependence.

    Name it as the scenario's `study` to use its joint results.
    """

    code = "dependence-from-other-studies"
    study: str

    def text(self) -> str:
        return f'How the tests of "{self.study}" depend on each other is taken from the other studies.'


class OneOfRepeatedRowsUsed(Note):
    """A study has several rows for one test, which may be the same people, and only one of them is used.

    Choose the row that you mean with the scenario's `study`, or with `where`.
    """

    code = "one-of-repeated-rows-used"
    study: str
    test: str

    def text(self) -> str:
        return f'Only the row "{self.study}" of {self.test} is used, of several that are told apart.'


class AccuracyFromPriors(Note):
    """No study measured these tests, so their accuracy is that of the stated priors.

    Check the priors, or add a study.
    """

    code = "accuracy-from-priors"
    tests: Sequence[str]

    def text(self) -> str:
        return f"The accuracy of {listed_in_full(self.tests)} rests on priors alone."


class PredictedAccuracyUsed(Note):
    """A test has several studies, and the accuracy used is their prediction for a new setting.

    Nothing needs doing. If one study was made in your setting, name it as the scenario's `study`.
    """

    code = "predicted-accuracy-used"

    def text(self) -> str:
        return "The accuracy is what several studies predict for a new setting."


class SummaryAccuracyUsed(Note):
    """`study: pooled` takes the studies' average accuracy, and leaves out the differences between settings.

    Take the key out to use the prediction for a new setting.
    """

    code = "summary-point-used"

    def text(self) -> str:
        return "The summary point of the studies is used, which is overconfident for a new setting."


class AccuracyTransported(Note):
    """Some tests have one study and others have several. For a fair comparison, those with one are also given
    a variation between settings.

    Nothing needs doing. To use each accuracy as it was measured, set the scenario's `study: pooled`.
    """

    code = "accuracy-transported"
    tests: Sequence[str]
    predicted: Sequence[str]  # the tests that have several studies

    def text(self) -> str:
        return (
            f"To compare like with like, the accuracy of {listed_in_full(self.tests)} is carried to a new "
            f"setting too, with at least the spread between the studies of {listed_in_full(self.predicted)}."
        )


class CutoffsPartlyJoint(ErrorMessage):
    """Some cut-offs of a marker were counted together with other tests and some were not, so the joint
    results of all of them are unknown.

    Choose one cut-off with the scenario's `tests` key.
    """

    code = "cutoffs-without-joint-results"
    tests: Sequence[str]

    def text(self) -> str:
        return (
            f"{listed_in_full(self.tests)} are cut-offs of one marker, and only some were given with other "
            "tests. Choose one with the scenario's `tests` key."
        )


class CutoffRatesReordered(WarningMessage):
    """Separate studies found more positives at a stricter cut-off, so the rates were put in order.

    To avoid that, choose one cut-off with the scenario's `tests` key.
    """

    code = "cutoff-rates-reordered"
    marker: str
    largest_change: float

    def text(self) -> str:
        return (
            f"The studies of {self.marker} do not always find fewer positives at a stricter cut-off. "
            f"Its rates are put in order, which moves one by {numbers.count(100 * self.largest_change)} "
            "percentage points. To avoid that, choose one cut-off with the scenario's `tests` key."
        )
