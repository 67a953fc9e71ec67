"""The cells of a set of tests, and their prior weights."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from screening.analysis.dataset import Dataset, fitted
from screening.settings import JEFFREYS
from screening.stats.belief import cross
from screening.stats.distributions.beta import Array, Beta

MEASURES = ("sensitivity", "specificity")


def signs(patterns: Sequence[str]) -> Array:
    """Patterns × tests: 1 for positive, 0 for negative, -1 for not done."""
    letters = np.frombuffer("".join(patterns).encode(), np.uint8).reshape(len(patterns), -1)
    return (letters == ord("+")).astype(np.int8) - (letters == ord("?"))


def by_marker(dataset: Dataset, tests: Sequence[str]) -> list[list[int]]:
    return [list(group) for _, group in groupby(range(len(tests)), lambda i: dataset.markers[tests[i]])]


def cells_of(dataset: Dataset, tests: Sequence[str]) -> Array:
    """Cells × tests. A marker's cut-offs run from lenient to strict, so m of them give m + 1 cells."""
    return cross([np.tri(len(g) + 1, len(g), -1, dtype=bool)[::-1] for g in by_marker(dataset, tests)])


def count_cells(dataset: Dataset, tests: Sequence[str]) -> int:
    return math.prod(len(cuts) + 1 for cuts in by_marker(dataset, tests))


def cell_index(dataset: Dataset, tests: Sequence[str], positive: Array) -> Array:
    groups = by_marker(dataset, tests)
    return np.ravel_multi_index([(~positive[:, g]).sum(axis=1) for g in groups], [len(g) + 1 for g in groups])


def joint_tests(dataset: Dataset) -> list[tuple[str, ...]]:
    """The candidates for the tests that `priors.diseased` and `priors.healthy` describe."""
    if dataset.settings.priors.tests:
        return [tuple(dataset.settings.priors.tests)]
    tables = dataset.evidence.samples or dataset.evidence.surveys
    together = dict.fromkeys(tuple(t.tests) for t in tables if len(t.tests) > 1)
    return list(together) or [tuple(dataset.markers)]


def _stated_beta(dataset: Dataset, test: str, status: int) -> tuple[float, float]:
    stated = getattr(dataset.settings.priors, MEASURES[status])
    if not isinstance(stated, dict):
        return stated
    return stated.get(test) or stated.get(dataset.markers[test]) or JEFFREYS


def _stated_dirichlet(dataset: Dataset, status: int) -> tuple[tuple[str, ...], dict[str, float]]:
    weights = (dataset.settings.priors.diseased, dataset.settings.priors.healthy)[status]
    return (joint_tests(dataset)[0], weights) if weights else ((), {})


@fitted
def _total_weight(dataset: Dataset, among: tuple[str, ...], status: int) -> float:
    covered, weights = _stated_dirichlet(dataset, status)
    if set(covered) & set(among):
        return sum(weights.values())
    totals = {sum(_stated_beta(dataset, test, status)) for test in among}
    if len(totals) > 1:
        dataset.warn(
            f"{' and '.join(among)} were given together, so their priors share one Dirichlet. It keeps their "
            f"means, but has the weight of the weakest ({min(totals):g}). "
            f"Give priors.{('diseased', 'healthy')[status]} to say more.",
            f"priors.{MEASURES[status]}",
        )
    return min(totals)


def weights(dataset: Dataset, tests: Sequence[str], among: Sequence[str]) -> Array:
    """Status × cells: the prior of some tests of a table that holds the tests `among`."""
    results = cells_of(dataset, tests)
    prior = np.ones((2, len(results)))
    for status in (0, 1):
        covered, stated = _stated_dirichlet(dataset, status)
        if shared := [i for i, test in enumerate(tests) if test in covered]:
            theirs = signs(list(stated))[:, [covered.index(tests[i]) for i in shared]]
            prior[status] = (results[:, None, shared] == theirs).all(axis=2) @ np.array(list(stated.values()))
        for group in by_marker(dataset, tests):
            if tests[group[0]] not in covered:
                right, wrong = _stated_beta(dataset, tests[group[0]], status)
                high, low = (right, wrong) if status == 0 else (wrong, right)
                # All weight on a marker's end grades gives every cut-off the prior that it would have alone.
                prior[status] *= high * results[:, group].all(axis=1) + low * ~results[:, group].any(axis=1)
        prior[status] *= _total_weight(dataset, tuple(among), status) / prior[status].sum()
    return prior


@fitted
def of_rule(dataset: Dataset, tests: tuple[str, ...], among: tuple[str, ...], either: bool) -> Array:
    """The prior weights of tp, fn, fp and tn for one test, or for the AND or the OR of two."""
    results = cells_of(dataset, tests)
    positive = results.any(axis=1) if either else results.all(axis=1)
    return (weights(dataset, tests, among) @ np.column_stack([positive, ~positive])).ravel()


def of_test(dataset: Dataset, test: str) -> Beta:
    """The priors of a test's sensitivity and specificity."""
    tp, fn, fp, tn = of_rule(dataset, (test,), (test,), False)
    return Beta.of([tp, tn], [fn, fp])


def informative(size: Array | float) -> Array:
    return np.asarray(size) > 2 + 1e-9
