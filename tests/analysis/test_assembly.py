"""From columns of values to whole tables, whether long or short, and the checks on them."""

import numpy as np
import pyarrow as pa
import pytest
from tiny import cases

from screening.analysis import assembly, methods, note_table, schemas
from screening.analysis.rows import Estimated, estimate_rows, rows
from screening.messages.accuracy.estimates import CountsRebuilt, NoBetterThanChance
from screening.messages.base import NO_NOTES, Notes
from screening.messages.methods.accuracy import DeLongTest, LatentClassModel
from screening.messages.methods.base import InScenarios, Seed
from screening.stats.distributions.beta import Intervals

NAMES = ["a", "b", "", "d", "e"]


def curve(length, **columns):
    return rows("roc", **{"point": list(range(length)), "sensitivity": np.arange(length) / 8} | columns)


@pytest.mark.parametrize("long", [2, 100], ids=["in pieces", "whole"])
@cases(
    "test, expected",
    a_list=(NAMES, NAMES),
    an_array=(np.array(NAMES, object), NAMES),
    arrow=(pa.array(NAMES), NAMES),
    a_dictionary=(pa.array(NAMES).dictionary_encode(), NAMES),
    one_text=("a", ["a"] * 5),
    an_empty_text=("", [""] * 5),
)
def test_a_table_is_the_same_in_any_form_of_its_columns(monkeypatch, long, test, expected):
    monkeypatch.setattr(assembly, "LONG", long)
    monkeypatch.setattr(assembly, "PIECE", 2)
    found = assembly.to_arrow("roc", {"set": [rows("notes", code="other"), curve(5, test=test)]}).to_pydict()
    assert found["test"] == [name or None for name in expected] and found["dataset"] == ["set"] * 5
    assert found["point"] == [0, 1, 2, 3, 4] and found["sensitivity"] == [0, 0.125, 0.25, 0.375, 0.5]
    assert found["cutoff"] == found["note"] == [None] * 5


def test_short_parts_share_a_piece_and_long_ones_are_cut(monkeypatch):
    monkeypatch.setattr(assembly, "LONG", 3)
    monkeypatch.setattr(assembly, "PIECE", 2)
    parts = {"x": [curve(1), curve(3)], "y": [curve(2), curve(5), curve(4), curve(3)]}
    assert [piece.num_rows for piece in assembly.pieces("roc", parts)] == [6, 2, 2, 1, 2, 2, 3]


def test_no_result_is_a_negative_zero():
    assert not np.signbit(assembly.without_noise(np.array([-0.0]))).any()


@cases(
    "test",
    a_list=["a", "b", "a"],
    an_array=np.array(["a", "b", "a"], object),
    arrow=pa.array(["a", "b", "a"]),
    a_dictionary=pa.array(["a", "b", "a"]).dictionary_encode(),
)
def test_a_note_goes_to_its_own_subject_in_any_form_of_the_column(test):
    first, second = CountsRebuilt(), NoBetterThanChance()
    (found,) = note_table.table([rows("roc", test=test, note=[NO_NOTES, Notes(first), Notes(first, second)])])
    assert found.columns["test"] == found.columns["subject"] == ["b", "a", "a"]
    assert found.columns["code"] == [first.code, first.code, second.code]


def test_a_message_becomes_words_in_any_column_and_notes_are_kept():
    note = CountsRebuilt()
    found = rows("roc", test=pa.array(NAMES), study=note, note=None)
    assert (found.length, found.columns["study"], list(found.notes)) == (5, str(note), [])
    for found in (rows("roc", note=note), rows("roc", study=Notes(note))):
        assert found.notes_by_row() == [Notes(note)]
    assert not rows("roc", note=NO_NOTES).notes


def test_each_subject_gets_a_row_of_each_estimate():
    intervals = Intervals(*np.array([[0.1, 0.2]] * 3))
    estimates = [
        Estimated("posterior", intervals, "shared", NO_NOTES, "ppv", 0.5),
        Estimated(
            "classical", intervals, np.array(["x", "y"], object), NO_NOTES, "npv", np.array([0.3, 0.4])
        ),
    ]
    found = estimate_rows("predictive_values", {"study": "s", "test": ["A", "B"]}, estimates).columns
    assert list(found["test"]) == ["A", "A", "B", "B"] and list(found["model"]) == [
        "shared",
        "x",
        "shared",
        "y",
    ]
    assert list(found["prevalence"]) == [0.5, 0.3, 0.5, 0.4] and list(found["estimate"]) == [
        0.1,
        0.1,
        0.2,
        0.2,
    ]


@cases(
    "values, sound",
    noise_above_one=({"estimate": 1 + 1e-12}, True),
    noise_below_zero=({"estimate": -1e-12}, True),
    equal_limits=({"lower": 0.5, "upper": 0.5}, True),
    one_limit=({"lower": 0.5}, True),
    limits_reversed=({"lower": 0.6, "upper": 0.5}, False),
)
def test_rounding_and_missing_limits_are_no_faults(values, sound):
    keys = {"study": "s", "test": "A", "scenario": "x", "measure": "ppv", "method": "posterior"}
    table = assembly.to_arrow("predictive_values", {"set": [rows("predictive_values", **keys, **values)]})
    assert (not schemas.faults("predictive_values", table)) == sound


def test_a_region_cannot_end_before_its_start_and_a_missing_column_faults_every_dataset():
    keys = {"scenario": "x", "study": "s", "axis": "prevalence", "strategy": "A", "start": 0.5}
    table = assembly.to_arrow(
        "regions", {name: [rows("regions", **keys, end=end)] for name, end in (("x", 0.6), ("y", 0.4))}
    )
    assert list(schemas.faults("regions", table)) == ["y"]
    assert sorted(schemas.faults("regions", table.drop_columns("note"))) == ["x", "y"]


def test_the_methods_cite_their_sources_once_and_end_with_the_seed_if_anything_was_simulated():
    exact, simulated = DeLongTest(), InScenarios(LatentClassModel([["A"], ["B"]], 2, True), ["x"])
    (found,) = methods.table([exact, exact], 7)
    assert found.columns["kind"] == ["sentence", *["source"] * len(exact.citations)] and found.length > 1
    (found,) = methods.table([exact, simulated], 7)
    last = [
        text
        for text, topic in zip(found.columns["text"], found.columns["topic"], strict=True)
        if topic == "seed"
    ]
    assert str(Seed(7))[1:] in last[0] and not list(methods.table([], 7))
