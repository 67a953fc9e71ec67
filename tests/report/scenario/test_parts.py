"""Named actions, budgets and several scenarios, in a scenario's parts of the report."""

import pytest
from report.by_hand import ACTIONS, TARGETS, best, cases, estimated, price, ranked, scenario, term

from screening.evidence import Unnamed
from screening.report import sections
from screening.report.scenario import answers, headcounts, meeting, scorecard, switch_points
from screening.storage.database import StoredFigure

NAMED = {"row": {"threshold": None}, "actions": [{"action": "wait"}, {"action": "cut"}]}
TERMS = [term("A", 0.8, 0.9), term("treat none", 0, 1, 0), term("treat all", 1, 0, 0)]
STEPS = [
    {"node": 1, "test": "A", "share": 1, "probability": 0.1},
    {"node": 2, "parent": 1, "action": "cut", "share": 0.174, "probability": 0.45},
    {"node": 3, "parent": 1, "action": "wait", "share": 0.826, "probability": 0.0263},
    {"node": 4, "parent": 1, "action": "wait"},
]


@cases(
    "today, charted, expected",
    both_charted=("B", "AB", ["18", "18", "the same"]),
    one_too_long_to_chart=("B", "A", ["–", "18"]),
    no_baseline=(None, "AB", ["18", "18"]),
)
def test_named_actions_are_counted_from_the_chart(today, charted, expected):
    """Of those who are cut, 7.83 are cases and 9.57 are healthy, and each is rounded on its own."""
    steps = [step | {"strategy": name} for name in charted for step in STEPS]
    rows = {"ranking": [best(), ranked("B")], "outcomes": [{"strategy": name, "count": 0} for name in "AB"]}
    own = scenario(TARGETS | {"compare_with": today, "people": 100}, **NAMED, **rows, pathways=steps)
    counts = [headcounts.count_people(own, one["strategy"]) for one in own.compared]
    _, cut = meeting._people(own, counts, today is not None)
    assert [cell.text for cell in cut.cells] == expected and cut.cells[1].below == "8 with the condition"
    assert [step["people"] for step in counts[1].steps] == [100, 18, 82, 0]
    assert meeting._others(own) == (["Cost of testing", "Total loss"], [])


@pytest.mark.parametrize(("strategy", "table"), [("adaptive", "trees"), ("A", "pathways")])
def test_kits_are_those_of_the_chart_and_the_cost_is_no_headcount(strategy, table):
    steps = [*STEPS[:1], STEPS[1] | {"test": "B", "action": None, "share": 0.176}, *STEPS[2:]]
    steps[2] = steps[2] | {"share": 0.824, "probability": 0.032}
    steps.append({"node": 5, "parent": 2, "action": "cut", "share": 0.176, "probability": 0.4183})
    counted = [{"strategy": strategy, "item": item, "count": 17.6} for item in ("tests of B", "testing cost")]
    rows = {table: [step | {"strategy": strategy} for step in steps], "outcomes": counted}
    found = headcounts.count_people(scenario({"people": 100}, **NAMED, **rows), strategy)
    assert (found.items, found.actions) == ({"tests of B": 17}, {"wait": 83, "cut": 17})


def test_keeping_todays_only_strategy_has_no_column_of_change():
    items = "true positives", "false negatives", "false positives", "true negatives"
    rows = [{"item": item, "count": n} for item, n in zip(items, (8, 2, 9, 81), strict=True)]
    rows.append({"item": "testing cost", "count": 150, "lower": 0, "upper": 170})
    asked = {"strategies": {"mine": "A"}, "compare_with": "mine", "people": 100}
    counted = [row | {"strategy": "mine"} for row in rows]
    found = meeting.build(scenario(asked, ranking=[best("mine", total_loss=5)], outcomes=counted))
    assert (len(found.headings), found.others) == (1, []) and "expect 10 to have" in found.lead
    assert [line.cells for line in found.groups[1][1]] == [[("150", "0 to 170", None)], [("500", "", None)]]
    assert found.other_headings[:3] == ["Cases found", "Cases missed", "False alarms"]


def test_a_chance_just_short_of_its_assurance_is_not_rounded_up_to_it():
    asked, rows = {"targets": {"ppv": 0.5, "assurance": 0.9}}, [best(ppv=0.6, p_meets_targets=0.899)]
    ppv, chance = scorecard.lines(scenario(asked, {"lower": 0}, ranking=rows, outcomes=[{"strategy": "A"}]))
    assert [*ppv.cells, *chance.cells] == [("60%", "✓ met", True), ("89.9%", "✗ not met", False)]
    assert chance.name.below == "assurance: at least 90%"


@cases(
    "given, name, expected",
    tree=({}, "adaptive", "a decision tree"),
    no_test=({}, "treat all", "to treat everybody"),
    action_of_that_name=(NAMED, "treat all", "treat all"),
)
def test_a_strategy_in_a_sentence(given, name, expected):
    assert answers._in_sentence(scenario(**given), name) == expected


def test_another_tree_is_told_from_the_recommended_one():
    assert (
        answers._name_if_not_drawn(scenario(ranking=[best("adaptive")]), "adaptive")
        == "a tree with other steps"
    )


@pytest.mark.parametrize(("test", "heading"), [("set", "The test:"), ("qPCR", "qPCR:")])
def test_only_our_own_word_for_a_test_gets_a_capital(test, heading):
    rows = [estimated(0.5, test=test, measure=measure) for measure in ("ppv", "npv", "positive_rate")]
    found = answers.compose(scenario({"losses": None}, tests=[test], predictive_values=rows))
    assert [first for first, _ in found.paragraphs] == [heading]


def test_the_worth_of_evidence_is_judged_against_the_avoidable_loss_and_told_for_the_best_of_each_kind():
    values = [("evpi", None, None, 0.5), ("evppi", "costs", None, 0.1), ("evppi", "losses", None, 0.3)]
    values += [("evsi", "all", 10, 0.01), ("evsi", "sensitivity", 10, 0.02), ("evsi", "specificity", 90, 0.2)]
    rows = [dict(zip(("measure", "subject", "sample_size", "estimate"), one, strict=True)) for one in values]
    actions = [{key: one[key] + 900 for key in ("loss_diseased", "loss_healthy")} for one in ACTIONS]
    total, *rest = answers._worth(
        scenario(actions=actions, ranking=[best(total_loss=1000)], information=rows), 100
    )
    assert "save 50 per 100 people" in total
    assert rest == [
        "The most useful thing to measure is the losses (30).",
        "A further study of 10 cases would save 2.",
        "A further study of 90 healthy people would save 20.",
    ]


# A costs 2 for a case and 1 for a healthy person, so it loses 22 and 3.5. Its PPV is 0.4 at 1/13.
@cases(
    "asked, budget, expected",
    budget_first=(
        {},
        1.2,
        "below 4.29%, the best is to treat nobody; if it is above 20%, it is over the budget",
    ),
    rival_first=(TARGETS, 1.9, "above 49.4%, the best is to treat everybody"),
    target=(
        {"targets": {"ppv": 0.4}},
        1.2,
        "below 7.69%, it misses the targets; if it is above 20%, it is over the budget",
    ),
)
def test_the_nearer_of_a_rival_and_a_requirement_ends_the_range(asked, budget, expected):
    own = scenario(asked, {"budget": budget}, loss_terms=TERMS, cost_terms=[price("A", 2, (1, 0.5))])
    assert list(answers._switches(own, "prevalence", "p")) == [f"If p is {expected}."]


@pytest.mark.parametrize(("ppv", "rivals"), [(0.099, ["treat all"]), (0.101, [])])
def test_along_the_threshold_targets_are_judged_at_the_scenarios_prevalence(ppv, rivals):
    found = switch_points.along(scenario({"targets": {"ppv": ppv}}, loss_terms=TERMS), "threshold")
    assert [limit.successor for limit in found] == rivals


@cases(
    "rival, expected",
    twin_but_for_rounding=((1e9 - 1e-3, 1e9), []),
    tied_here_better_above=((1e9 + 1e8 + 1e-3, 1e8), ["above"]),
    tied_here_better_below=((1e9 - 1e8 - 1e-3, 19e8), ["below"]),
    tied_here_already_ahead_above=((1e9 + 1e8 - 1e-3, 1e8), ["above"]),
)
def test_rounding_does_not_beat_the_advice(rival, expected):
    lines = {"A": (1e9, 1e9), "B": rival}
    terms = [term(name, 1, 1, loss_healthy=low, loss_diseased=high) for name, (low, high) in lines.items()]
    assert [limit.side for limit in switch_points.along(scenario(loss_terms=terms), "prevalence")] == expected


@pytest.mark.parametrize(("unnamed", "label"), [(["x / m"], "s, m"), ([], "s, x / m")])
def test_a_label_drops_a_files_stem_and_a_figures_name_keeps_it(unnamed, label):
    own = scenario({}, {"study": "x / m", "stratum": "m"})
    alone = own.figure_name("map")
    own.view.strata_by_scenario["s"] = 2
    own.view.subjects.unnamed.update(dict.fromkeys(unnamed, Unnamed("x", "m", "x.csv")))
    assert own.label == label and alone == "map-s" and own.figure_name("map").startswith("map-s-x-m")


@pytest.mark.parametrize(
    ("explorers", "leading", "folded"), [([None], "a", "b"), ([None, {"any": 1}], None, "ab")]
)
def test_the_first_figure_leads_only_if_no_scenario_decides(
    explorers, leading, folded, monkeypatch, tmp_path
):
    found = scenario().view
    found.tables["scenarios"] *= len(explorers)
    parts = (sections.ScenarioPart(*[None] * 10, one, "") for one in explorers)
    monkeypatch.setattr(sections, "_scenario", lambda *_: next(parts))
    for name, width in (("a", 500), ("b", 900)):
        (tmp_path / f"{name}.svg").write_text(f'<svg viewBox="0 0 {width} 300"/>')
        found.stored_figures.append(StoredFigure(f"{name}.svg", "", "", name, ""))
    section = sections.build(found, sections.FigureFolder(tmp_path, embed=False))
    assert (section.leading and section.leading.title) == leading
    assert [figure.source for figure in section.figures] == [f"../{name}.svg" for name in folded]
