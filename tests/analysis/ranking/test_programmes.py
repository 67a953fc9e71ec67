"""A programme's question: against today's practice, and against targets. By hand, and by enumeration."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from diagnostics import notes
from helpers import analyse, checks, row, rows
from pytest import approx

from screening.messages.decisions import advice
from screening.messages.decisions.recommendation import TargetsUncertain
from screening.messages.decisions.robustness import TargetsAtRisk
from screening.messages.decisions.strategies import TreeApproximate
from screening.messages.decisions.targets import NoStrategyMeetsTargets
from screening.settings import Words

STUDIES = "study,test,tp,fp,fn,tn\ns,A,45,20,5,180\ns,B,36,6,4,194"
LOSSES = {"false_negative": 100, "false_positive": 40}
TARGETS = {"ppv": 0.85, "sensitivity": 0.75}


def drawn():
    """Of A alone and of A AND B, at a prevalence of 10%: Se, the false-positive rate and the kits of B."""
    rng = np.random.default_rng(0)
    se_a, fp_a, se_b, fp_b = (
        rng.beta(a + 0.5, b + 0.5, 400_000) for a, b in ((45, 5), (20, 180), (36, 4), (6, 194))
    )
    return {"today": (se_a, fp_a, 0 * se_a), "proposed": (se_a * se_b, fp_a * fp_b, 0.1 * se_a + 0.9 * fp_a)}


DRAWN = drawn()


@pytest.fixture(scope="module")
def found():
    scenario = {
        "prevalence": 0.1,
        "losses": LOSSES,
        "costs": {"A": 1, "B": 10},
        "strategies": {"today": "A", "proposed": "A AND B"},
        "search": False,
        "compare_with": "today",
        "targets": TARGETS,
        "people": 5000,
    }
    return analyse(STUDIES, design="case-control", scenarios={"s": scenario})


@checks("ranking", "ppv npv cost_per_case meets_targets p_meets_targets")
def test_predictive_values_and_targets(found):
    for name, (se, fp, kits) in DRAWN.items():
        one, tp, alarms = row(found["ranking"], strategy=name), 0.1 * se.mean(), 0.9 * fp.mean()
        wanted = (tp / (tp + alarms), (0.9 - alarms) / (1 - tp - alarms), (1 + 10 * kits.mean()) / tp)
        assert (one.ppv, one.npv, one.cost_per_case) == approx(wanted, rel=1e-3)
        assert one.meets_targets == (name == "proposed")
        assert one.p_meets_targets == approx(np.mean((se >= 0.75) & (se / (se + 9 * fp) >= 0.85)), abs=0.01)


@checks("ranking", "difference difference_lower difference_upper p_better")
def test_the_difference_from_today(found):
    today, proposed = (10 * (1 - se) + 36 * fp + 10 * kits for se, fp, kits in DRAWN.values())
    one, change = row(found["ranking"], strategy="proposed"), proposed - today
    assert one.difference == approx(change.mean(), abs=0.005)
    assert [one.difference_lower, one.difference_upper] == approx(
        np.quantile(change, [0.025, 0.975]), abs=0.04
    )
    assert one.p_better == approx(np.mean(change < 0), abs=0.01)


@checks("outcomes", "scenario study strategy item count lower upper")
def test_outcomes(found):
    for name, (se, fp, kits) in DRAWN.items():
        wanted = {
            "true positives": 500 * se,
            "false negatives": 500 * (1 - se),
            "false positives": 4500 * fp,
            "true negatives": 4500 * (1 - fp),
            "testing cost": 5000 * (1 + 10 * kits),
            "tests of A": 5000 + 0 * se,
            "tests of B": 5000 * kits,
        }
        for item, draws in wanted.items():
            one = row(found["outcomes"], scenario="s", study="s", strategy=name, item=item)
            limits = np.quantile(draws, [0.025, 0.975]) if draws.std() else [np.nan] * 2
            assert one["count"] == approx(draws.mean(), rel=2e-3)
            assert [one.lower, one.upper] == approx(limits, abs=0.1 * draws.std(), nan_ok=True)


@checks("pathways", "scenario study strategy node parent result test action share probability")
def test_pathways(found):
    steps = rows(found["pathways"], scenario="s", study="s", strategy="proposed")
    assert steps[["node", "parent", "result", "test", "action"]].astype(object).fillna(
        ""
    ).to_numpy().tolist() == [
        [1, "", "", "A", ""],
        [2, 1, "positive", "B", ""],
        [3, 1, "negative", "", "do not treat"],
        [4, 2, "positive", "", "treat"],
        [5, 2, "negative", "", "do not treat"],
    ]
    se, fp, kits = (part.mean() for part in DRAWN["proposed"])
    treated = 0.1 * se + 0.9 * fp
    assert list(steps.share) == approx([1, kits, 1 - kits, treated, kits - treated], rel=2e-3)
    assert steps.probability.iloc[3] == approx(0.1 * se / treated, rel=1e-3)


@checks("robustness", "meets_targets")
def test_a_rarer_disease_breaks_a_target_for_the_ppv(found):
    assert list(rows(found["robustness"], assumption="prevalence").meets_targets) == [True, True]
    strict = known({"A": (0.9, 0.99)}, prevalence=0.1, targets={"ppv": 0.9})
    assert list(rows(strict["robustness"], assumption="prevalence").meets_targets) == [False, True]
    (caution,) = notes(strict, "scenarios", TargetsAtRisk)
    assert (
        caution.changes[0].prevalence == approx(1 / 19) and str(caution) in row(strict["scenarios"]).caution
    )


def known(rates, **scenario):
    table = pd.DataFrame(
        [(test, *pair) for test, pair in rates.items()], columns=["test", "sensitivity", "specificity"]
    )
    return analyse(table, scenarios={"s": scenario})


def test_assurance_passes_over_a_test_that_only_probably_meets_them():
    table = "test,tp,fp,fn,tn\ncheap,28,8,2,192\ndear,386,20,14,780"
    shared = {"prevalence": 0.1, "costs": {"cheap": 1, "dear": 3}}
    scenarios = {
        "mean": shared | {"targets": {"sensitivity": 0.9}},
        "sure": shared | {"targets": {"sensitivity": 0.9, "assurance": 0.95}},
    }
    found = analyse(table, design="case-control", scenarios=scenarios)
    assert list(found["scenarios"].strategy) == ["cheap", "dear"]
    (note,) = notes(found, "scenarios", TargetsUncertain, scenario="mean")
    assert note.probability == approx(0.71, abs=0.005)
    assert "treat all" not in set(found["ranking"].strategy) and found["ranking"].total_loss.isna().all()


def test_if_nothing_meets_them_the_nearest_is_named():
    found = known(
        {"A": (0.9, 0.9), "B": (0.5, 0.6)}, prevalence=0.5, targets={"sensitivity": 0.92, "specificity": 0.9}
    )
    assert not found["ranking"].recommended.any() and pd.isna(row(found["scenarios"]).strategy)
    (why_not,) = notes(found, "scenarios", NoStrategyMeetsTargets)
    (missed,) = why_not.shortfalls
    assert (why_not.nearest, why_not.has_budget) == ("A", False)
    assert (missed.target, missed.value, missed.minimum) == ("sensitivity", approx(0.9), 0.92)
    assert row(found["scenarios"]).advice == str(why_not)


def test_past_four_tests_a_strategy_far_down_by_loss_is_not_lost():
    rates = {test: (0.9 - 0.01 * i, 0.8) for i, test in enumerate("ABCDEFG")}
    costs = dict.fromkeys(rates, 0.01)
    losses = {"false_negative": 1000, "false_positive": 1}
    found = known(
        rates, prevalence=0.1, losses=losses, costs=costs, targets={"specificity": 0.9996}, adaptive=False
    )
    chains = combinations(rates, 5)  # four leave a specificity of 0.9984
    most_sensitive = max(chains, key=lambda tests: np.prod([rates[test][0] for test in tests]))
    best = row(found["ranking"], recommended=True)
    assert sorted(best.strategy.split(" AND ")) == list(most_sensitive) and best["rank"] > 100


def every_tree(rates, costs, cases, others):
    """Cost, false negatives and false positives."""
    yield from ((0, cases, 0), (0, 0, others))
    for test, (se, sp) in rates.items():
        rest = {other: pair for other, pair in rates.items() if other != test}
        sides = [
            list(every_tree(rest, costs, cases * a, others * b)) for a, b in ((se, 1 - sp), (1 - se, sp))
        ]
        for first, second in product(*sides):
            yield (
                first[0] + second[0] + costs[test] * (cases + others),
                first[1] + second[1],
                first[2] + second[2],
            )


@pytest.mark.parametrize("seed", range(4))
def test_the_best_tree_that_meets_the_targets_equals_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    rates = {test: tuple(rng.uniform(0.75, 0.95, 2).round(2)) for test in "ABC"}
    costs = dict(zip(rates, rng.uniform(0.5, 3, 3), strict=True))
    cost, missed, alarms = np.array(list(every_tree(rates, costs, 0.2, 0.8))).T
    least, budget = {"sensitivity": 0.7, "specificity": 0.95}, [10, 3.5][seed % 2]
    meets = (missed <= 0.2 * 0.3) & (alarms <= 0.8 * 0.05) & (cost <= budget)
    losses = {"false_negative": 100, "false_positive": 5}
    found = known(rates, prevalence=0.2, losses=losses, costs=costs, targets=least, budget=budget)
    tree = row(found["ranking"], strategy="adaptive")
    assert tree.meets_targets and tree.total_loss == approx((cost + 100 * missed + 5 * alarms)[meets].min())


def test_with_many_tests_a_tree_is_steered_to_the_targets():
    rates = dict.fromkeys("ABCDE", (0.85, 0.85))
    losses, least = {"false_negative": 100, "false_positive": 10}, {"sensitivity": 0.95, "specificity": 0.97}
    found = known(rates, prevalence=0.1, losses=losses, costs=dict.fromkeys(rates, 1), targets=least)
    best = row(found["ranking"], recommended=True)
    assert best.strategy == "adaptive" and best.sensitivity >= 0.95 and best.specificity >= 0.97
    assert TreeApproximate(has_targets=True) in notes(found, "ranking", strategy="adaptive")


@pytest.mark.parametrize("words", [{"person": "donation", "positive": "discard"}, {"negative": "reassure"}])
def test_the_advice_is_in_the_users_words(words):
    def advised(cost):
        asked = {"prevalence": 0.1, "losses": LOSSES, "costs": {"A": cost}, "unit": "€", "words": words}
        return row(known({"A": (0.9, 0.99)}, **asked)["scenarios"]).advice

    own = Words(**words)
    instructions = [advice.GiveTest("A"), advice.TreatIf(advice.IsPositive(), own)]
    testing = advice.CostOfTesting(advice.PerPerson(1.4, "€", own), with_harms=False)
    assert advised(1.4) == str(advice.Advice(instructions, testing))
    assert advised(99) == str(advice.SameForEverybody(False, own))
