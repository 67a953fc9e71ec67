"""Files with the same bytes are read once, unless the settings take a different part of each."""

import random

import pytest
from diagnostics import causes
from helpers import read, write

from screening.messages.reading.files import DuplicateFile
from screening.reading import duplicate_files, files
from screening.settings import DatasetSettings

NORTH, SOUTH = {"where": {"site": "N"}}, {"where": {"site": "S"}}


def copies(folder, contents, **settings):
    """By the name of each copy, that of its original."""
    paths = [f"set/{name}" for name in contents]
    write(folder / "set", contents)
    found = duplicate_files.find_copies(folder, paths, DatasetSettings.model_validate(settings))
    assert all(path == one.file == f"set/{one.cause.name}" for path, one in found.items())
    return {one.cause.name: one.cause.original for one in found.values()}


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        pytest.param({}, {"long": "z"}, id="the longer name is the copy"),
        pytest.param({"files": {"long": NORTH}}, {"z": "long"}, id="the named file is the original"),
        pytest.param({"files": {"z": NORTH, "long": SOUTH}}, {}, id="other rows"),
        pytest.param({"files": {"z": NORTH, "long": NORTH}}, {"long": "z"}, id="the same rows"),
        pytest.param({"files": {"z": {"sheet": "A"}, "long": {"sheet": "B"}}}, {}, id="other sheets"),
        pytest.param(
            {"files": {"z": {"columns": {"tp": "a"}}, "long": {"columns": {"tp": "b"}}}},
            {},
            id="other columns",
        ),
        pytest.param(NORTH | {"files": {"z": SOUTH}}, {}, id="the dataset's rows and its own"),
        pytest.param(
            {"sheet": "A", "files": {"z": {"sheet": "B"}}}, {}, id="the dataset's sheet and its own"
        ),
        pytest.param(NORTH, {"long": "z"}, id="the dataset's rows twice"),
    ],
)
def test_which_of_two_equal_files_is_read(settings, expected, tmp_path):
    assert copies(tmp_path, {"long": "abc", "z": "abc"}, **settings) == expected


def test_a_copy_is_of_the_first_file_with_its_bytes(tmp_path):
    contents = {"a": "xyz", "b": "abc", "c": "abc", "d": "abc"}
    assert copies(tmp_path, contents, files={"a": NORTH, "b": NORTH, "c": SOUTH}) == {"d": "b"}


def test_empty_files_are_no_copies(tmp_path):
    assert copies(tmp_path, {"a": "", "b": ""}) == {}


def test_unreadable_files_are_no_copies(tmp_path, monkeypatch):
    monkeypatch.setattr(duplicate_files, "sha256", lambda path: files.UNREADABLE)
    assert copies(tmp_path, {"a": "abc", "b": "xyz"}) == {}
    assert duplicate_files.find_copies(tmp_path, ["gone", "lost"], DatasetSettings()) == {}


@pytest.mark.parametrize("seed", range(6))
def test_each_selected_part_of_a_file_is_read_exactly_once(seed, tmp_path):
    draw = random.Random(seed)
    parts = {f"{name}.csv": (draw.choice("NS"), draw.choice("ab")) for name in "pqrs"}
    table = "site,a,b,fp,fn,tn\nN,10,20,1,1,9\nS,30,40,1,1,9"
    hits = {("N", "a"): 10, ("N", "b"): 20, ("S", "a"): 30, ("S", "b"): 40}
    lines = [
        f"  {name}: {{where: {{site: {site}}}, columns: {{tp: {tp}}}}}" for name, (site, tp) in parts.items()
    ]
    reading = read(tmp_path, dict.fromkeys(parts, table) | {"dataset.yaml": "\n".join(["files:", *lines])})
    diseased = sorted(sum(sample.diseased) for sample in reading.evidence.samples)
    assert diseased == sorted(hits[part] + 1 for part in set(parts.values()))
    assert len(causes(reading, DuplicateFile)) == len(parts) - len(diseased)
