import re

import numpy as np
import pytest
from diagnostics import refused
from helpers import analyse, limits, row
from pytest import approx
from scipy import special, stats

import screening
from screening.messages.prevalence.scenario_prevalence import PrevalenceFromCaseControl
from screening.messages.prevalence.surveys import SurveyContradictsAccuracy


def by_brute_force(positive, tested, se, sp, prior=(1, 1)):
    """Mean and limits, by summing the likelihood over draws of the accuracy and a grid of prevalence."""
    rng = np.random.default_rng(0)
    se, sp = (rng.beta(right + 0.5, n - right + 0.5, 6000)[:, None] for right, n in (se, sp))
    grid = stats.beta(*prior).ppf(np.linspace(0, 1, 1501) ** 2)
    middle = (grid[1:] + grid[:-1]) / 2
    rate = middle * se + (1 - middle) * (1 - sp)
    log = special.logsumexp(positive * np.log(rate) + (tested - positive) * np.log1p(-rate), axis=0)
    mass = special.softmax(log + np.log(np.diff(stats.beta(*prior).cdf(grid))))
    return [mass @ middle, *np.interp([0.025, 0.975], np.cumsum(mass), grid[1:])]


@pytest.mark.parametrize(
    ("positive", "tested", "prior"),
    [(50, 3330, (1, 1)), (0, 200, (1, 1)), (193, 292, (1, 1)), (30, 400, (2, 30))],
)
def test_the_posterior_agrees_with_brute_force(positive, tested, prior):
    accuracy = {"sensitivity": (103, 122), "specificity": (399, 401)}
    found = screening.prevalence(positive=positive, tested=tested, priors={"prevalence": prior}, **accuracy)
    wanted = by_brute_force(positive, tested, *accuracy.values(), prior)
    assert limits(found.posterior) == approx(wanted, abs=0.015 * (wanted[2] - wanted[1]))


def test_a_million_screened_leave_the_uncertainty_of_the_accuracy():
    found = screening.prevalence(positive=80_000, tested=10**6, sensitivity=(86, 88), specificity=(275, 297))
    se, sp = np.random.default_rng(1).beta([86.5, 275.5], [2.5, 22.5], (10**6, 2)).T
    prevalence = (0.08 + sp - 1) / (se + sp - 1)  # with so many, the apparent rate is as good as known
    assert found.posterior.estimate == approx(
        np.average(prevalence, weights=(prevalence > 0) / (se + sp - 1)), rel=0.01
    )


def test_a_survey_that_contradicts_the_accuracy_gets_no_limits_and_a_warning():
    with pytest.warns(UserWarning, match=re.escape(str(SurveyContradictsAccuracy()))):
        found = screening.prevalence(positive=40, tested=1000, sensitivity=0.964, specificity=0.927)
    assert found.classical.estimate == 0 and np.isnan(found.classical.upper)


def test_without_evidence_on_accuracy_only_the_apparent_rate_is_given():
    found = row(analyse("positive,tested\n12,200")["prevalence"], method="posterior")
    assert found.apparent == 0.06 and np.isnan(found.estimate)


def test_a_case_control_sample_has_no_prevalence():
    found = analyse("tp,fp,fn,tn\n9,1,1,9", design="case-control")
    assert found["prevalence"].empty and found["predictive_values"].empty
    with refused(PrevalenceFromCaseControl, study="study"):
        analyse("tp,fp,fn,tn\n9,1,1,9", design="case-control", scenarios={"own": {}})
