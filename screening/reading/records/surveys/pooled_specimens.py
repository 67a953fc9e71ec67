"""Surveys of pooled specimens, in which `positive` and `tested` count pools."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from screening.evidence import Evidence, Pools, Round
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
_NOT_WITH_POOLS = {
    "confirmed": "Missed cases are worked out from people who were tested one by one, and not from pools.",
    "round": "A later round screens the same people again, which pools do not show.",
    "population_size": "Pools cannot be standardised: their rates of positives do not add up over strata.",
}


def _speaks_of_pools(heading: str) -> bool:
    return not {"pool", "pools"}.isdisjoint(synonyms.words(heading))


def _is_size(heading: str) -> bool:
    sized = not {"size", "sizes", "per"}.isdisjoint(synonyms.words(heading))
    return "pool_size" in synonyms.roles(heading) or (sized and _speaks_of_pools(heading))


def check_list(source: SourceTable) -> None:
    """Of a table of patterns. Beside a pool's name, a column such as "n" is its size."""
    names = [
        column.heading
        for column in source.table.columns
        if synonyms.key(column.heading) in _POOL_NAMES and any(column.values)
    ]
    sizes = [heading for heading in source.headings if synonyms.is_one_of(heading, _SIZES_BESIDE_A_NAME)]
    if "count" not in source.settings.columns:
        sizes += filter(None, [source.heading("count")])
    _refuse_as_people(source, sizes if names else [])
    for heading in names:
        message = (
            "Each result is taken as one individual's. If it is a pool's, give a survey table with a column "
            f"pool_size instead. If not, say `columns: {{ignore: [{unread.in_yaml(heading)}]}}`."
        )
        source.report(message, heading=heading, severity="warning")


def _refuse_as_people(source: SourceTable, other_sizes: Sequence[str] = ()) -> None:
    for column in source.table.columns:
        if not (_is_size(column.heading) or column.heading in other_sizes):
            continue
        if any(value != "1" and not values.is_blank(value) for value in column.values):
            message = (
                "These rows are pools, and cannot be read as people. Give a survey table with a row for each "
                "size, and the columns pool_size, positive and tested, which count pools; name them under "
                "`columns` if need be. If each result is one individual's, say "
                f"`columns: {{ignore: [{unread.in_yaml(column.heading)}]}}`."
            )
            source.report(message, heading=column.heading)
            source.stop_on_errors()


def check_columns(source: SourceTable) -> None:
    """Of any survey: its counts are of pools if, and only if, it gives their size."""
    counted = [source.heading(role) or "" for role in ("positive", "negative", "tested")]
    if "pool_size" not in source.roles:
        _refuse_as_people(source)
        for heading in list(filter(_speaks_of_pools, counted))[:1]:
            message = "This column counts pools, so their size is needed. Add a column pool_size."
            source.report(message, heading=heading)
        return
    for role, reason in _NOT_WITH_POOLS.items():
        if role in source.roles:
            heading = source.headings[source.roles[role][0]]
            remedy = f"To do without this column: `columns: {{ignore: [{unread.in_yaml(heading)}]}}`."
            source.report(f"{reason} {remedy}", heading=heading)
    unused = [source.headings[i] for i in unread.columns(source)]
    for role in ("positive", "negative", "tested"):
        if role in source.settings.columns or _speaks_of_pools(source.heading(role) or ""):
            continue
        for heading in filter(_speaks_of_pools, unused):
            if role in synonyms.roles(heading):
                remedy = f"If this column does, say `columns: {{{role}: {unread.in_yaml(heading)}}}`."
                source.report(f"`{role}` must count pools. {remedy}", heading=heading)


def collect(source: SourceTable, rounds: Sequence[Round], collection: Collection) -> None:
    """Each row, or each size's sum over its dates."""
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
    message = "A pool's size is its number of specimens: a whole number from 1 to a million, on every row."
    source.flag(~usable, source.heading("pool_size"), message)
    source.stop_on_errors()
    return sizes


def _refuse_if_specimens(source: SourceTable, rounds: Sequence[Round], sizes: Array) -> None:
    """Specimens taken for pools would divide the prevalence by the pools' size, so a doubt is a refusal."""
    heading = source.heading("tested")
    if heading is None or _speaks_of_pools(heading) or "tested" in source.settings.columns:
        return
    names_specimens = not _SPECIMENS.isdisjoint(synonyms.words(heading))
    unlike_positives = _speaks_of_pools(source.heading("positive") or "")
    positive, tested = np.array([one.positive for one in rounds]), np.array([one.tested for one in rounds])
    may_be_specimens = (sizes > 1).any() and (tested >= np.maximum(positive, 1) * sizes).all()
    if may_be_specimens and (names_specimens or unlike_positives):
        message = (
            "Does this column count pools, or the specimens in them? If pools, say "
            f"`columns: {{tested: {unread.in_yaml(heading)}}}`. If specimens, put the number of pools in its "
            "place, under the heading Pools tested."
        )
        source.report(message, heading=heading)
        source.stop_on_errors()


def settle(collection: Collection, evidence: Evidence) -> None:
    """Give the evidence one record for each population, with its sizes in rising order."""
    of_people = {table.name for table in evidence.surveys} | {table.name for table in evidence.samples}
    populations: dict[str, list[tuple[Pools, Place]]] = defaultdict(list)
    for row, place in collection.pools:
        populations[row.name].append((row, place))
    for rows in populations.values():
        if problem := _fault(rows, of_people):
            collection.problems.append(problem)
            continue
        by_size = sorted((row.sizes[0], row.positive[0], row.tested[0]) for row, _ in rows)
        sizes, positive, tested = map(list, zip(*by_size, strict=True))
        evidence.pools.append(rows[0][0]._replace(sizes=sizes, positive=positive, tested=tested))


def _fault(rows: Sequence[tuple[Pools, Place]], of_people: set[str]) -> Problem | None:
    first, sizes = rows[0][0], set()
    for row, place in rows:
        if row.name in of_people:
            message = (
                f'"{row.name}" has both pools and results of people. Rename one, or give the people in this '
                "table, as pools of 1."
            )
            return Problem(message, "error", *place)
        if row.test != first.test:
            message = (
                f'"{row.name}" has pools for both {first.test} and {row.test}. Pools of several tests cannot '
                "be combined, since they may be the same pools. Keep one with `where`, or set them apart "
                "with `columns: {population: [HEADING, HEADING]}`."
            )
            return Problem(message, "error", *place)
        if row.sizes[0] in sizes:
            message = (
                f'"{row.name}" already has a row for pools of {row.sizes[0]:.0f}. Add the rows up, or tell '
                "them apart with `columns: {population: [HEADING, HEADING]}` or `by: [HEADING]`."
            )
            return Problem(message, "error", *place)
        sizes.add(row.sizes[0])
    return None
