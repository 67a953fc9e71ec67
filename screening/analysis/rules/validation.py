"""How the strategies fare on people who had no part in choosing them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from screening.analysis.rules.constraints import Constraint, allow
from screening.analysis.rules.trees import BestTree
from screening.analysis.seeds import generator
from screening.stats.belief import Belief
from screening.stats.decision import validation
from screening.stats.decision.problem import Decision, Strategy, beats
from screening.stats.distributions.beta import Array

# How many trees are affordable is counted in states visited, so that no result depends on the clock.
_STATES_FOR_FOLDS = 50 * 3**8


class Validation(NamedTuple):
    losses: Array  # by strategy; NaN if no people were counted
    tree_holds_up: bool  # whether the tree, if it leads, still leads on people left out of its fit


def validate(
    decision: Decision,
    belief: Belief,
    ranked: Sequence[Strategy],
    tree: BestTree | None,
    constraints: Sequence[Constraint],
    seed: int,
) -> Validation:
    counted = [block for block in belief.blocks if validation.has_people(block)]
    if not counted:
        return Validation(np.full(len(ranked), np.nan), tree_holds_up=True)
    states = tree.states if tree else 1
    folds = 10 if states <= 3**13 else 5
    # Small trees hardly vary between splits, and large ones are dear; in between, splits are repeated.
    repeats = min(max(_STATES_FOR_FOLDS // (folds * states), 1), 5) if states > 3**2 else 1
    rng = generator(seed, *(block.mean[:, validation.canonical(block)] for block in counted))
    left_out, of_trees = validation.validate(
        decision, belief, tree.refit if tree else None, folds, repeats, rng
    )

    def loss(strategy: Strategy) -> float:
        return (
            of_trees
            if strategy.is_tree
            else decision.mix @ (decision.by_cell(strategy) * left_out).sum(axis=1)
        )

    losses = np.array([loss(strategy) for strategy in ranked])
    return Validation(losses, _tree_holds_up(ranked, losses, constraints))


def _tree_holds_up(ranked: Sequence[Strategy], losses: Array, constraints: Sequence[Constraint]) -> bool:
    tree = next((place for place, strategy in enumerate(ranked) if strategy.is_tree), None)
    if tree is None or np.isnan(losses[tree]):
        return True
    fixed = [place for place, strategy in enumerate(ranked) if place != tree and allow(constraints, strategy)]
    if tree < fixed[0]:
        return beats(losses[tree], losses[fixed].min())
    # Here the tree is no better than a rule. Trees may still be elsewhere, unless fitting them does harm.
    return not beats(losses[fixed[0]], losses[tree])
