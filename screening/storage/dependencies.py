"""Which of a stored dataset's tests are pooled or surveyed, and which scenarios depend on which tests."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from screening.evidence import Evidence, Report, Sample
from screening.labels import LATENT, POOLED, PREDICTED, within
from screening.settings import DatasetSettings, PrevalenceSource, Scenario


@dataclass(frozen=True)
class StoredDataset:
    evidence: Evidence
    settings: DatasetSettings

    @cached_property
    def tables(self) -> list[Sample | Report]:
        return [*self.evidence.samples, *self.evidence.reports]

    @cached_property
    def studies(self) -> Counter[tuple[str, str]]:
        """The number of studies, by stratum and test."""
        counted: Counter[tuple[str, str]] = Counter()
        for table in self.tables:
            counted.update((table.stratum, test) for test in table.tests if test not in table.repeats)
        return counted

    @cached_property
    def pooled(self) -> set[str]:
        """The tests with more than one study in a stratum."""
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

    def candidates(self, scenario: Scenario) -> set[str]:
        """The tests that a scenario's strategies may use."""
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
        """The scenarios that depend on the accuracy of any of these tests."""
        scenarios = self.settings.scenarios.items()
        return {
            name: one for name, one in scenarios if (self.candidates(one) | self.surveyed(one)) & set(tests)
        }

    def is_simulated(self, scenario: Scenario) -> bool:
        """Whether its posterior is simulated, and not a Dirichlet or Beta in closed form."""
        candidates = self.candidates(scenario)
        pooled = candidates & self.pooled and scenario.study in (None, POOLED, PREDICTED)
        samples = [sample for sample in self.evidence.samples if candidates & set(sample.tests)]
        gaps = any(any(sample.unverified) or "?" in "".join(sample.patterns) for sample in samples)
        latent = scenario.study == LATENT or candidates & self.unstudied
        return bool(pooled or gaps or latent or self.surveyed(scenario))
