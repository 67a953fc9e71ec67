"""Graded and measured tests: the ROC curve and its area."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from screening.analysis.accuracy.single_study.references import StatedReference
from screening.analysis.rows import Estimated, Rows, estimate_rows, rows, undefined
from screening.analysis.seeds import generator
from screening.evidence import Grades
from screening.messages.accuracy import models
from screening.messages.accuracy import roc as messages
from screening.messages.accuracy.reference import CorrectedForReference
from screening.messages.base import NO_NOTES, Notes, WarningMessage
from screening.problems import Problem, about
from screening.stats.accuracy import reference_roc, roc
from screening.stats.distributions.beta import Array, Intervals

_MOST_POINTS = 500


@dataclass(frozen=True)
class Curve:
    study: str
    marker: str
    areas: Sequence[Estimated]
    points: tuple[Array, Array, Array] | None = None  # sensitivity, specificity and cut-off
    note: Notes = NO_NOTES
    for_verification: bool = False  # whether it was corrected for partial verification
    for_reference: bool = False  # or for an imperfect reference

    @property
    def warnings(self) -> list[Problem]:
        name = messages.curve_name(self.marker, self.study)
        return [about(name, note) for note in self.note if isinstance(note, WarningMessage)]


def fit(grades: Grades, level: float, seed: int, reference: StatedReference | None = None) -> Curve:
    counts, unverified = np.array([grades.diseased, grades.healthy]), np.array(grades.unverified)
    if not counts.any(axis=1).all():
        note = Notes(messages.AreaNeedsBothStatuses())
        areas = [Estimated(method, undefined(1), "", note, "auc") for method in ("posterior", "classical")]
        return Curve(grades.name, grades.marker, areas)

    if reference and not unverified.any() and (curve := _corrected(grades, reference, level, seed)):
        return curve

    corrected = unverified.any() and counts.any(axis=0).all()
    if corrected:
        posterior = roc.verified_area(counts, unverified, level, generator(seed, counts, unverified))
        counts = counts * (1 + unverified / counts.sum(axis=0))
        classical = Intervals.from_limits(roc.classical_area(counts, level).estimate, np.nan, np.nan)
        names = models.AREA_PARTIAL_VERIFICATION
    else:
        posterior, classical = roc.posterior_area(counts, level), roc.classical_area(counts, level)
        names = models.AREA

    note = Notes(
        messages.CurveCorrectedForVerification() if corrected else None,
        messages.CurveFromVerifiedOnly() if unverified.any() and not corrected else None,
        messages.AreaBelowHalf() if classical.estimate[0] < 0.5 else None,
        messages.CurveNotCorrectedForReference() if reference else None,
    )
    areas, points = _areas(posterior, classical, names, note), _points(grades, counts)
    return Curve(grades.name, grades.marker, areas, points, note, for_verification=bool(corrected))


def _corrected(grades: Grades, reference: StatedReference, level: float, seed: int) -> Curve | None:
    """The curve corrected for the reference, or None if the table contradicts its accuracy."""
    counts = np.array([grades.diseased, grades.healthy])
    classical = reference_roc.classical_area(counts, reference.value, reference.variance, level)
    posterior = reference_roc.posterior_area(counts, reference.posterior, level, generator(seed, counts))
    if np.isnan(classical.estimate + posterior.estimate).any():
        return None
    note = Notes(
        CorrectedForReference(),
        messages.AreaBelowHalf() if classical.estimate[0] < 0.5 else None,
        messages.CorrectedAreaTruncated() if classical.estimate[0] in (0, 1) else None,
    )
    areas = _areas(posterior, classical, models.AREA_IMPERFECT_REFERENCE, note)
    points = _points(grades, reference_roc.shares(counts, reference.value))
    return Curve(grades.name, grades.marker, areas, points, note, for_reference=True)


def _points(grades: Grades, counts: Array) -> tuple[Array, Array, Array]:
    sensitivity, specificity, positive_levels = roc.curve_points(counts, _MOST_POINTS)
    cutoffs = np.full(len(grades.ranks) + 1, np.nan)  # at the ends, nobody or everybody is positive
    if grades.cutoffs:
        cutoffs[1:-1] = grades.cutoffs[::-1]
    return sensitivity, specificity, cutoffs[positive_levels]


def _areas(posterior: Intervals, classical: Intervals, names: models.Models, note: Notes) -> list[Estimated]:
    return [
        _area("posterior", posterior, names.posterior, note),
        _area("classical", classical, names.classical, note),
    ]


def _area(method: str, found: Intervals, model: str, note: Notes) -> Estimated:
    no_limits = messages.AreaWithoutVariance() if np.isnan(found.lower[0]) else None
    return Estimated(method, found, model, Notes(note, no_limits), "auc")


def tables(curve: Curve) -> Iterator[Rows]:
    keys = {"study": curve.study, "test": curve.marker}
    yield estimate_rows("accuracy", keys, curve.areas)
    if curve.points:
        sensitivity, specificity, cutoff = curve.points
        numbers = list(range(1, len(sensitivity) + 1))
        accuracy = {"sensitivity": sensitivity, "specificity": specificity}
        yield rows("roc", **keys, point=numbers, **accuracy, cutoff=cutoff, note=curve.note)
