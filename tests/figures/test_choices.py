"""Which rows the figures of a dataset show, and under which names."""

from types import SimpleNamespace

import numpy as np
import pytest
from figures.reading_off import legend
from report.by_hand import accuracy, cases, estimated, view
from scipy import special

from screening.evidence import Unnamed
from screening.figures import agreement, counts, curves, estimates, forest, intervals, panels, roc
from screening.messages import numbers
from screening.stats.distributions.beta import Observed


@pytest.fixture
def tabled(monkeypatch):
    """Interval plots give their name, title and table, and are not drawn."""
    monkeypatch.setattr(panels, "draw", lambda *given: given)


def labels(table):
    return [row.label for row in table.rows]


@cases(
    "singles, rules, kept",
    twenty_four=(1, 23, 24),
    twenty_five=(1, 24, 1),
    only_rules=(0, 25, 25),
)
def test_rules_are_left_out_among_many(singles, rules, kept):
    tests = ["A"] * singles + [f"rule {i}" for i in range(rules)]
    assert (
        len(intervals.main_estimates(view(accuracy=[row for t in tests for row in accuracy(test=t)]))) == kept
    )


@cases(
    "keys, title, expected",
    one=(["x A"], "", ["A"]),
    one_study=(["x A", "x B"], "", ["A", "B"]),
    one_test=(["x A", "y A"], " of A", ["x", "y"]),
    summaries_replace_studies=(["x B", "x A", "pooled A"], "", ["A, pooled", "B, x"]),
)
def test_labels_leave_out_what_all_rows_share(keys, title, expected, tabled):
    rows = [row for study, test in map(str.split, keys) for row in accuracy((0.0,), study=study, test=test)]
    ((_, found, table),) = intervals.accuracy(
        view(accuracy=rows + accuracy((None,), (None,), study="blank", test="C"))
    )
    assert (found, labels(table)) == (f"Sensitivity and specificity{title}", expected)
    assert [marks[0].text for marks in table.rows[0].marks] == ["0%", "90%"]


@pytest.mark.parametrize("count", [120, 121])
def test_a_plot_is_cut_past_120_rows(count, tabled):
    ((_, title, table),) = intervals.accuracy(
        view(accuracy=[row for i in range(count) for row in accuracy(study=str(i))])
    )
    assert (len(table.rows), "the first 120" in title) == (120, count > 120)


@cases(
    "posterior, classical, meanings",
    known=((0.8,), (0.8,), ["Taken"]),
    other_estimates=((0.8,), (0.7,), ["Posterior", "Classical"]),
    one_has_limits=((0.8,), (0.8, 0.0, 0.9), ["Posterior", "Classical"]),
    only_classical=(None, (0.8,), ["Classical"]),
)
def test_a_value_is_known_only_if_both_methods_give_it_without_limits(posterior, classical, meanings):
    cell = {
        name: estimated(*own) for name, own in [("classical", classical), ("posterior", posterior)] if own
    }
    assert [mark.look.meaning.split()[0] for mark in intervals._marks(cell, 0.9)] == meanings


@pytest.mark.parametrize(
    ("count", "corrected", "drawn"), [(1, 0, 0), (2, 0, 1), (30, 0, 1), (31, 0, 0), (1, 1, 1), (31, 1, 1)]
)
def test_counted_prevalences_are_drawn_only_if_they_can_be_compared(count, corrected, drawn, tabled):
    rows = [estimated(0.0, population=str(i)) for i in range(count)] + [estimated(None, population="blank")]
    subjects = {"unverified": {("0", "A")} if corrected else set()}
    assert len(list(intervals.prevalence(view(prevalence=rows, subjects=subjects)))) == drawn


def test_a_prevalence_names_its_test_only_beside_another(tabled):
    keys = [("p", "A"), ("p", "B"), ("p", None), ("q", "A")]
    ((*_, table),) = intervals.prevalence(
        view(prevalence=[estimated(0.1, population=p, test=t) for p, t in keys])
    )
    assert labels(table) == ["p, by A", "p, by B", "p", "q"]


def test_the_eight_tests_with_most_studies_get_figures():
    rows = [{"method": method, "studies": n} for n in range(2, 12) for method in ("posterior", "classical")]
    assert [row["studies"] for row in intervals.pooled_tests(view(pooling=rows))] == list(range(11, 3, -1))


@cases(
    "values, populations, least, label, cut",
    positive=((0.4, 0.2, 0.6), "p" * 30, 0, "A and B", False),
    negative_limit=((0.0, -0.3, 0.3), "pq", -0.3, "A and B, p", False),
    negative_without_limits=((-0.2,), "p" * 30 + "q", -0.2, "A and B, p", True),
)
def test_kappas(values, populations, least, label, cut, tabled):
    rows = [estimated(*values, measure="kappa", versus="B", population=one) for one in populations]
    rows += [estimated(None, measure="kappa", population="z"), estimated(-0.9, measure="overall")]
    ((_, title, table),) = agreement.kappas(view(agreement=rows))
    assert (table.panels[0].limits, labels(table)[0], "first 30" in title) == ((least, 1), label, cut)
    assert len(table.rows) == len(populations) - cut


def sample(name="x", **changes):
    people = {
        "patterns": ("++", "+-", "?+"),
        "diseased": (5, 2, 3),
        "healthy": (1, 9, 0),
        "unverified": (0, 0, 0),
    }
    usual = {"tests": ("B", "A"), "stratum": "", "repeats": (), "reported": False, "sampling": None}
    return SimpleNamespace(name=name, **people | usual | changes)


def classical(right=(8, 9), of=(10, 10), **columns):
    se, sp = np.array(Observed.binomial(right, of, 0.9)[:3]).T
    return accuracy(se, sp, method="classical", **columns)


@cases(
    "table, rows, expected",
    counted=(sample(), classical(), [8, 1, 2, 9]),
    nobody_healthy=(sample(healthy=(0, 0, 0)), classical((8, 0), (10, 0)), [8, 0, 2, 0]),
    reported=(sample(reported=True), classical(), "as reported"),
    design=(sample(sampling=True), classical(), "survey design"),
    unverified=(sample(unverified=(0, 1, 0)), classical(), "adjusted"),
    other_limits=(sample(), classical((16, 18), (20, 20)), "adjusted"),
    fractions=(sample(diseased=(5.5, 2, 3)), classical((8.5, 9), (10.5, 10)), "adjusted"),
)
def test_counts_are_printed_only_if_they_give_the_estimates(table, rows, expected):
    assert (counts.two_by_two(table, "A", rows, 0.9) or counts.why_none(table)) == expected


@pytest.mark.parametrize(("studies", "end"), [(2, "of A"), (3, "(2 of 3 studies; the table has all)")])
def test_a_forest_marks_what_was_not_pooled_and_leaves_out_what_is_not_its_own(studies, end, tabled):
    rows = [
        row for name in ("x", "repeat", "stratum", "other test", "pooled") for row in classical(study=name)
    ]
    rows += accuracy(study="bare", method="classical") + accuracy(
        (None,), (0.5, 0.0, 0.9), study="half", method="classical"
    )
    rows += classical(study="incomplete")[:1] + accuracy(study="predicted")
    found = view(
        accuracy=rows,
        level=0.9,
        pooling=[{"method": "posterior", "study": "pooled", "test": "A", "studies": studies}],
    )
    found.studies = [
        sample(),
        sample("repeat", repeats=("A",)),
        sample("bare"),
        sample("half", repeats=("B",)),
    ]
    found.studies += [
        sample("stratum", stratum="m"),
        sample("other test", tests=("B",)),
        sample("incomplete"),
    ]
    ((_, title, table),) = forest.forests(found)
    assert labels(table) == [
        "x",
        "repeat †",
        "bare †",
        "half",
        "Pooled, classical",
        "A new setting, posterior",
    ]
    assert title.endswith(end) and table.footnote and table.rows[0].cells == ["8", "1", "2", "9"]
    assert table.rows[3].marks[0][0].text == "not estimable"


@cases(
    "values, limits",
    middle=((0.5, 0.25, 0.75), (0.22, 0.78)),
    high_runs_to_one=((0.7, 0.6, 0.8), (0.588, 1)),
    low_runs_from_zero=((0.2, 0.1, 0.3), (0, 0.312)),
    low_but_narrow=((0.35, 0.3, 0.4), (0.294, 0.406)),
    everything=((0.5, 0, 1), (0, 1)),
    one_value=((0.2, np.nan, np.nan), (0.18, 0.22)),
    zero=((0, np.nan, np.nan), (0, 0.02)),
    nothing=((np.nan,) * 3, (0, 1)),
)
def test_the_range_of_a_panel(values, limits):
    assert panels._around([panels.Mark(None, values, "")]) == pytest.approx(limits)


@pytest.mark.parametrize(("names", "end"), [("abcS", "."), ("abcdS", "; and others.")])
def test_a_description_has_four_rows_with_the_summary_first(names, end):
    rows = [
        panels.Row(name, [[panels.Mark(None, (), text) for text in "12"]], summary=name == "S")
        for name in names
    ]
    table = panels.IntervalTable([panels.IntervalPanel("K", "", str)], rows)
    assert panels._described(table) == f"S: k 1; a: k 1; b: k 1; c: k 1{end}"


@cases(
    "rows, remark, lines",
    new_setting=(accuracy(study="pooled") + accuracy(study="predicted"), ", in a new setting", 1),
    one_not_pooled=(accuracy(study="predicted") + accuracy(test="B"), "", 2),
    one_measure=(accuracy() + accuracy(test="B")[:1], "", 1),
    six=([row for test in "ABCDEF" for row in accuracy(test=test)], "", 6),
    seven=([row for test in "ABCDEFG" for row in accuracy(test=test)], " (the first 6)", 6),
)
def test_which_predictive_values_are_drawn(rows, remark, lines):
    (drawing,) = curves.predictive_values(
        view(accuracy=rows, scenarios=[{"prevalence": p} for p in (0.5, 0.2, 0.5)])
    )
    assert drawing.title == f"Predictive values against prevalence{remark}"
    assert len(drawing.figure.axes[0].lines) == lines + 2 and len(legend(drawing)) == lines + 1
    assert (
        "prevalence of 20%" in drawing.description and "PPV of 67% and an NPV of 94.7%" in drawing.description
    )


@cases(
    "keys, expected",
    unnamed=(["x A 1"], [("x", "", 1)]),
    unnamed_beside_another=(["x A 1", "p A 1"], [("x", ": x.csv", 1), ("p", ": p", 1)]),
    two_tests=(["p A 1", "p B 1", "q A 1"], [("p, A", ": p, A", 1), ("p, B", ": p, B", 1), ("q", ": q", 1)]),
    six_rounds=([f"p A {i}" for i in range(6)], [("p", ": p", 6)]),
    seven_rounds=([f"p A {i}" for i in range(7)], [("p", ": p (the first 6; the table has all)", 6)]),
    nine_programmes=([f"{p} A 1" for p in "abcdefghi"], [(p, f": {p}", 1) for p in "abcdefgh"]),
)
def test_each_programme_has_a_figure_of_missed_cases(keys, expected, monkeypatch):
    monkeypatch.setattr(
        curves, "_missed", lambda _, name, title, rows: (name, title.removeprefix("Cases missed"), len(rows))
    )
    rows = [dict(zip(("population", "test", "round"), key.split(), strict=True)) for key in keys]
    undrawn = [rows[0] | {key: "other"} for key in ("population", "test", "round", "sensitivity")]
    found = view(
        missed_cases=undrawn + rows,
        missed_distribution=rows,
        subjects={"unnamed": {"x": Unnamed("x", "", "x.csv")}},
    )
    assert list(curves.missed_cases(found)) == expected


def test_a_bin_that_touches_the_interval_is_within_it():
    key = {"population": "p", "round": 1}
    bins = [key | {"start": start, "end": start + 1, "probability": 0.2} for start in range(0, 10, 2)]
    (drawing,) = curves.missed_cases(
        view(missed_cases=[key | {"lower": 3, "upper": 6}], missed_distribution=bins)
    )
    within = drawing.figure.legends[0].legend_handles[0].get_facecolor()
    assert [bar.get_facecolor() == within for bar in drawing.figure.axes[0].patches] == [0, 1, 1, 1, 0]


@pytest.mark.parametrize(("cutoff", "marked"), [(0.0, ["1. M1, x", "2. M1, y"]), (None, [])])
def test_only_a_measured_markers_complete_cut_offs_are_marked(cutoff, marked):
    points = [
        {"study": s, "test": "M", "sensitivity": 0.5, "specificity": 0.5, "cutoff": c}
        for s in "xy"
        for c in (None, cutoff)
    ]
    rows = accuracy((0.0,), test="M1", method="classical") + accuracy(test="M1")
    rows += accuracy(sp=(0.0,), test="M1", study="y", method="classical") + accuracy(
        test="B", method="classical"
    )
    rows += accuracy((None,), test="M2", method="classical") + accuracy(
        sp=(None,), test="M2", study="y", method="classical"
    )
    rows += [
        estimated(0.75, test="M", measure="auc", method="classical"),
        estimated(0.7, test="M", measure="auc"),
    ]
    (drawing,) = roc.curves(view({"M1": "M", "M2": "M", "B": "B"}, roc=points, accuracy=rows))
    assert legend(drawing)[:2] == ["x: area 0.75", "y: area –"] and legend(drawing)[3:] == marked
    if marked:
        assert drawing.figure.axes[0].lines[-1].get_xydata().ravel() == pytest.approx([0.1, 0, 1, 0.8])


FIT = {"mean_sensitivity": 1, "mean_specificity": 2, "se_sensitivity": 0.3, "se_specificity": 0.4}


@pytest.mark.parametrize(
    ("new", "correlation", "covariance"),
    [
        (False, -0.5, [[0.09, 0.02], [0.02, 0.16]]),
        (True, -0.5, [[1.09, -0.98], [-0.98, 4.16]]),
        (True, None, [[1.09, 0.02], [0.02, 4.16]]),
    ],
)
def test_a_region_is_the_ellipse_of_its_covariance(new, correlation, covariance):
    fit = FIT | {"covariance": 0.02, "sd_sensitivity": 1, "sd_specificity": 2, "correlation": correlation}
    alarms, found = special.logit(roc._region(fit, 0.9, new))
    away = np.array([found - 1, -alarms - 2])
    assert (away * np.linalg.solve(covariance, away)).sum(axis=0) == pytest.approx(4.60517)


@pytest.mark.parametrize("place", [(0, 0), (0, 1), (1, 0), (1, 1)])
@pytest.mark.parametrize(("off", "normal"), [(0.14, True), (0.16, False), (-0.16, False), (np.nan, False)])
def test_one_skewed_limit_rules_out_an_ellipse(place, off, normal):
    margins = np.array([[-1.0, 1], [-1, 1]])
    margins[place] += off
    se, sp = special.expit([[1], [2]] + 1.64485 * margins * [[0.3], [0.4]])
    assert roc._is_nearly_normal(FIT, estimated(0, *se), estimated(0, *sp), 0.9) == normal


@pytest.mark.parametrize(
    ("studies", "is_cut", "said"), [(2, True, True), (2, False, False), (1, True, False)]
)
def test_a_summary_roc_has_the_complete_studies_of_its_own_test_and_stratum(studies, is_cut, said):
    rows = accuracy((0.8, 0.7, 0.9), (0.97, 0.96, 0.98), study="pooled")
    rows += accuracy((0.8, 0.5, 0.95), (0.97, 0.95, 0.99), study="predicted")
    for columns in ({}, {"study": "pooled"}, {"study": "y", "test": "B"}, {"study": "z / m"}):
        rows += accuracy((0.6,), (0.98,), method="classical", **columns)
    rows += classical(study="cases")[:1] + classical(study="controls")[1:]
    fit = FIT | {"method": "posterior", "study": "pooled", "test": "A", "studies": studies}
    found = view(accuracy=rows, pooling=[fit], strata=[("z", "m")])
    found.lengths["accuracy"] += is_cut
    (drawing,) = roc.summaries(found)
    (axes,) = drawing.figure.axes
    assert (
        axes.lines[1].get_xydata().ravel() == pytest.approx([0.02, 0.6])
        and ("1 drawn" in drawing.title) == said
    )
    assert axes.lines[-1].get_xydata()[[0, 2]].ravel() == pytest.approx([0.01, 0.5, 0.05, 0.95])
    assert axes.get_xlim() == pytest.approx((0, 0.06))


@pytest.mark.parametrize(
    ("count", "label"), [(40, "M"), (41, "Rank"), (1001, "Rank"), (1002, "Rank (1,000 of 1,001 shown)")]
)
def test_many_elements_are_drawn_in_order_without_the_undefined(count, label):
    values = np.linspace(1, 0, count) + np.array([[0], [-0.01], [0.01]])
    values[0, 1] = np.nan
    (axes,) = estimates.by_element("T", ["n"] * count, {"M": values}, numbers.proportion).axes
    assert axes.get_xlabel() == label
    assert (axes.get_xlim() if count == 40 else axes.get_ylim()) == (0, 1)
    assert (np.diff(axes.lines[0].get_ydata()) > 0).all()


def test_curves_are_drawn_in_order_of_prevalence():
    figure = estimates.against_prevalence(
        "T", np.array([0.5, 0.1, 0.3]), {"PPV": np.tile([0.9, 0.4, 0.7], (3, 1))}
    )
    assert figure.axes[0].lines[0].get_xydata().tolist() == [[0.1, 0.4], [0.3, 0.7], [0.5, 0.9]]


def test_a_missing_measure_is_said_to_be_unknown(tabled):
    ((*_, table),) = intervals.accuracy(view(accuracy=[*accuracy(sp=(None,)), estimated(3, measure="auc")]))
    assert [marks[0].text for marks in table.rows[0].marks] == ["80%", "not known"]


def test_a_forest_of_pooled_studies_has_no_footnote_and_the_digits_of_its_usual_width(tabled):
    rows = classical() + [
        row for s in "yz" for row in accuracy((0.8, 0.795, 0.805), study=s, method="classical")
    ]
    fit = {"method": "posterior", "study": "pooled", "test": "A", "studies": 3}
    found = view(accuracy=rows, level=0.9, pooling=[fit])
    found.studies = [sample(name) for name in "xyz"]
    ((*_, table),) = forest.forests(found)
    assert not table.footnote and [row.remark for row in table.rows] == ["", "adjusted", "adjusted"]
    assert table.rows[0].marks[0][0].text.startswith("0.800 (")
