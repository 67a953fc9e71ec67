"""The manual's examples run, and its generated pages are current."""

import doctest
import re
import runpy
import shlex

import pytest
from helpers import ROOT, command, read, write

import screening
from screening.reading import settings_file
from screening.reading.layout.kinds import KINDS
from screening.settings import DatasetSettings


def blocks(page):
    return re.findall(r"^```(\w+) ?(.*?)\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)


def test_the_generated_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["files"]().items():
        assert path.read_text() == text, "run python docs/generate.py"


def test_the_tutorial_does_what_it_says(tmp_path):
    here, printed = tmp_path, ""
    for language, name, text in blocks("tutorial.md"):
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


def test_each_kind_of_table_has_an_example_that_is_read_as_that_kind(tmp_path):
    examples = [(kind, text) for language, kind, text in blocks("datasets.md") if language == "csv"]
    assert {kind for kind, _ in examples} == set(KINDS)
    for kind, text in examples:
        reading = read(tmp_path, {"table.csv": text})
        assert not reading.refused and reading.accounts[0].kind == kind
    (settings,) = (text for language, _, text in blocks("datasets.md") if language == "yaml")
    assert settings_file.read(write(tmp_path, {"x": settings}) / "x", "x", DatasetSettings)[0].by == ["sex"]


def test_the_library_page():
    assert doctest.testfile(str(ROOT / "docs/library.md"), module_relative=False).failed == 0
    assert all(f"`{name}`" in (ROOT / "docs/library.md").read_text() for name in screening.__all__)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^)#]+)", page.read_text()))
