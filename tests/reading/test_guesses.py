"""Where the reader fills in, guesses or suggests: each rule is tried on both sides of its boundary."""

import pytest
from helpers import counts, read, refusal, xlsx
from python_calamine import CalamineWorkbook

from screening.reading import size_limits
from screening.reading.formats import unpack

COUNTS = "tp,fp,fn,tn\n5,1,2,9"


def messages(reading):
    return "\n".join(problem.message for problem in reading.problems)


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
    with pytest.raises(unpack.Refusal, match="11 cells"):
        unpack._rows(sheet, [])


def test_a_column_of_whole_numbers_may_count_people_only_if_no_pattern_repeats(tmp_path):
    table = "A,reference,visits\n+,+,12\n+,-,7\n-,+,30\n-,-,9\n"
    assert "Does this column count people?" in refusal(read(tmp_path, {"t.csv": table}))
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
    assert ('column B: "smudge"' in refusal(reading)) == is_a_test
    assert bool(reading.refused) == is_a_test


@pytest.mark.parametrize(
    ("table", "guessed"),
    [
        ("A,reference,count\n+,+,12\n+,-,7\n-,+,30\n-,-,9", False),
        ("A,reference\n+,+\n+,+\n+,-\n-,+\n-,-", True),
        ("A,B,count\n+,+,12\n+,-,7\n-,+,30\n-,-,9", True),
    ],
)
def test_the_tests_taken_are_named_unless_the_table_has_a_reference_and_a_count(table, guessed, tmp_path):
    assert ("Taken as tests: A" in messages(read(tmp_path, {"t.csv": table}))) == guessed


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ("missed_cases: {sensitivity: 95}", "For 95%, write 0.95."),
        ("scenarios: {a: {prevalence: 2.5}}", "For 2.5%, write 0.025."),
    ],
)
def test_a_percentage_is_refused_with_the_proportion_to_write(settings, advice, tmp_path):
    assert advice in refusal(read(tmp_path, {"t.csv": COUNTS, "dataset.yaml": settings}))
