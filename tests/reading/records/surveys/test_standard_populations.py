"""The sizes of a survey's strata find their counts, however the rows spell a stratum."""

import pytest
from diagnostics import only
from helpers import read

from screening.messages.reading.surveys import StratumNotSurveyed, StratumSizesDiffer


def survey(folder, rows):
    table = "\n".join(["population,sex,population_size,tested,positive", *rows])
    return read(folder, {"t.csv": table, "dataset.yaml": "by: [sex]"})


@pytest.mark.parametrize(
    ("rows", "label"),
    [
        (["town,F,600,,", "town,f,600,50,5"], "sex=f"),
        (["town,F,600,0,0", "town,f,,50,5"], "sex=f"),
        (["town,F,600,50,5", "town,f,600,,"], "sex=F"),
        (["village,F,0,,", "village,M,90,20,1", "town,f,600,50,5"], "sex=f"),
    ],
)
def test_a_stratum_is_spelt_as_in_the_rows_that_have_counts(rows, label, tmp_path):
    reading = survey(tmp_path, [*rows, "town,M,400,40,8"])
    assert not reading.refused, reading.problems
    town = reading.evidence.standards[-1]
    assert (town.strata, town.sizes, town.positive) == ([label, "sex=M"], [600, 400], [5, 8])


def test_the_size_in_an_empty_row_is_still_checked(tmp_path):
    reading = survey(tmp_path, ["town,F,700,,", "town,f,600,50,5", "town,M,400,40,8"])
    assert only(reading, StratumSizesDiffer).cause == StratumSizesDiffer("sex=f", 600, 700)


def test_a_stratum_with_only_an_empty_row_is_still_refused(tmp_path):
    reading = survey(tmp_path, ["town,F,600,,", "town,M,400,40,8"])
    assert only(reading, StratumNotSurveyed).cause.stratum == "sex=F"
