"""The parts of the lattice. Weights undo a bad proposal, so the posterior hardly shows its faults."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from screening.stats.distributions.beta import Beta, RootScale
from screening.stats.prevalence import correction
from screening.stats.prevalence.correction import Correction, Posterior

EVEN = (np.arange(2000) + 0.5) / 2000


def test_weighted_points_stand_at_the_middle_of_their_weight():
    points = Posterior(np.array([0.3, 0.1, 0.2]), None, None, np.array([0.4, 0.4, 0.2]), None)
    assert np.ravel(points.interval(0.3)) == approx([0.2, 0.15, 0.25])
    assert points.effective == approx(1 / 0.36)
    assert points._replace(source=np.array([0, 0, 1])).effective == approx(1 / 0.68)


def test_the_lattice_is_centred_in_its_cells():
    assert np.sort(correction._lattice(8), axis=1) == approx(np.tile((np.arange(8) + 0.5) / 8, (3, 1)))


def test_a_rates_grid_and_its_weighted_points_are_its_beta():
    rate = correction._Rate(Beta.from_shapes(8, 2))
    assert np.exp(rate.log_mass) @ (rate.values[1:] + rate.values[:-1]) / 2 == approx(0.8, abs=1e-3)
    values, log_weights = rate.points(-np.linspace(-40, 40, 800), EVEN)
    assert values.mean() < 0.7 and special.softmax(log_weights) @ values == approx(0.8, abs=0.004)


def test_the_sides_of_a_rate_bound_the_chance_that_the_apparent_rate_lies_there():
    apparent, exact = RootScale(300, 700), stats.beta(300, 700)
    known = np.exp(correction._Rate(Beta.known(0.31)).sides(apparent))
    assert known.ravel() == approx([exact.cdf(0.31), exact.sf(0.31)], abs=0.01)
    rate = correction._Rate(Beta.from_shapes(30, 70))
    bounds = np.array([exact.cdf(rate.values[1:]), exact.sf(rate.values[:-1])])
    assert np.exp(rate.sides(apparent)) == approx(bounds, abs=0.01)


@pytest.mark.parametrize(("start", "youden"), [(0.2, 0.11), (0.29, 0.4), (0.33, -0.05), (0.31, -0.1)])
def test_points_between_two_rates_run_from_the_first_to_the_second(start, youden):
    apparent = RootScale(300, 700)
    ends = special.ndtr(apparent.root(np.array([start, start + youden])))
    roots, log_range = correction._between(apparent, np.full(2000, start), np.full(2000, youden), EVEN)
    assert special.ndtr(roots) == approx(ends[0] + EVEN * (ends[1] - ends[0]))
    assert np.exp(log_range) == approx(np.ptp(ends))


@pytest.mark.parametrize(("positive", "share"), [(3000, 0.9), (100, 0.5), (9900, 0.5)])
def test_most_points_carry_weight_even_where_the_survey_contradicts_the_accuracy(positive, share):
    found = Correction(Beta.from_shapes([180, 380], [20, 20]), (1, 1)).posterior(positive, 10_000)
    assert len(found.weights) == 2**11 and found.effective > share * 2**11


def test_each_draw_of_the_accuracy_counts_once_however_often_it_is_used():
    found = Correction(Beta.known([0.9, 0.9]), (1, 1), np.full((3, 2), 0.9)).posterior(5000, 10_000)
    assert np.bincount(found.source, found.weights) == approx(1 / 3, abs=0.01) and len(found.source) == 4
