"""Scenarios whose data are partial or unusual: what they are refused, and what they are told."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from diagnostics import refused
from helpers import PAIR
from staged import THREE, TWO, Staged, inputs_of, prevalence_of

from screening.analysis import size_limits
from screening.analysis.accuracy import stage as accuracy_stage
from screening.analysis.catalogue import Catalogue, Study
from screening.analysis.panel import Panel
from screening.analysis.prevalence import dependence, predictive_values, scenarios, usable_tests
from screening.analysis.prevalence.sources.surveys import CorrectedSurveys
from screening.evidence import Evidence, Sample, Survey
from screening.messages.notes import GuessedTests
from screening.messages.prevalence import scenarios as messages
from screening.settings import Scenario
from screening.stats.distributions.beta import Beta, floats
from screening.stats.joint_posterior import Block, JointPosterior


def lookup_of(tables, **settings):
    inputs = inputs_of(tables, **settings)
    return inputs, accuracy_stage.fit(inputs).lookup(inputs)


def known(*tests):
    return JointPosterior(
        tuple(Block.single(test, Beta.known(floats([0.9, 0.8]))) for test in tests), Beta.known(0.1)
    )


def test_the_cut_offs_of_one_marker_are_one_group():
    posterior, panel = known("M >= 1", "A", "M >= 2"), Panel({"A": "A", "M >= 1": "M", "M >= 2": "M"})
    origins = {test: Study(test) for test in posterior.tests}
    assert dependence.groups(posterior, origins, Catalogue(Evidence()), panel) == [
        ("M >= 1", "M >= 2"),
        ("A",),
    ]


def test_a_sample_joins_only_the_tests_whose_accuracy_it_gave():
    catalogue = Catalogue(Evidence(samples=[Sample("s", "", "cohort", "AB", [], [], [], [])]))
    origins, panel = {"A": Study("s"), "B": Study("other")}, Panel({"A": "A", "B": "B"})
    assert dependence.groups(known("A", "B"), origins, catalogue, panel) == [("A",), ("B",)]


def test_a_dependence_may_join_as_many_cells_as_the_limit(monkeypatch):
    monkeypatch.setattr(size_limits, "MOST_CELLS", 4)
    asked = {"s": {"prevalence": 0.1, "dependence": 0.3}}
    assert len(prevalence_of(TWO, scenarios=asked).scenarios[0].posterior.blocks) == 1
    with refused(messages.TooManyTestsForDependence):
        prevalence_of(THREE, scenarios=asked)


def test_a_dependence_takes_the_place_of_the_note_on_independence():
    independent, dependent = (set(Staged(dependence=value).scenario.notes) for value in (0, 0.3))
    assert len(independent - dependent) == 1


@pytest.mark.parametrize(
    ("guessed", "tests", "noted"), [("A", [], True), ("A", ["A"], False), ("C", [], False), ("", [], False)]
)
def test_guessed_tests_are_noted_unless_the_scenario_names_its_own(guessed, tests, noted):
    _, lookup = lookup_of({"v": TWO, "p": "test,positive,tested\nC,2,9"})
    listed = lookup.measured.catalogue.evidence.tests
    listed[:] = [test._replace(guessed=test.name == guessed) for test in listed]
    (found,), _ = scenarios.fit({"s": Scenario(prevalence=0.1, tests=tests)}, lookup, [])
    assert (GuessedTests() in found.notes) == noted


@pytest.mark.parametrize(
    ("tests", "known_tests", "usable"),
    [([], "A", True), (["A", "B"], "A", False), ([], "", False)],
    ids=["left out", "asked for", "none left"],
)
def test_in_a_stratum_latent_classes_that_are_off_are_named_as_the_reason(tests, known_tests, usable):
    lookup = SimpleNamespace(
        measured=lookup_of(TWO)[1].measured, unfitted={"B"}, has_evidence=lambda test, *_: test in known_tests
    )
    asked = Scenario(prevalence=0.1, tests=tests)
    if usable:
        found, (problem,) = usable_tests.by_stratum("s", asked, ["old"], lookup)
        assert (found, problem.cause) == ({"old": ("A",)}, messages.TestsLeftOut(["B"], None, ["old"], True))
    else:
        with refused(messages.AccuracyNeeded, strata=("old",), latent_class_off=True):
            usable_tests.by_stratum("s", asked, ["old"], lookup)


@pytest.mark.parametrize(
    ("tables", "usable"),
    [(THREE, ["A", "B", "C"]), (THREE.replace("B,", "X,"), ["A"]), (THREE.replace("A,", "X,"), [])],
)
def test_a_survey_uses_no_test_that_followed_one_without_an_accuracy(tables, usable):
    inputs, lookup = lookup_of({"v": tables, "p": "test,positive,tested\nA,2,9\nB,2,9"}, latent_class=False)
    survey = Survey("p", "", "ABC", ["-??", "+-?", "+++"], [5, 5, 5])
    assert CorrectedSurveys.from_inputs(inputs, lookup)._usable_tests(survey) == usable


def test_only_the_identified_tests_and_pairs_have_predictive_values():
    panel = Panel({"A": "A", "B": "B"})
    block = Block.counted("AB", panel.cells("AB"), np.full((2, 4), 5), np.ones((2, 4)))
    maxima = np.array([block.mean, [[0.25, 0.25, 0.5, 0], [0.25] * 4]])  # B is open after a negative A
    every = panel.combinations("AB")
    assert predictive_values._identified(block, every) == every
    assert [one.label for one in predictive_values._identified(replace(block, maxima=maxima), every)] == [
        "A",
        "A AND B",
    ]
    assert predictive_values._identified(replace(block, mean=block.mean * np.nan), every) == []


@pytest.mark.parametrize(("origin", "tests"), [("study", ["A", "B", "A AND B", "A OR B"]), ("other", ["A"])])
def test_classical_predictive_values_need_one_study_behind_a_pair(origin, tests):
    case = Staged(PAIR)
    scenario = replace(case.scenario, origins={"A": Study("study"), "B": Study(origin)})
    index = accuracy_stage.fit(case.inputs).lookup(case.inputs).classical
    (found,) = predictive_values._classical(scenario, case.panel.combinations("AB"), index, 0.95)
    assert found.tests == tests
