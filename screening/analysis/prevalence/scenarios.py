"""The joint posterior of prevalence and accuracy in each scenario, once for each stratum."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from screening.analysis import size_limits
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.single_study.sources import chosen
from screening.analysis.catalogue import Catalogue, Study
from screening.analysis.prevalence import alternative_accuracy, dependence, populations, usable_tests
from screening.analysis.prevalence.sources.base import PopulationSource, Request, ScenarioPosterior
from screening.analysis.strategies import stated_strategies
from screening.evidence import Standard
from screening.labels import LATENT
from screening.messages.base import Notes
from screening.messages.notes import GuessedTests
from screening.messages.prevalence import scenarios as messages
from screening.messages.prevalence.scenario_prevalence import PrevalenceAtBoundary
from screening.problems import InputError, Problem, at_key, refusal
from screening.settings import PrevalenceSource, Scenario
from screening.stats.dependence import joined
from screening.stats.distributions.beta import Array, Beta
from screening.stats.joint_posterior import JointPosterior


@dataclass(frozen=True)
class ScenarioFit:
    """One scenario in one stratum."""

    name: str
    stratum: str
    study: Study
    origins: Mapping[str, Study]  # by test
    posterior: JointPosterior
    observed_prevalence: float  # for the classical rows
    notes: Notes
    independent: JointPosterior  # the posterior before any `dependence`
    groups: Sequence[tuple[str, ...]]  # of tests; nobody had tests from two groups
    uniform_rates: Mapping[str, Array]  # by test, its rates of positives under a uniform prior
    rates_elsewhere: Mapping[str, Array]  # by test, its rates of positives in another setting
    transported: bool = False  # whether tests with one study were transported to a new setting

    @property
    def keys(self) -> dict[str, str]:
        return {"scenario": self.name, "study": self.study.label}


def fit(
    scenarios: Mapping[str, Scenario], lookup: AccuracyLookup, sources: Sequence[PopulationSource]
) -> tuple[list[ScenarioFit], list[Problem]]:
    fits: list[ScenarioFit] = []
    warnings: list[Problem] = []
    for name, scenario in scenarios.items():
        strata = _strata(scenario, lookup.measured.catalogue)
        tests_by_stratum, left_out = usable_tests.by_stratum(name, scenario, strata, lookup)
        warnings += left_out
        for stratum, tests in tests_by_stratum.items():
            request = _request(f"scenarios.{name}", scenario, tests, stratum, lookup)
            found = populations.for_scenario(scenario.prevalence, request, lookup, sources)
            if isinstance(found.posterior.prevalence, Beta) and not 0 < found.posterior.mean_prevalence < 1:
                raise refusal(PrevalenceAtBoundary(), "priors.prevalence")
            warnings += [*found.accuracy.warnings, *found.warnings]
            fitted = _fitted(name, stratum, scenario, found, lookup)
            if scenario.dependence and len(fitted.groups) < 2:
                latent_class = any(origin.is_model(LATENT) for origin in fitted.origins.values())
                warnings.append(at_key(messages.DependenceUnused(latent_class), f"{request.key}.dependence"))
            fits.append(fitted)
    return fits, warnings


def _request(
    key: str, scenario: Scenario, tests: Sequence[str], stratum: str, lookup: AccuracyLookup
) -> Request:
    """Refuses a scenario whose stated strategies need other tests, or whose accuracy is not identified."""
    if errors := list(stated_strategies.errors(key, scenario, tests, lookup.measured.prior.panel)):
        raise InputError(*errors)
    accuracy = lookup.accuracy_of(tests, stratum, scenario.study)
    for block in accuracy.blocks:
        if np.isnan(block.mean).any():
            raise refusal(messages.TestsNotIdentified(block.tests), key)
    if not any(block.identifies(test) for block in accuracy.blocks for test in block.tests):
        raise refusal(messages.NoTestIdentified(accuracy.study.label), key)
    return Request(key, stratum, scenario.study, accuracy)


def _fitted(
    name: str, stratum: str, scenario: Scenario, found: ScenarioPosterior, lookup: AccuracyLookup
) -> ScenarioFit:
    measured, origins = lookup.measured, found.accuracy.origins
    panel = measured.prior.panel
    posterior = independent = found.posterior
    notes = (*found.accuracy.notes, *found.notes)
    choices = measured.catalogue.evidence.chosen
    notes += tuple(chosen.note(choice) for choice in choices if choice.test in posterior.tests)
    guessed = {test.name for test in measured.catalogue.evidence.tests if test.guessed}
    if not scenario.tests and guessed.intersection(posterior.tests):
        notes = (GuessedTests(), *notes)
    groups = dependence.groups(independent, origins, measured.catalogue, panel)
    if scenario.dependence and len(groups) > 1:
        if panel.count_cells(panel.in_order(posterior.tests)) > size_limits.MOST_CELLS:
            too_many = messages.TooManyTestsForDependence(size_limits.MOST_TESTS)
            raise refusal(too_many, f"scenarios.{name}.dependence")
        posterior = joined(independent, groups, scenario.dependence)
        kept = [note for note in notes if note != found.accuracy.independence]
        notes = (*kept, *dependence.notes(independent, groups, scenario.dependence))
    uniform, elsewhere = {}, {}
    if scenario.wants_decision:
        # Where a cut-off was chosen, the counts as observed would bring its optimism back.
        sources = [one for one in measured.studies.sources if not isinstance(one, chosen.CrossValidated)]
        counted = [tables for source in sources for tables in source.two_by_twos]
        uniform = alternative_accuracy.under_uniform_prior(independent, origins, counted, measured.prior)
        elsewhere = alternative_accuracy.in_another_setting(independent, origins)
    return ScenarioFit(
        name,
        stratum,
        found.accuracy.study,
        origins,
        posterior,
        found.observed_prevalence,
        Notes(*notes),
        independent,
        groups,
        uniform,
        elsewhere,
        found.accuracy.transported,
    )


def _strata(scenario: Scenario, catalogue: Catalogue) -> list[str]:
    """The strata in which a scenario is analysed, or only "" if there are none."""
    tables = catalogue.named_tables.anywhere(scenario.study) if scenario.study else []
    strata = [table.stratum for table in tables] or catalogue.strata
    if isinstance(scenario.prevalence, PrevalenceSource) and scenario.prevalence.population is not None:
        named = catalogue.named_populations.anywhere(scenario.prevalence.population)
        if any(isinstance(population, Standard) for population in named):
            return [""]  # the whole population, and not each of its strata
        own = [population.stratum for population in named]
        strata = own if any(own) else strata
    return list(dict.fromkeys(filter(None, strata))) or [""]
