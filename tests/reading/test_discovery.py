"""How the files under data/ are grouped into datasets, and which of them are passed over."""

import errno
import hashlib
import os
from pathlib import Path

import pytest
from helpers import write

from screening.messages.reading import files as messages
from screening.problems import Problem
from screening.reading import files, unread_files

NO_TABLE = messages.DatasetWithoutTable()
COMPOSED, DECOMPOSED = "\u00e9", "e\u0301"


def discovered(project, names):
    """A name such as "a -> b" makes a link, and one such as "a/" an empty folder."""
    for name in names.split(", "):
        own, _, target = name.partition(" -> ")
        path = project / "data" / own
        (path if own.endswith("/") else path.parent).mkdir(parents=True, exist_ok=True)
        if target:
            path.symlink_to(target)
        elif not own.endswith("/"):
            path.write_text("x")
    return files.discover(project)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("a.CSV, a.YML", [("a", ["a.CSV"], ["a.YML"])]),
        ("a/t.csv, a/Dataset.yml", [("a", ["a/t.csv"], ["a/Dataset.yml"])]),
        ("b/t.csv, a.csv", [("a", ["a.csv"], []), ("b", ["b/t.csv"], [])]),
        ("a/z.csv, a/b.csv, a/m.csv", [("a", ["a/b.csv", "a/m.csv", "a/z.csv"], [])]),
        ("a.yaml", [("a", [], ["a.yaml"])]),
        ("a/, README.md, .b.csv, .c/t.csv", []),
        ("a/t.csv, a.TXT", [("a", ["a/t.csv"], [])]),
        ("a/t.csv, a/gone.md -> nowhere", [("a", ["a/t.csv"], [])]),
        ("a/t.csv, a/docs/README.md", [("a", ["a/t.csv"], [])]),
        (".kept.csv, a.csv -> .kept.csv", [("a", ["a.csv"], [])]),
        (".kept/t.csv, a -> .kept", [("a", ["a/t.csv"], [])]),
        (f"{COMPOSED}.CSV, {DECOMPOSED}.yaml", [(COMPOSED, [f"{COMPOSED}.CSV"], [f"{DECOMPOSED}.yaml"])]),
    ],
)
def test_files_make_datasets_without_a_word(names, expected, tmp_path):
    assert discovered(tmp_path, names) == [
        (name, [f"data/{one}" for one in tables], [f"data/{one}" for one in settings], [])
        for name, tables, settings in expected
    ]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("a/t.csv, a/t.yaml", [(messages.SettingsFileMisnamed(), "a/t.yaml")]),
        ("a.csv, a.yaml, a.yml", [(messages.TwoSettingsFiles(), "a.yml")]),
        ("a/t.csv, a.csv, a.yaml", [(messages.FileNamedAsFolder("a"), "a.csv")]),
        ("a/t.csv, a.yaml", [(messages.FileNamedAsFolder("a"), "a.yaml")]),
        ("a/t.csv, a.zip", [(messages.FileNotRead("a.zip"), "a.zip")]),
        (
            f"{DECOMPOSED}/t.csv, {COMPOSED}.csv",
            [(messages.FileNamedAsFolder(DECOMPOSED), f"{COMPOSED}.csv")],
        ),
        ("a.csv -> nowhere", [(messages.BrokenLink("nowhere"), "a.csv")]),
        ("notes -> nowhere", [(messages.BrokenLink("nowhere"), "notes")]),
        ("a/t.csv, a/u.csv -> u.csv", [(messages.BrokenLink("u.csv"), "a/u.csv")]),
        ("a/notes.md, a/t.csv -> nowhere", [(messages.BrokenLink("nowhere"), "a/t.csv")]),
        (".mount/, a -> .mount", [(messages.EmptyMountPoint(".mount"), "a")]),
        ("a.md, a.pdf", [(messages.FileNotRead("a.pdf"), "a.pdf")]),
        ("a.yaml, a.zip", [(messages.FileNotRead("a.zip"), "a.zip")]),
        ("a/t.pdf", [(messages.FileNotRead("t.pdf"), "a/t.pdf"), (NO_TABLE, "a/t.pdf")]),
        (
            "a.pdf, a.zip",
            [
                (messages.FileNotRead("a.pdf"), "a.pdf"),
                (messages.FileNotRead("a.zip"), "a.zip"),
                (NO_TABLE, "a.pdf"),
            ],
        ),
        (
            "a/t.csv, a/old/z.csv, a/old/b.csv, a/old/notes.txt",
            [(messages.InnerFolderNotRead(["old/b.csv", "old/z.csv"]), "a/old")],
        ),
        (
            ".far/u.csv, a/t.csv, a/old/notes -> ../../.far",
            [(messages.InnerFolderNotRead(["old/notes"]), "a/old")],
        ),
    ],
)
def test_what_is_wrong_with_a_dataset_stands_at_its_file(names, expected, tmp_path):
    (dataset,) = discovered(tmp_path, names)
    assert dataset.problems == [Problem(cause, f"data/{file}") for cause, file in expected]


@pytest.mark.parametrize(
    ("locked", "expected"),
    [
        ("a", Problem(messages.FolderUnreadable("Denied"), "data/a")),
        ("old", Problem(messages.InnerFolderNotRead(["old"]), "data/a/old")),
    ],
)
def test_a_folder_that_cannot_be_listed_is_named(locked, expected, tmp_path, monkeypatch):
    listing = Path.iterdir

    def iterdir(folder):
        if folder.name == locked:
            raise OSError(errno.EIO, "Denied")
        return listing(folder)

    monkeypatch.setattr(Path, "iterdir", iterdir)
    assert discovered(tmp_path, "a/t.csv, a/old/u.csv")[0].problems == [expected]


def test_a_name_that_is_not_utf8_is_spelled_out(tmp_path):
    name = os.fsdecode(b"\xe9")
    (dataset,) = discovered(tmp_path, f"{name}/t.csv, {name}/{name}.zip")
    assert dataset.name == r"\xe9"
    assert dataset.problems == [Problem(messages.FileNotRead(r"\xe9.zip"), r"data/\xe9/\xe9.zip")]


@pytest.mark.parametrize(("asked", "tables"), [("a.csv", ["a.csv"]), ("a.yml", [])])
def test_a_loose_file_has_the_settings_of_its_own_name(asked, tables, tmp_path):
    write(tmp_path, dict.fromkeys(["a.csv", "a.yml", "b.yaml", "dataset.yaml"], ""))
    assert files.dataset_at(tmp_path / asked) == (tmp_path, ("a", tables, ["a.yml"], []))


def test_data_may_be_a_link_that_holds_datasets(tmp_path):
    write(tmp_path, {"mount/a.csv": "x", "mount/b/t.csv": "x"})
    (tmp_path / "data").symlink_to("mount")
    found = files.discover(tmp_path)
    assert files.with_unmounted(tmp_path, found, ["a", "b"]) == found


def test_a_plain_data_folder_may_be_emptied(tmp_path):
    (tmp_path / "data").mkdir()
    assert files.with_unmounted(tmp_path, [], ["a"]) == []


def test_only_an_ordinary_file_has_a_hash(tmp_path):
    write(tmp_path, {"a": "abc"})
    hashes = [files.sha256(path) for path in (tmp_path / "a", tmp_path / "gone", tmp_path, Path(os.devnull))]
    assert hashes == [hashlib.sha256(b"abc").hexdigest(), *[files.UNREADABLE] * 3]


@pytest.mark.parametrize(
    "name",
    [
        ".a",
        ".a\nb",
        "~$t.xlsx",
        "#t#",
        "t~",
        "t.swp",
        "t.TMP",
        "__MACOSX",
        "__pycache__",
        "Thumbs.db",
        "desktop.ini",
        "Icon\r",
        "t.csv:Zone.Identifier",
    ],
)
def test_what_programs_leave_is_hidden(name):
    assert unread_files.is_hidden(name)


@pytest.mark.parametrize("name", ["~t.csv", "#1.csv", "a~b.csv", "t.tmp.csv", "icon", "_t.csv"])
def test_a_name_that_only_resembles_those_is_not_hidden(name):
    assert not unread_files.is_hidden(name)


def test_prose_and_scripts_are_notes_whatever_their_name():
    suffixes = "MD markdown rst bib ris cff log R Rmd qmd Rproj py ipynb do sas sps sh"
    assert [one for one in suffixes.split() if not unread_files.is_note(Path(f"trial.{one}"))] == []


@pytest.mark.parametrize(
    "suffix",
    [".PDF", ".doc", ".docx", ".odt", ".rtf", ".html", ".htm", ".png", ".jpg", ".jpeg", ".svg", "", ".TXT"],
)
def test_a_document_is_a_note_only_by_its_name(suffix):
    assert unread_files.is_note(Path(f"Study Protocol_2{suffix}"))
    assert not unread_files.is_note(Path(f"trial{suffix}"))


def test_the_names_of_notes_are_whole_words():
    names = "readme,read me,note,notes,licence,license,copying,citation,changelog,todo,paper,article,codebook"
    assert [name for name in names.split(",") if not unread_files.is_note(Path(f"{name}.pdf"))] == []
    assert not any(unread_files.is_note(Path(name)) for name in ("particle.pdf", "notebook.pdf", "notes.zip"))
