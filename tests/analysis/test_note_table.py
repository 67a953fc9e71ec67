"""The table `notes` holds the notes of the other tables, once for each subject and code."""

import numpy as np
import pytest
from helpers import PAIR, analyse, checks, rows, texts

from screening.analysis import note_table
from screening.analysis.assembly import to_arrow
from screening.analysis.notes import for_each, noted, objects
from screening.analysis.rows import LONG, Estimated, estimate_rows, undefined
from screening.analysis.rows import rows as make_rows
from screening.messages.base import Notes
from screening.messages.general import CannotBeSilenced
from screening.messages.notes import REPRESENTATIVE, ZERO_CELL, GuessedTests
from screening.tables import TABLES

GUESSED = "A,B,reference\n" + "+,+,+\n" * 9 + "+,-,-\n" * 5 + "-,+,+\n" * 6 + "-,-,-\n" * 20
CLINIC = {"clinic": {"prevalence": 0.1, "losses": {"false_negative": 100, "false_positive": 20}}}


@pytest.fixture(scope="module")
def found():
    return analyse({"trial": GUESSED}, scenarios=CLINIC)


@checks("notes", "table subject code text scenario study test strategy")
def test_a_note_stands_once_for_its_subject(found):
    notes = found["notes"].fillna("")
    zero = rows(notes, table="accuracy", code=ZERO_CELL.code, subject="trial, B")
    assert zero[["text", "scenario", "study", "test", "strategy"]].to_numpy().tolist() == [
        [str(ZERO_CELL), "", "trial", "B", ""]
    ]
    guessed = rows(notes, table="ranking", code=GuessedTests.code, subject="clinic, trial, B")
    assert guessed[["scenario", "study", "strategy"]].to_numpy().tolist() == [["clinic", "trial", "B"]]


@pytest.mark.parametrize("table", [GUESSED, PAIR])
def test_the_table_and_the_columns_hold_the_same_notes(table):
    results = analyse(table, scenarios=CLINIC)
    notes = results["notes"]
    assert len(notes) and not notes.duplicated(["table", "subject", "code"]).any()
    for name, declared in TABLES.items():
        if "note" not in [column.name for column in declared.columns]:
            continue
        own = results[name].astype(object).fillna("")
        subjects = [", ".join(filter(None, key)) for key in own[list(declared.subject)].to_numpy()]
        with_notes = own.note != ""
        if "caution" in own:
            with_notes |= own.caution != ""
        assert set(rows(notes, table=name).subject) >= set(objects(subjects)[with_notes])
        assert set(rows(notes, table=name).subject) <= set(subjects)


@pytest.mark.parametrize("studies", [3, LONG])
def test_a_long_table_gives_the_notes_that_a_short_one_does(studies):
    names = [f"s{number}" for number in range(studies)]
    some = noted(for_each(studies), np.arange(studies) % 3 == 1, ZERO_CELL)
    estimates = [
        Estimated("posterior", undefined(studies), "", some, "youden"),
        Estimated("classical", undefined(studies), "", some, "youden"),
        Estimated("classical", undefined(studies), "", Notes(), "auc"),
    ]
    part = estimate_rows("accuracy", {"study": names, "test": "A"}, estimates)
    notes = to_arrow("notes", {"": list(note_table.table([part]))}).to_pandas()
    assert texts(notes.study) == names[1::3] and set(notes.code) == {ZERO_CELL.code}
    written = to_arrow("accuracy", {"": [part]})["note"].to_pylist()
    assert written[:6] == [None] * 3 + [str(ZERO_CELL)] * 2 + [None]


def test_different_words_under_one_code_share_a_row():
    first, second = CannotBeSilenced(["a"]), CannotBeSilenced(["b"])
    parts = [
        make_rows("accuracy", study="s", test="A", note=Notes(first, REPRESENTATIVE)),
        make_rows("accuracy", study="s", test="A", note=Notes(second, first)),
    ]
    (notes,) = note_table.table(parts)
    assert notes.columns["code"] == [first.code, REPRESENTATIVE.code]
    assert notes.columns["text"] == [f"{first} {second}", str(REPRESENTATIVE)]
