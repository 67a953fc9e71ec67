"""`Results`, from an analysis and from published versions of every format."""

import pickle
import re
import shutil
import tarfile

import numpy as np
import pandas as pd
import pytest
import yaml
from diagnostics import only, refused
from helpers import ROOT, command, write
from pandas.testing import assert_frame_equal
from pytest import approx

import screening
from screening.figures import style
from screening.messages import library as messages
from screening.messages.reading.checks import CountImpossible
from screening.messages.storage import DatabaseNotAsPublished
from screening.tables import TABLES

pytestmark = pytest.mark.slow  # these rest on whole runs of the pipeline

TESTS = "test,tp,fp,fn,tn\nrapid,56,49,14,461\nlab,97,4,3,396\n"
CLINIC = {
    "prevalence": {"cases": 20, "of": 400},
    "losses": {"false_negative": {"value": 1000, "low": 600, "high": 1500}, "false_positive": 300},
    "costs": {"rapid": 2, "lab": {"value": 30, "low": 20, "high": 42}},
}
SETTINGS = {
    "scenarios": {
        "clinic": CLINIC,
        "bank": {"prevalence": 0.01, "targets": {"ppv": 0.5}, "costs": {"rapid": 2, "lab": 30}},
    }
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    files = {"data/two.csv": TESTS, "data/two.yaml": yaml.safe_dump(SETTINGS, sort_keys=False)}
    folder = write(tmp_path_factory.mktemp("project"), files | {"data/bad.csv": "tp,fp,fn,tn\n1,-2,3,4\n"})
    command("run", folder)
    return folder


@pytest.fixture(scope="module")
def analysed(project):
    return screening.analyse(project / "data/two.csv", **SETTINGS)


@pytest.fixture(scope="module")
def loaded(project):
    return screening.load(project, dataset="two")


def test_a_version_is_found_by_any_of_its_paths_and_a_refusal_is_told(project):
    for path in ("", "results", "results/latest", "results/v0001", "results/v0001/screening.duckdb"):
        with pytest.warns(UserWarning) as caught:
            whole = screening.load(project / path)
        assert [str(one.message) for one in caught] == [str(messages.SomeDatasetsWereRefused(["bad"]))]
        assert set(whole["accuracy"].dataset) == {"two"} and set(whole) == set(TABLES)
    with refused(messages.DatasetWasRefused, dataset="bad", version="v0001") as raised:
        screening.load(project, dataset="bad")
    (stored,) = only(raised, messages.DatasetWasRefused).cause.errors
    assert str(stored).endswith(str(CountImpossible("-2")))
    with refused(messages.NothingToLoad, folder=str(project / "data")):
        screening.load(project / "data")


def test_a_damaged_version_is_refused(project, tmp_path):
    database = shutil.copytree(project / "results/v0001", tmp_path / "copy") / "screening.duckdb"
    database.chmod(0o644)
    database.write_bytes(database.read_bytes()[:-1] + b"x")
    with refused(DatabaseNotAsPublished, version="v0001"):
        screening.load(tmp_path / "copy")


def test_what_is_loaded_is_what_is_analysed(analysed, loaded):
    for name in set(analysed) - {"problems", "methods"}:
        assert_frame_equal(analysed[name], loaded[name], obj=name)
    assert pickle.loads(pickle.dumps(analysed))["ranking"].equals(analysed["ranking"])
    assert "clinic: Give " in repr(analysed) and "v0001" in loaded._repr_html_()


def test_the_report_and_its_figures_are_the_runs(project, analysed, loaded, tmp_path):
    def figures(path):
        return re.findall(r"data:image/svg\+xml;base64,[^\"]+", path.read_text())

    page = analysed.report(tmp_path / "page.html")
    assert figures(page) and figures(page) == figures(project / "results/latest/report.html")
    assert ".csv</a>" not in page.read_text() and 'results["ranking"]' in page.read_text()
    assert list(tmp_path.iterdir()) == [page]
    drawn = style.save(loaded.plot("map", scenario="clinic"), "svg")
    assert drawn == (project / "results/latest/figures/two/map-clinic.svg").read_bytes()


def test_a_figure_is_never_guessed(analysed):
    with refused(messages.SeveralAnswers, what="figure", choices=("ranking-clinic", "ranking-bank")):
        analysed.plot("ranking")
    with refused(messages.NotAmongResults, what="scenario", wanted="clinik") as raised:
        analysed.plot("ranking", scenario="clinik")
    assert only(raised, messages.NotAmongResults).column == "scenario"
    with refused(messages.NotAmongResults, what="figure", wanted="forest") as raised:
        analysed.plot("forest")
    assert "ranking" in only(raised, messages.NotAmongResults).cause.choices
    assert analysed.plot("ranking-bank").axes
    pooled = pd.DataFrame(
        {"study": ["a", "b"], "test": "Xpert Ultra", "tp": [8, 6], "fp": 1, "fn": 2, "tn": 9}
    )
    assert screening.analyse(pooled).plot("forest-Xpert Ultra").axes


@pytest.mark.filterwarnings("error")
def test_the_draws_are_those_behind_the_ranking(analysed, loaded):
    draws, ranking = analysed.draws("clinic"), analysed["ranking"].query("scenario == 'clinic'")
    assert draws.equals(loaded.draws("clinic")) and list(draws["cost"]) == list(ranking.strategy)
    assert draws["loss"].mean().to_numpy() == approx(ranking.decision_loss, rel=0.02)
    assert draws["cost"].mean().to_numpy() == approx(ranking.testing_cost, rel=0.02)
    gain = draws["total_loss"].rsub(draws["total_loss", "treat none"], axis=0)
    assert gain["rapid"].quantile(0.025) == approx(ranking.set_index("strategy").inb_lower["rapid"], rel=0.01)
    assert draws["cost", "lab"].quantile([0.025, 0.975]).to_numpy() == approx([20, 42], rel=0.03)
    assert np.ptp(draws["cost", "rapid"]) < 1e-9 and (draws["loss"] > 0).all(axis=None)
    assert list(analysed.draws("bank").columns.unique("amount")) == ["cost"]
    with refused(messages.SeveralAnswers, what="scenario", choices=("clinic", "bank")) as raised:
        analysed.draws()
    assert only(raised, messages.SeveralAnswers).column == "scenario"


@pytest.mark.parametrize("number", [1, 2, 3])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_version_of_any_format_opens_whole(number, tmp_path):
    with tarfile.open(ROOT / f"tests/fixtures/format-{number}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    results = screening.load(tmp_path / "results/v0001")
    for name, table in TABLES.items():
        assert list(results[name]) == [column.name for column in table.columns]
    for path in (tmp_path / "results/v0001/tables").glob("*.csv"):
        stored = pd.read_csv(path)
        numbers = stored.select_dtypes("number").dropna(axis=1, how="all")
        assert len(results[path.stem]) == len(stored)
        assert results[path.stem][list(numbers)].to_numpy(float) == approx(
            numbers.to_numpy(float), nan_ok=True
        )
    first = results["ranking"].iloc[0]
    alone = screening.load(tmp_path, dataset=first.dataset)
    assert "A fault in screening" not in alone.report(tmp_path / "page.html").read_text()
    assert first.strategy in alone.draws(first.scenario, study=first.study)["cost"]


def test_draws_that_today_would_differ_come_with_a_warning(loaded, monkeypatch):
    monkeypatch.setattr("screening.analysis.priors.Prior._beta", lambda *_: (1, 9))
    with pytest.warns(UserWarning) as caught:
        loaded.draws("clinic")
    assert [str(one.message) for one in caught] == [str(messages.DrawsDiffer())]
