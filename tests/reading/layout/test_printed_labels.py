"""What the label of a row or a column in a printed table says."""

import pytest

from screening.reading.cells.values import ResultWords
from screening.reading.layout.printed_labels import LabelReader, bare, names_reference

UP, DOWN = "positive", "negative"
LABELS = {
    "All (n = 3)": [],
    "Positive*": [("", UP)],
    "Cases (n = 70)": [("reference", UP)],
    "Exposed": [("exposure", UP)],
    "Not exposed": [("exposure", DOWN)],
    "Cancer": [("cancer", UP)],
    "With gout": [("gout", UP)],
    "Without Gout": [("gout", DOWN)],
    **{f"{no}cancer": [("cancer", DOWN)] for no in ("No ", "NOT ", "Non-")},
    **{
        f"RDT{end}": [("RDT", UP)]
        for end in ("+", "_pos", ":pos", " = pos", "=pos", "(+)", ": pos", " (pos)")
    },
    **{f"RDT{end}": [("RDT", DOWN)] for end in ("-", "−", "–", " not detected")},
    "Positive skin test": [("skin test", UP)],
    "Normal smear positive": [("Normal smear", UP)],
    "Truth +": [("reference", UP)],
    **{f"A+{mark}B-": [("A", UP), ("B", DOWN)] for mark in (", ", ";", " / ", " & ", " and ", " ")},
    "A− B+": [("A", DOWN), ("B", UP)],
    "A/B +": [("A/B", UP)],
    "A+, B+, C pos": [("A", UP), ("B", UP), ("C", UP)],
    "A+, B+, C/D pos": [("A+, B+, C/D", UP)],
    "RDT pos/neg +": [("RDT", UP), ("neg", UP)],
    "yes/RDT +": [("yes/RDT", UP)],
    **dict.fromkeys(["1", "Y", "NA", "", "RDT 1", "RDT missing", "Pos_RDT", "Flu", "Rash", "_ ="]),
}


@pytest.mark.parametrize(("text", "levels"), LABELS.items(), ids=LABELS)
def test_the_levels_in_a_label(text, levels):
    cells = ["Cancer (n=7)", "No Cancer*", "with gout", "without gout", "Flu", "No rash"]
    assert LabelReader(ResultWords(), cells)(text) == (None if levels is None else tuple(levels))


@pytest.mark.parametrize(
    "end", [" (N = 70)", ", (n=70)", ", n", " (n)", " n (%)", ", %", " (%)", " % (n)", "*†", "‡", ":", " *"]
)
def test_a_count_or_a_mark_is_no_part_of_a_label(end):
    assert bare(f"Pain{end}") == "Pain"


def test_what_names_the_reference():
    titles = [
        "Gold standard biopsy",
        "Biopsy (gold standard)",
        "Biopsy (Reference)",
        "Reference standard: biopsy",
        "Reference test: biopsy",
        "Reference method",
        "Reference method (biopsy)",
        "True disease state",
        "Actual condition",
        "Actual status",
        "Diagnosis",
    ]
    others = ["Reference range", "Imperfect gold standard", "Untrue status", "Biopsy"]
    assert list(filter(names_reference, titles + others)) == titles
