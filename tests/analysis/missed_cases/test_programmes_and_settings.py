"""Each programme is followed by itself, and each setting reaches its numbers."""

import numpy as np
import pytest
from diagnostics import causes, refused
from pytest import approx
from scipy import stats
from staged import RATES, inputs_of

from screening.analysis.accuracy import stage as accuracy_stage
from screening.analysis.missed_cases import rounds, stage
from screening.evidence import Round
from screening.messages import missed_cases as messages
from screening.messages.methods.prevalence import MissedCases
from screening.settings import ExpectedCases, MissedCasesSettings
from screening.stats.distributions.beta import Beta

HEAD = "population,test,round,tested,positive,confirmed\n"
HALF = {"sensitivity": 0.5}


def fitted(programme, asked=HALF, accuracy=None, **settings):
    inputs = inputs_of(
        {"p": programme} | ({"v": accuracy} if accuracy else {}), missed_cases=asked, **settings
    )
    return stage.fit(inputs, accuracy_stage.fit(inputs))


def after(sensitivity=0.5, positive=50, level=0.95, **asked):
    assumed = rounds.AssumedSensitivity(sensitivity if np.ndim(sensitivity) else Beta.known(sensitivity))
    one = Round("p", "", "A", 1, 400, positive, 9)
    return next(rounds.follow([one], assumed, MissedCasesSettings(**asked), level))


@pytest.mark.parametrize("other", ["b,A", "a,B"], ids=["another population", "another test"])
def test_programmes_do_not_share_their_cases(other):
    found = fitted(HEAD + f"a,A,1,400,50,9\n{other},1,400,50,4")
    assert [one.summary.mean for one in found.rounds] == approx([9, 4])


def test_each_stratum_and_test_takes_its_own_sensitivity():
    programme = "test,age,tested,confirmed\nA,old,400,8\nA,young,400,8\nB,old,400,8"
    accuracy = "test,age,sensitivity,specificity\nA,old,0.8,0.9\nA,young,0.5,0.9\nB,old,0.4,0.9"
    found = fitted(programme, {}, accuracy, by=["age"]).rounds
    assert sorted(one.summary.mean for one in found) == approx([2, 8, 12])


def test_a_sensitivity_alone_is_enough_and_is_needed():
    programme = HEAD + "a,A,1,400,50,8"
    assert fitted(programme, {}, "test,tp,fn,fp,tn\nA,80,20,0,0").rounds[0].sensitivity == approx(
        0.8, abs=0.01
    )
    with refused(messages.SensitivityNeeded, population="a", test="A"):
        fitted(programme, {}, RATES + "B,0.8,0.9")


def test_a_pooled_sensitivity_is_not_the_specificity():
    studies = "study,test,tp,fn,fp,tn\nx,A,60,40,1,99\ny,A,61,39,2,98\nz,A,59,41,1,99"
    assert fitted(HEAD + "a,A,1,400,50,8", {}, studies).rounds[0].sensitivity == approx(0.6, abs=0.05)


def test_a_repeated_sensitivity_and_an_unknown_round_are_given_once():
    found = fitted(HEAD + "a,A,1,400,50,0\na,A,2,350,9,2", {"sensitivity": [0.5, 0.8, 0.5]})
    assert [one.sensitivity for one in found.rounds] == [0.5, 0.5, 0.8, 0.8]
    assert causes(found.warnings) == [messages.MissedCasesUnknown([messages.PopulationRound("a", 1)])]


def test_two_tests_in_one_population_may_share_its_expected_cases():
    asked = HALF | {"expected_cases": {"mean": 20, "variance": 50}}
    assert not fitted(HEAD + "a,A,1,400,50,9\na,B,1,400,50,4", asked).warnings


def test_an_expected_prevalence_is_among_those_of_the_first_round():
    asked = HALF | {"expected_cases": {"prevalence": 0.05, "dispersion": 2}}
    found = fitted(HEAD + "a,A,1,400,50,9\na,A,2,100,9,2", asked).rounds
    assert [one.summary.mean for one in found] == approx([29 * 0.5 / 1.5, 31 * 0.25 / 1.75])


@pytest.mark.parametrize("level", [0.5, 0.99])
def test_the_limits_follow_the_level(level):
    found = fitted(HEAD + "a,A,1,400,50,9", level=level).rounds[0].summary
    lower, upper = stats.nbinom(9, 0.5).interval(level)
    assert (found.lower, found.upper) == (lower, upper)
    assert (found.underreferral_lower, found.underreferral_upper) == approx((lower / 350, upper / 350))


@pytest.mark.parametrize(("sensitivity", "limit"), [(1, np.nan), (0.9999, 0)], ids=["perfect", "nearly"])
def test_only_a_certain_count_has_no_limits(sensitivity, limit):
    found = after(sensitivity).summary
    assert [found.lower, found.upper] == approx([limit] * 2, nan_ok=True)


@pytest.mark.parametrize(("positive", "rate", "benefit"), [(50, 9 / 350, 100), (400, np.nan, np.nan)])
def test_underreferral_and_rescreening_are_among_the_negatives(positive, rate, benefit):
    found = after(positive=positive, rescreen={"benefit": 100, "cost": 1}).summary
    assert [found.underreferral, found.rescreen_net_benefit] == approx([rate, benefit], nan_ok=True)


def test_only_a_known_sensitivity_has_the_model_of_a_known_one():
    assert (after().model, after(np.array([0.4, 0.6])).model) == (messages.model(True), messages.model(False))
    counted = fitted(HEAD + "a,A,1,400,50,8", {}, "test,tp,fn,fp,tn\nA,80,20,1,9")
    assert counted.rounds[0].model == messages.model(False)


def test_an_unbounded_count_has_no_histogram():
    assert after(1e-12, expected_cases=ExpectedCases(alpha=10**6, beta=0)).histogram is None


@pytest.mark.parametrize("several", [False, True])
def test_the_methods_say_what_was_assumed(several):
    asked = HALF | {"expected_cases": {"alpha": 2, "beta": 1}}
    inputs = inputs_of(HEAD + "a,A,1,400,50,9\n" + several * "a,A,2,350,9,2", missed_cases=asked)
    *_, methods = stage.tables(inputs, stage.fit(inputs, accuracy_stage.fit(inputs)))
    assert methods.columns["text"][0][1:-1] == str(MissedCases([0.5], {"alpha": 2, "beta": 1}, several))[1:]
