"""Sensitivities and specificities in batches that share a method, and their rows of `accuracy`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from screening.analysis.notes import STATUSES, noted
from screening.analysis.rows import Estimated, Rows, estimate_rows
from screening.messages.accuracy import models
from screening.messages.accuracy.estimates import NoBetterThanChance, NoResultsForStatus
from screening.messages.accuracy.models import Models
from screening.messages.notes import ZERO_CELL
from screening.stats.accuracy import measures
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array, Beta, Intervals

# The statuses that a measure rests on, where that is not both.
_NEEDS = {"sensitivity": (0,), "false_negative_rate": (0,), "specificity": (1,), "false_positive_rate": (1,)}
_BOTH = (0, 1)


@dataclass(frozen=True)
class AccuracyEstimates:
    """The accuracy of several tests by one model. Each sequence and array has an entry for each test."""

    study: Sequence[str]
    test: Sequence[str]
    classical: Classical | None
    # Se and Sp, as Betas or as joint draws; or every measure, where the draws would be too many to keep.
    posterior: tuple[Beta, Beta] | tuple[Array, Array] | dict[str, Intervals]
    models: Models
    note: Array
    sizes: Array  # tests × status: the people behind each value, or as many as would be as precise
    truncated: Array | None = None  # by test: whether a classical value outside [0, 1] was set to its bound


class ClassicalIndex:
    """Classical estimates and their sample sizes, by the labels of their study and test."""

    def __init__(self, batches: Sequence[AccuracyEstimates]) -> None:
        self._batches = [batch for batch in batches if batch.classical]

    @cached_property
    def _places(self) -> dict[tuple[str, str], int]:
        keys = (key for batch in self._batches for key in zip(batch.study, batch.test, strict=True))
        return {key: place for place, key in enumerate(keys)}

    @cached_property
    def _joined(self) -> tuple[Classical, Array]:
        classical = Classical.joined([batch.classical for batch in self._batches if batch.classical])
        return classical, np.vstack([batch.sizes for batch in self._batches])

    def __contains__(self, key: tuple[str, str]) -> bool:
        return key in self._places

    def pick(self, keys: Sequence[tuple[str, str]]) -> tuple[Classical, Array]:
        places = np.array([self._places[key] for key in keys])
        classical, sizes = self._joined
        return classical.pick(places), sizes[places]


def table(batch: AccuracyEstimates, level: float) -> Rows:
    return estimate_rows("accuracy", {"study": batch.study, "test": batch.test}, by_measure(batch, level))


def by_measure(batch: AccuracyEstimates, level: float) -> list[Estimated]:
    """Every measure by each method, with its notes."""
    methods = {"posterior": _posterior(batch, level)}
    if batch.classical:
        methods["classical"] = measures.classical(batch.classical, level)

    youden = methods.get("classical", methods["posterior"])["youden"].estimate
    shared = noted(batch.note, youden <= 1e-12, NoBetterThanChance())
    notes = {needs: _note_empty_groups(shared, batch.sizes, needs) for needs in ((0,), (1,), _BOTH)}
    zero_cell = _has_zero_cell(batch) & ((batch.sizes > 0) & np.isfinite(batch.sizes)).all(axis=1)
    estimates = []
    for measure in methods["posterior"]:
        for method, found in methods.items():
            note = notes[_NEEDS.get(measure, _BOTH)]
            if method == "classical" and measure in measures.RATIOS:
                note = noted(note, zero_cell & np.isnan(found[measure].lower), ZERO_CELL)
            model = _model_name(batch.models, method, measure)
            estimates.append(Estimated(method, found[measure], model, note, measure))
    return estimates


def _posterior(batch: AccuracyEstimates, level: float) -> dict[str, Intervals]:
    if isinstance(batch.posterior, dict):
        return batch.posterior
    sensitivity, specificity = batch.posterior
    if isinstance(sensitivity, Beta) and isinstance(specificity, Beta):
        return measures.posterior(sensitivity, specificity, level)
    return measures.from_draws(np.asarray(sensitivity), np.asarray(specificity), level)


def _model_name(names: Models, method: str, measure: str) -> str:
    is_ratio = measure in measures.RATIOS
    if method == "posterior":
        return models.median(names.posterior) if is_ratio else names.posterior
    if is_ratio:
        return names.derived(models.LOG_WALD)
    return names.derived(models.MOVER) if measure == "youden" else names.classical


def _has_zero_cell(batch: AccuracyEstimates) -> Array:
    """By test: whether both classical measures are identified, and one was observed to be 0 or 1."""
    if not batch.classical:
        return np.zeros(len(batch.test), bool)
    values = np.array([batch.classical.sensitivity.estimate, batch.classical.specificity.estimate])
    zero_cell = np.isin(values, (0, 1)).any(axis=0) & ~np.isnan(values).any(axis=0)
    return zero_cell if batch.truncated is None else zero_cell & ~batch.truncated


def _note_empty_groups(note: Array, sizes: Array, statuses: Sequence[int]) -> Array:
    for status in statuses:
        note = noted(note, ~(sizes[:, status] > 0), NoResultsForStatus(STATUSES[status]))
    return note
