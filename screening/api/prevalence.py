"""`screening.prevalence`: the true prevalence behind a survey with an imperfect test."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from screening.analysis.assembly import without_noise
from screening.analysis.notes import for_each
from screening.analysis.prevalence import one_test
from screening.analysis.prevalence.survey_posterior import CONTRADICTS
from screening.analysis.priors import Prior
from screening.analysis.rows import Estimated
from screening.api import arguments, engine
from screening.api.argument_errors import Renaming, refused, warn
from screening.api.arguments import Argument, Elements, Proportion
from screening.api.engine import TEST, Tables
from screening.api.estimate_set import EstimateSet
from screening.api.results import Prevalence, with_context
from screening.api.stated import StatedAccuracy
from screening.messages import arguments as messages
from screening.messages.base import Notes
from screening.stats.distributions.beta import Array, Intervals
from screening.stats.joint_posterior import Block

_SURVEY, _VALIDATION = "survey", "validation"
_METHODS = ("classical", "posterior")


def prevalence(
    table: Tables | None = None,
    *,
    positive: ArrayLike | None = None,
    tested: ArrayLike | None = None,
    sensitivity: Proportion | None = None,
    specificity: Proportion | None = None,
    population: str | None = None,
    **settings: Any,
) -> Prevalence:
    """The true prevalence behind a survey with an imperfect test.

    Parameters
    ----------
    table : DataFrame, path, or a mapping of them by name
        A survey, and any studies of its test.
    positive, tested : int, array or Series
        In place of a table: how many tested positive, of how many. Arrays broadcast as in numpy.
    sensitivity, specificity : float, array, Series or tuple
        Each is taken as known, as 0.97, or is counted, as the tuple (86, 88). For a perfect test, give 1 for
        both. They may be left out if the tables hold a study of the test.
    population : str
        Which of the table's populations.
    **settings
        As in `analyse`, such as `priors={"prevalence": [0.5, 0.5]}`.

    Returns
    -------
    Prevalence
        A `posterior` and a `classical` interval, with the `apparent` share who tested positive.

    Notes
    -----
    The classical estimate is π = (apparent + Sp − 1) / (Se + Sp − 1), cut to the range 0 to 1. The posterior
    takes positive ~ Binomial(tested, π·Se + (1 − π)·(1 − Sp)), with a uniform prior on π, and carries the
    uncertainty of a sensitivity and a specificity that are counted.

    References
    ----------
    Gastwirth (1987); Rogan and Gladen (1978), for the estimate; Lang and Reiczigel (2014), for its limits.

    Examples
    --------
    >>> prevalence(positive=50, tested=3330, sensitivity=(103, 122), specificity=(399, 401))
    Prevalence, with 95% intervals
                posterior          classical
    prevalence  1.1% (0.2 to 2.0)  1.2% (0 to 2.1)
    1.5% tested positive.
    """
    stated, project = engine.settings_of(settings, Renaming())
    from_numbers = arguments.numbers_given(table, {"positive": positive, "tested": tested})
    survey = _survey(positive, tested) if from_numbers else ()
    accuracy = None
    if from_numbers or sensitivity is not None or specificity is not None:
        arguments.numbers_given(None, {"sensitivity": sensitivity, "specificity": specificity})
        accuracy = StatedAccuracy.from_arguments(sensitivity, specificity, survey)
    elements = Elements.broadcast(*survey, *(accuracy.arguments if accuracy else ()))
    counts = np.array([elements.flat(one) for one in survey])

    prior = engine.prior_of_one_test(settings, stated)
    if survey and accuracy and prior and population in (None, _SURVEY):
        answer, apparent = _from_numbers(counts, accuracy, prior, elements, project.level)
    else:
        surveys = [pd.DataFrame([pair], columns=["positive", "tested"]) for pair in counts.T]
        validations = accuracy.tables(elements) if accuracy else [None]
        pairs = zip(surveys or [table] * elements.size, validations, strict=True)
        found = [_prevalence_rows(*pair, population, settings, from_numbers) for pair in pairs]
        answer = EstimateSet.from_rows(found, "population", elements, project.level)
        apparent = np.array([rows.apparent.iloc[0] for rows in found])
    (estimate,) = answer.by_measure().values()
    return with_context(
        Prevalence(**vars(estimate), apparent=elements.shaped(without_noise(apparent))), answer.context
    )


def _survey(positive: ArrayLike | None, tested: ArrayLike | None) -> tuple[Argument, Argument]:
    part, whole = arguments.counts("positive", positive), arguments.counts("tested", tested)
    arguments.require_within(part, whole)
    if not (whole.values >= np.maximum(part.values, 1)).any():
        raise refused("positive and tested", messages.ArgumentsCountNobody())
    return part, whole


def _from_numbers(
    counts: Array, accuracy: StatedAccuracy, prior: Prior, elements: Elements, level: float
) -> tuple[EstimateSet, Array]:
    """The estimates, and the apparent prevalences. Surveys that share an accuracy are corrected together."""
    positive, tested = counts
    usable = tested >= np.maximum(positive, 1)
    value, people = accuracy.broadcast_to(elements)
    betas = accuracy.posterior(elements, prior)
    _, groups = np.unique(np.hstack([value, people]), axis=0, return_inverse=True)

    limits = np.full((len(_METHODS), 3, elements.size), np.nan)
    models = np.full((len(_METHODS), elements.size), "", object)
    notes = np.full((len(_METHODS), elements.size), Notes(messages.ElementCountsNobody()), object)
    contradicts = np.zeros(elements.size, bool)
    for group in np.unique(groups[usable]):
        own = np.flatnonzero(usable & (groups == group))
        first = own[0]
        note = for_each(len(own), one_test.no_better_than_chance(value[first]))
        classical, contradicts[own], _ = one_test.classical(
            positive[own], tested[own], value[first], people[first], note, level
        )
        block, note = Block.single(TEST, betas[first]), np.asarray(classical.note)
        posterior = one_test.posterior(positive[own], tested[own], block, TEST, prior.prevalence, note, level)
        for method, part in enumerate((classical, posterior)):
            limits[method][:, own] = part.intervals
            models[method, own], notes[method, own] = part.model, part.note
    found = list(map(Estimated, _METHODS, map(Intervals._make, limits), models, notes))
    warn(elements.warnings(contradicts, CONTRADICTS, messages.CheckAccuracy()))
    apparent = positive / np.where(usable, tested, np.nan)
    subjects = {"population": _SURVEY, "test": TEST, "apparent": apparent}
    return EstimateSet.from_estimates("prevalence", subjects, "population", found, elements, level), apparent


def _prevalence_rows(
    tables: Tables,
    validation: pd.DataFrame | None,
    population: str | None,
    settings: Mapping[str, Any],
    from_numbers: bool,
) -> pd.DataFrame:
    renaming = engine.renaming_for(tables)
    if validation is not None:
        tests = engine.tests_in(tables, settings)
        if len(tests) > 1 and TEST not in tests:
            raise refused("sensitivity", messages.OneAccuracyForSeveralTests(tests))
        if len(tests) == 1 and tests != [TEST]:
            validation = validation.assign(test=tests)
        unnamed = {} if isinstance(tables, Mapping) else {_SURVEY: "table"}
        renaming = Renaming((_VALIDATION, _SURVEY) if from_numbers else (_VALIDATION,), unnamed)
        tables = {**(tables if isinstance(tables, Mapping) else {_SURVEY: tables}), _VALIDATION: validation}
        settings = {
            **settings,
            "files": {**settings.get("files", {}), _VALIDATION: {"design": "case-control"}},
        }
    rows = engine.compute(tables, settings, "prevalence", renaming).estimates("prevalence")
    rows = engine.select_one(rows, "population", population)
    # With several tests there may be a classical row for each, and then none is the answer.
    return rows[(rows.method == "posterior") | ((rows.method == "classical").sum() == 1)]
