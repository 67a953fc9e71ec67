"""Sensitivities and specificities in batches that share a method, and their rows of `accuracy`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from screening.analysis.notes import STATUSES, noted
from screening.analysis.rows import Estimated, Rows, estimate_rows
from screening.messages.notes import ZERO_CELL
from screening.stats.accuracy import measures
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array, Beta, Intervals

CLOPPER_PEARSON = "Clopper–Pearson"
# The statuses that a measure rests on, where that is not both.
_NEEDS = {"sensitivity": (0,), "false_negative_rate": (0,), "specificity": (1,), "false_positive_rate": (1,)}
_BOTH = (0, 1)


class Models(NamedTuple):
    """What the column `model` says, by method."""

    classical: str
    posterior: str


@dataclass(frozen=True)
class AccuracyEstimates:
    study: Sequence[str]
    test: Sequence[str]
    classical: Classical | None
    # Se and Sp, as Betas or as joint draws; or every measure, where the draws would be too many to keep.
    posterior: tuple[Beta, Beta] | tuple[Array, Array] | dict[str, Intervals]
    models: Models
    note: Array
    sizes: Array  # tests × status: the people behind each value, or as many as would be as precise
    cut_back: Array | None = None  # by test: whether a classical value was cut back to 0 or 1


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
    methods = {"posterior": _posterior(batch, level)}
    if batch.classical:
        methods["classical"] = measures.classical(batch.classical, level)

    youden = methods.get("classical", methods["posterior"])["youden"].estimate
    shared = noted(batch.note, youden <= 1e-12, "No better than chance here; check which result is positive.")
    notes = {needs: _with_unseen(shared, batch.sizes, needs) for needs in ((0,), (1,), _BOTH)}
    zero_cell = _has_zero_cell(batch) & ((batch.sizes > 0) & np.isfinite(batch.sizes)).all(axis=1)
    estimates = []
    for measure in methods["posterior"]:
        for method, found in methods.items():
            note = notes[_NEEDS.get(measure, _BOTH)]
            if method == "classical" and measure in measures.RATIOS:
                note = noted(note, zero_cell & np.isnan(found[measure].lower), ZERO_CELL)
            model = _model(batch.models, method, measure)
            estimates.append(Estimated(method, found[measure], model, note, measure))
    return estimates


def _posterior(batch: AccuracyEstimates, level: float) -> dict[str, Intervals]:
    if isinstance(batch.posterior, dict):
        return batch.posterior
    sensitivity, specificity = batch.posterior
    if isinstance(sensitivity, Beta) and isinstance(specificity, Beta):
        return measures.posterior(sensitivity, specificity, level)
    return measures.from_draws(np.asarray(sensitivity), np.asarray(specificity), level)


def _model(models: Models, method: str, measure: str) -> str:
    if method == "posterior":
        return f"{models.posterior}; median" if measure in measures.RATIOS else models.posterior
    if measure not in (*measures.RATIOS, "youden"):
        return models.classical
    limits = "MOVER" if measure == "youden" else "Wald, log scale"
    return limits if models.classical == CLOPPER_PEARSON else f"{models.classical}; {limits}"


def _has_zero_cell(batch: AccuracyEstimates) -> Array:
    """By test: whether both classical measures are identified, and one was observed to be 0 or 1."""
    if not batch.classical:
        return np.zeros(len(batch.test), bool)
    values = np.array([batch.classical.sensitivity.estimate, batch.classical.specificity.estimate])
    zero_cell = np.isin(values, (0, 1)).any(axis=0) & ~np.isnan(values).any(axis=0)
    return zero_cell if batch.cut_back is None else zero_cell & ~batch.cut_back


def _with_unseen(note: Array, sizes: Array, statuses: Sequence[int]) -> Array:
    for status in statuses:
        note = noted(note, ~(sizes[:, status] > 0), f"No results from {STATUSES[status]} people.")
    return note
