"""Each sentence of a scenario's answer and of its page for a meeting, on each side of its condition."""

import pytest
from report.by_hand import TARGETS, best, cases, estimated, ranked, scenario, term

from screening.report.scenario import answers, headcounts, meeting, scorecard

UNSURE = {"lower": 0.05, "upper": 0.2}
TERMS = [term("A", 0.8, 0.9), term("treat none", 0, 1, 0), term("treat all", 1, 0, 0)]


@cases(
    "columns, expected",
    saves=({"inb": 3, "inb_lower": 1, "inb_upper": 7}, "saves 3 (1 to 7)"),
    breaks_even=({"inb": 0}, "saves 0"),
    loses=({"inb": -3, "inb_lower": -7, "inb_upper": 1}, "loses 3 (−1 to 7)"),
    loses_exactly=({"inb": -0.5}, "loses 0.5"),
    gives_no_test=({"inb": 0, "tests_per_person": 0}, None),
)
def test_what_testing_saves(columns, expected):
    own = scenario(ranking=[best(p_best=0.5, **columns)])
    told = [text for text in answers._certainty(own, own.best) if text.startswith("Against")]
    assert told == [f"Against not testing, it {expected} a person, after paying for the tests."] * bool(
        expected
    )


@cases(
    "given, expected",
    exact=({}, {"as exact"}),
    exact_targets=({"asked": TARGETS}, {"as exact"}),
    unsure=({"row": UNSURE}, {"best strategy is 60%"}),
    targets=({"row": UNSURE, "asked": TARGETS}, {"targets is 90%", "meet them is 60%"}),
    no_losses=({"row": UNSURE, "losses": False}, {"targets is 90%"}),
    budget_of_zero=({"row": UNSURE | {"budget": 0}}, {"budget is 60%"}),
    no_search=({"row": UNSURE, "asked": {"search": False, "strategies": {"mine": "A"}}}, {"compared is 60%"}),
)
def test_which_chances_are_told(given, expected):
    own = scenario(**given, ranking=[best(inb=1, p_best=0.6, p_meets_targets=0.9)])
    text = " ".join(answers._certainty(own, own.best))
    phrases = [f"{words} is 60%" for words in ("best strategy", "meet them", "budget", "compared")]
    assert {one for one in (*phrases, "as exact", "targets is 90%") if one in text} == expected
    assert ("Against not testing" in text) == given.get("losses", True)


@cases(
    "chance, loss, expected",
    remote=(0.049, 6, None),
    just_worth_naming=(0.05, 6, "Its nearest rival is B, with 5%."),
    higher_but_printed_alike=(0.204, 6, "Its nearest rival is B, with 20%."),
    equal_losses=(0.5, 5, "cannot be told apart"),
    dearer_when_wrong=(0.5, 6, "loses 8 a person against the best, on average, where the advice loses 3.75."),
)
def test_the_nearest_rival(chance, loss, expected):
    rows = [
        ranked("over", total_loss=0),
        ranked("C", p_best=0.0, total_loss=4),
        best(p_best=0.2, total_loss=5),
    ]
    rows.append(ranked("B", p_best=chance, total_loss=loss))
    own = scenario(ranking=rows, information=[{"measure": "evpi", "estimate": 2}])
    _, *rival = answers._chance_of_being_best(own, own.best)
    assert [expected in text for text in rival] == [True] * bool(expected)


def limit(side, value, strategy, axis="prevalence", exact=True):
    return {"axis": axis, "side": side, "value": value, "strategy": strategy, "exact": exact}


DRAWN = "If p is below 3.03%, the best is to treat nobody; if it is above 52.9%, "
SOONER = f"{DRAWN}it is beaten by the choice to treat everybody."


@cases(
    "terms, limits, expected",
    as_drawn=(3, [limit("above", 22.5 / 42.5, "treat all")], [f"{DRAWN}the best is to treat everybody."]),
    sooner=(3, [limit("above", 0.4, "B")], [SOONER, "B does better already where p is above 40%."]),
    never=(
        1,
        [limit("above", 1, None), limit("above", 0.4, "B", "threshold")],
        ["No value of p makes another of the strategies worked out the best."],
    ),
    tree_on_both_sides=(
        1,
        [limit("below", 0.05, "adaptive"), limit("above", 0.4, "adaptive")],
        ["a decision tree does better where p is below 5% or above 40%."],
    ),
    other_actions=(1, [limit("above", 0.4, "A")], ["A with other actions does better where p is above 40%."]),
)
def test_switch_points_that_the_figures_do_not_show(terms, limits, expected):
    told = answers._switches(scenario(loss_terms=TERMS[:terms], limits=limits), "prevalence", "p")
    assert [text.removeprefix("Not shown in the figures, ") for text in told] == expected


@cases(
    "asked, row, exact, expected",
    all_exact=({}, {}, [True, True], set()),
    one_inexact=({}, {}, [True, False], {"sooner"}),
    no_limits=({}, {}, [], {"sooner"}),
    no_search=({"search": False, "strategies": {"mine": "A"}}, {}, [], {"were sought"}),
    assurance=({"targets": {"ppv": 0.4, "assurance": 0.9}}, {}, [], {"Other targets"}),
    budget_of_zero=({}, {"budget": 0, "caution": "Mind."}, [True], {"budget is 0", "Mind."}),
)
def test_what_else_would_change_the_answer(asked, row, exact, expected):
    own = scenario(asked, row, loss_terms=TERMS, limits=[limit("above", 1, None, exact=one) for one in exact])
    text = " ".join(answers._what_would_change(own))
    assert {
        one for one in ("sooner", "were sought", "Other targets", "budget is 0", "Mind.") if one in text
    } == expected
    assert "threshold is 20%" in text and ("If the treatment threshold is" in text) == (
        "targets" not in asked
    )


@cases(
    "given, evpi, evppi, starts",
    exact=({}, 2, 1, []),
    no_losses=({"row": UNSURE, "losses": False}, 2, 1, []),
    a_thousandth=({"row": UNSURE}, 1, 1, ["Hardly:"]),
    more=({"row": UNSURE}, 1.01, 0.5, ["Perfect", "The"]),
    nothing_alone=({"row": UNSURE}, 2, 0, ["Perfect"]),
    targets=({"row": UNSURE, "asked": TARGETS}, 1, 1, ["Hardly:", "That"]),
)
def test_whether_more_evidence_is_worth_having(given, evpi, evppi, starts):
    rows = [
        {"measure": "evppi", "subject": "costs", "estimate": evppi},
        {"measure": "evpi", "estimate": evpi},
    ]
    own = scenario(**given, ranking=[best(total_loss=1000)], information=rows)
    assert [text.split()[0] for text in answers._information(own, 1000)] == starts


def test_only_the_first_six_tests_with_all_their_values_are_explained():
    values = {"ppv": 0.25, "npv": 0.95, "positive_rate": 0.2}
    rows = [estimated(value, test=test, measure=m) for test in "ABCDEFGH" for m, value in values.items()]
    rows[0]["estimate"] = None
    rows.append(estimated(0.9, test="B", measure="ppv", method="classical"))
    found = answers.compose(scenario({"losses": None}, {"note": "Mind."}, predictive_values=rows)).paragraphs
    assert [heading for heading, _ in found] == [*(f"{test}:" for test in "BCDEFG"), "Bear in mind:"]
    assert found[0][1].endswith("expect 50 cases found, 40 missed and 150 false alarms.")


@pytest.mark.parametrize(("note", "paragraphs"), [(None, []), ("Mind.", [("Bear in mind:", "Mind.")])])
def test_without_a_recommendation_only_the_note_is_added(note, paragraphs):
    assert answers.compose(scenario({}, {"note": note}, ranking=[ranked("A")])) == (
        "Do so.",
        "",
        [],
        paragraphs,
    )


def test_two_own_strategies_that_are_alike_are_told_once():
    terms = [term(name, 0.8, 0.9) for name in ("mine", "yours")]
    own = scenario({"strategies": {"mine": "A", "yours": "A"}}, loss_terms=terms)
    assert list(answers._equivalents(own)) == ["In the ranking, “mine” does the same as “yours”."]


def changing(today=None, advice=None, asked=None, outcomes=None, **given):
    rows = [best(**{"difference": 0, "p_better": 0.7} | (advice or {})), ranked("B", **today or {})]
    counted = outcomes or [{"strategy": name} for name in "AB"]
    return scenario(
        {"compare_with": "B", "people": 100} | (asked or {}), ranking=rows, outcomes=counted, **given
    )


@cases(
    "limits, expected",
    exact=((-2, None, None), "lowers the total loss by 200 for every 100 people."),
    surely_lower=((-2, -3, -1), "(likely between 100 and 300)."),
    from_zero=((2, 0, 3), "(likely between 0 and 300)."),
    perhaps_higher=((-2, -3, 1), "(it could be from 100 higher to 300 lower)."),
    perhaps_lower=(
        (0.5, -1, 3),
        "raises the total loss by 50 for every 100 people (it could be from 100 lower to 300 higher).",
    ),
    same=((0, None, None), "leaves the total loss the same."),
)
def test_the_change_from_today(limits, expected):
    advice = dict(zip(("difference", "difference_lower", "difference_upper"), limits, strict=True))
    change, *chance = meeting._verdict(changing(advice=advice))
    assert change.endswith(expected)
    assert chance == ["The chance that the change is for the better is 70%."] * (limits[1] is not None)


@cases(
    "today, losses, expected",
    misses=({"meets_targets": False}, True, ["misses the"]),
    misses_and_dear=({"meets_targets": False, "within_budget": False}, True, ["misses the", "is over"]),
    no_test=({"meets_targets": False, "tests_per_person": 0}, False, ["gives no"]),
)
def test_why_today_will_not_do(today, losses, expected):
    *reasons, _, chance = meeting._verdict(changing(today, {"difference_lower": 0}, TARGETS, losses=losses))
    assert [" ".join(text.split()[1:3]) for text in reasons] == expected
    assert f"change lowers the {'total loss' if losses else 'cost of testing'} is" in chance


def test_a_verdict_needs_a_baseline_and_a_recommendation():
    assert not list(meeting._verdict(changing(asked={"compare_with": None})))
    assert not list(meeting._verdict(changing(row={"strategy": None})))
    assert list(meeting._verdict(changing(asked={"compare_with": "A"}))) == [
        "Keep “A”: no change is recommended."
    ]


@cases(
    "row, ranges, fractions",
    none=({"count": 0}, False, False),
    one=({"count": 1, "lower": 0}, True, False),
    half=({"count": 0.5}, False, True),
    half_a_euro=({"count": 0.5, "item": "testing cost"}, False, False),
    not_compared=({"count": 0.5, "lower": 0, "strategy": "C"}, False, False),
)
def test_the_footnote(row, ranges, fractions):
    text = " ".join(
        meeting._footnote(changing(outcomes=[{"strategy": "B", "count": 5}, {"strategy": "A"} | row]))
    )
    assert ("chance of 95%" in text, "less than one" in text) == (ranges, fractions)


@cases(
    "lower, upper, whole, limits, change",
    plain=(0, 7.6, 5, "0 to 8", "2 more"),
    widened_down=(2.6, 4, 2, "2 to 4", "1 fewer"),
    widened_up=(1, 2.4, 3, "1 to 3", "the same"),
    no_width=(2.9, 3.1, 3, "", "the same"),
)
def test_a_range_holds_its_whole_number(lower, upper, whole, limits, change):
    own = changing(
        outcomes=[
            {"strategy": "B", "item": "i"},
            {"strategy": "A", "item": "i", "lower": lower, "upper": upper},
        ]
    )
    counts = [headcounts.Headcount([], {}, {"i": number}) for number in (3, whole)]
    assert [cell[:2] for cell in meeting._counted(own, counts, "i", True)] == [
        ("3", ""),
        (str(whole), limits),
        (change, ""),
    ]


@pytest.mark.parametrize(("after", "change"), [(200.2, "the same"), (200.6, "1 more"), (150, "50 less")])
def test_a_change_in_money_is_that_of_the_amounts_shown(after, change):
    rows = [
        {"strategy": name, "item": "testing cost", "count": n} for name, n in (("B", 200.4), ("A", after))
    ]
    (line,) = meeting._money(changing(outcomes=rows, losses=False), True)
    assert line.cells[-1].text == change


def outcomes(strategy, kits):
    items = (
        "true positives",
        "false negatives",
        "false positives",
        "true negatives",
        "tests of A",
        "tests of B",
    )
    counts = zip((*items, "testing cost"), (7.6, 2.4, 9.3, 80.7, *kits, 50), strict=True)
    return [{"strategy": strategy, "item": item, "count": count} for item, count in counts]


@pytest.mark.parametrize(("today", "has_change"), [("B", True), (None, False)])
def test_a_meeting_has_the_kits_that_are_used_and_the_other_strategies_apart(today, has_change):
    rows = [best(total_loss=1, difference=0), ranked("B", total_loss=2), ranked("C", total_loss=2)]
    rows.append(ranked("mine", total_loss=3, within_budget=False))
    counted = [*outcomes("A", (99.6, 0)), *outcomes("B", (0, 0)), *outcomes("mine", (0, 100))]
    asked = {"compare_with": today, "people": 100, "strategies": {"mine": "B"}}
    found = meeting.build(scenario(asked, ranking=rows, outcomes=counted))
    happens, takes = dict(found.groups).values()
    assert [line.cells[0].text for line in happens] == ["8", "2", "9", "81"]
    assert [line.name.text for line in takes] == ["Kits of A", "Cost of testing", "Total loss"]
    assert [cell.text for cell in takes[0].cells] == (
        ["0", "100", "100 more"] if has_change else ["100", "0"]
    )
    assert {len(found.headings), *(len(line.cells) for line in happens + takes)} == {2 + has_change}
    (other,) = found.others
    assert (other.name.below, [cell.text for cell in other.cells]) == (
        "Over budget",
        ["8", "2", "9", "50", "300"],
    )


@pytest.mark.parametrize(("expected", "kits"), [(10.4, {"tests of A": 11}), (20, {})])
def test_kits_follow_the_chart_only_if_it_shows_them_all(expected, kits):
    steps = [{"test": "A", "share": 0.052, "people": people} for people in (5, 6)]
    steps.append({"test": "A", "share": None, "people": 0})
    assert headcounts._kits(steps, {"tests of A": expected}, 100) == kits


@cases(
    "assurance, row, columns, expected",
    exact=(None, {}, {}, []),
    unsure=(None, UNSURE, {"p_meets_targets": 0.5}, [("50%", None)]),
    just_assured=(0.9, UNSURE, {"p_meets_targets": 0.9}, [("90%", True)]),
    every_draw=(0.9, UNSURE, {"p_meets_targets": 1}, [("over 99%", True)]),
    no_draw=(0.9, UNSURE, {"p_meets_targets": 0}, [("under 1%", False)]),
    known=(0.9, {}, {"p_meets_targets": 1}, [("100%", True)]),
    no_test=(0.9, {}, {"tests_per_person": 0}, [("–", None)]),
    budget_of_zero=(None, {"budget": 0}, {"within_budget": False}, [("", False)]),
)
def test_the_scorecard(assurance, row, columns, expected):
    targets = {"sensitivity": 0.8, "specificity": 0.5, "ppv": 0.5, "assurance": assurance}
    rows = [best(sensitivity=0.8, specificity=0.0, **columns)]
    own = scenario({"targets": targets}, row, False, ranking=rows, outcomes=[{"strategy": "A"}])
    cells = [(line.cells[0].text, line.cells[0].met) for line in scorecard.lines(own)]
    assert cells == [("80%", True), ("0%", False), ("undefined", False), *expected]
