"""The tables and the manifest of a version in memory, from an analysis or a published version."""

import json
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

import pyarrow as pa

from screening.analysis.assembly import to_arrow
from screening.api.argument_errors import refused
from screening.api.engine import STUDY, Analysis
from screening.messages import library as messages
from screening.messages.general import Stored
from screening.messages.storage import DatabaseNotAsPublished
from screening.pipeline.plan import packages, result_settings
from screening.report import summary
from screening.storage import database, integrity, versions
from screening.storage.database import Connection, DatasetEntry
from screening.storage.versions import Manifest, Summary
from screening.storage.views import View, views
from screening.tables import TABLES

_UNNAMED = "analysis"


@dataclass(frozen=True)
class Snapshot:
    tables: Mapping[str, pa.Table]  # of results and of evidence, by their names in the database
    manifest: Manifest

    @classmethod
    def from_analysis(cls, analysis: Analysis) -> Self:
        settings, sources = analysis.inputs.settings, analysis.sources
        name = Path(sources[0]).stem if len(sources) == 1 and sources != [STUDY] else _UNNAMED
        stated, inputs = settings.model_dump_json(exclude_unset=True), dict.fromkeys(sources, "")
        entry = DatasetEntry(
            versions.OK,
            settings.title or name,
            settings.source or "",
            stated,
            "",
            "{}",
            json.dumps(inputs),
            "",
        )
        tables = {table: to_arrow(table, {name: analysis.rows}) for table in TABLES}
        tables |= database.evidence_tables({name: analysis.inputs.evidence})
        tables[database.DATASETS] = database.as_table(database.DATASETS, {name: [entry]})
        with _connected(tables) as connection:
            run_summary = summary.summarise(connection)
        manifest = Manifest(
            version="",
            created=datetime.now(UTC).isoformat(timespec="seconds"),
            code="",
            packages=packages(),
            settings=result_settings(analysis.inputs.project),
            datasets={name: {"status": versions.OK, "inputs": inputs, "settings": json.loads(stated)}},
            summary=run_summary,
            previous=None,
        )
        return cls(tables, manifest)

    @classmethod
    def from_version(cls, path: Path, dataset: str | None) -> Self:
        """A published version in today's format, whichever it was stored in."""
        version = _version_at(path)
        manifest = Manifest.read(version)
        if not manifest.intact(version, versions.DATABASE):
            raise refused("path", DatabaseNotAsPublished(manifest.version))
        with database.copy_of(version / versions.DATABASE) as copy, database.connect() as connection:
            with database.connect(copy, read_only=True) as stored:
                for fault in integrity.manifest_faults(stored, manifest):
                    raise refused("path", fault)
            manifest = manifest if dataset is None else _one_dataset(manifest, dataset)
            names = list(manifest.datasets)
            database.create_schemas(connection)
            database.merge(connection, [(copy, names)], withheld=())
            wanted = "true" if dataset is None else database.among(names)
            connection.execute(
                f"INSERT INTO changes BY NAME FROM {database.source_name(0)}.changes WHERE {wanted}"
            )
            held = [table for table in database.EVERY_TABLE if table != database.FIGURES]
            return cls({table: connection.sql(f"FROM {table}").to_arrow_table() for table in held}, manifest)

    @property
    def is_published(self) -> bool:
        return bool(self.manifest.version)

    @property
    def analysed(self) -> list[str]:
        return [name for name, entry in self.manifest.datasets.items() if entry["status"] == versions.OK]

    def connect(self) -> AbstractContextManager[Connection]:
        return _connected(self.tables)

    def view(self, dataset: str) -> View:
        with self.connect() as connection:
            return views(connection, [dataset], self.manifest.settings["level"])[0]


@contextmanager
def _connected(tables: Mapping[str, pa.Table]) -> Iterator[Connection]:
    with database.connect() as connection:
        database.create_schemas(connection)
        for name, table in tables.items():
            database.put(connection, name, table)
        yield connection


def _version_at(path: Path) -> Path:
    if path.name in (versions.DATABASE, versions.MANIFEST, versions.REPORT) and path.is_file():
        path = path.parent
    if not path.is_dir():
        raise refused("path", messages.FolderNotFound(str(path)))
    if (path / versions.MANIFEST).exists() or (path / versions.DATABASE).exists():
        return path.resolve()  # `latest` may move while it is read
    found = versions.published(path) or versions.published_in(path)
    if not found:
        raise refused("path", messages.NothingToLoad(str(path)))
    return found[-1]


def _one_dataset(manifest: Manifest, name: str) -> Manifest:
    if name not in manifest.datasets:
        raise refused(
            "dataset", messages.DatasetNotInVersion(manifest.version, name, list(manifest.datasets))
        )

    def own(lines: list[list[str]]) -> list[list[str]]:
        return [line for line in lines if line[0] == name]

    whole = manifest.summary
    if manifest.datasets[name]["status"] != versions.OK:
        errors = [Stored(text, "", "error") for _, text in own(whole.errors)]
        raise refused("dataset", messages.DatasetWasRefused(manifest.version, name, errors))
    alone = Summary(
        own(whole.recommendations), [], 0, own(whole.changed), own(whole.targets), whole.uncompared
    )
    return replace(manifest, datasets={name: manifest.datasets[name]}, summary=alone)
