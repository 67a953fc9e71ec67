"""The searches where prices tie, harms compete with a budget, data leave gaps or an allowance runs out."""

from dataclasses import replace

import numpy as np
import pytest
from decisions import random_decision
from pytest import approx

from screening.stats.decision import budget, regions, rules, steps, targets, trees, validation
from screening.stats.decision.fixed import RuleSearch
from screening.stats.decision.orders import Orders
from screening.stats.decision.prices import LossTable, Prices
from screening.stats.decision.problem import Rule, Strategy
from screening.stats.decision.trees import Lattice
from screening.stats.distributions.beta import Beta, floats
from screening.stats.joint_posterior import Block, JointPosterior


def priced(decision, prices, harms=None):
    return replace(
        decision, prices=Prices(floats(prices), floats(prices), floats(harms or [0] * len(prices)))
    )


def in_best_orders(decision):
    found = Orders(decision)(decision)
    return found, [rules.act_on(decision, found.protocol(number)) for number in range(len(found.cost))]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("prices", "harms"),
    [([0, 0, 0], None), ([0, 0, 1], None), ([1, 0, 2], [0, 0.5, 0])],
    ids=["all free", "some free", "one harms"],
)
def test_each_rule_comes_in_its_cheapest_order_and_then_with_the_fewest_tests(seed, prices, harms):
    decision = priced(random_decision(seed), prices, harms)
    listed = [one for one in RuleSearch(decision).contenders(decision) if one.protocol.rule]

    def use(one):
        return round(decision.mix @ decision.loss(one).testing, 9), decision.mix @ one.protocol.runs.total

    found, strategies = in_best_orders(decision)
    for cost, one in zip(found.cost, strategies, strict=True):
        same = [
            other
            for other in listed
            if (other.plan.kind, {*other.plan.tests}) == (one.plan.kind, {*one.plan.tests})
        ]
        assert use(one) == approx(min(map(use, same))) and cost == approx(use(one)[0], abs=1e-8)


@pytest.mark.parametrize(
    "gap",
    [[1, -1, -1, 1, -1, 1, 1, -1], [0, 1, 0, -1, 0, -1, 0, 1], [0, 0, 0, 1, 0, 0, 0, -1]],
    ids=["all three together", "one pair", "one test"],
)
def test_no_rule_rests_on_what_the_data_leave_open(gap):
    decision = priced(random_decision(0), [0.1, 0.1, 5])
    decision = replace(decision, maxima=np.array([decision.cells, decision.cells + 0.1 * floats(gap)]))
    assert all(decision.identifies(one.protocol) for one in in_best_orders(decision)[1])


@pytest.mark.parametrize(("most", "order"), [(np.inf, (0, 1)), (0.9, (1, 0))])
def test_a_budget_may_put_the_harmful_but_free_test_first(most, order):
    decision = priced(random_decision(1, (1, 1)), [1, 0], [0, 3])
    decision = replace(decision, losses=LossTable.treating(1000, 1), budget=most)
    assert RuleSearch(decision, every_order=False).best_rule(decision).plan == Rule("OR", order)


def test_few_tests_are_ranked_in_every_order_and_of_many_the_best_hundred():
    few, many = random_decision(0, (1,) * 4), random_decision(0, (1,) * 6)
    assert len(RuleSearch(few).contenders(few)) >= 2 + 4 + 6 * 6 + 4 * 17 + 50
    assert RuleSearch(few).efficient(few) == []
    every = sorted(map(many.total, in_best_orders(many)[1]))
    assert list(map(many.total, RuleSearch(many).contenders(many)[2:])) == approx(every[:100])


def test_of_many_rules_the_efficient_ones_hold_the_best_at_any_weight_of_the_two_errors():
    decision = random_decision(0, (1,) * 5)
    every, efficient = (
        np.array([one.accuracy(decision.losses) for one in strategies])
        for strategies in (in_best_orders(decision)[1], RuleSearch(decision).efficient(decision))
    )
    weights = np.array([np.ones(9), np.geomspace(0.05, 20, 9)])
    assert (efficient @ weights).max(axis=0) == approx((every @ weights).max(axis=0))


def test_a_constant_in_every_loss_makes_no_tie():
    decision = replace(random_decision(0), prevalence=0.5, losses=LossTable.treating(2, 1, 1e10, 1e10))
    assert [one.actions for one in decision.in_order(decision.untested())] == [(1,), (0,)]


@pytest.mark.parametrize(
    ("limit", "value", "exact"),
    [("_MOST_STATES", 12, True), ("_MOST_STATES", 11, False), ("_MOST_PAIRS", 5, False)],
)
def test_an_exact_search_that_would_be_too_large_gives_way_to_a_lagrangian_one(
    limit, value, exact, monkeypatch
):
    monkeypatch.setattr(budget, limit, value)
    decision = replace(priced(random_decision(1, (2, 1)), [0.1] * 3), budget=0.1)
    tree, surcharge = budget.best_tree(decision, Lattice(decision))
    assert (surcharge is None, decision.affords(tree)) == (exact, True)
    assert not exact or decision.spending(tree) == approx(0.1)


@pytest.mark.parametrize("seed", range(3))
def test_every_efficient_tree_meets_the_targets(seed):
    decision = random_decision(seed)
    found = targets.every_efficient_tree(decision, {"sensitivity": 0.5, "specificity": 0.6})
    sensitivity, specificity = np.array([one.accuracy(decision.losses) for one in found]).min(axis=0)
    assert 0.5 <= sensitivity < 0.6 <= specificity < 0.7


@pytest.mark.parametrize(
    ("actions", "branches"),
    [
        pytest.param([1, 1], [(0, None), (None, 0)], id="a yes/no test keeps both"),
        pytest.param([1, 1, 0], [(0, None), (None, 0)], id="the highest two"),
        pytest.param([1, 0, 0], [(1, None), (None, 1)], id="the lowest two"),
        pytest.param([0, 1, 0], [(1, None), (0, 1), (None, 0)], id="not adjacent"),
    ],
)
def test_adjacent_grades_that_fare_alike_share_a_branch(actions, branches):
    decision = random_decision(0, (len(actions) - 1,))
    path, _ = trees.no_tests(decision)
    protocol = decision.protocol(
        None, [0], decision.results & False, np.array(actions), 0 * path, decision.levels.T
    )
    tree = Strategy(protocol, (0, 1))
    assert [branch for branch, _ in steps.first_step(decision, tree).branches] == branches
    root, *ends = steps.nodes(decision, tree)
    assert (sum(end.share for end in ends), root.probability) == approx((1, decision.prevalence))


@pytest.mark.parametrize(("allowed", "exact"), [(0, False), (1, True)])
def test_regions_are_exact_if_the_allowance_confirms_every_corner(allowed, exact):
    decision = random_decision(0)
    found, confirmed = regions.regions(decision, "prevalence", lambda _: None, lambda _: None, allowed)
    assert [one.end for one in found] == approx([decision.losses.threshold, 1]) and confirmed == exact


@pytest.mark.parametrize("axis", ["prevalence", "threshold"])
def test_of_rules_that_tie_a_region_names_the_one_that_is_ranked_first_in_the_scenario(axis):
    for seed in range(8):
        decision = priced(random_decision(seed), [0, 0, 0])
        best = RuleSearch(decision).best
        here = decision.prevalence if axis == "prevalence" else decision.losses.threshold
        found, _ = regions.regions(decision, axis, best)
        assert [one.strategy.plan for one in found if one.start < here < one.end] == [best(decision).plan]


def counted(people):
    return Block.counted("A", np.array([[True], [False]]), floats(people), np.ones((2, 2)))


def folds_of(block):
    return np.array(list(validation._split(block, 4, np.random.default_rng(0)))).swapaxes(0, 1)


@pytest.mark.parametrize(("sampled", "unseen"), [(False, 0), (True, 0.1)])
def test_a_cell_that_nobody_was_seen_in_is_scored_only_if_other_rows_inform_it(sampled, unseen):
    block = counted([[8, 0], [2.6, 5.4]])
    _, left_out = folds_of(replace(block, draws=block.mean[None]) if sampled else block)
    assert left_out.sum(axis=0) == approx(np.array([[0.8, unseen], [0.3, 0.5]]))


def test_a_smoothing_prior_is_applied_afresh_to_the_people_who_are_kept():
    block = counted([[8, 0], [3, 5]])

    class Unchanged:
        even_mean, exact, counts = block.mean, True, floats([[8, 4], [3, 5]])

        def mean(self, counts, even_mean):
            return counts

    kept, _ = folds_of(replace(block, smoothing=Unchanged()))
    assert kept.mean(axis=0) == approx(0.75 * Unchanged.counts)


def test_without_a_whole_person_of_one_status_nothing_is_validated():
    cells = np.tri(7, 6, -1, dtype=bool)[::-1]
    block = Block.counted("ABCDEF", cells, floats([[0.4] * 7, [3] * 7]), np.ones((2, 7)))
    decision, posterior = random_decision(0, (6,)), JointPosterior((block,), Beta.known(0.1))
    left_out, losses = validation.validate(
        decision, posterior, [lambda one: one.untested()[0]], 2, 1, np.random.default_rng(0)
    )
    assert np.isnan(left_out).all() and np.isnan(losses).all()
