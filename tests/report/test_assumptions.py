"""Which priors, notes and kinds of interval a dataset is said to rest on."""

import json

import pytest
from report.by_hand import LOSSES, cases, estimated, view

from screening.messages.accuracy.estimates import CutoffChosenOnData
from screening.report import assumptions, methods, stored_settings

WEIGHTS = {"++": 1, "+-": 1, "-+": 1, "--": 1}


def note(text, study="x", **columns):
    return {"table": "accuracy", "text": text, "study": study, "test": "A", "subject": "one"} | columns


@cases(
    "priors, together, scenarios, words",
    two_by_default=({}, 2, 1, None),
    three_by_default=({}, 3, 1, "three"),
    no_scenario=({}, 3, 0, None),
    asked_for_two=({"joint": "shrunk"}, 2, 1, "two"),
    asked_for_one=({"joint": "shrunk"}, 1, 1, None),
    even=({"joint": "even"}, 3, 1, None),
    both_weighted=({"diseased": WEIGHTS, "healthy": WEIGHTS}, 3, 1, None),
    diseased_weighted=({"diseased": WEIGHTS}, 3, 1, "three"),
    healthy_weighted=({"healthy": WEIGHTS}, 3, 1, "three"),
)
def test_the_shrunk_prior_is_named_where_it_acts(priors, together, scenarios, words):
    found = view("AB", {"priors": priors}, subjects={"most_together": together}, scenarios=[{}] * scenarios)
    named = [line.split()[4] for line in assumptions.lines(found) if "the shrunk prior" in line]
    assert named == ([words] if words else [])


def test_pooling_brings_its_own_priors():
    (alone,) = assumptions.lines(view(accuracy=[{}]))
    pooled, _ = assumptions.lines(view(accuracy=[{}], pooling=[{}]))
    assert "for sensitivity" in alone and "for each study's own sensitivity" in pooled
    settings = {"priors": {"pooling": {"mean_sd": 3, "spread": 0.7}}}
    stated, model = assumptions.lines(view(settings=settings, accuracy=[{}], pooling=[{}]))
    assert stated.startswith("Priors as set") and "Normal(0, 3²) for the means and half-normal(0.7)" in model


@pytest.mark.parametrize(
    ("stated", "end"), [(None, "nothing is assumed"), ({"mean": None, "alpha": 0}, "alpha 0")]
)
def test_an_expectation_of_zero_is_still_stated(stated, end):
    (line,) = assumptions.lines(
        view(settings={"missed_cases": {"expected_cases": stated}}, missed_cases=[{}])
    )
    assert line.endswith(f": {end}.")


@pytest.mark.parametrize(("notes", "more"), [(20, []), (21, ["The tables have more notes."])])
def test_twenty_lines_are_shown(notes, more):
    rows = [note(f"N{i}.", f"s{i}") for i in range(notes)]
    assert assumptions.lines(view(notes=rows)) == [f"s{i}: N{i}." for i in range(20)] + more


@cases(
    "rows, expected",
    same_subjects=([note("P."), note("Q.")], ["x: P. Q."]),
    other_test=([note("P."), note("Q.", subject="two")], ["x: P.", "x: Q."]),
    other_studies=([note("P."), note("P.", "y"), note("Q.")], ["x, y: P.", "x: Q."]),
    study_once=([note("P."), note("P.", test="B")], ["x: P."]),
    many_studies=([note("P.", study) for study in "wxyz"], ["w, x, y and 1 more: P."]),
    regions_by_scenario=([note("P.", table="regions", scenario="s")], ["s: P."]),
    scenarios_own=([note("P.", table="scenarios", scenario="s")], []),
    cut_off_of_a_rule=([note("P.", code=CutoffChosenOnData.code, test="A OR B")], []),
    cut_off_of_a_test=([note("P.", code=CutoffChosenOnData.code)], ["x: P."]),
    other_note_of_a_rule=([note("P.", test="A OR B")], ["x: P."]),
    cut_off_elsewhere=(
        [note("P.", code=CutoffChosenOnData.code, test="A + B", table="prevalence")],
        ["x: P."],
    ),
)
def test_which_notes_share_a_line(rows, expected):
    assert assumptions.lines(view(notes=rows)) == expected


def test_one_scenario_with_a_range_is_enough_to_qualify_exactness():
    def line(**scenarios):
        return assumptions.lines(view(settings={"scenarios": scenarios}, ranking=[{}]))[0]

    ranged = LOSSES | {"costs": {"A": {"value": 2, "low": 1, "high": 4}}}
    assert line(a=LOSSES).startswith("Losses and costs are")
    assert line(a=LOSSES, b=ranged).startswith("Losses and costs without a range are")


def test_a_plural_given_by_any_scenario_serves_all():
    scenarios = {"a": {"words": {"person": "goose"}}, "b": {"words": {"person": "goose", "people": "geese"}}}
    assert stored_settings.shared_terminology(json.dumps({"scenarios": scenarios})).people == "geese"


def paragraph(**tables):
    rows = [("sentence", "seed", "Seed."), ("sentence", "a", "Fit."), ("sentence", "b", "Fit.")]
    rows += [("source", "a", "Zhou"), ("source", "a", "Begg"), ("source", "b", "Zhou")]
    stored = [dict(zip(("kind", "topic", "text"), row, strict=True)) for row in rows]
    return methods.paragraph(view(level=0.9, methods=stored, **tables))


MEANS = "Estimates are posterior means with equal-tailed 90% credible intervals. "
MEDIANS = MEANS.replace("means", "means (medians for ratios)")
BESIDE = MEANS[:-2] + "; classical estimates with 90% confidence intervals are given beside them. "
LIMITED = estimated(0.5, 0.0, 0.9)


@cases(
    "table, rows, expected",
    accuracy=("accuracy", [LIMITED], MEANS),
    prevalence=("prevalence", [LIMITED], MEANS),
    predictive_values=("predictive_values", [LIMITED], MEANS),
    odds_ratio=("association", [LIMITED | {"measure": "odds_ratio"}], MEDIANS),
    likelihood_ratio=("accuracy", [LIMITED, LIMITED | {"measure": "lr_positive"}], MEDIANS),
    classical_too=("accuracy", [LIMITED, LIMITED | {"method": "classical"}], BESIDE),
    classical_only=("accuracy", [LIMITED | {"method": "classical"}], ""),
    no_limits=("accuracy", [estimated(0.5)], ""),
    missed_cases=("missed_cases", [{}, {"lower": 0}], MEANS),
    outcomes=("outcomes", [{"lower": 0}], MEANS),
    ranking=("ranking", [{"inb_lower": 0}], MEANS),
    exact_ranking=("ranking", [{}], ""),
)
def test_the_methods_name_the_intervals_that_are_given(table, rows, expected):
    found = paragraph(**{table: rows})
    assert found.text.startswith(f"Fit. {expected}Seed. The analysis") and found.sources == ["Begg", "Zhou"]


def test_a_version_without_methods_has_no_paragraph():
    assert methods.paragraph(view(accuracy=[LIMITED])) == ("", [])
