"""Describes the tables, rows and columns that a corrected method can change."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, NamedTuple

from screening.storage.dependencies import StoredDataset
from screening.tables import SCENARIO, TABLES

SCENARIO_TABLES = [name for name, table in TABLES.items() if SCENARIO in table.keys]
DECISION_TABLES = [name for name in SCENARIO_TABLES if name != "predictive_values"]
# The tables that a change in a test's accuracy can move.
FROM_ACCURACY = ["accuracy", "prevalence", "missed_cases", "missed_distribution", *SCENARIO_TABLES]

Row = Mapping[str, Any]


class Affected(NamedTuple):
    """A part of the results that a correction can move."""

    rows: Callable[[Row], bool]
    tables: Collection[str] = tuple(TABLES)
    columns: Collection[str] = ()  # none: whole rows, which may also come and go
    only_with: tuple[str, str] | None = None  # a table and column that must have moved in the same scenario

    def touches(self, table: str, column: str) -> bool:
        """Whether it can move a column. One with `only_with` changes the choice, and not the losses."""
        if self.only_with and table != "scenarios":
            return False
        return table in self.tables and (not self.columns or column in self.columns)


class Correction(NamedTuple):
    number: int
    name: str
    predicate: Callable[[StoredDataset], Iterable[Affected]]
    tables: Collection[str]

    def affected(self, dataset: StoredDataset) -> list[Affected]:
        """What the predicate selects within this correction's tables."""
        parts = [part._replace(tables={*part.tables} & {*self.tables}) for part in self.predicate(dataset)]
        return [part for part in parts if part.tables]


def where(**choices: Collection[str]) -> Callable[[Row], bool]:
    """A test of whether a row has one of these values in each of these columns."""
    return lambda row: all(row[column] in wanted for column, wanted in choices.items())
