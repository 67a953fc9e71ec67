"""The commands print a problem's code, by which the manual explains it."""

import sys

import pytest
from helpers import write

from screening.cli import app
from screening.messages.reading.unread import ColumnNotRead, UnreadColumn


def test_an_error_that_stops_a_command_has_its_code(tmp_path, monkeypatch):
    write(tmp_path, {"screening.yaml": "sead: 1\n", "data/a.csv": "tp,fp,fn,tn\n1,2,3,4\n"})
    monkeypatch.setattr(sys, "argv", ["screening", "check", str(tmp_path)])
    with pytest.raises(SystemExit, match=r"^screening\.yaml, row 1.* \[unknown-key\]$"):
        app.main()


@pytest.mark.parametrize(("columns", "times"), [(12, 2), (13, 1)])
def test_many_unread_columns_are_each_named_once(columns, times):
    headings = [f"q{number}x" for number in range(columns)]
    words = str(ColumnNotRead([UnreadColumn(heading, i) for i, heading in enumerate(headings)], []))
    assert {words.count(heading) for heading in headings} == {times}
