"""The files of Stata, SPSS, SAS and R. Each list has 7, 2, 1 and 9 people as tp, fp, fn and tn."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from helpers import counts, read, refusal

from screening.reading import size_limits
from screening.reading.formats import guarded, unpack_r

R_FILES = Path(__file__).parents[2] / "fixtures" / "r"
RIGHT = {"+": (7, 2), "-": (1, 9)}
WRITERS = {"dta": pyreadstat.write_dta, "sav": pyreadstat.write_sav, "xpt": pyreadstat.write_xport}
LABELS = {"rdt": {1: "1. Positive", 2: "Negative"}, "reference": {1: "No", 2: "Yes"}}


def people(rdt=(1, 2), reference=(2, 1), more=()):
    """Each column's codes are given as positive, negative."""
    rows = []
    for result, status, size in ((0, 0, 7), (0, 1, 2), (1, 0, 1), (1, 1, 9)):
        rows += [(rdt[result], reference[status])] * size
    return pd.DataFrame([*rows, *more], columns=["rdt", "reference"])


def saved(folder, suffix, frame, **options):
    path = folder / f"made.{suffix}"
    WRITERS[suffix](frame, str(path), **options)
    return path.read_bytes()


def labelled(folder, frame, labels=LABELS, settings="", suffix="sav", **options):
    content = saved(folder, suffix, frame, variable_value_labels=labels, **options)
    return read(folder, {f"t.{suffix}": content, "dataset.yaml": settings})


def said(reading):
    return "\n".join(map(str, reading.problems))


def with_results(reading):
    return {pattern: cells for pattern, cells in counts(reading).items() if pattern in RIGHT}


@pytest.mark.parametrize(
    ("suffix", "code", "declared"),
    [
        ("sav", 98, {"missing_ranges": {"rdt": [{"lo": 97, "hi": 99}]}}),
        ("dta", "a", {"missing_user_values": {"rdt": ["a"]}}),
    ],
)
def test_labels_and_declared_missing_values_are_honoured(suffix, code, declared, tmp_path):
    assert with_results(labelled(tmp_path, people(more=[(code, 1)]), suffix=suffix, **declared)) == RIGHT


@pytest.mark.parametrize("codes", ["{positive: [1], negative: [2]}", "{positive: [Red], negative: [Blue]}"])
def test_settings_may_name_the_code_or_the_label(codes, tmp_path):
    labels = LABELS | {"rdt": {1: "Red", 2: "Blue"}}
    assert counts(labelled(tmp_path, people(), labels, f"values: {{columns: {{rdt: {codes}}}}}")) == RIGHT


def test_codes_for_all_columns_may_not_contradict_a_label(tmp_path):
    reading = labelled(tmp_path, people(), settings="values: {positive: [1], negative: [2]}")
    assert "column reference: The file says 1 = No" in refusal(reading)


def test_a_code_without_a_label_is_not_guessed(tmp_path):
    assert "column rdt" in refusal(labelled(tmp_path, people(more=[(0, 1)])))


def test_labels_win_over_the_usual_0_and_1(tmp_path):
    labels = {"rdt": {0: "Positive", 1: "Negative"}, "reference": {0: "Calm", 1: "Inflamed"}}
    reading = labelled(tmp_path, people((0, 1), (1, 0)), labels)
    assert counts(reading) == RIGHT
    assert "1 is taken as positive" in said(reading)


def test_a_variable_is_recognised_by_its_label_with_a_warning(tmp_path):
    frame = people((1, 0), (1, 0)).rename(columns={"reference": "q7"})
    reading = labelled(tmp_path, frame, None, column_labels=["", "Gold standard"])
    assert counts(reading) == RIGHT
    assert 'q7 as "Gold standard"' in said(reading)


def test_single_precision_does_not_move_a_value_below_its_cutoff(tmp_path):
    people((0.7, 0.1), (1, 0)).astype(np.float32).to_stata(tmp_path / "t.dta", write_index=False)
    contents = {"t.dta": (tmp_path / "t.dta").read_bytes(), "dataset.yaml": "cutoffs: {rdt: [0.7]}"}
    assert counts(read(tmp_path, contents)) == RIGHT


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.slow
def test_a_file_cut_short_is_refused_by_name(suffix, tmp_path):
    whole = saved(tmp_path, suffix, pd.concat([people((1, 0), (1, 0))] * 10))
    assert counts(read(tmp_path, {f"t.{suffix}": whole}))["+"] == (70, 20)
    assert f"t.{suffix}: This" in refusal(read(tmp_path, {f"t.{suffix}": whole[:-300]}))


def test_a_transport_file_of_two_tables_is_refused(tmp_path):
    one = saved(tmp_path, "xpt", people((1, 0), (1, 0)))
    assert "several tables" in refusal(read(tmp_path, {"t.xpt": one + one[240:]}))


@pytest.fixture(scope="module")
def workspace_tables():
    return unpack_r.tables(str(R_FILES / "workspace.RData"), "R", "")


@pytest.fixture
def workspace(workspace_tables, monkeypatch):
    """Opened once, and in this process."""
    answer = [list(table) for table in workspace_tables]
    monkeypatch.setattr(guarded, "ask", lambda *_: answer)
    return {"t.RData": (R_FILES / "workspace.RData").read_bytes()}


@pytest.mark.parametrize(
    "name",
    ["people", "with_na", "tibble", "named_people", "haven", "dated", "crossed", "printed", "nested$inner"],
)
def test_the_tables_of_an_r_workspace(name, workspace, tmp_path):
    assert counts(read(tmp_path, workspace | {"dataset.yaml": f"sheet: {name}"})) == RIGHT


def test_an_r_table_is_neither_chosen_nor_understood_by_guessing(workspace, tmp_path):
    assert "`sheet: people` gives" in refusal(read(tmp_path, workspace))
    assert "dimnames" in refusal(read(tmp_path, workspace | {"dataset.yaml": "sheet: bare"}))


@pytest.mark.parametrize("name", ["studies.rds", "matrix.rds", "text.rds"])
def test_row_names_name_the_studies(name, tmp_path):
    samples = read(tmp_path, {name: (R_FILES / name).read_bytes()}).evidence.samples
    assert {sample.study: sum(sample.diseased) for sample in samples} == {"Müller": 8, "Łukasz": 24}


def test_a_small_r_file_that_declares_billions_of_rows_is_refused(tmp_path):
    assert "limit" in refusal(read(tmp_path, {"t.rds": (R_FILES / "huge.rds").read_bytes()}))


@pytest.mark.parametrize(("times", "why"), [(1, "limit"), (2, "twice")])
def test_unpacking_stops_at_the_limit(times, why, tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 1000)
    content = bytes(10_000)
    for _ in range(times):
        content = gzip.compress(content)
    (tmp_path / "t.rds").write_bytes(content)
    with pytest.raises(guarded.Refusal, match=why):
        unpack_r.tables(str(tmp_path / "t.rds"), "R", "")
