"""Decision curves and acceptability curves: net benefit and the chance of being best, by threshold."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from screening.figures import style
from screening.figures.style import COLOURS, DASHES, GREY, INK, Drawing, Page, Scale
from screening.labels import TREAT_ALL, TREAT_NONE
from screening.messages import numbers
from screening.messages.grammar import capital
from screening.report.scenario.view import ScenarioView

_HEIGHT = 2.8
_UNTESTED = {TREAT_NONE: {"color": INK, "lw": 1}, TREAT_ALL: {"color": GREY, "lw": 1, "ls": "--"}}


def _plot(
    scenario: ScenarioView, title: str, scale: Scale, curves: dict[str, np.ndarray]
) -> tuple[Page, Axes, list[Line2D]]:
    """Plots curves against the threshold. `curves` holds each strategy's thresholds and values."""
    legend = [*map(scenario.terminology.strategy, curves), "This scenario"]
    page = Page(f"{title}: {scenario.label}", _HEIGHT + 0.05 + style.BELOW_AXES, legend)
    axes = page.axes(0.95, 0.05, 5.7, _HEIGHT)
    looks = ({"color": colour, "ls": dash, "lw": 1.7} for colour, dash in zip(COLOURS, DASHES, strict=True))
    handles = [
        axes.add_line(Line2D(scale.place(x), y, **(_UNTESTED.get(name) or next(looks))))  # type: ignore[arg-type]
        for name, (x, y) in curves.items()
    ]
    handles.append(axes.axvline(float(scale.place(scenario.row["threshold"])), color=GREY, lw=0.8, ls=":"))
    scale.apply(axes.xaxis, capital(scenario.terminology.threshold))
    return page, axes, handles


def decision_curve(scenario: ScenarioView) -> Iterator[Drawing]:
    p, t = scenario.row["prevalence"], scenario.row["threshold"]
    if t is None or not scenario.recommends:
        return
    scale = Scale.around(t)
    grid = scale.grid(100)
    (gain,), (alarm,) = scenario.net_benefit_lines(np.array([p]))
    net = gain[:, None] - alarm[:, None] * grid / (1 - grid)
    wins = np.bincount((net >= net.max(axis=0) - 1e-13).argmax(axis=0), minlength=len(net))
    recommended = scenario.place_of_best
    tested = [
        i
        for i, name in enumerate(scenario.names)
        if name not in _UNTESTED and (wins[i] or i in (0, recommended))
    ]
    shown = sorted(tested, key=lambda i: (i != recommended, -wins[i]))[: len(COLOURS)]
    shown += [scenario.names.index(name) for name in _UNTESTED]
    per, terminology = scenario.people, scenario.terminology
    page, axes, handles = _plot(
        scenario, "Decision curves", scale, {scenario.names[i]: np.array([grid, per * net[i]]) for i in shown}
    )
    label = style.fitted(f"Net benefit (cases per {terminology.number_of(per)})", _HEIGHT + 0.2)
    axes.set(ylim=(-0.12 * per * p, 1.05 * per * p), ylabel=label)
    style.number_axis(axes.yaxis)
    here = per * (gain[recommended] - alarm[recommended] * t / (1 - t))
    description = (
        f"Cases {'found' if terminology.words.positive else 'treated'}, less false alarms and testing costs "
        f"weighed in cases. At a threshold of {numbers.proportion(t)}, {scenario.shown_names[recommended]} "
        f"gains {numbers.estimate(here)} per {terminology.number_of(per)}."
    )
    if scenario.asked.targets:
        description += " The curves ignore the targets, so a higher one may miss them."
    yield page.finish("decision-curve", description, handles)


def probability_best(scenario: ScenarioView) -> Iterator[Drawing]:
    points = defaultdict(list)
    for row in scenario.rows("acceptability"):
        points[row["strategy"]].append((row["threshold"], row["p_best"]))
    if not points:
        return
    names = sorted(
        points, key=lambda name: (name != scenario.row["strategy"], -sum(p for _, p in points[name]))
    )
    curves: dict[str, np.ndarray] = {name: np.array(points[name]).T for name in names[: len(COLOURS)]}
    low, high = points[names[0]][0][0], points[names[0]][-1][0]
    scale = Scale(low, high, True) if Scale.around(scenario.row["threshold"]).logit else Scale(0, 1, False)
    page, axes, handles = _plot(scenario, "The probability of being best", scale, curves)
    axes.set(ylim=(-0.01, 1.01), ylabel="Probability of the least total loss")
    style.percent_axis(axes.yaxis)
    best = scenario.terminology.row(scenario.best)
    chance = numbers.probability(best["p_best"])
    description = f"At this scenario's threshold, {best['strategy']} is best with probability {chance}."
    if scenario.asked.targets:
        description += " Only strategies that are expected to meet the targets are compared."
    yield page.finish("probability-best", description, handles)
