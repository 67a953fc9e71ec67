"""The coefficients from which figures and the report's explorer compute a loss at any other inputs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from screening import labels
from screening.analysis.panel import Panel
from screening.analysis.ranking.choice import Choice
from screening.analysis.rows import Rows, rows
from screening.analysis.rules.strategy_labels import label
from screening.settings import Scenario
from screening.stats.decision.outcomes import Runs
from screening.stats.decision.prices import Prices
from screening.stats.decision.problem import Decision


class CostTerm(NamedTuple):
    item: str
    kind: str
    amount: float
    use_diseased: float
    use_healthy: float


def tables(
    keys: Mapping[str, str], decision: Decision, choice: Choice, asked: Scenario, panel: Panel
) -> Iterator[Rows]:
    losses, strategies = decision.losses, choice.strategies
    names = [label(decision, strategy) for strategy in strategies]
    accuracy = np.array([strategy.accuracy(losses) for strategy in strategies])
    loss = np.array([decision.loss(strategy).decision for strategy in strategies])
    tests = np.array([strategy.protocol.runs.total for strategy in strategies])
    yield rows(
        "loss_terms",
        **keys,
        strategy=names,
        sensitivity=accuracy[:, 0],
        specificity=accuracy[:, 1],
        loss_diseased=loss[:, 0],
        loss_healthy=loss[:, 1],
        tests_diseased=tests[:, 0],
        tests_healthy=tests[:, 1],
        admitted=choice.admitted,
    )

    # Cut-offs that share their marker's price are one item, so that a reader moves that price once.
    priced = asked.costs | asked.follow_up_costs | asked.harms
    items = [test if test in priced else panel.markers[test] for test in decision.tests]
    for name, strategy in zip(names, strategies, strict=True):
        terms = list(_cost_terms(decision.prices, items, strategy.protocol.runs))
        if terms:
            by_column = dict(zip(CostTerm._fields, map(list, zip(*terms, strict=True)), strict=True))
            yield rows("cost_terms", **keys, strategy=name, **by_column)

    if not asked.has_losses:
        return
    shares = choice.best.shares(losses) if choice.recommends else np.full((2, len(losses.actions)), np.nan)
    yield rows(
        "actions",
        **keys,
        action=list(losses.actions),
        loss_diseased=losses.table[:, 0],
        loss_healthy=losses.table[:, 1],
        share_diseased=shares[0],
        share_healthy=shares[1],
    )


def _cost_terms(prices: Prices, items: Sequence[str], runs: Runs) -> Iterator[CostTerm]:
    outset = tuple(sorted(runs.outset))
    bundled = outset if outset in prices.together else ()
    if bundled:
        bundle = labels.together(items[test] for test in bundled)
        yield CostTerm(bundle, "simultaneous price", prices.together[bundled], 1, 1)
    for test, (item, use) in enumerate(zip(items, runs.by_test.T, strict=True)):
        if not use.any():
            continue
        if test not in outset and prices.later[test] != prices.first[test]:
            yield CostTerm(item, "follow-up price", prices.later[test], *use)
        elif test not in bundled:
            yield CostTerm(item, "price", prices.first[test], *use)
        if prices.harm[test]:
            yield CostTerm(item, "harm", prices.harm[test], *use)
