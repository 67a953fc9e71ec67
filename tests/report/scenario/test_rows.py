"""What a scenario's view and its explorer make of rows written by hand."""

import numpy as np
import pytest
from report.by_hand import TARGETS, best, cases, price, ranked, scenario, term

from screening.report.scenario import explorer, switch_points

OWN = {"strategies": {"mine": "A AND B", "yours": "A OR B"}}
UNTESTED = [term("treat none", 0, 1, 0), term("treat all", 1, 0, 0)]


def names(rows):
    return [row["strategy"] for row in rows]


@cases(
    "asked, programme, people",
    plain=({}, False, 100_000),
    stated_people=({"people": 77}, False, 77),
    baseline=({"compare_with": "A"}, True, None),
    strategies=(OWN, True, None),
    targets=(TARGETS, True, None),
)
def test_what_makes_a_programme(asked, programme, people):
    rare, common = (scenario(asked, {"prevalence": p}) for p in (0.001, 0.5))
    assert (rare.is_programme, rare.people) == (programme, people or common.people)


@cases(
    "today, advice, expected",
    today_first=("yours", "A", {"yours": "Today", "A": "Recommended"}),
    today_is_best=("A", "A", {"A": "Today, and recommended", "B": "Nearest to the targets"}),
    own_is_best=(None, "yours", {"yours": "Recommended", "B": "Nearest to the targets"}),
)
def test_which_two_are_compared(today, advice, expected):
    rows = [ranked(name, recommended=name == advice) for name in ("uncounted", "mine", "B", "A", "yours")]
    own = scenario(
        OWN | {"compare_with": today}, ranking=rows, outcomes=[{"strategy": n} for n in names(rows[1:])]
    )
    assert [(row["strategy"], own.role_of(row)) for row in own.compared] == list(expected.items())
    assert own.role_of(rows[1]) == "Not recommended"


@cases(
    "name, today, expected",
    today=("today", "today", "A OR B"),
    only_called_today=("today", "mine", "“today”, A OR B"),
    named_baseline=("mine", "mine", "“mine”, B"),
    named_as_its_rule=("A", "mine", "A"),
    tree=("adaptive", "mine", "a decision tree"),
    worded=("treat all", "mine", "cull all"),
)
def test_a_strategy_is_described_with_its_rule(name, today, expected):
    asked = {
        "strategies": {"today": "A OR B", "mine": "B"},
        "compare_with": today,
        "words": {"positive": "cull"},
    }
    assert scenario(asked).description(name) == expected


@cases(
    "columns, use, same",
    alike=({}, {}, True),
    sensitivity=({"sensitivity": 0.7}, {}, False),
    specificity=({"specificity": 0.7}, {}, False),
    loss_for_cases=({"loss_diseased": 1}, {}, False),
    loss_for_healthy=({"loss_healthy": 1}, {}, False),
    other_test=({}, {"item": "C"}, False),
    use_in_cases=({}, {"use_diseased": 0.5}, False),
    use_in_healthy=({}, {"use_healthy": 0.5}, False),
    tree=({"strategy": "adaptive"}, {}, False),
)
def test_strategies_are_the_same_only_in_every_respect(columns, use, same):
    other = term("B", 0.8, 0.9) | columns
    name = other["strategy"]
    prices = [price("mine", 1), price("mine", 1, item="B"), price(name, 1, item="B"), price(name, 1) | use]
    own = scenario(loss_terms=[term("mine", 0.8, 0.9), other], cost_terms=prices)
    assert own.equivalent_to("mine") == (name if same else None)


@cases(
    "losses, columns, expected",
    no_targets=(True, {"meets_targets": None}, []),
    both=(False, {"within_budget": False, "meets_targets": False}, ["over budget", "misses targets"]),
    untested=(False, {"tests_per_person": 0, "meets_targets": False}, ["no test, so no candidate"]),
    untested_with_losses=(True, {"tests_per_person": 0}, []),
)
def test_why_a_strategy_cannot_be_recommended(losses, columns, expected):
    assert scenario(losses=losses).breaches(ranked("A", **columns)) == expected


@pytest.mark.parametrize(
    ("most", "expected"), [(2, "A mine B"), (3, "fine A mine B"), (5, "off fine A mine B")]
)
def test_a_shortlist_prefers_the_users_own_and_keeps_the_advice(most, expected):
    rows = [ranked("off", meets_targets=False), ranked("fine"), best(), ranked("mine"), ranked("B")]
    assert names(scenario(OWN | {"compare_with": "B"}, ranking=rows).shortlist(most)) == expected.split()


@cases(
    "second, kept",
    repeating_tree=(ranked("adaptive", inb=2), False),
    other_tree=(ranked("adaptive", inb=1.99), True),
    recommended_tree=(best("adaptive", inb=2), True),
    tied_rule=(ranked("B", inb=2), True),
)
def test_a_tree_that_repeats_a_rule_is_not_ranked(second, kept):
    assert len(scenario(ranking=[ranked("A", inb=2), second]).ranking) == 1 + kept


@cases(
    "losses, prevalence, benefit, outcome, certain",
    exact=(True, None, None, None, True),
    prevalence=(True, 0.0, None, None, False),
    one_benefit=(True, None, 0.0, None, False),
    one_outcome=(False, None, None, 0.0, False),
    exact_without_losses=(False, None, None, None, True),
)
def test_any_limit_means_uncertainty(losses, prevalence, benefit, outcome, certain):
    rows = {"ranking": [best(), ranked("B", inb_lower=benefit)], "outcomes": [{}, {"lower": outcome}]}
    assert scenario({}, {"lower": prevalence}, losses, **rows).certain == certain


def test_the_right_actions_losses_are_unavoidable_and_no_part_of_the_benefit():
    actions = [{"loss_diseased": 100, "loss_healthy": 2}, {"loss_diseased": 30, "loss_healthy": 25}]
    own = scenario(actions=actions, loss_terms=[term("A", 0.8, 0.9)], cost_terms=[price("A", 7, (1, 0.5))])
    assert own.unavoidable_loss == pytest.approx(0.1 * 30 + 0.9 * 2)
    assert np.ravel(own.net_benefit_lines(np.array([0.2]))) == pytest.approx([0.16 - 4.2 / 70, 0.08])


def test_a_tree_that_failed_validation_does_not_shift_the_place_of_the_best():
    terms = [term("adaptive", 1, 1, admitted=False), term("A", 0.8, 0.9)]
    own = scenario(ranking=[ranked("adaptive"), best()], loss_terms=terms)
    assert (own.names, own.place_of_best) == (["A"], 0)


def test_an_action_called_adaptive_is_no_tree():
    actions = [{"action": "adaptive"}, {"action": "wait"}]
    given = {"asked": {"compare_with": "adaptive"}, "row": {"threshold": None}, "actions": actions}
    old = scenario(**given, ranking=[best("adaptive", tests_per_person=0)])
    assert not old.is_tree("adaptive") and not old.recommends_tree
    label = {"kind": "no test", "action_if_positive": "adaptive", "strategy": '"adaptive"'}
    new = scenario(**given, strategies=[label, label | {"kind": "single test", "strategy": "A"}])
    assert (new.baseline, new.untested, new.is_tree("adaptive")) == (
        '"adaptive"',
        ['"adaptive"', "wait"],
        True,
    )


# With Se 0.8 and Sp 0.9, the PPV is 2/3 and the NPV 18/19 at a prevalence p of 0.2. The price is 1 + p.
@cases(
    "targets, budget, expected",
    sensitivity_just_met=({"sensitivity": 0.8}, None, [1, 1, 1]),
    sensitivity_missed=({"sensitivity": 0.81}, None, [0, 0, 0]),
    specificity_just_met=({"specificity": 0.9}, None, [1, 1, 1]),
    specificity_missed=({"specificity": 0.91}, None, [0, 0, 0]),
    ppv=({"ppv": 2 / 3}, None, [0, 1, 1]),
    npv=({"npv": 18 / 19}, None, [1, 1, 0]),
    budget_ignores_harm=(None, 1.2, [1, 1, 0]),
    budget_of_zero=(None, 0, [0, 0, 0]),
    both=({"ppv": 2 / 3}, 1.2, [0, 1, 0]),
)
def test_where_a_strategy_is_allowed(targets, budget, expected):
    prices = [price("A", 2, (1, 0.5)), price("A", 50, kind="harm")]
    own = scenario(
        {"targets": targets}, {"budget": budget}, loss_terms=[term("A", 0.8, 0.9)], cost_terms=prices
    )
    assert own.allowed(np.array([0.19, 0.2, 0.21]))[:, 0].tolist() == expected
    assert own.costs.tolist() == [[52, 51]]


@pytest.mark.parametrize("losses", [True, False])
def test_giving_no_test_fits_any_budget_but_is_a_candidate_only_with_losses(losses):
    own = scenario({}, {"budget": 0}, losses, loss_terms=UNTESTED[1:], cost_terms=[price("treat all", 5)])
    assert own.allowed(np.array([0.1])).tolist() == [[losses]]


# A loses 20 for a case and 2.5 for a healthy person; treating nobody 100 and 0; treating all 0 and 25.
@cases(
    "axis, asked, row, expected",
    prevalence=(
        "prevalence",
        {},
        {},
        [("below", 2.5 / 82.5, "treat none"), ("above", 22.5 / 42.5, "treat all")],
    ),
    threshold=(
        "threshold",
        {},
        {},
        [("below", 0.02 / 0.83, "treat all"), ("above", 0.08 / 0.17, "treat none")],
    ),
    target_ends_it=(
        "prevalence",
        {"targets": {"ppv": 0.4}},
        {},
        [("below", 1 / 13, "ppv"), ("above", 22.5 / 42.5, "treat all")],
    ),
    rivals_miss_the_target=("threshold", {"targets": {"ppv": 0.4}}, {}, []),
    one_rival_left=("prevalence", TARGETS, {}, [("above", 22.5 / 42.5, "treat all")]),
    assurance=("prevalence", {"targets": {"ppv": 0.4, "assurance": 0.9}}, {}, None),
    beaten_here=("prevalence", {}, {"prevalence": 0.6}, None),
)
def test_switch_points(axis, asked, row, expected):
    found = switch_points.along(scenario(asked, row, loss_terms=[term("A", 0.8, 0.9), *UNTESTED]), axis)
    told = found and [(one.side, pytest.approx(one.value), one.successor or one.breach) for one in found]
    assert told == expected


def test_of_rivals_that_cross_together_the_steepest_takes_over():
    lines = {"A": (10, 10), "up": (11, 9), "steep up": (12, 8), "down": (9.5, 19.5), "steep down": (9, 29)}
    terms = [term(name, 1, 1, loss_healthy=low, loss_diseased=high) for name, (low, high) in lines.items()]
    found = switch_points.along(scenario(loss_terms=terms), "prevalence")
    assert [one.successor for one in found] == ["steep down", "steep up"]


def test_the_explorer_keeps_prices_apart_by_item_kind_and_amount():
    prices = [
        price("mine", 1, (0.7, 0.2)),
        price("mine", 2),
        price("mine", 1, kind="harm"),
        price("mine", 1, item="B"),
    ]
    terms = [term("mine", 0.75, 0.5, tests_healthy=2), term("B", 1, 1), term("adaptive", 1, 1)]
    asked = OWN | {"compare_with": "B", "targets": {"ppv": 0.4, "assurance": 0.9}, "unit": "€"}
    found = explorer.coefficients(
        scenario(asked, {"budget": 3}, loss_terms=terms, cost_terms=[*prices, price("B", 2)])
    )
    mine, second, tree = found["strategies"]
    assert mine["uses"] == [[0, 0.7, 0.2], [1, 1, 1], [2, 1, 1], [3, 1, 1]] and second["uses"] == [[1, 1, 1]]
    assert [mine[key] for key in ("accuracy", "loss", "alarms", "tests")] == [
        [0.75, 0.5],
        [25, 12.5],
        0.5,
        [1, 2],
    ]
    assert [(one["own"], one["tree"]) for one in (mine, second, tree)] == [(1, 0), (1, 0), (0, 1)]
    keys = "prevalence", "threshold", "budget", "benefit", "targets", "assurance", "needsTest", "heading"
    assert [found[key] for key in keys] == [
        0.1,
        0.2,
        3,
        100,
        {"ppv": 0.4},
        0.9,
        False,
        "Total loss per person (€)",
    ]


@cases(
    "given, expected",
    binary=({}, [100, ["treat none", "treat all"], False, "Total loss", 0.5]),
    named_actions=({"row": {"threshold": None}}, [None, [], False, "Total loss", 0]),
    no_losses=({"losses": False}, [None, [], True, "Testing cost", 0.5]),
)
def test_the_explorer_moves_the_threshold_only_where_there_is_one(given, expected):
    found = explorer.coefficients(scenario(**given, loss_terms=[term("A", 0.75, 0.5)]))
    shown = [found[key] for key in ("benefit", "untested", "needsTest", "heading")]
    assert [*shown, found["strategies"][0]["alarms"]] == expected


@cases(
    "given, expected",
    plain=({}, set()),
    tree=({"loss_terms": [term("A", 1, 1), term("adaptive", 1, 1)]}, {"published steps"}),
    programme=({"asked": OWN}, {"not among them"}),
    actions=({"row": {"threshold": None}}, {"published actions"}),
    budget_of_zero=({"row": {"budget": 0}}, {"The map"}),
    no_losses=({"losses": False, "row": {"budget": 1}}, {"not among them", "Only what is within", "Targets"}),
)
def test_the_explorers_scope(given, expected):
    phrases = "published steps", "not among them", "far down", "published actions", "The map"
    text = explorer.scope(scenario(**given))
    assert {one for one in (*phrases, "Only what is within", "Targets") if one in text} == expected
