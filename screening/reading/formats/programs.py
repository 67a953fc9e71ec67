"""Reads the files of Stata, SPSS, SAS and R. Rows are numbered from 1."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from screening.messages.reading.formats import BinaryFile, CannotBeOpened, EmptyFile
from screening.messages.reading.programs import LabelledVariable, RecognisedByLabel
from screening.problems import InputError, Problem
from screening.reading import formats
from screening.reading.account import Account, NoTable
from screening.reading.cells import synonyms
from screening.reading.formats import delimited, guarded, sheets
from screening.reading.formats.value_labels import LabelledColumn
from screening.reading.formats.variables import StoredTable, Variable
from screening.reading.layout import kinds, layouts
from screening.reading.layout.search import FoundTable
from screening.reading.table import TextTable
from screening.settings import DatasetSettings, FileSettings

ROW_NAMES = "row names"  # the heading by which settings can name them
_ROWS_OF_A_PRINTED_TABLE = 3  # of a 2×2 table, with its totals


def read(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> FoundTable:
    program = formats.detect_format(path).program
    assert program is not None
    if settings.encoding:
        delimited.encoding_of([], settings.encoding)  # refuses an unknown one
    answer = guarded.run_in_child(
        "unpack_r" if program == "R" else "unpack_readstat",
        [str(path), program, settings.encoding or ""],
        CannotBeOpened(program),
    )
    tables = [StoredTable.from_json(fields) for fields in answer]
    if not tables[0].name:
        account.form.append(BinaryFile(program))
        return _find(tables[0], dataset, settings)
    choices = [
        sheets.Sheet(
            table.name, partial(_find, table, dataset, settings), is_table=True, refusal=table.refusal
        )
        for table in tables
    ]
    return sheets.choose(choices, BinaryFile(program), settings, account)


def _find(stored: StoredTable, dataset: DatasetSettings, settings: FileSettings) -> FoundTable:
    if stored.refusal:
        raise InputError(stored.refusal)
    if not stored.variables:
        raise NoTable(EmptyFile("table"))
    named = _names_in_settings(dataset, settings)
    variables = [_named_by_label(variable, stored.variables, named) for variable in stored.variables]
    variables, problems = _recognised_by_label(variables, settings)
    problems += map(Problem, stored.warnings)
    if stored.row_names:
        heading = _heading_of_row_names(variables, named, settings)
        variables.insert(0, stored.row_names._replace(name=heading))

    role_of: dict[int, str] = {}
    for role, places in kinds.assign("patterns", _headings(variables), settings).roles.items():
        role_of |= dict.fromkeys(places, role)
    columns = []
    for place, variable in enumerate(variables):
        column = LabelledColumn(variable, role_of.get(place), dataset, settings)
        columns.append(column.read())
        problems += column.problems

    rows = len(columns[0].codes)
    table = TextTable(columns, np.arange(1, rows + 1), np.ones(rows))
    is_filled = np.zeros(rows, bool)  # an empty row is no row, as in a text file
    for read_column in columns:
        is_filled |= read_column.map(bool, bool)
    if not columns[0].heading and rows <= _ROWS_OF_A_PRINTED_TABLE:
        found = layouts.in_grid(table.top()._replace(headed=False), dataset, settings)
    else:
        found = layouts.in_columns(table.keep(is_filled), dataset, settings)
    return found._replace(problems=[*found.problems, *problems])


def _headings(variables: Sequence[Variable]) -> list[str]:
    return [variable.name for variable in variables]


def _names_in_settings(dataset: DatasetSettings, settings: FileSettings) -> list[str]:
    names = [*dataset.by, *dataset.grades, *dataset.cutoffs, *settings.where, *settings.values.columns]
    for headings in settings.columns.values():
        names += headings
    return names


def _named_by_label(variable: Variable, every: Sequence[Variable], named: Sequence[str]) -> Variable:
    """The variable, headed by its label if that is what the settings call it."""
    for name in named:
        if kinds.find(name, [variable.variable_label]) and not kinds.find(name, _headings(every)):
            return variable._replace(name=variable.variable_label)
    return variable


def _recognised_by_label(
    variables: list[Variable], settings: FileSettings
) -> tuple[list[Variable], list[Problem]]:
    """Head the variables by their labels, if only those show a kind of table or a reference."""
    if settings.columns or _is_recognised(variables, settings):
        return variables, []
    renamed, changes = [], []
    for variable in variables:
        if synonyms.roles(variable.variable_label) and not synonyms.roles(variable.name):
            renamed.append(variable._replace(name=variable.variable_label))
            changes.append(LabelledVariable(variable.name, variable.variable_label))
        else:
            renamed.append(variable)
    if not _is_recognised(renamed, settings):
        return variables, []
    return renamed, [Problem(RecognisedByLabel(changes))]


def _is_recognised(variables: Sequence[Variable], settings: FileSettings) -> bool:
    headings = _headings(variables)
    has_reference = "reference" in kinds.assign("patterns", headings, settings).roles
    return has_reference or kinds.recognise(headings, settings) is not None


def _heading_of_row_names(variables: Sequence[Variable], named: Sequence[str], settings: FileSettings) -> str:
    """A heading for the row names, which name studies, populations, the rows of a 2×2 table, or people."""
    if any(kinds.find(name, [ROW_NAMES]) for name in named):
        return ROW_NAMES
    columns = kinds.recognise(_headings(variables), settings)
    is_small = len(variables[0].codes()) <= _ROWS_OF_A_PRINTED_TABLE
    if columns is None:
        return "" if is_small else "id"
    if columns.kind == "cross table" or (columns.kind == "survey" and is_small and len(variables) == 2):
        return ""
    role = "population" if columns.kind == "survey" else "study"
    return ROW_NAMES if role in columns.roles else role
