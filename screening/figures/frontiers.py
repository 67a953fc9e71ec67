"""The efficient frontiers (convex hulls) of the strategies: in cost and loss, and in ROC space."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from screening.figures import numbering, roc, style
from screening.figures.style import BLUE, GREY, RED, Drawing, Page
from screening.messages.grammar import listed
from screening.report.scenario.view import ScenarioView
from screening.stats.decision.frontier import corners
from screening.stats.distributions.beta import Array

_MOST_NAMED = 10
_KEY = ["On the frontier", "Other strategies", "Recommended"]


def _named(
    scenario: ScenarioView, x: Array, y: Array, ends: bool = True
) -> tuple[list[int], list[int], list[str]]:
    """The frontier's corners, those that get a number, and the legend. A tie goes to the higher ranked."""
    hull = [
        int(np.argmax(np.isclose(x, x[i], 1e-9, 1e-14) & np.isclose(y, y[i], 1e-9, 1e-14)))
        for i in corners(x, y)
    ]
    some = [i for i in hull if ends or scenario.names[i] not in scenario.untested] or hull
    some = [some[i] for i in np.unique(np.linspace(0, len(some) - 1, _MOST_NAMED).round().astype(int))]
    return hull, some, [*_KEY, *(f"{number}. {scenario.shown_names[i]}" for number, i in enumerate(some, 1))]


def _draw(
    scenario: ScenarioView, axes: Axes, x: Array, y: Array, hull: list[int], some: list[int], side: int
) -> list[Artist]:
    best = scenario.place_of_best
    handles: list[Artist] = [
        *axes.plot(x[hull], y[hull], "o-", color=BLUE, ms=4.5, lw=1.3, zorder=3),
        *axes.plot(x, y, "o", color=GREY, mfc="none", ms=3.5, mew=0.7),
        *axes.plot(x[best], y[best], "*", color=RED, ms=13, mec="white", mew=0.6, clip_on=False, zorder=4),
    ]
    points = np.column_stack([x, y])
    frontier = np.linspace(points[hull][:-1], points[hull][1:], 60).reshape(-1, 2)
    numbering.number(axes, points[some], side, np.vstack([points, frontier]))
    return [*handles, *(Line2D([], [], ls="") for _ in some)]


def _description(scenario: ScenarioView, hull: Sequence[int]) -> str:
    scope = " The frontier ignores the targets." if scenario.asked.targets else ""
    return f"On the frontier, from the left: {listed((scenario.shown_names[i] for i in hull), 8)}.{scope}"


def cost_frontier(scenario: ScenarioView) -> Iterator[Drawing]:
    mix = np.array([scenario.row["prevalence"], 1 - scenario.row["prevalence"]])
    cost = scenario.costs @ mix
    if not (cost.any() and scenario.has_losses and scenario.recommends):
        return
    loss = np.array([(term["loss_diseased"], term["loss_healthy"]) for term in scenario.terms]) @ mix
    hull, some, legend = _named(scenario, cost, loss)
    page = Page(f"The cost frontier: {scenario.label}", 2.95 + style.BELOW_AXES, legend)
    axes = page.axes(1.05, 0.05, 5.6, 2.9)
    span = np.ptp(loss[hull]) or np.ptp(loss) or 1
    axes.set(
        xlim=np.array([-0.02, 1.08]) * min(cost.max(), 2.5 * cost[hull].max() or np.inf),
        ylim=(loss.min() - 0.06 * span, loss[hull].max() + 0.15 * span),
        xlabel=f"Testing cost {scenario.terminology.per}",
        ylabel=f"Decision loss {scenario.terminology.per}",
    )
    style.number_axis(axes.xaxis)
    style.number_axis(axes.yaxis)
    yield page.finish(
        "cost-frontier", _description(scenario, hull), _draw(scenario, axes, cost, loss, hull, some, 1)
    )


def roc_frontier(scenario: ScenarioView) -> Iterator[Drawing]:
    if not (scenario.binary and scenario.recommends):
        return
    se, sp = np.array([(term["sensitivity"], term["specificity"]) for term in scenario.terms]).T
    hull, some, legend = _named(scenario, 1 - sp, 1 - se, ends=False)
    page, axes = roc.space(f"The ROC frontier: {scenario.label}", legend)
    # Good tests crowd into a corner, so the view closes in on them.
    shown = [*some, scenario.place_of_best]
    wide, tall = (min(1.4 * (1 - values[shown]).max(), 1) or 1 for values in (sp, se))
    axes.set(xlim=(-0.02 * wide, 1.02 * wide), ylim=(1 - 1.02 * tall, 1 + 0.02 * tall))
    yield page.finish(
        "roc-frontier", _description(scenario, hull), _draw(scenario, axes, 1 - sp, se, hull, some, -1)
    )
