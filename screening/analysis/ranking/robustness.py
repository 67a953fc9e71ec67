"""What following the recommendation would lose if one assumption were wrong, and the rows of `robustness`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from screening.analysis.ranking.alternatives import Alternative
from screening.analysis.ranking.choice import Choice
from screening.analysis.ranking.performance import rounding_error
from screening.analysis.rows import Rows, rows
from screening.analysis.rules import constraints, trees
from screening.analysis.rules.fixed_strategies import FixedStrategies
from screening.analysis.rules.stage import StrategySearch
from screening.analysis.rules.wording import label, price
from screening.labels import in_words
from screening.messages.base import Notes
from screening.settings import Words
from screening.stats.decision.problem import Decision, Strategy

_MATTERS = 0.05  # of what is at stake
# How many trees are affordable is counted in states visited, so that no result depends on the clock.
_STATES_FOR_TREES = 9 * 3**12
_SEARCHES_UNDER_A_BUDGET = 15
_MOST_NAMED = 3  # in one sentence; `robustness` has them all
_OFF_TARGET = "The recommended strategy would miss the targets."
_NO_NEW_TREE = "With so many tests no new tree was sought here, so the regret may be larger."


class WhatIf(NamedTuple):
    """The fields but the last two are columns of `robustness`."""

    assumption: str
    alternative: str
    change: str
    strategy: str
    total_loss: float
    regret: float
    overturns: bool
    within_budget: bool
    meets_targets: bool | None
    note: Notes
    challenger: str  # the best strategy, as a sentence names it
    best: Strategy


def evaluate(alternatives: Iterable[Alternative], search: StrategySearch, choice: Choice) -> list[WhatIf]:
    challengers = _Challengers(search, choice)
    tolerated = _MATTERS * _at_stake(search.decision, choice.best)
    found = []
    for alternative in alternatives:
        decision = alternative.decision
        held = _held(decision, choice.best)
        best, exact = challengers.best(decision, held)
        regret = decision.total(held) - decision.total(best)
        affordable = decision.affords(held)
        on_target = search.targets.under(decision).allows(held) if search.targets else None
        name = label(decision, best)
        challenger, difference = name, ""
        if best is not held and best.plan == held.plan:
            challenger = "another decision tree" if best.is_tree else f"{name} with other actions"
            difference = f"The best is {challenger}."
        elif best.is_tree:
            challenger = "a decision tree"
        over_budget = "" if affordable else "The recommended strategy would be over the budget."
        off_target = ""
        if on_target is False:
            off_target = "No strategy would meet the targets." if best is held else _OFF_TARGET
        note = Notes(alternative.note, difference, over_budget, off_target, "" if exact else _NO_NEW_TREE)
        subject = alternative.assumption, alternative.name, alternative.change
        found.append(
            WhatIf(
                *subject,
                name,
                decision.total(held),
                regret,
                regret > tolerated,
                affordable,
                on_target,
                note,
                challenger,
                best,
            )
        )
    return found


def _at_stake(decision: Decision, recommended: Strategy) -> float:
    """Its incremental net benefit. Where there is none, what a perfect, free test would save stands in."""
    losses = decision.losses.table
    gain = float((losses @ decision.mix).min() - decision.total(recommended))
    if recommended.protocol.outset and gain > 0:
        return gain
    return float(decision.total(recommended) - losses.min(axis=0) @ decision.mix)


def _held(decision: Decision, strategy: Strategy) -> Strategy:
    """The same tests and the same action for every pattern of results, in another decision."""
    old = strategy.protocol
    return replace(
        strategy, protocol=decision.protocol(old.rule, old.outset, old.later, old.outcome, old.path)
    )


class _Challengers:
    """Finds the best strategy under one alternative after another, with one allowance of trees for all."""

    def __init__(self, search: StrategySearch, choice: Choice) -> None:
        self._decision, self._recommended = search.decision, choice.best
        self._brief, self._limits = search.stated, search.constraints
        self._fixed = FixedStrategies(search.decision, search.stated)
        admitted = [s for s, admit in zip(choice.strategies, choice.admitted, strict=True) if admit]
        self._trees = [strategy for strategy in admitted if strategy.is_tree]
        self._states_each = _states_visited(search.tree) if search.tree else 0
        self._states_left = _STATES_FOR_TREES

    def best(self, decision: Decision, held: Strategy) -> tuple[Strategy, bool]:
        """The best, which is `held` unless another beats it; and whether the search was complete."""
        if self._only_others_are_dearer(decision, held):
            return held, True
        limits = constraints.under(self._limits, decision)
        candidates, exact = self._best_fixed(decision, limits), True
        if self._trees and self._states_left >= self._states_each:
            tree, _ = trees.search(decision, candidates, limits)
            self._states_left -= _states_visited(tree)
            self._trees.append(tree.strategy)
            candidates.append(tree.strategy)
        elif self._trees:
            candidates += [_held(decision, tree) for tree in self._trees]
            exact = False
        best = next(
            iter(decision.in_order([one for one in candidates if constraints.allow(limits, one)])), held
        )
        gain = decision.total(held) - decision.total(best)
        if constraints.allow(limits, held) and gain <= rounding_error(decision):
            return held, exact
        return best, exact

    def _best_fixed(self, decision: Decision, limits: Sequence[constraints.Constraint]) -> list[Strategy]:
        """One, or none if none is allowed."""
        same_tests = decision.cells is self._decision.cells and decision.prices is self._decision.prices
        fixed = self._fixed if same_tests else FixedStrategies(decision, self._brief)
        best = fixed.best(decision)
        if constraints.allow(limits, best):
            return [best]
        return [one for one in fixed.contenders(decision, limits) if constraints.allow(limits, one)][:1]

    def _only_others_are_dearer(self, decision: Decision, held: Strategy) -> bool:
        """Then nothing can have overtaken the recommendation, and no search is needed."""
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
    """What would overturn the recommendation, worst first; empty if nothing that was tried would."""
    worst_first = sorted((one for one in found if one.overturns), key=lambda one: -one.regret)
    clauses = []
    for one in worst_first:
        challenger = in_words(one.challenger, words.positive, words.negative)
        clauses.append(f"{one.change} ({challenger} saves {price(one.regret, unit, words)})")
    too_dear = [one.change for one in found if not one.within_budget]
    off_target = [one.change for one in found if one.meets_targets is False]
    return Notes(
        f"The advice would change with {_any_of(clauses)}." if clauses else "",
        f"It would be over the budget with {_any_of(too_dear)}." if too_dear else "",
        f"It would miss the targets with {_any_of(off_target)}." if off_target else "",
    )


def _any_of(clauses: Sequence[str]) -> str:
    if len(clauses) > _MOST_NAMED + 1:
        clauses = [
            *clauses[:_MOST_NAMED],
            f"{len(clauses) - _MOST_NAMED} more of the changes that were tried",
        ]
    *others, last = clauses
    return f"{', '.join(others)} or {last}" if others else last


def table(keys: Mapping[str, str], found: Sequence[WhatIf]) -> Rows:
    by_column = dict(zip(WhatIf._fields, map(list, zip(*found, strict=True)), strict=True))
    del by_column["challenger"], by_column["best"]
    return rows("robustness", **keys, **by_column)
