"""Decides, by content, which datasets need work, and splits them into batches.

The newest version is the cache: a dataset whose files, settings and code are as they were is copied from it.
Every run works in a folder of its own, so nothing that a killed run left behind can be mistaken for a result.
This module is quick to import, since a run with nothing to do needs nothing more.
"""

import hashlib
import json
import math
import os
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, Self

from filelock import FileLock

import screening
from screening.analysis.stages import STAGES
from screening.problems import InputError, Problem
from screening.reading import files, settings_file
from screening.reading.files import Files
from screening.settings import ProjectSettings
from screening.storage import disk, latest, versions
from screening.storage.versions import Manifest

PACKAGE = Path(screening.__file__).parent
# An installed wheel carries the workflow and the examples; in a checkout they lie beside the package.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
WORK = Path(".screening")
LOGS = WORK / "logs"
PROJECT_FILE = "screening.yaml"
STEPS = ("load", *STAGES, "figures")  # of each batch
PLAN_VARIABLE = "SCREENING_PLAN"
_LIBRARIES = (
    "duckdb jinja2 matplotlib numpy pandas pandera pyarrow pydantic pyreadstat python-calamine pyyaml rdata "
    "scipy snakemake xlsxwriter"
)


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


@cache
def packages() -> dict[str, str]:
    return {
        "screening": screening.__version__,
        **{name: metadata.version(name) for name in _LIBRARIES.split()},
    }


@cache
def code_fingerprint() -> str:
    """Of everything that can change a result: the library, the workflow, and the packages beneath them."""
    sources = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".j2", ".js", ".css")]
    own = {path.relative_to(PACKAGE).as_posix(): files.sha256(path) for path in sources}
    rules = {path.name: files.sha256(path) for path in (BUNDLE / "Snakefile", *BUNDLE.glob("workflow/*.smk"))}
    return digest(own, rules, packages())


def project_settings(project: Path) -> ProjectSettings:
    if (project / "screening.yml").exists():
        raise InputError(f"Rename screening.yml to {PROJECT_FILE}; it is not read under that name.")
    if not (project / PROJECT_FILE).exists():
        return ProjectSettings()
    return settings_file.read(project / PROJECT_FILE, PROJECT_FILE, ProjectSettings)[0]


def result_settings(settings: ProjectSettings) -> dict[str, Any]:
    return settings.model_dump(exclude={"batch_size"})


def input_hashes(project: Path, dataset: Files) -> dict[str, str]:
    return {
        files.printable(path): files.sha256(project / path) for path in (*dataset.tables, *dataset.settings)
    }


def fingerprint(dataset: Files, hashes: dict[str, str]) -> str:
    return digest(hashes, [problem.as_row() for problem in dataset.problems])


def _emptied(project: Path, datasets: list[Files], before: Manifest) -> list[Files]:
    """The folders that held a dataset and now hold nothing, as a mount point does without its disk."""
    present = {dataset.name for dataset in datasets}
    gone = [
        name
        for name, entry in before.datasets.items()
        if entry["status"] != versions.IGNORED and name not in present
    ]
    message = "This folder held a dataset, and now holds no table. Mount or restore it, or remove the folder."
    folders = [name for name in gone if (project / "data" / name).is_dir()]
    return [Files(name, [], [], [Problem(message, file=f"data/{name}")]) for name in folders]


@dataclass
class State:
    """The project as it is now, beside its newest version."""

    project: Path
    settings: ProjectSettings
    datasets: list[Files]
    previous: tuple[Path, Manifest] | None

    @classmethod
    def from_project(cls, project: Path) -> Self:
        datasets, previous = files.discover(project), versions.newest(project)
        if previous and not datasets and (project / "data").is_symlink():
            raise InputError("data/ is a link to a folder that now holds no dataset. Mount or restore it.")
        emptied = _emptied(project, datasets, previous[1]) if previous else []
        return cls(project, project_settings(project), sorted([*datasets, *emptied]), previous)

    def unchanged(self) -> set[str]:
        if self.previous is None:
            return set()
        _, manifest = self.previous
        if (manifest.code, manifest.settings) != (code_fingerprint(), result_settings(self.settings)):
            return set()
        return {one.name for one in self.datasets if self._stands(one, manifest.datasets.get(one.name))}

    def _stands(self, dataset: Files, before: dict[str, Any] | None) -> bool:
        """A failure may have been a passing one, so it never does."""
        if before is None or before["status"] == versions.FAILED or before.get("retry"):
            return False
        hashes = input_hashes(self.project, dataset)
        return files.UNREADABLE not in hashes.values() and before["fingerprint"] == fingerprint(
            dataset, hashes
        )

    def up_to_date(self) -> bool:
        if self.previous is None:
            return False
        version, manifest = self.previous
        same = {dataset.name for dataset in self.datasets} == manifest.datasets.keys() == self.unchanged()
        return same and version.name == latest.last_name(self.project) and manifest.complete(version)

    def reusable(self) -> set[str]:
        """The unchanged datasets whose stored results are still true to the manifest."""
        names = self.unchanged()
        if (
            not names
            or self.previous is None
            or not self.previous[1].intact(self.previous[0], versions.DATABASE)
        ):
            return set()
        version, manifest = self.previous
        figures = (path for path in manifest.files if path.startswith("figures/"))
        damaged = {path.split("/")[1] for path in figures if not manifest.intact(version, path)}
        return {name for name in names if versions.slug(name) not in damaged}


@dataclass
class Plan:
    folder: str  # from the project's folder, as every path in the workflow is
    settings: dict[str, Any]
    code: str
    strict: bool
    previous: str | None
    reused: list[str]
    batches: dict[str, list[str]]

    @property
    def file(self) -> Path:
        return Path(self.folder) / "plan.json"

    @property
    def outcome(self) -> Path:
        return Path(self.folder) / "outcome.json"

    @property
    def progress(self) -> Path:
        return Path(self.folder) / "progress"

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls(**json.loads(path.read_text()))


def run_lock(project: Path) -> FileLock:
    """Held for a whole run. The system releases it when its holder dies."""
    (project / WORK).mkdir(exist_ok=True)
    return FileLock(project / WORK / "run.lock")


def results_lock(project: Path) -> FileLock:
    """Held by whoever changes results/, since a job can outlive the run that started it."""
    (project / WORK).mkdir(exist_ok=True)
    return FileLock(project / WORK / "results.lock")


def sweep(project: Path) -> None:
    """Clear away what earlier runs left. Their plans go with it, so their surviving jobs cannot publish."""
    with results_lock(project):
        for path in (*(project / WORK).glob("run-*"), *(project / "results").glob(".partial-*")):
            (path / "plan.json").unlink(missing_ok=True)
            with suppress(OSError):
                disk.remove(path)
        latest.point(project)


def make(project: Path, strict: bool) -> Plan:
    """The caller holds the run lock."""
    sweep(project)
    state = State.from_project(project)
    reused = state.reusable()
    work = [dataset for dataset in state.datasets if dataset.name not in reused]
    # Starting a job costs more than most datasets do, so there are few batches, but enough for all cores.
    count = max(
        math.ceil(len(work) / state.settings.batch_size), min(os.cpu_count() or 1, math.ceil(len(work) / 4))
    )
    batches = {f"batch{i + 1}": work[i::count] for i in range(count)}
    plan = Plan(
        folder=str(WORK / f"run-{os.urandom(6).hex()}"),
        settings=result_settings(state.settings),
        code=code_fingerprint(),
        strict=strict,
        previous=state.previous[0].name if state.previous else None,
        reused=sorted(reused),
        batches={name: [dataset.name for dataset in datasets] for name, datasets in batches.items()},
    )
    (project / LOGS).mkdir(exist_ok=True)
    (project / plan.folder).mkdir()
    for name, datasets in batches.items():
        (project / plan.folder / name).mkdir()
        listing = [[*files[:-1], [problem.as_row() for problem in files.problems]] for files in datasets]
        (project / plan.folder / name / "files.json").write_text(json.dumps(listing))
    (project / plan.file).write_text(json.dumps(vars(plan)))
    return plan
