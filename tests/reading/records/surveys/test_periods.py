"""The first and the last date of a survey of counts."""

import pytest
from helpers import read

HEADER = "population,date,tested,positive\n"
MAY = HEADER + "town,2021-05-10,50,5\ntown,2021-05-24,30,1\ntown,2021-05-03,40,2\n"


def periods(folder, files):
    reading = read(folder, files)
    assert not reading.refused, reading.problems
    return reading.evidence.periods


def test_each_population_has_its_own_period_unless_a_date_is_missing(tmp_path):
    text = MAY + "farm,2020-W02,9,1\nport,,9,1\nport2,NA,9,1\ntown,2021-06-01,0,0"
    assert periods(tmp_path, {"t.csv": text}) == [
        ("town", "", "2021-05-03", "2021-05-24"),
        ("farm", "", "2020-01-06", "2020-01-12"),
    ]


def test_each_stratum_has_its_own_period(tmp_path):
    text = "sex,date,tested,positive\nf,13/05/2021,50,5\nm,01/06/2021,30,1\nf,02/05/2021,60,2"
    assert periods(tmp_path, {"t.csv": text, "dataset.yaml": "by: [sex]"}) == [
        ("t", "sex=f", "2021-05-02", "2021-05-13"),
        ("t", "sex=m", "2021-06-01", "2021-06-01"),
    ]


def test_pooled_specimens_have_a_period(tmp_path):
    text = "date,pool_size,tested,positive\n2021-05-03,5,50,5\n2021-07-01,10,30,1"
    assert periods(tmp_path, {"t.csv": text}) == [("t", "", "2021-05-03", "2021-07-01")]


@pytest.mark.parametrize(
    ("other", "wanted"),
    [
        (
            "population,test,date,tested,positive\ntown,B,2021-08-01,9,1",
            [("town", "", "2021-05-03", "2021-08-01")],
        ),
        ("population,test,tested,positive\ntown,B,9,1", []),
        ("population,B\ntown,+\ntown,-\ntown,-", []),
    ],
)
def test_a_survey_in_several_files_has_a_period_if_each_gives_one(other, wanted, tmp_path):
    assert periods(tmp_path, {"a.csv": MAY, "b.csv": other}) == wanted


@pytest.mark.parametrize(
    "text",
    [
        "tested,positive\n50,5",
        "date,tested,positive\n03/04/2021,50,5\n05/04/2021,30,1",
        "date,RDT\n2021-05-03,+\n2021-05-04,-\n2021-05-05,-",
        "patient,date,tested,positive\nAda,2021-05-03,3,1\nBob,2021-05-04,2,0",
        "date,tested,positive\n2021-05-03,1,1\n2021-05-04,1,0",
    ],
)
def test_no_period_comes_from_ambiguous_dates_or_from_people(text, tmp_path):
    assert periods(tmp_path, {"t.csv": text}) == []
