"""The tornado diagram of the one-way sensitivity analysis: the regret under each other assumption."""

from collections import defaultdict
from collections.abc import Iterator

from matplotlib.patches import Patch

from screening.figures import style
from screening.figures.style import GREY, INK, RED, Drawing, Fill, Page
from screening.messages import numbers
from screening.messages.grammar import listed
from screening.report.scenario.view import ScenarioView
from screening.storage.database import Record

_STEP = 0.26  # inches for each assumption
_CHANGES, _HOLDS = Fill(RED, "////"), Fill(style.PALE_BLUE)
# The assumptions that are keys of the settings. Any other is shown as the table has it.
_KEYS_IN_WORDS = {
    "false_negative": "false negative",
    "false_positive": "false positive",
    "true_positive": "true positive",
    "true_negative": "true negative",
    "qaly_gain": "QALY gain",
    "qaly_loss": "QALY loss",
    "willingness_to_pay": "willingness to pay",
}
_LEGEND = {_CHANGES: "Changes the advice", _HOLDS: "The advice loses little or nothing"}


def _by_assumption(rows: list[Record]) -> dict[str, list[Record]]:
    """The rows grouped by assumption, the one with the greatest regret first."""
    found = defaultdict(list)
    for row in sorted(rows, key=lambda row: -row["regret"]):
        found[row["assumption"]].append(row)
    return found


def _bar_label(scenario: ScenarioView, row: Record) -> str:
    amount = next(iter(scenario.breaches(row)), scenario.terminology.money(row["regret"]))
    return f"{row['alternative']}: {amount}"


def regrets(scenario: ScenarioView) -> Iterator[Drawing]:
    rows = scenario.rows("robustness")
    if not rows:
        return
    assumptions = _by_assumption(rows)
    names = [
        style.fitted(_KEYS_IN_WORDS.get(assumption, assumption), 2.2, lines=1) for assumption in assumptions
    ]
    left, height = max(map(style.width_of, names)) + 0.3, _STEP * len(names)
    width = style.WIDTH - left - 0.2
    room_for_text = max(style.width_of(_bar_label(scenario, row)) for row in rows) + 0.15
    longest = max(row["regret"] for row in rows)
    extent = (longest if longest > 0 else 1) * width / max(width - 2 * room_for_text, 0.3)

    title = f"What if an assumption is wrong: {scenario.label}"
    page = Page(title, height + style.BELOW_AXES, list(_LEGEND.values()))
    axes = page.axes(left, 0, width, height)
    spans: dict[Fill, list[tuple[float, float, float]]] = {fill: [] for fill in _LEGEND}
    for place, (name, own) in enumerate(zip(names, assumptions.values(), strict=True)):
        middle = _STEP * (place + 0.5)
        page.text(left - 0.1, middle, name, ha="right", va="center")
        for row in own:
            side, align = (-1, "right") if row["alternative"] == "low" else (1, "left")
            end = side * max(row["regret"], 0)
            changes = row["overturns"] or row.get("meets_targets") is False
            spans[_CHANGES if changes else _HOLDS].append((place, 0, end))
            across = left + width * (1 + end / extent) / 2 + side * 0.06
            colour = INK if end or scenario.breaches(row) else GREY
            page.text(across, middle, _bar_label(scenario, row), ha=align, va="center", color=colour)
    for fill, own_spans in spans.items():
        style.bars(axes, own_spans, 0.32, fill)
    axes.axvline(0, color=GREY, lw=0.8)
    axes.set(xlim=(-extent, extent), ylim=(len(names) - 0.5, -0.5), yticks=[])
    terminology, amount = scenario.terminology, "loss" if scenario.has_losses else "testing cost"
    axes.set_xlabel(f"Regret: {amount} {terminology.per} above the best strategy's")
    axes.spines["left"].set_visible(False)
    style.number_axis(axes.xaxis, 6)
    axes.xaxis.set_major_formatter(lambda value, _: numbers.estimate(abs(round(value, 14)), 4))
    if longest <= 0:
        axes.set_xticks([0])

    worst = [row for row in sorted(rows, key=lambda row: -row["regret"])[:4] if row["regret"] > 0]
    amounts = (
        ", ".join(f"{terminology.money(row['regret'])} with {row['change']}" for row in worst) or "nothing"
    )
    description = f"What the recommended strategy loses per {terminology.person} against the best: {amounts}."
    if missing := [row["change"] for row in rows if row.get("meets_targets") is False]:
        description += f" It would miss the targets with {listed(missing, 4)}."
    yield page.finish("robustness", description, [Patch(**fill.paint()) for fill in _LEGEND])
