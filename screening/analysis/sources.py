"""Which evidence gives the accuracy of a set of tests, for the stages that build on it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from screening.analysis import estimates, priors, samples
from screening.analysis.dataset import Dataset
from screening.analysis.names import spoken
from screening.evidence import POOLED, PREDICTED, Report, Sample, within
from screening.stats.belief import Block

PRIOR = "prior"


class Source(NamedTuple):
    study: str
    blocks: tuple[Block, ...]
    origins: dict[str, str]  # by test: the study under which `accuracy` lists it
    notes: tuple[str, ...] = ()
    coupled: bool = False

    def block_of(self, test: str) -> Block:
        return next(block for block in self.blocks if test in block.tests)


def tables_for(dataset: Dataset, test: str, stratum: str, study: str | None) -> list[Sample | Report]:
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

    def gives(table: Sample | Report, status: int) -> bool:
        if isinstance(table, Report):
            return not np.isnan(table.value[status])
        column, people = list(table.tests).index(test), (table.diseased, table.healthy)[status]
        return any(
            n > 0 and pattern[column] != "?" for pattern, n in zip(table.patterns, people, strict=True)
        )

    stated = priors.informative(priors.of_test(dataset, test).size)
    return all(stated[status] or any(gives(table, status) for table in tables) for status in range(sides))


def _groups(dataset: Dataset, tables: dict[str, list[Sample | Report]]) -> list[tuple[str, ...]]:
    """The tests, split so that each group was given together somewhere; the largest groups go first."""
    joint = {tuple(t.tests) for found in tables.values() for t in found if len(t.tests) > 1}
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
    blocks, origins, notes = [], {}, []
    for group in _groups(dataset, tables):
        found = list({id(table): table for test in group for table in tables[test]}.values())
        if not found:
            blocks.append(Block.single(group[0], priors.of_test(dataset, group[0])))
            origins[group[0]] = PRIOR
            notes.append(f"The accuracy of {group[0]} rests on its prior alone.")
        else:
            table = found[0]
            if isinstance(table, Report):
                blocks.append(Block.single(table.test, estimates.reported_betas(dataset, table)))
            else:
                blocks.append(samples.block(dataset, table, group))
            origins |= dict.fromkeys(group, table.name)
    if len({dataset.markers[block.tests[0]] for block in blocks}) > 1:
        apart = spoken([" + ".join(block.tests) for block in blocks]) if len(blocks) <= 4 else "The tests"
        notes.append(f"{apart} are assumed independent given true status, for want of a joint table.")
    return Source(_label(origins, stratum), tuple(blocks), origins, tuple(notes))


def _label(origins: dict[str, str], stratum: str) -> str:
    names = {name.removesuffix(f" / {stratum}") for name in origins.values()}
    if len(names) > 1:
        names.discard(PRIOR)
    return within(names.pop() if len(names) == 1 else PREDICTED if PREDICTED in names else POOLED, stratum)
