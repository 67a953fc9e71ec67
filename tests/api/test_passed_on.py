"""Each argument of a library function changes the answer as the pipeline's setting does."""

import numpy as np
import pandas as pd
import pytest
from diagnostics import refused
from helpers import analyse, frame, limits, row, rows, write
from pandas.testing import assert_frame_equal
from pytest import approx

import screening
from screening.messages import library

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STUDY = frame("tp,fp,fn,tn\n80,10,20,90")
LOSSES = {"false_negative": 9, "false_positive": 1}
ONE = {"accuracies": {"A": (0.9, 0.8)}, "prevalence": 0.1}


@pytest.mark.parametrize("seed", range(2))
def test_the_named_test_and_study_give_the_predictive_values(seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(rng.integers(5, 90, (2, 4)), columns=["tp", "fp", "fn", "tn"])
    named = {"study": ["a", "b"]} if seed else {"test": ["A", "B"]}
    ((key, names),), share = named.items(), rng.uniform(0.1, 0.5)
    for name, (tp, fp, fn, tn) in zip(names, table.to_numpy(), strict=True):
        found = screening.predictive_values(table.assign(**named), prevalence=share, **{key: name})
        true, false = share * tp / (tp + fn), (1 - share) * fp / (fp + tn)
        assert found.ppv.classical.estimate == approx(true / (true + false))


CALLS = {
    "accuracy of numbers": (screening.accuracy, {"tp": 8, "fp": 1, "fn": 2, "tn": 9}),
    "accuracy of a table": (screening.accuracy, {"table": STUDY}),
    "values of numbers": (
        screening.predictive_values,
        {"prevalence": 0.2, "sensitivity": (8, 10), "specificity": (9, 10)},
    ),
    "values of a table": (screening.predictive_values, {"table": STUDY, "prevalence": 0.2}),
    "prevalence": (
        screening.prevalence,
        {"positive": 30, "tested": 90, "sensitivity": (80, 90), "specificity": 0.9},
    ),
    "missed cases": (
        screening.missed_cases,
        {
            "tested": 500,
            "positive": 90,
            "confirmed": 40,
            "sensitivity": 0.6,
            "expected_cases": {"mean": 50, "variance": 200},
            "rescreen": {"benefit": 30, "cost": 1},
        },
    ),
}


@pytest.mark.parametrize(("function", "given"), CALLS.values(), ids=CALLS)
def test_the_level_counts_whether_or_not_the_reader_is_needed(function, given):
    usual, short, long = (
        function(**given, **more) for more in ({}, {"level": 0.5}, {"level": 0.5, "title": "T"})
    )
    numbers = [one.to_frame().select_dtypes("number").sort_values("lower") for one in (usual, short, long)]
    assert numbers[1].to_numpy(float) == approx(numbers[2].to_numpy(float), nan_ok=True)
    assert (numbers[1].upper - numbers[1].lower).sum() < (numbers[0].upper - numbers[0].lower).sum()
    assert all("with 50% intervals" in repr(one) for one in (short, long))


@pytest.mark.parametrize("prior", [[8, 2], {"test": [8, 2]}], ids=["for all", "by test"])
def test_a_prior_reaches_plain_counts(prior):
    found = screening.accuracy(tp=5, fn=5, fp=1, tn=8, priors={"sensitivity": prior})
    assert found.sensitivity.posterior.estimate == approx(13 / 20)
    assert found.specificity.posterior.estimate == approx(8.5 / 10)


def test_a_counted_prevalence_is_the_scenarios():
    asked = {"cases": 3, "of": 40}
    found = screening.predictive_values(prevalence=asked, sensitivity=0.9, specificity=[0.8, 0.7])
    wanted = analyse("sensitivity,specificity\n0.9,0.7", scenarios={"s": {"prevalence": asked}})
    own = row(wanted["predictive_values"], scenario="s", measure="ppv", method="posterior")
    assert [part[1] for part in limits(found.ppv.posterior)] == approx(limits(own), rel=0.05)


def test_the_named_population_is_the_answer():
    survey = frame("population,positive,tested\na,10,100\nb,30,100")
    found = screening.prevalence(survey, population="b", sensitivity=0.6, specificity=1)
    assert (found.apparent, found.classical.estimate) == approx((0.3, 0.5))
    programme = frame("population,round,tested,confirmed\na,1,100,8\nb,1,100,20\nb,2,80,4")
    assert screening.missed_cases(programme, population="a", sensitivity=0.8).mean == approx(2)
    assert list(screening.missed_cases(programme, population="b", sensitivity=0.8).to_frame()["round"]) == [2]
    with refused(library.SeveralAnswers, what="population", choices=("a", "b")):
        screening.missed_cases(programme, sensitivity=0.8)


def test_each_element_keeps_its_own_counts_on_the_way_through_the_reader():
    found = screening.prevalence(
        positive=[10, 30], tested=100, sensitivity=[1, 0.6], specificity=1, title="T"
    )
    assert (*found.apparent, *found.classical.estimate) == approx((0.1, 0.3, 0.1, 0.5))
    assert list(found.to_frame().population.unique()) == ["0", "1"] and "messages" not in found.to_frame()
    missed = screening.missed_cases(tested=100, confirmed=[8, 20], sensitivity=[0.8, 0.5], title="T")
    assert missed.mean == approx([2, 20]) and list(missed.to_frame().population) == ["0", "1"]


def test_equal_proportions_of_different_sizes_are_corrected_apart():
    found = screening.prevalence(positive=30, tested=100, sensitivity=([8, 800], [10, 1000]), specificity=1)
    assert found.classical.upper[0] > found.classical.upper[1] + 0.02


def test_the_settings_of_files_are_kept_beside_stated_accuracy():
    files = {"s": {"columns": {"positive": "zz"}}}
    found = screening.prevalence(
        {"s": frame("zz,tested\n30,100")}, sensitivity=0.6, specificity=1, files=files
    )
    assert found.classical.estimate == approx(0.5)


def test_a_path_names_its_study_and_its_problems(tmp_path):
    write(tmp_path, {"lund.csv": "tp,fp,fn,tn\n8,1,2,9\n", "bad.csv": "tp,fp,fn,tn\n8,-1,2,9\n"})
    for path in (tmp_path / "lund.csv", str(tmp_path / "lund.csv")):
        assert set(screening.accuracy(path).to_frame().study) == {"lund"}
    with pytest.raises(screening.InputError) as raised:
        screening.accuracy(tmp_path / "bad.csv")
    assert raised.value.problems[0].file == "bad.csv"


@pytest.mark.parametrize(
    ("prevalence", "sensitivity", "curve"),
    [([0.1, 0.2], 0.9, True), ([0.1], 0.9, False), ([0.1, 0.2], [0.8, 0.9], False), (0.1, [0.8, 0.9], False)],
)
def test_curves_are_for_a_prevalence_that_alone_varies(prevalence, sensitivity, curve):
    found = screening.predictive_values(prevalence=prevalence, sensitivity=sensitivity, specificity=0.9)
    assert (found._context.prevalences is not None) == curve


def test_a_ranking_holds_the_tables_of_its_scenario():
    scenario = {"prevalence": 0.1, "losses": LOSSES, "costs": {"A": 0.1}}
    found = screening.ranking(accuracies={"A": ((90, 100), (80, 100))}, **scenario, level=0.8, seed=3)
    table = "test,sensitivity,specificity\nA,90/100,80/100"
    wanted = analyse(table, design="case-control", scenarios={"scenario": scenario}, level=0.8, seed=3)
    names = {"table": "ranking", "tree": "trees"}
    for field in ("table", "post_test", "information", "robustness", "outcomes", "pathways", "tree"):
        assert_frame_equal(getattr(found, field), wanted[names.get(field, field)].drop(columns="scenario"))
    assert_frame_equal(found.to_frame(), wanted["ranking"])
    assert found.total_loss == approx(0.9 * 10.5 / 101 + 0.9 * 20.5 / 101 + 0.1)
    assert found.caution == wanted["scenarios"].caution.fillna("")[0]


def test_the_total_loss_is_that_of_the_recommended_strategy_and_not_of_the_first():
    found = screening.ranking(**ONE, losses=LOSSES, targets={"sensitivity": 0.95})
    assert (found.recommended, found.total_loss) == ("treat all", approx(0.9))


def test_named_actions_stand_in_for_losses():
    actions = {"wait": {"diseased": 9, "healthy": 0}, "operate": {"diseased": 0, "healthy": 1}}
    found = screening.rules(**ONE, actions=actions)
    assert list(rows(found.regions, axis="prevalence").strategy) == ["wait", "A", "operate"]
    assert "axis" in found.to_frame() and "node" in found.tree


@pytest.fixture(scope="module")
def strata():
    table = "site,tp,fp,fn,tn\nx,90,10,10,90\ny,60,30,40,70"
    scenarios = {
        "loss": {"prevalence": 0.1, "losses": LOSSES, "costs": {"test": 0.25}},
        "aim": {"prevalence": 0.1, "targets": {"sensitivity": 0.5}, "costs": {"test": 2}},
    }
    return analyse(table, by="site", design="case-control", scenarios=scenarios, seed=5)


def test_draws_are_those_of_the_named_scenario_and_stratum(strata, recwarn):
    wanted = row(strata["ranking"], scenario="loss", study="study / site=y", strategy="test")
    drawn = strata.draws("loss", study="study / site=y")["total_loss"]["test"]
    assert drawn.mean() == approx(wanted.total_loss, rel=0.01)
    costs = strata.draws("aim", study="study / site=x")
    assert set(costs.columns.get_level_values("amount")) == {"cost"} and costs["cost"][
        "test"
    ].mean() == approx(2)
    assert str(library.DrawsDiffer()) not in [str(one.message) for one in recwarn]


@pytest.mark.parametrize(
    ("given", "kind", "what"),
    [
        ({}, library.SeveralAnswers, "scenario"),
        ({"scenario": "loss"}, library.SeveralAnswers, "study"),
        ({"scenario": "z"}, library.NotAmongResults, "scenario"),
        ({"scenario": "loss", "study": "z"}, library.NotAmongResults, "study"),
        ({"dataset": "z"}, library.NotAmongResults, "dataset"),
    ],
)
def test_draws_are_never_guessed(strata, given, kind, what):
    with refused(kind, what=what):
        strata.draws(**given)


def test_results_in_memory_have_no_changes_and_a_report_needs_a_file(strata, tmp_path):
    assert "changes" not in strata and "accuracy" in strata and len(strata) == len(list(strata))
    with pytest.raises(KeyError):
        strata["changes"]
    with refused(library.PathIsFolder):
        strata.report(tmp_path)
    with refused(library.FolderNotFound, folder=str(tmp_path / "no")):
        strata.report(tmp_path / "no/report.html")
    with refused(library.NoStrategies):
        analyse(STUDY).draws()


@pytest.mark.parametrize("argument", ["scenario", "study", "dataset"])
def test_a_figure_of_an_unknown_place_is_refused(strata, argument):
    with refused(library.NotAmongResults, what=argument, wanted="z"):
        strata.plot("ranking", **{argument: "z"})


@pytest.mark.parametrize(
    ("names", "settings", "name", "title"),
    [
        (["a.csv"], {}, "a", "a"),
        (["study"], {"title": "T", "source": "S"}, "analysis", "T"),
        (["a", "b"], {}, "analysis", "analysis"),
    ],
)
def test_an_analysis_goes_by_its_only_named_table(names, settings, name, title):
    tables = {one: f"test,tp,fp,fn,tn\nT{i},8,1,2,9" for i, one in enumerate(names)}
    (entry,) = analyse(tables, **settings)._snapshot.tables["evidence.datasets"].to_pylist()
    assert (entry["dataset"], entry["title"], entry["source"]) == (name, title, settings.get("source", ""))
