"""What any sound advice must obey, on random datasets."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from diagnostics import causes, notes
from helpers import analyse, row, rows
from pytest import approx

from benchmarks import advice
from screening.messages.accuracy.estimates import IdenticalTests
from screening.messages.accuracy.reference import ReferenceErrorsExplainAll, TableContradictsReference
from screening.messages.decisions.recommendation import LeadWithinSimulationError, RuleValidatesBetter
from screening.messages.prevalence.scenarios import IdenticalTestsCountOnce, IncompleteTableNotShrunk

SEEDS = range(4)
LOSSES = {"false_negative": 100, "false_positive": 30}


def study(seed, tests="ABC", people=(50, 120)):
    rng = np.random.default_rng(seed)
    truth = [
        advice.unequal_loadings(rng.uniform(*span, len(tests)), rng) for span in ((0.7, 0.95), (0.03, 0.2))
    ]
    table = pd.DataFrame(list(product("+-", repeat=len(tests))), columns=list(tests))
    table["diseased"], table["healthy"] = rng.multinomial(people, truth)
    return table


def advise(table, settings=(), **scenario):
    scenario = {"prevalence": 0.15, "losses": LOSSES, "costs": {"A": 0.4, "B": 0.7, "C": 1}} | scenario
    return analyse(table, design="case-control", scenarios={"s": scenario}, **dict(settings))


def best(results):
    return row(results["ranking"], recommended=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_copy_of_a_test_adds_nothing(seed):
    table = study(seed)
    copied = advise(
        table.assign(D=table.A, E=table.A), costs={"A": 0.4, "B": 0.7, "C": 1, "D": 0.4, "E": 0.4}
    )
    assert best(copied).total_loss == approx(best(advise(table)).total_loss)
    assert [(type(cause), cause.tests) for cause in causes(copied)] == [(IdenticalTests, ("A", "D", "E"))]
    assert notes(copied, "scenarios", IdenticalTestsCountOnce)


@pytest.mark.parametrize("seed", SEEDS)
def test_scaling_every_loss_and_cost_changes_no_choice(seed):
    plain = advise(study(seed))
    scaled = advise(
        study(seed), losses={k: 1e4 * v for k, v in LOSSES.items()}, costs={"A": 4e3, "B": 7e3, "C": 1e4}
    )
    assert list(scaled["ranking"].strategy) == list(plain["ranking"].strategy)
    assert best(scaled).strategy == best(plain).strategy
    assert list(scaled["ranking"].validated_loss) == approx(list(1e4 * plain["ranking"].validated_loss))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_dearer_test_is_never_used_more(seed):
    uses = []
    for price in (0.1, 1, 4):
        found = advise(study(seed), costs={"A": price, "B": 0.7, "C": 1})
        terms = rows(found["cost_terms"], strategy=best(found).strategy, item="A")
        uses.append((0.15 * terms.use_diseased + 0.85 * terms.use_healthy).sum())
    assert uses[0] > 0 and (np.diff(uses) <= 1e-9).all()


def test_shrinking_keeps_each_tests_own_numbers_and_moves_the_rules():
    table = study(0, "ABCD")
    shrunk, even = advise(table), advise(table, {"priors": {"joint": "even"}})
    for test in "ABCD":
        positive = table[test] == "+"
        assert row(shrunk["ranking"], strategy=test).sensitivity == approx(
            (table.diseased[positive].sum() + 0.5) / 51
        )
        ppv = [
            row(one["predictive_values"], test=test, measure="ppv", method="posterior")
            for one in (shrunk, even)
        ]
        assert (ppv[0].estimate, ppv[0].lower) == approx((ppv[1].estimate, ppv[1].lower))
    all_positive = [row(one["post_test"], pattern="A+ B+ C+ D+") for one in (shrunk, even)]
    assert all_positive[1].share == approx(
        0.15 * (table.diseased[0] + 1 / 16) / 51 + 0.85 * (table.healthy[0] + 1 / 16) / 121
    )
    assert all_positive[0].share != approx(all_positive[1].share, rel=1e-3)


def test_a_large_study_outweighs_the_prior():
    table = study(1, people=(200_000, 200_000))
    shrunk, even = advise(table), advise(table, {"priors": {"joint": "even"}})
    assert list(shrunk["post_test"].probability) == approx(list(even["post_test"].probability), abs=0.004)


def test_stated_weights_win_and_a_prior_with_no_effect_is_named():
    weights = {"".join(signs): 1 / 8 for signs in product("+-", repeat=3)}
    stated = advise(study(2), {"priors": {"joint": "shrunk", "diseased": weights, "healthy": weights}})
    even = advise(study(2), {"priors": {"joint": "even"}})
    assert list(stated["ranking"].total_loss) == approx(list(even["ranking"].total_loss))
    assert row(stated["problems"]).column == "priors.joint"


def test_two_tests_are_shrunk_only_on_request():
    table, costs = study(3, "AB"), {"A": 0.4, "B": 0.7}
    plain, shrunk = (advise(table, {"priors": {"joint": joint}}, costs=costs) for joint in (None, "shrunk"))
    assert row(plain["ranking"], strategy="A AND B").sensitivity == approx((table.diseased[0] + 0.25) / 51)
    assert row(shrunk["ranking"], strategy="A AND B").sensitivity != approx((table.diseased[0] + 0.25) / 51)


@pytest.mark.slow
def test_shrinking_cuts_the_regret_where_a_disease_is_rare():
    trial = advice.Trial(5, 100, 100, 0.003, 15_000, 1500)
    shrunk, even = (
        np.mean([advice.score(trial, run, j)["regret"] for run in range(6)]) for j in ("shrunk", "even")
    )
    assert shrunk < even / 2


@pytest.mark.slow
def test_the_best_of_many_equal_rules_is_not_flattered_by_validation():
    """Five tests of one accuracy: whichever leads is lucky, and the folds must find that out."""
    rng, gaps = np.random.default_rng(0), []
    truth = [advice.independent(np.full(5, rate), rng) for rate in (0.8, 0.2)]
    table = pd.DataFrame(list(product("+-", repeat=5)), columns=list("ABCDE"))
    for _ in range(6):
        table["diseased"], table["healthy"] = rng.multinomial([40, 40], truth)
        costs = dict.fromkeys("ABCDE", 1)
        leader = best(
            advise(
                table, {"priors": {"joint": "even"}}, costs=costs, budget=1, adaptive=False, prevalence=0.25
            )
        )
        gaps.append(leader.validated_loss - leader.total_loss)
    assert np.mean(gaps) > 0.7


def test_the_seed_moves_no_advice():
    lines = [f"S{n},{test},{tp},10,{50 - tp},90" for test in "AB" for n, tp in enumerate((40, 44, 42))]
    table = "\n".join(["study,test,tp,fp,fn,tn", *lines])
    found = [advise(table, {"seed": seed}, costs={"A": 1, "B": 1}, budget=1) for seed in (0, 1, 2)]
    assert {(best(one).strategy, best(one).total_loss) for one in found} == {("A", best(found[0]).total_loss)}
    assert len({one["accuracy"].estimate.sum() for one in found}) > 1


def test_a_lead_within_simulation_error_goes_to_the_simpler_strategy():
    table = "study,test,tp,fp,fn,tn\nS1,A,40,10,10,90\nS2,A,44,12,6,88"
    gain = best(advise(table, costs={}, adaptive=False)).inb
    close, clear = (advise(table, costs={"A": gain - lead}, adaptive=False) for lead in (1e-3, 0.5))
    assert (close["ranking"].strategy[0], best(close).strategy, best(clear).strategy) == (
        "A",
        "treat none",
        "A",
    )
    assert LeadWithinSimulationError("A") in notes(close, "scenarios")


def test_no_grade_is_ever_certain():
    table = "T,diseased,healthy\nnone,5,180\ntrace,0,12\nlow,9,0\nhigh,30,3"
    found = advise(table, {"grades": {"T": ["none", "trace", "low", "high"]}}, costs={})["post_test"]
    cases, others = 0.15 * 0.25 / 45, 0.85 * 12.25 / 196
    assert row(found, people=12).probability == approx(cases / (cases + others))
    assert found.probability.between(0.001, 0.999).all()


@pytest.mark.slow
def test_a_nearly_perfect_reference_changes_little():
    table = study(5, "ABCD", people=(25, 60))
    scenarios = {"s": {"prevalence": 0.15, "losses": LOSSES, "costs": dict.fromkeys("ABCD", 0.3)}}
    stated = {"reference_accuracy": {"sensitivity": 0.999, "specificity": 0.999}}
    plain, corrected, even = (
        analyse(table, design="cohort", scenarios=scenarios, **keys)
        for keys in ({}, stated, {"priors": {"joint": "even"}})
    )
    apart = [np.abs(plain["post_test"].share - other["post_test"].share).sum() for other in (corrected, even)]
    assert apart[0] < apart[1] / 3
    assert not causes(corrected, TableContradictsReference | ReferenceErrorsExplainAll)


@pytest.mark.slow
def test_a_tree_that_the_folds_speak_against_comes_with_a_note():
    seen = set()
    for seed in range(6):
        found = advise(study(seed, "ABCDE", people=(25, 60)), costs=dict.fromkeys("ABCDE", 0.2))
        first, second = found["ranking"].iloc[0], found["ranking"].iloc[1]
        against = bool(first.strategy == "adaptive" and first.validated_loss > second.validated_loss)
        assert bool(notes(found, "scenarios", RuleValidatesBetter)) == against
        seen.add(against)
    assert seen == {True, False}


@pytest.mark.slow
def test_tests_that_keep_the_even_prior_get_a_note():
    table = "A,B,C,diseased,healthy\n+,+,+,40,2\n+,+,-,5,3\n+,-,+,6,4\n+,-,-,2,20\n-,,,8,200"
    assert notes(advise(table), "scenarios", IncompleteTableNotShrunk)
    assert not notes(advise(study(0)), "scenarios", IncompleteTableNotShrunk)
