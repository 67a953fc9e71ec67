"""What users stored in format 3, which added methods, limits and a copy of the manifest, opens whole."""

import json

import pytest
from helpers import command, published
from stored import RELEASED_FORMATS, assert_same, edit_format, query, run_again, unpack

from screening.messages.storage import TableDiffersFromDatabase
from screening.storage import integrity, previous, versions


@pytest.mark.parametrize("number", RELEASED_FORMATS)
def test_a_version_of_any_format_is_sound_and_an_edit_with_its_hash_is_not(number, tmp_path):
    version, manifest = previous.find(unpack(number, tmp_path))
    assert integrity.faults(version, manifest) == []

    table = version / "tables/accuracy.csv"
    table.write_text(table.read_text().replace(",0.", ",0.1", 1))
    manifest.files["tables/accuracy.csv"]["sha256"] = versions.sha256(table)
    assert TableDiffersFromDatabase("tables/accuracy.csv") in integrity.faults(version, manifest)


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize("keeps_hash", [True, False])
def test_it_cannot_pass_for_an_earlier_format(number, keeps_hash, tmp_path):
    edit_format(unpack(3, tmp_path) / "results/v0001", number, keeps_hash)
    assert previous.find(tmp_path) is None


@pytest.mark.slow
def test_the_stored_version_is_recomputed_and_its_advice_stands(tmp_path):
    project = run_again(3, tmp_path)
    recomputed = command("verify", "v0001", "--recompute", cwd=project)
    assert recomputed.returncode == 0, recomputed.stdout
    assert not json.loads(command("diff", "--json", cwd=project).stdout)["recommendation_changed"]
    for table in ("methods", "limits"):
        csv = published(project, table, "v0001")
        assert len(csv) > 0
        assert_same(csv, query(project, "v0001", f"FROM {table}"))
