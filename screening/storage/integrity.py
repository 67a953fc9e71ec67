"""Whether a version is as it was published: its files against the manifest, and both against the database.

A file can be edited together with its hash, so the database holds a copy of the manifest, and the tables too.
"""

import csv
import json
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from screening.messages import storage as messages
from screening.messages.base import Message
from screening.reading.files import sha256
from screening.storage import database, versions
from screening.storage.database import Connection
from screening.storage.versions import DATABASE, Manifest
from screening.tables import TABLES

_COPY = "report.manifest"


def keep_copy(connection: Connection, manifest: Manifest) -> None:
    """Store the manifest while it lists every file but the database, which cannot hold its own hash."""
    text = versions.as_json(manifest.as_dict())
    connection.execute(f"CREATE TABLE {_COPY} AS SELECT ?::VARCHAR AS text", [text])


def faults(version: Path, manifest: Manifest) -> list[Message]:
    """All that is wrong with a version: nothing, if it is sound."""
    found: list[Message] = []
    damaged = [name for name in {**manifest.files, DATABASE: None} if not manifest.intact(version, name)]
    for name in damaged:
        kind = messages.PublishedFileChanged if (version / name).exists() else messages.PublishedFileMissing
        found.append(kind(name))
    if versions.number_of(version.name) and version.name != manifest.version:
        found.append(messages.VersionRenamed(manifest.version, version.name))
    if DATABASE in damaged:
        return found
    try:
        with database.reading_copy(version / DATABASE) as connection:
            found += manifest_faults(connection, manifest)
            found += _table_faults(connection, version, manifest)
    except duckdb.Error:
        found.append(messages.DatabaseUnreadable())
    return found


def agrees_with_database(version: Path, manifest: Manifest) -> bool:
    """Whether the database confirms the manifest. False too if the database is lost."""
    if not manifest.intact(version, DATABASE):
        return False
    try:
        with database.reading_copy(version / DATABASE) as connection:
            return not any(manifest_faults(connection, manifest))
    except duckdb.Error:
        return False


def manifest_faults(connection: Connection, manifest: Manifest) -> Iterator[Message]:
    """Report if the manifest differs from the database, which before format 3 held only the datasets."""
    stated = manifest.as_dict()
    stated["files"] = {name: entry for name, entry in manifest.files.items() if name != DATABASE}
    if database.stored_columns(connection, _COPY):
        ((text,),) = connection.execute(f"FROM {_COPY}").fetchall()
        known = json.loads(text)
        known["summary"] = stated["summary"] | known["summary"]  # later formats may add to it
    elif manifest.format >= versions.SELF_CHECKING:
        known = {"format": None}
    else:
        known = {"datasets": entries(connection)}
    if differing := [key for name in known for key in _differences(name, known[name], stated.get(name))]:
        yield messages.ManifestEdited(differing)


def entries(connection: Connection) -> dict[str, dict[str, Any]]:
    """The manifest's `datasets`, from the database."""
    return {
        name: {
            "status": entry.status,
            "fingerprint": entry.fingerprint,
            "inputs": json.loads(entry.inputs),
            "settings": json.loads(entry.settings),
        }
        for name, entry in database.get_entries(connection).items()
    }


def _differences(place: str, known: Any, stated: Any) -> Iterator[str]:
    if isinstance(known, Mapping) and isinstance(stated, Mapping):
        for key in {**known, **stated}:
            yield from _differences(f"{place}.{key}", known.get(key), stated.get(key))
    elif known != stated:
        yield place


def _table_faults(connection: Connection, version: Path, manifest: Manifest) -> Iterator[Message]:
    with TemporaryDirectory() as scratch:
        fresh = Path(scratch, "table.csv")
        for table in (table for table in TABLES if database.stored_columns(connection, f"main.{table}")):
            name = f"tables/{table}.csv"
            if name not in manifest.files:
                yield messages.TableNotInManifest(name)
            elif manifest.intact(version, name):
                database.export(connection, table, fresh)
                if sha256(fresh) != manifest.files[name]["sha256"] and not _same_cells(fresh, version / name):
                    yield messages.TableDiffersFromDatabase(name)


def _same_cells(first: Path, second: Path) -> bool:
    """Compare two CSV files by value, since another release of DuckDB may quote or write a cell otherwise."""

    def cells(path: Path) -> Iterator[list[str]]:
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            yield from ([_normalised(cell) for cell in row] for row in csv.reader(file))

    try:
        return all(one == other for one, other in zip_longest(cells(first), cells(second)))
    except csv.Error:
        return False


def _normalised(cell: str) -> str:
    try:
        return repr(float(cell))
    except ValueError:
        return cell
