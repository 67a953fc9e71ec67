"""Indexes of a dataset's tables, by test, study and population."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, Self, TypeVar

from screening import labels
from screening.evidence import Evidence, Pools, Report, Sample, Standard, Survey

StudyTable = Sample | Report
Population = Survey | Pools | Standard | Sample
Named = TypeVar("Named", bound=StudyTable | Population)


class Study(NamedTuple):
    """Where an accuracy comes from: a user's study, or a model such as `pooled`."""

    name: str
    stratum: str = ""
    fitted: bool = False

    @classmethod
    def from_table(cls, table: StudyTable) -> Self:
        return cls(table.study, table.stratum)

    @classmethod
    def model(cls, name: str, stratum: str = "") -> Self:
        return cls(name, stratum, fitted=True)

    def is_model(self, *names: str) -> bool:
        """Whether it is one of these models, and not a user's study with the same name."""
        return self.fitted and self.name in names

    @property
    def label(self) -> str:
        return labels.within(self.name, self.stratum)


def names_of(table: StudyTable | Population) -> tuple[str, str]:
    """The names that the settings may use for a study or population: without its stratum, and with it."""
    return table.study if isinstance(table, StudyTable) else table.population, table.name


def own_then_shared(stratum: str) -> list[str]:
    """The strata to search for evidence, in order: this one, and then the unstratified data."""
    return [stratum, ""] if stratum else [""]


class Directory(Generic[Named]):
    """Tables by the names that the settings may use for them. Each list is in the order of the evidence."""

    def __init__(self, tables: Iterable[Named]) -> None:
        self._anywhere: dict[str, list[Named]] = defaultdict(list)
        self._by_stratum: dict[tuple[str, str], list[Named]] = defaultdict(list)
        for table in tables:
            for name in dict.fromkeys(names_of(table)):
                self._anywhere[name].append(table)
                self._by_stratum[name, table.stratum].append(table)

    def anywhere(self, name: str) -> list[Named]:
        return self._anywhere.get(name, [])

    def within(self, name: str, stratum: str) -> list[Named]:
        return self._by_stratum.get((name, stratum), [])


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
        """The tables by stratum and test. Repeats may be the same people again, and are left out."""
        found = defaultdict(list)
        for table in self.tables:
            for test in table.tests:
                if test not in table.repeats:
                    found[table.stratum, test].append(table)
        return dict(found)

    @cached_property
    def named_tables(self) -> Directory[StudyTable]:
        return Directory(self.tables)

    @cached_property
    def named_populations(self) -> Directory[Population]:
        return Directory(self.populations)

    @cached_property
    def strata(self) -> list[str]:
        """The strata of the evidence on accuracy or, if there is none, of the surveys."""
        tables: list[StudyTable] | list[Survey] = self.tables or self.evidence.surveys
        return list(dict.fromkeys(table.stratum for table in tables))

    @cached_property
    def given_together(self) -> set[tuple[str, ...]]:
        """The tests of each sample that has several."""
        return {tuple(sample.tests) for sample in self.evidence.samples if len(sample.tests) > 1}

    def samples_of(self, study: Study) -> list[Sample]:
        tables = [] if study.fitted else self.named_tables.within(study.name, study.stratum)
        return [table for table in tables if isinstance(table, Sample) and Study.from_table(table) == study]

    def tables_for(self, test: str, stratum: str, study: str | None = None) -> list[StudyTable]:
        """All of a test's tables, or the first of a named study."""
        for where in own_then_shared(stratum):
            if study is None or study in (labels.POOLED, labels.PREDICTED):
                found = self.by_test.get((where, test), [])
            else:
                own = self.named_tables.within(study, where)
                found = [table for table in own if test in table.tests][:1]
            if found:
                return found
        return []
