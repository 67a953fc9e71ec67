"""One dataset through the stages, in memory."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from screening.analysis import checks, stages
from screening.analysis.assembly import to_arrow
from screening.analysis.inputs import Inputs
from screening.analysis.rows import Rows, problem_rows
from screening.problems import InputError
from screening.reading import dataset as reader
from screening.reading import frames, locate, settings_file
from screening.settings import DatasetSettings, ProjectSettings
from screening.tables import TABLES

Table: TypeAlias = pd.DataFrame | str | os.PathLike[str]
Tables: TypeAlias = Table | Mapping[str, Table]


class Results(Mapping[str, pd.DataFrame]):
    """The result tables by name, with the columns that the pipeline publishes, less `dataset`."""

    def __init__(self, rows: Sequence[Rows]) -> None:
        self._rows = rows

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in list(self):
            raise KeyError(name)
        return to_arrow(name, {"": self._rows}).drop_columns("dataset").to_pandas()

    def __iter__(self) -> Iterator[str]:
        return (name for name in TABLES if name != "changes")

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __repr__(self) -> str:
        filled = {rows.table for rows in self._rows}
        return f"<Results with rows in: {', '.join(name for name in self if name in filled)}>"


def analyse(tables: Tables, **settings: Any) -> Results:
    """Run all five stages on one dataset.

    `tables` is a DataFrame or a file of any kind that the pipeline reads, or several of them by name. The
    keywords are the keys of dataset.yaml, with `level` and `seed`. A refusal raises `InputError`, and each
    warning is both issued and listed in the table `problems`.

    >>> polio = pd.DataFrame(
    ...     {"exposed_cases": [32], "exposed_noncases": 47, "unexposed_cases": 45, "unexposed_noncases": 17}
    ... )
    >>> found = analyse(polio)["association"].set_index(["measure", "method"])
    >>> print(round(found.estimate["relative_risk", "classical"], 3))
    0.558
    """
    return compute(tables, settings, list(stages.STAGES), depth=3)


def compute(tables: Tables, settings: Mapping[str, Any], names: Sequence[str], depth: int = 4) -> Results:
    """The stages of these names. `depth` is how many calls up the user's own line is."""
    shared = {key: value for key, value in settings.items() if key in ("level", "seed")}
    own = {key: value for key, value in settings.items() if key not in shared}
    project = settings_file.validate(shared, ProjectSettings)
    reading = reader.Reading(settings_file.validate(own, DatasetSettings))
    reader.read(reading, "test", dict(_finders(tables)))
    if reading.refused:
        raise InputError(*(problem for problem in reading.problems if problem.severity == "error"))
    if not reading.accounts:
        raise InputError("There is no table to analyse.")
    inputs = Inputs(reading.evidence, reading.settings, project)
    checks.check(inputs)
    rows, problems = [], list(reading.problems)
    for result in stages.run(inputs, names).values():
        rows += result.rows
        problems += result.warnings
    for problem in problems:
        warnings.warn(str(problem), stacklevel=depth)
    return Results([*rows, *problem_rows(problems)])


def _finders(tables: Tables) -> Iterator[tuple[str, reader.Finder]]:
    if not isinstance(tables, Mapping):
        tables = {Path(tables).name if isinstance(tables, str | os.PathLike) else "study": tables}
    for name, table in tables.items():
        if isinstance(table, pd.DataFrame):
            yield name, partial(frames.in_frame, table)
        elif isinstance(table, str | os.PathLike):
            yield name, partial(locate.in_file, Path(table))
        else:
            raise TypeError(f'The table "{name}" must be a DataFrame or a path, not {type(table).__name__}.')
