"""The last job: gather the batches and what is unchanged into one version, whole or not at all."""

import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from screening.messages import pipeline as messages
from screening.pipeline import checked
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
# The errors that are no fault of the data. A dataset with one has failed, and has not been refused.
_FAILURES = (messages.UnexpectedFailure, messages.ImpossibleResult, messages.FilesKeptChanging)
# An error with no place inside its file may come from the disk, the network, or a lack of time or memory.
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
                    raise OSError(messages.RunSuperseded())
                draft.folder.rename(RESULTS / str(outcome.version))
                latest.update_link(Path())
                disk.flush(RESULTS)
    finally:
        shutil.rmtree(draft.folder, ignore_errors=True)
    outcome.write(plan.outcome)


def _build(draft: Draft, databases: Sequence[Path]) -> Outcome:
    plan, earlier = draft.plan, None
    sources: list[tuple[Path, Sequence[str]]] = [(path, plan.batches[path.parent.name]) for path in databases]
    statuses = _error_statuses(databases)
    with ExitStack() as stack:
        if draft.inherits(versions.DATABASE):
            copy = stack.enter_context(
                database.copy_of(draft.previous / versions.DATABASE, Path(plan.folder))
            )
            earlier = database.source_name(len(sources))
            sources.append((copy, plan.reused))
        elif plan.reused:
            raise OSError(messages.DatabaseChangedDuringRun(str(plan.previous)))
        connection = stack.enter_context(database.writing(draft.folder / versions.DATABASE))
        database.merge(connection, sources, withheld=statuses.keys())
        for name, status in statuses.items():
            connection.execute(f"UPDATE {database.DATASETS} SET status = ? WHERE dataset = ?", [status, name])
        manifest = _manifest(plan, connection)
        outcome = _outcome(draft, manifest)
        if outcome.state != "published":
            return outcome
        _record_changes(connection, draft.before, manifest, earlier)
        draft.fill(connection, manifest)
    draft.seal(manifest)
    return replace(outcome, summary=manifest.summary)


def _record_changes(
    connection: Connection, before: Manifest | None, manifest: Manifest, earlier: str | None
) -> None:
    """Fill the table `changes` and the manifest's summary. `earlier` is the attached previous database."""
    (own,) = connection.execute("SELECT current_database()").fetchall()[0]
    found = changes.between(connection, before, manifest, (earlier, own))
    if warning := _why_uncompared(manifest.previous, has_database=earlier is not None):
        manifest.summary.uncompared = str(warning)
        found = changes.with_uncompared(found, str(warning))
    connection.register("found", checked.require_valid("changes", found))
    connection.execute("INSERT INTO changes FROM found")
    manifest.summary.changed = summary.changed(connection, advice_changes.RECOMMENDATION)
    manifest.summary.targets = summary.changed(connection, advice_changes.TARGETS)


def _why_uncompared(previous: str | None, has_database: bool) -> messages.NotCompared | None:
    """None if the last version was compared with, or if there never was one."""
    last = latest.last_name(Path())
    if last is None or (last == previous and has_database):
        return None
    return messages.NotCompared(
        last, only_database_lost=last == previous, compared_instead=previous if has_database else None
    )


def _outcome(draft: Draft, manifest: Manifest) -> Outcome:
    """Whether to publish. The same results are published again only if the last version is not sound."""
    before = draft.before
    if draft.plan.strict and manifest.summary.errors:
        return Outcome("withheld", None, manifest.summary)
    if before is None and not manifest.considered:
        return Outcome("empty", None, manifest.summary)
    if before is None or not _same(manifest, before):
        return Outcome("published", manifest.version, manifest.summary)
    damaged = [f"{draft.previous.name}/{name}" for name in before.files if not draft.inherits(name)]
    if damaged or draft.previous.name != latest.last_name(Path()):
        return Outcome("published", manifest.version, manifest.summary, damaged)
    return Outcome("unchanged", draft.previous.name, before.summary)


def _error_statuses(databases: Sequence[Path]) -> dict[str, str]:
    """The status of each dataset that met an error in any step."""
    statuses = {}
    failures = [kind.code for kind in _FAILURES]
    with database.connect() as connection:
        for i, path in enumerate(databases):
            if "problems" in database.attach(connection, path, f"step_{i}"):
                query = (
                    f"SELECT dataset, bool_or(list_contains(?, code)) FROM step_{i}.problems WHERE "
                    "severity = 'error' GROUP BY 1"
                )
                for name, failed in connection.execute(query, [failures]).fetchall():
                    statuses[name] = versions.FAILED if failed else versions.REFUSED
    return statuses


def _manifest(plan: Plan, connection: Connection) -> Manifest:
    datasets = integrity.entries(connection)
    for (name,) in connection.execute(_WITH_AN_UNOPENED_FILE).fetchall():
        datasets[name]["retry"] = True
    created = datetime.now(UTC).isoformat(timespec="seconds")
    return Manifest(
        latest.next_name(Path()),
        created,
        plan.code,
        packages(),
        plan.settings,
        datasets,
        summary.summarise(connection),
        plan.previous,
        corrections=corrections.LATEST,
    )


def _same(now: Manifest, before: Manifest) -> bool:
    """Whether two manifests have the same code, settings, inputs and results."""

    def substance(manifest: Manifest) -> Any:
        read = {name: (entry["status"], entry["inputs"]) for name, entry in manifest.considered.items()}
        return manifest.code, manifest.settings, manifest.summary, read

    return substance(now) == substance(before)
