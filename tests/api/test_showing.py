"""Results as text, as HTML and as figures."""

import ast
import inspect
import io
import json
from contextlib import chdir

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from pytest import approx

import screening

HOSTILE = "<b>$1 & $2</b>"
DECISION = {"accuracies": {HOSTILE: (0.9, 0.8)}, "prevalence": 0.1}
DECISION["losses"] = {"false_negative": 9, "false_positive": 1}


def named(values):
    return pd.Series(values, [HOSTILE, *range(1, len(values))])


@pytest.fixture(scope="module")
def results():
    many = named(np.arange(1, 1001))
    return [
        screening.accuracy(tp=56, fp=0, fn=14, tn=461),
        screening.accuracy(tp=many, fp=49, fn=14, tn=461),
        screening.accuracy(tp=named([1, 0]), fp=49, fn=0, tn=461).lr_positive,
        screening.predictive_values(prevalence=many / 1001, sensitivity=0.9, specificity=(90, 100)),
        screening.prevalence(positive=50, tested=300, sensitivity=0.9, specificity=(90, 100)),
        screening.missed_cases(tested=500, confirmed=named([20, 5]), sensitivity=0.7),
        screening.missed_cases(tested=500, positive=40, confirmed=20, sensitivity=0.7),
        screening.rules(**DECISION),
        screening.ranking(**DECISION),
    ]


def test_every_result_prints_short_and_keeps_names_as_text(results):
    for result in results:
        text, html = repr(result), result._repr_html_()
        assert len(text.splitlines()) <= 16 and max(map(len, text.splitlines())) <= 110, text
        assert "<table>" in html and HOSTILE not in html and (HOSTILE in text) == ("&lt;b&gt;$1" in html)


def test_every_result_has_rows_and_a_figure_and_leaves_matplotlib_alone(results):
    before = dict(mpl.rcParams.copy())
    for result in results:
        assert len(result.to_frame()) and "dataset" not in result.to_frame()
        result.plot().savefig(io.BytesIO(), format="svg")
    assert dict(mpl.rcParams.copy()) == before


def test_a_note_is_printed_with_what_it_concerns(results):
    assert "lr_positive, diagnostic_odds_ratio: A zero cell" in repr(results[0])
    assert "1 of 2: No results from diseased people." in repr(results[2])


def test_the_figures_plot_the_results_own_numbers(results):
    accuracy, curves = results[0], results[3]
    for axes, measure in zip(accuracy.plot().axes, (accuracy.sensitivity, accuracy.specificity), strict=True):
        both = measure.posterior, measure.classical
        assert list(axes.lines[0].get_xdata()) == [one.estimate for one in both]
        limits = [list(segment[:, 0]) for segment in axes.collections[0].get_segments()]
        assert limits == [[one.lower, one.upper] for one in both]
    assert curves.plot().axes[0].lines[1].get_ydata() == approx(curves.npv.posterior.estimate)


@pytest.mark.parametrize("name", [name for name in screening.__all__ if name.islower()])
def test_a_docstring_has_its_parts_and_names_every_argument(name):
    function = getattr(screening, name)
    parts = ["Parameters", "Returns", "Examples"] + ["Notes", "References"] * (
        name not in ("analyse", "load")
    )
    assert all(f"{part}\n    ---" in function.__doc__ for part in parts)
    parameters = function.__doc__.split("Parameters")[1].split("Returns")[0]
    assert all(argument in parameters for argument in inspect.signature(function).parameters)


def test_the_notebook_is_stored_without_outputs_and_runs(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    cells = json.loads((ROOT / "docs/notebook.ipynb").read_text())["cells"]
    names, pictures = {}, 0
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        assert not cell["outputs"] and cell["execution_count"] is None
        *steps, last = ast.parse("".join(cell["source"])).body
        is_shown = isinstance(last, ast.Expr)
        with chdir(tmp_path):
            exec("\n".join(map(ast.unparse, steps if is_shown else [*steps, last])), names)
            shown = eval(ast.unparse(last), names) if is_shown else None
        assert repr(shown)
        pictures += hasattr(shown, "_repr_png_") and shown._repr_png_().startswith(b"\x89PNG")
    assert pictures == 3 and list(tmp_path.glob("*/report.html"))
