"""Figures in ROC space: observed curves, and the summary of several studies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy import special

from screening.figures import intervals, numbering, style
from screening.figures.style import BLUE, COLOURS, DASHES, INK, LIGHT, RED, Drawing, Page
from screening.labels import PREDICTED, within
from screening.messages import numbers
from screening.messages.grammar import counted, listed
from screening.messages.numbers import stated_proportion
from screening.stats.distributions.beta import z_score
from screening.storage.database import Record
from screening.storage.versions import slug
from screening.storage.views import View

_SIDE, _MOST_NUMBERED = 3.5, 10
_SKEW = 0.15  # of a margin: how far a limit may lie from where an ellipse would put it


def space(title: str, legend: Sequence[str]) -> tuple[Page, Axes]:
    page = Page(title, _SIDE + 0.05 + style.BELOW_AXES, legend)
    axes = page.axes((style.WIDTH - _SIDE) / 2 + 0.2, 0.05, _SIDE, _SIDE)
    axes.plot([0, 1], [0, 1], color=LIGHT, lw=0.8)
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel="False-positive rate (1 − specificity)", ylabel="Sensitivity")
    style.percent_axis(axes.xaxis)
    style.percent_axis(axes.yaxis)
    return page, axes


def curves(view: View) -> Iterator[Drawing]:
    points = defaultdict(list)
    for row in view.tables["roc"]:
        points[row["study"], row["test"]].append((1 - row["specificity"], row["sensitivity"]))
    if not (keys := list(points)[: len(COLOURS)]):
        return
    areas = {
        (row["study"], row["test"]): row["estimate"]
        for row in view.rows("accuracy", measure="auc", method="classical")
    }
    labels = [
        f"{intervals.label_of(view, key, keys)}: area {numbers.estimate(areas.get(key), 4)}" for key in keys
    ]
    cut_offs = [(key, test, place) for key in keys for test, place in _cut_offs(view, *key)]
    marked = [(study, test) for (study, _), test, _ in cut_offs]
    numbered = [
        f"{n}. {_cut_off_label(view, key, marked)}" for n, key in enumerate(marked[:_MOST_NUMBERED], 1)
    ]
    title = "ROC curves" + (f" (the first {len(keys)})" if len(points) > len(keys) else "")
    page, axes = space(title, [*labels, *["A cut-off, as observed"] * bool(marked), *numbered])
    handles: list[Artist] = [
        axes.plot(
            *np.array(points[key]).T,
            color=colour,
            ls=dash,
            marker="o" * (len(points[key]) < 20),
            ms=3,
            clip_on=False,
        )[0]
        for key, colour, dash in zip(keys, COLOURS, DASHES, strict=False)
    ]
    description = f"Sensitivity against false positives at each cut-off. {'; '.join(labels)}."
    if marked:
        places = np.array([place for *_, place in cut_offs])
        handles += axes.plot(*places.T, "D", ms=6, color=INK, mec="white", clip_on=False)
        numbering.number(axes, places[:_MOST_NUMBERED], side=-1)
        handles += [Line2D([], [], ls="") for _ in numbered]
        description += f" Diamonds mark {listed(dict.fromkeys(test for _, test in marked))}, as observed."
    yield page.finish("roc", description, handles)


def _cut_off_label(view: View, key: tuple[str, str], keys: list[tuple[str, str]]) -> str:
    study, test = key
    return test if all(other == study for other, _ in keys) else f"{test}, {view.shown(study)}"


def _cut_offs(view: View, study: str, marker: str) -> Iterator[tuple[str, tuple[float, float]]]:
    """The tests that a measured marker gives, each with its observed place."""
    if all(row.get("cutoff") is None for row in view.rows("roc", study=study, test=marker)):
        return
    for test in [test for test, its in view.subjects.markers.items() if its == marker]:
        own = view.rows("accuracy", study=study, test=test, method="classical")
        observed = {row["measure"]: row["estimate"] for row in own}
        sensitivity, specificity = observed.get("sensitivity"), observed.get("specificity")
        if sensitivity is not None and specificity is not None:
            yield test, (1 - specificity, sensitivity)


def _region(fit: Record, level: float, new_setting: bool) -> np.ndarray:
    """An ellipse on the logit scale, as false-positive rates and sensitivities."""
    covariance = np.array(
        [[fit["se_sensitivity"] ** 2, fit["covariance"]], [fit["covariance"], fit["se_specificity"] ** 2]]
    )
    if new_setting:
        sd, r = np.array([fit["sd_sensitivity"], fit["sd_specificity"]]), fit["correlation"] or 0
        covariance += np.outer(sd, sd) * [[1, r], [r, 1]]
    sizes, directions = np.linalg.eigh(covariance)
    angle = np.linspace(0, 2 * np.pi, 121)
    chi_square = -2 * np.log(1 - level)  # the quantile with two degrees of freedom
    ring = (directions * np.sqrt(chi_square * sizes.clip(0))) @ [np.cos(angle), np.sin(angle)]
    logit_sensitivity = fit["mean_sensitivity"] + ring[0]
    logit_specificity = fit["mean_specificity"] + ring[1]
    sensitivity = 1 / (1 + np.exp(-logit_sensitivity))
    false_positive_rate = 1 / (1 + np.exp(logit_specificity))
    return np.array([false_positive_rate, sensitivity])


def _is_nearly_normal(fit: Record, sensitivity: Record, specificity: Record, level: float) -> bool:
    """Whether an ellipse agrees with the published limits. It does not where no study saw an error."""
    for measure, row in (("sensitivity", sensitivity), ("specificity", specificity)):
        margin = z_score(level) * fit[f"se_{measure}"]
        normal = fit[f"mean_{measure}"] + np.array([-margin, margin])
        published = special.logit(np.array([row["lower"], row["upper"]], float))
        if not np.abs(normal - published).max() <= _SKEW * margin:
            return False
    return True


def _box(sensitivity: Record, specificity: Record) -> np.ndarray:
    """The rectangle around the two intervals, as false-positive rates and sensitivities."""
    left, right = 1 - np.array([specificity["upper"], specificity["lower"]], float)
    bottom, top = np.array([sensitivity["lower"], sensitivity["upper"]], float)
    return np.array([[left, right, right, left, left], [bottom, bottom, top, top, bottom]])


def summaries(view: View) -> Iterator[Drawing]:
    level = stated_proportion(view.level)
    fits = intervals.pooled_tests(view)
    cells = intervals.accuracy_cells(view) if fits else {}
    for fit in fits:
        stratum = view.stratum_of(fit["study"])
        studies = {
            study: own
            for (study, test), own in cells.items()
            if test == fit["test"] and view.stratum_of(study) == stratum
        }
        subject = within(view.test_called(fit["test"]), stratum)
        se, sp = (cell["posterior"] for cell in studies[fit["study"]])
        if _is_nearly_normal(fit, se, sp, view.level):
            shape, outlines = "region", [_region(fit, view.level, new) for new in (False, True)]
        else:
            predicted = [cell["posterior"] for cell in studies[within(PREDICTED, stratum)]]
            shape, outlines = "limits", [_box(se, sp), _box(*predicted)]
        legend = [
            "A study",
            "The summary point",
            f"Its {level} {shape}",
            f"The {level} {shape} for a new setting",
        ]
        observed = [
            (1 - sp["classical"]["estimate"], se["classical"]["estimate"])
            for study, (se, sp) in studies.items()
            if "classical" in se and "classical" in sp and not view.is_summary(study)
        ]
        title = f"Summary ROC: {subject}, {counted(fit['studies'], 'study', 'studies')}"
        if len(view.tables["accuracy"]) < view.lengths["accuracy"] and len(observed) < fit["studies"]:
            title += f" ({numbers.count(len(observed))} drawn; the table has all)"
        page, axes = space(title, legend)
        handles: list[Artist] = [
            *axes.plot(
                *np.reshape(observed, (-1, 2)).T, "o", mfc="none", color=BLUE, ms=4.5, mew=0.7, clip_on=False
            ),
            *axes.plot(
                1 - sp["estimate"], se["estimate"], "D", color=RED, ms=7, mec="white", zorder=3, clip_on=False
            ),
            *axes.plot(*outlines[0], color=RED, lw=1.2),
            *axes.plot(*outlines[1], color=RED, lw=1, ls="--"),
        ]
        widest = max(np.max(line.get_xdata(), initial=0) for line in axes.lines[1:])
        if widest < 0.1:  # or a very specific test would lie on the axis
            axes.set_xlim(0, 1.2 * widest)
        described = [
            numbers.proportion.interval(row["estimate"], row["lower"], row["upper"]) for row in (se, sp)
        ]
        description = (
            f"The summary point has a sensitivity of {described[0]} and a specificity of {described[1]}."
        )
        yield page.finish(f"summary-roc-{slug(intervals.pooled_label(view, fit))}", description, handles)
