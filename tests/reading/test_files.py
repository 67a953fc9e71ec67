"""Which files make up a dataset, and what is said of the others."""

import unicodedata

import pytest
from diagnostics import causes, kinds, only, refused
from helpers import counts, read, write, xlsx

from screening.messages.reading import files as messages
from screening.reading import files

TABLE = "tp,fp,fn,tn\n5,1,2,9\n"


@pytest.mark.parametrize("name", ["second.accdb", "second.csv.gz", "second.docx", "old/deep/second.csv"])
def test_a_file_that_is_not_read_is_named(name, tmp_path):
    reading = read(tmp_path, {"t.csv": TABLE, name: "x"})
    assert causes(reading) == [
        messages.InnerFolderNotRead([name]) if "/" in name else messages.FileNotRead(name)
    ]
    assert not reading.refused


def test_notes_and_what_programs_leave_are_passed_over(tmp_path):
    names = ["README", "notes.docx", "how.md", "clean.R", "Thumbs.db", "#t.csv#", "t.csv~", "old/.DS_Store"]
    assert not read(tmp_path, {"#1 North.csv": TABLE, **dict.fromkeys(names, "x")}).problems
    assert files.dataset_at(tmp_path / "set")[1].tables == ["set/#1 North.csv"]


@pytest.mark.parametrize("names", [["t.accdb"], ["inner/t.csv"], ["t.accdb", "about.txt"]])
def test_a_dataset_with_no_table_is_refused(names, tmp_path):
    reading = read(tmp_path, dict.fromkeys(names, "Some words."))
    assert reading.refused and messages.DatasetWithoutTable in kinds(reading)


def test_unread_files_at_the_top_of_data(tmp_path):
    write(tmp_path / "data", dict.fromkeys(["a.accdb", "b.pdf", "c/t.csv", "c.zip", "README.md"], TABLE))
    found = {dataset.name: [p.severity for p in dataset.problems] for dataset in files.discover(tmp_path)}
    assert found == {"a": ["warning", "error"], "b": ["warning"], "c": ["warning"]}


def test_an_emptied_folder_is_refused_and_a_removed_one_is_gone(tmp_path):
    (write(tmp_path / "data", {"b.csv": TABLE}) / "a").mkdir()
    emptied, kept = files.with_unmounted(tmp_path, files.discover(tmp_path), ["a", "b", "removed"])
    assert only(emptied, messages.EmptyMountPoint).file == "data/a"
    assert kept == files.Files("b", ["data/b.csv"], [], [])


def test_a_link_in_place_of_data_may_not_be_emptied(tmp_path):
    (tmp_path / "mount").mkdir()
    (tmp_path / "data").symlink_to(tmp_path / "mount")
    with refused(messages.DataNotMounted):
        files.with_unmounted(tmp_path, files.discover(tmp_path), ["a"])


def test_the_same_bytes_are_read_once(tmp_path):
    reading = read(tmp_path, {"trial (1).csv": TABLE, "trial.csv": TABLE})
    assert [sample.study for sample in reading.evidence.samples] == ["trial"]
    assert [problem.file for problem in reading.problems] == ["set/trial (1).csv"]
    assert causes(reading) == [messages.DuplicateFile("trial (1).csv", "trial.csv")]


def test_copies_may_give_different_sheets(tmp_path):
    book = xlsx(A=[["tp", "fp", "fn", "tn"], [5, 1, 2, 9]], B=[["tp", "fp", "fn", "tn"], [6, 1, 2, 9]])
    settings = "sheet: A\nfiles: {b.xlsx: {sheet: B}}"
    reading = read(tmp_path, {"a.xlsx": book, "b.xlsx": book, "dataset.yaml": settings})
    assert [sum(sample.diseased) for sample in reading.evidence.samples] == [7, 8]


@pytest.mark.parametrize(("on_disk", "typed"), [("NFD", "NFC"), ("NFC", "NFD")])
def test_names_match_in_any_unicode_form(on_disk, typed, tmp_path):
    settings = unicodedata.normalize(typed, "files: {é.csv: {columns: {tp: hits}}}")
    contents = {
        unicodedata.normalize(on_disk, "é.csv"): TABLE.replace("tp", "hits"),
        "dataset.yaml": settings,
    }
    assert counts(read(tmp_path, contents))["+"] == (5, 1)
