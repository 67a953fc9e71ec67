"""Shrinks a scenario's joint tables towards independence, if `priors.joint` or their size calls for it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from screening.analysis.priors import Prior
from screening.analysis.seeds import generator
from screening.messages.base import Note
from screening.messages.prevalence import scenarios as messages
from screening.problems import Problem, at_key
from screening.stats.accuracy.shrinkage import ShrunkPosterior
from screening.stats.distributions import margins
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DRAWS, Block, JointPosterior, add_up, are_identified

FEWEST_SHRUNK = 3  # tests, unless the settings say otherwise


@dataclass(frozen=True)
class ShrunkPrior:
    """The shrunk prior of one block. Markers that agreed in everybody count as one: a copy adds nothing."""

    even_mean: Array
    exact: bool  # whether `even_mean` is exact, and not a mean of draws
    counts: Array  # status × cells; from incomplete data, the expected ones
    shape: tuple[int, ...]  # the levels of each distinct marker
    distinct_cell: Array  # by cell: its cell among the distinct markers'
    possible: Array  # by cell: whether the copies agree in it
    smoothed: tuple[bool, ...]  # by status

    def mean(self, counts: Array, even_mean: Array) -> Array:
        mean = self._distinct(even_mean)
        for status in np.flatnonzero(self.smoothed):
            mean[status] = self._posterior(counts[status], even_mean[status]).mean()
        return self._whole(mean)

    def draw(self, even_draws: Array, rng: np.random.Generator) -> Array:
        """Turns draws under the even prior into draws under this one. It may overwrite `even_draws`."""
        draws = even_draws if self.possible.all() else self._distinct(even_draws)
        for status in np.flatnonzero(self.smoothed):
            posterior = self._posterior(self.counts[status], self.even_mean[status])
            draws[:, status] = posterior.draw(margins.from_tables(draws[:, status], self.shape), rng)
        return self._whole(draws)

    def _posterior(self, counts: Array, even_mean: Array) -> ShrunkPosterior:
        return ShrunkPosterior.from_counts(
            self._distinct(counts), margins.from_tables(self._distinct(even_mean), self.shape)
        )

    def _distinct(self, cells: Array) -> Array:
        return cells.copy() if self.possible.all() else add_up(cells, self.distinct_cell, self.possible.sum())

    def _whole(self, cells: Array) -> Array:
        return cells if self.possible.all() else cells[..., self.distinct_cell] * self.possible


def applied(
    posterior: JointPosterior, prior: Prior, latent: Collection[str] = ()
) -> tuple[JointPosterior, list[Note]]:
    """The posterior with its blocks shrunk, and notes on that. `latent` has the tests from latent classes."""
    blocks: list[Block] = []
    notes: list[Note] = []
    for block in posterior.blocks:
        if _should_shrink(block, prior):
            levels = _levels(block, prior)
            groups = _same_results(levels, _counts(block).sum(axis=0) > 0) if _is_counted(block) else []
            notes += _copy_notes(groups, block, prior)
            block = _shrunk(block, levels, groups, prior)
        elif _has_many_tests(block, prior) and not any(_has_stated_weights(block, prior)):
            if block.tests[0] in latent:
                notes.append(messages.LatentClassNotShrunk(prior.panel.markers_of(block.tests)))
            else:
                notes.append(messages.IncompleteTableNotShrunk())
        blocks.append(block)
    return replace(posterior, blocks=tuple(blocks)), notes


def unused(prior: Prior, posteriors: Sequence[JointPosterior]) -> Iterator[Problem]:
    """A warning if the shrunk prior was asked for, and nothing could be given it."""
    is_used = any(block.smoothing for one in posteriors for block in one.blocks)
    if prior.stated.joint == "shrunk" and not is_used:
        yield at_key(messages.ShrunkPriorUnused(), "priors.joint")


def _same_results(levels: Array, seen: Array) -> list[list[int]]:
    """The groups of markers that agree in every cell that was seen. `levels` is cells × markers."""
    groups: dict[int, list[int]] = {}
    copies: set[int] = set()
    for first, second in combinations(range(levels.shape[1]), 2):
        comparable = first not in copies and levels[:, first].max() == levels[:, second].max()
        if comparable and (levels[seen, first] == levels[seen, second]).all():
            groups.setdefault(first, [first]).append(second)
            copies.add(second)
    return list(groups.values())


def _fewest_tests(prior: Prior) -> float:
    return {"shrunk": 2, "even": np.inf, None: FEWEST_SHRUNK}[prior.stated.joint]


def _has_stated_weights(block: Block, prior: Prior) -> list[bool]:
    """By status, whether the settings give this block's patterns weights of their own."""
    covered = bool(set(block.tests) & set(prior.joint_tests))
    return [covered and bool(weights) for weights in (prior.stated.diseased, prior.stated.healthy)]


def _has_many_tests(block: Block, prior: Prior) -> bool:
    return len(prior.panel.by_marker(block.tests)) >= _fewest_tests(prior)


def _is_counted(block: Block) -> bool:
    return block.people is not None and block.maxima is None


def _should_shrink(block: Block, prior: Prior) -> bool:
    if block.prior is None or not _has_many_tests(block, prior) or _counts(block).sum() < 1:
        return False
    # Where a design left some patterns open there are no counts to smooth, only what the prior put there.
    identified = block.maxima is None or are_identified(block.maxima, len(block.tests)).all()
    return bool(identified) and not all(_has_stated_weights(block, prior))


def _levels(block: Block, prior: Prior) -> Array:
    """Each marker's level in each cell, as cells × markers, with 0 for the most suspicious."""
    return np.column_stack(
        [(~block.results[:, cuts]).sum(axis=1) for cuts in prior.panel.by_marker(block.tests)]
    )


def _counts(block: Block) -> Array:
    """The counts, as status × cells; the expected ones where results or true status were not all seen."""
    assert block.prior is not None
    if block.people is not None and _is_counted(block):
        return block.people
    size = block.size
    if block.people is not None:
        size = np.minimum(size, block.people.sum(axis=1) + block.prior.sum(axis=1))
    return (block.mean * size[:, None] - block.prior).clip(0)


def _copy_notes(groups: Sequence[Sequence[int]], block: Block, prior: Prior) -> Iterator[Note]:
    markers = prior.panel.markers_of(block.tests)
    for group in groups if not any(_has_stated_weights(block, prior)) else ():
        yield messages.IdenticalTestsCountOnce([markers[place] for place in group])


def _shrunk(block: Block, levels: Array, groups: Sequence[Sequence[int]], prior: Prior) -> Block:
    stated, possible = _has_stated_weights(block, prior), np.ones(len(levels), bool)
    distinct = list(range(levels.shape[1]))
    for first, *copies in groups if not any(stated) else ():
        possible &= (levels[:, copies] == levels[:, [first]]).all(axis=1)
        distinct = [marker for marker in distinct if marker not in copies]
    shape = tuple(levels[:, distinct].max(axis=0) + 1)
    shrunk = ShrunkPrior(
        block.mean,
        exact=block.draws is None,
        counts=_counts(block),
        shape=shape,
        distinct_cell=np.ravel_multi_index(tuple(levels[:, distinct].T), shape),
        possible=possible,
        smoothed=tuple(len(distinct) >= _fewest_tests(prior) and not own for own in stated),
    )
    # Drawing takes seconds for many tests, and only the ranking is sure to need it.
    draws = partial(_shrunk_draws, block, shrunk)
    return replace(block, mean=shrunk.mean(shrunk.counts, block.mean), draws=draws, smoothing=shrunk)


def _shrunk_draws(even: Block, shrunk: ShrunkPrior) -> Array:
    # Draws that come from a joint posterior keep their places, and so stay matched with the prevalence's.
    number = _draws(len(even.results)) if even.draws is None else len(even.draws)
    rng = generator(0, even.mean)
    return shrunk.draw(even.draw(rng, np.arange(number)), rng)


def _draws(cells: int) -> int:
    """The number of draws: enough for limits and for the chance of being best, as far as memory allows."""
    return int(min(DRAWS, max(2**18 // cells, 2000), 2**23 // cells))
