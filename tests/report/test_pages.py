"""What goes on which page, and how much of a long list is told."""

import duckdb
import pytest
from report.worked import connect, project, view

from screening.messages.general import CannotBeSilenced
from screening.messages.report import MoreErrors, SectionNotWritten
from screening.problems import Problem
from screening.report import pages, sections, summary
from screening.storage.database import StoredFigure
from screening.storage.versions import OK, REFUSED, Manifest


def drawn(folder, name, scenario="", study="", size="504 300"):
    (folder / f"{name}.svg").write_text(f'<svg viewBox="0 0 {size}"/>')
    return StoredFigure(f"{name}.svg", scenario, study, name, "")


@pytest.mark.parametrize(("datasets", "split"), [(40, False), (41, True)])
def test_the_report_is_split_past_forty_datasets_with_results(datasets, split):
    statuses = {str(i): {"status": OK if i < datasets else REFUSED} for i in range(50)}
    assert pages.is_split(Manifest("", "", "", {}, {}, statuses, None, None)) == split


def test_a_figure_stands_with_its_own_scenario_or_with_the_dataset(monkeypatch, tmp_path):
    pair = view("pair")
    (row,) = pair.tables["scenarios"]
    places = {"own": ("clinic", row["study"]), "other": ("clinic", "x"), "shared": ("", "")}
    stored_figures = [drawn(tmp_path, title, *place) for title, place in places.items()]
    monkeypatch.setattr(pair, "stored_figures", stored_figures)
    section = sections.build(pair, sections.FigureFolder(tmp_path, embed=False))
    assert [figure.title for figure in section.figures] == ["shared"]
    assert [figure.title for figure in section.scenarios[0].figures] == ["own"]


@pytest.mark.parametrize(
    ("width", "height", "leads"), [(504, 300, True), (504, 900, False), (800, 300, False)]
)
def test_a_figure_leads_if_it_fits_and_is_folded_if_not(width, height, leads, monkeypatch, tmp_path):
    cohort = view("cohort")
    monkeypatch.setattr(cohort, "stored_figures", [drawn(tmp_path, "first", size=f"{width} {height}")])
    section = sections.build(cohort, sections.FigureFolder(tmp_path, embed=True))
    assert (section.leading is not None, len(section.figures)) == (leads, 0 if leads else 1)


def test_a_figure_links_the_files_that_exist(tmp_path):
    (tmp_path / "map.pdf").touch()
    figure = sections.FigureFolder(tmp_path, embed=True).figure(drawn(tmp_path, "map"))
    assert figure.files == {"SVG": "map.svg", "PDF": "map.pdf"}


def test_a_fault_in_the_wording_is_told_and_hides_no_warning(monkeypatch, tmp_path):
    cohort, problem = view("cohort"), Problem(CannotBeSilenced(["zero-cell"]))
    monkeypatch.setitem(cohort.tables, "problems", [problem.as_row()])
    monkeypatch.setitem(cohort.lengths, "problems", 1)
    monkeypatch.setattr(sections.findings, "sentences", lambda view: 1 / 0)
    section = sections.build(cohort, sections.FigureFolder(tmp_path, embed=True))
    assert section.warnings[0].cause == SectionNotWritten(repr(ZeroDivisionError("division by zero")))
    assert (section.warnings[1].as_row(), section.warning_count) == (problem.as_row(), 2)


@pytest.mark.parametrize(("changes", "more"), [(39, 0), (43, 3)])
def test_the_index_has_the_level_a_first_finding_and_forty_changes(changes, more, monkeypatch, tmp_path):
    manifest, given = Manifest.read(project()[0] / "results/latest"), {}
    manifest.previous = "v0000"
    monkeypatch.setattr(pages, "MOST_IN_ONE_FILE", 1000)
    monkeypatch.setattr(pages, "views", lambda *_, **__: [view("cohort"), view("one")])
    monkeypatch.setattr(pages, "_changes", lambda connection: range(changes))
    monkeypatch.setattr(pages, "_render", lambda template, path, **values: given.update(values))
    with connect() as connection:
        pages.write(connection, manifest, tmp_path, done=())
    assert (given["level"], len(given["changes"]), given["more_changes"]) == ("95%", changes - more, more)
    assert [entry["name"] for entry in given["contents"] if entry["findings"]] == ["cohort"]
    assert "refused" not in [entry["name"] for entry in given["contents"]]


def test_changes_are_told_by_dataset_with_estimates_counted():
    with duckdb.connect() as connection:
        rows = "('a', 'estimate', 't'), ('a', 'estimate', 't'), ('b', 'added', 't')"
        connection.execute(f"CREATE TABLE changes AS FROM (VALUES {rows}) v(dataset, kind, cause)")
        moved = "2 estimates moved, appeared or went. Cause: t."
        assert list(pages._changes(connection)) == [("b", "added."), ("a", moved)]


@pytest.mark.parametrize(("errors", "more"), [(12, 0), (13, 1), (15, 1)])
def test_a_run_tells_twelve_errors_of_a_dataset(errors, more):
    with duckdb.connect() as connection:
        columns = "'d' AS dataset, 'Bad.' AS message, 'error' AS severity"
        columns += ', NULL AS file, NULL AS "row", NULL AS "column"'
        connection.execute(f"CREATE TABLE problems AS SELECT {columns} FROM range({errors})")
        lines = summary._errors(connection)
    assert [text for _, text in lines] == ["Bad."] * 12 + [str(MoreErrors())] * more
