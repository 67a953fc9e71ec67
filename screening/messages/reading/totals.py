"""Messages about rows of totals, and about rows that give no numbers."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed
from screening.messages.private import Cell
from screening.messages.reading.suggestions import as_setting


class TotalsLeftOut(Phrase):
    """In a file's account, after a number of rows."""

    def text(self) -> str:
        return "of totals, checked and left out"


class EmptyRowsLeftOut(Phrase):
    """In a file's account, after a number of rows."""

    def text(self) -> str:
        return "with no usable numbers"


class TotalRowWrong(ErrorMessage):
    """A row that is called a total is not the sum of the rows that it stands for.

    Correct the count that is wrong. If the row is not their total, choose the rows to use with `where`.
    """

    code = "total-row-mismatch"
    total: Cell
    sum_of_rows: float
    label_heading: Cell | None  # of the column in which the row is called a total

    def text(self) -> str:
        line = as_setting({"where": {self.label_heading or "HEADING": ["VALUE", "VALUE"]}})
        return (
            f"The total {self.total} is not the sum of its rows, which is {numbers.typed(self.sum_of_rows)}. "
            f"If this row is not their total, choose the rows to use: {line}."
        )


class LabelNotATotal(WarningMessage):
    """A row has a label such as "All" or "Overall", but is not the sum of the others, so it is kept as data.

    If it overlaps with the other rows, leave it out, in the file or with `where`.
    """

    code = "total-label-kept-as-data"
    label: Cell

    def text(self) -> str:
        return f'"{self.label}" is not the sum of the other rows, so it is kept as data.'


class SumTakenAsTotal(WarningMessage):
    """In a table whose rows have no names, one row is the sum of all the others, and is left out.

    If it is a study of other people, add a column that names the studies.
    """

    code = "row-taken-as-total"

    def text(self) -> str:
        return "This row is the sum of all the others, so it is taken as their total and left out."


class SumKeptAsData(WarningMessage):
    """A row is the sum of all the others, but has a name of its own, and so is kept.

    If it is their total, call it Total, or its people are counted twice.
    """

    code = "possible-total-row"

    def text(self) -> str:
        return (
            "This row is the sum of all the others, but is kept as data. If it is their total, call it Total."
        )


class HeadingTotalWrong(ErrorMessage):
    """A heading such as "Cases (n = 70)" states a number of people that its column does not add up to.

    Look for a missing row or a mistyped count, or correct the heading.
    """

    code = "heading-sample-size-mismatch"
    stated: float
    sum_of_rows: float

    def text(self) -> str:
        stated, found = numbers.typed(self.stated), numbers.typed(self.sum_of_rows)
        return f"The heading says {stated} people, but the column adds up to {found}."


class RowWithoutNumbers(WarningMessage):
    """A row counts nobody, or lacks the numbers that its table needs, and is skipped.

    Fill it in, or remove it.
    """

    code = "row-without-numbers"

    def text(self) -> str:
        return "This row gives no usable numbers, and is skipped."


class NoUsableRows(ErrorMessage):
    """Every row of a table counts nobody, or lacks the numbers that the table needs.

    Fill in the numbers, or name the columns that hold them under `columns`.
    """

    code = "table-without-usable-rows"

    def text(self) -> str:
        return "No row gives usable numbers."


class RowsNotRead(WarningMessage):
    """Rows of a table were left out, and no other warning says why.

    Look at these rows. If they hold data, complete them.
    """

    code = "rows-not-read"
    merged_by = "rows"
    rows: Sequence[int]

    def text(self) -> str:
        return f"These rows are not used: {listed(self.rows)}."
