"""What each action loses and what each test costs: the prices at which a strategy's outcomes are valued."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from screening.stats.distributions.beta import Array

TREAT = 1  # the second of two binary actions


class TreatmentEffect(NamedTuple):
    """The money and the health behind the losses of treating, per person treated.

    With λ the willingness to pay, the benefit is λ·qaly_gain − cost and the harm is λ·qaly_loss + cost.
    """

    cost: float
    qaly_gain: float  # of a case
    qaly_loss: float  # of a healthy person
    willingness_to_pay: float

    def with_harm(self, harm: float) -> Self:
        """The treatment with the QALY loss that gives this harm; negative if that is less than the cost."""
        return self._replace(qaly_loss=(harm - self.cost) / self.willingness_to_pay)


@dataclass(frozen=True)
class LossTable:
    """The loss of each action, for a case and for a healthy person (Geisser and Johnson)."""

    actions: tuple[str, ...]
    table: Array  # actions × status
    binary: bool = False  # whether the actions are "do not treat" and "treat"
    treatment: TreatmentEffect | None = None  # if the losses were stated as money and QALYs

    @classmethod
    def treating(
        cls,
        benefit: float,
        harm: float,
        true_positive: float = 0,
        true_negative: float = 0,
        treatment: TreatmentEffect | None = None,
    ) -> Self:
        """Two actions, from what treatment saves a case (b) and what it costs a healthy person (l)."""
        table = np.array(
            [[true_positive + benefit, true_negative], [true_positive, true_negative + harm]], float
        )
        return cls(("do not treat", "treat"), table, binary=True, treatment=treatment)

    @property
    def benefit(self) -> float:
        """b: the loss of a false negative, less that of a true positive."""
        return float(self.table[0, 0] - self.table[1, 0])

    @property
    def harm(self) -> float:
        """l: the loss of a false positive, less that of a true negative."""
        return float(self.table[1, 1] - self.table[0, 1])

    @cached_property
    def origin(self) -> float:
        """A healthy person's least loss. Counted from here, losses ignore a constant added to them all."""
        return float(self.table[:, 1].min())

    @property
    def threshold(self) -> float:
        """The treatment threshold l / (b + l); NaN with named actions."""
        return self.harm / (self.benefit + self.harm) if self.binary and self.benefit else np.nan

    def at_threshold(self, threshold: float) -> "LossTable":
        """The losses with the harm l = b·t / (1 − t), which gives the treatment threshold t."""
        harm = self.benefit * threshold / (1 - threshold)
        treatment = self.treatment.with_harm(harm) if self.treatment else None
        return LossTable.treating(self.benefit, harm, self.table[1, 0], self.table[0, 1], treatment)

    def with_table(self, table: Array) -> "LossTable":
        """The same actions with other losses, actions × status, which no longer follow from a treatment."""
        return LossTable(self.actions, table, self.binary)


@dataclass(frozen=True)
class Prices:
    """What one run of each test costs. Only money counts against a budget; the harm counts in the loss."""

    first: Array  # by test: its price when everybody gets it
    later: Array  # by test: its price as a follow-up
    harm: Array  # by test, in the unit of the prices: `harm_in_qalys` times the willingness to pay
    together: Mapping[tuple[int, ...], float] = field(default_factory=dict)  # joint prices, by sorted tests
    harm_in_qalys: Array | None = None  # by test; None unless the losses come from a treatment

    def for_test(self, test: int) -> tuple[float, float, float]:
        """Its first price, its follow-up price and its harm."""
        return self.first[test], self.later[test], self.harm[test]

    def at_outset(self, tests: Sequence[int]) -> float:
        """The price of giving these tests first: their joint price if they have one, and else the sum."""
        apart = self.first[tests[0]] if len(tests) == 1 else self.first[list(tests)].sum()
        return self.together.get(tuple(sorted(tests)), float(apart))
