"""The figure of many estimates gives each element its own estimate and limits, in order of estimate."""

import numpy as np
import pytest

from screening.figures import estimates
from screening.messages import numbers


@pytest.mark.parametrize("count", [41, 200, 1000, 1500])
def test_each_rank_has_the_estimate_and_limits_of_its_own_element(count):
    rng = np.random.default_rng(count)
    panels = {}
    for measure in ("Sensitivity", "Specificity"):
        estimate, below, above = rng.random((3, count))
        panels[measure] = np.array([estimate, estimate * below, estimate + (1 - estimate) * above])
    panels["Specificity"][0, rng.choice(count, 5)] = np.nan
    figure = estimates.by_element("T", list(map(str, range(count))), panels, numbers.proportion)

    for axes, (measure, values) in zip(figure.axes, panels.items(), strict=True):
        in_order = sorted(one for one in values.T.tolist() if not np.isnan(one[0]))
        (line,), (bars,) = axes.lines, axes.collections
        ranks = list(line.get_xdata())
        assert axes.get_ylabel() == measure
        assert ranks == sorted(set(ranks))
        assert (ranks[0], ranks[-1], len(ranks)) == (1, len(in_order), min(len(in_order), 1000))
        for rank, plotted, bar in zip(ranks, line.get_ydata(), bars.get_segments(), strict=True):
            own, lower, upper = in_order[rank - 1]
            assert (plotted, bar.tolist()) == (own, [[rank, lower], [rank, upper]])
