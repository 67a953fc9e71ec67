"""About a person who has several rows in a list."""

from collections.abc import Sequence
from typing import Literal

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed, suggestion
from screening.messages.private import Cell

_TELL_APART = (
    "If these are different people or occasions, tell them apart with `by: [HEADING]`, "
    "or choose with `where: {HEADING: VALUE}`."
)


class AmbiguousBlankLabel(ErrorMessage):
    """A row's site, study or stratum is blank, and its identifier occurs in several of them, so the row
    cannot be matched to one person.

    Fill in the blank.
    """

    code = "ambiguous-blank-group"

    def text(self) -> str:
        return "This is blank, and the row's identifier occurs under several values of it. Fill it in."


class UnknownLongFormTest(ErrorMessage):
    """A list has a row for each person and test, and `columns` names a test that no row has.

    Spell the name as the column of test names has it.
    """

    code = "unknown-long-form-test"
    name: str
    tests: Sequence[Cell]

    def text(self) -> str:
        hint = suggestion(self.name, self.tests)
        return f'The settings name "{self.name}", which is no heading and no test. {hint}'


class LongFormTestCount(ErrorMessage):
    """A list with a row for each person and test names too many tests, or none but the reference.

    Choose the tests with `columns.tests`.
    """

    code = "long-form-test-count-out-of-range"
    tests: int
    limit: int

    def text(self) -> str:
        return (
            f"There are {numbers.count(self.tests)} tests, and there must be 1 to "
            f"{numbers.count(self.limit)}. Choose with columns.tests."
        )


class BlankIdentifier(ErrorMessage):
    """A list has a row for each person and test, and a row with a result does not say whose it is.

    Fill in the identifier.
    """

    code = "identifier-blank"

    def text(self) -> str:
        return "The identifier is blank, so this result is nobody's. Fill it in."


class RepeatedResult(ErrorMessage):
    """A list has a row for each person and test, and one person has two results of the same test.

    Tell visits or sites apart with `by`, or keep one with `where`.
    """

    code = "repeated-person-result"
    test: Cell

    def text(self) -> str:
        return f'This person already has a result of "{self.test}". {_TELL_APART}'


class ConflictingReference(ErrorMessage):
    """The rows of one person have different reference results.

    Correct one, tell visits or sites apart with `by`, or keep one with `where`.
    """

    code = "person-reference-differs"

    def text(self) -> str:
        return f"Another row of this person has another reference result. {_TELL_APART}"


class ConflictingSampling(ErrorMessage):
    """The rows of one person have different sampling weights or sampling strata.

    Give all of a person's rows the same value.
    """

    code = "person-sampling-design-differs"
    role: Literal["weight", "stratum"]

    def text(self) -> str:
        return f"Another row of this person has another {self.role}."


class RepeatedIdentifier(WarningMessage):
    """Rows with one identifier each have results of their own, and count as independent people.

    If they are one person's lesions, eyes or visits, name the identifier in `columns.cluster`.
    """

    code = "repeated-identifier"

    def text(self) -> str:
        return (
            "This identifier repeats, with results of its own on each row, and the rows count as independent "
            "people. If they are one person's lesions, eyes or visits, name it in columns.cluster."
        )


class RowsNotJoined(WarningMessage):
    """Rows with one identifier would fill each other's blanks, but they conflict, so each counts as a person.

    Tell visits or sites apart with `by`, or keep one with `where`.
    """

    code = "person-rows-not-joined"
    tests: Sequence[Cell]

    def text(self) -> str:
        return (
            f"Rows with this identifier repeat a test ({listed(self.tests)}) or differ in the reference, "
            f"so they are not joined: each counts as a person, with its blanks. {_TELL_APART}"
        )
