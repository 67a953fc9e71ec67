"""The tables of the second stage, column by column."""

import numpy as np
import pytest
from helpers import analyse, checks, limits, peer, row, rows
from pytest import approx
from scipy import special, stats

import screening
from screening.messages.notes import REPRESENTATIVE
from screening.messages.prevalence.surveys import AccuracyFrom

Z = stats.norm.ppf(0.975)


@pytest.fixture(scope="module")
def found():
    tables = {
        "Carter": "test,tp,fp,fn,tn\nT,56,49,14,461",
        "survey": "population,test,positive,tested\ntown,T,90,300",
    }
    return analyse(tables, scenarios={"s": {"prevalence": 0.03}})


def from_epir(data, measure):
    return approx(limits(row(peer("epir"), data=data, measure=measure)), rel=1e-6)


@checks("prevalence", "population test method apparent estimate lower upper model note")
def test_a_studys_own_prevalence(found):
    table = rows(found["prevalence"], population="Carter", test="T")
    classical, posterior = (row(table, method=method) for method in ("classical", "posterior"))
    assert limits(classical) == from_epir("diabetes", "prevalence")
    assert limits(posterior) == approx([71 / 582, *stats.beta.interval(0.95, 71, 511)])
    assert (classical.model, posterior.model) == ("Clopper–Pearson", "Beta")
    assert list(table.apparent) == approx([105 / 580] * 2) and set(table.note) == {str(REPRESENTATIVE)}


def test_a_survey_has_the_limits_of_lang_and_reiczigel(found):
    """Their equations 12 to 19 (2014)."""
    n, se, sp = 300 + Z**2, 57 / 72, 462 / 512
    rate = (90 + Z**2 / 2) / n
    p = (rate + sp - 1) / (se + sp - 1)
    of_se, of_sp = se * (1 - se) / 72, sp * (1 - sp) / 512
    error = np.sqrt(rate * (1 - rate) / n + p**2 * of_se + (1 - p) ** 2 * of_sp) / (se + sp - 1)
    centre = p + 2 * Z**2 * (p * of_se - (1 - p) * of_sp)
    line = row(found["prevalence"], population="town", method="classical")
    assert line.estimate == approx((0.3 - 49 / 510) / (0.8 - 49 / 510))
    assert (line.lower, line.upper) == approx(stats.norm.interval(0.95, centre, error))
    assert (line.apparent, line.model) == (0.3, "Rogan–Gladen; Lang–Reiczigel")
    assert line.note == str(AccuracyFrom("Carter"))


def test_a_survey_with_known_accuracy_agrees_with_epir():
    found = screening.prevalence(positive=193, tested=292, sensitivity=0.88, specificity=0.86)
    assert limits(found.classical) == from_epir("survey", "prevalence")


@checks("predictive_values", "study test scenario measure method prevalence estimate lower upper model note")
def test_predictive_values_in_the_sample(found):
    table = rows(found["predictive_values"], study="Carter", test="T", scenario="sample")
    p, se, sp = np.random.default_rng(0).beta([71, 56.5, 461.5], [511, 14.5, 49.5], (50_000, 3)).T
    for measure, wanted in by_simulation(p, se, sp).items():
        classical, posterior = (row(table, measure=measure, method=m) for m in ("classical", "posterior"))
        assert limits(classical) == from_epir("diabetes", measure)
        assert limits(posterior) == wanted
        assert (classical.prevalence, posterior.prevalence) == approx((70 / 580, 71 / 582))
        assert (classical.model, posterior.model) == ("Clopper–Pearson", "Predictive probability")
    assert set(table.note) == {str(REPRESENTATIVE)}


def by_simulation(p, se, sp):
    rate = p * se + (1 - p) * (1 - sp)
    ratios = {"ppv": (p * se, rate), "npv": ((1 - p) * sp, 1 - rate), "positive_rate": (rate, 1)}
    found = {}
    for measure, (part, whole) in ratios.items():
        lower, upper = np.quantile(part / whole, [0.025, 0.975])
        found[measure] = approx([np.mean(part) / np.mean(whole), lower, upper], abs=0.02 * (upper - lower))
    return found


def test_predictive_values_in_a_scenario(found):
    table = rows(found["predictive_values"], scenario="s", prevalence=0.03)
    draws = np.random.default_rng(1).beta([56.5, 461.5], [14.5, 49.5], (100_000, 2)).T
    for measure, wanted in by_simulation(0.03, *draws).items():
        assert limits(row(table, measure=measure, method="posterior")) == wanted
    # Mercaldo, Lau and Zhou (2007): the log odds and their variance.
    se, sp = 56 / 70, 461 / 510
    logits = {
        "ppv": (0.03 * se / (0.97 * (1 - sp)), (1 - se) / se / 70 + sp / (1 - sp) / 510),
        "npv": (0.97 * sp / (0.03 * (1 - se)), se / (1 - se) / 70 + (1 - sp) / sp / 510),
    }
    for measure, (odds, variance) in logits.items():
        line = row(table, measure=measure, method="classical")
        assert limits(line) == approx(special.expit(np.log(odds) + np.array([0, -Z, Z]) * np.sqrt(variance)))
        assert line.model == "Bayes' rule; Mercaldo logit"
    parts = np.array([0.03 * se, 0.97 * (1 - sp)])
    ends = np.array([stats.binomtest(*n).proportion_ci() for n in ((56, 70), (49, 510))]).T * [0.03, 0.97]
    below, above = np.linalg.norm(ends - parts, axis=1)
    rate = row(table, measure="positive_rate", method="classical")
    assert limits(rate) == approx(parts.sum() + np.array([0, -below, above]))
    assert rate.model == "Bayes' rule; MOVER" and table.note.isna().all()
