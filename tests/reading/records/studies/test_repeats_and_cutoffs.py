"""Several rows of one test: different studies, parts of one, or several cut-offs."""

import numpy as np
import pytest
from diagnostics import causes
from source_tables import cases, collected, counted, one_round, placed, pools, report, sample, source, survey

from screening.messages.private import Private
from screening.messages.reading import studies as said
from screening.reading.records.studies import cutoff_column, repeated_rows

A = [Private("A")]


def assign(text, **settings):
    """The rows that are not pooled, the studies and the table. Each row has the same counts."""
    header, *rows = text.split("|")
    table = counted("|".join([header + ",TP,FN,FP,TN", *(row + ",43,7,18,132" for row in rows)]), **settings)
    given = table.names("study", "t")
    studies, apart = repeated_rows.assign_studies(
        table, given, table.names("test", "A"), cutoff_column.row_cutoffs(table)
    )
    assert list(given) == list(table.names("study", "t"))
    return "".join("x" if one else "." for one in apart), list(studies), table


@cases(
    "text, settings, apart, heading",
    {
        "one study": ("Study,X|a,p|a,q", {}, "xx", "X"),
        "two of three": ("Study,X|a,p|a,q|b,p|b,q|c,p", {}, "xxxxx", "X"),
        "one of two": ("Study,X|a,p|a,q|b,p", {}, "...", None),
        "only that test": ("Study,Test,X|a,A,p|a,A,q|b,B,p|c,B,q", {}, "xx..", "X"),
        "nothing tells them apart": ("Study,X|a,p|a,p", {}, "..", None),
        "strata": ("Study,X|a,p|a,q", {"by": ["X"]}, "..", None),
        "strata beside a repeat": ("Study,S,X|a,f,p|a,m,q|b,f,p|b,f,q", {"by": ["S"]}, "....", None),
        "cut-offs beside a repeat": ("Study,Cutoff,X|a,1,p|a,2,q|b,1,p|b,1,q", {}, "....", None),
        "filter": ("Study,X|a,p|a,q", {"where": {"X": ["p", "q"]}}, "xx", "X"),
        "filter with a role": ("Study,Total|a,3|a,4", {"where": {"Total": ["3", "4"]}}, "..", None),
        "statistic": ("Study,AUC|a,0.3|a,0.4", {}, "..", None),
        "derived": ("Study,X|a,86.0|a,0.86", {}, "..", None),
        "most telling": ("Study,X,Y|a,p,p|a,p,q|a,q,r", {}, "xxx", "Y"),
        "fewest values": ("Study,X,Y|a,p,p|a,q,q|b,r,p|b,s,q", {}, "xxxx", "Y"),
        "no studies": ("X|p|q|p", {}, "xxx", "X"),
        "no studies and cut-offs": ("Cutoff|1|1|2", {}, "xxx", None),
    },
)
def test_rows_are_not_pooled_if_an_unread_column_splits_most_studies(text, settings, apart, heading):
    found, studies, table = assign(text, **settings)
    assert (found, studies) == (apart, list(table.names("study", "t")))
    warning = said.RepeatedRowsNotPooled(A, heading, "Study" in text)
    assert [(p.cause, p.column) for p in table.account.problems] == [(warning, heading)] * ("x" in apart)


@pytest.mark.parametrize("repeating, single", [(r, r + more) for r in (1, 2, 3) for more in (-1, 0, 1)])
def test_it_takes_more_than_half_of_the_studies_in_any_order(repeating, single):
    rows = [f"r{i},{x}" for i in range(repeating) for x in "pq"] + [f"s{i},p" for i in range(single)]
    found, *_ = assign("|".join(["Study,X", *np.random.default_rng(single).permutation(rows)]))
    assert set(found) == {"x" if repeating > single else "."}


def test_repeated_rows_without_names_are_studies_of_their_own():
    found, studies, table = assign("Test,Cutoff,X|B,2,p|A,1,q|A,1,r")
    assert (found, studies) == ("...", ["t", "t row 3", "t row 4"])
    assert causes(table.account) == [said.RowsTakenAsStudies(A)]


def test_the_warning_suggests_each_use_of_the_column():
    (problem,) = assign("Study,Test,X|a,A,p|a,A,q")[2].account.problems
    assert problem.suggestions == [
        {"columns": {"test": ["Test", "X"]}},
        {"columns": {"study": ["Study", "X"]}},
        {"by": ["X"]},
        {"columns": {"ignore": ["X"]}},
    ]
    assert not assign("Cutoff|1|1|2")[2].account.problems[0].suggestions


def test_cut_offs_are_spelt_in_one_way_unless_they_are_strata():
    text = "Cutoff|4.0|4,50|NA|1,000|0,500|1,0000|high"
    assert list(cutoff_column.row_cutoffs(source(text, separator=";"))) == [
        "4",
        "4.5",
        "",
        "1,000",
        "0.5",
        "1",
        "high",
    ]
    assert set(cutoff_column.row_cutoffs(source(text, separator=";", by=["Cutoff"]))) == {""}


def split(*rows, others=()):
    """Each row is a table and its cut-off."""
    tables = [*(table for table, _ in rows), *others]
    collection = collected(*tables, files="abcdefgh"[: len(tables)])
    for (table, place), (_, cutoff) in zip(collection.studies, rows, strict=False):
        collection.cutoffs[place, table.tests[0]] = cutoff
    cutoff_column.split(collection)
    return collection


def at(positive, study="S", **fields):
    """A study in which so many of ten are positive, whatever their status."""
    return sample(study, diseased=(positive, 10 - positive), healthy=(positive, 10 - positive), **fields)


@cases(
    "cutoffs, positives, order",
    {
        "high is positive": (["10", "9"], [2, 8], ["9", "10"]),
        "low is positive": (["9", "10"], [2, 8], ["10", "9"]),
        "level": (["10", "9"], [5, 5], ["9", "10"]),
        "by value despite the rates": (["1", "2", "3"], [8, 9, 2], ["1", "2", "3"]),
        "negative": (["-1", "-2", "0.5"], [9, 8, 2], ["-2", "-1", "0.5"]),
        "hyphen": (["T-1", "T-2", "T-3"], [5, 5, 5], ["T-1", "T-2", "T-3"]),
        "titres": (["1:160", "1/80", "1:20"], [2, 9, 8], ["1:20", "1/80", "1:160"]),
        "thousands": (["1,000", "500", "20"], [2, 9, 8], ["20", "500", "1,000"]),
        "decimal commas": ([">0,125", ">0,5", ">2"], [8, 9, 2], [">0,125", ">0,5", ">2"]),
        "words": (["high", "low", "mid"], [2, 8, 5], ["low", "mid", "high"]),
        "one word": (["1", "2", "any"], [5, 2, 8], ["any", "1", "2"]),
        "equal numbers": ([">1", ">=1", ">2"], [5, 8, 2], [">=1", ">1", ">2"]),
        "unstated": (["1", ""], [2, 8], ["an unstated cut-off", "1"]),
    },
)
def test_cut_offs_go_from_lenient_to_strict(cutoffs, positives, order):
    rows = list(zip(map(at, positives), cutoffs, strict=True))
    for collection in (split(*rows), split(*rows[::-1])):
        assert list(collection.tests.items()) == [(f"A at {cutoff}", "A") for cutoff in order]
        assert collection.problems == []


@cases(
    "strict, lenient",
    {
        "sensitivity": (report(value=(0.5, 0.9)), report(value=(0.8, 0.9))),
        "specificity": (report(value=(0.8, 0.9)), report(value=(0.8, 0.6))),
        "one measure": (report(value=(0.5, 0.5)), report(value=(0.6, np.nan))),
        "true positives": (sample(diseased=(5, 5)), sample(diseased=(4, 1))),
        "false positives": (sample(healthy=(1, 9)), sample(healthy=(4, 6))),
        "nobody healthy": (at(5), sample(diseased=(6, 4), healthy=(0, 0))),
    },
)
def test_either_measure_shows_which_cut_off_is_lenient(strict, lenient):
    collection = split((strict, "1"), (lenient, "2"))
    assert list(collection.tests) == ["A at 2", "A at 1"]
    assert [table.tests for table, _ in collection.studies] == [("A at 1",), ("A at 2",)]


def test_words_go_by_their_mean_rate():
    collection = split((at(4), "a"), (at(6), "b"), (at(4, "T"), "a"))
    assert list(collection.tests) == ["A at b", "A at a"]


@pytest.mark.parametrize("first, second", [("≥5", ">=5"), ("≤5", "<=5"), ("> 5", ">5"), ("High", "high")])
def test_two_spellings_are_one_cut_off(first, second):
    collection = split((at(2), first), (at(3, "T"), second))
    assert (collection.tests, collection.problems) == ({"A": "A"}, [])


@pytest.mark.parametrize("other", [at(3, "T"), at(3, stratum="sex=F")], ids=["study", "stratum"])
def test_one_cut_off_a_study_leaves_one_test_with_a_warning(other):
    collection = split((at(2), "10"), (other, "9"), (at(4, "U"), ""))
    assert collection.tests == {"A": "A"}
    assert placed(collection) == [(said.CutoffsDiffer([("A", ("9", "10"))]), "a", None)]


@pytest.mark.parametrize(
    "other", [survey(), one_round(), pools(), sample("T", "AB")], ids=lambda x: type(x).__name__
)
def test_a_table_that_cannot_state_its_cut_off_is_refused(other):
    collection = split((at(8), "1"), (at(2), "2"), others=[other])
    assert placed(collection) == [(said.CutoffNotStated("A", ["A at 1", "A at 2"]), "a", None)]


def test_the_new_tests_stand_in_their_markers_place_and_keep_their_repeats():
    others = [sample("T", "B"), sample("U", ["A at 1"])]
    collection = split((at(8, repeats=["A"]), "1"), (at(2), "2"), others=others)
    assert list(collection.tests.items()) == [("A at 1", "A"), ("A at 2", "A"), ("B", "B")]
    assert [list(table.repeats) for table, _ in collection.studies] == [["A at 1"], [], [], []]


def test_the_spelling_of_a_cut_off_does_not_depend_on_the_order_of_the_rows():
    rows = [(at(8), "> 5"), (at(2), ">9"), (at(7, "T"), ">5")]
    assert list(split(*rows).tests) == list(split(*rows[::-1]).tests)
    assert len(split(*rows).tests) == 2


def test_a_row_without_any_rate_leaves_cut_offs_in_the_order_of_their_values():
    assert list(split((report(value=(np.nan, np.nan)), "2"), (at(2), "1")).tests) == ["A at 1", "A at 2"]
