"""Which datasets a run takes from the version before, how it splits the rest, and when it publishes."""

import random
from dataclasses import replace
from pathlib import Path

import pytest
from diagnostics import refused
from helpers import write

from screening.analysis.rows import problem_rows
from screening.messages import pipeline as messages
from screening.messages.general import CallersError
from screening.pipeline import checked, plan, publish
from screening.pipeline.draft import Draft
from screening.problems import Problem
from screening.reading import files
from screening.storage import database
from screening.storage.versions import DATABASE, FAILED, IGNORED, OK, REFUSED, Manifest, Summary, slug

COUNTS = "tp,fp,fn,tn\n5,1,2,9\n"


@pytest.fixture
def project(tmp_path, monkeypatch):
    """With two datasets, and a version that is true to them."""
    monkeypatch.chdir(write(tmp_path, {"data/a.csv": COUNTS, "data/b.csv": COUNTS}))
    stored = {DATABASE: "db", "figures/a/x.svg": "a", "figures/b/x.svg": "b"}
    version = write(tmp_path / "results/v0001", stored)
    datasets = {}
    for dataset in files.discover(tmp_path):
        hashes = plan.input_hashes(tmp_path, dataset)
        fingerprint = plan.fingerprint(dataset, hashes)
        datasets[dataset.name] = {"status": OK, "inputs": hashes, "fingerprint": fingerprint}
    listed = {name: {"sha256": files.sha256(version / name), "bytes": len(stored[name])} for name in stored}
    settings = plan.result_settings(plan.project_settings(tmp_path))
    manifest = Manifest("v0001", "", plan.code_fingerprint(), {}, settings, datasets, Summary(), None, listed)
    manifest.write(version)
    return tmp_path


@pytest.mark.parametrize(
    ("change", "reused", "up_to_date"),
    [
        ({}, "ab", True),
        ({"screening.yaml": "batch_size: 3"}, "ab", True),
        ({"screening.yaml": "seed: 3"}, "", False),
        ({"data/a.csv": COUNTS + "\n"}, "b", False),
        ({"data/c.csv": COUNTS}, "ab", False),
        ({"results/v0001/figures/b/x.svg": "torn"}, "a", False),
        ({"screening.yaml": "figure_formats: png"}, "", False),
        ({f"results/v0001/{DATABASE}": "torn"}, "", False),
        ({"results/v0002/manifest.json": "torn"}, "ab", False),
    ],
)
def test_only_what_is_unchanged_and_intact_is_reused(project, change, reused, up_to_date):
    state = plan.State.from_project(write(project, change))
    assert (state.reusable(), state.up_to_date()) == (set(reused), up_to_date)


@pytest.mark.parametrize("entry", [{"status": FAILED}, {"status": "refused", "retry": True}])
def test_a_dataset_that_failed_is_tried_again(project, entry):
    state = plan.State.from_project(project)
    state.previous[1].datasets["a"] |= entry
    assert state.unchanged() == {"b"}


@pytest.mark.parametrize(
    ("cores", "batch_size", "sizes"), [(1, 50, [9]), (2, 50, [5, 4]), (8, 50, [3, 3, 3]), (1, 5, [5, 4])]
)
def test_batches_are_few_but_enough_for_the_cores(project, monkeypatch, cores, batch_size, sizes):
    monkeypatch.setattr(plan.os, "cpu_count", lambda: cores)
    write(project, {f"data/n{i}.csv": COUNTS for i in range(9)})
    made = plan.make(write(project, {"screening.yaml": f"batch_size: {batch_size}"}), strict=False)
    assert [len(names) for names in made.batches.values()] == sizes
    assert (made.reused, made.previous) == (["a", "b"], "v0001")


def test_a_version_is_published_unless_it_is_withheld_empty_or_the_same(project):
    made, before = plan.make(project, strict=False), Manifest.read(project / "results/v0001")

    def state(before, strict=False, **changes):
        draft = Draft(Path("results/.partial"), replace(made, strict=strict), before)
        return publish._outcome(draft, replace(now, **changes)).state

    now, wrong, note = replace(before), Summary(errors=[["a", "Bad."]]), {"n": {"status": IGNORED}}
    assert state(before) == state(before, strict=True) == "unchanged"
    assert state(before, datasets=now.datasets | note) == "unchanged"
    assert state(before, strict=True, summary=wrong) == "withheld"
    assert state(None, datasets=note) == "empty"
    assert state(None, datasets=now.datasets | note) == "published"
    assert state(before, summary=wrong) == "published"
    assert state(before, datasets={"a": now.datasets["a"]}) == "published"
    write(project, {"results/v0001/figures/a/x.svg": "torn"})
    outcome = publish._outcome(Draft(Path("results/.partial"), made, before), now)
    assert (outcome.state, outcome.damaged) == ("published", ["v0001/figures/a/x.svg"])


@pytest.mark.parametrize(
    ("cause", "status"),
    [
        (messages.UnexpectedFailure("load", "KeyError", "a.log"), FAILED),
        (messages.ImpossibleResult("rules", "in_range"), FAILED),
        (messages.FilesKeptChanging(), FAILED),
        (CallersError(str(messages.FilesKeptChanging())), REFUSED),
    ],
)
def test_a_failure_is_told_from_a_refusal_by_its_code(tmp_path, cause, status):
    with database.writing(tmp_path / "step.duckdb") as connection:
        checked.store(connection, {"a": list(problem_rows([Problem(cause)]))}, "step")
    assert publish._error_statuses([tmp_path / "step.duckdb"]) == {"a": status}


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_figure_stops_the_reuse_of_its_dataset_whatever_its_name(project, seed):
    rng = random.Random(seed)
    names = {"".join(rng.choices("aB é_", k=3)).join(["X", str(i)]) for i in range(4)}
    torn = set(rng.sample(sorted(names), 2))
    state = plan.State.from_project(write(project, {f"data/{name}.csv": COUNTS for name in names}))
    version, manifest = state.previous
    for dataset in state.datasets:
        path, hashes = f"figures/{slug(dataset.name)}/x.svg", plan.input_hashes(project, dataset)
        manifest.datasets[dataset.name] = {"status": OK, "fingerprint": plan.fingerprint(dataset, hashes)}
        manifest.files[path] = {"sha256": files.sha256(write(version, {path: "whole"}) / path)}
        write(version, {path: "torn"} if dataset.name in torn else {})
    manifest.files["tables/a/lost.csv"] = {"sha256": ""}
    assert state.reusable() == {"a", "b"} | names - torn


@pytest.mark.parametrize("change", ["code", "settings file", "problem", "unreadable", "removed"])
def test_other_code_settings_or_problems_are_a_change_too(project, change):
    if change == "settings file":
        write(project, {"data/a.yaml": "title: T"})
    state = plan.State.from_project(project)
    (a, _), manifest = state.datasets, state.previous[1]
    if change == "code":
        manifest.code = "other"
    elif change == "problem":
        a.problems.append(Problem(CallersError("No.")))
    elif change == "unreadable":
        (project / "data/a.csv").unlink()
        manifest.datasets["a"]["fingerprint"] = plan.fingerprint(a, plan.input_hashes(project, a))
    elif change == "removed":
        state.datasets.remove(a)
    assert (state.unchanged(), state.up_to_date()) == (set() if change == "code" else {"b"}, False)


@pytest.mark.parametrize(
    "name", ["a.py", "deep/a.j2", "a.js", "a.css", "Snakefile", "workflow/a.smk", "a.pyc"]
)
def test_the_codes_fingerprint_covers_all_that_can_change_a_result(tmp_path, monkeypatch, name):
    monkeypatch.setattr(plan, "PACKAGE", tmp_path)
    monkeypatch.setattr(plan, "BUNDLE", tmp_path)
    found = set()
    for text, release in ("a1", "b1", "b2"):
        write(tmp_path, {name: text})
        monkeypatch.setattr(plan, "packages", {"numpy": release}.copy)
        found.add(plan.code_fingerprint.__wrapped__())
    assert len(found) == (2 if name == "a.pyc" else 3)


def test_a_misnamed_project_file_is_refused(project):
    with refused(messages.ProjectFileMisnamed):
        plan.project_settings(write(project, {"screening.yml": "seed: 1"}))


def test_a_plan_clears_what_earlier_runs_left_and_mends_latest(project):
    left = [".screening/run-1/plan.json", "results/.partial-1/a", ".screening/logs/a.log"]
    plan.make(write(project, dict.fromkeys(left, "")), strict=False)
    assert [(project / path).exists() for path in left] == [False, False, True]
    assert (project / "results/latest").readlink().name == "v0001"


@pytest.mark.parametrize("change", ["code", "settings", "status", "inputs", "a later version lost"])
def test_the_same_summary_is_published_again_if_anything_behind_it_differs(project, change):
    made, before = plan.make(project, strict=False), Manifest.read(project / "results/v0001")
    now = Manifest.read(project / "results/v0001")
    if change in ("code", "settings"):
        setattr(now, change, "other")
    elif change in ("status", "inputs"):
        now.datasets["a"][change] = "other"
    else:
        write(project, {"results/.last-version": "v0002"})
    assert publish._outcome(Draft(Path("results/.partial"), made, before), now).state == "published"


def test_losing_every_dataset_is_published(project):
    made, before = plan.make(project, strict=False), Manifest.read(project / "results/v0001")
    draft = Draft(Path("results/.partial"), made, before)
    assert publish._outcome(draft, replace(before, datasets={})).state == "published"
