"""Messages about tables with one study a row: their counts, repeated rows and cut-offs."""

from collections.abc import Sequence
from typing import NamedTuple

from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed
from screening.messages.private import Cell


class PairedTestsOneName(ErrorMessage):
    """A row of paired counts gives the same name to both of its tests.

    Give each test a name of its own.
    """

    code = "paired-tests-same-name"
    test: Cell

    def text(self) -> str:
        return f'Both tests are called "{self.test}".'


class CountsIncomplete(WarningMessage):
    """A row gives only some of the counts of the diseased, or of the healthy, so that group is left out.

    Fill in the blank cells. Write 0 for nobody.
    """

    code = "counts-incomplete"
    roles: Sequence[str]

    def text(self) -> str:
        return f"Only some of {', '.join(self.roles)} are given, so none of them is used."


class RowsTakenAsStudies(WarningMessage):
    """A test has several rows and no column names their studies. Each row enters the meta-analysis as a
    study of different people.

    Name the column of the studies in `columns.study`.
    """

    code = "rows-taken-as-studies"
    tests: Sequence[Cell]

    def text(self) -> str:
        return (
            f"No column names the studies, so each row of {listed(self.tests)} is taken as a study of "
            "different people, and they are pooled. To name them: `columns: {study: HEADING}`."
        )


class RepeatedRowsNotPooled(WarningMessage):
    """A study has several rows for one test. They may be the same people, so no meta-analysis takes them.

    Name the column that tells them apart in `columns.test`, `columns.study`, `by` or `columns.ignore`.
    """

    code = "meta-analysis-omits-repeated-rows"
    tests: Sequence[Cell]
    heading: str | None  # of the unread column that tells the rows apart
    has_studies: bool

    def text(self) -> str:
        tests = listed(self.tests)
        what = (
            f"Most studies of {tests} have several rows"
            if self.has_studies
            else f"There are several rows of {tests}"
        )
        why = (
            f'told apart by "{self.heading}"' if self.heading else "and no heading says what tells them apart"
        )
        return (
            f"{what}, {why}. Each row's accuracy is given, but they are not pooled, and a scenario has no "
            "accuracy for them. Say whether they are different tests or different people, or mean nothing."
        )


class CutoffsOfTest(NamedTuple):
    test: str
    cutoffs: Sequence[str]


class CutoffsDiffer(WarningMessage):
    """Each study of a test has one cut-off, but not the same one. The pooled estimate is then the accuracy
    at no single cut-off.

    Keep the studies of one cut-off with `where`, or read the pooled estimate as an average over cut-offs.
    """

    code = "cutoffs-differ-between-studies"
    merged_by = "tests"
    tests: Sequence[CutoffsOfTest]

    def text(self) -> str:
        (test, cutoffs), *others = self.tests
        words = f"The studies of {test} use different cut-offs ({listed(cutoffs)}), one each."
        if others:
            words += f" So do those of {', '.join(f'{one.test} ({listed(one.cutoffs)})' for one in others)}."
        subject = "Each test's studies are" if others else "They are"
        return (
            f"{words} {subject} taken as one test, so a pooled accuracy is that of no single cut-off. "
            "To keep to one, use `where`."
        )


class CutoffNotStated(ErrorMessage):
    """One table gives a test at several cut-offs, and another gives the test without saying at which.

    In the other table, call the test by the name of one of its cut-offs.
    """

    code = "cutoff-not-stated"
    marker: str
    tests: Sequence[str]

    def text(self) -> str:
        return (
            f"{self.marker} has several cut-offs, and another table does not say which it used. "
            f"Call the test there by one of these names: {listed(self.tests)}."
        )
