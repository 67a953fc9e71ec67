"""Checks a published version's numbers against its stored counts."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from screening.analysis import stages
from screening.analysis.assembly import to_arrow
from screening.messages.grammar import listed
from screening.pipeline.stage import datasets_in
from screening.problems import InputError
from screening.settings import ProjectSettings
from screening.storage import corrections, database, versions
from screening.storage.dependencies import Dependencies, StoredDataset
from screening.storage.versions import Manifest
from screening.tables import NUMBER, TABLES

_TOLERANCE = 1e-6  # other releases of numpy and scipy move the last digits of a fit
_NOT_FROM_COUNTS = ("changes", "problems", "methods", "notes")  # the last two are wording alone
StoredAndFresh = tuple[pa.Table, pa.Table]


class Verdict(NamedTuple):
    text: str
    is_fault: bool = True


def recompute(version: Path, manifest: Manifest) -> Iterator[Verdict]:
    """Each difference between the stored tables and what today's code makes of the stored counts."""
    with database.copy_of(version / versions.DATABASE) as copy, database.connect(copy, True) as connection:
        held = {row[0] for row in connection.execute("SHOW TABLES").fetchall()}
        for name, inputs in datasets_in(connection, ProjectSettings(**manifest.settings)):
            try:
                results = stages.run(inputs)
            except InputError as error:
                yield Verdict(f"{name} is now refused: {error}")
                continue
            rows = [rows for result in results.values() for rows in result.rows]
            tables = {}
            for table in (table for table in TABLES if table in held and table not in _NOT_FROM_COUNTS):
                query = f"FROM {table} WHERE dataset = {database.literal(name)} ORDER BY rowid"
                tables[table] = connection.sql(query).to_arrow_table(), to_arrow(table, {name: rows})
            dataset = StoredDataset(inputs.evidence, inputs.settings)
            corrected = corrections.between(manifest.corrections, corrections.LATEST, dataset)
            yield from compare(name, tables, corrected)


def compare(
    name: str, tables: Mapping[str, StoredAndFresh], corrected: Mapping[str, Sequence[Dependencies]]
) -> Iterator[Verdict]:
    """One dataset's tables, apart from what the corrected methods can move."""
    if corrected:
        yield Verdict(f"{name}: methods corrected since: {'; '.join(corrected)}.", is_fault=False)
    reworded = []
    for table, both in tables.items():
        reaches = [reach for found in corrected.values() for reach in found if reach.table == table]
        reaches = [_narrowed(reach, tables) for reach in reaches]
        whole_rows = [reach for reach in reaches if not reach.columns]
        stored, fresh = (side.filter(~_reached(side, whole_rows)) for side in both)
        if len(stored) != len(fresh):
            yield Verdict(
                f"{name}, {table}: {len(stored):,} rows are stored, and {len(fresh):,} come out now."
            )
            continue
        gaps = _gaps(table, stored, fresh, reaches)
        if differing := [column for column in gaps if column not in corrections.WORDING]:
            largest = max(gaps.values())
            size = f"; numbers differ by up to {100 * largest:.2g}%" if largest else ""
            yield Verdict(f"{name}, {table}: other values come out now in {listed(differing)}{size}.")
        elif gaps:
            reworded.append(table)
    if reworded:
        yield Verdict(
            f"{name}: notes or models are worded otherwise now in {listed(reworded)}.", is_fault=False
        )


def _narrowed(reach: Dependencies, tables: Mapping[str, StoredAndFresh]) -> Dependencies:
    """To the scenarios in which the column that it hangs on has moved."""
    if reach.only_with is None:
        return reach
    table, column = reach.only_with
    stored, fresh = (
        set(zip(*side.select(["scenario", "study", column]).to_pydict().values(), strict=True))
        for side in tables[table]
    )
    moved = {scenario for scenario, _, _ in stored ^ fresh}
    return reach._replace(rows=lambda row: row["scenario"] in moved and reach.rows(row))


def _reached(table: pa.Table, reaches: Sequence[Dependencies]) -> np.ndarray:
    reached = np.zeros(len(table), bool)
    rows = table.to_pylist() if reaches else []
    for reach in reaches:
        reached |= np.array([reach.rows(row) for row in rows], bool)
    return reached


def _gaps(table: str, stored: pa.Table, fresh: pa.Table, reaches: Sequence[Dependencies]) -> dict[str, float]:
    """The stored columns that differ, each with its largest relative difference; 0 if it holds no numbers."""
    gaps = {}
    for name, kind, *_ in (column for column in TABLES[table].columns if column.name in stored.column_names):
        own = [reach for reach in reaches if name in reach.columns]
        checked = ~(_reached(stored, own) & _reached(fresh, own))
        before, now = stored[name].filter(checked), fresh[name].filter(checked)
        if kind != NUMBER:
            if before.to_pylist() != now.to_pylist():
                gaps[name] = 0.0
            continue
        old, new = before.to_numpy(), now.to_numpy()
        if (apart := ~np.isclose(old, new, _TOLERANCE, 1e-14, equal_nan=True)).any():
            with np.errstate(all="ignore"):
                relative = np.abs(old - new)[apart] / np.maximum(np.abs(old), np.abs(new))[apart]
            gaps[name] = float(np.nan_to_num(relative, nan=1).max())
    return gaps
