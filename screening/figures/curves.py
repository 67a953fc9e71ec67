"""Predictive values against prevalence, and the distribution of missed cases."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from screening.figures import intervals, style
from screening.figures.style import BLUE, COLOURS, DASHES, GREY, LIGHT, Drawing, Page, Scale
from screening.labels import POOLED
from screening.messages import numbers
from screening.messages.numbers import stated_proportion
from screening.stats.accuracy.predictive_values import at
from screening.storage.database import Record
from screening.storage.versions import slug
from screening.storage.views import View

_MOST_PROGRAMMES, _MOST_PANELS = 8, 6


def _posterior_means(view: View) -> dict[tuple[str, str], np.ndarray]:
    """Sensitivity and specificity, by study and test. A pooled test has only its prediction."""
    summary_points = {label for label, model in view.subjects.summaries.items() if model.kind == POOLED}
    means = {}
    for (study, test), cells in intervals.main_estimates(view).items():
        if study not in summary_points and all("posterior" in cell for cell in cells):
            means[study, test] = np.array([cell["posterior"]["estimate"] for cell in cells])
    return means


def predictive_values(view: View) -> Iterator[Drawing]:
    means = _posterior_means(view)
    keys = list(means)
    if not keys:
        return
    title = "Predictive values against prevalence"
    if all(view.is_summary(study) for study, _ in keys):
        title += ", in a new setting"
    if len(keys) > len(COLOURS):
        title += f" (the first {len(COLOURS)})"
    keys = keys[: len(COLOURS)]
    marks = sorted({row["prevalence"] for row in view.tables["scenarios"]})[:8]
    scale = Scale.around(*marks) if marks else Scale(0.001, 0.9, True)
    labels = [intervals.label_of(view, key, keys) for key in keys]
    page = Page(title, 2.5 + style.BELOW_AXES, [*labels, *["A scenario's prevalence"][: len(marks)]])
    grid = scale.grid(100)
    for j, name in enumerate(
        ("Chance of disease after a positive (PPV)", "Chance of health after a negative (NPV)")
    ):
        axes = page.axes(0.8 + 3.45 * j, 0.05, 2.5, 2.45)
        handles: list[Line2D] = []
        for key, colour, dash in zip(keys, COLOURS, DASHES, strict=False):
            se, sp = means[key]
            handles += axes.plot(scale.place(grid), at(grid, se, sp)[j], color=colour, ls=dash, clip_on=False)
        for mark in marks:
            axes.axvline(float(scale.place(mark)), color=GREY, lw=0.8)
        scale.apply(axes.xaxis, "Prevalence", most=4)
        axes.set_ylim(0 if j == 0 else max(axes.get_ylim()[0], 0), 1)
        axes.set_ylabel(name, size=style.SIZE - 0.5)
        style.percent_axis(axes.yaxis)
        axes.grid()
    example = marks[0] if marks else 0.01
    ppv, npv, _ = at(example, *means[keys[0]])
    description = (
        "A positive result means more, and a negative one less, as the condition grows common. "
        f"At a prevalence of {numbers.proportion(example)}, {labels[0]} has a PPV of "
        f"{numbers.proportion(float(ppv))} and an NPV of {numbers.proportion(float(npv))}."
    )
    yield page.finish(
        "predictive-values", description, [*handles, *[Line2D([], [], color=GREY, lw=0.8)][: len(marks)]]
    )


def missed_cases(view: View) -> Iterator[Drawing]:
    programmes: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for row in view.tables["missed_cases"]:
        if view.rows("missed_distribution", **_keys(row)):
            programmes[row["population"], row["test"]].append(row)
        if len(programmes) > _MOST_PROGRAMMES:
            programmes.popitem()
            break
    populations = {population for population, _ in programmes}
    for (population, test), rows in programmes.items():
        several = sum(key[0] == population for key in programmes) > 1
        name = ", ".join([population, *[test] * several])
        is_named = len(populations) > 1 or not view.is_unnamed(population)
        subject = [view.shown(population)] * is_named + [test] * several
        title = f"Cases missed: {', '.join(subject)}" if subject else "Cases missed"
        if len(rows) > _MOST_PANELS:
            title += f" (the first {_MOST_PANELS}; the table has all)"
        yield _missed(view, name, title, rows[:_MOST_PANELS])


def _keys(row: Record) -> Record:
    return {key: row[key] for key in ("population", "test", "round", "sensitivity")}


def _missed(view: View, name: str, title: str, rows: list[Record]) -> Drawing:
    columns = min(len(rows), 2)
    width, step = (style.WIDTH - 0.15) / columns - 0.85, 2.6
    legend = [f"Within the {stated_proportion(view.level)} interval", "Outside it"]
    page = Page(title, step * -(-len(rows) // columns), legend)
    described = []
    for i, row in enumerate(rows):
        left, top = 0.8 + (i % columns) * (width + 0.85), step * (i // columns)
        axes = page.axes(left, top + 0.25, width, step - 0.25 - style.BELOW_AXES)
        bins = view.rows("missed_distribution", **_keys(row))
        start, end, heights = (
            np.array([one[key] for one in bins]) for key in ("start", "end", "probability")
        )
        inside = (end >= (row["lower"] or 0)) & (start <= (row["upper"] or 0))
        axes.bar((start + end) / 2, heights, (end - start + 1) * 0.88, color=np.where(inside, BLUE, LIGHT))
        axes.set(xlabel="Cases missed", ylabel="Probability")
        style.number_axis(axes.xaxis)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        style.percent_axis(axes.yaxis, 4)
        heading = f"Round {row['round']}, sensitivity {numbers.proportion(row['sensitivity'])}"
        page.text(left, top + 0.15, f"{heading}: mean {numbers.estimate(row['mean'], 2)}")
        described.append(
            f"{heading}: {numbers.estimate(row['mean'], 2)} missed on average, and at least one with "
            f"probability {numbers.proportion(row['p_at_least_1'])}."
        )
    return page.finish(
        f"missed-cases-{slug(name)}", " ".join(described), [Patch(color=BLUE), Patch(color=LIGHT)]
    )
