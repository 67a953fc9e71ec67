"""The advice in brief, and the lines that a run prints."""

import json

import duckdb
import pytest
from report.by_hand import LOSSES, cases

from screening.report import pages, summary

EMPTY = dict.fromkeys(("total_loss", "alternative", "difference_lower"))
ROW = EMPTY | {"advice": "Do so.", "scenario": "s", "strategy": "A", "testing_cost": 2, "p_better": 0.7}
COST, TODAY = "Testing costs 2 a person.", {"compare_with": "B"}


@cases(
    "asked, row, expected",
    nothing_recommended=({}, {"strategy": None}, []),
    saving=({}, {"total_loss": 0, "inb": 0.5}, ["Expected loss 0 a person, 0.5 less than without testing."]),
    no_saving=({}, {"total_loss": 5, "inb": 0}, ["Expected loss 5 a person."]),
    cost_is_in_the_advice=({"unit": "€"}, {}, []),
    targets_sure=({}, {"meets_targets": True, "p_meets_targets": 1}, [COST, "It meets the targets."]),
    targets_likely=(
        {},
        {"meets_targets": True, "p_meets_targets": 0.9},
        [COST, "It meets the targets (chance: 90%)."],
    ),
    no_baseline=({}, {"difference": 1}, [COST]),
    no_difference=(TODAY, {"difference": 0}, [COST]),
    dearer=(TODAY, {"difference": 0.5}, [COST, "Against “B”, testing costs 0.5 a person more."]),
    better=(
        TODAY,
        {"total_loss": 5, "inb": -1, "difference": -3, "difference_lower": 0},
        ["Expected loss 5 a person.", "Against “B”, the loss is 3 a person less (chance of less: 70%)."],
    ),
    simpler_and_caution=(
        {"words": {"positive": "cull"}},
        {"alternative": "treat all", "caution": "Mind."},
        [COST, "Simpler and nearly as good: cull all.", "Mind."],
    ),
)
def test_the_advice_in_brief(asked, row, expected):
    settings = json.dumps({"scenarios": {"s": LOSSES | asked}})
    assert list(summary.advice_sentences(ROW | row, settings)) == ["Do so.", *expected]


@cases(
    "tests, end",
    none=([], "not known"),
    named_after_its_dataset=(["set"], "50%"),
    first_four=("ABCDE", "50% for A, 50% for B, 50% for C, 50% for D"),
)
def test_the_meaning_of_a_positive(tests, end):
    rows = [{"dataset": "set", "test": test, "estimate": 0.5} for test in tests]
    assert summary._meaning_of_a_positive(0.1, rows).endswith(f"result is {end}.")


@pytest.fixture
def holding():
    with duckdb.connect() as connection:

        def add(table, columns, *rows):
            values = ", ".join(map(repr, rows)).replace("None", "NULL")
            connection.execute(f"CREATE TABLE {table} AS FROM (VALUES {values}) v({columns})")
            return connection

        yield add


def test_predictive_values_are_kept_apart_by_dataset_scenario_and_study(holding):
    keys = [("d", "s", "x"), ("e", "s", "x"), ("d", "t", "x"), ("d", "s", "y")]
    rows = [(*key, "ppv", "posterior") for key in (*keys, ("d", "sample", "x"))]
    rows += [(*keys[0], "npv", "posterior"), (*keys[0], "ppv", "classical")]
    connection = holding("predictive_values", "dataset, scenario, study, measure, method", *rows)
    found = summary._positive_predictive_values(connection)
    assert {key: len(own) for key, own in found.items()} == dict.fromkeys(keys, 1)


def test_a_stratum_is_named_only_where_a_datasets_scenario_has_several(holding):
    holding("unused", "a, b", (1, 1)).execute("CREATE SCHEMA evidence")
    connection = holding("evidence.unnamed", "dataset, stem, stratum, file", ("d", "x", "m", "x.csv"))
    places = [("d", "s", "m"), ("d", "s", "f"), ("d", "t", "m"), ("e", "s", "m"), *[("f", "s", "m")] * 2]
    rows = [{"dataset": d, "scenario": s, "study": f"x / {one}", "stratum": one} for d, s, one in places]
    assert list(summary._scenario_names(connection, rows)) == [
        "s (m)",
        "s (x / f)",
        "t",
        "s",
        *["s (x / m)"] * 2,
    ]


def test_changes_of_one_kind_are_told_from_before_to_after(holding):
    rows = [
        ("d", "advice", "s", None, "A", "data"),
        ("d", "added", "", "", "", ""),
        ("c", "advice", "t", "B", "", "code"),
    ]
    connection = holding("changes", 'dataset, kind, subject, "before", "after", cause', *rows)
    expected = [["d", "s: none → A (cause: data)"], ["c", "t: B → none (cause: code)"]]
    assert summary.changed(connection, "advice") == expected


def test_the_index_tells_datasets_that_came_went_or_were_mended(holding):
    rows = [("c", "added", ""), ("b", "removed", ""), ("a", "mended", ""), ("d", "advice", "")]
    connection = holding("changes", "dataset, kind, cause", *rows)
    assert list(pages._changes(connection)) == [("a", "mended."), ("b", "removed."), ("c", "added.")]


def test_each_dataset_has_its_own_allowance_of_errors(holding):
    problems = [("d", "error")] * 12 + [("e", "error"), ("f", "warning")]
    rows = [(*problem, "Bad.", None, None, None) for problem in problems]
    connection = holding("problems", 'dataset, severity, message, file, "row", "column"', *rows)
    assert summary._errors(connection) == [["d", "Bad."]] * 12 + [["e", "Bad."]]
    assert summary.warning_counts(connection) == {"f": 1}
