"""The stated accuracy of each study's reference, from `reference_accuracy` or from a reported row."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from screening.analysis.accuracy.single_study.sources import reports
from screening.evidence import Evidence, Report, Sample
from screening.messages.accuracy import reference as messages
from screening.problems import Problem, at_key
from screening.settings import JEFFREYS, ReferenceAccuracy
from screening.stats.distributions.beta import Array, Beta

KEY = "reference_accuracy"
_ROUNDING = 5e-4  # by which the key and a row may differ


class StatedReference(NamedTuple):
    """A reference's accuracy. Each field holds the sensitivity and the specificity."""

    value: Array
    posterior: Beta

    @property
    def variance(self) -> Array:
        """The binomial variance of the value, at the sample size less the prior's weight."""
        people = np.maximum(self.posterior.size - sum(JEFFREYS), 1)
        return self.value * (1 - self.value) / people

    @property
    def perfect(self) -> bool:
        return bool((self.posterior.mean == 1).all())


def _from_key(stated: ReferenceAccuracy) -> StatedReference:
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


def _from_report(row: Report) -> StatedReference:
    return StatedReference(np.array(row.value), reports.posterior(row, Beta.from_shapes(JEFFREYS, JEFFREYS)))


def _less_certain(first: StatedReference, second: StatedReference) -> StatedReference:
    """For each measure, the one of two agreeing statements that has the smaller sample size."""
    keep = first.posterior.size <= second.posterior.size
    mean = np.where(keep, first.posterior.mean, second.posterior.mean)
    size = np.where(keep, first.posterior.size, second.posterior.size)
    return StatedReference(np.where(keep, first.value, second.value), Beta(mean, size))


@dataclass(frozen=True)
class References:
    """Finds the accuracy of each sample's reference, and checks what was stated."""

    evidence: Evidence
    key: ReferenceAccuracy | None

    @cached_property
    def _by_key(self) -> StatedReference | None:
        return _from_key(self.key) if self.key else None

    @cached_property
    def _by_row(self) -> dict[tuple[str, str], StatedReference]:
        """The references given in reported rows, by the corrected study and the reference's heading."""
        return {(row.name, row.test): _from_report(row) for row in self.evidence.references}

    def for_sample(self, sample: Sample) -> StatedReference | None:
        """The accuracy of the sample's reference, or None if the sample is not to be corrected."""
        if sample.reported:
            return None
        key = self._by_key
        row = self._by_row[sample.name, sample.reference] if sample.reference else None
        stated = _less_certain(key, row) if key and row else key or row
        return None if stated is None or stated.perfect else stated

    def by_marker(self) -> dict[tuple[str, str], StatedReference]:
        """The references' accuracy, by the name of a study and of a graded or measured test."""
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
            yield at_key(messages.ReferenceNoBetterThanChance(), KEY)
        conflicting = {
            heading: None
            for (_, heading), row in self._by_row.items()
            if self._by_key and np.abs(row.value - self._by_key.value).max() > _ROUNDING
        }
        if conflicting:
            yield at_key(messages.ReferenceAccuracyConflict(list(conflicting)), KEY)
        case_control = {
            sample.name: None
            for sample in self.evidence.samples
            if sample.design == "case-control" and self.for_sample(sample)
        }
        if case_control:
            yield at_key(messages.CaseControlNotCorrectable(list(case_control)), KEY if self.key else None)

    def warnings(self) -> Iterator[Problem]:
        """Warnings about the evidence on which `reference_accuracy` has no effect."""
        if not self._by_key:
            return
        evidence = self.evidence
        rebuilt = [sample.name for sample in evidence.samples if sample.reported]
        if reported := dict.fromkeys([*rebuilt, *(report.name for report in evidence.reports)]):
            yield at_key(messages.ReportsNotCorrected(list(reported)), KEY)
        if not any(self.for_sample(sample) for sample in evidence.samples):
            yield at_key(messages.ReferenceAccuracyNotUsed(self._by_key.perfect), KEY)
        elif evidence.exposures or evidence.rounds:
            yield at_key(messages.ConfirmedCasesNotCorrected(), KEY)
