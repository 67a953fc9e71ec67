"""The best fixed strategies of a decision."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from screening.stats.decision import rules
from screening.stats.decision.frontier import corners
from screening.stats.decision.orders import Orders
from screening.stats.decision.problem import TIE, Decision, Rule, Strategy
from screening.stats.distributions.beta import Array

MOST_RULES = 100
_MOST_MEETING, _MOST_TRIED = 10, 5000


class RuleSearch:
    """The search among fixed rules, for one set of cells and prices, at any prevalence and losses.

    Few tests are listed in every order (`rules.listing`), and many by dynamic programming (`Orders`).

    Parameters
    ----------
    every_order : if false, or if there are too many to list, each rule comes in its best order alone
    """

    def __init__(self, decision: Decision, every_order: bool = True) -> None:
        self.complete = every_order and rules.can_list(decision)
        self._candidates: Callable[[Decision], rules.Candidates] = (
            rules.listing(decision) if self.complete else Orders(decision)
        )
        self._untested = decision.untested()

    def _follow(
        self, decision: Decision, candidates: rules.Candidates, numbers: Iterable[int]
    ) -> list[Strategy]:
        return [rules.act_on(decision, candidates.protocol(number)) for number in numbers]

    def best(self, decision: Decision) -> Strategy:
        """The rule, or action without a test, that has the least total loss, whatever the budget."""
        candidates = self._candidates(decision)
        total = candidates.decision_loss(decision) + candidates.cost
        least = total.min(initial=np.inf)
        tied = np.flatnonzero(total <= least + TIE * abs(least))[:200]
        return decision.in_order([*self._untested, *self._follow(decision, candidates, tied)])[0]

    def best_rule(self, decision: Decision) -> Strategy | None:
        """The best rule within the budget; giving no test does not count."""
        found = list(self._affordable(decision))
        return found[0] if len(found) == 1 else min(found, key=decision.total, default=None)

    def contenders(self, decision: Decision) -> list[Strategy]:
        """Every rule in every order; or the best hundred in their best orders, and the best affordable."""
        candidates = self._candidates(decision)
        order = np.argsort(candidates.decision_loss(decision) + candidates.cost, kind="stable")
        found = self._follow(decision, candidates, order if self.complete else order[:MOST_RULES])
        if not self.complete and np.isfinite(decision.budget):
            found += filter(None, [self.best_rule(decision)])
        distinct = {strategy.plan: strategy for strategy in found}
        return [*self._untested, *distinct.values()]

    def meeting_targets(
        self,
        decision: Decision,
        shortfall: Callable[[Array, Array], Array],
        allows: Callable[[Strategy], bool],
    ) -> list[Strategy]:
        """The best few rules that are allowed, however far down by loss; or else those that miss by least.

        Parameters
        ----------
        shortfall : from sensitivities and specificities, by rule, to how far each misses the targets
        allows : whether a strategy meets all the constraints
        """
        candidates = self._candidates(decision)
        order = np.argsort(candidates.decision_loss(decision) + candidates.cost, kind="stable")
        order = order[candidates.money[order] <= decision.budget * (1 + TIE)]
        misses = shortfall(candidates.positive[order, 0], 1 - candidates.positive[order, 1])
        on_average = (
            rules.act_on(decision, candidates.protocol(n)) for n in order[misses == 0][:_MOST_TRIED]
        )
        allowed = list(islice(filter(allows, on_average), _MOST_MEETING))
        return allowed or self._follow(
            decision, candidates, order[np.argsort(misses, kind="stable")[:_MOST_MEETING]]
        )

    def _affordable(self, decision: Decision) -> Iterator[Strategy]:
        """The best affordable rule at several weights of harm, which does not count against a budget."""
        prices = decision.prices
        weights = (
            (1, 0.5, 0.25, 0.1, 0.03, 1e-4) if prices.harm.any() and np.isfinite(decision.budget) else (1,)
        )
        for weight in weights:
            less_harm = replace(prices, harm=weight * prices.harm)
            candidates = self._candidates(decision if weight == 1 else replace(decision, prices=less_harm))
            full_harm = (candidates.cost - candidates.money) / weight
            total = candidates.decision_loss(decision) + candidates.money + full_harm
            affordable = np.flatnonzero(candidates.money <= decision.budget * (1 + TIE))
            if not len(affordable):
                continue
            rule = candidates.protocol(affordable[total[affordable].argmin()]).rule
            if isinstance(rule, Rule):
                yield rules.act_on(decision, rules.follow(decision, rule))

    def efficient(self, decision: Decision) -> list[Strategy]:
        """The corners of the cost frontier and of the ROC frontier, among all rules."""
        candidates = self._candidates(decision)
        if self.complete or not len(candidates.cost):
            return []
        numbers = {
            *corners(candidates.cost, candidates.decision_loss(decision)),
            *corners(candidates.positive[:, 1], 1 - candidates.positive[:, 0]),
        }
        return self._follow(decision, candidates, sorted(numbers))
