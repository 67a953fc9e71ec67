"""Which tables speak of which test, study and population."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from screening import labels
from screening.evidence import Evidence, Pools, Report, Sample, Standard, Survey

StudyTable = Sample | Report
Population = Survey | Pools | Standard | Sample


class Study(NamedTuple):
    """Where an accuracy comes from: a user's study, or a model such as `pooled`."""

    name: str
    stratum: str = ""
    fitted: bool = False

    @classmethod
    def of(cls, table: StudyTable) -> Self:
        return cls(table.study, table.stratum)

    @classmethod
    def model(cls, name: str, stratum: str = "") -> Self:
        return cls(name, stratum, fitted=True)

    @property
    def label(self) -> str:
        return labels.within(self.name, self.stratum)


def names_of(table: StudyTable | Population) -> tuple[str, str]:
    """What the settings may call a study or a population: its name, with or without its stratum."""
    return table.study if isinstance(table, StudyTable) else table.population, table.name


def own_then_shared(stratum: str) -> list[str]:
    """Where a stratum looks for evidence: in itself, and then in what was not stratified."""
    return [stratum, ""] if stratum else [""]


@dataclass(frozen=True)
class Catalogue:
    evidence: Evidence

    @cached_property
    def tables(self) -> list[StudyTable]:
        """All the evidence on accuracy."""
        return [*self.evidence.samples, *self.evidence.reports]

    @cached_property
    def populations(self) -> list[Population]:
        """All the evidence on prevalence."""
        evidence = self.evidence
        return [*evidence.surveys, *evidence.pools, *evidence.standards, *evidence.samples]

    @cached_property
    def by_test(self) -> dict[tuple[str, str], list[StudyTable]]:
        """By stratum and test, its tables. Repeats may be the same people again, and are left out."""
        found = defaultdict(list)
        for table in self.tables:
            for test in table.tests:
                if test not in table.repeats:
                    found[table.stratum, test].append(table)
        return dict(found)

    def tables_for(self, test: str, stratum: str, study: str | None = None) -> list[StudyTable]:
        """All of a test's tables, or the first of a named study."""
        for where in own_then_shared(stratum):
            if study in (None, labels.POOLED, labels.PREDICTED):
                found = self.by_test.get((where, test), [])
            else:
                own = [table for table in self.tables if table.stratum == where and study in names_of(table)]
                found = [table for table in own if test in table.tests][:1]
            if found:
                return found
        return []
