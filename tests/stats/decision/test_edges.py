"""Ties, budgets that are just met, and other edges of a decision problem."""

from dataclasses import replace

import numpy as np
import pytest
from decisions import random_decision
from pytest import approx

from screening.stats.decision import (
    amounts,
    budget,
    frontier,
    information,
    readings,
    regions,
    rules,
    steps,
    targets,
    trees,
    validation,
)
from screening.stats.decision.amounts import AmountTerm
from screening.stats.decision.fixed import RuleSearch
from screening.stats.decision.prices import LossTable, Prices, TreatmentEffect
from screening.stats.decision.problem import Rule, beats
from screening.stats.decision.trees import Lattice
from screening.stats.distributions.beta import Beta, floats
from screening.stats.joint_posterior import Block, JointPosterior


def priced(decision, first, later=None, harm=None, together=None):
    prices = Prices(floats(first), floats(later or first), floats(harm or [0] * len(first)), together or {})
    return replace(decision, prices=prices)


def following(decision, *rule):
    return rules.act_on(decision, rules.follow(decision, Rule(*rule)))


@pytest.mark.parametrize(
    ("first", "second", "wins"),
    [(1, 1 + 1e-8, True), (1, 1 + 1e-10, False), (0, 0, False), (-1 - 1e-10, -1, False), (-2, -1, True)],
)
def test_a_tie_is_relative_whatever_the_sign(first, second, wins):
    assert beats(first, second) == wins


def test_ties_go_to_a_rule_then_to_fewer_tests_then_to_their_order():
    decision = replace(priced(random_decision(0, (1, 1)), [0, 0]), losses=LossTable.treating(0, 0))
    plans = [
        ("AND", (0,)),
        ("OR", (0,)),
        ("AND", (1,)),
        ("AND", (0, 1)),
        ("AND", (0, 1), True),
        ("OR", (0, 1), True),
    ]
    wanted = [*decision.untested(), *(following(decision, *plan) for plan in plans)]
    wanted.append(Lattice(decision).solve(decision))
    assert [one.plan for one in decision.in_order(wanted[::-1])] == [one.plan for one in wanted]


@pytest.mark.parametrize(
    ("cuts", "listed"), [((1, 1, 1, 1), True), ((1,) * 5, False), ((500,), True), ((501,), False)]
)
def test_rules_are_listed_up_to_four_tests_and_a_thousand_chains(cuts, listed):
    markers = tuple(np.repeat(range(len(cuts)), cuts))
    assert rules.can_list(replace(random_decision(0), markers=markers)) == listed


@pytest.mark.parametrize(
    ("prices", "at_once"),
    [
        pytest.param({}, False, id="equal prices"),
        pytest.param({"later": [1, 2, 1, 1]}, True, id="a dearer follow-up"),
        pytest.param({"later": [1, 1, 1, 2]}, False, id="of another test"),
        pytest.param({"together": {(0, 1, 2): 2}}, True, id="a joint price"),
    ],
)
def test_a_majority_is_given_at_once_only_where_that_can_pay(prices, at_once):
    decision = priced(random_decision(0, (1,) * 4), [1] * 4, **prices)
    assert [rule.simultaneous for rule in rules.majorities(decision, (0, 1, 2))] == [False] * 3 + [
        True
    ] * at_once


def with_gaps(decision, cells):
    """The data leave open how the diseased are split between two cells."""
    maxima = np.array([decision.cells] * 2)
    maxima[1, 0, cells] += [0.1, -0.1]
    return replace(decision, maxima=maxima)


@pytest.mark.parametrize(
    ("rule", "identified"),
    [(("AND", (0,)), True), (("AND", (1,)), False), (("AND", (0, 1)), True), (("AND", (1, 0)), False)],
    ids=["the first test", "the second", "the second on positives", "the same verdict at an unknown cost"],
)
def test_a_rule_is_identified_if_its_verdict_and_its_tests_are(rule, identified):
    decision = with_gaps(random_decision(0, (1, 1)), [2, 3])
    assert decision.identifies(following(decision, *rule).protocol) == identified


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["joint prices", "gaps", "a budget"])
def test_the_cheapest_orders_find_the_best_rule_that_listing_does(seed, kind):
    decision = random_decision(seed, (1, 1, 1), 2 + seed % 2)
    if kind == "joint prices":
        together = {(0, 1): 0.3, (1, 2): 0.5, (0, 1, 2): 0.4 * seed}
        decision = replace(decision, prices=replace(decision.prices, together=together))
    elif kind == "gaps":
        decision = with_gaps(decision, [seed, seed + 1])
    else:
        decision = replace(decision, budget=np.median(decision.prices.first))
    ordered = RuleSearch(decision, every_order=False).best_rule(decision)
    listed = [one for one in RuleSearch(decision).contenders(decision) if one.protocol.rule]
    if kind == "gaps":  # then a majority is passed over unless each of its tests is identified
        listed = [one for one in listed if one.plan.kind != "MAJORITY"]
    assert decision.total(ordered) <= min(map(decision.total, filter(decision.affords, listed))) + 1e-9
    assert decision.affords(ordered) and decision.identifies(ordered.protocol)


def test_a_budget_of_nothing_affords_what_is_free_and_harm_is_no_spending():
    decision = replace(priced(random_decision(1, (1, 1)), [0, 1], harm=[0.01, 0]), budget=0, prevalence=0.3)
    decision = replace(decision, losses=LossTable.treating(70, 30))
    search, free = RuleSearch(decision), Rule("AND", (0,))
    assert search.best_rule(decision).plan == free
    meeting = search.meeting_targets(decision, lambda se, sp: 0 * se, lambda _: True)
    assert [one.plan for one in meeting] == [free]
    assert budget.best_tree(decision, Lattice(decision)).tree.protocol.outset == (0,)
    assert next(targets.every_efficient_tree(decision, {"sensitivity": 0})).protocol.outset == (0,)


def test_rules_that_meet_the_targets_come_by_loss_and_else_by_shortfall():
    decision = random_decision(2)
    search = RuleSearch(decision)
    meeting = search.meeting_targets(
        decision, lambda se, sp: (0.6 - sp).clip(0), lambda one: one.plan.kind == "AND"
    )
    totals = [decision.total(one) for one in meeting]
    assert len(meeting) == 10 and min(np.diff(totals)) > -1e-12
    assert all(one.plan.kind == "AND" and one.accuracy(decision.losses)[1] >= 0.6 for one in meeting)
    nearest = search.meeting_targets(decision, lambda se, sp: 2 - se, lambda _: True)[0].plan
    assert (nearest.kind, len(nearest.tests)) == ("OR", 3)


def test_the_best_affordable_rule_contends_however_far_down():
    decision = priced(random_decision(0, (1,) * 7), [0.002] * 6 + [0.001])
    decision = replace(decision, budget=0.001)
    assert Rule("AND", (6,)) in [one.plan for one in RuleSearch(decision).contenders(decision)]


@pytest.mark.parametrize("rule", [("AND", (2, 1)), ("OR", (0, 2))])
def test_a_rule_as_a_tree_gives_the_same_tests_and_does_no_worse(rule):
    decision = random_decision(3, (2, 1))
    fixed = following(decision, *rule)
    tree = budget.as_tree(decision, fixed)
    assert decision.spending(tree) == approx(decision.spending(fixed))
    assert decision.total(tree) <= decision.total(fixed) + 1e-12
    assert steps.first_step(decision, tree).branches[0][0].reached == rule[1][0]


@pytest.mark.parametrize(("markers", "exact"), [(4, True), (5, False)])
def test_a_budget_is_searched_exactly_up_to_four_markers(markers, exact):
    decision = replace(priced(random_decision(1, (1,) * markers), [0.1] * markers), budget=0.15)
    tree, surcharge = budget.best_tree(decision, Lattice(decision))
    assert (surcharge is None, decision.affords(tree), len(tree.protocol.outset)) == (exact, True, 1)


@pytest.mark.parametrize(
    ("prices", "wanted"),
    [
        pytest.param({}, {0: 3}, id="one price"),
        pytest.param({"first": [1, 2]}, {0: 2, 1: 3}, id="the dearer shows both"),
        pytest.param({"later": [2, 1]}, {0: 3, 1: 2}, id="dearer as a follow-up"),
        pytest.param({"harm": [0, 1]}, {0: 2, 1: 3}, id="more harm"),
        pytest.param({"first": [1, 2], "later": [2, 1]}, {0: 2, 1: 2}, id="each dearer in one way"),
    ],
)
def test_paying_for_a_cut_off_shows_those_that_are_no_dearer(prices, wanted):
    (marker,) = readings.marker_states(priced(random_decision(0, (2,)), **{"first": [1, 1]} | prices))
    assert {one.test: len(one.digits) for one in marker.readings} == wanted


@pytest.mark.parametrize(("cuts", "ways"), [(1, 1), (4, 15), (5, 6)])
def test_incomplete_data_may_merge_grades_in_every_way_up_to_four_cut_offs(cuts, ways):
    decision = priced(random_decision(0, (cuts,)), [1] * cuts)
    (marker,) = readings.marker_states(replace(decision, maxima=decision.cells[None]))
    assert len(marker.readings) == ways


@pytest.mark.parametrize(("states", "worth"), [(3**10, False), (3**11, True), (3**13, True), (3**14, False)])
def test_threads_serve_lattices_of_middling_size(states, worth):
    assert trees.worth_threads(states) == worth


@pytest.mark.parametrize("seed", range(3))
def test_a_large_lattice_leads_nobody_where_the_data_leave_it_open(seed, monkeypatch):
    decision = priced(random_decision(seed, (1,) * 4), [0.1] * 4)
    decision = with_gaps(decision, [0, 1 + seed])
    whole = Lattice(decision)._values(decision, [0.1] * 4)
    monkeypatch.setattr(trees, "_STATES_UNSPLIT", 3)
    assert Lattice(decision)._values(decision, [0.1] * 4) == approx(whole)


def test_a_threshold_keeps_the_other_losses_and_moves_the_qalys():
    losses = LossTable.treating(90, 20, 7, 3, TreatmentEffect(10, 2, 0.2, 50))
    moved = losses.at_threshold(0.25)
    assert [*moved.table.ravel(), *moved.treatment] == approx([97, 3, 7, 33, 10, 2, 0.4, 50])
    assert (moved.threshold, moved.origin) == approx((0.25, 3))
    assert np.isnan([LossTable.treating(0, 0).threshold, replace(losses, binary=False).threshold]).all()
    assert (losses.with_table(moved.table).binary, losses.with_table(moved.table).treatment) == (True, None)


def test_a_joint_price_holds_in_any_order_and_for_just_its_tests():
    prices = priced(random_decision(0), [1, 2, 4], together={(0, 1): 2.5}).prices
    assert [prices.at_outset(tests) for tests in ([1, 0], [0, 2], [0, 1, 2], [1], [])] == [2.5, 5, 7, 2, 0]


@pytest.mark.parametrize("part", ["first", "later", "harm", "together", None])
def test_a_slope_holds_each_price_that_moved(part):
    usual = {"first": [1, 1], "later": [2, 2], "harm": [3, 3], "together": {(0, 1): 4}}
    more = {"first": [1, 6], "later": [2, 7], "harm": [3, 8], "together": {(0, 1): 9}}
    before = priced(random_decision(0, (1, 1)), **usual)
    slope = amounts.difference(priced(before, **usual | ({part: more[part]} if part else {})), before)
    found = [slope.prices.first[1], slope.prices.later[1], slope.prices.harm[1], slope.prices.together[0, 1]]
    assert (found, amounts.moves_prices(slope)) == ([5 * (key == part) for key in usual], bool(part))


@pytest.mark.parametrize(("harm", "multiples"), [(20, [0.75, 1.25]), (0, [1, 1])])
def test_the_harm_of_each_draw_is_a_multiple_of_its_mean(harm, multiples):
    decision = replace(random_decision(0), losses=LossTable.treating(100, harm))
    term = AmountTerm(frozenset(), floats([-1, 1]), replace(decision, losses=LossTable.treating(9, 5)))
    assert amounts.relative_harm([term], decision, 2) == approx(multiples)


def test_a_product_of_two_subjects_is_learned_from_neither():
    decision = random_decision(0)
    ones = np.ones(amounts.AMOUNT_DRAWS)
    terms = [
        AmountTerm(frozenset(own), ones, decision) for own in (["costs"], ["costs", "losses"], ["costs"])
    ]
    strategy = decision.untested()[0]
    found = amounts.shifts_on_learning(terms, [strategy])
    assert list(found) == ["costs"] and found["costs"][0, 0] == approx(2 * decision.total(strategy))


@pytest.mark.parametrize(
    ("x", "y", "corners", "efficient"),
    [
        pytest.param([0, 1, 2], [2, 1, 0], [0, 2], [1, 1, 1], id="on a segment"),
        pytest.param([0, 1, 2], [2, 0, 0], [0, 1], [1, 1, 0], id="dearer and no better"),
        pytest.param([1, 1 + 1e-12, 2], [3, 2, 0], [1, 2], [0, 1, 1], id="the same cost but for rounding"),
        pytest.param([0, 1, 2], [2, 1, 1 - 1e-12], [0, 1], [1, 1, 0], id="better only by rounding"),
        pytest.param([0, 0], [0, 0], [0], [1, 1], id="all nothing"),
        pytest.param([0, 1, 2], [-1, -2, -2 - 1e-12], [0, 1], [1, 1, 0], id="gains"),
    ],
)
def test_the_frontier_at_ties(x, y, corners, efficient):
    assert frontier.corners(floats(x), floats(y)) == corners
    assert list(frontier.frontier(floats(x), floats(y))[0]) == efficient


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        pytest.param([(0, 2), (1, 1), (2, 0)], [(0, 0.5, 0), (0.5, 1, 2)], id="three through a point"),
        pytest.param([(0, 2), (0, 1)], [(0, 1, 1)], id="tied at the start"),
        pytest.param([(0, 1), (2, 1 - 1e-12)], [(0, 1, 0)], id="tied at the end"),
        pytest.param([(1, 2), (1 + 1e-12, 1)], [(0, 1, 1)], id="ahead only by rounding"),
    ],
)
def test_a_strategy_that_only_ties_has_no_region(lines, wanted):
    found = regions._envelope([regions.Line(*ends, number) for number, ends in enumerate(lines)])
    assert [(start, end, line.strategy) for start, end, line in found] == wanted


@pytest.mark.parametrize(
    ("minimums", "sensitivity", "missed"),
    [
        ({"sensitivity": 0.9, "specificity": 1}, 0.9 - 1e-13, 0),
        ({"sensitivity": 0.9, "npv": 0.9}, 0.5, 0.4),
        ({"ppv": 0.1, "specificity": 0.1}, 0, np.inf),
    ],
    ids=["rounding", "the worst", "undefined"],
)
def test_the_shortfall_from_targets(minimums, sensitivity, missed):
    assert targets.shortfall(minimums, 0.5, floats(sensitivity), floats(1))[0] == approx(missed, abs=1e-15)


@pytest.mark.parametrize(("harm", "start"), [(20, 20), (0, 10)], ids=["its harm", "no harm to multiply"])
def test_a_multiplier_rises_while_it_must_and_falls_back_by_halves(harm, start):
    decision = replace(random_decision(0), prevalence=0.1, losses=LossTable.treating(100, harm))
    tried = targets.lagrangian_search(
        decision, lambda one: one.losses, lambda losses: np.array([False, losses.harm < 10 * start])
    )
    found = np.array([(one.benefit, one.harm / start) for one in tried])
    assert found[:, 0] == approx(100) and found[:5, 1] == approx([1, 4, 16, 8, 8 * 2**0.5])


CELLS = np.array([[True], [False]])
COUNTED = Block.counted("A", CELLS, np.array([[8, 2], [1, 9]]), np.ones((2, 2)))
KNOWN = Block.single("B", Beta.known(floats([0.9, 0.8])))
DRAWN = Block.sampled_single("C", floats([0.7, 0.8, 0.9]), floats([0.9, 0.8, 0.7]))


@pytest.mark.parametrize(
    ("people", "enough"), [([[1, 1], [2, 0]], True), ([[1, 0], [9, 9]], False), ([[9, 9], [0, 1]], False)]
)
def test_validation_needs_two_people_of_each_status(people, enough):
    assert validation.has_people(replace(COUNTED, people=np.array(people))) == enough


@pytest.mark.parametrize(
    ("blocks", "prevalence", "draws"),
    [
        pytest.param((DRAWN, KNOWN), Beta.known(0.1), 3, id="only stored draws"),
        pytest.param((DRAWN, COUNTED), Beta.known(0.1), 8, id="fresh ones too"),
        pytest.param((DRAWN,), Beta.from_shapes(2, 9), 8, id="an uncertain prevalence"),
        pytest.param((DRAWN,), floats([0.1, 0.2]), 8, id="draws of it"),
        pytest.param((KNOWN,), Beta.known(0.1), 8, id="none stored"),
    ],
)
def test_stored_draws_are_not_repeated_unless_something_else_varies(blocks, prevalence, draws):
    chunks = iter([(np.zeros(2), [np.zeros(2)])] * 4)
    found = list(information._without_repeats(JointPosterior(blocks, prevalence), chunks))
    assert [sum(len(one) for one, _ in found), sum(len(table) for _, (table,) in found)] == [draws] * 2


@pytest.mark.parametrize(
    ("block", "drawn", "linked", "by_study", "parts"),
    [
        pytest.param(COUNTED, False, False, True, ["", "", "", ""], id="conjugate"),
        pytest.param(COUNTED, True, False, True, ["p", "p", "", ""], id="a study of a drawn prevalence"),
        pytest.param(DRAWN, True, False, False, ["", "", "", ""], id="perfect information"),
        pytest.param(DRAWN, False, False, True, ["dh", "", "d", "h"], id="a study of a drawn accuracy"),
        pytest.param(DRAWN, False, True, False, ["", "", "h", "d"], id="linked statuses"),
    ],
)
def test_only_what_a_conjugate_update_may_get_wrong_is_regressed(block, drawn, linked, by_study, parts):
    posterior = JointPosterior((KNOWN, block), floats([0.1, 0.2]) if drawn else Beta.known(0.1))
    for subject, wanted in zip(("all", "prevalence", "sensitivity", "specificity"), parts, strict=True):
        assert [part[0] for part in information._inexact_parts(posterior, linked, subject, by_study)] == [
            *wanted
        ]
        assert (
            len(information._inexact_parts(replace(posterior, coupled=True), linked, subject, by_study)) == 3
        )
