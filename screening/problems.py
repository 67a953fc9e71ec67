"""What was wrong with a user's input, and where."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, Self


class Withheld(str):
    """A message less the values from people's rows. It is stored, copied and joined without them."""

    full: str

    @classmethod
    def of(cls, safe: str, full: str) -> Self:
        message = cls(safe)
        message.full = full
        return message


class Problem(NamedTuple):
    message: str
    severity: Literal["error", "warning"] = "error"
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(str(part) for part in place if part)
        return f"{where}: {self.message}" if where else self.message

    def in_full(self) -> str:
        """With any value from a person's row: for the terminal, and never for a file."""
        return str(self._replace(message=self.message.full) if isinstance(self.message, Withheld) else self)


class InputError(ValueError):
    """The input was refused. The message gives every problem found, one a line, with its place."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = [Problem(p) if isinstance(p, str) else p for p in problems]
        super().__init__("\n".join(map(str, self.problems)))


def in_settings(message: str, key: str, file: str | None, lines: Mapping[str, int]) -> Problem:
    """An error at a dotted key, on its line or that of the nearest key above it."""
    parts = key.split(".")
    rows = (lines.get(".".join(parts[:end])) for end in range(len(parts), 0, -1))
    return Problem(message, "error", file, next(filter(None, rows), None), key)


class SettingsLines(NamedTuple):
    """Where each key stands in a settings file."""

    file: str | None = None
    lines: Mapping[str, int] = {}

    def place(self, problems: Iterable[Problem]) -> list[Problem]:
        """The problems, each with the file and line of its key if it has one."""
        placed = []
        for problem in problems:
            if problem.column:
                at_key = in_settings(problem.message, problem.column, self.file, self.lines)
                problem = at_key._replace(severity=problem.severity)
            placed.append(problem)
        return placed


def error(message: str, key: str | None = None) -> Problem:
    """About a whole dataset, or about one key of its settings."""
    return Problem(message, "error", column=key)


def warning(message: str, key: str | None = None) -> Problem:
    return Problem(message, "warning", column=key)


def refusal(message: str, key: str | None = None) -> InputError:
    return InputError(error(message, key))


def errors(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names for a message, cut short if there are many.

    >>> listed("abcd", most=2)
    'a, b and 2 more'
    """
    every = [str(name) for name in names]
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")


def suggestion(name: str, known: Iterable[str]) -> str:
    """The sentence that follows an unknown name.

    >>> suggestion("senarios", ["scenarios", "title"])
    'Did you mean "scenarios"?'
    """
    folded = {candidate.casefold(): candidate for candidate in known}
    if close := difflib.get_close_matches(name.casefold(), folded, n=1):
        return f'Did you mean "{folded[close[0]]}"?'
    return f"The choices are: {listed(folded.values(), most=20)}." if folded else "There are none."
