"""The manual's tables and settings are analysed, and give the rows that it shows.

On a question's page, `csv FILE` and `yaml dataset.yaml` blocks make a dataset, and each `text TABLE` block
after them shows rows of that result table. Settings alone go with the tables before them, or with those of
the bundled dataset that they name.
"""

import re
from itertools import groupby

import pytest
import yaml
from helpers import ROOT, analyse, read, write
from manual import DOCS, QUESTIONS, blocks, name_of

from screening.reading.layout.kinds import KINDS
from screening.settings import ProjectSettings


def examples(page):
    """Each dataset's files by name, with the blocks that show its results."""
    own = [block for block in blocks(page) if block.name != "screening.yaml"]
    runs = [list(run) for _, run in groupby(own, lambda block: block.language == "text")]
    tables = {}
    for given, shown in zip(runs[::2], [*runs[1::2], []], strict=False):
        settings = {}
        tables = {block.name: block.text for block in given if block.language == "csv"} or tables
        for block in given:
            assert block.language in ("csv", "yaml")
            if block.language == "yaml":
                settings = {"dataset.yaml": block.text}
            if block.name.startswith("data/"):
                tables = {path.name: path.read_text() for path in (ROOT / block.name).parent.glob("*.csv")}
        yield tables | settings, shown


def results(folder, files):
    write(folder, files)
    tables = {name: folder / name for name in sorted(files) if name.endswith(".csv")}
    return analyse(tables, **yaml.safe_load(files.get("dataset.yaml", "{}")))


def is_shown_as(value, cell):
    """A number may be off by its rounding, and by a little simulation error."""
    if not isinstance(value, float):
        return str(value) == cell
    step = 10.0 ** -len(cell.partition(".")[2])
    return abs(value - float(cell)) <= 0.6 * step


def assert_rows_are_in(table, shown):
    header, *lines = (re.split(r" {2,}", line) for line in shown.splitlines())
    assert lines
    for cells in lines:
        found = [row for row in table[header].itertuples(index=False) if all(map(is_shown_as, row, cells))]
        assert len(found) == 1 and len(cells) == len(header), f"{cells} in\n{table[header].to_string()}"


@pytest.mark.parametrize("page", QUESTIONS, ids=name_of)
def test_each_question_gets_the_answer_that_is_shown(page, tmp_path):
    for number, (files, shown) in enumerate(examples(page)):
        folder = tmp_path / str(number)
        if shown and shown[0].name == "problems":
            said = "\n".join(problem.message for problem in read(folder, files).problems)
            assert all(line in said for line in shown[0].text.splitlines()), said
            continue
        found = results(folder, files)
        for block in shown:
            assert_rows_are_in(found[block.name], block.text)
    for block in blocks(page):
        if block.name == "screening.yaml":
            assert ProjectSettings(**yaml.safe_load(block.text)) != ProjectSettings()


def test_each_kind_of_table_has_an_example_that_is_read(tmp_path):
    kinds = set()
    for page in (DOCS / "datasets.md", *QUESTIONS):
        for block in blocks(page):
            if block.language == "csv":
                reading = read(tmp_path, {"table.csv": block.text})
                assert page in QUESTIONS or not reading.refused, reading.problems
                kinds.add(reading.accounts[0].kind)
    assert kinds == set(KINDS)
