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


@pytest.mark.parametrize(
    ("header", "rows", "without_result"),
    [("RDT,reference", ["+,+", "-,-"], ",+"), ("result", ["+", "-"], "NA")],
)
def test_no_record_has_the_stratum_of_a_person_who_is_not_counted(header, rows, without_result, tmp_path):
    lines = [f"ward,{header}", *[f"east,{row}" for row in rows] * 5, f"west,{without_result}"]
    evidence = evidence_of(tmp_path, "\n".join(lines), "by: [ward]")
    assert [one.stratum for one in evidence.unnamed] == ["", "ward=east"]
    assert "west" not in repr(evidence)


def test_a_file_is_not_recorded_with_a_stratum_that_only_another_has_counts_of(tmp_path):
    people = "\n".join(["ward,RDT,reference", *["east,+,+", "east,-,-"] * 5, "west,,+"])
    contents = {
        "a.csv": people,
        "b.csv": "ward,test,tp,fp,fn,tn\nwest,RDT,9,4,1,6",
        "dataset.yaml": "by: [ward]",
    }
    stored = [(one.file, one.stratum) for one in read(tmp_path, contents).evidence.unnamed if one.stratum]
    assert stored == [("a.csv", "ward=east"), ("b.csv", "ward=west")]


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
