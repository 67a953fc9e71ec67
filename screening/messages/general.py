"""What may be said of any problem, and the warnings about the key `silence`."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, Message, Phrase, Severity, WarningMessage
from screening.messages.grammar import counted, listed, listed_in_full, quoted


class Stored(Message):
    """A message as a table holds it. One from before format 4 has no code."""

    words: str
    stored_code: str
    stored_severity: Severity

    @property
    def code(self) -> str:  # type: ignore[override]
        return self.stored_code

    @property
    def severity(self) -> Severity:  # type: ignore[override]
        return self.stored_severity

    def text(self) -> str:
        return self.words


class CallersError(ErrorMessage):
    """A program that uses the library raised `InputError` with a sentence of its own.

    Do what that sentence says.
    """

    code = "raised-by-caller"
    words: str

    def text(self) -> str:
        return self.words


class Subjects(Phrase):
    names: Sequence[str]

    def text(self) -> str:
        return listed(quoted(self.names), 100)


class SameInOtherRows(Phrase):
    rows: Sequence[int]

    def text(self) -> str:
        return f"The same holds for {'row' if len(self.rows) == 1 else 'rows'} {listed(self.rows, 24)}."


class MoreRows(Phrase):
    rows: int

    def text(self) -> str:
        return f"{counted(self.rows, 'more row is', 'more rows are')} like this."


class ValuesWithheld(Phrase):
    def text(self) -> str:
        return "`screening check` shows what is left out here."


class UnknownCode(WarningMessage):
    """`silence` names a code that no message has, so it silences nothing.

    Copy the code from the column `code` of the table `problems`.
    """

    code = "unknown-message-code"
    name: str
    nearest: str | None

    def text(self) -> str:
        hint = f' Did you mean "{self.nearest}"?' if self.nearest else ""
        return f'No warning has the code "{self.name}", so it silences nothing.{hint}'


class CannotBeSilenced(WarningMessage):
    """`silence` names the code of an error or of a note. Only warnings can be silenced.

    Take the code out of `silence`.
    """

    code = "cannot-be-silenced"
    merged_by = "codes"
    codes: Sequence[str]

    def text(self) -> str:
        return f"Only warnings can be silenced, so {listed_in_full(quoted(self.codes))} will still be shown."
