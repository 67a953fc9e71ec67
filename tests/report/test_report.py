"""The report in a real browser, and the workbook."""

import json
import shutil
from xml.etree import ElementTree

import duckdb
import pytest
from helpers import PAIR, analyse, command, published, row, rows, write
from playwright.sync_api import expect, sync_playwright
from pytest import approx
from python_calamine import CalamineWorkbook
from report import programmes

from screening.messages.numbers import proportion
from screening.report import methods, pages, sections
from screening.report.pages import MOST_IN_ONE_FILE
from screening.storage.views import views
from screening.tables import TABLES

pytestmark = pytest.mark.slow  # these rest on whole runs of the pipeline

HOSTILE = "=</script><img src=x onerror=alert(1)> $x^$ & {{7*7}}"
LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 700}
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
        "warned/a.csv": "tp,fp,fn,tn\n9,1,2,9",
        **{f"warned/{name}.unknown": name for name in "bcd"},
        "bad.csv": f"tp,fp,fn,tn\n{HOSTILE},1,2,3",
    }
    folder = write(tmp_path_factory.mktemp("report"), {f"data/{name}": text for name, text in files.items()})
    command("run", folder)
    return folder


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    with browser.new_page(viewport=LAPTOP) as page:
        trouble = []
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
    page.set_viewport_size(PHONE)
    visit(page, project, tmp_path)
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
    page.wait_for_selector("#d-pair .legend li")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def visit_programmes(page, tmp_path):
    """One dataset with eight scenarios."""
    section = sections.build(programmes.view(), sections.FigureFolder(tmp_path, embed=False))
    pages._render("dataset.html.j2", tmp_path / "page.html", section=section, level="95%", root="")
    page.goto((tmp_path / "page.html").as_uri())


def each(page, selector, expression):
    return page.locator(selector).evaluate_all(f"(parts) => parts.map((part) => {expression})")


def test_one_screen_holds_a_datasets_answer_and_the_contents_mark_it(page, project, tmp_path):
    visit(page, project, tmp_path)
    page.click("nav a[href='#d-pair']")
    expect(page.locator("nav [aria-current]")).to_have_text("pair")
    for part in (".advice", "b:text('How sure')", "b:text('What would')", "figure.beside", "> .folds"):
        expect(page.locator(f"#d-pair {part}")).to_be_in_viewport(ratio=0.99)
    page.evaluate("document.querySelector('#d-odd').scrollIntoView()")
    expect(page.locator("nav [aria-current]")).to_have_text(HOSTILE)
    expect(page.locator("nav [aria-current]")).to_be_in_viewport()


def test_folded_warnings_are_counted_and_a_link_opens_them(page, project, tmp_path):
    visit(page, project, tmp_path)
    count = len(rows(published(project, "problems"), dataset="warned"))
    for place in ("nav", "#d-warned"):
        expect(page.locator(place).get_by_text(f"{count} warnings")).to_be_visible()
    expect(page.locator("#w-warned li:visible")).to_have_count(0)
    page.goto(f"{page.url}#w-warned")
    expect(page.locator("#w-warned li:visible")).to_have_count(count)


def test_many_scenarios_fit_a_screen_and_each_caution_has_a_sign(page, tmp_path):
    visit_programmes(page, tmp_path)
    height = page.locator("article").bounding_box()["height"]
    cautions = [bool(row["caution"] or row["note"]) for row in programmes.view().tables["scenarios"]]
    assert height <= LAPTOP["height"] and len(set(cautions)) == 2
    assert each(page, ".scenario > summary", "!!part.querySelector('.flag')") == cautions
    expect(page.get_by_text(f"{sum(cautions[5:])} with a caution")).to_be_visible()
    page.click("#open-all")
    assert all(each(page, "main details", "part.open"))
    for size in (LAPTOP, PHONE):  # a number cut short would read as another
        page.set_viewport_size(size)
        assert not any(each(page, ".beside .scroll", "part.scrollWidth > part.clientWidth"))
    page.set_viewport_size(LAPTOP)
    page.click("#fold-all")
    assert page.locator("article").bounding_box()["height"] == height


def test_the_contents_and_the_folds_need_no_script(browser, project, tmp_path):
    with browser.new_page(viewport=PHONE, java_script_enabled=False) as page:
        visit(page, project, tmp_path)
        page.locator(".menu summary").press("Enter")
        expect(page.locator("button:visible")).to_have_count(0)
        page.locator("nav a[href='#d-pair']").press("Enter")
        expect(page.locator("#d-pair h2")).to_be_in_viewport()
        page.locator("#d-pair summary:has-text('In detail')").press("Enter")
        expect(page.locator("#d-pair").get_by_text("All strategies")).to_be_visible()


def test_paper_has_everything_whole_and_no_furniture(page, project, tmp_path):
    page.set_viewport_size({"width": 688, "height": 1000})  # A4, less the margins
    visit(page, project, tmp_path)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    whole = "part.checkVisibility() && part.getBoundingClientRect().right <= 688"
    assert set(each(page, "main :is(img, table, li):not(.explorer *)", whole)) == {True}
    assert set(each(page, "nav, button, .skip, .explorer", "part.checkVisibility()")) == {False}


def test_the_keyboard_skips_the_contents_and_never_lands_under_them(page, project, tmp_path):
    page.set_viewport_size(PHONE)
    visit(page, project, tmp_path)
    page.keyboard.press("Tab")
    expect(page.locator(".skip")).to_be_in_viewport()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    expect(page.locator("main summary").first).to_be_focused()
    page.locator(".menu summary").press("Enter")
    page.locator("#open-all").press("Enter")
    page.wait_for_selector("#d-pair .overflows table")
    page.focus("#d-warned summary")
    scrolled = 0
    for _ in range(16):  # backwards, since that is the way that leads under a bar at the top
        page.keyboard.press("Shift+Tab")
        assert each(page, ":focus", "part.getBoundingClientRect().bottom > 60") == [True]
        assert each(page, ":focus", "getComputedStyle(part).outlineStyle") == ["solid"]
        scrolled += page.locator(".overflows:focus").count()
    assert scrolled


def test_the_explorer_says_in_words_what_it_shows_in_colour(page, project, tmp_path):
    visit(page, project, tmp_path)
    page.click("#d-pair .explorer summary")
    page.fill("#d-pair input[name=prevalence]", "140")
    expect(page.locator("#d-pair .complaint")).to_contain_text("Prevalence")
    page.fill("#d-pair input[name=prevalence]", "14")
    expect(page.locator("#d-pair .complaint")).to_be_empty()
    assert each(page, "#d-pair .legend b", "+part.textContent")[:3] == [1, 2, 3]
    grid = [list(column) for column in ("bbbbbb", "bbbaaa", "bbbaaa", "baaaaa")]
    assert page.evaluate("(grid) => innermostCell(grid, 'b')", grid) == [1, 1]


def test_the_methods_are_copied_with_their_sources(page, project, tmp_path):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit(page, project, tmp_path)
    page.click("#d-pair summary:has-text('Methods, for a paper')")
    page.locator("#m-pair .copy").press("Enter")
    expect(page.locator("#m-pair [role=status]")).to_have_text("Copied.")
    with duckdb.connect(project / "results/latest/screening.duckdb", read_only=True) as connection:
        wanted = methods.paragraph(*views(connection, ["pair"], 0.95))
    copied = page.evaluate("navigator.clipboard.readText()")
    assert wanted.sources and list(filter(None, copied.splitlines())) == [wanted.text, *wanted.sources]


def test_a_page_sent_by_itself_hands_over_its_figures(page, project, tmp_path):
    visit(page, project, tmp_path)
    with page.expect_download() as download:
        page.click("#d-pair figure.beside a")
    drawn = project / "results/latest/figures/pair" / download.value.suggested_filename
    assert download.value.path().read_bytes() == drawn.read_bytes()


def test_many_datasets_get_a_searchable_index(page, tmp_path):
    files = {f"data/site-{i}.csv": f"tp,fp,fn,tn\n{i},1,2,9" for i in range(MOST_IN_ONE_FILE + 1)}
    command("run", write(tmp_path, files | {"screening.yaml": "figures: false"}))
    page.goto((tmp_path / "results/latest/report.html").as_uri())
    page.fill("#search", "site-37")
    page.click(".contents li:visible a")
    assert page.inner_text("article h2") == "site-37"
    page.click("nav >> text=The evidence")
    expect(page.get_by_text("Table: Accuracy")).to_be_visible()
    page.click("nav >> text=All datasets")
    expect(page.locator(".contents li")).to_have_count(MOST_IN_ONE_FILE + 1)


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
    assert proportion.interval(*numbers) == shown
