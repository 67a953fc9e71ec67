"""The accuracy of a set of tests from studies against a reference, or from priors."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from screening.analysis import estimates, joints, pooling, priors, samples
from screening.analysis.dataset import Dataset
from screening.analysis.names import spoken
from screening.evidence import Report, Sample
from screening.labels import POOLED, PREDICTED, within
from screening.stats.belief import Block
from screening.stats.distributions.beta import Beta

PRIOR = "prior"
_MOST_CELLS_JOINED = 2**10
Tables = dict[str, list[Sample | Report]]


class Source(NamedTuple):
    study: str
    blocks: tuple[Block, ...]
    origins: dict[str, str]  # by test: the study under which `accuracy` lists it
    notes: tuple[str, ...] = ()
    coupled: bool = False

    def block_of(self, test: str) -> Block:
        return next(block for block in self.blocks if test in block.tests)


def tables_for(dataset: Dataset, test: str, stratum: str, study: str | None = None) -> list[Sample | Report]:
    """A stratum's own tables, or else those that were not stratified."""
    for where in dict.fromkeys([stratum, ""]):
        if study in (None, POOLED, PREDICTED):
            found = dataset.studies_of.get((where, test), [])
        else:
            found = [t for t in dataset.tables if t.stratum == where and study in (t.study, t.name)]
            found = [table for table in found if test in table.tests][:1]
        if found:
            return found
    return []


def has_evidence(dataset: Dataset, test: str, stratum: str, study: str | None = None, sides: int = 2) -> bool:
    """Whether studies or an informative prior give the sensitivity and, for two sides, the specificity."""
    tables = tables_for(dataset, test, stratum, study)
    if study and not tables:
        return False
    # A test that only ever followed another has no accuracy of its own, but can be part of a strategy.
    if len(tables) > 1 and all(isinstance(t, Report) or estimates.fully_seen(t, [test]) for t in tables):
        return bool(pooling.gathered(dataset)[tables[0].stratum, test].usable[:sides].all())

    def gives(table: Sample | Report, status: int) -> bool:
        if isinstance(table, Report):
            return not np.isnan(table.value[status])
        column, people = list(table.tests).index(test), (table.diseased, table.healthy)[status]
        return any(
            n > 0 and pattern[column] != "?" for pattern, n in zip(table.patterns, people, strict=True)
        )

    stated = priors.informative(priors.of_test(dataset, test).size)
    return all(stated[status] or any(gives(table, status) for table in tables) for status in range(sides))


def _groups(dataset: Dataset, tables: Tables) -> list[tuple[str, ...]]:
    """The tests, split so that each group was given together somewhere; the largest groups go first."""
    joint = {tuple(t.tests) for found in tables.values() for t in found if len(t.tests) > 1}
    unstudied = [test for test, found in tables.items() if not found]
    joint |= {
        tuple(t for t in unstudied if dataset.markers[t] == dataset.markers[test]) for test in unstudied
    }
    if dataset.settings.priors.diseased or dataset.settings.priors.healthy:
        joint.add(tuple(test for test in unstudied if test in priors.joint_tests(dataset)[0]))
    for own in sorted(joint):  # tables that overlap are joined, while that stays affordable
        linked = dataset.in_order(
            t for other in joint if set(own) & set(other) & tables.keys() for t in other if t in tables
        )
        if not set(linked) & set(unstudied) and priors.count_cells(dataset, linked) <= _MOST_CELLS_JOINED:
            joint.add(linked)
    left, groups = list(tables), []
    while left:
        shared = [tuple(test for test in left if test in tests) for tests in sorted(joint)]
        group = max([(left[0],), *shared], key=len)
        groups.append(group)
        left = [test for test in left if test not in group]
    return sorted(groups, key=lambda group: list(dataset.markers).index(group[0]))


def accuracy_of(dataset: Dataset, tests: Sequence[str], stratum: str, study: str | None = None) -> Source:
    """From the named study; else from each test's only study, or from all of its studies pooled."""
    tables = {test: tables_for(dataset, test, stratum, study) for test in dataset.in_order(tests)}
    blocks: list[Block] = []
    origins: dict[str, str] = {}
    notes = []
    for group in _groups(dataset, tables):
        if not tables[group[0]]:
            weights = priors.weights(dataset, group, group)
            block = replace(
                Block.counted(group, priors.cells_of(dataset, group), 0 * weights, weights), people=None
            )
            origins |= dict.fromkeys(group, PRIOR)
            notes.append(f"The accuracy of {spoken(group)} rests on priors alone.")
        elif len(found := {id(table): table for test in group for table in tables[test]}) == 1:
            block = _of_table(dataset, tables[group[0]][0], group)
            origins |= dict.fromkeys(group, tables[group[0]][0].name)
        else:
            singles = {test: _of_test(dataset, test, tables[test], study) for test in group}
            origins |= {test: origin for test, (origin, _) in singles.items()}
            block = singles[group[0]][1]
            if len(group) > 1:
                joint = [table for table in found.values() if isinstance(table, Sample)]
                block, unused = joints.scaled(dataset, [own for _, own in singles.values()], joint)
                notes += [
                    f'How the tests of "{name}" depend on each other is taken from the other studies.'
                    for name in unused
                ]
                if not any(set(group) <= set(table.tests) for table in joint):
                    notes.append(
                        "Tests never given together are assumed independent, given true status and the "
                        "tests that link them."
                    )
            if any(len(tables[test]) > 1 for test in group):
                notes.append(
                    "The summary point of the studies is used, which is overconfident for a new setting."
                    if study == POOLED
                    else "The accuracy is what several studies predict for a new setting."
                )
        # Equal counts give equal draws, which would tie two independent tests together.
        if block.pool is not None and any(
            np.array_equal(block.pool, other.pool) for other in blocks if other.pool is not None
        ):
            block = replace(block, pool=np.roll(block.pool, 997 * len(blocks), axis=0))
        blocks.append(block)
    if len({dataset.markers[block.tests[0]] for block in blocks}) > 1:
        apart = spoken([" + ".join(block.tests) for block in blocks]) if len(blocks) <= 4 else "The tests"
        notes.append(f"{apart} are assumed independent given true status.")
    return Source(label(origins, stratum), tuple(blocks), origins, tuple(dict.fromkeys(notes)))


def label(origins: dict[str, str], stratum: str) -> str:
    names = {name.removesuffix(f" / {stratum}") for name in origins.values()}
    if len(names) > 1:
        names.discard(PRIOR)
    return within(names.pop() if len(names) == 1 else PREDICTED if PREDICTED in names else POOLED, stratum)


def _of_table(dataset: Dataset, table: Sample | Report, tests: Sequence[str]) -> Block:
    if isinstance(table, Report):
        return Block.single(table.test, estimates.reported_betas(dataset, table))
    block = samples.block(dataset, table, tests)
    return replace(block, people=None) if table.reported else block


def _of_test(
    dataset: Dataset, test: str, tables: list[Sample | Report], study: str | None
) -> tuple[str, Block]:
    if len(tables) == 1:
        return tables[0].name, _of_table(dataset, tables[0], [test])
    fitted = pooling.pooled(dataset, tables[0].stratum, test).accuracy
    name = PREDICTED if PREDICTED in fitted and study != POOLED else POOLED
    found = fitted[name]
    block = Block.single(test, found) if isinstance(found, Beta) else Block.sampled_single(test, *found.T)
    return within(name, tables[0].stratum), block
