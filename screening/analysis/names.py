"""How tests and strategies are written for readers."""

import re
from collections.abc import Sequence

from screening.stats.decision.problem import ADAPTIVE, Decision, Strategy

_LIKE_A_STRATEGY = re.compile(
    rf'(^|\s)(AND|OR)(\s|$)|^MAJORITY\(|\(simultaneous\)|^(treat none|treat all|{ADAPTIVE})$|[,"]',
    re.IGNORECASE,
)


def quoted(test: str, actions: Sequence[str] = ()) -> str:
    """A test's name as it stands inside a strategy's.

    >>> quoted("IgG OR IgM")
    '"IgG OR IgM"'
    """
    return '"' + test.replace('"', '""') + '"' if _LIKE_A_STRATEGY.search(test) or test in actions else test


def spoken(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def advice(decision: Decision, strategy: Strategy) -> str:
    """What to do, in words."""
    protocol, losses = strategy.protocol, decision.losses
    if strategy.is_tree:
        first = decision.tests[protocol.outset[0]]
        return f"Give {first} first, and let each result choose the next step, as the decision tree shows."
    if protocol.rule is None:
        action = strategy.actions[0]
        if losses.binary:
            return f"Do not test, and treat {('nobody', 'everybody')[action]}."
        return f"Do not test. For everybody: {losses.actions[action]}."

    kind, tests = protocol.rule.kind, [decision.tests[i] for i in protocol.rule.tests]
    two = len(tests) == 2
    going_on = "positive" if kind == "AND" else "negative"
    if len(tests) == 1:
        give, condition = f"Give {tests[0]}.", "it is positive"
    else:
        condition = {
            "AND": "both are positive" if two else "all are positive",
            "OR": "either is positive" if two else "any is positive",
            "MAJORITY": "two are positive",
        }[kind]
        if protocol.rule.simultaneous:
            give = f"Give {spoken(tests)} together."
        elif kind == "MAJORITY":
            give = f"Give {spoken(tests[:2])}, and {tests[2]} only if they disagree."
        elif two:
            give = f"Give {tests[0]}, and {tests[1]} only if {tests[0]} is {going_on}."
        else:
            give = f"Give {spoken(tests)} in that order, going on only while the results are {going_on}."
    if losses.binary:
        return f"{give} Treat if {condition}."
    otherwise, then = (losses.actions[action] for action in strategy.actions)
    return f"{give} If {condition}: {then}. Otherwise: {otherwise}."
