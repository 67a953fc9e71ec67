"""Lists with weights, clusters and strata, against R's survey package."""

import numpy as np
import pandas as pd
import pytest
from diagnostics import kinds, notes, only, refused
from helpers import analyse, example, limits, peer, read, row, rows
from scipy import stats

from screening.messages.accuracy import sampling as messages
from screening.messages.reading import weights as reading
from screening.messages.reading.collection import WeightedTablesNotAdded
from screening.messages.reading.dataset import RoleNamesNoColumn
from screening.messages.reading.markers import CurveWithSampling
from screening.messages.reading.repeated_people import RepeatedIdentifier
from screening.messages.reading.source import BlankName
from screening.reading.formats import text as text_format

ROLES = {"weight": "pweight", "cluster": "village", "stratum": "region"}
COLUMNS = {"tests": ["A", "B"], **ROLES}
SETTINGS = "columns: {tests: [A, B], weight: pweight, cluster: village, stratum: region}\n"
PERFECT = "test,sensitivity,specificity\nA,100%,100%\n"
PEOPLE, R = peer("sampled"), peer("survey")


def from_r(measure, design="weight cluster stratum", level=0.95):
    return pytest.approx(limits(row(R, design=design, measure=measure, level=level)), abs=1e-6)


def classical(table, **keys):
    return limits(row(table, method="classical", **keys))


@pytest.mark.parametrize(
    ("design", "level"), [*((name, 0.95) for name in R.design.unique()), ("cluster", 0.8)]
)
def test_studies_and_surveys_get_the_limits_of_r(design, level):
    columns = {role: ROLES[role] for role in design.split()}
    found = analyse(PEOPLE, columns={"tests": ["A", "B"], **columns}, level=level)
    for measure in ("sensitivity", "specificity"):
        assert classical(found["accuracy"], test="A", measure=measure) == from_r(measure, design, level)
    assert classical(found["accuracy"], test="A OR B", measure="sensitivity") == from_r(
        "either", design, level
    )
    assert classical(found["prevalence"]) == from_r("prevalence", design, level)
    rate = from_r("positive_rate", design, level)
    assert classical(found["predictive_values"], test="A", measure="positive_rate") == rate
    positives = PEOPLE[PEOPLE.A == 1]
    ppv = np.average(positives.reference, weights=positives.pweight if "weight" in columns else None)
    assert classical(found["predictive_values"], test="A", measure="ppv")[0] == pytest.approx(ppv)

    ours = row(found["comparison"], measure="sensitivity")
    theirs = row(R, design=design, level=level, measure="difference")
    assert ours.difference == pytest.approx(theirs.estimate)
    assert ours.upper - ours.lower == pytest.approx(theirs.upper - theirs.lower, rel=0.08)

    tables = {"people": PEOPLE.drop(columns="reference"), "known": PERFECT}
    assert classical(analyse(tables, columns={"tests": ["A"], **columns}, level=level)["prevalence"]) == rate


@pytest.mark.parametrize(
    ("keys", "study"), [({"by": "sex"}, "study / sex=F"), ({"where": {"sex": "F"}}, "study")]
)
def test_a_part_keeps_the_clusters_of_the_whole(keys, study):
    found = analyse(PEOPLE, columns=COLUMNS, **keys)["accuracy"]
    assert classical(found, study=study, test="A", measure="sensitivity") == from_r("women")


def test_copies_of_a_person_add_nothing_to_a_posterior_or_a_scenario():
    scenario = {"s": {"losses": {"false_negative": 5, "false_positive": 1}}}
    keys = {"columns": {"tests": ["A", "B"], "cluster": "id"}, "scenarios": scenario, "design": "cohort"}
    once = PEOPLE.assign(id=range(len(PEOPLE)))
    copied = analyse(pd.concat([once] * 5), **keys)
    simple = analyse(once, **keys | {"columns": {"tests": ["A", "B"]}})
    for table in ("accuracy", "prevalence", "predictive_values"):
        ours, theirs = (rows(found[table], method="posterior") for found in (copied, simple))
        assert np.array(limits(ours)) == pytest.approx(np.array(limits(theirs)), rel=0.04)


def test_a_posterior_never_counts_more_people_than_there_are():
    people = pd.DataFrame({"region": ["a"] * 20 + ["b"] * 20, "A": [1] * 19 + [0] * 20 + [1], "reference": 1})
    found = analyse(people, columns={"tests": ["A"], "stratum": "region"})["accuracy"]
    simple = analyse(people, columns={"tests": ["A"]})["accuracy"]
    posterior = [limits(row(one, measure="sensitivity", method="posterior")) for one in (found, simple)]
    assert posterior[0] == pytest.approx(posterior[1])
    assert classical(found, measure="sensitivity")[1] > 0.4


def test_a_proportion_of_one_goes_by_kish():
    people = PEOPLE.assign(A=PEOPLE.reference)
    found = analyse(people, columns={"tests": ["A"], "weight": "pweight"})["accuracy"]
    weights = people.pweight[people.A == 1]
    lower = stats.beta.ppf(0.025, weights.sum() ** 2 / (weights**2).sum(), 1)
    assert classical(found, measure="sensitivity") == pytest.approx([1, lower, 1])
    clustered = analyse(people, columns=COLUMNS)
    assert notes(
        clustered,
        "accuracy",
        messages.ClusteringNotEstimable,
        test="A",
        measure="sensitivity",
        method="classical",
    )


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_a_long_list_gives_what_a_short_one_would(form, tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    people = PEOPLE.sample(9000, replace=True, random_state=0, ignore_index=True)
    people = people.assign(pweight=rng.uniform(1, 9, 9000).round(4), village=rng.integers(0, 900, 9000))
    people["village"] = "secret" + people.village.astype(str)
    settings = {"dataset.yaml": SETTINGS + "by: region\nwhere: {sex: F}"}

    def file():
        return {"t.csv": people.to_csv(index=False)} if form == "csv" else {"t.parquet": people.to_parquet()}

    short = read(tmp_path / "short", {"t.csv": people.to_csv(index=False)} | settings)
    monkeypatch.setattr(text_format, "LONG_FILE", 50_000)
    long = read(tmp_path / "long", file() | settings)
    assert len(long.evidence.samples) == 3 and "secret" not in repr(long)
    for ours, theirs in zip(long.evidence.samples, short.evidence.samples, strict=True):
        for name in ("diseased", "healthy", "listed", "squares", "covariance", "freedom"):
            assert getattr(ours, name) == pytest.approx(getattr(theirs, name))

    people.loc[7000, ["pweight", "sex"]] = -1, "F"
    (problem,) = read(tmp_path / "bad", file() | settings).problems
    assert (problem.row, problem.column) == (7002 if form == "csv" else 7001, "pweight")


@pytest.mark.parametrize(
    ("column", "value", "kind"),
    [
        ("pweight", "0", reading.WeightNotPositive),
        ("pweight", "-2", reading.WeightNotPositive),
        ("pweight", "", reading.WeightUnreadable),
        ("pweight", "inf", reading.WeightUnreadable),
        ("village", "", BlankName),
        ("region", "alone", reading.SingleSamplingUnit),
        ("B", "", reading.SamplingWithMissingResult),
        ("reference", "", reading.SamplingWithUnverified),
    ],
)
def test_a_bad_cell_is_refused_at_its_place(column, value, kind, tmp_path):
    people = PEOPLE.astype(str)
    people.loc[30, column] = value
    (problem,) = read(tmp_path, {"t.csv": people.to_csv(index=False), "dataset.yaml": SETTINGS}).problems
    assert (problem.severity, problem.row, problem.column) == ("error", 32, column)
    assert problem.file.endswith("t.csv") and isinstance(problem.cause, kind)


def test_what_cannot_allow_for_the_design_is_refused_or_withheld():
    with refused(messages.ImperfectReferenceWithDesign):
        analyse(PEOPLE, columns=COLUMNS, reference_accuracy={"sensitivity": 0.95, "specificity": 0.99})
    with refused(messages.LatentClassWithDesign):
        analyse(PEOPLE.drop(columns="reference"), columns=COLUMNS, by="sex")
    halves = {"one": PEOPLE.assign(study="s"), "two": PEOPLE.assign(study="s")[::2]}
    with refused(WeightedTablesNotAdded):
        analyse(halves, columns=COLUMNS)
    measured = PEOPLE.assign(A=np.arange(len(PEOPLE)) % 17)
    measured["B"] = np.arange(len(PEOPLE)) % 13
    for cutoffs in ([], ["youden"]):
        with refused(CurveWithSampling):
            analyse(measured, columns=COLUMNS, cutoffs={"A": cutoffs, "B": [4]})
    found = analyse(measured, columns=COLUMNS, cutoffs={"A": [5, 9], "B": [4]})
    assert rows(found["comparison"], measure="auc").empty
    assert found["roc"].empty and rows(found["accuracy"], measure="auc").empty
    assert reading.RocWithheldForSampling in kinds(found)


def test_agreement_is_weighted_and_has_no_limits():
    found = analyse(PEOPLE.drop(columns="reference"), columns=COLUMNS, latent_class=False)["agreement"]
    overall = np.average(PEOPLE.A == PEOPLE.B, weights=PEOPLE.pweight)
    assert row(found, measure="overall").estimate == pytest.approx(overall)
    assert found.lower.isna().all() and found.upper.isna().all()


def test_a_key_that_no_table_can_use_is_refused(tmp_path):
    files = {
        "t.csv": "population,positive,tested,w\na,3,40,2\nb,4,50,1\n",
        "dataset.yaml": "columns: {weight: w}",
    }
    assert only(read(tmp_path, files), RoleNamesNoColumn).cause.role == "weight"


@pytest.mark.parametrize(
    ("headings", "wanted"),
    [
        ({}, {reading.PossibleSamplingWeights}),
        ({"pweight": "weight", "village": "height"}, set()),
        ({"pweight": "age", "village": "patient"}, {RepeatedIdentifier}),
    ],
)
def test_a_design_that_is_not_named_is_warned_of(headings, wanted):
    people = PEOPLE.rename(columns=headings)
    about_design = {reading.PossibleSamplingWeights, reading.PossibleSamplingClusters, RepeatedIdentifier}
    assert kinds(analyse(people, columns={"tests": ["A"]})) & about_design == wanted


def test_the_example_says_what_it_allows_for():
    found = example("weighted-survey")
    assert found["problems"].empty
    note = messages.AllowsForDesign("weights, 24 clusters and 3 strata")
    assert found["prevalence"].note.str.contains(str(note)).all()
