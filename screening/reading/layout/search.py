"""The interface of a layout: it takes a `Search`, and gives a `FoundTable`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from screening.messages.base import Phrase
from screening.problems import Problem
from screening.reading.layout import body, header
from screening.reading.table import Grid, TextTable
from screening.settings import FileSettings


@dataclass(frozen=True)
class Search:
    """One grid in which a table is sought. What several layouts ask of it is worked out once."""

    grid: Grid
    settings: FileSettings
    markers: Sequence[str]  # the columns that `grades` and `cutoffs` name
    whole: TextTable | None = None  # from a format with headings of its own; `grid` is then only its top

    @cached_property
    def top(self) -> list[list[str]]:
        """The first rows, tidied."""
        return header.top(self.grid)

    @cached_property
    def known_header(self) -> header.Header | None:
        """The first header that has the columns of a kind of table."""
        return header.by_columns(self.top, self.grid.headed, self.settings)

    def table_under(self, last: int, headings: list[str]) -> tuple[TextTable, list[Problem]]:
        """All the data beneath a header that ends on the grid's row `last`, and any faults in its shape."""
        if self.whole is not None:
            return self.whole, []
        return body.table_under(self.grid, last, headings, self.settings.values)


class FoundTable(NamedTuple):
    """A table of one of the `KINDS`, however the file laid it out."""

    table: TextTable
    kind: str
    roles: dict[str, list[int]]  # by role, the indices of its columns
    form: Phrase | None = None  # describes the layout, for `screening check`
    problems: Sequence[Problem] = ()
    rearranged: bool = False  # the layout built new columns, which are not the file's


# Gives None for a grid that is laid out otherwise. Raises InputError for one that is its own, but faulty.
Layout = Callable[[Search], FoundTable | None]
