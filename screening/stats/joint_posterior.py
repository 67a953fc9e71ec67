"""The joint posterior of a set of tests' accuracy and a prevalence, on which every decision rests.

A cell is one pattern of results. Arrays over true status have the diseased first and the healthy second.
"""

import typing
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from screening.stats.distributions.beta import Array, Beta

Chunk = tuple[Array, list[Array]]  # draws of the prevalence, and of each block

DISEASED, HEALTHY = 0, 1
DRAWS = 20_000
_CELLS_AT_ONCE, _CELLS_IN_CACHE = 2**21, 2**17


def draws_for(cells: int, budget: int = 2**22) -> int:
    """How many draws of a table with this many cells are affordable."""
    return int(np.clip(budget // cells, 500, DRAWS))


def batches(draws: int, width: int) -> Iterator[slice]:
    """Slices of the draws, each so short that its `width` numbers a draw stay in the processor's cache."""
    step = max(_CELLS_IN_CACHE // width, 1)
    return (slice(start, start + step) for start in range(0, draws, step))


def dirichlet(rng: np.random.Generator, weights: Array) -> Array:
    """One draw for each vector of weights along the last axis. A weight of 0 gives a cell of 0."""
    gammas = rng.standard_gamma(weights)
    np.add(gammas, 1e-300, out=gammas, where=weights > 0)
    gammas /= gammas.sum(axis=-1, keepdims=True)
    return gammas


def product(tables: Sequence[Array]) -> Array:
    """The joint cells of independent blocks, whose own cells lie along the last axis."""

    def join(left: Array, right: Array) -> Array:
        joint = left[..., :, None] * right[..., None, :]
        return joint.reshape(*joint.shape[:-2], -1)

    return reduce(join, tables)


def cross(results: Sequence[Array]) -> Array:
    """The patterns of results of the joint cells of several blocks, in the order of `product`."""

    def join(left: Array, right: Array) -> Array:
        return np.hstack([np.repeat(left, len(right), axis=0), np.tile(right, (len(left), 1))])

    return reduce(join, results)


def add_up(values: Array, group: Array, groups: int) -> Array:
    """Sum the cells along the last axis into groups."""
    tables = values.reshape(-1, values.shape[-1])
    # Each table gets bins of its own, so that one count serves them all.
    first_bin = np.arange(len(tables))[:, None] * groups
    bins = first_bin + group
    sums = np.bincount(bins.ravel(), weights=tables.ravel(), minlength=len(tables) * groups)
    return sums.reshape(*values.shape[:-1], groups)


class Smoothing(typing.Protocol):
    """A smoothing prior that was applied to a block, and can be applied again to other counts."""

    @property
    def even_mean(self) -> Array:
        """The mean under the even prior, of shape (2, cells)."""

    @property
    def exact(self) -> bool: ...

    @property
    def counts(self) -> Array: ...

    def mean(self, counts: Array, even_mean: Array) -> Array: ...


class _LazyDraws:
    """A field that takes draws, or a function that makes them when they are first read."""

    def __get__(self, block: "Block | None", owner: type) -> Array | None:
        if block is None:
            return None  # the field's default
        draws = vars(block)["draws"]
        if callable(draws):
            draws = vars(block)["draws"] = draws()
        return draws

    def __set__(self, block: "Block", draws: Array | Callable[[], Array] | None) -> None:
        vars(block)["draws"] = draws


@dataclass(frozen=True)
class Block:
    """The posterior of the result patterns of tests that were given together, by true status.

    Given true status, blocks are independent of each other.
    """

    tests: tuple[str, ...]
    results: Array  # cells × tests, true for positive
    mean: Array  # status × cells
    size: Array  # each status's Dirichlet weight; infinite if known, and matched to `draws` if there are any
    draws: _LazyDraws = _LazyDraws()  # draws × status × cells, where the posterior is not a Dirichlet
    people: Array | None = None  # status × cells, if people were counted
    prior: Array | None = None  # the prior weights that were added to them
    maxima: Array | None = None  # fits × status × cells: tables that explain incomplete data equally well
    smoothing: Smoothing | None = None

    @property
    def unsmoothed_mean(self) -> Array:
        return self.smoothing.even_mean if self.smoothing else self.mean

    @property
    def exact(self) -> bool:
        """Whether `mean` is free of simulation error, and the block independent of the prevalence."""
        return self.smoothing.exact if self.smoothing else self.draws is None

    @classmethod
    def counted(cls, tests: Sequence[str], results: Array, people: Array, prior: Array) -> "Block":
        """The Dirichlet posterior, whose weights are the people plus the prior."""
        weights = people + prior
        size = weights.sum(axis=1)
        return cls(tuple(tests), results, weights / size[:, None], size, people=people, prior=prior)

    @classmethod
    def single(cls, test: str, accuracy: Beta) -> "Block":
        """The block of one test, from the Betas of its sensitivity and its specificity."""
        sensitivity, specificity = accuracy.mean
        mean = np.array([[sensitivity, 1 - sensitivity], [1 - specificity, specificity]])
        return cls((test,), np.array([[True], [False]]), mean, accuracy.size)

    @classmethod
    def sampled(cls, tests: Sequence[str], results: Array, draws: Array) -> "Block":
        """The block from draws of shape (draws, 2, cells).

        Its size is that of the Dirichlet with the same total variance, Σ mean·(1 − mean) / (size + 1).
        """
        mean = draws.mean(axis=0)
        variance = draws.var(axis=0).sum(axis=1)
        with np.errstate(all="ignore"):
            matched = (mean * (1 - mean)).sum(axis=1) / variance - 1
        size = np.where(variance > 1e-24, matched, np.inf)
        return cls(tuple(tests), results, mean, np.maximum(size, 0.1), draws)

    @classmethod
    def sampled_single(cls, test: str, se: Array, sp: Array) -> "Block":
        """One test from draws of its sensitivity and its specificity."""
        draws = np.stack([se, 1 - se, 1 - sp, sp], axis=1).reshape(-1, 2, 2)
        return cls.sampled((test,), np.array([[True], [False]]), draws)

    def only(self, tests: Sequence[str]) -> "Block":
        """The marginal posterior of some of the tests."""
        if tuple(tests) == self.tests:
            return self
        columns = [self.tests.index(test) for test in tests]
        # Sorting the negatives puts the positive results first.
        negative, group = np.unique(~self.results[:, columns], return_inverse=True, axis=0)
        margins = {}
        for name in ("mean", "draws", "people", "prior", "maxima"):
            cells = getattr(self, name)
            if cells is not None:
                margins[name] = add_up(cells, group, len(negative))
        return replace(self, tests=tuple(tests), results=~negative, smoothing=None, **margins)

    def accuracy(self, positive: Array) -> Beta | Array:
        """Se and Sp of the rule that calls these cells positive: two Betas, or draws in two columns."""
        if self.draws is not None:
            sensitivity = self.draws[:, DISEASED] @ positive
            specificity = self.draws[:, HEALTHY] @ ~positive
            return np.stack([sensitivity, specificity], axis=1).clip(0, 1)
        sensitivity = self.mean[DISEASED] @ positive
        specificity = self.mean[HEALTHY] @ ~positive
        return Beta(np.array([sensitivity, specificity]).clip(0, 1), self.size)

    def identifies_rule(self, positive: Array, sides: int = 2) -> bool:
        """Whether the data identify the Se (for two sides, the Sp too) of a rule with these positives."""
        if np.isnan(self.mean[:sides]).any():
            return False
        if self.maxima is None:
            return True
        by_status = are_identified(self.maxima @ positive, len(self.tests))
        return bool(by_status[:sides].all())

    def identifies(self, test: str, sides: int = 2) -> bool:
        return self.identifies_rule(self.results[:, self.tests.index(test)], sides)

    def draw(self, rng: np.random.Generator, index: Array) -> Array:
        """The draws with these indices, of shape (draws, 2, cells). Blocks sampled together stay matched."""
        if self.draws is not None:
            return self.draws[index % len(self.draws)]
        cells = np.empty((len(index), *self.mean.shape))
        for status, (mean, size) in enumerate(zip(self.mean, self.size, strict=True)):
            for some in batches(len(index), len(mean)):
                own = cells[some, status]
                own[:] = (
                    dirichlet(rng, np.broadcast_to(mean * size, own.shape)) if np.isfinite(size) else mean
                )
        return cells


def restricted(blocks: Sequence[Block], tests: Sequence[str]) -> tuple[Block, ...]:
    """The margins of these tests, without the blocks that hold none of them."""
    margins = []
    for block in blocks:
        wanted = [test for test in block.tests if test in tests]
        if wanted:
            margins.append(block.only(wanted))
    return tuple(margins)


def are_identified(values: Array, tests: int) -> Array:
    """Whether the data identify probabilities: whether the likelihood's maxima, on the first axis, agree.

    With many tests, scattered blanks leave nearly every probability open by a person or two. That is not a
    gap in the design, and is left to the prior.
    """
    tolerance = 0.002 if tests <= 2 else 0.05
    return np.ptp(values, axis=0) < tolerance


def _at_mean(block: Block) -> Block:
    """Fixes an exact block at its mean, which can stand for its draws: it is independent of prevalence."""
    return replace(block, size=np.full(2, np.inf), draws=None) if block.exact else block


@dataclass(frozen=True)
class JointPosterior:
    """Blocks of tests that are independent given true status, and the prevalence."""

    blocks: tuple[Block, ...]
    prevalence: Beta | Array  # a Beta, or draws
    coupled: bool = False  # whether the draws of the blocks and the prevalence come from one joint posterior

    @property
    def tests(self) -> tuple[str, ...]:
        return tuple(test for block in self.blocks for test in block.tests)

    @cached_property
    def results(self) -> Array:
        return cross([block.results for block in self.blocks])

    @property
    def conjugate(self) -> bool:
        return isinstance(self.prevalence, Beta) and all(block.draws is None for block in self.blocks)

    @property
    def exact(self) -> bool:
        """Whether expected losses are free of simulation error."""
        return isinstance(self.prevalence, Beta) and all(block.exact for block in self.blocks)

    @property
    def certain(self) -> bool:
        known = all(np.isinf(block.size).all() for block in self.blocks)
        return known and isinstance(self.prevalence, Beta) and bool(self.prevalence.certain[0])

    @property
    def mean_prevalence(self) -> float:
        return float(self.prevalence.mean[0] if isinstance(self.prevalence, Beta) else self.prevalence.mean())

    @cached_property
    def cells(self) -> Array:
        """The posterior predictive probability of each cell, by true status, of shape (2, cells).

        Under a joint posterior this is E[π·cell] / E[π], so that losses stay linear in the mean prevalence.
        """
        if not self.coupled:
            return product([block.mean for block in self.blocks])
        total = np.zeros((2, len(self.results)))
        at_means = replace(self, blocks=tuple(_at_mean(block) for block in self.blocks))
        for prevalence, tables in at_means.draws(np.random.default_rng(0)):
            total += np.einsum("sn,nsc->sc", [prevalence, 1 - prevalence], product(tables))
        return total / total.sum(axis=1, keepdims=True)

    @property
    def maxima(self) -> Array | None:
        if all(block.maxima is None for block in self.blocks):
            return None
        return product([block.mean if block.maxima is None else block.maxima for block in self.blocks])

    def all_draws(self, rng: np.random.Generator) -> Chunk | None:
        """All the draws as one chunk, so that several users of one seed can share it; None if too large."""
        return next(self.draws(rng)) if len(self.results) * DRAWS <= _CELLS_AT_ONCE else None

    def some_draws(self, rng: np.random.Generator, fewest: int = 1000) -> tuple[Array, Array]:
        """Joint draws of the prevalence, and draws × status × cells: as many as are cheap to hold at once."""
        prevalences, cells = [], []
        for prevalence, tables in self.draws(rng):
            prevalences.append(prevalence)
            cells.append(product(tables))
            if sum(map(len, prevalences)) >= min(fewest, 2**23 // len(self.results)):
                break
        return np.concatenate(prevalences), np.concatenate(cells)

    def draws(self, rng: np.random.Generator) -> Iterator[Chunk]:
        """Joint draws of the prevalence and of each block, in chunks whose product fits in memory."""
        total = 2 if self.certain else draws_for(len(self.results), 2**25)
        step = max(_CELLS_AT_ONCE // len(self.results), 1)
        for start in range(0, total, step):
            index = np.arange(start, min(start + step, total))
            if isinstance(self.prevalence, Beta):
                prevalence = self.prevalence.draw(rng, len(index))[:, 0]
            else:
                prevalence = self.prevalence[index % len(self.prevalence)]
            yield prevalence, [block.draw(rng, index) for block in self.blocks]
