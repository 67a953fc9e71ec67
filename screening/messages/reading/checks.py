"""Messages from the checks of a table of any kind: impossible numbers, and columns of unclear meaning."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed_in_full, quoted
from screening.messages.private import Cell

_CHOOSE_KIND = "Say `kind: survey` or `kind: reported`; for both, use two files."


class CountImpossible(ErrorMessage):
    """A count of people is negative, is not whole, or is above 10¹².

    Give numbers of people, and not percentages or weighted counts.
    """

    code = "count-invalid"
    value: Cell

    def text(self) -> str:
        return f"{self.value} is not a number of people: it must be whole, from 0 to 10¹²."


class ProportionImpossible(ErrorMessage):
    """A sensitivity, a specificity or one of their limits is below 0 or above 100%.

    Correct it. If the column holds percentages, set `values.percent`.
    """

    code = "proportion-invalid"
    value: Cell

    def text(self) -> str:
        return f"As a proportion this is {self.value}, outside 0 to 1."


class ValueExceedsBound(ErrorMessage):
    """Two numbers of one row contradict each other, such as more positives than people tested, or a lower
    limit above its estimate.

    Correct the one that is wrong, and check that the two columns are not swapped.
    """

    code = "row-values-inconsistent"
    role: str
    value: Cell
    bound_role: str
    bound: Cell

    def text(self) -> str:
        return f"{self.role} ({self.value}) is more than {self.bound_role} ({self.bound})."


class TotalColumnWrong(ErrorMessage):
    """In one row, a total is not the sum of the counts that make it up.

    Correct the number that is wrong. If the column is no such total, put it in `columns.ignore`.
    """

    code = "total-column-mismatch"
    total: Cell
    parts: Sequence[Cell]

    def text(self) -> str:
        return f"The total {self.total} is not the sum of its cells, {' + '.join(map(str, self.parts))}."


class LabelsFilledDown(WarningMessage):
    """A column has a label on the first row of each block. It is taken to hold for the blank cells beneath.

    If a blank means something else, write that in.
    """

    code = "labels-filled-down"
    merged_by = "headings"
    headings: Sequence[Cell]

    def text(self) -> str:
        columns = (
            "this column"
            if len(self.headings) == 1
            else f"the columns {listed_in_full(quoted(self.headings))}"
        )
        return (
            f"Each label in {columns} is taken to hold for the blank cells beneath it. "
            "If a blank means something else, write that in."
        )


class InconclusiveCountsNotRead(WarningMessage):
    """A column counts inconclusive results, which this kind of table cannot use. Accuracy is then that among
    the conclusive results.

    To count them, give a table of patterns in which they have rows of their own.
    """

    code = "inconclusive-counts-not-read"
    merged_by = "headings"
    headings: Sequence[str]

    def text(self) -> str:
        results = "These inconclusive results"
        if len(self.headings) > 1:
            results = f"The inconclusive results under {listed_in_full(quoted(self.headings))}"
        return (
            f"{results} are ignored. "
            "To have them counted, give them rows of their own in a table of patterns."
        )


class SurveyOrReported(ErrorMessage):
    """A table has columns of a survey and of reported accuracies, and neither reading is clearly meant.

    Set `kind`. To use both, split the table into two files.
    """

    code = "ambiguous-survey-or-reported-accuracy"

    def text(self) -> str:
        return f"This table fits a survey, and also reported accuracies. {_CHOOSE_KIND}"


class SurveyAccuracyNotRead(WarningMessage):
    """A table of positives and people tested is read as a survey, and its sensitivity and specificity are not
    used.

    Set `kind`. To correct the survey with these accuracies, put them in a file of their own.
    """

    code = "survey-accuracy-not-read"

    def text(self) -> str:
        return f"This table fits a survey, and also reported accuracies. {_CHOOSE_KIND}"


# Each of the rest says, in a file's account, why an unread column cannot change a number.


class IgnoredAsUnlisted(Phrase):
    def text(self) -> str:
        return "ignored: not among columns.tests"


class IgnoredAsRemark(Phrase):
    def text(self) -> str:
        return "ignored: a remark or a citation"


class IgnoredAsDerived(Phrase):
    def text(self) -> str:
        return "ignored: it follows from the counts"


class IgnoredAsStatistic(Phrase):
    def text(self) -> str:
        return "ignored: a statistic, which is worked out afresh"


class IgnoredAsZeros(Phrase):
    def text(self) -> str:
        return "ignored: it counts nobody"


class IgnoredAsConstant(Phrase):
    def text(self) -> str:
        return "ignored: the same on every row"


class IgnoredAsIdentifier(Phrase):
    def text(self) -> str:
        return "ignored: an identifier"
