"""A list that is shortened as it is read gives what it gives whole. The limits are lowered to a few rows."""

import gc
import random

import pandas as pd
import pytest
from diagnostics import causes, kinds
from helpers import frame, read

from screening.messages.reading import formats as messages
from screening.reading import size_limits
from screening.reading.formats import long_lists, long_sampling, parquet
from screening.reading.formats import text as text_format
from screening.reading.formats.long_persons import Identifiers

ROWS = 400


@pytest.fixture(autouse=True)
def low_limits(monkeypatch):
    for name, value in {"HEAD_ROWS": 20, "_CHUNK_ROWS": 5, "_ROWS_PER_GROUP": 2, "_FIRST_VALUES": 4}.items():
        monkeypatch.setattr(long_lists, name, value)
    monkeypatch.setattr(text_format, "LONG_FILE", 600)
    monkeypatch.setattr(parquet, "_BATCH_ROWS", 150)
    monkeypatch.setattr(long_sampling, "_BATCH_ROWS", 150)


def listing(**columns):
    """A column is given by its choices, or by a function of the row."""
    draw = random.Random(0)
    columns = {"A": ["pos", "neg"], "reference": "10"} | columns
    rows = [
        [str(one(i) if callable(one) else draw.choice(one)) for one in columns.values()] for i in range(ROWS)
    ]
    return "".join(",".join(row) + "\n" for row in [columns, *rows])


def is_reduced(reading):
    return any(isinstance(part, messages.ReducedToCounts) for part in reading.accounts[0].form)


LISTS = {
    "a guessed test": (listing(B=["pos", "neg", ""]), ""),
    "a padded test": (listing(B=["pos ", "neg "]), ""),
    "a test that starts late": (listing(B=lambda i: ["pos", "neg"][i % 2] if i > 200 else ""), ""),
    "own codes": (listing(B=["red", "blue"]), "values: {positive: red, negative: blue}"),
    "a column's codes": (
        listing(age=["red", "blue"]),
        "values: {columns: {age: {positive: red, negative: blue}}}",
    ),
    "strata": (listing(sex="FM"), "by: sex"),
    "a filter": (listing(sex="FM"), "where: {sex: F}"),
    "grades": (listing(G=["low", "mid", "high"]), "grades: {G: [low, mid, high]}"),
    "cut-offs": (listing(M="3579"), "cutoffs: {M: 6}"),
    "studies": (listing(study=["north", "south"]), ""),
    "counts": (listing(count="345"), "columns: {count: count}"),
    "weights": (listing(w="3579"), "columns: {weight: w}"),
    "a design": (
        listing(w="35", c=lambda i: i // 20, s=lambda i: "NS"[i // 200]),
        "columns: {weight: w, cluster: c, stratum: s}",
    ),
    "identifiers": (listing(id=lambda i: f"P{i}"), ""),
    "people as clusters": (listing(id=lambda i: f"P{i // 2}"), "columns: {cluster: id}"),
}
VISITS = {
    "id": lambda i: f"P{i // 2}",
    "A": lambda i: "" if i % 2 else ["pos", "neg"][i % 6 > 0],
    "B": lambda i: ["pos", "neg"][i % 5 > 1] if i % 2 else "",
    "reference": lambda i: int(i // 2 % 7 > 2),
}
LISTS["two rows each"] = listing(**VISITS), ""
LISTS["two rows each, weighted"] = listing(**VISITS, w=lambda i: 3 + i // 2 % 4), "columns: {weight: w}"
LISTS["two rows each, numbered by site"] = (
    listing(**VISITS | {"id": lambda i: f"P{i % 300 // 2}"}, site=lambda i: "NS"[i // 300] + "orth"),
    "",
)


def outcome(reading):
    assert not reading.refused, causes(reading)
    return reading.evidence.tests, [
        (
            one.name,
            {
                pattern: [round(n, 6) for n in cells]
                for pattern, *cells in zip(one.patterns, one.diseased, one.healthy, strict=True)
            },
            list(one.freedom),
        )
        for one in reading.evidence.samples
    ]


@pytest.mark.parametrize("room", [30, 1000])
@pytest.mark.parametrize("name", LISTS)
def test_a_shortened_list_gives_the_same_counts(name, room, tmp_path, monkeypatch):
    text, settings = LISTS[name]
    monkeypatch.setattr(long_lists, "_MOST_WHOLE_ROWS", room)
    short = read(tmp_path, {"t.csv": text, "dataset.yaml": settings})
    monkeypatch.setattr(text_format, "LONG_FILE", 10**6)
    whole = read(tmp_path, {})
    assert messages.ReducedToCounts(ROWS) in short.accounts[0].form and not is_reduced(whole)
    assert (outcome(short), kinds(short)) == (outcome(whole), kinds(whole))
    assert gc.isenabled()


@pytest.mark.parametrize("name", ["strata", "a design", "two rows each"])
def test_parquet_gives_what_text_gives(name, tmp_path):
    text, settings = LISTS[name]
    table = frame(text).replace("", None).rename(columns={"A": " A "})
    binary = read(tmp_path / "a", {"t.parquet": table.to_parquet(), "dataset.yaml": settings})
    assert outcome(binary) == outcome(read(tmp_path / "b", {"t.csv": text, "dataset.yaml": settings}))
    assert binary.accounts[0].form[0] == messages.BinaryFile("Parquet")


@pytest.mark.parametrize("row", [7, 333])
def test_the_rows_of_parquet_are_numbered_from_one(row, tmp_path):
    table = frame(listing(A=lambda i: "maybe" if i == row - 1 else "pos"))[: row + 2]
    assert [
        one.row
        for one in read(tmp_path, {"t.parquet": table.to_parquet()}).problems
        if one.severity == "error"
    ] == [row]


@pytest.mark.parametrize(
    ("limit", "most", "kind"),
    [("TABLE_ROWS", 25, messages.TooManyRows), ("COLUMNS", 5, messages.TooManyColumns)],
)
def test_parquet_of_counts_is_read_whole_up_to_the_limits(limit, most, kind, tmp_path, monkeypatch):
    table = pd.DataFrame({"study": [f"S{i}" for i in range(25)], "tp": range(25), "fp": 1, "fn": 2, "tn": 9})
    monkeypatch.setattr(size_limits, limit, most)
    assert len(read(tmp_path, {"t.parquet": table.to_parquet()}).evidence.samples) == 25
    monkeypatch.setattr(size_limits, limit, most - 1)
    assert causes(read(tmp_path, {})) == [kind(most - 1)]


def test_damaged_parquet_is_refused(tmp_path):
    assert causes(read(tmp_path, {"t.parquet": b"PAR1 and no more"})) == [messages.CannotBeOpened("Parquet")]


@pytest.mark.parametrize(
    ("extra", "settings"),
    [
        pytest.param({"remark": lambda i: f"r{i}"}, "", id="remarks"),
        pytest.param({"level": lambda i: i % 50 + 2 if i > 60 else ""}, "", id="measurements"),
        pytest.param(
            dict.fromkeys("BCDEFGH", ("pos", "neg")), "columns: {tests: A}", id="results that are no tests"
        ),
        pytest.param({f"age {i}": "01" for i in range(7)}, "", id="covariates"),
        pytest.param({"study id": lambda i: f"P{i}"}, "", id="an identifier that looks like a study"),
        pytest.param({"w": lambda i: i + 2}, "columns: {weight: w}", id="weights"),
    ],
)
@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_columns_that_mean_nothing_do_not_keep_rows_apart(extra, settings, suffix, tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "TABLE_ROWS", 80)
    text = listing(**extra)
    content = text if suffix == "csv" else frame(text).to_parquet()
    assert not read(tmp_path, {f"t.{suffix}": content, "dataset.yaml": settings}).refused


def test_a_list_may_keep_as_many_rows_as_the_limit_and_no_more(tmp_path, monkeypatch):
    contents = {"t.csv": listing(M=lambda i: i + 2), "dataset.yaml": "cutoffs: {M: 9}"}
    monkeypatch.setattr(size_limits, "TABLE_ROWS", ROWS + 1)
    assert not read(tmp_path, contents).refused
    monkeypatch.setattr(size_limits, "TABLE_ROWS", ROWS)
    assert causes(read(tmp_path, {})) == [messages.TooManyDifferentRows(ROWS)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param("A,reference\n" + "pos,1,\nneg,0,\n" * 100, True, id="trailing separators"),
        pytest.param(
            "A,reference\n" + "".join(f"{i},pos,{i % 2}\n" for i in range(1, 200)), False, id="row names"
        ),
        pytest.param(
            "id,test,result,reference\n" + "".join(f"{i},A,pos,1\n{i},B,neg,1\n" for i in range(60)),
            True,
            id="long form",
        ),
        pytest.param(
            "study,tp,fp,fn,tn\n" + "".join(f"S{i},{i},1,2,9\n" for i in range(60)), False, id="counts"
        ),
        pytest.param(
            "A,reference,remark\n" + "pos,1,x\n" * 72 + f"neg,0,{'é' * 20}\n" * 9,
            True,
            id="cut within a letter",
        ),
    ],
)
def test_only_a_plain_list_is_shortened(text, expected, tmp_path):
    reading = read(tmp_path, {"t.csv": text})
    assert not reading.refused and is_reduced(reading) == expected


@pytest.mark.parametrize("room", [30, 1000])
@pytest.mark.parametrize(
    "lines",
    [
        ["A,reference,remark"] * 3,
        [",,"] * 3,
        [",,x"] * 3 + [",,"] * 3,
        ["pos,1"],
        ["pos,1,x,"] * 3 + ["pos,1,x,7"],
    ],
    ids=["headers", "empty rows", "rows with only a remark", "a short row", "a wide row"],
)
def test_an_odd_row_deep_in_a_list_is_not_lost_among_its_neighbours(lines, room, tmp_path, monkeypatch):
    monkeypatch.setattr(long_lists, "_MOST_WHOLE_ROWS", room)
    rows = listing(remark="uvwxz").splitlines()
    rows[300:300] = lines
    short = read(tmp_path, {"t.csv": "\n".join(rows)})
    monkeypatch.setattr(text_format, "LONG_FILE", 10**6)
    whole = read(tmp_path, {})
    assert (short.evidence, kinds(short)) == (whole.evidence, kinds(whole))


@pytest.mark.parametrize(
    ("names", "repeats"),
    [
        (["b", "a", "b"], True),
        (["a", "b"], False),
        (["Patient7", " Patient7 "], True),
        (["NA", "NA", "", " ", "  n/a ", "  n/a "], False),
        ([None, None], False),
    ],
)
def test_an_identifier_repeats_up_to_padding_and_never_when_blank(names, repeats):
    identifiers = Identifiers(1)
    records = [(i, ["x"] if name is None else ["x", name]) for i, name in enumerate(names)]
    assert list(identifiers.recording(records)) == records
    assert identifiers.any_repeats() == repeats


@pytest.mark.parametrize(("kept", "weights"), [(set(), [3, 3, 0, 0, 1, 0, 0]), ({3}, [2, 2, 1, 1, 1, 0, 0])])
def test_the_first_person_stands_for_all_with_the_same_rows_in_any_order(kept, weights):
    identifiers = Identifiers(0)
    records = list(identifiers.recording(enumerate(["a+", "a-", "b-", "b+", "c+", "d+", "d-"])))
    assert list(identifiers.weights(records, lambda row: row[1], kept)) == weights
