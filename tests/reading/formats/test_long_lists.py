"""Long lists of people, which are reduced to counts."""

import numpy as np
import pandas as pd
import pytest
from diagnostics import problems
from helpers import read

from screening.messages.reading.formats import ReducedToCounts
from screening.messages.reading.layout import RowTooWide
from screening.problems import errors
from screening.reading.formats import long_lists
from screening.reading.formats import text as text_format


@pytest.fixture
def people(monkeypatch):
    monkeypatch.setattr(text_format, "LONG_FILE", 50_000)
    rng, n = np.random.default_rng(0), 8000
    results = {name: rng.choice(["Pos", "neg ", "NA"], n) for name in ("A", "B")}
    identifiers = {
        "study id": [f"secret{i}" for i in range(n)],
        "note": rng.choice(["", "a, b", 'say "x"'], n),
    }
    return pd.DataFrame(
        {
            **identifiers,
            "sex": rng.choice(["F", "M"], n),
            **results,
            "PSA": rng.integers(0, 900, n) / 100,
            "reference": rng.integers(0, 2, n),
        }
    )


@pytest.mark.parametrize("form", ["utf-8", "utf-16", "parquet"])
def test_a_long_list_gives_what_a_short_one_would_and_keeps_no_person(people, form, tmp_path, monkeypatch):
    text = (
        "My list\r\n\r\n"
        + people.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n")
        + "\r\nSource: us\r\n"
    )
    settings = {"dataset.yaml": "by: sex\ncutoffs: {PSA: 4}"}
    file = {"t[1].parquet": people.to_parquet()} if form == "parquet" else {"t[1].csv": text.encode(form)}
    long = read(tmp_path / "long", file | settings)
    monkeypatch.setattr(text_format, "LONG_FILE", 10**9)
    assert long.evidence == read(tmp_path / "short", {"t[1].csv": text} | settings).evidence
    assert len(long.evidence.samples) == 2 and "secret" not in repr(long)


@pytest.mark.parametrize(
    ("fault", "kind", "column"),
    [
        ("x,,F,maybe,Pos,1,1", object, "A"),
        ("x,,F,Pos,Pos,1,1,7", RowTooWide, None),
        ("x,,F,Pos,Pos,1,1,7,8,9", RowTooWide, None),
    ],
)
def test_a_fault_deep_in_a_long_list_has_the_editors_row(people, fault, kind, column, tmp_path):
    lines = people.to_csv(index=False).splitlines()
    lines[6000:6000] = ["", 'y,"two', 'lines",F,Pos,Pos,1,1', fault]
    (found,) = errors(problems(read(tmp_path, {"t.csv": "\n".join(lines)}), kind))
    assert (found.row, found.column) == (6004, column)


HEADER = "id,site,A,B,remark,reference"
FAULTS = {
    "none": [],
    "repeated header": [HEADER],
    "short row": ["{id},north,pos"],
    "wide row": ["{id},north,pos,neg,,1,7"],
    "blank rows": ["", ",,,,,"],
    "misspelt": ["{id},north,posiitve,neg,,1"],
    "unknown code": ["{id},north,pos,ND,,1"] * 5,
    "padded": ['{id}, "north" , pos ,neg,"a, b" ,1'],
}
ENDINGS = [[], ["Total,,1,1,,1"], ["", "Source: the laboratory"], ["checked by the laboratory"]]


def listing(rows, times, ending):
    body = [row.format(id=f"P{i}") for i, row in enumerate(rows * times)]
    return {"t.csv": "\n".join([HEADER, *body, *ending]) + "\n"}


def faults(reading):
    """Less the remarks, which count rows and people."""
    return {(problem.cause, problem.column) for problem in reading.problems}


def shares(reading):
    found = [np.array([s.diseased, s.healthy, s.unverified]) for s in reading.evidence.samples]
    return [(counts / counts.sum()).round(12).tolist() for counts in found]


@pytest.mark.parametrize(("seed", "fault"), list(enumerate(FAULTS)))
def test_a_list_means_the_same_at_every_size(seed, fault, tmp_path, monkeypatch):
    rng = np.random.default_rng(seed)
    choices = [["north", "south"], ["pos", "neg", ""], ["1", "0"], ["", "seen", "late"], ["1", "0"]]
    rows = [",".join(["{id}", *map(rng.choice, choices)]) for _ in range(40)]
    rows[20:20] = FAULTS[fault]
    ending = ENDINGS[seed % len(ENDINGS)]
    once = read(tmp_path / "once", listing(rows, 1, ending))
    whole = read(tmp_path / "whole", listing(rows, 150, ending))
    monkeypatch.setattr(text_format, "LONG_FILE", 20_000)
    monkeypatch.setattr(long_lists, "HEAD_ROWS", 100)
    long = read(tmp_path / "long", listing(rows, 150, ending))

    assert isinstance(long.accounts[0].form[1], ReducedToCounts)
    assert (long.evidence, long.problems) == (whole.evidence, whole.problems)
    assert shares(long) == shares(once)
    assert faults(long) == faults(once)


def test_a_test_whose_first_rows_hold_an_unknown_code_is_not_dropped(tmp_path, monkeypatch):
    monkeypatch.setattr(text_format, "LONG_FILE", 50_000)
    rows = ["{id},north,pos,ND,,1"] * 6000 + ["{id},north,neg,pos,,0"] * 6000
    assert (2, "B") in [
        (one.row, one.column) for one in errors(read(tmp_path, listing(rows, 1, [])).problems)
    ]
