"""The spelling of those entries of `cutoffs` that ask for a cut-off to be chosen on the data."""

import re

YOUDEN, BEST = "youden", "best"
TARGET = re.compile(r"(sensitivity|specificity) ?(?:>=|≥) ?(\d*\.?\d+) ?(%?)")


def normalised(entry: str) -> str:
    return " ".join(entry.lower().split())


def is_rule(entry: str) -> bool:
    """Whether the entry is a rule for choosing a cut-off, and not a cut-off itself.

    >>> is_rule("Youden"), is_rule("specificity >= 95%"), is_rule("<= 35")
    (True, True, False)
    """
    return normalised(entry) in (YOUDEN, BEST) or bool(TARGET.fullmatch(normalised(entry)))
