"""From settings to a decision, and the conditions on its constraints, searches, folds and regions."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import PAIR
from pytest import approx
from staged import ACTIONS, GRADED, GRADES, LOSSES, RATES, THREE, TREATMENT, Staged

from screening.analysis.rules import regions, strategy_labels, trees, validation
from screening.analysis.rules.fixed_strategies import FixedStrategies
from screening.messages.base import Notes
from screening.messages.decisions import targets as messages
from screening.messages.decisions.strategies import RegionsApproximate, RegionsWithoutTrees
from screening.stats.decision.steps import Branch, Step
from screening.stats.decision.trees import Lattice

NESTED = {"tables": THREE, "costs": {"A": 0.2, "B": 0.4, "C": 3}}
FIVE = THREE + "D,0.6,0.99\nE,0.99,0.3"
DEAR = {"A": 1, "B": 2, "C": 3, "D": 40, "E": 50}
MARKER = {"tables": GRADED, "settings": GRADES, "costs": {"M": 1}}


@pytest.mark.parametrize(
    ("keys", "table"),
    [
        pytest.param(
            {"losses": LOSSES | {"true_positive": 7, "true_negative": 3}}, [100, 3, 7, 20], id="four"
        ),
        pytest.param(
            {"losses": {"false_negative": 87, "true_positive": 7, "true_negative": 3}, "threshold": 0.2},
            [87, 3, 7, 23],
            id="a threshold",
        ),
        pytest.param({"losses": None, "treatment": TREATMENT}, [90, 0, 0, 20], id="a treatment"),
        pytest.param({"losses": None, "targets": {"ppv": 0.5}}, [0, 0, 0, 0], id="none"),
    ],
)
def test_the_losses_of_a_scenario(keys, table):
    assert Staged(**keys).decision.losses.table.ravel() == approx(table)


def test_a_treatment_keeps_its_parts_and_a_joint_price_any_order():
    keys = {"treatment": TREATMENT, "harms": {"B": 0.1}, "simultaneous_costs": {"B + A": 2.5}}
    decision = Staged(losses=None, **keys, budget=0).decision
    assert (decision.losses.treatment._asdict(), decision.budget) == (TREATMENT, 0)
    assert (list(decision.prices.harm_in_qalys), decision.prices.together) == ([0, 0.1], {(0, 1): 2.5})


def test_a_cut_off_has_its_own_price_or_else_its_markers():
    keys = {"costs": {"M": 1, "M >= hi": 4}, "follow_up_costs": {"M >= mid": 2}}
    prices = Staged(**MARKER | keys).decision.prices
    assert (list(prices.first), list(prices.later)) == ([1, 4], [2, 4])


@pytest.mark.parametrize(
    ("branches", "price", "test", "results"),
    [
        ([(1, None), (None, 1)], 1, "M >= hi", ["positive", "negative"]),
        ([(1, None), (None, 1)], 4, "M", ["M >= hi", "not M >= hi"]),
        ([(None, None)], 1, "M", ["any result"]),
        ([(1, None), (0, 1), (None, 0)], 1, "M", ["M >= hi", "M >= mid but not M >= hi", "not M >= mid"]),
    ],
    ids=["one cut-off", "paid for as another", "no cut-off", "three grades"],
)
def test_a_step_is_named_by_its_cut_off_only_if_it_amounts_to_that_test(branches, price, test, results):
    decision = Staged(**MARKER | {"costs": {"M": 1, "M >= mid": price}}).decision
    step = Step(0, None, tuple((Branch(*ends), Step(None, 0)) for ends in branches))
    assert strategy_labels.step_test(decision, step) == test
    assert strategy_labels.step_results(decision, step) == results


def test_no_two_strategies_share_a_label_with_an_action():
    actions = {"A": ACTIONS["home"], "operate": ACTIONS["operate"]}
    case = Staged(losses=None, actions=actions, strategies={"own": "B OR A"}, adaptive=False)
    names = [case.name(one) for one in case.search.ranked]
    assert len(set(names)) == 2 + 1 + 8 and '"A"' in names


def constrained(name, **targets):
    case = Staged(targets=targets, adaptive=False)
    return case.search.targets, case[name]


@pytest.mark.parametrize(
    ("name", "targets", "errors", "failures"),
    [
        ("A", {"sensitivity": 0.9, "specificity": 0.8, "assurance": 0.99}, [False, False], []),
        ("A", {"sensitivity": 0.91}, [True, False], [messages.BelowTarget("sensitivity", approx(0.9), 0.91)]),
        ("A", {"npv": 0.99}, [True, False], [messages.BelowTarget("npv", approx(64 / 66), 0.99)]),
        ("A", {"specificity": 0.9}, [False, True], [messages.BelowTarget("specificity", approx(0.8), 0.9)]),
        ("A", {"ppv": 0.6}, [False, True], [messages.BelowTarget("ppv", approx(18 / 34), 0.6)]),
        ("treat none", {"ppv": 0.6}, [False, True], [messages.UndefinedTarget("ppv")]),
    ],
    ids=["just met", "sensitivity", "npv", "specificity", "ppv", "undefined"],
)
def test_each_missed_target_asks_for_fewer_errors_of_its_kind(name, targets, errors, failures):
    wanted, strategy = constrained(name, **targets)
    assert (list(wanted.too_many_errors(strategy)), list(wanted.failures(strategy))) == (errors, failures)
    assert (wanted.allows(strategy), wanted.probability(strategy)) == (not failures, 0 if failures else 1)


@pytest.mark.parametrize(("assurance", "met"), [(0.75, True), (0.76, False)])
def test_an_assurance_is_a_least_probability_and_blames_the_least_sure_target(assurance, met):
    wanted, strategy = constrained("A", sensitivity=0.5, ppv=0.5, assurance=assurance)
    wanted = replace(wanted, prevalences=np.array([0.2, 0.2, 0.2, 0.01]), cells=wanted.cells[[0] * 4])
    assert (wanted.allows(strategy), list(wanted.too_many_errors(strategy))) == (met, [False, not met])
    assert list(wanted.failures(strategy)) == ([] if met else [messages.BelowAssurance(0.75, assurance)])


def test_the_draws_behind_an_assurance_follow_the_means():
    wanted, _ = constrained("A", ppv=0.5, assurance=0.9)
    other = replace(wanted.decision, prevalence=0.4, cells=np.full((2, 4), 0.25))
    moved = wanted.under(other)
    assert moved.decision is other and moved.prevalences == approx(0.4) and moved.cells == approx(0.25)
    spread = replace(wanted, cells=np.full((1, 2, 4), 0.25)).under(other)
    assert spread.cells.sum(axis=2) == approx(1)


@pytest.mark.parametrize("losses", [LOSSES, None], ids=["with losses", "without"])
def test_only_losses_let_no_test_meet_a_target(losses):
    case = Staged(losses=losses, targets={"sensitivity": 0.9}, compare_with="treat all")
    wanted = case.search.targets
    assert (wanted.allows(case["treat all"]), wanted.probability(case["treat all"])) == (bool(losses),) * 2
    assert ("treat none" in map(case.name, case.search.ranked)) == bool(losses)


OWN = {"strategies": {"own": "B AND A"}}


@pytest.mark.parametrize(
    ("keys", "best", "allowed", "tested"),
    [
        pytest.param({}, "A", "A", "A", id="plain"),
        pytest.param({"prevalence": 0.01}, "treat none", "treat none", "A AND B", id="no test is best"),
        pytest.param({"budget": 0.5}, "A", "treat all", None, id="no test is affordable"),
        pytest.param({"targets": {"specificity": 0.9}}, "A", "B", "B", id="a target"),
        pytest.param({"targets": {"specificity": 0.9}, "budget": 1.8}, "A", "A AND B", "A AND B", id="both"),
        pytest.param(OWN, "A", "A", "A", id="an own rule loses"),
        pytest.param({"strategies": {"own": "A"}}, "own", "own", "own", id="an own rule wins a tie"),
        pytest.param(OWN | {"search": False}, "own", "own", "own", id="no search"),
        pytest.param(
            OWN | {"search": False, "prevalence": 0.01}, "treat none", "treat none", "own", id="nor"
        ),
    ],
)
def test_the_best_fixed_strategy(keys, best, allowed, tested):
    case = Staged(**keys, adaptive=False)
    decision, in_force = case.decision, case.search.constraints
    fixed = FixedStrategies(decision, case.search.stated)
    found = [fixed.best(decision), *(fixed.best_allowed(decision, in_force, flag) for flag in (True, False))]
    assert list(map(case.name, found)) == [best, allowed, tested]
    assert fixed.complete


@pytest.mark.parametrize("losses", [LOSSES, None], ids=["with losses", "without"])
def test_frontiers_among_many_rules_need_losses(losses):
    case = Staged(FIVE, costs=DEAR, losses=losses, targets={"sensitivity": 0.5}, adaptive=False)
    fixed = FixedStrategies(case.decision, case.search.stated)
    assert (fixed.complete, bool(fixed.efficient(case.decision))) == (False, bool(losses))
    assert not {*map(case.name, case.search.elsewhere)} & {*map(case.name, case.search.ranked)}


@pytest.mark.parametrize(
    ("keys", "approximate", "states"),
    [
        pytest.param({"budget": 1.5}, False, 3**5, id="a budget that is kept anyway"),
        pytest.param({"budget": 0.5}, True, 3**5, id="a budget that binds"),
        pytest.param({"targets": {"sensitivity": 0.5}}, False, 3**5, id="a target that is met anyway"),
        pytest.param({"targets": {"sensitivity": 0.97}}, True, 3**11, id="a target among five"),
        pytest.param({"targets": {"sensitivity": 0.97}, "tests": [*"ABCD"]}, False, 3**11, id="among four"),
    ],
)
def test_a_tree_is_approximate_only_where_a_constraint_binds_among_many_tests(keys, approximate, states):
    case = Staged(FIVE, costs=DEAR | {"C": 30}, **keys, adaptive=False)
    tree, _ = trees.search(case.decision, case.search.ranked, case.search.constraints)
    assert (tree.approximate, tree.states, case.search.allows(tree.strategy)) == (approximate, states, True)
    assert case.decision.total(tree.refit(case.decision)) == approx(case.decision.total(tree.strategy))


def test_under_a_budget_a_tree_is_no_worse_than_the_best_plain_rule():
    table = RATES + "A,0.9,0.9\nB,0.55,0.9\nC,0.5,0.5\nD,0.5,0.5\nE,0.5,0.5"
    costs = {"A": 1, "B": 0.9, "C": 9, "D": 9, "E": 9}
    case = Staged(table, costs=costs, budget=0.95, strategies={"own": "B"}, adaptive=False)
    tree, _ = trees.search(case.decision, case.search.ranked, case.search.constraints)
    assert case.decision.total(tree.strategy) == approx(9 + 1.6 + 0.9)


def test_targets_leave_a_tree_with_named_actions_alone():
    keys = {"losses": None, "actions": ACTIONS}
    plain, steered = Staged(**keys), Staged(**keys, targets={"sensitivity": 0.99})
    assert steered.decision.total(steered["adaptive"]) == approx(plain.decision.total(plain["adaptive"]))


@pytest.fixture(scope="module")
def counted():
    return Staged(PAIR)


def validated(case, monkeypatch, order, scores=(1, 1), states=9, shrunk=False):
    """The verdict when the folds give these scores to the best rule and the tree; and how they were asked."""
    asked = []

    def folds(decision, posterior, choices, *how, threaded):
        asked.extend(how[:2])
        return decision.cells, np.array(scores[: len(choices)])

    monkeypatch.setattr(validation.validation, "validate", folds)
    search, posterior = case.search, case.scenario.posterior
    if shrunk:
        posterior = Staged(PAIR, {"priors": {"joint": "shrunk"}}).scenario.posterior
    ranked, tree = [case[name] for name in order], search.tree._replace(states=states)
    return validation.validate(
        case.decision, posterior, search.stated, ranked, tree, search.constraints
    ), asked


@pytest.mark.parametrize(
    ("order", "scores", "admitted"),
    [
        pytest.param(["adaptive", "A"], (2, 1), True, id="leads and wins"),
        pytest.param(["adaptive", "A"], (1, 1), False, id="leads and ties"),
        pytest.param(["adaptive", "A", "treat all"], (99, 17), False, id="leads and loses to no test"),
        pytest.param(["A", "adaptive"], (1, 1), True, id="trails and ties"),
        pytest.param(["A", "adaptive"], (1, 2), False, id="trails and loses"),
        pytest.param(["A", "adaptive", "treat all"], (17, 17), True, id="trails and ties with the leader"),
        pytest.param(["adaptive", "A"], (1, np.nan), True, id="not scored"),
        pytest.param(["adaptive"], (1,), True, id="no rival"),
    ],
)
def test_a_leading_tree_must_win_and_a_trailing_one_must_not_lose(
    counted, monkeypatch, order, scores, admitted
):
    assert validated(counted, monkeypatch, order, scores)[0].tree_admitted == admitted


def test_a_rule_beyond_the_budget_is_no_rival(monkeypatch):
    found, _ = validated(Staged(PAIR, budget=1.5), monkeypatch, ["B", "adaptive", "A"], (99, 50))
    assert found.tree_admitted and list(found.losses[1:]) == [50, 99]


@pytest.mark.parametrize(
    ("states", "shrunk", "folds", "repeats"),
    [(9, False, 10, 1), (27, False, 10, 5), (27, True, 10, 2), (3**13, False, 10, 1), (3**14, False, 5, 1)],
)
def test_the_folds_and_repeats_go_by_the_size_of_the_search(
    counted, monkeypatch, states, shrunk, folds, repeats
):
    found, asked = validated(counted, monkeypatch, ["adaptive", "A"], (1, 2), states, shrunk)
    assert (asked, found.folds, found.tree_admitted) == ([folds, repeats], folds, shrunk)


def test_nothing_is_validated_without_losses():
    found = Staged(PAIR, losses=None, targets={"sensitivity": 0.5}).search.validation
    assert np.isnan(found.losses).all() and found.folds == 0


@pytest.mark.parametrize(("or_no_test", "name"), [(True, "treat all"), (False, "B")])
def test_a_fold_that_allows_no_rule_falls_back(or_no_test, name):
    case = Staged(budget=0.5, adaptive=False)
    search = case.search
    found = validation._best_fixed(search.stated, search.constraints, case["B"], or_no_test, case.decision)
    assert case.name(found) == name


def test_a_folds_choice_meets_the_targets_in_that_fold():
    case = Staged(targets={"ppv": 0.5}, adaptive=False)
    search, rarer = case.search, replace(case.decision, prevalence=0.18)
    found = validation._best_fixed(search.stated, search.constraints, case["A"], True, rarer)
    assert case.name(found) == "B"


@pytest.mark.parametrize("admitted", [True, False])
def test_regions_hold_trees_only_if_they_are_admitted(admitted):
    case = Staged(**NESTED, adaptive=False)
    fixed = FixedStrategies(case.decision, case.search.stated)
    for along in regions.find(case.decision, fixed, Lattice(case.decision), admitted):
        assert any(region.strategy.is_tree for region in along.regions) == admitted
        assert (along.exact, along.note) == (True, Notes(None if admitted else RegionsWithoutTrees()))


def test_regions_say_when_the_trees_ran_out(monkeypatch):
    case = Staged(**NESTED, adaptive=False)
    monkeypatch.setattr(regions, "_STATES_FOR_REGIONS", 1)
    fixed = FixedStrategies(case.decision, case.search.stated)
    along, _ = regions.find(case.decision, fixed, Lattice(case.decision), True)
    assert (along.exact, along.note) == (False, Notes(RegionsApproximate(3)))
