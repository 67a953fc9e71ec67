"""Tests that err together in a latent class model, on the expected counts of a known truth."""

from itertools import product

import numpy as np
import pytest
from helpers import analyse, row, rows
from pytest import approx

from screening.analysis.accuracy import mixtures
from screening.analysis.accuracy.latent_class import dependence_search, dependent_groups, goodness_of_fit
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior
from screening.problems import InputError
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


def warned(found):
    return " ".join(found["problems"].message)


@pytest.fixture(scope="module")
def mended():
    losses = {"false_negative": 10, "false_positive": 3}
    scenario = {"prevalence": 0.1, "tests": ["A", "C"], "losses": losses, "dependence": 0.3}
    return herd(5, [["C", "A"]], pair=(0, 2), scenarios={"s": scenario})


# The positive rates of A AND C, by status: the product of theirs, plus the covariance.
BOTH = 0.8 * 0.9 + 0.05, 0.1 * 0.05 + 0.03


@pytest.mark.parametrize("method", ["classical", "posterior"])
def test_the_truth_is_recovered_and_reaches_predictive_values(mended, method):
    assert row(mended["prevalence"], method=method).estimate == approx(0.3, abs=0.002)
    found = rows(mended["accuracy"], method=method, measure="sensitivity")
    assert list(found.estimate[:5]) == approx(POSITIVE[:5, 0], abs=0.003)
    assert row(found, test="A AND C").estimate == approx(BOTH[0], abs=0.003)
    ppv = row(mended["predictive_values"], scenario="s", test="A AND C", method=method, measure="ppv")
    assert ppv.estimate == approx(BOTH[0] / (BOTH[0] + 9 * BOTH[1]), abs=0.005)


def test_a_scenario_has_the_dependence_and_says_so(mended):
    rule = row(mended["ranking"], strategy="A AND C")
    assert [rule.sensitivity, 1 - rule.specificity] == approx(BOTH, abs=0.003)
    assert "A + C may err together. All other pairs of tests are assumed" in row(mended["scenarios"]).note
    assert "on 18 degrees of freedom" in mended["accuracy"].note[0]
    assert (
        "`latent_class: {dependent: [[A, B]]}`"
        in row(mended["problems"], column="scenarios.s.dependence").message
    )


def test_a_poor_fit_names_the_line_that_mends_it():
    assert "say `latent_class: {dependent: [[B, D]]}`" in warned(herd(5, [], pair=(1, 3)))


def test_two_groups_in_one_population_are_not_identified(monkeypatch):
    monkeypatch.setattr(chains, "_LONGEST", 80)  # they would never agree
    found = herd(4, [["A", "B"], ["C", "D"]])
    assert set(found["accuracy"].method) == {"posterior"} and "do not identify" in warned(found)


@pytest.mark.parametrize(
    ("tests", "dependent", "more", "words"),
    [
        (3, [["A", "B"]], {}, "9 unknowns, 7 degrees of freedom.*fewer dependent tests"),
        (4, [["A", "X"]], {}, 'There is no test "X"'),
        (4, [["A", "B"], ["B", "C"]], {}, '"B" is in two groups'),
        (4, [["A", "A"]], {}, "two or more different tests"),
        (4, ["A", "B"], {}, "brackets of its own"),
        (4, [["A", "B"]], {"trial": ONE}, "A study measured A"),
    ],
)
def test_groups_that_cannot_be_fitted_are_refused(tests, dependent, more, words):
    with pytest.raises(InputError, match=words):
        herd(tests, dependent, more=more)


@pytest.mark.parametrize("stated", [False, {"dependent": [["A", "B"]]}])
def test_the_key_warns_where_there_is_no_model(stated):
    assert "This has no effect" in warned(analyse(ONE + "\nB,70,5,30,95", latent_class=stated))


def test_groups_without_their_key_are_shown_the_form():
    with pytest.raises(InputError, match="Give false, or groups"):
        analyse(ONE, latent_class=[["A", "B"]])


def test_priors_on_single_tests_are_said_to_limit_the_dependence():
    panel = Panel({"A": "A", "B": "B"})
    assert not list(dependent_groups.prior_warnings([("A", "B")], Prior(Priors(), panel, ())))
    (said,) = dependent_groups.prior_warnings([("A", "B")], Prior(Priors(sensitivity=(8, 2)), panel, ()))
    assert "towards independence, with the weight of 10 people" in said.message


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


def test_the_gain_of_the_true_pair_is_all_of_the_deviance():
    model, best = independent_fit(5, [0.2, 0.5])
    deviance, _ = mixtures.deviance(model, best)
    assert merging.gains(model, best, [(0, 1)])[0, 1] == approx(deviance, abs=0.05)


def test_four_tests_leave_two_pairs_that_the_data_cannot_tell_apart():
    said = advice(4, [0.3], covariance=(0.02, 0.01))
    assert "[[A, B]]}` or `latent_class: {dependent: [[C, D]]}`. The data cannot choose" in said


def test_the_pair_is_found_among_many_tests_and_populations(monkeypatch):
    monkeypatch.setattr(merging, "_ROWS_IN_ALL", 1)
    assert "Letting D and G err" in advice(7, np.linspace(0.1, 0.6, 20), pair=(3, 6))


def test_no_pair_is_named_without_cause_or_if_a_study_measured_it():
    assert advice(5, [0.3], covariance=(0, 0)).startswith("No dependence")
    assert "[A" not in advice(5, [0.3], studied="A")
