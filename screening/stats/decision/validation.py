"""Cross-validation: how a tree fares on people who had no part in choosing it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from screening.stats.belief import Belief, Block, product
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array


def has_people(block: Block) -> bool:
    return block.people is not None and bool((block.people.sum(axis=1) >= 2).all())


def canonical(block: Block) -> Array:
    """An order of the cells that ignores the order of the tests, so that the folds do too."""
    columns = np.lexsort(np.round(block.mean @ block.results, 12))
    return np.lexsort(block.results[:, columns].T)


def _split(block: Block, folds: int, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """For each fold, the cells as the other people suggest them, and as the fold's own people show them."""
    if not has_people(block):
        yield from [(block.mean, block.mean)] * folds
        return
    assert block.people is not None and block.prior is not None
    people, order = block.people, canonical(block)
    # Where the cells are not just these people's (pooled, or corrected for gaps), weight people to them.
    weights = block.mean / np.maximum(people + block.prior, 1e-300)
    dealt = np.zeros((*people.shape, folds))
    dealt[:, order] = rng.multinomial(people[:, order].round().astype(np.int64), [1 / folds] * folds)
    # A cell that only incomplete rows speak of has nobody to leave out, and is scored as it is believed.
    unseen = 0 if block.pool is None else (people == 0) * block.mean / folds
    for own in np.moveaxis(dealt, 2, 0):
        rest = weights * (people - own + block.prior).clip(0)
        yield rest / rest.sum(axis=1, keepdims=True), weights * own + unseen


def validate(
    decision: Decision,
    belief: Belief,
    fit: Callable[[Decision], Strategy] | None,
    folds: int,
    repeats: int,
    rng: np.random.Generator,
) -> tuple[Array, float]:
    """Status × cells of the people left out, to score fixed strategies on; and the fitted trees' loss."""
    seen, loss = np.zeros(decision.cells.shape), np.zeros(2)
    for _ in range(repeats):
        for parts in zip(*(_split(block, folds, rng) for block in belief.blocks), strict=True):
            rest, own = (product(tables) for tables in zip(*parts, strict=True))
            seen += own
            if fit and own.any():
                loss += (decision.by_cell(fit(replace(decision, cells=rest))) * own).sum(axis=1)
    total = seen.sum(axis=1)
    if not total.all():
        return np.full(seen.shape, np.nan), np.nan
    return seen / total[:, None], float(decision.mix @ (loss / total))
