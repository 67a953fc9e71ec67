"""From a scenario's losses and costs to the decision problem that the statistics solve.

A range counts as its mean here.
"""

from collections.abc import Mapping
from itertools import product

import numpy as np

from screening.analysis.panel import Panel, columns
from screening.settings import Range, Scenario
from screening.stats.decision.prices import LossTable, Prices, TreatmentEffect
from screening.stats.decision.problem import Decision
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior


def decision_of(posterior: JointPosterior, scenario: Scenario, panel: Panel) -> Decision:
    tests = panel.in_order(posterior.tests)
    markers = [panel.markers[test] for test in tests]
    return Decision(
        tests=tests,
        markers=tuple(markers.index(marker) for marker in markers),
        results=posterior.results[:, columns(tests, posterior.tests)],
        cells=posterior.cells,
        prevalence=posterior.mean_prevalence,
        losses=losses_of(scenario),
        prices=prices_of(scenario, tests, panel),
        budget=np.inf if scenario.budget is None else scenario.budget,
        maxima=posterior.maxima,
        marker_names=panel.markers,
        own_names=tuple(scenario.strategies),
    )


def losses_of(scenario: Scenario) -> LossTable:
    if scenario.actions:
        table = np.array([[float(one.diseased), float(one.healthy)] for one in scenario.actions.values()])
        return LossTable(tuple(scenario.actions), table)
    if not scenario.has_losses:  # then the total loss is the testing cost
        return LossTable.treating(0, 0)
    if scenario.losses:
        stated = scenario.losses
        true_positive, true_negative = float(stated.true_positive), float(stated.true_negative)
        losses = LossTable.treating(stated.benefit, stated.harm, true_positive, true_negative)
    else:
        treatment = scenario.treatment
        assert treatment
        effect = TreatmentEffect(
            cost=float(treatment.cost),
            qaly_gain=float(treatment.qaly_gain),
            qaly_loss=float(treatment.qaly_loss or 0),
            willingness_to_pay=float(treatment.willingness_to_pay),
        )
        losses = LossTable.treating(treatment.benefit, treatment.harm, treatment=effect)
    return losses if scenario.threshold is None else losses.at_threshold(scenario.threshold)


def prices_of(scenario: Scenario, tests: tuple[str, ...], panel: Panel) -> Prices:
    def by_test(stated: Mapping[str, float | Range], defaults: Array) -> Array:
        """Each test's amount. A cut-off that has none of its own takes its marker's."""
        marker_amounts = [
            stated.get(panel.markers[t], default) for t, default in zip(tests, defaults, strict=True)
        ]
        return np.array(
            [float(stated.get(t, amount)) for t, amount in zip(tests, marker_amounts, strict=True)]
        )

    def places(name: str) -> list[int]:
        return [tests.index(test) for test in panel.named(name) if test in tests]

    together: dict[tuple[int, ...], float] = {}
    for key, price in scenario.simultaneous_costs.items():
        for chosen in product(*map(places, panel.bundle(key))):
            together[tuple(sorted(chosen))] = float(price)
    first = by_test(scenario.costs, np.zeros(len(tests)))
    later = by_test(scenario.follow_up_costs, first)
    if not scenario.treatment:
        return Prices(first, later, np.zeros(len(tests)), together)
    harm_in_qalys = by_test(scenario.harms, np.zeros(len(tests)))
    harm = float(scenario.treatment.willingness_to_pay) * harm_in_qalys
    return Prices(first, later, harm, together, harm_in_qalys)
