"""What `add`, `check`, `run`, `versions` and `verify` print and write, called in this process."""

from collections import Counter
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
import yaml
from diagnostics import refused
from helpers import PAIR, analyse, row, write

from screening.cli import adding, checking, history, maintenance, printing, projects, running
from screening.messages import commands as messages
from screening.messages.reading.files import FileNotRead, SettingsFileMisnamed
from screening.messages.storage import MethodsCorrected, RowCountDiffers
from screening.pipeline import audit, plan
from screening.pipeline.outcome import Outcome
from screening.reading import files
from screening.storage.versions import Manifest, Summary

COUNTS = "TP,FP,FN,TN\n5,1,2,9\n"
PEOPLE = "A,reference\n+,+\n+,+\n+,-\n-,+\n-,-\n"


@pytest.fixture
def printed(capsys):
    return lambda: [line.strip() for line in capsys.readouterr().out.splitlines() if line]


@pytest.fixture
def add(tmp_path):
    (tmp_path / "data").mkdir()
    return lambda file, text, name=None: adding.add(write(tmp_path, {file: text}) / file, tmp_path, name)


def test_add_writes_down_how_it_read_the_file_and_leaves_a_guess_as_a_comment(add, tmp_path):
    assert add("t.csv", COUNTS) == add("p.csv", PEOPLE) == 0
    sure, guessed = ((tmp_path / "data" / name / "dataset.yaml").read_text() for name in "tp")
    columns = yaml.safe_load(sure)["files"]["t.csv"]["columns"]
    assert columns == {"tp": "TP", "fp": "FP", "fn": "FN", "tn": "TN"}
    assert yaml.safe_load(guessed) is None and "tests: [A]" in guessed and "costs: {A: 10}" in guessed


def test_add_overwrites_nothing_and_joins_a_dataset_only_by_name(add, tmp_path):
    add("t.csv", COUNTS)
    with refused(messages.DatasetExists, name="t", can_join=True):
        add("t.tsv", COUNTS)
    with refused(messages.DatasetExists, name="t", can_join=False):
        add("t.csv", COUNTS, "t")
    add("u.csv", COUNTS, "t")
    assert {path.name for path in (tmp_path / "data/t").iterdir()} == {"t.csv", "u.csv", "dataset.yaml"}


@pytest.mark.parametrize(
    ("file", "text", "name", "why"),
    [
        ("t.pdf", COUNTS, None, messages.NotATableFile("t.pdf", files.TABLES)),
        ("t.csv", COUNTS, "a/b", messages.InvalidDatasetName("a/b")),
        ("t.csv", COUNTS, ".t", messages.InvalidDatasetName(".t")),
        (".t.csv", COUNTS, "t", messages.InvalidDatasetName("t")),
        ("t.csv", "", None, messages.NothingToAdd("t.csv")),
    ],
)
def test_what_add_refuses_leaves_nothing_behind(add, tmp_path, file, text, name, why):
    with refused(type(why), **why.parameters):
        add(file, text, name)
    assert not list((tmp_path / "data").iterdir())


def test_check_shows_the_counts_of_five_studies_and_how_many_more_there_are(tmp_path, printed):
    table = "study,tp,fp,fn,tn\n" + "".join(f"S{i},5,1,2,{i + 9}\n" for i in range(7))
    assert checking.check(write(tmp_path, {"t.csv": table}) / "t.csv") == 0
    lines = printed()
    assert sum(line.startswith("Study S") for line in lines) == 5 and "… and 2 more" in lines
    assert any(line.endswith("(diseased/healthy): + 5/1, - 2/9") for line in lines)
    assert any(line.startswith("tp     → ") for line in lines)
    assert lines[-1] == "1 dataset, none refused."


def test_check_takes_a_project_its_data_or_one_file_with_its_datasets_settings(tmp_path, printed):
    write(tmp_path, {"data/good/t.csv": COUNTS, "data/bad.csv": COUNTS.replace("5", "x")})
    for path in (tmp_path, tmp_path / "data"):
        assert checking.check(path) == 1 and printed()[-1] == "Refused: bad."
    assert checking.check(tmp_path / "data/good/t.csv") == 0 and printed()[0] == "good"


def test_check_prints_the_code_that_silences_a_warning_and_add_honours_it_too(add, tmp_path, printed):
    folder = write(tmp_path / "data/t", {"t.csv": COUNTS, "scan.pdf": ""})

    def codes():
        return [line.split()[-1] for line in printed() if line.startswith(("Warning:", "Error:"))]

    assert checking.check(folder) == 0 and codes() == [f"[{FileNotRead.code}]"]
    write(folder, {"dataset.yaml": f"silence: [{FileNotRead.code}]"})
    assert checking.check(folder) == 0 and codes() == []
    assert add("u.csv", COUNTS.replace("5", "60"), "t") == 0 and codes() == []


def test_check_prints_an_errors_code_and_cannot_be_made_to_hide_it(tmp_path, printed):
    write(
        tmp_path,
        {"t.csv": COUNTS, "more.yaml": "", "dataset.yaml": f"silence: [{SettingsFileMisnamed.code}]"},
    )
    assert checking.check(tmp_path) == 1
    (error,) = (line for line in printed() if line.startswith("Error:"))
    assert error.endswith(f" [{SettingsFileMisnamed.code}]")


def test_check_refuses_a_folder_with_no_table(tmp_path):
    with refused(messages.NothingToCheck, name=tmp_path.name):
        checking.check(tmp_path)


def test_init_adds_the_examples_only_on_request(tmp_path):
    projects.init(tmp_path, examples=False)
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["README.md"]


@pytest.mark.parametrize(
    ("state", "advised", "changed", "verdict"),
    [
        ("published", True, True, "Published v0002."),
        ("unchanged", True, False, "Nothing has changed since v0002."),
        ("withheld", False, False, "Nothing was published"),
        ("empty", True, False, "There are no datasets yet."),
    ],
)
def test_a_run_tells_what_belongs_to_its_outcome(tmp_path, printed, state, advised, changed, verdict):
    summary = Summary([["d", "s", "Give A."], ["d", "t", "Give B."]], [["e", "Bad."]], 0, [["d", "A to B"]])
    assert printing.print_outcome(tmp_path, Outcome(state, "v0002", summary)) == 1
    lines = printed()
    assert (lines[:3] == ["d", "s: Give A.", "t: Give B."]) == advised
    assert ("Changed recommendation in d: A to B" in lines) == changed
    assert "Refused: e" in lines and any(line.startswith(verdict) for line in lines)


def test_a_log_gets_a_line_as_each_step_ends_and_now_and_then_between(monkeypatch, printed):
    clock = SimpleNamespace(now=100)
    monkeypatch.setattr(running, "time", SimpleNamespace(monotonic=lambda: clock.now))
    with running._lines(["load", "missed_cases", "rules"], 4) as show:
        for clock.now, done, lines in [
            (114, {"load": 3}, []),
            (116, {}, ["Reading: 0 of 4"]),
            (117, {"load": 4, "missed_cases": 1}, ["Reading: 4 of 4"]),
            (133, {"load": 4, "missed_cases": 2, "rules": 1}, ["Missed cases: 2 of 4, Rules: 1 of 4"]),
        ]:
            show(Counter(done))
            assert printed() == lines


@pytest.mark.parametrize(
    ("extra", "profile", "cores"),
    [
        (["-n"], ["default"], True),
        (["--executor=slurm", "-n"], ["slurm"], False),
        (["--workflow-profile=mine", "-n"], [], True),
    ],
)
def test_snakemake_gets_the_profile_that_suits_its_arguments(tmp_path, monkeypatch, extra, profile, cores):
    monkeypatch.setattr(
        running, "_started", lambda command, *_: nullcontext(SimpleNamespace(wait=lambda: command))
    )
    command = running._snakemake(tmp_path, plan.Plan("run", {}, "", False, None, [], {}), extra)
    assert [word.split("/")[-1] for word in command if "/profiles/" in word] == profile
    assert ("--cores" in command) == cores and command[-len(extra) :] == extra


def publish(project, name, *statuses):
    (folder := project / "results" / name).mkdir(parents=True)
    datasets = {str(i): {"status": status} for i, status in enumerate(statuses)}
    Manifest(name, "today", "old", {"numpy": "1"}, {}, datasets, Summary(), None).write(folder)
    return folder


def test_versions_are_listed_and_found_by_name_number_or_path(tmp_path, printed):
    history.list_versions(tmp_path)
    assert printed() == ["Nothing is published yet. Type `screening run`."]
    first, last = publish(tmp_path, "v0001", "ok", "refused", "failed"), publish(tmp_path, "v0002", "ok")
    history.list_versions(tmp_path)
    assert printed() == ["v0001  today  1 dataset, 2 refused", "v0002  today  1 dataset  (latest)"]
    names = ["1", "v0001", str(first), "latest"]
    assert [history.find(tmp_path, name) for name in names] == [first, first, first, last]
    with refused(messages.UnknownVersion, name="3", versions=("v0002", "v0001")):
        history.find(tmp_path, "3")


@pytest.mark.parametrize(
    ("faults", "last"),
    [([], "every result is"), ([False], "no correction touches"), ([False, True], "other code: numpy 1.")],
)
def test_verify_fails_on_any_fault_and_not_on_a_correction(tmp_path, monkeypatch, printed, faults, last):
    findings = [
        RowCountDiffers("d", "roc", 1, 2) if fault else MethodsCorrected("d", ["m"]) for fault in faults
    ]
    monkeypatch.setattr(audit, "recompute", lambda *_: findings)
    monkeypatch.setattr(maintenance.integrity, "faults", lambda *_: [])
    version = write(publish(tmp_path, "v0001"), {"notes.txt": ""})
    assert maintenance.verify(version, recompute=True) == (True in faults)
    lines = printed()
    assert lines[0] == str(messages.FileNotPublished("notes.txt")) and "match" in lines[1]
    assert lines[2:-1] == list(map(str, findings)) and last in lines[-1]


@pytest.mark.parametrize(
    ("before", "after", "moved"), [("1", "3", 0.5), ("3", "1", 0.5), ("-1", "2", 1), (None, "1", 0)]
)
def test_an_estimate_moves_by_its_relative_difference(before, after, moved):
    assert history._relative_change({"before": before, "after": after}) == moved


def test_add_brings_along_the_settings_that_lie_beside_the_file(add, tmp_path):
    write(tmp_path, {"t.yaml": "title: Mine\n"})
    assert add("t.csv", COUNTS) == 0
    assert (tmp_path / "data/t/dataset.yaml").read_text() == "title: Mine\n"


def test_the_scenario_that_add_suggests_runs_once_its_signs_are_removed(add, tmp_path):
    add("t.csv", PAIR)
    written = (tmp_path / "data/t/dataset.yaml").read_text()
    suggested = written[written.index("# scenarios:") :].split("\n\n")[0]
    settings = yaml.safe_load("\n".join(line.removeprefix("# ") for line in suggested.splitlines()))
    assert row(analyse(PAIR, **settings)["ranking"], strategy="today").difference == 0
