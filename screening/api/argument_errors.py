"""Errors and warnings in the caller's words: an argument, and not the table or key that it became."""

import warnings
from collections.abc import Iterable, Mapping
from inspect import currentframe
from typing import NamedTuple

from screening.problems import InputError, Problem


class InArgument(Problem):
    """A problem whose `column` is an argument, or a key within one."""

    def __str__(self) -> str:
        return f"{self.column}: {self.message}" if self.column else self.message


def refused(argument: str, message: str) -> InputError:
    return InputError(InArgument(message, column=argument))


class Renaming(NamedTuple):
    """What a function made of its arguments before the stages saw them."""

    made: tuple[str, ...] = ()  # tables that were made of numbers, and whose columns are arguments
    tables: Mapping[str, str] = {}  # the argument behind each table that came without a name
    key: str = ""  # the key of the settings under which other arguments went

    def apply(self, problem: Problem) -> Problem:
        message, severity, file, column = problem.message, problem.severity, problem.file, problem.column
        if self.key:
            message = message.replace(f"{self.key}.", "") if self.key in message else message
        if file is not None and file not in self.made:
            return problem._replace(file=self.tables.get(file, file))
        if self.key and column:
            column = None if column == self.key else column.removeprefix(f"{self.key}.")
        if message == problem.message:
            return InArgument._make(problem._replace(file=None, row=None, column=column))
        return InArgument(message, severity, column=column)


def warn(problems: Iterable[Problem]) -> None:
    """Each is shown at the user's own line."""
    frame, depth = currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("screening."):
        frame, depth = frame.f_back, depth + 1
    for problem in problems:
        warnings.warn(str(problem), stacklevel=depth)
