"""Stage 4: the strategies of each scenario, and the regions in which each is best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from screening.analysis import scenarios
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.decisions import decision_of
from screening.analysis.scenarios import Setting
from screening.stats.decision import budget, trees, validation
from screening.stats.decision.fixed import Fixed
from screening.stats.decision.problem import Decision, Strategy, beats
from screening.stats.decision.regions import Axis, Region, regions
from screening.stats.distributions.beta import Array

# How many trees are affordable is counted in states visited, so that no result depends on the clock.
_STATES_FOR_REGIONS, _STATES_FOR_FOLDS = 40 * 3**12, 50 * 3**8


class Solved(NamedTuple):
    decision: Decision
    strategies: list[Strategy]  # best first
    elsewhere: list[Strategy]  # not ranked, but on a frontier or best in some region
    complete: bool  # whether every rule is ranked
    validated: Array
    trusted: bool  # whether the tree, if it leads, still leads on people left out of its fit
    approximate: bool  # whether a better tree within the budget may exist


def run(dataset: Dataset) -> None:
    for number, setting in enumerate(scenarios.settings(dataset)):
        if dataset.settings.scenarios[setting.scenario].wants_decision:
            solved(dataset, number)


@fitted
def solved(dataset: Dataset, number: int) -> Solved:
    setting = scenarios.settings(dataset)[number]
    decision = decision_of(dataset, setting)
    fixed = Fixed(decision)
    strategies = decision.in_order(fixed.contenders(decision))
    lattice = found = None
    if dataset.settings.scenarios[setting.scenario].adaptive:
        lattice = trees.Lattice(decision)
        found = _tree(decision, lattice, next(s for s in strategies if decision.affords(s)))
        strategies = decision.in_order([*strategies, found.tree])
        _publish_tree(dataset, setting, decision, found.tree)
    validated = _validated(dataset, setting, decision, strategies, found, lattice.size if lattice else 1)
    trusted = _holds_up(decision, strategies, validated)

    elsewhere = fixed.efficient(decision)
    most = min(max(_STATES_FOR_REGIONS // lattice.size, 3), 300) if lattice else 0
    axes: tuple[Axis, ...] = ("prevalence", "threshold") if decision.losses.binary else ("prevalence",)
    for axis in axes:
        parts, exact = regions(
            decision, axis, fixed.best, lattice.solve if lattice and trusted else None, most
        )
        note = "" if trusted else "Trees are left out, since the best one did not hold up under validation."
        if not exact:
            note = f"Approximate: the search stopped after {most} trees, so `adaptive` may reach further."
        _publish_regions(dataset, setting, decision, axis, parts, note)
        elsewhere += [region.strategy for region in parts if not region.strategy.is_tree]
    ranked = {strategy.name for strategy in strategies}
    others = list({s.name: s for s in elsewhere if s.name not in ranked}.values())
    approximate = found is not None and found.surcharge is not None
    return Solved(decision, strategies, others, fixed.complete, validated, trusted, approximate)


def _tree(decision: Decision, lattice: trees.Lattice, best_fixed: Strategy) -> budget.AffordableTree:
    found = budget.best_tree(decision, lattice)
    if found.surcharge is not None:  # a Lagrangian search can pass over a tree that a plain rule finds
        other = budget.as_tree(decision, best_fixed)
        if (
            decision.affords(other)
            and decision.identifies(other.protocol)
            and beats(decision.total(other), decision.total(found.tree))
        ):
            return found._replace(tree=other)
    return found


def _validated(
    dataset: Dataset,
    setting: Setting,
    decision: Decision,
    strategies: Sequence[Strategy],
    found: budget.AffordableTree | None,
    states: int,
) -> Array:
    counted = [block for block in setting.belief.blocks if validation.has_people(block)]
    if not counted:
        return np.full(len(strategies), np.nan)

    def refit(training: Decision) -> Strategy:
        lattice = trees.Lattice(training)
        if found and found.surcharge is not None:
            return lattice.solve(training, found.surcharge)
        return budget.best_tree(training, lattice).tree

    folds = 10 if states <= 3**13 else 5
    # Small trees hardly vary between splits, and large ones are dear; in between, splits are repeated.
    repeats = min(max(_STATES_FOR_FOLDS // (folds * states), 1), 5) if states > 3**2 else 1
    rng = dataset.rng(*(block.mean[:, validation.canonical(block)] for block in counted))
    people, of_trees = validation.validate(
        decision, setting.belief, refit if found else None, folds, repeats, rng
    )
    return np.array(
        [
            of_trees if s.is_tree else decision.mix @ (decision.by_cell(s) * people).sum(axis=1)
            for s in strategies
        ]
    )


def _holds_up(decision: Decision, strategies: Sequence[Strategy], validated: Array) -> bool:
    tree = next((i for i, strategy in enumerate(strategies) if strategy.is_tree), None)
    if tree is None or np.isnan(validated[tree]):
        return True
    maxima = [i for i, strategy in enumerate(strategies) if i != tree and decision.affords(strategy)]
    if tree < maxima[0]:
        return beats(validated[tree], validated[maxima].min())
    # Here the tree is no better than a rule. Trees may still be elsewhere, unless fitting them does harm.
    return not beats(validated[maxima[0]], validated[tree])


def _publish_tree(dataset: Dataset, setting: Setting, decision: Decision, tree: Strategy) -> None:
    found, tests = list(trees.nodes(decision, tree)), dataset.in_order(setting.belief.tests)
    dataset.rows.add(
        "trees",
        **setting.keys,
        node=list(range(1, len(found) + 1)),
        parent=[None if node.parent is None else node.parent + 1 for node in found],
        result=[{True: "positive", False: "negative", None: None}[node.positive] for node in found],
        test=[None if node.test is None else tests[node.test] for node in found],
        action=[None if node.action is None else decision.losses.actions[node.action] for node in found],
        share=[node.share for node in found],
        probability=[node.probability for node in found],
    )


def _publish_regions(
    dataset: Dataset, setting: Setting, decision: Decision, axis: Axis, found: list[Region], note: str
) -> None:
    start, end = np.array([region[:2] for region in found]).T
    shared = {**setting.keys, "strategy": [region.strategy.name for region in found], "note": note}
    dataset.rows.add("regions", **shared, axis=axis, start=start, end=end)
    if axis == "threshold":
        true_negative = decision.losses.table[0, 1]
        with np.errstate(divide="ignore"):
            start, end = (true_negative + decision.losses.benefit * t / (1 - t) for t in (start, end))
        dataset.rows.add("regions", **shared, axis="false_positive_loss", start=start, end=end)
