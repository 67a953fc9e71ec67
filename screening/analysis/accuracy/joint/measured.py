"""The joint accuracy of a set of tests, from studies against a reference or from priors."""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from screening import labels
from screening.analysis.accuracy.joint import overlapping_tables
from screening.analysis.accuracy.single_study.sources.counts import fully_seen
from screening.analysis.accuracy.single_study.studies import StudyFits
from screening.analysis.catalogue import Catalogue, Study, StudyTable
from screening.analysis.meta_analysis.pooled_accuracy import MetaAnalysis
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior, informative
from screening.evidence import Report, Sample
from screening.labels import POOLED, PREDICTED
from screening.messages.accuracy import joint as messages
from screening.messages.accuracy.reference import CorrectedForReference
from screening.messages.base import NO_NOTES, Message, Notes
from screening.problems import Problem
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block

FROM_PRIORS = Study.model(labels.PRIOR)
_MOST_CELLS_JOINED = 2**10
TablesByTest = Mapping[str, list[StudyTable]]


class JointAccuracy(NamedTuple):
    """The accuracy of some tests, as blocks that are independent given true status."""

    study: Study
    blocks: tuple[Block, ...]
    origins: dict[str, Study]  # by test: the study under which `accuracy` lists it
    notes: Notes = NO_NOTES
    warnings: tuple[Problem, ...] = ()
    coupled: bool = False  # whether the blocks' draws come from one joint posterior
    independence: messages.AssumesConditionalIndependence | None = None  # it is among the notes too
    transported: bool = False  # whether tests with one study were transported to a new setting

    def block_of(self, test: str) -> Block:
        return next(block for block in self.blocks if test in block.tests)


class _Group(NamedTuple):
    """One block, with the study that each of its tests comes from."""

    block: Block
    origins: dict[str, Study]
    notes: Notes = NO_NOTES
    warnings: Sequence[Problem] = ()


def overall_study(origins: Mapping[str, Study], stratum: str) -> Study:
    """The one study that all tests come from, or else the model that joins them."""
    studies = {origin._replace(stratum="") for origin in origins.values()}
    if len(studies) > 1:
        studies.discard(FROM_PRIORS)
    if len(studies) == 1:
        return studies.pop()._replace(stratum=stratum)
    return Study.model(PREDICTED if Study.model(PREDICTED) in studies else POOLED, stratum)


@dataclass(frozen=True)
class Measured:
    """Builds joint accuracies from single studies, meta-analyses and priors, but not from latent classes."""

    catalogue: Catalogue
    prior: Prior
    studies: StudyFits
    pooled: Mapping[tuple[str, str], MetaAnalysis]
    seed: int

    def has_evidence(self, test: str, stratum: str, study: str | None = None, sides: int = 2) -> bool:
        """Whether studies or a strong prior give the sensitivity and, for two sides, the specificity."""
        tables = self.catalogue.tables_for(test, stratum, study)
        if study and not tables:
            return False
        # A test that only ever followed another has no accuracy of its own, but can be part of a strategy.
        if len(tables) > 1 and all(
            isinstance(table, Report) or fully_seen(table, [test]) for table in tables
        ):
            return bool(self.pooled[tables[0].stratum, test].counts.usable[:sides].all())
        stated = informative(self.prior.beta_priors(test).size)
        return all(
            stated[status] or any(_has_results(table, test, status) for table in tables)
            for status in range(sides)
        )

    def accuracy_of(self, tests: Sequence[str], stratum: str, study: str | None = None) -> JointAccuracy:
        """The joint accuracy from the named study, or else from each test's study or meta-analysis."""
        panel = self.prior.panel
        tables = {test: self.catalogue.tables_for(test, stratum, study) for test in panel.in_order(tests)}
        blocks: list[Block] = []
        origins: dict[str, Study] = {}
        notes: list[Message] = []
        warnings: list[Problem] = []
        for together in _given_together(tables, self.prior):
            group = self._group({test: tables[test] for test in together}, study)
            blocks.append(independent_of(blocks, group.block))
            origins |= group.origins
            notes += group.notes
            warnings += group.warnings
        samples = [table for found in tables.values() for table in found if isinstance(table, Sample)]
        if any(map(self.studies.is_corrected, samples)):
            notes.append(CorrectedForReference())
        for test, found in tables.items():
            if found and (found[0].stratum, test) not in self.catalogue.by_test:
                notes.append(messages.OneOfRepeatedRowsUsed(found[0].name, test))
        independence = _independence_note(blocks, panel)
        return JointAccuracy(
            overall_study(origins, stratum),
            tuple(blocks),
            origins,
            Notes(*notes, independence),
            tuple(warnings),
            independence=independence,
        )

    def _group(self, tables: TablesByTest, study: str | None) -> _Group:
        tests = list(tables)
        distinct = list({id(table): table for found in tables.values() for table in found}.values())
        if not distinct:
            return self._from_priors(tests)
        if len(distinct) == 1:
            block, warnings = self.studies.measurement(distinct[0], tests)
            return _Group(block, dict.fromkeys(tests, Study.from_table(distinct[0])), warnings=warnings)

        singles = [self._single(test, tables[test], study) for test in tests]
        group = singles[0] if len(tests) == 1 else self._joined(singles, distinct)
        if all(len(found) == 1 for found in tables.values()):
            return group
        note = messages.SummaryAccuracyUsed() if study == POOLED else messages.PredictedAccuracyUsed()
        return group._replace(notes=Notes(*group.notes, note))

    def _from_priors(self, tests: Sequence[str]) -> _Group:
        weights = self.prior.weights(tests, tests)
        block = Block.counted(tests, self.prior.panel.cells(tests), 0 * weights, weights)
        note = messages.AccuracyFromPriors(tests)
        return _Group(replace(block, people=None), dict.fromkeys(tests, FROM_PRIORS), Notes(note))

    def _single(self, test: str, tables: list[StudyTable], study: str | None) -> _Group:
        if len(tables) == 1:
            block, warnings = self.studies.measurement(tables[0], [test])
            return _Group(block, {test: Study.from_table(tables[0])}, warnings=warnings)
        pooled = self.pooled[tables[0].stratum, test]
        name, found = POOLED, pooled.draws.summary
        if pooled.draws.new_setting is not None and study != POOLED:
            name, found = PREDICTED, pooled.draws.new_setting
        block = Block.single(test, found) if isinstance(found, Beta) else Block.sampled_single(test, *found.T)
        return _Group(block, {test: Study.model(name, pooled.stratum)})

    def _joined(self, singles: Sequence[_Group], tables: Sequence[StudyTable]) -> _Group:
        """One block with each test's own accuracy, and the dependence of the tables that hold several."""
        origins = {test: origin for single in singles for test, origin in single.origins.items()}
        samples = [table for table in tables if isinstance(table, Sample)]
        joint, unused = overlapping_tables.measure(
            list(origins), samples, self.studies, self.prior, self.seed
        )
        block = overlapping_tables.scaled(
            joint.block, [single.block for single in singles], self.prior.panel, self.seed
        )
        notes: list[Message] = [messages.DependenceFromOtherStudies(name) for name in unused]
        if not any(origins.keys() <= set(sample.tests) for sample in samples):
            notes.append(messages.IndependentGivenLinkingTests())
        warnings = [problem for single in singles for problem in single.warnings]
        return _Group(block, origins, Notes(*notes), [*warnings, *joint.warnings])


def _independence_note(
    blocks: Sequence[Block], panel: Panel
) -> messages.AssumesConditionalIndependence | None:
    groups: dict[str, list[str]] = {}  # a marker's cut-offs are nested, not independent
    for block in blocks:
        groups.setdefault(panel.markers[block.tests[0]], []).extend(block.tests)
    if len(groups) < 2:
        return None
    return messages.AssumesConditionalIndependence([tuple(tests) for tests in groups.values()])


def _has_results(table: StudyTable, test: str, status: int) -> bool:
    if isinstance(table, Report):
        return not np.isnan(table.value[status])
    place, people = list(table.tests).index(test), (table.diseased, table.healthy)[status]
    return any(n > 0 and pattern[place] != "?" for pattern, n in zip(table.patterns, people, strict=True))


def independent_of(earlier: Sequence[Block], block: Block) -> Block:
    """The block, with its draws rotated if an earlier one has the same.

    Equal counts give equal draws, which would make two independent tests perfectly correlated.
    """
    earlier_draws = (other.draws for other in earlier if other.draws is not None)
    if block.draws is not None and any(np.array_equal(block.draws, draws) for draws in earlier_draws):
        return replace(block, draws=np.roll(block.draws, 997 * len(earlier), axis=0))
    return block


def _given_together(tables: TablesByTest, prior: Prior) -> list[tuple[str, ...]]:
    """The tests, split so that each group was given together somewhere; the largest groups go first."""
    unstudied = [test for test, found in tables.items() if not found]
    sets = {tuple(table.tests) for found in tables.values() for table in found if len(table.tests) > 1}
    by_marker = defaultdict(list)
    for test in unstudied:
        by_marker[prior.panel.markers[test]].append(test)
    sets |= {*map(tuple, by_marker.values()), tuple(test for test in unstudied if test in prior.joint_tests)}
    return _largest_first(list(tables), sorted(sets | _overlapping_unions(sets, tables, prior.panel)))


def _overlapping_unions(
    sets: set[tuple[str, ...]], tables: TablesByTest, panel: Panel
) -> set[tuple[str, ...]]:
    """The unions of sets of tests that overlap, as long as their cells are few enough."""
    beside: dict[str, set[str]] = defaultdict(set)  # by test, those that share a set with it

    def link(tests: Sequence[str]) -> None:
        own = [test for test in tests if test in tables]
        for test in own:
            beside[test].update(own)

    for tests in sets:
        link(tests)
    joined = set()
    for tests in sorted(sets):
        linked = panel.in_order(other for test in tests for other in beside[test])
        if all(tables[test] for test in linked) and panel.count_cells(linked) <= _MOST_CELLS_JOINED:
            joined.add(linked)
            link(linked)
    return joined


def _largest_first(tests: Sequence[str], sets: Sequence[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """A greedy partition: the set with most unassigned tests takes them, and of equal sets the first."""
    places = {test: place for place, test in enumerate(tests)}
    left, groups = set(tests), []
    waiting = sorted((-len(own), rank) for rank, own in enumerate(sets))  # a heap, whose sizes may be stale
    while waiting:
        size, rank = heapq.heappop(waiting)
        group = left.intersection(sets[rank])
        if len(group) == -size > 1:
            groups.append(tuple(sorted(group, key=places.__getitem__)))
            left -= group
        elif len(group) > 1:
            heapq.heappush(waiting, (-len(group), rank))
    return sorted([*groups, *((test,) for test in left)], key=lambda group: places[group[0]])
