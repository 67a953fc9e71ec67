"""Switch points, the rows of `limits`: how far the recommendation stays the best, with the same steps.

In `regions` every tree is `adaptive`, and a rule keeps its name when its actions change. Within such a
region, the limit is found by moving inwards to where the recommendation crosses whatever is best, until
nothing beats it there. The least loss is concave along each axis, so nothing does further in.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from screening.analysis.ranking.choice import Choice
from screening.analysis.rows import Rows, rows
from screening.analysis.rules.fixed_strategies import FixedStrategies
from screening.analysis.rules.regions import AlongAxis
from screening.analysis.rules.stage import StrategySearch
from screening.analysis.rules.strategy_labels import label
from screening.stats.decision.problem import Decision, Strategy, beats
from screening.stats.decision.regions import Axis, moved
from screening.stats.decision.trees import Lattice

# How many trees are affordable is counted in states visited, so that no result depends on the clock.
_STATES_FOR_EACH_LIMIT, _MOST_STEPS = 5 * 3**12, 40
_EDGE = 1e-9  # a threshold of 1 would be an infinite loss


class SwitchPoint(NamedTuple):
    axis: Axis
    side: str
    value: float
    successor: Strategy | None  # the best just beyond it
    exact: bool


def find(search: StrategySearch, choice: Choice) -> list[SwitchPoint]:
    """The switch points on each axis; none under a budget or targets, which the regions ignore."""
    if np.isfinite(search.decision.budget) or search.targets or choice.best is not choice.leader:
        return []
    finder = _Finder(search, choice.best)
    return [limit for along in search.regions for limit in finder.limits(along)]


class _Finder:
    def __init__(self, search: StrategySearch, recommended: Strategy) -> None:
        self._search, self._decision, self._recommended = search, search.decision, recommended
        self._steps = _MOST_STEPS
        if recommended.is_tree and search.tree:
            self._steps = min(_STATES_FOR_EACH_LIMIT // search.tree.states, _MOST_STEPS)

    def limits(self, along: AlongAxis) -> Iterator[SwitchPoint]:
        decision, regions = self._decision, along.regions
        here = decision.prevalence if along.axis == "prevalence" else decision.losses.threshold
        for place, region in enumerate(regions):
            if region.start <= here <= region.end and region.strategy.plan == self._recommended.plan:
                for side, end, beyond in (
                    ("below", region.start, place - 1),
                    ("above", region.end, place + 1),
                ):
                    neighbour = regions[beyond].strategy if 0 <= beyond < len(regions) else None
                    value, successor, exact = self._inwards(along.axis, here, end, neighbour)
                    yield SwitchPoint(along.axis, side, value, successor, exact and along.exact)
                return

    def _inwards(
        self, axis: Axis, here: float, end: float, successor: Strategy | None
    ) -> tuple[float, Strategy | None, bool]:
        """The switch point, the best strategy just beyond it, and whether the search converged."""
        if not self._recommended.is_tree and self._decision.losses.binary:
            return end, successor, True
        for _ in range(self._steps):
            there = float(np.clip(end, _EDGE, 1 - _EDGE))
            changed = moved(self._decision, axis, there)
            rival = self._best(changed)
            if not beats(changed.total(rival), changed.total(self._recommended)):
                return end, successor, True
            near, far = (self._lead(axis, value, rival) for value in (here, there))
            if near <= 0:  # they are tied in the scenario itself
                return here, rival, True
            end, successor = here + (there - here) * near / (near - far), rival
        return end, successor, False

    def _lead(self, axis: Axis, value: float, rival: Strategy) -> float:
        """The recommendation's lead over the rival, scaled so that it is linear along the axis."""
        changed = moved(self._decision, axis, value)
        return (changed.total(rival) - changed.total(self._recommended)) * (1 - value * (axis == "threshold"))

    def _best(self, decision: Decision) -> Strategy:
        """The best strategy of the recommended one's kind, a tree or a rule, which is best in its region."""
        return self._lattice.solve(decision) if self._recommended.is_tree else self._fixed.best(decision)

    @cached_property
    def _lattice(self) -> Lattice:
        return Lattice(self._decision)

    @cached_property
    def _fixed(self) -> FixedStrategies:
        return FixedStrategies(self._decision, self._search.stated)


def table(keys: Mapping[str, str], decision: Decision, found: Sequence[SwitchPoint]) -> Iterator[Rows]:
    for axis, side, value, successor, exact in found:
        name = label(decision, successor) if successor else None
        yield rows("limits", **keys, axis=axis, side=side, value=value, strategy=name, exact=exact)
