"""The tutorial runs, the manual's links resolve, and its generated pages are current."""

import doctest
import re
import runpy
import shlex

import pytest
import yaml
from helpers import ROOT, command, write
from manual import DOCS, PAGES, blocks, name_of, prose, spans

import screening


def test_the_generated_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["files"]().items():
        assert path.read_text() == text, "run python docs/generate.py"


@pytest.mark.slow
def test_the_tutorial_does_what_it_says(tmp_path):
    here, printed = tmp_path, ""
    for language, name, text in blocks(DOCS / "tutorial.md"):
        if language != "console":
            write(here, {name: text})
            continue
        for line in text.splitlines():
            if line.startswith("$ cd "):
                here /= line[5:]
            elif line.startswith("$ "):
                done = command(*shlex.split(line)[2:], cwd=here)
                printed = done.stdout
                assert done.returncode == 0, printed
            else:
                assert line in printed


def test_the_library_page():
    assert doctest.testfile(str(ROOT / "docs/library.md"), module_relative=False).failed == 0
    assert all(f"`{name}`" in (ROOT / "docs/library.md").read_text() for name in screening.__all__)


def links(page):
    """Where each link leads: a file, and an anchor or ""."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists()
        assert not anchor or anchor in anchors(path), f"{path.name}#{anchor}"


def test_the_index_lists_every_page():
    readme, *pages = PAGES
    assert set(pages) <= {path for path, _ in links(readme)}


def test_the_ci_recipe_keeps_its_history_when_a_dataset_is_refused():
    (recipe,) = (text for _, name, text in blocks(ROOT / "docs/operations.md") if name == "ci")
    steps = yaml.safe_load(recipe)["jobs"]["analyse"]["steps"]
    later = steps[["run" in step for step in steps].index(True) + 1 :]
    assert later[0]["uses"].startswith("actions/cache/save") and later[0]["with"]["path"] == "results"
    assert all(step["if"] == "always()" for step in later)


@pytest.mark.parametrize(
    "page", [ROOT / "CONTRIBUTING.md", DOCS / "architecture.md"], ids=lambda page: page.name
)
def test_the_files_that_contributors_are_sent_to_exist(page):
    folders = ["screening", "tests", "docs", "workflow", "scripts", "benchmarks", ".ci"]
    paths = [f"/{path}" + "/" * path.is_dir() for name in folders for path in (ROOT / name).glob("**/*")]
    paths += [f"/{name}/" for name in [*folders, "data"]]
    without_code = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
    named = [text for text in spans(without_code) if re.fullmatch(r"[a-z_./]+(/|\.py|\.smk|\.txt)", text)]
    assert len(named) > 20
    assert [text for text in named if not any(path.endswith(f"/{text}") for path in paths)] == []
