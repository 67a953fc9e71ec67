"""The table `agreement`: any two tests that were given together without a reference."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from screening.analysis.notes import for_each, noted, objects
from screening.analysis.panel import Panel, signs
from screening.analysis.rows import Rows, rows
from screening.evidence import Survey
from screening.messages.accuracy import comparison as messages
from screening.messages.accuracy import models
from screening.messages.base import Note
from screening.stats.accuracy import agreement
from screening.stats.distributions.beta import Array, Intervals

_UNDEFINED: dict[str, Note] = {
    "kappa": messages.KappaUndefined(),
    "positive": messages.AgreementUndefined("positive"),
    "negative": messages.AgreementUndefined("negative"),
}


def table(surveys: Sequence[Survey], panel: Panel, level: float) -> Iterator[Rows]:
    by_tests: dict[tuple[str, ...], list[Survey]] = defaultdict(list)
    for survey in surveys:
        by_tests[tuple(survey.tests)].append(survey)
    for tests, alike in by_tests.items():
        if pairs := panel.pairs(tests):
            yield _rows(alike, pairs, level)


def _cross_tables(surveys: Sequence[Survey], pairs: Sequence[tuple[str, str]]) -> Array:
    """Surveys × pairs × 3 × 3: people by each test's result, which is positive, negative or not done."""
    outcome = 1 - signs([pattern for survey in surveys for pattern in survey.patterns])
    people = np.concatenate([survey.counts for survey in surveys])
    population = np.repeat(np.arange(len(surveys)), [len(survey.counts) for survey in surveys])
    by_test = dict(zip(surveys[0].tests, np.ascontiguousarray(outcome.T), strict=True))
    tables = []
    for pair in pairs:
        first, second = (by_test[test] for test in pair)
        cell = 9 * population + 3 * first + second
        tables.append(np.bincount(cell, people, 9 * len(surveys)).reshape(-1, 3, 3))
    return np.stack(tables, axis=1)


def _rows(surveys: Sequence[Survey], pairs: Sequence[tuple[str, str]], level: float) -> Rows:
    """The rows of all the surveys that have the same tests."""
    crossed = _cross_tables(surveys, pairs)
    population, pair = np.nonzero(crossed[:, :, :2, :2].any(axis=(2, 3)))
    given = crossed[population, pair]
    counts = given[:, :2, :2]
    some_had_one = np.asarray(given[:, :2, 2].any(axis=1) | given[:, 2, :2].any(axis=1))

    found = agreement.measures(counts, level)
    has_design = np.array([bool(survey.sampling) for survey in surveys])[population]
    notes = [_notes(name, found[name], counts, has_design, some_had_one) for name in found]
    estimate, lower, upper = np.stack(list(found.values()), axis=2).reshape(3, -1)
    lower, upper = np.where(has_design.repeat(len(found)), np.nan, [lower, upper])
    with_limits = objects([models.KAPPA if name == "kappa" else models.CLOPPER_PEARSON for name in found])
    without_limits = objects(
        [models.KAPPA_WITHOUT_LIMITS if name == "kappa" else models.SHARE_WITHOUT_LIMITS for name in found]
    )
    names = np.array(pairs, dtype=object)[pair]
    return rows(
        "agreement",
        population=objects([survey.name for survey in surveys])[population].repeat(len(found)),
        test=names[:, 0].repeat(len(found)),
        versus=names[:, 1].repeat(len(found)),
        measure=np.tile(objects(list(found)), len(counts)),
        estimate=estimate,
        lower=lower,
        upper=upper,
        model=np.where(has_design[:, None], without_limits, with_limits).ravel(),
        note=np.column_stack(notes).ravel(),
    )


def _notes(measure: str, found: Intervals, counts: Array, has_design: Array, some_had_one: Array) -> Array:
    undefined, no_limits = np.isnan(found.estimate), np.isnan(found.lower)
    notes = noted(for_each(len(counts)), undefined, _UNDEFINED.get(measure))
    if measure == "kappa":
        notes = noted(notes, no_limits & ~undefined & ~has_design, messages.KappaWithoutLimits())
        notes = noted(
            notes, ~no_limits & ~has_design & (counts.min(axis=(1, 2)) < 5), messages.KappaLimitsApproximate()
        )
    notes = noted(notes, has_design, messages.AgreementWithDesign())
    return noted(notes, some_had_one, messages.AgreementFromCompletePairs())
