"""Surveys with several tests, with and without evidence on their accuracy."""

import numpy as np
import pytest
from diagnostics import kinds, refused
from helpers import PAIR, analyse, limits, row, rows
from pytest import approx

from screening.messages.accuracy.latent_class import LatentClassNotIdentified, PoorFit

WEIGHTS = np.array([[80, 7, 9, 4], [8, 19, 23, 350]]) + 0.25
PATTERNS = ["+,+", "+,-", "-,+", "-,-"]


def patterns(counts):
    return "A,B,count\n" + "".join(f"{p},{n}\n" for p, n in zip(PATTERNS, counts, strict=True))


def summary(values, weights):
    order = np.argsort(values)
    ends = np.interp([0.025, 0.975], np.cumsum(weights[order]) / weights.sum(), values[order])
    return [np.average(values, weights=weights), *ends]


@pytest.mark.parametrize("design", ["S1", "S2"])
def test_two_tests_agree_with_weighting_draws_from_the_prior(design):
    rng, n = np.random.default_rng(0), 1_000_000
    prevalence = rng.random(n) * 0.4
    cells = prevalence[:, None] * rng.dirichlet(WEIGHTS[0], n) + (1 - prevalence[:, None]) * rng.dirichlet(
        WEIGHTS[1], n
    )
    if design == "S2":
        survey, log = patterns([33, 24, 30, 413]), np.log(cells) @ [33, 24, 30, 413]
    else:
        survey, a, b = "test,positive,tested\nA,50,400\nB,41,300", cells @ [1, 1, 0, 0], cells @ [1, 0, 1, 0]
        log = np.log([a, 1 - a, b, 1 - b]).T @ [50, 350, 41, 259]
    found = row(analyse({"v": PAIR, "s": survey}, design="case-control")["prevalence"], method="posterior")
    assert found.test == "A + B"
    assert limits(found) == approx(summary(prevalence, np.exp(log - log.max())), abs=0.002)


@pytest.mark.slow
def test_two_tests_on_ten_million_agree_with_the_limit_of_known_rates():
    rng, n, rates = np.random.default_rng(1), 1_000_000, np.array([0.065, 0.0475, 0.06, 0.8275])
    prevalence = rng.random(n) * 0.12
    healthy = (rates - prevalence[:, None] * rng.dirichlet(WEIGHTS[0], n)) / (1 - prevalence[:, None])
    log = np.log(healthy.clip(1e-300)) @ (WEIGHTS[1] - 1) - 3 * np.log1p(-prevalence)
    found = analyse({"v": PAIR, "s": patterns((rates * 10**7).round().astype(int))}, design="case-control")
    assert limits(row(found["prevalence"], method="posterior")) == approx(
        summary(prevalence, np.exp(log - log.max())), abs=0.001
    )


def test_a_scenario_keeps_the_dependence_between_prevalence_and_accuracy():
    tables = {"v": PAIR, "s": "test,positive,tested\nA,80000,1000000"}
    found = analyse(tables, design="case-control", scenarios={"same": {"prevalence": {"population": "s"}}})
    rate = row(found["predictive_values"], test="A", measure="positive_rate", method="posterior")
    assert limits(rate) == approx([0.08, 0.07947, 0.08053], abs=5e-5)


def test_a_second_test_on_the_positives_gives_no_estimate_by_itself():
    found = analyse({"v": PAIR, "s": "A,B,count\n+,+,130\n+,-,95\n-,,1775"}, design="case-control")[
        "prevalence"
    ]
    assert np.isnan(row(found, test="B").estimate) and 0.03 < row(found, method="posterior").estimate < 0.09


@pytest.mark.slow
def test_latent_classes_with_priors_agree_with_joseph_gyorkos_and_coupal():
    priors = {
        "sensitivity": {"A": [4.44, 13.31], "B": [21.96, 5.49]},
        "specificity": {"A": [71.25, 3.75], "B": [4.1, 1.76]},
    }
    found = analyse(patterns([38, 2, 87, 35]), priors=priors)
    assert limits(row(found["prevalence"])) == approx([0.76, 0.52, 0.92], abs=0.015)
    assert set(found["accuracy"].method) == {"posterior"}


def test_a_model_that_the_data_cannot_identify_is_refused():
    with refused(LatentClassNotIdentified, tests=("A", "B"), has_dependent_groups=False):
        analyse(patterns([38, 2, 87, 35]))


def simulated(copying):
    rng = np.random.default_rng(3)
    diseased = rng.random(4000) < 0.3
    results = rng.random((4000, 4)) < np.where(
        diseased[:, None], [0.9, 0.8, 0.7, 0.85], [0.1, 0.05, 0.2, 0.1]
    )
    results[:, 1] = np.where(rng.random(4000) < copying, results[:, 0], results[:, 1])
    return "A,B,C,D\n" + "".join(",".join(map(str, person)) + "\n" for person in results.astype(int))


def test_latent_accuracy_is_recovered_and_feeds_a_scenario():
    found = analyse(
        simulated(0), scenarios={"s": {"tests": "A", "losses": {"false_negative": 3, "false_positive": 1}}}
    )
    se = rows(found["accuracy"], study="latent", measure="sensitivity", method="classical")[:4]
    assert (se.lower < [0.9, 0.8, 0.7, 0.85]).all() and (se.upper > [0.9, 0.8, 0.7, 0.85]).all()
    assert row(found["ranking"], study="latent", strategy="A").sensitivity == approx(
        se.estimate.iloc[0], abs=0.003
    )
    assert PoorFit not in kinds(found)


def test_tests_that_err_together_get_a_warning():
    assert PoorFit in kinds(analyse(simulated(0.5)))
