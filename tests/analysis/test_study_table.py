"""The table `studies` says what every label of a study or a population stands for."""

import json

import pytest
from helpers import ROOT, analyse, checks, example, texts

from screening.tables import TABLES

REVIEW = """\
study,sex,tp,fp,fn,tn
Ames / Boyd,F,40,5,10,90
Cole,F,30,8,6,70
Cole,M,22,4,9,60
"""
SURVEY = "population,date,positive,tested\ntown,2025-01-13,5,100\ntown,2025-01-06,9,120\n"


@pytest.fixture(scope="module")
def found():
    return analyse({"review": REVIEW, "survey": SURVEY}, by=["sex"], design="cohort")


@checks("studies", "study name kind design stratum covariates first_date last_date")
def test_each_label_is_given_with_its_parts(found):
    studies = found["studies"]
    assert texts(studies.study) == [
        "Ames / Boyd / sex=F",
        "Cole / sex=F",
        "Cole / sex=M",
        "town",
        "pooled / sex=F",
        "predicted / sex=F",
    ]
    assert texts(studies.name) == ["Ames / Boyd", "Cole", "Cole", "town", "pooled", "predicted"]
    assert texts(studies.kind) == ["study"] * 3 + ["survey", "pooled", "predicted"]
    assert texts(studies.design) == ["cohort"] * 3 + [""] * 3
    assert texts(studies.stratum) == ["sex=F", "sex=F", "sex=M", "", "sex=F", "sex=F"]
    assert [json.loads(text) for text in studies.covariates.dropna()] == [{"sex": sex} for sex in "FFMFF"]
    assert texts(studies.first_date) == ["", "", "", "2025-01-06", "", ""]
    assert texts(studies.last_date) == ["", "", "", "2025-01-13", "", ""]


def labels_in(results):
    columns = [(name, key.name) for name, table in TABLES.items() for key in table.keys if name != "studies"]
    return {label for name, key in columns if key in ("study", "population") for label in results[name][key]}


@pytest.mark.parametrize("name", sorted({path.stem for path in (ROOT / "data").iterdir()} - {"README"}))
def test_the_examples_use_the_labels_of_studies_and_no_others(name):
    results = example(name)
    assert sorted(labels_in(results)) == sorted(results["studies"].study)


@pytest.mark.parametrize(
    ("tables", "settings"),
    [
        ("A,B,C,count\n+,+,+,60\n+,+,-,9\n+,-,+,7\n-,+,+,8\n+,-,-,20\n-,+,-,25\n-,-,+,22\n-,-,-,600\n", {}),
        (
            "study,test,tp,fp,fn,tn\none,A,40,5,10,90\ntwo,B,30,8,6,70\n",
            {"scenarios": {"clinic": {"prevalence": 0.1}}},
        ),
    ],
    ids=["latent classes", "tests from different studies"],
)
def test_a_model_that_a_table_names_is_among_the_studies(tables, settings):
    results = analyse(tables, **settings)
    assert sorted(labels_in(results)) == sorted(results["studies"].study)
    assert set(results["studies"].kind) - {"study", "survey"}
