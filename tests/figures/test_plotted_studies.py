"""What forest plots and figures in ROC space plot, against numbers worked out from the counts."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from figures.guard import shows
from figures.reading_off import legend, lines_of, texts
from pytest import approx
from report import worked
from report.worked import clopper_pearson, says, view
from scipy import special, stats

import screening
from screening.figures import (
    forest,
    intervals,
    roc,
)


@shows(forest.forests)
def test_forests():
    (drawing,) = forest.forests(view("studies"))
    lines = lines_of(drawing)
    assert texts(drawing)[:6] == ["The studies of T", "Study", "TP", "FP", "FN", "TN"]
    for i, ((words, drawn), (tp, fp, fn, tn)) in enumerate(zip(lines, worked.STUDIES, strict=False)):
        assert words[:5] == [f"S{i}", *map(str, (tp, fp, fn, tn))]
        assert drawn == approx(np.array([clopper_pearson(tp, fn), clopper_pearson(tn, fp)]))
    assert lines[0][0][5] == "0.86 (0.80 to 0.91)"
    summaries = {"Pooled": "pooled", "A new setting": "predicted"}
    for (words, drawn), (label, method) in zip(
        lines[5:], product(summaries, ("posterior", "classical")), strict=True
    ):
        assert words[0] == f"{label}, {method}" and len(words) == 3
        for values, measure in zip(drawn, intervals.MEASURES, strict=True):
            (row,) = view("studies").rows("accuracy", study=summaries[label], method=method, measure=measure)
            assert values == approx([row["estimate"], row["lower"], row["upper"]])
    for words, drawn in lines:
        for text, values in zip(words[-2:], drawn, strict=True):
            says(text, "# (# to #)", *values)
    assert [len(axes.patches) for axes in drawing.figure.axes] == [2, 2]


def test_a_forest_holds_its_own_stratum():
    _, south = forest.forests(view("strata"))
    assert [words[:2] for words, _ in lines_of(south)[:-4]] == [
        ["R0 / site=south", "55"],
        ["R1 / site=south", "63"],
    ]


@shows(roc.summaries)
def test_summary_roc():
    (drawing,) = roc.summaries(view("studies"))
    _, studies, point, *rings = (line.get_xydata() for line in drawing.figure.axes[0].lines)
    tp, fp, fn, tn = np.transpose(worked.STUDIES)
    observed = np.column_stack([fp / (fp + tn), tp / (tp + fn)])
    assert studies == approx(observed)
    assert point[0] == approx([fp.sum() / (fp + tn).sum(), tp.sum() / (tp + fn).sum()], abs=0.015)
    (fit,) = view("studies").rows("pooling", method="posterior")
    within = np.diag([fit["se_sensitivity"], fit["se_specificity"]]) ** 2 + fit["covariance"] * (
        1 - np.eye(2)
    )
    spread = np.diag([fit["sd_sensitivity"], fit["sd_specificity"]])
    between = spread @ [[1, fit["correlation"]], [fit["correlation"], 1]] @ spread
    for ring, covariance in zip(rings, (within, within + between), strict=True):
        away = special.logit([ring[:, 1], 1 - ring[:, 0]]).T - [
            fit["mean_sensitivity"],
            fit["mean_specificity"],
        ]
        assert (away @ np.linalg.inv(covariance) * away).sum(axis=1) == approx(stats.chi2.ppf(0.95, 2))
    shown = [float(word[:-1]) / 100 for word in drawing.description.split() if word.endswith("%")]
    assert shown == approx([point[0, 1], 1 - point[0, 0]], abs=0.005)


def test_a_summary_roc_from_a_cut_table_says_how_many_studies_it_shows():
    whole = view("studies")
    kept = [row for row in whole.tables["accuracy"] if row["study"] not in ("S3", "S4")]
    (drawing,) = roc.summaries(replace(whole, tables=whole.tables | {"accuracy": kept}))
    assert drawing.title.endswith("5 studies (3 drawn; the table has all)")


def test_a_skewed_posterior_gets_its_limits_and_no_ellipse():
    studies = pd.DataFrame({"study": ["a", "b"], "tp": [80, 10], "fp": [20, 9], "fn": 0, "tn": [200, 90]})
    results = screening.analyse(studies)
    rows = results["accuracy"].query("measure == 'sensitivity' and method == 'posterior'").set_index("study")
    *_, pooled, predicted = results.plot("summary-roc").axes[0].lines
    assert [min(pooled.get_ydata()), min(predicted.get_ydata())] == list(rows.lower[["pooled", "predicted"]])


@shows(roc.curves)
def test_roc_curve():
    (drawing,) = roc.curves(view("graded"))
    points = sorted(drawing.figure.axes[0].lines[1].get_xydata().tolist())
    assert np.array(points) == approx(np.array([(0, 0), (0.1, 30 / 40), (0.4, 38 / 40), (1, 1)]))
    cases, healthy = (np.repeat([0, 1, 2], counts) for counts in worked.GRADES)
    says(*legend(drawing), "G: area #", stats.mannwhitneyu(cases, healthy).statistic / 4000)


def test_roc_curve_marks_its_cutoffs():
    (drawing,) = roc.curves(view("marker"))
    (axes,) = drawing.figure.axes
    (diamonds,) = [line.get_xydata() for line in axes.lines if line.get_marker() == "D"]
    assert diamonds == approx(np.array([(1 / 4, 1), (0, 2 / 4)]))
    assert np.array([number.xy for number in axes.texts]) == approx(diamonds)
    assert legend(drawing)[-1] == f"{axes.texts[-1].get_text()}. M >= 6.5"
