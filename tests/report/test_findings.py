"""Which findings are told, in which order, and with which numbers."""

import pytest
from report.by_hand import accuracy, cases, estimated, view

from screening.report import findings

WIDE = " That range is too wide to be of use."
CLAIMS = "finds 80% of cases and clears 90% of healthy people."


def told(*given, **named):
    return list(findings.sentences(view(*given, **named)))


@pytest.mark.parametrize(("tests", "more"), [("ABCDEF", []), ("ABCDEFG", ["The tables have more."])])
def test_six_findings_of_a_kind_are_told(tests, more):
    rows = [row for test in tests for row in accuracy(test=test)]
    assert told(tests, accuracy=rows) == [f"{test} {CLAIMS}" for test in "ABCDEF"] + more


@cases(
    "rows, expected",
    half_is_not_too_wide=(
        [estimated(0.5, 0.25, 0.75, measure="sensitivity")],
        ["A finds 50% (25 to 75) of cases."],
    ),
    one_wide_measure_is_enough=(
        accuracy(sp=(0.5, 0.25, 0.76)),
        [f"A finds 80% of cases and clears anywhere from 25% to 76% of healthy people.{WIDE}"],
    ),
    blank_is_left_out=(accuracy(se=(None,)), ["A clears 90% of healthy people."]),
    zero_is_no_blank=(accuracy((0.0,), (None,)), ["A finds 0% of cases."]),
    both_blank=(accuracy((None,), (None,)), ["A has an accuracy that these data do not give."]),
    classical=(accuracy(method="classical"), []),
    rule=(accuracy(test="A AND B"), []),
    other_measure=([estimated(3, measure="lr_positive")], []),
    latent=(
        accuracy() + accuracy(study="latent"),
        [f"In “x”, A {CLAIMS}", f"In the latent class model, A {CLAIMS}"],
    ),
    summary_first=(
        accuracy() + accuracy(study="pooled"),
        [f"In the studies together, A {CLAIMS}", f"In “x”, A {CLAIMS}"],
    ),
    prediction_replaces_only_its_test=(
        accuracy(test="B") + accuracy() + accuracy(study="pooled") + accuracy(study="predicted"),
        [f"In a new setting, to judge by all its studies, A {CLAIMS}", f"In “x”, B {CLAIMS}"],
    ),
    stratum=(
        accuracy(study="predicted / HIV"),
        [f"In a new setting with HIV, to judge by all its studies, A {CLAIMS}"],
    ),
    area_of_zero=(
        [estimated(0.0, measure="auc")],
        ["A ranks a case above a healthy person 0% of the time (the AUC; a coin toss gives 50%)."],
    ),
    blank_or_classical_area=(
        [estimated(None, measure="auc"), estimated(0.8, measure="auc", method="classical")],
        [],
    ),
)
def test_accuracy(rows, expected):
    assert told(accuracy=rows, strata=[("y", "HIV")]) == expected


def test_a_useless_estimate_comes_last():
    assert [text[0] for text in told(accuracy=accuracy((0.5, 0.1, 0.9)) + accuracy(test="B"))] == ["B", "A"]


def test_only_our_own_word_for_a_test_gets_a_capital():
    assert told(["set"], accuracy=accuracy(test="set")) == [f"The test {CLAIMS}"]
    assert told(["qPCR"], accuracy=accuracy(test="qPCR")) == [f"qPCR {CLAIMS}"]
    two = accuracy(test="set") + accuracy(test="set", study="y")
    assert told(["set"], accuracy=two)[1] == f"In “y”, the test {CLAIMS}"


def test_areas_name_their_studies_and_what_is_tested():
    settings = {"scenarios": {"s": {"words": {"person": "cow"}}}}
    rows = [estimated(0.6, 0.3, 0.9, measure="auc", study=study) for study in "xy"] + accuracy()
    _, area, claims = told(settings=settings, accuracy=rows)
    assert area.startswith("In “y”, A ranks a case above a healthy cow anywhere from 30% to 90%")
    assert area.endswith(WIDE) and claims.endswith("90% of cows without the condition.")


@pytest.mark.parametrize(("populations", "sentences"), [("pqr", 3), ("pqrs", 0)])
def test_counted_prevalences_are_told_only_if_few(populations, sentences):
    rows = [estimated(0.1, population=p, method=m) for p in populations for m in ("posterior", "classical")]
    assert len(told(prevalence=rows)) == sentences


@cases(
    "row, expected",
    no_rate=(estimated(0.1), "the true prevalence is 10%."),
    zeros=(estimated(0.0, apparent=0.0), "0% tested positive, and the true prevalence is 0%."),
    unknown=(estimated(None, apparent=0.2), "20% tested positive, but the true prevalence is not known."),
    wide_from_zero=(estimated(0.3, 0.0, 0.7), f"the true prevalence is anywhere from 0% to 70%.{WIDE}"),
)
def test_a_prevalence(row, expected):
    assert told(prevalence=[row | {"population": "p"}]) == [f"In “p”, {expected}"]


def test_corrected_prevalences_lead_with_the_standardised_one_and_hide_the_counted():
    subjects = {"unverified": {("q", "A"), ("r", "A")}, "in_pools": {"q"}, "standardised": {"r"}}
    rows = [estimated(0.1, population=name, apparent=0.2) for name in "pqr"]
    standard, pools, test = told(subjects=subjects, prevalence=rows, accuracy=accuracy())
    assert standard.startswith("In “r”, 20% tested positive once the strata are weighted")
    assert pools.startswith("In “q”, the pools would put 20%") and test == f"A {CLAIMS}"
    assert told(prevalence=rows[:1], accuracy=accuracy())[0] == f"A {CLAIMS}"


@pytest.mark.parametrize(
    ("worth", "end"), [(None, "is 30%."), (0.5, "gain 0.5."), (0, "lose 0."), (-12, "lose 12.")]
)
def test_the_worth_of_screening_again(worth, end):
    row = {"population": "p", "round": 2, "sensitivity": 0.8, "mean": 0.0, "p_at_least_1": 0.3}
    (text,) = told(missed_cases=[row | {"rescreen_net_benefit": worth}])
    assert text.startswith("After round 2 of “p”, at a sensitivity of 80%, about 0 cases") and text.endswith(
        end
    )


def test_each_study_gives_its_relative_risk_or_else_its_odds_ratio():
    rows = [
        estimated(2, measure="relative_risk"),
        estimated(9, measure="relative_risk", method="classical"),
        estimated(3, measure="odds_ratio"),
        estimated(4, measure="odds_ratio", study="y"),
        estimated(None, measure="odds_ratio", study="z"),
    ]
    assert told(association=rows) == [
        "In “x”, the exposed had 2 times the risk of the unexposed.",
        "In “y”, the exposed had 4 times the odds of the unexposed.",
    ]


@cases(
    "measure, difference, p, expected",
    first_higher=(
        "sensitivity",
        0.12,
        0.049,
        ["A has a higher sensitivity than B, by 12 percentage points."],
    ),
    second_higher=(
        "specificity",
        -0.12,
        0.0,
        ["B has a higher specificity than A, by 12 percentage points."],
    ),
    area=("auc", -0.12, 0.01, ["B has a higher area under the ROC curve than A, by 0.12."]),
    at_five_percent=("auc", 0.12, 0.05, []),
    no_p=("auc", 0.12, None, []),
    no_difference=("auc", 0.0, 0.01, []),
)
def test_only_a_significant_difference_is_told(measure, difference, p, expected):
    row = {
        "study": "x",
        "test": "A",
        "versus": "B",
        "measure": measure,
        "difference": difference,
        "p_value": p,
    }
    assert told(comparison=[row]) == [f"In “x”, {text}" for text in expected]


@pytest.mark.parametrize("measure", ["sensitivity", "specificity"])
@cases(
    "tests, which",
    one_marker=(["M >= 1", "M >= 2"], "M"),
    three=("ABC", "A, B and C"),
    four=("ABCD", "A, B, C and 1 more"),
)
def test_studies_that_differ_are_told_by_marker(measure, tests, which):
    rows = [{"test": test, "measure": measure, "p_value": 0.049} for test in tests]
    rows.append({"test": "Z", "measure": measure, "p_value": 0.05})
    assert told({"M >= 1": "M", "M >= 2": "M"}, homogeneity=rows) == [
        f"The studies of {which} differ in {measure} by more than chance would explain."
    ]


def test_each_pair_in_each_population_has_its_own_kappa():
    kappas = {"pAB": 0.1, "qAB": 0.0, "pAC": None, "pCB": 0.4}
    rows = [
        estimated(value, measure=measure, population=population, test=test, versus=versus)
        for (population, test, versus), kappa in kappas.items()
        for measure, value in (("kappa", kappa), ("overall", 0.9))
    ]
    assert [text.split()[-1] for text in told(agreement=rows)] == ["0.1.", "0.", "undefined.", "0.4."]


@pytest.mark.parametrize(("se", "useless"), [(0.0, False), (0.2, False), (0.21, True)])
def test_precision_is_told_for_the_rarest_condition_and_the_largest_screen(se, useless):
    usual = estimated(0.2, measure="ppv", se=se, share_screened=0.3)
    rows = [usual | {"prevalence": p, "screened": n} for p, n in [(0.1, 900), (0.01, 100), (0.01, 500)]]
    rows += [rows[0] | {"prevalence": 0.001} | other for other in ({"se": None}, {"measure": "npv"})]
    (text,) = told(precision=rows)
    assert text.startswith("With 500 people screened at a prevalence of 1%") and "70% of its variance" in text
    assert text.endswith("of no use.") == useless


def test_missed_cases_without_a_mean_are_not_known():
    (text,) = told(missed_cases=[{"population": "p", "round": 1, "sensitivity": 0.8}])
    assert text.endswith("the number of cases missed is not known.")
