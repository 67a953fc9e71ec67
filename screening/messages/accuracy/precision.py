"""Notes in the table `precision`."""

from screening.messages.base import Note


class PrecisionNeedsInformativeTest(Note):
    """The test is no better than chance, or lacks a measure, so no survey with it can estimate a prevalence.

    Check which result is positive, and that both the sensitivity and the specificity are given.
    """

    code = "precision-needs-informative-test"

    def text(self) -> str:
        return "Needs a test that is better than chance."


class StandardErrorUnderstated(Note):
    """An observed sensitivity or specificity of 1 has a binomial variance of 0, and so adds no error.

    Plan with a somewhat lower value, such as its lower limit.
    """

    code = "standard-error-understated"

    def text(self) -> str:
        return "An observed value of 1 has no variance here, so the error is understated."
