"""What a result prints, and which figure is picked, from small tables made by hand."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from diagnostics import refused
from helpers import limits

import screening
from screening.api import rendering, summaries
from screening.api.arguments import Elements
from screening.api.display import Display
from screening.api.results import Estimate, Interval, Prevalence
from screening.messages import library, numbers
from screening.storage.versions import Manifest, Summary


@pytest.mark.parametrize(
    "measure", ["estimate", "lr_positive", "lr_negative", "diagnostic_odds_ratio", "youden", "mean", "ppv"]
)
def test_only_a_proportion_is_printed_as_a_percentage(measure):
    assert ("%" in summaries.limits(measure, 0.5, 0.25, 0.75)) == (measure == "ppv")


@pytest.mark.parametrize(("size", "names"), [(8, "01234567"), (9, "01234…78")])
def test_a_long_array_shows_its_first_and_last_elements(size, names):
    values = np.arange(size) + 1.0
    shown = summaries.many_elements("T", Elements((size,)), {"mean": (values, values, values + 1)}, [])
    assert "".join(row[0] for row in shown.rows) == names
    assert shown.rows[-1][1] == numbers.estimate.interval(size, size, size + 1)


@pytest.mark.parametrize(("last", "more"), [("", 0), ("d", 1)])
def test_the_commonest_notes_are_counted_once_for_each_element(last, more):
    notes = np.array([*"cbbaaa", last], object)
    shown = summaries.many_elements("T", Elements((7,)), {}, [notes, notes])
    assert shown.notes[:3] == ["3 of 7: a", "2 of 7: b", "1 of 7: c"] and len(shown.notes) == 3 + more


@pytest.mark.parametrize(("notes", "lines"), [(["n", "n"], ["n"]), (["", "n"], ["b: n"]), (["", ""], [])])
def test_a_note_names_its_measures_unless_it_is_of_all(notes, lines):
    assert summaries.one_element("T", {}, dict(zip("ab", notes, strict=True))).notes == lines


@pytest.mark.parametrize(
    ("length", "best", "ranks", "notes"),
    [
        (5, 1, ["1 ←", "2", "3", "4", "5"], ["Care.", "n1"]),
        (7, 7, ["1", "2", "3", "4", "5", "7 ←"], ["Care.", "n7", "to_frame() has all 7 strategies."]),
    ],
)
def test_a_ranking_shows_five_and_the_recommended(length, best, ranks, notes):
    rank = np.arange(length) + 1
    table = pd.DataFrame({"rank": rank, "recommended": rank == best, "note": [f"n{i}" for i in rank]}).assign(
        strategy="s",
        total_loss=np.nan,
        testing_cost=2.0,
        p_best=np.where(rank == 1, 0.5, np.nan),
        sensitivity=0.123,
        specificity=0.456,
    )
    shown = summaries.ranking("Do.", "Care.", table)
    assert shown.rows[0][2:] == ["testing_cost", "p_best", "sensitivity", "specificity"]
    assert shown.rows[1][-2:] == ["12.3%", "45.6%"]
    assert (shown.title, [row[0] for row in shown.rows[1:]], shown.notes) == ("Do.", ranks, notes)
    assert "" not in summaries.ranking("Do.", "", table).notes


def test_regions_are_printed_for_the_prevalence_alone():
    table = pd.DataFrame(
        {"axis": ["prevalence", "threshold"], "start": 0.2, "end": 0.4, "strategy": ["A", "B"]}
    )
    assert summaries.regions(table).rows[1:] == [["20%", "40%", "A"]]
    assert [len(summaries.regions(table[:n]).notes) for n in (1, 2)] == [0, 1]
    assert not summaries.regions(table[:0]).rows


@pytest.mark.parametrize(
    ("scenarios", "problems", "whole", "notes"), [(3, 0, False, 3), (4, 0, True, 4), (5, 1, True, 5)]
)
def test_results_print_three_scenarios_and_the_tables_with_rows(scenarios, problems, whole, notes):
    summary = Summary([["d", "s", "Do."]] * scenarios)
    manifest = Manifest("v0002" if whole else "", "2020-01-02T03:04", "", {}, {}, {}, summary, None)
    shown = summaries.results(manifest, dict(zip("abcdef", range(6), strict=True)), problems, whole)
    assert shown.title == ("Results of v0002, made on 2020-01-02" if whole else "Results")
    assert shown.rows[1:] == [("b 1", "c 2", "d 3", "e 4"), ("f 5", "", "", "")]
    assert (shown.notes[0], len(shown.notes)) == ("d, s: Do." if whole else "s: Do.", notes)


@pytest.mark.parametrize("known", [True, False])
def test_missed_cases_print_only_what_is_known(known):
    values = {
        "mean": 3.0,
        "lower": 1 if known else np.nan,
        "upper": 7 if known else np.nan,
        "note": "n" * known,
    }
    values |= {"p_at_least_1": 0.9, "p_at_least_2": 0.8, "p_at_least_3": 0.7, "underreferral": 0.2}
    values |= {
        "underreferral_lower": 0.1,
        "underreferral_upper": 0.3,
        "rescreen_net_benefit": values["upper"],
    }
    shown = summaries.missed_cases("T", values)
    cells = dict(shown.rows)
    assert cells["mean"] == numbers.estimate(3.0) + " (1 to 7)" * known
    assert [cells[f"p_at_least_{i}"] for i in "123"] == ["90%", "80%", "70%"]
    assert cells["underreferral"] == "20% (10 to 30)"
    assert ("rescreen_net_benefit" in cells, shown.notes) == (known, ["n"] * known)


def test_a_title_speaks_of_intervals_only_if_there_are_any():
    assert "intervals" not in repr(
        screening.predictive_values(prevalence=0.1, sensitivity=0.9, specificity=0.8)
    )
    many = screening.accuracy(tp=[5, 6], fp=1, fn=2, tn=9)._display()
    assert "95% intervals" in many.title and many.rows[0] == ["", "sensitivity", "specificity"]


def test_a_result_made_by_hand_prints_but_has_no_rows():
    both = Interval(0.5, 0.4, 0.6), Interval(0.2, 0.1, 0.3)
    shown = Prevalence(*both, "n", apparent=0.123)._display()
    assert shown.rows[1] == ["prevalence", "50% (40 to 60)", "20% (10 to 30)"]
    assert (shown.title, shown.notes) == ("Prevalence", ["12.3% tested positive.", "n"])
    assert Prevalence(*both, "", apparent=np.nan)._display().notes == []
    with pytest.raises(ValueError, match="made or changed"):
        Estimate(*both, "").to_frame()


def test_text_is_aligned_and_printable_and_html_is_escaped():
    shown = Display("<t>\x1b", [["", "h"], ["a\tb", "<c>"]], ["<n>\x07."])
    assert shown.text().split("\n") == ["<t>", "     h", "a b  <c>", "<n> ."]
    html = shown.html()
    assert all(f"&lt;{name}&gt;" in html for name in "tcn") and (html.count("<th "), html.count("<td ")) == (
        3,
        1,
    )
    assert "<table" not in Display("t").html()


@pytest.fixture
def pick(monkeypatch):
    """Selects among stand-ins for figures, each of which is its own name."""
    drawn = [
        ("forest", "forest-a", ("", "")),
        ("forest", "forest-b-c-0123abcd", ("", "")),
        ("ranking", "ranking-1", ("s", "x")),
        ("ranking", "ranking-2", ("s", "y")),
        ("ranking", "ranking-3", ("t", "y")),
        ("tree", "tree-1", ("t", "y")),
    ]

    def draw_all(_, kinds=None):
        own = [one for one in drawn if kinds is None or one[0] in kinds]
        return [SimpleNamespace(kind=kind, name=name, place=place, figure=name) for kind, name, place in own]

    monkeypatch.setattr(rendering, "draw_all", draw_all)
    view = SimpleNamespace(tables={"scenarios": [{"scenario": s, "study": x} for s, x in ("sx", "sy", "ty")]})
    return lambda kind, scenario=None, study=None: rendering.select_figure(view, kind, scenario, study)


@pytest.mark.parametrize(
    ("asked", "name"),
    [
        ((None,), "forest-a"),
        (("Forest A", "s"), "forest-a"),
        (("forest-B C",), "forest-b-c-0123abcd"),
        (("ranking", "t"), "ranking-3"),
        (("ranking", None, "x"), "ranking-1"),
        (("ranking", "s", "y"), "ranking-2"),
        (("tree",), "tree-1"),
    ],
)
def test_a_figure_is_found_by_kind_name_and_place(pick, asked, name):
    assert pick(*asked) == name


def test_the_choices_of_a_figure_are_those_of_its_place(pick):
    with refused(library.SeveralAnswers, choices=("ranking-1", "ranking-2")):
        pick("ranking", "s")
    with refused(library.NotAmongResults, wanted="Tree", choices=("forest", "ranking")):
        pick("Tree", "s")
    with refused(library.NotAmongResults, wanted="forest-b"):
        pick("forest-b")


@pytest.fixture
def plotted(monkeypatch):
    """Makes `plot` return what it would draw."""
    for name in ("by_element", "against_prevalence"):
        monkeypatch.setattr(f"screening.figures.estimates.{name}", lambda *given: given)


def test_an_array_plots_each_elements_posterior(plotted):
    found = screening.accuracy(tp=pd.Series([5, 50], ["a", "b"]), fp=1, fn=2, tn=9, level=0.8)
    title, names, panels, kind = found.plot()
    assert (names, list(panels), kind) == (["a", "b"], ["sensitivity", "specificity"], numbers.proportion)
    np.testing.assert_array_equal(panels["sensitivity"], limits(found.sensitivity.posterior))
    assert "80%" in title and found.lr_positive.plot()[3] == numbers.estimate
    assert found._display().rows[2][1] == numbers.proportion.interval(*panels["sensitivity"][:, 1])
    assert list(found.youden.to_frame().index) == [0, 1, 2, 3]


def test_curves_are_the_posteriors_of_both_predictive_values(plotted):
    found = screening.predictive_values(prevalence=[0.1, 0.3], sensitivity=(8, 10), specificity=(9, 10))
    _, prevalences, curves = found.plot()
    assert list(prevalences) == [0.1, 0.3] and found._display().rows[0][1:] == ["ppv", "npv", "positive_rate"]
    np.testing.assert_equal(
        curves, {name: np.array(limits(getattr(found, name).posterior)) for name in ("ppv", "npv")}
    )


def test_missed_cases_plot_and_print_their_mean_and_limits(plotted):
    found = screening.missed_cases(tested=90, confirmed=[8, 20], sensitivity=0.5)
    wanted = np.array([found.mean, found.lower, found.upper])
    np.testing.assert_array_equal(found.plot()[2]["cases missed"], wanted)
    assert found._display().rows[2] == ["1", numbers.estimate.interval(*wanted[:, 1])]


def test_one_measure_with_limits_is_enough_for_a_title_to_name_the_level():
    assert "95% intervals" in screening.accuracy(tp=[5, 0], fn=[2, 0], fp=0, tn=[0, 4])._display().title


def test_nothing_to_draw_and_too_much_for_one_page_are_refused(pick, monkeypatch):
    monkeypatch.setattr(rendering, "draw_all", lambda _: [])
    with refused(library.NoFigure):
        pick(None)
    datasets = {str(i): {"status": "ok"} for i in range(rendering.pages.MOST_IN_ONE_FILE + 1)}
    with refused(library.TooManyDatasetsForOnePage):
        rendering.report_page(SimpleNamespace(manifest=SimpleNamespace(datasets=datasets)))
