"""The ranking as stacked costs, and the map of the best strategy."""

from collections.abc import Iterator

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from screening.figures import style
from screening.figures.abridging import abridged
from screening.figures.style import BLUE, GREEN, INK, ORANGE, PINK, RED, SKY, YELLOW, Drawing, Page, Scale
from screening.labels import ADAPTIVE, TREAT_ALL, TREAT_NONE
from screening.report.numbers import percent
from screening.report.scenario import ScenarioView
from screening.report.voice import capital
from screening.stats.distributions.beta import Array
from screening.storage.database import Record

_MOST_BARS, _MOST_REGIONS = 12, 14
_FILLS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW)
_OTHER = to_rgb("#555555")
_UNTESTED = {TREAT_NONE: "#f4f4f4", TREAT_ALL: "#b9b9b9"}


def _parts(scenario: ScenarioView, rows: list[Record]) -> tuple[Array, float]:
    """Strategies × (loss for cases, loss for the healthy, testing), and the loss that is set aside.

    What even the right action loses is the same for every strategy, and may be negative.
    """
    if not scenario.has_losses:
        return np.array([(0, 0, row["testing_cost"]) for row in rows]), 0
    p, actions = scenario.row["prevalence"], scenario.rows("actions")
    least_diseased = min(action["loss_diseased"] for action in actions)
    least_healthy = min(action["loss_healthy"] for action in actions)
    parts = []
    for row in rows:
        term = scenario.term_of(row)
        for_cases = p * (term["loss_diseased"] - least_diseased)
        for_healthy = (1 - p) * (term["loss_healthy"] - least_healthy)
        parts.append((for_cases, for_healthy, row["testing_cost"]))
    unavoidable = p * least_diseased + (1 - p) * least_healthy
    return np.array(parts).clip(0), unavoidable


def ranking(scenario: ScenarioView) -> Iterator[Drawing]:
    every, rows, voice = scenario.ranking, scenario.shortlist(_MOST_BARS), scenario.voice
    measure, key = ("total loss", "total_loss") if scenario.has_losses else ("testing cost", "testing_cost")
    parts, unavoidable = _parts(scenario, rows)
    totals = parts.sum(axis=1)
    reach = min(totals.max(), 3 * np.median(totals)) or totals.max() or 1

    names = abridged(scenario, [voice.strategy(row["strategy"]) for row in rows])
    labels = [
        style.fitted(name + " ★" * row["recommended"], 2.9) for name, row in zip(names, rows, strict=True)
    ]
    step = 0.34 if any("\n" in label for label in labels) else 0.26
    left, height = max(map(style.width_of, labels)) + 0.3, step * len(rows)
    legend = (
        ["Missed cases", "False alarms", "Testing"]
        if scenario.binary
        else ["Loss for cases", "Loss for the healthy", "Testing"]
    )
    some = len(rows) if scenario.is_programme else f"the best {_MOST_BARS}"
    shown = f"{some} of {len(every)}; " if len(every) > len(rows) else ""
    shown += "★ recommended" if scenario.recommends else "none is recommended"
    page = Page(
        f"Strategies by {measure}: {scenario.label} ({shown})",
        height + style.BELOW_AXES,
        legend if scenario.has_losses else [],
    )
    ends = [
        ("▸ " if total > reach * 1.001 else "") + ", ".join([voice.money(row[key]), *scenario.breaches(row)])
        for row, total in zip(rows, totals, strict=True)
    ]
    width = style.WIDTH - left - max(map(style.width_of, ends)) - 0.25
    axes = page.axes(left, 0, width, height)
    edges = np.column_stack([np.zeros(len(rows)), parts.cumsum(axis=1)]).clip(0, reach)
    for j, colour in enumerate((BLUE, ORANGE, GREEN)):
        axes.hlines(range(len(rows)), edges[:, j], edges[:, j + 1], colour, lw=12, capstyle="butt")
    for i, (label, end) in enumerate(zip(labels, ends, strict=True)):
        page.text(left - 0.1, step * (i + 0.5), label, ha="right", va="center")
        page.text(left + width * edges[i, -1] / reach + 0.06, step * (i + 0.5), end, va="center")
    aside = f", above an unavoidable {voice.money(unavoidable)}" if unavoidable else ""
    amount = "Expected loss" if scenario.has_losses else "Testing cost"
    axes.set(xlim=(0, reach), ylim=(len(rows) - 0.5, -0.5), yticks=[], xlabel=f"{amount} {voice.per}{aside}")
    style.number_axis(axes.xaxis, 4)
    said = ", ".join(
        f"{voice.strategy(row['strategy'])} {voice.money(row[key])}"
        + (f" ({', '.join(scenario.breaches(row))})" if row.get("meets_targets") is False else "")
        for row in rows[:4]
    )
    yield page.finish(
        "ranking",
        f"{capital(measure)} per {voice.person}, least first: {said}.",
        [Patch(color=c) for c in (BLUE, ORANGE, GREEN) if scenario.has_losses],
    )


def _bands(gain: Array, alarm: Array) -> tuple[Array, Array]:
    """For each prevalence and strategy, the thresholds between which it has the highest net benefit."""
    lead, extra = gain[:, :, None] - gain[:, None, :], alarm[:, :, None] - alarm[:, None, :]
    with np.errstate(all="ignore"):
        odds = lead / extra
    low = np.where(extra < -1e-14, odds, 0).max(axis=2).clip(0)
    high = np.where(extra > 1e-14, odds, 1e300).min(axis=2).clip(0)
    high = np.where(((np.abs(extra) <= 1e-14) & (lead < -1e-14)).any(axis=2), 0, high)
    return low / (1 + low), high / (1 + high)


def _areas(gain: Array, alarm: Array, thresholds: Array) -> Array:
    """For each strategy, at how many points of the map it has the highest net benefit."""
    odds = thresholds / (1 - thresholds)
    net = gain[:, None] - alarm[:, None] * odds[:, None]  # prevalences × thresholds × strategies
    tied_for_best = net >= net.max(axis=2, keepdims=True) - 1e-13
    winner = tied_for_best.argmax(axis=2)  # of tied strategies the higher ranked comes first
    areas = np.bincount(winner.ravel(), minlength=gain.shape[1])
    areas[0] += 1  # the scenario's own best is shown however small its region is
    return areas


def _fills(names: list[str], areas: Array) -> dict[int, tuple[float, float, float]]:
    """A colour for the best strategy, for those with the largest regions, and for not testing."""
    winners = np.flatnonzero(areas).tolist()
    tested = [i for i in winners if names[i] not in _UNTESTED]
    largest = sorted(tested, key=lambda i: (i != 0, -areas[i]))[:_MOST_REGIONS]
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
    areas = _areas(gain[::2], alarm[::2], up.grid(120))
    winners = np.flatnonzero(areas)
    low, high = _bands(gain[:, winners], alarm[:, winners])
    fills = _fills(scenario.names, areas)
    others = ["Other strategies"] * (len(fills) < len(winners))

    page = Page(
        f"The best strategy by prevalence and threshold: {scenario.label}",
        3.6 + style.BELOW_AXES,
        [*(scenario.shown_names[i] for i in fills), *others, "This scenario"],
    )
    axes = page.axes(1.05, 0.05, 5.6, 3.55)
    for j, i in enumerate(winners):
        best = high[:, j] > low[:, j]
        edge = np.convolve(best, [1, 1, 1], "same") > 0  # one step beyond, so that wedges close to a point
        bottom, top = up.place(np.minimum(low[:, j], high[:, j])), up.place(high[:, j])
        axes.fill_between(
            across.place(grid),
            bottom,
            top,
            edge,
            facecolor=fills.get(int(i), _OTHER),
            edgecolor="white",
            lw=0.4,
        )
    axes.plot(across.place(p), up.place(t), "*", ms=13, color=INK, mec="white", mew=0.8, clip_on=False)
    across.apply(axes.xaxis, "Prevalence")
    up.apply(axes.yaxis, capital(scenario.voice.threshold))
    handles = [
        Patch(facecolor=fill, edgecolor="#999999", lw=0.4)
        for fill in (*fills.values(), *[_OTHER] * len(others))
    ]
    scope = "It ignores the budget. " if scenario.row["budget"] is not None else ""
    if scenario.rows("regions", strategy=ADAPTIVE):
        scope += "Of all decision trees, only the published one (adaptive) is considered here."
    description = (
        f"The star, at a prevalence of {percent(p)} and a threshold of {percent(t)}, lies where "
        f"{scenario.shown_names[0]} is best. {scope}"
    )
    yield page.finish(
        "map",
        description.strip(),
        [*handles, Line2D([], [], marker="*", ms=10, color=INK, ls="")],
    )


def _tint(colour: str, white: float) -> tuple[float, float, float]:
    red, green, blue = (part + (1 - part) * white for part in to_rgb(colour))
    return red, green, blue
