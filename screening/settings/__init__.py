"""The keys of dataset.yaml and screening.yaml. The JSON schema and the docs are generated from these."""

from screening.settings.dataset import DatasetSettings, json_schema
from screening.settings.estimation import (
    JEFFREYS,
    ExpectedCases,
    LatentClass,
    MissedCasesSettings,
    PoolingPrior,
    Precision,
    Priors,
    ReferenceAccuracy,
    Rescreen,
)
from screening.settings.fields import TAGS
from screening.settings.files import IGNORE, Codes, FileSettings, Values
from screening.settings.project import ProjectSettings
from screening.settings.scenario import (
    Action,
    KeyPath,
    Losses,
    PrevalenceSource,
    Range,
    Scenario,
    Targets,
    Treatment,
)
from screening.settings.words import Words

__all__ = [
    "IGNORE",
    "JEFFREYS",
    "TAGS",
    "Action",
    "Codes",
    "DatasetSettings",
    "ExpectedCases",
    "FileSettings",
    "KeyPath",
    "LatentClass",
    "Losses",
    "MissedCasesSettings",
    "PoolingPrior",
    "Precision",
    "PrevalenceSource",
    "Priors",
    "ProjectSettings",
    "Range",
    "ReferenceAccuracy",
    "Rescreen",
    "Scenario",
    "Targets",
    "Treatment",
    "Values",
    "Words",
    "json_schema",
]
