"""How the stages find a study's tables, a test's name and its prior."""

import numpy as np
from pytest import approx
from tiny import cases, inputs, panel, report, sample, survey

from screening.analysis import methods, seeds, study_table, unused_priors, weighted
from screening.analysis.catalogue import Study
from screening.analysis.panel import Combination, Panel
from screening.analysis.priors import informative
from screening.evidence import Exposure, Grades, Pools, Round, Standard
from screening.messages.accuracy.priors import PriorNotUsed
from screening.messages.accuracy.sampling import AllowsForDesign, ClusteringNotEstimable
from screening.messages.methods.accuracy import DeLongTest, WaldTest
from screening.messages.methods.base import InScenarios
from screening.messages.methods.single_study import SamplingDesign

TABLES = [
    sample("A B"),
    sample("A C", repeats=["A"]),
    sample("A", study="t"),
    sample("A", stratum="men"),
    report("D", study="s"),
    sample("E", study="s / men"),
]
WEIGHTS = {"++": 4, "+-": 3, "-+": 2, "--": 1}


@cases(
    "test, stratum, study, places",
    without_the_repeat=("A", "", None, [0, 2]),
    the_rest_of_a_repeating_table=("C", "", None, [1]),
    its_own_stratum_first=("A", "men", None, [3]),
    then_the_unstratified=("B", "men", None, [0]),
    pooled=("A", "", "pooled", [0, 2]),
    predicted=("A", "", "predicted", [0, 2]),
    the_first_of_a_named_study=("A", "", "s", [0]),
    a_later_table_of_it=("D", "men", "s", [4]),
    a_label_with_its_stratum=("A", "men", "s / men", [3]),
    not_in_that_study=("B", "", "t", []),
)
def test_the_tables_of_a_test(test, stratum, study, places):
    assert inputs(*TABLES).catalogue.tables_for(test, stratum, study) == [TABLES[place] for place in places]


@cases(
    "study, places",
    samples_only=(Study("s"), [0, 1]),
    a_stratum=(Study("s", "men"), [3]),
    a_name_like_a_label=(Study("s / men"), [5]),
    a_label_is_no_name=(Study("s / men", "men"), []),
    a_model_of_that_name=(Study.model("s"), []),
)
def test_the_samples_of_a_study(study, places):
    assert inputs(*TABLES).catalogue.samples_of(study) == [TABLES[place] for place in places]


def test_a_catalogue_lists_each_thing_once():
    catalogue = inputs(*TABLES, survey(stratum="women")).catalogue
    assert catalogue.strata == ["", "men"]
    assert catalogue.given_together == {("A", "B"), ("A", "C")}
    assert catalogue.named_tables.anywhere("t") == [TABLES[2]]
    assert inputs(survey(stratum="women")).catalogue.strata == ["women"]


def test_a_users_study_is_no_model_whatever_its_name():
    studies = Study.model("pooled"), Study("pooled"), Study.model("latent")
    assert [study.is_model("predicted", "pooled") for study in studies] == [True, False, False]


@cases(
    "key, names",
    spaces=(" A +B ", ["A", "B"]),
    a_plus_in_a_name=("CD4+ + A", ["CD4+", "A"]),
    a_plus_in_a_later_name=("A + CD4+ + B", ["A", "CD4+", "B"]),
    a_plus_in_a_marker=("K+ + A", ["K+", "A"]),
    no_plus=("A B", ["A B"]),
    unknown_first=("Z + CD4+", ["Z", "CD4", ""]),
    unknown_last=("A + Z", ["A", "Z"]),
)
def test_a_bundle_is_split_at_the_plus_between_names(key, names):
    assert Panel({"A": "A", "B": "B", "CD4+": "CD4+", "K+ >= 5": "K+"}).bundle(key) == names


def test_pairs_are_in_the_datasets_order_and_never_of_one_marker():
    assert panel("Z M1 M2").pairs(["M2", "M1", "Z", "Z"]) == [("Z", "M1"), ("Z", "M2")]
    labels = [Combination(tests, either=True).label for tests in (("a, b",), ("a, b", "C"))]
    assert labels == ["a, b", '"a, b" OR C']


@cases(
    "test, among, priors, expected",
    shared=("A", "A", {"sensitivity": [3, 1], "specificity": [9, 2]}, [3, 1, 2, 9]),
    sensitivity_by_test=("A", "A", {"sensitivity": {"A": [3, 1]}}, [3, 1, 0.5, 0.5]),
    specificity_by_test=("A", "A", {"specificity": {"A": [9, 2]}}, [0.5, 0.5, 2, 9]),
    anothers=("A", "A", {"sensitivity": {"B": [3, 1]}}, [0.5] * 4),
    by_marker=("M1", "M1", {"sensitivity": {"M": [3, 1]}}, [3, 1, 0.5, 0.5]),
    cutoff_before_marker=("M1", "M1", {"sensitivity": {"M": [3, 1], "M1": [5, 2]}}, [5, 2, 0.5, 0.5]),
    the_least_weight_of_a_table=("A", "A B", {"specificity": {"A": [6, 2], "B": [2, 2]}}, [0.5, 0.5, 1, 3]),
    a_margin_of_weights=("A", "A", {"tests": ["A", "B"], "diseased": WEIGHTS}, [7, 3, 0.5, 0.5]),
    signs_in_the_stated_order=("A", "A", {"tests": ["B", "A"], "healthy": WEIGHTS}, [0.5, 0.5, 6, 4]),
    beside_weighted_tests=("M1", "A M1", {"tests": ["A", "B"], "diseased": WEIGHTS}, [5, 5, 0.5, 0.5]),
    apart_from_them=("M1", "M1 M2", {"tests": ["A", "B"], "diseased": WEIGHTS}, [0.5] * 4),
    an_order_without_weights=("A", "A B", {"tests": ["A", "B"]}, [0.5] * 4),
)
def test_the_prior_of_one_tests_two_by_two(test, among, priors, expected):
    prior = inputs(tests="A B M1 M2", priors=priors).prior
    assert list(prior.one_test_weights(test, among.split())) == approx(expected)
    assert list(prior.two_by_two(Combination((test,)), among.split())) == approx(expected)


@cases(
    "priors",
    sensitivities={"sensitivity": {"A": [6, 2], "B": [2, 6], "C": [1, 1], "M": [6, 2]}},
    specificities={"specificity": {"A": [6, 2], "B": [2, 6], "C": [1, 1], "M": [6, 2]}},
    weights={"tests": ["A", "B"], "healthy": WEIGHTS},
)
def test_a_prior_does_not_depend_on_what_was_asked_before(priors):
    used = inputs(tests="A B C M1 M2", priors=priors).prior
    for asked in ("A/A B", "B/A B", "A/A C", "A B/A B", "A B/A B C", "A M1/A M1", "M1 M2/M1 M2", "A/A B"):
        tests, among = (part.split() for part in asked.split("/"))
        found = used.weights(tests, among)
        assert found == approx(inputs(tests="A B C M1 M2", priors=priors).prior.weights(tests, among))
        found *= 0


@cases("beta", weak_in_right=[0.1, 3], weak_in_wrong=[3, 0.1], strong=[8, 2])
def test_a_marker_has_some_weight_on_every_grade_and_keeps_its_total(beta):
    weights = inputs(tests="M1 M2 M3", priors={"sensitivity": beta}).prior.weights(*[["M1", "M2", "M3"]] * 2)
    assert weights[0].min() == approx(min(1, 2 * min(beta)) / 4) and weights[0].sum() == approx(sum(beta))


def test_a_prior_is_informative_above_the_uniform():
    assert list(informative(np.array([1, 2, 2.001]))) == [False, False, True]


@cases(
    "priors, status, expected",
    none=({}, 0, {}),
    for_all=({"specificity": [3, 1]}, 1, {"specificity": "A B M1"}),
    the_other_measure=({"specificity": [3, 1]}, 0, {}),
    by_test_and_marker=({"sensitivity": {"A": [3, 1], "M": [3, 1]}}, 0, {"sensitivity": "A M1"}),
    weights_win=(
        {"tests": ["A", "B"], "diseased": WEIGHTS, "sensitivity": [3, 1]},
        0,
        {"diseased": "A B", "sensitivity": "M1"},
    ),
    weights_of_the_other_status=({"tests": ["A", "B"], "diseased": WEIGHTS}, 1, {}),
)
def test_an_unused_prior_is_reported_at_the_key_that_states_it(priors, status, expected):
    prior, measure = inputs(tests="A B M1", priors=priors).prior, ["sensitivity", "specificity"][status]
    found = unused_priors.warnings(prior, status, ["A", "B", "A", "M1"], "known value")
    assert {one.column: one.cause for one in found} == {
        f"priors.{key}": PriorNotUsed(tests.split(), measure, "known value")
        for key, tests in expected.items()
    }


@cases(
    "clustered, rates, noted",
    inside=(True, (0.5, 0.9), False),
    at_zero=(True, (0.5, 0), True),
    at_one=(True, (1, 0.5), True),
    without_clusters=(False, (1, 0), False),
)
def test_clustering_cannot_be_estimated_from_a_rate_at_a_bound(clustered, rates, noted):
    found = weighted.note(sample(sampling="weights", clustered=clustered), *rates)
    assert list(found) == [AllowsForDesign("weights")] + [ClusteringNotEstimable()] * noted


@cases(
    "designs, named",
    none=([""], []),
    one=(["", "weights", "weights"], ["weights"]),
    two=(["weights", "clusters"], [None]),
)
def test_the_methods_name_the_design_if_there_is_just_one(designs, named):
    estimand = "sensitivity and specificity"
    found = weighted.statements([sample(sampling=design) for design in designs], estimand)
    assert list(found) == [SamplingDesign(estimand, design) for design in named]


def test_a_sentence_names_its_scenarios_unless_it_holds_for_all():
    wald, delong = WaldTest(), DeLongTest()
    assert list(methods.by_scenario([("x", [wald, delong]), ("y", [wald]), ("y", [])])) == [
        wald,
        InScenarios(delong, ["x"]),
    ]
    assert list(methods.by_scenario([("x", [wald]), ("y", [])])) == [InScenarios(wald, ["x"])]


@cases(
    "arguments, same",
    whole_or_not=((0, [1.0, 2.0], [3.0]), True),
    noise=((0, [1 + 1e-12, 2], [3]), True),
    another_seed=((1, [1, 2], [3]), False),
    another_first=((0, [1.001, 2], [3]), False),
    another_last=((0, [1, 2], [4]), False),
)
def test_random_numbers_follow_the_seed_and_every_number(arguments, same):
    assert (seeds.generator(*arguments).random() == seeds.generator(0, [1, 2], [3]).random()) == same


@cases(
    "table, kind, design",
    sample=(sample(), "study", "cohort"),
    exposure=(Exposure("s", "", "case-control", 1, 1, 1, 1), "study", "case-control"),
    report=(report(study="s"), "study", None),
    grades=(Grades("s", "", "M", [], [], [], []), "study", None),
    survey=(survey(population="s"), "survey", None),
    pools=(Pools("s", "", "A", [], [], []), "survey", None),
    standard=(Standard("s", "A", [], [], [], []), "survey", None),
    round=(Round("s", "", "A", 1, 9, 1, 1), "survey", None),
)
def test_every_kind_of_table_is_among_the_studies_before_a_model_of_its_name(table, kind, design):
    found = study_table.table(
        inputs(table).evidence, [Study.model("s"), Study.model("pooled", "men")]
    ).columns
    assert found["study"] == ["s", "pooled / men"]
    assert (found["kind"], found["design"]) == ([kind, "pooled"], [design, None])


def test_a_pair_takes_the_weight_of_each_pattern_in_the_stated_order_of_signs():
    prior = inputs(tests="A B", priors={"tests": ["B", "A"], "diseased": WEIGHTS}).prior
    assert prior.weights(["A", "B"], ["A", "B"])[0] == approx([4, 2, 3, 1])


def test_the_warning_on_unequal_priors_gives_the_weight_that_is_left():
    prior = inputs(tests="A B C", priors={"specificity": {"A": [6, 2], "B": [3, 1], "C": [2, 2]}}).prior
    (found,) = prior.unequal_weight_warnings(["A", "B"])
    assert (found.column, [one.weight for one in found.cause.groups]) == ("priors.specificity", [4])
    assert not list(prior.unequal_weight_warnings(["B", "C"]))
