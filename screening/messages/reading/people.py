"""About the rows of a list of people, of a table of patterns, or of a cross table."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed, quoted
from screening.messages.private import Cell
from screening.messages.reading.collection import MOST_STUDIES_NAMED


class NamesIdentifyPeople(ErrorMessage):
    """A column is to name studies, populations or strata, but nearly everybody has a value of their own.

    Choose a column that groups people. Names are published, so they must not be identifiers or measurements.
    """

    code = "names-identify-people"

    def text(self) -> str:
        return (
            "Nearly every person has a value of their own here, so this column cannot name studies, "
            "populations or strata. Choose one that groups people."
        )


class CountOrPerson(ErrorMessage):
    """A column of whole numbers may say how many people each row stands for, or each row may be one person.

    Name the column in `columns.count`, or write `columns: {count: []}` if each row is one person.
    """

    code = "ambiguous-count-column"
    rows: int

    def text(self) -> str:
        return (
            f"Does this column count people? Or is each of the {numbers.count(self.rows)} rows one person? "
            "Say which with columns.count."
        )


class BlankMayRepeat(ErrorMessage):
    """A blank in a column of results may repeat the result above it, as in a pivot table, or mean not done.

    Fill in the result on every row. If the test was not done, write NA.
    """

    code = "ambiguous-blank-result"

    def text(self) -> str:
        return "Does this blank repeat the value above? If so, fill it in. If it means not done, write NA."


class TotalAmongPeople(WarningMessage):
    """A list of people ends in a row of totals, which is left out.

    Nothing needs doing. Remove the row to be rid of the warning.
    """

    code = "total-row-skipped"

    def text(self) -> str:
        return "This row of totals is not a person, and is skipped."


class StudyWithoutResults(WarningMessage):
    """Nobody in a study or stratum has a test result, so it is left out.

    Fill in the results, or leave the study out with `where`.
    """

    code = "study-without-results"
    merged_by = "studies"
    studies: Sequence[Cell]

    def text(self) -> str:
        names = listed(quoted(self.studies), MOST_STUDIES_NAMED)
        return (
            f"Nobody in {names} has a result, so {'it is' if len(self.studies) == 1 else 'they are'} skipped."
        )


class StudyTakenAsSurvey(WarningMessage):
    """The table has a reference, but nobody in one study or stratum has a result of it.

    Fill in the reference if there is one. If not, the study gives a prevalence, and no accuracy of its own.
    """

    code = "study-taken-as-survey"
    merged_by = "studies"
    studies: Sequence[Cell]

    def text(self) -> str:
        names = listed(quoted(self.studies), MOST_STUDIES_NAMED)
        subject = "it" if len(self.studies) == 1 else "each"
        return f"Nobody in {names} was verified, so {subject} is taken as a survey."


class NobodyWithResult(ErrorMessage):
    """No row of the table has a test result.

    Fill in the results, and check that `values.missing` and `indeterminate` do not leave them all out.
    """

    code = "table-without-results"

    def text(self) -> str:
        return "The table holds nobody with a result."


class CrossTableCountBlank(ErrorMessage):
    """A cross table has a blank among the counts of the diseased or the healthy.

    Write 0 if there was nobody.
    """

    code = "cross-table-count-blank"

    def text(self) -> str:
        return "This count is blank. Write 0 if there was nobody."


class PatternsAddedUp(WarningMessage):
    """Rows of a cross table have the same results and differ in a covariate, such as age. They are added up.

    To keep them apart as strata, name the covariate under `by`.
    """

    code = "patterns-added-up"
    heading: Cell

    def text(self) -> str:
        return f"Rows that differ only in {self.heading} are added up. `by` keeps them apart."


class RepeatedPattern(ErrorMessage):
    """Two rows of a cross table have the same results. They may be the same people, so they are not added.

    Name the column that tells them apart in `columns.study`, `by` or `where`.
    """

    code = "repeated-pattern"

    def text(self) -> str:
        return (
            "This pattern of results has an earlier row. "
            "Say what tells them apart, with columns.study, `by` or `where`."
        )
