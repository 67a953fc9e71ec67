"""Who is counted in a comparison of two tests, and when a curve, a risk or a standard error gets a note."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from tiny import NAN, cases, chosen, classes, grades, inputs, panel, placed, report, sample, survey

from screening.analysis.accuracy import stage
from screening.analysis.accuracy.single_study.references import StatedReference
from screening.analysis.accuracy.tables import agreement, association, comparison, markers, precision, roc
from screening.evidence import AreaPair, Exposure
from screening.messages.accuracy import association as risks
from screening.messages.accuracy import comparison as messages
from screening.messages.accuracy import roc as curves
from screening.messages.accuracy.estimates import NoResultsForStatus
from screening.messages.accuracy.precision import PrecisionNeedsInformativeTest, StandardErrorUnderstated
from screening.messages.accuracy.reference import CorrectedForReference
from screening.messages.base import Notes
from screening.messages.notes import ZERO_CELL
from screening.settings import DatasetSettings, Precision
from screening.stats.accuracy import measures
from screening.stats.distributions.beta import Beta

PAIRED = {"++": (20, 2), "+-": (9, 3), "-+": (2, 8), "--": (4, 40)}
AREAS = AreaPair("s", "", "M", "N", (5, 10, 0), 0, 0.1, (0.2, 0.9))
REFERENCE = StatedReference(np.array([0.9, 0.9]), Beta(np.array([0.9, 0.9]), np.full(2, np.inf)))


def differences(*tables, **settings):
    return stage.fit(inputs(*tables, **settings)).differences


@pytest.mark.parametrize("seed", range(3))
def test_people_without_either_test_change_no_comparison(seed):
    rng = np.random.default_rng(seed)
    counts = {pattern: tuple(rng.integers(1, 30, 2)) for pattern in PAIRED}
    untested = {"??": tuple(rng.integers(1, 30, 2))}
    assert differences(sample("A B", untested | counts)) == differences(sample("A B", counts))


@pytest.mark.parametrize("gap", ["+?", "-?", "?+", "?-", "??"])
@pytest.mark.parametrize("status", [0, 1])
def test_a_missing_result_is_never_a_negative_in_the_paired_table(gap, status):
    crossed = comparison._PairedResults(sample("A B", PAIRED | {gap: (7, 7)}))
    assert list(crossed.people(("A", "B"), status)) == [own[status] for own in PAIRED.values()]


def test_the_stated_level_and_the_whole_tables_prior_reach_the_comparison():
    table = sample("A B C", {pattern + "+": people for pattern, people in PAIRED.items()})
    priors = {"sensitivity": {"A": [6, 2], "B": [4, 4], "C": [2, 2]}}
    sensitivity, specificity, *_ = differences(table, priors=priors, level=0.8)
    assert (sensitivity.difference, specificity.difference) == approx((7 / 35, 5 / 53))
    assert sensitivity.p_value == approx(stats.binomtest(9, 11).pvalue)
    assert sensitivity.p_better == approx(stats.beta.sf(0.5, 9 + 4 * 3 / 8, 2 + 4 * 1 / 8))
    assert specificity.p_better == approx(stats.beta.sf(0.5, 8.25, 3.25))
    assert sensitivity.upper < differences(table)[0].upper


@cases(
    "counts, method, notes",
    no_cases=({"++": (0, 3), "+-": (0, 3)}, None, [NoResultsForStatus("diseased")]),
    all_agree=({"++": (5, 3), "+-": (0, 3)}, "counts", [messages.NoDiscordantPairs()]),
    only_the_first=({"+-": (5, 3)}, "counts", []),
    only_the_second=({"-+": (5, 3)}, "counts", []),
)
def test_a_comparison_says_why_it_has_nothing_to_test(counts, method, notes):
    found = differences(sample("A B", counts))[0]
    assert (found.method, list(found.note)) == (method, notes)


@cases(
    "more, methods",
    concordant_unverified=({"--": (4, 40, 50)}, "discordant verified"),
    discordant_unverified=({"+-": (9, 3, 5)}, "missing at random"),
)
def test_mcnemars_test_stands_while_every_discordant_pair_is_verified(more, methods):
    found = differences(sample("A B", PAIRED | more), level=0.8)
    assert [one.method for one in found] == [methods] * 2
    error = (found[0].upper - found[0].difference) / stats.norm.ppf(0.9)
    wald = 2 * stats.norm.sf(found[0].difference / error)
    assert found[0].p_value == approx(wald if "+-" in more else stats.binomtest(9, 11).pvalue)
    assert found[0].p_better > 0.95


@cases(
    "pairs, corrected, reasons",
    plain=([AREAS], ["t"], [None]),
    twice_in_either_order=([AREAS, AREAS._replace(marker="N", versus="M")], [], ["several tables"]),
    two_strata=([AREAS, AREAS._replace(stratum="men")], ["s / men"], [None, "imperfect reference"]),
    other_markers=([AREAS, AREAS._replace(versus="O"), AREAS._replace(marker="L")], [], [None] * 3),
    one_unverified=([AREAS._replace(people=(5, 10, 1))], [], ["partial verification"]),
)
def test_areas_are_compared_once_and_only_by_true_status(pairs, corrected, reasons):
    found = [one.note for one in markers.areas(pairs, corrected, 0.95)]
    assert found == [Notes(reason and messages.AreasNotCompared(reason)) for reason in reasons]


@cases(
    "changes, has_limits",
    two_of_each=({"people": (2, 2, 0)}, True),
    one_case=({"people": (1, 9, 0)}, False),
    one_healthy=({"people": (9, 1, 0)}, False),
    no_variance=({"squares": (0, 0)}, False),
    variance_in_one_status=({"squares": (0, 0.1)}, True),
)
def test_a_difference_of_areas_needs_a_variance_for_its_limits(changes, has_limits):
    pair = AREAS._replace(with_one=3, **changes)
    (found,) = markers.areas([pair], [], 0.95)
    assert (found.difference, np.isfinite(found.lower)) == (0.1, has_limits)
    assert found.method == ("areas" if has_limits else "areas without limits")
    without = None if has_limits else messages.AreaDifferenceWithoutVariance()
    assert found.note == Notes(messages.AreasFromCompletePairs(sum(pair.people), 3), without)


@pytest.mark.parametrize("difference", [-0.9, 0.1, 0.9])
def test_delongs_limits_are_at_the_stated_level_and_within_one(difference):
    (found,) = differences(AREAS._replace(difference=difference), level=0.8)
    normal = stats.norm(difference, np.sqrt(0.2 / (5 * 4) + 0.9 / (10 * 9)))
    assert [found.lower, found.upper] == approx(np.clip(normal.interval(0.8), -1, 1))
    assert [found.p_better, found.p_value] == approx([normal.sf(0), 2 * min(normal.sf(0), normal.cdf(0))])


@cases("pair, noted", first=(("M1", "A"), True), second=(("A", "M1"), True), neither=(("A", "M2"), False))
def test_a_chosen_cutoff_is_noted_on_either_side_of_a_comparison(pair, noted):
    earlier = messages.NoDiscordantPairs()
    given = comparison.Difference("s", *pair, "sensitivity", note=Notes(earlier))
    (found,) = markers.note_chosen_cutoffs([given], [chosen("M1")])
    assert list(found.note) == [earlier] + [messages.ComparisonOfChosenCutoff()] * noted


@cases(
    "tests, warned",
    no_scenario=([], False),
    all_name_theirs=([["N"]], False),
    one_takes_all=([["N"], []], True),
)
def test_a_bare_curve_is_warned_about_if_a_scenario_takes_every_test(tests, warned):
    scenarios = {f"x{place}": {"tests": own} for place, own in enumerate(tests)}
    found = markers.warnings(DatasetSettings(cutoffs={"M": [], "N": ["4"]}, scenarios=scenarios))
    assert placed(found) == [(curves.MarkerNotInScenarios, "cutoffs.M")] * warned


@cases(
    "table, reference, area, notes",
    plain=(grades([2, 8], [6, 4]), None, 0.7, []),
    exactly_half=(grades([4, 4], [4, 4]), None, 0.5, []),
    backwards=(grades([6, 4], [2, 8]), None, 0.3, [curves.AreaBelowHalf]),
    perfect=(grades([0, 4], [4, 0]), None, 1, [curves.AreaWithoutVariance]),
    no_cases=(grades([0, 0], [4, 4]), None, NAN, [curves.AreaNeedsBothStatuses]),
    no_healthy=(grades([4, 4], [0, 0]), None, NAN, [curves.AreaNeedsBothStatuses]),
    partly_verified=(
        grades([2, 8], [6, 4], [8, 0]),
        None,
        (8 / 12 + 12 / 16) / 2,
        [curves.CurveCorrectedForVerification, curves.AreaWithoutVariance],
    ),
    a_grade_never_verified=(
        grades([0, 2, 8], [0, 6, 4], [5, 0, 0]),
        None,
        0.7,
        [curves.CurveFromVerifiedOnly],
    ),
    unverified_and_imperfect=(
        grades([0, 2, 8], [0, 6, 4], [5, 0, 0]),
        REFERENCE,
        0.7,
        [curves.CurveFromVerifiedOnly, curves.CurveNotCorrectedForReference],
    ),
    imperfect=(grades([20, 80], [60, 40]), REFERENCE, 0.5 + 0.2 / 0.8, [CorrectedForReference]),
    imperfect_and_backwards=(
        grades([60, 40], [20, 80]),
        REFERENCE,
        0.5 - 0.2 / 0.8,
        [CorrectedForReference, curves.AreaBelowHalf],
    ),
)
def test_a_curve_says_how_it_was_corrected(table, reference, area, notes):
    curve = roc.fit(table, 0.95, 0, reference)
    classical = curve.areas[1]
    assert (classical.method, classes(classical.note)) == ("classical", notes)
    assert classical.intervals.estimate[0] == approx(area, nan_ok=True)
    assert curve.for_verification == (curves.CurveCorrectedForVerification in notes)
    assert curve.for_reference == (CorrectedForReference in notes)
    assert (curves.AreaBelowHalf in classes(one.cause for one in curve.warnings)) == (area < 0.5)


@cases("counts, area", above_one=(([9, 91], [91, 9]), 1), below_zero=(([91, 9], [9, 91]), 0))
def test_a_corrected_area_beyond_its_bounds_is_cut_back(counts, area):
    curve = roc.fit(grades(*counts), 0.95, 0, REFERENCE)
    assert curve.areas[1].intervals.estimate[0] == area
    assert curves.CorrectedAreaTruncated() in curve.note


@cases(
    "design, cells, measure, notes",
    cohort=("cohort", (3, 4, 5, 6), "relative_risk", []),
    unstated_risk=("unstated", (3, 4, 5, 6), "risk_exposed", [risks.RisksAssumeCohort()]),
    unstated_odds=("unstated", (3, 4, 5, 6), "odds_ratio", []),
    none_exposed=("cohort", (0, 0, 5, 6), "odds_ratio", [risks.EmptyExposureGroup()]),
    all_exposed=("cohort", (3, 4, 0, 0), "odds_ratio", [risks.EmptyExposureGroup()]),
    a_zero_in_a_ratio=("case-control", (3, 0, 5, 6), "odds_ratio", [ZERO_CELL]),
    a_zero_in_a_risk=("cohort", (0, 4, 5, 6), "risk_exposed", []),
)
def test_an_association_has_the_notes_of_its_design_and_its_zeros(design, cells, measure, notes):
    (found,) = association.table([Exposure("s", "", design, *cells)], 0.95)
    (place,) = np.flatnonzero(
        (found.columns["measure"] == measure) & (found.columns["method"] == "classical")
    )
    assert list(found.notes_by_row()[place]) == notes


@cases(
    "table, validation, notes",
    sound=(report(size=(20, 40)), [], []),
    a_coin=(report(value=(0.4, 0.6)), [], [PrecisionNeedsInformativeTest]),
    no_specificity=(report(value=(0.9, NAN)), [], [PrecisionNeedsInformativeTest]),
    no_case_missed=(report(value=(1, 0.9), size=(20, NAN)), [], [StandardErrorUnderstated]),
    no_false_alarm=(report(value=(0.9, 1), size=(NAN, 40)), [], [StandardErrorUnderstated]),
    known_to_miss_none=(report(value=(1, 0.9), size=(NAN, 40)), [], []),
    known_to_alarm_none=(report(value=(0.9, 1), size=(20, NAN)), [], []),
    to_be_validated=(report(value=(1, 0.9)), [(20, 40), (20, 40)], [StandardErrorUnderstated]),
)
def test_a_standard_error_is_doubted_for_a_useless_or_a_flawless_sample(table, validation, notes):
    (batch,) = stage.fit(inputs(table)).estimates
    found = next(precision.table(batch, Precision(prevalence=[0.1], screened=[99], validation=validation)))
    assert [classes(own) for own in found.notes_by_row()] == [notes]


@cases(
    "changes, sampling, notes",
    five_in_each_cell=({}, "", []),
    four_in_one=({"-+": 4}, "", [messages.KappaLimitsApproximate]),
    only_the_first_test=({"-?": 1}, "", [messages.AgreementFromCompletePairs]),
    only_the_second_test=({"?+": 1}, "", [messages.AgreementFromCompletePairs]),
    neither_test=({"??": 1}, "", []),
    perfect=({"+-": 0, "-+": 0}, "", [messages.KappaWithoutLimits]),
    all_positive=({"+-": 0, "-+": 0, "--": 0}, "", [messages.KappaUndefined]),
    weighted_and_few=({"-+": 4}, "weights", [messages.AgreementWithDesign]),
    weighted_and_perfect=({"+-": 0, "-+": 0}, "weights", [messages.AgreementWithDesign]),
)
def test_kappa_has_only_the_notes_that_are_due(changes, sampling, notes):
    unpaired = survey("A B", {"+?": 5, "?-": 5}, population="unpaired")
    table = survey("A B", {"++": 9, "+-": 5, "-+": 5, "--": 9} | changes, sampling=sampling)
    (found,) = agreement.table([unpaired, table], panel("A B"), 0.95)
    (place,) = np.flatnonzero(found.columns["measure"] == "kappa")
    assert (found.columns["population"][place], classes(found.notes_by_row()[place])) == ("town", notes)


def test_a_grade_without_cases_is_still_corrected_for_verification():
    curve = roc.fit(grades([0, 8], [6, 4], [6, 0]), 0.95, 0)
    assert curve.for_verification and curve.areas[1].intervals.estimate[0] == approx((1 + 12 / 16) / 2)


def test_a_curve_that_contradicts_its_reference_is_left_as_observed():
    curve = roc.fit(grades([1, 99], [99, 1], cutoffs=[4.5]), 0.95, 0, REFERENCE)
    assert list(curve.note) == [curves.CurveNotCorrectedForReference()] and not curve.for_reference
    _, points = roc.tables(curve)
    assert points.columns["point"] == [1, 2, 3] and points.columns["sensitivity"] == approx([0, 0.99, 1])
    assert points.columns["cutoff"] == approx([NAN, 4.5, NAN], nan_ok=True)


def test_a_corrected_area_of_one_half_is_no_cause_for_a_warning():
    curve = roc.fit(grades([50, 50], [50, 50]), 0.95, 0, REFERENCE)
    assert list(curve.note) == [CorrectedForReference()] and not curve.warnings


def test_without_a_classical_estimate_a_plan_takes_the_posterior_mean():
    (batch,) = stage.fit(inputs(report(size=(20, 40)))).estimates
    means = np.array([[0.7], [0.6]])
    betas = tuple(Beta(mean, np.ones(1)) for mean in means)
    draws = tuple(mean + np.array([[-0.1], [-0.1], [0.2]]) for mean in means)
    for posterior in (betas, draws, measures.from_draws(*draws, 0.95)):
        plan = Precision(prevalence=[0.5], screened=[99])
        ppv = next(precision.table(replace(batch, classical=None, posterior=posterior), plan)).columns
        assert [ppv[name][0] for name in ("estimate", "n_diseased", "n_healthy")] == approx([7 / 11, 20, 40])


@cases(
    "tables, settings",
    agreement=([survey("A B", {"++": 20, "+-": 9, "-+": 7, "--": 30})], {"latent_class": False}),
    association=([Exposure("s", "", "cohort", 13, 14, 15, 26)], {}),
    a_curve=([grades([20, 80], [60, 40])], {}),
    a_verified_curve=([grades([20, 80], [60, 40], [80, 0])], {}),
    a_corrected_curve=(
        [grades([20, 80], [60, 40]), sample("M1", {"+": (80, 40), "-": (20, 60)})],
        {"reference_accuracy": {"sensitivity": 0.95, "specificity": 0.95}},
    ),
    a_comparison=([sample("A B", PAIRED)], {}),
)
def test_every_interval_narrows_with_the_projects_level(tables, settings):
    def widths(level):
        given = inputs(*tables, level=level, **settings)
        parts = [part.columns for part in stage.tables(given, stage.fit(given)) if "lower" in part.columns]
        found = np.hstack([part["upper"] - part["lower"] for part in parts])
        return found[np.isfinite(found)]

    narrow, wide = widths(0.8), widths(0.95)
    assert len(wide) and (narrow < wide).all()


def test_areas_are_not_compared_in_the_study_whose_reference_is_corrected():
    tables = grades([20, 80], [60, 40]), sample("M1", reference="R"), AREAS, AREAS._replace(study="t")
    found = differences(*tables, references=[report("R", (0.95, 0.95), study="s")])
    assert [one.method for one in found] == [None, "areas"]
