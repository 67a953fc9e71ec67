"""What the analysis refuses: each reason with its setting, and the nearest input that is accepted."""

import pytest
from diagnostics import causes, problems
from helpers import PAIR, analyse

import screening
from screening.messages import checks
from screening.messages.missed_cases import SensitivityNeeded
from screening.messages.prevalence import scenario_prevalence, scenarios

A, SURVEY = "test,tp,fp,fn,tn\nA,90,50,10,950", "test,positive,tested\nA,20,100"
PROGRAMME = "test,tested,positive,confirmed\nA,400,50,9"
EXPOSURE = "exposed_cases,exposed_noncases,unexposed_cases,unexposed_noncases\n3,4,5,6"
PARTLY = "A,diseased,healthy,unverified\n+,40,60,0\n-,{},900"
GRADED = "X,diseased,healthy\na,2,20\nb,5,6\nc,15,3"
WEIGHTS = {"++": 1, "+-": 1, "-+": 1, "--": 1}
DECIDE = {"prevalence": 0.1, "losses": {"false_negative": 9, "false_positive": 1}, "adaptive": False}
TREATMENT = {"prevalence": 0.1, "treatment": {"qaly_gain": 1, "qaly_loss": 0.1, "willingness_to_pay": 9}}
PLAN = {"precision": {"prevalence": 0.1, "screened": 100}}
APART = {"a": PAIR, "b": PAIR.replace("A,B", "C,D")}


def scenario(base=None, **keys):
    return {"scenarios": {"s": (base or {}) | keys}}


def priors(**keys):
    return {"priors": keys}


def prevalence_from(population, **keys):
    return scenario(prevalence={"population": population}, **keys)


# The error, the setting named, the tables and settings that are refused, and those that are accepted.
CASES = [
    (checks.ImproperPrevalencePrior(), "priors.prevalence",
     (SURVEY, priors(prevalence=[1, 0])), (A, priors(prevalence=[1, 0]))),
    (checks.UnknownTest("Z", ["A"]), "priors.sensitivity",
     (A, priors(sensitivity={"Z": [1, 1]})), (A, priors(sensitivity={"A": [1, 1]}))),
    (checks.UnknownTest("Z", ["A"]), "priors.specificity",
     (A, priors(specificity={"Z": [1, 1]})), (A, priors(specificity={"A": [1, 1]}))),
    (checks.UnknownTest("Z", ["A", "B"]), "priors.tests",
     (PAIR, priors(tests=["A", "Z"], healthy=WEIGHTS)), (PAIR, priors(tests=["B", "A"], healthy=WEIGHTS))),
    (checks.JointPriorAmbiguous(), "priors.diseased",
     (APART, priors(diseased=WEIGHTS)), (APART, priors(diseased=WEIGHTS, tests=["C", "D"]))),
    (checks.JointPriorRepeatsMarker(), "priors.diseased",
     (GRADED, priors(diseased=WEIGHTS) | {"grades": {"X": list("abc")}}), (PAIR, priors(diseased=WEIGHTS))),
    (checks.JointPriorPatternsWrong(["A", "B"], list(WEIGHTS), ["++"]), "priors.healthy",
     (PAIR, priors(healthy={"++": 1})), (PAIR, priors(healthy=WEIGHTS))),
    (checks.MissedCasesWithoutData(), "missed_cases",
     (SURVEY, {"missed_cases": {"sensitivity": 0.5}}), (PROGRAMME, {"missed_cases": {"sensitivity": 0.5}})),
    (SensitivityNeeded("study", "A"), "missed_cases.sensitivity",
     (PROGRAMME, {}), ({"p": PROGRAMME, "v": A}, {})),
    (checks.PrecisionWithoutData(), "precision", (EXPOSURE, PLAN), (A, PLAN)),
    *(
        (checks.UnknownTest("Z", ["A"]), f"scenarios.s.{key}",
         (A, scenario(TREATMENT, **{key: {"Z": 1}})), (A, scenario(TREATMENT, **{key: {"A": 1}})))
        for key in ("costs", "follow_up_costs", "harms")
    ),
    (checks.UnknownTest("Z", ["A"]), "scenarios.s.tests",
     (A, scenario(tests="Z")), (A, scenario(tests="A"))),
    *(
        (cause, "scenarios.s.simultaneous_costs",
         (PAIR, scenario(DECIDE, simultaneous_costs=prices)),
         (PAIR, scenario(DECIDE, simultaneous_costs={"B + A": 1})))
        for cause, prices in (
            (checks.UnknownTest("Z", ["A", "B"]), {"A + Z": 1}),
            (checks.InvalidSimultaneousCost("A"), {"A": 1}),
            (checks.InvalidSimultaneousCost("A + A"), {"A + A": 1}),
            (checks.InvalidSimultaneousCost("B + A"), {"A + B": 1, "B + A": 2}),
        )
    ),
    (checks.UnknownStudy("Z", ["study", "pooled", "predicted", "latent"]), "scenarios.s.study",
     (A, scenario(study="Z")), (A, scenario(study="study"))),
    (checks.UnknownPopulation("Z", ["study"]), "scenarios.s.prevalence",
     (A, prevalence_from("Z")), (A, prevalence_from("study"))),
    (scenarios.AccuracyNeeded(["B"], study=None, strata=[], latent_class_off=False), "scenarios.s",
     (A + "\nB,8,,2,", scenario(DECIDE, tests=["A", "B"])), (A + "\nB,8,,2,", scenario(DECIDE, tests="A"))),
    (checks.TooManyTests(16, 15), "scenarios.s",
     (A + "".join(f"\nT{i},9,1,1,9" for i in range(15)), scenario(DECIDE)),
     (A + "".join(f"\nT{i},9,1,1,9" for i in range(15)), scenario(DECIDE, tests="A"))),
    (scenarios.NoTestIdentified("study"), "scenarios.s",
     (PARTLY.format("0,0"), scenario(DECIDE)), (PARTLY.format("2,50"), scenario(DECIDE))),
    (scenarios.TestsNotIdentified(["A"]), "scenarios.s",
     ({"a": PARTLY.format("0,0"), "b": PARTLY.format("0,0").replace("40", "30")}, scenario(DECIDE)),
     ({"a": PARTLY.format("2,50"), "b": A}, scenario(prevalence=0.1))),
    (scenario_prevalence.PrevalenceAtBoundary(), "priors.prevalence",
     (A, scenario(prevalence={"cases": 0, "of": 9}) | priors(prevalence=[0, 1])),
     (A, scenario(prevalence={"cases": 1, "of": 9}) | priors(prevalence=[0, 1]))),
    (scenario_prevalence.PrevalenceNeeded(), "scenarios.s",
     (APART, scenario()), (APART, scenario(study="a"))),
    (scenario_prevalence.PrevalenceFromCaseControl("study"), "scenarios.s",
     (A, scenario() | {"design": "case-control"}), (A, scenario() | {"design": "cohort"})),
    (scenario_prevalence.TablesDifferInPrevalence("study"), "scenarios.s",
     (A + "\nB,9,1,1,9", scenario()), (A + "\nB,80,10,20,990", scenario())),
    (scenario_prevalence.TooFewVerified("p"), "scenarios.s",
     ({"v": A, "p": PARTLY.format("0,0").replace("A,", "B,")}, prevalence_from("p", tests="A")),
     ({"v": A, "p": PARTLY.format("2,50").replace("A,", "B,")}, prevalence_from("p", tests="A"))),
    (scenario_prevalence.SurveyAccuracyNeeded("p", study=None), "scenarios.s.prevalence",
     ({"v": A, "p": SURVEY.replace("A,", "B,")}, prevalence_from("p")),
     ({"v": A, "p": SURVEY}, prevalence_from("p"))),
]  # fmt: skip


@pytest.mark.parametrize(("cause", "key", "refused", "accepted"), CASES, ids=[case[1] for case in CASES])
def test_a_refusal_names_its_setting_and_spares_the_nearest_sound_input(cause, key, refused, accepted):
    with pytest.raises(screening.InputError) as raised:
        analyse(refused[0], **refused[1])
    assert (cause, key) in [(problem.cause, problem.column) for problem in problems(raised)]
    assert not causes(analyse(accepted[0], **accepted[1]), type(cause))
