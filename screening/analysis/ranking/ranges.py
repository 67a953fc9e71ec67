"""From the ranges among a scenario's losses and costs to draws of what they add to the total loss."""

from dataclasses import replace

from screening.analysis.panel import Panel
from screening.analysis.rules.problem import losses_of, prices_of
from screening.analysis.seeds import generator
from screening.settings import KeyPath, Scenario
from screening.stats.decision.amounts import AMOUNT_DRAWS, AmountTerm, difference, moves_prices
from screening.stats.decision.problem import Decision
from screening.stats.distributions.gamma import Gamma

_WILLINGNESS_TO_PAY = ("treatment", "willingness_to_pay")
_QALYS = (("treatment", "qaly_gain"), ("treatment", "qaly_loss"))


def terms(asked: Scenario, decision: Decision, panel: Panel, seed: int) -> list[AmountTerm]:
    """The terms by which the ranges move the total loss; none if no range bears on this decision.

    A slope is what doubling the amount in the settings adds, so one draw serves wherever the amount is used.
    """
    ranges = asked.ranges
    stated = {path: (one.value, one.low, one.high) for path, one in ranges.items()}

    def doubled(*paths: KeyPath) -> Decision:
        other = asked
        for path in paths:
            other = other.with_amount(path, 2 * ranges[path].value)
        return replace(decision, losses=losses_of(other), prices=prices_of(other, decision.tests, panel))

    found: dict[KeyPath, AmountTerm] = {}
    for path in sorted(ranges, key=lambda path: (_subject(path) == "costs", stated[path])):
        slope = difference(doubled(path), decision)
        if slope.losses.table.any() or moves_prices(slope):
            rng = generator(seed, decision.cells, stated[path], len(found))
            deviations = Gamma.closest(*stated[path]).deviations(rng, AMOUNT_DRAWS)
            found[path] = AmountTerm(frozenset({_subject(path)}), deviations, slope)

    products = []
    if worth := found.get(_WILLINGNESS_TO_PAY):
        for path, qalys in found.items():
            if path in _QALYS or path[0] == "harms":
                at_twice_the_worth = difference(
                    doubled(path, _WILLINGNESS_TO_PAY), doubled(_WILLINGNESS_TO_PAY)
                )
                slope = difference(at_twice_the_worth, qalys.slope)
                deviations = worth.deviations * qalys.deviations
                products.append(AmountTerm(worth.subjects | qalys.subjects, deviations, slope))
    return [*found.values(), *products]


def _subject(path: KeyPath) -> str:
    return "losses" if path[0] in ("losses", "treatment", "actions") else "costs"
