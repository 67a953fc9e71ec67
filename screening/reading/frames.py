"""A DataFrame as a table, so that the library reads what the pipeline reads, in the same way."""

import math
from typing import Any

import numpy as np
import pandas as pd

from screening.reading.account import Account
from screening.reading.cells import values
from screening.reading.layout import layouts
from screening.reading.layout.search import FoundTable
from screening.reading.table import TextColumn, TextTable, cell_text, tidy
from screening.settings import DatasetSettings, FileSettings

_MARGIN = "All"


def in_frame(
    frame: pd.DataFrame, dataset: DatasetSettings, settings: FileSettings, account: Account
) -> FoundTable:
    """The table in a frame. Rows are numbered from 1."""
    if _is_crosstab(frame):
        counts = frame.drop(index=_MARGIN, columns=_MARGIN, errors="ignore").stack()
        frame = counts.rename("count").to_frame()
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for heading, series in frame.items():
        codes, distinct = pd.factorize(series, use_na_sentinel=False)
        columns.append(TextColumn.coded(tidy(str(heading)), [_text(value) for value in distinct], codes))
    table = TextTable(columns, np.arange(1, len(frame) + 1), np.ones(len(frame)))
    return layouts.in_columns(table, dataset, settings)


def _is_crosstab(frame: pd.DataFrame) -> bool:
    """Whether it is `pd.crosstab` of two columns of results. Their names say which is the reference."""
    axes = frame.index, frame.columns
    if any(axis.name is None or len(axis) > 4 for axis in axes):
        return False
    return all(label == _MARGIN or values.is_result(_text(label)) for axis in axes for label in axis)


def _text(value: Any) -> str:
    missing = value is pd.NA or value is pd.NaT or (isinstance(value, float) and math.isnan(value))
    return "" if missing else cell_text(value)
