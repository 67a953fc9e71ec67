"""Several rows for one test or population: other tests, cut-offs, studies or dates."""

import numpy as np
import pytest
from diagnostics import causes, only, refused
from helpers import analyse, read, row

from screening.messages.prevalence.scenarios import AccuracyNeeded
from screening.messages.reading import studies as messages
from screening.messages.reading.surveys import DatesAddedUp, RunningTotals

CUTOFFS = ["A,PSA,4,90,40,10,60", "A,PSA,10.0,60,10,40,90", "B,PSA,4,45,30,5,70", "B,PSA,10,35,5,15,95"]
HEADER = "study,test,Cut-off,tp,fp,fn,tn"
PROBES = "study,Probe,tp,fp,fn,tn\nA,l,9,4,1,6\nA,r,6,1,4,9\nB,l,8,3,2,7\nB,r,5,2,5,8"
CLINIC = {"prevalence": 0.2, "losses": {"false_negative": 10, "false_positive": 3}}


def pooled(reading):
    """By test, the true positives of the rows that may be pooled."""
    assert not reading.refused, reading.problems
    found = {}
    for sample in reading.evidence.samples:
        if not sample.repeats:
            found.setdefault(sample.tests[0], set()).add(sample.diseased[0])
    return found


@pytest.mark.parametrize("heading", ["Method", "Biomarker", "Imaging modality", "Test kit"])
def test_a_test_under_another_heading(heading, tmp_path):
    assert pooled(read(tmp_path, {"t.csv": PROBES.replace("Probe", heading)})) == {"l": {9, 8}, "r": {6, 5}}


def test_a_method_beside_a_test_is_a_covariate(tmp_path):
    text = "study,Method,Test (name),tp,fp,fn,tn\nA,culture,X,9,4,1,6\nB,PCR,X,8,3,2,7"
    assert pooled(read(tmp_path, {"t.csv": text})) == {"X": {9, 8}}


@pytest.mark.parametrize("heading", ["Probe", "Notes"])
def test_rows_told_apart_by_an_unread_column_are_not_pooled(heading, tmp_path):
    reading = read(tmp_path, {"t.csv": PROBES.replace("Probe", heading)})
    assert len(reading.evidence.samples) == 4 and not pooled(reading)
    (problem,) = reading.problems
    assert problem.cause == messages.RepeatedRowsNotPooled(["set"], heading, has_studies=True)
    assert problem.remarks[0].line == {"columns": {"test": [heading]}}
    assert len(pooled(read(tmp_path, {"dataset.yaml": f"columns: {{test: [{heading}]}}"}))) == 2


def test_a_scenario_takes_none_of_the_rows_that_are_told_apart():
    with refused(AccuracyNeeded, tests=("test",)):
        analyse(PROBES, scenarios={"clinic": CLINIC})


@pytest.mark.parametrize("header", [HEADER, "study,test,threshold,tp,fp,fn,tn"])
@pytest.mark.parametrize("seed", range(3))
def test_cutoffs_are_tests_in_any_order(header, seed, tmp_path):
    reading = read(
        tmp_path, {"t.csv": "\n".join([header, *np.random.default_rng(seed).permutation(CUTOFFS)])}
    )
    assert pooled(reading) == {"PSA at 4": {90, 45}, "PSA at 10": {60, 35}}
    assert [test[:2] for test in reading.evidence.tests] == [("PSA at 4", "PSA"), ("PSA at 10", "PSA")]


def test_reported_cutoffs_of_one_study_where_low_is_positive(tmp_path):
    reading = read(tmp_path, {"t.csv": "test,cutoff,sens,spec\nCt,30,0.7,0.99\nCt,35,0.9,0.9"})
    assert [test.name for test in reading.evidence.tests] == ["Ct at 35", "Ct at 30"]
    assert {report.study for report in reading.evidence.reports} == {"t"}


def test_one_cutoff_in_each_study_is_pooled_with_a_note(tmp_path):
    reading = read(tmp_path, {"t.csv": "\n".join([HEADER, CUTOFFS[0], CUTOFFS[3]])})
    assert pooled(reading) == {"PSA": {90, 35}}
    assert causes(reading) == [messages.CutoffsDiffer([("PSA", ("4", "10"))])]


def test_all_the_tests_whose_cutoffs_differ_are_in_one_warning(tmp_path):
    lines = [HEADER, CUTOFFS[0], CUTOFFS[3], "A,CRP,5,9,4,1,6", "B,CRP,8,7,2,3,8"]
    reading = read(tmp_path, {"t.csv": "\n".join(lines)})
    assert causes(reading) == [messages.CutoffsDiffer([("PSA", ("4", "10")), ("CRP", ("5", "8"))])]


@pytest.mark.parametrize("rows", [CUTOFFS[:2], CUTOFFS])
def test_no_strategy_gains_from_two_cutoffs_of_one_marker(rows):
    """With nested results and two actions, the best that can be done is a single cut-off."""
    found = analyse("\n".join([HEADER, *rows]), scenarios={"clinic": CLINIC | {"costs": {"PSA": 0.1}}})
    ranking = found["ranking"]
    singles = [row(ranking, strategy=name).total_loss for name in ("PSA at 4", "PSA at 10")]
    assert ranking.total_loss.min() == pytest.approx(min(singles))
    assert not ranking.strategy.str.contains(" AND | OR ").any()
    if len(rows) == 2:  # Jeffreys' posterior means
        assert singles[1] == pytest.approx(0.1 + 0.2 * 10 * 40.5 / 101 + 0.8 * 3 * 10.5 / 101)


def test_rows_with_no_study_are_studies_but_their_total_is_not(tmp_path):
    reading = read(tmp_path, {"t.csv": "tp,fp,fn,tn\n9,4,1,6\n8,3,2,7\n17,7,3,13"})
    assert pooled(reading) == {"set": {9, 8}}
    assert messages.RowsTakenAsStudies(["set"]) in causes(reading)


def test_rows_with_no_study_are_not_pooled_if_an_unread_column_recurs(tmp_path):
    text = "\n".join(line.partition(",")[2] for line in PROBES.split("\n"))
    assert not pooled(read(tmp_path, {"t.csv": text}))


def test_dates_are_added_up_unless_they_are_strata(tmp_path):
    reading = read(tmp_path, {"t.csv": "Date,tested,positive\n1 May,50,5\n2 May,30,1\n3 May,40,2\n,120,8"})
    assert [survey.counts for survey in reading.evidence.surveys] == [(8, 112)]
    assert causes(reading) == [DatesAddedUp("Date", never_fall=False)]
    assert len(read(tmp_path, {"dataset.yaml": "by: [Date]"}).evidence.surveys) == 3


@pytest.mark.parametrize("step", [1, -1])
def test_running_totals_are_not_added_up(step, tmp_path):
    lines = ["1,50,5", "2,80,6", "3,125,6", "4,170,11"][::step]
    reading = read(tmp_path, {"t.csv": "\n".join(["Week,tested,positive", *lines])})
    assert reading.refused and only(reading, RunningTotals).cause.date_heading == "Week"
    assert read(tmp_path, {"dataset.yaml": "columns: {date: Week}"}).evidence.surveys[0].counts == (28, 397)


@pytest.mark.parametrize("place", range(3))
def test_a_blank_cutoff_is_not_that_of_the_row_above(place, tmp_path):
    lines = CUTOFFS[:2]
    lines.insert(place, "C,PSA,,7,3,2,8")
    assert pooled(read(tmp_path, {"t.csv": "\n".join([HEADER, *lines])}))["PSA at an unstated cut-off"] == {7}


def test_counts_beside_their_sizes_win_over_rounded_percentages(tmp_path):
    text = "test,TP,TN,sensitivity,specificity,n_diseased,n_healthy\nA,8,17,0.67,0.85,12,20"
    assert pooled(read(tmp_path, {"t.csv": text})) == {"A": {8}}
