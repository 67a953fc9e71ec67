"""Manifests, numbers of versions, `latest` and the check of a version, in folders made by hand."""

import errno
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pytest
from diagnostics import refused
from helpers import write

from screening.messages import storage as m
from screening.reading.files import sha256
from screening.storage import database, disk, integrity, latest, previous, versions
from screening.storage.versions import DATABASE, FORMAT, MANIFEST, Manifest, Summary

TABLE = "tables/accuracy.csv"


def listing(folder):
    paths = [
        path
        for path in folder.rglob("*")
        if path.is_file() and path.name != MANIFEST and "draft" not in path.name
    ]
    return {
        path.relative_to(folder).as_posix(): {"sha256": sha256(path), "bytes": path.stat().st_size}
        for path in paths
    }


def version(project, name, **more):
    folder = write(project / "results" / name, {"tables/a.csv": name})
    Manifest(name, "", "", {}, {}, {}, Summary(), None, listing(folder), **more).write(folder)
    return folder


def edit(folder, drop=(), **changes):
    stored = json.loads((folder / MANIFEST).read_text()) | changes
    write(folder, {MANIFEST: json.dumps({key: stored[key] for key in stored if key not in drop})})


@pytest.mark.parametrize(
    ("name", "number"), [("v0012", 12), ("v12345", 12345), ("v012", 0), ("v0012x", 0), ("xv0012", 0)]
)
def test_a_version_has_four_digits_or_more(name, number):
    assert versions.number_of(name) == number


def test_versions_are_folders_in_the_order_of_their_numbers(tmp_path):
    write(tmp_path / "results", dict.fromkeys(["v10000/a", "v9999/a", "v0001", "v0002-old/a"], ""))
    assert [path.name for path in versions.published(tmp_path)] == ["v9999", "v10000"]


@pytest.mark.parametrize(
    ("name", "start"), [("", "x-"), ("血", "x-"), ("A", "a-"), ("a" * 61, "a" * 60 + "-"), ("-a-", "a-")]
)
def test_a_name_that_is_not_plain_gets_a_hash(name, start):
    assert versions.slug(name)[:-8] == start and versions.slug("a" * 60) == "a" * 60


@pytest.mark.parametrize("text", [None, "{", "[]", "{}", b"\xff"])
def test_an_unreadable_manifest_is_damaged(tmp_path, text):
    with refused(m.ManifestDamaged, version=tmp_path.name):
        Manifest.read(write(tmp_path, {} if text is None else {MANIFEST: text}))


@pytest.mark.parametrize(
    ("drop", "changes", "sound"),
    [
        ([], {"code": "x"}, False),
        (["sha256"], {"format": 3}, False),
        (["sha256", "corrections"], {"format": 2}, True),
    ],
)
def test_only_an_early_manifest_may_lack_its_hash(tmp_path, drop, changes, sound):
    edit(folder := version(tmp_path, "v0001"), drop, **changes)
    assert Manifest.read(folder).corrections == 0
    if sound:
        assert Manifest.read(folder, check_hash=True).format == 2
    else:
        with refused(m.ManifestDamaged):
            Manifest.read(folder, check_hash=True)


def test_a_run_builds_on_the_newest_sound_version_and_never_passes_a_newer_format(tmp_path):
    version(tmp_path, "v0001")
    version(tmp_path, "v0002", format=3)
    version(tmp_path, "v0003", format=2)
    edit(version(tmp_path, "v0004"), code="x")
    assert previous.find(tmp_path)[0].name == "v0002"
    version(tmp_path, "v0005", format=FORMAT + 1)
    with refused(m.NewerFormat):
        previous.find(tmp_path)


def test_summaries_are_equal_whatever_changed_since_the_version_before():
    assert Summary(changed=[["a"]], targets=[["b"]], uncompared="c") == Summary() != Summary(warnings=1)


@pytest.mark.parametrize(
    ("text", "complete"), [("V0001", True), ("v", False), ("v00011", False), (None, False)]
)
def test_complete_looks_at_sizes_and_intact_at_contents(tmp_path, text, complete):
    folder = version(tmp_path, "v0001")
    (folder / "tables/a.csv").unlink()
    manifest = Manifest.read(write(folder, {"tables/a.csv": text} if text else {}))
    assert manifest.complete(folder) == complete
    assert not manifest.intact(folder, "tables/a.csv") and not manifest.intact(folder, MANIFEST)


@pytest.mark.parametrize(
    "trace", ["results/.last-version", ".screening/last-version", "results/v0007/a", "link"]
)
def test_any_trace_of_a_number_keeps_it_from_being_used_again(tmp_path, trace):
    assert (latest.last_name(tmp_path), latest.next_name(tmp_path)) == (None, "v0001")
    version(tmp_path, "v0002")
    if trace == "link":
        (tmp_path / "results/latest").symlink_to("v0007")
    else:
        write(tmp_path, {trace: "v0007\n"})
    assert (latest.last_name(tmp_path), latest.next_name(tmp_path)) == ("v0007", "v0008")


def test_latest_follows_the_newest_version_and_both_records_are_mended(tmp_path):
    write(tmp_path, {".screening/last-version": b"\xff", "results/.latest": "left over"})
    for name in ("v0001", "v0002"):
        version(tmp_path, name)
        latest.update_link(tmp_path)
        assert (tmp_path / "results/latest").readlink() == Path(name)
    assert [
        (tmp_path / path).read_text() for path in ("results/.last-version", ".screening/last-version")
    ] == ["v0002\n"] * 2


@pytest.mark.parametrize(
    ("edits", "kept"),
    [
        ({}, 0),
        ({"latest/mine.txt": "x"}, 1),
        ({"latest/tables/a.csv": "V0001"}, 1),
        ({"v0001/tables/a.csv": "V0001"}, 1),
        ({f"latest/{MANIFEST}": ""}, 1),
    ],
    ids=["spare", "an added file", "an edited copy", "an edited original", "no manifest"],
)
def test_a_folder_called_latest_is_deleted_only_if_a_version_holds_it_all(tmp_path, edits, kept):
    results = tmp_path / "results"
    shutil.copytree(version(tmp_path, "v0001"), results / "latest")
    version(tmp_path, "v0002")
    latest.update_link(write(results, edits).parent)
    assert (results / "latest").readlink().name == "v0002" and not list(results.glob(".partial*"))
    assert len(list(results.glob("latest-copied-*"))) == kept


def failing(number):
    def fail(*_):
        raise OSError(number, "")

    return fail


def test_without_links_a_stale_link_becomes_a_copy_that_is_made_once(tmp_path, monkeypatch):
    version(tmp_path, "v0001")
    latest.update_link(tmp_path)
    version(tmp_path, "v0002")
    monkeypatch.setattr(Path, "symlink_to", failing(errno.EPERM))
    monkeypatch.setattr(disk.os, "link", failing(errno.EPERM))
    copy, seen = tmp_path / "results/latest/tables/a.csv", set()
    for _ in range(2):
        latest.update_link(tmp_path)
        seen.add((copy.read_text(), copy.stat().st_ino))
    assert [text for text, _ in seen] == ["v0002"]


@pytest.mark.parametrize("name", ["EINVAL", "ENOTSUP", "ENOSYS", "EIO"])
def test_a_disk_may_be_unable_to_flush_but_may_not_fail_to(tmp_path, monkeypatch, name):
    monkeypatch.setattr(disk.os, "fsync", failing(getattr(errno, name)))
    path = write(tmp_path, {"a": ""}) / "a"
    if name == "EIO":
        with pytest.raises(OSError, match=str(errno.EIO)):
            disk.freeze(path)
    else:
        disk.freeze(path)
    assert path.stat().st_mode & 0o777 == 0o444


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project") / "v0001"
    (folder / "tables").mkdir(parents=True)
    with database.writing(folder / DATABASE) as connection:
        database.put(connection, "accuracy", pa.table({"study": ["a"], "estimate": [0.5]}))
        database.export(connection, "accuracy", folder / TABLE)
        manifest = Manifest("v0001", "", "", {}, {"seed": 0}, {}, Summary(), None, listing(folder))
        integrity.keep_copy(connection, manifest)
    return folder, replace(manifest, files=listing(folder))


FILES = m.ManifestEdited([f"files.{TABLE}.sha256", f"files.{TABLE}.bytes"])
# The files that are written, whether their hashes are too, and the faults.
DAMAGE = {
    "none": ({}, False, []),
    "a table": ({TABLE: "x"}, False, [m.PublishedFileChanged(TABLE)]),
    "the database": ({DATABASE: "x"}, False, [m.PublishedFileChanged(DATABASE)]),
    "the database and its hash": ({DATABASE: "x"}, True, [m.DatabaseUnreadable()]),
    "the spelling": ({TABLE: 'study,estimate\n"a",5e-1\n'}, True, [FILES]),
    "a number": ({TABLE: "study,estimate\na,0.55\n"}, True, [FILES, m.TableDiffersFromDatabase(TABLE)]),
    "a lost row": ({TABLE: "study,estimate\n"}, True, [FILES, m.TableDiffersFromDatabase(TABLE)]),
}


@pytest.mark.parametrize(("edits", "hashed", "faults"), DAMAGE.values(), ids=DAMAGE)
def test_damage_is_named(original, tmp_path, edits, hashed, faults):
    folder = write(shutil.copytree(original[0], tmp_path / "latest"), edits)
    manifest = replace(original[1], files=listing(folder)) if hashed else original[1]
    assert integrity.faults(folder, manifest) == faults
    assert integrity.agrees_with_database(folder, manifest) == (not hashed and DATABASE not in edits)


def test_a_renamed_version_a_lost_file_and_an_edited_manifest_are_named(original, tmp_path):
    folder, manifest = shutil.copytree(original[0], tmp_path / "v0002"), original[1]
    (folder / TABLE).unlink()
    assert integrity.faults(folder, manifest) == [
        m.PublishedFileMissing(TABLE),
        m.VersionRenamed("v0001", "v0002"),
    ]
    edited = replace(
        manifest,
        settings={"level": 1},
        files={DATABASE: manifest.files[DATABASE]},
        summary=Summary(warnings=1),
    )
    keys = ["settings.seed", "settings.level", "summary.warnings", f"files.{TABLE}"]
    assert integrity.faults(original[0], edited) == [m.ManifestEdited(keys), m.TableNotInManifest(TABLE)]
    assert m.PublishedFileChanged(DATABASE) in integrity.faults(original[0], replace(manifest, files={}))


@pytest.mark.parametrize(
    ("number", "datasets", "keys"), [(2, {}, []), (2, {"d": {}}, ["datasets.d"]), (3, {}, ["format"])]
)
def test_only_an_early_database_may_lack_the_copy_of_its_manifest(original, number, datasets, keys):
    with database.connect() as connection:
        found = integrity.manifest_faults(connection, replace(original[1], format=number, datasets=datasets))
        assert [key for fault in found for key in fault.keys] == keys


def test_text_that_a_spreadsheet_would_run_is_disarmed(tmp_path):
    risky, safe = ["=1", "+a", "-a", "@a", "\ta", "\ra"], ["-1.5", "+2", "a=1", "1-2", "(a)"]
    with database.connect() as connection:
        database.put(connection, "accuracy", pa.table({"study": risky + safe}))
        database.export(connection, "accuracy", tmp_path / "it's.csv")
    lines = (tmp_path / "it's.csv").read_bytes().decode().replace('"', "").split("\n")
    assert lines[1:-1] == [f"'{text}" for text in risky] + safe


def test_a_database_appears_whole_or_not_at_all(tmp_path):
    write(tmp_path, {"draft_a.duckdb": "left over"})
    with pytest.raises(KeyError), database.writing(tmp_path / "a.duckdb"):
        raise KeyError
    assert not (tmp_path / "a.duckdb").exists()


def test_a_merge_sorts_by_dataset_and_keeps_only_the_problems_of_the_withheld(tmp_path):
    sources = [(tmp_path / "1.duckdb", ["b", "bad"]), (tmp_path / "2.duckdb", ["a", "b"])]
    for path, _ in sources:
        with database.writing(path) as connection:
            for table, column in (("accuracy", "study"), ("problems", "file"), ("changes", "kind")):
                database.put(
                    connection,
                    table,
                    pa.table({"dataset": ["a", "b", "b", "bad"], column: [path.stem + x for x in "zyxw"]}),
                )
    with database.connect() as connection:
        database.create_schemas(connection)
        database.merge(connection, sources, withheld=["bad"])
        found = connection.sql(
            "SELECT study FROM accuracy UNION ALL SELECT file FROM problems "
            "UNION ALL SELECT kind FROM changes"
        )
        assert [text for (text,) in found.fetchall()] == ["2z", "1y", "1x", "2y", "2x"] * 2 + ["1w"]


def test_one_file_of_the_wrong_size_makes_a_version_incomplete(original, tmp_path):
    assert not original[1].complete(write(shutil.copytree(original[0], tmp_path / "copy"), {TABLE: ""}))


def test_without_a_version_there_is_no_latest_and_no_record(tmp_path):
    (tmp_path / "results").mkdir()
    latest.update_link(tmp_path)
    assert list((tmp_path / "results").iterdir()) == []


def test_a_right_link_and_record_are_left_alone(tmp_path, monkeypatch):
    version(tmp_path, "v0001")
    latest.update_link(tmp_path)
    monkeypatch.setattr(Path, "replace", failing(errno.EROFS))
    latest.update_link(tmp_path)
    assert (tmp_path / "results/latest").readlink().name == "v0001"


def test_a_copy_of_a_deleted_version_is_kept(tmp_path):
    version(tmp_path, "v0001").rename(tmp_path / "results/latest")
    version(tmp_path, "v0002")
    latest.update_link(tmp_path)
    assert [path.read_text() for path in tmp_path.glob("results/latest-copied-*/tables/a.csv")] == ["v0001"]


def test_an_early_version_is_built_on_if_its_database_agrees(tmp_path):
    (folder := tmp_path / "results/v0001").mkdir(parents=True)
    database.connect(folder / DATABASE).close()
    version(tmp_path, "v0001", format=2)
    assert previous.find(tmp_path)[0] == folder
