"""Which evidence gives the accuracy of a set of tests, and what is said about it."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from tiny import NAN, cases, classes, inputs, lookup, report, sample, survey

from screening.analysis.accuracy import stage
from screening.analysis.accuracy.joint import measured, overlapping_tables
from screening.analysis.accuracy.latent_class import latent
from screening.analysis.catalogue import Study
from screening.evidence import Unnamed
from screening.messages.accuracy import joint as messages
from screening.messages.accuracy.latent_class import ChainsConverged
from screening.messages.accuracy.reference import CorrectedForReference
from screening.messages.base import Notes
from screening.stats.joint_posterior import Block

STRONG = {"sensitivity": [8, 2], "specificity": [9, 1]}
IMPERFECT = {"reference_accuracy": {"sensitivity": 0.98, "specificity": 0.98}}
PAIRED = {"++": (20, 2), "+-": (9, 3), "-+": (2, 8), "--": (4, 40)}
CASES_ONLY = {"+": (8, 0), "-": (2, 0)}
PAIR = dict.fromkeys(PAIRED, 1)


@cases(
    "tables, priors, sides",
    a_study=([sample()], {}, 2),
    cases_only=([sample("A", CASES_ONLY)], {}, 1),
    healthy_only=([sample("A", {"+": (0, 2), "-": (0, 8)})], {}, 0),
    cases_and_a_prior=([sample("A", CASES_ONLY)], {"specificity": [9, 1]}, 2),
    a_reported_sensitivity=([report(value=(0.8, NAN))], {}, 1),
    a_reported_specificity=([report(value=(NAN, 0.8))], {}, 0),
    strong_priors=([], STRONG, 2),
    a_uniform_prior=([], {"sensitivity": [8, 2], "specificity": [1, 1]}, 1),
    no_healthy_person_had_it=([sample("A B", {"++": (8, 0), "??": (0, 9)})], {}, 1),
    known_values_that_conflict=([report(), report(value=(0.8, 0.7), study="t")], {}, 1),
    known_values_that_agree=([report(), report(study="t")], {}, 2),
)
def test_evidence_is_a_result_or_a_strong_prior_for_each_side(tables, priors, sides):
    found = lookup(*tables, tests="A", priors=priors)
    for ask in (found.has_evidence, found.identifies_test):
        assert [ask("A", "", None, 1), ask("A", "")] == [sides >= 1, sides == 2]


def test_a_named_study_or_a_stratum_must_hold_the_test():
    found = lookup(sample("A"), sample("B", study="t"), priors=STRONG)
    assert [found.has_evidence("A", "", study) for study in ("s", "t")] == [True, False]
    assert [found.identifies_test("A", "", study) for study in ("s", "t")] == [True, False]
    found = lookup(sample(stratum="men"))
    assert [found.has_evidence("A", stratum) for stratum in ("men", "women", "")] == [True, False, False]


def test_a_study_without_a_name_goes_by_its_file():
    found = lookup(sample(stratum="men"), Unnamed("s", "men", "s.csv"))
    assert [found.display_name(label) for label in ("s / men", "t")] == ["s.csv / men", "t"]


@cases(
    "tables, priors, expected",
    apart=(["A", "B"], {}, "A,B"),
    together=(["A C"], {}, "A C"),
    overlapping=(["A B", "B C"], {}, "A B C"),
    a_chain=(["A B", "B C", "C D", "D E"], {}, "A B C D E"),
    two_pairs=(["B C", "A D"], {}, "A D,B C"),
    unstudied_cutoffs=([], {}, "A,M1 M2"),
    unstudied_with_joint_weights=([], {"tests": ["A", "C"], "diseased": PAIR}, "A C,B"),
    one_of_them_studied=(["A"], {"tests": ["A", "C"], "diseased": PAIR}, "A,C"),
    only_those_asked_for=(["A B C"], {}, "A C"),
    ten_joined=(["A B C D E F", "F G H I J"], {}, "A B C D E F G H I J"),
    eleven_split_largest_first=(["A B C D E", "E F G H I J K"], {}, "A B C D,E F G H I J K"),
    of_equal_sets_the_first=(["F G H I J K", "A B C D E F"], {}, "A B C D E F,G H I J K"),
)
def test_tests_are_grouped_as_they_were_given(tables, priors, expected):
    tests = sorted(expected.replace(",", " ").split())
    given = inputs(*map(sample, tables), tests=" ".join(tests), priors=priors)
    found = measured._given_together(
        {test: given.catalogue.tables_for(test, "") for test in tests}, given.prior
    )
    assert ",".join(map(" ".join, found)) == expected


@cases(
    "tables, settings, study, notes",
    one_table=([sample("A B")], {}, Study("s"), []),
    two_tables=(
        [sample("A"), sample("B")],
        {},
        Study("s"),
        [messages.AssumesConditionalIndependence([("A",), ("B",)])],
    ),
    priors_beside_a_study=(
        [sample("A")],
        {},
        Study("s"),
        [messages.AccuracyFromPriors(["B"]), messages.AssumesConditionalIndependence([("A",), ("B",)])],
    ),
    one_of_two_corrected=(
        [sample("A"), sample("B", study="t", reported=True)],
        IMPERFECT,
        Study.model("pooled"),
        [CorrectedForReference(), messages.AssumesConditionalIndependence([("A",), ("B",)])],
    ),
)
def test_a_joint_accuracy_names_its_study_and_its_assumptions(tables, settings, study, notes):
    found = lookup(*tables, tests="A B", **settings).accuracy_of(["B", "A"], "men")
    assert (found.study, list(found.notes)) == (study._replace(stratum="men"), notes)
    assert found.independence == (notes[-1] if notes else None)


def test_a_row_that_is_one_of_several_is_used_only_by_name_and_with_a_note():
    found = lookup(sample(repeats=["A"]), sample("B", stratum="men"))
    assert list(found.accuracy_of(["A"], "", "s").notes) == [messages.OneOfRepeatedRowsUsed("s", "A")]
    assert not found.accuracy_of(["B"], "men", "s").notes and not found.has_evidence("A", "")


def test_cutoffs_are_nested_in_a_scenario_alone():
    found = lookup(sample("M1"), sample("M2"))
    assert [len(found.accuracy_of(["M1", "M2"], "", study).blocks) for study in ("", None, "s")] == [2, 1, 1]


@pytest.fixture(scope="module")
def pooled():
    tables = sample("A"), sample("A", {"+": (25, 9), "-": (9, 50)}, study="t"), sample("B")
    return lookup(
        *tables, report("C"), report("D", size=(20, NAN)), tests="E", priors={"sensitivity": {"E": [8, 2]}}
    )


@cases(
    "study, origin, notes",
    left_out=(None, Study.model("predicted"), [messages.PredictedAccuracyUsed()]),
    predicted=("predicted", Study.model("predicted"), [messages.PredictedAccuracyUsed()]),
    summary=("pooled", Study.model("pooled"), [messages.SummaryAccuracyUsed()]),
    named=("t", Study("t"), []),
)
def test_several_studies_give_the_prediction_unless_another_is_named(pooled, study, origin, notes):
    found = pooled.accuracy_of(["A"], "", study)
    assert (found.origins, list(found.notes), found.transported) == ({"A": origin}, notes, False)


@cases(
    "test, study, moved",
    one_study=("B", None, True),
    known=("C", None, False),
    half_known=("D", None, True),
    a_prior=("E", None, False),
    beside_a_summary=("B", "pooled", False),
    outside_a_scenario=("B", "", False),
)
def test_only_an_uncertain_study_is_transported_beside_a_prediction(pooled, test, study, moved):
    found, alone = pooled.accuracy_of(["A", test], "", study), pooled.accuracy_of([test], "").blocks[0]
    block = found.block_of(test)
    assert found.transported == moved == (messages.AccuracyTransported([test], ["A"]) in found.notes)
    assert (block.size[0] < alone.size[0]) == moved
    assert list(np.isinf(block.size)) == list(np.isinf(alone.size))
    assert np.array_equal(block.people, alone.people) and np.array_equal(block.prior, alone.prior)


def test_a_users_study_called_predicted_transports_nothing():
    assert not lookup(sample(study="predicted"), sample("B")).accuracy_of(["A", "B"], "", None).transported


@cases(
    "tables, notes",
    a_chain=(["A B", "B C"], [messages.IndependentGivenLinkingTests]),
    a_ring=(
        ["A B", "B C", "A C"],
        [messages.DependenceFromOtherStudies, messages.IndependentGivenLinkingTests],
    ),
    one_holds_all=(["A B C", "A B"], []),
)
def test_overlapping_tables_say_what_they_leave_unmeasured(tables, notes, monkeypatch):
    monkeypatch.setattr(overlapping_tables, "draws_for", lambda *_: 20)
    repeats = [[], ["A", "B"], ["A", "C"]]
    given = [sample(tests, study=tests, repeats=own) for tests, own in zip(tables, repeats, strict=False)]
    found = lookup(*given).measured
    singles = [found._single(test, [next(one for one in given if test in one.tests)], None) for test in "ABC"]
    assert classes(found._joined(singles, given).notes) == notes


@cases(
    "other, settings, people",
    complete=(sample("A B", PAIRED, study="t"), {}, 2),
    with_another_test=(sample("A B C", {one + "+": n for one, n in PAIRED.items()}, study="t"), {}, 2),
    one_test_only=(sample("A", study="t"), {}, 1),
    two_stage=(sample("A B", {"++": (20, 2), "+-": (9, 3), "-?": (6, 48)}, study="t"), {}, 1),
    corrected=(
        sample("A B", PAIRED, study="t", reference="R"),
        {"references": [report("R", (0.99, 0.99), study="t")]},
        None,
    ),
)
def test_the_dependence_is_summed_over_the_tables_that_identify_it(other, settings, people):
    tables = [sample("A B", PAIRED), other]
    given = inputs(*tables, **settings)
    (block, _), unused = overlapping_tables.measure(
        ["A", "B"], tables, stage.studies.fit(given), given.prior, 0
    )
    counts = np.array(list(PAIRED.values())).T
    assert not unused and np.array_equal(block.people, people and people * counts)
    assert block.size == approx((people or 2) * counts.sum(axis=1) + 1, rel=1e-9 if people else 0.15)


def with_model(found, stratum):
    """The lookup with a latent class fit of A and B, in which both are like a coin."""
    blocks = [Block.sampled_single(test, np.array([0.4, 0.6]), np.array([0.4, 0.6])) for test in "AB"]
    fit = SimpleNamespace(tests=[("A",), ("B",)], blocks=lambda: blocks)
    model = latent.LatentClasses(stratum, [], None, fit, None, Notes(ChainsConverged()), [])
    return replace(found, latent={stratum: model})


@cases(
    "tests, study, origins, overall",
    unstudied=("B", None, ["latent"], "latent"),
    studied=("A", None, ["s"], "s"),
    asked_for=("A", "latent", ["latent"], "latent"),
    beside_an_unstudied_one=("AB", None, ["latent", "latent"], "latent"),
    beside_a_study=("BC", None, ["latent", "s"], "pooled"),
    beside_a_prior=("BD", None, ["latent", "prior"], "latent"),
    another_study_named=("B", "s", ["prior"], "prior"),
)
def test_the_latent_fit_serves_unstudied_tests_and_those_who_ask(tests, study, origins, overall):
    found = with_model(lookup(sample("A"), sample("C"), tests="B D"), "").accuracy_of(
        list(tests), "men", study
    )
    assert [found.origins[test].name for test in tests] == origins
    assert {origin.stratum for origin in found.origins.values()} == {""}
    assert (found.study.name, found.study.stratum) == (overall, "men")
    assert sorted(test for block in found.blocks for test in block.tests) == list(tests)
    assert found.coupled == ("latent" in origins) == (ChainsConverged() in found.notes)
    assert (messages.AccuracyFromPriors in classes(found.notes)) == ("prior" in origins)


def test_a_latent_fit_is_evidence_only_for_its_own_tests_and_stratum():
    found = with_model(lookup(tests="A B C"), "men")
    asked = [("A", "men", None), ("C", "men", None), ("A", "", None), ("A", "men", "s")]
    assert [found.has_evidence(*one) for one in asked] == [True, False, False, False]


@cases(
    "tables, unfitted",
    a_pair=([survey("A B")], "AB"),
    one_studied=([survey("A B"), sample("A")], "B"),
    both_studied=([survey("A B"), sample("A B")], ""),
    studied_in_cases_only=([survey("A B"), sample("A", CASES_ONLY)], "AB"),
    studied_in_another_stratum=([survey("A B", stratum="men"), sample("A", stratum="women")], "AB"),
    studied_in_its_stratum=([survey("A B", stratum="men"), sample("A", stratum="men")], "B"),
    one_test=([survey("A")], ""),
    one_marker=([survey("M1 M2")], ""),
    nobody_had_both=([survey("A B", {"+?": 5, "?-": 5, "++": 0})], ""),
    one_never_with_another=([survey("A B C", {"++?": 5, "??-": 5})], "AB"),
)
def test_a_model_is_due_for_unstudied_tests_that_were_given_with_another(tables, unfitted):
    assert lookup(*tables, latent_class=False).unfitted == set(unfitted)


def test_a_model_takes_the_surveys_of_its_stratum_that_hold_an_unknown_test():
    surveys = [survey("A B"), survey("B"), survey("A"), survey("B", stratum="men")]
    found = lookup(*surveys, sample("A"), latent_class=False, priors=STRONG).measured
    assert list(latent._parts(surveys, found)) == [("", surveys[:2], ("A", "B"), {"A"})]
    assert latent.left_unfitted(surveys, found, True) == set()


def test_a_follow_up_test_has_evidence_although_it_cannot_be_pooled():
    follow_up = sample("A B", {"++": (20, 2), "+-": (9, 3), "-?": (6, 48)})
    found = lookup(follow_up, report("B", (0.8, NAN)))
    assert found.has_evidence("B", "") and not found.identifies_test("B", "", "s")
