"""Workbooks: their sheets, formulas, merged cells and limits."""

import io
import zipfile

import pytest
from diagnostics import causes, only
from helpers import counts, read, xlsx

from screening.messages.reading import sheets as messages
from screening.messages.reading.formats import CannotBeOpened, UnpackedTooLarge
from screening.problems import errors
from screening.reading import size_limits

COUNTS = [["tp", "fp", "fn", "tn"], [5, 1, 2, 9]]
TOO_LARGE = (messages.SheetTooLarge, CannotBeOpened)  # the library may run out of memory before the check


def test_two_sheets_with_tables_need_a_choice(tmp_path):
    book = {"t.xlsx": xlsx(Old=COUNTS, New=[COUNTS[0], [6, 1, 2, 9]])}
    first = only(read(tmp_path, book), messages.SheetUnclear).remarks[0]
    assert (first.line, first.contents.people) == ({"sheet": "Old"}, 17)
    assert counts(read(tmp_path, book | {"dataset.yaml": "sheet: new"}))["+"] == (6, 1)


@pytest.mark.parametrize(("value", "cell"), [("#DIV/0!", "#DIV/0!"), ("", "#UNCALCULATED")])
def test_a_formula_without_a_value_is_not_a_blank(value, cell, tmp_path):
    (error,) = errors(read(tmp_path, {"t.xlsx": xlsx(S=[COUNTS[0], [5, ("=1/0", value), 2, 9]])}).problems)
    assert (error.row, error.column) == (2, "fp") and cell in error.cause.parameters.values()


def test_a_name_merged_over_rows_holds_for_each(tmp_path):
    book = xlsx(["A2:A3"], S=[["study", "test", *COUNTS[0]], ["Lee", "A", *COUNTS[1]], ["", "B", *COUNTS[1]]])
    assert [sample.study for sample in read(tmp_path, {"t.xls": book}).evidence.samples] == ["Lee", "Lee"]


def test_workbooks_past_the_limits_are_refused(tmp_path):
    with zipfile.ZipFile(io.BytesIO(xlsx(S=COUNTS))) as sound:
        parts = {name: sound.read(name) for name in sound.namelist()}
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    for trouble, kind in (("far", TOO_LARGE), ("large", UnpackedTooLarge)):
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content.replace(b"</sheetData>", far) if trouble == "far" else content)
            archive.infolist()[-1].file_size += (trouble == "large") * size_limits.UNPACKED_BYTES
        assert only(read(tmp_path, {"t.xlsx": data.getvalue()}), kind)


@pytest.mark.parametrize("cell", [b"XFD9", b"XFD1048576"])
def test_an_oversized_sheet_refuses_only_itself(cell, tmp_path):
    far = b'<row r="%s"><c r="%s"><v>1</v></c></row></sheetData>' % (cell[3:], cell)
    data = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(xlsx(Raw=[[1]], S=COUNTS))) as sound,
        zipfile.ZipFile(data, "w") as archive,
    ):
        for name in sound.namelist():
            content = sound.read(name)
            archive.writestr(name, content.replace(b"</sheetData>", far) if "sheet1" in name else content)
    book = {"t.xlsx": data.getvalue()}
    unasked = read(tmp_path, book)
    assert counts(unasked)["+"] == (5, 1)
    assert causes(unasked) == [messages.SheetNotRead("S", ["Raw"])]
    assert not read(tmp_path, book | {"dataset.yaml": "sheet: S"}).problems
    assert only(read(tmp_path, book | {"dataset.yaml": "sheet: Raw"}), TOO_LARGE)


@pytest.mark.parametrize(
    ("place", "cells"),
    [
        ("B2:B3", [COUNTS[0], [5, 1, 2, 9], [6, "", 2, 9]]),
        ("B2:C2", [COUNTS[0], [5, 3, "", 9]]),
        ("C2:C3", [["", "Diseased", "Healthy"], ["Test +", 5, 10], ["Test -", 2, ""]]),
    ],
)
def test_a_count_merged_over_two_places_is_refused(place, cells, tmp_path):
    assert only(read(tmp_path, {"t.xlsx": xlsx([place], S=cells)}), messages.MergedCount).row == 2


def test_a_year_or_a_total_may_be_merged(tmp_path):
    cells = [["year", "total", "test", *COUNTS[0]], [2020, 17, "A", *COUNTS[1]], ["", "", "B", *COUNTS[1]]]
    assert not read(tmp_path, {"t.xlsx": xlsx(["A2:A3", "B2:B3"], S=cells)}).refused
