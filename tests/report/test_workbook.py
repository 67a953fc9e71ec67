"""The cells that we write into a workbook, read back by another library."""

import errno
import gc
import math
from datetime import datetime
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from screening.report import workbook

TEXTS = ["=1+1", "<b> & </t>", " padded ", "two\nlines", "bell\x07", "_x0041_", "007", "检测 😀"]
TEXTS += ["<r>a & b</r>", "{=A1}", "mailto:a"]
WIDTHS = dict.fromkeys("abcde", 10)


def saved(path, rows):
    sheets = [workbook.Sheet("empty", WIDTHS, []), workbook.Sheet("full", WIDTHS, rows)]
    workbook.save(iter(sheets), datetime(2020, 1, 1), path)
    return path


def test_every_kind_of_value_comes_back_as_it_was(tmp_path):
    rows = [(text, None, -1.25e-7 * place, place % 2 == 0, math.inf) for place, text in enumerate(TEXTS)]
    book = CalamineWorkbook.from_path(saved(tmp_path / "book.xlsx", rows))
    assert book.get_sheet_by_name("empty").to_python() == [list("abcde")]
    _, *found = book.get_sheet_by_name("full").to_python()
    assert found == [[text, "", float(f"{number:.16g}"), flag, "inf"] for text, _, number, flag, _ in rows]
    assert all(type(row[3]) is bool for row in found)


def test_the_same_rows_give_the_same_bytes_and_no_other_file(tmp_path):
    first, second = (saved(tmp_path / name, [TEXTS[:5]]) for name in ("a.xlsx", "b.xlsx"))
    assert first.read_bytes() == second.read_bytes()
    assert set(tmp_path.iterdir()) == {first, second}


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_full_disk_is_an_error_of_the_system(monkeypatch, tmp_path):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(ZipFile, "write", fail)
    with pytest.raises(OSError, match="full"):
        saved(tmp_path / "book.xlsx", [])
    gc.collect()  # XlsxWriter leaves its archive open, which would complain during a later test
    assert not list(tmp_path.iterdir())
