"""From a scenario's losses and costs to the decision problem that the statistics solve."""

from itertools import product

import numpy as np

from screening.analysis.checks import bundle
from screening.analysis.dataset import Dataset
from screening.analysis.names import quoted
from screening.analysis.scenarios import Setting
from screening.settings import Scenario
from screening.stats.decision.problem import Decision, LossTable, Prices
from screening.stats.distributions.beta import Array


def _losses(scenario: Scenario) -> LossTable:
    if scenario.actions:
        table = np.array([[action.diseased, action.healthy] for action in scenario.actions.values()], float)
        return LossTable(tuple(scenario.actions), table)
    if stated := scenario.losses:
        harm = (stated.false_positive or 0) - stated.true_negative
        benefit = stated.false_negative - stated.true_positive
        losses = LossTable.treating(benefit, harm, stated.true_positive, stated.true_negative)
    else:
        assert scenario.treatment
        worth, cost = scenario.treatment.willingness_to_pay, scenario.treatment.cost
        harm = worth * (scenario.treatment.qaly_loss or 0) + cost
        losses = LossTable.treating(worth * scenario.treatment.qaly_gain - cost, harm)
    return losses if scenario.threshold is None else losses.at_threshold(scenario.threshold)


def _prices(dataset: Dataset, scenario: Scenario, tests: tuple[str, ...]) -> Prices:
    def by_test(stated: dict[str, float], default: Array) -> Array:
        pairs = zip(tests, default, strict=True)
        return np.array(
            [stated.get(test, stated.get(dataset.markers[test], other)) for test, other in pairs], float
        )

    together: dict[tuple[int, ...], float] = {}
    for key, price in scenario.simultaneous_costs.items():
        options = [
            [tests.index(t) for t in dataset.tests_named(name) if t in tests] for name in bundle(dataset, key)
        ]
        together |= {tuple(sorted(chosen)): price for chosen in product(*options)}
    first = by_test(scenario.costs, np.zeros(len(tests)))
    worth = scenario.treatment.willingness_to_pay if scenario.treatment else 0
    harm = worth * by_test(scenario.harms, np.zeros(len(tests)))
    return Prices(first, by_test(scenario.follow_up_costs, first), harm, together)


def decision_of(dataset: Dataset, setting: Setting) -> Decision:
    scenario, belief = dataset.settings.scenarios[setting.scenario], setting.belief
    tests = dataset.in_order(belief.tests)
    markers = [dataset.markers[test] for test in tests]
    return Decision(
        tests=tuple(quoted(test, list(scenario.actions)) for test in tests),
        markers=tuple(markers.index(marker) for marker in markers),
        results=belief.results[:, [belief.tests.index(test) for test in tests]],
        cells=belief.cells,
        prevalence=belief.mean_prevalence,
        losses=_losses(scenario),
        prices=_prices(dataset, scenario, tests),
        budget=np.inf if scenario.budget is None else scenario.budget,
        maxima=belief.maxima,
    )
