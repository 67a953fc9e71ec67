"""Which rows and cells of a long list are kept for the rules that look at them."""

import pytest

from screening.reading.account import Account
from screening.reading.cells.values import ResultWords
from screening.reading.formats import delimited, long_lists, text
from screening.reading.formats.long_sampling import SamplingCells
from screening.reading.layout import layouts
from screening.settings import DatasetSettings


@pytest.fixture(autouse=True)
def low_limits(monkeypatch):
    limits = {
        "HEAD_ROWS": 2,
        "_CHUNK_ROWS": 2,
        "_ROWS_PER_GROUP": 2,
        "_FIRST_VALUES": 3,
        "_MOST_SPELLINGS": 6,
    }
    for name, value in limits.items():
        monkeypatch.setattr(long_lists, name, value)


def head_of(header, row, settings):
    return layouts.in_grid(delimited.grid(f"{header}\n{row}\n{row}"), settings, settings)


def shortened(header, rows, **keys):
    """By the number of each kept row, from 1, its text and its weight."""
    settings = DatasetSettings.model_validate(keys)
    records = [(number, row.split(",")) for number, row in enumerate(rows, 1)]
    short = long_lists.shorten(
        lambda: records, head_of(header, rows[0], settings), settings, settings, header.split(",")
    )
    return {
        n: (",".join(row), weight)
        for n, row, weight in zip(short.numbers, short.rows, short.weights, strict=True)
    }


def weights(kept):
    return {number: weight for number, (_, weight) in kept.items()}


def test_the_first_rows_the_first_of_each_group_and_the_last_are_kept():
    assert weights(shortened("A,reference", ["pos,1"] * 13)) == {
        1: 1,
        2: 1,
        3: 1,
        4: 1,
        5: 1,
        6: 5,
        11: 1,
        12: 1,
        13: 1,
    }


@pytest.mark.parametrize(
    ("odd", "kept"),
    [
        pytest.param(["pos,1,b", "pos,1,c", "pos,1,d"], [11, 12], id="the first three values of a column"),
        pytest.param(
            ["pos,1,a,"] * 2 + ["pos,1,a, ", "pos,1,a,7"], [11, 12, 14], id="a cell beyond the header"
        ),
        pytest.param(["pos"] * 4, [11, 12, 13], id="short rows"),
    ],
)
def test_an_odd_row_is_kept(odd, kept):
    found = shortened("A,reference,age", ["pos,1,a"] * 10 + odd + ["pos,1,a"] * 6)
    assert [number for number in found if 10 < number <= 10 + len(odd)] == kept


def test_without_room_one_row_of_a_group_is_kept_with_only_the_cells_that_matter(monkeypatch):
    monkeypatch.setattr(long_lists, "_MOST_WHOLE_ROWS", 5)
    rows = ["pos,1,a"] * 6 + ["neg,0,a"] * 3 + ["A,reference,age"] * 2 + ["pos,1,a"] * 3
    found = shortened("A,reference,age", rows)
    assert {number: found[number] for number in found if number > 4} == {
        5: ("pos,1,a", 1),
        6: ("pos,1,", 2),
        7: ("neg,0,a", 1),  # the first row with this result
        8: ("neg,0,", 2),
        10: ("A,reference,age", 1),
        11: ("A,reference,age", 1),
        13: ("pos,1,a", 1),
        14: ("pos,1,a", 1),
    }


@pytest.mark.parametrize(
    ("may_be_test", "before", "is_seen"),
    [(True, "abcde", True), (True, "abcdef", False), (False, "ab", True), (False, "abc", False)],
)
def test_more_spellings_are_watched_in_a_column_that_may_be_a_test(may_be_test, before, is_seen):
    column = long_lists._OtherColumn(ResultWords(), may_be_test)
    column.observe(before)
    column.observe(["pos"])
    assert ("pos" in column.results) == is_seen


@pytest.mark.parametrize(
    ("cells", "may_be_test"), [("013456ab", True), ("34567", False), (["3", "3 ", *"456"], True)]
)
def test_a_column_with_five_stray_numbers_is_no_test(cells, may_be_test):
    column = long_lists._OtherColumn(ResultWords(), True)
    column.observe(cells)
    assert column.may_be_test == may_be_test


@pytest.mark.parametrize(
    ("extra", "keys", "by_people"),
    [
        ("age", {}, True),
        ("count", {}, False),
        ("age", {"columns": {"cluster": "age"}}, False),
        ("age", {"columns": {"study": "id"}}, False),
    ],
)
def test_rows_go_by_people_only_if_the_identifier_may_join_them(extra, keys, by_people, monkeypatch):
    recorded, identifiers = [], long_lists.Identifiers
    monkeypatch.setattr(
        long_lists, "Identifiers", lambda column: recorded.append(column) or identifiers(column)
    )
    shortened(f"A,reference,id,{extra}", ["pos,1,P,3"] * 4, **keys)
    assert recorded == [2] * by_people


def test_people_are_alike_whatever_their_covariates_and_a_short_row_is_not_lost():
    rows = [f"P{i // 2},pos,1,{i // 2 % 2},pos" for i in range(40)]
    rows[25] = "P12"
    found = weights(shortened("id,A,reference,age,B", rows))
    assert sum(found.values()) == 40 and found[26] == 1
    assert len([number for number in found if found[number] > 1]) == 2


def test_clusters_are_the_same_up_to_padding():
    cells = SamplingCells({"cluster": 0}, ["town"])
    cells.add([5, 6, 7], [0, 1, 1], [["a", " a ", "b"]])
    design = cells.design_columns([5, 6])
    assert (list(design.columns["cluster"].map(str)), list(design.kept_as)) == (["a", "a", "b"], [5, 6, 6])


def test_a_rearranged_list_is_not_shortened():
    head = head_of("A,reference", "pos,1", DatasetSettings())
    assert long_lists.can_reduce(head) and not long_lists.can_reduce(head._replace(rearranged=True))


@pytest.mark.parametrize("separator", [";", "\t"])
def test_the_separator_and_the_header_are_those_of_the_first_rows(separator, tmp_path, monkeypatch):
    given, shorten = [], long_lists.shorten
    monkeypatch.setattr(
        long_lists, "shorten", lambda *arguments: given.append(arguments[-1]) or shorten(*arguments)
    )
    monkeypatch.setattr(text, "LONG_FILE", 100)
    (tmp_path / "t").write_text(("Title\n\nA,reference\n" + "pos,1\nneg,0\n" * 20).replace(",", separator))
    table = text.read(tmp_path / "t", DatasetSettings(), DatasetSettings(), Account("t")).table
    assert (given, table.separator, table.weights.sum()) == ([["A", "reference"]], separator, 40)
    assert len(table) < 20
