"""Where each strategy is best, as an exact lower envelope.

Along each axis a strategy's total loss is a straight line, and the least loss is concave. So if no strategy
beats the known ones at any corner of their envelope, none beats them anywhere (Eisner and Severance 1976).
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

from screening.stats.decision.problem import Decision, Strategy, beats

Axis = Literal["prevalence", "threshold"]
Solver = Callable[[Decision], Strategy | None]


class Line(NamedTuple):
    """A strategy's total loss along an axis, by its values at 0 and at 1."""

    at_0: float
    at_1: float
    strategy: Strategy

    def at(self, x: float) -> float:
        """The loss at x: (1 − x)·at_0 + x·at_1."""
        return (1 - x) * self.at_0 + x * self.at_1


class Region(NamedTuple):
    """A stretch of an axis on which one strategy is best."""

    start: float
    end: float
    strategy: Strategy


def _line(decision: Decision, axis: Axis, strategy: Strategy) -> Line:
    if axis == "prevalence":
        diseased, healthy = decision.loss(strategy).total
        return Line(float(healthy), float(diseased), strategy)
    # The loss is linear in l = b·t/(1 − t). Times (1 − t), which changes no ranking, it is linear in t.
    harmless = moved(decision, axis, 0).total(strategy)
    false_positives = decision.mix[1] * strategy.shares(decision.losses)[1, 1]
    return Line(harmless, float(false_positives * decision.losses.benefit), strategy)


def moved(decision: Decision, axis: Axis, x: float) -> Decision:
    """The decision with its prevalence, or its treatment threshold, at x."""
    if axis == "prevalence":
        return replace(decision, prevalence=x)
    return replace(decision, losses=decision.losses.at_threshold(x))


def _envelope(lines: list[Line]) -> list[tuple[float, float, Line]]:
    def slope(line: Line) -> float:
        return line.at_1 - line.at_0

    pieces: list[tuple[float, float, Line]] = []
    start, current = 0.0, min(lines, key=lambda line: (line.at_0, line.at_1))
    while True:
        crossings = [
            ((other.at_0 - current.at_0) / (slope(current) - slope(other)), other.at_1, i)
            for i, other in enumerate(lines)
            if slope(other) < slope(current) and beats(other.at_1, current.at_1)
        ]
        if not crossings:
            return [*pieces, (start, 1.0, current)]
        end, _, following = min(crossings)
        if end - start > 1e-11 * end and beats(current.at(start), lines[following].at(start)):
            pieces.append((start, end, current))
            start = end
        current = lines[following]


def _refine(decision: Decision, axis: Axis, lines: list[Line], solver: Solver, most_solves: int) -> bool:
    """Add lines until every corner is confirmed; say whether that was done within the allowance."""
    confirmed: set[float] = set()
    for _ in range(most_solves + 1):
        pieces = _envelope(lines)
        # A corner between two trees lies inside `adaptive` whichever tree is best there.
        corners = [
            (x, left)
            for (_, x, left), (_, _, right) in pairwise(pieces)
            if x not in confirmed and x < 1 and not (left.strategy.is_tree and right.strategy.is_tree)
        ]
        if not corners:
            return True
        x, known = corners[len(corners) // 2]
        strategy = solver(moved(decision, axis, x))
        if strategy:
            line = _line(decision, axis, strategy)
            if beats(line.at(x), known.at(x)):
                lines.append(line)
        confirmed.add(x)
    return False


def regions(
    decision: Decision, axis: Axis, fixed: Solver, tree: Solver | None = None, most_trees: int = 0
) -> tuple[list[Region], bool]:
    """The lower envelope of all strategies' total losses, along the prevalence or the treatment threshold.

    Parameters
    ----------
    fixed, tree : give the best fixed strategy, and the best tree, of a decision
    most_trees : how often `tree` may be called

    Returns
    -------
    The regions from 0 to 1, and whether they are exact, which they are unless `most_trees` ran out.
    """
    lines = [_line(decision, axis, strategy) for strategy in decision.untested()]
    _refine(decision, axis, lines, fixed, 10_000)
    exact = tree is None or _refine(decision, axis, lines, tree, most_trees)

    here = decision.prevalence if axis == "prevalence" else decision.losses.threshold
    found: list[Region] = []
    for start, end, line in _envelope(lines):
        strategy = line.strategy
        if not strategy.is_tree:  # equal lines are told apart by the tie rules, which depend on the place
            inside = here if start < here < end else (start + end) / 2
            strategy = fixed(moved(decision, axis, inside)) or strategy
        if found and found[-1].strategy.plan == strategy.plan:
            start = found.pop().start
        found.append(Region(start, end, strategy))
    return found, exact
