"""A name that looks like a label changes nothing in the report but that name."""

from dataclasses import replace

import pytest
from report import worked
from report.worked import scenario, view

from screening.report import assumptions, findings
from screening.report.scenario import answers, explorer
from screening.report.tables import catalogue
from screening.storage import database, views
from screening.storage.views import View


def text(dataset):
    own = view(dataset)
    lines = [*findings.sentences(own), *assumptions.lines(own)]
    for table in catalogue.dataset_tables(own):
        lines += [" | ".join(row) for row in table.rows]
    if own.tables["scenarios"]:
        answer = answers.compose(scenario(dataset))
        lines += [answer.advice, *map(" ".join, answer.outcomes), *map(" ".join, answer.paragraphs)]
    return "\n".join(lines)


@pytest.mark.parametrize(("dataset", "plain", "names"), worked.RENAMED)
def test_renaming_changes_only_the_name(dataset, plain, names):
    assert worked.renamed(text(dataset), names) == text(plain)


def test_a_study_called_pooled_sera_is_a_study():
    (sentence,) = findings.sentences(view("one-sera"))
    assert sentence == next(findings.sentences(view("one"))).replace("A", "IgG AND IgM", 1)


def test_an_action_called_adaptive_is_not_charged_for_the_trees_tests():
    def uses(dataset):
        return [strategy["uses"] for strategy in explorer.coefficients(scenario(dataset))["strategies"]]

    assert uses("actions-adaptive") == uses("actions")
    assert worked.project()[1].count("Expected loss 3.23") == 3


def test_an_action_called_adaptive_is_told_from_the_tree():
    own = scenario("actions-adaptive")
    assert own.untested == ['"adaptive"', "watch", "operate"]
    assert [name for name in own.names if own.is_tree(name)] == ["adaptive"]
    own.asked = own.asked.model_copy(update={"compare_with": "adaptive"})
    assert own.baseline == '"adaptive"'


def test_a_full_stop_in_a_name_ends_no_sentence():
    notes = ["Nothing gives the accuracy of Dr. Who.", "Nothing gives the accuracy of Dr. Who, at all."]
    subject = {"table": "prevalence", "code": "any", "scenario": None, "study": "town"}
    rows = [subject | {"subject": note, "text": note} for note in notes]
    own = view("survey-saint")
    own = replace(own, tables=own.tables | {"accuracy": [], "notes": rows})
    assert assumptions.lines(own) == [f"town: {note}" for note in notes]


def test_a_view_in_memory_equals_the_stored_one():
    with worked.connect() as connection:
        for name, evidence in database.get_evidence(connection, worked.DATASETS).items():
            stored = view(name)
            made = View.from_memory(name, stored.entry, 0.95, evidence, stored.tables)
            assert made.subjects == stored.subjects
            assert list(findings.sentences(made)) == list(findings.sentences(stored))


def test_a_long_table_keeps_its_summaries_and_no_lookalike(monkeypatch):
    monkeypatch.setattr(views, "MOST_ROWS", 0)
    with worked.connect() as connection:
        cut = views.views(connection, ["one-sera", "strata", "studies-pooled"], 0.95)
    assert [{row["study"] for row in own.tables["accuracy"]} for own in cut] == [
        set(),
        {f"{kind} / site={site}" for kind in ("pooled", "predicted") for site in ("north", "south")},
        {"pooled", "predicted"},
    ]


def test_a_long_table_keeps_each_scenarios_curves_and_commonest_patterns(monkeypatch):
    monkeypatch.setattr(views, "MOST_ROWS", 0)
    monkeypatch.setattr(views, "_COMMONEST_PATTERNS", 2)
    with worked.connect() as connection:
        shares = connection.execute("SELECT share FROM post_test WHERE dataset = 'pair'").fetchall()
        (cut,) = views.views(connection, ["pair"], 0.95)
    assert len(cut.tables["acceptability"]) == cut.lengths["acceptability"] > 0
    assert sorted((row["share"],) for row in cut.tables["post_test"]) == sorted(shares)[-2:]
