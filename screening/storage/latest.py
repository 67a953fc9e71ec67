"""`results/latest`, and the highest number that a version has ever had."""

import os
from contextlib import suppress
from pathlib import Path

from screening.problems import InputError
from screening.storage import disk, versions
from screening.storage.versions import MANIFEST, Manifest

# The number is kept in two files, since either folder may be deleted or be left behind in a move.
_RECORDS = ("results/.last-version", ".screening/last-version")


def next_name(project: Path) -> str:
    """The name of the next version, which is never that of a deleted one."""
    return versions.name_of(_highest(project) + 1)


def last_name(project: Path) -> str | None:
    """The name of the last version that was published, even if it has been deleted."""
    highest = _highest(project)
    return versions.name_of(highest) if highest else None


def _highest(project: Path) -> int:
    names = [version.name for version in versions.published(project)]
    with suppress(OSError):  # all that an older release left of a deleted version
        names.append((project / "results/latest").readlink().name)
    names += [_recorded(project / record) for record in _RECORDS]
    return max(map(versions.number_of, names))


def _recorded(record: Path) -> str:
    try:
        return record.read_text(errors="replace").strip()
    except FileNotFoundError:
        return ""


def update_link(project: Path) -> None:
    """Make `latest` a link to the newest version in one step; or where there are no links, a copy of it."""
    _record_highest(project)
    found, latest = versions.published(project), project / "results" / "latest"
    if not found or (latest.is_symlink() and latest.readlink().name == found[-1].name):
        return
    draft = latest.with_name(".latest")
    draft.unlink(missing_ok=True)
    try:
        draft.symlink_to(found[-1].name)
    except OSError:
        if _is_copy(latest, found[-1]):
            return
        draft = _copied(found[-1], latest.with_name(f".partial-latest-{os.urandom(3).hex()}"))
    if latest.is_dir() and not latest.is_symlink():  # copying a project may turn the link into a folder too
        _move_aside(latest, found)
    elif not draft.is_symlink():
        latest.unlink(missing_ok=True)
    draft.replace(latest)


def _record_highest(project: Path) -> None:
    highest = _highest(project)
    for record in (project / record for record in _RECORDS):
        if record.parent.is_dir() and versions.number_of(_recorded(record)) < highest:
            draft = record.with_name(f"{record.name}.draft")
            draft.write_text(f"{versions.name_of(highest)}\n")
            disk.flush(draft)
            draft.replace(record)


def _files(folder: Path) -> dict[Path, int]:
    return {path.relative_to(folder): path.stat().st_size for path in folder.rglob("*") if path.is_file()}


def _is_copy(folder: Path, version: Path) -> bool:
    with suppress(OSError):
        same = (folder / MANIFEST).read_bytes() == (version / MANIFEST).read_bytes()
        return same and _files(folder) == _files(version)
    return False


def _copied(version: Path, target: Path) -> Path:
    for name in _files(version):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        disk.link_or_copy(version / name, target / name)
    target.mkdir(exist_ok=True)
    return target


def _move_aside(folder: Path, published: list[Path]) -> None:
    """Rename a folder that stands where `latest` goes. Delete it only if a version holds all its files."""
    is_spare = False
    with suppress(InputError):
        manifest = Manifest.read(folder)
        own = [version for version in published if version.name == manifest.version]
        is_spare = any(_is_copy(folder, version) for version in own)
        is_spare &= all(manifest.intact(place, name) for place in (folder, *own) for name in manifest.files)
    prefix = ".partial-latest" if is_spare else "latest-copied"
    moved = folder.rename(folder.with_name(f"{prefix}-{os.urandom(3).hex()}"))
    if is_spare:
        disk.remove(moved)
