"""Each note and warning about missed cases stands where it is due, and in no other of these datasets."""

import pytest
from helpers import analyse, said

SENTENCES = {
    "unknown": ("missed_cases", "Nothing is known, which does not mean that none were missed."),
    "warned": ("problems", 'Missed cases of "study" after round 1: Nothing is known'),
    "source": ("missed_cases", 'Sensitivity from "v".'),
    "infinite": ("missed_cases", "The sensitivity may be near 0, so there is no finite mean."),
    "positives": ("missed_cases", "Underreferral needs the number of positives."),
    "exceeds": ("missed_cases", "The upper limit exceeds the number of negatives."),
    "unscaled": ("problems", "The same number of cases is expected in every population"),
}
ONE = "tested,positive,confirmed\n"
TWO = "population," + ONE + "a,400,50,9\nb,900,70,12"
KNOWN = {"sensitivity": 0.5}
CASES = [
    ("", ONE + "400,50,9", KNOWN),
    ("unknown warned", ONE + "400,50,0", KNOWN),
    ("source", {"v": "tp,fp,fn,tn\n14,3,6,17", "p": ONE + "400,50,9"}, {}),
    ("source infinite exceeds", {"v": "tp,fp,fn,tn\n0,3,6,17", "p": ONE + "400,50,9"}, {}),
    ("positives", "tested,confirmed\n400,9", KNOWN),
    ("exceeds", ONE + "60,50,9", KNOWN),
    ("unscaled", TWO, KNOWN | {"expected_cases": {"mean": 20, "variance": 50}}),
    ("", TWO, KNOWN | {"expected_cases": {"prevalence": 0.03, "dispersion": 2}}),
    ("", ONE + "400,50,0", KNOWN | {"expected_cases": {"mean": 20, "variance": 50}}),
]


@pytest.mark.parametrize(("due", "tables", "asked"), CASES, ids=[case[0] for case in CASES])
def test_just_what_is_due_is_said(due, tables, asked):
    assert said(analyse(tables, missed_cases=asked), SENTENCES) == set(due.split())
