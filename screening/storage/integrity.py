"""Whether a version is as it was published: its files against the manifest, and both against the database.

An edit can take a file's hash along, so the database holds a copy of the manifest, and the tables themselves.
"""

import csv
import json
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from screening.messages.grammar import listed
from screening.reading.files import sha256
from screening.storage import database, versions
from screening.storage.database import Connection
from screening.storage.versions import DATABASE, MANIFEST, Manifest
from screening.tables import TABLES

_COPY = "report.manifest"


def keep_copy(connection: Connection, manifest: Manifest) -> None:
    """Of the manifest with every file but the database, which cannot hold its own hash."""
    connection.execute(f"CREATE TABLE {_COPY} AS SELECT ?::VARCHAR AS text", [manifest.text()])


def faults(version: Path, manifest: Manifest) -> list[str]:
    """A sentence for each. None, if the version is sound."""
    found = []
    for name in {**manifest.files, DATABASE: None}:
        if not manifest.intact(version, name):
            found.append(f"{name} {'has been changed' if (version / name).exists() else 'is missing'}.")
    if versions.number_of(version.name) and version.name != manifest.version:
        found.append(f"This folder holds {manifest.version}, and not {version.name}.")
    if not manifest.intact(version, DATABASE):
        return found
    try:
        with database.copy_of(version / DATABASE) as copy, database.connect(copy, True) as connection:
            found += of_manifest(connection, manifest)
            found += _of_tables(connection, version, manifest)
    except duckdb.Error:
        found.append(f"{DATABASE} cannot be opened.")
    return list(dict.fromkeys(found))


def of_manifest(connection: Connection, manifest: Manifest) -> Iterator[str]:
    """Before format 3, the database knew only of the manifest's datasets."""
    stated = json.loads(manifest.text())
    stated["files"].pop(DATABASE, None)
    if database.stored_columns(connection, _COPY):
        ((text,),) = connection.execute(f"FROM {_COPY}").fetchall()
        known = json.loads(text)
        known["summary"] = stated["summary"] | known["summary"]  # later formats may add to it
    elif manifest.format >= 3:
        known = {"format": None}
    else:
        known = {"datasets": entries(connection)}
    if differing := [key for name in known for key in _differences(name, known[name], stated.get(name))]:
        yield f"{MANIFEST} has been changed: the database disagrees on {listed(differing)}."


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


def _of_tables(connection: Connection, version: Path, manifest: Manifest) -> Iterator[str]:
    with TemporaryDirectory() as scratch:
        fresh = Path(scratch, "table.csv")
        for table in (table for table in TABLES if database.stored_columns(connection, f"main.{table}")):
            name = f"tables/{table}.csv"
            if name not in manifest.files:
                yield f"{name} is missing from {MANIFEST}."
            elif manifest.intact(version, name):
                database.export(connection, table, fresh)
                if sha256(fresh) != manifest.files[name]["sha256"] and not _same_cells(fresh, version / name):
                    yield f"{name} is not the table that the database holds."


def _same_cells(first: Path, second: Path) -> bool:
    """Another release of DuckDB may quote a cell, or spell a number, otherwise."""

    def cells(path: Path) -> Iterator[list[str]]:
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            yield from ([_spelled(cell) for cell in row] for row in csv.reader(file))

    try:
        return all(one == other for one, other in zip_longest(cells(first), cells(second)))
    except csv.Error:
        return False


def _spelled(cell: str) -> str:
    try:
        return repr(float(cell))
    except ValueError:
        return cell
