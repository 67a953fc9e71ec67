"""Pooled specimens and standardised populations, from their tables to the advice and the report."""

import numpy as np
import pytest
from diagnostics import causes, notes, only, problems, refused
from helpers import analyse, limits, read, row, rows
from pytest import approx
from scipy import stats

from screening.cli import checking
from screening.messages.prevalence import pooled_specimens as messages
from screening.messages.prevalence.surveys import StrataDifferInAccuracy
from screening.messages.reading import pooled_specimens as pool_errors
from screening.messages.reading import surveys as survey_errors
from screening.report import findings
from screening.storage import database, views

KNOWN = "test,sensitivity,specificity\nT,0.95,0.99"
COUNTED = "test,tp,fn,fp,tn\nT,90,10,4,296"
SEVERAL = "study,test,tp,fn,fp,tn\na,T,90,10,4,296\nb,T,45,4,2,200\nc,T,70,9,3,250"
POOLS = "population,test,pool_size,positive,tested\n"
STRATA = "population,test,age,positive,tested,population_size\n"
TOWN = STRATA + "town,T,young,2,400,9000\ntown,T,old,120,400,1000\n"
LOSSES = {"false_negative": 100, "false_positive": 5}


def prevalence(survey, accuracy=KNOWN, **settings):
    return analyse({"survey": survey, "accuracy": accuracy}, design="case-control", **settings)


def scenario(population):
    return {"s": {"prevalence": {"population": population}, "losses": LOSSES}}


def test_pools_of_one_size_have_transformed_exact_limits():
    found = row(prevalence(POOLS + "marsh,T,25,12,80")["prevalence"], method="classical")
    shares = np.array([0.15, *stats.binomtest(12, 80).proportion_ci()])
    assert limits(found) == approx(1 - ((0.95 - shares) / 0.94) ** (1 / 25))
    assert found.apparent == approx(1 - 0.85 ** (1 / 25))


def test_pools_without_an_accuracy_give_the_estimate_for_a_perfect_test():
    table = analyse("Mosquitoes per pool,Positive pools,No. of pools\n25,12,80")["prevalence"]
    assert table.apparent.tolist() == approx([1 - 0.85 ** (1 / 25)] * 2)
    assert table.estimate.isna().all()


@pytest.mark.parametrize("sizes", [[10], [10, 20]])
def test_no_pool_or_every_pool_positive(sizes):
    survey = POOLS + "".join(f"none,T,{m},0,30\nevery,T,{m},30,30\n" for m in sizes)
    results = prevalence(survey)
    none = row(results["prevalence"], population="none", method="classical")
    every = row(results["prevalence"], population="every", method="classical")
    assert none.estimate == none.lower == 0 < none.upper < 0.02
    assert 0.1 < every.lower < every.upper == every.estimate == 1
    (problem,) = problems(results)
    assert (problem.subjects, problem.cause) == (("every",), messages.Saturated(corrected=True))


def test_sizes_that_contradict_each_other_are_warned_of():
    assert causes(prevalence(POOLS + "m,T,5,40,100\nm,T,50,10,100")) == [messages.PoorFit()]


def test_populations_in_which_every_pool_is_positive_share_one_warning():
    results = analyse(POOLS + "a,T,10,30,30\nb,T,10,29,30\nc,T,20,8,8")
    (problem,) = problems(results)
    assert (problem.subjects, problem.cause) == (("a", "c"), messages.Saturated(corrected=False))
    assert notes(results, "prevalence", messages.PerIndividual, population="b") == [
        messages.PerIndividual(29, 30, 300)
    ]


def test_dates_are_added_up_by_size():
    dated = "week,test,pool_size,positive,tested\n1,T,5,1,30\n1,T,20,4,25\n2,T,5,2,20\n2,T,20,3,40\n"
    summed = "test,pool_size,positive,tested\nT,20,7,65\nT,5,3,50\n,Total,10,115"
    assert prevalence(dated)["prevalence"].equals(prevalence(summed)["prevalence"])


@pytest.mark.parametrize("accuracy", [KNOWN, COUNTED, SEVERAL])
def test_pools_of_one_give_the_advice_of_a_survey_of_people(accuracy):
    surveys = POOLS + "m,T,1,30,400", "population,test,positive,tested\nm,T,30,400"
    pooled, plain = (prevalence(survey, accuracy, scenarios=scenario("m")) for survey in surveys)
    for table in ("prevalence", "predictive_values"):
        ours, theirs = (rows(one[table], method="posterior") for one in (pooled, plain))
        assert np.array(limits(ours)) == approx(np.array(limits(theirs)), abs=0.02, rel=0.01)
    assert pooled["scenarios"].prevalence[0] == approx(plain["scenarios"].prevalence[0], abs=0.001)


def test_a_scenario_takes_the_prevalence_per_individual_and_says_whose_accuracy_it_uses():
    results = prevalence(POOLS + "m,T,25,24,109", COUNTED, scenarios=scenario("m"))
    found = row(results["scenarios"])
    assert found.prevalence == approx(row(results["prevalence"], method="posterior").estimate, rel=0.005)
    assert {messages.NoDilutionAssumed(), messages.SameAccuracyInIndividuals("T")} <= set(
        notes(results, "scenarios")
    )


def test_the_weighted_rate_is_corrected_and_not_the_strata():
    table = prevalence(TOWN, by=["age"])["prevalence"]
    assert row(table, population="town / age=young", method="classical").estimate == 0
    found = row(table, population="town", method="classical")
    assert [found.apparent, found.estimate] == approx([0.0345, 0.0245 / 0.94])


def test_many_like_strata_give_the_answer_of_one():
    survey = STRATA + "".join(f"town,T,band {i},3,100,500\n" for i in range(20))
    many = rows(prevalence(survey, COUNTED, by=["age"])["prevalence"], population="town")
    one = prevalence("test,positive,tested\nT,60,2000", COUNTED)["prevalence"]
    assert np.array(limits(many)) == approx(np.array(limits(one)), abs=2e-4)


@pytest.mark.parametrize("name", ["town", "town / age=old"])
def test_a_scenario_takes_the_population_or_the_stratum_that_it_names(name):
    results = prevalence(TOWN, COUNTED, by=["age"], scenarios=scenario(name))
    expected = row(results["prevalence"], population=name, method="posterior").estimate
    assert row(results["scenarios"]).prevalence == approx(expected, rel=0.005)


def test_regions_are_strata_of_one_population_and_keep_their_missed_cases():
    survey = "region,test,positive,confirmed,tested,population_size\nN,T,20,9,100,300\nS,T,10,4,100,100"
    results = prevalence(survey, by=["region"])
    assert row(results["prevalence"], population="survey", method="classical").apparent == approx(0.175)
    assert results["missed_cases"].population.nunique() == 2


def test_an_accuracy_for_each_stratum_is_refused():
    accuracy = "test,age,sensitivity,specificity\nT,young,0.9,0.99\nT,old,0.8,0.95"
    with refused(StrataDifferInAccuracy, population="town", test="T"):
        prevalence(TOWN, accuracy, by=["age"])


@pytest.mark.parametrize(
    ("by", "cause"),
    [([], survey_errors.SizesWithoutStrata()), (["year"], survey_errors.StrataAreTimes("year"))],
)
def test_sizes_without_strata_are_warned_of(by, cause):
    results = prevalence("test,year,positive,tested,population_size\nT,2020,9,100,5000", by=by)
    assert [one.cause for one in problems(results) if one.column == "population_size"] == [cause]
    assert len(results["prevalence"]) == 2


@pytest.mark.parametrize(
    ("table", "line", "column", "cause"),
    [
        (POOLS + "m,T,5,1,9\nm,T,0,1,9", 3, "pool_size", pool_errors.PoolSizeInvalid()),
        (POOLS + "m,T,,1,9", 2, "pool_size", pool_errors.PoolSizeInvalid()),
        (POOLS + "m,T,5,1,9\nm,T,5,2,9", 3, None, pool_errors.PoolSizeRepeated("m", 5)),
        (POOLS + "m,T,5,1,9\nm,U,5,2,9", 3, None, pool_errors.SpecimenPoolsSeveralTests("m", "T", "U")),
        (
            "pool_size,positive,tested,confirmed\n5,2,9,1",
            None,
            "confirmed",
            pool_errors.NotForSpecimenPools("confirmed", "confirmed"),
        ),
        (
            "pool_size,positive,tested,round\n5,2,9,1",
            None,
            "round",
            pool_errors.NotForSpecimenPools("round", "round"),
        ),
        (
            "pool_size,positive,tested,population_size\n5,2,9,70",
            None,
            "population_size",
            pool_errors.NotForSpecimenPools("population_size", "population_size"),
        ),
        (
            "pool_size,positive,tested,pools\n5,2,45,9",
            None,
            "pools",
            pool_errors.PoolCountNotRead("tested", "pools"),
        ),
        ("positive pools,pools tested\n2,9", None, "positive pools", pool_errors.PoolSizeMissing()),
        (
            "id,pool size,PCR\n1,25,pos\n2,20,neg\n3,25,neg",
            None,
            "pool size",
            pool_errors.SpecimenPoolsListed("pool size"),
        ),
        ("pool id,n,PCR\n1,25,pos\n2,20,neg\n3,25,neg", None, "n", pool_errors.SpecimenPoolsListed("n")),
        (
            "pool,size,PCR\na,25,pos\nb,20,neg\nc,25,neg",
            None,
            "size",
            pool_errors.SpecimenPoolsListed("size"),
        ),
        (
            "positive,tested,mean pool size\n2,9,12.5",
            None,
            "mean pool size",
            pool_errors.SpecimenPoolsListed("mean pool size"),
        ),
        (TOWN + "town,T,mid,0,0,500", 4, "population_size", survey_errors.StratumNotSurveyed("age=mid")),
        (TOWN + "town,T,mid,1,9,", 4, "population_size", survey_errors.StratumSizeBlank("age=mid")),
        (
            TOWN + "town,U,old,1,9,999",
            4,
            "population_size",
            survey_errors.StratumSizesDiffer("age=old", 999, 1000),
        ),
        (
            TOWN + "town,U,old,1,9,1000",
            2,
            "population_size",
            survey_errors.StandardisedSeveralTests("town", ["T", "U"]),
        ),
        (STRATA + "town,T,old,1,9,0", 2, "population_size", survey_errors.StratumSizesAllZero("town")),
    ],
)
def test_bad_input_is_refused_at_its_place(tmp_path, table, line, column, cause):
    settings = {"dataset.yaml": "by: [age]"} if table.startswith(STRATA) else {}
    reading = read(tmp_path, {"survey.csv": table, **settings})
    problem = only(reading, type(cause))
    assert reading.refused and problem.cause == cause
    assert problem.file.endswith("survey.csv") and (problem.row, problem.column) == (line, column)


def test_a_list_that_names_pools_without_sizes_is_warned_of():
    results = analyse("pool id,PCR\n1,pos\n2,neg\n3,neg")
    assert only(results, pool_errors.PossibleSpecimenPools).column == "pool id"


def test_check_and_the_report_say_what_the_numbers_are(tmp_path, capsys):
    reading = read(tmp_path, {"a.csv": TOWN, "b.csv": POOLS + "m,T,25,12,80", "dataset.yaml": "by: [age]"})
    (pools,), (standard,) = reading.evidence.pools, reading.evidence.standards
    assert list(zip(pools.sizes, pools.positive, pools.tested, strict=True)) == [(25, 12, 80)]
    assert dict(zip(standard.strata, standard.sizes, strict=True)) == {"age=young": 9000, "age=old": 1000}
    checking.show("set", reading)
    shown = capsys.readouterr().out
    assert "of 25: 12/80" in shown and "age=young 9000" in shown

    results = analyse({"a": TOWN, "b": POOLS + "m,T,25,12,80", "c": KNOWN}, by=["age"])
    tables = {"prevalence": results["prevalence"].to_dict("records")}
    entry = database.DatasetEntry(**dict.fromkeys(database.DatasetEntry._fields, "{}"))
    view = views.View.from_memory("set", entry, 0.95, reading.evidence, tables)
    assert (view.subjects.standardised, view.subjects.in_pools) == ({"town"}, {"m"})
    first, *others = findings.sentences(view)
    assert first.startswith("In “town”") and "weighted by their sizes" in first
    assert "if the test were perfect" in others[-1]

    with database.writing(tmp_path / "stored.duckdb") as connection:
        database.put_evidence(connection, {"set": reading.evidence})
        assert views._subjects(connection, ["set"])["set"] == view.subjects
