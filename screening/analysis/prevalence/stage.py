"""Stage 2: from surveys and studies, and the tests' accuracy, to prevalence and predictive values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from screening.analysis import methods, study_table
from screening.analysis.accuracy import stage as accuracy_stage
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.stage import AccuracyFit
from screening.analysis.catalogue import Study
from screening.analysis.inputs import Inputs
from screening.analysis.prevalence import (
    predictive_values,
    scenarios,
    shrunk_prior,
    stated_ranges,
    statements,
)
from screening.analysis.prevalence.predictive_values import PredictiveEstimates
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.prevalence.sources import (
    counted,
    latent,
    modelled,
    pooled_specimens,
    standardised,
    surveys,
    weighted,
)
from screening.analysis.prevalence.sources.base import PopulationSource, PrevalenceEstimates
from screening.analysis.rows import Rows, estimate_rows
from screening.problems import Problem

# A scenario takes its prevalence from the first source that covers its population.
SOURCES: tuple[Callable[[Inputs, AccuracyLookup], PopulationSource], ...] = (
    counted.CountedStudies.from_inputs,
    weighted.WeightedStudies.from_inputs,
    modelled.ModelledStudies.from_inputs,
    latent.LatentPopulations.from_inputs,
    surveys.CorrectedSurveys.from_inputs,
    pooled_specimens.PooledSpecimens.from_inputs,
    standardised.StandardisedPopulations.from_inputs,
)


@dataclass(frozen=True)
class PrevalenceFit:
    populations: list[PrevalenceEstimates]
    scenarios: list[ScenarioFit]
    predictive_values: list[PredictiveEstimates]
    models: list[Study]  # such as `pooled`, of this stage and the one before
    warnings: list[Problem]


def fit(inputs: Inputs, accuracy: AccuracyFit) -> PrevalenceFit:
    lookup, prior, level = accuracy.lookup(inputs), inputs.prior, inputs.project.level
    sources = [source(inputs, lookup) for source in SOURCES]
    populations = [estimates for source in sources for estimates in source.estimates()]
    fitted, scenario_warnings = scenarios.fit(inputs.settings.scenarios, lookup, sources)
    if inputs.project.seed and not all(scenario.posterior.exact for scenario in fitted):
        fitted, scenario_warnings = _without_seed(inputs)

    predictive: list[PredictiveEstimates] = []
    for tables in accuracy.studies.counted:
        predictive += predictive_values.in_counted(tables, prior.prevalence, level)
    for model in accuracy.studies.models:
        predictive += predictive_values.in_modelled(model, inputs.panel, level)
    for scenario in fitted:
        predictive += predictive_values.in_scenario(scenario, lookup.classical, inputs.panel, inputs.project)

    warnings = [problem for estimates in populations for problem in estimates.warnings]
    warnings += stated_ranges.warnings(inputs.settings.scenarios)
    warnings += scenario_warnings
    warnings += shrunk_prior.unused(prior, [scenario.posterior for scenario in fitted])
    models = [*accuracy.models, *(scenario.study for scenario in fitted if scenario.study.fitted)]
    return PrevalenceFit(populations, fitted, predictive, models, warnings)


def _without_seed(inputs: Inputs) -> tuple[list[ScenarioFit], list[Problem]]:
    """Fits the scenarios again with the seed 0, so that the user's seed cannot change the advice."""
    inputs = replace(inputs, project=inputs.project.model_copy(update={"seed": 0}))
    lookup = accuracy_stage.fit(inputs).lookup(inputs)
    return scenarios.fit(inputs.settings.scenarios, lookup, [source(inputs, lookup) for source in SOURCES])


def tables(inputs: Inputs, fit: PrevalenceFit) -> Iterator[Rows]:
    for found in fit.populations:
        subjects = {"population": found.populations, "test": found.tests, "apparent": found.apparent}
        yield estimate_rows("prevalence", subjects, found.estimates)
    for values in fit.predictive_values:
        subjects = {"study": values.studies, "test": values.tests, "scenario": values.scenario}
        yield estimate_rows("predictive_values", subjects, values.estimates)
    yield study_table.table(inputs.evidence, fit.models)
    asked = inputs.settings.scenarios
    sentences = [
        *statements.for_populations(fit.populations, asked, inputs.prior.prevalence),
        *statements.for_predictive_values(fit.predictive_values),
        *statements.for_scenarios(fit.scenarios, asked, inputs.panel),
    ]
    yield from methods.table(sentences, inputs.project.seed)
