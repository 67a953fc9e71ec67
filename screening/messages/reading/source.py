"""About any kind of table: its header, blank names, and the rows that `where` keeps."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import suggestion
from screening.messages.private import Cell


class FirstRowIsAPerson(ErrorMessage):
    """The first row of a list holds results, so the list seems to have no headings.

    Add a first row that names each column. If those are the headings, name them in `columns.tests`.
    """

    code = "header-missing"

    def text(self) -> str:
        return "The row above this one holds results, not headings. Add a first row that names each column."


class NoRows(ErrorMessage):
    """A table has headings, and nothing under them.

    Fill it in, or remove the file.
    """

    code = "table-without-rows"

    def text(self) -> str:
        return "The table is empty: it has no rows under its header."


class BlankName(ErrorMessage):
    """A column names each row's study, population or test, and is blank on this row.

    Fill it in on every row, even where it repeats the row above.
    """

    code = "name-blank"
    role: str

    def text(self) -> str:
        return f"The {self.role} is blank. Fill it in on every row."


class BlankNameReplaced(WarningMessage):
    """A row's study, population or test has no name, so it takes that of the file or the dataset.

    Fill in the name, unless that one is right.
    """

    code = "name-blank-replaced"
    role: str
    default: str

    def text(self) -> str:
        return f'The {self.role} is blank; "{self.default}" is used.'


class WhereUnknownHeading(ErrorMessage):
    """`where` names a heading that this table does not have.

    Correct the heading. If the filter is meant for another file, put it under `files`.
    """

    code = "unknown-column-in-where"
    name: str
    headings: Sequence[Cell]

    def text(self) -> str:
        return (
            f'where names "{self.name}", but there is no such heading. '
            f"{suggestion(self.name, self.headings)} If it is meant for another file, put it under `files`."
        )


class WhereUnknownValue(ErrorMessage):
    """`where` asks for a value that no row has in that column.

    Correct the value, or take it out of `where`.
    """

    code = "unknown-value-in-where"
    wanted: str
    values: Sequence[Cell]

    def text(self) -> str:
        return f'where asks for "{self.wanted}", which no row has. {suggestion(self.wanted, self.values)}'


class WhereKeepsNothing(ErrorMessage):
    """Each value under `where` occurs in the table, but no row has all of them together.

    Loosen `where`.
    """

    code = "where-matches-no-row"

    def text(self) -> str:
        return "No row has all the values that `where` asks for."
