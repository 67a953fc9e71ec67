"""Adds up rows of results into one record for each study: how many people had each pattern.

An axis called status runs over the diseased, the healthy and the unverified.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from screening.evidence import Grades, Sample, Survey
from screening.labels import within
from screening.messages.private import Private
from screening.messages.reading import people as messages
from screening.messages.reading import results as result_messages
from screening.reading.records.collection import Collection, Place
from screening.reading.records.markers import curves
from screening.reading.records.people.person_rows import group, rows_of_groups
from screening.reading.records.people.results import BLANK, INCONCLUSIVE, Marker
from screening.reading.records.source import SourceTable
from screening.reading.records.weights import survey_weights
from screening.reading.records.weights.sampling import SampledPeople
from screening.stats.distributions.beta import Array

_VERIFIED, _UNVERIFIED = slice(0, 2), 2
# By the setting `indeterminate`, the sign that an inconclusive result gets in each status.
_COUNTS_AS = {
    "positive": (1, 1, 1),
    "negative": (0, 0, 0),
    "error": (0, 1, BLANK),
    "exclude": (BLANK, BLANK, BLANK),
}


def collect(
    source: SourceTable,
    collection: Collection,
    markers: list[Marker],
    names: Array,
    people: Array,
    has_reference: bool,
    sampled: SampledPeople | None = None,
) -> None:
    """Add a sample or a survey to the collection for each study and stratum.

    `names` has each row's study. `people` is status × rows, with NaN where a status was not sampled.
    """
    had_markers = bool(markers)
    earlier_curves = len(collection.grades)
    markers = curves.collect(source, collection, markers, names, people)
    with_curve = {(curve.study, curve.stratum) for curve in collection.grades[earlier_curves:]}
    if had_markers and not markers:  # they give curves alone
        return
    by_marker = [_signs_by_status(source, marker, people[_UNVERIFIED]) for marker in markers]
    tests = [test for marker in markers for test in marker.tests]
    marker_of = {test: marker.name for marker in markers for test in marker.tests}
    _check_tests(source, tests)
    test_of_row = source.names("test", "")
    source.stop_on_errors()
    signs = np.concatenate(by_marker, axis=2)
    people = _without_uninformative(people, signs, markers, source.dataset.indeterminate)

    if sampled:
        survey_weights.warn_of_withheld_curves(source, markers)
    headings = [marker.heading for marker in markers for _ in marker.tests]

    strata = source.strata()
    anybody = False
    for rows in rows_of_groups(group([names, strata, test_of_row])):
        first = int(rows[0])
        study, stratum, named_test = names[first], strata[first], test_of_row[first]
        place = Place(source.account.file, int(source.table.numbers[first]))
        study_people = np.nan_to_num(people[:, rows])
        study_signs = signs[:, rows]
        has_result = (study_signs != BLANK) & (study_people > 0)[:, :, None]
        done = np.flatnonzero(has_result.any(axis=(0, 1)))
        if not len(done) and (study, stratum) in with_curve:
            anybody = True
            continue
        if not len(done):
            source.report(messages.StudyWithoutResults([Private(within(study, stratum))]), first)
            continue
        anybody = True
        study_tests = [named_test] if named_test else [tests[i] for i in done]
        for test in study_tests if named_test else tests:
            collection.tests.setdefault(test, marker_of.get(test, test))

        patterns, counts = _count_patterns(study_signs[:, :, done], study_people)
        by_row = rows, study_signs[:, :, done], study_people
        if sampled:
            survey_weights.refuse_incomplete_rows(source, *by_row, [headings[i] for i in done])
        if counts[_VERIFIED].any():
            design = "case-control" if np.isnan(people[_VERIFIED, rows]).any() else source.design
            sample = Sample(study, stratum, design, study_tests, patterns, *counts.tolist())
            if sampled:
                collection.studies.append(
                    (survey_weights.with_weighted_totals(sample, source, sampled, *by_row), place)
                )
                continue
            collection.studies.append((sample, place))
            collection.grades += _grades(study, stratum, markers, rows, study_people)
            continue
        if has_reference:
            source.report(messages.StudyTakenAsSurvey([Private(within(study, stratum))]), first)
        tested = [i for i, pattern in enumerate(patterns) if pattern.strip("?")]
        seen = [patterns[i] for i in tested]
        survey = Survey(study, stratum, study_tests, seen, counts[_UNVERIFIED, tested].tolist())
        if sampled:
            survey = survey_weights.with_weighted_totals(survey, source, sampled, *by_row)
        collection.surveys.append((survey, place))
    if not anybody:
        source.report(messages.NobodyWithResult())


def _check_tests(source: SourceTable, tests: list[str]) -> None:
    if twice := sorted(test for test, times in Counter(tests).items() if times > 1):
        source.report(result_messages.RepeatedTestHeading(list(map(Private, twice))))
    if "test" in source.roles and len(tests) > 1:
        source.report(result_messages.NamedTestsNeedOneColumn(), heading=source.heading("test"))


def _signs_by_status(source: SourceTable, marker: Marker, unverified: Array) -> Array:
    """Status × rows × tests: the signs, with inconclusive results counted as the settings say."""
    inconclusive = marker.signs == INCONCLUSIVE
    if not inconclusive.any():
        return np.broadcast_to(marker.signs, (3, *marker.signs.shape))
    rule = source.dataset.indeterminate
    rows = np.flatnonzero(inconclusive.any(axis=1))
    if rule is None:
        lines = [{"indeterminate": choice} for choice in _COUNTS_AS]
        source.report(result_messages.InconclusiveResult(), int(rows[0]), marker.heading, suggestions=lines)
    if rule == "error" and np.nan_to_num(unverified[rows]).any():
        source.report(result_messages.InconclusiveAndUnverified(), int(rows[0]), marker.heading)
    counts_as = _COUNTS_AS[rule or "exclude"]
    return np.array([np.where(inconclusive, sign, marker.signs) for sign in counts_as], np.int8)


def _without_uninformative(people: Array, signs: Array, markers: list[Marker], rule: str | None) -> Array:
    """The people, less those with neither status nor result, and those whose only results are excluded."""
    no_result = (signs == BLANK).all(axis=2)
    people = people.copy()
    if rule == "exclude":
        inconclusive = np.any([(marker.signs == INCONCLUSIVE).any(axis=1) for marker in markers], axis=0)
        people[:, inconclusive & no_result[0]] *= 0  # NaN stays NaN
    people[_UNVERIFIED, no_result[_UNVERIFIED]] = 0
    return people


def _count_patterns(signs: Array, people: Array) -> tuple[list[str], Array]:
    """The patterns that occur, in a fixed order, and status × patterns: how many people had each."""
    status, row = np.nonzero(people)
    seen = signs[status, row]
    pattern = group(list(seen.T))
    _, first_seen = np.unique(pattern, return_index=True)
    letters = np.array(list(b"-+?"), np.uint8)[seen[first_seen]]  # BLANK, being -1, takes the last
    patterns = np.array([bytes(word).decode() for word in letters])
    cell = status * len(patterns) + pattern
    counts = np.bincount(cell, people[status, row], 3 * len(patterns)).reshape(3, -1)
    order = np.argsort(patterns)
    return patterns[order].tolist(), counts[:, order]


def _grades(study: str, stratum: str, markers: list[Marker], rows: Array, people: Array) -> Iterator[Grades]:
    """The counts at each score of each graded or measured test, if anybody with a score was verified."""
    for marker in markers:
        if marker.scores is None:
            continue
        grades = curves.counts_by_score(study, stratum, marker, rows, people)
        if any(grades.diseased) or any(grades.healthy):
            yield grades
