"""Each note and warning of the second stage stands where it is due, and in no other of these datasets."""

import pytest
from diagnostics import notes, problems
from helpers import PAIR, analyse

from screening.messages.accuracy import estimates, joint, latent_class
from screening.messages.base import Message
from screening.messages.notes import REPRESENTATIVE
from screening.messages.prevalence import studies, surveys

# Each is a message, or classes where any parameters will do.
NOTES = {
    "representative": REPRESENTATIVE,
    "same_status": studies.SameStatusForAll(),
    "verification": estimates.AssumesMissingAtRandom("reference"),
    "open": estimates.NoNegativeVerified(),
    "source": surveys.AccuracyFrom("v"),
    "apparent": surveys.ApparentPrevalenceOnly("A"),
    "unused": surveys.SurveyTestsNotUsed(["B"]),
    "chance": surveys.SurveyTestUninformative(),
    "selective": surveys.TestGivenSelectively(),
    "contradicts": surveys.SurveyContradictsAccuracy(),
    "priors": joint.AccuracyFromPriors(["A"]),
    "tails": surveys.SurveyInTailsOfAccuracy(),
    "rough": surveys.RoughIntegration(),
    "dirichlet": surveys.AccuracyAsDirichlet(),
    "latent": latent_class.LatentClassAssumption,
    "converged": latent_class.ChainsConverged(),
    "unconverged": estimates.ChainsNotConverged(),
    "saturated": latent_class.FitNotChecked("no degrees of freedom"),
    "fits": latent_class.AdequateFit | latent_class.FitTestsOnlyPriors,
    "unchecked": latent_class.FitNotChecked("different tests"),
    "vague": latent_class.LatentClassRestsOnPriors(),
}
ON_PREDICTIVE_VALUES = {
    "undefined": studies.PredictiveValueUndefined(),
    "as_known": studies.PrevalenceTakenAsKnown(),
}
WARNINGS = {
    "poor": latent_class.PoorFit,
    "independence": latent_class.FitNotChecked | latent_class.FitTestsOnlyPriors,
}
ABOUT_THE_SURVEY = {
    "warned_one": surveys.SurveyContradictsAccuracy("A"),
    "warned_joint": surveys.SurveyContradictsAccuracy(),
}
COHORT, CASE_CONTROL = {"design": "cohort"}, {"design": "case-control"}
COUNTS, SURVEY = "test,tp,fp,fn,tn\nA,", "test,positive,tested\nA,"
PARTLY, BOTH = "A,diseased,healthy,unverified\n", "A,B,count\n"
GOOD = COUNTS + "90,50,10,950"
PRIORS = {"priors": {"sensitivity": [18, 2], "specificity": [18, 2]}}


def latent(people, copied=0, tests="ABCD"):
    """The expected counts if a third have the disease and each test is right in 85%; some B copy A."""
    lines = [",".join(tests) + ",count"]
    for number in range(2 ** len(tests)):
        signs = f"{number:0{len(tests)}b}"
        up, down = signs.count("1"), signs.count("0")
        chance = (0.85**up * 0.15**down + 2 * 0.15**up * 0.85**down) / 3
        twins = copied * (signs[:2] in ("00", "11") and signs[1] != signs[2] == signs[-1])
        lines.append(",".join(signs) + f",{round(people * chance) + twins}")
    return "\n".join(lines) + "\n"


CASES = [
    ("", GOOD, COHORT | {"scenarios": {"s": {"prevalence": 0.1}}}),
    ("as_known", GOOD, COHORT | {"scenarios": {"s": {}}}),
    ("representative", GOOD, {}),
    ("same_status undefined", COUNTS + "9,0,1,0", COHORT),
    ("verification", PARTLY + "+,40,10,5\n-,5,60,90", COHORT),
    ("open representative", PARTLY + "+,40,60,0\n-,0,0,900", {}),
    ("apparent", SURVEY + "20,100", {}),
    ("priors", SURVEY + "20,100", PRIORS),
    ("source", {"v": GOOD, "s": SURVEY + "20,100"}, CASE_CONTROL),
    ("source chance", {"v": COUNTS + "50,50,50,50", "s": SURVEY + "50,100"}, CASE_CONTROL),
    (
        "source chance rough",
        {"v": COUNTS + "1,1,1,1", "s": SURVEY + "0,1000000000"},
        CASE_CONTROL | {"priors": {"prevalence": [5000, 5000]}},
    ),
    ("source contradicts warned_one", {"v": GOOD, "s": SURVEY + "10,1000"}, CASE_CONTROL),
    ("source unused", {"v": GOOD, "s": SURVEY + "20,100\nB,30,100"}, CASE_CONTROL),
    ("source selective", {"v": PAIR, "s": BOTH + "+,+,130\n+,-,95\n-,,1775"}, CASE_CONTROL),
    ("source contradicts warned_joint", {"v": PAIR, "s": BOTH + "+,-,90\n-,+,90\n-,-,20"}, CASE_CONTROL),
    (
        "dirichlet",
        {"v": PAIR, "w": PAIR.replace("80", "60"), "s": BOTH + "+,+,33\n+,-,24\n-,+,30\n-,-,413"},
        CASE_CONTROL,
    ),
    (
        "tails contradicts warned_one",
        {"v": GOOD, "w": COUNTS + "80,60,15,900", "s": SURVEY + "100,10000000"},
        CASE_CONTROL,
    ),
    ("latent converged saturated independence", latent(900, tests="ABC"), {}),
    ("latent converged fits", latent(900), {}),
    ("latent converged fits sparse", latent(70), {}),
    ("latent unconverged poor", latent(900, copied=80), {}),
    ("latent converged unchecked independence", latent(900) + "1,1,1,,20\n0,0,0,,40", {}),
    ("latent converged vague fits independence", BOTH + "+,+,70\n+,-,27\n-,+,27\n-,-,176", PRIORS),
]
# These would use their chains' whole allowance, and say the same after an eighth of it.
SLOW_TO_MIX = {"source selective", "dirichlet", "latent unconverged poor"}


def present(wanted, given):
    def matches(message, one):
        return message == one if isinstance(one, Message) else isinstance(message, one)

    return {name for name, one in wanted.items() if any(matches(message, one) for message in given)}


def names_of_messages(found):
    names = present(NOTES, notes(found, "prevalence"))
    names |= present(ON_PREDICTIVE_VALUES, notes(found, "predictive_values"))
    names |= present(WARNINGS, [one.cause for one in problems(found)])
    names |= present(ABOUT_THE_SURVEY, [one.cause for one in problems(found) if one.subjects == ("s",)])
    for note in notes(found, "prevalence", latent_class.LatentClassAssumption):
        assert all(len(group) == 1 for group in note.groups)
    for note in notes(found, "prevalence", NOTES["fits"] | latent_class.PoorFit):
        if isinstance(note.test, latent_class.WorstPairTest) and note.test.pairs == 6:
            names.add("sparse")
    return names


@pytest.mark.parametrize(("due", "tables", "settings"), CASES, ids=[case[0] for case in CASES])
@pytest.mark.slow
def test_just_what_is_due_is_said(due, tables, settings, monkeypatch):
    if due in SLOW_TO_MIX:
        monkeypatch.setattr("screening.stats.mixture.chains._LONGEST", 160)
    assert names_of_messages(analyse(tables, **settings)) == set(due.split())
