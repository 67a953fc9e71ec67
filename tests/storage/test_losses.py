"""Nights on which something has gone: a disk, a file for a moment, a database, or a whole version."""

import json
import os
import shutil

import pytest
from diagnostics import refused
from helpers import PAIR, SCENARIO, command, published, row, write
from stored import edit_format

import screening
from screening.cli import history, maintenance
from screening.messages.pipeline import NotCompared
from screening.messages.reading.files import BrokenLink, DataNotMounted, EmptyMountPoint
from screening.messages.storage import DatabaseNotAsPublished, ManifestEdited
from screening.pipeline import plan, publish
from screening.reading import files
from screening.storage import integrity, latest, previous, versions
from screening.storage.versions import Manifest

pytestmark = pytest.mark.slow  # these rest on whole runs of the pipeline

BUSY = """
import errno, sys
if "screening.pipeline.server" in sys.orig_argv or "load" in sys.orig_argv:
    from screening.reading import formats
    sound = formats.detect_format
    def detect_format(path):
        if path.stem == "busy":
            raise OSError(errno.EIO, "Input/output error")
        return sound(path)
    formats.detect_format = detect_format
"""


@pytest.fixture(scope="module")
def nights(tmp_path_factory):
    """On the first, one file cannot be read for a moment. By the second, a disk and a dataset have gone."""
    root = tmp_path_factory.mktemp("nights")
    write(root, {"disk/t.csv": PAIR, "disk/dataset.yaml": SCENARIO, "fault/sitecustomize.py": BUSY})
    data = {"data/gone.csv": PAIR, "data/gone.yaml": SCENARIO, "data/busy.csv": PAIR}
    project = write(root / "project", data | {"screening.yaml": "figures: false"})
    (project / "data/linked").symlink_to(root / "disk")
    path = os.pathsep.join(filter(None, [str(root / "fault"), os.environ.get("PYTHONPATH")]))
    assert "Input/output error" in command("run", project, env=os.environ | {"PYTHONPATH": path}).stdout
    shutil.rmtree(root / "disk")
    for name in ("gone.csv", "gone.yaml"):
        (project / "data" / name).unlink()
    return project, command("run", project)


@pytest.fixture
def project(nights, tmp_path):
    return shutil.copytree(nights[0], tmp_path / "copy", symlinks=True)


def rewrite(path, change):
    text = change(path.read_text())
    path.unlink()
    path.write_text(text)


def test_a_lost_disk_is_an_error_and_lost_advice_a_changed_recommendation(nights, capsys):
    project, done = nights
    problem = row(published(project, "problems"), dataset="linked")
    assert problem.code == BrokenLink.code
    assert done.returncode == 1 and f"data/linked: {problem.message}" in done.stdout
    changes = published(project, "changes").query("kind == 'recommendation'")
    assert list(changes.dataset) == ["gone", "linked"] and changes.after.isna().all()
    history.diff(project, None, "latest", as_json=True)
    assert json.loads(capsys.readouterr().out)["recommendation_changed"]


def test_a_file_that_could_not_be_read_is_read_the_next_night(nights):
    assert row(published(nights[0], "changes"), dataset="busy").kind == "mended"


@pytest.mark.parametrize("link", ["trial", "notes", "trial.csv", "set/more", "set/dataset.yaml", "set/b.txt"])
@pytest.mark.parametrize("target", ["nowhere", "loop"])
def test_every_kind_of_broken_link_is_an_error(tmp_path, link, target):
    write(tmp_path, {"data/set/a.csv": PAIR})
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "data" / link).symlink_to(tmp_path / target)
    (problem,) = (problem for dataset in files.discover(tmp_path) for problem in dataset.problems)
    assert (problem.severity, problem.file) == ("error", f"data/{link}")


def test_an_empty_mount_point_is_an_error_too(project, tmp_path):
    (mount := tmp_path / "mount").mkdir()
    (project / "data/empty").symlink_to(mount)
    (dataset,) = (one for one in files.discover(project) if one.name == "empty")
    assert dataset.problems[0].cause == EmptyMountPoint(str(mount))
    (project / "data/busy.csv").unlink()
    (project / "data/busy").mkdir()
    assert plan.State.from_project(project).datasets[0].problems[0].cause == EmptyMountPoint(None)
    shutil.rmtree(project / "data")
    (project / "data").symlink_to(mount)
    with refused(DataNotMounted):
        plan.State.from_project(project)


def test_without_the_last_database_nothing_is_said_to_be_unchanged(project):
    (project / "results/v0002/screening.duckdb").unlink()
    done = command("run", project)
    report = (project / "results/latest/report.html").read_text()
    warning = str(NotCompared("v0002", only_database_lost=True, compared_instead=None))
    assert "Published v0003" in done.stdout and warning in done.stdout
    assert warning in report and "No recommendation changed" not in report
    assert row(published(project, "changes"), kind="uncompared").cause == warning
    with refused(DatabaseNotAsPublished, version="v0002"):
        history.diff(project, None, "latest", as_json=True)
    for name in ("v0001", "v0002"):
        shutil.rmtree(project / "results" / name)
    told = command("diff", project).stdout
    assert warning in told and "No recommendation changed" not in told


def test_after_pruning_diff_still_tells_what_was_found(project, capsys):
    maintenance.prune(project, keep=1, dry_run=False)
    history.diff(project, None, "latest", as_json=False)
    told = capsys.readouterr().out
    assert "Deleted v0001" in told and "From v0001 to v0002" in told and "A recommendation changed." in told


def test_a_lost_newest_version_is_not_passed_over(project, monkeypatch, capsys):
    monkeypatch.chdir(project)
    (project / "results/.last-version").write_text("v0003")
    (project / "data/linked").unlink()
    state = plan.State.from_project(project)
    del state.previous[1].datasets["linked"]
    assert state.unchanged() == {"busy"} and not state.up_to_date()
    assert publish._why_uncompared("v0002", has_database=True) == NotCompared("v0003", False, "v0002")
    (project / "results/v0002").rename(project / "results/v0004")
    history.diff(project, None, "latest", as_json=True)
    assert json.loads(capsys.readouterr().out)["uncompared"]


@pytest.mark.parametrize(
    "lost",
    [
        ["results"],
        ["results/v0002", "results/latest", ".screening"],
        ["results/v0002", "results/.last-version", ".screening"],
    ],
)
def test_a_number_is_never_used_again(project, lost):
    for path in (project / name for name in lost):
        shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
    plan.clean_up(project)
    assert latest.next_name(project) == "v0003"


@pytest.mark.parametrize("damaged", ["screening.duckdb", "tables/accuracy.csv", "manifest.json"])
def test_prune_keeps_the_last_sound_version(project, damaged):
    (project / "results/v0002" / damaged).unlink()
    shutil.copytree(project / "results/v0001", project / "results/v0003")  # which is not what its name says
    maintenance.prune(project, keep=1, dry_run=False)
    assert [version.name for version in versions.published(project)] == ["v0001", "v0002", "v0003"]


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ('"level": 0.95', '"level": 0.9', "settings.level"),
        ('"prevalence": 0.1', '"prevalence": 0.2', "datasets.gone.settings.scenarios.clinic.prevalence"),
        ("Give ", "Skip ", "summary.recommendations"),
        (f'"format": {versions.FORMAT}', '"format": 2', "format"),
    ],
)
def test_an_edited_manifest_is_noticed(project, old, new, key):
    version = project / "results/v0001"
    rewrite(version / "manifest.json", lambda text: text.replace(old, new, 1))
    shutil.rmtree(project / "results/v0002")
    assert previous.find(project) is None  # so no run takes its word for anything
    (fault,) = integrity.faults(version, Manifest.read(version))
    assert fault == ManifestEdited([key])
    with refused(ManifestEdited, keys=(key,)):
        screening.load(version)


@pytest.mark.parametrize("number", range(versions.FORMAT))
@pytest.mark.parametrize("keeps_hash", [True, False])
@pytest.mark.parametrize("keeps_database", [True, False])
def test_no_run_trusts_a_format_that_was_edited_down(project, number, keeps_hash, keeps_database):
    version = project / "results/v0002"
    assert plan.State.from_project(project).previous[0] == version
    edit_format(version, number, keeps_hash)
    if not keeps_database:
        (version / versions.DATABASE).unlink()
    state = plan.State.from_project(project)
    assert state.previous[0].name == "v0001" and not state.up_to_date()


@pytest.mark.parametrize("name", ["tables/accuracy.csv", "report.html"])
def test_a_file_that_is_edited_with_its_hash_is_noticed(project, name, capsys):
    version = project / "results/v0001"
    before = files.sha256(version / name)
    rewrite(version / name, lambda text: text.replace("7", "8", 1))
    rewrite(version / "manifest.json", lambda text: text.replace(before, files.sha256(version / name)))
    assert maintenance.verify(version, recompute=False) == 1 and name in capsys.readouterr().out


def test_without_links_latest_is_a_copy_that_is_replaced_and_loses_no_file(project, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "symlink", refuse)
    results = project / "results"
    (results / "latest").unlink()
    for name, own in (("v0001", {}), ("v0002", {}), ("v0001", {"mine.txt": "notes"})):
        shutil.rmtree(results / "latest", ignore_errors=True)
        write(shutil.copytree(results / name, results / "latest"), own)
        latest.update_link(project)
        assert Manifest.read(results / "latest").version == "v0002" and not list(results.glob(".partial*"))
        assert [path.name for path in results.glob("latest-copied-*/mine.txt")] == list(own)
        assert len(list(results.glob("latest*"))) == 1 + len(own)
