"""What a strategy means among so many people: cases found and missed, false alarms, kits and money."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from screening.analysis.rows import Rows, rows
from screening.analysis.rules.wording import label
from screening.analysis.seeds import generator
from screening.settings import ProjectSettings
from screening.stats.belief import Belief
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array, Intervals


class Outcomes(NamedTuple):
    strategy: Strategy
    items: list[str]
    counts: Intervals


def of(
    decision: Decision, belief: Belief, strategies: Sequence[Strategy], people: int, project: ProjectSettings
) -> list[Outcomes]:
    """The limits are those of the expected number, and leave out who happens to come."""
    prevalences, cells = belief.some_draws(generator(project.seed, decision.cells, decision.prevalence))
    drawn = cells * np.column_stack([prevalences, 1 - prevalences])[:, :, None]
    expected = decision.cells * decision.mix[:, None]
    found = []
    for strategy in strategies:
        items = _per_person(decision, strategy)
        amounts = people * np.array(list(items.values())).reshape(len(items), -1).T
        counts = Intervals.around(
            expected.ravel() @ amounts, drawn.reshape(len(drawn), -1) @ amounts, project.level
        )
        wide = counts.upper - counts.lower > 1e-9 * counts.estimate
        found.append(
            Outcomes(strategy, list(items), Intervals(counts.estimate, *np.where(wide, counts[1:], np.nan)))
        )
    return found


def _per_person(decision: Decision, strategy: Strategy) -> dict[str, Array]:
    """By item, status × cells: how much of it one such person accounts for."""
    protocol, items = strategy.protocol, {}
    case, healthy, anybody = np.array([[1], [0]]), np.array([[0], [1]]), np.ones((2, 1))
    positive = strategy.verdicts(decision.losses)
    if positive is not None:
        items["true positives"] = case * positive
        items["false positives"] = healthy * positive
        items["false negatives"] = case * ~positive
        items["true negatives"] = healthy * ~positive
    items["testing cost"] = anybody * decision.cost_by_cell(protocol)
    given = protocol.later | np.isin(np.arange(len(decision.tests)), protocol.outset)
    for cuts in decision.cut_offs:
        test = decision.tests[cuts[0]]
        items[f"tests of {decision.marker_names.get(test, test)}"] = anybody * given[:, cuts].any(axis=1)
    return items


def table(keys: Mapping[str, str], decision: Decision, found: Sequence[Outcomes]) -> Iterator[Rows]:
    for strategy, items, (count, lower, upper) in found:
        yield rows(
            "outcomes",
            **keys,
            strategy=label(decision, strategy),
            item=items,
            count=count,
            lower=lower,
            upper=upper,
        )
