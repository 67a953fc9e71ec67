"""The shrunk prior and its parts, against scipy and plain loops."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from screening.stats.accuracy.shrinkage import CORRELATIONS, STRENGTHS, ShrunkPosterior
from screening.stats.distributions import margins, probit


@pytest.mark.parametrize("correlation", [0, 0.3, 0.97])
def test_probit_cells_are_those_of_a_multivariate_normal(correlation):
    shares = [np.array([0.1, 0.3, 0.6]), np.array([0.02, 0.98])]
    edges = [stats.norm.ppf(np.cumsum([0, *share]).clip(0, 1)) for share in shares]
    normal = stats.multivariate_normal(cov=[[1, correlation], [correlation, 1]])
    wanted = [
        normal.cdf([edges[0][i + 1], edges[1][j + 1]], lower_limit=[edges[0][i], edges[1][j]])
        for i, j in product(range(3), range(2))
    ]
    assert probit.cells(shares, correlation) == approx(wanted, abs=1e-6)


def fitted(table, shares):
    table = table.reshape([len(share) for share in shares]).copy()
    for _ in range(300):
        for axis, share in enumerate(shares):
            moved = np.moveaxis(table, axis, -1)
            moved *= share / moved.reshape(-1, len(share)).sum(axis=0)
    return table.ravel()


@pytest.mark.parametrize("shape", [(3,), (2, 2), (2, 4, 3), (2, 2, 2, 2, 2)])
def test_scaling_equals_plain_proportional_fitting(shape):
    rng = np.random.default_rng(1)
    tables = rng.dirichlet(np.ones(np.prod(shape)), 6)
    shares = [rng.dirichlet(np.full(levels, 3), 6) for levels in shape]
    found = margins.scaled(tables, shares, 1e-12)
    assert found == approx(np.array([fitted(tables[i], [share[i] for share in shares]) for i in range(6)]))
    assert np.hstack(margins.from_tables(found, shape)) == approx(np.hstack(shares))


COUNTS = np.array([21, 4, 0, 3, 5, 0, 1, 2.0])
SHARES = margins.from_tables((COUNTS + 1 / 8) / 37, (2, 2, 2))


def test_the_mean_is_that_of_the_mixture_at_each_tests_own_mean():
    priors = [m * probit.cells(SHARES, rho) for rho, m in product(CORRELATIONS, STRENGTHS)]
    weights = [stats.dirichlet_multinomial.pmf(COUNTS, prior, 36) for prior in priors]
    mean = np.average([stats.dirichlet.mean(prior + COUNTS) for prior in priors], axis=0, weights=weights)
    assert ShrunkPosterior.from_counts(COUNTS, SHARES).mean() == approx(fitted(mean, SHARES), rel=1e-6)


def test_draws_keep_each_tests_own_posterior_and_centre_on_the_mean():
    rng, posterior = np.random.default_rng(0), ShrunkPosterior.from_counts(COUNTS, SHARES)
    shares = margins.from_tables(rng.dirichlet(COUNTS + 1 / 8, 5000), (2, 2, 2))
    draws = posterior.draw(shares, rng)
    assert np.hstack(margins.from_tables(draws, (2, 2, 2))) == approx(np.hstack(shares), abs=1e-3)
    assert draws.mean(axis=0) == approx(posterior.mean(), abs=0.005)
