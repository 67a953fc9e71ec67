"""The map of the best strategy, by prevalence and threshold."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from screening.figures import style
from screening.figures.style import BLUE, GREEN, INK, ORANGE, PINK, RED, SKY, YELLOW, Drawing, Page, Scale
from screening.labels import ADAPTIVE, TREAT_ALL, TREAT_NONE
from screening.messages import numbers
from screening.messages.grammar import capital
from screening.report.scenario.view import ScenarioView
from screening.stats.distributions.beta import Array

_MOST_REGIONS = 14
_RULED_OUT = -1e6  # a gain that treating nobody beats at any threshold
_FILLS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW)
_OTHER, _BORDER = to_rgb("#555555"), "#333333"
_UNTESTED = {TREAT_NONE: "#f4f4f4", TREAT_ALL: "#b9b9b9"}
_SIZE = np.array([5.6, 3.55])  # of the map, in inches
_BADGE = 0.09  # the radius of a region's number


def _bands(gain: Array, alarm: Array) -> tuple[Array, Array]:
    """For each prevalence and strategy, the thresholds between which it has the highest net benefit."""
    lead, extra = gain[:, :, None] - gain[:, None, :], alarm[:, :, None] - alarm[:, None, :]
    with np.errstate(all="ignore"):
        odds = lead / extra
    low = np.where(extra < -1e-14, odds, 0).max(axis=2).clip(0)
    high = np.where(extra > 1e-14, odds, 1e300).min(axis=2).clip(0)
    high = np.where(((np.abs(extra) <= 1e-14) & (lead < -1e-14)).any(axis=2), 0, high)
    return low / (1 + low), high / (1 + high)


def _layers(gain: Array, alarm: Array) -> tuple[Array, Array]:
    """The bands stacked to fill the map: each starts where the one below ends, and may have no height.

    As the threshold rises, the best strategy has ever fewer false alarms. That order is the same at every
    prevalence, so no layer crosses another, even where a strategy gives way to a cheaper one as accurate.
    """
    low, high = _bands(gain, alarm)
    order = np.argsort(-alarm.mean(axis=0).round(13), kind="stable")
    tops = np.maximum.accumulate(np.where(high > low, high, 0)[:, order], axis=1)
    bottoms = np.column_stack([np.zeros(len(tops)), tops[:, :-1]])
    return bottoms[:, order.argsort()], tops[:, order.argsort()]


def _number(axes: Axes, x: Array, layers: list[tuple[Array, Array]], star: Array) -> None:
    """Numbers each region where it has most room, or beside it on a leader line. Places are in inches."""
    taken, leaders = [star], []
    for count, (bottom, top) in enumerate(layers, 1):
        middles = np.column_stack([x, (bottom + top) / 2])[1::2]
        outline = np.vstack([_evenly(x, bottom), _evenly(x, top)])
        to_edge = np.minimum(middles, _SIZE - middles).min(axis=1)
        room = np.min([_distance(middles, outline), to_edge, (top - bottom)[1::2] / 2], axis=0)
        crowding = np.minimum(_distance(middles, np.array(taken)) / (3 * _BADGE), 1)
        best = np.argmax(room * crowding**2)
        place = anchor = middles[best] if room[best] > 0 else star
        if room[best] < 0.8 * _BADGE or crowding[best] < 0.7:
            place = _beside(anchor, np.array(taken))
            leaders += [anchor, place, np.full(2, np.nan)]
        taken.append(place)
        axes.text(
            place[0] / _SIZE[0],
            place[1] / _SIZE[1],
            str(count),
            size=7.5,
            ha="center",
            va="center_baseline",
            transform=axes.transAxes,
            zorder=5,
        )
    shared: dict[str, Any] = {"color": INK, "transform": axes.transAxes}
    axes.add_artist(Line2D(*(np.reshape(leaders, (-1, 2)) / _SIZE).T, lw=0.7, marker="o", ms=1.5, **shared))
    axes.add_artist(
        Line2D(
            *(np.array(taken[1:]) / _SIZE).T,
            ls="",
            marker="o",
            ms=144 * _BADGE,
            mfc="white",
            mew=0.5,
            **shared,
        )
    )


def _evenly(x: Array, y: Array) -> Array:
    """Points along a border, as close together where it is steep as where it is flat."""
    along = np.cumsum(np.hypot(np.diff(x, prepend=x[0]), np.diff(y, prepend=y[0])))
    steps = np.linspace(0, along[-1], 150)
    return np.column_stack([np.interp(steps, along, x), np.interp(steps, along, y)])


def _distance(points: Array, others: Array) -> Array:
    """The distance from each point to the nearest of the others."""
    return np.hypot(points[:, :1] - others[:, 0], points[:, 1:] - others[:, 1]).min(axis=1)


def _beside(anchor: Array, taken: Array) -> Array:
    """The nearest place on the map that is free."""
    turns = np.radians([-45, 135, -90, 90, 0, 180, 45, -135])
    around = np.vstack(
        [radius * np.column_stack([np.cos(turns), np.sin(turns)]) for radius in (0.22, 0.38, 0.55)]
    )
    places = anchor + around
    places = places[np.minimum(places, _SIZE - places).min(axis=1) > _BADGE]
    return places[np.argmax(np.minimum(_distance(places, taken), 2.4 * _BADGE))]


def _areas(gain: Array, alarm: Array, thresholds: Array) -> Array:
    """For each strategy, at how many points of the map it has the highest net benefit."""
    odds = thresholds / (1 - thresholds)
    net = gain[:, None] - alarm[:, None] * odds[:, None]  # prevalences × thresholds × strategies
    tied_for_best = net >= net.max(axis=2, keepdims=True) - 1e-13
    winner = tied_for_best.argmax(axis=2)  # of tied strategies the higher ranked comes first
    return np.bincount(winner.ravel(), minlength=gain.shape[1])


def _fills(names: list[str], areas: Array, best: int) -> dict[int, tuple[float, float, float]]:
    """A colour for the best strategy, for those with the largest regions, and for not testing."""
    winners = np.flatnonzero(areas).tolist()
    tested = [i for i in winners if names[i] not in _UNTESTED]
    largest = sorted(tested, key=lambda i: (i != best, -areas[i]))[:_MOST_REGIONS]
    fills = {}
    for n, i in enumerate(sorted(largest)):
        fills[i] = _tint(_FILLS[n % len(_FILLS)], 0.15 if n < len(_FILLS) else 0.65)
    return fills | {i: to_rgb(_UNTESTED[names[i]]) for i in winners if i not in tested}


def strategy_map(scenario: ScenarioView) -> Iterator[Drawing]:
    p, t = scenario.row["prevalence"], scenario.row["threshold"]
    if t is None or scenario.asked.targets:  # it would ignore them, and contradict the advice
        return
    across, up = Scale.around(p), Scale.around(t)
    grid = across.grid(240)
    gain, alarm = scenario.net_benefit_lines(grid)
    gain = np.where(scenario.allowed(grid), gain, _RULED_OUT)
    areas = _areas(gain[::2], alarm[::2], up.grid(120))
    at_star = int(scenario.allowed(np.array([p]))[0].argmax())  # the ranking starts with any over the budget
    areas[at_star] += 1  # it is shown however small its region is
    winners = np.flatnonzero(areas)
    low, high = _layers(gain[:, winners], alarm[:, winners])
    fills = _fills(scenario.names, areas, at_star)
    others = ["Other strategies"] * (len(fills) < len(winners))

    page = Page(
        f"The best strategy by prevalence and threshold: {scenario.label}",
        3.6 + style.BELOW_AXES,
        [
            *(f"{count}. {scenario.shown_names[i]}" for count, i in enumerate(fills, 1)),
            *others,
            "This scenario",
        ],
    )
    axes = page.axes(1.05, 0.05, *_SIZE)
    x, bottoms, tops = across.place(grid), up.place(low).T, up.place(high).T
    for i, bottom, top in zip(winners, bottoms, tops, strict=True):
        edge = np.convolve(top > bottom, [1, 1, 1], "same") > 0  # one step beyond, so that a layer closes
        axes.fill_between(
            x, bottom, top, edge, facecolor=fills.get(int(i), _OTHER), edgecolor=_BORDER, lw=0.4
        )
    axes.plot(
        across.place(p), up.place(t), "*", ms=13, color=INK, mec="white", mew=0.8, clip_on=False, zorder=6
    )
    across.apply(axes.xaxis, "Prevalence")
    up.apply(axes.yaxis, capital(scenario.terminology.threshold))
    width, height = _SIZE
    layers = {
        i: (height * up.share(low[:, j]), height * up.share(high[:, j]))
        for j, i in enumerate(winners.tolist())
    }
    star = _SIZE * [across.share(p), up.share(t)]
    _number(axes, width * across.share(grid), [layers[i] for i in fills], star)
    handles = [
        Patch(facecolor=fill, edgecolor=_BORDER, lw=0.4)
        for fill in (*fills.values(), *[_OTHER] * len(others))
    ]
    scope = (
        "Only what the budget allows at each prevalence is shown. "
        if scenario.row["budget"] is not None
        else ""
    )
    if scenario.rows("regions", strategy=ADAPTIVE):
        scope += "Of all decision trees, only the published one (adaptive) is considered here."
    description = (
        f"The star, at a prevalence of {numbers.proportion(p)} and a threshold of {numbers.proportion(t)}, "
        f"lies where {scenario.shown_names[at_star]} is best. {scope}"
    )
    yield page.finish(
        "map",
        description.strip(),
        [*handles, Line2D([], [], marker="*", ms=10, color=INK, ls="")],
    )


def _tint(colour: str, white: float) -> tuple[float, float, float]:
    red, green, blue = (part + (1 - part) * white for part in to_rgb(colour))
    return red, green, blue
