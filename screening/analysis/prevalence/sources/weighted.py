"""Studies with weights, clusters or strata. Surveys with such a design are in `surveys.py`."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from screening.analysis import weighted
from screening.analysis.catalogue import Population
from screening.analysis.prevalence.sources import base
from screening.analysis.prevalence.sources.base import PrevalenceEstimates
from screening.analysis.prevalence.sources.counted import CountedStudies
from screening.analysis.rows import Estimated
from screening.evidence import Sample
from screening.messages.accuracy.models import EFFECTIVE_BETA, KORN_GRAUBARD
from screening.messages.base import Notes
from screening.messages.notes import REPRESENTATIVE
from screening.stats.prevalence.correction import conjugate_posterior
from screening.stats.sampling import korn_graubard


@dataclass(frozen=True)
class WeightedStudies(CountedStudies):
    """Design-based prevalence. The counts are effective ones, so a scenario uses them as any study's."""

    def covers(self, population: Population) -> bool:
        return isinstance(population, Sample) and bool(population.sampling)

    def estimates(self) -> Iterator[PrevalenceEstimates]:
        statements = list(weighted.statements(self.samples, "prevalence"))
        for sample in self.samples:
            if sample.design == "case-control" or not self.covers(sample):
                continue
            diseased = np.repeat([1.0, 0.0], len(sample.patterns))
            everybody = np.ones(len(diseased))
            share = weighted.cell_totals(sample).effective(diseased, everybody, sample.freedom[0], self.level)
            posterior = conjugate_posterior(sum(sample.diseased), sum(sample.healthy), self.prior.prevalence)
            classical = korn_graubard([share], self.level)
            note = Notes(
                weighted.note(sample, share.mean), REPRESENTATIVE if sample.design == "unstated" else None
            )
            estimates = [
                Estimated("posterior", posterior.interval(self.level), EFFECTIVE_BETA, note),
                Estimated("classical", classical.interval, KORN_GRAUBARD, note),
            ]
            apparent = np.array([base.apparent_rate(sample)])
            yield PrevalenceEstimates(
                [sample.name], self._tests([sample]), apparent, estimates, (), statements
            )
