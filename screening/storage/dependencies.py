"""Which parts of a dataset's results rest on which of its evidence and settings."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from screening.evidence import Evidence, Report, Sample
from screening.labels import LATENT, POOLED, PREDICTED, within
from screening.settings import DatasetSettings, PrevalenceSource, Scenario
from screening.tables import SCENARIO, TABLES

Row = Mapping[str, Any]
SCENARIO_TABLES = [name for name, table in TABLES.items() if SCENARIO in table.keys]
DECISION_TABLES = [name for name in SCENARIO_TABLES if name != "predictive_values"]


class Dependencies(NamedTuple):
    """A part of a table that a correction can move."""

    table: str
    rows: Callable[[Row], bool]
    columns: Collection[str] = ()  # none: whole rows, which may also come and go
    only_with: tuple[str, str] | None = None  # a table and column that must have moved in the same scenario

    def touches(self, table: str, column: str) -> bool:
        """Whether it can move a column. What hangs on another column changes the choice, not the losses."""
        if self.only_with and table != "scenarios":
            return False
        return table == self.table and (not self.columns or column in self.columns)


def where(**choices: Collection[str]) -> Callable[[Row], bool]:
    return lambda row: all(row[column] in wanted for column, wanted in choices.items())


def of_scenarios(names: Collection[str], tables: Collection[str] = SCENARIO_TABLES) -> Iterator[Dependencies]:
    for table in tables if names else ():
        yield Dependencies(table, where(scenario=names))


@dataclass(frozen=True)
class StoredDataset:
    evidence: Evidence
    settings: DatasetSettings

    @cached_property
    def tables(self) -> list[Sample | Report]:
        return [*self.evidence.samples, *self.evidence.reports]

    @cached_property
    def studies(self) -> Counter[tuple[str, str]]:
        """By stratum and test, how many there are."""
        counted: Counter[tuple[str, str]] = Counter()
        for table in self.tables:
            counted.update((table.stratum, test) for test in table.tests if test not in table.repeats)
        return counted

    @cached_property
    def pooled(self) -> set[str]:
        return {test for (_, test), studies in self.studies.items() if studies > 1}

    @cached_property
    def unstudied(self) -> set[str]:
        """Surveyed tests with no study, whose accuracy comes from latent classes or priors."""
        found: set[str] = set()
        for survey in self.evidence.surveys:
            strata = (survey.stratum, "")
            found.update(test for test in survey.tests if not any(self.studies[s, test] for s in strata))
        return found

    @cached_property
    def decisions(self) -> dict[str, Scenario]:
        return {name: one for name, one in self.settings.scenarios.items() if one.wants_decision}

    def models(self, *names: str) -> set[str]:
        """The labels of these fitted models, in every stratum."""
        strata = {table.stratum for table in self.tables} | {s.stratum for s in self.evidence.surveys}
        return {within(name, stratum) for name in names for stratum in strata}

    def offered(self, scenario: Scenario) -> set[str]:
        asked = set(scenario.tests)
        return {test.name for test in self.evidence.tests if not asked or asked & {test.name, test.marker}}

    def surveyed(self, scenario: Scenario) -> set[str]:
        """The tests of the survey from which a scenario takes its prevalence."""
        name = scenario.prevalence.population if isinstance(scenario.prevalence, PrevalenceSource) else None
        found: set[str] = set()
        for survey in self.evidence.surveys:
            if name in (survey.population, survey.name):
                found.update(survey.tests)
        return found

    def using(self, tests: Collection[str]) -> dict[str, Scenario]:
        """The scenarios that rest on the accuracy of any of these tests."""
        scenarios = self.settings.scenarios.items()
        return {name: one for name, one in scenarios if (self.offered(one) | self.surveyed(one)) & set(tests)}

    def is_simulated(self, scenario: Scenario) -> bool:
        """Whether its posterior is draws, and not Dirichlets and Betas."""
        offered = self.offered(scenario)
        pooled = offered & self.pooled and scenario.study in (None, POOLED, PREDICTED)
        samples = [sample for sample in self.evidence.samples if offered & set(sample.tests)]
        gaps = any(any(sample.unverified) or "?" in "".join(sample.patterns) for sample in samples)
        latent = scenario.study == LATENT or offered & self.unstudied
        return bool(pooled or gaps or latent or self.surveyed(scenario))

    def resting_on(self, tests: Collection[str], methods: Collection[str]) -> Iterator[Dependencies]:
        """What surveys, programmes and scenarios make of these tests' accuracy."""
        moved = set(tests)
        surveys = [survey for survey in self.evidence.surveys if moved & set(survey.tests)]
        if any(len(survey.tests) > 1 for survey in surveys):  # one latent class fit may join all the surveys
            surveys = self.evidence.surveys
            moved |= self.unstudied
            yield Dependencies("accuracy", where(study=self.models(LATENT), method=methods))
        if surveys:
            yield Dependencies(
                "prevalence", where(population={survey.name for survey in surveys}, method=methods)
            )
        if self.settings.missed_cases.sensitivity is None:
            yield Dependencies("missed_cases", where(test=moved))
            yield Dependencies("missed_distribution", where(test=moved))
        yield from of_scenarios(self.using(moved))
