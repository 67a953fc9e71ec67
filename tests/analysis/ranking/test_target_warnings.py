"""Advice that targets make incomplete or absurd says so."""

import numpy as np
import pytest
from diagnostics import notes
from helpers import analyse, row, rows
from pytest import approx

from screening.messages.decisions import targets as messages

RATES = "test,sensitivity,specificity\n"
ASSAYS = RATES + "".join(f"A{number},0.99,0.98\n" for number in (1, 2, 3))
SCREENING = {"prevalence": 0.01, "costs": {"A1": 1.3, "A2": 2.3, "A3": 2.5}}
COUNTED = "test,tp,fp,fn,tn\nRDT,95,30,5,470\nELISA,198,20,2,980"
CLINIC = {"prevalence": 0.03, "costs": {"RDT": 1, "ELISA": 5}}
LOSSES = {"false_negative": 2000, "false_positive": 200}


def decided(table, **scenario):
    return analyse(table, scenarios={"s": scenario})


@pytest.mark.parametrize("ppv", [0.8, 0.9])
def test_a_nested_rule_that_would_do_better_is_mentioned_until_it_is_put_forward(ppv):
    targets = {"sensitivity": 0.985, "ppv": ppv}
    second, third = 0.01 * 0.99 + 0.99 * 0.02, 0.01 * 0.99 * 0.01 + 0.99 * 0.02 * 0.98
    found = decided(ASSAYS, **SCREENING, targets=targets)
    (warning,) = notes(found, "scenarios", messages.BranchingMeetsTargets)
    assert (warning.first_test, warning.cost.amount) == ("A1", approx(1.3 + 2.3 * second + 2.5 * third))
    assert row(found["scenarios"]).advice.endswith(str(warning))
    own = decided(ASSAYS, **SCREENING, targets=targets, strategies={"nested": "A1 AND (A2 OR A3)"})
    assert row(own["scenarios"]).strategy == "nested"
    assert not notes(own, "scenarios", messages.BranchingMeetsTargets)


def test_past_four_tests_nested_rules_are_said_not_to_be_searched():
    found = decided(ASSAYS + "A4,0.9,0.9\nA5,0.9,0.9", **SCREENING, targets={"sensitivity": 0.9})
    assert notes(found, "scenarios", messages.NestedRulesNotSearched)


def test_a_tree_that_treats_the_low_risk_and_clears_the_higher_comes_with_a_warning():
    known, asked = RATES + "RDT,0.95,0.94\nELISA,0.99,0.98", CLINIC | {"targets": {"sensitivity": 0.98}}
    forced = decided(known, **asked, losses=LOSSES, budget=2)
    (warning,) = notes(forced, "scenarios", messages.RiskInversion)
    assert (warning.lowest_positive, warning.highest_negative) == approx((0.0016, 0.005), abs=5e-5)
    assert row(forced["scenarios"]).advice.endswith(str(warning))
    assert list(rows(forced["notes"], code=warning.code).text) == [str(warning)]
    assert not notes(decided(known, **asked, losses=LOSSES), "scenarios", messages.RiskInversion)


def test_the_nearest_to_a_budget_is_the_cheapest_that_meets_the_targets():
    found = decided(COUNTED, **CLINIC, targets={"sensitivity": 0.9}, budget=0.5)
    (why_not,) = notes(found, "scenarios", messages.NoStrategyMeetsTargets)
    assert why_not == messages.NoStrategyMeetsTargets("RDT", [messages.AboveBudget(0.5)], has_budget=True)


def test_a_predictive_value_of_nobody_is_undefined():
    table = decided(COUNTED, **CLINIC, losses=LOSSES)["ranking"]
    assert np.isnan([row(table, strategy="treat none").ppv, row(table, strategy="treat all").npv]).all()
