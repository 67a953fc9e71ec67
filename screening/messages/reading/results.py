"""About columns of results: which they are, and what their values mean."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed
from screening.messages.private import Cell, Public


class ColumnsTakenAsTests(WarningMessage):
    """No setting names the tests, so every column of positives and negatives was taken for one.

    Check the list, and confirm or correct it with `columns.tests` and `columns.reference`.
    """

    code = "columns-taken-as-tests"
    tests: Sequence[Cell]
    reference: Cell | None

    def text(self) -> str:
        reference = "none, so this is a survey" if self.reference is None else f'"{self.reference}"'
        return (
            f"Taken as tests: {listed(self.tests, 40)}. Reference: {reference}. "
            "If that is not right, set columns.tests and columns.reference."
        )


class NoTestColumn(ErrorMessage):
    """No column holds values that are known as test results.

    Name the tests in `columns.tests`, and say what their values mean with `values`, `grades` or `cutoffs`.
    """

    code = "no-test-column"

    def text(self) -> str:
        return (
            "No column holds test results. Name them with `columns: {tests: [HEADING]}`, "
            "and if need be say what their values mean with `values`, `grades` or `cutoffs`."
        )


class TooManyTestColumns(ErrorMessage):
    """No setting names the tests, and the number of columns of positives and negatives is above the limit for
    guessing them.

    Name the tests in `columns.tests`.
    """

    code = "too-many-test-columns"
    columns: int
    limit: int

    def text(self) -> str:
        return (
            f"{numbers.count(self.columns)} columns look like tests; "
            f"the limit is {numbers.count(self.limit)}. Choose with columns.tests."
        )


class RepeatedTestHeading(ErrorMessage):
    """Two columns of results have the same heading, so their tests would have one name.

    Rename one of the columns.
    """

    code = "repeated-test-heading"
    tests: Sequence[Cell]

    def text(self) -> str:
        return f"Two columns have the same heading: {listed(self.tests)}."


class NamedTestsNeedOneColumn(ErrorMessage):
    """A column names each row's test, but the table has several columns of results, or several cut-offs.

    Keep one column of positives and negatives, or give each test a column and drop the column of names.
    """

    code = "test-names-need-one-result-column"

    def text(self) -> str:
        return "With a column of test names, there must be one column of plain results."


class UnknownResult(ErrorMessage):
    """A value in a column of results is not known as positive, negative, inconclusive or missing.

    Correct it, or say what it means under `values`. Use `grades` or `cutoffs` for ordered or measured tests.
    """

    code = "unknown-test-result"
    value: Cell

    def text(self) -> str:
        return (
            f'"{self.value}" is not a known result. Correct it, or say what it means under `values`. '
            "Ordered results go under `grades`, and measurements under `cutoffs`."
        )


class AmbiguousCodeTwo(ErrorMessage):
    """A column of results holds the code 2, which is positive in some files and negative in others.

    Say what 1 and 2 mean under `values`, or leave the column out of `columns.tests`.
    """

    code = "ambiguous-result-coding"

    def text(self) -> str:
        return (
            'The code "2" is not guessed: files use 1 and 2 both ways round. Say which it is, under '
            "`values`. If this column is not a test, list those that are in columns.tests."
        )


class AmbiguousDash(ErrorMessage):
    """A column has a dash beside another word for negative and no plus sign, so the dash may mean not done.

    List the dash under `values.negative` or `values.missing`.
    """

    code = "ambiguous-dash"

    def text(self) -> str:
        return 'A "-" here may be negative or not done. Say which, under `values`.'


class HeadingContradictsCodes(ErrorMessage):
    """A legend in the heading, such as 0 = positive, goes against the usual meaning of 0 and 1.

    Say what the codes mean under `values`.
    """

    code = "heading-contradicts-coding"
    digit: int
    meaning: Public  # a known word for a result or a status

    def text(self) -> str:
        return (
            f"The heading says that {self.digit} is {self.meaning}. Say what the codes mean, under `values`."
        )


class InconclusiveResult(ErrorMessage):
    """A test has inconclusive results. How they are counted changes its accuracy, so it is not guessed.

    Set `indeterminate` to `positive`, `negative`, `error` or `exclude`.
    """

    code = "inconclusive-result"

    def text(self) -> str:
        return (
            "This result is inconclusive. Say with `indeterminate` how such results count: as positive, "
            "negative, error (a wrong result) or exclude."
        )


class InconclusiveAndUnverified(ErrorMessage):
    """`indeterminate: error` counts an inconclusive result as wrong, which needs the person's true status.

    Choose another value of `indeterminate`, or give those people a reference result.
    """

    code = "inconclusive-result-without-reference"

    def text(self) -> str:
        return "`indeterminate: error` needs the true status, which some inconclusive results lack."


class InconclusiveReference(ErrorMessage):
    """A person's reference result is inconclusive, so they are neither diseased nor healthy.

    Leave such people out with `indeterminate: exclude`, or list the value under `values.missing`.
    """

    code = "inconclusive-reference"

    def text(self) -> str:
        return (
            "The reference is inconclusive. Leave these people out, "
            "or treat them as unverified by listing the value under values.missing."
        )
