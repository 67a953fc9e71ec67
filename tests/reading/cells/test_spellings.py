"""One table in many spellings gives one result, and a damaged file a refusal."""

import csv
import io
import random

import pandas as pd
import pytest
from helpers import PAIR, counts, frame, ods, read, xlsx

from screening.problems import errors

WANTED = {"+": (1256, 49), "-": (14, 461)}
HEADINGS = {
    "study": ["Study", "Author", "STUDY ", "First author"],
    "tp": ["TP", "True positives", "true_positive", "True positive (n)"],
    "fp": ["fp", "False Positives", "False-positive", "No. of false positives"],
    "fn": ["FN", "false negatives", "FalseNeg"],
    "tn": ["Tn", "True negative", "true.negatives"],
    "diseased": ["Diseased", "Cases", "Disease present", "D+"],
    "healthy": ["healthy", "Controls", "No disease", "Non-diseased"],
    "reference": ["Gold standard", "reference", "Disease status", "TRUTH"],
    "count": ["freq", "N", "Count", "Frequency"],
}
SIGNS = [
    ("+", "-"),
    ("+", "−"),
    (1, 0),
    ("Pos", "Neg"),
    ("pos.", "neg."),
    (" POSITIVE ", "negative"),
    ("Yes", "no"),
    ("Reactive", "Non-reactive"),
    ("TRUE", "FALSE"),
]


def table(rng):
    def n(value):
        return rng.choice([value, value, f"{value}.0", f" {value} ", f"{value:,}"])

    (up, down), (ill, well) = rng.choice(SIGNS), rng.choice(SIGNS)
    cells = [(up, ill, 1256), (up, well, 49), (down, ill, 14), (down, well, 461)]
    columns = rng.choice(
        [
            {"study": ["Müller"], "tp": [n(1256)], "fp": [n(49)], "fn": [n(14)], "tn": [n(461)]},
            {"tp": [n(1256)], "diseased": [n(1270)], "healthy": [n(510)], "tn": [n(461)]},
            {"RDT": [up, down], "diseased": [n(1256), n(14)], "healthy": [n(49), n(461)]},
            dict(
                zip(
                    ("RDT", "reference", "count"),
                    zip(*((a, b, n(c)) for a, b, c in cells), strict=True),
                    strict=True,
                )
            ),
            dict(
                zip(
                    ("RDT", "reference", "Sex", "ID"),
                    zip(*((a, b, i % 2, i) for a, b, c in cells for i in range(c)), strict=True),
                    strict=True,
                )
            ),
        ]
    )
    order = rng.sample(list(columns), len(columns))
    body = list(map(list, zip(*(columns[key] for key in order), strict=True)))
    return [[rng.choice(HEADINGS.get(key, [key])) for key in order], *rng.sample(body, len(body))]


def saved(rng, cells):
    form = rng.choice(["csv"] * 8 + ["xlsx", "ods", "parquet"])
    if form == "parquet":
        return form, pd.DataFrame(cells[1:], columns=cells[0]).astype(str).to_parquet()
    above = rng.choice([[], [["Table 2. Accuracy of the rapid test"]], [["Field study, 2019"], []]])
    below = rng.choice([[], [[]], [[], ["Source: the laboratory's records"]], [["* Two samples were lost"]]])
    margin = [""] * rng.choice([0, 0, 2])
    cells = [margin + line for line in (*above, *cells, *below)]
    if form != "csv":
        return form, xlsx(Notes=[["About this file"]], Data=cells) if form == "xlsx" else ods(cells)
    text = io.StringIO()
    ends, quoting = rng.choice(["\n", "\r\n", "\r"]), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=rng.choice(",;\t|"), lineterminator=ends, quoting=quoting).writerows(cells)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    return rng.choice(["csv", "tsv", "txt"]), text.getvalue().replace(
        "−", "–" if encoding == "cp1252" else "−"
    ).encode(encoding)


@pytest.mark.parametrize("seed", range(150))
@pytest.mark.slow
def test_every_spelling_gives_the_same_counts(seed, tmp_path):
    rng = random.Random(seed)
    suffix, content = saved(rng, table(rng))
    assert (
        counts(
            read(
                tmp_path,
                {f"study.{suffix}": content, "~$study.xlsx": b"\0", "notes.txt": "Collected in May."},
            )
        )
        == WANTED
    )


SOUND = {
    "a.csv": PAIR.encode(),
    "b.csv": b"study,test,sensitivity,specificity\nx,A,85% (78-91),56/70\n",
    "c.csv": b",Diseased,,Healthy,,Total\n,B+,B-,B+,B-,\nA+,9,4,7,0,20\nA-,1,0,3,5,9\nTotal,10,4,10,5,29\n",
    "d.csv": b"population,round,tested,positive,confirmed\nx,1,500,30,4\nx,2,400,9,1\n",
    "a.xlsx": xlsx(S=list(csv.reader(io.StringIO(PAIR)))),
    "a.ods": ods(list(csv.reader(io.StringIO(PAIR)))),
    "a.parquet": frame(PAIR).to_parquet(),
    "dataset.yaml": b"where: {A: ['+']}\npriors: {sensitivity: [1, 1]}\nscenarios:\n  s: &s {prevalence: "
    b"0.1, tests: "
    b"[A]}\n  t: *s\n",
}


@pytest.mark.parametrize("name", SOUND)
@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused_by_name_and_never_crashes(name, tmp_path):
    rng, refused = random.Random(name), 0
    for i in range(12 if name.endswith(("xlsx", "ods")) else 120):
        data = bytearray(SOUND[name])
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            junk = rng.choice([b"", rng.randbytes(2), *b'" , \n - 1e999 [ {{ % 0 Total'.split(b" ")])
            data[at : at + rng.choice([0, 1, 5, 10**6])] = junk
        reading = read(
            tmp_path / str(i),
            {"a.csv": PAIR, name: bytes(data)} if name == "dataset.yaml" else {name: bytes(data)},
        )
        assert all(error.file and error.code and error.message for error in errors(reading.problems))
        assert reading.refused or reading.evidence.tests
        refused += reading.refused
    assert refused
