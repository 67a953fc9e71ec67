"""Long lists of people, which are reduced to counts."""

import numpy as np
import pandas as pd
import pytest
from helpers import read, refusal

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
    ("fault", "said"),
    [
        ("x,,F,maybe,Pos,1,1", "column A"),
        ("x,,F,Pos,Pos,1,1,7", "more cells"),
        ("x,,F,Pos,Pos,1,1,7,8,9", "more cells"),
    ],
)
def test_a_fault_deep_in_a_long_list_has_the_editors_row(people, fault, said, tmp_path):
    lines = people.to_csv(index=False).splitlines()
    lines[6000:6000] = ["", 'y,"two', 'lines",F,Pos,Pos,1,1', fault]
    found = refusal(read(tmp_path, {"t.csv": "\n".join(lines)}))
    assert "row 6004" in found and said in found
