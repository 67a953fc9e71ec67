"""The jobs of a run, called one after another in this process on a tiny project."""

import getpass
import json
import os
import pickle
import re
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pyarrow as pa
import pytest
from diagnostics import causes, refused
from helpers import write

import screening
from screening.analysis.rows import problem_rows, rows
from screening.messages import library
from screening.messages import pipeline as m
from screening.messages.general import CallersError
from screening.pipeline import checked, draw, home, jobs, load, plan, preview, publish, stage, workflow
from screening.pipeline.batch import Batch
from screening.pipeline.draft import Draft
from screening.pipeline.outcome import Outcome
from screening.problems import InputError, Problem
from screening.reading import files
from screening.storage import corrections, database, integrity, versions
from screening.storage.versions import DATABASE, Manifest, Summary

COUNTS = "tp,fp,fn,tn\n5,1,2,9\n"
BAD = COUNTS.replace("5", "-5")
PROJECT = {
    "screening.yaml": "level: 0.8\nfigures: false\n",
    "data/a.csv": COUNTS,
    "data/a.yaml": "title: T\nsource: S\n",
    "data/bad.csv": BAD,
}


def start(strict=False):
    made = plan.make(Path(), strict)
    folder = Path(made.folder, "batch1")
    load.run(folder / "files.json", folder / "load.duckdb")
    return made, folder


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A project with its first version, made by the stage `accuracy` alone, and the folder of that run."""
    project = write(tmp_path_factory.mktemp("project"), PROJECT)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(project)
        made, folder = start()
        stage.run("accuracy", folder / "load.duckdb", [], folder / "accuracy.duckdb", folder / "accuracy.fit")
        publish.run(made.file, [folder / "load.duckdb", folder / "accuracy.duckdb"])
    return project, made


@pytest.fixture
def again(first, here):
    shutil.copytree(first[0], here, symlinks=True, dirs_exist_ok=True)
    return first[1]


def test_a_version_has_its_settings_statuses_and_sound_read_only_files(again):
    version = Path("results/v0001")
    manifest, outcome = Manifest.read(version, check_hash=True), Outcome.read(again.outcome)
    assert (outcome.state, outcome.version, outcome.status, outcome.summary) == (
        "published",
        "v0001",
        1,
        manifest.summary,
    )
    assert (manifest.corrections, manifest.code, manifest.summary.uncompared) == (
        corrections.LATEST,
        again.code,
        "",
    )
    assert {
        name: (one["status"], one["settings"], "retry" in one) for name, one in manifest.datasets.items()
    } == {
        "a": ("ok", {"title": "T", "source": "S"}, False),
        "bad": ("refused", {}, False),
    }
    assert integrity.faults(version, manifest) == [] and Path("results/latest").readlink().name == "v0001"
    assert {path.stat().st_mode & 0o777 for path in version.rglob("*") if path.is_file()} == {0o444}


def test_one_dataset_is_loaded_with_its_own_rows_at_the_projects_level(again):
    found = screening.load(f"results/v0001/{versions.REPORT}", "a")
    wanted = screening.accuracy(tp=5, fp=1, fn=2, tn=9, level=0.8).to_frame()
    assert list(found["accuracy"].lower) == pytest.approx(list(wanted.lower))
    assert list(found["changes"].subject) == ["a"] and found["problems"].empty
    assert found._snapshot.view("a").level == 0.8


@pytest.mark.parametrize(
    ("path", "dataset", "kind"),
    [
        ("data", None, library.NothingToLoad),
        ("results", "z", library.DatasetNotInVersion),
        (".", "bad", library.DatasetWasRefused),
    ],
)
def test_what_was_not_published_cannot_be_loaded(again, path, dataset, kind):
    with refused(kind):
        screening.load(path, dataset)


def test_reuse_stops_if_the_database_changes_during_the_run(again):
    made = plan.make(Path(), strict=True)
    assert (made.reused, made.batches, made.strict) == (["a", "bad"], {}, True) and not Path(
        again.folder
    ).exists()
    publish.run(made.file, [])
    assert Outcome.read(made.outcome).state == "withheld" and len(versions.published(Path())) == 1
    Path("results/v0001", DATABASE).unlink()
    with pytest.raises(OSError, match="v0001") as raised:
        publish.run(made.file, [])
    assert raised.value.args == (m.DatabaseChangedDuringRun("v0001"),) and not list(
        Path("results").glob(".partial*")
    )


def test_a_superseded_run_publishes_nothing(again, monkeypatch):
    monkeypatch.setattr(
        publish, "_build", lambda *_: again.file.unlink() or Outcome("published", "v0002", Summary())
    )
    with pytest.raises(OSError, match=re.escape(str(m.RunSuperseded()))) as raised:
        publish.run(again.file, [])
    assert raised.value.args == (m.RunSuperseded(),) and len(versions.published(Path())) == 1


@pytest.mark.parametrize(
    ("previous", "has_database", "why"),
    [
        ("v0002", True, None),
        ("v0002", False, m.NotCompared("v0002", True, None)),
        ("v0001", True, m.NotCompared("v0002", False, "v0001")),
        ("v0001", False, m.NotCompared("v0002", False, None)),
        (None, False, m.NotCompared("v0002", False, None)),
    ],
)
def test_a_run_says_why_it_compared_nothing_with_the_last_version(here, previous, has_database, why):
    write(here, {"results/.last-version": "v0002"})
    assert publish._why_uncompared(previous, has_database) == why


def test_only_an_error_about_a_whole_file_is_tried_again_and_a_warning_refuses_nothing(again):
    error = CallersError("No.")
    problems = {
        "whole": [Problem(error, "f")],
        "row": [Problem(error, "f", 2)],
        "column": [Problem(error, "f", None, "c")],
        "nowhere": [Problem(error), Problem(m.FilesKeptChanging())],
        "warned": [Problem(library.DrawsDiffer(), "f")],
    }
    with database.writing(Path("step.duckdb")) as connection:
        checked.store(connection, {name: list(problem_rows(own)) for name, own in problems.items()}, "load")
        assert connection.execute(publish._WITH_AN_UNOPENED_FILE).fetchall() == [("whole",)]
    statuses = publish._error_statuses([Path("step.duckdb")])
    assert statuses == dict.fromkeys(["whole", "row", "column"], "refused") | {"nowhere": "failed"}


def test_loading_keeps_each_datasets_entry_and_only_sound_counts(here, monkeypatch):
    write(here, PROJECT | {"data/notes.txt": "Some words about the data.\n", "data/late.csv": COUNTS})
    read = load.read
    monkeypatch.setattr(
        load, "read", lambda project, own: 1 / 0 if own.name == "late" else read(project, own)
    )
    made, folder = start()
    with database.connect(folder / "load.duckdb") as connection:
        entries = database.get_entries(connection)
        assert list(database.get_records(connection, "evidence.samples")) == ["a"]
        ((name, inputs),) = stage.datasets_in(connection, Batch(folder, "load").settings)
        assert connection.sql("SELECT code FROM problems WHERE dataset = 'late'").fetchall() == [
            (m.UnexpectedFailure.code,)
        ]
    assert [entries[name][:3] for name in ("a", "bad", "late")] == [
        ("ok", "T", "S"),
        ("refused", "bad", ""),
        ("refused", "late", ""),
    ]
    assert (entries["a"].files, entries["late"].files) == (["data/a.csv", "data/a.yaml"], ["data/late.csv"])
    assert (entries["notes"].status, entries["notes"].files) == ("ignored", [])
    assert (name, inputs.project.level, inputs.lines.file, inputs.lines.lines["source"]) == (
        "a",
        0.8,
        "data/a.yaml",
        2,
    )
    assert made.progress.read_text() == "load\n" * 4


@pytest.mark.parametrize(("edits", "settled"), [(0, True), (2, True), (3, False)])
def test_a_file_that_changes_while_it_is_read_is_read_again(here, monkeypatch, edits, settled):
    (own,), read, left = files.discover(write(here, {"data/a.csv": COUNTS})), load.read, list(range(edits))

    def read_then_edit(*given):
        reading = read(*given)
        if left:
            write(here, {"data/a.csv": COUNTS.replace("5", str(10 + left.pop()))})
        return reading

    monkeypatch.setattr(load, "read", read_then_edit)
    reading, hashes = load._read_unchanging(own)
    assert hashes == {"data/a.csv": files.sha256(here / "data/a.csv")}
    assert causes(reading) == ([] if settled else [m.FilesKeptChanging()])
    assert [one.diseased[0] for one in reading.evidence.samples] == [10 if edits else 5] * settled


def test_a_stage_stores_its_warnings_and_passes_over_datasets_without_an_earlier_fit(here):
    unused = {
        "data/b.csv": "sensitivity,specificity\n0.9,0.8\n",
        "data/b.yaml": "priors: {sensitivity: [8, 2]}\n",
    }
    write(here, PROJECT | unused | {"data/late.csv": COUNTS})
    made, folder = start()

    def run(name, *earlier):
        stage.run(name, folder / "load.duckdb", earlier, folder / "out.duckdb", folder / name)
        with database.connect(folder / "out.duckdb") as connection:
            held = database.stored_columns(connection, "main.problems")
            found = connection.sql("SELECT dataset, severity FROM problems").fetchall() if held else []
        return set(pickle.loads((folder / name).read_bytes())), found

    assert run("accuracy") == ({"a", "b", "late"}, [("b", "warning")])
    write(folder, {"none": pickle.dumps({})})
    assert run("prevalence", folder / "none") == (set(), [])
    assert made.progress.read_text().split() == ["load"] * 4 + ["accuracy"] * 4 + ["prevalence"] * 4


def test_a_preview_has_the_later_stages_warnings_and_stops_at_a_refusal(here):
    text = "sensitivity,specificity\n0.9,0.8\n"
    write(here, {"data/a.csv": text, "data/a.yaml": "priors: {sensitivity: [8, 2]}\n", "data/b.csv": BAD})
    sound, bad = files.discover(here)
    found = preview.read_and_check(here, sound)
    assert [one[1:4] for one in found.problems] == [("data/a.yaml", 1, "priors.sensitivity")]
    assert preview.read_and_check(here, bad).problems == load.read(here, bad).problems


def test_a_failure_is_logged_with_its_cause_and_without_its_words(again):
    batch, cell = Batch(Path(again.folder, "batch1"), "rules"), "Ada"
    with batch.catching_errors("My set") as found:
        raise KeyError(cell) from ValueError(cell)
    log = plan.LOGS / "failures" / f"{versions.slug('My set')}.log"
    assert causes(found) == [m.UnexpectedFailure("rules", "KeyError", str(log))]
    assert "ValueError" in log.read_text() and cell not in log.read_text()
    with batch.catching_errors("a") as found:
        raise InputError("One.", "Two.")
    assert causes(found) == [CallersError("One."), CallersError("Two.")]
    with pytest.raises(PermissionError), batch.catching_errors("a"):
        raise PermissionError


def test_an_impossible_number_is_an_error_of_its_own_dataset():
    given = {
        name: [rows("prevalence", population="p", test="A", method="posterior", estimate=estimate, model="m")]
        for name, estimate in (("a", 0.5), ("b", 1.5))
    }
    with database.connect() as connection:
        checked.store(connection, given, "prevalence")
        assert connection.sql("SELECT dataset, code FROM problems").fetchall() == [
            ("b", m.ImpossibleResult.code)
        ]
    with pytest.raises(ValueError, match="changes"):
        checked.require_valid("changes", pa.table({"dataset": ["a"]}))


@pytest.mark.parametrize(
    ("formats", "silence", "silenced"),
    [(["svg"], [], []), (["png"], [], [False]), (["png"], [m.FontLacksCharacters.code], [True])],
)
def test_figures_are_drawn_of_sound_datasets_and_a_font_matters_beside_svg(
    again, monkeypatch, formats, silence, silenced
):
    def draw_all(view):
        return [
            SimpleNamespace(name=name, place=("s", "x"), title=str(view.level), description="D", figure=name)
            for name in "pq"
        ]

    monkeypatch.setattr(draw, "draw_all", draw_all)
    monkeypatch.setattr(
        draw,
        "style",
        SimpleNamespace(
            save=lambda _, format: format.encode(), lacking_letters=lambda name: set(name) - {"q"}
        ),
    )
    again.file.write_text(
        json.dumps(vars(again) | {"settings": again.settings | {"figure_formats": formats}})
    )
    folder = Path(again.folder, "batch1")
    with database.connect(folder / "load.duckdb") as connection:
        connection.execute("UPDATE evidence.datasets SET settings = ?", [json.dumps({"silence": silence})])
    draw.run([folder / "load.duckdb"], folder / "figures.duckdb")
    with database.connect(folder / "figures.duckdb") as connection:
        assert database.get_records(connection, database.FIGURES) == {
            "a": [(f"figures/a/{name}.svg", "s", "x", "0.8", "D") for name in "pq"]
        }
        held = database.stored_columns(connection, "main.problems")
        assert [
            flag for (flag,) in (connection.sql("SELECT silenced FROM problems").fetchall() if held else [])
        ] == silenced
    assert {path.name: path.read_text() for path in folder.glob("figures/a/p.*")} == {
        f"p.{one}": one for one in ("svg", *formats)
    }


def test_only_an_unchanged_and_intact_figure_or_page_is_shared(again):
    names = ["figures/same.svg", "report/same.html", "tables/same.csv", "figures/new.svg", "figures/torn.svg"]
    old, before = (
        write(Path("results/v0007"), dict.fromkeys(names, "old")),
        Manifest.read(Path("results/v0001")),
    )
    before.files = {name: {"sha256": files.sha256(old / name), "bytes": 3} for name in names}
    write(old, {"figures/torn.svg": "bad"})
    contents = dict.fromkeys(names, "old") | {"figures/new.svg": "new"}
    new, manifest = (
        write(Path("results/.partial"), contents | {f"draft_{DATABASE}.tmp/x": ""}),
        replace(before, files={}),
    )
    Draft(new, replace(again, previous="v0007"), before).list_files(manifest)
    assert {name: (new / name).read_text() for name in manifest.files} == contents
    assert [name for name in names if (new / name).samefile(old / name)] == names[:2]


@pytest.mark.parametrize(
    "kind", [OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException]
)
def test_trouble_with_the_disk_ends_a_job_with_a_message(monkeypatch, capsys, kind):
    def fail(*given):
        raise kind(repr(given))

    monkeypatch.setattr(jobs.gc, "set_threshold", lambda _: None)
    monkeypatch.setattr(stage, "run", fail)
    assert jobs.main(["rules", "--input", "a", "b", "--output", "c", "d"]) == 1
    given = "rules", Path("a"), [Path("b")], Path("c"), Path("d")
    assert capsys.readouterr().err == f"{m.StepNotFinished('rules', repr(given))}\n"


def test_an_outcome_survives_its_file_and_only_errors_fail_it(tmp_path):
    outcome = Outcome("published", "v0002", Summary(warnings=2), ["v0001/a"])
    outcome.write(tmp_path / "outcome.json")
    assert Outcome.read(tmp_path / "outcome.json") == outcome and outcome.status == 0


def test_a_command_is_quoted_for_the_shell_and_for_snakemake():
    assert workflow._quoted(["a {b}", "c"]) == "'a {{b}}' c"


@pytest.mark.parametrize(
    ("home_is", "cache", "replaced"),
    [
        ("folder", "", set()),
        ("folder", "file/x", {"XDG_CACHE_HOME"}),
        ("file", "", {"HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"}),
        ("missing", "folder", {"HOME", "XDG_CONFIG_HOME"}),
    ],
)
def test_only_the_unusable_parts_of_a_home_are_replaced(here, monkeypatch, home_is, cache, replaced):
    (write(here, {"file": "", "folder/a": ""}) / "file").chmod(0o755)
    monkeypatch.setattr(getpass, "getuser", lambda: "ada")
    for name, value in {"HOME": str(here / home_is), "XDG_CACHE_HOME": cache, "XDG_CONFIG_HOME": ""}.items():
        monkeypatch.setenv(name, value)
    found = home.fallback_variables(Path("spare"))
    assert set(found) == replaced
    assert all(place.startswith(f"{here}{os.sep}spare") and Path(place).is_dir() for place in found.values())
