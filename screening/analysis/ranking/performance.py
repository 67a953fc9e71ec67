"""What each strategy is expected to do and to cost, per person (Böttcher and Felder 2025)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from screening.stats.accuracy import predictive_values
from screening.stats.decision.frontier import frontier
from screening.stats.decision.outcomes import Loss
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array


class Performance(NamedTuple):
    """The columns of `ranking` that follow from posterior means, each by strategy."""

    sensitivity: Array
    specificity: Array
    tests_per_person: Array
    testing_cost: Array
    decision_loss: Array
    total_loss: Array
    information_value: Array
    inb: Array
    roc_frontier: Array
    cost_frontier: Array
    icer: Array
    ppv: Array
    npv: Array
    cost_per_case: Array


def evaluate(decision: Decision, strategies: Sequence[Strategy], admitted: Array) -> Performance:
    losses = decision.losses
    sensitivity, specificity = np.array([strategy.accuracy(losses) for strategy in strategies]).T
    by_status = np.array([(*decision.loss(one), one.protocol.runs.total) for one in strategies])
    decision_loss, testing_cost, tests_per_person = (by_status @ decision.mix).T
    loss_without_testing = (losses.table @ decision.mix).min()
    information_value = _difference(loss_without_testing, decision_loss, decision)

    ppv, npv, _ = predictive_values.at(decision.prevalence, sensitivity, specificity)
    cases_found = decision.prevalence * sensitivity

    on_cost_frontier, icer = _frontier(testing_cost, decision_loss, admitted)
    # Whatever the actions, calling everybody negative or everybody positive are the ends of the ROC frontier.
    false_positive_rate, false_negative_rate = (
        np.append(1 - specificity, [0, 1]),
        np.append(1 - sensitivity, [1, 0]),
    )
    has_verdict = np.append(admitted & ~np.isnan(sensitivity), [True, True])
    on_roc_frontier, _ = _frontier(false_positive_rate, false_negative_rate, has_verdict)
    return Performance(
        sensitivity,
        specificity,
        tests_per_person,
        testing_cost,
        decision_loss,
        total_loss=Loss(decision_loss, testing_cost).total,
        information_value=information_value,
        inb=_difference(information_value, testing_cost, decision),
        roc_frontier=on_roc_frontier[:-2],
        cost_frontier=on_cost_frontier,
        icer=icer,
        ppv=ppv,
        npv=npv,
        cost_per_case=testing_cost / np.where(cases_found > 0, cases_found, np.nan),
    )


def rounding_error(decision: Decision) -> float:
    """Two expected losses that differ by no more than this are the same."""
    return 1e-13 * float((np.abs(decision.losses.table) @ decision.mix).max())


def _difference(first: Array, second: Array, decision: Decision) -> Array:
    difference = first - second
    return np.where(np.abs(difference) > rounding_error(decision), difference, 0)


def _frontier(x: Array, y: Array, among: Array) -> tuple[Array, Array]:
    on, ratio = np.zeros(len(x), bool), np.full(len(x), np.nan)
    on[among], ratio[among] = frontier(x[among], y[among])
    return on, ratio
