"""Tables as laboratories and papers give them."""

import pytest
from diagnostics import causes
from helpers import counts, read

from screening.messages.reading.reported import PrecisionNotRead


@pytest.mark.parametrize(
    ("table", "headings"),
    [
        ("Test,Sensitivity,SE,Specificity,SE\nA,0.85,0.03,0.95,0.01", ["SE"]),
        ("Test,Sensitivity,SE,Specificity,SE\nA,85/100,0.03,95/100,0.01", []),
        ("Test,Sensitivity,Specificity,Std. error\nA,0.85,0.95,0.03", ["Std. error"]),
        ("Test,Sensitivity,SE,Specificity,SD\nA,0.85,0.03,0.95,0.01", ["SE", "SD"]),
    ],
)
def test_an_uncertainty_that_is_not_read_gets_a_warning(tmp_path, table, headings):
    found = causes(read(tmp_path, {"t.csv": table}), PrecisionNotRead)
    assert found == ([PrecisionNotRead(headings)] if headings else [])


@pytest.mark.parametrize(
    ("table", "settings"),
    [
        ("Assay,Reference positive,,Reference negative,\n,Test +,Test -,Test +,Test -\nA,2,1,0,1", ""),
        ("Assay,Controls,,Cases,\n,Test negative,Test positive,Test negative,Test positive\nA,1,0,1,2", ""),
        ("RDT,Reference standard result\npos,pos\npos,pos\nneg,pos\nneg,neg", ""),
        (
            "Accession,Analyte,Result\n1,Ag,+\n1,PCR,+\n2,Ag,+\n2,PCR,+\n3,Ag,neg\n3,PCR,+\n4,Ag,neg\n4,PCR,neg",
            "columns: {reference: PCR}",
        ),
    ],
)
def test_the_counts_are_found(tmp_path, table, settings):
    reading = read(tmp_path, {"t.csv": table, "dataset.yaml": settings})
    assert counts(reading) == {"+": (2, 0), "-": (1, 1)}
