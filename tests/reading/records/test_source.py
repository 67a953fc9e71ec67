"""The table that a reader works on: its counts, names, strata, filters and account."""

import numpy as np
import pytest
from diagnostics import causes
from source_tables import cases, reported, source

from screening.messages.general import MoreRows
from screening.messages.private import Private
from screening.messages.reading import account as uses
from screening.messages.reading import source as said
from screening.messages.reading.totals import RowWithoutNumbers, TotalsLeftOut
from screening.messages.reading.unread import ColumnNotRead
from screening.problems import InputError

WARNING = RowWithoutNumbers()


@pytest.mark.parametrize("rows, last, more", [(25, 1, None), (26, 1, 1), (26, 5, 5)])
def test_twenty_five_rows_are_named_and_the_rest_counted(rows, last, more):
    table = source("TP" + "|1" * (rows + 1), weights=[1] * rows + [last])
    table.flag(np.arange(rows + 1) > 0, "TP", WARNING, [{"by": ["X"]}])
    assert reported(table) == [(WARNING, line, "TP") for line in range(3, 28)]
    assert [p.remarks for p in table.account.problems] == [()] * 24 + [(MoreRows(more),) if more else ()]
    assert all(p.suggestions == [{"by": ["X"]}] for p in table.account.problems)


def test_a_problem_has_the_editors_line_and_no_empty_heading():
    table = source("TP|1|2", lines=[7, 9])
    table.report(WARNING, 0, "")
    assert reported(table) == [(WARNING, 7, None)]
    assert table.places() == [("data/t.csv", 7), ("data/t.csv", 9)]


def test_an_unread_column_without_a_heading_is_no_secret():
    table = source("X,,TP|a,b,1", columns={"ignore": ["X"]})
    table.report_unread(1, "no role")
    assert causes(table.account) == [ColumnNotRead([("", 1, "no role")], ["X"])]


def test_dropped_rows_are_counted_by_reason_with_their_weights():
    table = source("TP|1|2|3|4", weights=[1, 2, 4, 8])
    table.keep(np.ones(4, bool), uses.RowsFilteredOut())
    for reason in (TotalsLeftOut(), TotalsLeftOut(), None):
        table.keep(np.arange(len(table.table)) > 0, reason)
    table.write_account()
    assert table.account.rows == {uses.RowsUsed(): 8, TotalsLeftOut(): 3, uses.RowsSkipped(): 4}
    assert [list(lines) for lines in table.dropped_without_reason] == [[4]]


@cases(
    "text, values, expected",
    {
        "blank": ("TP|3|", {}, [3, np.nan]),
        "absent": ("FN|3", {}, [np.nan]),
        "word for missing": ("TP|3|Unk", {"missing": ["UNK"]}, [3, np.nan]),
        "digit for missing results": ("TP|3|9", {"missing": ["9"]}, [3, 9]),
        "other script for missing": ("TP|3|²", {"missing": ["²"]}, [3, np.nan]),
        "its own code": ("TP|3|9", {"columns": {"tp": {"missing": ["9"]}}}, [3, np.nan]),
        "its own among others": (
            "TP|8|9",
            {"missing": ["8"], "columns": {"TP": {"missing": ["9"]}}},
            [8, np.nan],
        ),
        "another column's code": ("TP,FN|9,9", {"columns": {"FN": {"missing": ["9"]}}}, [9]),
    },
)
def test_a_count_is_missing_only_by_a_word_or_its_own_columns_code(text, values, expected):
    table = source(text, values=values)
    np.testing.assert_array_equal(table.counts(["tp"])["tp"], expected)
    assert reported(table) == []


def test_each_row_with_a_refused_cell_gets_that_cells_error():
    table = source("TP|1|x|y|x")
    np.testing.assert_array_equal(table.counts(["tp"])["tp"], [1, np.nan, np.nan, np.nan])
    first, second, third = found = reported(table)
    assert [place for _, *place in found] == [[3, "TP"], [4, "TP"], [5, "TP"]]
    assert first[0] == third[0] != second[0]


@pytest.mark.parametrize("text, count", [("TP;FN|1.200;1", 1200), ("TP;FN|1.000;1.256", 1000)])
def test_the_separator_or_another_column_shows_the_mark_of_thousands(text, count):
    assert list(source(text, separator=";").counts(["tp", "fn"])["tp"]) == [count]


@pytest.mark.parametrize(
    "blank, cause",
    [
        ("error", said.BlankName("study")),
        ("warning", said.BlankNameReplaced("study", "t")),
        ("allowed", None),
    ],
)
def test_a_name_joins_its_parts_and_is_blank_only_if_all_are(blank, cause):
    table = source("X,Y|a,b|a,|,b|,", columns={"study": ["X", "Y"]})
    assert list(table.names("study", "t", blank)) == ["a / b", "a", "b", "t"]
    assert reported(table) == ([(cause, 5, "X")] if cause else [])
    assert (table.heading("study"), table.column("study").heading) == ("X", "X")


def test_a_stratum_is_spelt_as_in_the_first_row_that_is_kept():
    table = source("Sex,Age|f,old|F,old|,young", by=["sex", "age", "absent"])
    assert list(table.strata()) == ["sex=f / age=old"] * 2 + ["sex=(blank) / age=young"]
    assert list(table.strata(np.array([False, True, True])))[:2] == ["sex=F / age=old"] * 2


@cases(
    "text, options, strata",
    {
        "study": ("Study|a", {}, []),
        "population": ("Population|a", {"read_as": "survey"}, []),
        "no name": ("X|a", {}, [""]),
        "strata": ("X|a|b|a", {"by": ["X"]}, ["", "X=a", "X=b"]),
    },
)
def test_a_table_without_names_goes_by_its_file(text, options, strata):
    assert source(text, **options).unnamed() == [("t", stratum, "t.csv") for stratum in strata]


@pytest.mark.parametrize(
    "where, lines", [({"x": "A"}, [2, 3]), ({"X": ["a", "B"]}, [2, 3, 4]), ({"X": "a", "Y": "p"}, [2])]
)
def test_where_keeps_the_rows_with_any_of_the_values_under_every_heading(where, lines):
    table = source("X,Y|a,p|A,q|b,p|c,p", where=where)
    table.apply_where()
    assert (list(table.table.numbers), table.dropped) == (lines, {uses.RowsFilteredOut(): 4 - len(lines)})


@cases(
    "where, cause, column",
    {
        "heading": ({"Z": "a"}, said.WhereUnknownHeading("Z", [Private("X"), Private("Y")]), "Z"),
        "value": ({"x": ["a", "z"]}, said.WhereUnknownValue("z", [Private("a"), Private("b")]), "X"),
        "nothing left": ({"X": "a", "Y": "q"}, said.WhereKeepsNothing(), None),
    },
)
def test_a_where_that_finds_nothing_is_refused(where, cause, column):
    table = source("X,,Y|a,,p|b,,q", where=where)
    with pytest.raises(InputError):
        table.apply_where()
    table.write_account()
    assert (reported(table), table.account.rows) == ([(cause, None, column)], {})


def test_a_table_without_rows_is_refused():
    table = source("TP|1")
    table.keep(np.zeros(1, bool))
    with pytest.raises(InputError):
        table.apply_where()
    assert causes(table.account) == [said.NoRows()]


def test_an_ignored_column_is_emptied_of_all_but_totals_unless_it_has_a_use():
    columns = {"ignore": list("WXYZ"), "study": "X"}
    table = source("W,X,Y,Z|a,a,a,a|Total,b,b,b|All,c,c,c", columns=columns, by=["Y"], where={"Z": "a"})
    table.apply_ignore()
    assert [list(column.map(str)) for column in table.table.columns] == [["", "Total", ""]] + [
        list("abc")
    ] * 3


def test_the_account_gives_every_use_of_every_column():
    columns = {"ignore": ["I"], "tests": ["A"]}
    text = "Study,A,I,Empty,Other,,|a,+,x,NA,y,z,|b,-,x,,,,"
    table = source(text, "patterns", columns=columns, by=["Study"], where={"Study": "a"})
    table.meanings[1] = uses.LongFormResults()
    table.write_account()
    assert table.account.roles == {"study": ["Study"], "tests": ["A"]}
    assert [(heading, list(found.uses)) for heading, found in table.account.columns] == [
        ("Study", [uses.Role("study"), uses.DefinesStrata(), uses.KeptValues(["a"])]),
        ("A", [uses.LongFormResults()]),
        ("I", [uses.IgnoredBySettings()]),
        ("Empty", [uses.EmptyColumn()]),
        ("Other", [uses.NotRead()]),
        (uses.unheaded(5), [uses.NotRead()]),
    ]


@pytest.mark.parametrize("heading, use", [("X", uses.EmptyColumn()), ("", uses.Role("study"))])
def test_an_empty_column_is_in_the_account_if_it_has_a_heading_or_a_use(heading, use):
    table = source(f"{heading},TP|,1")
    if not heading:
        table.roles["study"] = [0]
    table.write_account()
    assert table.account.columns[0][1].uses == (use,)


def test_the_design_is_unstated_unless_a_setting_gives_it():
    assert [source("TP|1").design, source("TP|1", design="cohort").design] == ["unstated", "cohort"]


@pytest.mark.parametrize("reason, column", [("no role", None), ("disagrees", None), ("no results", "X")])
def test_a_column_without_results_is_the_place_of_its_warning(reason, column):
    table = source("X,TP|a,1")
    table.report_unread(0, reason)
    assert [problem.column for problem in table.account.problems] == [column]


def test_of_two_columns_with_one_heading_a_setting_takes_the_first():
    table = source("X,X|a,b", by=["X"], where={"X": "a"})
    assert (table.by, table.filters) == ({"X": 0}, {0: ["a"]})
