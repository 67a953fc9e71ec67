"""The files of Stata, SPSS, SAS and R. Rows are numbered from 1."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from screening.messages.grammar import listed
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
    program = formats.of_file(path).program
    if settings.encoding:
        delimited.encoding_of([], settings.encoding)  # refuses an unknown one
    answer = guarded.ask(
        "unpack_r" if program == "R" else "unpack_readstat",
        [str(path), program, settings.encoding or ""],
        f"This {program} file is damaged, holds something that cannot be read, or passes the limit on "
        "memory. Save its table again by itself, or as CSV.",
    )
    tables = [StoredTable.from_json(fields) for fields in answer]
    if not tables[0].name:
        account.form.append(f"{program} file")
        return _find(tables[0], dataset, settings)
    choices = [
        sheets.Sheet(
            table.name, partial(_find, table, dataset, settings), is_table=True, refusal=table.refusal
        )
        for table in tables
    ]
    return sheets.choose(choices, f"{program} file", settings, account)


def _find(stored: StoredTable, dataset: DatasetSettings, settings: FileSettings) -> FoundTable:
    if stored.refusal:
        raise InputError(stored.refusal)
    if not stored.variables:
        raise NoTable("The table is empty.")
    named = _names_in_settings(dataset, settings)
    variables = [_by_title(variable, stored.variables, named) for variable in stored.variables]
    variables, problems = _recognised_by_title(variables, settings)
    problems += [Problem(message, "warning") for message in stored.warnings]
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


def _by_title(variable: Variable, every: Sequence[Variable], named: Sequence[str]) -> Variable:
    """Headed by its label, if that is what the settings call it."""
    for name in named:
        if kinds.find(name, [variable.title]) and not kinds.find(name, _headings(every)):
            return variable._replace(name=variable.title)
    return variable


def _recognised_by_title(
    variables: list[Variable], settings: FileSettings
) -> tuple[list[Variable], list[Problem]]:
    """Where the names show no kind of table and no reference, the variables' labels may."""
    if settings.columns or _is_recognised(variables, settings):
        return variables, []
    renamed, changes = [], []
    for variable in variables:
        if synonyms.roles(variable.title) and not synonyms.roles(variable.name):
            renamed.append(variable._replace(name=variable.title))
            changes.append(f'{variable.name} as "{variable.title}"')
        else:
            renamed.append(variable)
    if not _is_recognised(renamed, settings):
        return variables, []
    message = f"Variables are recognised by their labels: {listed(changes)}. `columns` settles what they are."
    return renamed, [Problem(message, "warning")]


def _is_recognised(variables: Sequence[Variable], settings: FileSettings) -> bool:
    headings = _headings(variables)
    has_reference = "reference" in kinds.assign("patterns", headings, settings).roles
    return has_reference or kinds.recognise(headings, settings) is not None


def _heading_of_row_names(variables: Sequence[Variable], named: Sequence[str], settings: FileSettings) -> str:
    """They name studies or populations, the sides of a small table, or people."""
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
