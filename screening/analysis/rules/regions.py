"""Where each strategy is best as the prevalence or the threshold moves, and the rows of `regions`."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from screening.analysis.rows import Rows, rows
from screening.analysis.rules.fixed_strategies import FixedStrategies
from screening.analysis.rules.strategy_labels import label
from screening.messages.base import Note, Notes
from screening.messages.decisions.strategies import RegionsApproximate, RegionsWithoutTrees
from screening.stats import threads
from screening.stats.decision.problem import Decision
from screening.stats.decision.regions import Axis, Region, regions
from screening.stats.decision.trees import Lattice, worth_threads

# How many trees are affordable is counted in states visited, so that no result depends on the clock.
_STATES_FOR_REGIONS = 40 * 3**12


class AlongAxis(NamedTuple):
    axis: Axis
    regions: list[Region]
    note: Notes
    exact: bool


def find(
    decision: Decision, fixed: FixedStrategies, lattice: Lattice | None, trees_admitted: bool
) -> list[AlongAxis]:
    most_trees = min(max(_STATES_FOR_REGIONS // lattice.size, 3), 300) if lattice else 0
    best_tree = lattice.solve if lattice and trees_admitted else None
    axes: tuple[Axis, ...] = ("prevalence", "threshold") if decision.losses.binary else ("prevalence",)
    along = partial(regions, decision, fixed=fixed.best, tree=best_tree, most_trees=most_trees)
    by_axis = threads.each(along, axes, bool(lattice and worth_threads(lattice.size)))
    found = []
    for axis, (parts, exact) in zip(axes, by_axis, strict=True):
        note: Note | None = None
        if not exact:
            note = RegionsApproximate(most_trees)
        elif not trees_admitted:
            note = RegionsWithoutTrees()
        found.append(AlongAxis(axis, parts, Notes(note), exact))
    return found


def table(keys: Mapping[str, str], decision: Decision, along: AlongAxis) -> Iterator[Rows]:
    ends = np.array([(region.start, region.end) for region in along.regions]).T
    shared = {
        **keys,
        "strategy": [label(decision, region.strategy) for region in along.regions],
        "note": along.note,
    }
    yield rows("regions", **shared, axis=along.axis, start=ends[0], end=ends[1])
    if along.axis == "threshold":
        true_negative = decision.losses.table[0, 1]
        with np.errstate(divide="ignore"):
            start, end = true_negative + decision.losses.benefit * ends / (1 - ends)
        yield rows("regions", **shared, axis="false_positive_loss", start=start, end=end)
