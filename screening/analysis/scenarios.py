"""From a scenario's settings to what is believed in it, once for each stratum."""

from typing import NamedTuple

import numpy as np

from screening.analysis import populations, priors, sources
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.measured import Source
from screening.problems import listed
from screening.settings import PrevalenceSource, Scenario
from screening.stats.belief import Belief
from screening.stats.distributions.beta import Beta
from screening.stats.prevalence import correction as prevalence

MOST_TESTS = 15


class Setting(NamedTuple):
    """One scenario in one stratum."""

    scenario: str
    stratum: str
    source: Source
    belief: Belief
    observed_prevalence: float  # for the classical rows
    notes: tuple[str, ...]

    @property
    def keys(self) -> dict[str, str]:
        return {"scenario": self.scenario, "study": self.source.study}


@fitted
def settings(dataset: Dataset) -> list[Setting]:
    return [
        setting
        for name, scenario in dataset.settings.scenarios.items()
        for stratum in _strata(dataset, scenario)
        if (setting := _resolve(dataset, name, scenario, stratum))
    ]


def _strata(dataset: Dataset, scenario: Scenario) -> list[str]:
    tables = [t for t in dataset.tables if scenario.study in (t.study, t.name)] or dataset.tables
    strata = [table.stratum for table in tables] or [survey.stratum for survey in dataset.evidence.surveys]
    if population := getattr(scenario.prevalence, "population", None):
        own = [group.stratum for group in dataset.groups if population in (group[0], group.name)]
        strata = own if any(own) else strata
    return list(dict.fromkeys(filter(None, strata))) or [""]


def _tests(dataset: Dataset, key: str, scenario: Scenario, stratum: str) -> tuple[str, ...]:
    asked = dataset.in_order(
        [t for name in scenario.tests for t in dataset.tests_named(name)] or dataset.markers
    )
    usable = tuple(test for test in asked if sources.has_evidence(dataset, test, stratum, scenario.study))
    lacking = listed(test for test in asked if test not in usable) or "any test"
    where = (f' in the study "{scenario.study}"' if scenario.study else "") + (
        f" for {stratum}" if stratum else ""
    )
    message = f"Nothing{where} gives both the sensitivity and the specificity of {lacking}."
    if not stratum and (not usable or (scenario.tests and usable != asked)):
        raise dataset.refusal(f"{message} Add a study, or informative priors.", key)
    if usable != asked and (stratum or not scenario.study):
        dataset.warn(f"{message} It is left out of this scenario.", key)
    together = [
        [t for t in usable if t in sample.tests]
        for sample in dataset.evidence.samples
        if len(sample.tests) > MOST_TESTS
    ]
    if any(
        priors.count_cells(dataset, tests) > 2**MOST_TESTS
        for tests in [*[usable] * scenario.wants_decision, *together]
    ):
        raise dataset.refusal(
            f"{len(usable)} tests are more than the {MOST_TESTS} that can be searched. "
            "Choose some with this scenario's `tests` key.",
            key,
        )
    return usable


def _resolve(dataset: Dataset, name: str, scenario: Scenario, stratum: str) -> Setting | None:
    key = f"scenarios.{name}"
    tests = _tests(dataset, key, scenario, stratum)
    if not tests:
        return None
    source = sources.accuracy_of(dataset, tests, stratum, scenario.study)
    if block := next((block for block in source.blocks if np.isnan(block.mean).any()), None):
        raise dataset.refusal(
            f"The studies do not identify {listed(block.tests)}. "
            "Leave it out with this scenario's `tests` key.",
            key,
        )
    if not any(block.identifies(test) for block in source.blocks for test in block.tests):
        message = (
            f'"{source.study}" does not identify the accuracy of any test, since some results were never '
            "verified."
        )
        raise dataset.refusal(f"{message} Verify a sample of them, or add another study.", key)
    stated = scenario.prevalence
    if stated is None:
        found = populations.own_prevalence(dataset, source, stratum, key)
    elif not isinstance(stated, PrevalenceSource):
        found = populations.Found(Belief(source.blocks, Beta.known(stated), source.coupled), stated)
    elif stated.population is not None:
        found = populations.named_prevalence(dataset, source, stratum, scenario.study, stated.population, key)
    else:
        assert stated.cases is not None and stated.of
        beta = prevalence.direct(stated.cases, stated.of - stated.cases, dataset.settings.priors.prevalence)
        found = populations.Found(Belief(source.blocks, beta, source.coupled), stated.cases / stated.of)
    if isinstance(found.belief.prevalence, Beta) and not 0 < found.belief.mean_prevalence < 1:
        raise dataset.refusal(
            "With this prior the prevalence would be exactly 0 or 1. Use [1, 1].", "priors.prevalence"
        )
    source = found.source or source
    return Setting(name, stratum, source, found.belief, found.observed, (*source.notes, *found.notes))
