"""What stands on a dataset's first screen, and what its tables hold."""

import duckdb
import pytest
from report.by_hand import TARGETS, accuracy, best, cases, estimated, ranked, scenario, view

from screening.evidence import Unnamed
from screening.report import sections, workbook
from screening.report.scenario.answers import Answer
from screening.report.tables import catalogue, ranking
from screening.tables import TABLES


def figure(title="f", width=500, height=300):
    return sections.Figure(title, "", "", width, height, {})


@cases(
    "width, height, letters, fits",
    at_every_limit=(520, 400, 700, True),
    wide=(521, 400, 700, False),
    tall=(520, 401, 700, False),
    wordy=(520, 400, 701, False),
)
def test_what_fits_beside_the_text(width, height, letters, fits):
    assert sections._fits(figure("f", width, height), ["x" * 700, "x" * letters]) == fits


@cases(
    "asked, advice, scenarios, height, expected",
    ranking=({}, "A", 2, 300, "ranking-s"),
    many_scenarios=({}, "A", 3, 300, None),
    tall_ranking=({}, "A", 1, 900, None),
    tall_tree=({}, "adaptive", 3, 900, "tree-s"),
    programme=(TARGETS, "adaptive", 1, 300, None),
)
def test_the_figure_beside_the_advice(asked, advice, scenarios, height, expected):
    own = scenario(asked, ranking=[best(advice)])
    own.view.tables["scenarios"] += [{"scenario": "t"}] * (scenarios - 1)
    figures = {name: figure(name, height=height) for name in ("ranking-s", "tree-s")}
    assert sections._leading(own, Answer("", "", [], []), figures) == figures.get(expected)


@cases(
    "asked, row, expected",
    no_advice=({}, {"strategy": None}, ""),
    exact=(TARGETS, {}, "No uncertainty is allowed for."),
    targets=(TARGETS, {"lower": 0.0}, "Chance that it meets the targets: 90%."),
    losses=({}, {"lower": 0.0}, "Chance that it is the best of those compared: 60%."),
)
def test_how_sure_in_brief(asked, row, expected):
    assert (
        sections._certainty(scenario(asked, row, ranking=[best(p_best=0.6, p_meets_targets=0.9)])) == expected
    )


@pytest.mark.parametrize(
    ("row", "marked"), [({}, False), ({"caution": "Mind."}, True), ({"note": "Mind."}, True)]
)
def test_a_caution_or_a_note_marks_a_scenario(row, marked):
    part = sections._scenario(scenario({"losses": None}, row), [], None)
    assert (part.has_caution, part.meeting, part.explorer, part.scope) == (marked, None, None, "")


@pytest.mark.parametrize("fault", [ZeroDivisionError, KeyError, TypeError, ValueError])
def test_fifteen_warnings_are_shown_and_all_are_counted_beside_a_fault(fault, monkeypatch):
    def fail(_):
        raise fault

    warned = view(problems=[{"message": "Hm.", "severity": "warning"}] * 16)
    section = sections.build(warned, None)
    assert (len(section.warnings), section.warning_count) == (15, 16)
    monkeypatch.setattr(sections.findings, "sentences", fail)
    section = sections.build(warned, None)
    assert (len(section.warnings), section.warning_count) == (16, 17)


def columns(table):
    return dict(zip(table.headings, map(list, zip(*table.rows, strict=True)), strict=True))


@pytest.mark.parametrize(("count", "cut"), [(30, False), (31, True)])
def test_a_table_is_cut_past_thirty_rows_and_still_names_one_of_several_studies(count, cut):
    rows = [estimated(0.5, measure="auc", test=f"T{i}", study="xy"[i // 30]) for i in range(count)]
    (table,) = catalogue.dataset_tables(view(accuracy=rows))
    assert (len(table.rows), table.is_cut, table.name_columns) == (30, cut, 2 + cut)
    assert table.headings == ["Study"] * cut + ["Test", "Method", "AUC"]


@pytest.mark.parametrize(
    ("name", "measure", "keys"),
    [
        ("accuracy", "auc", "study test method"),
        ("association", "odds_ratio", "study method"),
        ("agreement", "kappa", "population test versus"),
        ("predictive_values", "ppv", "scenario study test method"),
        ("comparison", "auc", "study test versus measure"),
        ("homogeneity", "auc", "test stratum measure statistic_name"),
        ("precision", "ppv", "study test measure"),
        ("prevalence", "", "population test method"),
        ("missed_cases", "", "population round"),
    ],
)
def test_rows_that_differ_in_one_name_can_be_told_apart(name, measure, keys):
    first = estimated(0.5, measure=measure) | dict.fromkeys(keys.split(), "one")
    rows = [first, *(first | {key: "two"} for key in keys.split())]
    (table,) = catalogue.dataset_tables(view(**{name: rows}))
    assert len(set(map(tuple, table.rows))) == len(rows)


def test_scenarios_and_then_summaries_come_first():
    places = [("sample", "x"), ("sample", "pooled"), ("s", "x"), ("s", "pooled")]
    rows = [estimated(0.5, measure="ppv", scenario=name, study=study) for name, study in places]
    (table,) = catalogue.dataset_tables(view(predictive_values=rows))
    assert [tuple(row[:2]) for row in table.rows] == places[::-1]


def test_underscores_stay_in_users_names_and_a_stem_is_shown_as_its_file():
    subjects = {"unnamed": {"x": Unnamed("x", "", "x.csv")}}
    found = view(
        ["set"],
        subjects=subjects,
        accuracy=accuracy(test="set") + accuracy(test="set", study="a_b"),
        prevalence=[estimated(0.1, population="x", apparent=0.0)],
        homogeneity=[{"test": "a_b", "measure": "lr_positive", "statistic_name": "chi_square"}],
    )
    tests, prevalence, homogeneity = catalogue.dataset_tables(found)
    assert [row[:2] for row in tests.rows] == [["x.csv", "the test"], ["a_b", "the test"]]
    assert prevalence.rows == [["x.csv", "A", "posterior", "0%", "10%"]]
    assert homogeneity.rows == [["a_b", "lr positive", "chi square"]]


@cases(
    "asked, losses, count, title, shown",
    plain=({}, True, 31, "All strategies, best first", 30),
    programme=(TARGETS, True, 30, "29 of the strategies, best first", 29),
    cheapest=(TARGETS, False, 29, "All strategies, cheapest first", 29),
)
def test_the_table_of_strategies(asked, losses, count, title, shown):
    rows = [
        best(ppv=0.5, validated_loss=3),
        *(ranked(f"T{i}", within_budget=False) for i in range(count - 1)),
    ]
    (table,) = ranking.strategies(scenario(asked, losses=losses, ranking=rows))
    assert (table.title, len(table.rows), bool(table.legend)) == (title, shown, True)
    assert columns(table)["Strategy"][:2] == ["A ★", "T0 (over budget)"]
    assert ("PPV" in table.headings, "Validated loss" in table.headings) == (bool(asked), losses)


def test_no_star_is_explained_where_nothing_is_recommended():
    (table,) = ranking.strategies(scenario(ranking=[ranked("A")]))
    assert table.legend == ""


@pytest.mark.parametrize("asked", [{}, TARGETS])
def test_what_ignores_the_targets_says_so_or_is_left_out(asked):
    own = scenario(
        asked | {"words": {"positive": "cull"}},
        regions=[
            {"axis": axis, "strategy": "treat all", "start": 0.123}
            for axis in ("prevalence", "false_positive_loss")
        ],
        post_test=[
            {"pattern": p, "share": share, "action": "treat"}
            for p, share in [("?", None), ("+", 0.1), ("-", 0.9)]
        ],
    )
    (regions,), (patterns,) = ranking.regions(own), ranking.post_test(own)
    assert regions.rows == [["prevalence", "cull all", "12.3%"]] and ("ignored" in regions.title) == bool(
        asked
    )
    assert columns(patterns)["Pattern"] == ["-", "+", "?"]
    assert columns(patterns).get("Action") == (None if asked else ["cull"] * 3)


@pytest.mark.parametrize(("losses", "heading"), [(True, "Loss of the advice"), (False, "Cost of the advice")])
def test_the_greatest_regret_comes_first_and_worthless_evidence_is_left_out(losses, heading):
    own = scenario(
        losses=losses,
        robustness=[
            {"change": "a", "regret": 1, "total_loss": 5},
            {"change": "b", "regret": 2, "total_loss": 7},
        ],
        information=[{"measure": "evpi", "estimate": 0.123}, {"measure": "evppi", "estimate": 0}],
    )
    (regrets,), (worth,) = ranking.robustness(own), ranking.information(own)
    assert columns(regrets) == {"Change": ["b", "a"], heading: ["7", "5"], "Regret": ["2", "1"]}
    assert worth.rows == [["EVPI", "0.12"]]


@pytest.mark.parametrize(("rows", "kept"), [(10_000, 10_000), (10_001, 1)])
def test_a_sheet_holds_up_to_ten_thousand_rows(rows, kept):
    with duckdb.connect() as connection:
        connection.execute(f"CREATE TABLE roc AS FROM range({rows})")
        assert len(workbook._table_sheet(connection, TABLES["roc"]).rows) == kept
