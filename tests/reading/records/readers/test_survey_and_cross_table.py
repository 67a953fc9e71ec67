"""Surveys of counts, and cross tables."""

import pytest
from diagnostics import only
from tiny_tables import accepted, cases, cells, errors, places, take, uses

from screening.messages.reading import people, surveys
from screening.messages.reading.source import BlankName
from screening.messages.reading.totals import HeadingTotalWrong, RowWithoutNumbers


@cases(
    "row, counts",
    {
        "no tested": ("3,7,", [3, 7]),
        "no positive": (",7,10", [3, 7]),
        "all negative": (",10,10", [0, 10]),
        "one person": ("1,,1", [1, 0]),
    },
)
def test_two_counts_of_a_survey_give_the_third(row, counts):
    (survey,) = accepted(f"population,positive,negative,tested|a,0,0,0|b,,,8|x,{row}").surveys
    assert (survey.population, list(survey.counts)) == ("x", counts)


@pytest.mark.parametrize("row", ["3,8,10", "11,,10"])
def test_counts_above_the_number_tested_are_refused_once(row):
    assert [row for _, row, _ in errors(take(f"positive,negative,tested|{row}"))] == [2]


def test_too_many_negatives_give_no_negative_number_of_positives():
    reading = take("population,positive,negative,tested|x,,11,10|y,3,7,10")
    assert "positive" not in [column for *_, column in errors(reading)]
    assert "x" not in [survey.population for survey in reading.evidence.surveys]


def test_a_blank_round_is_refused():
    assert (BlankName, 3, "round") in errors(take("round,tested,confirmed|1,50,3|,40,1"))


def test_a_survey_without_rounds_is_the_first():
    assert accepted("tested,positive,confirmed|50,5,3").rounds == [("t", "", "set", 1, 50, 5, 3)]


@cases(
    "heading, first, second, settings, warned",
    {
        "larger": ("population", "600", "400", "by: [sex]", True),
        "short heading": ("pop", "600", "400", "by: [sex]", True),
        "equal": ("population", "50", "40", "by: [sex]", True),
        "thousands": ("population", "1 600", "1.400", "by: [sex]", True),
        "one blank": ("population", "600", "", "by: [sex]", True),
        "one smaller": ("population", "600", "39", "by: [sex]", False),
        "one word": ("population", "600", "x900", "by: [sex]", False),
        "no strata": ("population", "600", "400", "", False),
        "named": ("population", "600", "400", "by: [sex]|columns: {population: population}", False),
        "another heading": ("district", "600", "400", "by: [sex]", False),
    },
)
def test_a_population_of_numbers_beside_strata_may_be_sizes(heading, first, second, settings, warned):
    reading = take(f"{heading},sex,tested,positive|{first},f,50,5|{second},m,40,8", settings)
    assert places(reading, surveys.PossibleStratumSizes) == [(None, heading)] * warned


@pytest.mark.parametrize("size", ["population size", "pool size"])
def test_a_population_beside_a_size_is_no_size(size):
    reading = take(f"population,sex,{size},tested,positive|600,f,90,50,5|600,m,80,40,8", "by: [sex]")
    assert not places(reading, surveys.PossibleStratumSizes) and not reading.refused


@cases(
    "heading, second, settings, names",
    {
        "numbers": ("population", "400", "", ["n", "s"]),
        "short heading": ("pop", "400", "", ["n", "s"]),
        "one blank": ("population", "", "", ["n", "s"]),
        "one word": ("population", "x", "", ["600", "x"]),
        "named": ("population", "400", "columns: {population: population}", ["600", "400"]),
        "another heading": ("study", "400", "", ["600", "400"]),
    },
)
def test_a_district_names_a_population_of_numbers(heading, second, settings, names):
    reading = take(f"{heading},district,area,tested,positive|600,n,u,50,5|{second},s,v,40,8", settings)
    assert [survey.population for survey in reading.evidence.surveys] == names
    assert (surveys.PopulationSizeIgnored() in uses(reading, heading)) == (names == ["n", "s"])


CROSS = "rdt,diseased,healthy"


@cases(
    "rows, expected, design",
    {
        "empty row": ("+,9,3,|-,2,40,|,,,0", {"+": (9, 3, 0), "-": (2, 40, 0)}, "cohort"),
        "unverified": ("+,9,3,1|-,2,40,7", {"+": (9, 3, 1), "-": (2, 40, 7)}, "cohort"),
        "diseased alone": ("+,9,,|-,2,,", {"+": (9, 0, 0), "-": (2, 0, 0)}, "case-control"),
        "healthy alone": ("+,,3,|-,,40,", {"+": (0, 3, 0), "-": (0, 40, 0)}, "case-control"),
    },
)
def test_a_cross_table_has_a_count_for_each_status(rows, expected, design):
    (sample,) = accepted(f"{CROSS},unverified|{rows}", "design: cohort").samples
    assert (cells(sample), sample.design) == (expected, design)


def test_a_cross_table_of_the_unverified_is_a_survey():
    reading = take(f"{CROSS},unverified|+,,,1|-,,,7")
    assert reading.evidence.surveys[0].counts == [1, 7]
    assert only(reading, people.StudyTakenAsSurvey).row == 2


@pytest.mark.parametrize("row, column", [(",40", "diseased"), ("2,", "healthy")])
def test_a_blank_among_counts_is_no_zero(row, column):
    assert errors(take(f"{CROSS}|+,9,3|-,{row}")) == [(people.CrossTableCountBlank, 3, column)]


@pytest.mark.parametrize("heading, settings", [("study", ""), ("sex", "by: [sex]")])
def test_one_study_or_stratum_may_lack_a_side(heading, settings):
    samples = accepted(
        f"{heading},{CROSS}|a,+,9,3|a,-,2,40|b,+,5,|b,-,1,", f"design: cohort|{settings}"
    ).samples
    assert [sample.design for sample in samples] == ["cohort", "case-control"]


@pytest.mark.parametrize("total, rows", [(42, []), (43, [3])])
def test_the_total_of_a_row_is_checked(total, rows):
    assert [row for _, row, _ in errors(take(f"{CROSS},total|+,9,3,12|-,2,40,{total}"))] == rows


def test_a_total_in_a_heading_is_checked():
    assert only(take("rdt,diseased (n = 12),healthy|+,9,3|-,2,40"), HeadingTotalWrong).cause.sum_of_rows == 11


def repeated(heading, settings="", labels="aabb"):
    rows = map(",".join, zip(labels, ["+,9,3", "-,2,40", "+,5,1", "-,4,20"], strict=True))
    return take("|".join([f"{heading},{CROSS}", *rows]), settings)


@pytest.mark.parametrize("heading, settings", [("sex", ""), ("lot", "where: {lot: [a, b]}")])
def test_rows_of_a_covariate_are_added_up(heading, settings):
    reading = repeated(heading, settings)
    problem = only(reading, people.PatternsAddedUp)
    assert (problem.row, problem.column, problem.suggestions) == (4, heading, [{"by": [heading]}])
    assert cells(reading.evidence.samples[0]) == {"+": (14, 4, 0), "-": (6, 60, 0)}


@pytest.mark.parametrize("heading", ["lot", "id", ""])
def test_rows_that_may_be_the_same_people_are_refused(heading):
    problem = only(repeated(heading), people.RepeatedPattern)
    assert (problem.row, problem.suggestions) == (4, [{"columns": {"study": heading}}, {"by": [heading]}])


@pytest.mark.parametrize("labels, suggestions", [("aaaa", 0), ("aaba", 2)])
def test_a_covariate_must_tell_all_rows_apart(labels, suggestions):
    assert (
        len(only(repeated("sex", "kind: cross table", labels), people.RepeatedPattern).suggestions)
        == suggestions
    )


@pytest.mark.parametrize(
    "heading, settings", [("test", "columns: {test: test}"), ("study", ""), ("sex", "by: [sex]")]
)
def test_other_tests_studies_and_strata_are_no_repeats(heading, settings):
    reading = repeated(heading, settings)
    assert not places(reading, (people.RepeatedPattern, people.PatternsAddedUp))
    assert [sample.diseased for sample in reading.evidence.samples] == [[9, 2], [5, 4]]


def test_a_population_of_numbers_stays_if_nothing_else_names_it():
    evidence = accepted("lot,population,tested,positive|u,600,50,5|v,400,40,8")
    assert [survey.population for survey in evidence.surveys] == ["600", "400"]


def test_a_survey_row_without_a_result_is_skipped_with_a_warning():
    assert places(take("population,tested,positive|x,8,|y,9,1"), RowWithoutNumbers) == [(2, None)]


def test_a_cross_table_row_with_nobody_unverified_is_empty():
    reading = take(f"{CROSS},unverified|+,9,3,1|-,2,40,1|NA,,,0")
    assert not reading.refused and reading.evidence.samples[0].patterns == ["+", "-"]
