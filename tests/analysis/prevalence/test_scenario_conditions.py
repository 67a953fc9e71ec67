"""Whose prevalence, tests and priors a scenario takes, and what is said of them."""

from dataclasses import replace

import numpy as np
import pytest
from diagnostics import causes, refused
from helpers import PAIR
from pytest import approx
from scipy import special, stats
from staged import GRADED, GRADES, LOSSES, ONE, TWO, Staged, inputs_of, prevalence_of, ranged

from screening import labels
from screening.analysis.catalogue import Study
from screening.analysis.prevalence import alternative_accuracy, shrunk_prior, stated_ranges, statements
from screening.messages.methods import prevalence as sentences
from screening.messages.prevalence import scenario_prevalence as about_prevalence
from screening.messages.prevalence import scenarios as messages
from screening.settings import Scenario
from screening.stats.distributions.beta import Beta, floats
from screening.stats.joint_posterior import Block, JointPosterior

COUNTS = "test,tp,fp,fn,tn\n"
STUDY = COUNTS + "A,18,8,2,72\n"
BY_AGE = "test,age,tp,fp,fn,tn\nA,young,9,5,1,85\nA,old,27,5,3,65\n"
COHORT = {"design": "cohort"}


def fitted(tables, settings=None, **keys):
    return prevalence_of(tables, scenarios={"s": keys}, **settings or {})


@pytest.mark.parametrize(
    ("stated", "mean", "observed"),
    [
        pytest.param(0.3, 0.3, 0.3, id="a number"),
        pytest.param({"cases": 3, "of": 10}, 5 / 20, 0.3, id="counts"),
        pytest.param({"cases": 0, "of": 10}, 2 / 20, 0, id="no case"),
        pytest.param({"population": "study"}, 22 / 110, 0.2, id="a named study"),
        pytest.param(None, 22 / 110, 0.2, id="the study's own"),
    ],
)
def test_each_source_of_a_prevalence_takes_the_prior(stated, mean, observed):
    (found,) = fitted(STUDY, {"priors": {"prevalence": [2, 8]}}, prevalence=stated).scenarios
    assert (found.posterior.mean_prevalence, found.observed_prevalence) == approx((mean, observed))


@pytest.mark.parametrize(
    ("tables", "settings", "kind"),
    [
        pytest.param({"a": STUDY, "b": COUNTS + "B,9,4,1,36"}, {}, "PrevalenceNeeded", id="two studies"),
        pytest.param(ONE, {}, "PrevalenceNeeded", id="no people"),
        pytest.param(STUDY, {"design": "case-control"}, "PrevalenceFromCaseControl", id="case-control"),
        pytest.param(STUDY + "B,18,8,3,72", {}, "TablesDifferInPrevalence", id="other cases"),
        pytest.param(STUDY + "B,18,8,2,73", {}, "TablesDifferInPrevalence", id="other healthy people"),
    ],
)
def test_a_study_without_one_prevalence_cannot_lend_it(tables, settings, kind):
    with refused(getattr(about_prevalence, kind)):
        fitted(tables, settings)


def test_only_the_tables_of_the_tests_on_offer_give_the_prevalence():
    assert fitted(STUDY + "B,30,8,10,52", tests="B").scenarios[0].observed_prevalence == approx(0.4)


@pytest.mark.parametrize(("cases", "prior"), [(0, [0, 1]), (10, [1, 0])], ids=["none", "all"])
def test_a_prevalence_that_is_certainly_none_or_all_is_refused(cases, prior):
    with refused(about_prevalence.PrevalenceAtBoundary):
        fitted(ONE, {"priors": {"prevalence": prior}}, prevalence={"cases": cases, "of": 10})


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        pytest.param({"prevalence": 0.5}, {"age=young": 0.5, "age=old": 0.5, "age=mid": 0.5}, id="all"),
        pytest.param({"study": "a"}, {"age=young": 0.1, "age=old": 0.3}, id="a study's"),
        pytest.param({"prevalence": {"population": "b"}}, {"age=mid": 0.2}, id="a population's"),
    ],
)
def test_the_strata_of_a_scenario(keys, wanted):
    tables = {"a": BY_AGE, "b": "test,age,tp,fp,fn,tn\nA,mid,18,8,2,72"}
    found = fitted(tables, {"by": ["age"]}, **keys).scenarios
    assert {one.stratum: one.observed_prevalence for one in found} == approx(wanted)


def test_a_population_without_strata_serves_every_stratum():
    found = fitted(
        {"a": BY_AGE, "b": COUNTS + "B,18,8,2,72"}, {"by": ["age"]}, prevalence={"population": "b"}
    )
    assert {one.stratum: one.observed_prevalence for one in found.scenarios} == {
        "age=young": 0.2,
        "age=old": 0.2,
    }


def test_a_stratum_without_the_only_test_is_left_out_with_a_warning():
    found = fitted(BY_AGE + "B,old,27,5,3,65", {"by": ["age"]}, prevalence=0.1, tests="B")
    assert [one.stratum for one in found.scenarios] == ["age=old"]
    assert causes(found.warnings) == [messages.TestsLeftOut(["B"], None, ["age=young"], False)]


@pytest.mark.parametrize(("study", "warned"), [(None, 1), ("a", 0)], ids=["any study", "a named one"])
def test_a_test_without_an_accuracy_is_left_out(study, warned):
    found = fitted({"a": STUDY, "b": "test,positive,tested\nB,2,9"}, prevalence=0.1, study=study)
    assert found.scenarios[0].posterior.tests == ("A",)
    assert causes(found.warnings) == [messages.TestsLeftOut(["B"], None, [], False)] * warned


def test_a_named_study_that_lacks_a_test_in_one_stratum_is_warned_of():
    found = fitted(BY_AGE + "B,old,27,5,3,65", {"by": ["age"]}, prevalence=0.1, study="study")
    assert causes(found.warnings) == [messages.TestsLeftOut(["B"], "study", ["age=young"], False)]


def test_a_scenario_without_any_accuracy_is_refused():
    with refused(messages.AccuracyNeeded, tests=("B",)):
        fitted("test,positive,tested\nB,2,9", prevalence=0.1)


@pytest.mark.parametrize(
    ("tables", "dependence", "notes", "warnings"),
    [
        pytest.param(TWO, 0, [], [], id="none"),
        pytest.param(TWO, 0.3, [messages.DependenceAssumed], [], id="known tests"),
        pytest.param(PAIR, 0, [], [], id="nothing to join and none asked"),
        pytest.param(PAIR, 0.3, [], [messages.DependenceUnused(False)], id="nothing to join"),
        pytest.param(
            {"a": PAIR, "b": ONE.replace("A", "C")},
            0.3,
            [messages.DependenceAssumed, messages.DependenceNotCrossValidated],
            [],
            id="some counted",
        ),
    ],
)
def test_a_dependence_needs_two_groups(tables, dependence, notes, warnings):
    found = fitted(tables, prevalence=0.1, dependence=dependence)
    (scenario,) = found.scenarios
    assert [type(one) for one in scenario.notes if "Dependence" in type(one).__name__] == notes
    assert causes(found.warnings, messages.DependenceUnused) == warnings
    assert (scenario.posterior is not scenario.independent) == bool(notes)


@pytest.mark.parametrize(
    ("stated", "warned"), [((10, 5, 17), False), ((10, 9.5, 30), True), ((10, 0, 10.5), True)]
)
def test_a_lopsided_range_is_warned_of_at_its_key(stated, warned):
    found = stated_ranges.warnings({"s": Scenario(losses=LOSSES, costs={"A": ranged(*stated)})})
    assert [(one.column, one.cause.mean, one.cause.low, one.cause.high) for one in found] == [
        ("scenarios.s.costs.A", *stated)
    ] * warned


@pytest.mark.parametrize(
    ("tables", "wanted"),
    [
        pytest.param(STUDY, {"A": [19 / 22, 9 / 82]}, id="counted"),
        pytest.param(STUDY + "B,5,1,5,9", {"A": [19 / 22, 9 / 82], "B": [0.5, 2 / 12]}, id="two tests"),
        pytest.param(PAIR, {"A": [88 / 102, 28 / 402], "B": [90 / 102, 32 / 402]}, id="a pair"),
        pytest.param(ONE, {}, id="known"),
    ],
)
def test_a_uniform_prior_adds_one_to_each_count(tables, wanted):
    found = fitted(tables, {"priors": {"sensitivity": [9, 1]}}, prevalence=0.1, losses=LOSSES).scenarios[0]
    assert found.uniform_rates.keys() == wanted.keys()
    assert all(found.uniform_rates[test] == approx(rates) for test, rates in wanted.items())


def test_a_uniform_prior_goes_by_the_counts_of_the_study_that_is_used():
    tables = {"a": COUNTS + "A,5,1,5,9", "b": STUDY}
    found = fitted(tables, prevalence=0.1, losses=LOSSES, study="b").scenarios[0]
    assert found.uniform_rates["A"] == approx([19 / 22, 9 / 82])


def alone(test, sizes):
    return Block.single(test, Beta(floats([0.9, 0.8]), floats(sizes)))


def test_a_uniform_prior_moves_only_the_uncertain_measure_of_an_unpooled_test():
    prior = inputs_of(TWO, priors={"sensitivity": [2, 1]}).prior
    posterior = JointPosterior((alone("A", [20, np.inf]), alone("B", [20, 20])), Beta.known(0.1))
    for model in (labels.POOLED, labels.PREDICTED):
        origins = {"A": Study("a"), "B": Study.model(model)}
        found = alternative_accuracy.under_uniform_prior(posterior, origins, [], prior)
        assert list(found) == ["A"] and found["A"] == approx([17 / 19, 0.2])


@pytest.mark.parametrize(
    ("model", "moved"),
    [(labels.LATENT, "AB"), (labels.POOLED, "A"), (labels.PRIOR, "A"), (labels.PREDICTED, "")],
)
def test_another_setting_moves_what_was_measured_in_one(model, moved):
    posterior = JointPosterior((alone("A", [20, 20]), alone("B", [20, 20])), Beta.known(0.1))
    found = alternative_accuracy.in_another_setting(posterior, {"A": Study("a"), "B": Study.model(model)})
    normal = stats.norm.ppf((np.arange(9999) + 0.5) / 9999)
    wanted = special.expit(special.logit([[0.9], [0.2]]) + 0.5 * normal).mean(axis=1)
    assert list(found) == list(moved) and all(rates == approx(wanted, 1e-3) for rates in found.values())


TRIPLE = "A,B,C,diseased,healthy\n+,+,+,30,1\n+,-,+,5,4\n-,+,+,4,6\n+,+,-,3,2\n-,-,-,2,90"
COPIES = "A,B,C,diseased,healthy\n+,+,+,30,1\n+,+,-,5,4\n-,-,+,4,6\n-,-,-,2,90"
WEIGHTS = {f"{a}{b}{c}": 1 for a in "+-" for b in "+-" for c in "+-"}


@pytest.mark.parametrize(
    ("table", "priors", "smoothed", "copies"),
    [
        pytest.param(TRIPLE, {}, (True, True), [], id="three tests"),
        pytest.param(TRIPLE, {"joint": "even"}, None, [], id="even on request"),
        pytest.param(PAIR, {}, None, [], id="two tests"),
        pytest.param(PAIR, {"joint": "shrunk"}, (True, True), [], id="two on request"),
        pytest.param(TRIPLE, {"diseased": WEIGHTS}, (False, True), [], id="weights for the diseased"),
        pytest.param(TRIPLE, {"healthy": WEIGHTS}, (True, False), [], id="weights for the healthy"),
        pytest.param(TRIPLE, {"diseased": WEIGHTS, "healthy": WEIGHTS}, None, [], id="weights for both"),
        pytest.param(COPIES, {}, (False, False), [["A", "B"]], id="a copy leaves two"),
        pytest.param(COPIES, {"healthy": WEIGHTS}, (True, False), [], id="weights keep a copy"),
    ],
)
def test_which_statuses_are_shrunk(table, priors, smoothed, copies):
    found = fitted(table, {"priors": priors} | COHORT, prevalence=0.1)
    (block,) = found.scenarios[0].posterior.blocks
    assert (block.smoothing and block.smoothing.smoothed) == smoothed
    assert list(found.scenarios[0].notes) == list(map(messages.IdenticalTestsCountOnce, copies))
    assert (block.mean > 0).all() != bool(copies) and not found.warnings


@pytest.mark.parametrize(
    ("changes", "latent", "note"),
    [
        pytest.param({"prior": None}, "", messages.IncompleteTableNotShrunk(), id="no prior"),
        pytest.param({"prior": None}, "ABC", messages.LatentClassNotShrunk([*"ABC"]), id="latent"),
        pytest.param({"people": np.zeros((2, 8))}, "", messages.IncompleteTableNotShrunk(), id="nobody"),
        pytest.param(
            {"maxima": np.eye(8)[[[0, 0], [1, 0]]]}, "", messages.IncompleteTableNotShrunk(), id="open"
        ),
    ],
)
def test_a_table_that_cannot_be_shrunk_says_why(changes, latent, note):
    inputs = inputs_of(TRIPLE)
    block = Block.counted("ABC", inputs.panel.cells("ABC"), np.full((2, 8), 5), np.ones((2, 8)))
    posterior = JointPosterior((replace(block, **changes),), Beta.known(0.1))
    found, notes = shrunk_prior.applied(posterior, inputs.prior, list(latent))
    assert (found.blocks[0].smoothing, notes) == (None, [note])


def said(case, **changes):
    return list(statements.for_scenarios([replace(case.scenario, **changes)], {"s": case.asked}, case.panel))


NO_DECISION = {"losses": None, "costs": None}
KNOWN = sentences.KnownPrevalence(0.2)


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        pytest.param({}, [KNOWN, sentences.AssumedIndependence()], id="two groups"),
        pytest.param({"dependence": 0.3}, [KNOWN, sentences.AssumedDependence(0.3)], id="a dependence"),
        pytest.param(NO_DECISION, [KNOWN], id="no decision"),
        pytest.param({"tables": PAIR, "prevalence": None}, [sentences.StudyPrevalence()], id="own"),
        pytest.param(
            {"tables": PAIR, "prevalence": {"population": "study"}},
            [sentences.PopulationPrevalence()],
            id="named",
        ),
        pytest.param(
            {"tables": PAIR, "prevalence": {"cases": 3, "of": 9}},
            [sentences.CountedPrevalence(3, 9)],
            id="counts",
        ),
        pytest.param({"tables": TRIPLE}, [KNOWN, sentences.Shrinkage()], id="three tests"),
        pytest.param(
            {"tables": GRADED, "settings": GRADES, "costs": None},
            [KNOWN, sentences.PriorOverGrades()],
            id="grades",
        ),
    ],
)
def test_the_sentences_on_a_scenario(keys, wanted):
    assert said(Staged(**keys)) == wanted


@pytest.mark.parametrize("table", [TWO, PAIR], ids=["apart", "together"])
@pytest.mark.parametrize(
    ("model", "sentence"),
    [(labels.POOLED, sentences.SummaryAccuracy()), (labels.PREDICTED, sentences.PredictedAccuracy(True))],
    ids=["pooled", "predicted"],
)
def test_one_summarised_test_is_enough_to_say_so(table, model, sentence):
    origins = {"A": Study("study"), "B": Study.model(model)}
    found = said(Staged(table, **NO_DECISION), origins=origins, transported=True)
    assert found == [KNOWN, sentence] + [sentences.ProportionalFitting()] * (table == PAIR)


@pytest.mark.parametrize(
    ("table", "stated", "used"),
    [(ONE, 0.1, False), (ONE, {"cases": 1, "of": 9}, True), (STUDY, 0.1, True)],
    ids=["all known", "a scenario's counts", "a study's"],
)
def test_the_prior_of_the_prevalence_is_named_if_it_was_used(table, stated, used):
    found = fitted(table, prevalence=stated)
    asked = {"known": Scenario(prevalence=0.1), "s": Scenario(prevalence=stated)}
    assert (
        sentences.PrevalencePrior(2, 3) in statements.for_populations(found.populations, asked, (2, 3))
    ) == used


@pytest.mark.parametrize(
    ("table", "scenarios", "limits"),
    [(ONE, "", None), (ONE, "s", (False, False)), (STUDY, "", (True, False)), (STUDY, "s", (True, True))],
    ids=["none", "known", "in the sample", "in a scenario"],
)
def test_the_limits_of_predictive_values_are_described_if_there_are_any(table, scenarios, limits):
    found = prevalence_of(table, scenarios={name: {"prevalence": 0.1} for name in scenarios})
    wanted = [sentences.PredictiveValues(*limits)] if limits else []
    assert list(statements.for_predictive_values(found.predictive_values)) == wanted
