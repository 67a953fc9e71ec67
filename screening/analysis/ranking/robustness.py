"""One-way sensitivity analysis: the regret of the recommendation if one assumption were wrong."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from screening.analysis.ranking.advice import name_in_sentence
from screening.analysis.ranking.alternatives import Alternative
from screening.analysis.ranking.choice import Choice
from screening.analysis.ranking.performance import rounding_error
from screening.analysis.rows import Rows, rows
from screening.analysis.rules import constraints, trees
from screening.analysis.rules.fixed_strategies import FixedStrategies
from screening.analysis.rules.stage import StrategySearch
from screening.analysis.rules.strategy_labels import label
from screening.messages.base import Notes
from screening.messages.decisions import robustness as messages
from screening.messages.decisions.advice import PerPerson
from screening.messages.decisions.strategies import DecisionTree, WithOtherActions
from screening.settings import Words
from screening.stats.decision.problem import Decision, Strategy

_MATTERS = 0.05  # of what is at stake
# How many trees are affordable is counted in states visited, so that no result depends on the clock.
_STATES_FOR_TREES = 9 * 3**12
_SEARCHES_UNDER_A_BUDGET = 15


class WhatIf(NamedTuple):
    """The recommended strategy's loss and regret under one alternative."""

    assumption: str
    alternative: str
    change: messages.Change
    best: Strategy
    challenger: messages.Challenger  # the best strategy, as a sentence names it
    total_loss: float
    regret: float
    overturns: bool
    within_budget: bool
    meets_targets: bool | None
    note: Notes


def evaluate(
    alternatives: Iterable[Alternative], search: StrategySearch, choice: Choice, words: Words
) -> list[WhatIf]:
    challengers = _Challengers(search, choice)
    tolerated = _MATTERS * _at_stake(search.decision, choice.best)
    found = []
    for alternative in alternatives:
        decision = alternative.decision
        held = _reevaluated(decision, choice.best)
        best, exact = challengers.best(decision, held)
        regret = decision.total(held) - decision.total(best)
        within_budget = decision.affords(held)
        meets_targets = search.targets.under(decision).allows(held) if search.targets else None
        namesake = _name_if_label_shared(decision, best, held)
        name = DecisionTree(another=False) if best.is_tree else name_in_sentence(decision, best, words)
        note = Notes(
            alternative.note,
            messages.BestHasOtherSteps(namesake) if namesake else None,
            None if within_budget else messages.WouldExceedBudget(),
            messages.WouldMissTargets(another_meets_them=best is not held)
            if meets_targets is False
            else None,
            None if exact else messages.NoNewTree(),
        )
        found.append(
            WhatIf(
                assumption=alternative.assumption,
                alternative=alternative.name,
                change=alternative.change,
                best=best,
                challenger=namesake or name,
                total_loss=decision.total(held),
                regret=regret,
                overturns=regret > tolerated,
                within_budget=within_budget,
                meets_targets=meets_targets,
                note=note,
            )
        )
    return found


def _name_if_label_shared(
    decision: Decision, best: Strategy, held: Strategy
) -> DecisionTree | WithOtherActions | None:
    """What to call the best strategy, if it has the label of the recommended one and yet differs."""
    if best is held or best.plan != held.plan:
        return None
    return DecisionTree(another=True) if best.is_tree else WithOtherActions(label(decision, best))


def _at_stake(decision: Decision, recommended: Strategy) -> float:
    """The recommendation's incremental net benefit; if it has none, what a perfect, free test would save."""
    losses = decision.losses.table
    gain = float((losses @ decision.mix).min() - decision.total(recommended))
    if recommended.protocol.outset and gain > 0:
        return gain
    return float(decision.total(recommended) - losses.min(axis=0) @ decision.mix)


def _reevaluated(decision: Decision, strategy: Strategy) -> Strategy:
    """The strategy in another decision problem, with the same tests and action in every cell."""
    old = strategy.protocol
    return replace(
        strategy, protocol=decision.protocol(old.rule, old.outset, old.later, old.end_by_cell, old.path)
    )


class _Challengers:
    """Finds the best strategy under one alternative after another, with one allowance of trees for all."""

    def __init__(self, search: StrategySearch, choice: Choice) -> None:
        self._decision, self._recommended = search.decision, choice.best
        self._stated, self._constraints = search.stated, search.constraints
        self._fixed = FixedStrategies(search.decision, search.stated)
        admitted = [s for s, admit in zip(choice.strategies, choice.admitted, strict=True) if admit]
        self._trees = [strategy for strategy in admitted if strategy.is_tree]
        self._states_each = _states_visited(search.tree) if search.tree else 0
        self._states_left = _STATES_FOR_TREES

    def best(self, decision: Decision, held: Strategy) -> tuple[Strategy, bool]:
        """The best strategy, which is `held` unless another beats it; and whether the search was complete."""
        if self._only_others_cost_more(decision, held):
            return held, True
        in_force = constraints.under(self._constraints, decision)
        candidates, exact = self._best_fixed(decision, in_force), True
        if self._trees and self._states_left >= self._states_each:
            tree, _ = trees.search(decision, candidates, in_force)
            self._states_left -= _states_visited(tree)
            self._trees.append(tree.strategy)
            candidates.append(tree.strategy)
        elif self._trees:
            candidates += [_reevaluated(decision, tree) for tree in self._trees]
            exact = False
        best = next(
            iter(decision.in_order([one for one in candidates if constraints.allow(in_force, one)])), held
        )
        gain = decision.total(held) - decision.total(best)
        if constraints.allow(in_force, held) and gain <= rounding_error(decision):
            return held, exact
        return best, exact

    def _best_fixed(self, decision: Decision, in_force: Sequence[constraints.Constraint]) -> list[Strategy]:
        """The best allowed fixed strategy, in a list that is empty if none is allowed."""
        same_tests = decision.cells is self._decision.cells and decision.prices is self._decision.prices
        fixed = self._fixed if same_tests else FixedStrategies(decision, self._stated)
        best = fixed.best(decision)
        if constraints.allow(in_force, best):
            return [best]
        return [one for one in fixed.contenders(decision, in_force) if constraints.allow(in_force, one)][:1]

    def _only_others_cost_more(self, decision: Decision, held: Strategy) -> bool:
        """Whether only tests that `held` does not give cost more. Then nothing can have overtaken it."""
        before = self._decision
        same = decision.cells is before.cells and decision.losses is before.losses
        if not same or decision.prevalence != before.prevalence:
            return False
        old, new = before.prices, decision.prices
        none_cheaper = np.all(np.array([new.first, new.later, new.harm]) >= [old.first, old.later, old.harm])
        same_cost = np.array_equal(decision.loss(held).testing, before.loss(self._recommended).testing)
        return bool(none_cheaper and new.together == old.together and same_cost)


def _states_visited(tree: trees.BestTree) -> int:
    return tree.states * (_SEARCHES_UNDER_A_BUDGET if tree.approximate else 1)


def caution(found: Sequence[WhatIf], unit: str | None, words: Words) -> Notes:
    """Notes on the alternatives that overturn the recommendation, the worst first; empty if none does."""
    worst_first = sorted((one for one in found if one.overturns), key=lambda one: -one.regret)
    reversals = [
        messages.Reversal(one.change, one.challenger, PerPerson(one.regret, unit, words))
        for one in worst_first
    ]
    over_budget = [one.change for one in found if not one.within_budget]
    off_target = [one.change for one in found if one.meets_targets is False]
    return Notes(
        messages.AdviceWouldChange(reversals) if reversals else None,
        messages.BudgetAtRisk(over_budget) if over_budget else None,
        messages.TargetsAtRisk(off_target) if off_target else None,
    )


def table(keys: Mapping[str, str], decision: Decision, found: Sequence[WhatIf]) -> Rows:
    as_they_are = [name for name in WhatIf._fields if name not in ("change", "best", "challenger")]
    return rows(
        "robustness",
        **keys,
        **{name: [getattr(one, name) for one in found] for name in as_they_are},
        change=[str(one.change) for one in found],
        strategy=[label(decision, one.best) for one in found],
    )
