"""The last job: gather the batches and what is unchanged into one version, whole or not at all."""

import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from screening.pipeline import checked
from screening.pipeline.batch import FAILURE
from screening.pipeline.draft import Draft
from screening.pipeline.outcome import Outcome
from screening.pipeline.plan import Plan, packages, results_lock
from screening.report import summary
from screening.storage import (
    advice_changes,
    changes,
    corrections,
    database,
    disk,
    integrity,
    latest,
    versions,
)
from screening.storage.database import Connection
from screening.storage.versions import Manifest

RESULTS = Path("results")
# An error with no place inside its file may be the disk's, the network's, or for want of time or memory.
_WITH_AN_UNOPENED_FILE = """
    SELECT DISTINCT dataset FROM problems
    WHERE severity = 'error' AND file IS NOT NULL AND "row" IS NULL AND "column" IS NULL
"""


def run(plan_file: Path, databases: Sequence[Path]) -> None:
    plan = Plan.read(plan_file)
    RESULTS.mkdir(exist_ok=True)
    before = Manifest.read(RESULTS / plan.previous) if plan.previous else None
    draft = Draft(RESULTS / f".partial-{Path(plan.folder).name}", plan, before)
    shutil.rmtree(draft.folder, ignore_errors=True)
    draft.folder.mkdir()
    try:
        outcome = _build(draft, databases)
        if outcome.state == "published":
            with results_lock(Path()):
                if not plan.file.exists():
                    raise OSError("A later run has taken over.")
                draft.folder.rename(RESULTS / str(outcome.version))
                latest.point(Path())
                disk.flush(RESULTS)
    finally:
        shutil.rmtree(draft.folder, ignore_errors=True)
    outcome.write(plan.outcome)


def _build(draft: Draft, databases: Sequence[Path]) -> Outcome:
    plan, earlier = draft.plan, None
    sources: list[tuple[Path, Sequence[str]]] = [(path, plan.batches[path.parent.name]) for path in databases]
    statuses = _refusals(databases)
    with ExitStack() as stack:
        if draft.inherits(versions.DATABASE):
            copy = stack.enter_context(
                database.copy_of(draft.previous / versions.DATABASE, Path(plan.folder))
            )
            earlier = database.source_name(len(sources))
            sources.append((copy, plan.reused))
        elif plan.reused:
            raise OSError(f"The database of {plan.previous} changed during the run. Run again.")
        connection = stack.enter_context(database.writing(draft.folder / versions.DATABASE))
        database.merge(connection, sources, withheld=statuses.keys())
        for name, status in statuses.items():
            connection.execute(f"UPDATE {database.DATASETS} SET status = ? WHERE dataset = ?", [status, name])
        manifest = _manifest(plan, connection)
        if outcome := _reason_not_to_publish(draft, manifest):
            return outcome
        (own,) = connection.execute("SELECT current_database()").fetchall()[0]
        found = changes.between(connection, draft.before, manifest, (earlier, own))
        manifest.summary.uncompared = _why_uncompared(plan.previous, has_database=earlier is not None)
        if manifest.summary.uncompared:
            found = changes.with_uncompared(found, manifest.summary.uncompared)
        connection.register("found", checked.whole("changes", found))
        connection.execute("INSERT INTO changes FROM found")
        manifest.summary.changed = summary.changed(connection, advice_changes.RECOMMENDATION)
        manifest.summary.targets = summary.changed(connection, advice_changes.TARGETS)
        draft.fill(connection, manifest)
    draft.seal(manifest)
    repeats = draft.before is not None and _same(manifest, draft.before)
    damaged = (
        [name for name in draft.before.files if not draft.inherits(name)] if draft.before and repeats else []
    )
    return Outcome(
        "published", manifest.version, manifest.summary, [f"{plan.previous}/{name}" for name in damaged]
    )


def _why_uncompared(previous: str | None, has_database: bool) -> str:
    """Empty if the last version was compared with, or if there never was one."""
    last = latest.last_name(Path())
    if last is None or (last == previous and has_database):
        return ""
    lost = "its database is missing or has been changed" if last == previous else "it is missing or damaged"
    instead = f" The changes listed are those since {previous}." if has_database else ""
    return f"Nothing could be compared with {last}, since {lost}. A recommendation may have changed.{instead}"


def _reason_not_to_publish(draft: Draft, manifest: Manifest) -> Outcome | None:
    before = draft.before
    if draft.plan.strict and manifest.summary.errors:
        return Outcome("withheld", None, manifest.summary)
    if before is None:
        empty = all(entry["status"] == versions.IGNORED for entry in manifest.datasets.values())
        return Outcome("empty", None, manifest.summary) if empty else None
    newest = draft.previous.name == latest.last_name(Path())
    if newest and _same(manifest, before) and all(map(draft.inherits, before.files)):
        return Outcome("unchanged", draft.previous.name, before.summary)
    return None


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
    datasets = integrity.entries(connection)
    for (name,) in connection.execute(_WITH_AN_UNOPENED_FILE).fetchall():
        datasets[name]["retry"] = True
    created = datetime.now(UTC).isoformat(timespec="seconds")
    told = summary.summarise(connection)
    return Manifest(
        latest.next_name(Path()),
        created,
        plan.code,
        packages(),
        plan.settings,
        datasets,
        told,
        plan.previous,
        corrections=corrections.LATEST,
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
