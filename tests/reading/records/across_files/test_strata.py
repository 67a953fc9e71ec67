"""What the label of each stratum is made of."""

from dataclasses import replace

import pytest
from helpers import read

from screening.storage import database

TABLES = [
    ("tp,fp,fn,tn", ["9,4,1,6"]),
    ("sensitivity,specificity", ["0.8,0.9"]),
    ("tested,positive", ["50,5"]),
    ("pool_size,tested,positive", ["5,50,5"]),
    ("exposed_cases,exposed_noncases,unexposed_cases,unexposed_noncases", ["9,4,1,6"]),
    ("RDT,diseased,healthy", ["+,9,4", "-,1,6"]),
    ("RDT,reference", ["+,+", "-,-"] * 5),
]


def evidence_of(folder, text, settings):
    reading = read(folder, {"t.csv": text, "dataset.yaml": settings})
    assert not reading.refused, reading.problems
    return reading.evidence


@pytest.mark.parametrize(("header", "rows"), TABLES)
def test_a_stratum_has_the_names_under_by_and_the_values_of_its_label(header, rows, tmp_path):
    lines = [f"{stratum},{row}" for stratum in ("F,", "f,a=1 / b", "M,old") for row in rows]
    evidence = evidence_of(tmp_path, "\n".join([f"Sex,Age,{header}", *lines]), "by: [age, sex]")
    assert evidence.strata == [
        ("age=(blank) / sex=F", ["age", "sex"], ["(blank)", "F"]),
        ("age=a=1 / b / sex=F", ["age", "sex"], ["a=1 / b", "F"]),
        ("age=old / sex=M", ["age", "sex"], ["old", "M"]),
    ]


def test_a_table_without_strata_has_no_record(tmp_path):
    assert evidence_of(tmp_path, "tp,fp,fn,tn\n9,4,1,6", "{}").strata == []


def test_a_label_that_no_counts_carry_is_not_recorded(tmp_path):
    lines = ["ward,RDT,reference", *["east,+,+", "east,-,-"] * 5, "west,,+", "north,+,+"]
    evidence = evidence_of(tmp_path, "\n".join(lines), "{by: [ward], where: {ward: [east, west]}}")
    assert (
        [one.label for one in evidence.strata] == [one.stratum for one in evidence.samples] == ["ward=east"]
    )


def test_strata_and_periods_are_stored_but_are_no_change_in_the_evidence(tmp_path):
    evidence = evidence_of(tmp_path, "sex,date,tested,positive\nf,2021-05-03,50,5", "by: [sex]")
    assert evidence.strata and evidence.periods
    assert evidence == replace(evidence, strata=[], periods=[])
    with database.connect() as connection:
        database.create_schemas(connection)
        database.put_evidence(connection, {"set": evidence})
        stored = database.get_evidence(connection, ["set"])["set"]
        assert (stored.strata, stored.periods) == (evidence.strata, evidence.periods)

        connection.execute("DROP TABLE evidence.strata; DROP TABLE evidence.periods")
        older = database.get_evidence(connection, ["set"])["set"]
        assert (older.strata, older.periods) == ([], [])
