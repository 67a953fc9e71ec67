"""The variables, labels and row names of a statistics program's tables, and the limits on their size."""

import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from diagnostics import causes, kinds, refused
from helpers import read

from screening.messages.reading import programs as messages
from screening.messages.reading.formats import BinaryFile, EmptyFile, UnknownEncoding, WrongEncoding
from screening.problems import InputError
from screening.reading import size_limits
from screening.reading.formats import guarded, programs, unpack_readstat, variables
from screening.reading.formats.variables import StoredTable
from screening.settings import DatasetSettings

pytestmark = pytest.mark.usefixtures("in_process")
PEOPLE = pd.DataFrame({"rdt": [1.0, 0, 1], "reference": [1.0, 0, 0]})


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (None, ""),
        (np.nan, ""),
        ("a", "a"),
        (3, "3"),
        (3.0, "3"),
        (-0.0, "0"),
        (0.1 + 0.2, "0.3"),
        (np.float32(0.7), "0.7"),
        (np.float32(3), "3"),
    ],
)
def test_a_stored_value_reads_as_it_was_typed(value, text):
    assert variables.text(value) == text


def test_a_range_of_missing_values_holds_its_ends_and_only_its_own_type():
    cells = np.array([96.0, 97.0, 99.0, 100.0, "a", "b", None], object)
    found = variables.variable("x", cells, "", {np.nan: "Lost", 96.0: "Low"}, [(97, 99), ("a", "a")])
    assert (found.missing, found.labels) == (["97", "99", "a"], {"96": "Low"})


@pytest.mark.parametrize("distinct", [255, 256, 257])
def test_a_table_survives_the_way_between_processes(distinct):
    variable = variables.variable("x", np.arange(distinct), "Label", {1: "One"}, [(2, 2)])
    table = StoredTable("t", [variable], variable, [messages.NestedColumn(["y"])], messages.NoRTable())
    back = StoredTable.from_json(json.loads(guarded.to_json(table)))
    assert back == table and list(back.variables[0].codes()) == list(range(distinct))


@pytest.mark.parametrize(("within", "beyond"), [((5, 1), (6, 1)), ((1, 4), (1, 5)), ((4, 2), (3, 3))])
def test_a_table_may_reach_each_limit_but_not_pass_it(within, beyond, monkeypatch):
    for limit, most in {"TABLE_ROWS": 5, "COLUMNS": 4, "STORED_CELLS": 8}.items():
        monkeypatch.setattr(size_limits, limit, most)
    variables.check_size(*within)
    with pytest.raises(guarded.Refusal) as raised:
        variables.check_size(*beyond)
    assert raised.value.cause == messages.StoredTableTooLarge(5, 4, 8)


def found_in(columns, /, row_names=None, warnings=(), **keys):
    """A column's key is its name, or "name:label"."""
    made = [
        variables.variable(key.partition(":")[0], np.array(list(cells), object), key.partition(":")[2])
        for key, cells in columns.items()
    ]
    names = variables.variable("", np.array(list(row_names), object)) if row_names else None
    settings = DatasetSettings.model_validate(keys)
    return programs._find(StoredTable("", made, names, warnings), settings, settings)


def headings(found):
    return [column.heading for column in found.table.columns]


@pytest.mark.parametrize(
    "keys",
    [
        {"by": "Score"},
        {"grades": {"Score": ["a", "b"]}},
        {"cutoffs": {"score": [1]}},
        {"where": {"Score": "1"}},
        {"values": {"columns": {"Score": {}}}},
        {"columns": {"tests": ["rdt", "Score"]}},
    ],
    ids=str,
)
def test_settings_may_call_a_variable_by_its_label_unless_another_has_that_name(keys):
    columns = {"rdt:Rapid": "10", "reference": "10", "q1:Score": "10"}
    assert headings(found_in(columns, **keys)) == ["rdt", "reference", "Score"]
    assert headings(found_in(columns | {"Score": "10"}, **keys)) == ["rdt", "reference", "q1", "Score"]


@pytest.mark.parametrize(
    ("names", "keys", "changed"),
    [
        ("tp:Sensitivity fp fn q4:TN q5:Colour", {}, {"q4": "TN"}),
        ("tp fp fn tn q5:Study", {}, {}),
        ("rdt reference q5:Study", {}, {}),
        ("rdt q5:Study", {}, {}),
        ("rdt q5:Reference", {"columns": {"tests": "rdt"}}, {}),
    ],
)
def test_labels_become_headings_only_if_that_alone_shows_the_kind_of_table(names, keys, changed):
    found = found_in(dict.fromkeys(names.split(), "10"), **keys)
    plain = [name.partition(":")[0] for name in names.split()]
    assert headings(found) == [changed.get(name, name) for name in plain]
    expected = [tuple(changed.items())] if changed else []
    assert [cause.variables for cause in causes(found, messages.RecognisedByLabel)] == expected


@pytest.mark.parametrize(
    ("names", "rows", "keys", "heading"),
    [
        ("tp fp fn tn", 2, {}, "study"),
        ("study tp fp fn tn", 2, {}, "row names"),
        ("tp fp fn tn", 2, {"by": "Row names"}, "row names"),
        ("positive tested", 4, {}, "population"),
        ("positive tested round", 3, {}, "population"),
        ("population positive tested", 4, {}, "row names"),
        ("positive negative", 3, {}, ""),
        ("diseased healthy", 4, {}, ""),
        ("A B", 3, {}, ""),
        ("sensitivity specificity", 2, {}, "study"),
        ("A B", 4, {}, "id"),
    ],
)
def test_what_row_names_name_depends_on_the_table(names, rows, keys, heading):
    made = [variables.variable(name, np.arange(rows)) for name in names.split()]
    settings = DatasetSettings.model_validate(keys)
    assert programs._heading_of_row_names(made, settings.by, settings) == heading


def test_a_small_table_with_row_names_and_totals_is_a_printed_one():
    columns = {"Test +": [7, 2, 9], "Test -": [1, 9, 10]}
    assert found_in(columns, ["Diseased", "Healthy", "Total"]).rearranged


def test_an_empty_row_is_no_row_and_the_files_warnings_are_kept():
    found = found_in(
        {"rdt": ["1", "", "", "0"], "reference": ["1", "", "0", ""]}, warnings=[messages.SpssWeightNotRead()]
    )
    assert (list(found.table.numbers), causes(found)) == ([1, 3, 4], [messages.SpssWeightNotRead()])


def test_a_table_without_variables_is_empty():
    with refused(EmptyFile, part="table"):
        found_in({})


def test_a_refused_table_gives_its_reason():
    with refused(messages.ArrayWithoutNames):
        programs._find(
            StoredTable("", refusal=messages.ArrayWithoutNames()), DatasetSettings(), DatasetSettings()
        )


def saved(folder, suffix, frame=PEOPLE, **options):
    write = {"dta": pyreadstat.write_dta, "sav": pyreadstat.write_sav, "xpt": pyreadstat.write_xport}[suffix]
    write(frame, str(folder / "made"), **options)
    return (folder / "made").read_bytes()


@pytest.mark.parametrize(("suffix", "program"), [("dta", "Stata"), ("sav", "SPSS"), ("xpt", "SAS transport")])
def test_a_file_is_read_up_to_the_limit_of_rows_and_never_cut_there(suffix, program, tmp_path, monkeypatch):
    frame = pd.concat([PEOPLE] * 5)
    monkeypatch.setattr(size_limits, "TABLE_ROWS", 15)
    reading = read(tmp_path, {f"t.{suffix}": saved(tmp_path, suffix, frame)})
    assert (reading.accounts[0].form[0], sum(reading.evidence.samples[0].healthy)) == (
        BinaryFile(program),
        10,
    )
    assert messages.SpssWeightNotRead not in kinds(reading)
    monkeypatch.setattr(size_limits, "TABLE_ROWS", 14)
    assert kinds(read(tmp_path, {})) == {messages.StoredTableTooLarge}


def test_a_weight_that_spss_applies_is_warned_of(tmp_path):
    data = bytearray(saved(tmp_path, "sav"))
    data[76] = 1
    assert messages.SpssWeightNotRead in kinds(read(tmp_path, {"t.sav": bytes(data)}))


def test_a_transport_file_must_end_with_a_whole_record(tmp_path):
    reading = read(tmp_path, {"t.xpt": saved(tmp_path, "xpt")[:-1]})
    assert causes(reading) == [messages.FileCutShort("SAS transport", within_record=True)]


def test_fewer_rows_than_the_file_declares_are_refused(tmp_path, monkeypatch):
    def one_row_short(*arguments, **options):
        frame, metadata = pyreadstat.read_sav(*arguments, **options)
        return frame[:-1], metadata

    monkeypatch.setitem(unpack_readstat._READERS, "SPSS", one_row_short)
    assert causes(read(tmp_path, {"t.sav": saved(tmp_path, "sav")})) == [
        messages.FileCutShort("SPSS", within_record=False)
    ]


def test_a_damaged_file_is_not_blamed_on_its_encoding(tmp_path):
    (tmp_path / "t.sav").write_bytes(saved(tmp_path, "sav")[:100])
    with pytest.raises(pyreadstat.ReadstatError):
        unpack_readstat.tables(str(tmp_path / "t.sav"), "SPSS", "")


def test_the_encoding_of_a_files_text_may_be_stated(tmp_path):
    frame = pd.DataFrame({"study": ["M#ller"], "tp": 5, "fp": 1, "fn": 2, "tn": 9})
    data = saved(tmp_path, "sav", frame).replace(b"M#ller", b"M\xfcller")
    assert causes(read(tmp_path, {"t.sav": data})) == [WrongEncoding(None)]
    assert read(tmp_path, {"dataset.yaml": "encoding: cp1252"}).evidence.samples[0].study == "Müller"
    assert causes(read(tmp_path, {"dataset.yaml": "encoding: klingon"})) == [UnknownEncoding("klingon")]


def test_single_precision_keeps_its_digits_beside_missing_letters():
    cells = unpack_readstat._single_precision(np.array([float(np.float32(0.7)), "a"], object))
    assert list(map(variables.text, cells)) == ["0.7", "a"]


def test_double_precision_keeps_all_its_digits(tmp_path):
    saved(tmp_path, "dta", pd.DataFrame({"x": [0.123456789012]}))
    (table,) = unpack_readstat.tables(str(tmp_path / "made"), "Stata", "")
    assert table.variables[0].values == ["0.123456789012"]


def test_rows_keep_their_numbers_beside_unheaded_row_names():
    found = found_in(
        {"diseased": "5678", "healthy": "9876"},
        ["low", "mid", "high", "top"],
        grades={"A": ["low", "mid", "high", "top"]},
    )
    assert list(found.table.numbers) == [1, 2, 3, 4]


def test_the_header_of_a_small_table_is_never_looked_for_among_its_rows():
    with pytest.raises(InputError):
        found_in({"aa": ["tp", "5"], "bb": ["fp", "1"], "cc": ["fn", "2"], "dd": ["tn", "9"]})


@pytest.mark.parametrize(("limit", "most"), [("TABLE_ROWS", 3), ("STORED_CELLS", 6)])
def test_a_file_of_undeclared_length_is_read_one_row_past_the_limit(limit, most, tmp_path, monkeypatch):
    lengths = []

    def reader(*arguments, **options):
        frame, metadata = pyreadstat.read_xport(*arguments, **options)
        lengths.append(len(frame))
        return frame, metadata

    monkeypatch.setitem(unpack_readstat._READERS, "SAS transport", reader)
    monkeypatch.setattr(size_limits, limit, most)
    reading = read(tmp_path, {"t.xpt": saved(tmp_path, "xpt", pd.concat([PEOPLE] * 5))})
    assert (kinds(reading), lengths[-1]) == ({messages.StoredTableTooLarge}, 4)


@pytest.mark.parametrize("error", [UnicodeError(), pyreadstat.ReadstatError("unsupported character set")])
def test_text_that_the_library_cannot_decode_asks_for_an_encoding(error, tmp_path, monkeypatch):
    def reader(*_, **__):
        raise error

    monkeypatch.setitem(unpack_readstat._READERS, "Stata", reader)
    assert causes(read(tmp_path, {"t.dta": "x"})) == [WrongEncoding(None)]
