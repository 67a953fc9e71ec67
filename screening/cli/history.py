"""`screening versions` and `diff`."""

import json
from collections import Counter
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import Any

from screening.cli.printing import say
from screening.messages import commands as messages
from screening.messages import numbers
from screening.messages.grammar import counted
from screening.messages.storage import DatabaseNotAsPublished
from screening.problems import InputError
from screening.storage import versions
from screening.storage.versions import Manifest

_IN_TARGETS = "in what meets the targets"

_MOST_ESTIMATES = 8


def find(project: Path, name: str) -> Path:
    """A version's folder, from `v0003`, `3`, `latest`, or a path."""
    found = versions.published(project)
    if name == "latest" and found:
        return found[-1]
    for version in found:
        if name.removeprefix("v").isdecimal() and int(name.removeprefix("v")) == versions.number_of(
            version.name
        ):
            return version
    if (Path(name) / versions.MANIFEST).exists() or (Path(name) / "tables").is_dir():
        return Path(name).resolve()
    raise InputError(messages.UnknownVersion(name, [version.name for version in reversed(found)]))


def list_versions(project: Path) -> None:
    found = versions.published(project)
    for version in found:
        try:
            manifest = Manifest.read(version)
        except InputError as error:
            say(f"{version.name}  {error}")
            continue
        statuses = Counter(entry["status"] for entry in manifest.datasets.values())
        parts = [
            (statuses[versions.OK], "dataset", "datasets"),
            (statuses[versions.REFUSED] + statuses[versions.FAILED], "refused", "refused"),
            (len(manifest.summary.changed), "recommendation changed", "recommendations changed"),
            (len(manifest.summary.targets), f"change {_IN_TARGETS}", f"changes {_IN_TARGETS}"),
        ]
        contents = ", ".join(counted(number, one, many) for number, one, many in parts if number)
        contents += ", not compared with the one before" * bool(manifest.summary.uncompared)
        say(f"{version.name}  {manifest.created}  {contents}{'  (latest)' * (version == found[-1])}")
    if not found:
        say("Nothing is published yet. Type `screening run`.")


def _changes(before: Path | None, after: Path) -> list[dict[str, Any]]:
    from screening.storage import changes, database

    with ExitStack() as stack:
        copies = {}
        for name, version in (("earlier", before), ("later", after)):
            if version and not Manifest.read(version).intact(version, versions.DATABASE):
                raise InputError(DatabaseNotAsPublished(version.name))
            if version:
                copies[name] = stack.enter_context(database.copy_of(version / versions.DATABASE))
        connection = stack.enter_context(database.connect())
        for name, copy in copies.items():
            database.attach(connection, copy, name)
        connection.execute("USE later")
        if before is None:  # it may have been pruned, and what was found at the time still holds
            return database.records(connection, "FROM changes ORDER BY rowid")
        manifests = Manifest.read(before), Manifest.read(after)
        return changes.between(connection, *manifests, ("earlier", "later")).to_pylist()


def _before(project: Path, after: Path) -> Path | None:
    """The version before this one; None for the oldest that is left."""
    number = versions.number_of(after.name) or versions.number_of(Manifest.read(after).version)
    earlier = [
        version for version in versions.published(project) if versions.number_of(version.name) < number
    ]
    return earlier[-1] if earlier else None


def _comparison_warning(before: Path | None, after: Path) -> str:
    """A warning if the version just before is missing, and otherwise empty text."""
    if before is None:
        return Manifest.read(after).summary.uncompared
    wanted = versions.number_of(after.name) - 1
    if versions.number_of(before.name) >= wanted:
        return ""
    return str(messages.VersionSkipped(versions.name_of(wanted)))


def diff(project: Path, old: str | None, new: str, as_json: bool) -> None:
    after = find(project, new)
    before = find(project, old) if old else _before(project, after)
    rows = _changes(before, after) if before != after else []
    changed = any(row["kind"] == "recommendation" for row in rows)
    warning = "" if old else _comparison_warning(before, after)
    targets_changed = any(row["kind"] == "targets" for row in rows)
    since = before.name if before else Manifest.read(after).previous
    if as_json:
        names = {"before": since, "after": after.name}
        flags = {
            "recommendation_changed": changed,
            "targets_changed": targets_changed,
            "uncompared": bool(warning),
        }
        print(json.dumps({**names, **flags, "changes": rows}, indent=1))
        return
    say(f"From {since or 'nothing'} to {after.name}", bold=True)
    for dataset, group in groupby(rows, key=lambda row: row["dataset"]):
        own = list(group)
        say()
        say(dataset or "All datasets", bold=True)
        estimates = sorted(
            (row for row in own if row["kind"] == "estimate"), key=_relative_change, reverse=True
        )
        for row in [*(row for row in own if row["kind"] != "estimate"), *estimates[:_MOST_ESTIMATES]]:
            say(_sentence(row), indent=2)
        if len(estimates) > _MOST_ESTIMATES:
            more = numbers.count(len(estimates) - _MOST_ESTIMATES)
            say(f"… and {more} more estimates; --json lists all.", indent=2)
        for cause in dict.fromkeys(row["cause"] for row in own if row["kind"] not in ("input", "uncompared")):
            say(f"Cause: {cause}", indent=2)
    say()
    if warning:
        say(warning, bold=True)
    if changed or not warning:
        unchanged = "No recommendation changed." if rows else "Nothing changed."
        say("A recommendation changed." if changed else unchanged, bold=True)
    if targets_changed:
        say("What meets the targets changed.", bold=True)


def _relative_change(row: dict[str, Any]) -> float:
    if row["before"] is None or row["after"] is None:
        return 0
    before, after = float(row["before"]), float(row["after"])
    return min(1, abs(after - before) / (abs(after) + abs(before)))


def _sentence(row: dict[str, Any]) -> str:
    if row["kind"] in ("added", "removed", "mended"):
        return f"{row['kind'].capitalize()}."
    if row["kind"] == "uncompared":
        return "Not compared."
    if row["kind"] == "refused":
        return f"Refused: {row['subject']}"
    ends = [
        row[side] and (numbers.estimate(float(row[side]), 4) if row["kind"] == "estimate" else row[side])
        for side in ("before", "after")
    ]
    return f"{row['kind'].capitalize()}, {row['subject']}: {ends[0] or 'none'} → {ends[1] or 'none'}"
