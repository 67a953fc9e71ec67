"""Opening and comparing the projects that `fixtures/` holds, one for each format."""

import json
import tarfile

import duckdb
import numpy as np
import pandas as pd
from helpers import ROOT, command
from pytest import approx

RELEASED_FORMATS = (1, 2, 3)  # a format gets its fixture when it is released


def unpack(number, folder):
    with tarfile.open(ROOT / f"tests/fixtures/format-{number}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def edit_format(version, number, keeps_hash):
    path = version / "manifest.json"
    manifest = json.loads(path.read_text()) | {"format": number}
    if not keeps_hash:
        del manifest["sha256"]
    path.unlink()
    path.write_text(json.dumps(manifest))


def run_again(number, folder):
    """The project stored in that format, with a second version made from the same data by today's code."""
    unpack(number, folder)
    (folder / "screening.yaml").write_text("figures: false\nseed: 1\n")
    assert command("run", folder).returncode == 0
    manifest = json.loads((folder / "results/v0002/manifest.json").read_text())
    assert manifest["previous"] == "v0001" and not manifest["summary"]["uncompared"]
    return folder


def query(project, version, sql):
    with duckdb.connect(project / "results" / version / "screening.duckdb", read_only=True) as connection:
        found = connection.sql(sql)
        return pd.DataFrame(found.fetchall(), columns=found.columns)


def assert_same(found, wanted, **tolerances):
    """In every column of `wanted`."""
    assert len(found) == len(wanted)
    for name in wanted:
        ours, theirs = ([np.nan if pd.isna(x) else x for x in table[name]] for table in (found, wanted))
        if any(isinstance(x, str) for x in theirs):
            assert list(map(str, ours)) == list(map(str, theirs)), name
        else:
            ours, theirs = np.array([ours, theirs], float)
            assert ours == approx(theirs, rel=1e-6, abs=tolerances.get(name, 1e-12), nan_ok=True), name
