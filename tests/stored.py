"""Opening and comparing the projects that `fixtures/` holds, one for each format."""

import tarfile

import duckdb
import numpy as np
import pandas as pd
from helpers import ROOT, command
from pytest import approx


def run_again(number, folder):
    """The project stored in that format, with a second version made from the same data by today's code."""
    with tarfile.open(ROOT / f"tests/fixtures/format-{number}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    (folder / "screening.yaml").write_text("figures: false\nseed: 1\n")
    assert command("run", folder).returncode == 0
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
