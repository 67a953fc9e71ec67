"""Cross-validation of a scenario's strategies, and whether its tree may be recommended."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from screening.analysis.rules.constraints import Constraint, allow, under
from screening.analysis.rules.fixed_strategies import FixedStrategies
from screening.analysis.rules.trees import BestTree
from screening.analysis.seeds import generator
from screening.analysis.strategies.stated_strategies import StatedStrategies
from screening.stats.decision import validation
from screening.stats.decision.problem import Decision, Strategy, beats
from screening.stats.decision.trees import worth_threads
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior

# How many trees are affordable is counted in states visited, so that no result depends on the clock.
_STATES_FOR_FOLDS = 50 * 3**8


class Validation(NamedTuple):
    losses: Array  # by strategy; NaN if no people were counted
    tree_admitted: bool  # whether the tree may be recommended
    folds: int = 0


def validate(
    decision: Decision,
    posterior: JointPosterior,
    stated: StatedStrategies,
    ranked: Sequence[Strategy],
    tree: BestTree | None,
    constraints: Sequence[Constraint],
) -> Validation:
    """Each strategy's cross-validated loss. Each fold chooses the tree and the best rule afresh."""
    counted = [block for block in posterior.blocks if validation.has_people(block)]
    if not counted or not stated.has_losses:
        return Validation(np.full(len(ranked), np.nan), tree_admitted=True)
    fixed = [place for place, one in enumerate(ranked) if not one.is_tree and allow(constraints, one)]
    best_rule = next((place for place in fixed if ranked[place].protocol.rule), None)
    tree_place = next((place for place, strategy in enumerate(ranked) if strategy.is_tree), None)

    choices: dict[int, Callable[[Decision], Strategy]] = {}
    if best_rule is not None:
        choices[best_rule] = partial(
            _best_fixed, stated, constraints, ranked[best_rule], best_rule == fixed[0]
        )
    if tree and tree_place is not None:
        choices[tree_place] = tree.refit
    # A shrunk prior keeps a tree from fitting noise better than the folds can, so there they only inform.
    shrunk = any(block.smoothing for block in counted)
    states = tree.states if tree else 3 ** len(decision.cut_offs)
    folds = 10 if states <= 3**13 else 5
    # Small trees hardly vary between splits, and large ones are slow; in between, splits are repeated.
    repeats = min(max(_STATES_FOR_FOLDS // (folds * states), 1), 2 if shrunk else 5) if states > 3**2 else 1
    # The folds can decide the recommendation, so the project's seed has no say in them.
    rng = generator(0, *(block.unsmoothed_mean[:, validation.canonical_order(block)] for block in counted))
    left_out, losses_of_choices = validation.validate(
        decision,
        posterior,
        list(choices.values()),
        folds,
        repeats,
        rng,
        threaded=bool(tree) and worth_threads(states),
    )

    losses = np.array([decision.mix @ (decision.by_cell(one) * left_out).sum(axis=1) for one in ranked])
    losses[list(choices)] = losses_of_choices
    if tree_place is None or shrunk or not fixed or np.isnan(losses[tree_place]):
        return Validation(losses, True, folds)
    if tree_place < fixed[0]:
        return Validation(losses, beats(losses[tree_place], losses[fixed].min()), folds)
    # Here the tree is no better than a rule. Trees may still be elsewhere, unless fitting them does harm.
    return Validation(losses, not beats(losses[fixed[0]], losses[tree_place]), folds)


def _best_fixed(
    stated: StatedStrategies,
    constraints: Sequence[Constraint],
    fallback: Strategy,
    or_no_test: bool,
    decision: Decision,
) -> Strategy:
    """A fold's best allowed fixed strategy; if none is allowed, the one that all the data chose."""
    fixed = FixedStrategies(decision, stated, every_order=False)
    return fixed.best_allowed(decision, under(constraints, decision), or_no_test) or fallback
