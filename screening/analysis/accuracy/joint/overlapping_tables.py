"""The joint results of tests that were given together, when their evidence lies in several tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from screening.analysis.accuracy.single_study.sources import incomplete
from screening.analysis.accuracy.single_study.sources.base import Measurement
from screening.analysis.accuracy.single_study.sources.counts import complete_counts
from screening.analysis.accuracy.single_study.studies import StudyFits
from screening.analysis.panel import Panel, columns
from screening.analysis.priors import Prior
from screening.analysis.seeds import generator
from screening.evidence import Sample
from screening.problems import Problem
from screening.stats.distributions.beta import Array
from screening.stats.distributions.margins import from_cutoffs, matched_by_rank, scaled_by_level
from screening.stats.joint_posterior import Block, add_up, are_identified, draws_for


def measure(
    tests: Sequence[str], samples: Sequence[Sample], studies: StudyFits, prior: Prior, seed: int
) -> tuple[Measurement, list[str]]:
    """The tests' joint results from all the samples, and the studies whose joint results were not used."""
    names = {tuple(test for test in tests if test in sample.tests): sample.name for sample in samples}
    widest = [own for own in names if own and not any(set(own) < set(other) for other in names)]
    parts: dict[tuple[str, ...], Block] = {}
    warnings: list[Problem] = []
    for own in widest:
        whole = [sample for sample in samples if set(own) <= set(sample.tests)]
        parts[own], more = _summed(own, whole, studies, prior, seed)
        warnings += more
    if len(parts) == 1:
        return Measurement(parts[tuple(tests)], warnings), []
    block, unused = _chained(prior.panel, tests, parts)
    return Measurement(block, warnings), [names[own] for own in unused]


def scaled(joint: Block, singles: Sequence[Block], panel: Panel, seed: int) -> Block:
    """The joint results, scaled to the draws of each test's own accuracy."""
    tests, markers = joint.tests, panel.by_marker(joint.tests)
    rng, index = generator(seed, joint.mean), np.arange(draws_for(len(joint.results), 2**20))
    levels, margins = [], []
    for cuts in markers:
        if all(singles[cut].identifies(tests[cut]) for cut in cuts):
            positive_rates = np.stack([singles[cut].draw(rng, index)[:, :, 0] for cut in cuts], axis=2)
            levels.append((~joint.results[:, cuts]).sum(axis=1))
            margins.append(rng.permutation(_nested(positive_rates)))
    # A test without a margin of its own has only the joint table to give it its uncertainty.
    all_margins = len(levels) == len(markers)
    start = np.tile(joint.mean, (len(index), 1, 1)) if all_margins else joint.draw(rng, index)
    block = Block.sampled(tests, joint.results, scaled_by_level(start, levels, margins))
    maxima = joint.maxima
    if maxima is not None:
        means = [np.tile(margin.mean(axis=0), (len(maxima), 1, 1)) for margin in margins]
        maxima = scaled_by_level(maxima, levels, means)
    return replace(block, people=joint.people, prior=joint.prior, maxima=maxima)


def _nested(rates: Array) -> Array:
    """Each level's share, the highest first, from draws × status × cuts of the rate of positives.

    Each cut had its own meta-analysis. Their draws are matched by rank, so that a stricter cut finds no more.
    """
    return from_cutoffs(matched_by_rank(rates, rates.shape[2] // 2))


def _chained(
    panel: Panel, tests: Sequence[str], parts: Mapping[tuple[str, ...], Block]
) -> tuple[Block, list[tuple[str, ...]]]:
    """Joins overlapping tables by the chain rule, and names those that add no test.

    Each table gives its new tests, conditional on those that it shares with the tables before it.
    """
    results = panel.cells(tests)
    fits = 1 + max(0 if part.maxima is None else len(part.maxima) for part in parts.values())
    cells = np.ones((fits, 2, len(results)))  # the mean, and then any maxima

    def margin(values: Array, own: Sequence[str], some: Sequence[str]) -> Array:
        """For each joint cell, the chance of its results on some of a part's tests."""
        if not some:
            return np.ones(1)
        theirs = panel.cell_index(some, panel.cells(own)[:, columns(some, own)])
        ours = panel.cell_index(some, results[:, columns(some, tests)])
        return add_up(values, theirs, panel.count_cells(some))[..., ours]

    waiting, unused = list(parts), []
    covered: set[str] = set()
    while waiting:
        own = max(waiting, key=lambda own: (len(covered & set(own)), len(own)))
        waiting.remove(own)
        if set(own) <= covered:
            unused.append(own)
            continue
        part = parts[own]
        values = np.tile(part.mean, (fits, 1, 1))
        if part.maxima is not None:
            values[1:] = part.maxima
        shared = [test for test in own if test in covered]
        cells *= margin(values, own, own) / np.maximum(margin(values, own, shared), 1e-300)
        covered |= set(own)
    maxima = cells[1:] if fits > 1 else None
    return Block(tuple(tests), results, cells[0], np.full(2, np.inf), maxima=maxima), unused


def _summed(
    tests: tuple[str, ...], samples: Sequence[Sample], studies: StudyFits, prior: Prior, seed: int
) -> Measurement:
    """The sum of the tables that identify every pattern; if none does, one fit to all their rows."""
    weights = prior.weights(tests, tests)
    warnings: list[Problem] = []
    people, expected = np.zeros((2, *weights.shape))
    corrected: list[Block] = []
    for sample in samples:
        complete = complete_counts(prior.panel, sample, tests)[:2]
        block, more = studies.measurement(sample, tests)
        warnings += more
        identified = block.maxima is None or are_identified(block.maxima, len(tests)).all()
        if studies.is_corrected(sample):
            corrected.append(block)
            expected += block.mean * block.size[:, None] * identified
        elif block.maxima is None:
            people += complete
            expected += complete
        elif identified:
            people += complete
            expected += block.mean * complete.sum(axis=1)[:, None]
    if expected.any():
        block = Block.counted(tests, prior.panel.cells(tests), expected, weights)
        return Measurement(replace(block, people=None if corrected else people), warnings)
    if corrected:  # rows that were judged by an imperfect reference cannot be merged with others
        return Measurement(max(corrected, key=lambda block: block.size.min()), warnings)
    merged = _merged(tests, samples)
    return incomplete.measurement_of(incomplete.fit_mixture(merged, tests, prior, seed), merged, tests, prior)


def _merged(tests: tuple[str, ...], samples: Sequence[Sample]) -> Sample:
    patterns: list[str] = []
    for sample in samples:
        places = columns(tests, sample.tests)
        patterns += ("".join(pattern[place] for place in places) for pattern in sample.patterns)
    return samples[0]._replace(
        tests=tests,
        patterns=patterns,
        diseased=[n for sample in samples for n in sample.diseased],
        healthy=[n for sample in samples for n in sample.healthy],
        unverified=[n for sample in samples for n in sample.unverified],
    )
