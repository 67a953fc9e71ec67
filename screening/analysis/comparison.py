"""Two tests on the same people, and whether the studies of one test agree."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from scipy import special

from screening.analysis import pooling, priors, samples
from screening.analysis.dataset import Dataset
from screening.analysis.estimates import Item, fully_seen
from screening.evidence import Grades, Sample
from screening.stats.accuracy import comparison
from screening.stats.distributions.beta import Intervals, z_score
from screening.stats.mixture import likelihood as mixture


def run(dataset: Dataset) -> None:
    for sample in dataset.evidence.samples:
        for pair in combinations(dataset.in_order(sample.tests), 2) if len(sample.tests) > 1 else ():
            if dataset.markers[pair[0]] != dataset.markers[pair[1]]:
                for measure, row in zip(priors.MEASURES, _compare(dataset, sample, pair), strict=False):
                    dataset.rows.add(
                        "comparison", study=sample.name, test=pair[0], versus=pair[1], measure=measure, **row
                    )
    _proportions(dataset)
    _ranks(dataset)


def _compare(dataset: Dataset, sample: Sample, pair: tuple[str, str]) -> Iterator[dict[str, Any]]:
    if fully_seen(sample, pair):
        yield from _counted(dataset, sample, pair)
    elif samples.fits_jointly(dataset, sample):
        yield from _fitted(dataset, sample, pair)


def _counted(dataset: Dataset, sample: Sample, pair: tuple[str, str]) -> Iterator[dict[str, Any]]:
    people, prior = (
        samples.complete_counts(dataset, sample, pair),
        priors.weights(dataset, pair, sample.tests),
    )
    for status, split in enumerate(([1, 2], [2, 1])):  # the cells in which only one test is right
        if not people[status].any():
            yield {"note": f"No results from {('diseased', 'healthy')[status]} people."}
            continue
        first, second = people[status, split]
        difference, lower, upper = comparison.paired_difference(
            first, second, people[status].sum(), dataset.level
        )
        yield {
            "difference": difference,
            "lower": lower,
            "upper": upper,
            "p_value": comparison.mcnemar(first, second),
            "p_better": special.betainc(*(people[status] + prior[status])[split[::-1]], 0.5),
            "model": "Exact McNemar; Bonett–Price limits",
            "note": "" if first + second else "The two tests agreed on everybody.",
        }


def _fitted(dataset: Dataset, sample: Sample, pair: tuple[str, str]) -> Iterator[dict[str, Any]]:
    fit, items = samples.fit_for(dataset, sample, pair), [Item((test,)) for test in pair]
    assert fit.best and fit.maxima
    # If only people on whom the tests agree went unverified, McNemar's test still holds.
    columns = [list(sample.tests).index(test) for test in pair]
    rows = zip(sample.patterns, sample.unverified, strict=True)
    exact = all(
        (signs := {p[i] for i in columns}) and "?" not in signs and not (n and len(signs) > 1)
        for p, n in rows
    )
    for status, counted in enumerate(_counted(dataset, sample, pair)):
        maxima, best, draws = (
            fit.rates(s, items)[status] @ [[1], [-1]] for s in (fit.maxima, fit.best, fit.draws.state)
        )
        row: dict[str, Any] = {"note": samples.why_unidentified(sample)}
        if samples.is_settled(fit, maxima).all():
            error = np.sqrt(mixture.covariance(best, best))
            reach = z_score(dataset.level) * np.where(error > 1e-6, error, np.nan)
            _, lower, upper = Intervals.of(best[0], *np.clip([best[0] - reach, best[0] + reach], -1, 1))
            row = {
                "difference": best[0],
                "lower": lower,
                "upper": upper,
                "p_value": 2 * special.ndtr(-np.abs(best[0]) * z_score(dataset.level) / reach),
                "p_better": float(np.mean(draws > 0)),
                "model": "Missing at random, by EM; Wald",
                "note": samples.assumption(sample, fit),
            }
        if exact and "p_value" in counted:
            row |= {key: counted[key] for key in ("p_value", "p_better")} | {
                "model": "Exact McNemar; Wald limits"
            }
        yield row


def _proportions(dataset: Dataset) -> None:
    for (stratum, test), given in pooling.gathered(dataset).items():
        for measure, right, size in zip(priors.MEASURES, given.right, given.size, strict=True):
            right, size = right[size > 0], size[size > 0]
            if len(size) < 2:
                continue
            statistic, share = comparison.chi_square(right, size), right.sum() / size.sum()
            small = "Some expected counts are below 5, so the p-value is approximate."
            dataset.rows.add(
                "homogeneity",
                test=test,
                stratum=stratum,
                measure=measure,
                statistic_name="chi_square",
                statistic=statistic,
                df=len(size) - 1,
                p_value=special.chdtrc(len(size) - 1, statistic),
                note=small if size.min() * min(share, 1 - share) < 5 else "",
            )


def _ranks(dataset: Dataset) -> None:
    by_marker: dict[tuple[str, str], list[Grades]] = defaultdict(list)
    for grades in dataset.evidence.grades:
        by_marker[grades.stratum, grades.marker].append(grades)
    for (stratum, marker), found in by_marker.items():
        levels = np.unique(np.concatenate([grades.ranks for grades in found]))
        for status, measure in enumerate(priors.MEASURES if len(found) > 1 else ()):
            counts = np.zeros((len(found), len(levels)))
            for row, grades in zip(counts, found, strict=True):
                row[np.searchsorted(levels, grades.ranks)] = (grades.diseased, grades.healthy)[status]
            counts = counts[counts.any(axis=1)]
            if len(counts) < 2:
                continue
            statistic, two = comparison.kruskal_wallis(counts), len(counts) == 2
            dataset.rows.add(
                "homogeneity",
                test=marker,
                stratum=stratum,
                measure=measure,
                statistic_name="rank_z" if two else "chi_square",
                statistic=np.sqrt(statistic) if two else statistic,
                df=None if two else len(counts) - 1,
                p_value=special.chdtrc(len(counts) - 1, statistic),
                note="" if two else "Kruskal–Wallis, corrected for ties.",
            )
