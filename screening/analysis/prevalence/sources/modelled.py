"""Studies in which true status was not seen in everybody, so that their model gives the prevalence."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from screening import labels
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.single_study.sources.base import SampleModel
from screening.analysis.accuracy.single_study.studies import StudyFits
from screening.analysis.catalogue import Population
from screening.analysis.inputs import Inputs
from screening.analysis.panel import Panel
from screening.analysis.prevalence.sources import base
from screening.analysis.prevalence.sources.base import PrevalenceEstimates, Request, ScenarioPosterior
from screening.analysis.rows import Estimated, undefined
from screening.evidence import Sample
from screening.messages.base import Notes
from screening.messages.methods.prevalence import PrevalenceFromModel
from screening.messages.notes import REPRESENTATIVE
from screening.messages.prevalence.scenario_prevalence import TooFewVerified
from screening.problems import refusal
from screening.stats.distributions.beta import Intervals
from screening.stats.joint_posterior import JointPosterior
from screening.stats.mixture import likelihood


@dataclass(frozen=True)
class ModelledStudies:
    studies: StudyFits
    panel: Panel
    level: float

    @classmethod
    def from_inputs(cls, inputs: Inputs, lookup: AccuracyLookup) -> Self:
        return cls(lookup.measured.studies, inputs.panel, inputs.project.level)

    def covers(self, population: Population) -> bool:
        return isinstance(population, Sample) and self.studies.model_of(population) is not None

    def estimates(self) -> Iterator[PrevalenceEstimates]:
        for model in self.studies.models:
            if model.corrects_status and model.sample.design != "case-control":
                yield self._from_model(model)

    def _from_model(self, model: SampleModel) -> PrevalenceEstimates:
        sample = model.sample
        fit = model.fit_for(sample.tests[:1])
        assert fit.best
        classical = posterior = undefined(1)
        if fit.identifies_prevalence:
            verified = np.array([sum(sample.diseased) + sum(sample.healthy)])
            if not model.trusts_reference:  # an estimate that was cut back to 0 or 1 gets no limits
                verified = np.full(1, np.nan)
            classical = likelihood.proportion(fit.best.prevalence.T, verified, self.level)[0].interval
            draws = fit.draws.state.prevalence.T
            posterior = Intervals.around(draws.mean(), draws, self.level)
        note = Notes(
            model.assumption(fit) if fit.identifies_prevalence else model.why_unidentified,
            REPRESENTATIVE if sample.design == "unstated" else None,
        )
        return PrevalenceEstimates(
            [sample.name],
            labels.together(self.panel.in_order(sample.tests)),
            np.array([base.apparent_rate(sample)]),
            [
                Estimated("classical", classical, model.names.classical, note),
                Estimated("posterior", posterior, model.names.posterior, note),
            ],
            statements=[PrevalenceFromModel()],
        )

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        assert isinstance(population, Sample)
        model, accuracy = self.studies.model_of(population), request.accuracy
        assert model
        fit = model.fit_for(
            [test for test in population.tests if test in accuracy.origins] or population.tests[:1]
        )
        assert fit.best
        if not fit.identifies_prevalence:
            raise refusal(TooFewVerified(population.name), request.key)
        posterior = JointPosterior(accuracy.blocks, fit.draws.state.prevalence[0], coupled=True)
        notes = Notes(base.design_notes(population), model.assumption(fit))
        return ScenarioPosterior(posterior, fit.best.prevalence[0, 0], accuracy, notes)
