"""The joint results of tests that were given together, when their evidence lies in several tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from screening.analysis import estimates, priors, samples
from screening.analysis.dataset import Dataset
from screening.evidence import Sample
from screening.stats.accuracy.pooling import scale_to_margins
from screening.stats.belief import Block, add_up, draws_for, settled
from screening.stats.distributions.beta import Array


def scaled(dataset: Dataset, singles: Sequence[Block], tables: Sequence[Sample]) -> tuple[Block, list[str]]:
    """The joint results, scaled to each test's own draws; and the studies whose joint results go unused."""
    tests = [block.tests[0] for block in singles]
    base, unused = _chained(dataset, tests, tables)
    rng, index = dataset.rng(base.mean), np.arange(draws_for(len(base.results), 2**20))
    levels, margins = [], []
    for cuts in priors.by_marker(dataset, tests):
        if all(singles[i].identifies(tests[i]) for i in cuts):
            levels.append((~base.results[:, cuts]).sum(axis=1))
            margins.append(
                rng.permutation(
                    _nested(np.stack([singles[i].draw(rng, index)[:, :, 0] for i in cuts], axis=2))
                )
            )
    # A test without a margin of its own has only the joint table to give it its uncertainty.
    free = len(levels) < len(priors.by_marker(dataset, tests))
    start = base.draw(rng, index) if free else np.tile(base.mean, (len(index), 1, 1))
    block = Block.sampled(tests, base.results, scale_to_margins(start, levels, margins))
    maxima = base.maxima
    if maxima is not None:
        maxima = scale_to_margins(
            maxima, levels, [np.tile(m.mean(axis=0), (len(maxima), 1, 1)) for m in margins]
        )
    return replace(block, people=base.people, prior=base.prior, maxima=maxima), unused


def _nested(rates: Array) -> Array:
    """From draws × status × cuts of the positive rate, each level's share, the highest level first.

    The cuts were pooled one by one. Their draws are matched by rank, so that a stricter cut finds no more.
    """
    ranks = rates[:, :, rates.shape[2] // 2].argsort(axis=0).argsort(axis=0)
    matched = np.sort(np.take_along_axis(np.sort(rates, axis=0), ranks[:, :, None], axis=0), axis=2)
    return np.diff(matched, axis=2, prepend=0, append=1)


def _chained(dataset: Dataset, tests: Sequence[str], tables: Sequence[Sample]) -> tuple[Block, list[str]]:
    """Where tables overlap, each adds its new tests given those that it shares with the ones before."""
    sets = {tuple(test for test in tests if test in table.tests): table.name for table in tables}
    widest = [own for own in sets if own and not any(set(own) < set(other) for other in sets)]
    parts = {own: _summed(dataset, own, [t for t in tables if set(own) <= set(t.tests)]) for own in widest}
    if len(parts) == 1:
        return parts[tuple(tests)], []
    results, unused = priors.cells_of(dataset, tests), []
    covered: set[str] = set()
    fits = 1 + max(0 if part.maxima is None else len(part.maxima) for part in parts.values())
    cells = np.ones((fits, 2, len(results)))  # the mean, and then any maxima

    def margin(values: Array, own: Sequence[str], some: Sequence[str]) -> Array:
        if not some:
            return np.ones(1)
        theirs, ours = (
            priors.cell_index(
                dataset, some, priors.cells_of(dataset, of)[:, [list(of).index(t) for t in some]]
            )
            for of in (own, tests)
        )
        return add_up(values, theirs, priors.count_cells(dataset, some))[..., ours]

    while parts:
        own = max(parts, key=lambda own: (len(covered & set(own)), len(own)))
        part = parts.pop(own)
        if set(own) <= covered:
            unused.append(sets[own])
            continue
        values = (
            np.tile(part.mean, (fits, 1, 1))
            if part.maxima is None
            else np.vstack([part.mean[None], part.maxima])
        )
        cells *= margin(values, own, own) / np.maximum(
            margin(values, own, [t for t in own if t in covered]), 1e-300
        )
        covered |= set(own)
    return Block(
        tuple(tests), results, cells[0], np.full(2, np.inf), maxima=cells[1:] if fits > 1 else None
    ), unused


def _summed(dataset: Dataset, tests: Sequence[str], tables: Sequence[Sample]) -> Block:
    """From the tables that identify every pattern; if none does, from all their rows together."""
    prior = priors.weights(dataset, tests, tests)
    people, expected = np.zeros((2, *prior.shape))
    for sample in tables:
        complete = samples.complete_counts(dataset, sample, tests)[:2]
        block = None if estimates.fully_seen(sample, tests) else samples.block(dataset, sample, tests)
        if block is None or (block.maxima is not None and settled(block.maxima, len(tests)).all()):
            people += complete
            expected += block.mean * complete.sum(axis=1)[:, None] if block else complete
    if people.any():
        return replace(Block.counted(tests, priors.cells_of(dataset, tests), expected, prior), people=people)
    rows = [
        ("".join(pattern[list(sample.tests).index(test)] for test in tests), *counts)
        for sample in tables
        for pattern, *counts in zip(
            sample.patterns, sample.diseased, sample.healthy, sample.unverified, strict=True
        )
    ]
    patterns, diseased, healthy, unverified = zip(*rows, strict=True)
    whole = tables[0]._replace(
        tests=tests, patterns=patterns, diseased=diseased, healthy=healthy, unverified=unverified
    )
    return samples.block_of_fit(dataset, whole, tests, samples.fit_of(dataset, whole, tuple(tests)))
