"""Turns estimates, or rows of a result table, into result objects."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from screening.analysis.assembly import without_noise
from screening.analysis.notes import objects
from screening.analysis.rows import Estimated, estimate_rows
from screening.api.arguments import Elements
from screening.api.engine import MESSAGES, frame_of
from screening.api.results import Accuracy, Estimate, Interval, PredictiveValues, ResultContext, with_context
from screening.messages.base import Notes
from screening.stats.distributions.beta import Array, Intervals

Measures = TypeVar("Measures", Accuracy, PredictiveValues)
_METHODS = ("posterior", "classical")


@dataclass(frozen=True)
class EstimateSet:
    """The estimates of each measure and method, each with a value for every element."""

    estimates: Sequence[Estimated]
    context: ResultContext

    @classmethod
    def from_estimates(
        cls,
        table: str,
        subjects: Mapping[str, Any],
        varying: str,
        estimates: Sequence[Estimated],
        elements: Elements,
        level: float,
    ) -> Self:
        """Wrap estimates, whose rows are made on demand. The column `varying` names the elements."""
        return cls(
            estimates,
            ResultContext(partial(_frame, table, subjects, varying, estimates, elements), elements, level),
        )

    @classmethod
    def from_rows(cls, found: Sequence[pd.DataFrame], varying: str, elements: Elements, level: float) -> Self:
        """Collect the estimates from rows of a result table, given as one DataFrame for each element."""
        measures = found[0].measure.unique() if "measure" in found[0] else [None]
        estimates = [
            _estimates_from_rows(found, measure, method) for measure in measures for method in _METHODS
        ]
        return cls(estimates, ResultContext(concatenate_rows(found, varying, elements).copy, elements, level))

    def as_measures(self, result: type[Measures]) -> Measures:
        by_measure = self.by_measure()
        return with_context(
            result(**{field.name: by_measure[field.name] for field in fields(result)}), self.context
        )

    def by_measure(self) -> dict[str | None, Estimate]:
        elements = self.context.elements
        values = without_noise(np.array([one.intervals for one in self.estimates]))
        values = values.reshape(-1, 3, *elements.shape) if elements.shape else values[..., 0].tolist()
        intervals, notes = {}, {}
        for one, limits in zip(self.estimates, values, strict=True):
            intervals[one.measure, one.method] = Interval(*limits)
            notes[one.measure, one.method] = np.asarray(one.note)
        found = {}
        for measure in dict.fromkeys(one.measure for one in self.estimates):
            posterior, classical = (intervals[measure, method] for method in _METHODS)
            note = elements.shaped(_combined_notes(*(notes[measure, method] for method in _METHODS)))
            found[measure] = with_context(
                Estimate(posterior, classical, note), self.context._replace(measure=measure)
            )
        return found


def concatenate_rows(found: Sequence[pd.DataFrame], varying: str, elements: Elements) -> pd.DataFrame:
    if elements.shape:
        found = [rows.assign(**{varying: name}) for rows, name in zip(found, elements.names(), strict=True)]
    return pd.concat(found, ignore_index=True).drop(columns=MESSAGES, errors="ignore")


def _frame(
    table: str, subjects: Mapping[str, Any], varying: str, estimates: Sequence[Estimated], elements: Elements
) -> pd.DataFrame:
    named = {**subjects, varying: elements.names()} if elements.shape else subjects
    return frame_of(table, [estimate_rows(table, named, estimates)])


def _estimates_from_rows(found: Sequence[pd.DataFrame], measure: str | None, method: str) -> Estimated:
    """One measure by one method for all the elements, with NaN where an element has no such row."""
    values, notes = np.full((3, len(found)), np.nan), []
    for place, rows in enumerate(found):
        own = rows[(rows.method == method) & (True if measure is None else rows.measure == measure)]
        if len(own):
            values[:, place] = own[list(Intervals._fields)].iloc[0]
        notes.append(Notes(*own[MESSAGES]))
    return Estimated(method, Intervals(*values), "", objects(notes), measure)


def _combined_notes(first: Array, second: Array) -> Array:
    """Each element's notes of both methods as one text, with no note repeated."""
    pairs = list(zip(map(id, first), map(id, second), strict=True))
    notes = dict(zip(pairs, zip(first, second, strict=True), strict=True))
    words = {pair: str(Notes(*both)) for pair, both in notes.items()}
    return objects([words[pair] for pair in pairs])
