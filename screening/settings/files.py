"""The keys that say how to read a file."""

from typing import Literal, Self

from pydantic import model_validator

from screening.messages import settings as messages
from screening.problems import InputError
from screening.settings.fields import Keys, Name, Names

Kind = Literal["paired counts", "counts", "exposure", "survey", "reported", "cross table", "patterns"]
Design = Literal["cohort", "case-control"]
IGNORE = "ignore"  # the one key of `columns` that is no role


class Codes(Keys):
    positive: Names = []
    """Values that mean positive, or diseased in the reference."""
    negative: Names = []
    """Values that mean negative, or healthy in the reference."""
    missing: Names = []
    """Values that mean not done, or not verified."""
    indeterminate: Names = []
    """Values that mean inconclusive."""
    percent: bool | None = None
    """Whether reported accuracies are percentages, where the file leaves that open."""

    @model_validator(mode="after")
    def _one_meaning_each(self) -> Self:
        meanings = (self.positive, self.negative, self.missing, self.indeterminate)
        values = [value for group in meanings for value in {v.strip().casefold() for v in group}]
        if twice := sorted({value for value in values if values.count(value) > 1}):
            raise InputError(messages.CodeWithTwoMeanings(twice[0]))
        return self


class Values(Codes):
    columns: dict[Name, Codes] = {}
    """The same keys for single columns, by heading."""


class FileSettings(Keys):
    design: Design | None = None
    """Case-control gives no prevalence or predictive values from the sample. Unstated: given, with a note."""
    kind: Kind | None = None
    """The kind of table. Left out: recognised from its columns."""
    sheet: Name | None = None
    """The sheet of a workbook, or the table of an R file. Left out: the only one that holds a table."""
    encoding: str | None = None
    """The encoding of a file's text, such as cp1251. Left out: Unicode, else Windows-1252."""
    columns: dict[str, Names] = {}
    """Our name: your heading. `tests` takes a list; so do names, whose parts are joined with " / ".
    `count: []` says that each row is one person, and `ignore` lists columns that mean nothing.
    `weight`, `cluster` and `stratum` say how a list of people was sampled."""
    values: Values = Values()
    """What your codes mean."""
    where: dict[Name, Names] = {}
    """Keep only the rows with this value, or one of these values, under each heading."""

    @property
    def ignored(self) -> list[str]:
        """The headings that mean nothing."""
        return self.columns.get(IGNORE, [])

    def for_reading(self) -> "FileSettings":
        """The same settings with only roles under `columns`. `ignored` still gives the other headings."""
        if IGNORE not in self.columns:
            return self
        keys = {key: getattr(self, key) for key in FileSettings.model_fields}
        keys["columns"] = {role: names for role, names in self.columns.items() if role != IGNORE}
        return _RolesOnly.model_construct(**keys, ignored_headings=self.ignored)


class _RolesOnly(FileSettings):
    ignored_headings: list[str] = []

    @property
    def ignored(self) -> list[str]:
        return self.ignored_headings
