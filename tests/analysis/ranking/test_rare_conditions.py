"""Conditions of the recommendation that ordinary scenarios seldom reach."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from staged import LOSSES, ONE, RATES, THREE, Staged, ranged

from screening.analysis.ranking import caveats, choice, robustness, target_warnings, uncertainty
from screening.analysis.ranking.alternatives import Alternative
from screening.analysis.ranking.ranges import terms
from screening.analysis.rules import trees
from screening.analysis.rules.fixed_strategies import FixedStrategies
from screening.messages.decisions import recommendation, targets
from screening.messages.decisions.robustness import UniformPrior
from screening.stats.decision.prices import LossTable
from screening.stats.decision.problem import Strategy


def test_a_tree_that_is_turned_down_is_not_the_nearest_either():
    case = Staged(targets={"sensitivity": 0.99, "specificity": 0.99})
    ranked = [case["adaptive"], case["A AND B"]]
    for admitted, nearest in ((True, "adaptive"), (False, "A AND B")):
        validation = case.search.validation._replace(tree_admitted=admitted)
        search = replace(case.search, ranked=ranked, validation=validation)
        assert case.name(choice.choose(search, case.scenario.posterior).best) == nearest


@pytest.mark.parametrize(
    ("names", "best"),
    [(["adaptive", "A OR B"], "A OR B"), (["B", "A"], "A"), (["A", "treat all"], "treat all")],
    ids=["a rule before a tree", "the first test", "no test"],
)
def test_a_lead_within_simulation_error_is_given_up_and_noted(names, best, monkeypatch):
    case = Staged()
    noisy = SimpleNamespace(truth=SimpleNamespace(total=np.array([[0, 100], [100, 0]])))
    monkeypatch.setattr(choice.information, "simulate", lambda *_: noisy)
    search = replace(case.search, ranked=[case[name] for name in names])
    chosen = choice.choose(search, SimpleNamespace(exact=False))
    assert (case.name(chosen.best), chosen.simpler) == (best, None)
    found = list(caveats.on_recommendation(search, chosen, case.asked.words))
    assert found == [recommendation.LeadWithinSimulationError(names[0])]
    assert choice.choose(search, SimpleNamespace(exact=True)).best is search.ranked[0]


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda one: {"cells": one.cells[:, [0, 3, 2, 1]]}, id="accuracy"),
        pytest.param(lambda one: {"losses": LossTable.treating(100, 60)}, id="losses"),
        pytest.param(lambda one: {"prevalence": 0.01}, id="prevalence"),
    ],
)
def test_the_search_is_repeated_when_the_prices_stay_and_something_else_moves(change):
    case = Staged(adaptive=False, costs={"A": 1.5, "B": 2}, follow_up_costs={"A": 9, "B": 9})
    assert case.name(case.choice.best) == "A"
    changed = Alternative("x", "y", UniformPrior(), replace(case.decision, **change(case.decision)))
    (found,) = robustness.evaluate([changed], case.search, case.choice, case.asked.words)
    assert case.name(found.best) != "A" and found.regret > 0


def test_what_is_at_stake_without_a_test_leaves_out_what_cannot_be_avoided():
    case = Staged(losses=LOSSES | {"true_positive": 7, "true_negative": 3}, adaptive=False)
    assert robustness._at_stake(case.decision, case["treat all"]) == approx(0.8 * 17)


@pytest.mark.parametrize(
    ("actions", "risks"),
    [([1, 0, 1, 0], None), ([1, 1, 0, 0], (0.18 / 0.94, 1 / 3)), ([1, 0, 0, 1], (0.004 / 0.612, 1 / 3))],
    ids=["sound", "by the first test", "the lowest risk treated"],
)
def test_risk_is_inverted_between_the_ends_of_a_tree(actions, risks):
    # The risks after ++, +-, -+ and -- are 0.95, 0.19, 0.33 and 0.007.
    decision = Staged().decision
    path, later = np.tile([0, 1], (4, 1)), np.tile([False, True], (4, 1))
    protocol = decision.protocol(None, [0], later, np.array(actions), path, decision.results.astype(int))
    found = target_warnings.risk_inversion(decision, Strategy(protocol, (0, 1)))
    assert (found and (found.lowest_positive, found.highest_negative)) == approx(risks)


@pytest.mark.parametrize(("assurance", "mentioned"), [(0.1, True), (0.9999, False)])
def test_a_branching_algorithm_must_have_the_assurance(assurance, mentioned):
    table = "test,tp,fp,fn,tn\n" + "".join(f"{test},9,1,1,9\n" for test in "ABC")
    case = Staged(
        table, losses=None, targets={"sensitivity": 0.8, "specificity": 0.8, "assurance": assurance}
    )
    found = target_warnings.unranked_algorithm(case.search, None, None, case.asked.words)
    assert isinstance(found, targets.BranchingMeetsTargets) == mentioned


def test_two_missed_targets_ask_for_fewer_errors_of_both_kinds():
    case = Staged(targets={"sensitivity": 0.95, "specificity": 0.9}, adaptive=False)
    assert list(case.search.targets.too_many_errors(case["A"])) == [True, True]


def test_an_own_rule_beyond_the_budget_is_not_allowed():
    case = Staged(strategies={"own": "A"}, budget=0.5, adaptive=False)
    fixed = FixedStrategies(case.decision, case.search.stated)
    assert case.name(fixed.best_allowed(case.decision, case.search.constraints)) == "treat all"


@pytest.mark.parametrize("first", ["A OR B (simultaneous)", "own", None])
def test_a_tree_under_a_budget_borrows_only_a_plain_rule_that_it_can_afford(first):
    table = THREE + "D,0.5,0.5\nE,0.5,0.5"
    keys = {"costs": dict.fromkeys("ABCDE", 1), "simultaneous_costs": {"A + B": 0.5}, "budget": 0.6}
    case = Staged(
        table, **keys, strategies={"own": "A OR B"}, compare_with="A OR B (simultaneous)", adaptive=False
    )
    tree, _ = trees.search(case.decision, [case[first]] if first else [], case.search.constraints)
    assert case.decision.total(tree.strategy) == approx(16)


def test_four_tests_are_searched_exactly_for_a_tree_that_meets_targets():
    # Treating unless A and B are both negative is the cheapest way to meet them.
    table = RATES + "A,0.9,0.8\nB,0.8,0.95\nC,0.5,0.5\nD,0.5,0.5"
    case = Staged(
        table, costs={"A": 1, "B": 20, "C": 99, "D": 99}, targets={"sensitivity": 0.95, "specificity": 0.7}
    )
    assert case.decision.total(case["adaptive"]) == approx(5.24 + 0.66 * 20)


@pytest.mark.parametrize(
    ("keys", "drawn", "has_ranges"),
    [
        pytest.param({}, False, False, id="all known"),
        pytest.param({"prevalence": {"cases": 2, "of": 9}}, True, False, id="the prevalence"),
        pytest.param({"costs": {"A": ranged(9, 3, 18)}}, True, True, id="a price"),
    ],
)
def test_anything_uncertain_is_drawn_and_has_curves(keys, drawn, has_ranges):
    case = Staged(ONE, **{"costs": {"A": 1}} | keys, adaptive=False)
    amounts, posterior = terms(case.asked, case.decision, case.panel, 0), case.scenario.posterior
    found = uncertainty.assess(
        case.decision, posterior, amounts, case.choice, case.search.stated, [], case.inputs.project
    )
    assert (found.draws > 0, bool(found.acceptability), found.ranged) == (drawn, drawn, has_ranges)
    assert {one.model.draws for one in found.information} == {found.draws or None}
