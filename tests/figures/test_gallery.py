"""Figures as a notebook gets them: by kind, one at a time, and beside the user's own settings."""

import io

import matplotlib as mpl
import pytest
from figures import guard
from report.worked import view

from screening.figures import gallery, style

THEIRS = {
    "font.size": 20,
    "font.family": "serif",
    "xtick.color": "red",
    "grid.color": "red",
    "axes.grid": True,
}


def test_every_figure_has_a_test_of_its_numbers():
    assert {*gallery.OF_A_DATASET.values(), *gallery.OF_A_SCENARIO.values()} == guard.figures_with_a_test()


def test_each_file_name_starts_with_its_kind():
    drawings = list(gallery.draw_all(view("pair"), ["map", "tree", "accuracy", "forest"]))
    assert [(one.kind, one.name) for one in drawings] == [
        ("map", "map-clinic"),
        ("tree", "tree-clinic"),
        ("accuracy", "accuracy"),
    ]


def test_only_what_is_asked_for_is_drawn(monkeypatch):
    monkeypatch.setitem(gallery.OF_A_SCENARIO, "map", lambda _: pytest.fail("drawn"))
    assert next(gallery.draw_all(view("pair"))).kind == "ranking"
    assert [one.kind for one in gallery.draw_all(view("pair"), "accuracy")] == ["accuracy"]
    with pytest.raises(ValueError, match=r"no figure of the kind 'pie'\. The kinds are accuracy, forest"):
        gallery.draw_all(view("pair"), ["pie"])


def shown():
    drawings = gallery.draw_all(view("pair"), ["map"])
    before = dict(dict.items(mpl.rcParams))
    figure, file = next(drawings).figure, io.BytesIO()
    assert dict(dict.items(mpl.rcParams)) == before
    figure.savefig(file, format="png", dpi=40, bbox_inches="tight")
    saved = style.save(figure, "svg")
    assert dict(dict.items(mpl.rcParams)) == before
    return file.getvalue(), saved


def test_a_users_settings_neither_change_nor_show_in_a_figure():
    ours = shown()
    with mpl.rc_context(THEIRS | {"svg.fonttype": "path", "savefig.bbox": "tight"}):
        assert shown() == ours
