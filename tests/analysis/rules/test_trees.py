"""Trees against exhaustive search, and what is published about a tree of graded tests."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from decisions import random_decision
from helpers import analyse, row, rows
from pytest import approx

from screening.messages.decisions import advice
from screening.stats.decision import budget, steps
from screening.stats.decision.prices import Prices
from screening.stats.decision.trees import Lattice


def every_tree(decision, markers, here, first=True):
    """The money and the total loss of every tree, by plain recursion over any cut-offs that are paid for."""
    prices = np.array([decision.prices.first, decision.prices.later, decision.prices.harm]).T
    people = decision.cells[:, here].sum(axis=1) * decision.mix
    if decision.maxima is None or np.ptp(decision.maxima[..., here].sum(axis=2), axis=0).max() < 0.002:
        yield 0, (decision.losses.table @ people).min()
    for cuts in markers:
        others = [other for other in markers if other != cuts]
        for paid in np.unique(prices[cuts], axis=0):
            money = people.sum() * paid[0 if first else 1]
            shown = [cut for cut in cuts if (prices[cut] <= paid).all()]
            for size in range(1, len(shown) + 1):
                for read in combinations(shown, size):
                    level = decision.results[:, read].sum(axis=1)
                    sides = [
                        set(every_tree(decision, others, here & (level == k), False)) for k in range(size + 1)
                    ]
                    for plans in product(*sides):
                        spent, lost = map(sum, zip(*plans, strict=True))
                        yield money + spent, money + people.sum() * paid[2] + lost


def priced_by_marker(decision):
    own, prices = np.array([decision.markers.index(m) for m in decision.markers]), decision.prices
    return replace(decision, prices=Prices(prices.first[own], prices.later[own], prices.harm[own]))


def check_against_every_tree(decision):
    everybody = np.ones(len(decision.results), bool)
    found = np.array(list(every_tree(decision, decision.cut_offs, everybody)))
    for limit in (np.inf, 2, 1.2, 0.3, 0):
        within = replace(decision, budget=limit)
        tree, surcharge = budget.best_tree(within, Lattice(within))
        assert surcharge is None and within.affords(tree)
        assert within.total(tree) == approx(found[found[:, 0] <= limit, 1].min())
        assert loss_of_steps(within, tree) == approx(within.total(tree))


def loss_of_steps(decision, tree):
    loss = 0
    for node in steps.nodes(decision, tree):
        if node.step.branches:
            first, later, harm = decision.prices.for_test(node.step.test)
            loss += node.share * (harm + (first if node.parent is None else later))
        else:
            loss += (
                node.share
                * decision.losses.table[node.step.action]
                @ [node.probability, 1 - node.probability]
            )
    return loss


@pytest.mark.parametrize("cuts", [(1, 1, 1), (1, 1, 2), (3, 2), (4,)])
@pytest.mark.parametrize("seed", range(6))
def test_the_tree_equals_exhaustive_search_with_and_without_a_budget(seed, cuts):
    decision = random_decision(seed, cuts, actions=2 + seed % 2)
    check_against_every_tree(decision)
    check_against_every_tree(priced_by_marker(decision))


@pytest.mark.parametrize("seed", range(6))
def test_grades_that_incomplete_data_do_not_tell_apart_share_a_branch(seed):
    decision = priced_by_marker(random_decision(seed, (3, 1), actions=3))
    other = decision.cells.copy().reshape(2, 4, 2)
    other[:, seed % 3 + 1] += other[:, seed % 3]
    other[:, seed % 3] = 0
    check_against_every_tree(replace(decision, maxima=np.stack([decision.cells, other.reshape(2, -1)])))


def test_a_lattice_serves_other_prices():
    own = random_decision(1, (3, 2), actions=3)
    shared = priced_by_marker(own)
    assert own.total(Lattice(shared).solve(own)) == own.total(Lattice(own).solve(own))


def test_many_grades_take_a_state_each_and_keep_to_a_budget():
    decision = priced_by_marker(random_decision(0, (3, 3, 2), actions=3))
    assert Lattice(decision).size == 5 * 5 * 4
    free = decision.spending(Lattice(decision).solve(decision))
    within = replace(decision, budget=0.9 * free)
    assert within.affords(budget.best_tree(within, Lattice(within)).tree)


def test_each_grade_gets_its_best_action_for_one_price():
    counts = {"none": (2, 300), "faint": (3, 100), "low": (25, 65), "high": (70, 5)}
    table = "T,diseased,healthy\n" + "\n".join(f"{g},{a}0000,{b}0000" for g, (a, b) in counts.items())
    losses = {"discharge": (100, 0), "watch": (40, 5), "operate": (5, 50)}
    actions = {name: {"diseased": a, "healthy": b} for name, (a, b) in losses.items()}
    scenario = {"prevalence": 0.2, "costs": {"T": 1}, "actions": actions}
    found = analyse(table, design="case-control", grades={"T": list(counts)}, scenarios={"s": scenario})
    people = np.array(list(counts.values())) / [100, 470] * [0.2, 0.8]
    least = (people @ np.array(list(losses.values())).T).min(axis=1).sum()
    assert row(found["ranking"], recommended=True).total_loss == approx(1 + least, rel=1e-4)
    by_grade = [
        advice.ActFromGrade("T >= high", True, "operate"),
        advice.ActFromGrade("T >= low", False, "watch"),
    ]
    instructions = [advice.GiveTest("T"), *by_grade, advice.ActOtherwise("discharge")]
    assert row(found["scenarios"]).advice == str(advice.Advice(instructions))
    tree = found["trees"]
    assert tree.test[0] == "T" and list(tree.action[1:]) == ["operate", "watch", "discharge"]
    assert list(tree.result[1:]) == ["T >= high", "T >= low but not T >= high", "not T >= low"]
    assert list(tree.share[1:]) == approx([people[3].sum(), people[2].sum(), people[:2].sum()], rel=1e-4)
    price = row(rows(found["cost_terms"], strategy="adaptive"))
    assert (price["item"], price.amount, price.use_diseased, price.use_healthy) == ("T", 1, 1, 1)
