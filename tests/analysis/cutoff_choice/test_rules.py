"""The criteria by which a cut-off is chosen, and the choice itself."""

import numpy as np
import pytest
from diagnostics import refused
from pytest import approx
from tiny import LOSSES, cases

from screening.analysis.cutoff_choice import choice, rules
from screening.measurements import Measurements
from screening.messages import cutoff_choice as messages
from screening.settings import DatasetSettings
from screening.stats.accuracy.cutoffs import AccuracyTarget, WeightedSum

MARKER = Measurements("M", "s", [1, 3, 5, 7], [1, 1, 3, 5], [10, 6, 3, 1], all_diseased=12, all_healthy=28)
TARGETS = {"targets": {"sensitivity": 0.9}}


def requested(*entries, **settings):
    return list(rules.requested(MARKER, DatasetSettings(cutoffs={"N": ["youden"], "M": entries}, **settings)))


def choose(measurements, *entries, **settings):
    reported = []
    stated = DatasetSettings(cutoffs={"M": entries}, **settings)
    return choice.choose_cutoffs(measurements, stated, reported.append), reported


@cases(
    "entries, expected",
    a_number_is_no_rule=(["4"], []),
    two_spellings_are_one_rule=(["Youden", "youden"], [WeightedSum(0.5, 0.5)]),
    a_proportion=(["sensitivity >= 0.9"], [AccuracyTarget(0, 0.9)]),
    a_percentage=(["Specificity  ≥ 95 %"], [AccuracyTarget(1, 0.95)]),
    everybody=(["specificity >= 1"], [AccuracyTarget(1, 1)]),
    one_per_cent=(["sensitivity >= 1%"], [AccuracyTarget(0, 0.01)]),
    words_after_a_target=(["sensitivity >= 0.9 or so"], []),
    in_the_stated_order=(["specificity >= .8", "youden"], [AccuracyTarget(1, 0.8), WeightedSum(0.5, 0.5)]),
)
def test_each_entry_gives_its_rule(entries, expected):
    assert [one.rule for one in requested(*entries)] == expected


@pytest.mark.parametrize("entry", ["sensitivity >= 0", "sensitivity >= 1.01", "specificity >= 101%"])
def test_a_target_must_be_a_proportion_above_zero(entry):
    with refused(messages.TargetNotAProportion, marker="M", entry=entry) as raised:
        requested(entry)
    assert raised.value.problems[0].column == "M"


@cases(
    "scenario, prevalence, threshold",
    a_stated_prevalence=(LOSSES | {"prevalence": 0.1}, 0.1, 0.25),
    stated_counts=(LOSSES | {"prevalence": {"cases": 3, "of": 13}}, 5 / 20, 0.25),
    no_case_seen=(LOSSES | {"prevalence": {"cases": 0, "of": 13}}, 2 / 20, 0.25),
    everybody_in_the_study=(LOSSES, 14 / 47, 0.25),
    the_study_by_name=(LOSSES | {"prevalence": {"population": "s"}}, 14 / 47, 0.25),
    a_stated_threshold=({"losses": {"false_negative": 3}, "threshold": 0.4}, 14 / 47, 0.4),
    a_treatment=({"treatment": {"qaly_gain": 4, "qaly_loss": 1, "willingness_to_pay": 9}}, 14 / 47, 0.2),
)
def test_least_loss_weighs_the_measures_by_prevalence_and_threshold(scenario, prevalence, threshold):
    (found,) = requested("best", scenarios={"x": scenario}, priors={"prevalence": [2, 5]})
    assert tuple(found.rule) == approx((prevalence * (1 - threshold), (1 - prevalence) * threshold))
    assert (found.aim, found.scenario) == (messages.LeastLoss("x"), "x")


@pytest.mark.parametrize("seed", range(5))
def test_counts_give_the_rule_of_their_posterior_mean_however_they_are_stated(seed):
    a, b = np.random.default_rng(seed).uniform(0.2, 9, 2).tolist()
    ways = {"own": None, "counted": {"cases": 12, "of": 40}, "stated": (12 + a) / (40 + a + b)}
    scenarios = {name: LOSSES | {"prevalence": way} for name, way in ways.items()}
    own, counted, stated = requested("best", scenarios=scenarios, priors={"prevalence": [a, b]})
    assert [*own.rule, *counted.rule] == approx([*stated.rule] * 2)


def test_best_is_for_the_deciding_scenarios_that_offer_the_marker():
    scenarios = {
        "all": LOSSES,
        "named": LOSSES | {"tests": ["N", "M"]},
        "other": LOSSES | {"tests": ["N"]},
        "undecided": {"prevalence": 0.1},
    }
    assert [one.scenario for one in requested("best", scenarios=scenarios)] == ["all", "named"]


@cases(
    "scenario, cause",
    no_decision=({"prevalence": 0.1}, messages.BestWithoutScenario("M")),
    targets_alone=(TARGETS, messages.BestWithoutLosses("M", "x")),
    actions=(
        {"actions": {"go": {"diseased": 0, "healthy": 1}, "stay": {"diseased": 3, "healthy": 0}}},
        messages.BestWithActions("M", "x"),
    ),
    another_population=(
        LOSSES | {"prevalence": {"population": "town"}},
        messages.BestWithEstimatedPrevalence("M", "x"),
    ),
)
def test_best_is_refused_at_the_marker(scenario, cause):
    with refused(type(cause)) as raised:
        requested("best", scenarios={"x": scenario})
    assert [(one.cause, one.column) for one in raised.value.problems] == [(cause, "M")]


@cases(
    "entry, score, missed",
    youden=("youden", 4, []),
    a_target_just_met=("sensitivity >= 0.9", 2, []),
    sensitivity_missed=("sensitivity >= 0.99", 2, [(messages.AtLeast("sensitivity", 0.99), 0.9)]),
    specificity_missed=("specificity >= 0.99", 6, [(messages.AtLeast("specificity", 0.99), 0.95)]),
)
def test_a_target_out_of_reach_gets_the_nearest_cutoff_and_a_warning(entry, score, missed):
    (found,), reported = choose(MARKER, entry)
    assert (found.score, found.scenario) == (score, "")
    assert reported == [messages.TargetNotReached(*one) for one in missed]


def test_a_choice_for_a_scenario_carries_its_name():
    (found,), _ = choose(MARKER, "best", scenarios={"x": LOSSES})
    assert (found.scenario, found.rule) == ("x", str(messages.LeastLoss("x")))


def test_no_cutoff_is_put_between_values_with_no_number_between_them():
    touching = MARKER._replace(scores=[1, 3, np.nextafter(3, 4), 7])
    (found,), reported = choose(touching, "youden")
    assert found.score == 5 and not reported
    alone = MARKER._replace(scores=[1], diseased=[5], healthy=[5])
    assert choose(alone, "youden") == ([], [messages.NoCutoffBetweenValues()])


@pytest.mark.parametrize("seed", range(4))
def test_validated_accuracy_lies_between_zero_and_the_observed(seed):
    diseased = np.random.default_rng(seed).permutation([1, 1, 1, 0, 0, 0, 0, 0])
    scores = np.arange(8.0)
    noise = MARKER._replace(scores=scores, diseased=diseased, healthy=1 - diseased)
    found, _ = choose(noise, "youden", "specificity >= 1", "sensitivity >= 1")
    assert found == choose(noise, "youden", "specificity >= 1", "sensitivity >= 1")[0]
    for one in found:
        observed = np.array(
            [diseased[scores > one.score].sum() / 3, (1 - diseased)[scores < one.score].sum() / 5]
        )
        assert min(one.validated) >= 0 and (one.validated <= observed + 1e-12).all()
