"""Surveys of pooled specimens, in which `positive` and `tested` count pools."""

from collections import defaultdict
from collections.abc import Sequence
from typing import get_args

import numpy as np

from screening.evidence import Evidence, Pools, Round
from screening.messages.private import Private
from screening.messages.reading import pooled_specimens as messages
from screening.problems import Problem
from screening.reading.cells import synonyms, values
from screening.reading.records.checks import unread
from screening.reading.records.collection import Collection, Place
from screening.reading.records.source import SourceTable
from screening.reading.records.surveys import dates
from screening.stats.distributions.beta import Array

_POOL_NAMES = ("pool", "poolid", "poolno", "poolnumber", "poolname", "poolcode")
_SIZES_BESIDE_A_NAME = ("size", "specimens", "samples", "mosquitoes", "insects", "ticks", "animals")
_SPECIMENS = {"sample", "samples", "specimens", "individuals", "people", "persons", "patients"}


def _mentions_pools(heading: str) -> bool:
    return not {"pool", "pools"}.isdisjoint(synonyms.words(heading))


def _is_pool_size(heading: str) -> bool:
    sized = not {"size", "sizes", "per"}.isdisjoint(synonyms.words(heading))
    return "pool_size" in synonyms.roles(heading) or (sized and _mentions_pools(heading))


def check_list(source: SourceTable) -> None:
    """Refuse, or warn of, a table of patterns whose rows seem to be pools of specimens.

    Beside a pool's name, a column such as "n" is its size.
    """
    names = [
        column.heading
        for column in source.table.columns
        if synonyms.key(column.heading) in _POOL_NAMES and any(column.values)
    ]
    sizes = [heading for heading in source.headings if synonyms.is_one_of(heading, _SIZES_BESIDE_A_NAME)]
    if "count" not in source.settings.columns:
        sizes += filter(None, [source.heading("count")])
    _refuse_pool_sizes(source, sizes if names else [])
    for heading in names:
        source.report(messages.PossibleSpecimenPools([Private(heading)]), heading=heading)


def _refuse_pool_sizes(source: SourceTable, other_sizes: Sequence[str] = ()) -> None:
    """Refuse any pool size but 1, in a table whose results would be read as individuals'."""
    for column in source.table.columns:
        if not (_is_pool_size(column.heading) or column.heading in other_sizes):
            continue
        if any(value != "1" and not values.is_blank(value) for value in column.values):
            source.report(messages.SpecimenPoolsListed(Private(column.heading)), heading=column.heading)
            source.stop_on_errors()


def check_columns(source: SourceTable) -> None:
    """Check that a survey's counts are of pools if, and only if, it gives their size."""
    counted = [source.heading(role) or "" for role in ("positive", "negative", "tested")]
    if "pool_size" not in source.roles:
        _refuse_pool_sizes(source)
        if heading := next(filter(_mentions_pools, counted), None):
            source.report(messages.PoolSizeMissing(), heading=heading)
        return
    for role in get_args(messages.IndividualRole):
        if role in source.roles:
            heading = source.headings[source.roles[role][0]]
            source.report(messages.NotForSpecimenPools(role, heading), heading=heading)
    unused = [source.headings[i] for i in unread.columns(source)]
    for role in get_args(messages.CountRole):
        if role in source.settings.columns or _mentions_pools(source.heading(role) or ""):
            continue
        for heading in filter(_mentions_pools, unused):
            if role in synonyms.roles(heading):
                source.report(messages.PoolCountNotRead(role, heading), heading=heading)


def collect(source: SourceTable, rounds: Sequence[Round], collection: Collection) -> None:
    """Add a record for each population and size of pool, summed over any dates."""
    sizes = _sizes(source)
    _refuse_if_specimens(source, rounds, sizes)
    size_at = dict(zip(source.places(), sizes.tolist(), strict=True))
    for one, place in dates.added_up(source, rounds, sizes):
        counts = [size_at[place]], [one.positive], [one.tested]
        collection.pools.append((Pools(one.population, one.stratum, one.test, *counts), place))


def _sizes(source: SourceTable) -> Array:
    sizes = source.counts(["pool_size"])["pool_size"]
    source.stop_on_errors()
    usable = (sizes >= 1) & (sizes <= 1e6) & (sizes == np.floor(sizes))
    source.flag(~usable, source.heading("pool_size"), messages.PoolSizeInvalid())
    source.stop_on_errors()
    return sizes


def _refuse_if_specimens(source: SourceTable, rounds: Sequence[Round], sizes: Array) -> None:
    """Refuse a number tested that may count specimens.

    Taken for pools, they would divide the prevalence by the pools' size, so a warning is not enough.
    """
    heading = source.heading("tested")
    if heading is None or _mentions_pools(heading) or "tested" in source.settings.columns:
        return
    names_specimens = not _SPECIMENS.isdisjoint(synonyms.words(heading))
    unlike_positives = _mentions_pools(source.heading("positive") or "")
    positive, tested = np.array([one.positive for one in rounds]), np.array([one.tested for one in rounds])
    may_be_specimens = (sizes > 1).any() and (tested >= np.maximum(positive, 1) * sizes).all()
    if may_be_specimens and (names_specimens or unlike_positives):
        source.report(messages.PoolsOrSpecimens(heading), heading=heading)
        source.stop_on_errors()


def add_to_evidence(collection: Collection, evidence: Evidence) -> None:
    """Give the evidence one record for each population, with its sizes in rising order."""
    individually_tested = {table.name for table in evidence.surveys} | {
        table.name for table in evidence.samples
    }
    populations: dict[str, list[tuple[Pools, Place]]] = defaultdict(list)
    for row, place in collection.pools:
        populations[row.name].append((row, place))
    for rows in populations.values():
        if problem := _first_conflict(rows, individually_tested):
            collection.problems.append(problem)
            continue
        by_size = sorted((row.sizes[0], row.positive[0], row.tested[0]) for row, _ in rows)
        sizes, positive, tested = map(list, zip(*by_size, strict=True))
        evidence.pools.append(rows[0][0]._replace(sizes=sizes, positive=positive, tested=tested))


def _first_conflict(rows: Sequence[tuple[Pools, Place]], individually_tested: set[str]) -> Problem | None:
    """The first of a population's rows that cannot join the others."""
    first, sizes = rows[0][0], set()
    for row, place in rows:
        if row.name in individually_tested:
            return Problem(messages.PoolsAndIndividuals(row.name), *place)
        if row.test != first.test:
            return Problem(messages.SpecimenPoolsSeveralTests(row.name, first.test, row.test), *place)
        if row.sizes[0] in sizes:
            return Problem(messages.PoolSizeRepeated(row.name, row.sizes[0]), *place)
        sizes.add(row.sizes[0])
    return None
