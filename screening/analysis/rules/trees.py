"""The best decision tree of a scenario, and its rows of `trees`."""

from collections.abc import Mapping
from typing import NamedTuple

from screening.analysis.rows import Rows, rows
from screening.analysis.rules import wording
from screening.stats.decision import budget, steps
from screening.stats.decision.problem import Decision, Strategy, beats
from screening.stats.decision.trees import Lattice


class BestTree(NamedTuple):
    strategy: Strategy
    surcharge: float | None  # on each unit of money, if a Lagrangian search kept it within the budget
    states: int  # that one search visits

    @property
    def approximate(self) -> bool:
        """Whether a better tree within the budget may exist."""
        return self.surcharge is not None

    def refit(self, decision: Decision) -> Strategy:
        """The same search on other data."""
        lattice = Lattice(decision)
        if self.surcharge is not None:
            return lattice.solve(decision, self.surcharge)
        return budget.best_tree(decision, lattice).tree


def search(decision: Decision, best_fixed: Strategy) -> tuple[BestTree, Lattice]:
    lattice = Lattice(decision)
    tree, surcharge = budget.best_tree(decision, lattice)
    if surcharge is not None:  # a Lagrangian search can pass over a tree that a plain rule finds
        other = budget.as_tree(decision, best_fixed)
        usable = decision.affords(other) and decision.identifies(other.protocol)
        if usable and beats(decision.total(other), decision.total(tree)):
            tree = other
    return BestTree(tree, surcharge, lattice.size), lattice


def table(keys: Mapping[str, str], decision: Decision, tree: Strategy) -> Rows:
    nodes = list(steps.nodes(decision, tree))
    results: list[str | None] = [None]
    for node in nodes:  # breadth first, so each step's branches lead to the next nodes in turn
        results += wording.step_results(decision, node.step)
    actions = [node.step.action for node in nodes]
    return rows(
        "trees",
        **keys,
        node=list(range(1, len(nodes) + 1)),
        parent=[None if node.parent is None else node.parent + 1 for node in nodes],
        result=results,
        test=[wording.step_test(decision, node.step) if node.step.branches else None for node in nodes],
        action=[None if action is None else decision.losses.actions[action] for action in actions],
        share=[node.share for node in nodes],
        probability=[node.probability for node in nodes],
    )
