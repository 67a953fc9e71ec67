"""The manual's pages, taken apart for the tests."""

import re
from typing import NamedTuple

from helpers import ROOT

DOCS = ROOT.resolve() / "docs"
PAGES = [DOCS.parent / "README.md", DOCS.parent / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
QUESTIONS = sorted((DOCS / "questions").glob("*.md"))
_FENCED = re.compile(r"^```(\w+) ?(.*?)\n(.*?)^```", re.M | re.S)


class Block(NamedTuple):
    language: str
    name: str  # what follows the language: a file, or a result table
    text: str


def blocks(page):
    return [Block(*found) for found in _FENCED.findall(page.read_text())]


def prose(page):
    return _FENCED.sub("", page.read_text())


def spans(text):
    """What is set as code within the lines."""
    return re.findall(r"`([^`]+)`", text)


def name_of(page):
    return page.relative_to(DOCS.parent).as_posix()
