"""The account of one file: how it was understood, or why it was not."""

from dataclasses import dataclass, field

from screening.messages.base import Message, Phrase
from screening.messages.reading.account import ColumnUses
from screening.problems import InputError, Problem


@dataclass
class Account:
    """How one file was understood, for `screening check` and `screening add`."""

    file: str
    form: list[Phrase] = field(default_factory=list)  # its format, sheet and layout
    # Each heading, and what was made of its column. It quotes cells, so it is for the terminal alone.
    columns: list[tuple[str, ColumnUses]] = field(default_factory=list)
    rows: dict[Phrase, int] = field(default_factory=dict)  # what became of the rows, and of how many
    problems: list[Problem] = field(default_factory=list)
    kind: str | None = None
    sheet: str | None = None
    roles: dict[str, list[str]] = field(default_factory=dict)  # by role, the headings
    rearranged: bool = False  # the columns are ours and not the file's, so settings cannot name them
    tests_uncertain: bool = False  # a warning asks which columns are the tests
    sheet_uncertain: bool = False  # a warning names other sheets that may hold the table


class NeedsSettings(InputError):
    """The file is not understood, and the message names a setting that may settle it."""


class NoTable(InputError):
    """No table is recognised in the file, so it may be a note."""

    def __init__(self, *problems: Problem | Message, rectangular: bool = False) -> None:
        super().__init__(*problems)
        self.rectangular = rectangular  # it has the shape of a table all the same


class UnknownHeadings(NoTable, NeedsSettings):
    """The file has rows, but none is a header that we know."""
