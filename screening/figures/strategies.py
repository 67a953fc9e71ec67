"""The ranking as stacked costs."""

from collections.abc import Iterator

import numpy as np
from matplotlib.patches import Patch

from screening.figures import style
from screening.figures.abbreviations import abridged
from screening.figures.style import BLUE, GREEN, Drawing, Fill, Page
from screening.messages import numbers
from screening.messages.grammar import capital
from screening.report.scenario.view import ScenarioView
from screening.stats.distributions.beta import Array
from screening.storage.database import Record

_MOST_BARS = 12
_FILLS = (Fill(BLUE), Fill(style.PALE_ORANGE), Fill(GREEN, "////"))  # of the three parts


def _parts(scenario: ScenarioView, rows: list[Record]) -> tuple[Array, float]:
    """The bars, as strategies × (loss for cases, loss for the healthy, testing); and the unavoidable loss.

    The loss under the right action is the same for every strategy, and may be negative.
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
    return np.array(parts).clip(0), scenario.unavoidable_loss


def ranking(scenario: ScenarioView) -> Iterator[Drawing]:
    every, rows, terminology = scenario.ranking, scenario.shortlist(_MOST_BARS), scenario.terminology
    measure, key = ("total loss", "total_loss") if scenario.has_losses else ("testing cost", "testing_cost")
    parts, unavoidable = _parts(scenario, rows)
    totals = parts.sum(axis=1)
    extent = min(totals.max(), 3 * np.median(totals)) or totals.max() or 1

    names = abridged(scenario, [row["strategy"] for row in rows])
    labels = [
        style.fitted(name, 2.9) + " ★" * row["recommended"] for name, row in zip(names, rows, strict=True)
    ]
    step = 0.34 if any("\n" in label for label in labels) else 0.26
    left, height = max(map(style.width_of, labels)) + 0.3, step * len(rows)
    legend = (
        ["Missed cases", "False alarms", "Testing"]
        if scenario.binary
        else ["Loss for cases", "Loss for the healthy", "Testing"]
    )
    some = len(rows) if scenario.is_programme else f"the best {_MOST_BARS}"
    shown = f"{some} of {numbers.count(len(every))}; " if len(every) > len(rows) else ""
    shown += "★ recommended" if scenario.recommends else "none is recommended"
    page = Page(
        f"Strategies by {measure}: {scenario.label} ({shown})",
        height + style.BELOW_AXES,
        legend if scenario.has_losses else [],
    )
    ends = [
        ("▸ " if total > extent * 1.001 else "")
        + ", ".join([terminology.money(row[key]), *scenario.breaches(row)])
        for row, total in zip(rows, totals, strict=True)
    ]
    width = style.WIDTH - left - max(map(style.width_of, ends)) - 0.25
    axes = page.axes(left, 0, width, height)
    edges = np.column_stack([np.zeros(len(rows)), parts.cumsum(axis=1)]).clip(0, extent)
    for j, fill in enumerate(_FILLS if scenario.has_losses else [Fill(GREEN)] * len(_FILLS)):
        style.bars(axes, [(i, own[j], own[j + 1]) for i, own in enumerate(edges)], 0.083 / step, fill)
    for i, (label, end) in enumerate(zip(labels, ends, strict=True)):
        page.text(left - 0.1, step * (i + 0.5), label, ha="right", va="center")
        page.text(left + width * edges[i, -1] / extent + 0.06, step * (i + 0.5), end, va="center")
    aside = f", above an unavoidable {terminology.money(unavoidable)}" if unavoidable else ""
    amount = "Expected loss" if scenario.has_losses else "Testing cost"
    axes.set(
        xlim=(0, extent), ylim=(len(rows) - 0.5, -0.5), yticks=[], xlabel=f"{amount} {terminology.per}{aside}"
    )
    style.number_axis(axes.xaxis, 4)
    described = ", ".join(
        f"{terminology.strategy(row['strategy'])} {terminology.money(row[key])}"
        + (f" ({', '.join(scenario.breaches(row))})" if row.get("meets_targets") is False else "")
        for row in rows[:4]
    )
    yield page.finish(
        "ranking",
        f"{capital(measure)} per {terminology.person}, least first: {described}.",
        [Patch(**fill.paint()) for fill in _FILLS if scenario.has_losses],
    )
