"""What `changes` says of recommendations and targets, between two versions made in memory."""

from functools import cache

import pyarrow as pa
import pytest
import yaml
from helpers import analyse

from screening.storage import changes, database
from screening.storage.versions import OK, Manifest, Summary
from screening.tables import TABLES

ASSAYS = "test,sensitivity,specificity\nA,0.99,0.98\nB,0.99,0.98\nC,0.99,0.98\n"
# The PPV of two assays is 0.992 at a prevalence of 5% and 0.961 at 1%; of three, 0.924 at 0.01%.
TARGETS = {
    "prevalence": 0.05,
    "costs": {"A": 1, "B": 2, "C": 3},
    "targets": {"ppv": 0.99},
    "strategies": {"two": "A AND B", "three": "A AND B AND C"},
    "search": False,
}
SEARCH = {key: TARGETS[key] for key in ("prevalence", "costs", "targets")}
LOSSES = {"prevalence": 0.05, "tests": ["A"], "losses": {"false_negative": 100, "false_positive": 20}}


def named(action):
    actions = {"wait": {"diseased": 100, "healthy": 0}, action: {"diseased": 0, "healthy": 20}}
    return {"prevalence": 0.05, "tests": ["A"], "actions": actions}


@cache
def tables(scenario):
    found = analyse(ASSAYS, scenarios={"s": yaml.safe_load(scenario)})
    stored = found._snapshot.tables
    return {name: stored[name].set_column(0, "dataset", pa.repeat("d", len(stored[name]))) for name in TABLES}


def changed(before, after, older=False, without_steps=False):
    manifests = []
    with database.connect() as connection:
        for name, scenario in {"earlier": before, "later": after}.items():
            connection.execute(f"ATTACH ':memory:' AS {name}; USE {name}")
            for table, rows in tables(yaml.safe_dump(scenario)).items():
                database.put(connection, table, rows)
            entry = {"status": OK, "inputs": {"d.yaml": name}, "settings": {"scenarios": {"s": scenario}}}
            manifests.append(Manifest(name, "", "", {}, {}, {"d": entry}, Summary(), previous=None))
        if older:
            connection.execute("DROP TABLE earlier.pathways; ALTER TABLE earlier.ranking DROP meets_targets")
            connection.execute("DROP TABLE earlier.strategies")
        if without_steps:
            connection.execute("DELETE FROM earlier.pathways; DELETE FROM later.pathways")
        found = changes.between(connection, *manifests, ("earlier", "later")).to_pylist()
    wanted = [row for row in found if row["kind"] in ("recommendation", "targets")]
    return [(row["kind"], row["subject"], row["before"], row["after"]) for row in wanted]


def test_a_strategy_stops_and_starts_meeting_its_targets_while_the_recommendation_stays():
    common = TARGETS | {"strategies": {"two": "C AND B", "three": "A AND B AND C"}}
    rare = common | {"prevalence": 0.01}
    assert changed(common, rare) == [("targets", "s, two", "met", "missed")]
    assert changed(rare, common) == [("targets", "s, two", "missed", "met")]


def test_of_the_searched_strategies_only_the_recommended_and_compare_with_are_watched():
    common = SEARCH | {"compare_with": "C AND A"}
    assert changed(common, common | {"prevalence": 0.01}) == [
        ("recommendation", "s", "A AND B", "A AND B AND C"),
        ("targets", "s, A AND B", "met", "missed"),
        ("targets", "s, C AND A", "met", "missed"),
    ]


def test_a_recommendation_is_lost_when_nothing_meets_the_targets():
    hopeless = TARGETS | {"prevalence": 0.0001}
    assert changed(TARGETS, hopeless) == [
        ("recommendation", "s", "two", None),
        ("targets", "s", "a strategy meets them", "no strategy meets them"),
        ("targets", "s, three", "met", "missed"),
        ("targets", "s, two", "met", "missed"),
    ]
    assert ("targets", "s", "no strategy meets them", "a strategy meets them") in changed(hopeless, TARGETS)
    assert changed(hopeless, hopeless | {"unit": "€"}) == []


def test_a_recommendation_that_leaves_the_ranking_is_named():
    assert ("targets", "s, A AND B", "met", "no longer ranked") in changed(SEARCH, TARGETS)


def test_units_words_prices_and_spelling_change_no_recommendation():
    worded = TARGETS | {"unit": "€", "words": {"person": "donation", "positive": "discard"}}
    dearer = worded | {"costs": {"A": 1.5, "B": 2, "C": 3}, "strategies": {"two": "(A and B)"}}
    assert changed(TARGETS, worded) == changed(worded, dearer) == []


def test_another_expression_under_the_same_name_is_another_recommendation():
    other = TARGETS | {"strategies": {"two": "A AND C"}}
    assert changed(TARGETS, other) == [("recommendation", "s", "two", "two (with other steps)")]


def test_where_the_steps_are_too_many_to_store_the_normal_forms_are_compared():
    respelled, other = (TARGETS | {"strategies": {"two": text}} for text in ("(A and B)", "A AND C"))
    assert changed(TARGETS, respelled, without_steps=True) == []
    assert changed(TARGETS, other, without_steps=True) == [
        ("recommendation", "s", "two", "two (with other steps)")
    ]


def test_an_older_version_is_compared_by_the_expression_as_typed():
    spaced, other = (TARGETS | {"strategies": {"two": text}} for text in (" A  AND B", "A AND C"))
    lower_case = TARGETS | {"strategies": {"two": "A and B"}}
    assert (
        changed(TARGETS, spaced, older=True)
        == changed(lower_case, lower_case | {"unit": "€"}, older=True)
        == []
    )
    assert changed(TARGETS, other, older=True) == [("recommendation", "s", "two", "two (with other steps)")]


@pytest.mark.parametrize("older", [False, True])
def test_other_actions_are_a_change_and_other_words_none_even_from_an_older_version(older):
    assert changed(LOSSES, LOSSES | {"unit": "$", "words": {"positive": "refer"}}, older) == []
    assert changed(named("refer"), named("operate"), older) == [
        ("recommendation", "s", "A", "A (with other steps)")
    ]
