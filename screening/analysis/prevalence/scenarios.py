"""From a scenario's settings to what is believed in it, once for each stratum."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from screening.analysis import size_limits
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.joint.measured import JointAccuracy
from screening.analysis.accuracy.single_study.sources import chosen
from screening.analysis.catalogue import Catalogue, Study
from screening.analysis.prevalence import alternative_accuracy, dependence, populations
from screening.analysis.prevalence.sources.base import PopulationSource, Request, ScenarioPosterior
from screening.analysis.strategies import stated_strategies
from screening.evidence import Standard
from screening.messages.base import Notes
from screening.messages.grammar import listed
from screening.messages.notes import GuessedTests
from screening.problems import InputError, Problem, refusal, warning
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
    groups: Sequence[tuple[str, ...]]  # of tests; nobody had tests of two
    uniform_rates: Mapping[str, Array]  # by test, its rates of positives under a uniform prior
    rates_elsewhere: Mapping[str, Array]  # and in another setting
    carried: bool = False  # whether tests with one study were carried to a new setting

    @property
    def keys(self) -> dict[str, str]:
        return {"scenario": self.name, "study": self.study.label}


def fit(
    scenarios: Mapping[str, Scenario], lookup: AccuracyLookup, sources: Sequence[PopulationSource]
) -> tuple[list[ScenarioFit], list[Problem]]:
    fits: list[ScenarioFit] = []
    warnings: list[Problem] = []
    for name, scenario in scenarios.items():
        key = f"scenarios.{name}"
        for stratum in _strata(scenario, lookup.measured.catalogue):
            tests, left_out = _tests(name, scenario, stratum, lookup)
            warnings += left_out
            if not tests:
                continue
            if lacking := list(stated_strategies.problems(key, scenario, tests, lookup.measured.prior.panel)):
                raise InputError(*lacking)
            accuracy = lookup.accuracy_of(tests, stratum, scenario.study)
            _require_identified(key, accuracy)
            request = Request(key, stratum, scenario.study, accuracy)
            found = populations.for_scenario(scenario.prevalence, request, lookup, sources)
            if isinstance(found.posterior.prevalence, Beta) and not 0 < found.posterior.mean_prevalence < 1:
                message = "With this prior the prevalence would be exactly 0 or 1. Use [1, 1]."
                raise refusal(message, "priors.prevalence")
            accuracy = found.accuracy
            warnings += [*accuracy.warnings, *found.warnings]
            fitted = _fitted(name, stratum, scenario, found, lookup)
            if scenario.dependence and len(fitted.groups) < 2:
                warnings.append(warning(dependence.no_effect(fitted.origins), f"{key}.dependence"))
            fits.append(fitted)
    return fits, warnings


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
            message = f"It can join at most {size_limits.MOST_TESTS} tests. Choose some with this scenario's `tests` key."
            raise refusal(message, f"scenarios.{name}.dependence")
        posterior = joined(independent, groups, scenario.dependence)
        kept = [note for note in notes if Notes(note) != Notes(found.accuracy.independence)]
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
        found.accuracy.carried,
    )


def _strata(scenario: Scenario, catalogue: Catalogue) -> list[str]:
    tables = catalogue.named_tables.anywhere(scenario.study) if scenario.study else []
    strata = [table.stratum for table in tables] or catalogue.strata
    if isinstance(scenario.prevalence, PrevalenceSource) and scenario.prevalence.population is not None:
        named = catalogue.named_populations.anywhere(scenario.prevalence.population)
        if any(isinstance(population, Standard) for population in named):
            return [""]  # the whole population, and not each of its strata
        own = [population.stratum for population in named]
        strata = own if any(own) else strata
    return list(dict.fromkeys(filter(None, strata))) or [""]


def _tests(
    scenario_name: str, scenario: Scenario, stratum: str, lookup: AccuracyLookup
) -> tuple[tuple[str, ...], list[Problem]]:
    """The tests on offer whose accuracy is known, and a warning about the others."""
    panel = lookup.measured.prior.panel
    evidence, key = lookup.measured.catalogue.evidence, f"scenarios.{scenario_name}"
    asked = size_limits.offered(scenario_name, scenario, evidence, panel)
    usable = tuple(test for test in asked if lookup.has_evidence(test, stratum, scenario.study))

    lacking = listed(panel.in_order(set(asked) - set(usable))) or "any test"
    in_study = f' in the study "{scenario.study}"' if scenario.study else ""
    for_stratum = f" for {stratum}" if stratum else ""
    message = f"Nothing{in_study}{for_stratum} gives both the sensitivity and the specificity of {lacking}."
    if not asked and evidence.grades:
        raise refusal(
            f"{message} A marker needs a cut-off: under `cutoffs`, give one, or youden, or best.", key
        )
    switched_off = bool(lookup.unfitted.intersection(asked).difference(usable))
    if switched_off:
        message += " With `latent_class: false` no model estimates them, and agreement is not accuracy."
    if (switched_off or not stratum) and (not usable or (scenario.tests and usable != asked)):
        raise refusal(f"{message} Add a study, or informative priors.", key)

    if too_many := size_limits.excess(scenario, usable, lookup.measured.catalogue.given_together, panel):
        raise refusal(too_many, key)
    unexpected = usable != asked and (stratum or not scenario.study)
    return usable, [warning(f"{message} It is left out of this scenario.", key)] if unexpected else []


def _require_identified(key: str, accuracy: JointAccuracy) -> None:
    for block in accuracy.blocks:
        if np.isnan(block.mean).any():
            remedy = "Leave it out with this scenario's `tests` key."
            raise refusal(f"The studies do not identify {listed(block.tests)}. {remedy}", key)
    if not any(block.identifies(test) for block in accuracy.blocks for test in block.tests):
        raise refusal(
            f'"{accuracy.study.label}" does not identify the accuracy of any test, since some results were '
            "never verified. Verify a sample of them, or add another study.",
            key,
        )
