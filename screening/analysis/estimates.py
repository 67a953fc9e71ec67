"""Sensitivity and specificity of every test and pair in every study, in batches that share a method."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from screening.analysis import priors
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.names import quoted
from screening.analysis.rows import noted, texts
from screening.evidence import Report, Sample
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array, Beta, Observed, fit_interval


@dataclass(frozen=True)
class Estimates:
    study: Sequence[str]
    test: Sequence[str]
    classical: Classical | None
    posterior: tuple[Beta, Beta] | tuple[Array, Array]  # Se and Sp, as Betas or as joint draws
    models: tuple[str, str]  # classical, posterior
    note: Array
    sizes: Array  # items × status: the people behind each value, or as many as would be as precise


class Item(NamedTuple):
    """A test, or the AND or OR of two."""

    tests: tuple[str, ...]
    either: bool = False

    @property
    def name(self) -> str:
        if len(self.tests) == 1:
            return self.tests[0]
        return (" OR " if self.either else " AND ").join(map(quoted, self.tests))

    def positive(self, tests: Sequence[str], results: Array) -> Array:
        mine = results[:, [list(tests).index(test) for test in self.tests]]
        return mine.sum(axis=1) >= (1 if self.either else len(self.tests))


def items_of(dataset: Dataset, tests: Sequence[str]) -> list[Item]:
    tests = dataset.in_order(tests)
    pairs = [(a, b) for a, b in combinations(tests, 2) if dataset.markers[a] != dataset.markers[b]]
    return [
        *(Item((test,)) for test in tests),
        *(Item(pair, either) for pair in pairs for either in (False, True)),
    ]


class Counted(NamedTuple):
    """The items that were seen in everybody whose status is known, and so have a plain 2×2 table."""

    samples: list[Sample]
    names: list[str]
    cells: Array  # tp, fn, fp, tn × items
    prior: Array

    def betas(self) -> tuple[Beta, Beta]:
        """A measure that neither people nor a prior speak to is left undefined."""

        def side(right: int, wrong: int) -> Beta:
            cells, prior = self.cells[[right, wrong]], self.prior[[right, wrong]]
            spoken = (cells.sum(axis=0) > 0) | priors.informative(prior.sum(axis=0))
            return Beta.of(*np.where(spoken, cells + prior, np.nan))

        return side(0, 1), side(3, 2)


def fully_seen(sample: Sample, tests: Sequence[str]) -> bool:
    """Whether everybody was verified, and had these tests if they had any."""
    if any(sample.unverified):
        return False
    if len(sample.tests) == 1:
        return True
    columns = [list(sample.tests).index(test) for test in tests]
    blanks = [pattern for pattern in sample.patterns if "?" in pattern and pattern.strip("?")]
    return not any(pattern[i] == "?" for pattern in blanks for i in columns)


def _two_by_twos(dataset: Dataset, sample: Sample) -> Iterator[tuple[Item, Sequence[float]]]:
    if any(sample.unverified):
        return
    if len(sample.tests) == 1:  # by far the most common, and 100,000 of them should not each call numpy
        diseased = dict(zip(sample.patterns, sample.diseased, strict=True))
        healthy = dict(zip(sample.patterns, sample.healthy, strict=True))
        cells = diseased.get("+", 0), diseased.get("-", 0), healthy.get("+", 0), healthy.get("-", 0)
        yield Item(tuple(sample.tests)), cells
        return
    signs = priors.signs(sample.patterns)
    people = np.array([sample.diseased, sample.healthy]) * (signs >= 0).any(axis=1)
    seen = {test for test in sample.tests if fully_seen(sample, [test])}
    for item in items_of(dataset, [test for test in sample.tests if test in seen]):
        positive = item.positive(sample.tests, signs == 1)
        yield item, (people @ np.column_stack([positive, ~positive])).ravel()


def counted(dataset: Dataset) -> Counted:
    samples, names, cells, prior = [], [], [], []
    for sample in dataset.evidence.samples:
        for item, table in _two_by_twos(dataset, sample):
            samples.append(sample)
            names.append(item.name)
            cells.append(table)
            prior.append(priors.of_rule(dataset, item.tests, tuple(sample.tests), item.either))
    return Counted(samples, names, *(np.array(part, float).reshape(-1, 4).T for part in (cells, prior)))


def from_counts(tables: Counted, level: float) -> Estimates:
    tp, fn, fp, tn = tables.cells
    rebuilt = np.array([sample.reported for sample in tables.samples])
    return Estimates(
        [sample.name for sample in tables.samples],
        tables.names,
        Classical(
            Observed.binomial(tp, tp + fn, level), Observed.binomial(tn, tn + fp, level), np.zeros(len(tp))
        ),
        tables.betas(),
        ("Clopper–Pearson", "Beta"),
        noted(texts([""] * len(tp)), rebuilt, "Counts rebuilt from reported values and sizes."),
        np.column_stack([tp + fn, tn + fp]),
    )


@fitted
def _fitted_interval(
    dataset: Dataset, value: float, lower: float, upper: float, step: float
) -> tuple[float, float]:
    return fit_interval(value, lower, upper, step)


def reported_betas(dataset: Dataset, report: Report) -> Beta:
    """Se and Sp from a size, else from an interval, else as known; NaN if not given."""
    prior = priors.of_test(dataset, report.test)
    mean, size = np.array(report.value), np.full(2, np.inf)
    for i, value in enumerate(report.value):
        if np.isnan(value):
            mean[i], size[i] = (
                (prior.mean[i], prior.size[i]) if priors.informative(prior.size[i]) else (np.nan,) * 2
            )
        elif report.size[i] > 0:
            size[i] = report.size[i] + prior.size[i]
            mean[i] = (value * report.size[i] + prior.mean[i] * prior.size[i]) / size[i]
        elif not np.isnan(report.lower[i]):
            a, b = _fitted_interval(dataset, value, report.lower[i], report.upper[i], report.rounding[i])
            mean[i], size[i] = a / (a + b), a + b
    return Beta(mean, size)


def reported_sizes(dataset: Dataset, report: Report) -> Array:
    return np.where(np.array(report.size) > 0, report.size, reported_betas(dataset, report).size)


def from_reports(dataset: Dataset) -> Estimates:
    reports = dataset.evidence.reports
    betas = [reported_betas(dataset, report) for report in reports]
    posterior = Beta(np.array([beta.mean for beta in betas]), np.array([beta.size for beta in betas]))
    sizes = np.array([reported_sizes(dataset, report) for report in reports])
    value, stated, lower, upper = (
        np.array([getattr(report, name) for report in reports])
        for name in ("value", "size", "lower", "upper")
    )
    known = np.isinf(sizes)
    binomial = Observed.binomial(value * np.where(known, 0, sizes), np.where(known, 0, sizes), dataset.level)
    # Printed limits are 95% ones, and are repeated where they can be; otherwise the matching size gives them.
    printed = ~(stated > 0) & (lower < upper) & (dataset.level == 0.95)
    variance = np.where(known, 0, np.where(stated > 0, binomial.variance, posterior.variance))
    observed = Observed(
        value, np.where(printed, lower, binomial.lower), np.where(printed, upper, binomial.upper), variance
    )
    note = noted(texts([""] * len(reports)), known.all(axis=1), "Taken as known.")
    for i, measure in enumerate(priors.MEASURES):
        note = noted(note, known[:, i] & ~known[:, 1 - i], f"The {measure} is taken as known.")
    first, second = np.s_[:, 0], np.s_[:, 1]
    return Estimates(
        [report.name for report in reports],
        [report.test for report in reports],
        Classical(observed.pick(first), observed.pick(second), np.zeros(len(reports))),
        (posterior[first], posterior[second]),
        ("As reported", "Beta fitted to the report"),
        note,
        sizes,
    )
