"""The page for a meeting, a scenario's own words, and the explorer with targets."""

import re
import shutil

import numpy as np
import pytest
from playwright.sync_api import sync_playwright
from pytest import approx
from report import worked
from report.programmes import ODD, SCENARIOS, scenario, view
from report.worked import says

from screening.report import pages, sections, summary
from screening.report.scenario import answers, headcounts, meeting, scorecard
from screening.report.tables import catalogue

PROGRAMMES = [name for name in SCENARIOS if name != "plain"]


def table(name):
    return {line.name.text: line.cells for _, lines in meeting.build(scenario(name)).groups for line in lines}


def numbers(cells):
    return [int(cell.text.strip("€").replace(",", "")) for cell in cells[:2]]


def test_today_stands_beside_the_recommended_in_whole_donations():
    shown = table("bank")
    assert meeting.build(scenario("bank")).headings[:2] == [
        ("Today", "A", None),
        ("Recommended", "A OR B", None),
    ]
    sensitivity, specificity = np.array([worked.accuracy("A"), worked.accuracy("A OR B")]).T
    second_tests = 2000 * (1 - sensitivity[0]) + 98_000 * specificity[0]
    wanted = {
        "Cases found": 2000 * sensitivity,
        "Cases missed": 2000 * (1 - sensitivity),
        "False alarms": 98_000 * (1 - specificity),
        "Rightly cleared": 98_000 * specificity,
        "Kits of A": [100_000, 100_000],
        "Kits of B": [0, second_tests],
        "Cost of testing": [130_000, 130_000 + 2.3 * second_tests],
    }
    for name, values in wanted.items():
        assert numbers(shown[name]) == approx(values, abs=1), name
    changes = [shown[name][2].text for name in ("Cases found", "Cases missed", "Kits of A")]
    assert changes == ["183 more", "183 fewer", "the same"]
    found = 2000 * worked.accuracy("A", worked.draws())[0]
    says(shown["Cases found"][0].below, "# to #", *worked.summarised(found)[1:], rel=0.01)
    assert [(cell.text, cell.met) for cell in shown["Cases that are found"]] == [
        ("86.6%", False),
        ("95.8%", True),
    ]


def test_a_change_that_the_targets_force_is_not_said_to_save():
    def loss(rule, cells):
        sensitivity, specificity = worked.accuracy(rule, cells)
        second = cells @ (np.ones(4) * worked.RULES[rule][2]) @ [2000, 98_000]
        return 2000 * (1 - sensitivity) * 900 + 98_000 * (1 - specificity) * 40 + 2.3 * second

    says(
        meeting.build(scenario("bank")).verdict.replace("000 ", " thousand ").replace("000)", " thousand)"),
        "“A” misses the targets, and the recommended strategy meets them. Changing from “A” raises the total "
        "loss by €#, thousand for every 100, thousand donations (likely between €#, thousand and €#, "
        "thousand). The chance that the change lowers the total loss is under 1%.",
        *worked.summarised(loss("A OR B", worked.draws()) - loss("A", worked.draws())) / 1000,
        rel=0.04,
    )


def test_without_losses_the_change_is_in_the_cost_of_testing():
    assert meeting.build(scenario("cheapest")).verdict.startswith(
        "Changing from “now” lowers the cost of testing"
    )
    assert "Total loss" not in table("cheapest")


@pytest.mark.parametrize("name", PROGRAMMES)
def test_whole_numbers_add_up_and_stay_by_the_expected_ones(name):
    own = scenario(name)
    for strategy in {row["strategy"] for row in own.rows("outcomes")}:
        count = headcounts.count_people(own, strategy)
        assert sum(count.actions.values()) == count.steps[0]["people"] == own.people
        assert count.steps[0]["cases"] == round(own.people * own.row["prevalence"])
        for row in own.rows("outcomes", strategy=strategy):
            if row["item"] != "testing cost":
                assert abs(count.items[row["item"]] - row["count"]) < (2 if "tests" in row["item"] else 1)
        for test in "AB":
            given = sum(step["people"] for step in count.steps if step["test"] == test)
            assert count.items[f"tests of {test}"] == given


def test_apportioning_keeps_the_total_and_moves_no_number_by_one():
    for expected in np.random.default_rng(0).exponential(3, (200, 6)):
        whole = headcounts.apportion(list(expected), round(expected.sum()))
        assert sum(whole) == round(expected.sum()) and np.abs(whole - expected).max() < 1


@pytest.mark.parametrize(
    ("value", "least", "text", "met"),
    [(0.98996, 0.99, "98.996%", False), (0.99994, 0.99993, "99.994%", True), (None, 0.5, "undefined", False)],
)
def test_a_value_is_not_rounded_across_its_target(value, least, text, met):
    assert scorecard.against(value, least)[::2] == (text, met)


def test_if_nothing_meets_the_targets_nothing_is_called_recommended():
    own = scenario("never")
    assert [heading.text for heading in meeting.build(own).headings] == [
        "Today",
        "Nearest to the targets",
        "Change",
    ]
    assert not meeting.build(own).verdict
    assert list(summary.advice_sentences(own.row, own.view.entry.settings)) == [answers.compose(own).advice]


def test_giving_no_test_is_not_said_to_miss_a_target_that_it_meets():
    assert meeting.build(scenario("assured")).verdict.startswith("“treat all” gives no test")
    assert [cell.met for cell in table("assured")["Cases that are found"]] == [True, True]
    assert [cell.met for cell in table("assured")["Chance that every target truly holds"]] == [None, True]


def test_the_terminal_tells_the_targets_and_the_difference():
    own = scenario("bank")
    *_, targets, difference = summary.advice_sentences(own.best | own.row, own.view.entry.settings)
    met = np.mean(worked.accuracy("A OR B", worked.draws())[0] >= 0.93)
    says(targets, "It meets the targets (chance: #%).", 100 * met, rel=0.02)
    assert difference == "Against “A”, the loss is €2.73 a donation more (chance of less: under 1%)."


def test_the_regions_never_speak_against_the_targets():
    assert (
        "the best is" in dict(answers.compose(scenario("plain")).paragraphs)["What would change the answer?"]
    )
    successors = re.findall(r"the best is (.*?)[.;] ", str(answers.compose(scenario("bank"))))
    assert set(successors) == {"to discard every donation"}  # which meets a target of sensitivity
    titles = [table.title for table in catalogue.scenario_tables(scenario("bank"))]
    assert "Where each strategy is best, if the targets are ignored" in titles


@pytest.mark.parametrize("name", ["bank", "plain"])
def test_a_blood_bank_reads_of_donations_and_euros(name):
    own = scenario(name)
    printed = " ".join(summary.advice_sentences(own.best | own.row, own.view.entry.settings))
    assert f"Expected loss €{own.best['total_loss']:.2f} a donation" in printed
    shown = [(one.title, one.headings, one.rows) for one in catalogue.scenario_tables(own)]
    text = str([printed, answers.compose(own), shown]).lower()
    assert f"{own.people:,} donations" in text and own.people == SCENARIOS[name]["people"]
    assert not [word for word in ("treat", "person", "people") if word in text]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not installed")
    path = tmp_path_factory.mktemp("meeting") / "page.html"
    section = sections.build(view(), sections.FigureFolder(path.parent, embed=False))
    pages._render("dataset.html.j2", path, section=section, level="95%", root="")
    with sync_playwright() as playwright:
        page, trouble = playwright.chromium.launch(executable_path=browser).new_page(), []
        page.on("pageerror", lambda error: trouble.append(str(error)))
        page.goto(path.as_uri())
        page.click("#open-all")
        yield page
    assert not trouble


def explored(page, name):
    section = page.locator("section.answer").nth(list(SCENARIOS).index(name))
    section.locator(".explorer td").first.wait_for()
    return section


@pytest.mark.slow
def test_the_explorer_picks_the_cheapest_that_meets_the_targets(page):
    section = explored(page, "cheapest")
    for p, price, wanted in ((0.02, 1.3, "A AND B"), (0.02, 9, "now"), (0.2, 1.3, "A"), (0.001, 1.3, None)):
        section.locator("input[name=prevalence]").fill(f"{100 * p:g}")
        section.locator("input[name='A: price']").fill(str(price))
        ending = f"the targets is: {wanted}" if wanted else "no strategy here meets the targets."
        assert section.locator(".verdict").inner_text().endswith(ending)
        shown = section.locator(".explorer td:first-child").all_inner_texts()
        for rule in ("A", "A AND B", "A OR B"):
            sensitivity, specificity = worked.accuracy(rule)
            ppv = p * sensitivity / (p * sensitivity + (1 - p) * (1 - specificity))
            assert rule + " (misses targets)" * bool(ppv < 0.3) in shown


def test_the_explorer_agrees_with_the_advice_or_says_why_not(page):
    assert explored(page, "bank").locator(".verdict").inner_text().endswith("is: A OR B")
    assert "no strategy here" in explored(page, "never").locator(".verdict").inner_text()
    assert "ignores the assurance of 95%" in explored(page, "assured").locator(".verdict").inner_text()


def test_users_words_stay_text(page):
    section = explored(page, "own")
    for part in (".compared thead", ".compared tbody", ".explorer thead", ".explorer tbody", ".controls"):
        assert ODD in section.locator(part).first.inner_text()
    assert "x" not in section.locator("b").all_inner_texts()


def test_harms_are_not_shown_as_money_that_is_paid():
    shown = table("harmful")
    assert "Cost of testing" not in shown
    assert numbers(shown["Cost and harm of testing"])[0] == approx(scenario("harmful").people * (1.3 + 1))
