"""Advice that targets make incomplete or absurd says so."""

import numpy as np
import pytest
from helpers import row

from screening import ranking

ASSAYS = {
    "accuracies": dict.fromkeys(("A1", "A2", "A3"), (0.99, 0.98)),
    "prevalence": 0.01,
    "costs": {"A1": 1.3, "A2": 2.3, "A3": 2.5},
}
COUNTED = {
    "accuracies": {"RDT": ((95, 100), (470, 500)), "ELISA": ((198, 200), (980, 1000))},
    "prevalence": 0.03,
    "costs": {"RDT": 1, "ELISA": 5},
}
LOSSES = {"false_negative": 2000, "false_positive": 200}


@pytest.mark.parametrize("ppv", [0.8, 0.9])
def test_a_nested_rule_that_would_do_better_is_mentioned_until_it_is_put_forward(ppv):
    targets = {"sensitivity": 0.985, "ppv": ppv}
    second, third = 0.01 * 0.99 + 0.99 * 0.02, 0.01 * 0.99 * 0.01 + 0.99 * 0.02 * 0.98
    cost = 1.3 + 2.3 * second + 2.5 * third
    assert f"starts with A1, and is not among those ranked, meets the targets for {cost:.3g}" in (
        ranking(**ASSAYS, targets=targets).advice
    )
    own = ranking(**ASSAYS, targets=targets, strategies={"nested": "A1 AND (A2 OR A3)"})
    assert own.recommended == "nested" and "branching" not in own.advice


def test_a_tree_that_treats_the_low_risk_and_clears_the_higher_comes_with_a_warning():
    known = COUNTED | {"accuracies": {"RDT": (0.95, 0.94), "ELISA": (0.99, 0.98)}, "losses": LOSSES}
    forced = ranking(**known, targets={"sensitivity": 0.98}, budget=2)
    assert "positive at a risk of 0.16%, and others negative at 0.5%" in forced.advice
    assert "Beware" not in ranking(**known, targets={"sensitivity": 0.98}).advice


def test_the_nearest_to_a_budget_is_the_cheapest_that_meets_the_targets():
    found = ranking(**COUNTED, targets={"sensitivity": 0.9}, budget=0.5)
    assert "The nearest is RDT: it is over the budget by 0.5." in found.advice


def test_a_predictive_value_of_nobody_is_undefined():
    table = ranking(**COUNTED, losses=LOSSES).table
    assert np.isnan([row(table, strategy="treat none").ppv, row(table, strategy="treat all").npv]).all()
