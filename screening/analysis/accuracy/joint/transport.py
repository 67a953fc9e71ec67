"""Transport of accuracy to a new setting. If one test of a scenario is transported, all are.

Otherwise only a test with several studies would pay for the differences between settings, and a second study,
however good, would count against its test.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from screening.analysis.accuracy.joint import overlapping_tables
from screening.analysis.accuracy.joint.measured import FROM_PRIORS, JointAccuracy, Measured, independent_of
from screening.analysis.seeds import generator
from screening.labels import PREDICTED
from screening.messages.accuracy.joint import AccuracyTransported
from screening.messages.base import Notes
from screening.stats.distributions.beta import Array, Beta
from screening.stats.joint_posterior import DRAWS, Block
from screening.stats.meta_analysis import one_study


def to_new_setting(accuracy: JointAccuracy, measured: Measured) -> JointAccuracy:
    """Adds variation between settings to the tests with one study, if another test has several.

    Values taken as known, and tests that rest on priors alone, stay as they are.
    """
    origins = accuracy.origins
    predicted = [test for test, origin in origins.items() if origin.fitted and origin.name == PREDICTED]
    if not predicted:
        return accuracy
    spreads = [measured.pooled[origins[test].stratum, test].draws.spreads for test in predicted]
    widest = np.max([spread for spread in spreads if spread is not None], axis=0)

    blocks: list[Block] = []
    transported: list[str] = []
    for block in accuracy.blocks:
        studied = [test for test in block.tests if test not in predicted and origins[test] != FROM_PRIORS]
        tests = [test for test in studied if _is_uncertain(block, test)]
        blocks.append(
            independent_of(blocks, _transported(block, tests, widest, measured)) if tests else block
        )
        transported += tests
    if not transported:
        return accuracy
    note = AccuracyTransported(transported, predicted)
    return accuracy._replace(blocks=tuple(blocks), notes=Notes(*accuracy.notes, note), transported=True)


def _is_uncertain(block: Block, test: str) -> bool:
    return block.identifies(test) and bool(np.isfinite(block.size).any())


def _transported(block: Block, tests: Sequence[str], others: Array, measured: Measured) -> Block:
    scale, rng = measured.prior.stated.pooling.spread, generator(measured.seed, block.mean)
    alone = len(block.tests) == 1
    singles = []
    for test in block.tests:
        single = block.only([test])
        if test in tests:
            shifts = _shifts(single, others, scale)
            # Tests vary independently between settings. `scaled` shuffles those that it joins.
            single = _shifted(single, rng.permutation(shifts) if alone else shifts, rng)
        singles.append(single)
    return (
        singles[0]
        if alone
        else overlapping_tables.scaled(block, singles, measured.prior.panel, measured.seed)
    )


def _shifts(single: Block, others: Array, scale: float) -> Array:
    """Draws × status: the change in the logits from the study's setting to a new one.

    The spread is at least what two identical studies would give, or else a second study would widen it.
    """
    least_spread = one_study.sd_if_replicated(Beta(single.mean.diagonal(), single.size), scale, DRAWS)
    return one_study.shifts(np.maximum(others, least_spread))


def _shifted(single: Block, shifts: Array, rng: np.random.Generator) -> Block:
    own = single.draw(rng, np.arange(DRAWS)).diagonal(axis1=1, axis2=2)
    known = np.isinf(single.size)
    new_setting = np.where(known, own, one_study.shifted(own, shifts))
    block = Block.sampled_single(single.tests[0], *new_setting.T)
    size = np.where(known, np.inf, block.size)
    return replace(block, size=size, people=single.people, prior=single.prior)
