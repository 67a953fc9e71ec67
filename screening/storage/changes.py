"""What differs between two versions, and which files, settings, corrected methods or code caused it."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import pyarrow as pa

from screening.messages import numbers
from screening.messages import storage as messages
from screening.messages.grammar import listed
from screening.reading import files
from screening.settings import DatasetSettings
from screening.storage import advice_changes, corrections, versions
from screening.storage.database import Connection, get_evidence, literal
from screening.storage.dependencies import StoredDataset
from screening.storage.versions import Manifest
from screening.tables import TABLES

UNCOMPARED = "uncompared"
KINDS = (
    UNCOMPARED,
    advice_changes.RECOMMENDATION,
    advice_changes.TARGETS,
    "refused",
    "mended",
    "added",
    "removed",
    "input",
    "estimate",
)
# By table, the column whose changes are listed.
_ESTIMATES = {
    "accuracy": "estimate",
    "predictive_values": "estimate",
    "prevalence": "estimate",
    "missed_cases": "mean",
    "ranking": "total_loss",
    "association": "estimate",
    "agreement": "estimate",
}
# Rows that are not published, but ask for a dataset's results, or only its advice, to be compared.
_COMPARE, _COMPARE_ADVICE = "compare", "compare advice"
_IS_COMPARED = f"kind = '{_COMPARE}'"
_IS_A_REQUEST = f"kind IN ('{_COMPARE}', '{_COMPARE_ADVICE}')"
_SILENCE = "silence"  # the one setting of a dataset that moves no number
Difference = tuple[str, str | None, str | None]  # subject, before, after


def _flat(settings: Any, place: str = "") -> dict[str, str]:
    """Nested settings as text, by dotted key."""
    if not isinstance(settings, dict):
        return {place: numbers.typed(settings) if isinstance(settings, float) else str(settings)}
    flat: dict[str, str] = {}
    for key, value in settings.items():
        flat |= _flat(value, f"{place}.{key}" if place else str(key))
    return flat


def _differences(
    before: Mapping[str, str], after: Mapping[str, str], subject: Callable[[str], str]
) -> list[Difference]:
    keys = sorted(key for key in {*before, *after} if before.get(key) != after.get(key))
    return [(subject(key), before.get(key), after.get(key)) for key in keys]


def _subjects(differences: Iterable[Difference]) -> list[str]:
    return [subject for subject, _, _ in differences]


def _project_differences(before: Manifest, after: Manifest) -> list[Difference]:
    return _differences(_flat(before.settings), _flat(after.settings), messages.project_setting)


def _code_differences(before: Manifest, after: Manifest) -> list[Difference]:
    if before.code == after.code:
        return []
    packages = _differences(before.packages, after.packages, messages.package_version)
    return packages or [(messages.CODE, before.code[:12], after.code[:12])]


def _hashes(entry: Mapping[str, Any]) -> dict[str, str]:
    return {path: value[:12] for path, value in entry.get("inputs", {}).items()}


def _file_differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Difference]:
    return _differences(_hashes(before), _hashes(after), str)


def _setting_differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Difference]:
    """The settings that differ, by dotted key. None do, unless both versions analysed the dataset."""
    if before.get("status") == after.get("status") == versions.OK:
        return _differences(_flat(before["settings"]), _flat(after["settings"]), str)
    return []


def _dataset_differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Difference]:
    """The files and settings of one dataset that differ between its entries in two manifests."""
    settings = _setting_differences(before, after)
    labelled = [(messages.dataset_setting(key), was, now) for key, was, now in settings]
    return [*_file_differences(before, after), *labelled]


def _dataset_causes(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    """The differences that can move a number: not `silence`, nor a file in which only that changed."""
    paths = _subjects(_file_differences(before, after))
    keys = _subjects(_setting_differences(before, after))
    if _SILENCE in keys and _without_silence(before) == _without_silence(after):
        paths = [path for path in paths if not path.lower().endswith(files.SETTINGS)]
    return [*paths, *(messages.dataset_setting(key) for key in keys if key != _SILENCE)]


def _without_silence(entry: Mapping[str, Any]) -> str:
    """A dataset's other settings as JSON, so that the order of the keys counts too."""
    return json.dumps({key: value for key, value in entry["settings"].items() if key != _SILENCE})


def _manifest_rows(before: Manifest | None, after: Manifest) -> Iterator[tuple[str | None, ...]]:
    """The rows of `changes` that the manifests alone give, and requests to compare results."""
    shared = [*_project_differences(before, after), *_code_differences(before, after)] if before else []
    yield from ((None, "input", *difference, difference[0]) for difference in shared)
    old = before.considered if before else {}
    new = after.considered
    reasons = {error[0]: error[1] for error in reversed(after.summary.errors)}
    for name in sorted({*old, *new}):
        was, now = (side.get(name, {}).get("status") for side in (old, new))
        entries = old.get(name, {}), new.get(name, {})
        own = _dataset_differences(*entries)
        cause = listed([*_dataset_causes(*entries), *_subjects(shared)]) or messages.NO_CAUSE
        if not was or not now:
            yield name, "added" if now else "removed", name, was, now, cause
        else:
            yield from ((name, "input", *difference, difference[0]) for difference in own)
        if now and now != versions.OK:
            yield name, "refused", reasons.get(name, name), was, now, cause
        elif was and now and was != now:
            yield name, "mended", name, was, now, cause
        if was and now and (own or shared or was != now):
            yield name, _COMPARE if was == now else _COMPARE_ADVICE, None, None, None, cause
        elif was == versions.OK and not now:  # its advice has gone with it
            yield name, _COMPARE_ADVICE, None, None, None, cause


def _advice(
    connection: Connection, before: Manifest, after: Manifest, databases: tuple[str, str]
) -> Iterator[tuple[str | None, ...]]:
    """Rows of `changes` on recommendations and targets."""
    causes = dict(connection.execute(f"FROM {_causes('scenarios', _IS_A_REQUEST)}").fetchall())
    old = advice_changes.answers(connection, databases[0], before.datasets, causes)
    new = advice_changes.answers(connection, databases[1], after.datasets, causes)
    for place in sorted({*old, *new}):
        dataset = place[0]
        for change in advice_changes.differences(place, old.get(place), new.get(place)):
            yield dataset, *change, causes[dataset]


def _estimates(table: str, value: str, before: str, after: str) -> str:
    """SQL for the rows of `changes` on one table's estimates."""
    keys = ", ".join(f'"{column.name}"' for column in TABLES[table].keys)

    def side(database: str) -> str:
        return f"""(
            SELECT dataset, {literal(table + ": ")} || concat_ws(', ', {keys}) AS subject, {value} AS value,
                   row_number() OVER (PARTITION BY dataset, {keys} ORDER BY rowid) AS copy
            FROM {database}.{table}
            WHERE dataset IN (SELECT dataset FROM listed WHERE {_IS_COMPARED})
        )"""

    return f"""
        SELECT dataset, 'estimate', subject, printf('%.10g', a.value), printf('%.10g', b.value), cause
        FROM {side(before)} a FULL JOIN {side(after)} b USING (dataset, subject, copy)
        JOIN {_causes(table, _IS_COMPARED)} USING (dataset)
        WHERE printf('%.10g', a.value) IS DISTINCT FROM printf('%.10g', b.value)
    """


def _corrected(connection: Connection, before: Manifest, after: Manifest) -> Iterator[dict[str, str]]:
    """By dataset and watched table, the cause where a corrected method can have moved it."""
    if before.corrections == after.corrections:
        return
    known, now = sorted([before.corrections, after.corrections])
    names = [name for name, entry in after.datasets.items() if entry["status"] == versions.OK]
    shared = _subjects(_project_differences(before, after))
    for name, evidence in get_evidence(connection, names).items():
        entry = after.datasets[name]
        if before.datasets.get(name, {}).get("status") != versions.OK:
            continue
        dataset = StoredDataset(evidence, DatasetSettings.model_validate(entry["settings"]))
        methods = corrections.between(known, now, dataset)
        inputs = [*_dataset_causes(before.datasets[name], entry), *shared]
        for table, column in {**_ESTIMATES, "scenarios": "strategy"}.items():
            causes = [
                messages.corrected_method(method)
                for method, parts in methods.items()
                if any(part.touches(table, column) for part in parts)
            ]
            if causes:
                yield {"dataset": name, "watched": table, "cause": listed([*causes, *inputs])}


def _causes(table: str, requests: str) -> str:
    """SQL for each dataset to be compared, with the cause of a difference in this table."""
    return f"""(
        SELECT dataset, coalesce(own.cause, listed.cause) AS cause
        FROM listed LEFT JOIN (FROM corrected WHERE watched = {literal(table)}) own USING (dataset)
        WHERE {requests}
    )"""


def _tables_of(connection: Connection, database: str) -> set[str]:
    """The result tables of an attached database. An older version lacks those that came later."""
    query = "SELECT table_name FROM duckdb_tables() WHERE database_name = ? AND schema_name = 'main'"
    return {name for (name,) in connection.execute(query, [database]).fetchall()}


def _as_table(rows: Iterable[tuple[str | None, ...]]) -> pa.Table:
    names = [column.name for column in TABLES["changes"].columns]
    named = [dict(zip(names, row, strict=True)) for row in rows]
    return pa.Table.from_pylist(named, pa.schema((name, pa.string()) for name in names))


def with_uncompared(found: pa.Table, why: str) -> pa.Table:
    """Add a first row that says why nothing was compared, or an empty table would mean no change."""
    return pa.concat_tables(
        [_as_table([(None, UNCOMPARED, messages.ALL_RESULTS, None, None, why)]).cast(found.schema), found]
    )


def between(
    connection: Connection, before: Manifest | None, after: Manifest, databases: tuple[str | None, str]
) -> pa.Table:
    """The table `changes`, from two attached databases.

    The first is None if it cannot be read, and the second must be the one in use.
    """
    listing = _as_table(_manifest_rows(before, after))
    connection.register("listed", listing)
    corrected = list(_corrected(connection, before, after)) if before else []
    schema = pa.schema((name, pa.string()) for name in ("dataset", "watched", "cause"))
    connection.register("corrected", pa.Table.from_pylist(corrected, schema))
    parts = [f"SELECT * FROM listed WHERE NOT {_IS_A_REQUEST}"]
    old, new = databases
    if before and old and {_COMPARE, _COMPARE_ADVICE} & set(listing["kind"].to_pylist()):
        connection.register("advised", _as_table(_advice(connection, before, after, (old, new))))
        parts.append("FROM advised")
        held = _tables_of(connection, old) & _tables_of(connection, new)
        parts += [_estimates(table, value, old, new) for table, value in _ESTIMATES.items() if table in held]
    order = f"dataset NULLS FIRST, list_position({list(KINDS)}, kind), subject, before, after"
    found = connection.sql(f"FROM ({' UNION ALL '.join(parts)}) ORDER BY {order}").to_arrow_table()
    for name in ("listed", "corrected", "advised"):
        connection.unregister(name)
    return found
