"""Prints the table of a Stata, SPSS or SAS file as JSON. It runs under `guarded`."""

import mmap
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyreadstat

from screening.messages.base import Message
from screening.messages.reading import programs as messages
from screening.messages.reading.formats import Program, WrongEncoding
from screening.reading import size_limits
from screening.reading.formats import guarded, variables
from screening.reading.formats.guarded import Refusal
from screening.reading.formats.variables import StoredTable, Variable

_READERS: dict[str, Callable[..., Any]] = {
    "Stata": partial(pyreadstat.read_dta, user_missing=True),
    "SPSS": partial(pyreadstat.read_sav, user_missing=True),
    "SAS": pyreadstat.read_sas7bdat,
    "SAS transport": pyreadstat.read_xport,
}
_TRANSPORT_RECORD = 80
_TRANSPORT_MEMBER = b"HEADER RECORD*******MEMB"
_SPSS_WEIGHT = slice(76, 80)  # in the header: which variable weights the cases, or 0


def _check_transport(path: Path) -> None:
    """Refuse what the library would misread: a second table as rows of the first, or a file cut short."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if len(data) % _TRANSPORT_RECORD:
            raise Refusal(messages.FileCutShort("SAS transport", within_record=True))
        if data.find(_TRANSPORT_MEMBER) != data.rfind(_TRANSPORT_MEMBER):
            raise Refusal(messages.SeveralTransportTables())


def _weight_warnings(path: Path) -> list[Message]:
    with path.open("rb") as file:
        is_weighted = any(file.read(_SPSS_WEIGHT.stop)[_SPSS_WEIGHT])
    return [messages.SpssWeightNotRead()] if is_weighted else []


def _variable(name: str, column: pd.Series, metadata: Any) -> Variable:
    cells = column.to_numpy()
    if metadata.readstat_variable_types[name] == "float":
        cells = _single_precision(cells)
    missing = [(span["lo"], span["hi"]) for span in metadata.missing_ranges.get(name, [])]
    missing += [(letter, letter) for letter in metadata.missing_user_values.get(name, [])]
    variable_label = metadata.column_names_to_labels.get(name) or ""
    return variables.variable(name, cells, variable_label, metadata.variable_value_labels.get(name), missing)


def _single_precision(cells: np.ndarray) -> np.ndarray:
    if cells.dtype != object:
        return cells.astype(np.float32)
    # Stata's extended missing values stand among the numbers, as letters.
    return np.array([np.float32(cell) if isinstance(cell, float) else cell for cell in cells], object)


def _table(path: Path, program: Program, encoding: str | None) -> StoredTable:
    read = partial(_READERS[program], str(path), encoding=encoding)
    _, metadata = read(metadataonly=True)
    declared_rows = max(metadata.number_rows or 0, 0)
    variables.check_size(declared_rows, metadata.number_columns)
    # Where the file does not declare its length, one row past the limit shows that it is too long.
    most_rows = min(size_limits.TABLE_ROWS, size_limits.STORED_CELLS // max(metadata.number_columns, 1))
    frame, metadata = read(row_limit=0 if declared_rows else most_rows + 1)
    variables.check_size(*frame.shape)
    if len(frame) < declared_rows:
        raise Refusal(messages.FileCutShort(program, within_record=False))
    found = [_variable(name, column, metadata) for name, column in frame.items()]
    return StoredTable("", found, warnings=_weight_warnings(path) if program == "SPSS" else [])


def tables(file: str, program: Program, encoding: str) -> list[StoredTable]:
    path = Path(file)
    if program == "SAS transport":
        _check_transport(path)
    try:
        return [_table(path, program, encoding or None)]
    except (UnicodeError, pyreadstat.ReadstatError) as error:
        # pyreadstat has one class for all its errors.
        is_about_encoding = isinstance(error, UnicodeError) or any(
            word in str(error) for word in ("encoding", "character set")
        )
        if not is_about_encoding:
            raise
    raise Refusal(WrongEncoding(None))


if __name__ == "__main__":
    guarded.serve_as_child(tables)
