"""Who gets which test under a fixed strategy, step by step: the rows of `pathways`."""

from collections.abc import Iterator, Mapping
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from screening import labels
from screening.analysis.rows import Rows, rows
from screening.analysis.rules.strategy_labels import label
from screening.stats.decision import expressions
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array

_MOST_STEPS = 500


class PathwayStep(NamedTuple):
    node: int
    parent: int | None
    result: str | None
    test: str | None
    action: str | None
    share: float
    probability: float


def steps(decision: Decision, strategy: Strategy) -> Iterator[PathwayStep]:
    """The strategy's steps, breadth first, and positive before negative."""
    protocol, rule = strategy.protocol, strategy.protocol.rule
    path = np.full((len(decision.results), 1), expressions.OPEN)
    if rule:
        path, _ = expressions.walk(decision, expressions.as_expression(rule))
    queue: list[tuple[int | None, str | None, Array, int]] = [(None, None, np.arange(len(path)), 0)]
    for node, (parent, result, cells, depth) in enumerate(queue, 1):
        cases, others = decision.cells[:, cells].sum(axis=1) * decision.mix
        chances = cases + others, cases / (cases + others) if cases + others else np.nan
        test = int(path[cells[0], depth]) if depth < path.shape[1] else expressions.OPEN
        if not rule or test == expressions.OPEN or (rule.simultaneous and depth):
            action = decision.losses.actions[strategy.actions[protocol.end_by_cell[cells[0]]]]
            yield PathwayStep(node, parent, result, None, action, *chances)
            continue
        if rule.simultaneous:  # one step, whose result is the verdict
            name = labels.together(decision.tests[one] for one in rule.tests)
            branches = {
                labels.POSITIVE: protocol.end_by_cell == 1,
                labels.NEGATIVE: protocol.end_by_cell == 0,
            }
        else:
            name, branches = _branches(
                decision, [one for one in rule.tests if decision.markers[one] == decision.markers[test]]
            )
        yield PathwayStep(node, parent, result, name, None, *chances)
        queue += [(node, text, cells[taken[cells]], depth + 1) for text, taken in branches.items()]


def _branches(decision: Decision, cuts: list[int]) -> tuple[str, dict[str, Array]]:
    """The name of the test or marker behind these cut-offs, and the mask of cells for each result."""
    names, positive = [decision.tests[cut] for cut in sorted(cuts)], decision.results[:, sorted(cuts)]
    if len(cuts) == 1:
        return names[0], {labels.POSITIVE: positive[:, 0], labels.NEGATIVE: ~positive[:, 0]}
    texts = [labels.grades_between(*ends) for ends in pairwise([None, *names, None])]
    by_level = {text: positive.sum(axis=1) == level for level, text in enumerate(texts)}
    return decision.marker_names[names[0]], dict(reversed(by_level.items()))


def table(keys: Mapping[str, str], decision: Decision, strategy: Strategy) -> Iterator[Rows]:
    """The rows of one strategy; none for a tree, which is in `trees`, or for too many steps to read."""
    found = [] if strategy.is_tree else list(islice(steps(decision, strategy), _MOST_STEPS + 1))
    if 0 < len(found) <= _MOST_STEPS:
        by_column = dict(zip(PathwayStep._fields, map(list, zip(*found, strict=True)), strict=True))
        yield rows("pathways", **keys, strategy=label(decision, strategy), **by_column)
