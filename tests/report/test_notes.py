"""The report takes notes from their table, by code, and from the old columns only in old versions."""

import tarfile
from dataclasses import replace

import pytest
from helpers import ROOT
from report import worked
from report.worked import view

import screening
from screening.messages.accuracy.estimates import CutoffChosenOnData
from screening.messages.notes import GuessedTests
from screening.report import assumptions, summary
from screening.storage import database


def note(study, test, text, table="accuracy", scenario=None, code="any"):
    subject = {"subject": f"{study}, {test}", "scenario": scenario, "study": study, "test": test}
    return subject | {"table": table, "code": code, "text": text}


def lines_with(**tables):
    own = view("survey")
    return assumptions.lines(replace(own, tables=own.tables | {"accuracy": [], "prevalence": []} | tables))


def test_each_note_is_given_once_after_all_of_its_subjects():
    notes = [
        note("a", "T", "First."),
        note("a", "T", "Second."),
        note("a", "T", "Shared. By two."),
        note("a", "U", "Of another test."),
        note("b", "T", "Shared. By two.", table="prevalence"),
        note("a", None, "Of a region.", table="regions", scenario="clinic"),
        note("a", None, "Stands with the answer.", table="scenarios", scenario="clinic"),
    ]
    assert lines_with(notes=notes) == [
        "a: First. Second.",
        "a, b: Shared. By two.",
        "a: Of another test.",
        "clinic: Of a region.",
    ]


def test_a_rule_does_not_repeat_the_notes_on_its_cutoffs():
    notes = [note("a", test, f"Of {test}.", code=CutoffChosenOnData.code) for test in ("A", "A AND B")]
    assert lines_with(notes=[*notes, note("a", "A AND B", "Its own.")]) == ["a: Of A.", "a: Its own."]


@pytest.mark.parametrize(("notes", "rest"), [(20, []), (30, ["The tables have more notes."])])
def test_a_list_that_is_cut_says_so(notes, rest):
    assert lines_with(notes=[note("a", f"T{i}", f"Note {i}.") for i in range(notes)])[20:] == rest


def test_without_the_table_each_different_cell_is_shown_whole():
    cells = [("a", "One. Two."), ("b", "One. Two."), ("a", "One."), ("c", None)]
    rows = [{"population": population, "note": cell} for population, cell in cells]
    assert lines_with(notes=[], prevalence=rows) == ["a, b: One. Two.", "a: One."]


def test_the_terminal_knows_guessed_tests_by_their_code():
    stored = worked.project()[0] / "results/latest/screening.duckdb"
    with database.copy_of(stored) as copy, database.connect(copy) as connection:
        before = summary.summarise(connection).recommendations
        connection.execute(
            "INSERT INTO notes BY NAME SELECT dataset, scenario, study, 'scenarios' AS \"table\", "
            "? AS code, 'Any words.' AS text FROM scenarios WHERE dataset = 'pair'",
            [GuessedTests.code],
        )
        after = summary.summarise(connection).recommendations
    assert after == [
        [name, scenario, text + " Any words." * (name == "pair")] for name, scenario, text in before
    ]


@pytest.mark.slow
@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_version_of_an_earlier_format_gives_a_report(number, tmp_path):
    with tarfile.open(ROOT / f"tests/fixtures/format-{number}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    screening.load(tmp_path).report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Assumptions and source" in page and "report-section-not-written" not in page
