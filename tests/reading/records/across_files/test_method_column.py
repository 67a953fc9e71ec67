"""A "Method" column with one value, beside settings and surveys that use the dataset's name, here "set"."""

import pytest
from helpers import analyse, read

ONE = "Study,Method,TP,FP,FN,TN\nA,ELISA,40,5,10,95\n"
TWO = ONE + "B,PCR,45,2,5,98\n"
DECISION = "scenarios: {s: {prevalence: 0.1, losses: {false_negative: 9, false_positive: 1}, %s}}\n"


@pytest.mark.parametrize(
    ("table", "settings", "names"),
    [
        (ONE, "", ["ELISA"]),
        (ONE, DECISION % "costs: {ELISA: 1}", ["ELISA"]),
        (ONE, DECISION % "costs: {set: 1}", ["set"]),
        (ONE, DECISION % "tests: [set]", ["set"]),
        (ONE, "priors: {sensitivity: {set: [8, 2]}}", ["set"]),
        ("Kit,Sensitivity,Specificity\nAcme,0.8,0.9\n", DECISION % "costs: {set: 1}", ["set"]),
        (TWO, DECISION % "tests: [set]" + "where: {Method: PCR}", ["set"]),
        (TWO, DECISION % "tests: [set]" + "by: [Method]", ["set"]),
        (TWO, DECISION % "tests: [set]", ["ELISA", "PCR"]),
    ],
)
def test_the_settings_choose_the_name(tmp_path, table, settings, names):
    evidence = read(tmp_path, {"t.csv": table, "dataset.yaml": settings}).evidence
    assert [test.name for test in evidence.tests] == names
    assert {one.tests[0] for one in (*evidence.samples, *evidence.reports)} == set(names)


@pytest.mark.parametrize(
    ("study", "survey"),
    [
        (ONE, "tested,positive\n500,60\n"),
        ("TP,FP,FN,TN\n40,5,10,95\n", "Kit,tested,positive\nAcme,500,60\n"),
    ],
)
def test_a_survey_finds_its_accuracy(study, survey):
    found = analyse({"study": study, "town": survey})["prevalence"]
    corrected = found[(found.population == "town") & (found.method == "classical")]
    assert corrected.estimate.item() == pytest.approx((0.12 - 0.05) / (0.8 - 0.05))


@pytest.mark.parametrize("settings", [{}, {"priors": {"sensitivity": {"test": [1, 1]}}}])
@pytest.mark.parametrize(
    ("study", "pools"),
    [
        (ONE, "pool_size,tested,positive\n5,500,60\n"),
        ("TP,FP,FN,TN\n40,5,10,95\n", "Kit,pool_size,tested,positive\nAcme,5,500,60\n"),
    ],
)
def test_pools_find_theirs(study, pools, settings):
    found = analyse({"study": study, "town": pools}, **settings)["prevalence"]
    corrected = found[(found.population == "town") & (found.method == "classical")]
    assert corrected.estimate.item() == pytest.approx(1 - (1 - (0.12 - 0.05) / (0.8 - 0.05)) ** (1 / 5))
