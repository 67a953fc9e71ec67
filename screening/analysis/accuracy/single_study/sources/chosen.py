"""Samples in which a cut-off was chosen. Classical values are as observed; posteriors allow for the choice.

The posteriors rest on the sample with so many people moved across the cut-off that it shows the
cross-validated sensitivity and specificity.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from screening.analysis.accuracy.single_study.sources import counts, incomplete
from screening.analysis.accuracy.single_study.sources.base import AccuracySource, Measurement
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import StudyTable
from screening.analysis.inputs import Inputs
from screening.analysis.notes import noted
from screening.analysis.panel import Panel, columns
from screening.evidence import ChosenCutoff, Sample
from screening.messages.accuracy.estimates import CutoffChosenOnData


@dataclass(frozen=True)
class CrossValidated(counts.Counts):
    adjusted: dict[tuple[str, tuple[str, ...]], Sample] = field(default_factory=dict)
    sources: Sequence[AccuracySource] = ()  # of the adjusted samples

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        return bool(self.adjusted) and _key(table) in self.adjusted

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement:
        sample = self.adjusted[_key(table)]
        return next(one for one in self.sources if one.covers(sample, tests)).measurement(sample, tests)


def _key(table: StudyTable) -> tuple[str, tuple[str, ...]]:
    return table.name, tuple(table.tests)


def note(choice: ChosenCutoff) -> CutoffChosenOnData:
    sensitivity, specificity = choice.validated
    return CutoffChosenOnData(choice.test, choice.rule, sensitivity, specificity)


def fit(tables: Sequence[StudyTable], inputs: Inputs) -> CrossValidated:
    choices = inputs.evidence.chosen
    chosen_tests = {choice.test for choice in choices}
    samples = [one for one in tables if isinstance(one, Sample) and chosen_tests.intersection(one.tests)]
    if not samples:
        return CrossValidated([], inputs.prior, [])
    adjusted = [_cross_validated(sample, choices, inputs.panel) for sample in samples]
    observed, validated = _sources(samples, inputs), _sources(adjusted, inputs)

    estimates, two_by_twos = [], []
    for source, corrected in zip(observed, validated, strict=True):
        for batch, other in zip(source.estimates, corrected.estimates, strict=True):
            estimates.append(_with_notes(replace(batch, posterior=other.posterior), choices, inputs.panel))
        for table, shifted in zip(source.two_by_twos, corrected.two_by_twos, strict=True):
            # The classical method reads the cells alone, and the posterior their sum with the prior.
            two_by_twos.append(table._replace(prior=table.prior + shifted.cells - table.cells))
    models = [model for source in validated for model in source.models]
    warnings = [problem for source in validated for problem in source.warnings]
    statements = [statement for source in validated for statement in source.statements]
    by_key = {_key(sample): sample for sample in adjusted}
    return CrossValidated(
        two_by_twos, inputs.prior, estimates, models, warnings, statements, by_key, validated
    )


def _sources(samples: Sequence[Sample], inputs: Inputs) -> list[AccuracySource]:
    with_gaps = [sample for sample in samples if not counts.fully_seen(sample, sample.tests)]
    return [counts.fit(samples, inputs), incomplete.fit(with_gaps, inputs)]


def _with_notes(batch: AccuracyEstimates, choices: Sequence[ChosenCutoff], panel: Panel) -> AccuracyEstimates:
    notes = batch.note
    for choice in choices:
        with_others = [panel.combinations([choice.test, other]) for other in panel.markers]
        labels = {one.label for found in with_others for one in found if choice.test in one.tests}
        notes = noted(notes, np.array([test in labels for test in batch.test], bool), note(choice))
    return replace(batch, note=notes)


def _cross_validated(sample: Sample, choices: Sequence[ChosenCutoff], panel: Panel) -> Sample:
    """The sample in which no chosen cut-off does better than it did under cross-validation."""
    diseased = dict(zip(sample.patterns, sample.diseased, strict=True))
    healthy = dict(zip(sample.patterns, sample.healthy, strict=True))
    for choice in choices:
        if choice.test not in sample.tests:
            continue
        cuts = [test for test in panel.named(choice.marker) if test in sample.tests]
        places, own = columns(cuts, sample.tests), cuts.index(choice.test)
        diseased = _reclassified(diseased, places[own:], "+", choice.validated[0])
        healthy = _reclassified(healthy, places[own::-1], "-", choice.validated[1])
    unverified = dict(zip(sample.patterns, sample.unverified, strict=True))  # these lack the marker
    patterns = sorted({*diseased, *healthy})
    return sample._replace(
        patterns=patterns,
        diseased=[diseased.get(pattern, 0.0) for pattern in patterns],
        healthy=[healthy.get(pattern, 0.0) for pattern in patterns],
        unverified=[unverified.get(pattern, 0.0) for pattern in patterns],
    )


def _reclassified(people: dict[str, float], places: list[int], right: str, share: float) -> dict[str, float]:
    """The counts of one status, changed so that at most this share has the right result at a cut-off.

    That cut-off is the first of the places in a pattern, and the others are the marker's cut-offs beyond it.
    The people nearest to the cut-off cross it first, and keep their results of other tests.
    """
    wrong = "-" if right == "+" else "+"
    tested = sum(n for pattern, n in people.items() if pattern[places[0]] != "?")
    excess = sum(n for pattern, n in people.items() if pattern[places[0]] == right) - share * tested
    moved = defaultdict(float, people)
    for distance in range(1, len(places) + 1):
        band = [pattern for pattern in people if [pattern[i] for i in places].count(right) == distance]
        in_band = sum(people[pattern] for pattern in band)
        if excess <= 1e-9 or not in_band:
            continue
        crossing = min(excess / in_band, 1)
        for pattern in band:
            crossed = "".join(wrong if i in places else sign for i, sign in enumerate(pattern))
            moved[pattern] -= crossing * people[pattern]
            moved[crossed] += crossing * people[pattern]
        excess -= crossing * in_band
    return dict(moved)
