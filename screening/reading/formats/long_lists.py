"""Long lists of people, which DuckDB reduces to counts of their distinct rows."""

import io
import re
from collections.abc import Iterator, Sequence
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
from screening.reading.formats import delimited
from screening.reading.layout import kinds
from screening.reading.layout.body import TOO_WIDE
from screening.reading.layout.search import FoundTable
from screening.reading.records.people import drop_identifiers
from screening.reading.table import TextColumn, TextTable
from screening.settings import DatasetSettings, FileSettings

HEAD_ROWS = 5000
Connection = duckdb.DuckDBPyConnection


@contextmanager
def workspace(what: str) -> Iterator[tuple[Connection, Path]]:
    with TemporaryDirectory() as folder:
        settings = {"memory_limit": "1GB", "temp_directory": folder, "autoinstall_known_extensions": "false"}
        with duckdb.connect(config={**settings}) as connection:
            connection.execute("SET enable_progress_bar = false")
            try:
                yield connection, Path(folder)
            except (duckdb.Error, UnicodeError, pa.ArrowException):
                raise InputError(f"This {what} is damaged, or too large to reduce to counts.") from None


def text_columns(found: pa.Table, headings: Sequence[str]) -> list[TextColumn]:
    coded = (column.combine_chunks().fill_null("").dictionary_encode() for column in found.columns)
    return [
        TextColumn.coded(h, c.dictionary.to_pylist(), c.indices.to_numpy())
        for h, c in zip(headings, coded, strict=False)
    ]


def can_reduce(head: FoundTable) -> bool:
    """Whether these are the first rows of a list of people, with the columns as the file has them."""
    return head.kind == "patterns" and not head.rearranged


def needed_columns(head: FoundTable, dataset: DatasetSettings, settings: FileSettings) -> list[int]:
    """The columns that could matter, to judge by the first rows. Identifiers are never read."""
    columns = head.table.columns
    drop_identifiers(head.table, head.roles, settings)
    needed = kinds.columns_in(head.roles)
    headings = [column.heading for column in columns]
    for name in (*dataset.by, *settings.where, *dataset.grades, *dataset.cutoffs, *settings.values.columns):
        needed.update(kinds.find(name, headings))
    if "tests" not in head.roles:
        meaning = values.ResultWords(settings.values)
        needed.update(i for i, column in enumerate(columns) if _may_be_test(column, meaning))
    return sorted(needed) or [0]


def _may_be_test(column: TextColumn, meaning: values.ResultWords) -> bool:
    if synonyms.is_covariate(column.heading):
        return False
    given = [value for value in column.values if meaning(value) != values.MISSING]
    if not given:
        return True
    return len(given) <= 12 and any(meaning(value) or values.code(value) == "2" for value in given)


def reduce_to_counts(connection: Connection, head: TextTable, needed: list[int]) -> TextTable:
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
    headings = [head.columns[i].heading for i in needed]
    read = dict(zip(needed, text_columns(found.drop_columns(["first", "n"]), headings), strict=True))
    blank = np.zeros(len(found), np.int32)
    columns = [
        read.get(i) or TextColumn(column.heading, [""], blank) for i, column in enumerate(head.columns)
    ]
    return TextTable(columns, found["first"].to_numpy(), found["n"].to_numpy().astype(float), head.separator)


def _copy_body(path: Path, encoding: str, separator: str, skipped: int, body: Path) -> int:
    """Write the lines beneath the header as UTF-8, and count them."""
    padding = re.compile(rf'(?<=[{separator}]) +(?=")|(?<=") +(?=[{separator}\n])')
    lines = 0
    with path.open(encoding=encoding) as source, body.open("w", encoding="utf-8") as copy:
        for _ in range(skipped):
            source.readline()
        while chunk := source.read(2**22) + source.readline(limits.LINE_BYTES):
            # As for short files: padding around quoted cells, and an end-of-file mark, are not data.
            if '"' in chunk:
                chunk = padding.sub("", chunk)
            chunk = chunk.removesuffix("\x1a")
            lines += chunk.count("\n") + (not chunk.endswith("\n"))
            copy.write(chunk)
    return lines


def in_text(path: Path, encoding: str, head: TextTable, needed: list[int]) -> TextTable:
    """`head` is the table that the file's first rows make."""
    separator = head.separator or ","
    skipped = int(head.numbers[0]) - 1
    width = len(head.columns)
    with workspace("file") as (connection, folder):
        body = folder / "list"
        lines = _copy_body(path, encoding, separator, skipped, body)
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
            extra = replace(head, columns=[*head.columns, TextColumn("", [""], head.columns[0].codes * 0)])
            table = reduce_to_counts(connection, extra, [*needed, width])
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
        for line, row in delimited.records(padded, separator):
            if line > skipped and row:
                if any(cell.strip() for cell in row[width:]):
                    raise InputError(Problem(TOO_WIDE, row=line))
                place += 1
                if place in wanted:
                    found.append(line)
    return np.array(found) if len(found) == len(places) else places + skipped
