"""A DataFrame as a table, so that the library reads what the pipeline reads, in the same way."""

import math
from typing import Any

import numpy as np
import pandas as pd

from screening.reading.account import Account
from screening.reading.layout import layouts
from screening.reading.layout.search import FoundTable
from screening.reading.table import TextColumn, TextTable, cell_text, tidy
from screening.settings import DatasetSettings, FileSettings


def in_frame(
    frame: pd.DataFrame, dataset: DatasetSettings, settings: FileSettings, account: Account
) -> FoundTable:
    """Rows are numbered from 1."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for heading, series in frame.items():
        codes, distinct = pd.factorize(series, use_na_sentinel=False)
        columns.append(TextColumn.coded(tidy(str(heading)), [_text(value) for value in distinct], codes))
    table = TextTable(columns, np.arange(1, len(frame) + 1), np.ones(len(frame)))
    return layouts.in_columns(table, dataset, settings)


def _text(value: Any) -> str:
    missing = value is pd.NA or value is pd.NaT or (isinstance(value, float) and math.isnan(value))
    return "" if missing else cell_text(value)
