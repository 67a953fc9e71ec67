"""A name that is long, or looks like a label, changes nothing in a figure but that name."""

from dataclasses import replace

import pytest
from figures.reading_off import texts
from matplotlib.patches import Rectangle
from report import worked
from report.worked import scenario, view

from screening.figures import (
    abbreviations,
    gallery,
    intervals,
    strategies,
)


def plotted(dataset):
    """Each figure's lines and the colours of its boxes."""
    found = []
    for drawing in gallery.draw_all(view(dataset)):
        for axes in drawing.figure.axes:
            found += [line.get_xydata().astype(str).tolist() for line in axes.lines]
        found += [box.get_edgecolor() for box in drawing.figure.artists if isinstance(box, Rectangle)]
    return found


TWINS = [(dataset, plain) for dataset, plain, _ in worked.RENAMED] + [("actions-adaptive", "actions")]


@pytest.mark.parametrize(("dataset", "plain"), TWINS)
def test_renaming_moves_nothing(dataset, plain):
    assert plotted(dataset) == plotted(plain)


def test_a_study_called_pooled_sera_keeps_its_figure():
    assert [drawing.name for drawing in gallery.draw_all(view("one-sera"))] == [
        "accuracy",
        "predictive-values",
    ]


def test_long_names_are_cut_and_the_rule_survives():
    (drawing,) = strategies.ranking(scenario("pair-long"))
    shown = " ".join(texts(drawing))
    assert "Immunochromato… AND Chemiluminesce… ★" in shown
    assert "Chemiluminesce… OR Immunochromato…" in shown
    assert "Immunochromato… OR Chemiluminesce… (simultaneous)" in shown
    (drawing,) = intervals.accuracy(view("pair-long"))
    assert "Immunochromato… AND Chemiluminesce…" in " ".join(texts(drawing))


def test_a_version_without_the_table_of_strategies_keeps_their_labels_whole():
    own = scenario("pair-long")
    older = replace(own, view=replace(own.view, tables=own.view.tables | {"strategies": []}))
    label = own.row["strategy"]
    assert abbreviations.abridged(older, [label]) == [label] != abbreviations.abridged(own, [label])
