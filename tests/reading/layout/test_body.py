"""Which rows beneath a header are data, and which of them have the wrong shape."""

import random

import pytest
from grids import cases, grid, placed, written

from screening.messages.reading.layout import RowSkippedAsFootnote, RowTooShort, RowTooWide
from screening.reading.layout import body
from screening.settings import Values


def under(text, separator=",", last=0, **codes):
    rows = grid(text, separator=separator)
    return body.table_under(rows, last, rows.rows[last], Values(**codes))


ENDINGS = {
    "a mark": ("* lost", "silent"),
    "a note in capitals": ("NOTES: lost", "silent"),
    **{
        word: (f"{word}. Lost", "silent") for word in ("Source", "Abbreviations", "Key", "Legend", "Footnote")
    },
    **{f"the mark {mark}": (f"{mark} lost", "silent") for mark in "†‡§¶#"},
    "a mark in the second column": (",* lost", "silent"),
    "a mark and one number": ("* lost,3", "silent"),
    "a mark and two numbers": ("*A,3,4", "data"),
    "a mark and words in every column": ("* a,b,c,d", "silent"),
    "a mark and a result in a full row": ("*A,pos,c,d", "data"),
    "a mark and a missing value in a full row": ("*A,NA,c,d", "data"),
    "a mark and a dose in a full row": ("*A,5mg,c,d", "data"),
    "a mark and a word that ends in a digit": ("*A,b5,c,d", "silent"),
    "a spreadsheet's missing value is no mark": ("#N/A,3", "data"),
    "a mark inside a name": ("A*,3", "data"),
    "a lone word": ("lost", "warned"),
    "a lone word in padding": ("lost, , , ", "warned"),
    "a lone word after a gap": ("|lost", "silent"),
    "a lone number": ("7", "data"),
    "a lone missing value": ("NA", "data"),
    "two words": ("lost,found", "data"),
    "two words after a gap": ("|lost,found", "silent"),
    "a full row of words after a gap": ("|w,x,k,z", "warned"),
    "a full row of words that starts with a digit": ("|2nd,x,k,z", "warned"),
    "a full row of phrases": ("w w,x,k,z", "data"),
    "a sentence": ("two were lost,sadly", "warned"),
    "a sentence in three parts": ("two were lost,sadly,here", "warned"),
    "a phrase in the second cell only": ("lost,as we said", "data"),
    "a sentence with a number": ("seen in May,2019", "data"),
    "a sentence with a number after a gap": ("|seen in May,2019", "silent"),
    "a sentence with a dose after a gap": ("|seen in May,2019,2nd visit", "silent"),
    "a name and two numbers after a gap": ("|van Dam,3,4", "data"),
    "a name and a result after a gap": ("|van Dam,pos", "data"),
    "a word and a number after a gap": ("|Dam,3", "data"),
}


@pytest.mark.parametrize(("ending", "fate"), **cases(ENDINGS))
def test_a_last_row_is_data_or_a_footnote(ending, fate):
    table, problems = under(f"a,b,c,d|A,1,2,3|{ending}")
    warned = [problem.row for problem in problems if problem.cause == RowSkippedAsFootnote()]
    assert len(table) == (2 if fate == "data" else 1)
    assert warned == ([3 + ending.count("|")] if fate == "warned" else [])


@pytest.mark.parametrize("meaning", ["positive", "negative"])
@pytest.mark.parametrize("for_one_column", [False, True])
def test_a_full_row_with_one_of_the_users_codes_is_data(meaning, for_one_column):
    codes = {meaning: ["Seen"]}
    codes = {"columns": {"b": codes}} if for_one_column else codes
    assert len(under("a,b|x,seen||k,SEEN", **codes)[0]) == 2
    assert len(under("a,b|x,seen||k,SEEN")[0]) == 1


KEPT = {
    "the only row is never a footnote": ("a,b|* x", [2]),
    "several footnotes": ("a,b|1,2|* x|* k", [2]),
    "a remark above data": ("a,b|1,2|* x|3,4", [2, 3, 4]),
    "words in a table of one column": ("a|x|k", [2, 3]),
    "a lone word in a table of two columns": ("a,b|1,2|k", [2]),
    "an empty heading is no column": ("a,|x|k", [2, 3]),
    "a repeated header": ("a,b|1,2|a,b||3,4", [2, 5]),
}


@pytest.mark.parametrize(("text", "numbers"), **cases(KEPT))
def test_the_rows_kept_have_their_numbers_and_count_once(text, numbers):
    table, _ = under(text, ";")
    assert (list(table.numbers), list(table.weights), table.separator) == (numbers, [1] * len(numbers), ";")


def test_the_header_that_is_repeated_is_not_the_title():
    assert written(under("Title|a,b|1,2|a,b|3,4", last=1)[0]) == "a,b|1,2|3,4"


FAULTS = {
    "a cell too many": ("a,b|1,2|1,2,3", [(RowTooWide(), 3)]),
    "padding beyond the header": ("a,b|1,2|1,2, ", []),
    "a cell under an empty heading": ("a,b,|1,2|1,2,3", []),
    "two cells of three": ("a,b,c|1,2,3|1,2", [(RowTooShort(), 3)]),
    "one cell of three": ("a,b,c|1,2,3|1", []),
    "an empty heading at the start": (",b,c|1,2,3|1,2", [(RowTooShort(), 3)]),
    "one gap sets all the footnotes apart": ("a,b|1,2||x|k", []),
    "a later gap does not": ("a,b|1,2|x||k", [(RowSkippedAsFootnote(), 3), (RowSkippedAsFootnote(), 5)]),
    "a full row under a padded header": ("a,b,|1,2,||x,k,", [(RowSkippedAsFootnote(), 4)]),
    "twenty wide rows are named": ("a,b" + "|1,2,3" * 25, [(RowTooWide(), i) for i in range(2, 22)]),
    "twenty short rows are named": ("a,b,c" + "|1,2" * 25, [(RowTooShort(), i) for i in range(2, 22)]),
}


@pytest.mark.parametrize(("text", "faults"), **cases(FAULTS))
def test_faults_of_shape_are_reported_by_row(text, faults):
    assert placed(under(text)[1]) == [(*fault, None) for fault in faults]


@pytest.mark.parametrize("seed", range(10))
def test_trailing_separators_never_make_a_complete_row_uneven(seed):
    rng = random.Random(seed)
    width = rng.randint(3, 6)
    lines = [",".join("abcdef"[:width]) + "," * rng.randint(1, 3)]
    lines += [",".join("123456"[:width]) + "," * extra for extra in rng.sample(range(6), 6)]
    lines += [",".join("123456"[: width - 1])]
    assert placed(under("|".join(lines))[1]) == [(RowTooShort(), 8, None)]


ROW_NAMES = {
    "four rows numbered": ("1,7,8|2,7,8|3,7,8|4,7,8", ",", True),
    "three rows may be thousands": ("1,7,8|2,7,8|3,7,8", ",", False),
    "numbers out of order": ("1,7,8|2,7,8|4,7,8|3,7,8", ",", False),
    "distinct names": ("x,7,8|k,7,8", "\t", True),
    "repeated names": ("x,7,8|x,7,8", "\t", False),
    "one row without a name": ("x,7,8|7,8", "\t", False),
    "only trailing separators": ("x,7,|k,7,", "\t", False),
    "one last cell is empty": ("x,7,8|k,7,", "\t", True),
    "spaces": ("x,7,8|k,7,8", " ", True),
    "spaces and an empty last cell": ("x,7,8|k,7,", " ", False),
}


@pytest.mark.parametrize(("rows", "separator", "dropped"), **cases(ROW_NAMES))
def test_row_names_without_a_heading_are_dropped(rows, separator, dropped):
    table, _ = under(f"a,b|{rows}", separator)
    assert [column[0] for column in table.columns] == (["7", "8"] if dropped else [rows[0], "7"])
