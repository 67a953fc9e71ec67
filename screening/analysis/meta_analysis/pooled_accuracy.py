"""The bivariate meta-analysis of one test: its pooled estimate, and the prediction for a new setting."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis import unused_priors
from screening.analysis.accuracy_estimates import AccuracyEstimates, ClassicalIndex
from screening.analysis.catalogue import Catalogue
from screening.analysis.notes import MEASURES, for_each
from screening.analysis.priors import Prior, informative
from screening.analysis.rows import Rows, rows
from screening.analysis.seeds import generator
from screening.labels import POOLED, PREDICTED, within
from screening.messages.accuracy import meta_analysis as messages
from screening.messages.accuracy import models
from screening.messages.base import Note, Notes
from screening.problems import Problem, about, at_key
from screening.stats.accuracy import measures
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array, Beta, Observed, tails, z_score
from screening.stats.joint_posterior import DRAWS
from screening.stats.meta_analysis import bivariate
from screening.stats.meta_analysis.bivariate import RandomEffects, Studies
from screening.stats.prevalence.correction import FEWEST_EFFECTIVE

MOST_KEPT = 50  # tests whose draws are kept, at a megabyte each


class StudyCounts(NamedTuple):
    """One test's counts, as status × studies. A value that is not given, or is known, has a size of 0."""

    right: Array
    size: Array
    fallback: Beta  # for a measure that no study counted: its one known value, or an informative prior

    @property
    def by_status(self) -> Array:
        """How many studies counted each measure."""
        return (self.size > 0).sum(axis=1)

    @property
    def studies(self) -> int:
        return int((self.size > 0).any(axis=0).sum())

    @property
    def poolable(self) -> bool:
        return bool(self.by_status.max() >= 2)

    @property
    def usable(self) -> Array:
        return (self.by_status > 0) | ~np.isnan(self.fallback.mean)


class Hyperparameters(NamedTuple):
    """The parameters of the random effects, on the logit scale."""

    method: str
    mean_sensitivity: float
    mean_specificity: float
    sd_sensitivity: float
    sd_specificity: float
    correlation: float
    se_sensitivity: float
    se_specificity: float
    covariance: float
    model: str


class PosteriorDraws(NamedTuple):
    """Draws from a meta-analysis. Each array is draws × status."""

    summary: Beta | Array  # or two Betas, where there was nothing to pool
    new_setting: Array | None = None
    spreads: Array | None = None  # sorted; 0 for a measure that fewer than two studies counted


@dataclass(frozen=True)
class MetaAnalysis:
    """The fit for one test in one stratum."""

    stratum: str
    test: str
    counts: StudyCounts
    kept: PosteriorDraws | Callable[[], "MetaAnalysis"]  # or else the fit that gives them again
    estimates: AccuracyEstimates
    hyperparameters: Sequence[Hyperparameters] = ()
    warnings: Sequence[Problem] = ()
    sampler: models.Sampler | None = None  # None if there was nothing to pool

    @cached_property
    def draws(self) -> PosteriorDraws:
        return self.kept if isinstance(self.kept, PosteriorDraws) else self.kept().draws


def gather(
    catalogue: Catalogue, estimates: Sequence[AccuracyEstimates], prior: Prior
) -> tuple[dict[tuple[str, str], StudyCounts], list[Problem]]:
    """By stratum and test, the counts of each test that has several studies; and warnings."""
    index, gathered, warnings = ClassicalIndex(estimates), {}, []
    for (stratum, test), tables in catalogue.by_test.items():
        if len(tables) == 1:
            continue
        classical, sizes = index.pick([(table.name, test) for table in tables])
        values = np.array([classical.sensitivity.estimate, classical.specificity.estimate])
        known = np.isinf(sizes.T) & ~np.isnan(values)
        size = np.where(np.isfinite(sizes.T + values), sizes.T, 0)
        right = np.round(np.nan_to_num(values) * size, 9)
        gathered[stratum, test] = StudyCounts(right, size, _fallback(values, known, prior.beta_priors(test)))
        if known.any():
            left_out = messages.StudiesOfTest(test, int(known.any(axis=0).sum()))
            warnings.append(Problem(messages.KnownValuesNotPooled([left_out])))
    return gathered, [*warnings, *_unused_priors(gathered, prior)]


def _unused_priors(gathered: Mapping[tuple[str, str], StudyCounts], prior: Prior) -> Iterator[Problem]:
    pooled = [(test, counts) for (_, test), counts in gathered.items() if counts.poolable]
    if not pooled and "pooling" in prior.stated.model_fields_set:
        yield at_key(messages.PoolingPriorNotUsed(), "priors.pooling")
    for status in (0, 1):
        tests = [test for test, counts in pooled if counts.by_status[status]]
        yield from unused_priors.warnings(prior, status, tests, "pooled estimate")


def _fallback(values: Array, known: Array, prior: Beta) -> Beta:
    """The fallback for a measure that no study counted. Known values that conflict give NaN."""
    mean, size = np.where(informative(prior.size), prior.mean, np.nan), prior.size.copy()
    for status in np.flatnonzero(known.any(axis=1)):
        stated = np.unique(values[status, known[status]])
        mean[status] = stated[0] if len(stated) == 1 else np.nan
        size[status] = np.inf
    return Beta(mean, size)


def fit_each(
    gathered: Mapping[tuple[str, str], StudyCounts], prior: Prior, level: float, seed: int
) -> dict[tuple[str, str], MetaAnalysis]:
    """The meta-analyses by stratum and test. The first keep their draws; the rest redraw them when asked."""
    pooled = {}
    for number, (key, counts) in enumerate(gathered.items()):
        fitting = partial(fit, *key, counts, prior, level, seed)
        pooled[key] = fitting() if number < MOST_KEPT else replace(fitting(), kept=fitting)
    return pooled


def fit(stratum: str, test: str, counts: StudyCounts, prior: Prior, level: float, seed: int) -> MetaAnalysis:
    if not counts.poolable:
        return _without_pooling(stratum, test, counts, prior.beta_priors(test), level)
    studies, counted = Studies.from_counts(counts.right, counts.size), counts.by_status > 0
    best, rng = bivariate.maximum_likelihood(studies), generator(seed, *studies)
    mean_sd, spread = prior.stated.pooling.mean_sd, prior.stated.pooling.spread
    sampler: models.Sampler
    if counts.by_status.max() > bivariate.MOST_FOR_SAMPLING and (best.free[:2] == counted).all():
        points = bivariate.normal_posterior(best, mean_sd, spread, rng)
        effective, sampler = np.inf, "normal approximation"
    else:
        points, effective = bivariate.posterior(studies, mean_sd, spread, rng)
        sampler = "importance sampling"
    uncounted = counts.fallback.draw(rng, DRAWS)
    summary = np.where(counted, bivariate.accuracy(points[:, :2]), uncounted)
    new_setting = np.where(counted, bivariate.new_setting(points, rng), uncounted)

    rough = messages.RoughPooledPosterior() if effective < FEWEST_EFFECTIVE else None
    note = Notes(messages.PooledFromStudies(counts.studies), *_simplifications(counts, best), rough)
    names = models.meta_analysis(sampler)
    classical, sizes = _classical(counts, best, level)
    draws = np.stack([summary, new_setting], axis=2)
    labels = [within(POOLED, stratum), within(PREDICTED, stratum)]
    posterior = measures.from_draws(draws[:, 0], draws[:, 1], level)
    estimates = AccuracyEstimates(labels, [test] * 2, classical, posterior, names, for_each(2, note), sizes)
    summaries = []
    if counted.all():
        summaries.append(_hyperparameters("posterior", points, np.cov(points[:, :2].T), names.posterior))
    if best.free[:2].all():
        summaries.append(_hyperparameters("classical", best.point[None], best.covariance, names.classical))
    warnings = [about(test, rough)] if rough else []
    spreads = np.sort(np.column_stack(bivariate.spreads(points)[:2]), axis=0) * (counts.by_status >= 2)
    kept = PosteriorDraws(summary, new_setting, spreads)
    return MetaAnalysis(stratum, test, counts, kept, estimates, summaries, warnings, sampler)


def _hyperparameters(method: str, points: Array, covariance: Array, model: str) -> Hyperparameters:
    sd_sensitivity, sd_specificity, correlation = bivariate.spreads(points)
    correlation = correlation[~np.isnan(correlation)]
    return Hyperparameters(
        method,
        mean_sensitivity=points[:, 0].mean(),
        mean_specificity=points[:, 1].mean(),
        sd_sensitivity=sd_sensitivity.mean(),
        sd_specificity=sd_specificity.mean(),
        correlation=correlation.mean() if len(correlation) else np.nan,
        se_sensitivity=np.sqrt(covariance[0, 0]),
        se_specificity=np.sqrt(covariance[1, 1]),
        covariance=covariance[0, 1],
        model=model,
    )


def _summed(counts: StudyCounts, level: float) -> tuple[Observed, Array]:
    """By status, the binomial estimate from all the studies' people together, and its sample size."""
    size = counts.size.sum(axis=1)
    observed = Observed.binomial(counts.right.sum(axis=1), size, level)
    known = (size == 0) & np.isinf(counts.fallback.size)
    estimate = np.where(known, counts.fallback.mean, observed.estimate)
    variance = np.where(known, 0, observed.variance)
    return observed._replace(estimate=estimate, variance=variance), np.where(known, np.inf, size)


def _without_pooling(stratum: str, test: str, counts: StudyCounts, prior: Beta, level: float) -> MetaAnalysis:
    """The fit where one study gives the sensitivity and another the specificity, so nothing is pooled."""
    observed, sizes = _summed(counts, level)
    size = counts.size.sum(axis=1) + prior.size
    mean = (counts.right.sum(axis=1) + prior.mean * prior.size) / size
    counted = counts.by_status > 0
    beta = Beta(np.where(counted, mean, counts.fallback.mean), np.where(counted, size, counts.fallback.size))
    estimates = AccuracyEstimates(
        [within(POOLED, stratum)],
        [test],
        Classical(observed.pick([0]), observed.pick([1]), np.zeros(1)),
        (beta[0], beta[1]),
        models.COUNTS,
        for_each(1, messages.NothingToPool()),
        sizes[None],
    )
    return MetaAnalysis(stratum, test, counts, PosteriorDraws(beta), estimates)


def _classical(counts: StudyCounts, best: RandomEffects, level: float) -> tuple[Classical, Array]:
    """The summary point and a new setting. The latter's limits use t with K − 2 degrees of freedom."""
    summed, sizes = _summed(counts, level)
    cholesky = np.array([[best.point[2], 0], best.point[3:]])
    of_means = best.covariance[:2, :2]
    covariances = np.array([of_means, of_means + cholesky @ cholesky.T])
    p = special.expit(best.point[:2])
    slope = p * (1 - p)  # of a proportion against its logit
    observed, people = [], []
    widening = np.ones((2, 2))  # by status and row: t / z, so that ratios' normal limits are as wide as t's
    for status in (0, 1):
        if not best.free[status]:
            observed.append(summed.pick([status, status]))
            people.append(sizes[[status, status]])
            continue
        variance = covariances[:, status, status]
        t = special.stdtrit(max(counts.by_status[status] - 2, 1), tails(level)[1])
        widening[status, 1] = t / z_score(level)
        margin = z_score(level) * widening[status] * np.sqrt(variance)
        estimate, lower, upper = special.expit(best.point[status] + np.array([0 * margin, -margin, margin]))
        observed.append(Observed(estimate, lower, upper, variance * (slope[status] * widening[status]) ** 2))
        people.append(1 / (variance * slope[status]))
    covariance = covariances[:, 0, 1] * np.prod(slope) * np.prod(widening, axis=0)
    return Classical(observed[0], observed[1], covariance), np.column_stack(people)


def _simplifications(counts: StudyCounts, best: RandomEffects) -> Iterator[Note]:
    """Notes on the parameters that the maximum likelihood fit fixed, or found at a bound."""
    *spreads, correlation = bivariate.spreads(best.point)
    for measure, studies, free, spread in zip(MEASURES, counts.by_status, best.free, spreads, strict=False):
        if studies and not free:
            yield messages.BoundaryInEveryStudy(measure)
            yield messages.PosteriorRestsOnPoolingPrior()
        elif studies == 1:
            yield messages.MeasureFromOneStudy(measure)
        elif studies and spread < 1e-3:
            yield messages.NoHeterogeneityFound(measure)
    both_vary, correlated = best.free[[2, 4]].all(), best.free[3]
    if both_vary and not correlated:
        yield messages.CorrelationTakenAsZero(bivariate.FEWEST_FOR_CORRELATION)
    elif abs(correlation) > 0.9999:
        yield messages.CorrelationAtBound(1 if correlation > 0 else -1)


def table(pooled: MetaAnalysis) -> Iterator[Rows]:
    keys = {"study": within(POOLED, pooled.stratum), "test": pooled.test, "studies": pooled.counts.studies}
    for hyperparameters in pooled.hyperparameters:
        yield rows("pooling", **keys, **hyperparameters._asdict())
