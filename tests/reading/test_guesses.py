"""Where the reader fills in, guesses or suggests: each rule is tried on both sides of its boundary."""

import pytest
from diagnostics import causes, only, problems
from helpers import counts, read, xlsx
from python_calamine import CalamineWorkbook

from screening.messages.reading.people import CountOrPerson
from screening.messages.reading.results import ColumnsTakenAsTests, UnknownResult
from screening.messages.reading.settings_file import OutOfRange, WrongType
from screening.messages.reading.sheets import SheetTooLarge
from screening.reading import size_limits
from screening.reading.formats import unpack

COUNTS = "tp,fp,fn,tn\n5,1,2,9"


@pytest.mark.parametrize(
    "table", ["positive,negative\n30,170", "tested,positive\n200,30", "tested,positive,negative\n200,,170"]
)
def test_any_two_counts_of_a_survey_give_the_third(table, tmp_path):
    reading = read(tmp_path, {"town.csv": table})
    assert not reading.refused, reading.problems
    (survey,) = reading.evidence.surveys
    assert dict(zip(survey.patterns, survey.counts, strict=True)) == {"+": 30, "-": 170}


def test_the_limit_of_a_sheet_is_on_rows_times_columns(tmp_path, monkeypatch):
    path = tmp_path / "t.xlsx"
    path.write_bytes(xlsx(S=[["tp", "fp", "fn", "tn"], [5, 1, 2, 9], [6, 1, 2, 9]]))
    sheet = CalamineWorkbook.from_path(str(path)).get_sheet_by_index(0)
    monkeypatch.setattr(size_limits, "WORKBOOK_CELLS", 12)
    assert len(unpack._rows(sheet, [])) == 3
    monkeypatch.setattr(size_limits, "WORKBOOK_CELLS", 11)
    with pytest.raises(unpack.Refusal) as raised:
        unpack._rows(sheet, [])
    assert raised.value.cause == SheetTooLarge("S", size_limits.COLUMNS, most_cells=11)


def test_a_column_of_whole_numbers_may_count_people_only_if_no_pattern_repeats(tmp_path):
    table = "A,reference,visits\n+,+,12\n+,-,7\n-,+,30\n-,-,9\n"
    error = only(read(tmp_path, {"t.csv": table}), CountOrPerson)
    assert (error.column, error.cause.rows) == ("visits", 4)
    assert counts(read(tmp_path, {"t.csv": table + "+,+,21\n"})) == {"+": (2, 1), "-": (1, 1)}


def test_measured_people_are_not_taken_for_counts_though_no_two_are_alike(tmp_path):
    table = "PSA,reference,visits\n8.1,+,12\n6.2,-,7\n1.3,+,30\n0.4,-,9\n"
    reading = read(tmp_path, {"t.csv": table, "dataset.yaml": "cutoffs: {PSA: [4]}"})
    assert counts(reading) == {"+": (1, 1), "-": (1, 1)}


@pytest.mark.parametrize(("results", "is_a_test"), [(4, False), (5, True), (9, True)])
def test_a_column_is_a_mistyped_test_if_a_quarter_of_it_is_results(results, is_a_test, tmp_path):
    cells = ["positive"] * results + ["smudge"] * (20 - results)
    lines = [f"{'+-'[i % 2]},{cell},{'+-'[i // 10]}" for i, cell in enumerate(cells)]
    reading = read(tmp_path, {"t.csv": "\n".join(["A,B,reference", *lines])})
    unknown = {(error.column, error.cause.value) for error in problems(reading, UnknownResult)}
    assert unknown == ({("B", "smudge")} if is_a_test else set())
    assert bool(reading.refused) == is_a_test


@pytest.mark.parametrize(
    ("table", "taken"),
    [
        ("A,reference,count\n+,+,12\n+,-,7\n-,+,30\n-,-,9", []),
        ("A,reference\n+,+\n+,+\n+,-\n-,+\n-,-", [("A",)]),
        ("A,B,count\n+,+,12\n+,-,7\n-,+,30\n-,-,9", [("A", "B")]),
    ],
)
def test_the_tests_taken_are_named_unless_the_table_has_a_reference_and_a_count(table, taken, tmp_path):
    guesses = causes(read(tmp_path, {"t.csv": table}), ColumnsTakenAsTests)
    assert [guess.tests for guess in guesses] == taken


@pytest.mark.parametrize(
    ("settings", "error"),
    [
        ("missed_cases: {sensitivity: 95}", OutOfRange("95", "le", 1, proportion=0.95)),
        ("scenarios: {a: {prevalence: 2.5}}", OutOfRange("2.5", "lt", 1, proportion=0.025)),
    ],
)
def test_a_percentage_is_refused_with_the_proportion_to_write(settings, error, tmp_path):
    assert causes(read(tmp_path, {"t.csv": COUNTS, "dataset.yaml": settings})) == [error]


def test_a_percent_sign_is_refused_with_a_hint_to_write_a_proportion(tmp_path):
    settings = "scenarios:\n  a:\n    prevalence: 12%"
    error = only(read(tmp_path, {"t.csv": COUNTS, "dataset.yaml": settings}), WrongType)
    assert (error.row, error.column) == (3, "scenarios.a.prevalence")
    assert error.cause == WrongType("12%", "number")
    # The hint has no parameter: it is added as the message is printed.
    assert "0.12" in error.message and "0.12" not in str(WrongType("many", "number"))
