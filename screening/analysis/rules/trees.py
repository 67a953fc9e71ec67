"""The best decision tree of a scenario, and its rows of `trees`."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from screening.analysis.rows import Rows, rows
from screening.analysis.rules import strategy_labels
from screening.analysis.rules.constraints import Constraint
from screening.analysis.rules.targets import TargetConstraint
from screening.stats.decision import budget, steps, targets
from screening.stats.decision.problem import Decision, OwnRule, Strategy, beats
from screening.stats.decision.trees import Lattice

_STATES_OF_AN_EXACT_SEARCH = 3**11  # that would take as long as the search for a tree that meets targets


class BestTree(NamedTuple):
    strategy: Strategy
    refit: Callable[[Decision], Strategy]  # the same search on other data
    states: int  # that one search visits
    approximate: bool = False  # whether a better tree within the constraints may exist


def search(
    decision: Decision, fixed: Sequence[Strategy], constraints: Sequence[Constraint]
) -> tuple[BestTree, Lattice]:
    """The best tree within the constraints. `fixed` holds some good fixed strategies, best first."""
    lattice = Lattice(decision)
    tree, surcharge = budget.best_tree(decision, lattice)
    plain = [one for one in fixed if not isinstance(one.plan, OwnRule) and decision.affords(one)]
    if surcharge is not None and plain:  # a Lagrangian search can pass over a tree that a plain rule finds
        other = budget.as_tree(decision, plain[0])
        usable = decision.affords(other) and decision.identifies(other.protocol)
        if usable and beats(decision.total(other), decision.total(tree)):
            tree = other
    best = BestTree(tree, partial(_within_budget, surcharge=surcharge), lattice.size, surcharge is not None)

    wanted = next((one for one in constraints if isinstance(one, TargetConstraint)), None)
    if wanted and decision.losses.binary and not wanted.allows(tree):
        exact = len(decision.tests) <= targets.MOST_TESTS_EXACTLY
        meeting = _meeting_targets(decision, wanted, surcharge, fallback=tree)
        refit = partial(_meeting_targets, wanted=wanted, surcharge=surcharge)
        best = BestTree(meeting, refit, max(16 * lattice.size, _STATES_OF_AN_EXACT_SEARCH), not exact)
    return best, lattice


def _within_budget(decision: Decision, surcharge: float | None, lattice: Lattice | None = None) -> Strategy:
    lattice = lattice or Lattice(decision)
    return (
        budget.best_tree(decision, lattice).tree if surcharge is None else lattice.solve(decision, surcharge)
    )


def _meeting_targets(
    decision: Decision, wanted: TargetConstraint, surcharge: float | None, fallback: Strategy | None = None
) -> Strategy:
    """The best tree found that meets the targets; if there is none, the best regardless."""
    wanted, lattice = wanted.under(decision), Lattice(decision)

    def is_allowed(tree: Strategy) -> bool:
        return decision.affords(tree) and decision.identifies(tree.protocol) and wanted.allows(tree)

    if len(decision.tests) <= targets.MOST_TESTS_EXACTLY:
        found = next(filter(is_allowed, targets.every_efficient_tree(decision, wanted.minimums)), None)
    else:
        best_tree = partial(_within_budget, surcharge=None, lattice=lattice)
        tried = targets.lagrangian_search(decision, best_tree, wanted.too_many_errors)
        found = min(filter(is_allowed, tried), key=decision.total, default=None)
    return found or fallback or _within_budget(decision, surcharge, lattice)


def table(keys: Mapping[str, str], decision: Decision, tree: Strategy) -> Rows:
    nodes = list(steps.nodes(decision, tree))
    results: list[str | None] = [None]
    for node in nodes:  # breadth first, so each step's branches lead to the next nodes in turn
        results += strategy_labels.step_results(decision, node.step)
    actions = [node.step.action for node in nodes]
    return rows(
        "trees",
        **keys,
        node=list(range(1, len(nodes) + 1)),
        parent=[None if node.parent is None else node.parent + 1 for node in nodes],
        result=results,
        test=[
            strategy_labels.step_test(decision, node.step) if node.step.branches else None for node in nodes
        ],
        action=[None if action is None else decision.losses.actions[action] for action in actions],
        share=[node.share for node in nodes],
        probability=[node.probability for node in nodes],
    )
