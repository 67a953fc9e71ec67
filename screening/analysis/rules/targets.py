"""A scenario's `targets` as a constraint: minimums for accuracy and predictive values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self, cast

import numpy as np
from scipy import special

from screening.analysis.seeds import generator
from screening.messages.decisions.recommendation import ConstraintName
from screening.messages.decisions.strategies import MissesTargets
from screening.messages.decisions.targets import (
    BelowAssurance,
    BelowTarget,
    Shortfall,
    Target,
    UndefinedTarget,
)
from screening.settings import Scenario
from screening.stats.decision import targets
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DISEASED, HEALTHY, JointPosterior


@dataclass(frozen=True)
class TargetConstraint:
    decision: Decision
    minimums: Mapping[str, float]
    assurance: float | None
    needs_a_test: bool
    prevalences: Array  # joint draws, with `cells`
    cells: Array
    name: ClassVar[ConstraintName] = "targets"
    breach = MissesTargets()

    @classmethod
    def from_scenario(cls, scenario: Scenario, decision: Decision, posterior: JointPosterior) -> Self | None:
        if scenario.targets is None:
            return None
        # The draws can decide the recommendation, so the project's seed has no say in them.
        draws = posterior.some_draws(generator(0, decision.cells, decision.prevalence))
        return cls(
            decision, scenario.targets.minimums, scenario.targets.assurance, not scenario.has_losses, *draws
        )

    @property
    def by_target(self) -> Mapping[Target, float]:
        """The minimums, with the type of their keys."""
        return cast(Mapping[Target, float], self.minimums)

    def shortfall(self, sensitivity: Array, specificity: Array) -> Array:
        return targets.shortfall(self.minimums, self.decision.prevalence, sensitivity, specificity)

    def worst_shortfall(self, strategy: Strategy) -> float:
        """By how much the strategy's posterior means miss the target that they miss most."""
        if self.needs_a_test and not strategy.protocol.outset:
            return np.inf
        return float(self.shortfall(*map(np.asarray, strategy.accuracy(self.decision.losses))))

    def probability(self, strategy: Strategy) -> float:
        """The posterior probability that the strategy's accuracy and predictive values meet every target."""
        if np.isinf(self.worst_shortfall(strategy)):
            return 0
        return float(np.mean(targets.shortfall(self.minimums, *self._drawn(strategy)) == 0))

    def allows(self, strategy: Strategy) -> bool:
        if self.worst_shortfall(strategy):
            return False
        return self.assurance is None or self.probability(strategy) >= self.assurance

    def too_many_errors(self, strategy: Strategy) -> Array:
        """Two flags: whether meeting the targets needs fewer false negatives, and fewer false positives."""
        missed: set[str] = {name for name, _ in self._missed(strategy)}
        if not missed and not self.allows(strategy):
            drawn = targets.measures(*self._drawn(strategy))
            missed = {min(self.minimums, key=lambda name: np.mean(drawn[name] >= self.minimums[name]))}
        return np.array([bool(missed & {"sensitivity", "npv"}), bool(missed & {"specificity", "ppv"})])

    def columns(self, strategies: Sequence[Strategy]) -> Mapping[str, Array]:
        return {
            "meets_targets": np.array([self.allows(strategy) for strategy in strategies]),
            "p_meets_targets": np.array([self.probability(strategy) for strategy in strategies]),
        }

    def under(self, decision: Decision) -> Self:
        """The same targets in another decision. The draws move as the means do, and keep their spread."""
        prevalences, cells = self.prevalences, self.cells
        if self.assurance and decision.prevalence != self.decision.prevalence:
            shift = special.logit(decision.prevalence) - special.logit(self.decision.prevalence)
            prevalences = special.expit(special.logit(prevalences) + shift)
        if self.assurance and decision.cells is not self.decision.cells:
            cells = cells * (decision.cells / np.maximum(self.decision.cells, 1e-300))
            cells /= cells.sum(axis=2, keepdims=True)
        return replace(self, decision=decision, prevalences=prevalences, cells=cells)

    def failures(self, strategy: Strategy) -> Iterator[Shortfall]:
        """Each target that the strategy misses; or else the assurance, if it misses that."""
        missed = list(self._missed(strategy))
        for name, value in missed:
            yield UndefinedTarget(name) if np.isnan(value) else BelowTarget(name, value, self.minimums[name])
        if not missed and not self.allows(strategy):
            yield BelowAssurance(self.probability(strategy), self.assurance or 0)

    def _missed(self, strategy: Strategy) -> Iterator[tuple[Target, float]]:
        found = targets.measures(
            self.decision.prevalence, *map(np.asarray, strategy.accuracy(self.decision.losses))
        )
        for name, least in self.by_target.items():
            if not found[name] >= least - 1e-12:
                yield name, float(found[name])

    def _drawn(self, strategy: Strategy) -> tuple[Array, Array, Array]:
        positive = strategy.verdicts(self.decision.losses)
        assert positive is not None
        return self.prevalences, self.cells[:, DISEASED] @ positive, self.cells[:, HEALTHY] @ ~positive
