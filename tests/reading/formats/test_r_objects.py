"""Which objects of R are tables, and what their cells are. They are built as the parser gives them."""

import gzip
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from rdata.parser import CharFlags, RObjectType

from screening.messages.reading import programs as messages
from screening.messages.reading.formats import UnpackedTooLarge, WrongEncoding
from screening.reading import size_limits
from screening.reading.formats import guarded, r_parser, unpack_r

R_FILES = Path(__file__).parents[2] / "fixtures" / "r"


def node(kind, value, flags=0, tag=None, **attributes):
    """An attribute that is a list becomes a vector."""
    pairs = None
    for name, member in attributes.items():
        key = {"classes": "class", "row_names": "row.names"}.get(name, name)
        member = vector(member) if isinstance(member, list) else member
        pairs = node("LIST", (member, pairs), tag=node("SYM", node("CHAR", key.encode())))
    info = SimpleNamespace(type=RObjectType[kind], gp=flags)
    return SimpleNamespace(info=info, value=value, attributes=pairs, tag=tag, referenced_object=None)


def vector(cells, **attributes):
    if isinstance(cells[0], str):
        return node(
            "STR", [node("CHAR", None if cell is None else cell.encode()) for cell in cells], **attributes
        )
    return node("REAL", np.array(cells, float), **attributes)


def frame(columns, **attributes):
    return node("VEC", list(columns.values()), names=list(columns), classes=["data.frame"], **attributes)


def array(cells, shape, *levels, **names):
    dimnames = node("VEC", [vector(list(one)) if one else node("NILVALUE", None) for one in levels], **names)
    return vector(cells, dim=shape, dimnames=dimnames)


def tables(root, encoding="utf-8"):
    return list(unpack_r.RObjects(encoding).tables("", root))


def texts(variable):
    return variable and [variable.values[code] for code in variable.codes()]


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        pytest.param(vector(["a", None]), ["a", ""], id="text"),
        pytest.param(node("INT", np.ma.array([0, 7], mask=[0, 1])), ["0", ""], id="whole numbers"),
        pytest.param(
            node("LGL", np.ma.array([1, 0, 1], mask=[0, 0, 1])), ["TRUE", "FALSE", ""], id="logical"
        ),
        pytest.param(
            vector([2, np.nan, 1], classes=["ordered", "factor"], levels=["a", "b"]),
            ["b", "", "a"],
            id="factor",
        ),
        pytest.param(
            vector([1.9, -0.5, np.nan], classes=["Date"]), ["1970-01-02", "1969-12-31", ""], id="dates"
        ),
        pytest.param(
            vector(np.array([7, -(2**63)]).view(float), classes=["integer64"]), ["7", ""], id="long numbers"
        ),
        pytest.param(vector([1, 2], dim=[2, 1]), ["1", "2"], id="a matrix of one column"),
    ],
)
def test_a_column_reads_as_r_prints_it_and_na_is_blank(column, expected):
    (table,) = tables(frame({"x": column}))
    assert (texts(table.variables[0]), table.warnings) == (expected, [])


def test_the_labels_and_missing_values_of_haven_are_kept():
    labels = vector([1, 2], names=["Yes", "No"])
    column = vector([1, 5, 7, 8, 9], label=["Rapid test"], labels=labels, na_values=[5], na_range=[8, 9])
    (found,) = tables(frame({"x": column}))[0].variables
    assert (found.variable_label, found.labels, found.missing) == (
        "Rapid test",
        {"1": "Yes", "2": "No"},
        ["5", "8", "9"],
    )


@pytest.mark.parametrize(
    ("data", "flags", "text"),
    [
        (b"\xe9", CharFlags.LATIN1, "é"),
        (b"\xc3\xa9", CharFlags.UTF8, "é"),
        (b"\xe6", 0, "ж"),
        (b"\xe6", CharFlags.CACHED, "ж"),
    ],
)
def test_only_unmarked_text_has_the_files_encoding(data, flags, text):
    (table,) = tables(frame({"x": node("STR", [node("CHAR", data, flags)])}), "cp1251")
    assert texts(table.variables[0]) == [text]


def test_columns_that_hold_lists_or_matrices_are_named_and_left_out():
    columns = {"a": vector([1, 2]), "b": node("VEC", [None] * 2), "c": vector([1, 2, 3, 4], dim=[2, 2])}
    (table,) = tables(frame(columns))
    assert ([one.name for one in table.variables], table.warnings) == (
        ["a"],
        [messages.NestedColumn(["b", "c"])],
    )


@pytest.mark.parametrize(
    ("names", "is_kept"),
    [(["a", "2"], True), (["1", "2"], False), (["a"], False), ([np.nan, -2], False)],
    ids=["words", "old positions", "too few", "automatic"],
)
def test_the_row_names_of_a_frame_are_kept_if_they_are_names(names, is_kept):
    (table,) = tables(frame({"x": vector([1, 2])}, row_names=names))
    assert texts(table.row_names) == (names if is_kept else None)


@pytest.mark.parametrize(
    ("matrix", "columns", "row_names"),
    [
        pytest.param(
            array([1, 2, 3, 4], [2, 2], "01", "ab"), {"a": "12", "b": "34"}, "01", id="0 and 1 of a 2×2 table"
        ),
        pytest.param(array([1, 2, 3], [3, 1], "789", "a"), {"a": "123"}, None, id="old positions"),
        pytest.param(
            array([1, 2], [2, 1], "", "a", names=["x", "y"]), {"a": "12"}, None, id="no names of rows"
        ),
        pytest.param(
            array([1, 2], [2, 1], "pq", "a", names=["", "y"]), {"a": "12"}, "pq", id="one unnamed dimension"
        ),
        pytest.param(array(["u", "v"], [2, 1], "pq", "a", names=["x", "y"]), {"a": "uv"}, "pq", id="text"),
        pytest.param(
            array([1, 2, 3, 4, 5, 6], [2, 3], "pq", "abc", names=["x", "y"]),
            {"x": "pqpqpq", "y": "aabbcc", "count": "123456"},
            None,
            id="a contingency table",
        ),
    ],
)
def test_an_array_is_read_down_its_columns(matrix, columns, row_names):
    (table,) = tables(matrix)
    assert {one.name: "".join(texts(one)) for one in table.variables} == columns
    assert texts(table.row_names) == (row_names and list(row_names))


@pytest.mark.parametrize(
    ("root", "cause"),
    [
        (frame({"a": vector([1]), "b": vector([1, 2])}), messages.RTableDamaged("data frame")),
        (array([1, 2, 3], [2, 2], "pq", "ab"), messages.RTableDamaged("array")),
        (array([1, 2], [2, 1], "pq", ""), messages.ArrayWithoutNames()),
        (array([1, 2], [2, 1, 1], "pq", "a", "b"), messages.ArrayWithoutNames()),
        (frame({"a": node("STR", [node("CHAR", b"\xe9")])}), WrongEncoding(None)),
    ],
)
def test_a_faulty_table_is_refused_by_itself(root, cause):
    found = tables(node("VEC", [root, frame({"a": vector([1])})]))
    assert [(table.name, table.refusal) for table in found] == [("1", cause), ("2", None)]


@pytest.mark.parametrize(
    ("root", "cells"),
    [
        (frame({"a": vector([1, 2]), "b": vector([1, 2])}), 4),
        (array([1, 2], [2, 1], "pq", "a"), 2),
        (array([1, 2], [2, 1], "pq", "a", names=["x", "y"]), 6),
    ],
)
def test_each_form_of_table_is_held_to_the_limit_of_cells(root, cells, monkeypatch):
    monkeypatch.setattr(size_limits, "STORED_CELLS", cells)
    assert tables(root)[0].refusal is None
    monkeypatch.setattr(size_limits, "STORED_CELLS", cells - 1)
    assert isinstance(tables(root)[0].refusal, messages.StoredTableTooLarge)


def test_plain_lists_are_searched_three_deep_and_models_not_at_all():
    table = frame({"x": vector([1])})
    third = node("VEC", [table, node("VEC", [table])], names=["c", "too deep"])
    members = [
        node("VEC", [vector([1]), third]),
        node("VEC", [table], classes=["glm"]),
        node("VEC", [], dim=[0, 0]),
    ]
    assert [one.name for one in tables(node("VEC", members, names=["a", "model", "grid"]))] == ["a$2$c"]


def test_a_file_may_unpack_to_the_limit_but_not_past_it(tmp_path, monkeypatch):
    data = (R_FILES / "text.rds").read_bytes()
    (tmp_path / "t.rds").write_bytes(gzip.compress(data))
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", len(data))
    assert len(unpack_r.tables(str(tmp_path / "t.rds"), "R", "")) == 1
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", len(data) - 1)
    with pytest.raises(guarded.Refusal) as raised:
        unpack_r.tables(str(tmp_path / "t.rds"), "R", "")
    assert isinstance(raised.value.cause, UnpackedTooLarge)


@pytest.mark.parametrize(
    ("stated", "declared", "data", "text"),
    [("cp1251", "cp1252", b"\xe6", "ж"), ("", "cp1252", b"\xe6", "æ"), ("", None, b"\xc3\xa6", "æ")],
)
def test_the_stated_encoding_comes_before_the_files_own(stated, declared, data, text, monkeypatch):
    root = frame({"x": node("STR", [node("CHAR", data)])})
    parsed = SimpleNamespace(object=root, extra=SimpleNamespace(encoding=declared))
    monkeypatch.setattr(r_parser, "parse", lambda data: parsed)
    assert texts(unpack_r.tables(str(R_FILES / "text.rds"), "R", stated)[0].variables[0]) == [text]


def test_a_file_of_no_table_is_refused(tmp_path):
    (tmp_path / "t.rds").write_bytes(b"A\n2\n0\n0\n13\n1\n7\n")  # the number 7
    with pytest.raises(guarded.Refusal) as raised:
        unpack_r.tables(str(tmp_path / "t.rds"), "R", "")
    assert raised.value.cause == messages.NoRTable()


@pytest.mark.parametrize(
    "data", [b"junk X\n", b"A\n2\n0\n0\n13\n1\n7\nmore\n"], ids=["no header", "more after the end"]
)
def test_other_bytes_are_not_parsed(data):
    with pytest.raises((ValueError, AssertionError)):
        r_parser.parse(data)
