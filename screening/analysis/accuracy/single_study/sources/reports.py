"""Accuracies as papers report them: with a sample size, with an interval, or as bare values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from screening.analysis import unused_priors
from screening.analysis.accuracy.single_study.sources.base import Measurement, SampleModel, TwoByTwos
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import StudyTable
from screening.analysis.inputs import Inputs
from screening.analysis.notes import MEASURES, for_each, noted
from screening.analysis.priors import Prior, informative
from screening.evidence import Report
from screening.messages.accuracy.estimates import AccuracyTakenAsKnown
from screening.messages.accuracy.models import REPORTED
from screening.messages.methods import single_study as methods
from screening.messages.methods.base import Statement
from screening.problems import Problem
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array, Beta, Observed, size_of_interval
from screening.stats.joint_posterior import Block


@dataclass(frozen=True)
class Reports:
    prior: Prior
    estimates: Sequence[AccuracyEstimates]
    two_by_twos: Sequence[TwoByTwos] = ()
    models: Sequence[SampleModel] = ()
    warnings: Sequence[Problem] = ()
    statements: Sequence[Statement] = ()

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        return isinstance(table, Report)

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement:
        assert isinstance(table, Report)
        return Measurement(Block.single(table.test, posterior(table, self.prior.beta_priors(table.test))))


def fit(tables: Sequence[StudyTable], inputs: Inputs) -> Reports:
    reports = [table for table in tables if isinstance(table, Report)]
    if not reports:
        return Reports(inputs.prior, [])
    people = sample_sizes(reports)
    estimates = _estimates(reports, people, inputs.prior, inputs.project.level)
    warnings = list(_unused_priors(reports, people, inputs.prior))
    statements = list(_statements(reports, estimates))
    return Reports(inputs.prior, [estimates], warnings=warnings, statements=statements)


def sample_sizes(reports: Sequence[Report]) -> Array:
    """Sample sizes, reports × status: as stated, else from the interval, else infinite; NaN if no value."""
    fields = [(report.value, report.size, report.lower, report.upper, report.rounding) for report in reports]
    value, stated, lower, upper, rounding = np.array(fields, float).transpose(1, 0, 2)
    people = np.where(stated > 0, stated, np.inf)
    printed = np.isinf(people) & ~np.isnan(value + lower)
    people[printed] = size_of_interval(value[printed], lower[printed], upper[printed], rounding[printed])
    return np.where(np.isnan(value), np.nan, people)


def posterior(report: Report, prior: Beta) -> Beta:
    """The posteriors of one report's Se and Sp."""
    return as_counts(np.array(report.value), sample_sizes([report])[0], prior)


def as_counts(value: Array, people: Array, prior: Beta) -> Beta:
    """The posterior after value·n successes of n. Without a value it is an informative prior, or NaN."""
    counted, known = np.isfinite(people), np.isinf(people)
    n = np.where(counted, people, 0)
    size = np.where(counted | informative(prior.size), n + prior.size, np.nan)
    mean = (np.nan_to_num(value) * n + prior.mean * prior.size) / size
    return Beta(np.where(known, value, mean), np.where(known, np.inf, size))


def as_observed(value: Array, people: Array, level: float) -> Observed:
    """The exact binomial limits for value·n successes of n. A value that is taken as known has no limits."""
    known = np.isinf(people)
    trials = np.where(known, 0, people)
    binomial = Observed.binomial(value * trials, trials, level)
    return Observed(value, binomial.lower, binomial.upper, np.where(known, 0, binomial.variance))


def _unused_priors(reports: Sequence[Report], people: Array, prior: Prior) -> Iterator[Problem]:
    for status in (0, 1):
        known = [report.test for report, n in zip(reports, people[:, status], strict=True) if n == np.inf]
        yield from unused_priors.warnings(prior, status, known, "known value")


def _estimates(reports: Sequence[Report], people: Array, prior: Prior, level: float) -> AccuracyEstimates:
    """The classical and posterior accuracy of each report. Arrays here are reports × status."""
    by_test = {test: prior.beta_priors(test) for test in {report.test for report in reports}}
    each = [by_test[report.test] for report in reports]
    priors = Beta(np.array([beta.mean for beta in each]), np.array([beta.size for beta in each]))
    value = np.array([report.value for report in reports])
    lower = np.array([report.lower for report in reports])
    upper = np.array([report.upper for report in reports])
    betas = as_counts(value, people, priors)
    stated_size = np.array([report.size for report in reports])
    sized = stated_size > 0
    sizes = np.select([sized, np.isnan(people)], [stated_size, betas.size], people)
    known = np.isinf(sizes)

    binomial = as_observed(value, sizes, level)
    # Printed limits are 95% ones, and are repeated where they can be; otherwise the matching size gives them.
    printed = ~sized & (lower < upper) & (level == 0.95)
    observed = Observed(
        value,
        np.where(printed, lower, binomial.lower),
        np.where(printed, upper, binomial.upper),
        np.where(np.isnan(value), betas.variance, binomial.variance),
    )

    note = noted(for_each(len(reports)), known.all(axis=1), AccuracyTakenAsKnown(None))
    for status, measure in enumerate(MEASURES):
        note = noted(note, known[:, status] & ~known[:, 1 - status], AccuracyTakenAsKnown(measure))
    sensitivity, specificity = np.s_[:, 0], np.s_[:, 1]
    return AccuracyEstimates(
        [report.name for report in reports],
        [report.test for report in reports],
        Classical(observed.pick(sensitivity), observed.pick(specificity), np.zeros(len(reports))),
        (betas[sensitivity], betas[specificity]),
        REPORTED,
        note,
        sizes,
    )


def _statements(reports: Sequence[Report], estimates: AccuracyEstimates) -> Iterator[Statement]:
    given = ~np.isnan([report.value for report in reports])
    sized, known = np.array([report.size for report in reports]) > 0, np.isinf(estimates.sizes)
    if (given & sized).any():
        yield methods.ReportedSizes()
    if (given & ~sized & ~known).any():
        yield methods.ReportedIntervals()
    if known.any():
        yield methods.KnownValues(only_some=bool((given & ~known).any()))
