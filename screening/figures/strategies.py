"""The ranking as stacked costs, and the map of the best strategy."""

from collections.abc import Iterator

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from screening.figures import style
from screening.figures.style import BLUE, GREEN, INK, ORANGE, PINK, RED, SKY, YELLOW, Drawing, Page, Scale
from screening.report.numbers import percent, significant
from screening.report.scenario import ScenarioView
from screening.stats.distributions.beta import Array

_MOST_BARS, _MOST_REGIONS = 12, 14
_FILLS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW)
_OTHER = to_rgb("#555555")
_UNTESTED = {"treat none": "#f4f4f4", "treat all": "#b9b9b9"}


def _abridged(scenario: ScenarioView, names: list[str]) -> list[str]:
    """If some strategy is too long to show, long tests are cut short, so that its AND and OR survive."""
    tests = sorted(
        {row["item"] for row in scenario.rows("cost_terms") if row["kind"] != "simultaneous price"}
    )
    if max(map(style.width_of, names)) > 5:
        for short in ([f"{test[:14]}…" for test in tests], [f"{test[:7]}…{test[-7:]}" for test in tests]):
            if len(set(short)) == len(tests):
                for test, own in sorted(zip(tests, short, strict=True), key=lambda pair: -len(pair[0])):
                    names = [name.replace(test, own) for name in names] if len(test) > 16 else names
                break
    return names


def ranking(scenario: ScenarioView) -> Iterator[Drawing]:
    every, p = scenario.ranking, scenario.row["prevalence"]
    rows = [row for place, row in enumerate(every) if place < _MOST_BARS or row["recommended"]]
    terms = {term["strategy"]: term for term in scenario.rows("loss_terms")}
    # What even the right action loses is the same for every strategy, and may be negative; it is set aside.
    floor = [
        min(action[key] for action in scenario.rows("actions")) for key in ("loss_diseased", "loss_healthy")
    ]
    parts = np.array(
        [
            (
                p * (term["loss_diseased"] - floor[0]),
                (1 - p) * (term["loss_healthy"] - floor[1]),
                row["testing_cost"],
            )
            for row in rows
            for term in [terms[row["strategy"]]]
        ]
    ).clip(0)
    totals, unavoidable = parts.sum(axis=1), p * floor[0] + (1 - p) * floor[1]
    reach = min(totals.max(), 3 * np.median(totals)) or totals.max() or 1

    names = _abridged(scenario, [row["strategy"] for row in rows])
    labels = [
        style.fitted(name + " ★" * row["recommended"], 2.9) for name, row in zip(names, rows, strict=True)
    ]
    step = 0.34 if any("\n" in label for label in labels) else 0.26
    left, height = max(map(style.width_of, labels)) + 0.3, step * len(rows)
    binary = scenario.row["threshold"] is not None
    legend = (
        ["Missed cases", "False alarms", "Testing"]
        if binary
        else ["Loss for cases", "Loss for the healthy", "Testing"]
    )
    shown = f"the best {_MOST_BARS} of {len(every)}; " if len(every) > len(rows) else ""
    page = Page(
        f"Strategies by total loss: {scenario.label} ({shown}★ recommended)",
        height + style.BELOW_AXES,
        legend,
    )
    ends = [
        ("▸ " if total > reach * 1.001 else "")
        + significant(row["total_loss"])
        + ("" if row["within_budget"] else ", over budget")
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
    aside = f", above an unavoidable {significant(unavoidable)}" if unavoidable else ""
    axes.set(
        xlim=(0, reach), ylim=(len(rows) - 0.5, -0.5), yticks=[], xlabel=f"Expected loss per person{aside}"
    )
    style.number_axis(axes.xaxis, 4)
    said = ", ".join(f"{row['strategy']} {significant(row['total_loss'])}" for row in rows[:4])
    yield page.finish(
        "ranking",
        f"Total loss per person, least first: {said}.",
        [Patch(color=c) for c in (BLUE, ORANGE, GREEN)],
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


def strategy_map(scenario: ScenarioView) -> Iterator[Drawing]:
    p, t = scenario.row["prevalence"], scenario.row["threshold"]
    if t is None:
        return
    across, up = Scale.around(p), Scale.around(t)
    grid, thresholds = across.grid(240), up.grid(120)
    gain, alarm = scenario.net_benefit_lines(grid)
    net = gain[::2, None] - alarm[::2, None] * (thresholds / (1 - thresholds))[:, None]
    # Of tied strategies the higher ranked comes first, and wins.
    areas = np.bincount(
        (net >= net.max(axis=2, keepdims=True) - 1e-13).argmax(axis=2).ravel(), minlength=len(scenario.names)
    )
    areas[0] += 1
    winners = np.flatnonzero(areas)
    low, high = _bands(gain[:, winners], alarm[:, winners])
    tested = [i for i in winners if scenario.names[i] not in _UNTESTED]
    named = sorted(sorted(tested, key=lambda i: (i != 0, -areas[i]))[:_MOST_REGIONS])
    fills = {
        i: _tint(_FILLS[n % len(_FILLS)], 0.15 if n < len(_FILLS) else 0.65) for n, i in enumerate(named)
    }
    fills |= {i: to_rgb(_UNTESTED[scenario.names[i]]) for i in winners if i not in tested}
    others = ["Other strategies"] * (len(named) < len(tested))

    page = Page(
        f"The best strategy by prevalence and threshold: {scenario.label}",
        3.6 + style.BELOW_AXES,
        [*(scenario.names[i] for i in fills), *others, "This scenario"],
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
            facecolor=fills.get(i, _OTHER),
            edgecolor="white",
            lw=0.4,
        )
    axes.plot(across.place(p), up.place(t), "*", ms=13, color=INK, mec="white", mew=0.8, clip_on=False)
    across.apply(axes.xaxis, "Prevalence")
    up.apply(axes.yaxis, "Treatment threshold")
    handles = [
        Patch(facecolor=fill, edgecolor="#999999", lw=0.4)
        for fill in (*fills.values(), *[_OTHER] * len(others))
    ]
    scope = "It ignores the budget. " if scenario.row["budget"] is not None else ""
    if scenario.rows("regions", strategy="adaptive"):
        scope += "Of all decision trees, only the published one (adaptive) is considered here."
    description = (
        f"The star, at a prevalence of {percent(p)} and a threshold of {percent(t)}, lies where "
        f"{scenario.names[0]} is best. {scope}"
    )
    yield page.finish(
        "map",
        description.strip(),
        [*handles, Line2D([], [], marker="*", ms=10, color=INK, ls="")],
    )


def _tint(colour: str, white: float) -> tuple[float, float, float]:
    red, green, blue = (part + (1 - part) * white for part in to_rgb(colour))
    return red, green, blue
