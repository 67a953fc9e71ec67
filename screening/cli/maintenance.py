"""`screening verify` and `prune`."""

from pathlib import Path

from screening.cli.printing import say
from screening.messages import commands as messages
from screening.messages import numbers
from screening.messages.grammar import listed
from screening.pipeline import plan
from screening.problems import InputError
from screening.storage import disk, integrity, latest, versions
from screening.storage.versions import Manifest, NewerFormat


def verify(version: Path, recompute: bool) -> int:
    manifest = Manifest.read(version)
    present = {path.relative_to(version).as_posix() for path in version.rglob("*") if path.is_file()}
    for path in sorted(present - manifest.files.keys() - {versions.MANIFEST}):
        say(messages.FileNotPublished(path))
    link = version.with_name("latest")
    if (
        link.is_symlink()
        and link.readlink().name != (versions.published_in(version.parent) or [version])[-1].name
    ):
        say(messages.LatestLinkOutdated(str(link)))
    faults = integrity.faults(version, manifest)
    for fault in faults:
        say(fault)
    if faults:
        return 1
    files = numbers.count(len(manifest.files))
    say(f"All {files} files of {version.name} match their hashes and its database.")
    if manifest.format < versions.SELF_CHECKING and not recompute:
        say(messages.SettingsNotVerified())
    return _recompute(version, manifest) if recompute else 0


def _recompute(version: Path, manifest: Manifest) -> int:
    from screening.pipeline import audit

    findings = list(audit.recompute(version, manifest))
    for finding in findings:
        say(finding)
    failed = any(finding.severity == "error" for finding in findings)
    if not findings:
        say("Computed again from its stored counts, every result is the same.")
    elif not failed:
        say("Computed again from its stored counts, every number that no correction touches is the same.")
    elif manifest.code != plan.code_fingerprint():
        packages = listed((f"{name} {number}" for name, number in manifest.packages.items()), 20)
        say(f"It was made by other code: {packages}.")
    return int(failed)


def prune(project: Path, keep: int, dry_run: bool) -> None:
    """Delete what is older than the newest `keep` sound versions. A damaged one does not count."""
    with plan.run_lock(project), plan.results_lock(project):
        old, sound = versions.published(project), 0
        while len(old) > keep - sound > 0:
            version = old.pop()
            if _is_sound(version):
                sound += 1
            else:
                say(messages.DamagedVersionNotCounted(version.name))
        old = old if sound == keep else []
        if not dry_run:
            for version in old:
                # Renamed first, so that nobody ever sees half a version.
                disk.remove(version.rename(version.with_name(f".partial-{version.name}")))
            latest.update_link(project)
    done = "Would delete" if dry_run else "Deleted"
    say(f"{done} {listed(version.name for version in old)}." if old else "There is nothing to delete.")


def _is_sound(version: Path) -> bool:
    try:
        return not integrity.faults(version, Manifest.read(version))
    except NewerFormat:
        raise
    except InputError:
        return False
