"""What a strategy must meet to be recommended. A new constraint is a class, and a line in `CONSTRAINTS`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from screening.settings import Scenario
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array


class Constraint(Protocol):
    @property
    def name(self) -> str:
        """As in "With no budget, A would do better."."""

    @property
    def breach(self) -> str:
        """The note on a strategy that does not meet it."""

    def allows(self, strategy: Strategy) -> bool: ...

    def columns(self, strategies: Sequence[Strategy]) -> Mapping[str, Array]:
        """Its columns of `ranking`."""


@dataclass(frozen=True)
class Budget:
    decision: Decision
    name: str = "budget"
    breach: str = "Over the budget."

    def allows(self, strategy: Strategy) -> bool:
        return self.decision.affords(strategy)

    def columns(self, strategies: Sequence[Strategy]) -> Mapping[str, Array]:
        return {"within_budget": np.array([self.allows(strategy) for strategy in strategies])}


CONSTRAINTS: tuple[Callable[[Scenario, Decision], Constraint], ...] = (lambda _, decision: Budget(decision),)


def of(scenario: Scenario, decision: Decision) -> list[Constraint]:
    return [constraint(scenario, decision) for constraint in CONSTRAINTS]


def allow(constraints: Iterable[Constraint], strategy: Strategy) -> bool:
    return all(constraint.allows(strategy) for constraint in constraints)
