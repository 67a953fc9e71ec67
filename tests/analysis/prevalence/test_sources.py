"""Every source of a prevalence follows the settings, and has its notes just where they are due."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import PAIR
from pytest import approx
from staged import ONE, TWO, prevalence_of

from screening.analysis.prevalence import one_test, survey_counts, survey_posterior
from screening.analysis.prevalence.sources import pooled_specimens
from screening.evidence import Survey
from screening.messages.base import Notes
from screening.messages.methods import prevalence as sentences
from screening.messages.notes import REPRESENTATIVE
from screening.messages.prevalence import models, surveys
from screening.messages.prevalence import pooled_specimens as pools
from screening.messages.prevalence.scenario_prevalence import PrevalenceFromStudy
from screening.messages.prevalence.studies import PrevalenceTakenAsKnown, SameStatusForAll
from screening.stats.distributions.beta import Beta, Intervals, floats
from screening.stats.joint_posterior import Block
from screening.stats.prevalence.pooled_specimens import PoolCounts

COUNTS, SURVEY, POOLS = "test,tp,fp,fn,tn\n", "test,positive,tested\n", "test,pool_size,positive,tested\n"
STUDY = COUNTS + "A,18,8,2,72\n"
STUDIES = {
    "counted": {"p": STUDY},
    "weighted": {"p": "A,reference,weight\n" + "+,1,1\n" * 9 + "-,1,2\n" + "+,0,1\n" * 4 + "-,0,3\n" * 12},
    "modelled": {"p": "A,diseased,healthy,unverified\n+,20,10,5\n-,3,40,30"},
}
SOURCES = STUDIES | {
    "survey": {"v": ONE, "p": SURVEY + "A,35,100"},
    "pools": {"v": ONE, "p": POOLS + "A,2,45,100"},
    "standardised": {"v": ONE, "p": "test,age,positive,tested,population_size\nA,y,15,50,900\nA,o,25,50,300"},
}
OWN = {"s": {"prevalence": {"population": "p"}}}


@cache
def fitted(source, level=0.95, prior=(1, 1), design=None):
    settings = {"design": design} if design else {}
    settings |= {"by": ["age"]} if source == "standardised" else {}
    scenarios = {} if design == "case-control" else OWN
    return prevalence_of(
        SOURCES[source], level=level, priors={"prevalence": list(prior)}, scenarios=scenarios, **settings
    )


def estimates(parts, method=None):
    return [one for part in parts for one in part.estimates if method in (None, one.method)]


def notes_on(estimated):
    return {note for own in np.ravel(np.array(estimated.note, object)) for note in own or ()}


@pytest.mark.parametrize("source", SOURCES)
def test_a_lower_level_narrows_every_interval(source):
    wide, narrow = (
        estimates([*one.populations, *one.predictive_values]) for one in (fitted(source), fitted(source, 0.5))
    )
    for outer, inner in zip(wide, narrow, strict=True):
        widths = [one.intervals.upper - one.intervals.lower for one in (outer, inner)]
        assert np.isnan(widths).all() or widths[1] < 0.6 * widths[0]


@pytest.mark.parametrize("source", SOURCES)
def test_a_strong_prior_moves_every_posterior_and_no_classical_estimate(source):
    plain, led = fitted(source), fitted(source, prior=(400, 600))
    *_, posterior = estimates(led.populations, "posterior")
    assert [posterior.intervals.estimate[0], led.scenarios[0].posterior.mean_prevalence] == approx(
        [0.4] * 2, abs=0.025
    )
    for found in (plain, led):
        *_, classical = estimates(found.populations, "classical")
        assert classical.intervals.estimate[0] == approx(plain.scenarios[0].observed_prevalence, abs=1e-4)
    assert all(np.ravel(one.prevalence)[0] > 0.35 for one in estimates(led.predictive_values, "posterior"))


@pytest.mark.parametrize("source", STUDIES)
def test_the_design_decides_whether_a_study_has_a_prevalence_and_a_note(source):
    unstated, cohort = fitted(source), fitted(source, design="cohort")
    for found, due in ((unstated, True), (cohort, False)):
        every = estimates([*found.populations, *found.predictive_values])
        assert {REPRESENTATIVE in notes_on(one) for one in every} == {due}
        assert (PrevalenceFromStudy() in found.scenarios[0].notes) == due
    chosen = fitted(source, design="case-control")
    assert chosen.populations == chosen.predictive_values == []


@pytest.mark.parametrize(
    ("tables", "wanted"),
    [
        pytest.param({"p": STUDY + "B,15,3,5,77"}, [("p", "A + B", np.nan)], id="the same people"),
        pytest.param(
            {"p": STUDY + "B,16,3,5,77"}, [("p", "A", 0.26), ("p", "B", 19 / 101)], id="other cases"
        ),
        pytest.param(
            {"p": STUDY + "B,15,3,5,78"}, [("p", "A", 0.26), ("p", "B", 18 / 101)], id="other healthy"
        ),
        pytest.param(
            {"p": STUDY, "q": COUNTS + "B,15,3,5,77"}, [("p", "A", 0.26), ("q", "B", 0.18)], id="studies"
        ),
    ],
)
def test_tables_of_one_study_with_the_same_totals_are_one_population(tables, wanted):
    (found,) = prevalence_of(tables).populations
    assert list(zip(found.populations, found.tests, strict=True)) == [one[:2] for one in wanted]
    assert found.apparent == approx([one[2] for one in wanted], nan_ok=True)


@pytest.mark.parametrize(("counts", "same"), [("0,3,0,9", True), ("3,0,1,0", True), ("1,0,0,1", False)])
def test_a_study_of_one_status_says_so(counts, same):
    found = estimates(prevalence_of(COUNTS + "A," + counts).populations)
    assert {SameStatusForAll() in notes_on(one) for one in found} == {same}


@pytest.mark.parametrize(
    ("prevalence", "as_known"),
    [
        (0.1, {False}),
        ({"cases": 1, "of": 9}, {True}),
        ({"cases": 0, "of": 9}, set()),
        ({"cases": 9, "of": 9}, set()),
    ],
    ids=["known", "counted", "no case", "all cases"],
)
def test_classical_predictive_values_need_a_prevalence_between_none_and_all(prevalence, as_known):
    found = prevalence_of(STUDY, design="case-control", scenarios={"s": {"prevalence": prevalence}})
    classical = estimates(found.predictive_values, "classical")
    assert {PrevalenceTakenAsKnown() in notes_on(one) for one in classical} == as_known
    assert all((one.model == models.MOVER) == (one.measure == "positive_rate") for one in classical)


def test_a_survey_in_each_stratum_is_corrected_with_that_stratums_accuracy():
    accuracy = "test,age,sensitivity,specificity\nA,y,0.9,0.8\nA,o,0.7,0.9"
    found = prevalence_of(
        {"v": accuracy, "p": "test,age,positive,tested\nA,y,34,100\nA,o,34,100"}, by=["age"]
    )
    assert sorted(one.intervals.estimate[0] for one in estimates(found.populations, "classical")) == approx(
        [0.2, 0.4]
    )


@pytest.mark.parametrize("source", ["survey", "pools"])
def test_a_scenario_corrects_its_survey_with_the_study_that_it_names(source):
    tables = SOURCES[source] | {"w": "test,sensitivity,specificity\nA,1,1"}
    found = prevalence_of(tables, scenarios={"s": OWN["s"] | {"study": "w"}}).scenarios[0]
    assert found.observed_prevalence == approx(0.35 if source == "survey" else 1 - 0.55**0.5)
    assert found.posterior.coupled


@pytest.mark.parametrize("source", ["survey", "pools"])
def test_a_scenario_may_offer_other_tests_than_its_survey_had(source):
    found = prevalence_of(SOURCES[source] | {"v": TWO}, scenarios={"s": OWN["s"] | {"tests": "B"}}).scenarios[
        0
    ]
    assert found.posterior.tests == ("B",) and pools.SameAccuracyInIndividuals("A") not in found.notes
    assert found.observed_prevalence == approx(fitted(source).scenarios[0].observed_prevalence)


@pytest.mark.parametrize("source", ["survey", "pools"])
def test_a_survey_updates_a_counted_accuracy_and_keeps_its_people(source):
    found = prevalence_of(SOURCES[source] | {"v": STUDY}, design="case-control", scenarios=OWN)
    (block,) = found.scenarios[0].posterior.blocks
    assert block.people.tolist() == [[18, 2], [8, 72]] and block.prior.shape == (2, 2)
    share = 0.25 / 0.8 if source == "survey" else 1 - (1 - 0.35 / 0.8) ** 0.5
    assert found.scenarios[0].observed_prevalence == approx(share)
    (classical,), (known,) = (estimates(one.populations, "classical") for one in (found, fitted(source)))
    assert (pools.AccuracyTakenAsKnown() in notes_on(classical)) == (source == "pools")
    assert pools.AccuracyTakenAsKnown() not in notes_on(known)


@pytest.mark.parametrize("source", ["survey", "pools"])
def test_the_seed_does_not_move_a_scenario(source):
    seeded = prevalence_of(SOURCES[source], priors={"prevalence": [1, 1]}, scenarios=OWN, seed=5)
    assert (
        seeded.scenarios[0].posterior.mean_prevalence == fitted(source).scenarios[0].posterior.mean_prevalence
    )


@pytest.mark.parametrize(
    ("tables", "wanted"),
    [
        (SOURCES["survey"], [sentences.RoganGladen(True), sentences.SurveyByQuadrature()]),
        (SOURCES["survey"] | {"v": PAIR}, [sentences.RoganGladen(False), sentences.SurveyByQuadrature()]),
        (SOURCES["pools"], [sentences.FromPooledSpecimens(False)]),
        ({"v": ONE, "p": POOLS + "A,2,45,100\nA,3,5,10"}, [sentences.FromPooledSpecimens(True)]),
    ],
    ids=["known accuracy", "counted accuracy", "one size", "two sizes"],
)
def test_each_method_has_its_sentence(tables, wanted):
    found = prevalence_of(tables, design="case-control").populations
    assert [one for part in found for one in part.statements] == wanted


@pytest.mark.parametrize(
    ("patterns", "counts", "triage"),
    [
        pytest.param(["++", "-?"], [5, 5], {"A"}, id="only the positives"),
        pytest.param(["++", "-?"], [5, 0], set(), id="nobody skipped it"),
        pytest.param(["+?", "?+"], [5, 5], set(), id="other people"),
        pytest.param(["++", "?+", "??"], [5, 5, 5], set(), id="skipped with the other"),
    ],
)
def test_a_test_may_have_decided_who_had_another(patterns, counts, triage):
    assert survey_counts.triage_tests(Survey("p", "", "AB", patterns, counts), "B") == triage


@pytest.mark.parametrize(
    ("positive", "contradicts"), [(5, True), (18, False), (50, False), (92, False), (100, True)]
)
def test_a_rate_contradicts_the_accuracy_if_its_whole_interval_is_beyond_it(positive, contradicts):
    notes = np.array([Notes()], object)
    found = one_test.classical(
        floats(positive), floats(100), floats([0.9, 0.8]), np.full(2, np.inf), notes, 0.95
    )
    assert list(found.contradicts) == [contradicts]


@pytest.mark.parametrize(("sizes", "known"), [([np.inf, np.inf], True), ([np.inf, 50], False)])
def test_an_accuracy_is_known_only_if_both_measures_are(sizes, known):
    notes = np.array([Notes()], object)
    assert (
        one_test.classical(floats(50), floats(100), floats([0.9, 0.8]), floats(sizes), notes, 0.95).known
        == known
    )


@pytest.mark.parametrize(
    ("drawn", "source", "effective", "warning"),
    [
        (False, None, 300, None),
        (False, None, 299, surveys.RoughIntegration()),
        (True, [0], 300, None),
        (True, None, 299, surveys.SurveyInTailsOfAccuracy()),
    ],
)
def test_a_quadrature_warns_of_unused_draws_or_few_points(drawn, source, effective, warning):
    block = replace(Block.single("A", Beta.known(floats([0.9, 0.8]))), draws=np.ones(1) if drawn else None)
    assert (
        survey_posterior.quadrature_warning(block, SimpleNamespace(source=source, effective=effective))
        == warning
    )


SATURATED, ROUGH = pools.Saturated(corrected=True), surveys.RoughIntegration(pooled_specimens=True)


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        pytest.param({}, None, id="nothing"),
        pytest.param({"estimate": np.nan}, surveys.SurveyTestUninformative(), id="no estimate"),
        pytest.param({"upper": 1}, SATURATED, id="no upper limit"),
        pytest.param({"above": 0.026}, SATURATED, id="a long tail"),
        pytest.param({"upper": 1, "sizes": [1, 2]}, None, id="some pools of one"),
        pytest.param({"lower": np.nan}, pools.PoorFit(), id="no limits"),
        pytest.param({"estimate": 0.9}, pools.PoorFit(), id="a poor fit"),
        pytest.param({"effective": 29}, ROUGH, id="few points"),
        pytest.param({"effective": 1, "points": 1}, None, id="a known accuracy"),
    ],
)
def test_each_caution_on_pools_has_its_own_cause(changes, wanted):
    usual = {
        "estimate": 0.3,
        "lower": 0.1,
        "upper": 0.5,
        "above": 0.025,
        "effective": 30,
        "points": 2,
        "sizes": [2, 3],
    }
    given = SimpleNamespace(**usual | changes)
    posterior = SimpleNamespace(
        above=lambda value: given.above if value == approx(0.9) else 0,
        effective=given.effective,
        weights=np.ones(given.points),
    )
    counts = PoolCounts(floats(given.sizes), floats([5, 6]), floats([10, 10]))
    classical = Intervals(floats(given.estimate), floats(given.lower), floats(given.upper))
    assert pooled_specimens._cautions(counts, (1, 1), classical, posterior) == Notes(wanted)
