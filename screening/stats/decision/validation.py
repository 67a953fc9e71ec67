"""Cross-validation: how a strategy fares on people who had no part in choosing it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from screening.stats import threads
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import Block, JointPosterior, product


def has_people(block: Block) -> bool:
    """Whether a block counts at least two cases and two healthy people, so that some can be left out."""
    return block.people is not None and bool((block.people.sum(axis=1) >= 2).all())


def canonical_order(block: Block) -> Array:
    """An order of the cells that ignores the order of the tests, so that the folds do too."""
    positive_rates = np.round(block.unsmoothed_mean @ block.results, 12)
    columns = np.lexsort(positive_rates)
    return np.lexsort(block.results[:, columns].T)


def _split(block: Block, folds: int, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """For each fold, the posterior mean cells of the training set, and the cells of the people left out."""
    if not has_people(block):
        yield from [(block.mean, block.mean)] * folds
        return
    assert block.people is not None and block.prior is not None
    people, order = block.people, canonical_order(block)
    # Where the cells are not just these people's (pooled, or corrected for gaps), weight people to them.
    mean = block.unsmoothed_mean
    weights = mean / np.maximum(people + block.prior, 1e-300)
    whole_people = people[:, order].round().astype(np.int64)
    dealt = np.zeros((*people.shape, folds))
    dealt[:, order] = rng.multinomial(whole_people, [1 / folds] * folds)
    # A cell that only incomplete rows inform has nobody to leave out, and is scored at its posterior mean.
    unseen = 0 if block.exact else (people == 0) * mean / folds
    for fold in range(folds):
        left_out = dealt[:, :, fold]
        training = weights * (people - left_out + block.prior).clip(0)
        training /= training.sum(axis=1, keepdims=True)
        if block.smoothing:
            kept = np.where(people > 0, 1 - left_out / np.maximum(people, 1e-300), 1 - 1 / folds).clip(0)
            training = block.smoothing.mean(kept * block.smoothing.counts, training)
        yield training, weights * left_out + unseen


def validate(
    decision: Decision,
    posterior: JointPosterior,
    choices: Sequence[Callable[[Decision], Strategy]],
    folds: int,
    repeats: int,
    rng: np.random.Generator,
    threaded: bool = False,
) -> tuple[Array, Array]:
    """Repeated k-fold cross-validation of ways to choose a strategy.

    People are dealt to the folds at random. Each choice is made on the posterior mean of the other folds, and
    scored by its total loss on the people left out.

    Parameters
    ----------
    choices : each gives the strategy that it would choose in a decision

    Returns
    -------
    left_out : status × cells, the shares of the people left out, on which to score any fixed strategy
    losses : by choice
    """

    def score(fold: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
        training, left_out = (product(blocks) for blocks in zip(*fold, strict=True))
        losses = np.zeros((len(choices), 2))
        for loss, choose in zip(losses, choices, strict=True) if left_out.any() else ():
            chosen = choose(replace(decision, cells=training))
            loss += (decision.by_cell(chosen) * left_out).sum(axis=1)
        return left_out, losses

    seen = np.zeros(decision.cells.shape)
    losses = np.zeros((len(choices), 2))
    for _ in range(repeats):
        splits = [_split(block, folds, rng) for block in posterior.blocks]
        for left_out, fold_losses in threads.each(score, list(zip(*splits, strict=True)), threaded):
            seen += left_out
            losses += fold_losses
    total = seen.sum(axis=1)
    if not total.all():
        return np.full(seen.shape, np.nan), np.full(len(choices), np.nan)
    return seen / total[:, None], (losses / total) @ decision.mix
