"""Which of a stored dataset's scenarios rest on which tests."""

import pytest

from screening import evidence
from screening.evidence import Evidence, Sample, Survey
from screening.settings import DatasetSettings
from screening.storage import correction_predicates as predicates
from screening.storage.affected import Affected, where
from screening.storage.dependencies import StoredDataset


def sample(study, tests, pattern=None, unverified=0):
    return Sample(study, "", "cohort", list(tests), [pattern or "+" * len(tests)], [5], [5], [unverified])


def dataset(samples, surveys=(), **scenario):
    """P has two studies, O has one, and U is only surveyed."""
    tests = [evidence.Test(name, name) for name in "POUG"]
    surveys = [Survey(name, "", list(given), ["+" * len(given)], [5]) for name, given in surveys]
    scenario = {"prevalence": 0.1, "losses": {"false_negative": 9, "false_positive": 1}} | scenario
    stored = Evidence(tests, [sample("a", "P"), sample("b", "PO"), *samples], surveys=surveys)
    return StoredDataset(stored, DatasetSettings.model_validate({"scenarios": {"s": scenario}}))


@pytest.mark.parametrize(
    ("samples", "scenario", "simulated"),
    [
        ([], {"tests": ["O"]}, False),
        ([], {"tests": ["P"]}, True),
        ([], {"tests": ["P"], "study": "a"}, False),
        ([], {"tests": ["O"], "study": "latent"}, True),
        ([], {"tests": ["U"]}, True),
        ([], {"tests": ["O"], "prevalence": {"population": "town"}}, True),
        ([sample("c", "G", unverified=1)], {"tests": ["G"]}, True),
        ([sample("c", "G", pattern="?")], {"tests": ["G"]}, True),
        ([sample("c", "G", unverified=1)], {"tests": ["O"]}, False),
    ],
)
def test_a_scenario_is_simulated_by_pooling_gaps_latent_classes_or_a_survey(samples, scenario, simulated):
    stored = dataset(samples, [("town", "U")], **scenario)
    assert (stored.pooled, stored.unstudied) == ({"P"}, {"U"})
    assert stored.is_simulated(stored.settings.scenarios["s"]) == simulated


@pytest.mark.parametrize(
    ("surveys", "latent", "moved"),
    [([("town", "P"), ("city", "U")], False, False), ([("town", "P"), ("city", "PU")], True, True)],
)
def test_a_latent_class_fit_carries_a_change_to_the_tests_without_a_study(surveys, latent, moved):
    parts = predicates.downstream(dataset([], surveys, tests=["U"]), ["P"], ["posterior"])
    tables = {table for part in parts for table in part.tables}
    assert ("accuracy" in tables, "ranking" in tables) == (latent, moved) and "prevalence" in tables


def test_an_affected_part_touches_its_own_table_and_columns():
    whole, column = Affected(where(), ["ranking"]), Affected(where(), ["ranking"], ["inb"])
    conditional = whole._replace(only_with=("loss_terms", "admitted"))
    assert [one.touches("ranking", "icer") for one in (whole, column, conditional)] == [True, False, False]
    assert column.touches("ranking", "inb") and not whole.touches("accuracy", "inb")
    assert conditional._replace(tables=["scenarios"]).touches("scenarios", "strategy")
    both = where(a=[1], b=[2])
    assert both({"a": 1, "b": 2}) and not both({"a": 1, "b": 3})


def test_only_a_benefit_far_below_the_loss_is_rounding_noise():
    part, _ = predicates.negligible_benefit(dataset([]))
    assert [part.rows({"inb": inb, "total_loss": 100}) for inb in (None, -5e-8, 2e-7)] == [True, True, False]


@pytest.mark.parametrize(
    ("tests", "pattern", "unverified", "moved"),
    [("PO", "+?", 0, True), ("PO", "++", 1, True), ("PO", "++", 0, False), ("P", "+", 1, False)],
)
def test_the_prior_of_grades_moves_estimates_only_where_they_were_fitted(tests, pattern, unverified, moved):
    stored = Evidence([evidence.Test(name, "M") for name in "PO"], [sample("a", tests, pattern, unverified)])
    assert bool(list(predicates.graded(StoredDataset(stored, DatasetSettings())))) == moved
