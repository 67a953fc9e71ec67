"""Warnings that follow the advice, where targets make it incomplete or unreasonable."""

from screening.analysis.rules.stage import StrategySearch
from screening.messages.base import Note
from screening.messages.decisions import targets as messages
from screening.messages.decisions.advice import PerPerson
from screening.settings import Words
from screening.stats.decision import steps, targets
from screening.stats.decision.problem import Decision, Strategy, beats


def unranked_algorithm(
    search: StrategySearch, best: Strategy | None, unit: str | None, words: Words
) -> Note | None:
    """A note if a branching algorithm meets the targets for less than `best`, or may do so.

    Without losses no tree is ranked, and the search has no nested rule such as A AND (B OR C).
    """
    decision, wanted = search.decision, search.targets
    if not wanted or search.stated.has_losses or not search.stated.search or len(decision.tests) < 3:
        return None
    if len(decision.tests) > targets.MOST_TESTS_EXACTLY:
        return messages.NestedRulesNotSearched()
    trees = targets.every_efficient_tree(decision, wanted.minimums)
    cheapest = next((one for one in trees if decision.identifies(one.protocol) and wanted.allows(one)), None)
    if cheapest is None or (best and not beats(decision.total(cheapest), decision.total(best))):
        return None
    first_test = decision.tests[cheapest.protocol.outset[0]]
    return messages.BranchingMeetsTargets(first_test, PerPerson(decision.total(cheapest), unit, words))


def risk_inversion(decision: Decision, best: Strategy) -> Note | None:
    """A note if a tree calls people positive who are at less risk than some that it calls negative."""
    if not best.is_tree or not decision.losses.binary:
        return None
    ends = [node for node in steps.nodes(decision, best) if node.share and not node.step.branches]
    highest_negative = max((node.probability for node in ends if node.step.action == 0), default=0)
    lowest_positive = min((node.probability for node in ends if node.step.action == 1), default=1)
    if not beats(lowest_positive, highest_negative):
        return None
    return messages.RiskInversion(float(lowest_positive), float(highest_negative))
