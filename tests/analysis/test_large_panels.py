"""Many tests and many cut-offs: the limits, and work that grows no faster than the answer."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from decisions import random_decision
from diagnostics import only, refused
from helpers import analyse, row
from pytest import approx

from screening.analysis import size_limits as sizes
from screening.analysis.accuracy import stage as accuracy_stage
from screening.analysis.prevalence import predictive_values, shrunk_prior
from screening.analysis.priors import Prior
from screening.analysis.ranking import stage as ranking_stage
from screening.analysis.rules import regions, validation
from screening.messages.checks import TooManyPatterns, TooManyStrategies, TooManyTests
from screening.messages.reading.across_files import TooManyCutoffs, TooManyTestPairs, TooManyTestsInStudy
from screening.reading import size_limits
from screening.stats.decision import information, lattice, trees
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block, JointPosterior

DECIDE = {"prevalence": 0.2, "losses": {"false_negative": 100, "false_positive": 30}}
TOO_MANY_PATTERNS = TooManyPatterns(181**2, sizes.MOST_RESULTS // 360, "M0", 180)


def panel(markers, cuts=0, key="cutoffs", people=120):
    """A list of people, and the settings that name its tests."""
    rng, names = np.random.default_rng(0), [f"M{i}" for i in range(markers)]
    diseased = np.arange(people) % 2
    levels = ((rng.random((people, markers)) + 0.4 * diseased[:, None]) / 1.4 * (max(cuts, 1) + 1)).astype(
        int
    )
    settings = {"columns": {"tests": names}}
    if cuts:
        settings[key] = {name: [str(level) for level in range(key == "cutoffs", cuts + 1)] for name in names}
    return pd.DataFrame(levels, columns=names).assign(reference=diseased), settings


@pytest.fixture
def no_analysis(monkeypatch):
    def fit(inputs):
        raise AssertionError("It was accepted.")

    monkeypatch.setattr(accuracy_stage, "fit", fit)


@pytest.mark.parametrize(
    ("shape", "scenario", "cause", "key"),
    [
        ((251, 0), None, TooManyTestsInStudy("study", 251, 250), None),
        ((2, 448), None, TooManyTestPairs("study", 200_704, 200_000, "M0", 448), None),
        ((1, 2001), None, TooManyCutoffs(2001, 2000, "cutoffs", "M0"), None),
        ((1, 2001, "grades"), None, TooManyCutoffs(2001, 2000, "grades", "M0"), None),
        ((2, 180), DECIDE, TOO_MANY_PATTERNS, "scenarios.s"),
        ((2, 180, "grades"), {"prevalence": 0.2}, TOO_MANY_PATTERNS, "scenarios.s"),
        ((16, 0), DECIDE, TooManyTests(16, 15), "scenarios.s"),
        (
            (2, 0),
            DECIDE | {"strategies": {f"own {i}": "M0" for i in range(501)}},
            TooManyStrategies(501, 500),
            "scenarios.s.strategies",
        ),
    ],
)
def test_too_much_is_refused_before_any_analysis(no_analysis, shape, scenario, cause, key):
    table, settings = panel(*shape)
    with refused(type(cause), **cause.parameters) as raised:
        analyse(table, **settings, scenarios={"s": scenario} if scenario else {})
    assert only(raised, type(cause)).column == key


@pytest.mark.parametrize(
    ("shape", "scenario"),
    [((250, 0), None), ((2, 447), None), ((2, 160), DECIDE), ((2, 180), DECIDE | {"tests": ["M1"]})],
)
def test_just_less_is_accepted(no_analysis, shape, scenario):
    table, settings = panel(*shape)
    with pytest.raises(AssertionError, match="accepted"):
        analyse(table, **settings, scenarios={"s": scenario} if scenario else {})


def test_the_limit_on_tests_holds_without_a_reference_and_for_curves_alone(no_analysis, monkeypatch):
    monkeypatch.setattr(size_limits, "TESTS_TOGETHER", 3)
    table, settings = panel(4)
    with refused(TooManyTestsInStudy, tests=4, limit=3):
        analyse(table.drop(columns="reference"), **settings)
    with refused(TooManyTestsInStudy, tests=4, limit=3):
        analyse(table, **settings, cutoffs={name: [] for name in settings["columns"]["tests"]})


def test_a_test_without_cases_does_not_count_against_a_scenario(no_analysis):
    table, settings = panel(sizes.MOST_TESTS + 1)
    table["M0"] = table["M0"].astype("Int64").mask(table.reference == 1)
    with pytest.raises(AssertionError, match="accepted"):
        analyse(table, **settings, scenarios={"s": DECIDE})


def test_pairs_share_the_work_on_their_prior_but_keep_their_own(monkeypatch):
    calls, weights = [], Prior._weights
    monkeypatch.setattr(Prior, "_weights", lambda *given: calls.append(1) or weights(*given))
    table, settings = panel(9)
    found = analyse(table, **settings, priors={"sensitivity": {"M8": [0.9, 0.1]}})["accuracy"]
    assert len(calls) < 12
    cases = table[table.reference == 1]
    for other, share in (("M1", 0.5), ("M8", 0.9)):
        both = row(found, test=f"M0 AND {other}", measure="sensitivity", method="posterior")
        assert both.estimate == approx(((cases.M0 & cases[other]).sum() + 0.5 * share) / (len(cases) + 1))


def test_predictive_values_are_the_same_in_batches(monkeypatch):
    table, settings = panel(2, 2)
    settings["scenarios"] = {"s": {"prevalence": 0.2}}
    whole = analyse(table, **settings)["predictive_values"]
    monkeypatch.setattr(predictive_values, "_VERDICTS_AT_ONCE", 9 * 5)
    pd.testing.assert_frame_equal(analyse(table, **settings)["predictive_values"], whole, rtol=1e-12)


def test_the_value_of_information_copies_few_strategies_at_once(monkeypatch):
    monkeypatch.setattr(information, "_STRATEGIES_AT_ONCE", 4)
    decision = random_decision(0, (1, 1))
    block = Block(decision.tests, decision.results, decision.cells, np.full(2, 20.0))
    posterior, strategies = JointPosterior((block,), Beta.from_shapes([5], [15])), decision.untested() * 30
    simulation = information.simulate(decision, posterior, strategies, [], np.random.default_rng(0))
    tracemalloc.start()
    information.values(simulation, np.arange(60), simulation.total.mean(axis=0), posterior)
    information.probability_best(simulation.total)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < simulation.total.nbytes


def test_a_pool_is_drawn_only_when_it_is_read_and_then_once(monkeypatch):
    calls = []
    monkeypatch.setattr(shrunk_prior, "_shrunk_draws", lambda *given: calls.append(1))
    table, settings = panel(3)
    analyse(table, **settings, scenarios={"s": {"prevalence": 0.2}})
    assert not calls
    block = Block.single("A", Beta.from_shapes([3, 4], [1, 1]))
    deferred = pickle.loads(pickle.dumps(replace(block, draws=block.mean[None].copy)))
    assert deferred.draws is deferred.draws
    assert (deferred.draws == block.mean).all()


@pytest.mark.parametrize("cuts", [(1,) * 7, (2, 1, 3, 1), (1, 3, 2)])
@pytest.mark.parametrize("incomplete", [False, True])
def test_a_lattice_in_rows_gives_the_same_tree(monkeypatch, cuts, incomplete):
    decision = random_decision(3, cuts, actions=3)
    if incomplete:
        other = decision.cells.copy()
        other[:, :2] += [0.1, -0.1]
        decision = replace(decision, maxima=np.array([decision.cells, other]))
    monkeypatch.setattr(trees, "_STATES_UNSPLIT", np.inf)
    whole = trees.Lattice(decision).solve(decision).protocol
    monkeypatch.setattr(trees, "_STATES_UNSPLIT", 0)
    monkeypatch.setattr(trees, "_STATES_AT_ONCE", 200)
    monkeypatch.setattr(lattice, "_FEW_PRODUCTS", 0)
    in_rows = trees.Lattice(decision).solve(decision).protocol
    assert (whole.path[:, 1] >= 0).any()
    assert (in_rows.path == whole.path).all()
    assert (in_rows.end_by_cell == whole.end_by_cell).all()


def test_threads_change_no_table(monkeypatch):
    table, settings = panel(2)
    settings["scenarios"] = {"s": DECIDE | {"costs": {"M0": 1, "M1": 2}}}
    alone = analyse(table, **settings)
    for module in (regions, validation, ranking_stage):
        monkeypatch.setattr(module, "worth_threads", lambda states: True)
    threaded = analyse(table, **settings)
    for name in ("ranking", "regions", "robustness", "limits", "information"):
        pd.testing.assert_frame_equal(threaded[name], alone[name], check_exact=True)
