"""The fixed strategies of a scenario: those that the user states, and those that the search finds."""

from collections.abc import Sequence

from screening.analysis.rules.constraints import Constraint, allow
from screening.analysis.rules.strategy_labels import label
from screening.analysis.strategies.stated_strategies import StatedStrategies
from screening.stats.decision import expressions, rules
from screening.stats.decision.fixed import RuleSearch
from screening.stats.decision.problem import Decision, OwnRule, Strategy


class FixedStrategies:
    """The stated and the searched rules, for one set of cells and prices, at any prevalence and losses."""

    def __init__(self, decision: Decision, stated: StatedStrategies, every_order: bool = True) -> None:
        self._stated = stated
        self._fixed = RuleSearch(decision, every_order) if stated.search else None
        self._own = [
            expressions.follow(decision, rule) if isinstance(rule, OwnRule) else rules.follow(decision, rule)
            for rule in stated.rules
        ]

    @property
    def complete(self) -> bool:
        """Whether `contenders` gives every strategy."""
        return self._fixed is None or self._fixed.complete

    def own(self, decision: Decision) -> list[Strategy]:
        """The user's own strategies, and a rule that `compare_with` names."""
        return [rules.act_on(decision, protocol) for protocol in self._own]

    def contenders(self, decision: Decision, constraints: Sequence[Constraint]) -> list[Strategy]:
        """The strategies to rank, best first. They include the best allowed one, or else the nearest."""
        own = self.own(decision)
        found = [*own, *decision.untested()]
        if self._fixed:
            found += self._fixed.contenders(decision)
            if not self._fixed.complete:
                found += self._within(self._fixed, decision, constraints)
        if not self._stated.has_losses:
            found = [one for one in found if one.protocol.rule or one.plan == self._stated.baseline]
        # A user's strategy may be named as the search names it, and then stands for the search's too.
        by_label: dict[str, Strategy] = {}
        for strategy in found:
            by_label.setdefault(label(decision, strategy), strategy)
        return decision.in_order(list(by_label.values()))

    def best(self, decision: Decision) -> Strategy:
        """The fixed strategy with the least total loss, whatever the constraints."""
        searched = [self._fixed.best(decision)] if self._fixed else decision.untested()
        return (
            decision.in_order([*self.own(decision), *searched])[0]
            if self._own or not self._fixed
            else searched[0]
        )

    def best_allowed(
        self, decision: Decision, constraints: Sequence[Constraint], or_no_test: bool = True
    ) -> Strategy | None:
        """The best fixed strategy within the constraints, if there is one."""
        found = self.own(decision)
        if or_no_test and self._stated.has_losses:
            found += decision.untested()
        best_rule = self._fixed.best_rule(decision) if self._fixed else None
        if self._fixed and best_rule:
            found += (
                [best_rule]
                if allow(constraints, best_rule)
                else self._within(self._fixed, decision, constraints)
            )
        allowed = [strategy for strategy in found if allow(constraints, strategy)]
        return decision.in_order(allowed)[0] if allowed else None

    def efficient(self, decision: Decision) -> list[Strategy]:
        """The corners of the cost frontier and of the ROC frontier."""
        return self._fixed.efficient(decision) if self._fixed and self._stated.has_losses else []

    def _within(
        self, fixed: RuleSearch, decision: Decision, constraints: Sequence[Constraint]
    ) -> list[Strategy]:
        found = []
        for constraint in constraints:
            if constraint.shortfall:
                found += fixed.meeting_targets(
                    decision, constraint.shortfall, lambda one: allow(constraints, one)
                )
        return found
