"""`verify --recompute`: checks a published version's numbers against its stored counts."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from screening.analysis import stages
from screening.analysis.assembly import to_arrow
from screening.messages import storage as messages
from screening.messages.base import Message
from screening.messages.general import Stored
from screening.pipeline.plan import code_fingerprint
from screening.pipeline.stage import datasets_in
from screening.problems import InputError
from screening.settings import ProjectSettings
from screening.storage import corrections, database, versions
from screening.storage.affected import Affected
from screening.storage.dependencies import StoredDataset
from screening.storage.versions import Manifest
from screening.tables import NUMBER, TABLES

_TOLERANCE = 1e-6  # other releases of numpy and scipy move the last digits of a fit
_NOT_FROM_COUNTS = ("changes", "problems", "methods", "notes")  # the last two are wording alone
_WORDING = ("note", "model", "change", "caution", "advice")  # columns that any release may reword
StoredAndFresh = tuple[pa.Table, pa.Table]


def recompute(version: Path, manifest: Manifest) -> Iterator[Message]:
    """Each difference between the stored tables and those that today's code computes from the stored counts.

    An error is a fault of the version. A warning is a difference that a later release explains.
    """
    # The code that wrote the advice must give the very same sentence again.
    wording = set(_WORDING) - ({"advice"} if manifest.code == code_fingerprint() else set())
    with database.reading_copy(version / versions.DATABASE) as connection:
        held = {row[0] for row in connection.execute("SHOW TABLES").fetchall()}
        for name, inputs in datasets_in(connection, ProjectSettings(**manifest.settings)):
            try:
                results = stages.run(inputs)
            except InputError as error:
                with_places = [Stored(str(one), one.code, one.severity) for one in error.problems]
                yield messages.NowRefused(name, with_places)
                continue
            rows = [rows for result in results.values() for rows in result.rows]
            tables = {}
            for table in (table for table in TABLES if table in held and table not in _NOT_FROM_COUNTS):
                query = f"FROM {table} WHERE dataset = {database.literal(name)} ORDER BY rowid"
                tables[table] = connection.sql(query).to_arrow_table(), to_arrow(table, {name: rows})
            dataset = StoredDataset(inputs.evidence, inputs.settings)
            corrected = corrections.between(manifest.corrections, corrections.LATEST, dataset)
            yield from compare(name, tables, corrected, wording)


def compare(
    name: str,
    tables: Mapping[str, StoredAndFresh],
    corrected: Mapping[str, Sequence[Affected]],
    wording: Collection[str] = _WORDING,
) -> Iterator[Message]:
    """The differences in one dataset's tables, apart from what the corrected methods can move."""
    if corrected:
        yield messages.MethodsCorrected(name, list(corrected))
    affected = [part for parts in corrected.values() for part in parts]
    reworded = []
    for table, both in tables.items():
        parts = [_narrowed(part, tables) for part in affected if table in part.tables]
        whole_rows = [part for part in parts if not part.columns]
        stored, fresh = (side.filter(~_is_affected(side, whole_rows)) for side in both)
        if len(stored) != len(fresh):
            yield messages.RowCountDiffers(name, table, len(stored), len(fresh))
            continue
        differences = _differing_columns(table, stored, fresh, parts)
        if differing := [column for column in differences if column not in wording]:
            yield messages.ValuesDiffer(name, table, differing, max(differences.values()))
        elif differences:
            reworded.append(table)
    if reworded:
        yield messages.Reworded(name, reworded)


def _narrowed(part: Affected, tables: Mapping[str, StoredAndFresh]) -> Affected:
    """Restrict a part to the scenarios in which its `only_with` column has moved."""
    if part.only_with is None:
        return part
    table, column = part.only_with
    stored, fresh = (
        set(zip(*side.select(["scenario", "study", column]).to_pydict().values(), strict=True))
        for side in tables[table]
    )
    moved = {scenario for scenario, _, _ in stored ^ fresh}
    return part._replace(rows=lambda row: row["scenario"] in moved and part.rows(row))


def _is_affected(table: pa.Table, parts: Sequence[Affected]) -> np.ndarray:
    affected = np.zeros(len(table), bool)
    rows = table.to_pylist() if parts else []
    for part in parts:
        affected |= np.array([part.rows(row) for row in rows], bool)
    return affected


def _differing_columns(
    table: str, stored: pa.Table, fresh: pa.Table, parts: Sequence[Affected]
) -> dict[str, float]:
    """The stored columns that differ, each with its largest relative difference; 0 if it holds no numbers."""
    differences = {}
    for name, kind, *_ in (column for column in TABLES[table].columns if column.name in stored.column_names):
        own = [part for part in parts if name in part.columns]
        checked = ~(_is_affected(stored, own) & _is_affected(fresh, own))
        before, now = stored[name].filter(checked), fresh[name].filter(checked)
        if kind != NUMBER:
            if before.to_pylist() != now.to_pylist():
                differences[name] = 0.0
            continue
        old, new = before.to_numpy(), now.to_numpy()
        if (apart := ~np.isclose(old, new, _TOLERANCE, 1e-14, equal_nan=True)).any():
            with np.errstate(all="ignore"):
                relative = np.abs(old - new)[apart] / np.maximum(np.abs(old), np.abs(new))[apart]
            differences[name] = float(np.nan_to_num(relative, nan=1).max())
    return differences
