"""Published versions and their manifests. Quick to import, since a run with nothing to do needs only this."""

import hashlib
import json
import re
import unicodedata
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from screening.messages import storage as messages
from screening.problems import InputError
from screening.reading.files import sha256

FORMAT = 4
SELF_CHECKING = 3  # the first format whose manifest has its own hash, and a copy in the database
DATABASE, MANIFEST, REPORT, WORKBOOK = "screening.duckdb", "manifest.json", "report.html", "results.xlsx"
OK, REFUSED, FAILED, IGNORED = "ok", "refused", "failed", "ignored"


@dataclass
class Summary:
    """What a run tells its user, kept so that a run with nothing to do can print it again."""

    recommendations: list[list[str]] = field(default_factory=list)  # dataset, scenario, text
    errors: list[list[str]] = field(default_factory=list)  # dataset, text
    warnings: int = 0
    changed: list[list[str]] = field(default_factory=list, compare=False)  # recommendations: dataset, text
    targets: list[list[str]] = field(default_factory=list, compare=False)  # newly met or missed: likewise
    uncompared: str = field(default="", compare=False)  # why there was no comparison, if so


@dataclass
class Manifest:
    version: str
    created: str
    code: str
    packages: dict[str, str]
    settings: dict[str, Any]
    # By name: status, fingerprint, inputs (each file's hash), settings, and perhaps `retry`.
    datasets: dict[str, dict[str, Any]]
    summary: Summary
    previous: str | None  # the version that `changes` compares with
    files: dict[str, dict[str, Any]] = field(default_factory=dict)  # by path: sha256 and bytes
    format: int = FORMAT
    corrections: int = 0  # the number of the last corrected method that its code knew

    @classmethod
    def read(cls, version: Path, check_hash: bool = False) -> Self:
        """Read a manifest. With `check_hash`, one whose own hash is wrong or removed is damaged."""
        try:
            stored = json.loads((version / MANIFEST).read_text(encoding="utf-8"))
            if stored["format"] > FORMAT:
                raise NewerFormat(messages.NewerFormat(version.name))
            if check_hash and not _has_own_hash(stored):
                raise InputError(messages.ManifestDamaged(version.name))
            stored.setdefault("corrections", 0)
            known = {f.name: stored[f.name] for f in fields(cls)}
            known["summary"] = Summary(**stored["summary"])
            return cls(**known)
        except (OSError, json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            raise InputError(messages.ManifestDamaged(version.name)) from None

    @property
    def considered(self) -> dict[str, dict[str, Any]]:
        """The entries of `datasets`, less those that were ignored because they held only notes."""
        return {name: entry for name, entry in self.datasets.items() if entry["status"] != IGNORED}

    def as_dict(self) -> dict[str, Any]:
        return {"format": self.format, **vars(self), "summary": asdict(self.summary)}

    def write(self, version: Path) -> None:
        stored = self.as_dict()
        (version / MANIFEST).write_text(as_json(stored | {"sha256": digest(stored)}), encoding="utf-8")

    def intact(self, version: Path, path: str) -> bool:
        """Whether a file has the hash that is listed for it."""
        return path in self.files and sha256(version / path) == self.files[path]["sha256"]

    def complete(self, version: Path) -> bool:
        """Whether every file is there at its size; `verify` reads them too."""
        try:
            return all(
                (version / path).stat().st_size == entry["bytes"] for path, entry in self.files.items()
            )
        except OSError:
            return False


def as_json(manifest: dict[str, Any]) -> str:
    return json.dumps(manifest, indent=1, ensure_ascii=False)


def digest(value: object) -> str:
    """The hash of anything that JSON can hold. Manifests store it, so its bytes must stay as they are."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _has_own_hash(stored: dict[str, Any]) -> bool:
    """Whether the manifest's own hash is right. Only an early format may have none."""
    if "sha256" not in stored:
        return stored["format"] < SELF_CHECKING
    return stored["sha256"] == digest({key: value for key, value in stored.items() if key != "sha256"})


class NewerFormat(InputError):
    """The version is from a later release. Unlike a damaged one, it is never passed over."""


def published(project: Path) -> list[Path]:
    """The folders of a project's versions, oldest first."""
    return published_in(project / "results")


def published_in(results: Path) -> list[Path]:
    found = [path for path in results.glob("v[0-9]*") if number_of(path.name) and path.is_dir()]
    return sorted(found, key=lambda path: number_of(path.name))


def name_of(number: int) -> str:
    return f"v{number:04d}"


def number_of(name: str) -> int:
    """The number in a version's name, or 0 if it is no such name."""
    return int(name[1:]) if re.fullmatch(r"v[0-9]{4,}", name) else 0


def slug(name: str) -> str:
    """A file name that is safe anywhere and is the same only for the same text.

    >>> slug("hiv-saliva"), slug("../Étude 1")
    ('hiv-saliva', 'etude-1-905e7dc2')
    """
    plain = re.sub(
        r"[^a-z0-9]+", "-", unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    )
    plain = plain[:60].strip("-")
    return (
        name if plain == name and name else f"{plain or 'x'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    )
