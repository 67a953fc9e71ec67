"""The constraints on a recommendation. A new one is a class, and a line in `CONSTRAINTS`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Protocol, Self

import numpy as np

from screening.analysis.rules.targets import TargetConstraint
from screening.messages.base import Note
from screening.messages.decisions.recommendation import ConstraintName
from screening.messages.decisions.strategies import OverBudget
from screening.settings import Scenario
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior


class Constraint(Protocol):
    @property
    def name(self) -> ConstraintName:
        """Its key in a scenario's settings."""

    @property
    def breach(self) -> Note:
        """The note on a strategy that does not meet it."""

    @property
    def shortfall(self) -> Callable[[Array, Array], Array] | None:
        """The function for how far a sensitivity and a specificity miss it; None unless it is on accuracy."""

    def allows(self, strategy: Strategy) -> bool: ...

    def columns(self, strategies: Sequence[Strategy]) -> Mapping[str, Array]:
        """Its columns of `ranking`."""

    def under(self, decision: Decision) -> "Constraint":
        """The same constraint with other cells, prices or prevalence."""


@dataclass(frozen=True)
class Budget:
    """A limit on the expected spending on tests, per person."""

    decision: Decision
    name: ClassVar[ConstraintName] = "budget"
    breach = OverBudget()
    shortfall = None

    @classmethod
    def from_scenario(cls, scenario: Scenario, decision: Decision, posterior: JointPosterior) -> Self:
        return cls(decision)

    def allows(self, strategy: Strategy) -> bool:
        return self.decision.affords(strategy)

    def columns(self, strategies: Sequence[Strategy]) -> Mapping[str, Array]:
        return {"within_budget": np.array([self.allows(strategy) for strategy in strategies])}

    def under(self, decision: Decision) -> Self:
        return replace(self, decision=decision)


CONSTRAINTS: tuple[Callable[[Scenario, Decision, JointPosterior], Constraint | None], ...] = (
    Budget.from_scenario,
    TargetConstraint.from_scenario,
)


def from_scenario(scenario: Scenario, decision: Decision, posterior: JointPosterior) -> list[Constraint]:
    found = (constraint(scenario, decision, posterior) for constraint in CONSTRAINTS)
    return [constraint for constraint in found if constraint]


def under(constraints: Iterable[Constraint], decision: Decision) -> list[Constraint]:
    return [constraint.under(decision) for constraint in constraints]


def allow(constraints: Iterable[Constraint], strategy: Strategy) -> bool:
    return all(constraint.allows(strategy) for constraint in constraints)
