"""Each check of the settings against the data, on both sides of its boundary."""

from itertools import product

import pytest
from tiny import LOSSES, cases, chosen, inputs, panel, placed, report, sample, survey

from screening.analysis import checks, size_limits
from screening.evidence import Evidence, Pools, Round, Standard
from screening.messages import checks as messages
from screening.messages.accuracy import latent_groups, reference, roc, sampling
from screening.problems import InputError
from screening.settings import Scenario

POOLS, ROUND = Pools("pools", "", "A", [5], [1], [9]), Round("rounds", "", "A", 1, 90, 9, 3)
PAIR = dict.fromkeys(["++", "+-", "-+", "--"], 1)
PLAN = {"precision": {"prevalence": [0.1], "screened": [100]}}
IMPERFECT = {"reference_accuracy": {"sensitivity": 0.9, "specificity": 0.95}}
MANY = " ".join("ABCDEFGHIJKLMNOP")


def errors(*tables, **settings):
    try:
        checks.check(inputs(*tables, **settings))
    except InputError as refusal:
        return placed(refusal.problems)
    return []


@cases(
    "table, prior, refused",
    a_survey=(survey(), [0, 1], True),
    pools=(POOLS, [1, 0], True),
    a_study=(sample(), [0, 0], False),
    a_proper_prior=(survey(), [0.1, 1], False),
)
def test_a_zero_in_the_prevalence_prior_is_refused_without_a_reference(table, prior, refused):
    expected = [(messages.ImproperPrevalencePrior, "priors.prevalence")]
    assert errors(table, priors={"prevalence": prior}) == expected * refused


@pytest.mark.parametrize("measure", ["sensitivity", "specificity"])
@cases(
    "name, refused",
    a_test=("A", False),
    a_marker=("M", False),
    an_only_cutoff=("N1", False),
    one_of_two_cutoffs=("M1", True),
    unknown=("Z", True),
)
def test_a_prior_names_a_whole_test(measure, name, refused):
    found = errors(tests="A M1 M2 N1", priors={measure: {name: [2, 1]}})
    assert found == [(messages.UnknownTest, f"priors.{measure}")] * refused


@pytest.mark.parametrize("status", ["diseased", "healthy"])
@cases(
    "tables, tests, weights, kind",
    one_pair=([sample("A B"), sample("C")], [], PAIR, None),
    one_pair_twice=([sample("A B"), sample("A B", study="t")], [], PAIR, None),
    two_pairs=([sample("A B"), sample("B C")], [], PAIR, messages.JointPriorAmbiguous),
    two_pairs_and_one_named=([sample("A B"), sample("B C")], ["C", "B"], PAIR, None),
    studies_before_surveys=([sample("A B"), survey("B C")], [], PAIR, None),
    a_surveys_pair=([survey("A B"), survey("C")], [], PAIR, None),
    never_together=([sample("A"), sample("B")], [], PAIR, None),
    two_cutoffs=([sample("M1 M2")], [], PAIR, messages.JointPriorRepeatsMarker),
    a_pattern_missing=([sample("A B")], [], {"++": 1}, messages.JointPriorPatternsWrong),
    a_pattern_too_many=([sample("A B")], [], PAIR | {"+": 1}, messages.JointPriorPatternsWrong),
    twelve_tests=([sample(MANY[:23])], [], dict.fromkeys(map("".join, product("+-", repeat=12)), 1), None),
    thirteen_tests=([sample(MANY[:25])], [], PAIR, messages.JointPriorAmbiguous),
)
def test_weights_of_patterns_need_one_set_of_tests(status, tables, tests, weights, kind):
    found = errors(*tables, priors={"tests": tests, status: weights})
    assert found == ([(kind, f"priors.{status}")] if kind else [])


@cases(
    "tables, settings, expected",
    precision_of_a_study=([sample()], PLAN, None),
    precision_of_a_report=([report()], PLAN, None),
    precision_of_a_survey=([survey()], PLAN, None),
    precision_of_rounds=([ROUND], PLAN, (messages.PrecisionWithoutData, "precision")),
    missed_cases_of_rounds=([ROUND], {"missed_cases": {"sensitivity": [0.8]}}, None),
    missed_cases_of_a_survey=(
        [survey()],
        {"missed_cases": {"sensitivity": [0.8]}},
        (messages.MissedCasesWithoutData, "missed_cases"),
    ),
    a_marker_in_the_order_of_signs=(
        [sample("A M1")],
        {"priors": {"tests": ["A", "M"]}},
        (messages.UnknownTest, "priors.tests"),
    ),
    weights_and_a_stated_reference=(
        [sample(sampling="weights")],
        IMPERFECT,
        (sampling.ImperfectReferenceWithDesign, "reference_accuracy"),
    ),
    weights_and_a_reported_reference=(
        [sample(sampling="weights", reference="R")],
        {"references": [report("R", study="s")]},
        (sampling.ImperfectReferenceWithDesign, "reference_accuracy"),
    ),
    weights_alone=([sample(sampling="weights")], {}, None),
    a_corrected_curve=(
        [],
        IMPERFECT | {"cutoffs": {"M": []}},
        (roc.CorrectionNeedsStatedCutoff, "cutoffs.M"),
    ),
    a_corrected_choice=(
        [chosen()],
        {"references": [report("R")]},
        (roc.CorrectionNeedsStatedCutoff, "cutoffs.M"),
    ),
    a_corrected_cutoff=([sample("M1")], IMPERFECT | {"cutoffs": {"M": ["1"]}}, None),
    a_reference_like_a_coin=(
        [sample()],
        {"reference_accuracy": {"sensitivity": 0.5, "specificity": 0.5}},
        (reference.ReferenceNoBetterThanChance, "reference_accuracy"),
    ),
    a_model_asked_for_and_switched_off=(
        [survey("A B")],
        {"latent_class": False, "scenarios": {"x": {"study": "latent"}}},
        (latent_groups.LatentStudySwitchedOff, "scenarios.x.study"),
    ),
    a_model_switched_off=([survey("A B")], {"latent_class": False, "scenarios": {"x": {}}}, None),
)
def test_a_key_needs_data_that_it_can_apply_to(tables, settings, expected):
    assert errors(*tables, **settings) == ([expected] if expected else [])


@pytest.mark.parametrize("key", ["tests", "costs", "follow_up_costs", "harms"])
@pytest.mark.parametrize("name", ["A", "M", "M2", "Z"])
def test_a_scenario_names_tests_markers_or_cutoffs(key, name):
    treatment = {"qaly_gain": 4, "qaly_loss": 1, "willingness_to_pay": 9}
    scenario = {"treatment": treatment, key: [name] if key == "tests" else {name: 1}}
    found = errors(sample("A M1 M2"), scenarios={"x": scenario})
    assert found == [(messages.UnknownTest, f"scenarios.x.{key}")] * (name == "Z")


@cases(
    "keys, kind",
    two_sets=(["A + B", "A + B + M"], None),
    one_test=(["A"], messages.InvalidSimultaneousCost),
    one_test_twice=(["A + B + A"], messages.InvalidSimultaneousCost),
    one_set_twice=(["A + B", "B+A"], messages.InvalidSimultaneousCost),
    unknown=(["A + Z"], messages.UnknownTest),
)
def test_a_joint_price_is_for_a_new_set_of_different_tests(keys, kind):
    scenario = LOSSES | {"simultaneous_costs": dict.fromkeys(keys, 1)}
    found = errors(sample("A B M1"), scenarios={"x": scenario})
    assert found == ([(kind, "scenarios.x.simultaneous_costs")] if kind else [])


@pytest.mark.parametrize(
    "name", ["s", "s / men", "r", "pooled", "predicted", "latent", "town", "pools", "land"]
)
def test_studies_and_populations_have_their_own_names(name):
    tables = sample(stratum="men"), report(), survey(), POOLS, Standard("land", "A", [], [], [], [])
    found = errors(*tables, scenarios={"x": {"study": name, "prevalence": {"population": name}}})
    no_study = [(messages.UnknownStudy, "scenarios.x.study")] * (name in ("town", "pools", "land"))
    is_population = name in ("s", "s / men", "town", "pools", "land")
    assert found == no_study + [(messages.UnknownPopulation, "scenarios.x.prevalence")] * (not is_population)


@cases(
    "scenario, expected",
    no_decision=({}, "A M1 M2 M3"),
    a_decision=(LOSSES, "A M1 M3"),
    by_marker=(LOSSES | {"tests": ["M"]}, "M1 M3"),
    anothers_choice_by_name=(LOSSES | {"tests": ["M2", "A"]}, "A M2"),
)
def test_a_decision_leaves_out_the_cutoffs_that_only_others_chose(scenario, expected):
    evidence = Evidence(chosen=[chosen("M1", "x"), chosen("M1", "y"), chosen("M2", "y"), chosen("M3")])
    found = size_limits.requested_tests("x", Scenario(**scenario), evidence, panel("A M1 M2 M3"))
    assert found == tuple(expected.split())


def cutoffs(count):
    return " ".join(f"Q{number}" for number in range(count))


@cases(
    "tests, scenario, in_one_table, expected",
    fifteen=(MANY[:-2], LOSSES, True, None),
    sixteen_to_decide=(MANY, LOSSES, False, messages.TooManyTests(16, 15)),
    sixteen_apart=(MANY, {}, False, None),
    sixteen_together=(MANY, {}, True, messages.TooManyTests(16, 15)),
    too_many_cells=(
        f"{MANY[:-4]} {cutoffs(2)}",
        LOSSES,
        False,
        messages.TooManyPatterns(49152, 2**15, "Q", 2),
    ),
    most_cutoffs=(cutoffs(2895), {}, False, None),
    too_many_cutoffs=(cutoffs(2896), {}, False, messages.TooManyPatterns(2897, 2896, "Q", 2896)),
)
def test_the_size_of_a_scenario_is_limited(tests, scenario, in_one_table, expected):
    tables = [tests.split()] if in_one_table else []
    assert size_limits.size_error(Scenario(**scenario), tests.split(), tables, panel(tests)) == expected


@cases(
    "tables, scenario, refused",
    one_table=([sample(MANY)], {}, True),
    once_for_two_strata=([sample(MANY, stratum="men"), sample(MANY, stratum="women")], {}, True),
    few_asked_for=([sample(MANY)], {"tests": ["A", "B"]}, False),
    its_own_study=([sample(MANY, stratum="men")], {"study": "s"}, True),
    its_own_stratum=([sample(MANY, stratum="men")], {"study": "s / men"}, True),
    another_study=([sample(MANY)], {"study": "t"}, False),
    counted_prevalence=([sample(MANY)], {"prevalence": {"cases": 1, "of": 9}}, True),
    a_stratum_that_may_be_left_out=(
        [sample(MANY, stratum="men")],
        {"prevalence": {"population": "p"}},
        False,
    ),
    no_case_had_one=([sample(MANY, {"?" + "+" * 15: (1, 0), "-" * 16: (0, 1)})], {}, False),
    no_healthy_had_one=([sample(MANY, {"?" + "+" * 15: (0, 1), "-" * 16: (1, 0)})], {}, False),
    some_had_each=([sample(MANY, {"?" + "+" * 15: (1, 1), "-" * 16: (1, 1)})], {}, True),
    two_tables_together=(
        [sample(MANY, {"?" + "+" * 15: (1, 1)}), sample(MANY, {"+" * 15 + "?": (1, 1)})],
        LOSSES,
        True,
    ),
    two_strata_apart=(
        [sample(MANY, {"?" + "+" * 15: (1, 1)}, stratum="men"), sample(MANY, {"+" * 15 + "?": (1, 1)})],
        LOSSES,
        False,
    ),
)
def test_only_what_is_certainly_too_large_is_refused_early(tables, scenario, refused):
    found = size_limits.errors({"x": Scenario(**scenario)}, Evidence(samples=tables), panel(MANY))
    assert placed(found) == [(messages.TooManyTests, "scenarios.x")] * refused


@pytest.mark.parametrize("count", [500, 501])
def test_a_scenario_may_have_five_hundred_strategies(count):
    scenario = Scenario(**LOSSES, strategies={f"own {number}": "A" for number in range(count)})
    found = size_limits.errors({"x": scenario}, Evidence(), panel("A"))
    assert placed(found) == [(messages.TooManyStrategies, "scenarios.x.strategies")] * (count > 500)


def test_without_a_decision_only_the_tests_of_one_table_count_together():
    tests = [*MANY.split(), "R"]
    table = [*tests[2:], "S"]
    assert size_limits.size_error(Scenario(), tests, [table], panel(f"{MANY} R S")) is None
