"""The table `outcomes`: the expected cases found and missed, false alarms, tests and cost among `people`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from screening.analysis.rows import Rows, rows
from screening.analysis.rules.strategy_labels import label
from screening.analysis.seeds import generator
from screening.labels import (
    FALSE_NEGATIVES,
    FALSE_POSITIVES,
    TESTING_COST,
    TRUE_NEGATIVES,
    TRUE_POSITIVES,
    tests_of,
)
from screening.settings import ProjectSettings
from screening.stats.decision.amounts import AMOUNT_DRAWS, AmountTerm, moves_prices
from screening.stats.decision.outcomes import testing_cost
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array, Intervals
from screening.stats.joint_posterior import Chunk, JointPosterior, product


class ExpectedCounts(NamedTuple):
    strategy: Strategy
    items: list[str]
    counts: Intervals


def expected(
    decision: Decision,
    posterior: JointPosterior,
    terms: Sequence[AmountTerm],
    strategies: Sequence[Strategy],
    people: int,
    project: ProjectSettings,
    truth: Chunk | None = None,
) -> list[ExpectedCounts]:
    """Each strategy's expected counts. Their limits are the posterior's, and leave out sampling variation."""
    if truth:
        prevalences, blocks = truth
        cells = product(blocks)
    else:
        prevalences, cells = posterior.some_draws(
            generator(project.seed, decision.cells, decision.prevalence)
        )
    drawn = cells * np.column_stack([prevalences, 1 - prevalences])[:, :, None]
    expected = decision.cells * decision.mix[:, None]
    price_terms = [term for term in terms if moves_prices(term.slope)]
    found = []
    for strategy in strategies:
        items = _per_person(decision, strategy)
        amounts = people * np.array(list(items.values())).reshape(len(items), -1).T
        counts = Intervals.around(
            expected.ravel() @ amounts, drawn.reshape(len(drawn), -1) @ amounts, project.level
        )
        if price_terms:
            costs = people * _drawn_costs(decision, price_terms, strategy, drawn.sum(axis=1))
            cost_limits = Intervals.around(costs.mean(), costs, project.level)
            is_cost = np.array(list(items)) == TESTING_COST
            counts = Intervals(counts.estimate, *np.where(is_cost, cost_limits[1:], counts[1:]))
        wide = counts.upper - counts.lower > 1e-9 * counts.estimate
        found.append(
            ExpectedCounts(
                strategy, list(items), Intervals(counts.estimate, *np.where(wide, counts[1:], np.nan))
            )
        )
    return found


def _drawn_costs(decision: Decision, terms: Sequence[AmountTerm], strategy: Strategy, shares: Array) -> Array:
    """The testing cost per person, for every draw of the amounts. The rows of `shares` are used in turn."""

    def cost_at(priced: Decision) -> Array:
        return np.resize(
            shares @ testing_cost(priced.outcomes_by_cell(strategy).runs, priced.prices), AMOUNT_DRAWS
        )

    return cost_at(decision) + sum(term.deviations * cost_at(term.slope) for term in terms)


def _per_person(decision: Decision, strategy: Strategy) -> dict[str, Array]:
    """Each item of `outcomes` for one person, as status × cells."""
    runs, items = decision.outcomes_by_cell(strategy).runs, {}
    case, healthy, anybody = np.array([[1], [0]]), np.array([[0], [1]]), np.ones((2, 1))
    positive = strategy.verdicts(decision.losses)
    if positive is not None:
        items[TRUE_POSITIVES] = case * positive
        items[FALSE_POSITIVES] = healthy * positive
        items[FALSE_NEGATIVES] = case * ~positive
        items[TRUE_NEGATIVES] = healthy * ~positive
    items[TESTING_COST] = anybody * testing_cost(runs, decision.prices)
    given = runs.by_test
    for cuts in decision.cut_offs:
        test = decision.tests[cuts[0]]
        items[tests_of(decision.marker_names.get(test, test))] = anybody * given[:, cuts].any(axis=1)
    return items


def table(keys: Mapping[str, str], decision: Decision, found: Sequence[ExpectedCounts]) -> Iterator[Rows]:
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
