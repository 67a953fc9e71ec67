"""The table `strategies` says what every label of the other tables stands for."""

import json

import pandas as pd
import pytest
from helpers import analyse, checks, row, rows

ASSAYS = "test,sensitivity,specificity\nA,0.9,0.8\nB,0.85,0.9\nC,0.8,0.95\nD,0.7,0.9\nE,0.75,0.85\n"
LOSSES = {"prevalence": 0.2, "losses": {"false_negative": 100, "false_positive": 30}}
COSTS = {"A": 1, "B": 2, "C": 3, "D": 0.5, "E": 0.4}
ACTIONS = {"wait": (100, 0), "watch": (50, 5), "operate": (0, 40)}
OWN = {
    "nested": "(C and ((A or B)))",
    "counted": "at least 2 of (B, at least 2 of (A, C))",
    "vote": "AT LEAST 2 OF (C, B, A)",
    "wide": "at least 3 of (A, B, C, D or E)",
    "alone": "at least 1 of (B)",
}


@pytest.fixture(scope="module")
def found():
    actions = {name: {"diseased": a, "healthy": b} for name, (a, b) in ACTIONS.items()}
    three = {"tests": ["A", "B", "C"], "costs": COSTS}
    scenarios = {
        "three": LOSSES | three,
        "five": LOSSES | {"costs": COSTS, "strategies": OWN},
        "named": three | {"prevalence": 0.2, "actions": actions},
    }
    return analyse(ASSAYS, scenarios=scenarios)


@checks("strategies", "scenario study strategy")
def test_there_is_one_row_for_each_strategy_that_a_table_names(found):
    keys = ["scenario", "study", "strategy"]
    others = [name for name in found if name != "strategies" and set(keys) <= set(found[name])]
    named = pd.concat([found[name][keys] for name in others]).dropna().drop_duplicates()
    assert sorted(found["strategies"][keys].to_numpy().tolist()) == sorted(named.to_numpy().tolist())


@checks("strategies", "kind simultaneous tests expression")
def test_a_rule_is_stored_in_parts(found):
    for strategy, expected in {
        "B": ("single test", False, ["B"], "B"),
        "C AND A": ("AND", False, ["C", "A"], "C AND A"),
        "A OR C (simultaneous)": ("OR", True, ["A", "C"], "A OR C"),
        "MAJORITY(A, C, B)": ("MAJORITY", False, ["A", "C", "B"], "MAJORITY(A, C, B)"),
    }.items():
        one = row(found["strategies"], scenario="three", strategy=strategy)
        assert (one.kind, one.simultaneous, json.loads(one.tests), one.expression) == expected


def test_an_own_strategy_is_stored_in_a_normal_form(found):
    own = rows(found["strategies"], kind="own").set_index("strategy")
    assert own.expression.to_dict() == {
        "nested": "C AND (A OR B)",
        "counted": "B AND A AND C",
        "vote": "MAJORITY(C, B, A)",
        "wide": "AT LEAST 3 OF (A, B, C, D OR E)",
        "alone": "B",
    }
    assert json.loads(own.tests["nested"]) == ["C", "A", "B"]


def test_a_tree_lists_the_tests_of_its_steps(found):
    for scenario in ("three", "five", "named"):
        tree = row(found["strategies"], scenario=scenario, kind="tree")
        steps, tests = list(rows(found["trees"], scenario=scenario).test.dropna()), json.loads(tree.tests)
        assert (tree.strategy, tests[0], sorted(tests)) == ("adaptive", steps[0], sorted(set(steps)))
        assert tree[["expression", "action_if_positive", "action_if_negative"]].isna().all()


@checks("strategies", "action_if_positive action_if_negative")
def test_the_actions_give_the_ranked_loss(found):
    def actions(scenario, strategy):
        one = row(found["strategies"], scenario=scenario, strategy=strategy)
        return one.action_if_positive, one.action_if_negative

    assert actions("three", "A") == ("treat", "do not treat")
    assert actions("three", "treat all") == ("treat", "treat")
    assert actions("named", "watch") == ("watch", "watch")
    assert set(rows(found["strategies"], scenario="named", kind="no test", tests="[]").strategy) == set(
        ACTIONS
    )
    for one in rows(found["ranking"], scenario="named").dropna(subset="sensitivity").itertuples():
        positive, negative = (ACTIONS[action] for action in actions("named", one.strategy))
        diseased = one.sensitivity * positive[0] + (1 - one.sensitivity) * negative[0]
        healthy = one.specificity * negative[1] + (1 - one.specificity) * positive[1]
        assert one.decision_loss == pytest.approx(0.2 * diseased + 0.8 * healthy)


def with_first_action(name, assays=ASSAYS, **keys):
    """The results of a scenario with a tree, whose action `wait` has this name."""
    losses = zip([name, "watch", "operate"], ACTIONS.values(), strict=True)
    actions = {action: {"diseased": a, "healthy": b} for action, (a, b) in losses}
    scenario = {"prevalence": 0.2, "actions": actions, "costs": {"B": 2, "C": 3}}
    return analyse("\n".join(assays.splitlines()[:4]), scenarios={"s": scenario | keys})


@pytest.mark.parametrize(
    ("assays", "keys", "label"),
    [
        (ASSAYS, {}, '"adaptive"'),
        (ASSAYS.replace("A,", "adaptive,"), {}, '"""adaptive"""'),
        (ASSAYS, {"strategies": {'"adaptive"': "B OR C"}}, '"""adaptive"""'),
    ],
)
def test_an_action_called_adaptive_has_a_label_of_its_own(assays, keys, label):
    found = with_first_action("adaptive", assays, **keys)
    assert found["ranking"].strategy.is_unique
    assert list(found["ranking"].total_loss) == list(
        with_first_action("wait", assays, **keys)["ranking"].total_loss
    )
    assert row(found["strategies"], strategy="adaptive").kind == "tree"
    assert row(found["strategies"], kind="no test", action_if_positive="adaptive").strategy == label


@pytest.mark.parametrize("name", ['"adaptive"', "adaptive"])
@pytest.mark.parametrize("has_tree", [True, False])
def test_compare_with_takes_that_actions_label_or_its_name(name, has_tree):
    ranking = with_first_action("adaptive", compare_with=name, adaptive=has_tree)["ranking"]
    assert list(ranking.strategy[ranking.difference == 0]) == ['"adaptive"']
