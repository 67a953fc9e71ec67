"""`screening.accuracy`: the accuracy of one test."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from screening.analysis import accuracy_estimates
from screening.analysis.accuracy.single_study.sources import counts
from screening.analysis.accuracy.single_study.sources.base import TwoByTwos
from screening.analysis.panel import Combination
from screening.analysis.priors import Prior
from screening.api import arguments, engine
from screening.api.argument_errors import refused, warn
from screening.api.arguments import Elements
from screening.api.engine import STUDY, TEST, Tables
from screening.api.estimate_set import EstimateSet
from screening.api.results import Accuracy
from screening.labels import POOLED
from screening.messages import arguments as messages
from screening.stats.distributions.beta import Array


def accuracy(
    table: Tables | None = None,
    *,
    tp: ArrayLike | None = None,
    fp: ArrayLike | None = None,
    fn: ArrayLike | None = None,
    tn: ArrayLike | None = None,
    test: str | None = None,
    study: str | None = None,
    **settings: Any,
) -> Accuracy:
    """Sensitivity, specificity and what follows from them, from four counts or from a table.

    Parameters
    ----------
    table : DataFrame, path, or a mapping of them by name
        Any table of studies that the pipeline reads. Several studies of a test are pooled.
    tp, fp, fn, tn : int, array or Series
        In place of a table: the true and false positives, and the false and true negatives. Arrays broadcast
        as in numpy. Each element is a table by itself, and none are pooled.
    test : str
        Which of the table's tests, or a pair such as "A AND B".
    study : str
        One of the table's studies, in place of all of them pooled.
    **settings
        As in `analyse`, such as `level=0.9` or `priors={"sensitivity": [1, 1]}`.

    Returns
    -------
    Accuracy
        An `Estimate` of each measure, with a `posterior` and a `classical` interval.

    Notes
    -----
    Se = tp / (tp + fn) and Sp = tn / (tn + fp), with Clopper–Pearson limits. LR+ = Se / (1 − Sp) and
    LR− = (1 − Se) / Sp, with limits on the log scale. The posteriors are Se ~ Beta(tp + ½, fn + ½) and
    Sp ~ Beta(tn + ½, fp + ½). They are given by their means, and ratios by their medians.

    References
    ----------
    Geisser and Johnson (1992), for the posteriors; Simel, Samsa and Matchar (1991), for the ratios' limits.

    Examples
    --------
    >>> accuracy(tp=56, fp=49, fn=14, tn=461).sensitivity
    Estimate, with 95% intervals
                 posterior       classical
    sensitivity  80% (70 to 88)  80% (69 to 89)
    >>> accuracy(tp=[56, 45], fp=49, fn=[14, 5], tn=461).sensitivity.classical.estimate
    array([0.8, 0.9])
    """
    renaming = engine.renaming_for(table)
    stated, project = engine.settings_of(settings, renaming)

    def rows_of(tables: Tables) -> pd.DataFrame:
        rows = engine.compute(tables, settings, "accuracy", renaming).estimates("accuracy")
        rows = engine.select_one(rows[rows.measure != "auc"], "test", test)
        return engine.select_one(rows, "study", study or (POOLED if POOLED in set(rows.study) else None))

    given = {"tp": tp, "fn": fn, "fp": fp, "tn": tn}
    if not arguments.numbers_given(table, given):
        return EstimateSet.from_rows([rows_of(table)], "study", Elements(), project.level).as_measures(
            Accuracy
        )

    checked = [arguments.counts(name, value) for name, value in given.items()]
    elements = Elements.broadcast(*checked)
    cells = np.array([elements.flat(one) for one in checked])
    prior = engine.prior_of_one_test(settings, stated)
    if prior and test in (None, TEST) and study in (None, STUDY):
        return _from_counts(_without_half_pairs(cells, elements), prior, elements, project.level).as_measures(
            Accuracy
        )
    found = [rows_of(pd.DataFrame([four], columns=list(given))) for four in cells.T]
    return EstimateSet.from_rows(found, "study", elements, project.level).as_measures(Accuracy)


def _without_half_pairs(cells: Array, elements: Elements) -> Array:
    """Set both counts of a status to 0 where either is missing, and warn of it."""
    sides = cells.reshape(2, 2, -1)
    missing = np.isnan(sides)
    for names, blanks in zip((("tp", "fn"), ("fp", "tn")), missing, strict=True):
        warn(elements.warnings(blanks[0] != blanks[1], messages.HalfOfPair(names)))
    complete = np.where(missing.any(axis=1, keepdims=True), 0, sides).reshape(cells.shape)
    if not complete.any():
        raise refused("tp, fp, fn and tn", messages.ArgumentsCountNobody())
    return complete


def _from_counts(cells: Array, prior: Prior, elements: Elements, level: float) -> EstimateSet:
    length = cells.shape[1]
    tables = TwoByTwos(
        study=np.full(length, STUDY, object),
        test=np.full(length, TEST, object),
        design=np.full(length, "unstated", object),
        rebuilt=np.zeros(length, bool),
        people=cells.reshape(2, 2, -1).sum(axis=1),
        cells=cells,
        prior=np.array(prior.two_by_two(Combination((TEST,)), (TEST,)), float)[:, None],
    )
    found = accuracy_estimates.by_measure(counts.estimates_of(tables, level), level)
    return EstimateSet.from_estimates(
        "accuracy", {"study": STUDY, "test": TEST}, "study", found, elements, level
    )
