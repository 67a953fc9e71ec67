"""Each note and warning of the second stage stands where it is due, and in no other of these datasets."""

import pytest
from helpers import PAIR, analyse, said

SENTENCES = {
    "representative": ("prevalence", "Holds only for a representative sample."),
    "same_status": ("prevalence", "Everybody in the study has the same status."),
    "verification": ("prevalence", "Verification is assumed to depend only on the results that were seen."),
    "open": ("prevalence", "Not identified: no negative was verified."),
    "source": ("prevalence", 'Accuracy from "v".'),
    "apparent": ("prevalence", "Nothing gives the accuracy of A, so only the apparent rate is known."),
    "unused": ("prevalence", "Nothing gives the accuracy of B, whose results are not used."),
    "chance": ("prevalence", "The test is no better than chance, so the survey says little."),
    "selective": (
        "prevalence",
        "Only some of those tested had this test, so it gives no estimate by itself.",
    ),
    "contradicts": ("prevalence", "The survey contradicts the stated accuracy."),
    "warned_one": ("problems", '"s": The survey contradicts the stated accuracy of A.'),
    "warned_joint": ("problems", '"s": The survey contradicts the stated accuracy.'),
    "priors": ("prevalence", "The accuracy of A rests on priors alone."),
    "tails": ("prevalence", "Hardly any accuracy that the studies allow fits this survey"),
    "rough": ("prevalence", "Few points fit the survey, so these numbers are rough."),
    "dirichlet": ("prevalence", "The accuracy enters as the Dirichlet with its posterior's mean and spread."),
    "latent": ("prevalence", "No reference standard; the tests are assumed independent given true status."),
    "converged": ("prevalence", "The chains converged."),
    "unconverged": ("prevalence", "The chains did not converge"),
    "saturated": ("prevalence", "No degree of freedom is left to check the fit."),
    "fits": ("prevalence", "Fit: "),
    "sparse": ("prevalence", "the table is sparse, so by its worst of 6 pairs of tests"),
    "poor": ("problems", "The latent class model: The fit is poor"),
    "unchecked": ("prevalence", "The fit is not checked, since people had different sets of tests."),
    "independence": ("problems", "independence could not be checked"),
    "vague": ("prevalence", "The data alone do not identify the model, so the priors matter."),
    "undefined": ("predictive_values", "Undefined: the data hold nobody to compute it from."),
    "as_known": ("predictive_values", "For the classical limits, the prevalence is taken as known."),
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


@pytest.mark.parametrize(("due", "tables", "settings"), CASES, ids=[case[0] for case in CASES])
@pytest.mark.slow
def test_just_what_is_due_is_said(due, tables, settings, monkeypatch):
    if due in SLOW_TO_MIX:
        monkeypatch.setattr("screening.stats.mixture.chains._LONGEST", 160)
    assert said(analyse(tables, **settings), SENTENCES) == set(due.split())
