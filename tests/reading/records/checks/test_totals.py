"""Rows of totals, and totals in headings."""

import numpy as np
import pytest
from diagnostics import causes
from helpers import read
from source_tables import cases, reported, source

from screening.messages.private import Private
from screening.messages.reading import totals as said
from screening.problems import InputError
from screening.reading.records.checks import totals


def wrong(stated, total, row, column="TP", label="Study"):
    return said.TotalRowWrong(Private(stated), total, label and Private(label)), row, column


def drop(text, labels=(), **settings):
    """The lines that are left out, and the problems."""
    table = source(text, **settings)
    before = table.counts(["tp", "fn", "positive", "diseased"])
    after = totals.drop(table, before, labels)
    for role, numbers in before.items():
        np.testing.assert_array_equal(after[role], numbers[table.table.numbers - 2])
    gone = sorted(set(range(2, text.count("|") + 2)) - set(table.table.numbers))
    assert table.dropped == ({said.TotalsLeftOut(): len(gone)} if gone else {})
    return gone, reported(table)


@cases(
    "text, gone, problems",
    {
        "right": ("Study,TP|a,1|b,2|Total,3", [4], []),
        "too high": ("Study,TP|a,1|b,2|Total,4", [4], [wrong("4", 3, 4)]),
        "too low": ("Study,TP|a,1|b,2|Total,2", [4], [wrong("2", 3, 4)]),
        "first": ("Study,TP|Total,4|a,1|b,2", [2], [wrong("4", 3, 2)]),
        "zeros straight after a total": ("Study,TP|a,1|Total,1|Sum,0", [3, 4], [wrong("0", 1, 4)]),
        "second column": ("Study,TP,FN|a,1,1|b,2,1|Total,3,5", [4], [wrong("5", 2, 4, "FN")]),
        "no heading": (",TP|a,1|b,2|Total,4", [4], [wrong("4", 3, 4, label=None)]),
        "blank part": ("Study,TP|a,1|b,|c,2|Total,3", [5], []),
        "blank total": ("Study,TP,FN|a,1,1|b,2,1|Total,3,", [4], []),
        "total of one row": ("Study,TP|a,1|Total,1", [3], []),
        "total of nothing": ("Study,TP|Total,1", [], []),
        "all of one row": ("Study,TP|a,1|All,1", [], []),
        "all of two rows": ("Study,TP|a,1|b,2|All,3", [4], []),
        "all as a name": ("Study,TP|a,1|b,2|All,4", [], [(said.LabelNotATotal(Private("All")), 4, None)]),
        "all and total": ("Study,Test,TP|a,A,1|b,B,2|All,Total,4", [4], [wrong("4", 3, 4)]),
        "two loose words": (
            "Study,Test,TP|a,A,1|b,B,2|All,Both,4",
            [],
            [(said.LabelNotATotal(Private("All")), 4, None)],
        ),
        "subtotals": ("Study,TP|a,1|b,2|Subtotal,3|c,4|Subtotal,4|d,6|Subtotal,6|Total,13", [4, 6, 8, 9], []),
        "wrong subtotal": ("Study,TP|a,1|Subtotal,1|c,4|Subtotal,9", [3, 5], [wrong("9", 5, 5)]),
        "subtotal of one test": ("Study,Test,TP|a,A,1|a,B,2|Total,A,1|b,A,4", [4], []),
        "by test": ("Study,Test,TP|a,A,1|a,B,2|b,A,4|b,B,8|Total,A,5|Total,B,10", [6, 7], []),
        "by cut-off": ("Study,Cutoff,TP|a,1,1|a,2,2|b,1,4|Total,1,5", [5], []),
        "over a blank": ("Study,Test,TP|a,A,1|a,B,2|Total,,3", [4], []),
        "over totals beneath a blank": ("Study,Test,TP|a,A,1|a,Total,1|b,A,2|Total,,3", [3, 5], []),
        "two levels": (
            "Study,Test,TP|a,A,1|a,B,2|a,Total,3|Total,A,1|Total,B,2|Total,Total,3",
            [4, 5, 6, 7],
            [],
        ),
    },
)
def test_a_labelled_total_is_checked_against_its_own_rows(text, gone, problems):
    assert drop(text) == (gone, problems)


@cases(
    "heading, options",
    {
        "round": ("Round", {"read_as": "survey"}),
        "date": ("Date", {"read_as": "survey"}),
        "population": ("Population", {"read_as": "survey"}),
        "reference": ("Reference", {"columns": {"reference": "Reference"}}),
        "stratum": ("Sex", {"by": ["Sex"]}),
        "further label": ("Result", {"labels": [1]}),
    },
)
def test_a_total_sums_only_the_rows_that_share_its_label(heading, options):
    count = "Positive" if "read_as" in options else "TP"
    assert drop(f"Part,{heading},{count}|a,1,1|a,2,2|b,1,4|Total,1,5", **options) == ([5], [])


def test_a_total_that_where_chose_is_data():
    assert drop("Study,Sex,TP|a,Total,1|b,F,5", where={"Sex": ["Total", "F"]}) == ([], [])
    text = "Study,Sex,TP|a,All,1|b,All,2|Total,All,3"
    assert drop(text, where={"Sex": "All"}, by=["Sex"]) == ([4], [])


TAKEN, KEPT = [(said.SumTakenAsTotal(), 4, None)], [(said.SumKeptAsData(), 4, None)]


@cases(
    "text, options, gone, problems",
    {
        "blank name": ("Study,TP|a,1|b,2|,3", {}, [4], []),
        "blank name first": ("Study,TP|,3|a,1|b,2", {}, [2], []),
        "named": ("Study,TP|a,1|b,2|c,3", {}, [], KEPT),
        "one of two labels": ("Study,Test,TP|a,A,1|b,A,2|,A,3", {}, [], KEPT),
        "further label": ("Part,TP|a,1|b,2|c,3", {"labels": [0]}, [], KEPT),
        "no labels": ("TP|1|2|3", {}, [4], TAKEN),
        "paired": ("Diseased|1|2|3", {"read_as": "paired counts"}, [4], TAKEN),
        "survey without labels": ("Positive|1|2|3", {"read_as": "survey"}, [], []),
        "named survey": ("Population,Positive|a,1|b,2|c,3", {"read_as": "survey"}, [], KEPT),
        "cross table": ("Study,Diseased|a,1|b,2|c,3", {"read_as": "cross table"}, [], []),
        "patterns": ("Study,TP|a,1|b,2|c,3", {"read_as": "patterns", "columns": {"tp": "TP"}}, [], []),
        "one column only": ("TP,FN|1,1|2,1|3,1", {}, [], []),
        "column with a blank": ("TP,FN|1,1|2,|3,7", {}, [4], TAKEN),
        "blanks everywhere": ("TP,FN|1,1|2,|,7", {}, [], []),
        "two candidates": ("TP|2|0|2", {}, [], []),
        "one row of zeros": ("TP|0", {}, [], []),
    },
)
def test_a_row_that_sums_the_others_without_saying_so(text, options, gone, problems):
    assert drop(text, **options) == (gone, problems)


@cases(
    "text, settings, found",
    {
        "right": ("TP (n = 7)|3|4", {}, None),
        "right with a blank": ("TP (n = 7)|3||4", {}, None),
        "too few with a blank": ("TP (n = 7)|3||3", {}, 6),
        "too many": ("TP (n = 7)|3|5", {}, 8),
        "none stated": ("TP|3|5", {}, None),
        "filtered": ("Sex,TP (n = 7)|F,3", {"where": {"Sex": "F"}}, None),
    },
)
def test_a_size_in_a_heading_must_be_the_sum_of_its_column(text, settings, found):
    table = source(text, **settings)
    totals.check_headings(table, table.counts(["tp", "fn"]))
    assert reported(table) == ([(said.HeadingTotalWrong(7, found), None, "TP (n = 7)")] if found else [])


@pytest.mark.parametrize("seed", range(6))
def test_a_blank_adds_nothing_to_any_total(seed):
    random = np.random.default_rng(seed)
    cells = random.permutation([*map(str, random.integers(1, 50, 4)), "", ""])
    total = sum(int(cell or 0) for cell in cells)
    rows = "|".join(f"s{i},{cell}" for i, cell in enumerate(cells))
    assert drop(f"Study,TP|{rows}|Total,{total}") == ([8], [])
    for stated in (total, total + 1):
        table = source(f"Study,TP (n = {stated})|{rows}")
        totals.check_headings(table, table.counts(["tp"]))
        assert causes(table.account) == [said.HeadingTotalWrong(stated, total)] * (stated - total)


def test_a_file_with_a_blank_cell_agrees_with_its_heading(tmp_path):
    text = "A,B,Cases (n = 70),Controls\n+,+,50,3\n+,-,,8\n-,+,15,9\n-,-,5,80\n"
    assert not causes(read(tmp_path, {"a.csv": text}), said.HeadingTotalWrong)


def test_empty_rows_are_skipped_and_a_table_of_them_is_refused():
    table = source("TP|1|0|3")
    left = totals.skip_empty(table, table.counts(["tp"]), np.array([True, False, True]))
    assert list(left["tp"]) == [1, 3]
    assert reported(table) == [(said.RowWithoutNumbers(), 3, None)]
    assert table.dropped == {said.EmptyRowsLeftOut(): 1}
    with pytest.raises(InputError):
        totals.skip_empty(table, left, np.zeros(2, bool))
    assert causes(table.account)[-1] == said.NoUsableRows()
