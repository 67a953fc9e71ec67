"""Rewrites errors and warnings to name the caller's argument, not the table or key that it became."""

import warnings
from collections.abc import Iterable, Mapping
from inspect import currentframe
from typing import NamedTuple

from screening.messages.base import Message, replaced
from screening.messages.keys import Key
from screening.problems import InputError, Problem


class InArgument(Problem):
    """A problem whose `column` is an argument, or a key within one."""

    def __str__(self) -> str:
        return f"{self.column}: {self.message}" if self.column else self.message


def refused(argument: str, cause: Message) -> InputError:
    return InputError(InArgument(cause, column=argument))


class Renaming(NamedTuple):
    """Maps the tables and keys that the stages saw back to the arguments that they were made from."""

    from_numbers: tuple[str, ...] = ()  # tables that were made of numbers, and whose columns are arguments
    tables: Mapping[str, str] = {}  # the argument behind each table that came without a name
    key: str = ""  # the key of the settings under which other arguments went

    def apply(self, problem: Problem) -> Problem:
        """The problem, placed at the caller's argument."""
        problem = replaced(problem, Key, lambda key: Key(self._shortened(key)))
        file, column = problem.file, problem.column
        if file is not None and file not in self.from_numbers:
            return problem._replace(file=self.tables.get(file, file))
        column = None if not column or column == self.key else self._shortened(column)
        return InArgument._make(problem._replace(file=None, row=None, column=column))

    def _shortened(self, key: str) -> str:
        return key.removeprefix(f"{self.key}.") if self.key else key


def warn(problems: Iterable[Problem]) -> None:
    """Issue each problem as a Python warning, at the line of the caller's own code."""
    frame, depth = currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("screening."):
        frame, depth = frame.f_back, depth + 1
    for problem in problems:
        warnings.warn(str(problem), stacklevel=depth)
