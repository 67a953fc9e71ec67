"""Samples with weights, clusters or strata: each measure at its effective sample size (Korn–Graubard)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from screening.analysis import weighted
from screening.analysis.accuracy.single_study.sources.base import Measurement, SampleModel, TwoByTwos
from screening.analysis.accuracy.single_study.sources.counts import complete_counts
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import StudyTable
from screening.analysis.inputs import Inputs
from screening.analysis.notes import objects
from screening.analysis.panel import Combination, Panel, columns, signs
from screening.analysis.priors import Prior
from screening.evidence import Sample
from screening.messages.accuracy.models import WEIGHTED
from screening.messages.methods.base import Statement
from screening.problems import Problem
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import Block
from screening.stats.sampling import WeightedMean, korn_graubard


class _Cells:
    """A sample's cells: its patterns among the diseased, and then among the healthy."""

    def __init__(self, sample: Sample, level: float) -> None:
        self.sample, self.level = sample, level
        self.sums = weighted.cell_totals(sample)
        self.results = np.tile(signs(sample.patterns), (2, 1))
        self.tested = np.asarray((self.results >= 0).all(axis=1))
        diseased = np.arange(len(self.results)) < len(sample.patterns)
        self.by_status = diseased & self.tested, ~diseased & self.tested

    def positive(self, combination: Combination) -> Array:
        return combination.positive(self.sample.tests, self.results == 1)

    def in_status(self, score: Array, status: int) -> WeightedMean:
        return self.sums.effective(score, self.by_status[status], self.sample.freedom[1 + status], self.level)

    def among(self, score: Array, domain: Array) -> WeightedMean:
        return self.sums.effective(score, domain & self.tested, self.sample.freedom[0], self.level)


class _Measures(NamedTuple):
    sensitivity: WeightedMean
    specificity: WeightedMean
    correlation: float  # of those two, which may share clusters
    ppv: WeightedMean
    npv: WeightedMean
    positive_rate: WeightedMean


def _measures(cells: _Cells, combination: Combination) -> _Measures:
    positive, (diseased, healthy) = cells.positive(combination), cells.by_status
    slopes = cells.sums.slopes(positive, diseased), cells.sums.slopes(~positive, healthy)
    return _Measures(
        sensitivity=cells.in_status(positive, 0),
        specificity=cells.in_status(~positive, 1),
        correlation=cells.sums.correlation(*slopes),
        ppv=cells.among(diseased, positive),
        npv=cells.among(healthy, ~positive),
        positive_rate=cells.among(positive, cells.tested),
    )


def _scaled(counts: Array, size: float) -> Array:
    return counts * size / counts.sum() if size else 0 * counts


def paired_counts(panel: Panel, sample: Sample, pair: Sequence[str], status: int, level: float) -> Array:
    """A pair's four cells, scaled to the effective sample size of the two tests' difference."""
    cells = _Cells(sample, level)
    first, second = cells.results[:, columns(pair, sample.tests)].T
    size = cells.in_status(first - second, status).capped
    return _scaled(complete_counts(panel, sample, pair)[status], size)


@dataclass(frozen=True)
class WeightedSamples:
    two_by_twos: Sequence[TwoByTwos]
    estimates: Sequence[AccuracyEstimates]
    prior: Prior
    level: float
    models: Sequence[SampleModel] = ()
    warnings: Sequence[Problem] = ()
    statements: Sequence[Statement] = ()

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        return isinstance(table, Sample) and bool(table.sampling)

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement:
        """The Dirichlet posterior. It has one size by status: the effective one of the least precise test."""
        assert isinstance(table, Sample)
        panel, cells = self.prior.panel, _Cells(table, self.level)
        positives = [cells.positive(Combination((test,))) for test in tests]
        people = complete_counts(panel, table, tests)[:2]
        for status in (0, 1):
            size = min(cells.in_status(positive, status).capped for positive in positives)
            people[status] = _scaled(people[status], size)
        prior = self.prior.weights(tests, table.tests)
        return Measurement(Block.counted(tests, panel.cells(tests), people, prior))


def fit(tables: Sequence[StudyTable], inputs: Inputs) -> WeightedSamples:
    prior, level = inputs.prior, inputs.project.level
    samples: list[Sample] = []
    combinations: list[Combination] = []
    found: list[_Measures] = []
    for table in tables:
        if isinstance(table, Sample) and table.sampling:
            cells = _Cells(table, level)
            for combination in prior.panel.combinations(table.tests):
                samples.append(table)
                combinations.append(combination)
                found.append(_measures(cells, combination))
    if not found:
        return WeightedSamples([], [], prior, level)

    weights = [prior.two_by_two(one, sample.tests) for one, sample in zip(combinations, samples, strict=True)]
    counted = TwoByTwos(
        study=objects([sample.name for sample in samples]),
        test=objects([combination.label for combination in combinations]),
        design=objects([sample.design for sample in samples]),
        rebuilt=np.zeros(len(found), bool),
        people=np.array([(sum(sample.diseased), sum(sample.healthy)) for sample in samples]).T,
        cells=np.array([(*one.sensitivity.counts, *one.specificity.counts[::-1]) for one in found]).T,
        prior=np.array(weights, float).reshape(-1, 4).T,
        weighted={
            "ppv": korn_graubard([one.ppv for one in found], level).interval,
            "npv": korn_graubard([one.npv for one in found], level).interval,
            "positive_rate": korn_graubard([one.positive_rate for one in found], level).interval,
        },
    )
    estimates = _estimates(counted, samples, found, level)
    statements = list(weighted.statements(samples, "sensitivity and specificity"))
    return WeightedSamples([counted], [estimates], prior, level, statements=statements)


def _estimates(
    counted: TwoByTwos, samples: Sequence[Sample], found: Sequence[_Measures], level: float
) -> AccuracyEstimates:
    sensitivity = korn_graubard([one.sensitivity for one in found], level)
    specificity = korn_graubard([one.specificity for one in found], level)
    correlation = np.array([one.correlation for one in found])
    covariance = np.nan_to_num(correlation * np.sqrt(sensitivity.variance * specificity.variance))
    return AccuracyEstimates(
        list(counted.study),
        list(counted.test),
        Classical(sensitivity, specificity, covariance),
        counted.posterior(),
        WEIGHTED,
        objects(list(map(weighted.note, samples, sensitivity.estimate, specificity.estimate))),
        sizes=np.array([(one.sensitivity.capped, one.specificity.capped) for one in found]),
    )
