"""Runs one dataset through the reader and the stages, in memory."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from screening.analysis import checks, stages
from screening.analysis.assembly import to_arrow
from screening.analysis.cutoff_choice.choice import choose_cutoffs
from screening.analysis.inputs import Inputs
from screening.analysis.notes import objects
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior
from screening.analysis.rows import Rows, problem_rows
from screening.api.argument_errors import Renaming, refused, warn
from screening.evidence import Evidence
from screening.messages import library as messages
from screening.messages.reading.settings_file import UnknownKey
from screening.problems import InputError, Problem, errors, shown
from screening.reading import dataset as reader
from screening.reading import frames, locate, settings_file
from screening.settings import DatasetSettings, ProjectSettings

Table: TypeAlias = pd.DataFrame | str | os.PathLike[str]
Tables: TypeAlias = Table | Mapping[str, Table]

STUDY, TEST, SCENARIO = "study", "test", "scenario"  # what each is called if the caller gives it no name
MESSAGES = "messages"
_SHARED = ("level", "seed")
KEYWORDS = (*DatasetSettings.model_fields, *_SHARED)
_DEFAULTS = DatasetSettings(), ProjectSettings()


@dataclass(frozen=True)
class Analysis:
    inputs: Inputs
    sources: list[str]  # the names of its tables
    rows: list[Rows]
    problems: list[Problem]

    def table(self, name: str) -> pd.DataFrame:
        return frame_of(name, self.rows)

    def estimates(self, name: str) -> pd.DataFrame:
        """The table with a further column, MESSAGES, which holds the `Notes` behind its column `note`."""
        notes = [one for part in self.rows if part.table == name for one in part.notes_by_row()]
        return self.table(name).assign(**{MESSAGES: objects(notes)})


def frame_of(table: str, rows: Sequence[Rows]) -> pd.DataFrame:
    return to_arrow(table, {"": rows}).drop_columns("dataset").to_pandas()


def refuse_unknown(keywords: Iterable[str], known: Sequence[str]) -> None:
    for key in keywords:
        if key not in known:
            raise refused(key, UnknownKey(key, known))


def settings_of(keywords: Mapping[str, Any], renaming: Renaming) -> tuple[DatasetSettings, ProjectSettings]:
    shared = {key: value for key, value in keywords.items() if key in _SHARED}
    own = {key: value for key, value in keywords.items() if key not in shared}
    refuse_unknown(own, KEYWORDS)
    try:
        project = settings_file.validate(shared, ProjectSettings) if shared else _DEFAULTS[1]
        return settings_file.validate(own, DatasetSettings) if own else _DEFAULTS[0], project
    except InputError as error:
        raise InputError(*map(renaming.apply, error.problems)) from None


def prior_of_one_test(keywords: Mapping[str, Any], settings: DatasetSettings) -> Prior | None:
    """The prior for plain numbers, or None if the keywords need the reader and the checks."""
    priors = settings.priors
    plain = all(isinstance(getattr(priors, key), tuple) for key in priors.model_fields_set)
    if keywords.keys() <= {*_SHARED, "priors", "design"} and plain and 0 not in priors.prevalence:
        return Prior.from_settings(priors, Panel({TEST: TEST}), Evidence())
    return None


def compute(tables: Tables, keywords: Mapping[str, Any], last: str | None, renaming: Renaming) -> Analysis:
    """Run the stages up to `last`, or all. Warnings are issued, and are also among the rows."""
    settings, project = settings_of(keywords, renaming)
    finders = dict(_finders(tables))
    order = list(stages.STAGES)
    try:
        inputs, problems = _read(finders, settings, project)
        results = stages.run(inputs, order[: order.index(last) + 1] if last else order).values()
    except InputError as error:
        raise InputError(*map(renaming.apply, error.problems)) from None
    problems += [problem for result in results for problem in result.warnings]
    warn(map(renaming.apply, shown(problems)))
    rows = [part for result in results for part in result.rows]
    return Analysis(inputs, list(finders), [*rows, *problem_rows(problems)], problems)


def tests_in(tables: Tables, keywords: Mapping[str, Any]) -> list[str]:
    """The tests in the tables, as far as they can be read. Any problem is left to `compute`."""
    reading = reader.Reading(settings_of(keywords, Renaming())[0])
    reader.read(reading, TEST, dict(_finders(tables)), choose_cutoffs)
    return [test.name for test in reading.evidence.tests]


def renaming_for(table: Tables | None, argument: str = "table") -> Renaming:
    """The renaming that reports a DataFrame's problems under `argument`, and numbers' under no table."""
    if table is None:
        return Renaming(from_numbers=(STUDY,))
    return Renaming(tables={STUDY: argument} if isinstance(table, pd.DataFrame) else {})


def _read(
    finders: Mapping[str, reader.Finder], settings: DatasetSettings, project: ProjectSettings
) -> tuple[Inputs, list[Problem]]:
    reading = reader.Reading(settings)
    reader.read(reading, TEST, finders, choose_cutoffs)
    if reading.refused:
        raise InputError(*errors(reading.problems))
    if not reading.accounts:
        raise InputError(messages.NoTableGiven())
    inputs = Inputs(reading.evidence, reading.settings, project)
    checks.check(inputs)
    return inputs, list(reading.problems)


def _finders(tables: Tables) -> Iterator[tuple[str, reader.Finder]]:
    if not isinstance(tables, pd.DataFrame | str | os.PathLike | Mapping):
        raise TypeError(
            f"A table must be a DataFrame or a path, not {type(tables).__name__}. Give numbers by name, "
            "such as accuracy(tp=56, fp=49, fn=14, tn=461)."
        )
    if not isinstance(tables, Mapping):
        tables = {STUDY if isinstance(tables, pd.DataFrame) else Path(tables).name: tables}
    for name, table in tables.items():
        if isinstance(table, pd.DataFrame):
            yield name, partial(frames.in_frame, table)
        elif isinstance(table, str | os.PathLike):
            yield name, partial(locate.in_file, Path(table))
        else:
            raise TypeError(f'The table "{name}" must be a DataFrame or a path, not {type(table).__name__}.')


def select_one(rows: pd.DataFrame, column: str, wanted: str | None) -> pd.DataFrame:
    """The rows with `wanted` in this column. If it is None, the column must have just one value."""
    present = list(rows[column].unique())
    if not present:
        raise InputError(messages.QuestionNotAnswered())
    if wanted in present:
        return rows[rows[column] == wanted]
    if wanted is None and len(present) == 1:
        return rows
    if wanted is None:
        raise InputError(messages.SeveralAnswers(column, present))
    raise InputError(messages.NotAmongResults(column, wanted, present))
