"""The joint results of a marker's cut-offs, where each was counted in a table of its own.

Whoever is positive at a strict cut-off is positive at every more lenient one. So the rates of positives at
the cut-offs fix the joint results: the share between two neighbours is the difference of their rates.
"""

from collections.abc import Sequence

import numpy as np

from screening.analysis.accuracy.joint.measured import JointAccuracy
from screening.analysis.panel import Panel
from screening.analysis.seeds import generator
from screening.messages.accuracy.joint import CutoffRatesReordered, CutoffsPartlyJoint
from screening.messages.base import Notes
from screening.problems import InputError, Problem
from screening.stats.distributions import margins
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DRAWS, Block

_NOTICEABLE = 0.01  # a change in a sensitivity or a specificity


def with_nested_cutoffs(accuracy: JointAccuracy, panel: Panel, seed: int) -> JointAccuracy:
    """Joins each marker's cut-offs into one block, so that no strategy takes them for independent tests."""
    for marker in dict.fromkeys(panel.markers[test] for test in accuracy.origins):
        tests = [test for test in panel.named(marker) if test in accuracy.origins]
        if len(tests) < 2:
            continue
        wanted = set(tests)
        own = [block for block in accuracy.blocks if wanted.intersection(block.tests)]
        if len(own) < 2:
            continue
        if any(len(block.tests) > 1 for block in own):
            raise InputError(CutoffsPartlyJoint(tests))
        singles = [accuracy.block_of(test) for test in tests]
        joint = _joined(singles, panel.cells(tests), seed)
        blocks = [joint if block is own[0] else block for block in accuracy.blocks]
        blocks = [block for block in blocks if not any(block is single for single in singles)]
        accuracy = accuracy._replace(blocks=tuple(blocks))

        moved = np.abs(joint.mean @ joint.results - _rates(singles)).max()
        if moved > _NOTICEABLE:
            cause = CutoffRatesReordered(marker, float(moved))
            accuracy = accuracy._replace(
                notes=Notes(*accuracy.notes, cause), warnings=(*accuracy.warnings, Problem(cause))
            )
    return accuracy


def _rates(singles: Sequence[Block]) -> Array:
    """Status × cut-offs: the mean rate of positives."""
    return np.column_stack([single.mean[:, 0] for single in singles])


def _joined(singles: Sequence[Block], cells: Array, seed: int) -> Block:
    tests = tuple(single.tests[0] for single in singles)
    sizes = np.array([single.size for single in singles])
    if all(single.draws is None for single in singles) and np.allclose(sizes, sizes[0]):
        # The same people at every cut-off: this Dirichlet has each cut-off's Beta as its margin.
        return Block(tests, cells, margins.from_cutoffs(_rates(singles)), sizes[0])

    rng = generator(seed, _rates(singles))
    draws = np.stack([single.draw(rng, np.arange(DRAWS))[:, :, 0] for single in singles], axis=-1)
    return Block.sampled(tests, cells, margins.from_cutoffs(margins.matched_by_rank(draws, 0)))
