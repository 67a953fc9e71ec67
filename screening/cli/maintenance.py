"""`screening verify` and `prune`."""

from pathlib import Path

from screening.cli.printing import say
from screening.messages.grammar import listed
from screening.pipeline import plan
from screening.problems import InputError
from screening.storage import disk, integrity, latest, versions
from screening.storage.versions import Manifest, NewerFormat


def verify(version: Path, recompute: bool) -> int:
    manifest = Manifest.read(version)
    present = {path.relative_to(version).as_posix() for path in version.rglob("*") if path.is_file()}
    for path in sorted(present - manifest.files.keys() - {versions.MANIFEST}):
        say(f"{path} is not part of the version.")
    link = version.with_name("latest")
    if (
        link.is_symlink()
        and link.readlink().name != (versions.published_in(version.parent) or [version])[-1].name
    ):
        say(f"The link {link} does not lead to the newest version. The next run mends that.")
    faults = integrity.faults(version, manifest)
    for fault in faults:
        say(fault)
    if faults:
        return 1
    say(f"All {len(manifest.files):,} files of {version.name} match their hashes and its database.")
    if manifest.format < 3 and not recompute:
        say("In this older format, only --recompute can tell if the manifest's level or seed was edited.")
    return _recompute(version, manifest) if recompute else 0


def _recompute(version: Path, manifest: Manifest) -> int:
    from screening.pipeline import audit

    verdicts = list(audit.recompute(version, manifest))
    for verdict in verdicts:
        say(verdict.text)
    failed = any(verdict.is_fault for verdict in verdicts)
    if not verdicts:
        say("Computed again from its stored counts, every result is the same.")
    elif not failed:
        say("Computed again from its stored counts, every number that no correction touches is the same.")
    elif manifest.code != plan.code_fingerprint():
        packages = listed((f"{name} {number}" for name, number in manifest.packages.items()), 20)
        say(f"It was made by other code: {packages}.")
    return int(failed)


def prune(project: Path, keep: int, dry_run: bool) -> None:
    """A damaged version does not count among those that are kept."""
    with plan.run_lock(project), plan.results_lock(project):
        old, sound = versions.published(project), 0
        while len(old) > keep - sound > 0:
            version = old.pop()
            if _is_sound(version):
                sound += 1
            else:
                say(f"{version.name} is damaged, and does not count. See `screening verify {version.name}`.")
        old = old if sound == keep else []
        if not dry_run:
            for version in old:
                # Out of sight first, so that nobody ever sees half a version.
                disk.remove(version.rename(version.with_name(f".partial-{version.name}")))
            latest.point(project)
    done = "Would delete" if dry_run else "Deleted"
    say(f"{done} {listed(version.name for version in old)}." if old else "There is nothing to delete.")


def _is_sound(version: Path) -> bool:
    try:
        return not integrity.faults(version, Manifest.read(version))
    except NewerFormat:
        raise
    except InputError:
        return False
