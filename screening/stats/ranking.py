"""The best fixed strategies of a decision."""

from collections.abc import Callable

import numpy as np

from screening.stats import rules
from screening.stats.decision import TIE, Decision, Strategy


class Fixed:
    """The fixed strategies of one set of tests, at any prevalence and losses."""

    def __init__(self, decision: Decision) -> None:
        self._menu: Callable[[Decision], rules.Menu] = rules.listing(decision)
        self._untested = decision.untested()

    def best(self, decision: Decision) -> Strategy:
        menu = self._menu(decision)
        total = menu.decision_loss(decision) + menu.cost
        least = total.min(initial=np.inf)
        tied = np.flatnonzero(total <= least + TIE * abs(least))[:200]
        return decision.in_order(
            [*self._untested, *(rules.act_on(decision, menu.protocol(i)) for i in tied)]
        )[0]

    def contenders(self, decision: Decision) -> list[Strategy]:
        menu = self._menu(decision)
        return [*self._untested, *(rules.act_on(decision, menu.protocol(i)) for i in range(len(menu.cost)))]
