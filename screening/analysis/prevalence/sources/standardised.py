"""Populations whose strata were surveyed apart, and are weighted by their sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.catalogue import Population
from screening.analysis.inputs import Inputs
from screening.analysis.methods import said
from screening.analysis.notes import for_each, noted
from screening.analysis.prevalence.sources.base import PrevalenceEstimates, Request, ScenarioPosterior
from screening.analysis.prevalence.sources.surveys import CorrectedSurveys
from screening.analysis.rows import Estimated
from screening.evidence import Standard, Survey
from screening.messages import literature
from screening.messages.base import Notes
from screening.messages.grammar import listed
from screening.problems import refusal
from screening.stats.distributions.beta import floats
from screening.stats.prevalence.standardisation import effective_counts

_HOW = said(
    "standardisation",
    "the strata's rates of positives were weighted by their sizes in the population, and that rate was "
    "corrected at its effective sample size",
    literature.KORN_GRAUBARD,
)


@dataclass(frozen=True)
class StandardisedPopulations:
    """Each is corrected once, as the simple survey that is as precise. So there is one prior, Se and Sp."""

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
                described = [_described(one, Notes(_note(standard, survey))) for one in found.estimates]
                yield found._replace(estimates=described, statements=[*found.statements, _HOW])

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        assert isinstance(population, Standard)
        survey = _as_survey(population)
        found = self.surveys.for_scenario(survey, request)
        whole = "The advice is for the whole population; a stratum's own may differ."
        return found._replace(notes=Notes(*found.notes, _note(population, survey), whole))


def _as_survey(standard: Standard) -> Survey:
    counts = floats(standard.positive), floats(standard.tested), floats(standard.sizes)
    positive, tested = effective_counts(*counts)
    return Survey(standard.population, "", (standard.test,), ("+", "-"), (positive, tested - positive))


def _note(standard: Standard, survey: Survey) -> str:
    strata = f"{len(standard.strata)} strata" if len(standard.strata) > 1 else "one stratum"
    return (
        f"Standardised over {strata}, with a total size of {sum(standard.sizes):,.12g}. "
        f"The {sum(standard.tested):,.0f} tested count as a simple sample of {sum(survey.counts):,.0f}."
    )


def _described(estimated: Estimated, note: Notes) -> Estimated:
    own = estimated.note if isinstance(estimated.note, np.ndarray) else for_each(1, estimated.note)
    model = f"Standardised; {estimated.model}" if estimated.model else ""
    return estimated._replace(model=model, note=noted(own, np.ones(1, bool), note))


def _require_one_accuracy(standard: Standard, lookup: AccuracyLookup) -> None:
    studied = lookup.measured.catalogue.by_test
    own = [stratum for stratum in standard.strata if (stratum, standard.test) in studied]
    for stratum in standard.strata:
        if stratum in lookup.latent and standard.test in lookup.latent[stratum].tests:
            own.append(stratum)
    if own:
        raise refusal(
            f'"{standard.population}" cannot be standardised: its strata must share one sensitivity and '
            f"specificity, but {standard.test} has its own in {listed(own)}. Give one accuracy for all, by "
            "leaving the strata's column out of that table, or list the sizes under `columns.ignore`.",
            "by",
        )
