"""Surveys that are part of a latent class fit, which gives their prevalence too."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from screening import labels
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.catalogue import Population
from screening.analysis.inputs import Inputs
from screening.analysis.panel import Panel
from screening.analysis.prevalence import survey_counts
from screening.analysis.prevalence.sources.base import PrevalenceEstimates, Request, ScenarioPosterior
from screening.analysis.rows import Estimated
from screening.stats.distributions.beta import Intervals
from screening.stats.joint_posterior import JointPosterior
from screening.stats.mixture import likelihood


@dataclass(frozen=True)
class LatentPopulations:
    lookup: AccuracyLookup
    panel: Panel
    level: float

    @classmethod
    def from_inputs(cls, inputs: Inputs, lookup: AccuracyLookup) -> Self:
        return cls(lookup, inputs.panel, inputs.project.level)

    def covers(self, population: Population) -> bool:
        classes = self.lookup.latent.get(population.stratum)
        return classes is not None and population in classes.surveys

    def estimates(self) -> Iterator[PrevalenceEstimates]:
        for classes in self.lookup.latent.values():
            names = [survey.name for survey in classes.surveys]
            tests = [labels.together(self.panel.in_order(survey.tests)) for survey in classes.surveys]
            apparent = np.array([survey_counts.apparent_rate(survey) for survey in classes.surveys])
            models, draws = classes.estimates.models, classes.fit.draws.state.prevalence.T
            posterior = Intervals.around(draws.mean(axis=0), draws, self.level)
            methods = [Estimated("posterior", posterior, models.posterior, classes.note)]
            if classes.fit.best:
                classical, _ = likelihood.proportion(
                    classes.fit.best.prevalence.T, classes.people, self.level
                )
                methods.append(Estimated("classical", classical.interval, models.classical, classes.note))
            for estimated in methods:
                yield PrevalenceEstimates(names, tests, apparent, [estimated])

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        classes, accuracy = self.lookup.latent[population.stratum], request.accuracy
        place, fit = classes.surveys.index(population), classes.fit
        if request.study in (None, labels.LATENT):
            accuracy = self.lookup.from_latent(classes, list(accuracy.origins), request.stratum)
        posterior = JointPosterior(accuracy.blocks, fit.draws.state.prevalence[place], coupled=True)
        observed = fit.best.prevalence[place, 0] if fit.best else np.nan
        return ScenarioPosterior(posterior, observed, accuracy, classes.note)
