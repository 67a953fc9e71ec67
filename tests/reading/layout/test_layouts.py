"""A layout that is listed serves every format."""

import pandas as pd
import pytest
from helpers import counts, read, xlsx

from screening.messages.base import Phrase
from screening.reading.layout import header, layouts
from screening.reading.layout.search import FoundTable

ROWS = [["a", "b", "c", "d"], [45, 10, 5, 90]]
FILES = {
    "t.csv": lambda: "a,b,c,d\n45,10,5,90",
    "t.xlsx": lambda: xlsx(Data=ROWS),
    "t.parquet": lambda: pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_parquet(),
}


class Lettered(Phrase):
    def text(self):
        return "lettered"


def lettered(search):
    """The cells of a 2×2 table under the letters that textbooks give them."""
    if search.top[0] != ROWS[0]:
        return None
    table, problems = search.table_under(0, search.top[0])
    return FoundTable(table, "counts", {"tp": [0], "fp": [1], "fn": [2], "tn": [3]}, Lettered(), problems)


@pytest.mark.parametrize("name", FILES)
def test_a_listed_layout_is_used_whatever_the_format(name, tmp_path, monkeypatch):
    monkeypatch.setattr(layouts, "LAYOUTS", (lettered, *layouts.LAYOUTS))
    reading = read(tmp_path, {name: FILES[name]()})
    assert counts(reading) == {"+": (45, 10), "-": (5, 90)}
    assert reading.accounts[0].form[-1] == Lettered()


def test_the_header_is_sought_once(tmp_path, monkeypatch):
    searches, by_columns = [], header.by_columns
    monkeypatch.setattr(header, "by_columns", lambda *given: searches.append(given) or by_columns(*given))
    assert not read(tmp_path, {"t.csv": "tp,fp,fn,tn\n45,10,5,90"}).refused
    assert len(searches) == 1
