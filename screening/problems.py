"""An error or a warning with its place in the input. Its words are in `messages/`."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from screening.messages import catalogue, general
from screening.messages.base import Message, Phrase, Severity
from screening.messages.private import disclosed, private_values


class Problem(NamedTuple):
    cause: Message
    file: str | None = None
    row: int | None = None
    column: str | None = None  # a heading, or a dotted key of the settings
    subjects: tuple[str, ...] = ()  # the studies, populations or tests that the cause is said of
    remarks: tuple[Phrase, ...] = ()  # sentences that follow the cause
    silenced: bool = False
    # Lines of settings that may settle it. The reader tries each on the file, and adds a remark if it does.
    suggestions: Sequence[Mapping[str, Any]] = ()

    @property
    def code(self) -> str:
        return self.cause.code

    @property
    def severity(self) -> Severity:
        return self.cause.severity

    @property
    def message(self) -> str:
        """The sentences, less any value from a person's row."""
        phrases = [self.cause, *self.remarks]
        if any(private_values(phrases)):
            phrases.append(general.ValuesWithheld())
        words = " ".join(map(str, phrases)) if len(phrases) > 1 else self.cause.text()
        return f"{general.Subjects(self.subjects)}: {words}" if self.subjects else words

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(str(part) for part in place if part)
        return f"{where}: {self.message}" if where else self.message

    def in_full(self) -> str:
        """The problem with any value from a person's row shown: for the terminal, never for a file."""
        return str(disclosed(self))

    def as_row(self) -> dict[str, Any]:
        """The columns of the table `problems`."""
        names = ("file", "row", "column", "severity", "message", "code", "silenced")
        return {name: getattr(self, name) for name in names}

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Self:
        """The inverse of `as_row`, less the parameters. A row from before format 4 has no code."""
        cause = general.Stored(row["message"], row.get("code") or "", row["severity"])
        return cls(cause, row["file"], row["row"], row["column"], silenced=bool(row.get("silenced")))


class InputError(ValueError):
    """The input was refused. The message gives every problem found, one a line, with its place."""

    def __init__(self, *problems: Problem | Message | str) -> None:
        causes = [general.CallersError(one) if isinstance(one, str) else one for one in problems]
        self.problems = [Problem(one) if isinstance(one, Message) else one for one in causes]
        super().__init__("\n".join(map(str, self.problems)))


def at_key(cause: Message, key: str | None) -> Problem:
    """A problem at one dotted key of the settings. `SettingsLines` gives it its file and line."""
    return Problem(cause, column=key)


def about(subject: str, cause: Message, key: str | None = None) -> Problem:
    """A problem that concerns one study, population or test."""
    return Problem(cause, column=key, subjects=(subject,))


def refusal(cause: Message, key: str | None = None) -> InputError:
    return InputError(at_key(cause, key))


class SettingsLines(NamedTuple):
    """Where each key stands in a settings file."""

    file: str | None = None
    lines: Mapping[str, int] = {}

    def place(self, problems: Iterable[Problem]) -> list[Problem]:
        """Give each problem that has a key the file, and the line of that key or its nearest parent."""
        return [
            problem._replace(file=self.file, row=self._line(problem.column)) if problem.column else problem
            for problem in problems
        ]

    def at_key(self, cause: Message, key: str) -> Problem:
        return Problem(cause, self.file, self._line(key), key)

    def _line(self, key: str) -> int | None:
        parts = key.split(".")
        lines = (self.lines.get(".".join(parts[:end])) for end in range(len(parts), 0, -1))
        return next(filter(None, lines), None)


def errors(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def shown(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if not problem.silenced]


def merged(problems: Iterable[Problem]) -> list[Problem]:
    """One problem for each cause in each file, where the first of them stood.

    Equal messages about one column become one that lists the other rows and subjects. Messages that
    differ only in their `merged_by` become one that lists everything.
    """
    groups: dict[tuple[object, ...], list[Problem]] = {}
    for problem in problems:
        cause, name = problem.cause, problem.cause.merged_by
        shared = (cause.replace(**{name: ()}), problem.subjects) if name else (cause, problem.column)
        groups.setdefault((problem.file, *shared), []).append(problem)
    return [_as_one(group) if len(group) > 1 else group[0] for group in groups.values()]


def _as_one(group: list[Problem]) -> Problem:
    subjects = tuple(dict.fromkeys(subject for problem in group for subject in problem.subjects))
    first = group[0]._replace(subjects=subjects)
    remarks = tuple(dict.fromkeys(remark for problem in group for remark in problem.remarks))
    if name := first.cause.merged_by:
        items = dict.fromkeys(item for problem in group for item in problem.cause.parameters[name])
        row = first.row if all(problem.row == first.row for problem in group) else None
        column = first.column if all(problem.column == first.column for problem in group) else None
        return Problem(
            first.cause.replace(**{name: tuple(items)}), first.file, row, column, subjects, remarks
        )
    if other_rows := sorted({problem.row for problem in group if problem.row and problem.row != first.row}):
        remarks = (general.SameInOtherRows(other_rows), *remarks)
    return first._replace(remarks=remarks)


def with_silence(problems: Iterable[Problem], codes: Collection[str]) -> list[Problem]:
    """The problems, with each warning that has one of these codes marked as silenced."""
    return [
        problem._replace(silenced=True)
        if problem.severity == "warning" and problem.code in codes
        else problem
        for problem in problems
    ]


def check_silence(codes: Iterable[str]) -> Iterator[Message]:
    """A warning for each code that is not a warning's. It is no error, since a message may be retired."""
    for code in codes:
        known = catalogue.by_code()
        if code not in known:
            warnings = [name for name, kind in known.items() if kind.severity == "warning"]
            yield general.UnknownCode(code, next(iter(difflib.get_close_matches(code, warnings, 1)), None))
        elif known[code].severity != "warning":
            yield general.CannotBeSilenced([code])
