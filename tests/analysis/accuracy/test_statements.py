"""Each sentence of the methods stands only where its method was used."""

from types import SimpleNamespace

import pytest
from tiny import NAN, cases, chosen, grades, inputs, panel, report, sample, survey

from screening.analysis.accuracy import stage, statements
from screening.analysis.accuracy.tables.comparison import Difference
from screening.analysis.accuracy.tables.roc import Curve
from screening.evidence import Evidence, Exposure
from screening.messages.methods import accuracy as methods
from screening.messages.methods.meta_analysis import BivariateModel, HomogeneityTests, PooledMarker
from screening.settings import PoolingPrior

WEIGHTS = {"++": 4, "+-": 3, "-+": 2, "--": 1}


def said(kind, *tables, **settings):
    given = inputs(*tables, **settings)
    return [one for one in stage._methods(given, stage.fit(given), ()) if isinstance(one, kind)]


@cases(
    "tables, priors, sensitivity, specificity",
    counts=(
        [sample()],
        {"sensitivity": [3, 1], "specificity": [9, 2]},
        {"A": (3, 1), "B": (3, 1)},
        {"A": (9, 2), "B": (9, 2)},
    ),
    an_unstudied_test_with_a_weak_prior=([sample()], {}, {"A": (0.5, 0.5)}, {"A": (0.5, 0.5)}),
    strong_on_one_side=([], {"specificity": {"B": [9, 2]}}, {}, {"B": (9, 2)}),
    a_known_specificity=([report(size=(20, NAN))], {"specificity": {"A": [9, 2]}}, {"A": (0.5, 0.5)}, {}),
    known_in_one_study_only=([report(), sample()], {}, {"A": (0.5, 0.5)}, {"A": (0.5, 0.5)}),
    all_known=([report()], {}, {}, {}),
)
def test_only_the_priors_that_were_used_are_stated(tables, priors, sensitivity, specificity):
    used = [
        [methods.BetaPrior(test, *beta) for test, beta in own.items()] for own in (sensitivity, specificity)
    ]
    assert said(methods.AccuracyPriors, *tables, tests="B", priors=priors) == [
        methods.AccuracyPriors(*used)
    ] * any(used)


@cases(
    "tests, priors, stated",
    one_marker=("M1 M2", {}, None),
    a_pair=("A B", {}, []),
    weights_of_one_status=("A B", {"healthy": WEIGHTS}, [methods.JointPrior("healthy", ("A", "B"), WEIGHTS)]),
    weights_of_other_tests=("C D", {"tests": ["A", "B"], "healthy": WEIGHTS}, []),
)
def test_joint_results_are_stated_for_different_markers(tests, priors, stated):
    found = said(methods.JointResults, sample(tests), tests="A B", priors=priors)
    assert found == ([] if stated is None else [methods.JointResults(stated)])


@cases("table, stated", known=(report(), False), half_known=(report(size=(20, NAN)), True))
def test_limits_of_ratios_are_stated_unless_everything_is_known(table, stated):
    assert len(said(methods.LikelihoodRatios, table)) == stated


@pytest.mark.parametrize(
    ("used", "expected"),
    [
        (["counts"], [methods.McNemarTest(False)]),
        (["effective counts"], [methods.McNemarTest(True)]),
        (["discordant verified"], [methods.McNemarTestWithFittedLimits()]),
        (["missing at random"], [methods.WaldTest()]),
        (["imperfect reference"], [methods.WaldTest()]),
        (["areas", "counts"], [methods.McNemarTest(False), methods.DeLongTest()]),
        (["areas without limits"], []),
    ],
    ids=str,
)
def test_a_comparison_is_stated_if_it_gave_a_difference(used, expected):
    empty = [Difference("s", "A", "B", "sensitivity", method=method) for method in used]
    assert list(statements.comparisons([one._replace(difference=0.0) for one in empty])) == expected
    assert not list(statements.comparisons(empty))


def curve(marker, **more):
    return Curve("s", marker, [], ([], [], []), **more)


@cases(
    "curves, expected",
    not_drawn=([Curve("s", "M", [])], []),
    verified=(
        [curve("M", for_verification=True)],
        [methods.AreaUnderCurve(["M"], False), methods.CurveWithPartialVerification()],
    ),
    one_of_each=(
        [curve("M", for_verification=True), curve("N", for_reference=True), Curve("s", "O", [])],
        [
            methods.AreaUnderCurve(["M", "N"], True),
            methods.CurveWithPartialVerification(),
            methods.CurveWithImperfectReference(),
        ],
    ),
)
def test_only_drawn_curves_are_stated(curves, expected):
    found = statements.curves_and_cutoffs(curves, Evidence(chosen=[chosen()]))
    assert list(found) == [*expected, methods.ChosenCutoffs([("M1", "a rule")])]


@cases(
    "filled, tables, expected",
    nothing=([], [survey("A B")], []),
    weighted_pairs=(
        ["agreement"],
        [survey("A B", sampling="weights"), survey("A")],
        [methods.Agreement(True)],
    ),
    some_weighted=(
        ["agreement"],
        [survey("A B", sampling="weights"), survey("A B")],
        [methods.Agreement(False)],
    ),
    odds_only=(
        ["association"],
        [Exposure("s", "", "case-control", 1, 1, 1, 1)],
        [methods.Association(False)],
    ),
    some_risks=(
        ["association"],
        [Exposure("s", "", design, 1, 1, 1, 1) for design in ("case-control", "unstated")],
        [methods.Association(True)],
    ),
    precision=(["precision"], [], [methods.Precision()]),
)
def test_a_table_is_stated_if_it_has_rows(filled, tables, expected):
    assert list(statements.other_tables(filled, inputs(*tables).evidence)) == expected


def test_only_what_was_pooled_is_stated_as_a_meta_analysis():
    fits = [
        SimpleNamespace(test=test, stratum="men", sampler=sampler, counts=SimpleNamespace(studies=3))
        for test, sampler in (("A", "importance sampling"), ("B", None), ("M1", "importance sampling"))
    ]
    prior, markers = (
        PoolingPrior(mean_sd=5, spread=2),
        [PooledMarker("A", False, "men", 3), PooledMarker("M", True, "men", 3)],
    )
    assert list(statements.meta_analyses(fits, prior, panel("A B M1"))) == [
        BivariateModel(markers, ["importance sampling"], 5, 2)
    ]
    assert not list(statements.meta_analyses(fits[1:2], prior, panel("B")))


def test_homogeneity_of_grades_is_not_stated_as_that_of_proportions():
    tables = grades([2, 8], [6, 4]), grades([3, 7], [6, 2], study="t")
    assert said(HomogeneityTests, *tables) == [HomogeneityTests(["grades"])]
    assert not said(HomogeneityTests, tables[0])


def test_the_handling_of_the_data_is_stated_as_it_was_set():
    kinds = methods.InconclusiveResults, methods.Strata
    assert said(kinds, indeterminate="exclude") == [methods.InconclusiveResults("exclude")]
    assert said(kinds, by=["sex"]) == [methods.Strata(["sex"])]
