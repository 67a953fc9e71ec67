"""A strategy's vector of outcomes, and `loss`, the one function that values it.

The vector says what happens to one person: the action taken, the runs of each test, the money spent and the
QALYs. Its arrays have a row for each status, the diseased first, and then hold expected values. Or they have
a row for each cell, a pattern of results. Every outcome is linear in the cells, so a posterior draw of any of
them, or of the loss, is the draw of the cells times the rows by cell.

`Decision.outcomes` and `Decision.outcomes_by_cell` make the vector of a strategy.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from screening.stats.decision.prices import TREAT, LossTable, Prices, TreatmentEffect
from screening.stats.distributions.beta import Array


class Actions(NamedTuple):
    """How often each action is taken. A strategy's ends, such as a rule's two verdicts, may share one."""

    ends: Array  # rows × ends: the chance of coming to each
    taken: tuple[int, ...]  # by end: the action taken there

    def shares(self, actions: int) -> Array:
        """Rows × actions, of which there are so many: the chance that each is taken."""
        return self.ends @ np.eye(actions)[list(self.taken)]


class Runs(NamedTuple):
    """How often each test is run, and the money spent on that."""

    outset: tuple[int, ...]  # the tests that everybody gets
    follow_ups: Array  # rows × tests: the chance of getting each after those; by cell, whether it is given
    spending: Array  # by row

    @classmethod
    def priced(cls, outset: Sequence[int], follow_ups: Array, prices: Prices) -> Self:
        """The runs, with spending = the price of the tests at the outset + follow-ups · their prices."""
        return cls(tuple(outset), follow_ups, prices.at_outset(outset) + follow_ups @ prices.later)

    @property
    def by_cell(self) -> bool:
        """Whether the rows are cells, and not statuses."""
        return self.follow_ups.dtype == bool

    @property
    def by_test(self) -> Array:
        """Rows × tests: the runs, at the outset or later."""
        runs = self.follow_ups.astype(float)
        runs[:, list(self.outset)] += 1
        return runs

    @property
    def total(self) -> Array:
        """By row: the runs of all tests."""
        return len(self.outset) + self.follow_ups.sum(axis=1)


class HealthOutcomes(NamedTuple):
    """The treatment's money, and the QALYs, against testing and treating nobody."""

    treatment_spending: Array  # by row
    treatment_qalys: Array  # gained; by status, or status × cells
    test_harm: Array  # by row: the QALYs lost to the tests

    @classmethod
    def from_actions(
        cls, actions: Actions, runs: Runs, treatment: TreatmentEffect, harms: Array | None
    ) -> Self:
        """The health outcomes of these actions and runs. `harms` is the QALYs lost in one run, by test."""
        treated = actions.shares(2)[:, TREAT]
        effect = np.array([treatment.qaly_gain, -treatment.qaly_loss])
        qalys = np.outer(effect, treated) if runs.by_cell else effect * treated
        test_harm = np.zeros(len(treated)) if harms is None else runs.by_test @ harms
        return cls(treatment.cost * treated, qalys, test_harm)

    @property
    def qalys(self) -> Array:
        """What the treatment gains, less what the tests lose."""
        return self.treatment_qalys - self.test_harm


class Outcomes(NamedTuple):
    """The vector of outcomes of one strategy, per person."""

    actions: Actions
    runs: Runs
    health: HealthOutcomes | None  # None unless the losses come from a treatment


class Loss(NamedTuple):
    """A strategy's loss per person, in its two parts."""

    decision: Array  # from the actions taken
    testing: Array  # the money spent on tests, and their harm

    @property
    def total(self) -> Array:
        """The total loss, by which strategies are ranked."""
        return self.decision + self.testing


def loss(outcomes: Outcomes, losses: LossTable, prices: Prices) -> Loss:
    """The loss of a strategy: the product of its outcomes with their prices.

    total = Σₐ P(action a)·loss(a, status) + spending on tests + Σₜ runs(t)·harm(t)

    The prices of the actions and the harms already value the treatment's cost and the QALYs. So with a
    treatment, total = b·[diseased] + all spending − λ·QALYs, for the benefit b and the willingness to pay λ.
    This is Geisser and Johnson's expected loss and, but for its sign and a constant, the net benefit of
    Böttcher and Felder (2025).

    Parameters
    ----------
    outcomes : with a row for each status, or for each cell
    losses : the loss of each action, actions × status
    prices : those at which `outcomes` was made

    Returns
    -------
    Each part by status. From rows by cell, `decision` and `total` are status × cells; `testing` is by cell.
    """
    ends, taken = outcomes.actions
    at_each_end = losses.table.take(taken, axis=0).T  # status × ends
    # A cell comes to the same end whatever the status, so its row serves both.
    decision = (ends @ at_each_end.T).T if outcomes.runs.by_cell else (ends * at_each_end).sum(axis=1)
    return Loss(decision, testing_cost(outcomes.runs, prices))


def testing_cost(runs: Runs, prices: Prices) -> Array:
    """The part of `loss` that does not depend on the actions, by row: spending + runs · harms."""
    if not prices.harm.any():
        return runs.spending
    harm_at_outset = prices.harm[list(runs.outset)].sum()
    if runs.by_cell:  # the same sum, grouped as in published versions, whose last digit would otherwise move
        return prices.at_outset(runs.outset) + harm_at_outset + runs.follow_ups @ (prices.later + prices.harm)
    return runs.spending + harm_at_outset + runs.follow_ups @ prices.harm
