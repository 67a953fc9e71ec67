"""What a view knows of its labels, and which rows of a long table it keeps."""

from dataclasses import replace

import pyarrow as pa
import pytest

from screening import evidence
from screening.evidence import Evidence, Pools, Report, Sample, Standard, Survey, Unnamed
from screening.storage import database, views
from screening.storage.database import DatasetEntry
from screening.storage.views import Subjects, View

ENTRY = DatasetEntry("ok", "", "", "{}", "", "{}", "{}", "")
EVIDENCE = Evidence(
    tests=[evidence.Test("B", "B"), evidence.Test("A1", "A"), evidence.Test("A2", "A")],
    samples=[
        Sample("whole", "", "cohort", ["A1", "B"], ["++"], [5], [5], [0]),
        Sample("grades", "", "cohort", ["A1", "A2", "B"], ["+++"], [5], [5], [0]),
        Sample("part", "x", "cohort", ["B"], ["+", "-"], [5, 1], [5, 1], [0, 1]),
    ],
    reports=[Report("paper", "y", "B", *[[0.5, 0.5]] * 5)],
    surveys=[Survey("town", "z", ["A1", "B"], ["++"], [5])],
    pools=[Pools("farm", "z", "B", [5], [1], [9])],
    standards=[Standard("land", "B", ["z"], [9], [1], [5])],
    unnamed=[Unnamed("part", "x", "part.csv")],
)


def stored(tables, held=EVIDENCE, **options):
    with database.connect() as connection:
        database.create_schemas(connection)
        database.put_records(connection, database.DATASETS, {"c": [ENTRY], "d": [ENTRY], "e": [ENTRY]})
        for name, table in database.evidence_tables({"c": held, "d": held}).items():
            if len(table):
                database.put(connection, name, table)
        for name, rows in tables.items():
            database.put(connection, name, pa.Table.from_pylist([{"dataset": "d"} | row for row in rows]))
        return views.views(connection, ["e", "d"], 0.9, **options)


def in_memory(tables, held=EVIDENCE, name="d"):
    return View.from_memory(name, ENTRY, 0.9, held, tables)


@pytest.fixture(params=["stored", "in memory"])
def view_of(request):
    return in_memory if request.param == "in memory" else lambda *given: stored(*given)[0]


def test_labels_are_understood_from_the_evidence(view_of):
    rows = [
        {"population": population, "test": test, "method": method}
        for population, test, method in [
            ("farm / z", "B", "posterior"),
            ("farm / z", "B", "classical"),
            ("whole", "B", "posterior"),
        ]
    ]
    view = view_of({"prevalence": rows})
    assert view.subjects == Subjects(
        {"B": "B", "A1": "A", "A2": "A"},
        {"part / x": "x", "paper / y": "y"},
        {kind + f" / {x}" * bool(x): (kind, x) for kind in ("pooled", "predicted") for x in ("", "x", "y")},
        {("town / z", "B + A1"), ("part / x", "B"), ("farm / z", "B"), ("land", "B")},
        2,
        {"farm / z"},
        {"land"},
        {"part / x": EVIDENCE.unnamed[0]},
    )
    assert [view.stratum_of(label) for label in ("predicted / y", "part / x", "whole")] == ["y", "x", ""]
    assert (len(view.corrected_prevalences()), view.lengths["prevalence"], view.level, view.studies) == (
        1,
        3,
        0.9,
        [],
    )


@pytest.mark.parametrize(("samples", "most"), [(slice(0, 1), 2), (slice(2, 3), 1), (slice(0, 0), 1)])
def test_a_pooled_dataset_has_its_studies_counts(view_of, samples, most):
    held = replace(EVIDENCE, samples=EVIDENCE.samples[samples])
    view = view_of({"pooling": [{"test": "B"}]}, held)
    assert [one[:6] for one in view.studies] == [one[:6] for one in (*held.samples, *held.reports)]
    assert view.subjects.most_together == most


@pytest.mark.parametrize(
    ("table", "column", "usual", "kept"),
    [
        ("accuracy", "study", "whole", "predicted / x"),
        ("prevalence", "population", "town", "land"),
        ("predictive_values", "scenario", "sample", "clinic"),
        ("problems", "severity", "warning", "error"),
        ("notes", "table", "accuracy", "scenarios"),
    ],
)
def test_a_long_table_keeps_its_first_rows_and_its_answer(monkeypatch, table, column, usual, kept):
    monkeypatch.setattr(views, "MOST_ROWS", 2)
    values = [("c", usual), *(("d", value) for value in (usual, usual, usual, kept, usual)), ("e", usual)]
    d, e = stored(
        {table: [{"dataset": name, column: value, "n": n} for n, (name, value) in enumerate(values)]}
    )
    assert [[row["n"] for row in view.tables[table]] for view in (d, e)] == [[1, 2, 4], [6]]
    assert d.lengths[table] == 5


def test_the_tables_of_a_decision_are_never_cut(monkeypatch):
    monkeypatch.setattr(views, "MOST_ROWS", 2)
    whole = [
        "scenarios",
        "information",
        "pooling",
        "ranking",
        "robustness",
        "regions",
        "limits",
        "actions",
        "loss_terms",
        "cost_terms",
        "trees",
        "outcomes",
        "pathways",
        "acceptability",
        "strategies",
    ]
    tables = {name: [{}] * 3 for name in [*whole, "roc", "missed_distribution", "studies"]}
    drawn, written = (stored(tables, to_draw=to_draw)[0] for to_draw in (True, False))
    assert [len(drawn.tables[name]) for name in tables] == [3] * len(whole) + [2, 2, 0]
    assert {name for name in tables if not written.tables[name]} == {
        "acceptability",
        "roc",
        "missed_distribution",
        "studies",
    }
    assert [one.study for one in drawn.studies] == ["whole", "grades", "paper"]


def test_each_scenario_keeps_its_commonest_patterns_and_silence_hides_a_problem(monkeypatch):
    monkeypatch.setattr(views, "MOST_ROWS", 1)
    monkeypatch.setattr(views, "_COMMONEST_PATTERNS", 1)
    shares = [
        ("s", "x", 0.1),
        ("s", "x", None),
        ("s", "x", 0.7),
        ("s", "x", 0.2),
        ("s", "y", 0.3),
        ("t", "x", 0.4),
    ]
    post_test = [dict(zip(("scenario", "study", "share"), row, strict=True)) for row in shares]
    post_test.append({"dataset": "e", "scenario": "s", "study": "x", "share": 0.9})
    problems = [{"severity": "error", "silenced": silenced} for silenced in (True, None, False)]
    view, _ = stored({"post_test": post_test, "problems": problems})
    assert [row["share"] for row in view.tables["post_test"]] == [0.1, 0.7, 0.3, 0.4]
    assert [row["share"] for row in view.scenario_rows("post_test", "s", "x")] == [0.1, 0.7]
    assert [row["silenced"] for row in view.tables["problems"]] == [None, False]


@pytest.mark.parametrize(
    ("table", "column", "label", "called"),
    [
        *(("accuracy", "study", label, "it") for label in ("pooled", "latent", "latent / x", "part / x")),
        *((table, "study", "Ames", "part.csv") for table in ("accuracy", "association")),
        *((table, "population", "Ames", "part.csv") for table in ("prevalence", "missed_cases", "agreement")),
    ],
)
def test_an_unnamed_study_goes_by_its_file_only_beside_another(table, column, label, called):
    view = in_memory({"accuracy": [{"study": "part / x"}]})
    view.tables[table].append({column: label})
    assert (view.called("part / x", "it"), view.called("Ames")) == (f"{called} (x)", "“Ames”")
    assert (view.shown("part / x"), view.shown("Ames")) == ("part.csv / x", "Ames")


@pytest.mark.parametrize(("name", "tests", "called"), [("B", 1, "the test"), ("B", 2, "B"), ("d", 1, "B")])
def test_only_a_lone_test_with_its_datasets_name_is_the_test(name, tests, called):
    assert in_memory({}, Evidence(EVIDENCE.tests[:tests]), name).test_called("B") == called
