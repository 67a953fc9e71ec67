"""A stage's inputs: evidence and settings. Only its entry points take them whole, and pass on the parts."""

from dataclasses import dataclass, field
from functools import cached_property

from screening.analysis.catalogue import Catalogue
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior
from screening.evidence import Evidence
from screening.problems import SettingsLines
from screening.settings import DatasetSettings, ProjectSettings


@dataclass(frozen=True)
class Inputs:
    evidence: Evidence
    settings: DatasetSettings
    project: ProjectSettings = field(default_factory=ProjectSettings)
    lines: SettingsLines = field(default_factory=SettingsLines)

    @cached_property
    def panel(self) -> Panel:
        return Panel({test.name: test.marker for test in self.evidence.tests})

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.evidence)

    @cached_property
    def prior(self) -> Prior:
        return Prior.from_settings(self.settings.priors, self.panel, self.evidence)
