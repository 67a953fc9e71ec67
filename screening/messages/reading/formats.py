"""Why a file's bytes gave no table: its encoding, its size, its sheets. And the names of the formats."""

from collections.abc import Sequence
from typing import Literal

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed
from screening.messages.private import Cell

Program = Literal["Stata", "SPSS", "SAS", "SAS transport", "R"]
_SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}


class DelimitedText(Phrase):
    encoding: str
    separator: str

    def text(self) -> str:
        return f"text in {self.encoding}, separated by {_SEPARATOR_NAMES.get(self.separator, self.separator)}"


class BinaryFile(Phrase):
    format: Literal["workbook", "Parquet"] | Program
    sheet: str | None = None

    def text(self) -> str:
        name = self.format if self.format in ("workbook", "Parquet") else f"{self.format} file"
        return name if self.sheet is None else f'{name}, sheet "{self.sheet}"'


class ReducedToCounts(Phrase):
    rows: int

    def text(self) -> str:
        return f"{numbers.count(self.rows)} rows, reduced to counts"


class EmptyFile(ErrorMessage):
    """The file, or the sheet or table that is read from it, has no cell with anything in it.

    Save the table in it again, or remove the file.
    """

    code = "file-empty"
    part: Literal["file", "table"] = "file"

    def text(self) -> str:
        return f"The {self.part} is empty."


class UnknownEncoding(ErrorMessage):
    """`encoding` names no encoding of text.

    Use one of Python's names for encodings, such as `utf-8`, `cp1250` or `shift_jis`.
    """

    code = "unknown-encoding"
    name: str

    def text(self) -> str:
        return f'"{self.name}" is not a known encoding. Examples: utf-8, cp1250, cp1251, shift_jis.'


class WrongEncoding(ErrorMessage):
    """The file's text has bytes that mean nothing in the encoding in which it was read.

    Save it as UTF-8, or name its encoding under `encoding`.
    """

    code = "encoding-mismatch"
    encoding: str | None  # None for the file of a statistics program, which may declare several

    def text(self) -> str:
        if self.encoding is None:
            return "The text in this file cannot be decoded. Name its encoding, as in `encoding: cp1252`."
        return (
            f"This is not text in {self.encoding}. Save it as UTF-8, or name its encoding under `encoding`."
        )


class EncodingGuessed(WarningMessage):
    """The file is not Unicode and is read as Windows-1252. Some headings or names depend on that guess.

    If they look wrong, set `encoding`. If they look right, `encoding: cp1252` confirms it.
    """

    code = "encoding-guessed"
    examples: Sequence[Cell]

    def text(self) -> str:
        return (
            f"The file is not Unicode, and is read as Windows-1252: {listed(self.examples, 3)}. "
            "If that looks wrong, set `encoding`."
        )


class NotText(ErrorMessage):
    """The file is in no known binary format, and holds null bytes, which text does not.

    Export the table again, as CSV or Excel.
    """

    code = "file-not-text"

    def text(self) -> str:
        return "This is not a text file, or it is damaged: it holds null bytes."


class MisplacedQuote(ErrorMessage):
    """A quoted cell is never closed, or text follows its closing quotation mark.

    Close the quotes. A quotation mark within a quoted cell is written twice.
    """

    code = "quotation-mark-misplaced"

    def text(self) -> str:
        return "A cell that starts on this line has a quotation mark out of place."


class CellTooLong(ErrorMessage):
    """One cell is longer than the limit, usually because a quotation mark is never closed.

    Look for an open quotation mark on that line, or remove the long text.
    """

    code = "cell-too-long"

    def text(self) -> str:
        return "A cell that starts on this line is longer than the limit."


class TooManyColumns(ErrorMessage):
    """The table, or one of its rows, has more columns than the limit.

    Keep only the columns that matter.
    """

    code = "too-many-columns"
    limit: int

    def text(self) -> str:
        return f"The table is wider than the limit of {numbers.count(self.limit)} columns."


class TooManyRows(ErrorMessage):
    """The table has more rows than the limit. Only a list of people in CSV or Parquet may be longer.

    Add up the rows that are alike, or split the table.
    """

    code = "too-many-rows"
    limit: int

    def text(self) -> str:
        return f"The table is longer than the limit of {numbers.count(self.limit)} rows."


class TooManyDifferentRows(ErrorMessage):
    """A long list of people is reduced to counts of equal rows, and too many of its rows differ.

    Name the tests in `columns.tests`, so that other columns do not tell rows apart. Round measured values.
    """

    code = "too-many-distinct-rows"
    limit: int

    def text(self) -> str:
        return (
            f"The list passes the limit of {numbers.count(self.limit)} different rows. "
            "Name its tests with columns.tests, and round measured values."
        )


class TextTooLarge(ErrorMessage):
    """A text file is above the limit on size. Only a plain list of people may be larger, since it is read in
    parts.

    Split it, or give it one header and a row for each person.
    """

    code = "text-table-too-large"
    megabytes: int

    def text(self) -> str:
        return f"Only a list of people may pass the limit of {numbers.count(self.megabytes)} MB."


class UnpackedTooLarge(ErrorMessage):
    """A workbook or an R file is compressed, and would be larger than the limit once unpacked.

    Save the one table that is needed by itself, or as CSV.
    """

    code = "unpacked-file-too-large"
    megabytes: int

    def text(self) -> str:
        return f"Unpacked, the file passes the limit of {numbers.count(self.megabytes)} MB."


class OpeningTooSlow(ErrorMessage):
    """Opening a workbook, or the file of a statistics program, took longer than the limit.

    Save the table as CSV.
    """

    code = "file-opening-timed-out"
    seconds: float

    def text(self) -> str:
        return f"Opening the file passed the limit of {numbers.stated(self.seconds)} s. Save it as CSV."


class CannotBeOpened(ErrorMessage):
    """The library that reads this format failed on the file, or ran out of the memory that it is allowed.

    Save the table again by itself, or as CSV.
    """

    code = "file-damaged-or-too-large"
    format: Literal["workbook", "Parquet"] | Program

    def text(self) -> str:
        if self.format == "workbook":
            return (
                "This workbook is damaged, or passes the limit on size. "
                "Save it again as .xlsx or CSV, without stray cells far from the table."
            )
        if self.format == "Parquet":
            return "This Parquet file is damaged, or too large to reduce to counts."
        return (
            f"This {self.format} file is damaged, holds something that cannot be read, or passes the limit "
            "on memory. Save its table again by itself, or as CSV."
        )
