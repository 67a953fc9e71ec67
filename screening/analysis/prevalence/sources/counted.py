"""Studies in which everybody's true status was seen."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from screening import labels
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.single_study.studies import StudyFits
from screening.analysis.catalogue import Population
from screening.analysis.inputs import Inputs
from screening.analysis.notes import for_each, noted
from screening.analysis.prevalence.sources import base
from screening.analysis.prevalence.sources.base import PrevalenceEstimates, Request, ScenarioPosterior
from screening.analysis.priors import Prior
from screening.analysis.rows import Estimated
from screening.evidence import Sample
from screening.messages.accuracy.models import CLOPPER_PEARSON
from screening.messages.methods.prevalence import ShareOfCases
from screening.messages.notes import REPRESENTATIVE
from screening.messages.prevalence import models
from screening.messages.prevalence.studies import SameStatusForAll
from screening.stats.distributions.beta import Observed
from screening.stats.joint_posterior import JointPosterior
from screening.stats.prevalence.correction import conjugate_posterior


@dataclass(frozen=True)
class CountedStudies:
    samples: Sequence[Sample]
    studies: StudyFits
    prior: Prior
    level: float

    @classmethod
    def from_inputs(cls, inputs: Inputs, lookup: AccuracyLookup) -> Self:
        return cls(inputs.evidence.samples, lookup.measured.studies, inputs.prior, inputs.project.level)

    def covers(self, population: Population) -> bool:
        if not isinstance(population, Sample) or population.sampling:
            return False
        model = self.studies.model_of(population)
        return model is None or not model.corrects_status

    def estimates(self) -> Iterator[PrevalenceEstimates]:
        """Each study's share of cases. Its tables with the same totals are taken to be the same people."""
        same_people: dict[tuple[str, float, float], list[Sample]] = defaultdict(list)
        for sample in self.samples:
            if sample.design != "case-control" and self.covers(sample):
                same_people[sample.name, sum(sample.diseased), sum(sample.healthy)].append(sample)
        if not same_people:
            return
        groups = list(same_people.values())
        diseased, healthy = np.array([key[1:] for key in same_people]).T
        posterior = conjugate_posterior(diseased, healthy, self.prior.prevalence).interval(self.level)
        classical = Observed.binomial(diseased, diseased + healthy, self.level).interval

        unstated = np.array([group[0].design == "unstated" for group in groups])
        note = noted(for_each(len(groups)), unstated, REPRESENTATIVE)
        note = noted(note, diseased * healthy == 0, SameStatusForAll())
        yield PrevalenceEstimates(
            [name for name, _, _ in same_people],
            [self._tests(group) for group in groups],
            np.array([base.apparent_rate(group[0]) if len(group) == 1 else np.nan for group in groups]),
            [
                Estimated("posterior", posterior, models.BETA, note),
                Estimated("classical", classical, CLOPPER_PEARSON, note),
            ],
            statements=[ShareOfCases()],
        )

    def _tests(self, samples: Sequence[Sample]) -> str:
        if len(samples) == 1 and len(samples[0].tests) == 1:
            return labels.together(samples[0].tests)
        return labels.together(self.prior.panel.in_order(test for sample in samples for test in sample.tests))

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        assert isinstance(population, Sample)
        diseased, healthy, accuracy = sum(population.diseased), sum(population.healthy), request.accuracy
        prevalence = conjugate_posterior(diseased, healthy, self.prior.prevalence)
        posterior = JointPosterior(accuracy.blocks, prevalence, accuracy.coupled)
        return ScenarioPosterior(
            posterior, diseased / (diseased + healthy), accuracy, base.design_notes(population)
        )
