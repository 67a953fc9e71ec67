"""The coefficients from which figures and the report's explorer compute a loss at any other inputs."""

from collections.abc import Iterator, Sequence

import numpy as np

from screening.analysis.dataset import Dataset
from screening.analysis.scenarios import Setting
from screening.stats.decision.problem import Decision, Protocol, Strategy
from screening.stats.distributions.beta import Array


def publish(
    dataset: Dataset,
    setting: Setting,
    decision: Decision,
    strategies: Sequence[Strategy],
    best: Strategy,
    admitted: Array,
) -> None:
    losses = decision.losses
    numbers = np.array([(s.accuracy(losses), s.loss(losses), s.protocol.count) for s in strategies]).reshape(
        -1, 6
    )
    names = ("sensitivity", "specificity", "loss_diseased", "loss_healthy", "tests_diseased", "tests_healthy")
    dataset.rows.add(
        "loss_terms",
        **setting.keys,
        strategy=[strategy.name for strategy in strategies],
        **dict(zip(names, numbers.T, strict=True)),
        admitted=admitted,
    )
    tests = dataset.in_order(setting.belief.tests)
    scenario = dataset.settings.scenarios[setting.scenario]
    # Cut-offs that share their marker's price are one item, so that a reader moves that price once.
    labels = [
        test if test in scenario.costs | scenario.follow_up_costs else dataset.markers[test] for test in tests
    ]
    items = [(s.name, *item) for s in strategies for item in _items(decision, labels, s.protocol)]
    if items:
        columns = ("strategy", "item", "kind", "amount", "use_diseased", "use_healthy")
        dataset.rows.add(
            "cost_terms",
            **setting.keys,
            **dict(zip(columns, map(list, zip(*items, strict=True)), strict=True)),
        )
    shares = best.shares(losses)
    dataset.rows.add(
        "actions",
        **setting.keys,
        action=list(losses.actions),
        loss_diseased=losses.table[:, 0],
        loss_healthy=losses.table[:, 1],
        share_diseased=shares[0],
        share_healthy=shares[1],
    )


def _items(decision: Decision, labels: Sequence[str], protocol: Protocol) -> Iterator[tuple[object, ...]]:
    prices, outset = decision.prices, tuple(sorted(protocol.outset))
    if bundled := outset in prices.together:
        yield " + ".join(labels[i] for i in outset), "simultaneous price", prices.together[outset], 1, 1
    for i, label in enumerate(labels):
        use = protocol.use[:, i] + (i in outset)
        if not use.any():
            continue
        if i not in outset and prices.later[i] != prices.first[i]:
            yield label, "follow-up price", prices.later[i], *use
        elif not (bundled and i in outset):
            yield label, "price", prices.first[i], *use
        if prices.harm[i]:
            yield label, "harm", prices.harm[i], *use
