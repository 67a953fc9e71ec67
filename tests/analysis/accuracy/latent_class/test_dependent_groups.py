"""Tests that err together in a latent class model, on the expected counts of a known truth."""

from itertools import product

import numpy as np
import pytest
from diagnostics import kinds, notes, only, refused
from helpers import analyse, row, rows
from pytest import approx

from screening.analysis.accuracy import mixtures
from screening.analysis.accuracy.latent_class import dependence_search, dependent_groups, goodness_of_fit
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior
from screening.messages.accuracy import latent_class as messages
from screening.messages.accuracy import latent_groups
from screening.messages.checks import UnknownTest
from screening.messages.prevalence.scenarios import DependenceUnused
from screening.messages.settings import DependentGroupsMisplaced
from screening.settings import LatentClass, Priors
from screening.stats.mixture import chains, merging
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

POSITIVE = np.array([[0.8, 0.1], [0.7, 0.15], [0.9, 0.05], [0.85, 0.1], *[[0.75, 0.08]] * 6])  # by status
ONE = "test,tp,fp,fn,tn\nA,80,10,20,90"


def truth(tests, prevalence, pair=(0, 1), covariance=(0.08, 0.05)):
    """Each pattern of results, and its chance."""
    signs = np.array(list(product([1, 0], repeat=tests)))
    chances = np.where(signs[:, :, None], POSITIVE[:tests], 1 - POSITIVE[:tests])
    alike = np.where(signs[:, pair[0]] == signs[:, pair[1]], 1, -1)
    joint = chances[:, pair].prod(axis=1) + np.outer(alike, covariance)
    return signs, joint * np.delete(chances, pair, axis=1).prod(axis=1) @ [prevalence, 1 - prevalence]


def herd(tests, dependent, pair=(0, 1), more=(), **settings):
    names = list("ABCDE"[:tests])
    signs, chances = truth(tests, 0.3, pair, (0.05, 0.03))
    lines = [",".join(map(str, [*own, round(2e4 * p)])) for own, p in zip(signs, chances, strict=True)]
    tables = {"herd": "\n".join([",".join([*names, "count"]), *lines]), **dict(more)}
    return analyse(tables, latent_class={"dependent": dependent}, **settings)


@pytest.fixture(scope="module")
def fitted():
    losses = {"false_negative": 10, "false_positive": 3}
    scenario = {"prevalence": 0.1, "tests": ["A", "C"], "losses": losses, "dependence": 0.3}
    return herd(5, [["C", "A"]], pair=(0, 2), scenarios={"s": scenario})


# The positive rates of A AND C, by status: the product of theirs, plus the covariance.
BOTH = 0.8 * 0.9 + 0.05, 0.1 * 0.05 + 0.03


@pytest.mark.parametrize("method", ["classical", "posterior"])
def test_the_truth_is_recovered_and_reaches_predictive_values(fitted, method):
    assert row(fitted["prevalence"], method=method).estimate == approx(0.3, abs=0.002)
    found = rows(fitted["accuracy"], method=method, measure="sensitivity")
    assert list(found.estimate[:5]) == approx(POSITIVE[:5, 0], abs=0.003)
    assert row(found, test="A AND C").estimate == approx(BOTH[0], abs=0.003)
    ppv = row(fitted["predictive_values"], scenario="s", test="A AND C", method=method, measure="ppv")
    assert ppv.estimate == approx(BOTH[0] / (BOTH[0] + 9 * BOTH[1]), abs=0.005)


def test_a_scenario_has_the_dependence_and_says_so(fitted):
    rule = row(fitted["ranking"], strategy="A AND C")
    assert [rule.sensitivity, 1 - rule.specificity] == approx(BOTH, abs=0.003)
    (assumed,) = notes(fitted, "scenarios", messages.LatentClassAssumption)
    assert assumed.groups == (("A", "C"), ("B",), ("D",), ("E",))
    (fit,) = notes(fitted, "accuracy", messages.AdequateFit)
    assert fit.test.degrees_of_freedom == 18
    unused = only(fitted, DependenceUnused)
    assert unused.column == "scenarios.s.dependence" and unused.cause.latent_class


def test_a_poor_fit_names_the_groups_that_would_improve_it():
    (remedy,) = only(herd(5, [], pair=(1, 3)), messages.PoorFit).remarks
    assert remedy.candidates == ((["B", "D"], [["B", "D"]]),)


def test_two_groups_in_one_population_are_not_identified(monkeypatch):
    monkeypatch.setattr(chains, "_LONGEST", 80)  # they would never agree
    found = herd(4, [["A", "B"], ["C", "D"]])
    assert set(found["accuracy"].method) == {"posterior"}
    assert messages.LatentClassRestsOnPriors in kinds(found)


@pytest.mark.parametrize(
    ("tests", "dependent", "more", "kind", "parameters"),
    [
        (
            3,
            [["A", "B"]],
            {},
            messages.LatentClassNotIdentified,
            {"unknowns": 9, "degrees_of_freedom": 7, "has_dependent_groups": True},
        ),
        (4, [["A", "X"]], {}, UnknownTest, {"name": "X"}),
        (4, [["A", "B"], ["B", "C"]], {}, latent_groups.GroupsOverlap, {"test": "B"}),
        (4, [["A", "A"]], {}, latent_groups.GroupTooSmall, {"group": ("A", "A")}),
        (4, [["A", "B"]], {"trial": ONE}, latent_groups.StudiedTestInGroup, {"tests": ("A",)}),
    ],
)
def test_groups_that_cannot_be_fitted_are_refused(tests, dependent, more, kind, parameters):
    with refused(kind, **parameters):
        herd(tests, dependent, more=more)


def test_a_group_needs_brackets_of_its_own():
    with refused(DependentGroupsMisplaced, lacking="brackets"):
        herd(4, ["A", "B"])


@pytest.mark.parametrize(
    ("stated", "kind"),
    [
        (False, latent_groups.NoLatentModelToSwitchOff),
        ({"dependent": [["A", "B"]]}, latent_groups.GroupNotUsed),
    ],
)
def test_the_key_warns_where_there_is_no_model(stated, kind):
    assert kind in kinds(analyse(ONE + "\nB,70,5,30,95", latent_class=stated))


def test_groups_without_their_key_are_shown_the_form():
    with refused(DependentGroupsMisplaced, lacking="key"):
        analyse(ONE, latent_class=[["A", "B"]])


def test_priors_on_single_tests_are_said_to_limit_the_dependence():
    panel = Panel({"A": "A", "B": "B"})
    assert not list(dependent_groups.prior_warnings([("A", "B")], Prior(Priors(), panel, ())))
    (warning,) = dependent_groups.prior_warnings([("A", "B")], Prior(Priors(sensitivity=(8, 2)), panel, ()))
    assert warning.cause.tests == ("A", "B") and warning.cause.weight == approx(10)


def test_a_cut_off_brings_its_whole_test_into_the_group():
    panel = Panel({"X >= 1": "X", "X >= 2": "X", "B": "B", "C": "C"})
    (group,) = dependent_groups.named(LatentClass(dependent=[["C", "X >= 2"]]), panel)
    assert group == ("X >= 1", "X >= 2", "C")
    assert list(goodness_of_fit._first_cut_offs(panel.cells(group))) == [True, False, True]


def independent_fit(tests, prevalences, **options):
    signs, chances = zip(*(truth(tests, p, **options) for p in prevalences), strict=True)
    people = 2e4 * np.concatenate(chances) / len(prevalences)
    population = np.arange(len(prevalences)).repeat(2**tests)
    seen = Observations(population, np.vstack(signs), np.ones((len(people), 2), bool), people)
    model = Mixture([np.array([[True], [False]])] * tests, seen)
    cells = np.stack([POSITIVE[:tests], 1 - POSITIVE[:tests]], axis=1).reshape(-1, 2, 1)
    return model, model.maximise(Parameters(np.array(prevalences)[:, None], cells), cycles=30)


def advice(tests, prevalences, studied="", **options):
    names = "ABCDEFGHIJ"[:tests]
    model, best = independent_fit(tests, prevalences, **options)
    panel = Panel({name: name for name in names})
    return dependence_search.advice(model, best, [(name,) for name in names], set(studied), [], panel)


def suggested(found):
    """The values of `latent_class.dependent` that the advice names."""
    return [one.groups for one in found.candidates] if isinstance(found, messages.DependenceFound) else []


def test_the_gain_of_the_true_pair_is_all_of_the_deviance():
    model, best = independent_fit(5, [0.2, 0.5])
    deviance, _ = mixtures.deviance(model, best)
    assert merging.deviance_reductions(model, best, [(0, 1)])[0, 1] == approx(deviance, abs=0.05)


def test_four_tests_leave_two_pairs_that_the_data_cannot_tell_apart():
    assert suggested(advice(4, [0.3], covariance=(0.02, 0.01))) == [[["A", "B"]], [["C", "D"]]]


def test_the_pair_is_found_among_many_tests_and_populations(monkeypatch):
    monkeypatch.setattr(merging, "_ROWS_IN_ALL", 1)
    assert suggested(advice(7, np.linspace(0.1, 0.6, 20), pair=(3, 6))) == [[["D", "G"]]]


def test_no_pair_is_named_without_cause_or_if_a_study_measured_it():
    assert advice(5, [0.3], covariance=(0, 0)) == messages.NoDependenceFound()
    assert not any("A" in group for groups in suggested(advice(5, [0.3], studied="A")) for group in groups)
