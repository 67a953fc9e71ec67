"""dataset.yaml, and its JSON schema."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from screening.labels import SAMPLE
from screening.messages import settings as messages
from screening.problems import InputError
from screening.settings.estimation import (
    LatentClass,
    MissedCasesSettings,
    Precision,
    Priors,
    ReferenceAccuracy,
)
from screening.settings.fields import MAPPING, PLAIN, Name, Names, shape_of
from screening.settings.files import IGNORE, FileSettings
from screening.settings.scenario import Scenario


def _not_bare_groups(stated: Any) -> Any:
    if isinstance(stated, list | tuple):
        raise InputError(messages.DependentGroupsMisplaced("key"))
    return stated


class DatasetSettings(FileSettings):
    """dataset.yaml: what one dataset is, how to read its files, and what to ask of it."""

    title: Name | None = None
    """The heading in the report."""
    source: Name | None = None
    """Where the data come from."""
    files: dict[Name, FileSettings] = {}
    """By file name: the keys from `design` to `where`, for that file only."""
    indeterminate: Literal["positive", "negative", "error", "exclude"] | None = None
    """How inconclusive results count (`error`: as a wrong result). Must be given if any occur."""
    grades: dict[Name, Annotated[list[Name], Field(min_length=2)]] = {}
    """By test: its grades from low to high. Each cut gives a test such as `ELISA >= 3+`."""
    cutoffs: dict[Name, Names] = {}
    """By measured test: its cut-offs. `4` gives `PSA >= 4`, and `"<= 35"` gives `Ct <= 35`.
    `youden`, `"specificity >= 0.95"`, `"sensitivity >= 0.9"` and `best` choose one; `[]` gives the curve."""
    low_is_positive: Names = []
    """The tests under `cutoffs` whose low values point to disease."""
    by: Names = []
    """Headings that define strata. Strata are never pooled, and a scenario runs once for each."""
    priors: Priors = Priors()
    """What was believed before these data."""
    reference_accuracy: ReferenceAccuracy | None = None
    """The accuracy of an imperfect reference standard, for which the studies' results are then corrected."""
    latent_class: Annotated[
        Annotated[bool, Tag(PLAIN)] | Annotated[LatentClass, Tag(MAPPING)],
        Discriminator(shape_of),
        BeforeValidator(_not_bare_groups),
    ] = True
    """The model for tests given together without a reference. `false`: fit none, and give agreement alone."""
    missed_cases: MissedCasesSettings = MissedCasesSettings()
    """For surveys with a `confirmed` column."""
    precision: Precision | None = None
    """Asks for standard errors and the best allocation of a validation sample."""
    scenarios: dict[Name, Scenario] = {}
    """By name: a prevalence, and optionally losses and costs, for which a decision is wanted."""
    silence: Names = []
    """The [codes](messages.md) of warnings that you have dealt with. They are then only in `problems`."""

    @model_validator(mode="after")
    def _no_clashes(self) -> Self:
        if SAMPLE in self.scenarios:
            raise InputError(messages.ReservedScenarioName(SAMPLE))
        if both := self.grades.keys() & self.cutoffs.keys():
            raise InputError(messages.GradesAndCutoffs(min(both)))
        if unknown := set(self.low_is_positive) - self.cutoffs.keys():
            raise InputError(messages.DirectionWithoutCutoffs(min(unknown)))
        return self

    def for_file(self, name: str) -> FileSettings:
        """The reading keys of one file: its own where it has them, else the dataset's."""
        own = self.files.get(name)
        if own is None:
            return self
        keys = {
            key: getattr(own if key in own.model_fields_set else self, key)
            for key in FileSettings.model_fields
        }
        if self.ignored:  # a file's own roles do not give these a meaning
            keys["columns"] = {IGNORE: self.ignored, **keys["columns"]}
        return FileSettings.model_construct(**keys)


def json_schema() -> dict[str, Any]:
    schema = DatasetSettings.model_json_schema()
    for model, key in (
        ("Precision", "prevalence"),
        ("Precision", "screened"),
        ("MissedCasesSettings", "sensitivity"),
        ("Scenario", "further_study"),
    ):
        field = schema["$defs"][model]["properties"][key]  # one number may stand for a list of one
        field["anyOf"] = [*(field.pop("anyOf", None) or [{"type": field.pop("type")}]), {"type": "number"}]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "type": ["object", "null"]}
