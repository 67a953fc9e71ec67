"""Warns of a scenario's ranges whose mean and limits no Gamma distribution comes near."""

from collections.abc import Iterator, Mapping

import numpy as np

from screening.messages.prevalence.scenarios import RangeFitsNoGamma
from screening.problems import Problem, at_key
from screening.settings import Scenario
from screening.stats.distributions.gamma import Gamma

_NEAR = 0.1  # of the range's width


def warnings(scenarios: Mapping[str, Scenario]) -> Iterator[Problem]:
    for name, scenario in scenarios.items():
        for path, stated in scenario.ranges.items():
            low, high = Gamma.closest(stated.value, stated.low, stated.high).limits
            if np.abs([low - stated.low, high - stated.high]).max() > _NEAR * (stated.high - stated.low):
                cause = RangeFitsNoGamma(stated.value, stated.low, stated.high, float(low), float(high))
                yield at_key(cause, ".".join(("scenarios", name, *path)))
