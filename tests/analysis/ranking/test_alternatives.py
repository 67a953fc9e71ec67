"""Which assumptions the one-way sensitivity analysis changes, and what each change does to the decision."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from staged import ACTIONS, LOSSES, THREE, TREATMENT, Staged, ranged

from screening import labels
from screening.analysis.ranking import alternatives, ranges, robustness
from screening.analysis.ranking.alternatives import Alternative
from screening.messages.base import Notes
from screening.messages.decisions import robustness as messages
from screening.messages.decisions.advice import PerPerson
from screening.messages.decisions.strategies import DecisionTree, WithOtherActions, WithoutTest
from screening.stats.decision import rules
from screening.stats.decision.problem import Rule

TREATED = {"losses": None, "treatment": TREATMENT}
WIDE = ranged(2, 1, 4)


def generated(case, kind=object, recommended=None):
    recommended = recommended or case.decision.untested()[0]
    found = alternatives.generate(case.scenario, case.asked, case.decision, recommended, case.panel)
    return {(one.assumption, one.name): one for one in found if isinstance(one.change, kind)}


def changes(case, kind):
    return [one.change for one in generated(case, kind).values()]


@pytest.mark.parametrize(
    ("amount", "origin", "low", "high"),
    [(10, 0, 5, 20), (10, 4, 7, 16), (-10, 0, -20, -5), (2, 4, 0, 3)],
    ids=["plain", "from an origin", "a gain", "below the origin"],
)
def test_an_amount_goes_half_and_twice_as_far(amount, origin, low, high):
    assert alternatives.ends(amount, origin) == {"low": low, "high": high}


def test_the_prevalence_has_half_and_twice_the_odds():
    found = generated(Staged(), messages.OtherPrevalence).values()
    assert [one.decision.prevalence for one in found] == approx([1 / 9, 1 / 3])
    assert [one.change.prevalence for one in found] == approx([1 / 9, 1 / 3])


@pytest.mark.parametrize(
    ("more", "wanted"),
    [
        pytest.param({"true_positive": 4}, {}, id="a plain true positive stays"),
        pytest.param({"true_positive": WIDE}, {"true_positive": (1, 4)}, id="a ranged one moves"),
        pytest.param(
            {"true_negative": WIDE},
            {"false_negative": (51, 198), "false_positive": (11, 38), "true_negative": (1, 4)},
            id="errors count from a true negative",
        ),
    ],
)
def test_the_losses_that_move(more, wanted):
    wanted = {"false_negative": (50, 200), "false_positive": (10, 40)} | wanted
    found = changes(Staged(losses=LOSSES | more, unit="€"), messages.OtherLoss)
    assert found == [messages.OtherLoss(key, end, "€") for key, ends in wanted.items() for end in ends]


@pytest.mark.parametrize(
    ("least", "own", "watch"),
    [(0, [], [2.5, 10]), (1, [], [3, 9]), (WIDE, [1, 4], [3.5, 8])],
    ids=["zero", "a constant", "a range"],
)
def test_an_actions_loss_at_the_origin_moves_only_if_it_has_a_range(least, own, watch):
    case = Staged(losses=None, actions=ACTIONS | {"home": {"diseased": 100, "healthy": least}}, unit="€")
    found = changes(case, messages.OtherActionLoss)
    for action, amounts in (("home", own), ("watch", watch)):
        healthy = [one for one in found if (one.action, one.status) == (action, "healthy")]
        assert healthy == [messages.OtherActionLoss(action, "healthy", amount, "€") for amount in amounts]


@pytest.mark.parametrize(
    ("key", "amount", "benefit", "harm", "test_harm"),
    [
        ("qaly_gain", 4, 190, 20, 5),
        ("qaly_loss", 0.4, 90, 30, 5),
        ("cost", 20, 80, 30, 5),
        ("willingness_to_pay", 100, 190, 30, 10),
    ],
)
def test_each_key_of_a_treatment_reaches_the_losses_and_the_harms(key, amount, benefit, harm, test_harm):
    found = generated(Staged(**TREATED, harms={"A": 0.1}, unit="€"))[key, "high"]
    losses = found.decision.losses
    assert (losses.benefit, losses.harm, found.decision.prices.harm[0]) == approx((benefit, harm, test_harm))
    assert found.change == messages.OtherTreatment(key, amount, "€")


def test_a_threshold_that_the_cost_alone_explains_moves_with_the_cost():
    treatment = {"qaly_gain": 2, "cost": 50, "willingness_to_pay": 50}
    found = generated(Staged(losses=None, treatment=treatment, threshold=0.5), messages.OtherTreatment)
    assert found["cost", "low"].decision.losses.harm == approx(25)
    assert {key for key, _ in found} == {"qaly_gain", "cost", "willingness_to_pay"}


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        pytest.param({"costs": {"A": 1, "B": 0}}, {"A": 1}, id="a free test"),
        pytest.param({"costs": None, "follow_up_costs": {"B": 3}}, {"B": 3}, id="only as a follow-up"),
        pytest.param({"follow_up_costs": {"B": 3}}, {"A": 1, "B": 2}, id="named by its first price"),
        pytest.param({"costs": None, "simultaneous_costs": {"A + B": 5}}, {"A + B": 5}, id="a joint price"),
        pytest.param({"tests": "A", "simultaneous_costs": {"A + B": 5}}, {"A": 1}, id="not on offer"),
    ],
)
def test_the_prices_that_move(keys, wanted):
    assert changes(Staged(**keys, unit="€"), messages.OtherCost) == [
        messages.OtherCost(item, price * factor, "€") for item, price in wanted.items() for factor in (0.5, 2)
    ]


def test_a_tests_two_prices_move_together_and_leave_the_others():
    case = Staged(follow_up_costs={"A": 7, "B": 3}, simultaneous_costs={"A + B": 5})
    prices = generated(case)[labels.cost_of("B"), "high"].decision.prices
    assert (list(prices.first), list(prices.later), prices.together) == ([1, 4], [7, 6], {(0, 1): 5})


def test_a_harm_moves_if_it_has_a_range_and_its_test_is_on_offer():
    case = Staged(THREE, **TREATED, tests=["A", "B"], harms={"A": 0.1, "B": WIDE, "C": WIDE})
    found = generated(case, messages.OtherHarm).values()
    assert [one.change for one in found] == [messages.OtherHarm("B", 1), messages.OtherHarm("B", 4)]
    assert [list(one.decision.prices.harm) for one in found] == [[5, 50], [5, 200]]


@pytest.mark.parametrize(
    ("rule", "tried"),
    [(Rule("AND", (0,)), 0), (Rule("AND", (0, 1)), 1), (Rule("OR", (0, 1), True), 1)],
    ids=["one test", "in turn", "at once"],
)
def test_dependence_is_tried_if_the_advice_joins_two_groups(rule, tried):
    case = Staged()
    recommended = rules.act_on(case.decision, rules.follow(case.decision, rule))
    found = generated(case, messages.OtherDependence, recommended).values()
    assert [one.decision.cells[0, 0] > 0.73 for one in found] == [True] * tried


def test_known_accuracy_is_not_moved_by_a_prior_but_is_by_a_setting():
    case = Staged()
    found = generated(case)
    assert found["prior", "uniform"].note == Notes(messages.UniformPriorMovesNothing())
    assert found["prior", "uniform"].decision is case.decision
    assert found["setting", "another"].note == Notes(messages.AssumedSpread(0.5))
    case.prevalence.scenarios[0] = replace(
        case.scenario, uniform_rates={"B": np.array([0.6, 0.3])}, rates_elsewhere={}
    )
    found = generated(case)
    moved = found["prior", "uniform"]
    assert moved.decision.cells @ moved.decision.results == approx(np.array([[0.9, 0.6], [0.2, 0.3]]))
    assert not moved.note and ("setting", "another") not in found


def what_if(case, decision):
    alternative = Alternative("x", "y", messages.UniformPrior(), decision)
    return robustness.evaluate([alternative], case.search, case.choice, case.asked.words)[0]


def priced(case, **prices):
    prices = {key: value if key == "together" else np.array(value, float) for key, value in prices.items()}
    return replace(case.decision, prices=replace(case.decision.prices, **prices))


@pytest.mark.parametrize(
    ("prices", "regret"),
    [
        pytest.param({"first": [1, 1]}, 0.4, id="a rival is cheaper"),
        pytest.param({"later": [1, 1]}, 0.3, id="its follow-up is cheaper"),
        pytest.param({"together": {(0, 1): 1.5}}, 0.46, id="a joint price"),
        pytest.param({"first": [2, 2]}, 0.4, id="its own test is dearer"),
        pytest.param({"first": [1, 9]}, 0, id="a rival is dearer"),
    ],
)
def test_the_regret_under_other_prices(prices, regret):
    case = Staged(adaptive=False)
    found = what_if(case, priced(case, **prices))
    assert (found.regret, found.overturns, found.meets_targets) == (approx(regret), False, None)
    assert (found.best.plan == case["A"].plan) == (regret == 0) and not found.note


def test_a_rival_with_less_harm_can_overtake():
    case = Staged(**TREATED, adaptive=False, costs={"A": 1}, harms={"B": 1})
    # With a benefit of 90, A loses 6; a harmless, free B first and then A on its negatives, 5.
    assert what_if(case, priced(case, harm=[0, 0])).regret > 0.9


@pytest.mark.parametrize(("price", "overturns"), [(2.28, False), (2.3, True)])
def test_a_regret_overturns_above_a_twentieth_of_the_gain(price, overturns):
    case = Staged(adaptive=False)  # the gain is 9.8, and B leads A by its price less 1.6
    found = what_if(case, priced(case, first=[price - 0.2, 2], later=[9, 9]))
    assert (found.regret, found.overturns) == (approx(price - 1.8), overturns)


@pytest.mark.parametrize(
    ("name", "stake"),
    [("A", 9.8), ("treat all", 16), ("B", 4.8 + 30)],
    ids=["its gain", "no test", "a test that gains nothing"],
)
def test_what_is_at_stake(name, stake):
    case = Staged(costs={"A": 1, "B": 30}, adaptive=False)
    assert robustness._at_stake(case.decision, case[name]) == approx(stake)


def test_a_strategy_that_breaks_its_budget_gives_way_although_it_loses_less():
    case = Staged(budget=1.05, adaptive=False)
    found = what_if(case, priced(case, first=[1.1, 2]))
    assert (found.within_budget, found.regret) == (False, approx(6.3 - 16))
    assert found.challenger == WithoutTest(True, case.asked.words)
    assert found.note == Notes(messages.WouldExceedBudget())


@pytest.mark.parametrize(("prevalence", "another"), [(0.1, True), (1e-4, False)])
def test_a_missed_target_says_whether_another_strategy_meets_it(prevalence, another):
    case = Staged(targets={"ppv": 0.5}, adaptive=False)
    found = what_if(case, replace(case.decision, prevalence=prevalence))
    assert (found.meets_targets, found.note) == (False, Notes(messages.WouldMissTargets(another)))


def test_a_challenger_with_the_same_label_is_told_apart():
    case = Staged(losses=None, actions=ACTIONS, tests="A", adaptive=False)
    found = what_if(case, replace(case.decision, prevalence=0.5))
    assert found.challenger == WithOtherActions("A")
    assert found.note == Notes(messages.BestHasOtherSteps(WithOtherActions("A")))


def test_a_tree_that_overtakes_a_rule_is_called_a_tree():
    case = Staged(THREE, costs={"A": 1, "B": 5, "C": 5})
    cheap = [0.2, 0.4, 3]
    assert what_if(case, priced(case, first=cheap, later=cheap)).challenger == DecisionTree(another=False)


def test_the_caution_lists_each_kind_of_risk_apart():
    case = Staged(adaptive=False)
    calm, words = what_if(case, case.decision), case.asked.words
    assert not robustness.caution([calm, calm._replace(meets_targets=True)], "€", words)
    found = [
        calm._replace(change="small", overturns=True, regret=1),
        calm._replace(change="dear", within_budget=False),
        calm._replace(change="large", overturns=True, regret=2, meets_targets=False),
    ]
    reversals = [messages.Reversal(n, "A", PerPerson(r, "€", words)) for n, r in (("large", 2), ("small", 1))]
    assert list(robustness.caution(found, "€", words)) == [
        messages.AdviceWouldChange(reversals),
        messages.BudgetAtRisk(["dear"]),
        messages.TargetsAtRisk(["large"]),
    ]


def terms(case, seed=0):
    return ranges.terms(case.asked, case.decision, case.panel, seed)


WORTH = TREATMENT | {"willingness_to_pay": ranged(50, 30, 80)}


@pytest.mark.parametrize(
    ("keys", "subjects"),
    [
        pytest.param({"losses": LOSSES | {"true_positive": WIDE}}, "losses", id="losses"),
        pytest.param(
            {"losses": None, "actions": ACTIONS | {"x": {"diseased": WIDE, "healthy": 50}}},
            "losses",
            id="actions",
        ),
        pytest.param({"follow_up_costs": {"B": WIDE}}, "costs", id="a follow-up price"),
        pytest.param({"costs": {"B": WIDE}, "follow_up_costs": {"B": 1}}, "costs", id="a first price"),
        pytest.param({"simultaneous_costs": {"A + B": WIDE}}, "costs", id="a joint price"),
        pytest.param({"costs": {"B": WIDE}, "tests": "A"}, "", id="not on offer"),
        pytest.param(TREATED | {"harms": {"A": WIDE}}, "costs", id="a harm"),
        pytest.param(TREATED | {"treatment": WORTH | {"cost": WIDE}}, "losses losses", id="cost and worth"),
        pytest.param(TREATED | {"treatment": WORTH | {"qaly_gain": WIDE}}, "losses " * 3, id="gain × worth"),
        pytest.param(TREATED | {"treatment": WORTH | {"qaly_loss": WIDE}}, "losses " * 3, id="loss × worth"),
        pytest.param(
            TREATED | {"treatment": WORTH, "harms": {"A": WIDE}},
            "losses costs costs+losses",
            id="harm × worth",
        ),
    ],
)
def test_each_range_that_bears_on_the_decision_has_a_term(keys, subjects):
    assert ["+".join(sorted(term.subjects)) for term in terms(Staged(**keys))] == subjects.split()


def test_equal_ranges_are_drawn_apart_and_by_the_seed():
    case = Staged(costs={"A": WIDE, "B": WIDE})
    (first, second), (reseeded, _) = terms(case), terms(case, 1)
    assert np.corrcoef([first.deviations, second.deviations, reseeded.deviations]) == approx(
        np.eye(3), abs=0.05
    )
