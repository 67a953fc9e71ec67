"""A forest prints the counts of that very study and test, or says why it has none."""

import json

import pytest
from figures.reading_off import check_page, lines_of
from helpers import analyse, read
from pytest import approx
from report.worked import clopper_pearson, view

from screening.figures import forest
from screening.messages.numbers import DecimalProportion
from screening.storage.views import View

PLAIN = "study,test,tp,fp,fn,tn\nAbel,T,1200,7,30,158\nBrand,T,105,6,9,195"


def view_of(folder, tables, **settings):
    files = {f"{name}.csv": text for name, text in tables.items()}
    reading = read(folder, files | {"dataset.yaml": json.dumps(settings)})
    found, records = analyse(tables, **settings), {}
    for name in ("accuracy", "pooling"):
        records[name] = found[name].astype(object).where(found[name].notna(), None).to_dict("records")
    return View.from_memory("set", None, 0.95, reading.evidence, records)


def printed(drawing):
    """By study: what stands between its name and its estimates."""
    return {words[0]: " ".join(words[1:-2]) for words, _ in lines_of(drawing)[:-4]}


def test_only_real_counts_are_printed_and_what_was_not_pooled_is_marked(tmp_path):
    people = ["+,1,3"] * 8 + ["-,1,1"] * 3 + ["+,0,2"] * 2 + ["-,0,1"] * 9
    tables = {
        "plain": PLAIN + "\nBrand,T,50,5,5,50\nCases,T,30,0,4,0",
        "paired": "study,U,T,diseased,healthy\nPair,+,+,80,8\nPair,+,-,7,19\nPair,-,+,9,23\nPair,-,-,4,350",
        "paper": "study,test,sensitivity,specificity,n_diseased,n_healthy\nSized,T,0.85,0.9,40,100\n"
        "Bare,T,0.8,0.95,,",
        "partly": "study,T,diseased,healthy,unverified\nPart,+,40,10,5\nPart,-,3,60,200",
        "survey": "study,T,reference,w\n" + "\n".join(f"Survey,{person}" for person in people),
    }
    (drawing,) = forest.forests(view_of(tmp_path, tables, columns={"weight": "w"}))
    assert printed(drawing) == {
        "Abel": "1,200 7 30 158",
        "Brand": "105 6 9 195",
        "Brand (2) †": "50 5 5 50",
        "Cases": "30 0 4 0",
        "Pair": "89 31 11 369",
        "Sized": "as reported",
        "Bare †": "as reported",
        "Part": "adjusted",
        "Survey": "survey design",
    }
    assert drawing.title == "The studies of T"
    assert {words[0]: words[-1] for words, _ in lines_of(drawing)}["Cases"] == "not estimable"
    check_page(drawing)


def test_counts_against_an_imperfect_reference_are_not_those_of_the_corrected_values(tmp_path):
    reference = {"sensitivity": 0.99, "specificity": 0.99}
    (drawing,) = forest.forests(view_of(tmp_path, {"plain": PLAIN}, reference_accuracy=reference))
    assert printed(drawing) == {"Abel": "adjusted", "Brand": "adjusted"}


def test_each_cut_off_of_a_graded_test_has_its_own_counts(tmp_path):
    table = (
        "study,G,diseased,healthy\nA,low,2,60\nA,mid,8,30\nA,high,30,10\nB,low,5,90\nB,mid,4,7\nB,high,21,3"
    )
    found = forest.forests(view_of(tmp_path, {"graded": table}, grades={"G": ["low", "mid", "high"]}))
    assert {drawing.title: printed(drawing) for drawing in found} == {
        "The studies of G >= mid": {"A": "38 40 2 60", "B": "25 10 5 90"},
        "The studies of G >= high": {"A": "30 10 10 90", "B": "21 3 9 97"},
    }


def test_two_hundred_studies_with_long_names_keep_their_own_rows(tmp_path):
    name = "A prospective evaluation in the district hospitals of the northern province"
    cells = [(20 + i, 1 + i % 7, 2 + i % 11, 90_000 - i) for i in range(200)]
    rows = [f"{name} {i},T,{','.join(map(str, own))}" for i, own in enumerate(cells)]
    (drawing,) = forest.forests(view_of(tmp_path, {"many": "\n".join(["study,test,tp,fp,fn,tn", *rows])}))
    for (words, drawn), (tp, fp, fn, tn) in zip(lines_of(drawing)[:-4], cells, strict=True):
        assert words[1:5] == [f"{cell:,}" for cell in (tp, fp, fn, tn)]
        assert drawn[0] == approx(clopper_pearson(tp, fn))
        assert float(words[-1].split()[0]) == approx(tn / (tn + fp), abs=5e-6)
    ends = [text.get_text().split()[-1] for text in drawing.figure.texts if "province" in text.get_text()]
    assert ends == [str(i) for i in range(200)]


def test_a_forest_that_is_too_long_says_so_and_keeps_its_summaries(monkeypatch):
    monkeypatch.setattr(forest, "MOST_STUDIES", 2)
    (drawing,) = forest.forests(view("studies"))
    assert list(printed(drawing)) == ["S0", "S1"] and "(2 of 5 studies; the table has all)" in drawing.title


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ((0.9996, 0.95, 1), "0.9996 (0.9500 to 1.0000)"),
        ((0.004, 0, 0.1), "0.004 (0.000 to 0.100)"),
        ((0.9012, 0.8991, 0.9033), "0.901 (0.899 to 0.903)"),
        ((1, 0.83, 1), "1.00 (0.83 to 1.00)"),
    ],
)
def test_rounding_makes_no_test_perfect_and_no_interval_empty(values, text):
    assert DecimalProportion().interval(*values) == text
