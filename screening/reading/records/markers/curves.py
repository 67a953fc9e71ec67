"""The records that must be made while people's measurements are at hand, since those are never stored.

They are the ROC curves of markers with no cut-off, the sums for comparing two AUCs, and the tests at the
cut-offs that the `CutoffChooser` chooses.
"""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np

from screening import labels
from screening.evidence import AreaPair, ChosenCutoff, Grades
from screening.measurements import Measurements
from screening.messages.base import Message
from screening.messages.private import Private
from screening.messages.reading import account
from screening.messages.reading import markers as messages
from screening.reading.records.across_files import panel_size
from screening.reading.records.collection import Collection, unreserved_name
from screening.reading.records.people.person_rows import group, rows_of_groups
from screening.reading.records.people.results import Marker
from screening.reading.records.source import SourceTable
from screening.stats.accuracy import roc
from screening.stats.distributions.beta import Array


def collect(
    source: SourceTable, collection: Collection, markers: list[Marker], names: Array, people: Array
) -> list[Marker]:
    """The markers that give tests, now with their chosen cut-offs. `people` is status × rows."""
    scored = [marker for marker in markers if marker.scores is not None]
    if not scored:
        return markers
    source.stop_on_errors()
    people, strata = np.nan_to_num(people), source.strata()
    in_order = rows_of_groups(group([names, strata]))
    studies = {(names[rows[0]], strata[rows[0]]): rows for rows in in_order if len(rows)}

    is_simple_sample = source.table.design_columns is None
    for (study, stratum), rows in studies.items() if is_simple_sample else ():
        given = [marker for marker in scored if not np.isnan(np.asarray(marker.scores)[rows]).all()]
        panel_size.check_markers(source, study, len(given))
        collection.area_pairs += _area_pairs(unreserved_name(study), stratum, given, rows, people[:, rows])
    found = []
    for marker in markers:
        if marker.scale and marker.scale.direction:
            collection.record_scale(marker.name, marker.scale.direction, marker.scale.decided)
        if marker.scale and marker.scale.lacks_fixed_cutoff:
            marker = _curves_or_choices(source, collection, marker, studies, people)
        if marker.tests:
            found.append(marker)
    source.stop_on_errors()
    return found


def _area_pairs(
    study: str, stratum: str, markers: list[Marker], rows: Array, people: Array
) -> Iterator[AreaPair]:
    """For each two markers, what DeLong's test needs from the people who had both."""
    for one, other in combinations(markers, 2):
        assert one.scores is not None and other.scores is not None
        first, second = one.scores[rows], other.scores[rows]
        has_first, has_second = ~np.isnan(first), ~np.isnan(second)
        both = has_first & has_second
        sizes = people[:, both].sum(axis=1)
        if not sizes[:2].all():
            continue
        difference, squares = roc.paired_placements(first[both], second[both], people[:2, both])
        with_one = float(people[:2, has_first != has_second].sum())
        yield AreaPair(
            study, stratum, one.name, other.name, sizes.tolist(), with_one, difference, squares.tolist()
        )


def _curves_or_choices(
    source: SourceTable,
    collection: Collection,
    marker: Marker,
    studies: dict[tuple[str, str], Array],
    people: Array,
) -> Marker:
    """Collect the curves of a marker that has no cut-off, or give it the tests at its chosen cut-offs."""
    collection.used.add(("cutoffs", marker.name))
    curves = [counts_by_score(*study, marker, rows, people[:, rows]) for study, rows in studies.items()]
    measured = [curve for curve in curves if len(curve.ranks)]
    is_chosen = bool(source.dataset.cutoffs[marker.name])
    causes = list(_errors_for_curve_or_choice(source, measured))
    causes += (
        _errors_for_choice(collection, marker, measured)
        if is_chosen
        else _errors_for_curve(collection, measured)
    )
    if causes:
        source.report(causes[0], heading=marker.heading)
        return marker
    if is_chosen:
        (curve,) = measured
        verified = people[:2, studies[curve.study, curve.stratum]].sum(axis=1)
        marker = _with_choices(source, collection, marker, curve, verified)
    else:
        collection.grades += measured
    meaning = account.MarkerTests(marker.tests) if is_chosen else account.MarkerWithoutCutoff(marker.name)
    source.meanings[source.headings.index(marker.heading)] = meaning
    return marker


def counts_by_score(study: str, stratum: str, marker: Marker, rows: Array, people: Array) -> Grades:
    """The people of one study at each of a marker's scores. `people` is status × the study's `rows`."""
    assert marker.scores is not None
    scores = marker.scores[rows]
    seen = ~np.isnan(scores) & people.any(axis=0)
    levels, index = np.unique(scores[seen], return_inverse=True)
    diseased, healthy, unverified = (np.bincount(index, side[seen]).tolist() for side in people)
    return Grades(study, stratum, marker.name, levels.tolist(), diseased, healthy, unverified)


def _errors_for_curve_or_choice(source: SourceTable, curves: list[Grades]) -> Iterator[Message]:
    """Why the marker can have neither a curve nor a chosen cut-off."""
    if source.table.design_columns:
        yield messages.CurveWithSampling()
    if "test" in source.roles:
        yield messages.CurveOfSeveralTests()
    if not curves:
        yield messages.MarkerWithoutValues()
    for curve in curves:
        if not any(curve.diseased) and not any(curve.healthy):
            yield messages.CurveWithoutReference(Private(curve.name))


def _errors_for_curve(collection: Collection, curves: list[Grades]) -> Iterator[Message]:
    earlier = {(grades.name, grades.marker) for grades in collection.grades}
    for curve in curves:
        if (curve.name, curve.marker) in earlier:
            yield messages.CurveInSeveralFiles(Private(curve.name))


def _errors_for_choice(collection: Collection, marker: Marker, curves: list[Grades]) -> Iterator[Message]:
    if len(curves) > 1 or any(chosen.marker == marker.name for chosen in collection.chosen):
        yield messages.ChoiceInSeveralStudies()
    for curve in curves:
        if any(curve.unverified):
            yield messages.ChoiceWithUnverified()
        if min(sum(curve.diseased), sum(curve.healthy)) < 2:
            yield messages.ChoiceWithTooFew()


def _with_choices(
    source: SourceTable, collection: Collection, marker: Marker, curve: Grades, people: Array
) -> Marker:
    """The marker with a test for each cut-off, stated or chosen. `people` is counted by status."""
    scale, scores = marker.scale, marker.scores
    assert scale and scores is not None
    measurements = Measurements(
        marker.name, curve.study, curve.ranks, curve.diseased, curve.healthy, *people.tolist()
    )
    report = partial(source.report, heading=marker.heading)

    tests = dict(zip(scale.cuts, scale.tests, strict=True))
    study = unreserved_name(curve.study)
    for choice in collection.choose_cutoffs(measurements, source.dataset, report):
        test = tests.setdefault(choice.score, labels.cut_at(marker.name, scale.direction, choice.score))
        scenario = "" if choice.score in scale.cuts else choice.scenario
        collection.chosen.append(
            ChosenCutoff(study, curve.stratum, marker.name, test, choice.rule, scenario, choice.validated)
        )
    in_order = sorted(tests)
    unscored = np.reshape(marker.unscored, (-1, 1))
    signs = np.where(np.isnan(scores)[:, None], unscored, scores[:, None] >= in_order).astype(np.int8)
    return marker._replace(tests=[tests[cut] for cut in in_order], signs=signs)
