"""Complete counts: exact binomial limits, and conjugate Beta and Dirichlet posteriors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from screening.analysis.accuracy.single_study.sources.base import Measurement, SampleModel, TwoByTwos
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import StudyTable
from screening.analysis.inputs import Inputs
from screening.analysis.notes import for_each, noted, objects
from screening.analysis.panel import Panel, columns, signs
from screening.analysis.priors import Prior
from screening.evidence import Sample
from screening.messages.accuracy.estimates import CountsRebuilt
from screening.messages.accuracy.models import COUNTS
from screening.messages.methods import single_study as methods
from screening.messages.methods.base import Statement
from screening.problems import Problem
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array, Observed
from screening.stats.joint_posterior import Block, add_up


def fully_seen(sample: Sample, tests: Sequence[str]) -> bool:
    """Whether everybody was verified, and had these tests if they had any."""
    if any(sample.unverified):
        return False
    if len(sample.tests) == 1:
        return True
    places = columns(tests, sample.tests)
    with_gaps = [pattern for pattern in sample.patterns if "?" in pattern and pattern.strip("?")]
    return not any(pattern[place] == "?" for pattern in with_gaps for place in places)


def complete_counts(panel: Panel, sample: Sample, tests: Sequence[str]) -> Array:
    """Status × cells: the people who had all of these tests. The third status is unverified."""
    results = signs(sample.patterns)[:, columns(tests, sample.tests)]
    people = np.array([sample.diseased, sample.healthy, sample.unverified]) * (results >= 0).all(axis=1)
    return add_up(people, panel.cell_index(tests, results == 1), panel.count_cells(tests))


@dataclass(frozen=True)
class Counts:
    two_by_twos: Sequence[TwoByTwos]
    prior: Prior
    estimates: Sequence[AccuracyEstimates]
    models: Sequence[SampleModel] = ()
    warnings: Sequence[Problem] = ()
    statements: Sequence[Statement] = ()

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        return isinstance(table, Sample) and fully_seen(table, tests)

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement:
        assert isinstance(table, Sample)
        panel = self.prior.panel
        people = complete_counts(panel, table, tests)[:2]
        block = Block.counted(tests, panel.cells(tests), people, self.prior.weights(tests, table.tests))
        return Measurement(replace(block, people=None) if table.reported else block)


def fit(tables: Sequence[StudyTable], inputs: Inputs) -> Counts:
    samples = [table for table in tables if isinstance(table, Sample) and not any(table.unverified)]
    found = _two_by_twos(samples, inputs.prior)
    if not len(found.test):
        return Counts([found], inputs.prior, [])
    statements: list[Statement] = [methods.FromCounts()]
    if found.rebuilt.any():
        statements.append(methods.RebuiltCounts())
    return Counts([found], inputs.prior, [estimates_of(found, inputs.project.level)], statements=statements)


def _two_by_twos(samples: Sequence[Sample], prior: Prior) -> TwoByTwos:
    owners, tests = [], []
    cells: list[float] = []
    weights: list[float] = []
    for sample in samples:
        for test, table, weight in _cells_by_test(prior, sample):
            owners.append(sample)
            tests.append(test)
            cells.extend(table)
            weights.extend(weight)
    return TwoByTwos(
        study=objects([sample.name for sample in owners]),
        test=objects(tests),
        design=objects([sample.design for sample in owners]),
        rebuilt=np.array([sample.reported for sample in owners], bool),
        people=np.array([(sum(sample.diseased), sum(sample.healthy)) for sample in owners]).reshape(-1, 2).T,
        cells=np.array(cells, float).reshape(-1, 4).T,
        prior=np.array(weights, float).reshape(-1, 4).T,
    )


def _cells_by_test(prior: Prior, sample: Sample) -> Iterator[tuple[str, Sequence[float], Sequence[float]]]:
    """Each test and pair: its label, its cells and their prior weights."""
    if len(sample.tests) == 1:  # by far the most common, and 100,000 of them should not each call numpy
        cells = *_by_result(sample.patterns, sample.diseased), *_by_result(sample.patterns, sample.healthy)
        yield sample.tests[0], cells, prior.one_test_weights(sample.tests[0], sample.tests)
        return
    panel = prior.panel
    results = signs(sample.patterns)
    tested = np.array([sample.diseased, sample.healthy]) * (results >= 0).any(axis=1)
    by_test = dict(zip(sample.tests, np.ascontiguousarray(results.T == 1), strict=True))
    for combination in panel.combinations([test for test in sample.tests if fully_seen(sample, [test])]):
        own = np.column_stack([by_test[test] for test in combination.tests])
        positive = combination.positive(combination.tests, own)
        table = (tested @ np.column_stack([positive, ~positive])).ravel()
        yield combination.label, table.tolist(), prior.two_by_two(combination, sample.tests)


def _by_result(patterns: Sequence[str], people: Sequence[float]) -> Sequence[float]:
    """The positives and the negatives of one test."""
    if tuple(patterns) == ("+", "-"):
        return people
    by_pattern = dict(zip(patterns, people, strict=True))
    return by_pattern.get("+", 0), by_pattern.get("-", 0)


def estimates_of(tables: TwoByTwos, level: float) -> AccuracyEstimates:
    tp, fn, fp, tn = tables.cells
    sensitivity = Observed.binomial(tp, tp + fn, level)
    specificity = Observed.binomial(tn, tn + fp, level)
    return AccuracyEstimates(
        list(tables.study),
        list(tables.test),
        Classical(sensitivity, specificity, covariance=np.zeros(len(tp))),
        tables.posterior(),
        COUNTS,
        noted(for_each(len(tp)), tables.rebuilt, CountsRebuilt()),
        sizes=np.column_stack([tp + fn, tn + fp]),
    )
