"""The DuckDB files: result tables in the main schema, and the validated counts in `evidence`.

DuckDB allows one writer or many readers. So each file is written once, by one job, under another name.
"""

import json
import shutil
import typing
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from operator import itemgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import duckdb
import pyarrow as pa

from screening.evidence import Evidence
from screening.storage.columns import values_of
from screening.tables import TABLES, TEXT

Connection = duckdb.DuckDBPyConnection
Record = dict[str, Any]

_OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_RECORDS_AT_ONCE = 100_000
_TYPES = {str: pa.string(), float: pa.float64(), int: pa.int64(), bool: pa.bool_()}


class DatasetEntry(NamedTuple):
    """A dataset's row in `evidence.datasets`: its status, settings and input files."""

    status: str
    title: str
    source: str
    settings: str  # as JSON
    settings_file: str
    lines: str  # JSON: the line of each key in the settings file
    inputs: str  # JSON: the hash of each file
    fingerprint: str

    @property
    def files(self) -> list[str]:
        return list(json.loads(self.inputs))


class StoredFigure(NamedTuple):
    """A figure's row in `report.figures`: its file, what it is about, and its captions."""

    path: str
    scenario: str
    study: str
    title: str
    description: str

    def files(self, formats: Iterable[str]) -> dict[str, str]:
        """Its paths, by format. The SVG is always there, and the others lie beside it."""
        return {format: f"{self.path.removesuffix('.svg')}.{format}" for format in ("svg", *formats)}


DATASETS, FIGURES = "evidence.datasets", "report.figures"
_EVIDENCE = {name: typing.get_args(hint)[0] for name, hint in typing.get_type_hints(Evidence).items()}
_RECORDS = {
    DATASETS: DatasetEntry,
    FIGURES: StoredFigure,
    **{f"evidence.{name}": record for name, record in _EVIDENCE.items()},
}
EVERY_TABLE = (*TABLES, *_RECORDS)


def connect(path: Path | str = ":memory:", read_only: bool = False) -> Connection:
    # Old clients, such as R's, can open this storage version.
    connection = duckdb.connect(path, read_only, {**_OFFLINE, "storage_compatibility_version": "v1.0.0"})
    connection.execute("SET enable_progress_bar = false")
    return connection


def create_schemas(connection: Connection) -> None:
    """Create the schemas other than `main`, which a new database lacks."""
    connection.execute("CREATE SCHEMA evidence; CREATE SCHEMA report")


@contextmanager
def writing(path: Path) -> Iterator[Connection]:
    """A new database that appears whole or not at all."""
    draft = path.with_name(f"draft_{path.name}")
    draft.unlink(missing_ok=True)
    with ExitStack() as stack:
        place = draft
        if "?" in str(draft.resolve()):  # DuckDB would put its log's suffix before that, as in a URL
            place = Path(stack.enter_context(TemporaryDirectory()), draft.name)
        with connect(place) as connection:
            connection.begin()
            create_schemas(connection)
            yield connection
            connection.execute("COMMIT; CHECKPOINT")
        if place != draft:
            shutil.copyfile(place, draft)
    draft.replace(path)


@contextmanager
def copy_of(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """A private copy of a published database, which nobody who has the original open can block."""
    with TemporaryDirectory(dir=scratch) as folder:
        yield Path(shutil.copyfile(path, Path(folder) / path.name))


@contextmanager
def reading_copy(path: Path) -> Iterator[Connection]:
    with copy_of(path) as copy, connect(copy, read_only=True) as connection:
        yield connection


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def among(datasets: Iterable[str]) -> str:
    """An SQL condition on `dataset`. Unlike a join, it keeps the rows in their order."""
    return f"list_contains([{', '.join(map(literal, datasets))}], dataset)"


def attach(connection: Connection, path: Path, name: str) -> set[str]:
    """Attach a file for reading, and return the names of its tables."""
    connection.execute(f"ATTACH {literal(path.resolve())} AS {name} (READ_ONLY)")
    found = connection.execute(
        "SELECT schema_name, table_name FROM duckdb_tables() WHERE database_name = ?", [name]
    )
    return {table if schema == "main" else f"{schema}.{table}" for schema, table in found.fetchall()}


def put(connection: Connection, table: str, rows: pa.Table) -> None:
    _run_on(connection, f"CREATE TABLE {table} AS FROM incoming", rows)


def put_pieces(connection: Connection, table: str, pieces: Iterable[pa.Table]) -> None:
    """Make a table from one piece or more, of which only two need be in memory."""
    for number, rows in enumerate(_prefetched(iter(pieces))):
        statement = f"INSERT INTO {table}" if number else f"CREATE TABLE {table} AS"
        _run_on(connection, f"{statement} FROM incoming", rows)


def _run_on(connection: Connection, statement: str, incoming: pa.Table) -> None:
    connection.register("incoming", incoming)
    connection.execute(statement)
    connection.unregister("incoming")


def _prefetched(pieces: Iterator[pa.Table]) -> Iterator[pa.Table]:
    """The pieces, with the next one made in a thread while the caller stores this one."""
    with ThreadPoolExecutor(1) as background:
        piece = next(pieces, None)
        while piece is not None:
            following = background.submit(next, pieces, None)
            yield piece
            piece = following.result()


def as_table(table: str, by_dataset: Mapping[str, Sequence[tuple]]) -> pa.Table:
    hints = typing.get_type_hints(_RECORDS[table])
    records = [record for found in by_dataset.values() for record in found]
    columns = {"dataset": pa.array([name for name, found in by_dataset.items() for _ in found], pa.string())}
    for i, (name, hint) in enumerate(hints.items()):
        values = list(map(itemgetter(i), records))
        if hint in _TYPES:
            columns[name] = pa.array(values, _TYPES[hint])
            continue
        # DuckDB 1.0 cannot read a column whose lists are all empty, so an empty list is stored as [NULL].
        empty = [None]
        lists = [items if len(items) else empty for items in values]
        columns[name] = pa.array(lists, pa.list_(_TYPES[typing.get_args(hint)[0]]))
    return pa.table(columns)


def put_records(connection: Connection, table: str, by_dataset: Mapping[str, Sequence[tuple]]) -> None:
    put(connection, table, as_table(table, by_dataset))


def get_records(connection: Connection, table: str, where: str = "true") -> dict[str, list[Any]]:
    """The records of a table, by dataset.

    An older database may lack the table, or a record's last fields, which then take their defaults.
    """
    record, stored = _RECORDS[table], stored_columns(connection, table)
    found: dict[str, list[Any]] = defaultdict(list)
    if not stored:
        return found
    hints = typing.get_type_hints(record)
    columns = ", ".join(
        f'"{name}"' if hints[name] in _TYPES else f'list_filter("{name}", lambda item: item IS NOT NULL)'
        for name in record._fields
        if name in stored
    )
    rows = connection.sql(f"SELECT dataset, {columns} FROM {table} WHERE {where} ORDER BY rowid")
    for batch in rows.to_arrow_table(_RECORDS_AT_ONCE).to_batches():
        datasets, *fields = map(values_of, batch.columns)
        for dataset, one in zip(datasets, map(record, *fields), strict=True):
            found[dataset].append(one)
    return found


def stored_columns(connection: Connection, table: str) -> list[str]:
    """The columns of a table such as `evidence.samples`; none if the database lacks it."""
    found = connection.execute(
        "SELECT column_name FROM duckdb_columns() "
        "WHERE database_name = current_database() AND schema_name || '.' || table_name = ? "
        "ORDER BY column_index",
        [table],
    )
    return [name for (name,) in found.fetchall()]


def evidence_tables(evidence: Mapping[str, Evidence]) -> dict[str, pa.Table]:
    tables = {}
    for name in _EVIDENCE:
        by_dataset = {dataset: getattr(own, name) for dataset, own in evidence.items()}
        tables[f"evidence.{name}"] = as_table(f"evidence.{name}", by_dataset)
    return tables


def put_evidence(connection: Connection, evidence: Mapping[str, Evidence]) -> None:
    for name, table in evidence_tables(evidence).items():
        put(connection, name, table)


class _StoredEvidence(Evidence):
    """Evidence that fetches each kind of record on first use, since most stages need few of them."""

    def __init__(self, dataset: str, fetch: Callable[[str], dict[str, list[Any]]]) -> None:
        self._dataset, self._fetch = dataset, fetch

    def __getattr__(self, name: str) -> list[Any]:
        if name not in _EVIDENCE:
            raise AttributeError(name)
        return self._fetch(f"evidence.{name}")[self._dataset]


def get_evidence(connection: Connection, datasets: Iterable[str]) -> dict[str, Evidence]:
    """Each dataset's evidence, which is read lazily, and so only while the connection is open."""
    fetch = cache(partial(get_records, connection))
    return {name: _StoredEvidence(name, fetch) for name in datasets}


def get_entries(connection: Connection) -> dict[str, DatasetEntry]:
    return {name: found[0] for name, found in get_records(connection, DATASETS).items()}


def source_name(number: int) -> str:
    """The name under which `merge` leaves a source attached."""
    return f"source_{number}"


def merge(
    connection: Connection, sources: Sequence[tuple[Path, Sequence[str]]], withheld: Collection[str]
) -> None:
    """Create every table from the rows of some datasets in each source, sorted by dataset.

    A withheld dataset keeps only its entry and its problems, so that a refusal never shows numbers.
    """
    held = [attach(connection, path, source_name(i)) for i, (path, _) in enumerate(sources)]
    for table in EVERY_TABLE:
        if table in TABLES:
            columns = ", ".join(f'"{column.name}" {column.type}' for column in TABLES[table].columns)
            connection.execute(f"CREATE TABLE {table} ({columns})")
        else:
            put_records(connection, table, {})
        always = table in ("problems", DATASETS)
        parts = [
            f"SELECT *, {i} AS _source, rowid AS _place FROM {source_name(i)}.{table} WHERE {among(wanted)}"
            for i, (_, names) in enumerate(sources)
            if table in held[i] and table != "changes"
            if (wanted := [name for name in names if always or name not in withheld])
        ]
        order = "ORDER BY dataset, _source, _place" if len(parts) > 1 else ""  # each source is sorted already
        if parts:
            connection.execute(
                f"INSERT INTO {table} BY NAME SELECT * EXCLUDE (_source, _place) "
                f"FROM ({' UNION ALL '.join(parts)}) {order}"
            )


def export(connection: Connection, table: str, path: Path) -> None:
    """Write a table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def safe(name: str) -> str:
        # Every such sign sorts before the letters, and that is much the quickest test.
        risky = (
            f""""{name}" < 'A' AND contains('=+-@' || chr(9) || chr(13), "{name}"[1]) """
            f"""AND try_cast("{name}" AS DOUBLE) IS NULL"""
        )
        return f'''CASE WHEN {risky} THEN chr(39) || "{name}" ELSE "{name}" END AS "{name}"'''

    texts = {column.name for column in TABLES[table].columns if column.type == TEXT}
    stored = stored_columns(connection, f"main.{table}")
    columns = ", ".join(safe(name) if name in texts else f'"{name}"' for name in stored)
    connection.execute(
        f"COPY (SELECT {columns} FROM {table}) TO {literal(path.resolve())} (FORMAT csv, HEADER)"
    )


@contextmanager
def exporting(connection: Connection, folder: Path) -> Iterator[None]:
    """Write every table as CSV, while the caller of `writing` goes on reading them."""
    connection.execute("COMMIT; BEGIN")  # so that another connection sees them

    def export_all() -> None:
        for table in TABLES:
            export(own, table, folder / f"{table}.csv")

    with connection.cursor() as own, ThreadPoolExecutor(1) as background:
        own.execute("SET enable_progress_bar = false")
        exported = background.submit(export_all)
        yield
        exported.result()


def records(connection: Connection, query: str, *parameters: object) -> list[Record]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]
