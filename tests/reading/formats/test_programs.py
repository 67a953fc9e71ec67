"""The files of Stata, SPSS, SAS and R. Each list has 7, 2, 1 and 9 people as tp, fp, fn and tn."""

import gzip
import json
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from diagnostics import causes, only
from helpers import counts, read

from screening.messages.private import Private
from screening.messages.reading import programs as messages
from screening.messages.reading.formats import CannotBeOpened, UnpackedTooLarge
from screening.messages.reading.sheets import SheetUnclear
from screening.messages.reading.suggestions import LineGives
from screening.problems import errors
from screening.reading import size_limits
from screening.reading.formats import guarded, r_parser, unpack_r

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
    found = [(problem.column, problem.cause) for problem in errors(reading.problems)]
    assert ("reference", messages.ValueLabelContradicted(messages.ValueLabel("1", "No"), "positive")) in found


def test_a_code_without_a_label_is_not_guessed(tmp_path):
    assert "rdt" in [problem.column for problem in errors(labelled(tmp_path, people(more=[(0, 1)])).problems)]


def test_labels_win_over_the_usual_0_and_1(tmp_path):
    labels = {"rdt": {0: "Positive", 1: "Negative"}, "reference": {0: "Calm", 1: "Inflamed"}}
    reading = labelled(tmp_path, people((0, 1), (1, 0)), labels)
    assert counts(reading) == RIGHT
    labels = only(reading, messages.UnknownValueLabels).cause.labels
    assert labels == (
        messages.ValueLabel("0", Private("Calm")),
        messages.ValueLabel("1", Private("Inflamed")),
    )


def test_a_variable_is_recognised_by_its_label_with_a_warning(tmp_path):
    frame = people((1, 0), (1, 0)).rename(columns={"reference": "q7"})
    reading = labelled(tmp_path, frame, None, column_labels=["", "Gold standard"])
    assert counts(reading) == RIGHT
    assert only(reading, messages.RecognisedByLabel).cause.variables == (("q7", "Gold standard"),)


def test_single_precision_does_not_move_a_value_below_its_cutoff(tmp_path):
    people((0.7, 0.1), (1, 0)).astype(np.float32).to_stata(tmp_path / "t.dta", write_index=False)
    contents = {"t.dta": (tmp_path / "t.dta").read_bytes(), "dataset.yaml": "cutoffs: {rdt: [0.7]}"}
    assert counts(read(tmp_path, contents)) == RIGHT


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_file_cut_short_is_refused_by_name(suffix, tmp_path):
    whole = saved(tmp_path, suffix, pd.concat([people((1, 0), (1, 0))] * 10))
    assert counts(read(tmp_path, {f"t.{suffix}": whole}))["+"] == (70, 20)
    reading = read(tmp_path, {f"t.{suffix}": whole[:-300]})
    assert only(reading, (messages.FileCutShort, CannotBeOpened)).file == f"set/t.{suffix}"


def test_a_transport_file_of_two_tables_is_refused(tmp_path):
    one = saved(tmp_path, "xpt", people((1, 0), (1, 0)))
    assert only(read(tmp_path, {"t.xpt": one + one[240:]}), messages.SeveralTransportTables)


@pytest.fixture(scope="module")
def workspace_tables():
    return unpack_r.tables(str(R_FILES / "workspace.RData"), "R", "")


@pytest.fixture
def workspace(workspace_tables, monkeypatch):
    """Opened once, and in this process."""
    answer = json.loads(guarded.to_json(workspace_tables))
    monkeypatch.setattr(guarded, "run_in_child", lambda *_: answer)
    return {"t.RData": (R_FILES / "workspace.RData").read_bytes()}


@pytest.mark.parametrize(
    "name",
    ["people", "with_na", "tibble", "named_people", "haven", "dated", "crossed", "printed", "nested$inner"],
)
def test_the_tables_of_an_r_workspace(name, workspace, tmp_path):
    assert counts(read(tmp_path, workspace | {"dataset.yaml": f"sheet: {name}"})) == RIGHT


def test_an_r_table_is_neither_chosen_nor_understood_by_guessing(workspace, tmp_path):
    remarks = only(read(tmp_path, workspace), SheetUnclear).remarks
    assert {"sheet": "people"} in [remark.line for remark in remarks if isinstance(remark, LineGives)]
    assert only(read(tmp_path, workspace | {"dataset.yaml": "sheet: bare"}), messages.ArrayWithoutNames)


def serialized(form, *integers):
    """An .rds file of version 2 that holds nothing but these integers."""
    integers = (2, 0, 0, *integers)
    if form.startswith(b"A"):
        return form + b"".join(b"%d" % value + form[1:] for value in integers)
    return form + struct.pack(f"{'>' if form[:1] == b'X' else '<'}{len(integers)}i", *integers)


LIST, INTEGERS, BASE_NAMESPACE, UNBOUND = 19, 13, 250, 252


@pytest.mark.parametrize("form", [b"X\n", b"B\n", b"A\n", b"A\r\n"])
def test_only_the_type_of_an_r_object_may_pass_as_null(form):
    vector = (INTEGERS, UNBOUND, *[BASE_NAMESPACE] * UNBOUND)  # its length and its values look like types
    parsed = r_parser.parse(serialized(form, LIST, 3, BASE_NAMESPACE, *vector, UNBOUND))
    before, numbers, after = (member.value for member in parsed.object.value)
    assert (before, list(numbers), after) == (None, [BASE_NAMESPACE] * UNBOUND, None)


def test_an_r_workspace_may_hold_hundreds_of_objects():
    pair, null = 2, 254
    assert r_parser.parse(b"RDX2\n" + serialized(b"X\n", *(pair, null) * 800, null)).object.value


@pytest.mark.parametrize("name", ["studies.rds", "matrix.rds", "text.rds"])
def test_row_names_name_the_studies(name, tmp_path):
    samples = read(tmp_path, {name: (R_FILES / name).read_bytes()}).evidence.samples
    assert {sample.study: sum(sample.diseased) for sample in samples} == {"Müller": 8, "Łukasz": 24}


def test_a_small_r_file_that_declares_billions_of_rows_is_refused(tmp_path):
    reading = read(tmp_path, {"t.rds": (R_FILES / "huge.rds").read_bytes()})
    assert causes(reading, (messages.StoredTableTooLarge, CannotBeOpened))


@pytest.mark.parametrize(("times", "why"), [(1, UnpackedTooLarge), (2, messages.CompressedTwice)])
def test_unpacking_stops_at_the_limit(times, why, tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 1000)
    content = bytes(10_000)
    for _ in range(times):
        content = gzip.compress(content)
    (tmp_path / "t.rds").write_bytes(content)
    with pytest.raises(guarded.Refusal) as raised:
        unpack_r.tables(str(tmp_path / "t.rds"), "R", "")
    assert isinstance(raised.value.cause, why)
