"""Trees, orders and regions against exhaustive search."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from decisions import random_decision
from diagnostics import refused
from helpers import analyse, row, rows
from pytest import approx

import screening
from screening.messages.checks import TooManyTests
from screening.messages.decisions.strategies import TreeApproximate
from screening.stats.decision import outcomes, rules
from screening.stats.decision.fixed import RuleSearch
from screening.stats.decision.orders import Orders
from screening.stats.decision.prices import Prices
from screening.stats.decision.trees import Lattice


@pytest.mark.parametrize("seed", range(8))
def test_the_tree_is_never_worse_than_a_sequential_rule_and_ignores_the_order_of_columns(seed):
    decision = random_decision(seed, (1,) * 5)
    decision = replace(decision, prices=replace(decision.prices, later=decision.prices.first))
    loss = decision.total(Lattice(decision).solve(decision))
    candidates = Orders(decision)(decision)
    assert loss <= (candidates.decision_loss(decision) + candidates.cost).min() + 1e-12
    order, prices = np.random.default_rng(seed).permutation(5), decision.prices
    shuffled = replace(
        decision,
        results=decision.results[:, order],
        prices=Prices(prices.first[order], prices.later[order], prices.harm[order]),
    )
    assert shuffled.total(Lattice(shuffled).solve(shuffled)) == approx(loss)


@pytest.mark.parametrize("cuts", [(1, 1, 1, 1, 1), (2, 1, 3), (2, 2), (3,)])
def test_each_rules_best_order_equals_listing_every_order(cuts):
    decision = random_decision(1, cuts)
    decision = replace(
        decision, prices=replace(decision.prices, together={(0, 2): 0.1} if len(cuts) > 1 else {})
    )

    def cheapest(candidates):
        found = {}
        for i, cost in enumerate(candidates.cost):
            protocol = candidates.protocol(i)
            assert (cost, candidates.money[i], *candidates.positive[i]) == approx(
                (
                    *(
                        np.array(
                            [outcomes.testing_cost(protocol.runs, decision.prices), protocol.runs.spending]
                        )
                        @ decision.mix
                    ),
                    *protocol.ends[:, 1],
                )
            )
            key = protocol.rule.kind, frozenset(protocol.rule.tests)
            found[key] = min(cost, found.get(key, np.inf))
        return found

    assert cheapest(Orders(decision)(decision)) == approx(cheapest(rules.listing(decision)(decision)))


ACCURACIES = {"A": (0.77, 0.91), "B": (0.66, 0.9), "C": (0.71, 0.75), "D": (0.87, 0.74), "E": (0.8, 0.8)}
COSTS = {"A": 3.5, "B": 0.7, "C": 4.6, "D": 3.5, "E": 2}


@pytest.mark.parametrize("tests", ["ABC", "ABCDE"])
@pytest.mark.slow
def test_just_inside_each_region_its_strategy_ranks_first(tests):
    def settings(prevalence=0.18, threshold=0.23):
        stated = {"losses": {"false_negative": 1000}, "costs": COSTS, "tests": list(tests)}
        return {"accuracies": ACCURACIES, "prevalence": prevalence, "threshold": threshold, **stated}

    found = screening.rules(**settings()).regions
    for region in found[found.axis != "false_positive_loss"].itertuples():
        for share in (0.001, 0.999):
            place = {region.axis: region.start + share * (region.end - region.start)}
            assert screening.ranking(**settings(**place)).recommended == region.strategy


def test_past_four_tests_a_budget_gets_a_lagrangian_tree_with_a_note():
    losses = {"false_negative": 1000, "false_positive": 300}
    table = screening.ranking(
        accuracies=ACCURACIES, prevalence=0.18, losses=losses, costs=COSTS, budget=4
    ).table
    tree = row(table, strategy="adaptive")
    assert tree.testing_cost <= 4 and str(TreeApproximate(has_targets=False)) in tree.note
    assert tree.total_loss <= table[table.within_budget].total_loss.min() + 1e-9


def test_the_published_tree_gives_the_published_loss():
    table = pd.DataFrame(
        [(name, *pair) for name, pair in ACCURACIES.items()], columns=["test", "sensitivity", "specificity"]
    )
    found = analyse(
        table,
        scenarios={
            "s": {
                "prevalence": 0.18,
                "losses": {"false_negative": 1000, "false_positive": 300},
                "costs": COSTS,
            }
        },
    )
    steps = found["trees"]
    treated, spared = rows(steps, action="treat"), rows(steps, action="do not treat")
    loss = (
        (steps.share * steps.test.map(COSTS)).sum()
        + 300 * treated.share @ (1 - treated.probability)
        + 1000 * spared.share @ spared.probability
    )
    assert loss == approx(row(found["ranking"], strategy="adaptive").total_loss)


def test_too_many_tests_are_refused_with_the_key_that_helps():
    with refused(TooManyTests, tests=16):
        screening.ranking(
            accuracies={f"T{i}": (0.8, 0.8) for i in range(16)},
            prevalence=0.1,
            threshold=0.2,
            losses={"false_negative": 1},
        )


@pytest.mark.parametrize("seed", range(3))
def test_among_too_many_rules_to_list_the_efficient_ones_hold_the_best_at_any_price_of_testing(seed):
    decision = random_decision(seed, (1,) * 5)
    candidates = Orders(decision)(decision)
    efficient = RuleSearch(decision).efficient(decision)
    loss = np.array([decision.mix @ decision.loss(strategy).decision for strategy in efficient])
    cost = np.array([decision.mix @ decision.loss(strategy).testing for strategy in efficient])
    for price in (0.01, 0.3, 1, 3, 100):
        least = (candidates.decision_loss(decision) + price * candidates.cost).min()
        assert (loss + price * cost).min() == approx(least)
