"""A plural is given, known or avoided, and never made up."""

import json

import pytest
from helpers import PAIR
from report import programmes

from screening.messages.terminology import Terminology
from screening.report import stored_settings
from screening.report.scenario import answers
from screening.report.scenario.view import ScenarioView
from screening.settings import Words


@pytest.mark.parametrize(
    ("words", "text"),
    [
        ({}, "1,000 people"),
        ({"person": "cat"}, "1,000 cats"),
        ({"person": "Patient"}, "1,000 Patients"),
        ({"person": "cow with calf"}, "1,000 cows with calf"),
        ({"person": "goose"}, "1,000 individuals"),
        ({"person": "goose with child"}, "1,000 individuals"),
        ({"person": "goose", "people": "geese"}, "1,000 geese"),
        ({"person": "person", "people": "persons"}, "1,000 persons"),
    ],
)
def test_the_plural_of_what_is_tested(words, text):
    terminology = Terminology(words=Words(**words))
    assert terminology.number_of(1000) == text
    assert terminology.number_of(1) == f"1 {terminology.person}"


def test_a_given_plural_reaches_the_answer():
    farm = {"prevalence": 0.1, "words": {"person": "goose", "people": "geese"}}
    view = programmes.in_memory(PAIR, {"scenarios": {"farm": farm}})
    assert "Among 1,000 geese" in str(answers.compose(ScenarioView(view, *view.tables["scenarios"])))


@pytest.mark.parametrize(("other", "plural"), [("goose", "geese"), ("cat", "people")])
def test_a_dataset_takes_the_words_on_which_its_scenarios_agree(other, plural):
    words = {"a": {"person": other}, "b": {"person": "goose", "people": "geese"}}
    scenarios = {name: {"prevalence": 0.1, "words": own} for name, own in words.items()}
    assert stored_settings.shared_terminology(json.dumps({"scenarios": scenarios})).people == plural
