"""Sensitivities and specificities as papers report them."""

from math import nan

import pytest
from diagnostics import causes
from tiny_tables import accepted, cases, errors, places, take, uses

from screening.messages.reading import reported as messages


def column(heading, printed, settings=""):
    rows = [f"s{i},{cell},0.5" for i, cell in enumerate(printed.split())]
    return take("|".join([f"study,{heading},specificity", *rows]), settings)


@cases(
    "heading, printed, settings, expected, unit",
    {
        "proportions": ("sens", "0.9 1 0", "", [0.9, 1, 0], "proportions"),
        "above two": ("sens", "90 2.1 0", "", [0.9, 0.021, 0], "percentages"),
        "signs": ("sens", "0.5% 1%", "", [0.005, 0.01], "percentages"),
        "headed": ("sens (%)", "1.5 2", "", [0.015, 0.02], "percentages"),
        "headed in words": ("sens (Percent)", "1.5", "", [0.015], "percentages"),
        "the level is no unit": ("sens (95% CI)", "0.9", "", [0.9], "proportions"),
        "the level with a space": ("sens (95 % CI)", "0.9", "", [0.9], "proportions"),
        "stated": ("sens", "0.5 1", "values: {percent: true}", [0.005, 0.01], "percentages"),
        "denied": ("sens (%)", "0.5", "values: {percent: false}", [0.5], "proportions"),
        "the column's own setting": (
            "sens",
            "0.5",
            "values: {percent: false, columns: {sens: {percent: true}}}",
            [0.005],
            "percentages",
        ),
        "fractions": ("sens", "9/10", "", [0.9], "fractions"),
        "a fraction among percentages": ("sens", "9/10 80", "", [0.9, 0.8], "percentages"),
    },
)
def test_the_scale_of_a_column(heading, printed, settings, expected, unit):
    reading = column(heading, printed, settings)
    assert not reading.refused, reading.problems
    assert [report.value[0] for report in reading.evidence.reports] == pytest.approx(expected)
    assert messages.Scale(unit) in uses(reading, heading)


@cases(
    "heading, printed, settings, kind, rows",
    {
        "up to two": ("sens", "90 2 1 0.5 0", "", messages.PercentageOrProportion, [3, 4, 5]),
        "bare beside a sign": ("sens", "90% 0.5", "", messages.PercentageOrProportion, [3]),
        "just above one": ("sens", "1.1", "", messages.PercentageOrProportion, [2]),
        "headed and small": ("sens (%)", "1.5 1", "", messages.PercentageOrProportion, [3]),
        "headed and large": ("sens (%)", "90 1.5 1 0", "", messages.ReadAsPercentage, [4]),
        "denied": (
            "sens",
            "0.5 0.9%",
            "values: {percent: false}",
            messages.PercentageContradictsSetting,
            [3],
        ),
    },
)
def test_a_doubtful_scale_is_reported_at_its_rows(heading, printed, settings, kind, rows):
    assert places(column(heading, printed, settings), kind) == [(row, heading) for row in rows]


@cases(
    "header, row, lower, upper, rounding",
    {
        "in the cell": ("sens", "0.9 (0.812-0.953)", 0.812, 0.953, 0.001),
        "in percent": ("sens", "90 (81.2-95.3)", 0.812, 0.953, 0.001),
        "one decimal": ("sens", "0.9 (0.8-1)", 0.8, 1, 0.01),
        "a finer lower limit": ("sens,sens lower,sens upper", "0.9,0.812,0.95", 0.812, 0.95, 0.001),
        "a finer upper limit": ("sens,sens lower,sens upper", "0.9,0.81,0.953", 0.81, 0.953, 0.001),
        "an interval": ("sens,95% CI", "0.9,0.812-0.953", 0.812, 0.953, 0.001),
        "the cell comes first": ("sens,lower,upper", "0.9 (0.81-0.95),0.701,0.941", 0.81, 0.95, 0.01),
    },
)
def test_limits_and_their_rounding(header, row, lower, upper, rounding):
    (report,) = accepted(f"spec,{header}|0.5,{row}").reports
    assert [*report.lower, *report.upper] == pytest.approx([lower, nan, upper, nan], nan_ok=True)
    assert report.rounding[0] == pytest.approx(rounding)


def test_a_fraction_needs_no_limits():
    (report,) = accepted("spec,sens,lower,upper|0.5,9/10,0.6,0.99").reports
    found = [*report.size, report.lower[0], report.upper[0]]
    assert found == pytest.approx([10, nan, nan, nan], nan_ok=True)


@pytest.mark.parametrize("limits", ["0.8,", ",0.95"])
def test_one_limit_is_refused(limits):
    reading = take(f"sens,spec,lower,upper|0.5,0.9,{limits}")
    assert causes(reading, messages.OnlyOneLimit) == [messages.OnlyOneLimit("specificity")]
    assert places(reading, messages.OnlyOneLimit) == [(2, "spec")]


@pytest.mark.parametrize("size", ["9", "10", "11", ""])
def test_a_denominator_must_be_the_stated_size(size):
    reading = take(f"sens,spec,n diseased|8/10,0.5,{size}")
    assert errors(reading) == (
        [] if size in ("10", "") else [(messages.DenominatorDisagrees, 2, "n diseased")]
    )


def test_both_sizes_give_counts():
    table = "study,sex,sens,spec,n diseased,n healthy|x,f,0.57,0.75,100,30"
    (sample,) = accepted(table, "by: [sex]|design: cohort").samples
    assert sample[:9] == ("x", "sex=f", "cohort", ("set",), ("+", "-"), (57, 43), (7.5, 22.5), (0, 0), True)


@cases(
    "row, value",
    {
        "no diseased": ("0.9,0.8,0,30", [nan, 0.8]),
        "no healthy": ("0.9,0.8,30,0", [0.9, nan]),
        "no sensitivity": (",0.8,20,30", [nan, 0.8]),
        "no size": ("0.9,0.8,20,", [0.9, 0.8]),
    },
)
def test_anything_less_stays_a_report(row, value):
    (report,) = accepted(f"study,sens,spec,n diseased,n healthy|a,,,5,5|x,{row}").reports
    assert (report.study, report.value) == ("x", pytest.approx(value, nan_ok=True))


@cases(
    "names, settings, kept",
    {
        "a total": ("a Total", "", "a"),
        "overall after two": ("a b Overall", "", "a b"),
        "overall after one": ("a Overall", "", "a Overall"),
        "nothing but a total": ("Total", "", "Total"),
        "asked for": ("a Total", "where: {study: [a, Total]}", "a Total"),
    },
)
def test_summary_rows_are_skipped(names, settings, kept):
    rows = [f"{name},0.{i + 5},0.8" for i, name in enumerate(names.split())]
    reading = take("|".join(["study,sens,spec", *rows]), settings)
    assert [report.study for report in reading.evidence.reports] == kept.split()
    assert len(causes(reading, messages.SummaryRowSkipped)) == (names != kept)
    assert reading.accounts[0].rows.get(messages.SummaryRowsLeftOut(), 0) == (names != kept)


def test_a_study_called_pooled_is_kept():
    assert len(accepted("study,sens,spec|a,0.5,0.8|b,0.6,0.8|pooled,0.7,0.8").reports) == 3


def test_a_heading_in_percent_above_proportions_is_refused():
    assert errors(column("sens (%)", "0.9")) == [(messages.PercentageOrProportion, 2, "sens (%)")]


def test_a_large_value_with_a_sign_does_not_settle_the_others():
    assert errors(column("sens (%)", "90% 0.9")) == [(messages.PercentageOrProportion, 3, "sens (%)")]


def test_a_column_with_codes_of_its_own_keeps_the_general_scale():
    reading = column("sens", "0.5", "values: {percent: true, columns: {sens: {missing: [x]}}}")
    assert reading.evidence.reports[0].value[0] == 0.005


def test_a_blank_among_fractions_needs_no_scale():
    assert messages.Scale("fractions") in uses(column("sens", "9/10 NA"), "sens")


@pytest.mark.parametrize("second, repeats", [("x", ["set"]), ("y", [])])
def test_no_row_speaks_for_a_study_that_has_two(second, repeats):
    reports = accepted(f"study,lot,sens,spec|x,u,0.9,0.8|{second},v,0.7,0.6").reports
    assert [list(report.repeats) for report in reports] == [repeats] * 2
