"""The verdict on a latent class model's fit, against scipy's tests."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from screening.analysis.accuracy import mixtures
from screening.analysis.accuracy.latent_class import goodness_of_fit
from screening.evidence import Survey
from screening.messages.accuracy import latent_class as messages
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block
from screening.stats.mixture.likelihood import Parameters

TWO_COINS = Parameters(np.array([[0.3]]), np.full((4, 2, 1), 0.5))  # every pattern is as likely


def one_population(counts):
    tests = "ABCD"[: len(next(iter(counts)))]
    blocks = [Block.single(test, Beta.from_shapes([8, 9], [2, 1])) for test in tests]
    return mixtures.from_surveys([Survey("town", "", tests, list(counts), list(counts.values()))], blocks)


def check_coins(both_positive, estimated, unknowns):
    model = one_population({"++": both_positive, "+-": 20, "-+": 20, "--": 20})
    return goodness_of_fit.check(model, TWO_COINS, estimated, unknowns)


@pytest.mark.parametrize(
    ("first", "estimated", "unknowns", "kind"),
    [
        (30, 1, 2, messages.AdequateFit),
        (30, 1, 3, messages.FitTestsOnlyPriors),
        (40, 3, 3, messages.PoorFit),
        (40, 1, 2, messages.PoorFit),
        (90, 1, 2, messages.PoorFit),
    ],
)
def test_the_deviance_decides(first, estimated, unknowns, kind):
    freedom = 3 - estimated
    deviance = stats.power_divergence([first, 20, 20, 20], lambda_="log-likelihood").statistic
    found = check_coins(first, estimated, unknowns)
    assert type(found.verdict) is kind and found.needs_warning == (kind is not messages.AdequateFit)
    test = found.verdict.test
    assert (test.statistic, test.degrees_of_freedom) == (approx(deviance), freedom)
    assert test.p_value == approx(stats.chi2.sf(deviance, max(freedom, 1)))


def test_a_fit_that_cannot_be_checked_is_doubtful():
    saturated = check_coins(30, 3, 3)
    assert saturated.verdict == messages.FitNotChecked("no degrees of freedom") and saturated.needs_warning
    overlapping = goodness_of_fit.check(one_population({"++": 5, "+?": 4}), TWO_COINS, 1, 1)
    assert overlapping.verdict == messages.FitNotChecked("different tests") and overlapping.needs_warning


def test_a_sparse_table_is_judged_by_its_worst_pair():
    point = Parameters(np.array([[0.25]]), np.tile([[[0.9], [0.3]], [[0.1], [0.7]]], (4, 1, 1)))
    cells = 0.25 * np.outer([0.9, 0.1], [0.9, 0.1]) + 0.75 * np.outer([0.3, 0.7], [0.3, 0.7])
    worst, other = (stats.chisquare(seen, 20 * cells.ravel())[0] for seen in ([9, 0, 0, 11], [5, 4, 4, 7]))
    sparse = one_population({"++++": 5, "++--": 4, "--++": 4, "----": 7})
    assert goodness_of_fit._pair_misfits(sparse, point) == approx([worst, *[other] * 4, worst])
    test = goodness_of_fit.check(sparse, point, 9, 9).verdict.test
    assert [test.statistic, test.pairs, test.p_value] == approx([worst, 6, 6 * stats.chi2.sf(worst, 1)])
    dense = one_population({"++++": 40, "----": 35})
    assert isinstance(goodness_of_fit.check(dense, point, 9, 9).verdict.test, messages.DevianceTest)
