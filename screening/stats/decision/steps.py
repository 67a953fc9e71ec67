"""A tree as a reader follows it: steps, and the branches between them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from screening.stats.decision.problem import Decision, Protocol, Strategy
from screening.stats.distributions.beta import Array


class Branch(NamedTuple):
    """The grades at which one cut-off is positive and a stricter one is not. None leaves that end open."""

    reached: int | None
    missed: int | None


class Step(NamedTuple):
    """A test to give, with its branches from the highest grades down, or else an action to take."""

    test: int | None
    action: int | None = None
    branches: tuple[tuple[Branch, "Step"], ...] = ()


class Node(NamedTuple):
    """A step within its tree, with the share of people who reach it and their probability of disease."""

    parent: int | None
    step: Step
    share: float
    probability: float


def first_step(decision: Decision, tree: Strategy) -> Step:
    """The root of a tree, whose branches hold all its other steps."""
    return _step(decision, tree.protocol, np.arange(len(decision.results)), 0)


def _step(decision: Decision, protocol: Protocol, cells: Array, depth: int) -> Step:
    path, seen = protocol.path, protocol.seen
    assert path is not None and seen is not None
    test = int(path[cells[0], depth]) if depth < path.shape[1] else -1
    if test < 0:
        return Step(None, int(protocol.end_by_cell[cells[0]]))
    marker = decision.marker_of(test)
    cuts = decision.cut_offs[marker]
    levels = seen[cells, marker]
    branches: list[tuple[Branch, Step]] = []
    missed = None
    for level in sorted(set(levels.tolist()), reverse=True):
        then = _step(decision, protocol, cells[levels == level], depth + 1)
        reached = cuts[level - 1] if level else None
        if len(cuts) > 1 and branches and branches[-1][1] == then:  # adjacent grades that fare alike are one
            missed = branches.pop()[0].missed
        branches.append((Branch(reached, missed), then))
        missed = reached
    return Step(test, None, tuple(branches))


def nodes(decision: Decision, tree: Strategy) -> Iterator[Node]:
    """A tree's steps, breadth first and the highest grades first. A parent is a place in this order."""
    everybody = np.arange(len(decision.results))
    queue: list[tuple[int | None, Step, Array]] = [(None, first_step(decision, tree), everybody)]
    for number, (parent, step, cells) in enumerate(queue):
        cases, others = decision.cells[:, cells].sum(axis=1) * decision.mix
        share = cases + others
        yield Node(parent, step, share, cases / share if share else np.nan)
        for onward, then in step.branches:
            queue.append((number, then, _taking(onward, decision.results, cells)))


def _taking(branch: Branch, results: Array, cells: Array) -> Array:
    if branch.reached is not None:
        cells = cells[results[cells, branch.reached]]
    if branch.missed is not None:
        cells = cells[~results[cells, branch.missed]]
    return cells
