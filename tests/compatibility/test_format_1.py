"""What users stored in format 1 opens whole, and the same data give it again."""

import json
import shutil
import tarfile

import duckdb
import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT, command, published, row
from pytest import approx
from stored import RELEASED_FORMATS, assert_same, query, run_again

from screening.messages.storage import MethodsCorrected, ValuesDiffer
from screening.pipeline import audit
from screening.storage.corrections import CORRECTIONS
from screening.storage.versions import FORMAT, Manifest

pytestmark = pytest.mark.slow  # these rest on whole runs of the pipeline

# What format 1 holds, and how many rows.
STORED = {
    "acceptability": 287, "accuracy": 164, "actions": 4, "association": 10, "changes": 6, "comparison": 2,
    "cost_terms": 29, "homogeneity": 0, "information": 16, "loss_terms": 22, "missed_cases": 1,
    "missed_distribution": 18, "pooling": 0, "post_test": 10, "precision": 168, "predictive_values": 102,
    "prevalence": 10, "problems": 0, "ranking": 22, "regions": 28, "roc": 8, "scenarios": 3, "trees": 8,
}  # fmt: skip
CUTS, NONE, BLANK = ["level >= mid", "level >= high"], [0, 0, 0], [np.nan, np.nan]
EVIDENCE = {
    "tests": [
        ("feline-leukaemia", "IFA", "IFA"), ("feline-leukaemia", "ELISA", "ELISA"),
        ("graded", CUTS[0], "level"), ("graded", CUTS[1], "level"), ("hearing", "hearing", "hearing"),
        ("hiv-elisa", "ELISA", "ELISA"), ("polygraph", "polygraph", "polygraph"),
    ],
    "samples": [
        ("feline-leukaemia", "jarrett", "", "cohort", ["IFA", "ELISA"], ["++", "+-", "-+", "--"],
         [47, 0, 2, 0], [3, 1, 20, 339], [0, 0, 0, 0], False, []),
        ("graded", "study", "sex=F", "unstated", CUTS, ["++", "+-", "--"],
         [12, 6, 2], [3, 9, 40], NONE, False, []),
        ("graded", "study", "sex=M", "unstated", CUTS, ["++", "+-", "--"],
         [20, 5, 1], [2, 8, 30], NONE, False, []),
        ("polygraph", "accuracy", "", "case-control", ["polygraph"], ["+", "-"],
         [105.6, 14.4], [16.8, 103.2], [0, 0], True, []),
    ],
    "reports": [("hiv-elisa", "hiv-elisa", "", "ELISA", [0.997, 0.985], BLANK, BLANK, BLANK, BLANK, [])],
    "grades": [
        ("graded", "study", "sex=F", "level", [1, 2, 3], [2, 6, 12], [40, 9, 3], NONE),
        ("graded", "study", "sex=M", "level", [1, 2, 3], [1, 5, 20], [30, 8, 2], NONE),
    ],
    "surveys": [
        ("hearing", "programme", "", ["hearing"], ["+", "-"], [123, 424]),
        ("polygraph", "suspects", "", ["polygraph"], ["+", "-"], [193, 99]),
    ],
    "rounds": [("hearing", "programme", "", "hearing", 1, 547, 123, 20)],
    "exposures": [("polio", "study", "", "cohort", 32, 47, 45, 17)],
}  # fmt: skip
# Simulated, so they may move within this much when the order of the draws changes.
SIMULATED = {"p_best": 0.04, "inb_lower": 0.3, "inb_upper": 0.3}


def test_only_the_newest_format_may_lack_a_fixture():
    assert set(range(1, FORMAT)) <= set(RELEASED_FORMATS)


@pytest.mark.parametrize("number", RELEASED_FORMATS)
def test_each_released_format_has_a_fixture(number):
    with tarfile.open(ROOT / f"tests/fixtures/format-{number}.tar.xz") as archive:
        (manifest,) = (member for member in archive if member.name.endswith("v0001/manifest.json"))
        assert json.load(archive.extractfile(manifest))["format"] == number


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A project stored in format 1, with a second version made from the same data by today's code."""
    return run_again(1, tmp_path_factory.mktemp("stored"))


def test_the_stored_version_verifies_and_its_advice_stands(project):
    assert command("verify", "v0001", cwd=project).returncode == 0
    recomputed = command("verify", "v0001", "--recompute", cwd=project)
    assert recomputed.returncode == 0, recomputed.stdout
    version = project / "results/v0001"
    findings = audit.recompute(version, Manifest.read(version))
    corrected = {one.dataset: one for one in findings if isinstance(one, MethodsCorrected)}
    assert all(str(finding) in recomputed.stdout for finding in corrected.values())
    names = {correction.number: correction.name for correction in CORRECTIONS}
    assert names[7] in corrected["feline-leukaemia"].methods
    assert not corrected.keys() & {"polio", "graded"}
    assert not any(names[3] in finding.methods for finding in corrected.values())
    difference = json.loads(command("diff", "v0001", "v0002", "--json", cwd=project).stdout)
    assert not difference["recommendation_changed"]
    assert Manifest.read(project / "results/v0002").corrections > 0


def test_a_number_that_no_correction_touches_is_still_checked(project, tmp_path):
    version = shutil.copytree(project / "results/v0001", tmp_path / "v0001", copy_function=shutil.copyfile)
    with duckdb.connect(version / "screening.duckdb") as connection:
        connection.execute(
            "UPDATE ranking SET total_loss = 1.01 * total_loss WHERE dataset = 'feline-leukaemia'"
        )
    (fault,) = (one for one in audit.recompute(version, Manifest.read(version)) if one.severity == "error")
    assert isinstance(fault, ValuesDiffer) and (fault.table, fault.columns) == ("ranking", ("total_loss",))


@pytest.mark.parametrize("table", STORED)
def test_each_table_is_the_same_in_the_csv_and_the_database(project, table):
    assert len(published(project, table, "v0001")) == STORED[table]
    for version in ("v0001", "v0002"):
        csv, stored = published(project, table, version), query(project, version, f"FROM {table}")
        assert list(csv) == list(stored)
        if table == "changes":  # whose texts may look like numbers
            csv = pd.read_csv(project / "results" / version / "tables" / "changes.csv", dtype=str)
        assert_same(csv, stored)


@pytest.mark.parametrize("table", sorted(STORED.keys() - {"changes"}))
def test_the_same_data_give_the_stored_table_again(project, table):
    before, now = (published(project, table, version) for version in ("v0001", "v0002"))
    assert set(before) <= set(now)
    # Words may be improved, and the methods behind these are free to be corrected.
    before = before.drop(columns=["note", "model", "advice", "validated_loss"], errors="ignore")
    if "method" in before:
        before, now = (t[(t.dataset != "graded") | (t.method == "classical")] for t in (before, now))
    assert_same(now, before, **SIMULATED, estimate=0.004 if table == "information" else 1e-12)


@pytest.mark.parametrize("version", ["v0001", "v0002"])
@pytest.mark.parametrize("kind", EVIDENCE)
def test_the_stored_evidence_is_the_counts_of_the_data(project, version, kind):
    fields = ", ".join(f'"{name}"' for name in query(project, "v0001", f"FROM evidence.{kind}"))
    found = query(project, version, f"SELECT {fields} FROM evidence.{kind}").to_numpy()
    for record, wanted in zip(found, EVIDENCE[kind], strict=True):
        fields = [[] if field == [None] else field for field in record]  # how format 2 stores an empty list
        assert fields == [approx(field, nan_ok=True) for field in wanted]


def test_the_stored_settings_are_those_of_the_files(project):
    stored = query(project, "v0001", "FROM evidence.datasets")
    assert list(stored.status) == ["ok"] * 6
    for entry in stored.itertuples():
        written = yaml.safe_load((project / entry.settings_file).read_text())
        assert json.loads(entry.settings).keys() == written.keys()
        assert json.loads(entry.settings).get("scenarios") == written.get("scenarios")


@pytest.mark.parametrize(
    ("table", "keys", "wanted"),
    [
        ("accuracy", {"test": "IFA", "measure": "sensitivity"}, 47 / 49),
        ("accuracy", {"study": "study / sex=M", "test": CUTS[1], "measure": "specificity"}, 38 / 40),
        ("association", {"measure": "odds_ratio"}, 32 * 17 / (47 * 45)),
        ("predictive_values", {"scenario": "general", "measure": "ppv"}, 3.988 / (3.988 + 996 * 0.015)),
        ("prevalence", {"population": "suspects"}, (193 / 292 - 0.14) / 0.74),
    ],
)
def test_stored_estimates_follow_from_the_counts(project, table, keys, wanted):
    assert row(published(project, table, "v0001"), method="classical", **keys).estimate == approx(wanted)
