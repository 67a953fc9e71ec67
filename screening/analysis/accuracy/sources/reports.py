"""Accuracies as papers report them: with a sample size, with an interval, or as bare values."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from screening.analysis.accuracy.estimates import AccuracyEstimates, Models
from screening.analysis.accuracy.sources.base import Measurement, SampleModel
from screening.analysis.catalogue import StudyTable
from screening.analysis.inputs import Inputs
from screening.analysis.notes import MEASURES, noted, repeated
from screening.analysis.priors import Prior, informative
from screening.evidence import Report
from screening.problems import Problem
from screening.stats.accuracy.measures import Classical
from screening.stats.belief import Block
from screening.stats.distributions.beta import Beta, Observed, fit_interval

_fit_interval = lru_cache(maxsize=4096)(fit_interval)


@dataclass(frozen=True)
class Reports:
    prior: Prior
    estimates: Sequence[AccuracyEstimates]
    models: Sequence[SampleModel] = ()
    warnings: Sequence[Problem] = ()

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        return isinstance(table, Report)

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement:
        assert isinstance(table, Report)
        return Measurement(Block.single(table.test, posterior(table, self.prior.of_test(table.test))))


def fit(tables: Sequence[StudyTable], inputs: Inputs) -> Reports:
    reports = [table for table in tables if isinstance(table, Report)]
    return Reports(inputs.prior, [_estimates(reports, inputs.prior, inputs.project.level)] if reports else [])


def posterior(report: Report, prior: Beta) -> Beta:
    """Se and Sp from a size, else from an interval, else as known; NaN if not given."""
    mean, size = np.array(report.value), np.full(2, np.inf)
    for status, value in enumerate(report.value):
        people, weight = report.size[status], prior.size[status]
        if np.isnan(value):
            mean[status], size[status] = (
                (prior.mean[status], weight) if informative(weight) else (np.nan, np.nan)
            )
        elif people > 0:
            size[status] = people + weight
            mean[status] = (value * people + prior.mean[status] * weight) / size[status]
        elif not np.isnan(report.lower[status]):
            a, b = _fit_interval(value, report.lower[status], report.upper[status], report.rounding[status])
            mean[status], size[status] = a / (a + b), a + b
    return Beta(mean, size)


def _estimates(reports: Sequence[Report], prior: Prior, level: float) -> AccuracyEstimates:
    """Arrays here are reports × status."""
    each = [posterior(report, prior.of_test(report.test)) for report in reports]
    betas = Beta(np.array([beta.mean for beta in each]), np.array([beta.size for beta in each]))
    value = np.array([report.value for report in reports])
    lower = np.array([report.lower for report in reports])
    upper = np.array([report.upper for report in reports])
    stated_size = np.array([report.size for report in reports])
    sized = stated_size > 0
    sizes = np.where(sized, stated_size, betas.size)
    known = np.isinf(sizes)

    people = np.where(known, 0, sizes)
    binomial = Observed.binomial(value * people, people, level)
    # Printed limits are 95% ones, and are repeated where they can be; otherwise the matching size gives them.
    printed = ~sized & (lower < upper) & (level == 0.95)
    observed = Observed(
        value,
        np.where(printed, lower, binomial.lower),
        np.where(printed, upper, binomial.upper),
        np.where(known, 0, np.where(sized, binomial.variance, betas.variance)),
    )

    note = noted(repeated("", len(reports)), known.all(axis=1), "Taken as known.")
    for status, measure in enumerate(MEASURES):
        note = noted(note, known[:, status] & ~known[:, 1 - status], f"The {measure} is taken as known.")
    sensitivity, specificity = np.s_[:, 0], np.s_[:, 1]
    return AccuracyEstimates(
        [report.name for report in reports],
        [report.test for report in reports],
        Classical(observed.pick(sensitivity), observed.pick(specificity), np.zeros(len(reports))),
        (betas[sensitivity], betas[specificity]),
        Models("As reported", "Beta fitted to the report"),
        note,
        sizes,
    )
