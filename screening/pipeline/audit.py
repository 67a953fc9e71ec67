"""Checks a published version: its files against its manifest, and its numbers against its stored counts."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

from screening.analysis import stages
from screening.analysis.assembly import to_arrow
from screening.pipeline.stage import datasets_in
from screening.problems import InputError, listed
from screening.settings import ProjectSettings
from screening.storage import database, versions
from screening.storage.versions import Manifest
from screening.tables import NUMBER, TABLES

_TOLERANCE = 1e-6  # other releases of numpy and scipy move the last digits of a fit
_NOT_FROM_COUNTS = ("changes", "problems")


def recompute(version: Path, manifest: Manifest) -> Iterator[str]:
    """Each difference between the stored tables and what today's code makes of the stored counts."""
    with database.copy_of(version / versions.DATABASE) as copy, database.connect(copy, True) as connection:
        held = {row[0] for row in connection.execute("SHOW TABLES").fetchall()}
        for name, inputs in datasets_in(connection, ProjectSettings(**manifest.settings)):
            try:
                results = stages.run(inputs)
            except InputError as error:
                yield f"{name} is now refused: {error}"
                continue
            rows = [rows for result in results.values() for rows in result.rows]
            for table in (table for table in TABLES if table in held and table not in _NOT_FROM_COUNTS):
                stored = connection.sql(
                    f"FROM {table} WHERE dataset = {database.literal(name)} ORDER BY rowid"
                )
                if difference := _compare(table, stored.to_arrow_table(), to_arrow(table, {name: rows})):
                    yield f"{name}, {table}: {difference}"


def _compare(table: str, stored: pa.Table, fresh: pa.Table) -> str | None:
    if len(stored) != len(fresh):
        return f"{len(stored):,} rows are stored, and {len(fresh):,} come out now."
    differing, largest = [], 0.0
    for name, kind, *_ in (column for column in TABLES[table].columns if column.name in stored.column_names):
        if kind != NUMBER:
            differing += [name] * (stored[name].to_pylist() != fresh[name].to_pylist())
            continue
        old, new = stored[name].to_numpy(), fresh[name].to_numpy()
        if (apart := ~np.isclose(old, new, _TOLERANCE, 1e-14, equal_nan=True)).any():
            differing.append(name)
            with np.errstate(all="ignore"):
                gaps = np.abs(old - new)[apart] / np.maximum(np.abs(old), np.abs(new))[apart]
            largest = max(largest, float(np.nan_to_num(gaps, nan=1).max()))
    size = f"; numbers differ by up to {100 * largest:.2g}%" if largest else ""
    return f"other values come out now in {listed(differing)}{size}." if differing else None
