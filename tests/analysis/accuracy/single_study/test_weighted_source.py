"""A weighted sample's accuracy, where the design's variance is a known multiple of a simple sample's."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from tiny import inputs, sample

from screening.analysis.accuracy import stage
from screening.analysis.accuracy.single_study.sources import weighted
from screening.messages.accuracy.sampling import AllowsForDesign

PAIRED = {"++": (40, 4), "+-": (18, 6), "-+": (6, 16), "--": (16, 94)}
PEOPLE = np.array(list(PAIRED.values())).T


def designed(counts, covariance=None, freedom=(199, 79, 119)):
    """With a design effect of 2, unless a covariance of the cells is given."""
    people = np.array(list(counts.values()), float).T.ravel()
    covariance = np.diag(2 * people) if covariance is None else covariance
    design = {"listed": people, "squares": people, "covariance": covariance.ravel(), "freedom": freedom}
    return sample("A B", counts, sampling="clusters", **design)


@pytest.mark.parametrize("untested", [{}, {"??": (30, 30)}], ids=["all tested", "some untested"])
def test_a_design_effect_of_two_halves_the_people_who_were_tested(untested):
    table = designed(PAIRED | untested)
    found = stage.fit(inputs(table))
    (batch,), counted = found.estimates, found.studies.counted[0]
    assert batch.sizes[0] == approx([40, 60]) and counted.cells[:, 0] == approx([29, 11, 5, 55])
    assert [counted.weighted[one].estimate[0] for one in counted.weighted] == approx(
        [58 / 68, 110 / 132, 68 / 200]
    )
    assert found.studies.measurement(table, ["A", "B"]).block.people == approx(PEOPLE / 2)
    sensitivity, _ = found.differences
    assert sensitivity.p_value == approx(stats.binomtest(9, 12).pvalue)
    assert (sensitivity.method, list(sensitivity.note)) == ("effective counts", [AllowsForDesign("clusters")])


def test_each_status_has_its_own_degrees_of_freedom_at_the_stated_level():
    table = designed(PAIRED, freedom=(20, 5, 10))
    given = inputs(table, level=0.8)
    found = weighted.fit([table], given)
    sizes = np.array([40, 60]) * (stats.t.ppf(0.9, [79, 119]) / stats.t.ppf(0.9, [5, 10])) ** 2
    assert found.estimates[0].sizes[0] == approx(sizes)
    assert found.measurement(table, ["A"]).block.people.sum(axis=1) == approx(sizes)
    assert weighted.paired_counts(given.panel, table, ["A", "B"], 1, 0.8).sum() == approx(sizes[1])
    size = 34 * (stats.t.ppf(0.9, 67) / stats.t.ppf(0.9, 20)) ** 2
    lower = stats.beta.ppf(0.1, size * 58 / 68, size * 10 / 68 + 1)
    assert found.two_by_twos[0].weighted["ppv"].lower[0] == approx(lower)


def test_a_block_is_as_large_as_its_least_precise_test_and_a_pair_as_its_difference():
    shift = np.array([1, 1, -1, -1, 1, 1, -1, -1])  # moves A's rates together, and not B's
    table = designed(PAIRED, np.diag(2.0 * PEOPLE.ravel()) + 4 * np.outer(shift, shift))
    given = inputs(table)
    found = weighted.fit([table], given)
    (batch,) = found.estimates
    assert (batch.sizes[0] < batch.sizes[1]).all()
    assert found.measurement(table, ["A", "B"]).block.people.sum(axis=1) == approx(batch.sizes[0])
    spread = 24 / 80 - (12 / 80) ** 2
    size = spread / (2 * spread / 80 + 4 * (2 / 80) ** 2)
    assert weighted.paired_counts(given.panel, table, ["A", "B"], 0, 0.95).sum() == approx(size)
    assert batch.classical.covariance[0] == approx(4 * (2 / 80) * (-2 / 120))


def test_a_status_that_nobody_has_is_left_to_the_prior():
    table = designed({pattern: (0, healthy) for pattern, (_, healthy) in PAIRED.items()})
    found = weighted.fit([table], inputs(table))
    assert found.measurement(table, ["A"]).block.size == approx([1, 61])
