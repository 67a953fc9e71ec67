"""Several studies of one test: the summary point, and the accuracy to expect in a new setting."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis import priors, studies
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.estimates import Estimates
from screening.analysis.rows import sentences, texts
from screening.labels import POOLED, PREDICTED, within
from screening.stats.accuracy import pooling
from screening.stats.accuracy.measures import Classical
from screening.stats.accuracy.pooling import RandomEffects, Studies
from screening.stats.belief import DRAWS
from screening.stats.distributions.beta import Array, Beta, Observed, floats, tails, z_score
from screening.stats.prevalence.correction import FEWEST_EFFECTIVE

_MODEL = "Bivariate binomial random effects"


class Gathered(NamedTuple):
    """Status × studies. A value that is not given, or is taken as known, has a size of 0."""

    right: Array
    size: Array
    otherwise: Beta  # for a measure that no study counted: its one known value, or an informative prior

    @property
    def number(self) -> Array:
        return (self.size > 0).sum(axis=1)

    @property
    def usable(self) -> Array:
        return (self.number > 0) | ~np.isnan(self.otherwise.mean)


@fitted
def gathered(dataset: Dataset) -> dict[tuple[str, str], Gathered]:
    """By stratum and test, for the tests that have several studies."""
    several = {key: tables for key, tables in dataset.studies_of.items() if len(tables) > 1}
    index = studies.Index(studies.batches(dataset) if several else [])
    found = {}
    for (stratum, test), tables in several.items():
        classical, sizes = index[[(table.name, test) for table in tables]]
        values = np.array([classical.sensitivity.estimate, classical.specificity.estimate])
        known = np.isinf(sizes.T) & ~np.isnan(values)
        size = np.where(np.isfinite(sizes.T + values), sizes.T, 0)
        prior = priors.of_test(dataset, test)
        otherwise = Beta(np.where(priors.informative(prior.size), prior.mean, np.nan), prior.size.copy())
        for status in np.flatnonzero(known.any(axis=1)):
            stated = np.unique(values[status, known[status]])
            otherwise.mean[status], otherwise.size[status] = stated[0] if len(stated) == 1 else np.nan, np.inf
        if known.any():
            dataset.warn(
                f"{known.any(axis=0).sum()} of the studies of {test} give a value with no size or interval, "
                "which "
                "cannot be pooled. Add n_diseased and n_healthy, or use one study by name."
            )
        found[stratum, test] = Gathered(np.round(np.nan_to_num(values) * size, 9), size, otherwise)
    return found


class Pooled(NamedTuple):
    accuracy: dict[str, Beta | Array]  # for `pooled` and `predicted`: two Betas, or draws × status
    estimates: Estimates
    parameters: dict[str, dict[str, object]]  # by method: a row of the table `pooling`


@fitted
def pooled(dataset: Dataset, stratum: str, test: str) -> Pooled:
    given = gathered(dataset)[stratum, test]
    if given.number.max() < 2:
        return _side_by_side(dataset, stratum, test, given)
    data = Studies.of(given.right, given.size)
    fit, rng = pooling.maximum_likelihood(data), dataset.rng(*data)
    if given.number.max() > pooling.MOST_FOR_SAMPLING and (fit.free[:2] == (given.number > 0)).all():
        points, effective, how = (
            rng.multivariate_normal(fit.point, fit.covariance, DRAWS),
            np.inf,
            "normal approximation",
        )
    else:
        (points, effective), how = pooling.posterior(data, rng), "importance sampling"
    rough = "Few draws fit the studies, so the posterior is rough." if effective < FEWEST_EFFECTIVE else None
    if rough:
        dataset.warn(f"Pooling {test}: {rough}")
    fallback = given.otherwise.draw(rng, DRAWS)
    summary, new = (
        np.where(given.number > 0, x, fallback)
        for x in (special.expit(points[:, :2]), pooling.new_setting(points, rng))
    )

    classical, sizes = _classical(given, fit, dataset.level)
    note = sentences(
        f"Pooled from {(given.size > 0).any(axis=0).sum():,} studies.", *_simplifications(given, fit), rough
    )
    models = (f"{_MODEL}, Laplace; Wald, logit scale", f"{_MODEL}; {how}")
    draws = np.stack([summary, new], axis=2)
    names = [within(POOLED, stratum), within(PREDICTED, stratum)]
    batch = Estimates(
        names, [test] * 2, classical, (draws[:, 0], draws[:, 1]), models, texts([note] * 2), sizes
    )
    parameters = {}
    if given.number.all():
        parameters["posterior"] = _parameters(points, np.cov(points[:, :2].T), models[1])
    if fit.free[:2].all():
        parameters["classical"] = _parameters(fit.point[None], fit.covariance, models[0])
    return Pooled({POOLED: summary, PREDICTED: new}, batch, parameters)


def _parameters(points: Array, covariance: Array, model: str) -> dict[str, object]:
    first, second, correlation = pooling.spreads(points)
    correlation = correlation[~np.isnan(correlation)]
    return {
        "mean_sensitivity": points[:, 0].mean(),
        "mean_specificity": points[:, 1].mean(),
        "sd_sensitivity": first.mean(),
        "sd_specificity": second.mean(),
        "correlation": correlation.mean() if len(correlation) else np.nan,
        "se_sensitivity": np.sqrt(covariance[0, 0]),
        "se_specificity": np.sqrt(covariance[1, 1]),
        "covariance": covariance[0, 1],
        "model": model,
    }


def _summed(given: Gathered, level: float) -> tuple[Observed, Array]:
    """By status, from all the studies' people together."""
    size = given.size.sum(axis=1)
    observed, known = (
        Observed.binomial(given.right.sum(axis=1), size, level),
        (size == 0) & np.isinf(given.otherwise.size),
    )
    return (
        observed._replace(
            estimate=np.where(known, given.otherwise.mean, observed.estimate),
            variance=np.where(known, 0, observed.variance),
        ),
        np.where(known, np.inf, size),
    )


def _side_by_side(dataset: Dataset, stratum: str, test: str, given: Gathered) -> Pooled:
    """One study gives the sensitivity and another the specificity, so there is nothing to pool."""
    prior, (observed, sizes) = priors.of_test(dataset, test), _summed(given, dataset.level)
    size = given.size.sum(axis=1) + prior.size
    mean = (given.right.sum(axis=1) + prior.mean * prior.size) / size
    beta = Beta(*np.where(given.number > 0, [mean, size], [given.otherwise.mean, given.otherwise.size]))
    classical = Classical(observed.pick([0]), observed.pick([1]), np.zeros(1))
    note = texts(["No measure has two studies with sizes, so each is that of its only study."])
    batch = Estimates(
        [within(POOLED, stratum)],
        [test],
        classical,
        (beta[0], beta[1]),
        ("Clopper–Pearson", "Beta"),
        note,
        sizes[None],
    )
    return Pooled({POOLED: beta}, batch, {})


def _classical(given: Gathered, fit: RandomEffects, level: float) -> tuple[Classical, Array]:
    """The summary point and a new setting. The latter's limits use t with K − 2 degrees of freedom."""
    summed, sizes = _summed(given, level)
    lower = np.array([[fit.point[2], 0], fit.point[3:]])
    covariances = np.array([fit.covariance[:2, :2], fit.covariance[:2, :2] + lower @ lower.T])
    p, sides, people = special.expit(fit.point[:2]), [], []
    for status in (0, 1):
        if not fit.free[status]:
            sides.append(summed.pick([status, status]))
            people.append(sizes[[status, status]])
            continue
        variance = covariances[:, status, status]
        t = special.stdtrit(max(given.number[status] - 2, 1), tails(level)[1])
        reach = floats([z_score(level), t]) * np.sqrt(variance)
        middle, low, high = special.expit(fit.point[status] + np.array([0 * reach, -reach, reach]))
        sides.append(Observed(middle, low, high, variance * (p * (1 - p))[status] ** 2))
        people.append(1 / (variance * (p * (1 - p))[status]))
    return Classical(sides[0], sides[1], covariances[:, 0, 1] * np.prod(p * (1 - p))), np.column_stack(people)


def _simplifications(given: Gathered, fit: RandomEffects) -> Iterator[str]:
    first, second, correlation = pooling.spreads(fit.point)
    for status, (measure, spread) in enumerate(zip(priors.MEASURES, (first, second), strict=True)):
        if given.number[status] and not fit.free[status]:
            yield f"The {measure} is 0 or 1 in every study, so the classical fit just adds up their counts."
        elif given.number[status] == 1:
            yield f"Only one study gives the {measure}, so the classical fit takes it not to vary."
        elif given.number[status] and spread < 1e-3:
            yield f"The classical fit finds no variation in {measure} between studies."
    if fit.free[[2, 4]].all() and not fit.free[3]:
        yield (
            f"With fewer than {pooling.FEWEST_FOR_CORRELATION} studies, the classical fit takes the "
            "correlation as 0."
        )
    elif abs(correlation) > 0.9999:
        yield f"The classical fit's correlation is {correlation:+.0f}, at its bound."


def batches(dataset: Dataset) -> Iterator[Estimates]:
    return (pooled(dataset, *key).estimates for key in gathered(dataset))


def publish(dataset: Dataset) -> None:
    for (stratum, test), given in gathered(dataset).items():
        for method, row in pooled(dataset, stratum, test).parameters.items():
            count = int((given.size > 0).any(axis=0).sum())
            dataset.rows.add(
                "pooling", study=within(POOLED, stratum), test=test, method=method, studies=count, **row
            )
