"""With the truth drawn from the prior, a 95% posterior interval holds it 93% to 97% of the time."""

import numpy as np
import pandas as pd
import pytest
from helpers import analyse, rows

from screening.stats.distributions.beta import Beta
from screening.stats.mixture.chains import Chains
from screening.stats.mixture.likelihood import Mixture, Observations
from screening.stats.prevalence.correction import Correction

pytestmark = pytest.mark.slow


def test_accuracy_and_direct_prevalence():
    rng, n = np.random.default_rng(0), 2000
    prevalence, (se, sp) = rng.random(n), rng.beta(0.5, 0.5, (2, n))
    cases = rng.binomial(120, prevalence)
    tp, tn = rng.binomial(cases, se), rng.binomial(120 - cases, sp)
    names = [f"s{i}" for i in range(n)]
    table = pd.DataFrame(
        {"study": names, "test": names, "tp": tp, "fn": cases - tp, "tn": tn, "fp": 120 - cases - tn}
    )
    found = analyse(table)
    truths = {"sensitivity": se, "specificity": sp, "lr_positive": se / (1 - sp), "youden": se + sp - 1}
    checks = [(rows(found["accuracy"], measure=measure), truth) for measure, truth in truths.items()]
    for table, truth in [*checks, (found["prevalence"], prevalence)]:
        table = rows(table, method="posterior")
        assert 0.93 <= ((table.lower <= truth) & (truth <= table.upper))[table.lower.notna()].mean() <= 0.97


@pytest.mark.parametrize(("tested", "prior"), [(300, (1, 1)), (10**6, (1, 1)), (5000, (1, 60))])
def test_corrected_prevalence(tested, prior):
    rng, accuracy = np.random.default_rng(1), Beta.from_shapes([45, 190], [5, 6])
    correction, truth, (se, sp) = (
        Correction(accuracy, prior),
        rng.beta(*prior, 1000),
        accuracy.draw(rng, 1000).T,
    )
    positive = rng.binomial(tested, truth * se + (1 - truth) * (1 - sp))
    _, lower, upper = np.array([correction.posterior(x, tested).interval(0.95) for x in positive])[:, :, 0].T
    assert 0.93 <= np.mean((lower <= truth) & (truth <= upper)) <= 0.97


def test_the_latent_class_model_over_many_populations():
    rng, prior = np.random.default_rng(2), np.array([[16, 2], [4, 18]] * 3, float)
    truth, positive = rng.random(600), rng.beta(prior[0], prior[1], (3, 2))
    signs = np.indices((2, 2, 2)).reshape(3, -1).T
    cells = np.where(signs[:, :, None], positive, 1 - positive).prod(axis=1)
    people = rng.multinomial(80, np.column_stack([truth, 1 - truth]) @ cells.T).ravel()
    seen = Observations(
        np.repeat(np.arange(600), 8), np.tile(signs, (600, 1)), np.ones((4800, 2), bool), people
    )
    draws = Chains(Mixture([np.array([[True], [False]])] * 3, seen), prior, (1, 1), True).draw(rng)
    lower, upper = np.quantile(draws.state.prevalence, [0.025, 0.975], axis=1)
    assert 0.93 <= np.mean((lower <= truth) & (truth <= upper)) <= 0.97
