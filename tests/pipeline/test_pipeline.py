"""The commands, as a user types them."""

import json
import shutil
import subprocess
import sys

import duckdb
import pandas as pd
import pytest
from helpers import PAIR, ROOT, SCENARIO, analyse, command, published, row, write

from screening.tables import TABLES

pytestmark = pytest.mark.slow  # these rest on whole runs of the pipeline

HOSTILE = "=1+1 {x} $(touch pwned) <b>'"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    project = tmp_path_factory.mktemp("a project {with} 'odd' names")
    command("init", project)
    files = {
        "pair/study.csv": PAIR,
        "pair/dataset.yaml": SCENARIO,
        "bad.csv": "tp,fp,fn,tn\n5,-1,2,9\n",
        f"{HOSTILE}.csv": "tp,fp,fn,tn\n5,1,2,9\n",
    }
    write(project / "data", files)
    return project, command("run", project)


def test_a_bad_dataset_is_refused_with_its_place_and_the_rest_is_published(run):
    project, done = run
    problem = row(published(project, "problems"), severity="error")
    assert (done.returncode, problem.file, problem.row, problem.column) == (1, "data/bad.csv", 2, "fp")
    assert "data/bad.csv, row 2, column fp" in done.stdout and "clinic: Give" in done.stdout
    assert set(published(project, "accuracy").dataset) == {"pair", f"'{HOSTILE}"}


def test_a_version_holds_every_table_twice_and_a_manifest(run):
    version = run[0] / "results" / "latest"
    assert version.resolve().name == "v0001"
    with duckdb.connect(version / "screening.duckdb", read_only=True) as connection:
        for name, table in TABLES.items():
            stored = published(run[0], name)
            assert list(stored) == [column.name for column in table.columns]
            assert connection.sql(f"SELECT count(*) FROM {name}").fetchall() == [(len(stored),)]
        assert (HOSTILE,) in connection.sql("SELECT dataset FROM accuracy").fetchall()
    files = json.loads((version / "manifest.json").read_text())["files"]
    assert {"figures/pair/map-clinic.svg", "figures/pair/ranking-clinic.svg"} <= files.keys()
    assert not list(run[0].rglob("pwned"))


def test_the_library_gives_the_pipelines_numbers(run):
    scenario = {
        "prevalence": 0.1,
        "losses": {"false_negative": 100, "false_positive": 20},
        "costs": {"A": 0.5, "B": 1},
    }
    own = analyse(PAIR, design="case-control", scenarios={"clinic": scenario})["ranking"]
    columns = ["strategy", "total_loss", "p_best"]
    pd.testing.assert_frame_equal(own[columns], published(run[0], "ranking")[columns])


def test_plain_snakemake_on_another_copy_gives_the_same_bytes(run, tmp_path):
    shutil.copytree(run[0] / "data", tmp_path / "data")
    arguments = [sys.executable, "-m", "snakemake", "--cores", "2", "--directory", tmp_path]
    assert subprocess.run(arguments, cwd=ROOT, capture_output=True).returncode == 1
    for name in TABLES:
        ours, theirs = (folder / "results/latest/tables" / f"{name}.csv" for folder in (run[0], tmp_path))
        assert ours.read_bytes() == theirs.read_bytes(), name


def test_the_status_stays_1_while_a_dataset_is_refused(run):
    again = command("run", run[0])
    assert again.returncode == 1 and "Nothing has changed since v0001" in again.stdout


def test_wrong_usage_has_status_2(tmp_path):
    assert command("run", tmp_path).returncode == command("frobnicate").returncode == 2


def test_init_overwrites_nothing(tmp_path):
    write(tmp_path, {"screening.yaml": "seed: 7\n", "data/hearing/mine.csv": ""})
    command("init", tmp_path, "--examples")
    assert (tmp_path / "screening.yaml").read_text() == "seed: 7\n"
    assert [path.name for path in (tmp_path / "data/hearing").iterdir()] == ["mine.csv"]
    assert (tmp_path / "data/diabetes/study.csv").exists()
