"""The choice among the ranked strategies, and each note and sentence that is due on it."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import PAIR
from pytest import approx
from staged import ACTIONS, LOSSES, ONE, RATES, THREE, TREATMENT, TWO, Staged, ranged

from screening.analysis.ranking import caveats, choice, statements, target_warnings
from screening.analysis.ranking.advice import advice, name_in_sentence
from screening.analysis.ranking.uncertainty import Uncertainty
from screening.analysis.rules.validation import Validation
from screening.messages.base import NO_NOTES
from screening.messages.decisions import advice as steps
from screening.messages.decisions import recommendation as said
from screening.messages.decisions import strategies, targets
from screening.messages.methods import ranking as sentences

NESTED = {"tables": THREE, "costs": {"A": 0.2, "B": 0.4, "C": 3}}
CHEAPEST = {"losses": None, "targets": {"sensitivity": 0.5}}


def on_advice(case, kind=object, **changes):
    search = replace(case.search, **changes)
    chosen = choice.choose(search, case.scenario.posterior)
    return [
        one for one in caveats.on_recommendation(search, chosen, case.asked.words) if isinstance(one, kind)
    ]


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        pytest.param({}, [], id="nothing"),
        pytest.param({"costs": {"A": 0, "B": 9}}, [], id="a free test beside losses"),
        pytest.param({"budget": 1}, [], id="a budget just met"),
        pytest.param({"budget": 0.9}, [said.ConstraintBinds("budget", "A")], id="a budget"),
        pytest.param(
            {"targets": {"specificity": 0.9}}, [said.ConstraintBinds("targets", "A")], id="a target"
        ),
        pytest.param(
            {"targets": {"specificity": 0.9}, "budget": 1.8},
            [said.ConstraintBinds("budget", "B"), said.ConstraintBinds("targets", "A")],
            id="each alone",
        ),
        pytest.param(CHEAPEST | {"targets": {"specificity": 0.9}}, [], id="targets without losses"),
        pytest.param(CHEAPEST | {"costs": {"A": 1}}, [said.UnpricedTests(["B"])], id="a forgotten price"),
        pytest.param(
            CHEAPEST | {"costs": {"A": 1}, "follow_up_costs": {"B": 1}},
            [said.UnpricedTests(["B"])],
            id="only a follow-up price",
        ),
        pytest.param(CHEAPEST | {"tables": ONE, "costs": None}, [], id="the only test is free"),
    ],
)
def test_the_notes_on_a_recommendation(keys, wanted):
    assert on_advice(Staged(**keys, adaptive=False)) == wanted


@pytest.mark.parametrize(("meeting", "wanted"), [(9, []), (8, [said.TargetsUncertain(0.8)])])
def test_targets_are_uncertain_below_nine_in_ten(meeting, wanted):
    case = Staged(targets={"ppv": 0.5}, adaptive=False)
    prevalences = np.where(np.arange(10) < meeting, 0.2, 0.01)
    drawn = replace(case.search.targets, prevalences=prevalences, cells=np.array([case.decision.cells] * 10))
    assert on_advice(case, constraints=[drawn]) == wanted


@pytest.mark.parametrize("wanted", [None, {"sensitivity": 0.5}], ids=["plain", "targets"])
def test_a_search_that_left_something_out_says_so(wanted):
    case = Staged(**NESTED, targets=wanted)
    assert on_advice(case) == [strategies.TreeNotValidated()]
    assert on_advice(case, complete=False)[1:] == [said.RankingTruncated(100, bool(wanted))]
    rough = case.search.tree._replace(approximate=True)
    assert on_advice(case, tree=rough)[1:] == [strategies.TreeApproximate(bool(wanted))]
    open_ended = replace(case.decision, maxima=case.decision.cells[None])
    assert on_advice(case, decision=open_ended)[1:] == [said.UnidentifiedStrategiesLeftOut()]


@pytest.mark.parametrize(
    ("tree", "rule", "admitted", "wanted"),
    [
        pytest.param(4, 5, True, [], id="the tree holds"),
        pytest.param(5, 5, True, [], id="a tie"),
        pytest.param(np.nan, 5, True, [], id="only some were validated"),
        pytest.param(6, 5, True, [said.RuleValidatesBetter], id="the rule is better"),
        pytest.param(6, 5, False, [said.TreeNotRecommended], id="the tree is turned down"),
    ],
)
def test_what_validation_says_of_a_leading_tree(tree, rule, admitted, wanted):
    case = Staged(**NESTED)
    losses = np.array([tree, rule, *[9] * (len(case.search.ranked) - 2)])
    found = on_advice(case, validation=Validation(losses, admitted))
    assert list(map(type, found)) == wanted
    if wanted == [said.RuleValidatesBetter]:
        assert found == [said.RuleValidatesBetter(case.name(case.search.ranked[1]), 6, 5)]
    search = replace(case.search, validation=Validation(losses, admitted))
    on_tree = list(caveats.on_strategy(search, case.choice, case["adaptive"]))
    assert (strategies.TreeFailsValidation() in on_tree) != admitted


def test_a_strategy_that_is_not_ranked_is_no_candidate():
    case = Staged(adaptive=False)
    search = replace(case.search, ranked=[case["B"]], elsewhere=[case["A"]])
    chosen = choice.choose(search, case.scenario.posterior)
    assert (list(chosen.eligible), list(chosen.candidates)) == ([True, True], [True, False])


@pytest.mark.parametrize("constant", [0, 1000])
@pytest.mark.parametrize(("price", "simpler"), [(1.3, "A"), (1.25, None)])
def test_nearly_as_good_is_a_share_of_the_avoidable_loss(constant, price, simpler):
    # A loses 6.2, and A OR B 5.24 + 0.66 × the follow-up's price; 2% more is 6.22 or 6.186.
    losses = {
        key: loss + constant for key, loss in (LOSSES | {"true_positive": 0, "true_negative": 0}).items()
    }
    case = Staged(losses=losses, follow_up_costs={"B": price}, adaptive=False)
    assert (case.name(case.choice.best), case.name(case.choice.simpler)) == ("A OR B", simpler)
    noted = [
        case.name(one) for one in case.search.ranked if [*caveats.on_strategy(case.search, case.choice, one)]
    ]
    assert noted == (["A OR B"] if simpler else [])


@pytest.mark.parametrize(
    ("keys", "nearest", "kinds"),
    [
        pytest.param({}, "A OR B", [targets.BelowTarget], id="the least shortfall"),
        pytest.param({"budget": 1.2}, "A", [targets.BelowTarget], id="within the budget first"),
        pytest.param(
            {"budget": 0.5},
            "A OR B",
            [targets.BelowTarget, targets.AboveBudget],
            id="shortfall before excess",
        ),
    ],
)
def test_the_nearest_to_targets_that_nothing_meets(keys, nearest, kinds):
    case = Staged(losses=None, targets={"sensitivity": 0.99}, **keys)
    found = caveats.no_recommendation(case.search, case.choice.best)
    assert not case.choice.recommends
    assert (found.nearest, list(map(type, found.shortfalls)), found.has_budget) == (
        nearest,
        kinds,
        bool(keys),
    )


def test_of_equally_near_strategies_the_one_least_over_the_budget_is_named():
    table = RATES + "A,0.9,0.99\nB,0.9,0.5"
    case = Staged(
        table, costs={"A": 2, "B": 1}, budget=0.5, targets={"sensitivity": 0.85, "specificity": 0.4}
    )
    assert (case.choice.recommends, case.name(case.choice.best)) == (False, "B")


def test_of_equally_near_strategies_the_likeliest_to_meet_the_targets_is_named():
    table = "test,tp,fp,fn,tn\nA,9,5,1,95\nB,45,5,5,95"
    keys = {"losses": None, "search": False, "strategies": {"A": "A", "B": "B"}}
    case = Staged(table, **keys, targets={"sensitivity": 0.8, "assurance": 0.999})
    assert (case.choice.recommends, case.name(case.choice.best)) == (False, "B")


ASSAYS = RATES + "".join(f"{test},0.99,0.98\n" for test in "ABC")


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        pytest.param({}, targets.BranchingMeetsTargets, id="three tests"),
        pytest.param({"tables": ASSAYS + "D,0.5,0.5"}, targets.BranchingMeetsTargets, id="four tests"),
        pytest.param({"tests": ["A", "B"], "targets": {"sensitivity": 0.9}}, None, id="two tests"),
        pytest.param({"losses": LOSSES, "adaptive": False}, None, id="with losses"),
        pytest.param({"search": False, "strategies": {"own": "A"}}, None, id="no search"),
        pytest.param({"targets": {"sensitivity": 1, "ppv": 0.9}}, None, id="no tree meets them"),
    ],
)
def test_a_branching_algorithm_is_mentioned_only_where_the_search_lacks_it(keys, wanted):
    usual = {"tables": ASSAYS, "prevalence": 0.01, "losses": None, "costs": {"A": 1, "B": 2, "C": 3}}
    case = Staged(**usual | {"targets": {"sensitivity": 0.985, "ppv": 0.9}} | keys)
    found = target_warnings.unranked_algorithm(case.search, None, "€", case.asked.words)
    assert (found and type(found)) is wanted
    assert not found or found.cost.unit == "€"


def test_named_actions_have_no_inverted_risk():
    case = Staged(losses=None, actions=dict(reversed(ACTIONS.items())), tests="A")
    assert target_warnings.risk_inversion(case.decision, case["adaptive"]) is None


def described(case, uncertainty=None, what_ifs=()):
    uncertainty = uncertainty or Uncertainty({}, [], [], 0, False)
    return list(statements.describe(case.asked, case.search, uncertainty, what_ifs))


PRICES = [sentences.Price("costs", "A", 1), sentences.Price("costs", "B", 2)]
SPREAD, STATED = ranged(2, 1, 4), sentences.Ranged(2, 1, 4)


def test_a_plain_scenario_has_four_sentences():
    assert described(Staged(unit="€")) == [
        sentences.RankedByLoss(),
        sentences.OutcomeLosses(LOSSES, None, "€"),
        sentences.Costs(PRICES, {}, "€"),
        sentences.Candidates(0, "combinations", "exact", True),
    ]


SENTENCES = {
    "by cost": (CHEAPEST, sentences.RankedByCost()),
    "no losses": (CHEAPEST, sentences.Candidates(0, "combinations", None, False)),
    "one test": ({"tests": "A"}, sentences.Candidates(0, "single test", None, True)),
    "own": ({"search": False, "strategies": {"x": "A"}}, sentences.Candidates(1, None, None, True)),
    "a budget of nothing": ({"budget": 0}, sentences.Budget(0, "€")),
    "targets": ({"targets": {"npv": 0.9, "assurance": 0.8}}, sentences.Targets({"npv": 0.9}, 0.8)),
    "validation": ({"tables": PAIR, "adaptive": False}, sentences.CrossValidation(10)),
    "a threshold": (
        {"losses": {"false_negative": SPREAD}, "threshold": 0.1},
        sentences.OutcomeLosses({"false_negative": STATED}, 0.1, "€"),
    ),
    "actions": (
        {"losses": None, "actions": {"x": {"diseased": 9, "healthy": SPREAD}, "y": ACTIONS["watch"]}},
        sentences.ActionLosses({"x": (9, STATED), "y": (40, 5)}, "€"),
    ),
    "a treatment": (
        {"losses": None, "treatment": TREATMENT},
        sentences.TreatmentLosses(2, 0.2, 10, 50, None, "€"),
    ),
    "a treatment by threshold": (
        {"losses": None, "treatment": TREATMENT | {"qaly_loss": None}, "threshold": 0.3},
        sentences.TreatmentLosses(2, None, 10, 50, 0.3, "€"),
    ),
    "a test not on offer": (
        {"losses": None, "treatment": TREATMENT, "tests": "A", "harms": {"A": SPREAD, "B": 1}},
        sentences.Costs(PRICES[:1], {"A": STATED}, "€"),
    ),
}


@pytest.mark.parametrize(("keys", "sentence"), SENTENCES.values(), ids=SENTENCES)
def test_each_setting_reaches_its_sentence(keys, sentence):
    assert sentence in described(Staged(**keys, unit="€"))


def test_what_was_simulated_is_said():
    case = Staged()
    values = [SimpleNamespace(measure=measure) for measure in ("evpi", "evppi", "evppi")]
    assert described(case, Uncertainty({}, values, [], 70, False))[4:] == [
        sentences.Simulation(70, ["evpi", "evppi"])
    ]
    assert described(case, Uncertainty({}, [], [], 0, True))[4:] == [sentences.RangesDrawn()]
    assert described(case, what_ifs=[1])[4:] == [sentences.OneWaySensitivity()]
    rough = replace(case.search, tree=case.search.tree._replace(approximate=True))
    assert statements._candidates(case.asked, rough).tree == "approximate"


@pytest.mark.parametrize(
    ("name", "unit", "cost"), [("A AND B", "€", 1.68), ("A AND B", None, None), ("treat all", "€", None)]
)
def test_a_cost_is_quoted_with_a_unit_and_a_test(name, unit, cost):
    case = Staged(TWO, unit=unit, adaptive=False)
    found = advice(case.decision, case[name], case.asked, NO_NOTES).testing
    assert (found and found.cost.amount) == approx(cost)


def test_named_actions_are_advised_by_their_names():
    case = Staged(losses=None, actions=ACTIONS, strategies={"x": "A", "y": "A OR B"})
    then = [steps.ActIf(steps.IsPositive(), "operate"), steps.ActOtherwise("home")]

    def given(name):
        return list(advice(case.decision, case[name], case.asked, NO_NOTES).instructions)

    assert given("watch") == [steps.ActionForEverybody("watch")]
    assert given("A") == [steps.GiveTest("A"), *then]
    assert given("x") == [steps.FollowOwnStrategy("x", "A", False), *then]
    assert given("y") == [steps.FollowOwnStrategy("y", "A OR B", True), *then]
    assert name_in_sentence(case.decision, case["watch"], case.asked.words) == "watch"
