"""The report in a real browser, and the workbook."""

import json
import shutil
from xml.etree import ElementTree

import pytest
from helpers import PAIR, analyse, command, published, row, rows, write
from playwright.sync_api import sync_playwright
from pytest import approx
from python_calamine import CalamineWorkbook

from screening.report.numbers import interval
from screening.report.pages import MOST_IN_ONE_FILE
from screening.tables import TABLES

HOSTILE = "=</script><img src=x onerror=alert(1)> $x^$ & {{7*7}}"
CLINIC = {
    "prevalence": 0.1,
    "threshold": 0.2,
    "losses": {"false_negative": 100, "true_positive": 5, "true_negative": 1},
    "costs": {"A": 0.5, "B": 1},
    "follow_up_costs": {"B": 1.4},
    "simultaneous_costs": {"A + B": 1.2},
}
ACTIONS = {
    "prevalence": 0.2,
    "actions": {HOSTILE: {"diseased": 1, "healthy": 9}, "wait": {"diseased": 20, "healthy": 0}},
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    files = {
        "pair.csv": PAIR,
        "pair.yaml": json.dumps({"scenarios": {"clinic": CLINIC}}),
        "odd.csv": PAIR.replace("A,B", f"{HOSTILE},B"),
        "odd.yaml": json.dumps({"title": HOSTILE, "source": HOSTILE, "scenarios": {HOSTILE: ACTIONS}}),
        "bad.csv": f"tp,fp,fn,tn\n{HOSTILE},1,2,3",
    }
    folder = write(tmp_path_factory.mktemp("report"), {f"data/{name}": text for name, text in files.items()})
    command("run", folder)
    return folder


@pytest.fixture
def page():
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        page, trouble = playwright.chromium.launch(executable_path=browser).new_page(), []
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(str(what)))
        page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))
        yield page
    assert not trouble


def visit(page, project, tmp_path):
    """The file by itself, as it arrives by email."""
    page.goto(shutil.copyfile(project / "results/latest/report.html", tmp_path / "report.html").as_uri())


def test_refusals_come_first_and_users_text_stays_text(page, project, tmp_path):
    visit(page, project, tmp_path)
    assert page.locator("h2").first.inner_text().startswith("Refused") and HOSTILE in page.inner_text(
        ".alert"
    )
    assert page.inner_text("#d-odd h2") == HOSTILE
    page.click("#d-odd .explorer summary")
    page.wait_for_selector("#d-odd .explorer td")
    assert HOSTILE in page.inner_text("#d-odd .explorer tbody")
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth && image.alt)")


def test_the_answer_is_given_for_a_thousand_people(page, project, tmp_path):
    visit(page, project, tmp_path)
    best = row(published(project, "ranking"), dataset="pair", recommended=True)
    shown = [float(text.replace(",", "")) for text in page.locator("#d-pair .outcomes b").all_inner_texts()]
    wanted = [100 * best.sensitivity, 100 * (1 - best.sensitivity), 900 * (1 - best.specificity)]
    assert shown == approx([*wanted, 1000 * best.tests_per_person, 1000 * best.testing_cost], rel=0.04)


def test_the_explorers_numbers_equal_the_pipelines(page, project, tmp_path):
    visit(page, project, tmp_path)
    page.focus("#d-pair .explorer summary")
    page.keyboard.press("Enter")
    for prevalence, threshold, price in ((0.1, 0.2, 0.5), (0.45, 0.05, 2), (0.01, 0.6, 0)):
        for name, value in (
            ("prevalence", 100 * prevalence),
            ("threshold", 100 * threshold),
            ("A: price", price),
        ):
            page.fill(f"#d-pair input[name='{name}']", f"{value:g}")
        moved = CLINIC | {"prevalence": prevalence, "threshold": threshold, "costs": {"A": price, "B": 1}}
        wanted = analyse(PAIR, scenarios={"s": moved})["ranking"].query("strategy != 'adaptive'")
        cells = page.locator("#d-pair .explorer tbody tr").evaluate_all(
            "(rows) => rows.map((r) => [r.cells[0].textContent, +r.cells[1].title])"
        )
        shown = {name: total for name, total in cells if name != "adaptive"}
        assert list(shown) == list(wanted.strategy[: len(shown)])
        assert list(shown.values()) == approx(list(wanted.total_loss[: len(shown)]), rel=1e-9)
    before = page.inner_text("#d-pair .verdict")
    page.locator("#d-pair input[type=range]").first.press("End")
    assert page.inner_text("#d-pair .verdict") != before


def test_a_phone_needs_no_sideways_scrolling(page, project, tmp_path):
    page.set_viewport_size({"width": 360, "height": 700})
    visit(page, project, tmp_path)
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
    page.wait_for_selector("#d-pair .legend li")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_many_datasets_get_a_searchable_index(page, tmp_path):
    files = {f"data/site-{i}.csv": f"tp,fp,fn,tn\n{i},1,2,9" for i in range(MOST_IN_ONE_FILE + 1)}
    command("run", write(tmp_path, files | {"screening.yaml": "figures: false"}))
    page.goto((tmp_path / "results/latest/report.html").as_uri())
    page.fill("#search", "site-37")
    page.click(".contents li:visible a")
    assert page.inner_text("article h2") == "site-37"


def test_figures_hold_users_text_as_text(project):
    figure = ElementTree.parse(project / "results/latest/figures/odd/accuracy.svg")
    assert "</script><img" in "".join(figure.getroot().itertext())


def test_the_workbook_has_every_table_and_a_dictionary(project):
    book = CalamineWorkbook.from_path(project / "results/latest/results.xlsx")
    assert book.sheet_names == ["dictionary", *TABLES]
    header, *cells = book.get_sheet_by_name("ranking").to_python()
    ranking = published(project, "ranking")
    assert [line[header.index("total_loss")] for line in cells] == approx(list(ranking.total_loss))
    assert cells[0][1] == HOSTILE and set(rows(ranking, dataset="odd").scenario) == {f"'{HOSTILE}"}


@pytest.mark.parametrize(
    ("numbers", "shown"),
    [
        ((0.989, 0.949, 0.999999), "98.9% (94.9 to 100)"),
        ((0.00003, 0.00001, 0.00009), "0.0030% (0.0010 to 0.0090)"),
        ((-0.0855, -0.12, -1e-9), "−9% (−12 to 0)"),
        ((0.997, None, None), "99.7%"),
    ],
)
def test_numbers_are_rounded_to_what_their_interval_supports(numbers, shown):
    assert interval(*numbers) == shown
