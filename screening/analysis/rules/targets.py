"""The constraint that a scenario's `targets` make."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from screening.analysis.seeds import generator
from screening.labels import TARGET_NAMES
from screening.settings import Scenario
from screening.stats.decision import targets
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DISEASED, HEALTHY, JointPosterior


@dataclass(frozen=True)
class MeetingTargets:
    decision: Decision
    minimums: Mapping[str, float]
    assurance: float | None
    needs_a_test: bool
    prevalences: Array  # joint draws, with `cells`
    cells: Array
    name = "targets"
    breach = "Misses the targets."

    @classmethod
    def from_scenario(cls, scenario: Scenario, decision: Decision, posterior: JointPosterior) -> Self | None:
        if scenario.targets is None:
            return None
        # The draws can decide the recommendation, so the project's seed has no say in them.
        draws = posterior.some_draws(generator(0, decision.cells, decision.prevalence))
        return cls(
            decision, scenario.targets.minimums, scenario.targets.assurance, not scenario.has_losses, *draws
        )

    def shortfall(self, sensitivity: Array, specificity: Array) -> Array:
        return targets.shortfall(self.minimums, self.decision.prevalence, sensitivity, specificity)

    def shortfall_of(self, strategy: Strategy) -> float:
        if self.needs_a_test and not strategy.protocol.outset:
            return np.inf
        return float(self.shortfall(*map(np.asarray, strategy.accuracy(self.decision.losses))))

    def probability(self, strategy: Strategy) -> float:
        """That the strategy's true accuracy and predictive values meet every target."""
        if np.isinf(self.shortfall_of(strategy)):
            return 0
        return float(np.mean(targets.shortfall(self.minimums, *self._drawn(strategy)) == 0))

    def allows(self, strategy: Strategy) -> bool:
        if self.shortfall_of(strategy):
            return False
        return self.assurance is None or self.probability(strategy) >= self.assurance

    def too_many_errors(self, strategy: Strategy) -> Array:
        """Whether it needs fewer false negatives to meet them, and whether fewer false positives."""
        missed = {name for name, _ in self._missed(strategy)}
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
        """The draws are moved as the means are, and keep their spread."""
        prevalences, cells = self.prevalences, self.cells
        if self.assurance and decision.prevalence != self.decision.prevalence:
            shift = special.logit(decision.prevalence) - special.logit(self.decision.prevalence)
            prevalences = special.expit(special.logit(prevalences) + shift)
        if self.assurance and decision.cells is not self.decision.cells:
            cells = cells * (decision.cells / np.maximum(self.decision.cells, 1e-300))
            cells /= cells.sum(axis=2, keepdims=True)
        return replace(self, decision=decision, prevalences=prevalences, cells=cells)

    def failures(self, strategy: Strategy) -> Iterator[str]:
        """How it falls short, in words."""
        missed = list(self._missed(strategy))
        for name, value in missed:
            least = self.minimums[name]
            if np.isnan(value):
                yield f"its {TARGET_NAMES[name]} is undefined"
                continue
            gap = 100 * (least - value)
            places = max(1 - int(np.floor(np.log10(gap))), 0)
            short = f"{gap:.{places}f} points short of {100 * least:.10g}%"
            yield f"its {TARGET_NAMES[name]} is {100 * value:.{places}f}%, {short}"
        if not missed and not self.allows(strategy):
            chance, wanted = self.probability(strategy), 100 * (self.assurance or 0)
            yield f"it meets them with a probability of {chance:.1%}, short of {wanted:g}%"

    def _missed(self, strategy: Strategy) -> Iterator[tuple[str, float]]:
        found = targets.measures(
            self.decision.prevalence, *map(np.asarray, strategy.accuracy(self.decision.losses))
        )
        for name, least in self.minimums.items():
            if not found[name] >= least - 1e-12:
                yield name, float(found[name])

    def _drawn(self, strategy: Strategy) -> tuple[Array, Array, Array]:
        positive = strategy.verdicts(self.decision.losses)
        assert positive is not None
        return self.prevalences, self.cells[:, DISEASED] @ positive, self.cells[:, HEALTHY] @ ~positive
