"""Cut-offs that were counted in separate tables become one block of nested results."""

import numpy as np
import pytest
from diagnostics import refused
from pytest import approx
from tiny import cases, panel

from screening.analysis.accuracy.joint.measured import JointAccuracy
from screening.analysis.accuracy.joint.ordered_cutoffs import with_nested_cutoffs
from screening.analysis.catalogue import Study
from screening.messages.accuracy.joint import CutoffRatesReordered, CutoffsPartlyJoint, PredictedAccuracyUsed
from screening.messages.base import Notes
from screening.problems import Problem
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block

PANEL = panel("A B M1 M2 M3 N1 N2")


def single(test, se=0.8, sp=0.9, size=(50, 100)):
    return Block.single(test, Beta(np.array([se, sp]), np.array(size, float)))


def joint(*tests):
    weights = np.ones((2, PANEL.count_cells(tests)))
    return Block.counted(tests, PANEL.cells(tests), weights, weights)


def nested(*blocks, seed=0, **more):
    origins = {test: Study("s") for block in blocks for test in block.tests}
    return with_nested_cutoffs(JointAccuracy(Study("s"), blocks, origins, **more), PANEL, seed)


@cases(
    "given, expected",
    plain_tests=("A,B", "A,B"),
    one_cutoff=("A,M2", "A,M2"),
    one_cutoff_beside_a_test=("A M2,B", "A M2,B"),
    joint_already=("M1 M2,A", "M1 M2,A"),
    in_the_place_of_the_first=("A,M1,B,M3", "A,M1 M3,B"),
    out_of_order=("M3,A,M1,M2", "M1 M2 M3,A"),
    two_markers=("M1,N1,M2,N2", "M1 M2,N1 N2"),
    after_a_joint_marker=("M1 M2,N1,N2", "M1 M2,N1 N2"),
)
def test_each_marker_ends_in_one_block(given, expected):
    blocks = [joint(*tests.split()) for tests in given.split(",")]
    assert ",".join(" ".join(block.tests) for block in nested(*blocks).blocks) == expected


@cases(
    "blocks, tests",
    two_of_three=([joint("M1", "M2"), single("M3")], ("M1", "M2", "M3")),
    one_beside_a_test=([joint("A", "M2"), single("M1")], ("M1", "M2")),
)
def test_cutoffs_that_are_partly_joint_are_refused(blocks, tests):
    with refused(CutoffsPartlyJoint, tests=tests):
        nested(*blocks)


def test_the_same_people_give_the_exact_dirichlet():
    found = nested(single("M1", 0.9, 0.6), single("M2", 0.7, 0.95))
    (block,) = found.blocks
    assert block.draws is None and list(block.size) == [50, 100]
    assert block.mean == approx(np.array([[0.7, 0.2, 0.1], [0.05, 0.35, 0.6]]))
    assert not found.notes and not found.warnings


@cases("size", fewer_diseased=(20, 100), fewer_healthy=(50, 20))
def test_different_people_keep_each_cutoffs_own_uncertainty(size):
    (block,) = nested(single("M1", 0.9, 0.5), single("M2", 0.5, 0.9, size)).blocks
    rates = block.draws @ block.results
    means, sizes = np.array([[0.9, 0.5], [0.5, 0.1]]), np.column_stack([(50, 100), size])
    assert rates.mean(axis=0) == approx(means, abs=0.005)
    assert rates.var(axis=0) == approx(means * (1 - means) / (sizes + 1), rel=0.06)
    assert np.corrcoef(rates[:, 0].T)[0, 1] > 0.9


def test_draws_are_kept_even_beside_a_beta_of_their_size():
    drawn = Block.sampled_single("M2", np.array([0.4, 0.5]), np.array([0.9, 0.95]))
    (block,) = nested(single("M1", 0.95, 0.5, drawn.size), drawn).blocks
    assert np.unique(block.draws[:, 0, 0].round(9)) == approx([0.4, 0.5])


def test_the_seed_decides_the_draws():
    blocks = single("M1", 0.9, 0.5), single("M2", 0.5, 0.9, (20, 20))
    first, again, other = (nested(*blocks, seed=seed).blocks[0].draws for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize("change", [0.009, 0.011, 0.1])
@pytest.mark.parametrize("side", [(1, 0), (0, -1)], ids=["sensitivity", "specificity"])
def test_rates_in_the_wrong_order_are_reported_from_a_hundredth(change, side):
    earlier = PredictedAccuracyUsed()
    blocks = single("M1"), single("M2", 0.8 + change * side[0], 0.9 + change * side[1])
    found = nested(*blocks, notes=Notes(earlier), warnings=(Problem(earlier),))
    first, *added = found.notes
    assert first == earlier and [problem.cause for problem in found.warnings] == list(found.notes)
    expected = [(CutoffRatesReordered, "M", approx(change))] if change > 0.01 else []
    assert [(type(note), note.marker, note.largest_change) for note in added] == expected


def test_the_largest_change_may_be_a_fall():
    (note,) = nested(single("M1", 0.6), single("M2", 0.5), single("M3", 0.8)).notes
    assert note.largest_change == approx(0.3)
