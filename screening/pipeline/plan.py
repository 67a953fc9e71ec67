"""Decides, by content, which datasets need work, and splits them into batches.

The newest version is the cache: a dataset whose files, settings and code are as they were is copied from it.
Every run works in a folder of its own, so nothing that a killed run left behind can be mistaken for a result.
This module is quick to import, since a run with nothing to do needs nothing more.
"""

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
from screening.messages import pipeline as messages
from screening.problems import InputError
from screening.reading import files, settings_file
from screening.reading.files import Files
from screening.settings import ProjectSettings
from screening.storage import disk, latest, previous, versions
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


@cache
def packages() -> dict[str, str]:
    return {
        "screening": screening.__version__,
        **{name: metadata.version(name) for name in _LIBRARIES.split()},
    }


@cache
def code_fingerprint() -> str:
    """A hash of all the code that can change a result: the library, the workflow and their packages."""
    sources = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".j2", ".js", ".css")]
    own = {path.relative_to(PACKAGE).as_posix(): files.sha256(path) for path in sources}
    rules = {path.name: files.sha256(path) for path in (BUNDLE / "Snakefile", *BUNDLE.glob("workflow/*.smk"))}
    return versions.digest([own, rules, packages()])


def project_settings(project: Path) -> ProjectSettings:
    if (project / "screening.yml").exists():
        raise InputError(messages.ProjectFileMisnamed())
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
    return versions.digest([hashes, [problem.as_row() for problem in dataset.problems]])


@dataclass
class State:
    """The project as it is now, beside its newest version."""

    project: Path
    settings: ProjectSettings
    datasets: list[Files]
    previous: tuple[Path, Manifest] | None

    @classmethod
    def from_project(cls, project: Path) -> Self:
        datasets, newest = files.discover(project), previous.find(project)
        if newest:
            datasets = files.with_unmounted(project, datasets, earlier=newest[1].considered)
        return cls(project, project_settings(project), datasets, newest)

    def unchanged(self) -> set[str]:
        """The datasets whose files, settings and code are those of the previous version."""
        if self.previous is None:
            return set()
        _, manifest = self.previous
        if (manifest.code, manifest.settings) != (code_fingerprint(), result_settings(self.settings)):
            return set()
        return {one.name for one in self.datasets if self._is_unchanged(one, manifest.datasets.get(one.name))}

    def _is_unchanged(self, dataset: Files, before: dict[str, Any] | None) -> bool:
        """A dataset that failed never counts as unchanged, since the failure may have been temporary."""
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
        """The unchanged datasets whose stored results still match the manifest."""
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
    """The lock that is held for a whole run. The system releases it when its holder dies."""
    (project / WORK).mkdir(exist_ok=True)
    return FileLock(project / WORK / "run.lock")


def results_lock(project: Path) -> FileLock:
    """The lock for changing results/, needed since a job can outlive the run that started it."""
    (project / WORK).mkdir(exist_ok=True)
    return FileLock(project / WORK / "results.lock")


def clean_up(project: Path) -> None:
    """Clear away what earlier runs left. Their plans go with it, so their surviving jobs cannot publish."""
    with results_lock(project):
        for path in (*(project / WORK).glob("run-*"), *(project / "results").glob(".partial-*")):
            (path / "plan.json").unlink(missing_ok=True)
            with suppress(OSError):
                disk.remove(path)
        latest.update_link(project)


def make(project: Path, strict: bool) -> Plan:
    """Plan a run, and write the plan into a new folder. The caller holds the run lock."""
    clean_up(project)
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
