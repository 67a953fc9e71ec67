"""Quantiles of sums of Beta variables, against scipy and simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from screening.stats.distributions.beta import Beta
from screening.stats.distributions.sums import quantiles
from screening.stats.distributions.terms import LOG, LOGIT, PLAIN, Term

FORMS = {PLAIN: lambda p: p, LOG: np.log, LOGIT: special.logit}
PROBABILITIES = [0.025, 0.5, 0.975]


@pytest.mark.parametrize("form", FORMS)
def test_cumulants_agree_with_quadrature(form):
    p = (np.arange(100_000) + 0.5) / 100_000
    weights, values = stats.beta.pdf(p, 9, 4) / len(p), -2 * FORMS[form](p)
    mean = weights @ values
    m2, m3, m4, m5 = (weights @ (values - mean) ** order for order in range(2, 6))
    expected = [mean, m2, m3, m4 - 3 * m2**2, m5 - 10 * m3 * m2]
    assert Term.from_beta(form, Beta.from_shapes(9, 4), -2).cumulants().ravel() == approx(expected, rel=1e-5)


def test_the_expansion_is_close_to_exact_quantiles():
    found = quantiles([Term.from_beta(LOG, Beta.from_shapes(20, 60))], PROBABILITIES).ravel()
    assert found == approx(np.log(stats.beta.ppf(PROBABILITIES, 20, 60)), abs=2e-5)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("shapes", [(40, 12), (1.5, 20.5), (6.5, 0.5)])
def test_the_quantiles_of_a_difference_agree_with_simulation(form, shapes):
    rng = np.random.default_rng(0)
    draws = FORMS[form](rng.beta(*shapes, 200_000)) - FORMS[form](rng.beta(8, 30, 200_000))
    found = quantiles(
        [Term.from_beta(form, Beta.from_shapes(*shapes)), Term.from_beta(form, Beta.from_shapes(8, 30), -1)],
        PROBABILITIES,
    )
    assert (draws < found).mean(axis=1) == approx(PROBABILITIES, abs=0.003)


@pytest.mark.parametrize("order", [1, -1])
def test_a_nearly_constant_term_only_shifts_a_skewed_one(order):
    terms = [
        Term.from_beta(LOGIT, Beta.from_shapes(0.5, 20.5)),
        Term.from_beta(LOGIT, Beta.from_shapes(2e6, 6e6)),
    ]
    expected = special.logit(stats.beta.ppf(PROBABILITIES, 0.5, 20.5)) + special.logit(0.25)
    assert quantiles(terms[::order], PROBABILITIES).ravel() == approx(expected, abs=0.005)
