"""`screening.predictive_values`: the PPV and NPV of one test."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from screening.analysis.accuracy.single_study.sources.reports import as_observed
from screening.analysis.prevalence.predictive_values import at_known_prevalence
from screening.analysis.priors import Prior
from screening.api import arguments, engine
from screening.api.arguments import Elements, Proportion
from screening.api.engine import SCENARIO, STUDY, TEST, Tables
from screening.api.estimate_set import EstimateSet
from screening.api.results import PredictiveValues
from screening.api.stated import StatedAccuracy
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array


def predictive_values(
    table: Tables | None = None,
    *,
    prevalence: ArrayLike | Mapping[str, Any],
    sensitivity: Proportion | None = None,
    specificity: Proportion | None = None,
    test: str | None = None,
    study: str | None = None,
    **settings: Any,
) -> PredictiveValues:
    """The chance of disease after a positive result, and of health after a negative one.

    Parameters
    ----------
    table : DataFrame, path, or a mapping of them by name
        Studies that give the test's accuracy.
    prevalence : float, array, Series or mapping
        A proportion that is taken as known, or an uncertain one such as `{"cases": 3, "of": 40}`.
    sensitivity, specificity : float, array, Series or tuple
        In place of a table. Each is taken as known, as 0.97, or is counted, as the tuple (86, 88). Arrays
        broadcast as in numpy, those in a tuple too.
    test, study : str
        Which of the table's tests, and whose accuracy.
    **settings
        As in `analyse`.

    Returns
    -------
    PredictiveValues
        An `Estimate` of `ppv`, `npv` and `positive_rate`. Where everything is known there are no limits.

    Notes
    -----
    At a prevalence π::

        PPV = π·Se / (π·Se + (1 − π)·(1 − Sp))
        NPV = (1 − π)·Sp / ((1 − π)·Sp + π·(1 − Se))

    The posterior estimate puts posterior means into these, which is the chance that the next person faces.
    The classical limits are on the logit scale.

    References
    ----------
    Geisser and Johnson (1992), for the predictive probability; Mercaldo, Lau and Zhou (2007), for the limits.

    Examples
    --------
    >>> found = predictive_values(prevalence=[0.004, 0.1], sensitivity=0.997, specificity=0.985)
    >>> found.ppv.posterior.estimate.round(3)
    array([0.211, 0.881])
    """
    renaming = engine.renaming_for(table)._replace(key=f"scenarios.{SCENARIO}")
    stated, project = engine.settings_of(settings, renaming)
    from_numbers = arguments.numbers_given(table, {"sensitivity": sensitivity, "specificity": specificity})
    uncertain = prevalence is None or isinstance(prevalence, Mapping)
    known = [] if uncertain else [arguments.proportions("prevalence", prevalence, "prevalence")]
    accuracy = StatedAccuracy.from_arguments(sensitivity, specificity, known) if from_numbers else None
    accuracy_arguments = accuracy.arguments if accuracy else ()
    elements = Elements.broadcast(*known, *accuracy_arguments)

    def rows_of(tables: Tables, asked: Any) -> pd.DataFrame:
        scenarios = {SCENARIO: {"prevalence": asked, "study": study}}
        analysis = engine.compute(tables, {**settings, "scenarios": scenarios}, "prevalence", renaming)
        rows = analysis.estimates("predictive_values")
        return engine.select_one(
            engine.select_one(rows[rows.scenario == SCENARIO], "test", test), "study", None
        )

    prior = engine.prior_of_one_test(settings, stated)
    if accuracy and known and prior and test in (None, TEST) and study in (None, STUDY):
        answer = _from_numbers(elements.flat(known[0]), accuracy, prior, elements, project.level)
    else:
        tables = accuracy.tables(elements) if accuracy else [table] * elements.size
        prevalences = elements.flat(known[0]).tolist() if known else [prevalence] * elements.size
        answer = EstimateSet.from_rows(
            list(map(rows_of, tables, prevalences)), "scenario", elements, project.level
        )
    if known and elements.size > 1 and not Elements.broadcast(*accuracy_arguments).shape:
        answer = replace(answer, context=answer.context._replace(prevalences=elements.flat(known[0])))
    return answer.as_measures(PredictiveValues)


def _from_numbers(
    prevalence: Array, accuracy: StatedAccuracy, prior: Prior, elements: Elements, level: float
) -> EstimateSet:
    sensitivity, specificity = np.s_[:, 0], np.s_[:, 1]
    posterior = accuracy.posterior(elements, prior)
    observed = as_observed(*accuracy.broadcast_to(elements), level)
    classical = Classical(observed.pick(sensitivity), observed.pick(specificity), np.zeros(elements.size))
    found = at_known_prevalence(prevalence, posterior[sensitivity], posterior[specificity], classical, level)
    subjects = {"study": STUDY, "test": TEST, "scenario": SCENARIO}
    return EstimateSet.from_estimates("predictive_values", subjects, "scenario", found, elements, level)
