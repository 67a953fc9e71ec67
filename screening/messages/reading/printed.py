"""2×2 and 2×2×2 tables as a journal prints them. Their labels and counts are no one person's."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed


class PrintedTable(Phrase):
    def text(self) -> str:
        return "a table as a journal prints it"


class SeveralPrintedTables(ErrorMessage):
    """The same labels occur on more than one block of counts, so the file holds several printed tables.

    Give each its own file.
    """

    code = "several-printed-tables"

    def text(self) -> str:
        return "There is more than one printed table here. Give each its own file."


class PrintedTestUnnamed(ErrorMessage):
    """A printed table crosses several tests, and the labels of one are only signs or results.

    Name each test in its labels, as in `ELISA +` and `ELISA -`.
    """

    code = "printed-table-test-unnamed"

    def text(self) -> str:
        return 'Name each test in its labels, as in "ELISA +" and "ELISA -".'


class PrintedReferenceGuessed(WarningMessage):
    """No side of a printed table is labelled as the true status, and the likeliest one is taken for it.

    Confirm or correct that with `columns.reference`.
    """

    code = "printed-table-reference-guessed"
    name: str

    def text(self) -> str:
        return f"{self.name} is taken as the true status. Confirm it with columns.reference."


class PrintedReferenceUnclear(ErrorMessage):
    """Either side of a printed table could be the true status, and the choice changes every number.

    Label that side `Diseased` and `Healthy`, or name it in `columns.reference`.
    """

    code = "ambiguous-printed-table-reference"
    choices: Sequence[str]  # the sides that have a title

    def text(self) -> str:
        choose = f", or choose from {listed(self.choices)} with columns.reference" if self.choices else ""
        return (
            "It is not clear which side of this table is the true status. "
            f'Label it "Diseased" and "Healthy"{choose}.'
        )


class PrintedPercentages(ErrorMessage):
    """A label of a printed table announces percentages or rates, and not numbers of people.

    Give the numbers of people.
    """

    code = "printed-table-of-percentages"

    def text(self) -> str:
        return "These are percentages. Give the numbers of people."


class PrintedCellNotCount(ErrorMessage):
    """A cell of a printed table is blank, negative, fractional or too large to be a number of people.

    Write a whole number, and 0 if there was nobody.
    """

    code = "printed-table-count-invalid"
    cell: str

    def text(self) -> str:
        return f'"{self.cell}" is not a number of people. It must be whole; write 0 if there was nobody.'


class PrintedTotalWrong(ErrorMessage):
    """A total in the margin of a printed table is not the sum of its cells, so one of them is mistyped.

    Compare the numbers with their source.
    """

    code = "printed-table-total-mismatch"
    total: float
    sum_of_cells: float

    def text(self) -> str:
        total, sum_of_cells = numbers.typed(self.total), numbers.typed(self.sum_of_cells)
        return f"The total {total} is not the sum of its cells, which is {sum_of_cells}."


class PrintedSizeWrong(ErrorMessage):
    """A label such as `Cases (n = 70)` states a size that is not the sum of its cells.

    Compare the numbers with their source.
    """

    code = "printed-table-sample-size-mismatch"
    label: str
    size: float
    sum_of_cells: float

    def text(self) -> str:
        size, sum_of_cells = numbers.typed(self.size), numbers.typed(self.sum_of_cells)
        return f'"{self.label}" says {size} people, but its cells add up to {sum_of_cells}.'
