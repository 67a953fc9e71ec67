"""The version that a run builds on: the newest whose manifest is as it was published."""

from pathlib import Path

from screening.problems import InputError
from screening.storage import versions
from screening.storage.versions import Manifest, NewerFormat


def find(project: Path) -> tuple[Path, Manifest] | None:
    for version in reversed(versions.published(project)):
        try:
            manifest = Manifest.read(version, check_hash=True)
        except NewerFormat:
            raise
        except InputError:
            continue
        if manifest.format >= versions.SELF_CHECKING or _database_agrees(version, manifest):
            return version, manifest
    return None


def _database_agrees(version: Path, manifest: Manifest) -> bool:
    """Check an early format against its database: it has no hash, so an edit could claim to be one."""
    from screening.storage import integrity  # slow to import, but after an early format there is always work

    return integrity.agrees_with_database(version, manifest)
