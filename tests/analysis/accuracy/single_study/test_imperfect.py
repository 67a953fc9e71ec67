"""A reference of stated accuracy: against Staquet's formulas, importance sampling, and known truths."""

from itertools import product

import numpy as np
import pytest
from diagnostics import kinds, notes, only, refused
from helpers import analyse, limits, row, rows

from screening.messages.accuracy import reference as messages
from screening.messages.accuracy.latent_class import FitNotChecked
from screening.messages.accuracy.roc import CurveNotCorrectedForReference
from screening.messages.notes import ZeroCell
from screening.messages.reading import across_files

STUDY = "RDT,Ref,count\n+,+,320\n+,-,150\n-,+,100\n-,-,1430"
STATED = {"sensitivity": 0.85, "specificity": 0.98}
COUNTED = {"sensitivity": [34, 40], "specificity": [196, 200]}
ROW = "test,sensitivity,specificity\n"
MEASURES = ("sensitivity", "specificity")
CLINIC = {"clinic": {"losses": {"false_negative": 10, "false_positive": 2}}}


def corrected(tables, stated=STATED, **settings):
    return analyse(tables, **{"design": "cohort", "reference_accuracy": stated} | settings)


def value(found, measure, method, **equal):
    return row(found["accuracy"], measure=measure, method=method, **equal)


def staquet(a, b, c, d, se=0.85, sp=0.98):
    n = a + b + c + d
    return ((a + b) * sp - b) / (n * (sp - 1) + a + c), ((c + d) * se - c) / (n * se - a - c)


def expected_table(tests, people, verified=(1, 1), prevalence=0.3):
    """Of independent tests; `verified` is the share who had the reference, by the first test's result."""
    lines = [",".join(tests) + ",diseased,healthy,unverified"]
    for signs in product("+-", repeat=len(tests)):
        joint = np.array([prevalence, 1 - prevalence]) * people
        for sign, (se, sp) in zip(signs, tests.values(), strict=True):
            joint *= [se, 1 - sp] if sign == "+" else [1 - se, sp]
        share = verified[signs[0] == "-"]
        counts = [share * joint @ [0.85, 0.02], share * joint @ [0.15, 0.98], (1 - share) * joint.sum()]
        lines.append(",".join([*signs, *(f"{count:.0f}" for count in counts)]))
    return "\n".join(lines)


def test_the_classical_rows_are_staquets_and_their_limits_match_a_bootstrap():
    found, rng = corrected(STUDY, COUNTED), np.random.default_rng(1)
    tables = rng.multinomial(2000, np.array([320, 150, 100, 1430]) / 2000, 20_000).T
    again = staquet(*tables, rng.binomial(40, 0.85, 20_000) / 40, rng.binomial(200, 0.98, 20_000) / 200)
    for measure, exact, draws in zip(MEASURES, staquet(320, 150, 100, 1430), again, strict=True):
        own = value(found, measure, "classical")
        assert own.estimate == pytest.approx(exact)
        assert own.upper - own.lower == pytest.approx(3.92 * draws.std(), rel=0.2)
        assert notes(found, "accuracy", messages.CorrectedForReference, measure=measure, method="classical")
    assert row(found["prevalence"], method="classical").estimate == pytest.approx((0.21 - 0.02) / 0.83)
    ppv = row(found["predictive_values"], measure="ppv", method="classical")
    assert ppv.estimate == pytest.approx((320 / 470 - 0.02) / 0.83)


@pytest.mark.parametrize(
    ("stated", "prior"), [(STATED, 0.5), (COUNTED, 0.5), (COUNTED, 1), (STATED, 3), (COUNTED, 3)]
)
def test_the_posterior_is_that_of_importance_sampling_from_the_prior(stated, prior):
    rng, n = np.random.default_rng(2), 600_000
    prevalence, (se, sp) = rng.random(n), rng.beta(prior, prior, (2, n))
    ref_se, ref_sp = (0.85, 0.98) if stated is STATED else (rng.beta(34.5, 6.5, n), rng.beta(196.5, 4.5, n))
    weights = np.ones(n)
    for (test, ref), count in zip(product((1, 0), repeat=2), (12, 6, 3, 30), strict=True):
        case = prevalence * (se if test else 1 - se) * (ref_se if ref else 1 - ref_se)
        healthy = (1 - prevalence) * (1 - sp if test else sp) * (1 - ref_sp if ref else ref_sp)
        weights *= (case + healthy) ** count
    priors = {"sensitivity": [prior, prior], "specificity": [prior, prior], "prevalence": [1, 1]}
    found = corrected("tp,fp,fn,tn\n12,6,3,30", stated, priors=priors)
    ours = [value(found, measure, "posterior") for measure in MEASURES]
    for own, draws in zip(
        [*ours, row(found["prevalence"], method="posterior")], (se, sp, prevalence), strict=True
    ):
        ends = np.quantile(draws, [0.025, 0.975], weights=weights, method="inverted_cdf")
        assert own.estimate == pytest.approx(np.average(draws, weights=weights), abs=0.005)
        assert limits(own)[1:] == pytest.approx(ends, abs=0.015)


@pytest.mark.parametrize("verified", [(1, 1), (0.9, 0.2)])
def test_two_tests_their_difference_and_the_advice_recover_the_truth(verified):
    table = expected_table({"A": (0.9, 0.8), "B": (0.7, 0.95)}, 200_000, verified)
    found = corrected(table, scenarios=CLINIC)
    for method in ("classical", "posterior"):
        for test, truths in {"A": (0.9, 0.8), "B": (0.7, 0.95), "A AND B": (0.63, 0.99)}.items():
            ours = [value(found, measure, method, test=test).estimate for measure in MEASURES]
            assert ours == pytest.approx(truths, abs=0.002)
        assert row(found["prevalence"], method=method).estimate == pytest.approx(0.3, abs=0.002)
    difference = row(found["comparison"], measure="specificity")
    assert (difference.difference, difference.model) == (pytest.approx(-0.15, abs=0.002), "Staquet; Wald")
    best = row(found["ranking"], recommended=True)
    assert best.total_loss == pytest.approx(0.3 * 0.03 * 10 + 0.7 * 0.24 * 2, abs=0.005)
    assert found["ranking"].validated_loss.isna().all()


def test_the_dependence_of_pooled_tests_is_corrected_too():
    head, *lines = expected_table({"A": (0.9, 0.8), "B": (0.7, 0.95)}, 200_000).split("\n")
    table = "\n".join([f"study,{head}", *(f"{study},{line}" for study in "pqrstu" for line in lines)])
    scenario = CLINIC["clinic"] | {"prevalence": 0.3, "study": "pooled"}
    best = row(corrected(table, scenarios={"clinic": scenario})["ranking"], recommended=True)
    assert [best.sensitivity, best.specificity] == pytest.approx([0.97, 0.76], abs=0.004)


def test_simulated_studies_cover_the_truth_and_pool_to_it():
    cells = 0.3 * np.outer([0.8, 0.2], [0.85, 0.15]) + 0.7 * np.outer([0.1, 0.9], [0.02, 0.98])
    tables = np.random.default_rng(3).multinomial(600, cells.ravel(), 80)
    lines = [f"s{i}," + ",".join(map(str, table)) for i, table in enumerate(tables)]
    accuracy = corrected("\n".join(["study,tp,fp,fn,tn", *lines]))["accuracy"]
    for (measure, truth), method in product(
        zip(MEASURES, (0.8, 0.9), strict=True), ("classical", "posterior")
    ):
        own = rows(accuracy, measure=measure, method=method)
        studies = own[own.study.str.startswith("s")]
        assert ((studies.lower < truth) & (truth < studies.upper)).mean() > 0.87
        assert row(own, study="pooled").estimate == pytest.approx(truth, abs=0.012)


def test_what_gaps_leave_open_stays_open_and_the_rest_is_corrected():
    found = corrected("A,B,diseased,healthy\n+,+,250,100\n+,-,70,50\n-,,100,1430")
    for method in ("classical", "posterior"):
        assert value(found, "sensitivity", method, test="A").estimate == pytest.approx(0.8174, abs=0.005)
        assert np.isnan(value(found, "sensitivity", method, test="B").estimate)
    found = corrected("scan,diseased,healthy,unverified\n+,40,60,0\n-,0,0,900")
    assert found["accuracy"].estimate.isna().all() and found["prevalence"].estimate.isna().all()


def test_the_roc_curve_and_its_area_recover_the_truth_and_their_limits_match_a_bootstrap():
    cases, healthy = np.array([0.1, 0.3, 0.6]), np.array([0.7, 0.2, 0.1])
    chances = np.outer(cases, [0.85, 0.15]) * 0.3 + np.outer(healthy, [0.02, 0.98]) * 0.7
    lines = [f"{grade},{a:.0f},{b:.0f}" for grade, (a, b) in zip("abc", chances * 10_000, strict=True)]
    found = corrected("\n".join(["X,diseased,healthy", *lines]), COUNTED, grades={"X": list("abc")})
    assert list(found["roc"].sensitivity) == pytest.approx([0, 0.6, 0.9, 1])
    assert list(found["roc"].specificity) == pytest.approx([1, 0.9, 0.7, 0])

    rng, wins = np.random.default_rng(4), np.tri(3) - np.eye(3) / 2
    positive, negative = rng.multinomial(10_000, chances.T.ravel(), 5000).T.reshape(2, 3, -1)
    se, sp = rng.binomial(40, 0.85, 5000) / 40, rng.binomial(200, 0.98, 5000) / 200
    ill, well = sp * positive - (1 - sp) * negative, se * negative - (1 - se) * positive
    again = (ill * (wins @ well)).sum(axis=0) / (ill.sum(axis=0) * well.sum(axis=0))
    for method, within in (("classical", 1e-9), ("posterior", 0.015)):
        area = value(found, "auc", method)
        assert area.estimate == pytest.approx(cases @ wins @ healthy, abs=within)
        assert area.upper - area.lower == pytest.approx(3.92 * again.std(), rel=0.2)


def test_missed_cases_use_the_corrected_sensitivity():
    found = corrected({"study": STUDY, "programme": "test,tested,positive,confirmed\nRDT,1000,200,100"})
    assert found["missed_cases"].sensitivity.item() == pytest.approx(0.8174, abs=0.005)


def test_an_estimate_outside_the_bounds_is_cut_back_and_keeps_limits():
    found = corrected("tp,fp,fn,tn\n80,5,10,300")
    own = value(found, "specificity", "classical")
    assert own.estimate == 1 and 0.9 < own.lower < 0.99
    assert notes(
        found, "accuracy", messages.CorrectedEstimateTruncated, measure="specificity", method="classical"
    )
    assert not notes(found, "accuracy", ZeroCell)


@pytest.mark.parametrize(
    ("tables", "stated", "settings", "wanted"),
    [
        ("tp,fp,fn,tn\n800,5,100,3000", STATED, {}, messages.TableContradictsReference()),
        ("tp,fp,fn,tn\n3,50,2,945", STATED, {}, messages.ReferenceErrorsExplainAll()),
        ("tp,fp,fn,tn\n0,50,0,945", COUNTED, {}, messages.ReferenceErrorsExplainAll()),
        (ROW + "T,0.9,0.8", STATED, {}, messages.ReportsNotCorrected(["study"])),
        ("tested,positive\n100,5", STATED, {}, messages.ReferenceAccuracyNotUsed(is_perfect=False)),
        (STUDY, {"sensitivity": 1, "specificity": 1}, {}, messages.ReferenceAccuracyNotUsed(is_perfect=True)),
        (
            "study,tp,fp,fn,tn\np,32,15,10,143\nq,30,19,12,150",
            COUNTED,
            {},
            messages.SharedReferenceError(["test"]),
        ),
        (
            "X,diseased,healthy\na,1,900\nb,2,200\nc,4,150",
            STATED,
            {"grades": {"X": list("abc")}},
            CurveNotCorrectedForReference(),
        ),
    ],
)
def test_what_is_doubtful_or_uncorrected_gets_a_warning(tables, stated, settings, wanted):
    assert only(corrected(tables, stated, **settings), type(wanted)).cause == wanted


def test_a_sound_table_gets_no_warning():
    assert not kinds(corrected(STUDY))


@pytest.mark.parametrize(
    ("reported", "stated"),
    [
        ("Ref,0.85,0.98", STATED),
        ("ref,34/40,196/200", COUNTED),
        ("Ref,0.85,196/200", STATED | {"specificity": [196, 200]}),
    ],
)
def test_a_row_that_names_the_reference_says_the_same_as_the_key(reported, stated):
    by_key = corrected(STUDY, stated, scenarios=CLINIC)
    for key in (None, stated):
        by_row = corrected({"study": STUDY, "culture": ROW + reported}, key, scenarios=CLINIC)
        assert by_row["accuracy"].equals(by_key["accuracy"]) and by_row["ranking"].equals(by_key["ranking"])


def test_a_row_corrects_only_the_studies_with_its_column_and_carries_its_interval():
    tables = {"study": STUDY, "other": STUDY.replace("Ref", "reference")}
    found = corrected(tables | {"culture": ROW + "Ref,0.85 (0.72-0.94),0.98"}, None)
    assert value(found, "specificity", "classical", study="other").estimate == pytest.approx(1430 / 1580)
    own, known = (value(one, "specificity", "classical", study="study") for one in (found, corrected(STUDY)))
    assert own.estimate == known.estimate and own.lower < known.lower - 0.01


@pytest.mark.parametrize(
    ("reported", "stated", "design", "kind"),
    [
        ("Ref,0.8,0.98", STATED, "cohort", messages.ReferenceAccuracyConflict),
        ("Ref,0.85,", None, "cohort", across_files.ReferenceRowIncomplete),
        ("Ref,0.4,0.5", None, "cohort", messages.ReferenceNoBetterThanChance),
        ("Ref,0.85,0.98\nRef,0.8,0.9", None, "cohort", across_files.ReferenceRowRepeated),
        ("Ref,0.85,0.98", None, "case-control", messages.CaseControlNotCorrectable),
        ("T,0.9,0.9", STATED, "case-control", messages.CaseControlNotCorrectable),
        (
            "T,0.9,0.9",
            {"sensitivity": 0.5, "specificity": 0.5},
            "cohort",
            messages.ReferenceNoBetterThanChance,
        ),
    ],
)
def test_what_cannot_be_corrected_is_refused(reported, stated, design, kind):
    with refused(kind):
        corrected({"study": STUDY, "culture": ROW + reported}, stated, design=design)


def test_a_latent_class_model_that_fits_any_data_warns_and_tells_its_scenarios():
    counts = (176, 103, 27, 74, 27, 74, 89, 1430)
    lines = [",".join([*signs, str(n)]) for signs, n in zip(product("+-", repeat=3), counts, strict=True)]
    found = analyse(
        "\n".join(["A,B,C,count", *lines]), columns={"tests": list("ABC")}, scenarios={"here": {}}
    )
    unchecked = only(found, FitNotChecked).cause
    assert unchecked.reason == "no degrees of freedom"
    assert rows(found["predictive_values"], scenario="here").note.str.contains(str(unchecked)).all()


def test_one_warning_names_every_study_that_contradicts_the_reference():
    found = corrected("study,tp,fp,fn,tn\np,800,5,100,3000\nq,320,150,100,1430\nr,790,5,100,3000")
    assert only(found, messages.TableContradictsReference).subjects == ("p", "r")
