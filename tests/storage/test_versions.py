"""A project over time: what is recomputed, what changed and why, and what an auditor can check."""

import json
import os
import shutil
from dataclasses import replace

import duckdb
import pytest
from helpers import PAIR, SCENARIO, checks, command, published, row, rows, write

from screening.messages import storage as messages
from screening.pipeline import audit
from screening.storage.versions import Manifest

pytestmark = pytest.mark.slow  # these rest on whole runs of the pipeline


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """Two nights. On the second, one dataset is unchanged and each of the others changes in its own way."""
    project, table = tmp_path_factory.mktemp("history"), "tp,fp,fn,tn\n50,10,20,90\n"
    first = {
        "pair.csv": PAIR,
        "pair.yaml": SCENARIO,
        **{f"{name}.csv": table for name in ("same", "edited", "gone", "spoilt")},
    }
    write(project / "data", first)
    command("run", project)
    stamp = (project / "data/edited.csv").stat().st_mtime_ns
    (project / "data/gone.csv").unlink()
    second = {
        "edited.csv": table.replace("50", "51"),
        "new.csv": table,
        "spoilt.csv": table.replace("50", "x"),
    }
    write(project / "data", second | {"pair.yaml": SCENARIO.replace("prevalence: 0.1", "prevalence: 0.001")})
    os.utime(project / "data/edited.csv", ns=(stamp, stamp))
    return project, command("run", project)


@pytest.fixture
def copy(history, tmp_path):
    return shutil.copytree(history[0], tmp_path / "copy", symlinks=True)


def test_only_what_changed_is_computed_and_stored(history):
    project, done = history
    assert (
        "4 datasets to analyse, 1 unchanged" in done.stdout
        and "Changed recommendation in pair" in done.stdout
    )
    first, second = (project / "results" / name / "figures/same/accuracy.svg" for name in ("v0001", "v0002"))
    assert first.samefile(second)


@pytest.fixture
def latest(history):
    return {name: published(history[0], name) for name in ("changes", "problems", "accuracy")}


@checks("problems", "file row column severity message")
def test_a_problem_names_its_place(latest):
    problem = row(latest["problems"], dataset="spoilt", severity="error")
    assert (problem.file, problem["row"], problem.column) == ("data/spoilt.csv", 2, "tp")
    assert '"x"' in problem.message


@checks("changes", "kind subject before after cause")
def test_the_changes_and_their_causes(latest):
    changes = latest["changes"]
    assert "same" not in set(changes.dataset)
    assert [row(changes, kind=kind).dataset for kind in ("added", "removed", "refused")] == [
        "new",
        "gone",
        "spoilt",
    ]
    moved = row(changes, subject="accuracy: edited, edited, sensitivity, classical")
    assert (float(moved.before), float(moved.after), moved.cause) == (
        pytest.approx(50 / 70),
        pytest.approx(51 / 71),
        "data/edited.csv",
    )
    advice = row(changes, kind="recommendation")
    assert advice.after == "treat none" and "scenarios.clinic.prevalence" in advice.cause
    assert rows(latest["accuracy"], dataset="spoilt").empty


def test_diff_gives_the_same_to_people_and_to_scripts(history):
    found = json.loads(command("diff", "--json", cwd=history[0]).stdout)
    assert found["recommendation_changed"] and len(found["changes"]) == len(published(history[0], "changes"))
    assert not json.loads(command("diff", "2", "latest", "--json", cwd=history[0]).stdout)["changes"]
    assert (
        "scenarios.clinic.prevalence: 0.1 → 0.001" in command("diff", "v0001", "--project", history[0]).stdout
    )
    assert "1 refused, 1 recommendation changed  (latest)" in command("versions", history[0]).stdout


def test_new_time_stamps_make_no_version_and_strict_publishes_nothing(copy):
    os.utime(copy / "data/same.csv")
    assert "Nothing has changed since v0002" in command("run", copy).stdout
    write(copy / "data", {"more.csv": PAIR})
    assert command("run", copy, "--strict").returncode == 1 and not (copy / "results/v0003").exists()


def test_a_version_is_computed_again_without_its_data(copy):
    shutil.rmtree(copy / "data")
    assert "every result is the same" in command("verify", "v0001", "--recompute", cwd=copy).stdout
    manifest = Manifest.read(copy / "results/v0001")
    manifest.settings["level"] = 0.9
    finding = next(audit.recompute(copy / "results/v0001", manifest))
    assert isinstance(finding, messages.ValuesDiffer) and finding.columns == ("lower", "upper")


@pytest.mark.parametrize(
    ("code", "kind"), [({}, messages.ValuesDiffer), ({"code": "old"}, messages.Reworded)]
)
def test_only_another_release_may_word_the_advice_otherwise(copy, code, kind):
    version = copy / "results/v0001"
    (version / "screening.duckdb").chmod(0o644)
    with duckdb.connect(version / "screening.duckdb") as connection:
        connection.execute("UPDATE scenarios SET advice = 'Other words.'")
    (finding,) = audit.recompute(version, replace(Manifest.read(version), **code))
    assert type(finding) is kind and finding.dataset == "pair"


def test_verify_notices_a_changed_file(copy):
    path = copy / "results/v0002/tables/accuracy.csv"
    path.chmod(0o644)
    path.write_text(path.read_text().replace("0.7", "0.8", 1))
    done = command("verify", cwd=copy)
    assert done.returncode == 1 and str(messages.PublishedFileChanged("tables/accuracy.csv")) in done.stdout


def test_prune_deletes_only_on_request_and_never_the_latest(copy):
    assert command("prune", copy).returncode == command("prune", copy, "--keep", 0).returncode == 2
    command("prune", copy, "--keep", 1, "--dry-run")
    assert (copy / "results/v0001").exists()
    command("prune", copy, "--keep", 1)
    assert sorted(path.name for path in (copy / "results").glob("[!.]*")) == ["latest", "v0002"]
    assert command("verify", cwd=copy).returncode == 0
