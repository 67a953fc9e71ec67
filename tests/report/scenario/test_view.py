"""What a scenario's rows say about its ranking."""

from types import SimpleNamespace

import pytest

from screening.labels import ADAPTIVE, TREAT_ALL, TREAT_NONE
from screening.report.scenario.view import ScenarioView, denominator
from screening.stats.decision.fixed import MOST_RULES


@pytest.mark.parametrize("trees", [[], [ADAPTIVE]])
@pytest.mark.parametrize(
    ("more", "budget", "shortlist"), [(-1, None, False), (0, None, True), (1, None, False), (1, 5, True)]
)
def test_a_shortlist_is_told_by_its_number_of_rules_alone(trees, more, budget, shortlist):
    names = [TREAT_NONE, TREAT_ALL, *trees, *(f"T{i}" for i in range(MOST_RULES + more))]
    view = SimpleNamespace(scenario_rows=lambda *_: [{"strategy": name} for name in names])
    scenario = ScenarioView(view, {"scenario": "clinic", "study": "s", "threshold": 0.2, "budget": budget})
    assert scenario.is_shortlist == shortlist


@pytest.mark.parametrize(("prevalence", "people"), [(0.005, 1000), (0.004, 100_000)])
def test_a_rare_condition_is_counted_among_more_people(prevalence, people):
    assert denominator(prevalence) == people
