"""What a reader is told about the prices behind a recommendation."""

from diagnostics import notes
from helpers import analyse, row

from screening.messages.decisions.advice import (
    Advice,
    CostOfTesting,
    GiveTest,
    IsPositive,
    PerPerson,
    TreatIf,
)
from screening.messages.decisions.recommendation import UnpricedTests
from screening.settings import Words

TESTS = "test,sensitivity,specificity\nA,0.9,0.9\nB,0.9,0.9"


def test_a_test_without_a_price_is_named_where_the_cheapest_wins():
    asked = {"prevalence": 0.1, "targets": {"sensitivity": 0.8}}
    scenarios = {"forgot": asked | {"costs": {"A": 1}}, "priced": asked | {"costs": {"A": 1, "B": 2}}}
    found = analyse(TESTS, scenarios=scenarios)
    assert notes(found, "scenarios", UnpricedTests, scenario="forgot") == [UnpricedTests(["B"])]
    assert not notes(found, "scenarios", UnpricedTests, scenario="priced")


def test_a_quoted_cost_says_when_it_is_more_than_money():
    treatment = {"qaly_gain": 1, "qaly_loss": 0.1, "willingness_to_pay": 1000}
    asked = {"prevalence": 0.1, "tests": ["A"], "treatment": treatment, "costs": {"A": 1}, "unit": "$"}
    found = analyse(TESTS, scenarios={"s": asked | {"harms": {"A": 0.002}}})["scenarios"]
    testing = CostOfTesting(PerPerson(3, "$", Words()), with_harms=True)
    assert row(found).advice == str(Advice([GiveTest("A"), TreatIf(IsPositive(), Words())], testing))
