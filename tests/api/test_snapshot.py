"""What is kept of a version's summary, and which dataset is meant, when there are several."""

from dataclasses import asdict

import pytest
from diagnostics import refused

from screening.api import snapshot
from screening.api.dataset import Results
from screening.messages import library
from screening.storage.versions import OK, REFUSED, Manifest, Summary


def manifest(summary=None, **statuses):
    datasets = {name: {"status": status} for name, status in statuses.items()}
    return Manifest("v0001", "", "", {}, {}, datasets, summary or Summary(), None)


def lines(text, names):
    return [[name, f"{text} {name}"] for name in names]


def test_one_dataset_has_only_its_own_lines_of_the_summary():
    summary = Summary(
        lines("do", "ab"), lines("bad", "cd"), 3, lines("new", "ab"), lines("met", "ab"), "Lost."
    )
    whole = manifest(summary, a=OK, b=OK, c=REFUSED, d=REFUSED)
    alone = snapshot._one_dataset(whole, "b")
    wanted = Summary(lines("do", "b"), [], 0, lines("new", "b"), lines("met", "b"), "Lost.")
    assert (list(alone.datasets), asdict(alone.summary)) == (["b"], asdict(wanted))
    with refused(library.DatasetWasRefused, dataset="d") as raised:
        snapshot._one_dataset(whole, "d")
    assert list(map(str, raised.value.problems[0].cause.errors)) == ["bad d"]


@pytest.mark.parametrize(
    ("statuses", "wanted", "kind"),
    [
        ({"a": OK, "b": OK}, None, library.SeveralAnswers),
        ({"a": REFUSED}, None, library.NoResults),
        ({"a": OK, "b": REFUSED}, "b", library.NotAmongResults),
    ],
)
def test_a_dataset_is_never_guessed(statuses, wanted, kind):
    with refused(kind):
        Results(snapshot.Snapshot({}, manifest(**statuses))).draws(dataset=wanted)


@pytest.mark.parametrize(("first", "wanted"), [(OK, "b"), (REFUSED, None)])
def test_the_named_dataset_or_the_only_sound_one_is_meant(first, wanted):
    assert Results(snapshot.Snapshot({}, manifest(a=first, b=OK)))._dataset(wanted) == "b"


@pytest.mark.parametrize("name", ["screening.duckdb", "manifest.json", "report.html"])
def test_a_version_is_found_by_each_of_its_main_files(tmp_path, name):
    (version := tmp_path / "v0001").mkdir()
    (version / name).touch()
    if name == "report.html":
        (version / "manifest.json").touch()
    (tmp_path / "latest").symlink_to("v0001")
    assert snapshot._version_at(tmp_path / "latest" / name) == version


@pytest.mark.parametrize("place", [".", "results"])
def test_a_project_stands_for_its_newest_version(tmp_path, place):
    for name in ("v0001", "v0002"):
        (tmp_path / "results" / name).mkdir(parents=True)
    assert snapshot._version_at(tmp_path / place).name == "v0002"
