"""`robustness` and `dependence`, against enumeration and the multivariate normal distribution."""

import itertools

import numpy as np
import pandas as pd
import pytest
from diagnostics import notes
from helpers import PAIR, analyse, checks, row, rows
from pytest import approx
from report.worked import RULES
from scipy import integrate, special, stats

import screening
from screening.analysis.ranking import robustness
from screening.messages.accuracy.joint import AssumesConditionalIndependence
from screening.messages.decisions import robustness as messages
from screening.messages.decisions.strategies import DecisionTree
from screening.messages.prevalence import scenarios

TWO = "study,test,tp,fp,fn,tn\ns,A,18,10,2,90\ns,B,17,7,3,93"
KNOWN = "test,sensitivity,specificity\nA,0.92,0.9\nB,0.88,0.93\nC,0.8,0.97"
COUNTS = np.array([[[18, 2], [10, 90]], [[17, 3], [7, 93]]])  # test × status × result
LOSSES = {"false_negative": 100, "false_positive": 60}
CLINIC = {"prevalence": 0.1, "losses": LOSSES, "costs": {"A": 0.5, "B": 1}}


def run(tables, settings=None, **changes):
    clinic = {key: value for key, value in (CLINIC | changes).items() if value is not None}
    return analyse(tables, design="case-control", scenarios={"clinic": clinic}, **settings or {})


def rates(prior=0.5):
    return (COUNTS[..., 0] + prior) / (COUNTS.sum(axis=2) + 2 * prior)


def both(a, b, rho):
    return stats.multivariate_normal([0, 0], [[1, rho], [rho, 1]]).cdf(special.ndtri([a, b]))


def losses(p=0.1, miss=100, alarm=60, a=0.5, b=1, rho=0, positive=None):
    first, second = rates() if positive is None else positive
    joint = np.array([both(x, y, rho) for x, y in zip(first, second, strict=True)])
    diseased, healthy = np.column_stack([joint, first - joint, second - joint, 1 - first - second + joint])
    found = {}
    for name, (treated, gives_a, gives_b) in RULES.items():
        cost = a * gives_a + b * gives_b
        found[name] = p * diseased @ (miss * (1 - treated) + cost) + (1 - p) * healthy @ (
            alarm * treated + cost
        )
    return found


def elsewhere(rate):
    return integrate.quad(lambda z: special.expit(special.logit(rate) + z / 2) * stats.norm.pdf(z), -9, 9)[0]


@pytest.fixture(scope="module")
def wanted():
    return {
        ("prevalence", "low", messages.OtherPrevalence(1 / 19)): losses(p=1 / 19),
        ("prevalence", "high", messages.OtherPrevalence(2 / 11)): losses(p=2 / 11),
        ("false_negative", "low", messages.OtherLoss("false_negative", 50, None)): losses(miss=50),
        ("false_negative", "high", messages.OtherLoss("false_negative", 200, None)): losses(miss=200),
        ("false_positive", "low", messages.OtherLoss("false_positive", 30, None)): losses(alarm=30),
        ("false_positive", "high", messages.OtherLoss("false_positive", 120, None)): losses(alarm=120),
        ("dependence", "0.5", messages.OtherDependence(0.5)): losses(rho=0.5),
        ("prior", "uniform", messages.UniformPrior()): losses(positive=rates(1)),
        ("setting", "another", messages.OtherSetting()): losses(positive=np.vectorize(elsewhere)(rates())),
        ("cost of A", "low", messages.OtherCost("A", 0.25, None)): losses(a=0.25),
        ("cost of A", "high", messages.OtherCost("A", 1, None)): losses(a=1),
        ("cost of B", "low", messages.OtherCost("B", 0.5, None)): losses(b=0.5),
        ("cost of B", "high", messages.OtherCost("B", 2, None)): losses(b=2),
    }


@pytest.fixture(scope="module")
def two():
    return run(TWO, losses=LOSSES)


@checks("robustness", "scenario study assumption alternative change strategy total_loss regret within_budget")
def test_every_alternative_against_enumeration(two, wanted):
    table = rows(two["robustness"], scenario="clinic", study="s", within_budget=True)
    changes = [(assumption, alternative, str(change)) for assumption, alternative, change in wanted]
    assert list(zip(table.assumption, table.alternative, table.change, strict=True)) == changes
    assert list(table.strategy) == [min(loss, key=loss.get) for loss in wanted.values()]
    assert list(table.total_loss) == approx([loss["A AND B"] for loss in wanted.values()], rel=1e-5)
    regrets = [loss["A AND B"] - min(loss.values()) for loss in wanted.values()]
    assert list(table.regret) == approx(regrets, rel=1e-5, abs=0)


@pytest.fixture(scope="module")
def three():
    costs, stated = {"A": 1, "B": 2.5, "C": 4}, {"false_negative": 1000, "false_positive": 300}
    return run(KNOWN, prevalence=0.03, losses=stated, costs=costs, adaptive=False)


@checks("robustness", "overturns note")
def test_a_regret_matters_from_a_twentieth_of_the_benefit(three):
    table, best = three["robustness"], row(three["ranking"], recommended=True)
    assert list(table.overturns) == list(table.regret > 0.05 * best.inb)
    assert row(table, assumption="prior").note == str(messages.UniformPriorMovesNothing())


@pytest.fixture(scope="module")
def caution(three):
    (found,) = notes(three, "scenarios", messages.AdviceWouldChange)
    return found


@checks("scenarios", "caution")
def test_the_advice_names_what_matters_worst_first(three, caution):
    assert three["scenarios"].caution[0] == str(caution) and len(caution.reversals) == 5
    changes, challengers, regrets = zip(*caution.reversals[:3], strict=True)
    assert changes[:2] == (messages.OtherDependence(0.5), messages.OtherCost("B", 5, None))
    assert changes[2].prevalence == approx(0.0152, abs=5e-5)
    assert challengers == ("A AND B AND C", "A AND B", "A AND B")
    assert [regret.amount for regret in regrets] == approx([5.31, 2.03, 2.02], abs=0.005)


def test_a_tree_is_held_fixed_and_another_may_beat_it():
    actions = {"wait": (100, 0), "watch": (40, 5), "operate": (0, 40)}
    stated = {name: {"diseased": d, "healthy": h} for name, (d, h) in actions.items()}
    found = run(PAIR, losses=None, actions=stated)
    assert found["scenarios"].strategy[0] == "adaptive"
    changed = row(found["robustness"], assumption="watch if healthy", alternative="high")
    watched = 0.9 * row(found["actions"], action="watch").share_healthy
    assert changed.total_loss == approx(found["ranking"].total_loss[0] + 5 * watched) and watched > 0
    afresh = run(PAIR, losses=None, actions=stated | {"watch": {"diseased": 40, "healthy": 10}})
    assert changed.total_loss - changed.regret == approx(afresh["ranking"].total_loss[0])
    beaten = rows(found["robustness"], strategy="adaptive").query("regret > 0")
    assert changed.regret > 0 and set(beaten.note) == {
        str(messages.BestHasOtherSteps(DecisionTree(another=True)))
    }


def test_when_the_trees_run_out_the_note_says_so(monkeypatch):
    exact = run(KNOWN)["robustness"]
    monkeypatch.setattr(robustness, "_STATES_FOR_TREES", 2 * 3**3)
    bounded = run(KNOWN)["robustness"]
    assert list(bounded.note.fillna("").str.contains(str(messages.NoNewTree()))[:4]) == [
        False,
        False,
        True,
        True,
    ]
    assert (bounded.regret <= exact.regret + 1e-9).all()


def test_the_budget_binds_the_best_and_may_rule_out_the_advice():
    found = run(TWO, budget=0.8, adaptive=False)
    dear = row(found["robustness"], assumption="cost of A", alternative="high")
    assert (dear.strategy, dear.within_budget) == ("treat none", False)
    assert dear.regret == approx(losses(a=1)["A AND B"] - 10)
    caution = messages.BudgetAtRisk([messages.OtherCost("A", 1, None), messages.OtherCost("B", 2, None)])
    assert caution in notes(found, "scenarios") and str(caution) in found["scenarios"].caution[0]


def test_a_threshold_stands_for_its_amount(two):
    found = run(TWO, losses={"false_negative": 100}, threshold=60 / 160)
    pd.testing.assert_frame_equal(found["robustness"], two["robustness"])
    treatment = {"qaly_gain": 11, "cost": 10, "willingness_to_pay": 10}
    table = run(TWO, losses=None, treatment=treatment, threshold=60 / 160)["robustness"]
    doubled = {
        "qaly_gain": (210, 60),
        "qaly_loss": (100, 110),
        "cost": (90, 70),
        "willingness_to_pay": (210, 110),
    }
    for key, (miss, alarm) in doubled.items():
        found = row(table, assumption=key, alternative="high")
        assert found.total_loss == approx(losses(miss=miss, alarm=alarm)["A AND B"])


def test_a_threshold_never_stands_for_a_treatment_that_does_the_healthy_good():
    treatment = {"qaly_gain": 20, "cost": 100, "willingness_to_pay": 10}
    table = run(TWO, losses=None, treatment=treatment, threshold=60 / 160)["robustness"]
    assert "qaly_loss" not in set(table.assumption)
    doubled = row(table, assumption="willingness_to_pay", alternative="high")
    assert doubled.total_loss == approx(losses(miss=300, alarm=180)["A AND B"])


def test_a_constant_in_every_loss_and_the_seed_change_nothing(two):
    shifted = {"false_negative": 1100, "false_positive": 1060, "true_positive": 1000, "true_negative": 1000}
    table = run(TWO, {"seed": 5}, losses=shifted)["robustness"]
    assert list(table.regret) == approx(list(two["robustness"].regret), abs=1e-9)
    assert list(table.overturns) == list(two["robustness"].overturns)


def test_a_constant_in_every_loss_makes_no_tie():
    shifted = {
        "false_negative": 1e7 + 100,
        "false_positive": 1e7 + 60,
        "true_positive": 1e7,
        "true_negative": 1e7,
    }
    twins = "test,sensitivity,specificity\nA,0.9,0.999\nB,0.9,0.999"
    found = run(twins, losses=shifted, costs={"A": 2.001, "B": 2}, adaptive=False)
    best = row(found["ranking"], recommended=True)
    assert (best.strategy, best.p_best, best.inb_lower > 0) == ("B", 1, False)


def test_advice_not_to_test_is_overturned_only_by_what_matters():
    one = "test,sensitivity,specificity\nA,1,1"
    for price, named in ((19.9, False), (15, True)):  # at twice the loss, the test saves 20 less its price
        found = run(one, costs={"A": price})
        doubled = row(found["robustness"], assumption="false_negative", alternative="high")
        assert (doubled.regret, doubled.overturns) == (approx(20 - price), named)


def test_a_useless_test_saves_exactly_nothing():
    useless = "test,sensitivity,specificity\nA,0.3,0.7\nB,0.6,0.4"
    ranking = run(useless, prevalence=0.375, costs={})["ranking"]
    assert set(ranking.inb) == set(ranking.information_value) == {0}


def test_the_library_gives_the_table_and_the_sentence():
    found = screening.ranking(accuracies={"A": (0.9, 0.9)}, **CLINIC | {"costs": {"A": 1}})
    same = run("test,sensitivity,specificity\nA,0.9,0.9", costs={"A": 1})
    (caution,) = notes(same, "scenarios", messages.AdviceWouldChange)
    assert found.caution == str(caution) and found.robustness.overturns.any()


@pytest.mark.slow
def test_dependence_reaches_the_means_the_draws_and_the_note(two):
    found = run(TWO, dependence=0.8, further_study=[50])
    ranking = found["ranking"].set_index("strategy")
    assert dict(ranking.total_loss[list(RULES)]) == approx(losses(rho=0.8), rel=1e-5)
    rng = np.random.default_rng(0)
    drawn = rng.beta(COUNTS[..., 0] + 0.5, COUNTS[..., 1] + 0.5, (300, 2, 2))
    saved = [10 - losses(rho=0.8, positive=one)["A AND B"] for one in drawn]
    limits = ranking.loc["A AND B", ["inb_lower", "inb_upper"]]
    assert list(limits) == approx(np.quantile(saved, [0.025, 0.975]), abs=0.5)
    assert limits.inb_upper < row(two["ranking"], strategy="A AND B").inb_upper - 1
    assert notes(found, "scenarios", scenarios.DependenceAssumed) == [
        scenarios.DependenceAssumed([("A",), ("B",)], 0.8)
    ]
    assert not notes(found, "scenarios", AssumesConditionalIndependence)
    assert (
        notes(found, "scenarios", scenarios.DependenceNotCrossValidated)
        and ranking.validated_loss.isna().all()
    )


@pytest.mark.slow
def test_dependence_keeps_a_measured_table_and_joins_grades():
    graded = "G,diseased,healthy\nlow,2,60\nmid,8,30\nhigh,30,10"
    tables, settings = {"pair": PAIR, "graded": graded}, {"grades": {"G": ["low", "mid", "high"]}}
    apart, joined = (run(tables, settings, dependence=rho)["post_test"] for rho in (0, 0.6))
    for status in (0, 1):
        before, after = (
            (table.share * abs(status - table.probability)).to_numpy().reshape(4, 3) / (0.1, 0.9)[status]
            for table in (apart, joined)
        )
        for axis in (0, 1):
            assert after.sum(axis) == approx(before.sum(axis))
        for pairs, grades in itertools.product((1, 3), (1, 2)):
            wanted = both(before[:pairs].sum(), before[:, :grades].sum(), 0.6)
            assert after[:pairs, :grades].sum() == approx(wanted, abs=1e-5)


def test_dependence_with_nothing_to_join_is_warned_of():
    found = run(PAIR, dependence=0.5)
    assert (
        row(found["problems"], column="scenarios.clinic.dependence").code == scenarios.DependenceUnused.code
    )
    assert "dependence" not in set(found["robustness"].assumption)
