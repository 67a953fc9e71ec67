"""Joint tables, their margins and their draws, against sums written out by hand."""

import numpy as np
from pytest import approx

from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block, JointPosterior, are_identified, restricted

RESULTS = np.array([[1, 1], [1, 0], [0, 1], [0, 0]], bool)
PAIR = Block.counted("AB", RESULTS, np.array([[11, 3, 1, 1], [1, 5, 3, 27]]), np.ones((2, 4)))


def test_a_margin_adds_up_the_cells_of_the_other_tests():
    (margin,) = restricted([PAIR, Block.single("C", Beta.known([0.9, 0.6]))], ["B"])
    assert margin.results.tolist() == [[True], [False]]
    assert margin.people.tolist() == [[12, 4], [4, 32]]
    assert np.array(margin.accuracy(np.array([True, False])).shapes) == approx(np.array([[14, 34], [6, 6]]))


def test_blocks_are_independent_given_true_status():
    posterior = JointPosterior((PAIR, Block.single("C", Beta.known([0.9, 0.6]))), Beta.known(0.1))
    cell = posterior.results.tolist().index([True, False, False])
    assert posterior.cells[:, cell] == approx([4 / 20 * 0.1, 6 / 40 * 0.6])


def test_draws_of_a_dirichlet_give_back_its_mean_and_size():
    sampled = Block.sampled("AB", RESULTS, PAIR.draw(np.random.default_rng(0), np.arange(20_000)))
    assert sampled.mean == approx(PAIR.mean, abs=0.003)
    assert sampled.size == approx([20, 40], rel=0.02)


def test_a_joint_posterior_weights_each_draw_by_its_share_of_the_cases_or_the_healthy():
    block = Block.sampled_single("A", np.array([0.9, 0.5]), np.array([0.8, 0.6]))
    posterior = JointPosterior((block,), np.array([0.1, 0.3]), coupled=True)
    assert posterior.cells[:, 0] == approx([(0.1 * 0.9 + 0.3 * 0.5) / 0.4, (0.9 * 0.2 + 0.7 * 0.4) / 1.6])


def test_maxima_must_agree_more_closely_when_tests_are_few():
    maxima = np.array([[0.5, 0.5, 0.5], [0.501, 0.51, 0.6]])
    assert are_identified(maxima, tests=2).tolist() == [True, False, False]
    assert are_identified(maxima, tests=3).tolist() == [True, True, False]
