"""The vector of outcomes against a count by hand, and every other sum of losses against its one function."""

from dataclasses import replace

import numpy as np
import pytest
from decisions import random_decision
from pytest import approx

from screening.stats.decision import budget, outcomes, rules, targets
from screening.stats.decision.fixed import RuleSearch
from screening.stats.decision.orders import Orders
from screening.stats.decision.prices import LossTable, Prices, TreatmentEffect
from screening.stats.decision.problem import Decision, Rule
from screening.stats.decision.trees import Lattice

EFFECT = TreatmentEffect(cost=30, qaly_gain=0.5, qaly_loss=0.02, willingness_to_pay=400)
TREATING = LossTable.treating(400 * 0.5 - 30, 400 * 0.02 + 30, treatment=EFFECT)
PANELS = [(1, 1, 1), (2, 1, 2), (1, 1, 1, 1, 1)]


def with_treatment(decision):
    prices = replace(decision.prices, harm_in_qalys=decision.prices.harm / 400)
    return replace(decision, losses=TREATING, prices=prices)


def with_joint_price(decision):
    pair = 0, len(decision.tests) - 1
    return replace(decision, prices=replace(decision.prices, together={pair: 0.1}))


def strategies_of(decision):
    return [*RuleSearch(decision).contenders(decision), Lattice(decision).solve(decision)]


def test_a_confirmed_test_by_hand():
    results = np.array([[1, 1], [1, 0], [0, 1], [0, 0]], bool)
    cells = np.array([[0.7, 0.2, 0.06, 0.04], [0.01, 0.09, 0.1, 0.8]])
    harms = np.array([0.001, 0.01])
    prices = Prices(np.array([2.0, 9]), np.array([3.0, 5]), 400 * harms, harm_in_qalys=harms)
    decision = Decision(("A", "B"), (0, 1), results, cells, 0.1, TREATING, prices)
    strategy = rules.act_on(decision, rules.follow(decision, Rule("AND", (0, 1))))
    actions, runs, health = decision.outcomes(strategy)
    assert actions.shares(2) == approx(np.array([[0.3, 0.7], [0.99, 0.01]]))
    assert runs.by_test == approx(np.array([[1, 0.9], [1, 0.1]]))
    assert (*runs.total, *runs.spending) == approx((1.9, 1.1, 6.5, 2.5))
    assert (*health.treatment_spending, *health.treatment_qalys) == approx((21, 0.3, 0.35, -0.0002))
    assert (*health.test_harm, *health.qalys) == approx((0.01, 0.002, 0.34, -0.0022))
    loss = decision.loss(strategy)
    assert (*loss.decision, *loss.testing) == approx((0.3 * 170, 0.01 * 38, 10.5, 3.3))
    assert decision.total(strategy) == approx(0.1 * 61.5 + 0.9 * 3.68)
    assert replace(decision, losses=LossTable.treating(170, 38)).outcomes(strategy).health is None


@pytest.mark.parametrize("threshold", [None, 0.02, 0.4])
@pytest.mark.parametrize("seed", range(3))
def test_with_a_treatment_the_loss_is_the_spending_less_the_worth_of_the_qalys(seed, threshold):
    decision = with_treatment(random_decision(seed))
    if threshold:
        decision = replace(decision, losses=decision.losses.at_threshold(threshold))
    untreated = np.array([TREATING.benefit, 0])
    for strategy in strategies_of(decision):
        _, runs, health = decision.outcomes(strategy)
        net_cost = runs.spending + health.treatment_spending - 400 * health.qalys
        assert decision.loss(strategy).total == approx(untreated + net_cost)


@pytest.mark.parametrize("cuts", PANELS)
@pytest.mark.parametrize("seed", range(3))
def test_the_outcomes_by_cell_average_to_those_by_status(seed, cuts):
    plain = with_joint_price(random_decision(seed, cuts, actions=2 + seed % 2))
    for decision in (plain, with_treatment(plain)):
        cells, actions = decision.cells, len(decision.losses.actions)
        for strategy in strategies_of(decision):
            mean, each = decision.outcomes(strategy), decision.outcomes_by_cell(strategy)
            assert cells @ each.actions.shares(actions) == approx(mean.actions.shares(actions))
            assert cells @ each.runs.by_test == approx(mean.runs.by_test)
            assert cells @ each.runs.spending == approx(mean.runs.spending)
            assert (cells * decision.by_cell(strategy)).sum(axis=1) == approx(decision.loss(strategy).total)
            for by_cell, by_status in zip(each.health or (), mean.health or (), strict=True):
                assert (cells * by_cell).sum(axis=1) == approx(by_status)


@pytest.mark.parametrize("cuts", PANELS)
@pytest.mark.parametrize("seed", range(4))
def test_the_searches_for_rules_add_up_to_the_same_loss(seed, cuts):
    decision = with_joint_price(random_decision(seed, cuts, actions=2 + seed % 2))
    for search in (Orders(decision), rules.listing(decision)):
        candidates = search(decision)
        summed = np.column_stack([candidates.decision_loss(decision), candidates.cost, candidates.money])
        for number, own in enumerate(summed):
            strategy = rules.act_on(decision, candidates.protocol(number))
            valued = outcomes.loss(decision.outcomes(strategy), decision.losses, decision.prices)
            assert own == approx([*np.array(valued) @ decision.mix, decision.spending(strategy)])


@pytest.mark.parametrize("cuts", [*PANELS, (1,) * 7])
@pytest.mark.parametrize("seed", range(4))
def test_backward_induction_adds_up_to_the_same_loss(seed, cuts):
    decision = random_decision(seed, cuts, actions=2 + seed % 2)
    # The recursion knows only follow-up prices; the first step is priced on the way down.
    decision = replace(decision, prices=replace(decision.prices, first=decision.prices.later))
    lattice = Lattice(decision)
    at_the_root = lattice._values(decision, (decision.prices.later + decision.prices.harm).tolist())[-1]
    assert decision.total(lattice.solve(decision)) == approx(at_the_root)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_under_a_budget_adds_up_to_the_same_loss_and_spending(seed):
    decision = replace(random_decision(seed, actions=2 + seed % 2), budget=1.5)
    fronts = budget._Fronts(decision, Lattice(decision))
    tree, summed = fronts.best_tree(), fronts.plans(fronts.root)[-1]
    assert [decision.spending(tree), decision.total(tree)] == approx(summed[[budget._MONEY, budget._LOSS]])


@pytest.mark.parametrize("seed", range(4))
def test_the_search_under_targets_orders_its_trees_by_the_same_loss(seed):
    decision = random_decision(seed)
    losses = [decision.total(tree) for tree in targets.every_efficient_tree(decision, {"sensitivity": 0.6})]
    assert len(losses) > 10 and losses == approx(sorted(losses))
