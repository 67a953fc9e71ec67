"""Gives a scenario's joint tables the shrunk prior, where `priors.joint` or their size calls for it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from screening.analysis.priors import Prior
from screening.analysis.seeds import generator
from screening.messages.grammar import listed_in_full
from screening.problems import Problem, warning
from screening.stats.accuracy.shrinkage import ShrunkPosterior
from screening.stats.distributions import margins
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DRAWS, Block, JointPosterior, add_up, settled

FEWEST_SHRUNK = 3  # tests, unless the settings say otherwise
_UNSHRUNK = (
    "No table gives every pattern of these tests, so they keep the even prior, under which long "
    "combinations can look better than they are."
)
_LATENT = (
    "The joint results of {} come from the latent class model, and are not shrunk towards independence, so "
    "long combinations can look better than they are."
)


@dataclass(frozen=True)
class ShrunkPrior:
    """For one block. Markers on which everybody had the same result count as one: a copy adds nothing."""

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
        """`even_draws` is used up."""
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
) -> tuple[JointPosterior, list[str]]:
    """The posterior with its blocks shrunk, and notes on that. `latent` has the tests from latent classes."""
    blocks: list[Block] = []
    notes: list[str] = []
    for block in posterior.blocks:
        if _is_wanted(block, prior):
            levels = _levels(block, prior)
            groups = _same_results(levels, _counts(block).sum(axis=0) > 0) if _is_counted(block) else []
            notes += _copy_notes(groups, block, prior)
            block = _shrunk(block, levels, groups, prior)
        elif _has_many_tests(block, prior) and not any(_stated(block, prior)):
            is_latent = block.tests[0] in latent
            notes.append(_LATENT.format(listed_in_full(_markers(block, prior))) if is_latent else _UNSHRUNK)
        blocks.append(block)
    return replace(posterior, blocks=tuple(blocks)), notes


def unused(prior: Prior, posteriors: Sequence[JointPosterior]) -> Iterator[Problem]:
    """A warning if the shrunk prior was asked for, and nothing could be given it."""
    if prior.stated.joint == "shrunk" and not any(
        block.smoothing for one in posteriors for block in one.blocks
    ):
        yield warning(
            "This has no effect. It applies in scenarios, to tests that one table gives in full "
            "and that have no weights in priors.diseased and priors.healthy.",
            "priors.joint",
        )


def _same_results(levels: Array, seen: Array) -> list[list[int]]:
    """From cells × markers of levels, the groups of markers that agree in every cell that was seen."""
    groups: dict[int, list[int]] = {}
    copies: set[int] = set()
    for first, second in combinations(range(levels.shape[1]), 2):
        comparable = first not in copies and levels[:, first].max() == levels[:, second].max()
        if comparable and (levels[seen, first] == levels[seen, second]).all():
            groups.setdefault(first, [first]).append(second)
            copies.add(second)
    return list(groups.values())


def _fewest(prior: Prior) -> float:
    return {"shrunk": 2, "even": np.inf, None: FEWEST_SHRUNK}[prior.stated.joint]


def _stated(block: Block, prior: Prior) -> list[bool]:
    """By status, whether the settings give this block's patterns weights of their own."""
    covered = bool(set(block.tests) & set(prior.joint_tests))
    return [covered and bool(weights) for weights in (prior.stated.diseased, prior.stated.healthy)]


def _has_many_tests(block: Block, prior: Prior) -> bool:
    return len(prior.panel.by_marker(block.tests)) >= _fewest(prior)


def _is_counted(block: Block) -> bool:
    return block.people is not None and block.maxima is None


def _is_wanted(block: Block, prior: Prior) -> bool:
    if block.prior is None or not _has_many_tests(block, prior) or _counts(block).sum() < 1:
        return False
    # Where a design left some patterns open there are no counts to smooth, only what the prior put there.
    identified = block.maxima is None or settled(block.maxima, len(block.tests)).all()
    return bool(identified) and not all(_stated(block, prior))


def _levels(block: Block, prior: Prior) -> Array:
    """Cells × markers, with 0 for the most suspicious level."""
    return np.column_stack(
        [(~block.results[:, cuts]).sum(axis=1) for cuts in prior.panel.by_marker(block.tests)]
    )


def _counts(block: Block) -> Array:
    """Status × cells. Where results or true status were not all seen, the counts that the fit expects."""
    assert block.prior is not None
    if block.people is not None and _is_counted(block):
        return block.people
    size = block.size
    if block.people is not None:
        size = np.minimum(size, block.people.sum(axis=1) + block.prior.sum(axis=1))
    return (block.mean * size[:, None] - block.prior).clip(0)


def _markers(block: Block, prior: Prior) -> list[str]:
    return list(dict.fromkeys(prior.panel.markers[test] for test in block.tests))


def _copy_notes(groups: Sequence[Sequence[int]], block: Block, prior: Prior) -> Iterator[str]:
    markers = _markers(block, prior)
    for group in groups if not any(_stated(block, prior)) else ():
        names = listed_in_full([markers[place] for place in group])
        yield f"{names} had the same result for everybody, so a second of them is taken to add nothing."


def _shrunk(block: Block, levels: Array, groups: Sequence[Sequence[int]], prior: Prior) -> Block:
    stated, possible = _stated(block, prior), np.ones(len(levels), bool)
    distinct = list(range(levels.shape[1]))
    for first, *copies in groups if not any(stated) else ():
        possible &= (levels[:, copies] == levels[:, [first]]).all(axis=1)
        distinct = [marker for marker in distinct if marker not in copies]
    shape = tuple(levels[:, distinct].max(axis=0) + 1)
    shrunk = ShrunkPrior(
        block.mean,
        exact=block.pool is None,
        counts=_counts(block),
        shape=shape,
        distinct_cell=np.ravel_multi_index(tuple(levels[:, distinct].T), shape),
        possible=possible,
        smoothed=tuple(len(distinct) >= _fewest(prior) and not own for own in stated),
    )
    # Drawing takes seconds for many tests, and only the ranking is sure to need it.
    pool = partial(_pool, block, shrunk)
    return replace(block, mean=shrunk.mean(shrunk.counts, block.mean), pool=pool, smoothing=shrunk)


def _pool(even: Block, shrunk: ShrunkPrior) -> Array:
    # Draws that come from a joint posterior keep their places, and so stay matched with the prevalence's.
    number = _draws(len(even.results)) if even.pool is None else len(even.pool)
    rng = generator(0, even.mean)
    return shrunk.draw(even.draw(rng, np.arange(number)), rng)


def _draws(cells: int) -> int:
    """Enough for limits and for the chance of being best, as far as memory allows."""
    return int(min(DRAWS, max(2**18 // cells, 2000), 2**23 // cells))
