"""Cross-validation leaves each person out once, and trains on the others."""

import numpy as np
from pytest import approx

from screening.stats.decision import rules
from screening.stats.decision.prices import LossTable, Prices
from screening.stats.decision.problem import Decision, Rule
from screening.stats.decision.validation import validate
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block, JointPosterior

PRICES = Prices(np.ones(1), np.ones(1), np.zeros(1))


def cross_validate(people, fit, folds):
    block = Block.counted(["A"], np.array([[True], [False]]), np.array(people), np.full((2, 2), 0.5))
    decision = Decision(("A",), (0,), block.results, block.mean, 0.25, LossTable.treating(10, 4), PRICES)
    posterior = JointPosterior((block,), Beta.known(0.25))
    cells, (loss,) = validate(decision, posterior, [fit], folds, 2, np.random.default_rng(0))
    return cells, loss


def use_the_test(decision):
    return rules.act_on(decision, rules.follow(decision, Rule("AND", (0,))))


def test_a_strategy_that_ignores_the_data_gets_its_observed_loss():
    cells, loss = cross_validate([[16, 4], [9, 21]], use_the_test, 5)
    assert cells == approx(np.array([[0.8, 0.2], [0.3, 0.7]]))
    assert loss == approx(1 + 0.25 * 0.2 * 10 + 0.75 * 0.3 * 4)


def test_a_person_who_is_left_out_is_not_trained_on():
    sensitivities = set()

    def fit(decision):
        sensitivities.add(round(decision.cells[0, 0], 9))
        return use_the_test(decision)

    cross_validate([[1, 1], [1, 1]], fit, 500)
    assert sensitivities == {0.25, 0.5, 0.75}
