"""Grids and tables of text, and how a DataFrame becomes one."""

import numpy as np
import pandas as pd
import pytest

from screening.reading import frames
from screening.reading.account import Account
from screening.reading.table import DesignColumns, Grid, TextColumn, TextTable, cell_text, tidy
from screening.settings import DatasetSettings, FileSettings


@pytest.mark.parametrize("mark", "\x00\x08\x0e\x1b\x7f\u00ad\u200b\u200f\u202a\u202e\u2060\ufeff\ufffe\uffff")
def test_an_invisible_character_is_dropped(mark):
    assert tidy(f"p{mark}os") == "pos"


@pytest.mark.parametrize(
    ("cell", "tidied"),
    [(" a  b ", "a b"), ("a\t\n\u00a0b", "a b"), ("e\u0301", "\u00e9"), ("10\u00b2", "10\u00b2")],
)
def test_spaces_and_accents_have_one_form(cell, tidied):
    assert tidy(cell) == tidied


def test_a_grid_keeps_the_rows_with_any_text_under_their_numbers():
    grid = Grid.from_rows(enumerate([["", " "], ["", "+"], ["\u200b"], ["a"]], 1), separator=";")
    assert (grid.rows, grid.numbers, grid.separator) == ([["", "+"], ["a"]], [2, 4], ";")


@pytest.mark.parametrize(
    ("widths", "separator", "expected"),
    [
        ([1, 3, 3], ",", True),
        ([3, 3], " ", False),
        ([3], ",", False),
        ([2, 2], ",", False),
        ([3, 3, 4], ",", False),
        ([4, 3], ",", False),
    ],
)
def test_a_grid_is_rectangular_if_it_ends_in_two_equal_rows_of_three(widths, separator, expected):
    rows = [["x"] * width + [""] * (5 - width) for width in widths]
    assert Grid.from_rows(enumerate(rows), separator=separator).rectangular == expected


@pytest.mark.parametrize(
    ("distinct", "people", "expected"),
    [
        (2, 2, False),
        (3, 3, True),
        (5, 10, False),
        (5, 9, True),
        (10, 30, False),
        (11, 30, True),
        (20, 100, False),
        (21, 100, True),
        (1000, 10**6, False),
        (1001, 10**6, True),
    ],
)
def test_a_column_tells_people_apart_by_its_share_of_values(distinct, people, expected):
    column = TextColumn.from_cells("study", map(str, range(distinct)))
    assert column.tells_people_apart(people) == column.is_identifier(people) == expected


def test_only_the_first_rows_tell_people_apart():
    assert not TextColumn.from_cells("a", ["x"] * 5000 + list(map(str, range(2000)))).tells_people_apart(7000)


@pytest.mark.parametrize(("heading", "expected"), [("StudyID", True), ("covid study", False)])
def test_the_word_id_makes_an_identifier(heading, expected):
    assert TextColumn.from_cells(heading, "aaa").is_identifier(3) == expected


def test_kept_rows_keep_their_numbers_and_weights_and_no_other_value():
    column = TextColumn.from_cells("h", ["a", "b", " b ", "c"])
    kept = TextTable([column], np.array([2, 3, 5, 8]), np.array([1, 4, 9, 16]), ";").keep(np.arange(4) > 0)
    assert (list(kept.numbers), list(kept.weights), kept.separator) == ([3, 5, 8], [4, 9, 16], ";")
    assert (kept.columns[0].values, list(kept.columns[0].map(str))) == (["b", "c"], ["b", "b", "c"])


def test_the_design_of_kept_rows_stays_in_step():
    design = DesignColumns(
        np.array([2, 3, 4]), np.array([2, 2, 3]), {"cluster": TextColumn.from_cells("h", "abc")}
    )
    kept = design.keep(np.array([False, True, True]))
    assert (list(kept.numbers), list(kept.kept_as), list(kept.columns["cluster"].map(str))) == (
        [3, 4],
        [2, 3],
        ["b", "c"],
    )


def test_the_top_of_a_table_is_its_header_and_fifty_rows():
    top = TextTable([TextColumn.from_cells("h", map(str, range(60)))], np.arange(60), np.ones(60)).top()
    assert top.headed and top.rows == [["h"], *([str(i)] for i in range(50))]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (None, ""),
        (0, "0"),
        (False, "False"),
        (5.0, "5"),
        (0.1 + 0.2, "0.3"),
        (1234567.12345678, "1234567.12345678"),
        (np.float32(0.7), "0.7"),
        (np.float32(5), "5"),
    ],
)
def test_a_typed_cell_reads_as_it_was_typed(value, text):
    assert cell_text(value) == text


def columns_of(frame):
    table = frames.in_frame(frame, DatasetSettings(), FileSettings(), Account("t")).table
    assert list(table.numbers) == list(range(1, len(table) + 1))
    return {column.heading: list(column.map(str)) for column in table.columns}


@pytest.mark.parametrize(
    ("value", "dtype"),
    [(1, "float64"), (1, "Int64"), ("1", "string"), ("1", object), ("2020-01-02", "datetime64[ns]")],
)
def test_a_missing_value_of_any_type_is_blank(value, dtype):
    frame = pd.DataFrame(
        {"A": ["pos", "neg"], "reference": [1, 0], " x ": pd.Series([value, None], dtype=dtype)}
    )
    first, second = columns_of(frame)["x"]
    assert first.startswith(str(value)) and second == ""


@pytest.mark.parametrize(("names", "kept"), [([None, None], False), (["study", None], True)])
def test_an_index_is_read_only_if_it_has_a_name(names, kept):
    index = pd.MultiIndex.from_tuples([("Lee", "x")], names=names)
    found = columns_of(pd.DataFrame({"tp": 5, "fp": 1, "fn": 2, "tn": 9}, index))
    assert (found.get("study"), len(found)) == ((["Lee"], 6) if kept else (None, 4))


@pytest.mark.parametrize("margins", [False, True])
def test_a_crosstab_is_read_by_the_names_of_its_axes(margins):
    results = pd.Series(["pos"] * 3 + ["neg", "equivocal"], name="A")
    found = columns_of(pd.crosstab(results, pd.Series([1, 1, 0, 0, 0], name="reference"), margins=margins))
    assert found == {
        "A": ["equivocal"] * 2 + ["neg"] * 2 + ["pos"] * 2,
        "reference": list("010101"),
        "count": list("101012"),
    }


@pytest.mark.parametrize(
    ("rows", "row_name", "columns", "column_name"),
    [
        ("+-", None, "+-", "reference"),
        ("+-", "A", "+-", None),
        ("+x", "A", "+-", "reference"),
        ("+-", "A", "+x", "reference"),
        ("+-+-+", "A", "+-", "reference"),
    ],
)
def test_a_frame_with_other_axes_is_no_crosstab(rows, row_name, columns, column_name):
    frame = pd.DataFrame(1, pd.Index(list(rows), name=row_name), pd.Index(list(columns), name=column_name))
    assert not frames._is_crosstab(frame)
