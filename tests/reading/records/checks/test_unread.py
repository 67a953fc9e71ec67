"""Every column and row is used, or is known to mean nothing, or is named in a warning."""

import numpy as np
import pytest
from diagnostics import causes, only
from helpers import read

from screening.messages.reading.account import RowsFilteredOut, RowsForReference, RowsUsed
from screening.messages.reading.dataset import SettingNamesNoColumn
from screening.messages.reading.totals import EmptyRowsLeftOut, TotalsLeftOut
from screening.messages.reading.unread import ColumnNotRead

TABLES = {
    "counts": "study,tp,fp,fn,tn\nA,8,3,2,17\nB,30,5,10,45\nC,9,2,3,14",
    "survey": "population,tested,positive\nA,100,7\nB,50,9\nC,80,3",
    "reported": "test,sensitivity,specificity\nA,8/10,17/20\nB,30/40,45/50\nC,9/12,14/16",
    "exposure": "study,exposed_cases,exposed_noncases,unexposed_cases,unexposed_noncases\n"
    "A,8,3,2,17\nB,30,5,10,45\nC,9,2,3,14",
    "cross table": "RDT,ELISA,diseased,healthy\n+,+,8,3\n+,-,30,5\n-,-,9,70",
    "patterns": "RDT,reference,count\n+,+,8\n+,-,30\n-,-,9",
}


def widened(text, **columns):
    lines = text.split("\n")
    for heading, cells in columns.items():
        lines = [f"{line},{cell}" for line, cell in zip(lines, [heading, *cells], strict=True)]
    return "\n".join(lines)


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("seed", range(3))
def test_any_further_column_is_warned_of_until_it_is_ignored(kind, seed, tmp_path):
    rng = np.random.default_rng(seed)
    pools = [["red", "green", "blue"], ["311", "412", "977"], ["1.37", "220.5", "3.9"]]
    headings = rng.choice(["Probe", "Lost", "Dose", "Batch size"], rng.integers(1, 4), replace=False)
    text = widened(TABLES[kind], **{h: rng.permutation(pools[rng.integers(3)]) for h in headings})
    plain = read(tmp_path, {"t.csv": TABLES[kind]})
    wide = read(tmp_path, {"t.csv": text})
    assert [column.heading for column in only(wide, ColumnNotRead).cause.columns] == list(headings)
    ignored = read(tmp_path, {"dataset.yaml": f"columns: {{ignore: [{', '.join(headings)}]}}"})
    assert ignored.problems == plain.problems
    assert repr(ignored.evidence) == repr(wide.evidence) == repr(plain.evidence)


@pytest.mark.parametrize("seed", range(8))
def test_the_fates_of_the_rows_add_up(seed, tmp_path):
    rng = np.random.default_rng(seed)
    used, other, empty = rng.integers(2, 6, 3)
    cells = rng.integers(1, 90, (used, 4))
    lines = [f"S{i},in,{','.join(map(str, row))}" for i, row in enumerate(cells)]
    lines += [f"O{i},out,1,2,3,4" for i in range(other)] + [f"E{i},in,0,0,0,0" for i in range(empty)]
    total = f"Total,in,{','.join(map(str, cells.sum(axis=0)))}"
    text = "\n".join(["study,ward,tp,fp,fn,tn", *rng.permutation(lines), total])
    reading = read(tmp_path, {"t.csv": text, "dataset.yaml": "where: {ward: in}"})
    assert reading.accounts[0].rows == {
        RowsUsed(): used,
        RowsFilteredOut(): other,
        TotalsLeftOut(): 1,
        EmptyRowsLeftOut(): empty,
    }


def test_what_cannot_change_a_number_gets_no_warning(tmp_path):
    harmless = {"Notes": "abc", "DOI": "xyz", "Year": [2001, 2003, 2004], "Cases seen": [10, 40, 12]}
    text = widened(TABLES["counts"], **harmless, Sensitivity=["80%", "75%", "75%"], Spec=[0.85, 0.9, 0.88])
    assert not read(tmp_path, {"t.csv": text}).problems


def test_counts_win_over_percentages_and_one_line_settles_the_warning(tmp_path):
    text = widened(TABLES["counts"], Sensitivity=[80, 57, 75], Specificity=[85, 90, 88], Country="abb")
    reading = read(tmp_path, {"t.csv": text})
    (cause,) = causes(reading)
    reasons = {column.heading: column.reason for column in cause.columns}
    assert reasons == {"Sensitivity": "disagrees", "Country": "no role"}
    assert reading.evidence.samples[1].diseased == [30, 10]
    assert not read(tmp_path, {"dataset.yaml": "columns: {ignore: [Sensitivity, Country]}"}).problems


def test_an_ignored_column_is_no_test_and_must_exist(tmp_path):
    files = {"t.csv": "RDT,cough,reference\n1,1,1\n0,1,0\n0,0,0", "dataset.yaml": "columns: {ignore: cough}"}
    assert [test.name for test in read(tmp_path, files).evidence.tests] == ["RDT"]
    reading = read(tmp_path, {"dataset.yaml": "columns: {ignore: couhg}"})
    assert reading.refused and only(reading, SettingNamesNoColumn).cause.name == "couhg"


def test_the_row_of_a_reference_is_accounted_for(tmp_path):
    files = {
        "a.csv": "RDT,reference,count\n+,+,80\n+,-,10\n-,-,90\n-,+,9",
        "b.csv": "test,sens,spec\nreference,0.9,0.99\nY,0.8,0.9",
    }
    assert read(tmp_path, files).accounts[1].rows == {
        RowsUsed(): 1,
        RowsForReference("reference"): 1,
    }
