"""Which rows each corrected method can have moved, and so which `verify --recompute` must still check."""

from math import nan

import pytest

from screening import evidence
from screening.evidence import Evidence, Report, Sample, Survey
from screening.settings import DatasetSettings
from screening.storage import correction_predicates as when
from screening.storage import corrections
from screening.storage.dependencies import StoredDataset

LOSSES = {"losses": {"false_negative": 9, "false_positive": 1}}


def sample(tests, study="a", stratum="", unverified=0, **more):
    return Sample(study, stratum, "cohort", list(tests), ["+" * len(tests)], [5], [5], [unverified], **more)


def survey(tests, population="town", stratum=""):
    return Survey(population, stratum, list(tests), ["+" * len(tests)], [5])


def report(test, size=(9, 9), lower=(nan, nan), study="r"):
    return Report(study, "", test, [0.9, 0.9], size, lower, [1, 1], [0, 0])


def stored(*records, scenario=(), settings=(), references=()):
    """The tests A, B and C, the grades G and H of the marker M, and the scenario s."""
    tests = [evidence.Test(name, "M" if name in "GH" else name) for name in "ABCGH"]
    kinds = {"samples": Sample, "surveys": Survey, "reports": Report}
    lists = {name: [one for one in records if isinstance(one, kind)] for name, kind in kinds.items()}
    stated = {"scenarios": {"s": {"prevalence": 0.1, **dict(scenario)}}, **dict(settings)}
    return StoredDataset(
        Evidence(tests, references=list(references), **lists), DatasetSettings.model_validate(stated)
    )


def moves(number, dataset, table, column="estimate", **row):
    parts = [part for own in corrections.between(number - 1, number, dataset).values() for part in own]
    row = {
        "scenario": "s",
        "method": "posterior",
        "study": "pooled",
        "test": "A",
        "population": "town",
        "measure": "ppv",
    } | row
    return any(part.touches(table, column) and part.rows(row) for part in parts)


POOLED = sample("A"), sample("A", "b")
TOWN = {"prevalence": {"population": "town"}}
GAPS = sample("A", unverified=1)
PARTLY = Sample("a", "", "cohort", ["G", "H"], ["++", "--"], [5, 1], [1, 5], [0, 2])
SIZELESS = report("A", (9, nan), (nan, 0.8))
# The number of a correction, the records, the scenario, and whether its ranking can move.
SCENARIOS = {
    "three together": (1, [sample("ABC")], {}, True),
    "two together": (1, [sample("AB"), sample("C")], {}, False),
    "overlapping pairs": (1, [sample("AB"), sample("BC")], {}, True),
    "grades count once": (1, [sample("AGH")], {}, False),
    "two of three asked": (1, [sample("ABC")], {"tests": ["A", "B"]}, False),
    "the third surveyed": (1, [sample("ABC"), survey("C")], {"tests": ["A", "B"], **TOWN}, True),
    "a grade": (2, [], {"tests": ["G"]}, True),
    "a marker": (2, [], {"tests": ["M"]}, True),
    "no grade": (2, [], {"tests": ["A"]}, False),
    "a surveyed grade": (2, [survey("G", stratum="x")], {"tests": ["A"], **TOWN}, True),
    "a surveyed stratum": (
        2,
        [survey("G", stratum="x")],
        {"tests": ["A"], "prevalence": {"population": "town / x"}},
        True,
    ),
    "another survey": (2, [survey("G", "city")], {"tests": ["A"], **TOWN}, False),
    "pooled": (3, POOLED, {}, True),
    "pooled with a report": (3, [sample("A"), report("A")], {}, True),
    "one in each stratum": (3, [sample("A"), sample("A", stratum="x")], {}, False),
    "a repeat": (3, [sample("A"), sample("AB", repeats=["A"])], {}, False),
    "pooled but not used": (3, POOLED, {"tests": ["B"]}, False),
    "pooled and single": (4, [*POOLED, sample("B")], {}, True),
    "pooled and unstudied": (4, [*POOLED, survey("B")], {}, True),
    "predicted": (4, [*POOLED, sample("B")], {"study": "predicted"}, True),
    "a named study": (4, [*POOLED, sample("B")], {"study": "a"}, False),
    "only pooled": (4, POOLED, {}, False),
    "only single": (4, [sample("B")], {}, False),
    "an interval alone": (5, [SIZELESS], {}, True),
    "an interval and a size": (5, [report("A", lower=(0.8, 0.8))], {}, False),
    "neither": (5, [report("A", (nan, nan))], {}, False),
    "simulated": (8, [GAPS], LOSSES, True),
    "simulated without a decision": (8, [GAPS], {}, False),
    "gaps in one table of two": (8, [PARTLY, sample("B")], LOSSES, True),
    "closed form": (8, [sample("A")], LOSSES, False),
    "the pooled summary": (8, POOLED, LOSSES | {"study": "pooled"}, True),
    "the prediction": (8, POOLED, LOSSES | {"study": "predicted"}, True),
}


@pytest.mark.parametrize(("number", "records", "scenario", "moved"), SCENARIOS.values(), ids=SCENARIOS)
def test_a_scenario_moves_only_under_the_corrections_condition(number, records, scenario, moved):
    dataset = stored(*records, scenario=scenario)
    assert moves(number, dataset, "ranking") == moved
    assert not moves(number, dataset, "ranking", scenario="other")


CLASSICAL = {"method": "classical"}
PREDICTED = CLASSICAL | {"study": "predicted", "measure": "lr_positive", "column": "lower"}
LATENT = [*POOLED, survey("AB"), survey("C", "city", "x")]
# The number, the records, a table, a row that can move, and each change to that row after which it cannot.
ROWS = {
    "fitted grades": (2, [survey("GH")], "accuracy", {}, [CLASSICAL]),
    "partly verified grades": (2, [PARTLY], "accuracy", {}, [CLASSICAL]),
    "their values": (2, [survey("GH")], "predictive_values", {"scenario": "sample"}, [CLASSICAL]),
    "their prevalence": (2, [survey("GH")], "prevalence", {}, [CLASSICAL]),
    "their comparison": (2, [survey("GH")], "comparison", {"column": "p_better"}, [{"column": "p_value"}]),
    "the summary": (3, POOLED, "accuracy", {}, [CLASSICAL, {"study": "a"}, {"study": "latent"}]),
    "a stratum's prediction": (
        3,
        [*POOLED, sample("B", stratum="x")],
        "accuracy",
        {"study": "predicted / x"},
        [CLASSICAL],
    ),
    "the pooling": (3, POOLED, "pooling", {}, [CLASSICAL]),
    "a survey": (
        3,
        [*POOLED, survey("A"), survey("BC", "city")],
        "prevalence",
        {},
        [CLASSICAL, {"population": "city"}],
    ),
    "joined surveys": (3, LATENT, "prevalence", {"population": "city / x"}, [CLASSICAL]),
    "latent classes": (3, LATENT, "accuracy", {"study": "latent / x"}, [CLASSICAL]),
    "missed cases": (3, POOLED, "missed_cases", {}, [{"test": "B"}]),
    "their distribution": (3, LATENT, "missed_distribution", {"test": "C"}, [{"test": "G"}]),
    "a report": (5, [SIZELESS], "accuracy", {"study": "r"}, [{"study": "a"}, {"test": "B"}]),
    "its summary": (5, [SIZELESS], "accuracy", {}, [{"test": "B"}]),
    "its precision": (5, [SIZELESS], "precision", {"study": "predicted"}, [{"test": "B"}]),
    "its pooling": (5, [SIZELESS], "pooling", {}, [{"test": "B"}]),
    "its homogeneity": (5, [SIZELESS], "homogeneity", {}, [{"test": "B"}]),
    "its classical prevalence": (
        5,
        [SIZELESS, survey("A")],
        "prevalence",
        CLASSICAL,
        [{"population": "city"}],
    ),
    "its posterior prevalence": (5, [SIZELESS, survey("A")], "prevalence", {}, [{"population": "city"}]),
    "a reference's row": (
        6,
        [sample("A"), report("Reference")],
        "accuracy",
        {"test": "Reference"},
        [{"test": "A"}],
    ),
    "the validated loss": (
        7,
        [sample("A")],
        "ranking",
        {"column": "validated_loss"},
        [{"column": "total_loss"}, {"scenario": "t"}],
    ),
    "evppi": (9, [GAPS], "information", {"measure": "evppi"}, [{"measure": "evpi"}, {"scenario": "t"}]),
    "evsi": (9, [GAPS], "information", {"measure": "evsi"}, [{"scenario": "t"}]),
    "noise": (
        10,
        [],
        "ranking",
        {"column": "information_value", "information_value": 0, "total_loss": None},
        [{"information_value": -1}, {"column": "icer"}],
    ),
    "noise beside a gain": (
        10,
        [],
        "ranking",
        {"column": "inb", "inb": 1e-10, "total_loss": -1},
        [{"inb": 1e-8}],
    ),
    "lr+": (
        11,
        POOLED,
        "accuracy",
        PREDICTED,
        [{"study": "pooled"}, {"method": "posterior"}, {"measure": "youden"}, {"column": "estimate"}],
    ),
    "lr-": (11, POOLED, "accuracy", PREDICTED | {"measure": "lr_negative", "column": "upper"}, []),
    "odds ratio": (11, POOLED, "accuracy", PREDICTED | {"measure": "diagnostic_odds_ratio"}, []),
    "ppv": (
        11,
        POOLED,
        "predictive_values",
        PREDICTED | {"measure": "ppv"},
        [{"scenario": "t"}, {"method": "posterior"}, {"measure": "positive_rate"}, {"column": "estimate"}],
    ),
    "npv": (11, POOLED, "predictive_values", PREDICTED | {"measure": "npv"}, []),
}


@pytest.mark.parametrize(("number", "records", "table", "row", "others"), ROWS.values(), ids=ROWS)
def test_a_correction_moves_its_own_rows_and_no_neighbour(number, records, table, row, others):
    dataset = stored(*records, scenario=LOSSES)
    assert moves(number, dataset, table, **row)
    assert [other for other in others if moves(number, dataset, table, **row | other)] == []


def test_a_known_sensitivity_keeps_missed_cases_still():
    assert not moves(3, stored(*POOLED, settings={"missed_cases": {"sensitivity": 0.8}}), "missed_cases")


@pytest.mark.parametrize(
    ("records", "more", "tables"),
    [
        ([], {"references": [report("R")]}, ["accuracy", "ranking"]),
        (
            [],
            {"settings": {"reference_accuracy": {"sensitivity": 0.9, "specificity": 0.9}}},
            ["accuracy", "ranking"],
        ),
        ([sample("A"), sample("B")], {"settings": {"columns": {"reference": "a"}}}, ["accuracy"]),
        (
            [sample("A"), sample("B")],
            {"settings": {"files": {"f.csv": {"columns": {"reference": "A"}}}}},
            ["accuracy"],
        ),
        ([sample("A")], {"settings": {"columns": {"reference": "A"}}}, []),
        ([sample("A"), sample("B")], {}, []),
    ],
)
def test_a_stated_reference_moves_everything_and_a_hint_of_one_its_own_row(records, more, tables):
    dataset = stored(*records, **more)
    assert [table for table in ("accuracy", "ranking", "association") if moves(6, dataset, table)] == tables


@pytest.mark.parametrize(
    ("reported", "scenario", "conditions"),
    [
        (False, LOSSES, [None, ("loss_terms", "admitted")]),
        (False, LOSSES | {"adaptive": False}, [None]),
        (True, LOSSES, []),
        (False, {}, []),
    ],
)
def test_validation_concerns_decisions_with_real_counts(reported, scenario, conditions):
    parts = when.cross_validated(stored(sample("A", reported=reported), scenario=scenario))
    assert [part.only_with for part in parts] == conditions


@pytest.mark.parametrize(("studied_in", "unstudied"), [("", set()), ("x", set()), ("y", {"A"})])
def test_a_survey_is_served_by_a_study_of_its_stratum_or_of_none(studied_in, unstudied):
    assert stored(sample("A", stratum=studied_in), survey("A", stratum="x")).unstudied == unstudied


def test_a_plain_dataset_meets_no_correction():
    assert corrections.between(0, corrections.LATEST, stored(sample("A"), scenario={"tests": ["A"]})) == {}


def test_one_grade_beside_another_test_and_an_ordinary_name_meet_no_correction():
    dataset = stored(survey("AG"), sample("A"), sample("B"), scenario={"tests": ["A"]})
    assert corrections.between(0, corrections.LATEST, dataset) == {}


@pytest.mark.parametrize(("tables", "moved"), [(["C", "A", "B"], True), (["AB", "C"], False)])
def test_a_joint_prior_moved_every_posterior_if_one_of_its_tests_stood_alone(tables, moved):
    priors = {"tests": ["A", "B"], "healthy": {"++": 1, "+-": 1, "-+": 1, "--": 1}}
    dataset = stored(*map(sample, tables), settings={"priors": priors})
    assert bool(moves(12, dataset, "accuracy", test="C", method="posterior")) == moved
    assert not moves(12, dataset, "accuracy", test="C", method="classical")
