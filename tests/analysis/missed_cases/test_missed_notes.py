"""Each note and warning about missed cases stands where it is due, and in no other of these datasets."""

import pytest
from diagnostics import causes, notes
from helpers import analyse

from screening.messages import missed_cases as messages

NOTES = {
    "unknown": messages.MissedCasesUnknown(),
    "source": messages.SensitivityFrom("v"),
    "infinite": messages.NoFiniteMean(),
    "positives": messages.UnderreferralNeedsPositives(),
    "exceeds": messages.LimitExceedsNegatives(),
}
WARNINGS = {
    "warned": messages.MissedCasesUnknown([messages.PopulationRound("study", 1)]),
    "unscaled": messages.ExpectedCasesNotScaled(),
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
    found = analyse(tables, missed_cases=asked)
    given = {name for name, note in NOTES.items() if note in notes(found, "missed_cases")}
    given |= {name for name, warning in WARNINGS.items() if warning in causes(found)}
    assert given == set(due.split())
