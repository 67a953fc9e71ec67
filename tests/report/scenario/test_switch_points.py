"""What would change the answer, and how sure it is: against brute force, and against the figures' numbers."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from helpers import PAIR, analyse, checks
from pytest import approx
from report import programmes, worked
from report.worked import says

from screening.report.scenario import answers, switch_points
from screening.report.scenario.view import ScenarioView

SURE, CHANGE = "How sure is this?", "What would change the answer?"
ACCURACY = {"A": (0.68, 0.77), "B": (0.867, 0.807), "C": (0.806, 0.747), "D": (0.937, 0.847)}
TESTS = "test,sensitivity,specificity\n" + "\n".join(f"{t},{se},{sp}" for t, (se, sp) in ACCURACY.items())
PRICES, MISS, ALARM = {"A": 0.2, "B": 0.4, "C": 0.8, "D": 0.35}, 100, 50
CHEST = {"prevalence": 0.3, "losses": {"false_negative": MISS, "false_positive": ALARM}, "costs": PRICES}
ACTIONS = {"wait": (100, 0), "watch": (40, 12), "operate": (0, 50)}
ACTING = {"losses": None, "actions": {k: {"diseased": d, "healthy": h} for k, (d, h) in ACTIONS.items()}}
SCENARIOS = {
    "tree": CHEST,
    "rule": CHEST | {"prevalence": 0.02},
    "actions": CHEST | ACTING,
    "one test": CHEST | ACTING | {"tests": ["A"], "adaptive": False, "prevalence": 0.2},
    "budget": CHEST | {"budget": 0.51, "adaptive": False},
    "targets": CHEST | {"targets": {"ppv": 0.88, "npv": 0.9}, "adaptive": False},
    "cheapest": {"prevalence": 0.3, "costs": PRICES, "targets": {"ppv": 0.85, "sensitivity": 0.7}},
}
FREE = ("tree", "rule", "actions", "one test")
NUDGE = 1e-5


@cache
def view():
    return programmes.in_memory(TESTS, {"scenarios": SCENARIOS})


def scenario(name, of=None):
    own = of or view()
    return ScenarioView(own, *own.rows("scenarios", scenario=name))


def paragraph(own, heading):
    return dict(answers.compose(own).paragraphs)[heading]


def least_loss(people, tests, actions):
    """Of all trees, for these shares of cases and of healthy people."""
    options = [people @ loss for loss in actions]
    for test in tests:
        positive = np.array([ACCURACY[test][0], 1 - ACCURACY[test][1]])
        later = [least_loss(people * side, tests - {test}, actions) for side in (positive, 1 - positive)]
        options.append(PRICES[test] * people.sum() + sum(later))
    return min(options)


def regret(own, axis, value):
    """What the recommended strategy, with its own steps and actions, loses to the best of all."""
    p = value if axis == "prevalence" else own.row["prevalence"]
    term, people = own.terms[own.place_of_best], np.array([p, 1 - p])
    actions, loss = list(ACTIONS.values()), [term["loss_diseased"], term["loss_healthy"]]
    if own.binary:
        alarm = MISS * value / (1 - value) if axis == "threshold" else ALARM
        actions, loss[1] = [(MISS, 0), (0, alarm)], alarm * (1 - term["specificity"])
    least = least_loss(people, set(own.asked.tests or ACCURACY), actions)
    return people @ (loss + own.costs[own.place_of_best]) - least


@pytest.mark.parametrize("name", FREE)
def test_the_very_same_strategy_is_the_best_up_to_each_limit_and_not_beyond(name):
    own = scenario(name)
    assert len(own.rows("limits")) == (4 if own.binary else 2)
    for row in own.rows("limits"):
        outwards = NUDGE if row["side"] == "above" else -NUDGE
        assert row["exact"] and regret(own, row["axis"], row["value"] - outwards) < 1e-9
        assert regret(own, row["axis"], row["value"] + outwards) > 1e-8
        assert f"{row['side']} {100 * row['value']:.3g}%" in paragraph(own, CHANGE)


def test_the_regions_alone_would_overstate_the_range():
    for name in ("tree", "actions", "one test"):
        own = scenario(name)
        below, above = (row["value"] for row in own.rows("limits", axis="prevalence"))
        (region,) = own.rows("regions", axis="prevalence", strategy=own.row["strategy"])
        assert above - below < region["end"] - region["start"] - 0.01
    assert "a tree with other steps does better already" in paragraph(scenario("tree"), CHANGE)
    assert "A with other actions does better" in paragraph(scenario("one test"), CHANGE)


def shown_as_best(own, axis, value):
    """As on the map and in the explorer; what is allowed is worked out here afresh."""
    p, t = ({**own.row, axis: value}[key] for key in ("prevalence", "threshold"))
    loss = np.array([(term["loss_diseased"], term["loss_healthy"]) for term in own.terms]) + own.costs
    loss = loss @ [p, 1 - p]
    if t is not None:
        (gain,), (alarm,) = own.net_benefit_lines(np.array([p]))
        loss = alarm * t / (1 - t) - gain
    allowed = own.costs @ [p, 1 - p] <= (own.row["budget"] or np.inf)
    if own.asked.targets:
        se, sp = np.array([(term["sensitivity"], term["specificity"]) for term in own.terms]).T
        with np.errstate(invalid="ignore"):
            ppv, npv = p * se / (p * se + (1 - p) * (1 - sp)), (1 - p) * sp / ((1 - p) * sp + p * (1 - se))
        for measure, least in own.asked.targets.minimums.items():
            allowed &= {"sensitivity": se, "ppv": ppv, "npv": npv}[measure] >= least
    assert (allowed == own.allowed(np.array([p]))[0]).all()
    return own.names[np.where(allowed, loss.round(11), np.inf).argmin()] if allowed.any() else None


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_stated_range_is_where_the_figures_show_it_as_the_best(name):
    own, recommended = scenario(name), scenario(name).row["strategy"]
    for axis in ("prevalence", "threshold")[: 1 + (own.row["threshold"] is not None)]:
        found = switch_points.along(own, axis)
        ends = {"below": 0, "above": 1} | {limit.side: limit.value for limit in found}
        inside = np.linspace(ends["below"] + NUDGE, ends["above"] - NUDGE, 25)
        assert found or axis == "threshold"
        assert {shown_as_best(own, axis, value) for value in inside} == {recommended}
        for limit in found:
            beyond = shown_as_best(own, axis, limit.value + (NUDGE if limit.side == "above" else -NUDGE))
            assert beyond != recommended and limit.successor in (beyond, None)
            assert re.search(f"{limit.side} {100 * limit.value:.3g}%, (it|the best)", paragraph(own, CHANGE))


def test_a_budget_or_targets_end_the_range_and_leave_it_open_to_others():
    assert "it is over the budget" in paragraph(scenario("budget"), CHANGE)
    assert "it misses the targets" in paragraph(scenario("targets"), CHANGE)
    open_ended = [name for name in SCENARIOS if "may take over sooner" in paragraph(scenario(name), CHANGE)]
    assert open_ended == [name for name in SCENARIOS if name not in FREE]
    assert "If the prevalence" not in paragraph(programmes.scenario("assured"), CHANGE)


@pytest.fixture(scope="module")
def single():
    clinic = worked.CLINIC | {"costs": {"A": 0.5}}
    return analyse("test,sensitivity,specificity\nA,0.8,0.95", scenarios={"c": clinic})


@checks("limits", "scenario study axis side value strategy exact")
def test_the_limits_of_one_test(single):
    # 100 p = 20 p + 1.25 (1 - p) + 0.5, and 25 (1 - p) is the same
    assert single["limits"].to_numpy().tolist()[:2] == [
        ["c", "study", "prevalence", "below", approx(1.75 / 81.25), "treat none", True],
        ["c", "study", "prevalence", "above", approx(23.25 / 43.75), "treat all", True],
    ]


def test_why_the_most_probably_best_is_not_recommended():
    p = 0.212
    clinic = worked.CLINIC | {"prevalence": p}
    own = scenario("c", programmes.in_memory(PAIR, {"design": "case-control", "scenarios": {"c": clinic}}))
    drawn = {rule: worked.loss(rule, p=p, cells=worked.draws()) for rule in worked.RULES}
    lost = {rule: loss - np.min(list(drawn.values()), axis=0) for rule, loss in drawn.items()}
    advised, likeliest = worked.best(p=p), max(lost, key=lambda rule: np.mean(lost[rule] == 0))
    assert advised == own.row["strategy"] != likeliest
    says(
        paragraph(own, SURE).partition("for the tests. ")[2].partition(" A simpler")[0],
        f"The chance that it is truly the best strategy is #%. A higher chance, #%, goes to {likeliest}, but "
        "that costs more when it is wrong: it then loses # a person against the best, on average, where the "
        "advice loses #. So the advice has the lower expected loss, by #.",
        *(100 * np.mean(lost[rule] == 0) for rule in (advised, likeliest)),
        *(lost[rule][lost[rule] > 0].mean() for rule in (likeliest, advised)),
        worked.loss(likeliest, p=p) - worked.loss(advised, p=p),
        rel=0.03,
    )


def test_no_lower_loss_is_claimed_for_advice_that_is_only_simpler():
    view = worked.view("pair")
    rival = {"p_best": 0.99, "total_loss": worked.scenario("pair").best["total_loss"] - 1e-4}
    ranking = [row | rival if row["strategy"] == "A OR B" else row for row in view.tables["ranking"]]
    told = paragraph(scenario("clinic", replace(view, tables=view.tables | {"ranking": ranking})), SURE)
    assert "goes to A OR B, but their expected losses cannot be told apart" in told and "lower" not in told


def test_the_chance_of_being_best_says_among_which_and_is_on_its_curve():
    assert "best strategy within the budget is" in paragraph(worked.scenario("budget"), SURE)
    for own in map(worked.scenario, ("pair", "budget", "triple")):
        curve = own.rows("acceptability", strategy=own.row["strategy"])
        (here,) = [row["p_best"] for row in curve if row["threshold"] == approx(own.row["threshold"])]
        assert here == approx(own.best["p_best"], abs=0.02)


def test_the_caution_names_the_tornados_longest_bars_and_counts_the_rest():
    for own in map(scenario, SCENARIOS):
        bars = sorted(own.rows("robustness", overturns=True), key=lambda row: -row["regret"])
        caution = own.row["caution"] or ""
        named = sorted(
            (row for row in bars if f"{row['change']} (" in caution),
            key=lambda row: caution.find(row["change"]),
        )
        assert [row["regret"] for row in named] == approx([row["regret"] for row in bars[: len(named)]])
        more = re.findall(r"\) or (\d+) more", caution)
        assert len(named) <= 4 and len(named) + sum(map(int, more)) == len(bars)


def test_an_own_strategy_that_the_search_has_too_is_called_the_same():
    assert "“now” does the same as B AND A." in paragraph(programmes.scenario("cheapest"), "Bear in mind:")
    assert "the same as" not in str(answers.compose(programmes.scenario("own")))
