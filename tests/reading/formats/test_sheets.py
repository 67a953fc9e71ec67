"""Which sheet of a workbook is read, what is taken from its cells, and how its process is guarded."""

import datetime
import io
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import numpy as np
import pytest
import xlsxwriter
from diagnostics import causes, kinds, only, refused
from helpers import counts, ods, read, xlsx

from screening.messages.reading import sheets as messages
from screening.messages.reading.formats import (
    BinaryFile,
    CannotBeOpened,
    EmptyFile,
    NotText,
    OpeningTooSlow,
    UnpackedTooLarge,
)
from screening.problems import InputError
from screening.reading import size_limits
from screening.reading.account import Account, NeedsSettings, NoTable
from screening.reading.formats import guarded, merged, sheets, unpack
from screening.reading.layout.search import FoundTable
from screening.reading.table import Grid
from screening.settings import FileSettings

COUNTS = [["tp", "fp", "fn", "tn"], [5, 1, 2, 9]]
DAMAGED = CannotBeOpened("workbook")
CONTENTS = {
    "counts": FoundTable(None, "counts", {}),
    "words": FoundTable(None, "patterns", {"study": [0]}),
    **{role: FoundTable(None, "patterns", {role: [0]}) for role in ("reference", "count", "tests")},
    "prose": NoTable(EmptyFile()),
    "grid": NoTable(EmptyFile(), rectangular=True),
    "faulty": InputError(NotText()),
}


def sheet(text):
    """Of "name:content", followed by ":hidden", ":table" or ":refused" where that holds."""
    name, content, *marks = text.split(":")

    def find():
        if isinstance(CONTENTS[content], InputError):
            raise CONTENTS[content]
        return CONTENTS[content]

    return sheets.Sheet(
        name, find, "hidden" not in marks, "table" in marks, DAMAGED if "refused" in marks else None
    )


def choose(book, account, wanted=None):
    return sheets.choose(
        list(map(sheet, book.split())), BinaryFile("workbook"), FileSettings(sheet=wanted), account
    )


@pytest.mark.parametrize(
    ("book", "skipped"),
    [
        ("A:prose S:counts", ""),
        ("A:counts:hidden S:counts", ""),
        ("A:grid S:counts", "A"),
        ("A:prose:table S:counts", "A"),
        ("A:words S:counts", "A"),
        ("A:faulty S:counts", "A"),
        ("A:counts:refused S:counts", "A"),
        ("A:words S:reference", "A"),
        ("A:words S:count", "A"),
        ("A:words S:tests", "A"),
        ("A:prose S:words", ""),
        ("Notes:grid S:counts", ""),
        ("MyNotes:words S:words", ""),
        ("Notes:faulty S:counts", ""),
        ("Notes:grid:table S:counts", "Notes"),
    ],
)
def test_the_one_sheet_with_a_table_is_read_and_doubtful_ones_are_named(book, skipped):
    account = Account("t")
    assert choose(book, account) is CONTENTS[book.rpartition(":")[2]]
    assert (account.sheet, account.form) == ("S", [BinaryFile("workbook", "S")])
    assert causes(account) == [messages.SheetNotRead("S", [skipped])] * bool(skipped)
    assert account.sheet_uncertain == bool(skipped)


@pytest.mark.parametrize(
    ("book", "names", "recognised"),
    [
        ("A:counts B:words Notes:counts", ["A", "Notes"], True),
        ("A:words B:faulty C:prose", ["A", "B"], True),
        ("A:prose B:grid C:counts:hidden", ["A", "B"], False),
    ],
)
def test_several_tables_or_none_need_a_choice(book, names, recognised):
    with pytest.raises(NeedsSettings) as raised:
        choose(book, Account("t"))
    (problem,) = raised.value.problems
    assert problem.cause == messages.SheetUnclear(names, recognised)
    assert list(problem.suggestions) == [{"sheet": name} for name in names] * recognised


@pytest.mark.parametrize(
    ("book", "wanted", "cause"),
    [
        ("A:counts:hidden", None, EmptyFile()),
        ("A:prose", None, EmptyFile()),
        ("A:prose B:faulty", None, NotText()),
        ("A:prose B:counts:refused", None, DAMAGED),
        ("A:counts B:counts:hidden", "C", messages.UnknownSheet("C", ["A", "B"])),
        ("A:counts Bb:faulty:hidden BB:counts", "bb", NotText()),
    ],
)
def test_the_chosen_sheet_gives_its_own_refusal(book, wanted, cause):
    with pytest.raises(InputError) as raised:
        choose(book, Account("t"), wanted)
    assert causes(raised) == [cause]


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize("hide", ["hide", "very_hidden"])
def test_empty_hidden_and_chart_sheets_are_passed_over_unless_named(hide, tmp_path):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        book.add_worksheet("Empty")
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=S!$A$2:$D$2"})
        book.add_chartsheet("Chart").set_chart(chart)
        for name, hits in (("S", 5), ("Old", 6)):
            page = book.add_worksheet(name)
            page.write_row("B3", COUNTS[0])
            page.write_row("B4", [hits, 1, 2, 9])
        getattr(page, hide)()
    reading = read(tmp_path, {"t.xlsx": data.getvalue()})
    assert (counts(reading)["+"], reading.problems) == ((5, 1), [])
    assert counts(read(tmp_path, {"dataset.yaml": "sheet: Old"}))["+"] == (6, 1)
    assert causes(read(tmp_path, {"dataset.yaml": "sheet: X"})) == [
        messages.UnknownSheet("X", ["Empty", "S", "Old"])
    ]


@pytest.mark.usefixtures("in_process")
def test_an_empty_sheet_does_not_hide_why_the_other_is_no_table(tmp_path):
    assert messages.SheetUnclear not in kinds(read(tmp_path, {"t.xlsx": xlsx(Empty=[], S=[["Some words."]])}))


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("other", "needed"), [([], False), ([["aa", "bb", "cc"], [11, 22, 33], [44, 55, 66]], True)]
)
def test_a_refusal_beside_a_doubtful_sheet_may_be_settled_by_settings(other, needed, tmp_path):
    reading = read(tmp_path, {"t.xlsx": xlsx(S=[COUNTS[0], [5, 1, 2, "many"]], Other=other)})
    assert reading.refused and reading.needs_settings == needed


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(("limit", "most"), [("COLUMNS", 4), ("WORKBOOK_CELLS", 8)])
def test_a_sheet_may_reach_a_limit_but_not_pass_it(limit, most, tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, limit, most)
    assert not read(tmp_path, {"t.xlsx": xlsx(S=COUNTS)}).problems
    monkeypatch.setattr(size_limits, limit, most - 1)
    assert causes(read(tmp_path, {})) == [
        messages.SheetTooLarge("S", size_limits.COLUMNS, size_limits.WORKBOOK_CELLS)
    ]


@pytest.mark.usefixtures("in_process")
def test_each_sheet_has_the_limit_of_bytes_to_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 30_000)
    reading = read(tmp_path, {"t.xlsx": xlsx(Raw=[[1] * 10] * 200, S=COUNTS)})
    assert causes(reading) == [messages.SheetNotRead("S", ["Raw"])]
    assert kinds(read(tmp_path, {"dataset.yaml": "sheet: Raw"})) == {UnpackedTooLarge}


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (b'<c r="B1" t="e"><v>#N/A</v></c>', "#N/A"),
        (b'<x:c r="B1"><x:f t="shared">1</x:f></x:c>', "#UNCALCULATED"),
        (b'<c r="B1" t="str"><f>""</f><v></v></c>', None),
        (b'<c r="A1" t="inlineStr"><is><t>a</t></is></c><c r="B1"><f>1</f><v>1</v></c>', None),
    ],
)
def test_only_errors_and_formulas_never_calculated_are_broken(cell, expected):
    assert list(unpack._broken_cells(cell)) == [(0, 1, expected)] * bool(expected)


def test_a_merged_cell_is_copied_down_and_not_across(tmp_path):
    (tmp_path / "t").write_bytes(
        xlsx(["A1:B2", "C1:C2", "D1:D2"], S=[["a", "", "b"], [], [], ["c"]], T=[["d"]])
    )
    first, second = unpack.sheets(str(tmp_path / "t"), "0")
    assert first["rows"] == [(1, ["a", "", "b"]), (2, ["a", "", "b"]), (4, ["c", "", ""])]
    assert (first["merges"], "rows" in second) == ([((0, 0), (1, 1)), ((0, 2), (1, 2))], False)


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("tp fp fn tn", "tp fp fn tn"),
        ("tp fp diseased healthy total", "tp fp"),
        ("positive tested", "positive tested"),
        ("confirmed negative", "confirmed negative"),
        ("A reference count", "count"),
        (
            "exposed_cases exposed_noncases unexposed_cases unexposed_noncases",
            "exposed_cases exposed_noncases unexposed_cases unexposed_noncases",
        ),
    ],
)
def test_which_columns_may_not_be_merged_over_rows(header, columns, tmp_path):
    names = header.split()
    places = [f"{letter}2:{letter}3" for letter in "BCDEF"[: len(names)]]
    book = xlsx(places, S=[["study", *names], ["Lee", *[1] * len(names)], ["Kim"]])
    found = [one for one in read(tmp_path, {"t.xlsx": book}).problems if one.cause == messages.MergedCount()]
    assert [(one.row, one.column) for one in found] == [(2, name) for name in columns.split()]


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("place", "cells", "column"),
    [
        pytest.param("B2:C2", [COUNTS[0], [5, 3, "", 9]], "fp", id="two counts"),
        pytest.param("D2:E2", COUNTS, None, id="a count and a spare column"),
        pytest.param("B2:C2", [COUNTS[0], [5, "NA", "", 9]], None, id="no number"),
        pytest.param("A1:B1", [[2020], *COUNTS], None, id="a title"),
        pytest.param("A1:B1", [[], *COUNTS], None, id="an empty row"),
    ],
)
def test_a_merge_is_refused_only_over_two_counts(place, cells, column, tmp_path):
    reading = read(tmp_path, {"t.xlsx": xlsx([place], S=cells)})
    assert [one.column for one in reading.problems if one.cause == messages.MergedCount()] == [column] * bool(
        column
    )


@pytest.mark.parametrize(
    ("rows", "left", "height", "is_count"),
    [
        pytest.param("x,Ill,, x,5,,7", 1, 1, True, id="beside a number"),
        pytest.param("x,Ill,, x,5,,x", 1, 1, False, id="beside words"),
        pytest.param("x,Ill,, x,4,, x,5,,x", 1, 1, True, id="below a number"),
        pytest.param("x,Ill,, x,5,,x", 1, 2, True, id="over two rows"),
        pytest.param("Ill,,, 5,,7,7", 0, 1, False, id="in the first column"),
        pytest.param("x,,, x,5,,7", 1, 1, False, id="below nothing"),
        *(
            pytest.param(f"x,{word},, x,4,, x,5,,7", 1, 1, False, id=word)
            for word in ("study", "year", "cutoff", "total")
        ),
    ],
)
def test_in_a_printed_table_a_merged_number_is_a_count_by_its_neighbours(rows, left, height, is_count):
    grid = Grid.from_rows(enumerate((row.split(",") for row in rows.split()), 1))
    merge = merged.Merge(range(len(grid.rows), len(grid.rows) + height), range(left, left + 2))
    assert merged._is_among_counts(grid, merge, grid.rows[-1]) == is_count


@pytest.mark.parametrize(
    ("outcome", "kind"),
    [
        (subprocess.TimeoutExpired("", 1), OpeningTooSlow),
        (subprocess.CalledProcessError(1, ""), CannotBeOpened),
        ("half an ans", CannotBeOpened),
        (guarded.to_json({"refusal": messages.WorkbookHasPassword()}), messages.WorkbookHasPassword),
    ],
)
@pytest.mark.parametrize(("seconds", "allowed"), [(None, size_limits.OPENING_SECONDS), (0, 0)])
def test_a_child_that_fails_refuses_the_file(outcome, kind, seconds, allowed, monkeypatch):
    def run(command, timeout, check, **_):
        assert (command[:2], timeout, check) == ([sys.executable, "-P"], allowed, True)
        if isinstance(outcome, Exception):
            raise outcome
        return SimpleNamespace(stdout=outcome)

    monkeypatch.setattr(subprocess, "run", run)
    with refused(kind) as raised:
        guarded.run_in_child("unpack", [], DAMAGED, seconds)
    assert isinstance(raised.value, guarded.Crashed) == (kind is CannotBeOpened)


def test_a_child_limits_its_memory_and_leaves_no_core(monkeypatch, capsys):
    limits, resource = {}, guarded.resource
    monkeypatch.setattr(resource, "setrlimit", limits.__setitem__)
    monkeypatch.setattr(sys, "argv", ["module", "a"])
    guarded.serve_as_child(str.upper)
    assert limits == {resource.RLIMIT_CORE: (0, 0), resource.RLIMIT_AS: (size_limits.OPENING_MEMORY,) * 2}
    assert capsys.readouterr().out == '{"content": "A"}'


@pytest.mark.usefixtures("in_process")
def test_a_sheet_that_crashes_the_child_refuses_only_itself(tmp_path, monkeypatch):
    sound, allowed = guarded.run_in_child, []

    def run(module, arguments, if_crashed, seconds):
        allowed.append(seconds)
        if arguments[1] in ("all", "0"):
            raise guarded.Crashed(if_crashed)
        return sound(module, arguments)

    monkeypatch.setattr(guarded, "run_in_child", run)
    reading = read(tmp_path, {"t.xlsx": xlsx(Raw=COUNTS, S=COUNTS)})
    assert only(reading, messages.SheetNotRead).cause == messages.SheetNotRead("S", ["Raw"])
    assert 0 < allowed[-1] < allowed[0] <= size_limits.OPENING_SECONDS


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(("settings", "asked"), [("", ["all"]), ("sheet: S", ["none", "1"])])
def test_only_the_named_sheet_is_opened(settings, asked, tmp_path, monkeypatch):
    found, content = [], unpack.sheets
    monkeypatch.setattr(unpack, "sheets", lambda file, which: found.append(which) or content(file, which))
    assert not read(tmp_path, {"t.xlsx": xlsx(Empty=[], S=COUNTS), "dataset.yaml": settings}).problems
    assert found == asked


@pytest.mark.usefixtures("in_process")
def test_all_parts_of_an_opendocument_file_count_towards_the_limit(tmp_path, monkeypatch):
    data = ods(COUNTS)
    size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", size)
    assert counts(read(tmp_path, {"t.ods": data}))["+"] == (5, 1)
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", size - 1)
    assert kinds(read(tmp_path, {})) == {UnpackedTooLarge}


def test_a_sheets_file_may_be_given_from_the_root_of_the_archive():
    with zipfile.ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", '<w xmlns:r="r"><sheet name="S" sheetId="7" r:id="a"/></w>')
        archive.writestr("xl/_rels/workbook.xml.rels", '<r><link Id="a" Target="/xl/s.xml"/></r>')
        assert unpack._parts(archive) == {"S": "xl/s.xml"}


def test_a_date_crosses_between_processes_as_text():
    assert guarded.to_json([datetime.date(2020, 1, 2)]) == '["2020-01-02"]'


@pytest.mark.parametrize(
    ("kind", "role", "is_count"),
    [
        ("cross table", "diseased", True),
        ("cross table", "healthy", True),
        ("cross table", "unverified", True),
        ("counts", "diseased", False),
        ("paired counts", "healthy_pn", True),
    ],
)
def test_a_status_is_a_count_only_in_a_cross_table(kind, role, is_count):
    grid = Grid.from_rows([(2, ["5"]), (3, ["x"])])
    table = SimpleNamespace(numbers=np.array([2, 3]), columns=[SimpleNamespace(heading="h")])
    found = merged.merged_counts(
        grid, [merged.Merge(range(2, 4), range(1))], FoundTable(table, kind, {role: [0]})
    )
    assert [(one.row, one.column) for one in found] == [(2, "h")] * is_count


def test_only_the_rows_above_a_merge_head_it_and_some_may_be_blank():
    grid = Grid.from_rows(enumerate([["Title", ""], ["x", "Ill"], ["x", "5"], ["x", "5"]], 1))
    assert merged._is_among_counts(grid, merged.Merge(range(3, 5), range(1, 2)), grid.rows[2])
    grid = Grid.from_rows(enumerate([["x", "5"], ["x", "5"]], 1))
    assert not merged._is_among_counts(grid, merged.Merge(range(1, 3), range(1, 2)), grid.rows[0])
