"""Each study's own accuracy, from whichever source suits its table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from screening.analysis.accuracy.single_study.sources import (
    chosen,
    counts,
    imperfect,
    incomplete,
    reports,
    weighted,
)
from screening.analysis.accuracy.single_study.sources.base import (
    AccuracySource,
    Measurement,
    SampleModel,
    TwoByTwos,
)
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import StudyTable
from screening.analysis.inputs import Inputs
from screening.evidence import Sample
from screening.problems import Problem

# In order: each gets the tables that no earlier one covers whole.
SOURCES: tuple[Callable[[Sequence[StudyTable], Inputs], AccuracySource], ...] = (
    weighted.fit,
    imperfect.fit,
    chosen.fit,
    counts.fit,
    reports.fit,
    incomplete.fit,
)


@dataclass(frozen=True)
class StudyFits:
    """The results of all the sources of accuracy."""

    sources: list[AccuracySource]
    warnings: list[Problem]

    @property
    def estimates(self) -> list[AccuracyEstimates]:
        return [batch for source in self.sources for batch in source.estimates]

    @property
    def counted(self) -> list[TwoByTwos]:
        return [tables for source in self.sources for tables in source.two_by_twos]

    @property
    def models(self) -> list[SampleModel]:
        return [model for source in self.sources for model in source.models]

    @cached_property
    def _models(self) -> dict[tuple[str, tuple[str, ...]], SampleModel]:
        return {(model.sample.name, tuple(model.sample.tests)): model for model in self.models}

    def model_of(self, sample: Sample) -> SampleModel | None:
        """The model that was fitted to a sample, or None if its counts need none."""
        return self._models.get((sample.name, tuple(sample.tests))) if self._models else None

    def is_corrected(self, sample: Sample) -> bool:
        """Whether its reference is imperfect, so that its counts are not by true status."""
        model = self.model_of(sample)
        return model is not None and not model.trusts_reference

    def is_counted(self, sample: Sample, tests: Sequence[str]) -> bool:
        """Whether the sample's counts of these tests may be taken as they stand."""
        return isinstance(self._source(sample, tests), counts.Counts)

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement:
        return self._source(table, tests).measurement(table, tests)

    def _source(self, table: StudyTable, tests: Sequence[str]) -> AccuracySource:
        return next(source for source in self.sources if source.covers(table, tests))


def fit(inputs: Inputs) -> StudyFits:
    tables, prior = inputs.catalogue.tables, inputs.prior
    together = dict.fromkeys(tuple(table.tests) for table in tables if len(table.tests) > 1)
    if not any(set(prior.joint_tests) <= set(tests) for tests in together):
        together[prior.joint_tests] = None
    warnings = [problem for tests in together for problem in prior.unequal_weight_warnings(tests)]

    sources = []
    for fit_source in SOURCES:
        source = fit_source(tables, inputs)
        sources.append(source)
        warnings += source.warnings
        tables = [table for table in tables if not source.covers(table, table.tests)]
    return StudyFits(sources, warnings)
