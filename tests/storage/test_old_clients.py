"""The database opens whole in the oldest DuckDB that the manual names."""

import os
import subprocess
import sys

import pytest

from screening.evidence import Evidence, Sample
from screening.storage import database

SAMPLE = Sample("s", "", "cohort", ["A"], ["+", "-"], [8.0, 2.0], [1.0, 9.0], [0.0, 0.0], repeats=[])
READ_ALL = """
import sys, duckdb
assert duckdb.__version__ == "1.0.0"
connection = duckdb.connect(sys.argv[1], read_only=True)
for schema, table in connection.execute("SELECT schema_name, table_name FROM duckdb_tables()").fetchall():
    print(table, len(connection.execute(f'FROM {schema}."{table}"').fetchall()))
"""


@pytest.fixture
def stored(tmp_path):
    with database.writing(tmp_path / "load.duckdb") as connection:
        database.put_evidence(connection, {"set": Evidence(samples=[SAMPLE])})
    with database.writing(tmp_path / "whole.duckdb") as connection:
        database.merge(connection, [(tmp_path / "load.duckdb", ["set"])], withheld=())
    return tmp_path / "whole.duckdb"


def test_an_empty_list_comes_back_empty(stored):
    with database.connect(stored, read_only=True) as connection:
        (sample,) = database.get_records(connection, "evidence.samples")["set"]
    assert sample.repeats == [] and sample.diseased == [8, 2]


@pytest.mark.skipif("OLD_DUCKDB" not in os.environ, reason="OLD_DUCKDB names no folder with DuckDB 1.0.0")
def test_duckdb_1_0_reads_every_table(stored):
    environment = os.environ | {"PYTHONPATH": os.environ["OLD_DUCKDB"]}
    done = subprocess.run(
        [sys.executable, "-c", READ_ALL, stored], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert {"samples 1", "ranking 0"} <= set(done.stdout.splitlines())
