import numpy as np
from diagnostics import causes, refused
from helpers import analyse, row
from pytest import approx

from screening.messages import missed_cases as messages

PRIOR = {"alpha": 13.5, "beta": 0.5}


def simulate(sensitivity, confirmed):
    """The cases left in those simulated programmes that found just what was found, and their sensitivity."""
    rng = np.random.default_rng(0)
    left, p = rng.negative_binomial(13.5, 0.5 / 1.5, 2_000_000), sensitivity(rng, 2_000_000)
    for found in confirmed:
        same = rng.binomial(left, p) == found
        left, p = left[same] - found, p[same]
    return left, p


def test_two_rounds_with_an_uncertain_sensitivity_agree_with_simulation():
    tables = {
        "study": "tp,fp,fn,tn\n14,3,6,17",
        "programme": "round,tested,positive,confirmed\n1,547,123,18\n2,400,50,5",
    }
    asked = {"expected_cases": PRIOR, "rescreen": {"benefit": 1000, "cost": 2}}
    found = row(analyse(tables, missed_cases=asked)["missed_cases"], round=2)
    left, p = simulate(lambda rng, n: rng.beta(14.5, 6.5, n), [18, 5])
    assert (found["mean"], found.variance) == approx((left.mean(), left.var()), rel=0.04)
    assert found.p_at_least_2 == approx(np.mean(left >= 2), abs=0.015)
    assert found.rescreen_net_benefit == approx(1000 * np.mean(p * left) - 2 * 350, abs=40)


def test_finding_none_with_no_prior_is_not_none_missed():
    found = analyse("tested,positive,confirmed\n400,12,0", missed_cases={"sensitivity": 0.3})
    assert np.isnan(row(found["missed_cases"]).p_at_least_1)
    assert causes(found) == [messages.MissedCasesUnknown([("study", 1)], key="missed_cases.expected_cases")]


def test_the_model_is_called_a_mixture_only_if_the_sensitivity_is_uncertain():
    programme = "tested,positive,confirmed\n547,123,18"
    known = analyse(programme, missed_cases={"sensitivity": 0.7})
    estimated = analyse({"study": "tp,fp,fn,tn\n14,3,6,17", "programme": programme})
    assert row(known["missed_cases"]).model == messages.model(known_sensitivity=True)
    assert row(estimated["missed_cases"]).model == messages.model(known_sensitivity=False)
    assert messages.model(True) != messages.model(False)


def test_one_warning_lists_each_round_of_which_nothing_is_known_once():
    table = "population,round,tested,positive,confirmed\na,1,400,12,0\na,2,300,9,0\nb,1,90,5,2\nc,1,90,5,0"
    found = analyse(table, missed_cases={"sensitivity": [0.3, 0.6]})
    assert causes(found) == [messages.MissedCasesUnknown([("a", 1), ("a", 2), ("c", 1)])]


def test_confirmed_cases_without_a_sensitivity_are_refused():
    with refused(messages.SensitivityNeeded, population="town", test="T"):
        analyse("population,test,tested,positive,confirmed\ntown,T,400,12,3")
