"""A corrected method is named where it applies, and excuses nothing else."""

from dataclasses import replace

import pyarrow as pa
import pytest
from helpers import read

from screening.messages import storage as messages
from screening.pipeline import audit
from screening.settings import DatasetSettings
from screening.storage import changes, corrections, database
from screening.storage.affected import Affected, Correction, where
from screening.storage.dependencies import StoredDataset
from screening.storage.versions import Manifest, Summary
from screening.tables import TABLES

CLINIC = {"prevalence": 0.1, "losses": {"false_negative": 10, "false_positive": 2}}
HEAD = "study,test,tp,fp,fn,tn\n"
TWICE = HEAD + "x,A,40,10,10,90\ny,A,30,5,5,70\n"
THREE = "A,B,C,diseased,healthy\n+,+,+,30,2\n+,-,+,5,6\n-,+,-,4,7\n-,-,-,3,90\n"


@pytest.mark.parametrize(
    ("table", "scenario", "numbers"),
    [
        (HEAD + "x,A,40,10,10,90", None, []),
        (HEAD + "x,A,40,10,10,90", CLINIC, [7, 10]),
        (HEAD + "x,A,40,10,10,90\ny,Gold standard,85,2,15,98", None, [6]),
        (TWICE, None, [3]),
        (TWICE + "z,B,30,5,5,70", {"prevalence": 0.1}, [3, 4]),
        (TWICE + "z,B,30,5,5,70", {"prevalence": 0.1, "study": "pooled"}, [3]),
        (TWICE, CLINIC, [3, 7, 8, 9, 10]),
        (THREE, {"prevalence": 0.1}, [1]),
        (THREE, {"prevalence": 0.1, "tests": ["A", "B"]}, []),
        ('test,sensitivity,specificity\nA,"0.85 (0.78-0.91)",0.9', None, [5]),
        ("test,sensitivity,specificity\nA,0.85,0.9", None, []),
    ],
)
def test_only_the_corrections_that_apply_are_named(tmp_path, table, scenario, numbers):
    settings = DatasetSettings(scenarios={"s": scenario} if scenario else {})
    dataset = StoredDataset(read(tmp_path, {"t.csv": table}).evidence, settings)
    names = [method.name for method in corrections.CORRECTIONS if method.number in numbers]
    assert list(corrections.between(0, 10, dataset)) == names
    assert not corrections.between(corrections.LATEST, corrections.LATEST, dataset)


def test_the_corrections_are_numbered_in_order():
    assert [method.number for method in corrections.CORRECTIONS] == list(range(1, corrections.LATEST + 1))


@pytest.mark.parametrize("correction", corrections.CORRECTIONS, ids=lambda correction: correction.number)
def test_a_correction_names_tables_that_exist(correction):
    assert correction.tables and set(correction.tables) <= TABLES.keys()


def test_a_correction_keeps_to_its_own_tables():
    parts = [Affected(where()), Affected(where(), ["roc", "trees"]), Affected(where(), ["pooling"])]
    correction = Correction(1, "a method", lambda dataset: parts, ["accuracy", "roc"])
    assert [part.tables for part in correction.affected(None)] == [{"accuracy", "roc"}, {"roc"}]


@pytest.mark.parametrize(
    ("fresh", "admitted", "faults"),
    [
        ({"total_loss": [9.0, 2.0]}, True, 0),
        ({"total_loss": [1.0, 9.0]}, True, 1),
        ({"total_loss": [1.0, 9.0]}, False, 0),
        ({"validated_loss": [1.0, 9.0]}, True, 0),
        ({"note": ["", "other words"]}, True, 0),
    ],
)
def test_a_correction_excuses_its_own_rows_and_columns(fresh, admitted, faults):
    keys = {"scenario": ["a", "b"], "study": ["x", "x"]}
    stored = keys | {"total_loss": [1.0, 2.0], "validated_loss": [1.0, 2.0], "note": ["", "words"]}
    tables = {
        "ranking": (pa.table(stored), pa.table(stored | fresh)),
        "loss_terms": (
            pa.table(keys | {"admitted": [True, True]}),
            pa.table(keys | {"admitted": [True, admitted]}),
        ),
    }
    parts = [
        Affected(where(scenario=["a"]), ["ranking"]),
        Affected(where(), ["ranking"], ["validated_loss"]),
        Affected(where(), only_with=("loss_terms", "admitted")),
    ]
    findings = list(audit.compare("set", tables, {"a method": parts}))
    assert findings[0] == messages.MethodsCorrected("set", ["a method"])
    assert sum(finding.severity == "error" for finding in findings) == faults
    assert (findings[-1] == messages.Reworded("set", ["ranking"])) == ("note" in fresh)


def test_the_cause_of_a_change_is_the_method_that_can_move_it(tmp_path):
    entry = {"status": "ok", "inputs": {}, "settings": {}}
    old = Manifest("v0001", "", "old", {}, {}, {"set": entry}, Summary(), None)
    new = replace(old, code="new", corrections=corrections.LATEST)
    with database.connect() as connection:
        for name, estimate in (("a", 0.5), ("b", 0.6)):
            connection.execute(f"ATTACH ':memory:' AS {name}; USE {name}")
            database.create_schemas(connection)
            database.merge(connection, [], ())
            for table in ("accuracy", "association"):
                connection.execute(f"INSERT INTO {table} (dataset, estimate) VALUES ('set', {estimate})")
        connection.execute("DROP TABLE evidence.samples")
        database.put_records(
            connection, "evidence.samples", {"set": read(tmp_path, {"t.csv": TWICE}).evidence.samples}
        )
        found = changes.between(connection, old, new, ("a", "b")).to_pylist()
    causes = [row["cause"] for row in found if row["kind"] == "estimate"]
    assert causes == [messages.corrected_method(corrections.CORRECTIONS[2].name), messages.CODE]
