"""Graded and measured tests: the ROC curve and its area."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from screening.analysis.accuracy.single_study.references import ERR_INDEPENDENTLY, StatedReference
from screening.analysis.accuracy_estimates import Models
from screening.analysis.rows import Estimated, Rows, estimate_rows, rows, undefined
from screening.analysis.seeds import generator
from screening.evidence import Grades
from screening.messages.base import NO_NOTES, Notes
from screening.problems import Problem, warning
from screening.stats.accuracy import reference_roc, roc
from screening.stats.distributions.beta import Array, Intervals

_MOST_POINTS = 500
_BACKWARDS = (
    "The area is below 0.5, so the direction may be wrong: "
    'reverse the grades, use a cut-off such as "<= 35", or name the test in low_is_positive.'
)
_CORRECTED = "Verification is assumed to depend only on this test's result."
_VERIFIED = "From the verified alone, so it is biased if the result decided who was verified."
_CUT_BACK = "The corrected area lies outside [0, 1] and is cut back to it; see the posterior."
_UNCORRECTED = (
    "The curve and its area are not corrected for the imperfect reference, since some people went "
    "unverified or the table contradicts its stated accuracy. "
    "If the two err independently, the true area is further from 0.5."
)


@dataclass(frozen=True)
class Curve:
    study: str
    marker: str
    areas: Sequence[Estimated]
    points: tuple[Array, Array, Array] | None = None  # sensitivity, specificity and cut-off
    note: Notes = NO_NOTES
    warnings: Sequence[Problem] = ()
    for_verification: bool = False  # whether it was corrected for that
    for_reference: bool = False


def fit(grades: Grades, level: float, seed: int, reference: StatedReference | None = None) -> Curve:
    counts, unverified = np.array([grades.diseased, grades.healthy]), np.array(grades.unverified)
    if not counts.any(axis=1).all():
        why = "The area needs both diseased and healthy people."
        areas = [
            Estimated(method, undefined(1), "", Notes(why), "auc") for method in ("posterior", "classical")
        ]
        return Curve(grades.name, grades.marker, areas)

    if reference and not unverified.any() and (curve := _for_reference(grades, reference, level, seed)):
        return curve

    corrected = unverified.any() and counts.any(axis=0).all()
    if corrected:
        posterior = roc.verified_area(counts, unverified, level, generator(seed, counts, unverified))
        counts = counts * (1 + unverified / counts.sum(axis=0))
        classical = Intervals.from_limits(roc.classical_area(counts, level).estimate, np.nan, np.nan)
        models = Models("Begg–Greenes; Mann–Whitney", "Begg–Greenes; Dirichlet, simulated")
    else:
        posterior, classical = roc.posterior_area(counts, level), roc.classical_area(counts, level)
        models = Models("Mann–Whitney; DeLong, logit scale", "Dirichlet; Beta with the same moments")

    biased, backwards = unverified.any() and not corrected, classical.estimate[0] < 0.5
    note = Notes(
        _CORRECTED if corrected else None,
        _VERIFIED if biased else None,
        _BACKWARDS if backwards else None,
        _UNCORRECTED if reference else None,
    )
    areas = [
        _area("posterior", posterior, models.posterior, note),
        _area("classical", classical, models.classical, note),
    ]
    warnings = (
        [warning(f'The ROC curve of {grades.marker} in "{grades.name}": {note}')]
        if biased or backwards or reference
        else []
    )
    return Curve(grades.name, grades.marker, areas, _points(grades, counts), note, warnings, bool(corrected))


def _for_reference(grades: Grades, reference: StatedReference, level: float, seed: int) -> Curve | None:
    """None if the table cannot have come from a reference of this accuracy."""
    counts = np.array([grades.diseased, grades.healthy])
    classical = reference_roc.classical_area(counts, reference.value, reference.variance, level)
    posterior = reference_roc.posterior_area(counts, reference.posterior, level, generator(seed, counts))
    if np.isnan(classical.estimate + posterior.estimate).any():
        return None
    doubt = Notes(
        _BACKWARDS if classical.estimate[0] < 0.5 else None,
        _CUT_BACK if classical.estimate[0] in (0, 1) else None,
    )
    note = Notes(ERR_INDEPENDENTLY, doubt)
    areas = [
        _area("posterior", posterior, "Imperfect reference; simulated", note),
        _area("classical", classical, "Staquet; Mann–Whitney; DeLong and the delta method", note),
    ]
    points = _points(grades, reference_roc.shares(counts, reference.value))
    warnings = [warning(f'The ROC curve of {grades.marker} in "{grades.name}": {doubt}')] if doubt else []
    return Curve(grades.name, grades.marker, areas, points, note, warnings, for_reference=True)


def _points(grades: Grades, counts: Array) -> tuple[Array, Array, Array]:
    sensitivity, specificity, positive_levels = roc.curve_points(counts, _MOST_POINTS)
    cutoffs = np.full(len(grades.ranks) + 1, np.nan)  # at the ends, nobody or everybody is positive
    if grades.cutoffs:
        cutoffs[1:-1] = grades.cutoffs[::-1]
    return sensitivity, specificity, cutoffs[positive_levels]


def _area(method: str, found: Intervals, model: str, note: Notes) -> Estimated:
    no_limits = "There is no variance to go by; see the posterior." if np.isnan(found.lower[0]) else None
    return Estimated(method, found, model, Notes(note, no_limits), "auc")


def tables(curve: Curve) -> Iterator[Rows]:
    keys = {"study": curve.study, "test": curve.marker}
    yield estimate_rows("accuracy", keys, curve.areas)
    if curve.points:
        sensitivity, specificity, cutoff = curve.points
        numbers = list(range(1, len(sensitivity) + 1))
        accuracy = {"sensitivity": sensitivity, "specificity": specificity}
        yield rows("roc", **keys, point=numbers, **accuracy, cutoff=cutoff, note=curve.note)
