"""Parquet. Rows are numbered from 1."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from screening.problems import InputError
from screening.reading import limits
from screening.reading.account import Account
from screening.reading.formats import long_lists
from screening.reading.layout import layouts
from screening.reading.layout.search import FoundTable
from screening.reading.table import TextTable, tidy
from screening.settings import DatasetSettings, FileSettings


def read(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> FoundTable:
    account.form.append("Parquet")
    with long_lists.workspace("Parquet file") as (connection, folder):
        link = folder / "list"  # DuckDB would take [ ] * ? in the real name for a pattern
        link.symlink_to(path.resolve())
        headings = _open_as_text(connection, link)

        first_rows = _first_rows(connection, headings, long_lists.HEAD_ROWS)
        head = layouts.in_columns(first_rows, dataset, settings)
        if len(first_rows) < long_lists.HEAD_ROWS:
            return head
        if long_lists.can_reduce(head):
            needed = long_lists.needed_columns(head, dataset, settings)
            return head._replace(table=long_lists.reduce_to_counts(connection, first_rows, needed))

        whole = _first_rows(connection, headings, limits.TABLE_ROWS + 1)
        if len(whole) > limits.TABLE_ROWS:
            raise InputError(f"The table is longer than the limit of {limits.TABLE_ROWS:,} rows.")
        return layouts.in_columns(whole, dataset, settings)


def _open_as_text(connection: long_lists.Connection, path: Path) -> list[str]:
    """Make the view `people` that `long_lists` reduces, and give its headings."""
    source = connection.read_parquet(str(path), hive_partitioning=False)
    headings = [tidy(name) for name in source.columns]
    if len(headings) > limits.COLUMNS:
        raise InputError(f"The table is wider than the limit of {limits.COLUMNS:,} columns.")
    source.create_view("source")
    cast = ", ".join(f"#{i + 1}::VARCHAR AS c{i}" for i in range(len(headings)))
    connection.execute(f"CREATE VIEW people AS SELECT {cast}, row_number() OVER () AS place FROM source")
    return headings


def _first_rows(connection: long_lists.Connection, headings: Sequence[str], most: int) -> TextTable:
    rows: pa.Table = connection.sql(f"SELECT * EXCLUDE (place) FROM people LIMIT {most}").to_arrow_table()
    return TextTable(long_lists.text_columns(rows, headings), np.arange(1, len(rows) + 1), np.ones(len(rows)))
