"""A DataFrame as a table, so that the library reads what the pipeline reads, in the same way."""

import math
from typing import Any

import numpy as np
import pandas as pd

from screening.reading import locate
from screening.reading.layout.kinds import Layout
from screening.reading.records.sheet import Account
from screening.reading.table import Column, Table, cell_text, tidy
from screening.settings import DatasetSettings, FileSettings


def in_frame(
    frame: pd.DataFrame, dataset: DatasetSettings, settings: FileSettings, account: Account
) -> tuple[Table, Layout]:
    """Rows are numbered from 1."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for heading, series in frame.items():
        codes, distinct = pd.factorize(series, use_na_sentinel=False)
        columns.append(Column.coded(tidy(str(heading)), [_text(value) for value in distinct], codes))
    table = Table(columns, np.arange(1, len(frame) + 1), np.ones(len(frame)))
    return table, locate.find_header(table.top(), dataset, settings).layout


def _text(value: Any) -> str:
    return (
        ""
        if value is pd.NA or value is pd.NaT or (isinstance(value, float) and math.isnan(value))
        else cell_text(value)
    )
