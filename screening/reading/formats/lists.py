"""Parquet, and long lists of people, which DuckDB reduces to counts of their distinct rows."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pyarrow as pa

from screening.problems import InputError, Problem
from screening.reading import limits
from screening.reading.cells import synonyms, values
from screening.reading.formats import text
from screening.reading.layout import kinds
from screening.reading.layout.kinds import Layout
from screening.reading.records.people import drop_identifiers
from screening.reading.table import Column, Grid, Table, tidy
from screening.settings import DatasetSettings, FileSettings

HEAD_ROWS = 5000
Connection = duckdb.DuckDBPyConnection


@contextmanager
def _workspace(what: str) -> Iterator[tuple[Connection, Path]]:
    with TemporaryDirectory() as folder:
        settings = {"memory_limit": "1GB", "temp_directory": folder, "autoinstall_known_extensions": "false"}
        with duckdb.connect(config={**settings}) as connection:
            connection.execute("SET enable_progress_bar = false")
            try:
                yield connection, Path(folder)
            except (duckdb.Error, UnicodeError, pa.ArrowException):
                raise InputError(f"This {what} is damaged, or too large to reduce to counts.") from None


def _columns(found: pa.Table, headings: Sequence[str]) -> list[Column]:
    coded = (column.combine_chunks().fill_null("").dictionary_encode() for column in found.columns)
    return [
        Column.coded(h, c.dictionary.to_pylist(), c.indices.to_numpy())
        for h, c in zip(headings, coded, strict=False)
    ]


def _needed(head: Table, layout: Layout, dataset: DatasetSettings, settings: FileSettings) -> list[int]:
    """The columns that could matter, to judge by the first rows. Identifiers are never read."""
    headings = [column.heading for column in head.columns]
    drop_identifiers(head, layout, settings)
    named = [*dataset.by, *settings.where, *dataset.grades, *dataset.cutoffs, *settings.values.columns]
    wanted = {
        i
        for found in (*layout.roles.values(), *(kinds.find(name, headings) for name in named))
        for i in found
    }
    meaning = values.Results(settings.values)
    for i, column in enumerate(head.columns if "tests" not in layout.roles else ()):
        filled = [value for value in column.values if meaning(value) != values.MISSING]
        results = not filled or (
            len(filled) <= 12 and any(meaning(v) or values.code(v) == "2" for v in filled)
        )
        if results and not synonyms.is_covariate(column.heading):
            wanted.add(i)
    return sorted(wanted) or [0]


def _reduce(connection: Connection, head: Table, needed: list[int]) -> Table:
    """From the view `people`, whose columns are c0, c1, … and `place`."""
    keys = ", ".join(f"c{i}" for i in needed)
    query = f"SELECT {keys}, min(place) AS first, count(*) AS n FROM people GROUP BY ALL"
    found: pa.Table = connection.sql(f"{query} ORDER BY first LIMIT {limits.TABLE_ROWS + 1}").to_arrow_table()
    if len(found) > limits.TABLE_ROWS:
        raise InputError(
            f"The list passes the limit of {limits.TABLE_ROWS:,} different rows. "
            "Name its tests with columns.tests, "
            "and round measured values."
        )
    read = dict(
        zip(
            needed,
            _columns(found.drop_columns(["first", "n"]), [head.columns[i].heading for i in needed]),
            strict=True,
        )
    )
    blank = np.zeros(len(found), np.int32)
    columns = [read.get(i) or Column(column.heading, [""], blank) for i, column in enumerate(head.columns)]
    return Table(columns, found["first"].to_numpy(), found["n"].to_numpy().astype(float), head.separator)


def in_parquet(
    path: Path, dataset: DatasetSettings, settings: FileSettings, lay_out: Callable[[Grid], Layout]
) -> tuple[Table, Layout]:
    """Rows are numbered from 1."""
    with _workspace("Parquet file") as (connection, folder):
        (folder / "list").symlink_to(
            path.resolve()
        )  # DuckDB would take [ ] * ? in the real name for a pattern
        source = connection.read_parquet(str(folder / "list"), hive_partitioning=False)
        headings = [tidy(name) for name in source.columns]
        if len(headings) > limits.COLUMNS:
            raise InputError(f"The table is wider than the limit of {limits.COLUMNS:,} columns.")
        source.create_view("source")
        cast = ", ".join(f"#{i + 1}::VARCHAR AS c{i}" for i in range(len(headings)))
        connection.execute(f"CREATE VIEW people AS SELECT {cast}, row_number() OVER () AS place FROM source")

        def first(rows: int) -> Table:
            found: pa.Table = connection.sql(
                f"SELECT * EXCLUDE (place) FROM people LIMIT {rows}"
            ).to_arrow_table()
            return Table(_columns(found, headings), np.arange(1, len(found) + 1), np.ones(len(found)))

        head = first(HEAD_ROWS)
        layout = lay_out(head.top())
        if len(head) < HEAD_ROWS:
            return head, layout
        if layout.kind == "patterns":
            return _reduce(connection, head, _needed(head, layout, dataset, settings)), layout
        if len(whole := first(limits.TABLE_ROWS + 1)) > limits.TABLE_ROWS:
            raise InputError(f"The table is longer than the limit of {limits.TABLE_ROWS:,} rows.")
        return whole, layout


def in_text(
    path: Path, encoding: str, head: Table, layout: Layout, dataset: DatasetSettings, settings: FileSettings
) -> Table:
    """`head` is the table that the file's first rows make."""
    separator, skipped, width = head.separator or ",", int(head.numbers[0]) - 1, len(head.columns)
    needed = _needed(head, layout, dataset, settings)
    with _workspace("file") as (connection, folder):
        body, lines = folder / "list", 0
        with path.open(encoding=encoding) as source, body.open("w", encoding="utf-8") as copy:
            for _ in range(skipped):
                source.readline()
            while chunk := source.read(2**22) + source.readline(limits.LINE_BYTES):
                # As for short files: padding around quoted cells, and blanks at the end, are not data.
                chunk = (
                    re.sub(rf'(?<=[{separator}]) +(?=")|(?<=") +(?=[{separator}\n])', "", chunk)
                    if '"' in chunk
                    else chunk
                )
                chunk = chunk.removesuffix("\x1a")
                lines += chunk.count("\n") + (not chunk.endswith("\n"))
                copy.write(chunk)

        types = {f"c{i}": "VARCHAR" for i in range(width + 1)}  # one more, to notice a row that is too wide
        rows = connection.read_csv(
            str(body),
            header=False,
            auto_detect=False,
            sep=separator,
            quotechar='"',
            escapechar='"',
            null_padding=True,
            parallel=False,
            hive_partitioning=False,
            columns=types,
        )
        rows.select("*, row_number() OVER () AS place").create_view("people")
        try:
            extra = replace(head, columns=[*head.columns, Column("", [""], head.columns[0].codes * 0)])
            table = _reduce(connection, extra, [*needed, width])
        except duckdb.InvalidInputException:
            _line_numbers(body, separator, skipped, width, np.zeros(0))
            raise
        numbers = table.numbers + skipped
        if table.weights.sum() != lines or any(table.columns[-1].values):
            numbers = _line_numbers(body, separator, skipped, width, table.numbers)
    return replace(table, columns=table.columns[:-1], numbers=numbers)


def _line_numbers(body: Path, separator: str, skipped: int, width: int, places: np.ndarray) -> np.ndarray:
    """The slow way, for a file with blank lines, cells of several lines, or a row that is too wide."""
    wanted, found, place = set(places.tolist()), [], 0
    with body.open(encoding="utf-8") as file:
        padded = (line for part in (io.StringIO("\n" * skipped), file) for line in part)
        for line, row in text.records(padded, separator):
            if line > skipped and row:
                if any(cell.strip() for cell in row[width:]):
                    raise InputError(Problem(text.TOO_WIDE, row=line))
                place += 1
                found += [line] * (place in wanted)
    return np.array(found) if len(found) == len(places) else places + skipped
