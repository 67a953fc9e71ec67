"""One dataset as the stages see it."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from screening.analysis.rows import Rows
from screening.evidence import Evidence, Report, Sample, Survey
from screening.problems import InputError, Problem, in_settings
from screening.settings import DatasetSettings, ProjectSettings

P = ParamSpec("P")
T = TypeVar("T")


@dataclass
class Dataset:
    name: str
    settings: DatasetSettings
    evidence: Evidence
    project: ProjectSettings = field(default_factory=ProjectSettings)
    settings_file: str | None = None
    lines: dict[str, int] = field(default_factory=dict)  # of the keys in the settings file
    fits: dict[Any, Any] = field(default_factory=dict)  # what one stage computed and later ones need

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.name)

    @property
    def level(self) -> float:
        return self.project.level

    @cached_property
    def markers(self) -> dict[str, str]:
        """Each test's marker, in the dataset's order of tests."""
        return dict(self.evidence.tests)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {test: i for i, test in enumerate(self.markers)}

    def in_order(self, tests: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(set(tests), key=self._positions.__getitem__))

    def tests_named(self, name: str) -> list[str]:
        """The test of this name, or every cut-off of the marker of this name."""
        return [test for test, marker in self.markers.items() if name in (test, marker)]

    @cached_property
    def tables(self) -> list[Sample | Report]:
        """All the evidence on accuracy."""
        return [*self.evidence.samples, *self.evidence.reports]

    @cached_property
    def samples(self) -> dict[tuple[str, tuple[str, ...]], Sample]:
        return {(sample.name, tuple(sample.tests)): sample for sample in self.evidence.samples}

    @cached_property
    def groups(self) -> list[Survey | Sample]:
        """All the evidence on prevalence."""
        return [*self.evidence.surveys, *self.evidence.samples]

    @cached_property
    def studies_of(self) -> dict[tuple[str, str], list[Sample | Report]]:
        """By stratum and test, its tables. Repeats may be the same people again, and are left out."""
        found = defaultdict(list)
        for table in self.tables:
            for test in table.tests:
                if test not in table.repeats:
                    found[table.stratum, test].append(table)
        return dict(found)

    def rng(self, *counts: Any) -> np.random.Generator:
        """Seeded by the numbers under analysis, so that no name, layout or other data can move a result."""
        digest = hashlib.sha256()
        for part in counts:
            digest.update(np.round(np.asarray(part, dtype=float), 8).tobytes())
        return np.random.default_rng([self.project.seed, int.from_bytes(digest.digest()[:16])])

    def warn(self, message: str, key: str | None = None) -> None:
        self.rows.add_problem(self.problem(message, key)._replace(severity="warning"))

    def problem(self, message: str, key: str | None = None) -> Problem:
        return in_settings(message, key, self.settings_file, self.lines) if key else Problem(message)

    def refusal(self, message: str, key: str | None = None) -> InputError:
        return InputError(self.problem(message, key))


def fitted(compute: Callable[Concatenate[Dataset, P], T]) -> Callable[Concatenate[Dataset, P], T]:
    """Compute once per dataset and arguments. The pipeline carries the result from stage to stage."""

    @wraps(compute)
    def once(dataset: Dataset, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = (compute.__module__, compute.__name__, *args, *kwargs.items())
        if key not in dataset.fits:
            dataset.fits[key] = compute(dataset, *args, **kwargs)
        return dataset.fits[key]

    return once
