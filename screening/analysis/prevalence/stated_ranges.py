"""Whether a scenario's ranges can be drawn from as they were stated."""

from collections.abc import Iterator, Mapping

import numpy as np

from screening.problems import Problem, warning
from screening.settings import Scenario
from screening.stats.distributions.gamma import Gamma

_NEAR = 0.1  # of the range's width


def warnings(scenarios: Mapping[str, Scenario]) -> Iterator[Problem]:
    for name, scenario in scenarios.items():
        for path, stated in scenario.ranges.items():
            low, high = Gamma.closest(stated.value, stated.low, stated.high).limits
            if np.abs([low - stated.low, high - stated.high]).max() > _NEAR * (stated.high - stated.low):
                yield warning(
                    f"No Gamma distribution with a mean of {stated.value:g} has 95% limits near "
                    f"{stated.low:g} and {stated.high:g}. The closest, which is used, has "
                    f"{_rounded(low):g} and {_rounded(high):g}. Check that value is the mean, and not the "
                    "likeliest amount.",
                    ".".join(("scenarios", name, *path)),
                )


def _rounded(limit: float) -> float:
    return float(f"{limit:.3g}")
