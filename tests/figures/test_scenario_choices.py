"""Which strategies the figures of a scenario show, and what they say of them."""

import numpy as np
import pytest
from figures.reading_off import legend, spans, texts
from report.by_hand import TARGETS, best, cases, price, ranked, scenario, term, view

from screening.figures import abbreviations, frontiers, gallery, maps, strategies, thresholds, tornado, tree
from screening.figures.style import BLUE, GREY, ORANGE, Scale

TERMS = [term("A", 0.8, 0.9), term("treat none", 0, 1, 0), term("treat all", 1, 0, 0)]
PRICED = {"loss_terms": TERMS, "cost_terms": [price("A", 1)]}


@cases(
    "tests, expected",
    starts=(["a" * 16, "b" * 17], ["a" * 16, "b" * 14 + "…"]),
    both_ends=(["a" * 19 + "1", "a" * 19 + "2"], ["aaaaaaa…aaaaaa1", "aaaaaaa…aaaaaa2"]),
    whole=([f"{'a' * 15}{i}{'a' * 8}" for i in "12"], None),
)
def test_tests_are_cut_only_where_they_stay_distinct(tests, expected):
    assert list(abbreviations._short_names(tests).values()) == (expected or tests)


@pytest.mark.parametrize("kind", ["AND", "OR"])
@pytest.mark.parametrize(("length", "shown"), [(20, "m" * 20), (80, "m" * 14 + "…")])
def test_a_wide_rule_keeps_its_kind_and_order(kind, length, shown):
    long = "m" * length
    found = view(["B", long])
    assert abbreviations.abridged_test(found, f"{long} {kind} B") == f"{shown} {kind} B"
    assert abbreviations.abridged_test(found, long) == long


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("single test", "{}"),
        ("AND", "{} AND B (simultaneous)"),
        ("OR", "{} OR B (simultaneous)"),
        ("MAJORITY", "MAJORITY({}, B) (simultaneous)"),
        ("own", "w" * 80),
    ],
)
def test_only_strategies_named_after_their_tests_are_abridged(kind, expected):
    row = {"strategy": "w" * 80, "kind": kind, "tests": f'["{"m" * 17}", "B"]', "simultaneous": True}
    own = scenario({"words": {"positive": "cull"}}, tests=["m" * 17, "B"], strategies=[row])
    assert abbreviations.abridged(own, ["treat all", "w" * 80]) == [
        "cull all",
        expected.format("m" * 14 + "…"),
    ]


@cases(
    "given, expected",
    everything=({}, "cost-frontier roc-frontier decision-curve map"),
    free_tests=({"cost_terms": []}, "roc-frontier decision-curve map"),
    no_advice=({"row": {"strategy": None}, "asked": TARGETS}, ""),
    no_losses=({"losses": False}, "roc-frontier"),
    named_actions=({"row": {"threshold": None}}, "cost-frontier"),
)
def test_which_figures_have_a_meaning(given, expected):
    kinds = "cost-frontier", "roc-frontier", "decision-curve", "map", "tree", "pathway", "robustness"
    own = scenario(**PRICED | given)
    assert [kind for kind in kinds if list(gallery.OF_A_SCENARIO[kind](own))] == expected.split()


def test_a_scenario_without_a_decision_has_no_figures():
    assert not list(gallery.draw_all(scenario({"losses": None}).view))


@pytest.mark.parametrize(("ends", "numbered"), [(True, [1, 0, 2]), (False, [0])])
def test_a_tie_on_the_frontier_goes_to_the_higher_ranked(ends, numbered):
    own = scenario(loss_terms=[*TERMS, term("B", 0.8, 0.9), term("C", 0.8, 0.5)])
    x, y = np.array([[0.1, 0, 1, 0.1 - 1e-13, 0.1], [0.2, 1, 0, 0.2, 0.5]])
    assert frontiers._named(own, x, y, ends)[:2] == ([1, 0, 2], numbered)


def test_a_long_frontier_has_ten_numbers_with_both_its_ends():
    x = np.linspace(0, 1, 19)
    own = scenario(loss_terms=[term(str(i), 1, 1) for i in range(19)])
    assert frontiers._named(own, x, (1 - x) ** 2)[1] == list(range(0, 19, 2))


def test_the_roc_frontier_keeps_a_recommendation_off_the_frontier_in_view():
    (drawing,) = frontiers.roc_frontier(scenario(loss_terms=[*TERMS, term("B", 0.99, 0.99)]))
    (axes,) = drawing.figure.axes
    assert 0.1 < axes.get_xlim()[1] < 0.2 and 0.6 < axes.get_ylim()[0] < 0.8


def test_bars_start_from_the_loss_under_the_right_action():
    actions = [{"loss_diseased": 100, "loss_healthy": 1}, {"loss_diseased": -10, "loss_healthy": 25}]
    own = scenario(actions=actions, loss_terms=TERMS, ranking=[best(testing_cost=4)])
    parts, unavoidable = strategies._parts(own, own.ranking)
    assert [*parts[0], unavoidable] == pytest.approx([3, 1.35, 4, -0.1])


@cases(
    "costs, extent, beyond",
    three_medians=([1, 2, 6], 6, []),
    outlier=([1, 2, 7], 6, ["▸ 7"]),
    median_of_zero=([0, 0, 7], 7, []),
    all_free=([0, 0, 0], 1, []),
)
def test_a_very_long_bar_is_cut_and_marked(costs, extent, beyond):
    rows = [ranked(name, testing_cost=cost) for name, cost in zip("ABC", costs, strict=True)]
    (drawing,) = strategies.ranking(scenario(losses=False, ranking=rows))
    assert drawing.figure.axes[0].get_xlim() == (0, extent) and drawing.title.endswith(
        "(none is recommended)"
    )
    assert [text for text in texts(drawing) if "▸" in text] == beyond and not legend(drawing)


@cases(
    "asked, count, shown",
    twelve=({}, 12, ""),
    thirteen=({}, 13, "the best 12 of 13; "),
    programme=(TARGETS, 13, "12 of 13; "),
)
def test_a_ranking_says_how_many_it_shows(asked, count, shown):
    rows = [
        best(total_loss=1),
        *(ranked(str(i), total_loss=2, meets_targets=i > 0) for i in range(count - 1)),
    ]
    (drawing,) = strategies.ranking(scenario(asked, ranking=rows, loss_terms=TERMS[:1] * count))
    assert drawing.title.endswith(f"s ({shown}★ recommended)")
    assert drawing.description.endswith(
        "A 1, 0 2 (misses targets), 1 2, 2 2." if count == 12 else "A 1, 1 2, 2 2, 3 2."
    )


def test_a_tornado_marks_what_overturns_the_advice_or_misses_the_targets():
    def row(assumption, side, regret, **columns):
        named = {"assumption": assumption, "alternative": side, "change": f"{side} {assumption}"}
        return named | {"regret": regret, "within_budget": True} | columns

    rows = [
        row("a", "low", 1),
        row("b", "low", -2, meets_targets=False),
        row("c", "high", 3, overturns=True),
        row("a", "high", 0),
    ]
    (drawing,) = tornado.regrets(scenario(robustness=rows))
    changes, holds = (spans(bars)[:, [0, 2]].round(9).tolist() for bars in drawing.figure.axes[0].collections)
    assert (changes, holds) == ([[0, 3], [2, 0]], [[1, -1], [1, 0]])
    assert drawing.description.endswith(
        "best: 3 with high c, 1 with low a. It would miss the targets with low b."
    )
    assert "low: misses targets" in texts(drawing)
    (calm,) = tornado.regrets(scenario(robustness=rows[3:]))
    assert calm.description.endswith(": nothing.") and calm.figure.axes[0].get_xticks().tolist() == [0]


def test_decision_curves_are_of_the_advice_the_winners_and_the_first_ranked():
    terms = [term("first", 0.5, 0.5), term("loser", 0.5, 0.5), term("winner", 0.9, 0.95), *TERMS]
    rows = [ranked(one["strategy"], recommended=one["strategy"] == "A") for one in terms]
    (drawing,) = thresholds.decision_curve(scenario(ranking=rows, loss_terms=terms))
    assert legend(drawing) == ["A", "winner", "first", "treat none", "treat all", "This scenario"]
    assert drawing.description.endswith("A gains 57.5 per 1,000 people.")


@pytest.mark.parametrize(("threshold", "limits"), [(0.2, (0, 1)), (0.01, (np.log(1 / 999), 0))])
def test_the_advice_and_the_five_likeliest_have_a_curve_of_being_best(threshold, limits):
    rows = [
        {"strategy": name, "threshold": t, "p_best": i / 30}
        for i, name in enumerate("ABCDEFG")
        for t in (0.001, 0.5)
    ]
    (drawing,) = thresholds.probability_best(scenario({}, {"threshold": threshold}, acceptability=rows))
    assert legend(drawing)[:-1] == list("AGFEDC") and drawing.figure.axes[0].get_xlim() == pytest.approx(
        limits
    )


def test_of_tied_strategies_the_higher_ranked_has_the_area_and_a_dearer_twin_has_no_band():
    gain, alarm = np.array([[0.08, 0.08, 0.07, 0]]), np.array([[0.12, 0.12, 0.12, 0]])
    assert maps._areas(gain + np.array([0, 1e-15, 0, 0]), alarm, np.array([0.1, 0.39, 0.41])).tolist() == [
        2,
        0,
        0,
        1,
    ]
    assert np.ravel(maps._layers(gain[:, 1:], alarm[:, 1:])) == pytest.approx([0, 0.4, 0.4, 0.4, 0.4, 1])


@pytest.mark.parametrize(
    ("budget", "regions", "at_star"), [(None, ["adaptive"], "A"), (0, ["A"], "treat none")]
)
def test_a_map_says_what_it_leaves_out(budget, regions, at_star):
    own = scenario({}, {"budget": budget}, **PRICED, regions=[{"strategy": name} for name in regions])
    (drawing,) = maps.strategy_map(own)
    assert f"lies where {at_star} is best" in drawing.description
    assert ("budget" in drawing.description, "trees" in drawing.description) == (budget == 0, budget is None)
    assert ("1. A" in legend(drawing)) == (budget is None) and "Other strategies" not in legend(drawing)


def node(number, parent=None, result=None, test=None, share=0.5, action="treat"):
    step = {"test": test, "action": None if test else action, "share": share, "probability": 0.5}
    return {"node": number, "parent": parent, "result": result} | step


@pytest.mark.parametrize(("loss", "remark"), [(5, ""), (5.01, " (not the recommended strategy)")])
def test_a_tree_that_loses_more_than_the_advice_says_so(loss, remark):
    nodes = [node(1, test="A"), node(2, 1, "positive"), node(3, 1, "negative", action="do not treat")]
    rows = [best(total_loss=5), ranked("adaptive", total_loss=loss), ranked("adaptive", tests_per_person=0)]
    own = scenario({"words": {"positive": "cull"}}, ranking=rows, trees=nodes)
    (drawing,) = tree.flow_charts(own)
    assert drawing.title == f"The best decision tree: s{remark}"
    assert drawing.description.startswith("Give A; if positive, cull; if negative, do not cull.")
    assert [tree._colour(own, one) for one in nodes] == [BLUE, ORANGE, GREY]
    assert tree._colour(scenario({}, {"threshold": None}), nodes[2]) == ORANGE
    assert not list(tree.flow_charts(scenario(ranking=rows, trees=nodes[1:2])))
    assert not list(tree.flow_charts(scenario({}, {"strategy": None}, ranking=rows, trees=nodes)))


@pytest.mark.parametrize(("grades", "last"), [(2, 4), (3, 2), (4, 2), (5, 1)])
def test_a_chart_has_at_most_sixteen_ends(grades, last):
    assert tree._last_column(node(0, test="A"), {0: [node(0, test="A")] * grades}) == last


def test_the_busiest_branch_is_continued_first_and_the_rest_is_left_to_the_table(monkeypatch):
    monkeypatch.setattr(tree, "_DEPTH", 1)
    monkeypatch.setattr(tree, "_MOST_CHARTS", 2)
    nodes = [node(1, test="A"), node(2, 1, "positive", "B", 0.1), node(3, 1, "negative", "C", 0.9)]
    nodes += [node(4, 2, "positive"), node(5, 3, "positive")]
    first, second = tree.drawn(
        scenario(), [one | {"below": ""} for one in nodes], tree.FlowChart("t", "T", "")
    )
    assert {"see chart 2", "table: step 2"} <= set(texts(first))
    assert (second.name, second.title, second.description[:6]) == ("t-part2", "T, chart 2 of 2", "Give C")


@cases(
    "values, expected",
    at_both_limits=((0.04, 0.97), (0, 1, False)),
    bounds_are_ignored=((0, 1), (0, 1, False)),
    rare=((0.039, 0.05), (0.001, 0.5, True)),
    rare_and_less_so=((0.039, 0.051), (0.001, 0.9, True)),
    common=((0.971,), (0.001, 0.99, True)),
)
def test_where_a_scale_turns_logit(values, expected):
    assert Scale.around(*values) == pytest.approx(expected)


@pytest.mark.parametrize("asked", [{}, TARGETS])
@pytest.mark.parametrize("kind", ["cost-frontier", "decision-curve", "probability-best"])
def test_targets_are_mentioned_only_where_there_are_some(asked, kind):
    rows = [{"strategy": "A", "threshold": t, "p_best": 0.5} for t in (0.1, 0.5)]
    (drawing,) = gallery.OF_A_SCENARIO[kind](scenario(asked, **PRICED, acceptability=rows))
    assert ("targets" in drawing.description) == bool(asked)


@cases(
    "given, keys, axis, regret",
    binary=({}, ["Missed cases"], "Expected loss per person", "loss"),
    named_actions=(
        {"row": {"threshold": None}, "actions": [{"loss_diseased": 20, "loss_healthy": 0}]},
        ["Loss for cases"],
        "Expected loss per person, above an unavoidable 2",
        "loss",
    ),
    no_losses=({"losses": False}, [], "Testing cost per person", "testing cost"),
)
def test_bars_are_named_for_what_they_measure(given, keys, axis, regret):
    own = scenario(**given, **PRICED, robustness=[{"assumption": "a", "regret": 1, "within_budget": True}])
    (ranking,), (regrets,) = strategies.ranking(own), tornado.regrets(own)
    assert (legend(ranking)[:1], ranking.figure.axes[0].get_xlabel()) == (keys, axis)
    assert regrets.figure.axes[0].get_xlabel().startswith(f"Regret: {regret} per")
    assert regrets.figure.axes[0].xaxis.get_major_formatter()(-2, 0) == "2"


def test_a_corner_is_not_given_to_a_strategy_that_shares_one_coordinate():
    own = scenario(loss_terms=[term(name, 1, 1) for name in "ABCDE"])
    x, y = np.array([[0.1, 0.5, 0.1, 0, 1], [0.5, 0.2, 0.2, 1, 0]])
    assert frontiers._named(own, x, y)[0] == [3, 2, 4]


def test_a_useless_test_leaves_the_untested_strategies_to_be_numbered():
    (drawing,) = frontiers.roc_frontier(scenario(loss_terms=[term("A", 0.2, 0.2), *TERMS[1:]]))
    assert legend(drawing)[3:] == ["1. treat none", "2. treat all"]


@pytest.mark.parametrize(("dearest", "reach"), [(2, 2), (9, 2.5)])
def test_a_far_dearer_strategy_does_not_squeeze_the_cost_frontier(dearest, reach):
    rows = {"loss_terms": [*TERMS, term("B", 0.5, 0.5)], "cost_terms": [price("A", 1), price("B", dearest)]}
    (drawing,) = frontiers.cost_frontier(scenario(**rows))
    assert reach < drawing.figure.axes[0].get_xlim()[1] < 1.1 * reach


def test_nothing_is_abridged_while_every_name_fits():
    row = {"strategy": "m" * 17, "kind": "single test", "tests": f'["{"m" * 17}"]'}
    assert abbreviations.abridged(scenario(tests=["m" * 17], strategies=[row]), ["m" * 17]) == ["m" * 17]
