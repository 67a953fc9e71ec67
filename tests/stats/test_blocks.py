"""What blocks and joint posteriors know about themselves, and what dependence keeps."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from screening.stats import dependence, joint_posterior, newton
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block, JointPosterior

PATTERNS = np.array([[1, 1], [1, 0], [0, 1], [0, 0]], bool)
PAIR = Block.counted("AB", PATTERNS, np.array([[4.0, 1, 1, 0], [0, 2, 3, 11]]), np.ones((2, 4)))
KNOWN = Block.single("C", Beta.known([0.8, 0.9]))
HALF_KNOWN = Block.single("C", Beta(np.array([0.8, 0.9]), np.array([np.inf, 10])))
SAMPLED = Block.sampled_single("D", np.array([0.6, 0.8]), np.array([0.9, 0.9]))
UNIFORM = Beta.from_shapes(1, 1)


def near(expected, tolerance=1e-9):
    return pytest.approx(np.array(expected, float), abs=tolerance)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize(("cells", "draws"), [(2, 20_000), (2**12, 1024), (2**20, 500)])
def test_the_number_of_draws_has_a_floor_and_a_ceiling(cells, draws):
    assert joint_posterior.draws_for(cells) == draws


@pytest.mark.parametrize("width", [1, 2**16, 2**20])
def test_batches_cover_each_draw_once(width):
    assert [i for some in joint_posterior.batches(5, width) for i in range(5)[some]] == [0, 1, 2, 3, 4]


def test_a_weight_of_zero_gives_an_empty_cell_and_a_tiny_one_does_not(rng):
    assert joint_posterior.dirichlet(rng, np.array([0, 1e-12])).tolist() == [0, 1]


def test_draws_are_made_once_and_only_when_read():
    made = []
    block = replace(KNOWN, draws=lambda: made.append(1) or SAMPLED.draws)
    assert not made
    assert block.draws is block.draws is SAMPLED.draws and made == [1]


def test_a_sampled_block_has_the_size_of_its_spread():
    assert SAMPLED.size.tolist() == pytest.approx([0.21 / 0.01 - 1, np.inf])
    assert Block.sampled_single("A", np.array([0.0, 1]), np.array([0.0, 1])).size.tolist() == [0.1, 0.1]
    assert SAMPLED.accuracy(np.array([True, False])) == near([[0.6, 0.9], [0.8, 0.9]])


def test_a_margin_sums_every_table_of_a_block_and_drops_its_smoothing():
    smoothing = SimpleNamespace(even_mean=PAIR.prior / 4, exact=True)
    whole = replace(PAIR, draws=PAIR.mean[None], maxima=PAIR.mean[None], smoothing=smoothing)
    margin = whole.only(["B"])
    assert whole.only(["A", "B"]) is whole and whole.exact and whole.unsmoothed_mean is smoothing.even_mean
    for table in (margin.mean, margin.unsmoothed_mean, margin.draws[0], margin.maxima[0]):
        assert table == near([[0.7, 0.3], [0.25, 0.75]])
    assert (margin.people.tolist(), margin.prior.tolist()) == ([[5, 1], [3, 13]], [[2, 2], [2, 2]])
    assert [block.tests for block in joint_posterior.restricted([PAIR, KNOWN, SAMPLED], "DB")] == [
        ("B",),
        ("D",),
    ]


@pytest.mark.parametrize(("status", "one_side"), [(0, False), (1, True)])
@pytest.mark.parametrize("fault", ["no mean", "maxima differ"])
def test_a_sensitivity_may_be_identified_without_the_specificity(status, one_side, fault):
    other = PAIR.mean.copy()
    other[status] += np.nan if fault == "no mean" else np.array([0.01, -0.01, 0, 0])
    block = (
        replace(PAIR, mean=other)
        if fault == "no mean"
        else replace(PAIR, maxima=np.array([PAIR.mean, other]))
    )
    assert (block.identifies("B", 1), block.identifies("B")) == (one_side, False)
    assert block.identifies("A") == (fault == "maxima differ")


@pytest.mark.parametrize(
    ("blocks", "prevalence", "expected"),
    [
        pytest.param([KNOWN], Beta.known(0.1), (True, True, True), id="all known"),
        pytest.param([KNOWN], UNIFORM, (True, True, False), id="unknown prevalence"),
        pytest.param([KNOWN], np.array([0.1]), (False, False, False), id="sampled prevalence"),
        pytest.param([HALF_KNOWN], Beta.known(0.1), (True, True, False), id="one status known"),
        pytest.param([KNOWN, PAIR], Beta.known(0.1), (True, True, False), id="one block known"),
        pytest.param([KNOWN, SAMPLED], UNIFORM, (False, False, False), id="one block sampled"),
        pytest.param(
            [replace(SAMPLED, smoothing=SimpleNamespace(exact=True))],
            UNIFORM,
            (False, True, False),
            id="smoothed",
        ),
    ],
)
def test_conjugate_exact_and_certain(blocks, prevalence, expected):
    posterior = JointPosterior(tuple(blocks), prevalence)
    assert (posterior.conjugate, posterior.exact, posterior.certain) == expected


def test_each_status_is_drawn_with_its_own_size(rng):
    draws = HALF_KNOWN.draw(rng, np.arange(20_000))[:, :, 0]
    assert np.array([draws.mean(axis=0), draws.var(axis=0)]) == near([[0.8, 0.1], [0, 0.09 / 11]], 0.002)


def test_chunks_keep_sampled_blocks_matched_with_the_prevalence(rng, monkeypatch):
    monkeypatch.setattr(joint_posterior, "_CELLS_AT_ONCE", 2 * 3001)
    posterior = JointPosterior((SAMPLED,), np.array([0.1, 0.3]))
    prevalence, cells = posterior.some_draws(rng, fewest=6002)
    assert len(prevalence) == 6002 and np.allclose(cells[:, 0, 0], prevalence + 0.5)
    assert sum(len(some) for some, _ in posterior.draws(rng)) == 20_000
    assert posterior.all_draws(rng) is None


@pytest.mark.parametrize(("coupled", "se"), [(False, 0.7), (True, 0.75)])
def test_an_exact_block_adds_no_noise_to_the_cells(coupled, se):
    posterior = JointPosterior((PAIR, SAMPLED), np.array([0.1, 0.3]), coupled)
    assert posterior.cells[0] == near(np.outer([0.5, 0.2, 0.2, 0.1], [se, 1 - se]).ravel())
    assert posterior.mean_prevalence == pytest.approx(0.2) and posterior.maxima is None


def test_dependence_keeps_each_groups_table_in_the_mean_the_maxima_and_the_draws(rng):
    apart = JointPosterior((replace(PAIR, maxima=PAIR.mean[None]), HALF_KNOWN), UNIFORM)
    joined = dependence.joined(apart, [["A", "B"], ["C"]], 0.6)
    (block,) = joined.blocks
    assert block.only("AB").mean == near(PAIR.mean) and block.only("C").mean == near(KNOWN.mean)
    assert (joined.cells[:, 0] > apart.cells[:, 0] + 0.01).all() and joined.maxima[0] == near(joined.cells)
    assert block.size.tolist() == [10, 10] and not joined.conjugate
    assert block.draw(rng, np.arange(1000)).mean(axis=0) == near(joined.cells, 0.015)


def test_a_perfect_test_cannot_err_with_another():
    apart = JointPosterior((Block.single("A", Beta.known([1, 1])), KNOWN), UNIFORM)
    assert dependence.joined(apart, ["A", "C"], 0.6).cells == near(apart.cells)


def test_flat_and_upward_directions_get_finite_positive_variances():
    found = newton.covariance(lambda x: x**2 @ [-2.0, 1, 0], np.zeros(3))
    assert found == near(np.diag([0.25, 0.5, 1000]), 1e-6)


@pytest.mark.parametrize("start", [-30.0, 2.0, 4.5])
def test_the_mode_is_reached_from_a_convex_tail(start):
    assert newton.mode(lambda x: -np.log1p((x[:, 0] - 2) ** 2), np.array([start])) == near([2], 1e-5)


@pytest.mark.parametrize(("prevalence", "draws"), [(Beta.known(0.5), 2), (UNIFORM, 20_000)])
def test_all_draws_come_in_one_chunk_and_are_few_if_nothing_varies(prevalence, draws, rng, monkeypatch):
    monkeypatch.setattr(joint_posterior, "_CELLS_AT_ONCE", 40_000)
    posterior = JointPosterior((KNOWN,), prevalence)
    assert (len(posterior.all_draws(rng)[0]), posterior.mean_prevalence) == (draws, 0.5)
