"""Warnings about priors that were stated, but that a method does not use."""

from collections.abc import Sequence
from typing import Literal

from screening.messages.base import WarningMessage
from screening.messages.grammar import listed
from screening.messages.notes import Measure

# A pooled estimate, or a value without a sample size: in a table, or in the call of a function.
WithoutPrior = Literal["pooled estimate", "known value", "known argument"]


class PriorNotUsed(WarningMessage):
    """A stated prior has no effect on a pooled estimate, or on a value that is taken as known.

    For a pooled estimate, set `priors.pooling`. For a reported value, give its sample size or its interval.
    """

    code = "accuracy-prior-not-used"
    tests: Sequence[str]
    measure: Measure
    reason: WithoutPrior

    def text(self) -> str:
        lead = f"For {listed(self.tests)}, this prior has no effect on"
        if self.reason == "pooled estimate":
            return (
                f"{lead} the pooled {self.measure}, which takes priors.pooling. "
                "It applies to each study by itself."
            )
        remedy = (
            "it as (correct, of)" if self.reason == "known argument" else "its sample size or its interval"
        )
        return f"{lead} a {self.measure} that is taken as known. Give {remedy}."
