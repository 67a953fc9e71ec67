"""Reads Parquet files. Rows are numbered from 1."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa

from screening.messages.reading import formats as messages
from screening.problems import InputError
from screening.reading import size_limits
from screening.reading.account import Account
from screening.reading.formats import long_lists
from screening.reading.layout import layouts
from screening.reading.layout.search import FoundTable
from screening.reading.table import TextColumn, TextTable, tidy
from screening.settings import DatasetSettings, FileSettings

Connection = duckdb.DuckDBPyConnection
_BATCH_ROWS = 20_000


@contextmanager
def _connection() -> Iterator[Connection]:
    """A DuckDB connection with no temporary folder, so that nobody's row is ever written anywhere."""
    settings = {"memory_limit": "1GB", "temp_directory": "", "autoinstall_known_extensions": "false"}
    with duckdb.connect(config={**settings}) as connection:
        connection.execute("SET enable_progress_bar = false; SET threads = 1")  # rows are taken in turn
        try:
            yield connection
        except (duckdb.Error, UnicodeError, pa.ArrowException):
            raise InputError(messages.CannotBeOpened("Parquet")) from None


def read(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> FoundTable:
    account.form.append(messages.BinaryFile("Parquet"))
    with path.open("rb") as file, _connection() as connection:
        # DuckDB would take [ ] * ? in the real name for a pattern.
        headings = _open_as_text(connection, Path(f"/dev/fd/{file.fileno()}"))

        first_rows = _first_rows(connection, headings, long_lists.HEAD_ROWS)
        head = layouts.in_columns(first_rows, dataset, settings)
        if len(first_rows) < long_lists.HEAD_ROWS:
            return head
        if long_lists.can_reduce(head):
            short = long_lists.shorten(lambda: _records(connection), head, dataset, settings)
            cells = zip(headings, zip(*short.rows, strict=True), strict=True)
            columns = [TextColumn.from_cells(heading, column) for heading, column in cells]
            table = TextTable(
                columns,
                np.array(short.numbers),
                np.array(short.weights, float),
                design_columns=short.design_columns,
            )
            found = layouts.in_columns(table, dataset, settings)
            if long_lists.can_reduce(found):
                return found

        whole = _first_rows(connection, headings, size_limits.TABLE_ROWS + 1)
        if len(whole) > size_limits.TABLE_ROWS:
            raise InputError(messages.TooManyRows(size_limits.TABLE_ROWS))
        return layouts.in_columns(whole, dataset, settings)


def _open_as_text(connection: Connection, path: Path) -> list[str]:
    """Make the view `people`, all of text, and give its headings."""
    source = connection.read_parquet(str(path), hive_partitioning=False)
    headings = [tidy(name) for name in source.columns]
    if len(headings) > size_limits.COLUMNS:
        raise InputError(messages.TooManyColumns(size_limits.COLUMNS))
    source.create_view("source")
    cast = ", ".join(f"coalesce(#{i + 1}::VARCHAR, '') AS c{i}" for i in range(len(headings)))
    connection.execute(f"CREATE VIEW people AS SELECT {cast} FROM source")
    return headings


def _first_rows(connection: Connection, headings: Sequence[str], most: int) -> TextTable:
    rows: pa.Table = connection.sql(f"FROM people LIMIT {most}").to_arrow_table()
    coded = (column.combine_chunks().dictionary_encode() for column in rows.columns)
    columns = [
        TextColumn.coded(heading, column.dictionary.to_pylist(), column.indices.to_numpy())
        for heading, column in zip(headings, coded, strict=True)
    ]
    return TextTable(columns, np.arange(1, len(rows) + 1), np.ones(len(rows)))


def _records(connection: Connection) -> Iterator[long_lists.Record]:
    first = 1
    for batch in connection.sql("FROM people").to_arrow_reader(_BATCH_ROWS):
        columns = [column.to_numpy(zero_copy_only=False).tolist() for column in batch.columns]
        yield from enumerate(zip(*columns, strict=True), first)
        first += len(batch)
