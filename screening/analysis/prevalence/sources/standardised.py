"""Populations whose strata were surveyed apart, and are weighted by their sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.catalogue import Population
from screening.analysis.inputs import Inputs
from screening.analysis.notes import for_each, noted
from screening.analysis.prevalence.sources.base import PrevalenceEstimates, Request, ScenarioPosterior
from screening.analysis.prevalence.sources.surveys import CorrectedSurveys
from screening.analysis.rows import Estimated
from screening.evidence import Standard, Survey
from screening.messages.base import Notes
from screening.messages.methods.prevalence import Standardisation
from screening.messages.prevalence import models
from screening.messages.prevalence.scenario_prevalence import AdviceForWholePopulation
from screening.messages.prevalence.surveys import Standardised, StrataDifferInAccuracy
from screening.problems import refusal
from screening.stats.distributions.beta import floats
from screening.stats.prevalence.standardisation import effective_counts


@dataclass(frozen=True)
class StandardisedPopulations:
    """Direct standardisation. Each is corrected as one survey of its effective size, with one Se and Sp."""

    standards: Sequence[Standard]
    surveys: CorrectedSurveys

    @classmethod
    def from_inputs(cls, inputs: Inputs, lookup: AccuracyLookup) -> Self:
        for standard in inputs.evidence.standards:
            _require_one_accuracy(standard, lookup)
        return cls(inputs.evidence.standards, CorrectedSurveys.from_inputs(inputs, lookup))

    def covers(self, population: Population) -> bool:
        return isinstance(population, Standard)

    def estimates(self) -> Iterator[PrevalenceEstimates]:
        for standard in self.standards:
            survey = _as_survey(standard)
            for found in replace(self.surveys, surveys=[survey]).estimates():
                estimates = [_as_standardised(one, Notes(_note(standard, survey))) for one in found.estimates]
                yield found._replace(estimates=estimates, statements=[*found.statements, Standardisation()])

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        assert isinstance(population, Standard)
        survey = _as_survey(population)
        found = self.surveys.for_scenario(survey, request)
        return found._replace(
            notes=Notes(*found.notes, _note(population, survey), AdviceForWholePopulation())
        )


def _as_survey(standard: Standard) -> Survey:
    counts = floats(standard.positive), floats(standard.tested), floats(standard.sizes)
    positive, tested = effective_counts(*counts)
    return Survey(standard.population, "", (standard.test,), ("+", "-"), (positive, tested - positive))


def _note(standard: Standard, survey: Survey) -> Standardised:
    tested, effective_size = round(sum(standard.tested)), round(sum(survey.counts))
    return Standardised(len(standard.strata), sum(standard.sizes), tested, effective_size)


def _as_standardised(estimated: Estimated, note: Notes) -> Estimated:
    own = estimated.note if isinstance(estimated.note, np.ndarray) else for_each(1, estimated.note)
    model = models.standardised(str(estimated.model))
    return estimated._replace(model=model, note=noted(own, np.ones(1, bool), note))


def _require_one_accuracy(standard: Standard, lookup: AccuracyLookup) -> None:
    studied = lookup.measured.catalogue.by_test
    own = [stratum for stratum in standard.strata if (stratum, standard.test) in studied]
    for stratum in standard.strata:
        if stratum in lookup.latent and standard.test in lookup.latent[stratum].tests:
            own.append(stratum)
    if own:
        raise refusal(StrataDifferInAccuracy(standard.population, standard.test, own), "by")
