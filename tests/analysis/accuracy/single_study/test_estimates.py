"""A study's own estimates from reports, gaps and chosen cut-offs, and the notes beside them."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from tiny import NAN, cases, chosen, classes, inputs, panel, placed, report, sample, survey

from screening.analysis import accuracy_estimates
from screening.analysis.accuracy import duplicate_tests
from screening.analysis.accuracy.single_study import studies
from screening.analysis.accuracy.single_study.sources import chosen as choices
from screening.analysis.accuracy.single_study.sources import counts, incomplete, reports
from screening.messages.accuracy import estimates as messages
from screening.messages.accuracy import models
from screening.messages.accuracy.priors import PriorNotUsed
from screening.messages.checks import PriorsWeakened
from screening.messages.methods import single_study as methods
from screening.messages.notes import ZERO_CELL

INTERVALS = {"lower": (0.7, 0.8), "upper": (0.88, 0.96)}
LETTERS = " ".join("ABCDEFGHIJKLMNOP")


def fitted(*tables, **settings):
    return studies.fit(inputs(*tables, **settings))


def estimate(batch, measure, method="classical"):
    (found,) = (
        one
        for one in accuracy_estimates.by_measure(batch, 0.95)
        if (one.measure, one.method) == (measure, method)
    )
    return found


@cases(
    "table, notes, statements",
    sizes=(report(size=(20, 40)), [], [methods.ReportedSizes()]),
    intervals=(report(**INTERVALS), [], [methods.ReportedIntervals()]),
    both=(report(size=(20, 40), **INTERVALS), [], [methods.ReportedSizes()]),
    bare=(report(), [None], [methods.KnownValues(False)]),
    bare_sensitivity=(
        report(size=(NAN, 40)),
        ["sensitivity"],
        [methods.ReportedSizes(), methods.KnownValues(True)],
    ),
    bare_specificity=(
        report(size=(20, 0)),
        ["specificity"],
        [methods.ReportedSizes(), methods.KnownValues(True)],
    ),
    one_value=(report(value=(0.8, NAN)), ["sensitivity"], [methods.KnownValues(False)]),
    a_size_without_its_value=(
        report(value=(0.8, NAN), size=(NAN, 40)),
        ["sensitivity"],
        [methods.KnownValues(False)],
    ),
)
def test_a_report_says_where_its_uncertainty_comes_from(table, notes, statements):
    found = reports.fit([table], inputs(table))
    assert list(found.estimates[0].note[0]) == [messages.AccuracyTakenAsKnown(one) for one in notes]
    assert found.statements == statements


def test_printed_limits_are_repeated_only_at_their_level_and_without_a_size():
    def limits(level, **more):
        found = fitted(report(**INTERVALS, **more), level=level).estimates[0].classical.sensitivity
        return [found.lower[0], found.upper[0]]

    assert limits(0.95) == [0.7, 0.88]
    assert limits(0.8)[0] > 0.7 and limits(0.8)[1] < 0.88
    assert limits(0.95, size=(20, 40)) == approx(list(stats.binomtest(16, 20).proportion_ci()))


@cases("prior, mean, size", weak=([1, 1], NAN, NAN), strong=([9, 1], 0.9, 10))
def test_a_value_that_a_report_leaves_out_is_an_informative_prior_or_nothing(prior, mean, size):
    found = fitted(
        report(value=(0.8, NAN), size=(20, NAN)), priors={"sensitivity": [3, 1], "specificity": prior}
    )
    sensitivity, specificity = found.estimates[0].posterior
    assert [*sensitivity.mean, *specificity.mean] == approx([19 / 24, mean], nan_ok=True)
    assert found.estimates[0].sizes[0] == approx([20, size], nan_ok=True)
    assert not found.warnings


@cases("size, key", first=((NAN, 40), "sensitivity"), second=((20, NAN), "specificity"))
def test_only_the_known_value_ignores_its_prior(size, key):
    found = fitted(report(size=size), priors={"sensitivity": [3, 1], "specificity": [9, 1]})
    assert placed(found.warnings) == [(PriorNotUsed, f"priors.{key}")]


@cases(
    "tables, more, warned",
    together=([sample("A B")], {}, True),
    apart=([sample("A"), sample("B")], {}, False),
    tied_by_weights=(
        [report(size=(20, 40))],
        {"tests": ["A", "B"], "healthy": dict.fromkeys(["++", "+-", "-+", "--"], 1)},
        True,
    ),
)
def test_priors_of_unequal_weight_are_warned_about_where_they_are_joined(tables, more, warned):
    found = fitted(*tables, tests="B", priors={"sensitivity": {"A": [8, 2]}} | more)
    assert placed(found.warnings) == [(PriorsWeakened, "priors.sensitivity")] * warned


@cases(
    "table, cells, rebuilt",
    negatives_first=(sample("A", {"-": (4, 36), "+": (16, 5)}), [16, 4, 5, 36], False),
    no_negatives=(sample("A", {"+": (16, 5), "?": (1, 1)}), [16, 0, 5, 0], False),
    no_positives=(sample("A", {"-": (4, 36)}, reported=True), [0, 4, 0, 36], True),
    some_had_no_test=(sample("A B", {"++": (16, 5), "--": (4, 36), "??": (7, 7)}), [16, 4, 5, 36], False),
    some_had_this_test_alone=(sample("A B", {"++": (16, 5), "-?": (4, 36)}), [16, 4, 5, 36], False),
)
def test_a_two_by_two_counts_those_who_had_the_test(table, cells, rebuilt):
    found = counts.fit([table], inputs(table))
    assert list(found.two_by_twos[0].cells[:, 0]) == cells
    assert list(found.two_by_twos[0].people[:, 0]) == [sum(table.diseased), sum(table.healthy)]
    assert list(found.estimates[0].note[0]) == [messages.CountsRebuilt()] * rebuilt
    assert classes(found.statements) == [methods.FromCounts] + [methods.RebuiltCounts] * rebuilt
    assert (found.measurement(table, ["A"]).block.people is None) == rebuilt


@cases(
    "people, measure, method, notes",
    just_better_than_chance=({"+": (51, 50), "-": (49, 50)}, "youden", "classical", []),
    like_a_coin=({"+": (1, 3), "-": (2, 6)}, "youden", "posterior", [messages.NoBetterThanChance()]),
    no_false_positive=({"+": (8, 0), "-": (2, 9)}, "lr_positive", "classical", [ZERO_CELL]),
    no_true_positive=(
        {"+": (0, 2), "-": (8, 9)},
        "lr_positive",
        "classical",
        [messages.NoBetterThanChance(), ZERO_CELL],
    ),
    a_ratio_without_that_cell=({"+": (8, 0), "-": (2, 9)}, "lr_negative", "classical", []),
    a_posterior_ratio=({"+": (8, 0), "-": (2, 9)}, "lr_positive", "posterior", []),
    sensitivity_without_healthy=({"+": (8, 0)}, "sensitivity", "classical", []),
    misses_without_healthy=({"+": (8, 0)}, "false_negative_rate", "classical", []),
    specificity_without_cases=({"-": (0, 8)}, "specificity", "classical", []),
    alarms_without_cases=({"-": (0, 8)}, "false_positive_rate", "classical", []),
    alarms_without_healthy=(
        {"+": (8, 0)},
        "false_positive_rate",
        "classical",
        [messages.NoResultsForStatus("healthy")],
    ),
    a_ratio_without_cases=(
        {"-": (0, 8)},
        "lr_positive",
        "classical",
        [messages.NoResultsForStatus("diseased")],
    ),
    a_ratio_without_healthy=(
        {"+": (8, 0)},
        "lr_positive",
        "classical",
        [messages.NoResultsForStatus("healthy")],
    ),
)
def test_each_measure_has_the_notes_of_what_it_rests_on(people, measure, method, notes):
    (batch,) = fitted(sample("A", people)).estimates
    assert list(estimate(batch, measure, method).note[0]) == notes


def test_a_known_or_truncated_bound_is_no_zero_cell():
    (known,) = fitted(report(value=(0.8, 1), size=(20, NAN))).estimates
    (counted,) = fitted(sample("A", {"+": (8, 0), "-": (2, 9)})).estimates
    for batch in (known, replace(counted, truncated=np.array([True]))):
        assert ZERO_CELL not in estimate(batch, "lr_positive").note[0]


def test_each_measure_names_its_own_interval():
    (batch,) = fitted(sample()).estimates
    names, measures = models.COUNTS, ("sensitivity", "youden", "lr_positive")
    assert [estimate(batch, one).model for one in measures] == [
        names.classical,
        names.derived(models.MOVER),
        names.derived(models.LOG_WALD),
    ]
    assert [estimate(batch, one, "posterior").model for one in measures] == [
        names.posterior,
        names.posterior,
        models.median(names.posterior),
    ]


@cases(
    "people, cause, statements",
    only_positives_verified=(
        {"++": (5, 0), "-+": (0, 5), "--": (0, 0, 9)},
        messages.NoNegativeVerified,
        [methods.PartialVerification],
    ),
    a_healthy_negative_verified=(
        {"++": (5, 0, 9), "--": (0, 1)},
        messages.PatternNotFollowedUp,
        [methods.PartialVerification],
    ),
    a_diseased_negative_verified=(
        {"++": (5, 0, 9), "-?": (1, 0)},
        messages.PatternNotFollowedUp,
        [methods.PartialVerification, methods.MissingResults],
    ),
    all_verified=({"++": (5, 1), "+?": (1, 5)}, messages.PatternNotFollowedUp, [methods.MissingResults]),
    some_had_no_test=({"++": (5, 1), "??": (1, 5)}, messages.PatternNotFollowedUp, []),
)
def test_a_gap_is_put_down_to_its_cause(people, cause, statements):
    model = incomplete.IncompleteSample(sample("A B", people), [], {}, None, 0)
    assert type(model.why_unidentified) is cause
    assert classes(incomplete.statements_on_gaps([model, replace(model, sample=sample())])) == statements
    unverified = methods.PartialVerification in statements
    assert model.corrects_status == unverified
    assert model.names == (models.PARTIAL_VERIFICATION if unverified else models.MISSING_RESULTS)


@pytest.mark.parametrize(
    ("tests", "unverified", "scope"), [(10, 0, 10), (11, 0, 2), (11, 1, 11), (15, 1, 15), (16, 1, 2)]
)
def test_all_tests_are_fitted_together_while_that_is_affordable(tests, unverified, scope):
    table = sample(LETTERS[: 2 * tests], {"+" * tests: (1, 1, unverified)})
    assert incomplete.scope_of(panel(LETTERS), table, ["B", "A"]) == tuple(LETTERS.split()[:scope])
    assert incomplete.fits_jointly(panel(LETTERS), table) == (tests <= 10)


GRADED = {"+++": (10, 2), "++-": (6, 3), "+--": (3, 10), "---": (1, 5), "???": (7, 7)}


@cases(
    "validated, diseased, healthy",
    as_observed=((0.8, 0.75), [10, 6, 3, 1], [2, 3, 10, 5]),
    never_improved=((0.9, 0.9), [10, 6, 3, 1], [2, 3, 10, 5]),
    the_nearest_cross=((0.7, 0.6), [10, 4, 5, 1], [2, 6, 7, 5]),
    and_then_the_next=((0.4, 0.2), [8, 0, 11, 1], [2, 14, 0, 4]),
)
def test_people_cross_a_chosen_cutoff_until_it_shows_its_validated_accuracy(validated, diseased, healthy):
    table = sample("M1 M2 M3", GRADED)
    found = fitted(table, chosen("N1"), chosen("M2", validated=validated), tests="N1")
    assert found.measurement(table, table.tests).block.people == approx(np.array([diseased, healthy]))
    (batch,) = found.estimates
    assert batch.classical.sensitivity.estimate[1] == 0.8
    assert batch.posterior[0].mean[1] == approx((sum(diseased[:2]) + 0.5) / 21)
    cells = found.counted[0]
    assert (cells.cells[0, 1], cells.posterior()[0].mean[1]) == approx((16, batch.posterior[0].mean[1]))


def test_a_choice_is_noted_on_its_cutoff_and_on_the_rules_that_hold_it():
    choice = chosen("M2", validated=(0.7, 0.6))
    found = fitted(sample("A M1 M2"), sample("B"), choice)
    noted = {
        test: list(note)
        for batch in found.estimates
        for test, note in zip(batch.test, batch.note, strict=True)
        if note
    }
    assert noted == {
        test: [messages.CutoffChosenOnData("M2", "a rule", 0.7, 0.6)]
        for test in ("M2", "A AND M2", "A OR M2")
    }
    assert isinstance(found.sources[2], choices.CrossValidated) and not found.sources[2].covers(
        sample("B"), ["B"]
    )


@cases(
    "table, alike",
    three=(sample("A B C"), "ABC"),
    two=(sample("A B C", {"+++": (5, 1), "--+": (1, 0)}), ""),
    three_of_four=(survey("A B C D", {"++++": 5, "-+--": 1}), "ACD"),
    cutoffs_count_once=(sample("A M1 M2"), ""),
    a_pattern_that_nobody_has=(sample("A B C", {"+++": (5, 1), "--+": (0, 0)}), "ABC"),
    a_healthy_person_differs=(sample("A B C", {"+++": (5, 1), "--+": (0, 1)}), ""),
    an_unverified_person_differs=(sample("A B C", {"+++": (5, 1), "--+": (0, 0, 1)}), ""),
    a_gap_is_no_negative=(survey("A B C", {"+++": 5, "--?": 1}), ""),
)
def test_three_tests_with_the_same_results_look_like_copies(table, alike):
    found = [one.cause for one in duplicate_tests.warnings([table], panel("A B C D M1 M2"))]
    assert found == ([messages.IdenticalTests([table.name], list(alike))] if alike else [])


def test_a_stated_size_wins_over_an_interval_and_each_value_is_taken_by_itself():
    table = report(size=(20, NAN), **INTERVALS)
    found = reports.fit([table], inputs(table))
    assert found.estimates[0].sizes[0, 0] == 20 and found.estimates[0].posterior[0].mean == approx(16.5 / 21)
    assert found.statements == [methods.ReportedSizes(), methods.ReportedIntervals()]


def test_a_reported_cutoff_is_not_cross_validated_and_a_missing_one_is_skipped():
    table = sample("M1 M2", {"++": (16, 4), "--": (4, 36)})
    found = fitted(table, report("M2", size=(20, 40)), chosen("M2", validated=(0.7, 0.9)), tests="M3")
    assert [batch.posterior[0].mean[-1] for batch in found.estimates] == approx([14.5 / 21, 16.5 / 21])
