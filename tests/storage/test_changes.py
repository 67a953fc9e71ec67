"""Which datasets' results are compared between two versions."""

from dataclasses import replace

import duckdb
import pytest

from screening.messages import storage as messages
from screening.storage import changes
from screening.storage.versions import FAILED, OK, Manifest, Summary
from screening.tables import TABLES


def manifest(status):
    entry = {"status": status, "inputs": {"data/d.csv": "0" * 64}, "settings": {}}
    return Manifest("v0001", "", "", {}, {}, {"d": entry}, Summary(), previous=None)


@pytest.mark.parametrize(
    ("was", "now", "kinds"),
    [
        (OK, OK, []),
        (FAILED, OK, ["mended", changes._COMPARE_ADVICE]),
        (OK, FAILED, ["refused", changes._COMPARE_ADVICE]),
    ],
)
def test_with_the_same_inputs_advice_is_compared_only_if_the_status_changed(was, now, kinds):
    assert [row[1] for row in changes._manifest_rows(manifest(was), manifest(now))] == kinds


@pytest.mark.parametrize("had_the_table", [True, False])
def test_agreement_is_watched_where_both_versions_have_it(had_the_table):
    with duckdb.connect() as connection:
        for side, estimate in (("earlier", 0.5), ("later", 0.6)):
            connection.execute(f"ATTACH ':memory:' AS {side}")
            for name, table in TABLES.items():
                columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
                connection.execute(f"CREATE TABLE {side}.{name} ({columns})")
            connection.execute(f"INSERT INTO {side}.agreement (dataset, estimate) VALUES ('d', {estimate})")
        if not had_the_table:
            connection.execute("DROP TABLE earlier.agreement")
        found = changes.between(
            connection, manifest(OK), replace(manifest(OK), code="x"), ("earlier", "later")
        )
    moved = [(row["before"], row["after"]) for row in found.to_pylist() if row["kind"] == "estimate"]
    assert moved == ([("0.5", "0.6")] if had_the_table else [])


DATA, SETTINGS = "data/d/t.csv", "data/d/dataset.yaml"
SILENCE = {"silence": ["column-not-read"]}


@pytest.mark.parametrize(
    ("settings", "edited", "cause"),
    [
        (SILENCE | {"by": ["a"], "title": "T"}, [SETTINGS], messages.NO_CAUSE),
        ({"by": ["a"], "title": "T"} | SILENCE, [SETTINGS, DATA], DATA),
        ({"by": ["b"], "title": "T"} | SILENCE, [SETTINGS], f"{SETTINGS}, {messages.dataset_setting('by')}"),
        ({"title": "T", "by": ["a"]} | SILENCE, [SETTINGS], SETTINGS),
        ({"by": ["a"], "title": "T"}, [SETTINGS], SETTINGS),
    ],
)
def test_silence_is_listed_as_an_input_and_is_never_the_cause_of_a_number(settings, edited, cause):
    before, after = manifest(OK), manifest(OK)
    inputs = dict.fromkeys([DATA, SETTINGS], "0" * 64)
    before.datasets["d"] |= {"inputs": inputs, "settings": {"by": ["a"], "title": "T"}}
    after.datasets["d"] |= {"inputs": inputs | dict.fromkeys(edited, "1" * 64), "settings": settings}
    for pair in ((before, after), (after, before)):
        *listed, request = changes._manifest_rows(*pair)
        assert (request[1], request[-1]) == (changes._COMPARE, cause)
        assert (messages.dataset_setting("silence") in [row[2] for row in listed]) == ("silence" in settings)
