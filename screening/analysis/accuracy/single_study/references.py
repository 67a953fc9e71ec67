"""The stated accuracy of each study's reference, from `reference_accuracy` or from a reported row."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from screening.analysis.accuracy.single_study.sources import reports
from screening.evidence import Evidence, Report, Sample
from screening.messages.grammar import listed
from screening.problems import Problem, error, warning
from screening.settings import JEFFREYS, ReferenceAccuracy
from screening.stats.distributions.beta import Array, Beta

KEY = "reference_accuracy"
ERR_INDEPENDENTLY = (
    "Corrected for an imperfect reference; the test and the reference are assumed to err independently."
)
_ROUNDING = 5e-4  # by which the key and a row may differ


class StatedReference(NamedTuple):
    """Each field holds the sensitivity and the specificity."""

    value: Array
    posterior: Beta

    @property
    def variance(self) -> Array:
        """Of the value: binomial, at the size without the prior's weight."""
        people = np.maximum(self.posterior.size - sum(JEFFREYS), 1)
        return self.value * (1 - self.value) / people

    @property
    def perfect(self) -> bool:
        return bool((self.posterior.mean == 1).all())


def _of_key(stated: ReferenceAccuracy) -> StatedReference:
    measures = []
    for given in (stated.sensitivity, stated.specificity):
        if isinstance(given, tuple):
            correct, people = given
            size = people + sum(JEFFREYS)
            measures.append((correct / people, (correct + JEFFREYS[0]) / size, size))
        else:
            measures.append((given, given, np.inf))
    value, mean, sizes = np.array(measures, float).T
    return StatedReference(value, Beta(mean, sizes))


def _of_row(row: Report) -> StatedReference:
    return StatedReference(np.array(row.value), reports.posterior(row, Beta.from_shapes(JEFFREYS, JEFFREYS)))


def _less_certain(first: StatedReference, second: StatedReference) -> StatedReference:
    """Of two statements that agree, measure by measure."""
    keep = first.posterior.size <= second.posterior.size
    mean = np.where(keep, first.posterior.mean, second.posterior.mean)
    size = np.where(keep, first.posterior.size, second.posterior.size)
    return StatedReference(np.where(keep, first.value, second.value), Beta(mean, size))


@dataclass(frozen=True)
class References:
    evidence: Evidence
    key: ReferenceAccuracy | None

    @cached_property
    def _by_key(self) -> StatedReference | None:
        return _of_key(self.key) if self.key else None

    @cached_property
    def _by_row(self) -> dict[tuple[str, str], StatedReference]:
        """By the name of the corrected study, and the heading of its reference."""
        return {(row.name, row.test): _of_row(row) for row in self.evidence.references}

    def for_sample(self, sample: Sample) -> StatedReference | None:
        """None if the sample is taken as it stands."""
        if sample.reported:
            return None
        key = self._by_key
        row = self._by_row[sample.name, sample.reference] if sample.reference else None
        stated = _less_certain(key, row) if key and row else key or row
        return None if stated is None or stated.perfect else stated

    def by_marker(self) -> dict[tuple[str, str], StatedReference]:
        """By the name of a study and a graded or measured test."""
        markers = {test.name: test.marker for test in self.evidence.tests}
        found: dict[tuple[str, str], StatedReference] = {}
        for sample in self.evidence.samples if self.evidence.grades else ():
            if stated := self.for_sample(sample):
                found |= {(sample.name, markers[test]): stated for test in sample.tests}
        return found

    def errors(self) -> Iterator[Problem]:
        if not self.key and not self.evidence.references:
            return
        if self._by_key and self._by_key.value.sum() <= 1:
            yield error("The reference must be better than chance: sensitivity + specificity > 1.", KEY)
        disputed = {
            heading: None
            for (_, heading), row in self._by_row.items()
            if self._by_key and np.abs(row.value - self._by_key.value).max() > _ROUNDING
        }
        if disputed:
            yield error(f"The reported row for {listed(disputed)} gives another accuracy. Keep one.", KEY)
        by_result = [
            one.name for one in self.evidence.samples if one.design == "case-control" and self.for_sample(one)
        ]
        if by_result:
            yield error(
                f"{listed(dict.fromkeys(by_result))} cannot be corrected for an imperfect reference. In a "
                "case-control sample, or a table with only one side, nothing says how common the reference's "
                "positives are, and so how many of them are false. Analyse such studies in a dataset "
                "that does not state the reference's accuracy.",
                KEY if self.key else None,
            )

    def warnings(self) -> Iterator[Problem]:
        """Where the key has no effect."""
        if not self._by_key:
            return
        evidence = self.evidence
        rebuilt = [sample.name for sample in evidence.samples if sample.reported]
        if reported := dict.fromkeys([*rebuilt, *(report.name for report in evidence.reports)]):
            yield warning(
                f"Reported accuracies cannot be corrected for the reference, so those of {listed(reported)} "
                "are used as they stand. Give the study's counts to have them corrected.",
                KEY,
            )
        if not any(self.for_sample(sample) for sample in evidence.samples):
            why = "it is perfect" if self._by_key.perfect else "no table counts a test against a reference"
            yield warning(f"The reference's accuracy has no effect, since {why}.", KEY)
        elif evidence.exposures or evidence.rounds:
            yield warning("Exposure tables and confirmed cases are not corrected for the reference.", KEY)
