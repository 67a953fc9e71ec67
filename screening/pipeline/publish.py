"""The last job: gather the batches and what is unchanged into one version, whole or not at all."""

import json
import os
import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from screening.pipeline.batch import FAILURE
from screening.pipeline.outcome import Outcome
from screening.pipeline.plan import Plan, packages, results_lock
from screening.reading.files import sha256
from screening.report import pages, summary, workbook
from screening.storage import changes, database, versions
from screening.storage.database import Connection
from screening.storage.versions import Manifest
from screening.tables import TABLES

RESULTS = Path("results")


def run(plan_file: Path, databases: Sequence[Path]) -> None:
    plan = Plan.read(plan_file)
    RESULTS.mkdir(exist_ok=True)
    draft = RESULTS / f".partial-{Path(plan.folder).name}"
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    try:
        outcome = _build(plan, databases, draft)
        if outcome.state == "published":
            with results_lock(Path()):
                if not plan.file.exists():
                    raise OSError("A later run has taken over.")
                draft.rename(RESULTS / str(outcome.version))
                versions.point_latest(Path())
                _flush(RESULTS)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    outcome.write(plan.outcome)


def _build(plan: Plan, databases: Sequence[Path], draft: Path) -> Outcome:
    previous = RESULTS / plan.previous if plan.previous else None
    before = Manifest.read(previous) if previous else None
    sources: list[tuple[Path, Sequence[str]]] = [(path, plan.batches[path.parent.name]) for path in databases]
    statuses = _refusals(databases)
    earlier = None
    with ExitStack() as stack:
        if previous and before and before.intact(previous, versions.DATABASE):
            sources.append(
                (
                    stack.enter_context(database.copy_of(previous / versions.DATABASE, Path(plan.folder))),
                    plan.reused,
                )
            )
            earlier = f"source_{len(sources) - 1}"
        elif plan.reused:
            raise OSError(f"The database of {plan.previous} changed during the run. Run again.")
        connection = stack.enter_context(database.writing(draft / versions.DATABASE))
        database.merge(connection, sources, withheld=statuses.keys())
        if statuses:
            connection.executemany(
                f"UPDATE {database.DATASETS} SET status = $2 WHERE dataset = $1", statuses.items()
            )
        manifest = _manifest(plan, connection)
        if plan.strict and manifest.summary.errors:
            return Outcome("withheld", None, manifest.summary)
        if previous and before and _same(manifest, before) and _sound(previous, before):
            return Outcome("unchanged", previous.name, before.summary)
        if before is None and not any(
            entry["inputs"] or entry["status"] != versions.IGNORED for entry in manifest.datasets.values()
        ):
            return Outcome("empty", None, manifest.summary)

        (own,) = connection.execute("SELECT current_database()").fetchall()[0]
        connection.register("found", changes.between(connection, before, manifest, (earlier, own)))
        connection.execute("INSERT INTO changes FROM found")
        manifest.summary.changed = summary.changed(connection)
        (draft / "tables").mkdir()
        for table in TABLES:
            database.export(connection, table, draft / "tables" / f"{table}.csv")
        _gather_figures(plan, connection, draft)
        kept = [
            name
            for name in plan.reused
            if previous and before and before.intact(previous, pages.page_of(name))
        ]
        for name in kept if (split := pages.is_split(manifest)) else ():
            link(RESULTS / str(plan.previous) / pages.page_of(name), draft / pages.page_of(name))
        pages.write(connection, manifest, draft, done=set(kept) if split else ())
        workbook.write(connection, manifest.created, draft / versions.WORKBOOK)

    for path in sorted(path for path in draft.rglob("*") if path.is_file()):
        name = path.relative_to(draft).as_posix()
        manifest.files[name] = entry = {"sha256": sha256(path), "bytes": path.stat().st_size}
        if (
            name.startswith(("figures/", "report/"))
            and previous
            and before
            and before.files.get(name) == entry
            and before.intact(previous, name)
        ):
            link(previous / name, path)
        else:
            path.chmod(0o444)
            _flush(path)
    manifest.write(draft)
    (draft / versions.MANIFEST).chmod(0o444)
    _flush(draft / versions.MANIFEST)
    _flush(draft)
    return Outcome("published", manifest.version, manifest.summary)


def _refusals(databases: Sequence[Path]) -> dict[str, str]:
    """The status of each dataset that met an error in any step."""
    statuses = {}
    with database.connect() as connection:
        for i, path in enumerate(databases):
            if "problems" in database.attach(connection, path, f"step_{i}"):
                query = (
                    f"SELECT dataset, bool_or(starts_with(message, ?)) FROM step_{i}.problems WHERE "
                    "severity = 'error' GROUP BY 1"
                )
                for name, failed in connection.execute(query, [FAILURE]).fetchall():
                    statuses[name] = versions.FAILED if failed else versions.REFUSED
    return statuses


def _manifest(plan: Plan, connection: Connection) -> Manifest:
    datasets = {
        name: {
            "status": entry.status,
            "fingerprint": entry.fingerprint,
            "inputs": json.loads(entry.inputs),
            "settings": json.loads(entry.settings),
        }
        for name, entry in database.get_entries(connection).items()
    }
    created = datetime.now(UTC).isoformat(timespec="seconds")
    told = summary.of(connection)
    return Manifest(
        versions.next_name(Path()),
        created,
        plan.code,
        packages(),
        plan.settings,
        datasets,
        told,
        plan.previous,
    )


def _same(now: Manifest, before: Manifest) -> bool:
    def substance(manifest: Manifest) -> Any:
        read = {
            name: (d["status"], d["inputs"])
            for name, d in manifest.datasets.items()
            if d["status"] != versions.IGNORED
        }
        return manifest.code, manifest.settings, manifest.summary, read

    return substance(now) == substance(before)


def _sound(version: Path, manifest: Manifest) -> bool:
    return version == versions.published(Path())[-1] and all(
        manifest.intact(version, path) for path in manifest.files
    )


def _gather_figures(plan: Plan, connection: Connection, draft: Path) -> None:
    homes = {name: Path(plan.folder, batch) for batch, names in plan.batches.items() for name in names}
    for name, pictures in database.get_records(connection, database.FIGURES).items():
        for picture in pictures:
            link(homes.get(name, RESULTS / str(plan.previous)) / picture.path, draft / picture.path)


def link(source: Path, target: Path) -> None:
    """Share a file between versions, or copy it where the file system cannot."""
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    try:
        target.hardlink_to(source)
    except OSError:
        shutil.copy(source, target)


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
