"""What targets can do to the advice, which a reader would not expect and must be told."""

from screening.analysis.rules.stage import StrategySearch
from screening.analysis.rules.wording import price
from screening.settings import Words
from screening.stats.decision import steps, targets
from screening.stats.decision.problem import Decision, Strategy, beats

_HOW = "Put such an algorithm forward in `strategies`, or give losses to get the best tree."


def beyond_the_rules(search: StrategySearch, best: Strategy | None, unit: str | None, words: Words) -> str:
    """Without losses no tree is ranked, and the search has no nested rule such as A AND (B OR C)."""
    decision, wanted = search.decision, search.targets
    if not wanted or search.stated.has_losses or not search.stated.search or len(decision.tests) < 3:
        return ""
    if len(decision.tests) > targets.MOST_TESTS_EXACTLY:
        return f"Algorithms that mix AND and OR were not searched, and one may do better. {_HOW}"
    trees = targets.every_efficient_tree(decision, wanted.minimums)
    cheapest = next((one for one in trees if decision.identifies(one.protocol) and wanted.allows(one)), None)
    if cheapest is None or (best and not beats(decision.total(cheapest), decision.total(best))):
        return ""
    first, cost = decision.tests[cheapest.protocol.outset[0]], decision.total(cheapest)
    return (
        f"But a branching algorithm that starts with {first}, and is not among those ranked, meets the "
        f"targets for {price(cost, unit, words)}. {_HOW}"
    )


def inversion(decision: Decision, best: Strategy) -> str:
    """A tree can reach a target by calling people positive who are at less risk than some that it clears."""
    if not best.is_tree or not decision.losses.binary:
        return ""
    ends = [node for node in steps.nodes(decision, best) if node.share and not node.step.branches]
    cleared = max((node.probability for node in ends if node.step.action == 0), default=0)
    called = min((node.probability for node in ends if node.step.action == 1), default=1)
    if not beats(called, cleared):
        return ""
    return (
        f"Beware: to meet the targets it calls some positive at a risk of {100 * called:.2g}%, and others "
        f"negative at {100 * cleared:.2g}%. Consider easing a target or the budget."
    )
