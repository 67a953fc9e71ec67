"""What a scenario's figures plot, against numbers worked out from the counts."""

import numpy as np
from figures.guard import shows
from figures.reading_off import legend, named_lines, spans, texts
from helpers import PAIR, analyse
from matplotlib.colors import to_hex
from pytest import approx
from report import programmes, worked
from report.worked import CELLS, RULES, loss, parts, says, scenario

from screening.figures import (
    frontiers,
    maps,
    pathways,
    strategies,
    thresholds,
    tornado,
    tree,
)
from screening.report.scenario.view import ScenarioView


@shows(tornado.regrets)
def test_tornado():
    (drawing,) = tornado.regrets(scenario("pair"))
    names = [text for text in texts(drawing)[1:] if ":" not in text]
    bars = {}
    keys = drawing.figure.legends[0].legend_handles
    for drawn, key, meaning in zip(drawing.figure.axes[0].collections, keys, legend(drawing), strict=True):
        assert drawn.get_hatch() == key.get_hatch()
        for place, start, end in spans(drawn):
            assert start == 0
            bars.setdefault(names[round(place)], []).append((end, meaning))
    assert keys[0].get_hatch() != keys[1].get_hatch()
    low, high = (loss("A AND B", p=p) - loss(worked.best(p=p), p=p) for p in (1 / 19, 2 / 11))
    assert low == 0 and high > 0.05 * (loss("treat none") - loss("A AND B"))
    assert sorted(bars["prevalence"]) == [
        (0, "The advice loses little or nothing"),
        (approx(high), "Changes the advice"),
    ]
    halved = loss("A AND B", t=1 / 9) - loss(worked.best(t=1 / 9), t=1 / 9)
    assert min(bars["false positive"])[0] == approx(-halved) != 0
    longest = [max(abs(end) for end, _ in bars[name]) for name in names]
    assert longest == sorted(longest, reverse=True) and len(names) == 7
    assert f"high: {high:.3g}" in texts(drawing)


def test_the_map_keeps_to_a_budget():
    own = scenario("budget")
    (drawing,) = maps.strategy_map(own)
    names = [name.split(". ")[-1] for name in legend(drawing)]
    colours = [to_hex(key.get_facecolor()) for key in drawing.figure.legends[0].legend_handles[:-1]]
    for p, t in np.random.default_rng(3).uniform(0.02, 0.98, (40, 2)):
        areas = drawing.figure.axes[0].collections
        (area,) = (one for one in areas if any(path.contains_point((p, t)) for path in one.get_paths()))
        shown = names[colours.index(to_hex(area.get_facecolor()[0]))]
        within = [rule for rule in worked.RULES if worked.parts(rule, p, t)[2] <= own.row["budget"]]
        assert shown == min(within, key=lambda rule: sum(worked.parts(rule, p, t)))


def test_the_star_is_said_to_lie_with_the_best_that_the_budget_allows():
    losses = {"false_negative": 100, "false_positive": 60}
    asked = {"prevalence": 0.1, "losses": losses, "costs": {"A": 0.5, "B": 1}, "budget": 0.55}
    results = analyse(PAIR, scenarios={"s": asked})
    assert not results["ranking"].within_budget[0] and results["scenarios"].strategy[0] == "A"
    own = results._snapshot.view("analysis")
    (drawing,) = maps.strategy_map(ScenarioView(own, own.tables["scenarios"][0]))
    assert "lies where A is best" in drawing.description


@shows(strategies.ranking)
def test_ranking():
    (drawing,) = strategies.ranking(scenario("pair"))
    order = sorted(RULES, key=loss)
    assert texts(drawing)[1::2] == ["A AND B ★", *order[1:]]
    assert legend(drawing) == ["Missed cases", "False alarms", "Testing"]
    (axes,) = drawing.figure.axes
    ends = np.cumsum([(0, *parts(rule)) for rule in order], axis=1).clip(0, axes.get_xlim()[1])
    for j, (bars, key) in enumerate(
        zip(axes.collections, drawing.figure.legends[0].legend_handles, strict=True)
    ):
        assert spans(bars)[:, 1:] == approx(ends[:, j : j + 2])
        assert (to_hex(bars.get_facecolor()[0]), bars.get_hatch()) == (
            to_hex(key.get_facecolor()),
            key.get_hatch(),
        )
    for shown, rule in zip(texts(drawing)[2::2], order, strict=True):
        says(shown.removeprefix("▸ "), "#", loss(rule))


@shows(maps.strategy_map)
def test_map():
    (drawing,) = maps.strategy_map(scenario("pair"))
    (axes,), keys = drawing.figure.axes, drawing.figure.legends[0].legend_handles[:-1]
    names = {
        to_hex(key.get_facecolor()): name.split(". ")[-1]
        for key, name in zip(keys, legend(drawing), strict=False)
    }
    assert axes.lines[0].get_xydata()[0] == approx([0.1, 0.2])
    for p, t in np.random.default_rng(3).uniform(0.02, 0.98, (60, 2)):
        over = [
            area for area in axes.collections if any(path.contains_point((p, t)) for path in area.get_paths())
        ]
        assert [names[to_hex(area.get_facecolor()[0])] for area in over] == [worked.best(p=p, t=t)]
    assert drawing.description == (
        "The star, at a prevalence of 10% and a threshold of 20%, lies where A AND B is best."
    )


@shows(tree.flow_charts)
def test_tree():
    (drawing,) = tree.flow_charts(scenario("pair"))
    people = CELLS * [[10], [90]]
    boxes = [text for text in texts(drawing)[2:] if text not in ("pos.", "neg.")]
    steps = [("treat", [0]), ("do not treat", [1]), ("Give B", [0, 1]), ("do not treat", [2, 3])]
    steps.append(("Give A", [0, 1, 2, 3]))
    assert boxes[::2] == [step for step, _ in steps]
    for shown, (_, cells) in zip(boxes[1::2], steps, strict=True):
        says(shown, "#%", 100 * people[0, cells].sum() / people[:, cells].sum())
    height = {text.get_text(): text.get_position()[1] for text in drawing.figure.texts}
    assert height["pos."] == approx(height["Give B"], abs=0.02)
    assert height["neg."] == approx(height["do not treat"], abs=0.02)
    assert drawing.description.startswith("Give A; if positive, give B; if negative, do not treat.")


@shows(thresholds.probability_best)
def test_acceptability():
    (drawing,) = thresholds.probability_best(scenario("pair"))
    lines = named_lines(drawing)
    assert lines.pop("This scenario")[0] == approx(0.2)
    grid = lines["A AND B"][0]
    for i in np.linspace(0, len(grid) - 1, 12).astype(int):
        chances = worked.chances_of_being_best(grid[i])
        for rule, curve in lines.items():
            assert curve[:, i] == approx([grid[i], chances[rule]], abs=0.02)
    wording = "At this scenario's threshold, A AND B is best with probability #%."
    says(drawing.description, wording, 100 * worked.chances_of_being_best()["A AND B"], rel=0.02)


@shows(thresholds.decision_curve)
def test_net_benefit():
    """Vickers and Elkin (2006), with the cost of testing counted in cases."""

    def per_thousand(rule, t):
        se, sp = worked.accuracy(rule)
        return 100 * se - 900 * (1 - sp) * t / (1 - t) - 1000 * parts(rule)[2] / worked.MISS

    (drawing,) = thresholds.decision_curve(scenario("pair"))
    lines = named_lines(drawing)
    assert lines.pop("This scenario")[0] == approx(0.2)
    assert set(lines) == {worked.best(t=t) for t in lines["A"][0]}
    for rule, (t, benefit) in lines.items():
        assert benefit == approx(per_thousand(rule, t))
    wording = "At a threshold of 20%, A AND B gains # per 1,000 people."
    says(drawing.description.split(". ")[1], wording, per_thousand("A AND B", 0.2))


def check_frontier(drawing, lines, places, scores):
    """`scores` are weighted sums, of which each corner of the frontier has the least of some."""
    frontier, every, star = (line.get_xydata() for line in lines)
    corners = sorted({min(RULES, key=score.get) for score in scores}, key=places.get)
    assert frontier == approx(np.array([places[rule] for rule in corners]))
    assert {tuple(point) for point in every.round(8)} == {
        tuple(np.round(point, 8)) for point in places.values()
    }
    assert star[0] == approx(places["A AND B"])
    assert drawing.description == f"On the frontier, from the left: {', '.join(corners)}."
    for entry, number in zip(legend(drawing)[3:], drawing.figure.axes[0].texts, strict=True):
        assert number.xy == approx(places[entry.removeprefix(f"{number.get_text()}. ")])


@shows(frontiers.cost_frontier)
def test_cost_frontier():
    (drawing,) = frontiers.cost_frontier(scenario("pair"))
    places = {rule: (parts(rule)[2], sum(parts(rule)[:2])) for rule in RULES}
    scores = [{rule: w * x + y for rule, (x, y) in places.items()} for w in np.geomspace(1e-3, 1e3, 200)]
    check_frontier(drawing, drawing.figure.axes[0].lines, places, scores)


@shows(frontiers.roc_frontier)
def test_roc_frontier():
    (drawing,) = frontiers.roc_frontier(scenario("pair"))
    places = {rule: (1 - worked.accuracy(rule)[1], float(worked.accuracy(rule)[0])) for rule in RULES}
    scores = [{rule: w * x - y for rule, (x, y) in places.items()} for w in np.geomspace(1e-3, 1e3, 2000)]
    check_frontier(drawing, drawing.figure.axes[0].lines[1:], places, scores)


@shows(pathways.flow_charts)
def test_pathways():
    today, recommended = pathways.flow_charts(programmes.scenario("bank"))
    assert (today.title, recommended.title) == ("Today: A", "Recommended: A OR B")
    people = CELLS * [[2000], [98_000]]
    boxes = [text for text in texts(recommended)[2:] if text not in ("pos.", "neg.")]
    cells = [
        ("discard", [0, 1]),
        ("discard", [2]),
        ("release", [3]),
        ("Give B", [2, 3]),
        ("Give A", range(4)),
    ]
    for (label, own), shown in zip(cells, np.reshape(boxes, (-1, 3)), strict=True):
        numbers = [int("".join(filter(str.isdigit, text))) for text in shown[1:]]
        assert shown[0] == label and numbers == approx([people[:, own].sum(), people[0, own].sum()], abs=1)
