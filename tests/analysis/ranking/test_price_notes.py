"""What a reader is told about the prices behind a recommendation."""

from helpers import analyse, row

TESTS = "test,sensitivity,specificity\nA,0.9,0.9\nB,0.9,0.9"


def test_a_test_without_a_price_is_named_where_the_cheapest_wins():
    asked = {"prevalence": 0.1, "targets": {"sensitivity": 0.8}}
    scenarios = {"forgot": asked | {"costs": {"A": 1}}, "priced": asked | {"costs": {"A": 1, "B": 2}}}
    found = analyse(TESTS, scenarios=scenarios)["scenarios"]
    assert "no price on B." in row(found, scenario="forgot").note
    assert "no price" not in row(found, scenario="priced").note


def test_a_quoted_cost_says_when_it_is_more_than_money():
    treatment = {"qaly_gain": 1, "qaly_loss": 0.1, "willingness_to_pay": 1000}
    asked = {"prevalence": 0.1, "tests": ["A"], "treatment": treatment, "costs": {"A": 1}, "unit": "$"}
    found = analyse(TESTS, scenarios={"s": asked | {"harms": {"A": 0.002}}})["scenarios"]
    assert row(found).advice.endswith("Testing costs $3.00 a person, harms included.")
