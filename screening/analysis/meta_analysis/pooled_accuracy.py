"""Several studies of one test: the summary point, and the accuracy to expect in a new setting."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis import unused_priors
from screening.analysis.accuracy_estimates import CLOPPER_PEARSON, AccuracyEstimates, ClassicalIndex, Models
from screening.analysis.catalogue import Catalogue
from screening.analysis.notes import MEASURES, for_each
from screening.analysis.priors import Prior, informative
from screening.analysis.rows import Rows, rows
from screening.analysis.seeds import generator
from screening.labels import POOLED, PREDICTED, within
from screening.messages.base import Notes
from screening.problems import Problem, warning
from screening.stats.accuracy import measures
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array, Beta, Observed, tails, z_score
from screening.stats.joint_posterior import DRAWS
from screening.stats.meta_analysis import bivariate
from screening.stats.meta_analysis.bivariate import RandomEffects, Studies
from screening.stats.prevalence.correction import FEWEST_EFFECTIVE

_MODEL = "Bivariate binomial random effects"
MOST_KEPT = 50  # tests whose draws are kept, at a megabyte each


class StudyCounts(NamedTuple):
    """Status × studies. A value that is not given, or is taken as known, has a size of 0."""

    right: Array
    size: Array
    otherwise: Beta  # for a measure that no study counted: its one known value, or an informative prior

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
        return (self.by_status > 0) | ~np.isnan(self.otherwise.mean)


class Hyperparameters(NamedTuple):
    """Of the random effects, on the logit scale."""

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


class PooledDraws(NamedTuple):
    """Each is draws × status."""

    summary: Beta | Array  # or two Betas, where there was nothing to pool
    new_setting: Array | None = None
    spreads: Array | None = None  # sorted; 0 for a measure that fewer than two studies counted


@dataclass(frozen=True)
class PooledTest:
    stratum: str
    test: str
    counts: StudyCounts
    kept: PooledDraws | Callable[[], "PooledTest"]  # or else the fit that gives them again
    estimates: AccuracyEstimates
    hyperparameters: Sequence[Hyperparameters] = ()
    warnings: Sequence[Problem] = ()
    sampler: str = ""  # how the posterior of the random effects was found

    @cached_property
    def draws(self) -> PooledDraws:
        return self.kept if isinstance(self.kept, PooledDraws) else self.kept().draws


def gather(
    catalogue: Catalogue, estimates: Sequence[AccuracyEstimates], prior: Prior
) -> tuple[dict[tuple[str, str], StudyCounts], list[Problem]]:
    """By stratum and test, the counts of the tests that have several studies; and what cannot be pooled."""
    index, gathered, warnings = ClassicalIndex(estimates), {}, []
    for (stratum, test), tables in catalogue.by_test.items():
        if len(tables) == 1:
            continue
        classical, sizes = index.pick([(table.name, test) for table in tables])
        values = np.array([classical.sensitivity.estimate, classical.specificity.estimate])
        known = np.isinf(sizes.T) & ~np.isnan(values)
        size = np.where(np.isfinite(sizes.T + values), sizes.T, 0)
        right = np.round(np.nan_to_num(values) * size, 9)
        gathered[stratum, test] = StudyCounts(right, size, _otherwise(values, known, prior.of_test(test)))
        if known.any():
            message = (
                f"{known.any(axis=0).sum()} of the studies of {test} give a value with no size or interval, "
                "which cannot be pooled. Add n_diseased and n_healthy, or use one study by name."
            )
            warnings.append(warning(message))
    return gathered, [*warnings, *_unused_priors(gathered, prior)]


def _unused_priors(gathered: Mapping[tuple[str, str], StudyCounts], prior: Prior) -> Iterator[Problem]:
    pooled = [(test, counts) for (_, test), counts in gathered.items() if counts.poolable]
    if not pooled and "pooling" in prior.stated.model_fields_set:
        message = "No test has two studies that can be pooled, so this prior has no effect."
        yield warning(message, "priors.pooling")
    for status in (0, 1):
        tests = [test for test, counts in pooled if counts.by_status[status]]
        yield from unused_priors.warnings(prior, status, tests, "pooled estimate")


def _otherwise(values: Array, known: Array, prior: Beta) -> Beta:
    mean, size = np.where(informative(prior.size), prior.mean, np.nan), prior.size.copy()
    for status in np.flatnonzero(known.any(axis=1)):
        stated = np.unique(values[status, known[status]])
        mean[status] = stated[0] if len(stated) == 1 else np.nan
        size[status] = np.inf
    return Beta(mean, size)


def fit_each(
    gathered: Mapping[tuple[str, str], StudyCounts], prior: Prior, level: float, seed: int
) -> dict[tuple[str, str], PooledTest]:
    """By stratum and test. The first keep their draws; the others draw the same again when asked."""
    pooled = {}
    for number, (key, counts) in enumerate(gathered.items()):
        fitting = partial(fit, *key, counts, prior, level, seed)
        pooled[key] = fitting() if number < MOST_KEPT else replace(fitting(), kept=fitting)
    return pooled


def fit(stratum: str, test: str, counts: StudyCounts, prior: Prior, level: float, seed: int) -> PooledTest:
    if not counts.poolable:
        return _side_by_side(stratum, test, counts, prior.of_test(test), level)
    studies, counted = Studies.from_counts(counts.right, counts.size), counts.by_status > 0
    best, rng = bivariate.maximum_likelihood(studies), generator(seed, *studies)
    mean_sd, spread = prior.stated.pooling.mean_sd, prior.stated.pooling.spread
    if counts.by_status.max() > bivariate.MOST_FOR_SAMPLING and (best.free[:2] == counted).all():
        points = bivariate.normal_posterior(best, mean_sd, spread, rng)
        effective, how = np.inf, "normal approximation"
    else:
        points, effective = bivariate.posterior(studies, mean_sd, spread, rng)
        how = "importance sampling"
    uncounted = counts.otherwise.draw(rng, DRAWS)
    summary = np.where(counted, bivariate.accuracy(points[:, :2]), uncounted)
    new_setting = np.where(counted, bivariate.new_setting(points, rng), uncounted)

    rough = "Few draws fit the studies, so the posterior is rough." if effective < FEWEST_EFFECTIVE else None
    note = Notes(f"Pooled from {counts.studies:,} studies.", *_simplifications(counts, best), rough)
    models = Models(f"{_MODEL}, Laplace; Wald, logit scale", f"{_MODEL}; {how}")
    classical, sizes = _classical(counts, best, level)
    draws = np.stack([summary, new_setting], axis=2)
    names = [within(POOLED, stratum), within(PREDICTED, stratum)]
    posterior = measures.from_draws(draws[:, 0], draws[:, 1], level)
    estimates = AccuracyEstimates(names, [test] * 2, classical, posterior, models, for_each(2, note), sizes)
    summaries = []
    if counted.all():
        summaries.append(_hyperparameters("posterior", points, np.cov(points[:, :2].T), models.posterior))
    if best.free[:2].all():
        summaries.append(_hyperparameters("classical", best.point[None], best.covariance, models.classical))
    warnings = [warning(f"Pooling {test}: {rough}")] if rough else []
    spreads = np.sort(np.column_stack(bivariate.spreads(points)[:2]), axis=0) * (counts.by_status >= 2)
    kept = PooledDraws(summary, new_setting, spreads)
    return PooledTest(stratum, test, counts, kept, estimates, summaries, warnings, how)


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
    """By status, from all the studies' people together."""
    size = counts.size.sum(axis=1)
    observed = Observed.binomial(counts.right.sum(axis=1), size, level)
    known = (size == 0) & np.isinf(counts.otherwise.size)
    estimate = np.where(known, counts.otherwise.mean, observed.estimate)
    variance = np.where(known, 0, observed.variance)
    return observed._replace(estimate=estimate, variance=variance), np.where(known, np.inf, size)


def _side_by_side(stratum: str, test: str, counts: StudyCounts, prior: Beta, level: float) -> PooledTest:
    """One study gives the sensitivity and another the specificity, so there is nothing to pool."""
    observed, sizes = _summed(counts, level)
    size = counts.size.sum(axis=1) + prior.size
    mean = (counts.right.sum(axis=1) + prior.mean * prior.size) / size
    counted = counts.by_status > 0
    beta = Beta(
        np.where(counted, mean, counts.otherwise.mean), np.where(counted, size, counts.otherwise.size)
    )
    estimates = AccuracyEstimates(
        [within(POOLED, stratum)],
        [test],
        Classical(observed.pick([0]), observed.pick([1]), np.zeros(1)),
        (beta[0], beta[1]),
        Models(CLOPPER_PEARSON, "Beta"),
        for_each(1, "No measure has two studies with sizes, so each is that of its only study."),
        sizes[None],
    )
    return PooledTest(stratum, test, counts, PooledDraws(beta), estimates)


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
        reach = z_score(level) * widening[status] * np.sqrt(variance)
        estimate, lower, upper = special.expit(best.point[status] + np.array([0 * reach, -reach, reach]))
        observed.append(Observed(estimate, lower, upper, variance * (slope[status] * widening[status]) ** 2))
        people.append(1 / (variance * slope[status]))
    covariance = covariances[:, 0, 1] * np.prod(slope) * np.prod(widening, axis=0)
    return Classical(observed[0], observed[1], covariance), np.column_stack(people)


def _simplifications(counts: StudyCounts, best: RandomEffects) -> Iterator[str]:
    *spreads, correlation = bivariate.spreads(best.point)
    for measure, studies, free, spread in zip(MEASURES, counts.by_status, best.free, spreads, strict=False):
        if studies and not free:
            yield f"The {measure} is 0 or 1 in every study, so the classical fit just adds up their counts."
            yield "How near to that the posterior lies rests on priors.pooling."
        elif studies == 1:
            yield f"Only one study gives the {measure}, so the classical fit takes it not to vary."
        elif studies and spread < 1e-3:
            yield f"The classical fit finds no variation in {measure} between studies."
    both_vary, correlated = best.free[[2, 4]].all(), best.free[3]
    if both_vary and not correlated:
        fewest = bivariate.FEWEST_FOR_CORRELATION
        yield f"With fewer than {fewest} studies, the classical fit takes the correlation as 0."
    elif abs(correlation) > 0.9999:
        yield f"The classical fit's correlation is {correlation:+.0f}, at its bound."


def table(pooled: PooledTest) -> Iterator[Rows]:
    keys = {"study": within(POOLED, pooled.stratum), "test": pooled.test, "studies": pooled.counts.studies}
    for hyperparameters in pooled.hyperparameters:
        yield rows("pooling", **keys, **hyperparameters._asdict())
