"""The sheets of a workbook, and the choice among them or among the tables of an R file."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed, suggestion


class UnknownSheet(ErrorMessage):
    """`sheet` names no sheet of the workbook, or no table of the R file.

    Correct the name. If it is meant for another file, put it under `files`.
    """

    code = "unknown-sheet"
    name: str
    sheets: Sequence[str]

    def text(self) -> str:
        return f'There is no sheet "{self.name}". {suggestion(self.name, self.sheets)}'


class SheetUnclear(ErrorMessage):
    """The file has several sheets, and a table is recognised on more than one of them, or on none.

    Name one with `sheet`. To use several, save each as its own file.
    """

    code = "ambiguous-sheet"
    sheets: Sequence[str]
    recognised: bool  # whether each of them holds a table; if not, none does

    def text(self) -> str:
        return (
            f"{'More than one' if self.recognised else 'No'} sheet holds a table that is recognised. "
            f"Choose from {listed(self.sheets)} with `sheet`. To use several, save each as its own file."
        )


class SheetNotRead(WarningMessage):
    """One sheet is read. Others have the shape of a table too, but not headings that are recognised.

    Set `sheet` to confirm the choice, or to make another.
    """

    code = "sheet-not-read"
    chosen: str
    skipped: Sequence[str]

    def text(self) -> str:
        return f'Only the sheet "{self.chosen}" is read, not {listed(self.skipped)}. Set `sheet` to choose.'


class SheetTooLarge(ErrorMessage):
    """The area of a sheet, from its first cell to its last, is larger than the limit.

    Delete any stray cell far from the table, or save the sheet as CSV.
    """

    code = "sheet-too-large"
    sheet: str
    most_columns: int
    most_cells: int

    def text(self) -> str:
        return (
            f'The sheet "{self.sheet}" passes the limit of {numbers.count(self.most_columns)} columns or '
            f"{numbers.count(self.most_cells)} cells. "
            "Delete stray cells far from the table, or save it as CSV."
        )


class WorkbookHasPassword(ErrorMessage):
    """The workbook is encrypted with a password.

    Save a copy without one.
    """

    code = "workbook-has-password"

    def text(self) -> str:
        return "The workbook has a password. Save a copy without one."


class MergedCount(ErrorMessage):
    """One number stands in a merged cell that covers the places of several counts.

    Unmerge the cell, and give each place its own number.
    """

    code = "count-in-merged-cell"

    def text(self) -> str:
        return "This count is in a cell merged over the places of several. Give each its own number."
