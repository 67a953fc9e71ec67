"""Chooses this stage's sentences for the table `methods`, from what was actually fitted."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from screening.analysis.methods import by_scenario
from screening.analysis.panel import Panel
from screening.analysis.prevalence.predictive_values import PredictiveEstimates
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.prevalence.sources.base import PrevalenceEstimates
from screening.analysis.rows import Estimated
from screening.labels import POOLED, PREDICTED, SAMPLE
from screening.messages.methods import prevalence as sentences
from screening.messages.methods.base import Sentence, Statement
from screening.settings import PrevalenceSource, Scenario


def _has(estimates: Sequence[Estimated], method: str, field: str = "estimate") -> bool:
    return any(one.method == method and np.isfinite(getattr(one.intervals, field)).any() for one in estimates)


def for_populations(
    populations: Sequence[PrevalenceEstimates], scenarios: Mapping[str, Scenario], prior: tuple[float, float]
) -> Iterator[Sentence]:
    for found in populations:
        if _has(found.estimates, "posterior") or _has(found.estimates, "classical"):
            yield from found.statements
    in_scenario = any(not isinstance(one.prevalence, float) for one in scenarios.values())
    if in_scenario or any(_has(found.estimates, "posterior") for found in populations):
        yield sentences.PrevalencePrior(*prior)


def for_predictive_values(found: Sequence[PredictiveEstimates]) -> Iterator[Statement]:
    if not any(_has(one.estimates, "posterior") for one in found):
        return
    in_scenarios = [one for one in found if one.scenario != SAMPLE]
    yield sentences.PredictiveValues(
        posterior_limits=any(_has(one.estimates, "posterior", "lower") for one in found),
        logit_limits=any(_has(one.estimates, "classical", "lower") for one in in_scenarios),
    )


def for_scenarios(
    fits: Sequence[ScenarioFit], scenarios: Mapping[str, Scenario], panel: Panel
) -> Iterator[Sentence]:
    return by_scenario((fit.name, _for_scenario(fit, scenarios[fit.name], panel)) for fit in fits)


def _for_scenario(fit: ScenarioFit, asked: Scenario, panel: Panel) -> Iterator[Statement]:
    yield _prevalence(asked.prevalence)
    if any(origin.is_model(PREDICTED) for origin in fit.origins.values()):
        yield sentences.PredictedAccuracy(fit.transported)
    elif any(origin.is_model(POOLED) for origin in fit.origins.values()):
        yield sentences.SummaryAccuracy()
    joint = [block for block in fit.independent.blocks if len(panel.by_marker(block.tests)) > 1]
    summarised = {test for test, origin in fit.origins.items() if origin.is_model(POOLED, PREDICTED)}
    if any(summarised.intersection(block.tests) for block in joint):
        yield sentences.ProportionalFitting()
    counted = [block for block in fit.independent.blocks if block.prior is not None]
    if any(len(panel.by_marker(block.tests)) < len(block.tests) for block in counted):
        yield sentences.PriorOverGrades()
    if any(block.smoothing for block in joint):
        yield sentences.Shrinkage()
    if len(fit.groups) > 1 and asked.wants_decision:
        yield (
            sentences.AssumedDependence(asked.dependence)
            if asked.dependence
            else sentences.AssumedIndependence()
        )


def _prevalence(stated: float | PrevalenceSource | None) -> Statement:
    if stated is None:
        return sentences.StudyPrevalence()
    if not isinstance(stated, PrevalenceSource):
        return sentences.KnownPrevalence(stated)
    if stated.population is not None:
        return sentences.PopulationPrevalence()
    assert stated.cases is not None and stated.of
    return sentences.CountedPrevalence(stated.cases, stated.of)
